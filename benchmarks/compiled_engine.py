"""The compiled engine on instances that take seconds.

CP-SAT is among the general solvers only if the extra ``benchmark`` is installed.
"""

import math
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from timeit import repeat

from harness import (
    Measured,
    Rows,
    chosen,
    limit,
    measure,
    prove,
    qaplib,
    run_sections,
    seconds_or_gap,
    yardstick,
)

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
INSTANCES = ("nug12", "tai12a", "esc16a", "els19", "chr20a", "tai17a", *PEER)
PROOF_SECONDS, GENERAL_SECONDS = 60, 10


def solved(name: str, *arguments: object) -> Measured:
    return prove(name, "--time-limit", limit(PROOF_SECONDS), "--quiet", *arguments)


def proofs() -> Rows:
    scale = yardstick() / PEER_YARDSTICK
    yield "Instance", "Bounds", "Nodes", "Seconds", "Peer's seconds", "MB"
    for name in chosen(*INSTANCES):
        measured = solved(name)
        result, peer = measured.output, f"{scale * PEER[name]:.3g}" if name in PEER else ""
        times = seconds_or_gap(result), peer
        yield name, result["method"], f"{result['nodes']:,}", *times, f"{measured.megabytes:.0f}"


def general_solvers() -> Rows:
    yield "Solver", "Seconds on nug12"
    yield "qapmodels", seconds_or_gap(solved("nug12").output)
    seconds = limit(GENERAL_SECONDS)
    highs = prove("nug12", "--milp", "adams-johnson-reduced", "--time-limit", seconds, "--quiet")
    yield "HiGHS on `adams-johnson-reduced`", seconds_or_gap(highs.output)
    if find_spec("ortools"):
        result = measure(Path(__file__).with_name("cp_sat.py"), qaplib("nug12"), seconds).output
        ending = "" if result["status"] == "optimal" else "no proof at "
        yield "CP-SAT", f"{ending}{result['seconds']:.1f}"


def workers() -> Rows:
    yield "Instance", "Seconds, one worker", "Seconds, two workers", "Speed-up"
    for name in chosen("nug18"):
        one, two = (solved(name, "--bound", "rlt1", "--workers", count).output for count in (1, 2))
        speed_up = one["seconds"] / two["seconds"]
        yield name, seconds_or_gap(one), seconds_or_gap(two), f"{speed_up:.2f}"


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


if __name__ == "__main__":
    run_sections(proofs, general_solvers, workers, growth)
