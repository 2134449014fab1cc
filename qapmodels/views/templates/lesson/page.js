// What all controls share: the lesson's data, and ways to write into the page.

import { brief, briefBound } from "./digits.js";

/** qapmodels.views.lesson.script describes it. */
export const lesson = JSON.parse(document.getElementById("lesson-data").textContent);

export function numberText(value) {
  return brief(value, lesson.tableNoise);
}

export function boundText(bound) {
  return briefBound(bound, lesson.boundNoise);
}

export function placementsText(placements) {
  return placements.map(([i, p]) => `${lesson.facilities[i]} at ${lesson.locations[p]}`).join(", ");
}

/** Create an HTML element. A string among its children is always text, and never markup. */
export function element(tag, attributes, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function slot(panel, name) {
  return panel.querySelector(`[data-slot="${name}"]`);
}

export function onAction(panel, name, act) {
  const button = panel.querySelector(`[data-action="${name}"]`);
  button.addEventListener("click", () => {
    if (button.getAttribute("aria-disabled") !== "true") act();
  });
}

/** A button that is truly disabled would lose the keyboard's focus. */
export function enableAction(panel, name, isEnabled) {
  panel.querySelector(`[data-action="${name}"]`).setAttribute("aria-disabled", !isEnabled);
}
