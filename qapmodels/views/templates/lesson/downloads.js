// The models' files are most of the page, so it holds them compressed until one is wanted.

import { element } from "./page.js";

async function saveUnpacked(link) {
  const base64 = link.href.split(",")[1];
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const file = await new Response(stream).blob();
  element("a", { href: URL.createObjectURL(file), download: link.dataset.unpacked }).click();
}

for (const link of document.querySelectorAll("a[data-unpacked]")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    saveUnpacked(link);
  });
}
