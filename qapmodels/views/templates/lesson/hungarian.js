// The linear assignment problem, by the Hungarian method with shortest augmenting paths.

import { sum } from "./qap.js";

const UNMATCHED = -1;

/**
 * Give each row a column of its own, at the least cost. Columns may be left over, as in an ILAP.
 * An infinite cost forbids a pair. Return the value and each row's column, or null if there is
 * no assignment.
 */
export function solveLap(costs) {
  const width = costs[0]?.length ?? 0;
  const matching = {
    columnOf: Array(costs.length).fill(UNMATCHED),
    rowOf: Array(width).fill(UNMATCHED),
    duals: Array(width).fill(0),
  };
  for (const row of costs.keys()) {
    if (!augment(costs, matching, row)) return null;
  }
  const columns = matching.columnOf;
  return { value: sum(columns.map((column, row) => costs[row][column])), columns };
}

/** Match one more row, by Dijkstra's algorithm on the reduced costs. Tell whether that worked. */
function augment(costs, { columnOf, rowOf, duals }, start) {
  const distance = duals.map((dual, column) => costs[start][column] - dual);
  const cameFrom = duals.map(() => start);
  const isSettled = duals.map(() => false);

  let end = nearestUnsettled(distance, isSettled);
  while (end !== UNMATCHED && rowOf[end] !== UNMATCHED) {
    isSettled[end] = true;
    const row = rowOf[end];
    const rowDual = costs[row][end] - duals[end];
    for (let column = 0; column < duals.length; column++) {
      const through = distance[end] + costs[row][column] - rowDual - duals[column];
      if (!isSettled[column] && through < distance[column]) {
        distance[column] = through;
        cameFrom[column] = row;
      }
    }
    end = nearestUnsettled(distance, isSettled);
  }
  if (end === UNMATCHED) return false;

  for (let column = 0; column < duals.length; column++) {
    if (isSettled[column]) duals[column] += distance[column] - distance[end];
  }
  while (end !== UNMATCHED) {
    const row = cameFrom[end];
    const released = columnOf[row];
    rowOf[end] = row;
    columnOf[row] = end;
    end = released;
  }
  return true;
}

function nearestUnsettled(distance, isSettled) {
  let nearest = UNMATCHED;
  let least = Infinity;
  for (let column = 0; column < distance.length; column++) {
    if (!isSettled[column] && distance[column] < least) {
      nearest = column;
      least = distance[column];
    }
  }
  return nearest;
}
