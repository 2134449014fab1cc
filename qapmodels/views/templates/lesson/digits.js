// Numbers as the rest of the page writes them. This follows qapmodels.basics.digits.

const BRIEF_DIGITS = 5;

export function rounded(value, digits) {
  return Number(value.toPrecision(digits));
}

/** Write a number for a crowded table. A value within the noise of 0 is 0. */
export function brief(value, noise) {
  if (Math.abs(value) <= noise) return "0";
  if (Math.abs(value) >= 1e4) return value.toFixed(0);
  return String(rounded(value, BRIEF_DIGITS));
}

/** Round a lower bound so that it claims no more, unless it is within the noise of doing so. */
export function roundedDown(bound, digits, noise) {
  if (Number.isInteger(bound)) return bound;
  if (Math.abs(bound) <= noise) return 0;
  const nearest = rounded(bound, digits);
  if (nearest <= bound + noise) return nearest;
  const lastPlace = 10 ** (Math.floor(Math.log10(Math.abs(bound))) - digits + 1);
  return rounded(nearest - lastPlace, digits);
}

/** Write a lower bound as `brief` does, but rounded down. */
export function briefBound(bound, noise) {
  if (bound === Infinity) return "∞";
  const wholeDigits = Math.abs(bound).toFixed(0).length;
  return brief(roundedDown(bound, Math.max(BRIEF_DIGITS, wholeDigits), noise), noise);
}
