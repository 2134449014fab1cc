"""The compiled engine. Name sections to run only those.

The rivals need the extra ``benchmark``.
"""

import math
import os
import sys
from functools import partial
from pathlib import Path
from statistics import median
from subprocess import DEVNULL, check_call
from tempfile import TemporaryDirectory
from timeit import repeat

from harness import Rows, measure, prove, qaplib, run, run_sections, yardstick

import qapmodels as qm
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.engines.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.engines.compiled.loading import load_kernel
from qapmodels.solvers.kernels.common.state import FOR_COST_TABLES
from qapmodels.solvers.search.nodes import Node

# Seconds of N. Brixius's C++ solver (natebrix/qap, June 2023) on one core, given the optimum, on
# a machine where the yardstick took 0.39 s. It did not finish tai17a.
PEER_YARDSTICK = 0.39
PEER = {
    "nug15": 2.9,
    "had16": 6.0,
    "nug16b": 3.9,
    "tai15a": 45,
    "nug18": 75,
    "had20": 103,
    "nug20": 327,
}
SMALL = ("chr12a", "had12", "nug12", "scr12", "tai12a", "tai12b")
INSTANCES = (*SMALL, *PEER, "tai17a", "chr20a", "els19", "esc16a")
RIVAL_SECONDS = 10


def typical(name: str, *arguments: object):
    """Return the run with the median time of three, or the only one if it is long."""
    runs = [prove(name, *arguments)]
    while len(runs) < 3 and runs[0].output["seconds"] < 8:
        runs.append(prove(name, *arguments))
    return sorted(runs, key=lambda measured: measured.output["seconds"])[len(runs) // 2]


def proofs() -> Rows:
    scale = yardstick() / PEER_YARDSTICK
    print(f"The peer's times are scaled by {scale:.2f}.\n")
    yield "Instance", "Bound", "Nodes", "Seconds", "Peer", "MB"
    for name in INSTANCES:
        measured = typical(name)
        result, peer = measured.output, f"{scale * PEER[name]:.3g}" if name in PEER else ""
        times = f"{result['seconds']:.2f}", peer
        yield name, result["method"], f"{result['nodes']:,}", *times, f"{measured.megabytes:.0f}"


def rivals() -> Rows:
    yield "Instance", "qapmodels", "HiGHS on `adams-johnson-reduced`", "CP-SAT"
    for name in ("nug12", "tai12a"):
        ours, cells = typical(name).output["seconds"], []
        for rival in (
            prove(name, "--milp", "adams-johnson-reduced", "--time-limit", RIVAL_SECONDS).output,
            measure(Path(__file__).with_name("cp_sat.py"), qaplib(name), RIVAL_SECONDS).output,
        ):
            ending = "proof" if rival["status"] == "optimal" else "no proof"
            cells.append(f"{ending} in {rival['seconds']:.1f} s ({rival['seconds'] / ours:,.0f}x)")
        yield name, f"{ours:.3f} s", *cells


def workers() -> Rows:
    yield "Instance", "One worker", "Two workers", "Speed-up"
    one, two = (typical("nug18", "--workers", count).output["seconds"] for count in (1, 2))
    yield "nug18", f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}"


def growth() -> Rows:
    """The exponent is measured between each size and the one before."""
    yield "n", "General network, ms", "Exponent", "Koopmans-Beckmann network, ms", "Exponent"
    load_kernel("tdtsp")
    before = {}
    for size in (16, 32, 64):
        cells = []
        for kind in ("general", "uniform"):
            diver = Diver(KernelProblem.of(qm.generate(kind, size).root, "tdtsp", Charging.FULL))
            diver.run.control["purpose"] = FOR_COST_TABLES
            build = partial(diver.explore, Node((), 0.0), math.inf, nodes=1, work=0)
            seconds = min(repeat(build, number=1, repeat=5))
            exponent = f"{math.log2(seconds / before[kind]):.1f}" if kind in before else ""
            cells += [f"{1000 * seconds:.2f}", exponent]
            before[kind] = seconds
        yield size, *cells


def startup() -> Rows:
    yield "Process", "Seconds"
    with TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        yield "first `solve`, with compilation", f"{run('solve', qaplib('nug12')).seconds:.1f}"
        yield "`solve` on nug12", f"{median(prove('nug12').seconds for _ in range(3)):.2f}"
    del os.environ["NUMBA_CACHE_DIR"]
    command = [sys.executable, "-m", "qapmodels", "--help"]
    yield "`--help`", f"{median(repeat(lambda: check_call(command, stdout=DEVNULL), number=1)):.2f}"


if __name__ == "__main__":
    run_sections(proofs, rivals, workers, growth, startup)
