// The student runs the branch and bound, and compares its size with that of the report's rule.

import { Search } from "./branch_and_bound.js";
import {
  boundText,
  element,
  enableAction,
  lesson,
  numberText,
  onAction,
  placementsText,
  slot,
} from "./page.js";
import { FULL, leftFree, TRIANGULAR } from "./qap.js";

const SEARCH_BOUNDS = { lap: FULL, ilap: TRIANGULAR };
const SLICE_MILLISECONDS = 10;

function startSearch(panel) {
  const boundMenu = slot(panel, "bound");
  const locationMenu = slot(panel, "location");
  let search;
  let chosen;

  function choose(node) {
    chosen = node;
    slot(panel, "chosen").textContent = node ? nodeName(node) : "none is open";
    const free = node ? leftFree(lesson.qap, node.placed).locations : [];
    locationMenu.replaceChildren(
      ...free.map((p) => element("option", { value: p }, lesson.locations[p])),
    );
    if (node) locationMenu.value = search.nextLocation(node);
  }

  function update(news, node) {
    choose(node);
    slot(panel, "tree").replaceChildren(treeItem(search, search.root, chosen, choose));
    slot(panel, "news").textContent = news;
    slot(panel, "status").textContent = statusText(search);
    slot(panel, "count").textContent = search.nodeCount;
    enableAction(panel, "branch", search.open.length > 0);
    locationMenu.disabled = search.open.length === 0;
    enableAction(panel, "undo", search.canUndo);
  }

  function reset() {
    search = new Search(lesson.qap, SEARCH_BOUNDS[boundMenu.value]);
    for (const count of panel.querySelectorAll("[data-rule]")) {
      count.hidden = count.dataset.rule !== boundMenu.value;
    }
    update(`The root has the bound ${boundText(search.root.bound)}.`, search.nextNode());
  }

  onAction(panel, "branch", () => {
    search.branch(chosen, Number(locationMenu.value));
    const bounds = chosen.children.map((child) => boundText(child.bound));
    update(`The children's bounds are ${bounds.join(", ")}.`, search.nextNode());
  });
  onAction(panel, "undo", () => update("The last branching is undone.", search.undo()));
  onAction(panel, "reset", reset);
  boundMenu.addEventListener("change", reset);
  reset();
  for (const count of panel.querySelectorAll("[data-rule]")) countByRule(count);
}

/** Run the report's rule in slices, so that the page responds even if its tree is large. */
async function countByRule(output) {
  const search = new Search(lesson.qap, SEARCH_BOUNDS[output.dataset.rule]);
  let pauseAt = performance.now() + SLICE_MILLISECONDS;
  while (search.open.length > 0) {
    const node = search.nextNode();
    search.branch(node, search.nextLocation(node));
    if (performance.now() > pauseAt) {
      await new Promise((resume) => setTimeout(resume));
      pauseAt = performance.now() + SLICE_MILLISECONDS;
    }
  }
  output.textContent = search.nodeCount;
}

function nodeName(node) {
  return placementsText(node.placed) || "the root";
}

function statusText({ incumbent, open }) {
  if (incumbent.assignment === null) return `Open nodes: ${open.length}. No assignment is known.`;
  const byLocation = [...incumbent.assignment].sort(([, p], [, q]) => p - q);
  const sequence = byLocation.map(([i]) => lesson.facilities[i]).join(" → ");
  const best = `${numberText(incumbent.cost)}, for ${sequence}`;
  if (open.length === 0) return `No node is open, which proves that the optimum is ${best}.`;
  return `Open nodes: ${open.length}. The best cost so far is ${best}.`;
}

function treeItem(search, node, chosen, choose) {
  const fate = search.fateOf(node);
  const row = element(
    fate === "open" ? "label" : "div",
    { class: `tree-node ${fate}` },
    element("span", { class: "box" }, boundText(node.bound)),
    element("span", { class: "branch" }, placementsText(node.placed.slice(-1)) || "root"),
    element("span", { class: "verdict" }, fate),
  );
  if (fate === "open") {
    const radio = element("input", { type: "radio", name: "open-node" });
    radio.checked = node === chosen;
    radio.addEventListener("change", () => choose(node));
    row.firstChild.prepend(radio);
  }
  if (node === search.incumbent.node) {
    row.classList.add(search.open.length > 0 ? "improves" : "optimal");
    row.append(element("strong", {}, `★ best cost, ${numberText(search.incumbent.cost)}`));
  }
  const item = element("li", {}, row);
  if (node.children.length > 0) {
    const children = node.children.map((child) => treeItem(search, child, chosen, choose));
    item.append(element("ul", {}, ...children));
  }
  return item;
}

startSearch(document.getElementById("own-search"));
