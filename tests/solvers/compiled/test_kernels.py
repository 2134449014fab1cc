import numba
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import qapmodels as qm
from qapmodels.solvers.engines.loading import load_cost_tables
from qapmodels.solvers.kernels.compiler import simd
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import (
    COSTS,
    REPORT_BOUNDS,
    awkward_problem,
    brute_force,
    crossed,
    qaplib,
    reference,
    sweep,
)

ROOT_BOUNDS = reference("root_bounds")


@pytest.mark.slow
def test_vector_instructions_equal_numpy():
    @numba.njit
    def apply(x, out, tile, transposed):
        vector = simd.load(x, (0,))
        simd.store(out, (0,), simd.exp2(vector))
        simd.store(out, (1,), simd.log2(vector * vector))
        simd.store(out, (2,), simd.sum_across(vector) - simd.max_across(vector))
        simd.store(out, (3,), simd.slide(vector, simd.splat(7)))
        simd.transpose_tile(transposed, tile, (0, 0, 0))

    random = np.random.default_rng(0)
    x, tile = (random.uniform(-30, 30, shape).astype("f") for shape in (16, (1, 1, 16, 16)))
    out, transposed = np.zeros((4, 16), "f"), np.zeros_like(tile)
    apply(x, out, tile, transposed)
    assert out[0] == pytest.approx(2**x, rel=1e-4)
    assert out[1] == pytest.approx(np.log2(x * x), abs=3e-4)
    assert out[2] == pytest.approx(np.full(16, x.sum() - x.max()), rel=1e-5)
    assert out[3].tolist() == [*x[1:], 7]
    assert np.array_equal(transposed[0, 0], tile[0, 0].T)


@pytest.mark.slow
@pytest.mark.parametrize(("costs", "size"), crossed(COSTS, range(1, 7), quick=8))
def test_every_table_entry_equals_the_pyomo_engines(costs, size):
    problem = awkward_problem(costs, size, seed=11)
    root, same = problem.root, {"rtol": 0, "atol": problem.precision.noise}
    for name in ("tdtsp", "tdtsp-triangular"):
        modelled, compiled = (load_cost_tables(name, engine) for engine in ("pyomo", "compiled"))
        b, fast_b = (tables.placements(root, Deadline()) for tables in (modelled, compiled))
        np.testing.assert_allclose(fast_b[root.allowed], b[root.allowed], **same)
        (arcs, last), (fast_arcs, fast_last) = (
            t.arcs(root, Deadline()) for t in (modelled, compiled)
        )
        used, ends = root.allowed.T[:-1], root.allowed[:, -1]
        np.testing.assert_allclose(fast_arcs[used], arcs[used], **same)
        np.testing.assert_allclose(fast_last[ends], last[ends], **same)


def test_ranking_and_post_optimization_agree_at_a_larger_size():
    flow, distance = np.random.default_rng(0).integers(-20, 50, (2, 19, 19))
    product = qm.Problem.from_matrices(flow, distance + distance.T)
    general = qm.Problem.from_tensor(product.costs.tensor())
    for name in ("tdtsp", "tdtsp-triangular"):
        tables = load_cost_tables(name, "compiled")
        assert np.array_equal(*(tables.arcs(p.root, Deadline())[0] for p in (product, general)))


@pytest.mark.parametrize("seed", range(5))
def test_a_linear_problem_closes_at_the_root_with_scipys_optimum(seed):
    random = np.random.default_rng(seed)
    linear, forbidden = random.integers(-50, 50, (40, 40)), random.random((40, 40)) < 0.6
    zeros, pairs = np.zeros((40, 40)), np.argwhere(forbidden).tolist()
    problem = qm.Problem.from_matrices(zeros, zeros, linear, forbidden=pairs)
    result = qm.solve(problem, options=qm.SearchOptions(heuristic=False))
    best = linear[linear_sum_assignment(np.where(forbidden, np.inf, linear))].sum()
    assert (result.status, result.objective, result.nodes) == ("optimal", best, 1)


@pytest.mark.slow
@pytest.mark.parametrize("instance", sweep(ROOT_BOUNDS, quick=6))
def test_root_bounds_equal_the_reference_values(instance):
    problem, expected = qaplib(instance), ROOT_BOUNDS[instance]
    found = qm.bounds(problem, [*REPORT_BOUNDS, "rlt1"])
    for name in REPORT_BOUNDS:
        value = expected[name] if "lap" in name else expected[name]["best_penalties"]
        assert found[name].value == pytest.approx(value, rel=1e-8)
    if lp := expected.get("adams-johnson-lp"):
        assert 0.99 * lp <= found["rlt1"].value <= lp * (1 + 1e-6)


def test_subgradient_steps_are_kept_and_approach_the_best_penalties():
    problem = qm.generate("uniform", 9)
    best, stepped = (
        qm.bounds(problem, "tdtsp", penalties=p)["tdtsp"] for p in ("duals", "subgradient")
    )
    assert stepped.value == max(step.value for step in stepped.steps)
    assert 0.999 * best.value <= stepped.value <= best.value + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("costs", sweep(COSTS, quick=3))
def test_the_dual_ascent_stays_between_the_lap_bound_and_its_lp(costs):
    for seed in range(3):
        problem = awkward_problem(costs, 6, seed)
        if (best := brute_force(problem)) is not None:
            lap, ascent = (bound.value for bound in qm.bounds(problem, ["lap", "rlt1"]).values())
            lp = qm.bounds(problem, "rlt1", engine="pyomo")["rlt1"].value
            steps = problem.sign * np.diff([lap, ascent, lp, best])
            assert (steps >= -100 * problem.precision.noise).all()
