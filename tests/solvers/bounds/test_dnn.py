import pickle
from contextlib import nullcontext
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from threadpoolctl import threadpool_info

import qapmodels as qm
from qapmodels.solvers.bounds.dnn.admm import Admm
from qapmodels.solvers.bounds.dnn.compiled_bound import compiled_lap_bound
from qapmodels.solvers.bounds.dnn.face import Face
from qapmodels.solvers.bounds.dnn.lifting import Aggregation, Lifting
from qapmodels.solvers.bounds.dnn.reformulation import Reformulation
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.dnn.warm_start import WarmStart
from qapmodels.solvers.engines.compiled.diver import Diver
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.studies.validation.enumeration import enumerated_optimum
from tests.support import (
    COSTS,
    assert_solved,
    awkward_problem,
    clustered_id,
    clustered_problem,
    crossed,
    qaplib,
    sweep,
    symmetric_id,
    symmetric_problem,
)

UNAIDED = qm.SearchOptions(heuristic=False)


@pytest.fixture(autouse=True)
def _quiet_blas(request):
    with nullcontext() if "hopeless" in request.fixturenames else one_blas_thread():
        yield


def lifted(root, **options):
    return Lifting(root, Aggregation.of(root, **options))


def converged(lifting, start=None):
    rounds = DnnRounds(lifting, compiled_lap_bound, start)
    list(rounds.run(bool))
    return rounds


def assert_valid(root, reformulation, noise):
    """No assignment is below the bound of one of its placements, or its reformulated cost."""
    bound, left = compiled_lap_bound(reformulation), reformulation.as_subproblem()
    for at in map(np.array, permutations(rows := range(root.size))):
        if root.allowed[rows, at].all():
            cost = root.cost(at) + noise
            assert bound.value <= bound.implicit[rows, at].max() + noise <= cost + noise
            assert left.cost(at) <= cost


def test_the_face_keeps_the_assignments_and_nothing_else():
    face, identity = Face(lifted(qm.generate("uniform", 4).root).equations()), np.eye(17, dtype="f")
    assignments = np.array([[1, *np.eye(4)[list(p)].ravel()] for p in permutations(range(4))])
    face.project_both_sides(identity)
    assert identity == pytest.approx(np.linalg.pinv(assignments) @ assignments, abs=1e-5)
    assert face.dimension == np.linalg.matrix_rank(assignments)


@pytest.mark.slow
@pytest.mark.parametrize("costs", sweep(COSTS, quick=3))
def test_it_is_valid_after_any_number_of_iterations(costs):
    random = np.random.default_rng(0)
    for size, seed in product(range(1, 6), range(2)):
        problem = awkward_problem(costs, size, seed)
        if problem.root.feasible:
            admm = Admm(lifted(problem.root, cutting=True))
            for iterations in random.integers(0, 30, 3):
                assert_valid(problem.root, admm.reformulation(), problem.precision.noise)
                for _ in range(iterations):
                    admm.iterate()


@pytest.mark.parametrize("seed", sweep(range(8), quick=4, name=clustered_id))
def test_any_multipliers_of_the_squares_and_the_cuts_are_valid(seed):
    problem, random = clustered_problem(6, seed), np.random.default_rng(seed)
    admm = Admm(lifting := lifted(problem.root, cutting=True))
    for _ in range(12):
        admm.iterate()
    found, groups = admm.reformulation(), np.arange(len(lifting.groups))
    corners = random.choice(lifting.groups, (60, 3))
    regions, signs = random.integers(0, 3, 60), random.choice([-1, 1], 60)
    cuts = type(found.cuts)(np.column_stack([regions, corners, signs]), 50 * random.random(60))
    factor, duals = (a + random.normal(size=a.shape) for a in (found.factor, found.duals))
    changed = replace(found, cuts=cuts.within(lifting).renamed(groups))
    assert_valid(problem.root, changed, problem.precision.noise)
    assert_valid(problem.root, replace(found, factor=factor, duals=duals), problem.precision.noise)


@pytest.mark.parametrize("seed", sweep(range(16), quick=4, name=clustered_id))
def test_a_search_with_cuts_equals_enumeration(seed):
    problem = clustered_problem(7, seed)
    assert_solved(problem, qm.solve(problem, bound="dnn-cuts", options=UNAIDED))


@pytest.mark.slow
def test_identical_facilities_and_spare_locations_are_merged_without_loss():
    kinds, grid = [0, 0, 0, 1, 1, 2], qm.generate("grid", 9).costs
    root = qm.Problem.from_matrices((grid.flow + 1)[kinds][:, kinds], grid.distance).root
    merged = lifted(root)
    apart = Lifting(root, Aggregation(False, np.arange(9), merged.aggregation.regions))
    assert (merged.order, apart.order) == (1 + 4 * 9, 1 + 9 * 9)
    assert converged(merged).value == pytest.approx(converged(apart).value, rel=2e-3)


@pytest.mark.slow
def test_following_the_eigenvectors_reaches_the_bound_of_full_decompositions(tune):
    lifting = lifted(qm.generate("uniform", 12).root)
    followed = converged(lifting)
    tune(admm={"least_order_for_tracking": 1000})
    full = converged(lifting)
    assert (followed.admm.state().basis is None, full.admm.state().basis is None) == (False, True)
    assert followed.value == pytest.approx(full.value, rel=5e-4)


@pytest.mark.slow
def test_cuts_close_much_of_the_gap_on_a_grid():
    problem = qm.generate("grid", 12, seed=0)
    best, found = qm.solve(problem).objective, qm.bounds(problem, ["dnn", "dnn-cuts"])
    assert 0 <= best - found["dnn-cuts"].value < 0.8 * (best - found["dnn"].value)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "published"), [("nug12", 568), ("had16", 3720), ("tai12b", 39464925), ("chr12a", 9552)]
)
def test_the_root_bound_reaches_the_published_value_or_the_optimum(name, published):
    assert 0.998 * published <= qm.bounds(qaplib(name), "dnn")["dnn"].value <= published


@pytest.mark.slow
@pytest.mark.parametrize("unit", [1e-9, 1e7])
def test_the_scale_of_the_costs_does_not_matter(unit):
    costs = qm.generate("grid", 8).costs
    plain, scaled = (qm.Problem.from_matrices(k * costs.flow, costs.distance) for k in (1, unit))
    value = qm.bounds(plain, "dnn")["dnn"].value
    assert qm.bounds(scaled, "dnn")["dnn"].value == pytest.approx(unit * value, rel=1e-3)


def test_both_engines_give_the_same_value():
    problem = qm.generate("uniform", 6).constrained(forbidden={0: 1, 2: 2}, maximize=True)
    values = [qm.bounds(problem, "dnn", engine=e)["dnn"].value for e in ("pyomo", "compiled")]
    assert values[0] == pytest.approx(values[1], rel=1e-4)


@pytest.mark.slow
def test_a_warm_start_is_ahead_of_a_cold_one_also_after_pickling():
    root = qm.generate("grid", 12).root
    parent = converged(lifted(root, cutting=True))
    aggregation = parent.lifting.aggregation
    child, sent = (
        Lifting(root.place([(3, 5)]), aggregation),
        pickle.dumps(WarmStart(parent.admm.state())),
    )
    start = pickle.loads(sent).iterate().placing([aggregation.key((3, 5))], child)
    warm, cold = DnnRounds(child, compiled_lap_bound, start), DnnRounds(child, compiled_lap_bound)
    for rounds in (warm, cold):
        next(rounds.run(bool))
    assert max(cold.value, parent.value) < warm.value


def test_siblings_that_arrive_one_by_one_share_an_unpacked_warm_start():
    sent = pickle.dumps(WarmStart(Admm(lifted(qm.generate("grid", 4).root)).state()))
    assert pickle.loads(sent).iterate() is pickle.loads(sent).iterate()


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "seed"), crossed(["uniform", "grid"], range(4), quick=2))
def test_auto_mixes_the_bounds_without_losing_the_optimum(early_dnn, kind, seed):
    problem, reports = qm.generate(kind, 12, seed), []
    best = qm.solve(problem, bound="lap").objective
    result = qm.solve(problem, options=UNAIDED, callback=reports.append)
    assert (result.method, result.status, result.objective) == ("rlt1+dnn", "optimal", best)
    assert any(report.certificate for report in reports)


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(12), quick=3, name=symmetric_id))
def test_so_it_does_with_symmetries(early_dnn, seed):
    problem = symmetric_problem(seed)
    assert qm.solve(problem, options=UNAIDED).objective == pytest.approx(
        enumerated_optimum(problem)
    )


@pytest.mark.slow
def test_a_subtree_that_outruns_its_estimate_comes_back_to_this_bound(early_dnn, monkeypatch, tune):
    probe, reports = Diver.probe, []

    def hopeful_at_the_root(self, node, *arguments):
        exploration, expected = probe(self, node, *arguments)
        return exploration, expected if node.placed else 0.0

    monkeypatch.setattr(Diver, "probe", hopeful_at_the_root)
    tune(dnn_nodes={"probe_share": 0})
    problem = qm.generate("grid", 12)
    result = qm.solve(problem, options=UNAIDED, callback=reports.append)
    assert result.objective == qm.solve(problem, bound="lap").objective
    assert [len(report.placed) > 0 for report in reports if report.certificate][:1] == [True]


@pytest.mark.slow
def test_under_a_time_limit_the_gap_rests_on_this_bound(hopeless):
    problem, threads = qm.generate("grid", 13), []

    def count_threads(_):
        threads.extend(
            pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"
        )

    result = qm.solve(problem, time_limit=600, node_limit=2, workers=1, progress=count_threads)
    assert result.bound > 1.03 * qm.bounds(problem, "rlt1")["rlt1"].value
    assert set(threads) == {1}


@pytest.mark.slow
def test_validation_catches_a_value_that_does_not_follow_from_its_multiplier(monkeypatch):
    problem, honest = qm.generate("uniform", 5), Reformulation._rounding
    monkeypatch.setattr(Reformulation, "_rounding", lambda self: honest(self) - 1)
    failures = [
        check.name for check in qm.validate(problem, bounds="dnn", engine="compiled").failures
    ]
    assert "compiled dnn follows from its multiplier" in failures
    assert "compiled dnn search: node bound follows from its multiplier" in failures


@pytest.mark.slow
def test_validation_follows_the_cuts_too(engine):
    problem = clustered_problem(5, 1)
    checks = qm.validate(problem, bounds="dnn-cuts", engine=engine).checks
    assert {check.outcome for check in checks} == {"passed"}
    assert any("dnn-cuts follows from its multiplier" in check.name for check in checks)


def test_past_its_size_it_is_refused_with_the_reason():
    with pytest.raises(qm.InputError, match=r"at most 40.*memory and time"):
        qm.bounds(qm.generate("uniform", 41), "dnn")
