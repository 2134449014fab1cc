"""The longest proofs, beside the first release. Name a section, and perhaps instances.

``QAP_RELEASE`` may name a Python interpreter that has the first release installed.
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import BEST_KNOWN, Rows, chosen, measure, prove, qaplib, run, run_sections

import qapmodels as qm

BESIDE = ("nug20", "nug22", "nug25", "had20", "tai20a")
QUICK = ("nug15", "had16", "nug16b", "tai15a", "tai17a", "nug18", "chr20a", "els19", "esc16a")
ALONE = ("bur26a", "lipa30a", "lipa50a", "chr25a", "tai25b", "esc32c", "esc64a", "esc128")
LONG = ("tai30b", "kra30a", "esc32h", "nug30")
BEYOND = ("kra32", "ste36a", "tai35b")


def proofs() -> Rows:
    yield "Instance", "Bounds", "Nodes", "Seconds", "MB"
    for name in chosen(*BESIDE, *ALONE, *LONG):
        measured = prove(name, "--quiet")
        result = measured.output
        work = f"{result['nodes']:,}", f"{result['seconds']:.1f}", f"{measured.megabytes:.0f}"
        yield name, result["method"], *work


def shuffled() -> Rows:
    """The same instances, with their facilities and their locations in a random order."""
    yield "Instance", "Nodes", "Seconds"
    random = np.random.default_rng(1)
    with TemporaryDirectory() as folder:
        for name in chosen("nug22", *ALONE):
            problem, path = qm.read(qaplib(name)), Path(folder, "shuffled.json")
            qm.write(problem.selected(*map(random.permutation, problem.costs.shape)), path)
            result = run("solve", path, "--quiet").output
            if result["objective"] != BEST_KNOWN[name]:
                sys.exit(f"{name}: proved {result['objective']}, which is not the optimum")
            yield name, f"{result['nodes']:,}", f"{result['seconds']:.1f}"


def limits() -> Rows:
    yield "Instance", "Seconds", "With `--time-limit 10`"
    for name in chosen("nug18", "had20"):
        runs = ([prove(name, *limit) for _ in range(2)] for limit in ((), ("--time-limit", 10)))
        yield name, *(f"{min(one.output['seconds'] for one in both):.1f}" for both in runs)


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
    run_sections(proofs, shuffled, limits, release, estimates, gaps)
