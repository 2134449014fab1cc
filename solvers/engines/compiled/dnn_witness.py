"""The witness of a DNN bound: its square and cuts in integers, and the LAP duals of the rest."""

import math

import numpy as np

from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.proof import checker, encoding
from qapmodels.solvers.bounds.dnn.reformulation import BoundResult
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.dnn.triangles import Triangles
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.engines.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.kernels.common.state import FOR_BOUND
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.proving.integers import IntegerProblem
from qapmodels.solvers.proving.settings import ProofSettings
from qapmodels.solvers.search.nodes import Node


def witnessed(
    rounds: DnnRounds, proof: ProofSettings | None, cutoff: float
) -> tuple[BoundResult, bytes]:
    """Return the bound that the search may use, and its step if a proof is written."""
    if proof is None:
        return rounds.result, b""
    gap = min(cutoff - rounds.value, abs(rounds.value - rounds.lifting.subproblem.floor()))
    needed = cutoff if gap <= 0 else rounds.value - parameters().dnn_nodes.witness_loss * gap
    return square_witness(rounds, proof.integers, min(needed, rounds.value))


def square_witness(
    rounds: DnnRounds, integers: IntegerProblem, needed: float
) -> tuple[BoundResult, bytes]:
    """Return a bound and its step, with as few digits as keep it at ``needed``, if any do."""
    best, lifting, finest = rounds.best, rounds.lifting, integers.finest
    size, square, exact = lifting.subproblem.size, best.square(), best.cuts.of_members(lifting)
    multipliers = np.rint(exact.multipliers / finest)
    cuts = Triangles(exact.table, multipliers * finest)
    lengths = np.square(square).sum(axis=1)
    typical = max(float(np.median(lengths[lengths > 0])) if lengths.any() else 0.0, finest)

    # An entry is off by about sqrt(typical * unit / 6), and the bound by size^2 times that.
    coarse = 6 * ((rounds.value - needed) / size**2) ** 2 / typical
    least = max(float(lengths.max()) * 2.0**-46, finest)
    for wanted in (max(min(coarse, typical) / 8**k, least) for k in range(5)):
        unit = 2 ** math.floor(math.log2(wanted / finest))
        rounded = np.rint(square / math.sqrt(unit * finest))
        rounded = rounded[:, rounded.any(axis=0)]
        left = best.by_placements(rounded * math.sqrt(unit * finest), cuts)
        bound, step = _lap_witness(left, integers, needed)
        if bound.value >= needed or wanted == least:
            break
    wide, indices, duals = checker.unpack(step[4:])
    wide[0], wide[4:6] = checker.WITH_CUTS, (unit, rounded.shape[1])
    return bound, encoding.frame(
        np.concatenate(
            [
                wide,
                [lifting.aggregation.transposed, len(lifting.regions), len(multipliers)],
                multipliers.astype(np.int64),
            ]
        ),
        np.concatenate([indices, lifting.regions.ravel(), cuts.table.ravel()]),
        np.concatenate([duals, rounded[lifting.subproblem.allowed.ravel()].ravel()]),
    )


def _lap_witness(
    left: Subproblem, integers: IntegerProblem, needed: float
) -> tuple[BoundResult, bytes]:
    """With ``needed`` as its cutoff, the kernel rounds the duals as coarsely as that allows."""
    diver = Diver(KernelProblem.of(left, "lap", Charging.FULL), integers=integers)
    diver.run.control["purpose"] = FOR_BOUND
    step = diver.explore(Node((), 0.0), needed, nodes=1, work=0).proof
    bound = float(diver.stack.frames[0]["bound"])
    return BoundResult(bound, diver.scratch.lap.column_of, diver.run.implicit), step
