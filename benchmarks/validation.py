"""How long ``validate`` takes: on a new machine, at every node, on one's own model, and large."""

import os
from collections import Counter
from tempfile import TemporaryDirectory
from unittest.mock import patch

from harness import ROOT, Rows, qaplib, run, run_sections

HEADERS = ("`validate`", "Passed", "Inconclusive", "Nodes listed", "Process seconds")


def timed(what: str, *arguments: object) -> tuple[object, ...]:
    measured = run("validate", *arguments, "--quiet")
    outcomes = Counter(check["outcome"] for check in measured.output["checks"])
    nodes = len(measured.output.get("nodes", ()))
    return what, outcomes["passed"], outcomes["inconclusive"], nodes, f"{measured.seconds:.0f}"


def first_run() -> Rows:
    yield HEADERS
    with TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        row = timed("clinic, with no kernel compiled (target: 15 s)", ROOT / "data" / "clinic.json")
    yield row


def every_node() -> Rows:
    yield HEADERS
    bounds = [f"--bound={name}" for name in ("lap", "ilap", "tdtsp", "tdtsp-triangular")]
    what = "nug8 `--nodes`, with the report's four bounds on both engines (target: 120 s)"
    yield timed(what, qaplib("nug8"), "--nodes", *bounds)


def hunt() -> Rows:
    yield HEADERS
    bound = f"{ROOT / 'examples' / 'own_bound.py'}:cheapest_partners"
    yield timed("`--random 40` on `adams-johnson`", "--random", 40, "--milp", "adams-johnson")
    yield timed("`--random 40` on the example's bound", "--random", 40, "--bound", bound)


def large() -> Rows:
    yield HEADERS
    yield timed("nug20", qaplib("nug20"))


if __name__ == "__main__":
    run_sections(first_run, every_node, hunt, large)
