// The phase network under penalties (section 3 of the report). A path lists a facility per phase.

import { rounded } from "./digits.js";
import { range, sum } from "./qap.js";

// A step of few digits can be followed by hand, and any step gives a valid bound.
const STEP_DIGITS = 3;
const PATIENCE = 8;

/** Return the length of the arc that leaves each stop of a path. */
export function arcLengths(network, path) {
  return path.map((i, t) =>
    t + 1 < path.length ? network.arcs[t][i][path[t + 1]] : network.last[i],
  );
}

/** Return the shortest penalized path, its visits to each facility, its length and its bound. */
export function shortestPath(qap, network, penalties) {
  const facilities = range(penalties.length);
  const allowedAt = (t) => facilities.filter((i) => qap.allowed[i][t]);

  let labels = allowedAt(0).map((i) => ({ distance: penalties[i], path: [i] }));
  for (const [t, arcs] of network.arcs.entries()) {
    const reach = (j) =>
      labels
        .filter(({ path }) => path[t] !== j)
        .map(({ distance, path }) => ({
          distance: distance + arcs[path[t]][j] + penalties[j],
          path: [...path, j],
        }));
    // Forbidden pairs can cut a node off.
    const reached = allowedAt(t + 1)
      .map(reach)
      .filter((ways) => ways.length > 0);
    labels = reached.map(shortestOf);
  }
  const { path } = shortestOf(
    labels.map(({ distance, path }) => ({ distance: distance + network.last[path.at(-1)], path })),
  );

  const visits = facilities.map((i) => path.filter((stop) => stop === i).length);
  const length = qap.constant + sum(arcLengths(network, path));
  const netPenalty = sum(facilities.map((i) => penalties[i] * (visits[i] - 1)));
  return { path, visits, length, netPenalty, bound: length + netPenalty };
}

function shortestOf(labels) {
  return labels.reduce((best, label) => (label.distance < best.distance ? label : best));
}

/** The steps of Held, Wolfe and Crowder: aimed at a target, and halved when the bound stalls. */
export class Subgradient {
  #best = -Infinity;
  #stalled = 0;
  #factor = 1;

  constructor(target) {
    this.target = target;
  }

  /** Return the size of the next step, and its penalties. The path must repeat a facility. */
  step(penalties, { visits, bound }) {
    this.#stalled = bound > this.#best ? 0 : this.#stalled + 1;
    this.#best = Math.max(this.#best, bound);
    if (this.#stalled === PATIENCE) {
      this.#stalled = 0;
      this.#factor /= 2;
    }
    const surplus = visits.map((count) => count - 1);
    const squaredNorm = sum(surplus.map((count) => count ** 2));
    const size = rounded((this.#factor * (this.target - bound)) / squaredNorm, STEP_DIGITS);
    return { size, penalties: penalties.map((penalty, i) => penalty + size * surplus[i]) };
  }
}
