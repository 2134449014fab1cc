// Views that are already on the page. A control only chooses which one shows.

function show(group, view) {
  for (const element of group.querySelectorAll("[data-view]")) {
    element.toggleAttribute("hidden", element.dataset.view !== view);
  }
  for (const node of group.querySelectorAll("[data-step]")) {
    node.classList.toggle("later", +node.dataset.step > +view);
    node.classList.toggle("current", node.dataset.step === view);
  }
}

// The controls of a tree stick to the top of the window, so the page may scroll beneath them.
function follow(group) {
  group.querySelector(".current").scrollIntoView({ block: "nearest" });
}

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

for (const group of document.querySelectorAll(".switch")) {
  const buttons = [...group.querySelectorAll("[data-show]")];
  const select = (chosen) => {
    for (const button of buttons) {
      button.setAttribute("aria-pressed", button === chosen);
      button.tabIndex = button === chosen ? 0 : -1; // one stop for Tab; the arrows do the rest
    }
    show(group, chosen.dataset.show);
  };
  for (const button of buttons) {
    if (button.getAttribute("aria-pressed") === "true") select(button);
    button.addEventListener("click", () => select(button));
    button.addEventListener("keydown", (event) => {
      if (!(event.key in MOVES)) return;
      event.preventDefault();
      const cell = button.dataset.show.split("-").map((index, k) => +index + MOVES[event.key][k]);
      const next = buttons.find((other) => other.dataset.show === cell.join("-"));
      if (next) {
        select(next);
        next.focus();
      }
    });
  }
  for (const slider of group.querySelectorAll("input[type=range]")) {
    const move = (steps) => {
      slider.valueAsNumber += steps;
      show(group, slider.value);
      follow(group);
    };
    slider.addEventListener("input", () => move(0));
    for (const button of group.querySelectorAll("[data-move]")) {
      button.addEventListener("click", () => move(+button.dataset.move));
    }
    show(group, slider.value); // a browser may restore its position
  }
}
