// The bounds lap and ilap at a node of a search (section 2 of the report).

import { solveLap } from "./hungarian.js";
import { admits, costOf, leftFree, sum, TRIANGULAR } from "./qap.js";

/**
 * Bound the assignments that extend some placements. Return the bound and the assignment of the
 * outer LAP, or null if the rules leave none.
 */
export function assignmentBound(qap, charging, placed) {
  if (!admits(qap, placed)) return null;
  const { facilities, locations } = leftFree(qap, placed);

  function leastCharge(i, p) {
    if (!qap.allowed[i][p]) return Infinity;
    // Both directions of a pair with a placed facility have become a linear cost.
    const withPlaced = placed.map((other) => TRIANGULAR.charge(qap, [i, p], other));
    const others = facilities.filter((k) => k !== i);
    const charged = locations.filter((q) => charging.paysFor(p, q));
    const inner = charged.map((q) => others.map((k) => charging.charge(qap, [i, p], [k, q])));
    return qap.linear[i][p] + sum(withPlaced) + solveLap(inner).value;
  }

  const outer = solveLap(facilities.map((i) => locations.map((p) => leastCharge(i, p))));
  if (outer === null) return null;
  const rest = outer.columns.map((column, row) => [facilities[row], locations[column]]);
  return { bound: costOf(qap, placed) + outer.value, assignment: [...placed, ...rest] };
}
