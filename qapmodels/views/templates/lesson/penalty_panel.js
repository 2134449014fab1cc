// The student sets the penalties, and sees the shortest path and its bound.

import { rounded, roundedDown } from "./digits.js";
import { drawNetwork, drawPath, narrowScreen } from "./network_picture.js";
import { enableAction, lesson, numberText, onAction, slot } from "./page.js";
import { Subgradient, shortestPath } from "./shortest_path.js";

const BOUND_DIGITS = 12;
// All that a double holds for certain, so that 0.1 + 0.2 reads 0.3.
const PENALTY_DIGITS = 15;

function startPenalties(panel) {
  const network = lesson.networks[panel.dataset.network];
  const output = panel.querySelector("output[data-bound]");
  const fields = [...panel.querySelectorAll("input[data-penalty]")];
  // A fixed facility is visited once and refunded once, so its field changes nothing.
  const freeFields = lesson.freeFacilities.map((facility) => fields[facility]);
  const penalties = () => freeFields.map((field) => Number(field.value));
  const solve = () => shortestPath(lesson.qap, network, penalties());
  let subgradient;

  function update(remark) {
    const isValid = freeFields.every((field) => field.validity.valid);
    panel.classList.toggle("invalid", !isValid);
    slot(panel, "remark").textContent = remark;
    enableAction(panel, "step", isValid);
    if (!isValid) {
      output.value = "";
      return;
    }
    const solution = solve();
    output.value = lesson.sign * roundedDown(solution.bound, BOUND_DIGITS, lesson.boundNoise);
    showPath(panel, network, solution);
  }

  function setPenalties(values) {
    for (const [i, field] of freeFields.entries()) {
      const isNoise = Math.abs(values[i]) <= lesson.boundNoise;
      field.value = isNoise ? 0 : rounded(values[i], PENALTY_DIGITS);
    }
  }

  function startOver(remark) {
    subgradient = new Subgradient(lesson.optimum);
    update(remark);
  }

  function redraw() {
    drawNetwork(slot(panel, "graph"));
    update("");
  }

  for (const field of fields) field.addEventListener("input", () => startOver(""));
  onAction(panel, "step", () => {
    const before = solve();
    if (!before.visits.includes(0)) {
      update("A step moves nothing here. Change a penalty until a facility repeats.");
      return;
    }
    const step = subgradient.step(penalties(), before);
    setPenalties(step.penalties);
    const fall = solve().bound < before.bound ? " It overshot, and the bound got weaker." : "";
    update(`The step had the size ${step.size}.${fall}`);
  });
  onAction(panel, "best", () => {
    setPenalties(network.bestPenalties);
    startOver("These penalties are the LP's duals, negated.");
  });
  onAction(panel, "reset", () => {
    for (const field of fields) field.value = 0;
    startOver("");
  });
  narrowScreen.addEventListener("change", redraw);
  drawNetwork(slot(panel, "graph"));
  startOver("");
}

function showPath(panel, network, solution) {
  const { path, visits, length, netPenalty, bound } = solution;
  drawPath(slot(panel, "path"), network, solution);
  for (const [i, flag] of panel.querySelectorAll(".flag").entries()) {
    flag.textContent = visitsFlag(visits[i]);
  }

  const route = path.map((i) => lesson.facilities[i]).join(" → ");
  const repeated = lesson.facilities.filter((_, i) => visits[i] > 1).join(", ");
  const missing = lesson.facilities.filter((_, i) => visits[i] === 0).join(", ");
  const sentences = [`A shortest path is ${route}, of length ${numberText(length)}.`];
  if (visits.includes(0)) {
    sentences.push(`It repeats ${repeated}. It misses ${missing}.`);
    sentences.push(`Its penalties, less the refunds, add ${numberText(netPenalty)}.`);
  } else {
    sentences.push("It visits every facility once.");
  }
  if (!visits.includes(0) || bound >= network.bestBound - lesson.tolerance) {
    sentences.push("No penalties can do better.");
  }
  slot(panel, "account").textContent = sentences.join(" ");
}

function visitsFlag(count) {
  if (count === 0) return "✕ missing";
  return count > 1 ? `■ ${count} visits` : "";
}

for (const panel of document.querySelectorAll("[data-network]")) startPenalties(panel);
