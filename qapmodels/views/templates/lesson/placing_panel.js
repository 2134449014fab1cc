// The student places the facilities, and sees the cost, its terms and each bound's estimate.

import { boundText, element, lesson, numberText, onAction, slot } from "./page.js";
import { admits, costOf, FULL, sum, TRIANGULAR, termsOf } from "./qap.js";
import { arcLengths } from "./shortest_path.js";

const CHARGINGS = { full: FULL, triangular: TRIANGULAR };

function startPlacing(section) {
  const menus = [...section.querySelectorAll("select[data-location]")];
  let sequence;

  function place(facilities) {
    sequence = facilities;
    for (const [p, menu] of menus.entries()) menu.value = sequence[p];
    const placements = sequence.map((i, p) => [i, p]);
    showCost(section, placements);
    showEstimates(section, placements);
    for (const kind of Object.keys(CHARGINGS)) showTerms(section, kind, placements);
  }

  for (const [p, menu] of menus.entries()) {
    menu.addEventListener("change", () => {
      const swapped = [...sequence];
      swapped[sequence.indexOf(Number(menu.value))] = sequence[p];
      swapped[p] = Number(menu.value);
      place(swapped);
    });
  }
  onAction(section, "optimum", () => place(lesson.optimalSequence));
  onAction(section, "reset", () => place(lesson.firstSequence));
  place(lesson.firstSequence);
}

function showCost(section, placements) {
  const cost = costOf(lesson.qap, placements);
  const excess = cost - lesson.optimum;
  let verdict = `That is ${numberText(excess)} above the optimum.`;
  if (!admits(lesson.qap, placements)) {
    verdict = "It is not allowed: it has a forbidden pair, or breaks a rule.";
  } else if (excess <= lesson.tolerance) {
    verdict = "That is optimal.";
  }
  slot(section, "cost").textContent = numberText(cost);
  slot(section, "verdict").textContent = verdict;
}

function showEstimates(section, placements) {
  const { qap, tables, networks } = lesson;
  const sequence = placements.map(([i]) => i);
  const columns = {};
  for (const [kind, charging] of Object.entries(CHARGINGS)) {
    columns[kind] = placements.map((placement) =>
      sum(termsOf(qap, charging, placement, placements)),
    );
  }
  for (const [name, table] of Object.entries(tables)) {
    columns[name] = placements.map(([i, p]) => table[i][p]);
  }
  for (const [name, network] of Object.entries(networks)) {
    columns[name] = arcLengths(network, sequence);
  }
  for (const [name, shares] of Object.entries(columns)) {
    const cells = section.querySelectorAll(`[data-share="${name}"]`);
    for (const [p, share] of shares.entries()) cells[p].textContent = numberText(share);
    const write = name in CHARGINGS ? numberText : boundText;
    section.querySelector(`[data-total="${name}"]`).textContent = write(qap.constant + sum(shares));
  }
}

function showTerms(section, kind, placements) {
  const { qap } = lesson;
  const charging = CHARGINGS[kind];
  const brackets = placements.map((placement) => {
    const terms = termsOf(qap, charging, placement, placements);
    return `(${terms.map(numberText).join(" + ")})`;
  });
  if (qap.constant !== 0) brackets.unshift(numberText(qap.constant));
  const total = element("strong", {}, numberText(costOf(qap, placements)));
  slot(section, `${kind}-sum`).replaceChildren(`${brackets.join(" + ")} = `, total);

  const table = slot(section, `${kind}-table`);
  const position = ([i, p]) => p * placements.length + i;
  for (const cell of table.querySelectorAll(".paid")) cell.classList.remove("paid");
  for (const [i, p] of placements) {
    const cells = table.rows[position([i, p])].querySelectorAll("td");
    const paidFor = placements.filter(([, q]) => q === p || charging.paysFor(p, q));
    for (const other of paidFor) cells[position(other)].classList.add("paid");
  }
}

startPlacing(document.getElementById("problem"));
