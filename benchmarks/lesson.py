"""How fast the lesson's page responds in a browser, and how large it is."""

import shutil
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from harness import IS_SMOKE_TEST, BenchmarkError, Rows, run_sections
from playwright.sync_api import sync_playwright

import qapmodels as qm

SIZE = 4 if IS_SMOKE_TEST else 8
REPEATS = 20

# Each action has its control, and the event that a student's key press sends to it.
ACTIONS = {
    "Place a facility": ("select[data-location]", "change"),
    "Type a penalty": ("input[data-penalty]", "input"),
    "Take a subgradient step": ("[data-action=step]", "click"),
    "Show the best penalties": ("[data-action=best]", "click"),
    "Branch": ("[data-action=branch]", "click"),
    "Undo": ("[data-action=undo]", "click"),
    "Step through a solver's tree": ("[data-move='1']", "click"),
}

MILLISECONDS_TO_RESPOND = """async (control, [type, value]) => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  control.scrollIntoView({ block: "center" });
  await frame();
  const start = performance.now();
  if (type !== "click") control.value = value;
  control.dispatchEvent(new Event(type));
  await frame();
  return performance.now() - start;
}"""


def responses() -> Rows:
    yield ("Action", "Median ms", "Slowest ms")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        raise BenchmarkError("Chromium is not installed")
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        lesson = qm.explain(qm.generate("general", SIZE), Path(folder, "lesson.html"))
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.goto(lesson.as_uri())
        folds = page.locator("#problem details, #search details")
        folds.evaluate_all("folds => folds.forEach(fold => fold.open = true)")
        for action, (selector, event) in ACTIONS.items():
            control = page.locator(selector).first
            times = [
                control.evaluate(MILLISECONDS_TO_RESPOND, [event, (k + 1) % SIZE])
                for k in range(REPEATS)
            ]
            yield action, f"{median(times):.0f}", f"{max(times):.0f}"


def sizes() -> Rows:
    yield ("Instance", "Locations", "MB")
    for kind, size in (("grid", 4), ("grid", 6), ("uniform", 6), ("general", 6), ("grid", 8)):
        with TemporaryDirectory() as folder:
            lesson = qm.explain(qm.generate(kind, size), Path(folder, "lesson.html"))
            yield f"`{kind}`", size, f"{lesson.stat().st_size / 1e6:.2f}"


if __name__ == "__main__":
    run_sections(responses, sizes)
