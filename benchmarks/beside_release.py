"""Compare this checkout's speed and gaps with those of another, which ``QAP_RELEASE`` names.

Both run on this Python. They take turns, so that a change in the machine's load affects both. A
ratio above 1 means that this checkout is slower, or leaves the larger gap.
"""

import os
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from harness import BEST_KNOWN, ROOT, Rows, chosen, limit, prove, run, run_sections

RELEASE = Path(os.environ.get("QAP_RELEASE", "")).resolve()
PROOF_SECONDS, GAP_SECONDS = 120, 5


def solved(name: str, seconds: float, checkout: Path) -> dict[str, Any]:
    return prove(name, "--time-limit", limit(seconds), "--quiet", checkout=checkout).output


def proofs() -> Rows:
    """Each checkout has the better of two runs."""
    yield "Instance", "Nodes", "The release's", "Seconds", "The release's", "Ratio"
    ratios = []
    for name in chosen("tai15a", "tai17a", "chr25a", "had20", "nug18", "nug22"):
        runs: dict[Path, list[dict[str, Any]]] = {ROOT: [], RELEASE: []}
        for checkout in (ROOT, RELEASE, RELEASE, ROOT):
            runs[checkout].append(solved(name, PROOF_SECONDS, checkout))
        ours, theirs = (min(runs[one], key=lambda r: r["seconds"]) for one in (ROOT, RELEASE))
        nodes = f"{ours['nodes']:,}", f"{theirs['nodes']:,}"
        seconds = f"{ours['seconds']:.2f}", f"{theirs['seconds']:.2f}"
        if ours["status"] == theirs["status"] == "optimal":
            ratios.append(ours["seconds"] / theirs["seconds"])
            yield name, *nodes, *seconds, f"{ratios[-1]:.2f}"
        else:
            yield name, *nodes, *seconds, f"{ours['status']}, {theirs['status']}"
    if ratios:
        yield "Geometric mean", "", "", "", "", f"{geometric_mean(ratios):.2f}"


def gaps() -> Rows:
    yield "Instance", "Above the best known", "The release's", "Gap", "The release's", "Ratio"
    for name in chosen("nug30", "tai40a", "tai50b", "sko100a"):
        ours, theirs = (solved(name, GAP_SECONDS, checkout) for checkout in (ROOT, RELEASE))
        above = (f"{result['objective'] / BEST_KNOWN[name] - 1:.2%}" for result in (ours, theirs))
        ratio = f"{ours['gap'] / theirs['gap']:.2f}" if theirs["gap"] else ""
        yield name, *above, f"{ours['gap']:.2%}", f"{theirs['gap']:.2%}", ratio


if __name__ == "__main__":
    if "QAP_RELEASE" not in os.environ or not (RELEASE / "qapmodels").is_dir():
        sys.exit("set QAP_RELEASE to the folder of another checkout of qapmodels")
    for folder in (ROOT, RELEASE):
        run("precompile", "--quiet", checkout=folder)
    run_sections(proofs, gaps)
