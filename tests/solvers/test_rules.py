"""Every method, under random rules, against enumeration."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.models.catalogue import MILPS
from tests.support import (
    REPORT_BOUNDS,
    all_costs,
    assert_solved,
    brute_force,
    in_turn,
    keeps_rules,
    ruled_id,
    ruled_problem,
    sweep,
)

UNAIDED = qm.SearchOptions(heuristic=False)
# These few have every floor and every kind of rule, and the last one's rules clash.
VARIED = (0, 1, 4, 7, 8, 12)


class Case(NamedTuple):
    seed: int
    size: int
    methods: tuple[str, ...] = ()

    @property
    def problem(self):
        return ruled_problem(self.seed, self.size)

    def __str__(self):
        return " ".join([*self.methods, ruled_id(self.seed, self.size)])


def searches(count, bounds, slow_bounds):
    """Return a sweep that starts with the varied cases. Every third seed has the slow bounds."""
    cases = []
    for seed in dict.fromkeys([*VARIED, *range(count)]):
        methods = in_turn([bounds + slow_bounds, bounds, bounds], seed)
        cases.append(Case(seed, in_turn([6, 7], seed), methods))
    return sweep(cases, quick=len(VARIED))


def test_the_random_rules_bind_and_sometimes_clash():
    problems = [ruled_problem(seed) for seed in range(30)]
    optima = [(brute_force(p), brute_force(replace(p, rules=()))) for p in problems]
    assert sum(ruled is None for ruled, _ in optima) >= 3
    assert sum(ruled not in (None, plain) for ruled, plain in optima) >= 10


@pytest.mark.parametrize("case", searches(40, ("auto", *REPORT_BOUNDS, "rlt1"), ("dnn",)))
def test_the_compiled_search_equals_enumeration_with_each_bound(case):
    problem = case.problem
    for bound in case.methods:
        assert_solved(problem, qm.solve(problem, bound=bound, engine="compiled", options=UNAIDED))
    assert_solved(problem, qm.solve(problem, engine="compiled"))


PYOMO_BOUNDS = (*REPORT_BOUNDS, "rlt1", "dnn", "xia-yuan")
PYOMO_CASES = [Case(seed, 5, (bound,)) for seed, bound in enumerate(2 * PYOMO_BOUNDS)]


@pytest.mark.slow
@pytest.mark.parametrize("case", sweep(PYOMO_CASES, quick=len(PYOMO_BOUNDS)))
def test_the_pyomo_search_equals_enumeration(case):
    problem, (bound,) = case.problem, case.methods
    assert_solved(problem, qm.solve(problem, bound=bound, engine="pyomo"))


def milp_cases():
    """Give each MILP three seeds of its own. Only the first that it applies to is quick."""
    for index, (name, milp) in enumerate(MILPS.items()):
        size = 4 if name == "rlt2" else 5
        cases = [Case(seed, size, (name,)) for seed in range(3 * index, 3 * index + 3)]
        yield from sweep([case for case in cases if milp.applies_to(case.problem.root)], quick=1)


@pytest.mark.slow
@pytest.mark.parametrize("case", list(milp_cases()))
def test_each_milp_equals_enumeration(case):
    problem, (name,) = case.problem, case.methods
    assert_solved(problem, qm.solve(problem, milp=name))


@pytest.mark.parametrize("case", searches(24, ("lap", "rlt1"), ("dnn-cuts",)))
def test_a_proof_is_verified_also_of_rules_that_clash(case, tmp_path):
    problem, path = case.problem, tmp_path / "a.proof"
    for bound in case.methods:
        result = qm.solve(problem, bound=bound, proof=path, options=UNAIDED)
        assert_solved(problem, result)
        verification = qm.verify(problem, path)
        assert (verification.reason, verification.status) == (None, result.status)
    if problem.square.rules:
        assert not qm.verify(replace(problem, rules=()), path).verified


@pytest.mark.parametrize("case", sweep([Case(seed, 7) for seed in range(16)], quick=4))
def test_the_heuristic_alone_keeps_to_the_rules_and_finds_the_optimum(case):
    problem = case.problem
    result = qm.solve(problem, heuristic_only=True, iteration_limit=100_000, workers=1)
    assert result.objective == pytest.approx(brute_force(problem))
    assert result.assignment is None or keeps_rules(problem, result.assignment.tolist())


LAYOUTS_AT_ONCE = {"whole": 1e6, "below-a-branching": 20}
FEW_MOVES = [Case(seed, 7, (in_turn(LAYOUTS_AT_ONCE, seed),)) for seed in range(100, 124)]


@pytest.mark.parametrize("case", sweep(FEW_MOVES, quick=8))
def test_few_moves_are_enumerated_whole_or_below_a_branching(case, tune):
    problem, (how,) = case.problem, case.methods
    tune(auto={"most_layouts_at_once": LAYOUTS_AT_ONCE[how]})
    random = np.random.default_rng(case.seed - FEW_MOVES[0].seed)
    current = problem.from_square(random.permutation(problem.square.size))
    problem = replace(problem, fixed=()).constrained(current=current, max_moves=3)
    result = qm.solve(problem, engine="compiled", options=UNAIDED)
    assert_solved(problem, result)
    assert "enumeration" in result.method or problem.root.size < 6


@pytest.mark.slow
def test_the_pair_rules_raise_the_strong_bounds():
    plain = qm.generate("grid", 9, seed=1)
    i, j = np.unravel_index(plain.costs.flow.argmax(), (9, 9))
    ruled = plain.constrained(apart=[(i, j, 4)])
    for engine, name in (("compiled", "rlt1"), ("pyomo", "rlt1"), ("compiled", "dnn")):
        before, after = (qm.bounds(p, name, engine=engine)[name].value for p in (plain, ruled))
        assert before + 5 < after <= qm.solve(ruled).objective


@pytest.mark.parametrize("case", [Case(1, 7), Case(2, 7), Case(7, 7)], ids=str)
def test_a_checkpoint_resumes_under_its_rules_and_under_no_others(case, tmp_path):
    problem, path = case.problem.constrained(apart=[(0, 1, 1)]), tmp_path / "a.json"
    qm.solve(problem, bound="ilap", node_limit=2, checkpoint=path, options=UNAIDED)
    with pytest.raises(qm.InputError, match="another problem"):
        qm.solve(problem.constrained(within=[(0, 2, 1)], only={3: [0]}), checkpoint=path)
    assert_solved(problem, qm.solve(problem, checkpoint=path))


VALIDATED = [
    Case(3, 5, ("lap", "rlt1")),
    Case(4, 5, ("rlt1", "dnn")),
    Case(0, 5, ("lap", "rlt1")),
    Case(6, 5, ("lap", "rlt1")),
]


@pytest.mark.slow
@pytest.mark.parametrize("case", sweep(VALIDATED, quick=2))
def test_validate_passes(case):
    validation = qm.validate(case.problem, bounds=case.methods, engine="compiled", samples=6)
    assert [check for check in validation.checks if check.outcome == "failed"] == []
    assert len(validation.checks) >= 4


@pytest.mark.slow
def test_validate_expects_no_child_that_a_rule_bars():
    flow = [[0, 5, 0, 1], [0, 0, 7, 0], [2, 0, 0, 9], [0, 3, 0, 0]]
    problem = qm.Problem.from_matrices(flow, qm.grid(1, 3), capacity={0: 2})
    assert qm.validate(problem.constrained(apart=[(2, 3, 1)]), bounds=["lap", "ilap"]).passed


def test_dominance_is_refused_and_a_tour_keeps_its_start():
    line = qm.linear_ordering(qm.generate("uniform", 6).costs.flow).constrained(apart=[(0, 1, 4)])
    with pytest.raises(qm.InputError, match="pair rule"):
        qm.solve(line, options=qm.SearchOptions(dominance=True))
    tour = qm.tsp(qm.generate("uniform", 6).costs.flow).constrained(only={0: [2, 3]})
    for problem in (line, tour, tour.constrained(current=range(6), max_moves=3)):
        assert_solved(problem, qm.solve(problem, engine="compiled"))


def test_a_start_that_breaks_a_rule_is_left_out(caplog):
    problem = qm.generate("grid", 6).constrained(apart=[(0, 1, 2)])
    assert_solved(problem, qm.solve(problem, start=range(6)))
    assert "the start is not used" in caplog.text


@pytest.mark.slow
def test_of_mirror_images_the_one_with_the_fewest_moves_is_given():
    problem = qm.Problem.from_matrices(qm.generate("uniform", 6).costs.flow, qm.grid(2, 3))
    optima = [at for at, cost in all_costs(problem).items() if cost == brute_force(problem)]
    assert len(optima) == 4
    for optimum in optima:
        current = [optimum[1], optimum[0], *optimum[2:]]
        changes = qm.solve(problem.constrained(current=current), engine="compiled").changes
        assert len(changes.moves) == 2
        assert changes.saving == qm.evaluate(problem, current) - brute_force(problem)


def test_a_time_limit_ends_the_search_for_any_layout():
    distance = np.random.default_rng(0).integers(2, 9, (40, 40)) * (1 - np.eye(40))
    distance[np.arange(40)[:, None] // 2 == np.arange(40) // 2] = 1
    apart = [(i, j, 2) for i in range(21) for j in range(i)]  # 21 pigeons for 20 holes
    problem = qm.Problem.from_matrices(np.ones((21, 21)), distance).constrained(apart=apart)
    result = qm.solve(problem, time_limit=0.2)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
