"""The report's four bounds on the pyomo engine.

"Seconds" are those of the search, without the start of Python. "MB" is the peak of the largest
process. The section `beside` runs only if QAP_OTHER_CHECKOUT names a checkout to compare with.
"""

import os
from contextlib import chdir
from itertools import product

from harness import Measured, Rows, prove, run_sections

OTHER_CHECKOUT = os.environ.get("QAP_OTHER_CHECKOUT")
SMALL_CASES = list(product(("nug8", "tai9a"), ("lap", "ilap", "tdtsp", "tdtsp-triangular")))


def search(name: str, bound: str, workers: int = 1) -> Measured:
    return prove(name, "--bound", bound, "--engine", "pyomo", "--workers", workers)


def figures(run: Measured) -> tuple[object, ...]:
    return run.output["nodes"], f"{run.output['seconds']:.1f}", f"{run.megabytes:.0f}"


def bounds() -> Rows:
    yield "Instance", "Bound", "Nodes", "Seconds", "MB"
    for name, bound in SMALL_CASES:
        yield name, f"`{bound}`", *figures(search(name, bound))


def workers() -> Rows:
    yield "Instance", "Bound", "Workers", "Nodes", "Seconds", "MB", "Speed-up"
    for name, bound in (("tai10a", "tdtsp-triangular"), ("nug12", "lap")):
        one, two = search(name, bound, 1), search(name, bound, 2)
        speed_up = one.output["seconds"] / two.output["seconds"]
        yield name, f"`{bound}`", 1, *figures(one), ""
        yield name, f"`{bound}`", 2, *figures(two), f"{speed_up:.2f}"


def beside() -> Rows:
    assert OTHER_CHECKOUT
    yield (
        "Instance",
        "Bound",
        "Nodes there",
        "Seconds",
        "MB",
        "Nodes here",
        "Seconds",
        "MB",
        "Speed-up",
    )
    for name, bound in SMALL_CASES:
        with chdir(OTHER_CHECKOUT):  # `python -m` looks in the current folder first
            there = search(name, bound)
        here = search(name, bound)
        speed_up = there.output["seconds"] / here.output["seconds"]
        yield name, f"`{bound}`", *figures(there), *figures(here), f"{speed_up:.1f}"


if __name__ == "__main__":
    if OTHER_CHECKOUT:
        run_sections(bounds, workers, beside)
    else:
        run_sections(bounds, workers)
