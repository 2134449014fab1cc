// Draw a phase network and a path. Positions are percentages, so the text keeps its size.

import { lesson, numberText, svgElement } from "./page.js";
import { range } from "./qap.js";
import { arcLengths } from "./shortest_path.js";

/** On such a screen the phases run downwards. lesson.css moves their labels to match. */
export const narrowScreen = matchMedia("screen and (max-width: 50rem)");

/** Return the position of a facility in a phase. The origin has phase -1, and the end the last. */
function pointAt(facility, phase) {
  const size = lesson.facilities.length;
  const along = (100 * (phase + 1.5)) / (size + 2);
  const across = (100 * (facility + 0.5)) / size;
  return narrowScreen.matches ? { x: across, y: along } : { x: along, y: across };
}

function terminals() {
  const size = lesson.facilities.length;
  return { origin: pointAt((size - 1) / 2, -1), end: pointAt((size - 1) / 2, size) };
}

function line(kind, from, to) {
  const ends = { x1: `${from.x}%`, y1: `${from.y}%`, x2: `${to.x}%`, y2: `${to.y}%` };
  return svgElement("line", { class: kind, ...ends });
}

function dot(kind, { x, y }, radius) {
  return svgElement("circle", { class: kind, cx: `${x}%`, cy: `${y}%`, r: radius });
}

function square(kind, { x, y }, side) {
  const centred = `translate(${-side / 2} ${-side / 2})`;
  const box = { x: `${x}%`, y: `${y}%`, width: side, height: side, transform: centred };
  return svgElement("rect", { class: kind, ...box });
}

export function drawNetwork(layer) {
  const { origin, end } = terminals();
  const all = range(lesson.facilities.length);
  const placementsAt = (t) =>
    all.filter((i) => lesson.qap.allowed[i][t]).map((i) => ({ facility: i, ...pointAt(i, t) }));
  const phases = [[origin], ...all.map(placementsAt), [end]];

  layer.replaceChildren();
  for (const [t, heads] of phases.slice(1).entries()) {
    for (const tail of phases[t]) {
      const others = heads.filter((head) => head.facility !== tail.facility);
      layer.append(...others.map((head) => line("arc", tail, head)));
    }
  }
  layer.append(...phases.flat().map((point) => dot("node", point, 6)));
}

export function drawPath(layer, network, { path, visits }) {
  const { origin, end } = terminals();
  const stops = path.map(pointAt);
  const points = [origin, ...stops, end];
  const lengths = [lesson.qap.constant, ...arcLengths(network, path)];

  const arcs = lengths.map((_, k) => line("path", points[k], points[k + 1]));
  const marks = stops.map((stop, t) =>
    visits[path[t]] > 1 ? square("repeated", stop, 20) : dot("stop", stop, 9),
  );
  const labels = lengths.map((length, k) => {
    const x = `${(points[k].x + points[k + 1].x) / 2}%`;
    const y = `${(points[k].y + points[k + 1].y) / 2}%`;
    return svgElement("text", { class: "length", x, y }, numberText(length));
  });
  layer.replaceChildren(...arcs, ...marks, ...labels);
}
