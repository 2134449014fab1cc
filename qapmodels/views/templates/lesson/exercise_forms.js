// Check a student's answer to an exercise, which is a number or a yes or no.

function verdictOn(given, answer, tolerance) {
  if (given === "") return "Give an answer first.";
  if (typeof answer === "boolean") {
    return given === String(answer) ? "Correct." : "Not correct. Find the node's bound first.";
  }
  const excess = Number(given) - answer;
  if (Math.abs(excess) <= tolerance) return "Correct.";
  return excess > 0 ? "Not correct: too high." : "Not correct: too low.";
}

for (const form of document.querySelectorAll("form.exercise")) {
  const output = form.querySelector("output");
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const { answer, tolerance } = form.dataset;
    output.value = verdictOn(form.elements.answer.value, JSON.parse(answer), Number(tolerance));
  });
  form.addEventListener("input", () => {
    output.value = "";
  });
}
