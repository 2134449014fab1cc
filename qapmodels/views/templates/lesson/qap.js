// The costs and the rules of an instance. A placement is a pair [facility, location].

export function range(length) {
  return Array.from({ length }, (_, index) => index);
}

export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** The report's two ways to share the cost of a pair: what i at p pays for j at q. */
export const FULL = {
  paysFor: (p, q) => q !== p,
  charge: (qap, [i, p], [j, q]) => qap.quadratic[i][j][p][q],
  branchingLocation: (locations) => locations.at(-1),
};
export const TRIANGULAR = {
  paysFor: (p, q) => q > p,
  charge: (qap, [i, p], [j, q]) => qap.quadratic[i][j][p][q] + qap.quadratic[j][i][q][p],
  branchingLocation: (locations) => locations[0],
};

/** Return the terms that one placement pays: its linear cost, then its charges for the others. */
export function termsOf(qap, charging, [i, p], placements) {
  const charged = placements.filter(([, q]) => charging.paysFor(p, q));
  return [qap.linear[i][p], ...charged.map((other) => charging.charge(qap, [i, p], other))];
}

/** Return what some placements cost among themselves, with the instance's constant. */
export function costOf(qap, placements) {
  const paid = placements.map((placement) => sum(termsOf(qap, FULL, placement, placements)));
  return qap.constant + sum(paid);
}

/** Tell whether placements keep to the allowed pairs, the pair rules and the limit on moves. */
export function admits(qap, placements) {
  if (placements.some(([i, p]) => !qap.allowed[i][p])) return false;
  if (qap.rules === null) return true;
  const { kinds, clashes, moves, spareMoves } = qap.rules;
  const clashesWithAny = ([i, p]) => placements.some(([j, q]) => clashes[kinds[i][j]][p][q]);
  const moved = placements.filter(([i, p]) => moves[i][p]);
  return moved.length <= spareMoves && !placements.some(clashesWithAny);
}

/** Return the facilities and the locations that some placements leave free. */
export function leftFree(qap, placements) {
  const all = range(qap.linear.length);
  return {
    facilities: all.filter((i) => !placements.some(([j]) => j === i)),
    locations: all.filter((p) => !placements.some(([, q]) => q === p)),
  };
}
