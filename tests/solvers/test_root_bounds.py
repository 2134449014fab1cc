import math
import subprocess
import sys

import pytest

import qapmodels as qm
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import (
    build_exact_tdtsp,
    build_shortest_path,
)
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import (
    COSTS,
    REPORT_BOUNDS,
    awkward_id,
    awkward_problem,
    brute_force,
    qaplib,
    reference,
    sweep,
)


@pytest.mark.slow
@pytest.mark.parametrize("instance", sweep(["nug5", "nug6", "nug7", "nug8", "tai7a"], quick=2))
def test_root_bounds_equal_the_reference_values(instance):
    problem, expected = qaplib(instance), reference("root_bounds")[instance]
    found = qm.bounds(problem, REPORT_BOUNDS, engine="pyomo")
    assert (found["lap"].value, found["ilap"].value) == (expected["lap"], expected["ilap"])
    for name in ("tdtsp", "tdtsp-triangular"):
        network = load_bound(name).network(problem.root, Deadline())
        levels = {
            "no_penalties": Solver(build_shortest_path(network)).optimum(Deadline()),
            "best_penalties": found[name].value,
            "best_permutation": Solver(build_exact_tdtsp(network)).optimum(Deadline()),
        }
        assert levels == pytest.approx(expected[name])


AWKWARD = [(costs, 5, seed) for seed in range(3) for costs in COSTS]


@pytest.mark.parametrize("case", sweep(AWKWARD, len(COSTS), lambda case: awkward_id(*case)))
def test_bounds_keep_their_known_order(case):
    problem = awkward_problem(*case)
    found = qm.bounds(problem, REPORT_BOUNDS, engine="pyomo")
    value = {name: problem.sign * bound.value for name, bound in found.items()}
    best, noise = brute_force(problem), problem.precision.noise
    optimum = math.inf if best is None else problem.sign * best
    assert value["lap"] - 10 * noise <= value["tdtsp"] <= optimum + noise
    assert value["ilap"] - 10 * noise <= value["tdtsp-triangular"] <= optimum + noise


def test_subgradient_steps_are_kept_and_approach_the_best_penalties():
    problem = qm.generate("uniform", 6)
    best, stepped = (
        qm.bounds(problem, "tdtsp", engine="pyomo", penalties=penalties)["tdtsp"]
        for penalties in ("duals", "subgradient")
    )
    assert set(stepped.steps[0].penalties.values()) == {0}
    assert stepped.steps[0].value < 0.95 * best.value
    assert stepped.value == pytest.approx(max(step.value for step in stepped.steps))
    assert 0.999 * best.value <= stepped.value <= best.value + 1e-6


@pytest.mark.slow
def test_the_pyomo_engine_has_no_scipy_behind_it():
    program = """
import scipy.optimize, scipy.sparse.csgraph
scipy.optimize.linear_sum_assignment = scipy.optimize.linprog = None
scipy.sparse.csgraph.min_weight_full_bipartite_matching = None
import sys, qapmodels as qm
for bound in ("lap", "ilap", "tdtsp", "tdtsp-triangular"):
    assert qm.solve(qm.generate("example"), bound=bound, engine="pyomo").objective == 17
assert "numba" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
