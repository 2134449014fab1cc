"""The longest proofs, beside the first release. Name a section, and perhaps instances.

``QAP_RELEASE`` may name a Python interpreter that has the first release installed.
"""

import os
import sys

from harness import BEST_KNOWN, Rows, measure, prove, qaplib, run, run_sections

BESIDE = ("nug20", "nug22", "nug25", "had20", "tai20a")
QUICK = ("nug15", "had16", "nug16b", "tai15a", "tai17a", "nug18", "chr20a", "els19", "esc16a")
ALONE = ("bur26a", "lipa30a", "lipa50a", "chr25a", "tai25b", "esc32c", "esc64a", "esc128")
LONG = ("tai30b", "kra30a", "esc32h", "kra32", "nug30")
BEYOND = ("ste36a", "tai35b")


def chosen(*names: str) -> list[str]:
    return [name for name in sys.argv[1:] if name in BEST_KNOWN] or list(names)


def proofs() -> Rows:
    yield "Instance", "Bounds", "Nodes", "Seconds", "MB"
    for name in chosen(*BESIDE, *ALONE, *LONG):
        measured = prove(name, "--quiet")
        result = measured.output
        work = f"{result['nodes']:,}", f"{result['seconds']:.1f}", f"{measured.megabytes:.0f}"
        yield name, result["method"], *work


def release() -> Rows:
    """The two take turns, and each has its best of three runs if those are short."""
    if not (python := os.environ.get("QAP_RELEASE")):
        sys.exit("set QAP_RELEASE to a Python interpreter that has the first release")
    yield "Instance", "Seconds", "The release's", "Speed-up"
    for name in chosen(*QUICK, *BESIDE):
        command, ours, theirs = ("-m", "qapmodels", "solve", qaplib(name), "--json"), [], []
        while len(ours) < 3 and sum(theirs) < 4:
            ours.append(prove(name).output["seconds"])
            theirs.append(measure(*command, python=python).output["seconds"])
        yield name, f"{min(ours):.2f}", f"{min(theirs):.2f}", f"{min(theirs) / min(ours):.2f}"


def estimates() -> Rows:
    yield "Instance", "Estimate, seconds", "From", "To", "Dives"
    for name in chosen("nug25", "tai20a", "esc32c", *LONG, *BEYOND):
        found = run("solve", qaplib(name), "--estimate", "--quiet").output
        times = (found[key] and f"{found[key]:,.0f}" for key in ("seconds", "low", "high"))
        yield name, *times, found["dives"]


def gaps() -> Rows:
    yield "Instance", "Seconds", "Best", "Bound", "Gap", "MB"
    for name in chosen(*BEYOND):
        measured = prove(name, "--time-limit", 60, "--quiet")
        result = measured.output
        found = f"{result['seconds']:.0f}", result["objective"], result["bound"]
        yield name, *found, f"{result['gap']:.1%}", f"{measured.megabytes:.0f}"


if __name__ == "__main__":
    run_sections(proofs, release, estimates, gaps)
