import json
from dataclasses import dataclass
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.bounds.picard_queyranne import assignment_solver
from qapmodels.solvers.bounds.picard_queyranne.dominance import DominanceTable, Shape, Structure
from qapmodels.solvers.bounds.picard_queyranne.network import build_network, path_length
from qapmodels.solvers.engines.loading import load_cost_tables
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.strategy import planning
from qapmodels.studies.validation.enumeration import enumerated_optimum
from qapmodels.studies.validation.shrinking import Shrinker
from tests.support import COSTS, GENERAL_BOUNDS, REPORT_BOUNDS, ROOT, all_costs, in_turn, sweep

KINDS = ("tsp", "tdtsp", "ordering")
DRAWS = {**COSTS, "binary": lambda random, shape: random.integers(0, 2, shape)}


@dataclass(frozen=True)
class Case:
    """A kind of problem, and traits that take turns from seed to seed."""

    kind: str
    seed: int

    @property
    def costs(self):
        return in_turn(DRAWS, self.seed)

    @property
    def items(self):
        return in_turn(["twins", "distinct", "distinct"], self.seed)

    @property
    def positions(self):
        return in_turn(["even", "fractional", "even", "uneven"], self.seed)

    @property
    def restriction(self):
        return in_turn(["free", "fixed", "forbidden", "free"], self.seed)

    @property
    def sense(self):
        return in_turn(["min", "min", "min", "min", "max"], self.seed)

    def __str__(self):
        kind = f"ordering-{self.positions}" if self.kind == "ordering" else self.kind
        return f"{kind} {self.costs} {self.items} {self.restriction} {self.sense} seed={self.seed}"


def cases(seeds):
    return [Case(kind, seed) for seed in range(seeds) for kind in KINDS]


def special(kind, size, seed):
    """Return a problem, and the cost of a sequence by that problem's own definition."""
    random = np.random.default_rng([size, seed])
    case = Case(kind, seed)
    draw = DRAWS[case.costs]
    matrix = draw(random, (size, size))
    if case.items == "twins":  # few kinds of item, so that there are ties too
        alike = random.integers(0, max(size - 2, 1), size)
        matrix = (matrix + matrix.T)[np.ix_(alike, alike)]
    if kind == "tsp":
        return qm.tsp(matrix), lambda s: sum(matrix[i, j] for i, j in pairwise(s + s[:1]) if i != j)
    if kind == "tdtsp":
        (first, last), steps = draw(random, (2, size)), draw(random, (size - 1, size, size))
        return (
            qm.tdtsp(first, steps, last),
            lambda s: (
                first[s[0]]
                + last[s[-1]]
                + sum(steps[t, i, j] for t, (i, j) in enumerate(pairwise(s)))
            ),
        )
    at, given = np.arange(size), None
    if case.positions != "even":
        at = given = random.integers(0, 9, size) * (0.1 if case.positions == "fractional" else 1)
    return qm.linear_ordering(matrix, given), lambda s: sum(
        matrix[i, j] * abs(at[p] - at[q]) for p, i in enumerate(s) for q, j in enumerate(s)
    )


def optimum(problem):
    best = enumerated_optimum(problem)
    return best and pytest.approx(best, rel=1e-12)


def constrained(case, size):
    problem, _ = special(case.kind, size, case.seed)
    pairs = np.random.default_rng(case.seed).integers(0, size, (4, 2)).tolist()
    restrictions = {
        "free": {},
        "fixed": {"fixed": pairs[:1]},
        "forbidden": {"forbidden": pairs[1:]},
    }
    return problem.constrained(maximize=case.sense == "max", **restrictions[case.restriction])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", range(1, 6))
def test_costs_are_those_of_the_definition_and_survive_a_file(tmp_path, kind, size):
    for seed in range(4):
        problem, cost_of = special(kind, size, seed)
        expected = {tuple(np.argsort(s)): cost_of(s) for s in permutations(range(size))}
        assert all_costs(problem) == pytest.approx(expected)
        for name in ("a.json", "a.npz"):
            qm.write(problem, tmp_path / name)
            again = qm.read(tmp_path / name)
            assert (again.kind, all_costs(again)) == (problem.kind, all_costs(problem))


def search_for(case):
    """Return a small size, a strategy and a number of workers."""
    choices = range(1, 6), ["depth-first", "best-first"], [1, 2, 3]
    return [in_turn(values, case.seed) for values in choices]


def search_id(case):
    small, strategy, workers = search_for(case)
    return f"{case} sizes={small},7 {strategy} {workers=}"


@pytest.mark.slow
@pytest.mark.parametrize("case", sweep(cases(18), quick=9, name=search_id))
def test_the_compiled_search_equals_enumeration_with_and_without_dominance(case):
    small, strategy, workers = search_for(case)
    for size in (small, 7):
        problem = constrained(case, size)
        best = optimum(problem)
        for bound in GENERAL_BOUNDS if size < 5 else (*REPORT_BOUNDS, "rlt1"):
            for dominance, megabytes in ((False, 1), (True, 1), (True, 1e-4)):
                options = qm.SearchOptions(
                    strategy, heuristic=False, dominance=dominance, dominance_megabytes=megabytes
                )
                result = qm.solve(problem, bound=bound, workers=workers, options=options)
                assert result.objective == best, (bound, options)


def bound_for(case):
    return in_turn(REPORT_BOUNDS, case.seed)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", sweep(cases(10), quick=9, name=lambda case: f"{case} {bound_for(case)}")
)
def test_the_pyomo_search_equals_enumeration_with_and_without_dominance(case):
    problem = constrained(case, 5)
    for dominance in (True, False):
        options = qm.SearchOptions(dominance=dominance)
        result = qm.solve(problem, bound=bound_for(case), engine="pyomo", options=options)
        assert result.objective == optimum(problem)


@pytest.mark.slow
def test_dominance_is_on_by_default_and_saves_nodes(engine):
    problem, reports = qm.linear_ordering(qm.generate("uniform", 6).costs.flow), []
    on = qm.solve(problem, bound="lap", engine=engine, callback=reports.append)
    off = qm.solve(problem, bound="lap", engine=engine, options=qm.SearchOptions(dominance=False))
    assert "dominated" in {report.fate for report in reports}
    assert on.objective == off.objective
    assert engine == "compiled" or on.nodes < off.nodes


def test_dominance_would_lose_the_optimum_of_a_koopmans_beckmann_problem():
    flow = [[0, 3, 2, 4], [0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 0]]
    distance = np.array([[0, 1, 1, 4], [1, 0, 2, 1], [1, 2, 0, 2], [4, 1, 2, 0]])
    problem = qm.Problem.from_matrices(flow, distance)
    assert qm.solve(problem).sequence == ["4", "1", "2", "3"]
    with pytest.raises(qm.InputError, match="not valid for a general QAP"):
        qm.solve(problem, options=qm.SearchOptions(dominance=True))

    table = DominanceTable(problem.root, Shape.CHAIN, megabytes=1)
    cheaper, optimal = (tuple(zip(s, range(3), strict=True)) for s in ([0, 3, 1], [3, 0, 1]))
    assert [problem.root.place(placed).constant for placed in (cheaper, optimal)] == [9, 11]
    assert table.admits(cheaper)
    assert not table.admits(optimal)
    assert sorted(all_costs(problem).values())[:2] == [13, 14]


@pytest.mark.slow
def test_validation_catches_dominance_where_it_is_not_valid(monkeypatch):
    monkeypatch.setattr(
        planning, "find_structure", lambda root: Structure(Shape.LINE, np.arange(root.size))
    )
    monkeypatch.setattr(Shrinker, "shrunk", lambda _, check, problem: check)  # it takes seconds
    validations = (
        qm.validate(qm.generate("uniform", 6, seed), bounds="ilap", engine="compiled")
        for seed in range(9)
    )
    assert any("closed as dominated" in check.detail for v in validations for check in v.failures)


@pytest.mark.parametrize("kind", ["tsp", "tdtsp"])
def test_the_network_is_exact_and_needs_no_inner_lap(monkeypatch, engine, kind):
    monkeypatch.setattr(assignment_solver, "_batch_solver", None)
    root = special(kind, 5, seed=1)[0].root
    network = build_network(root, *load_cost_tables("tdtsp", engine).arcs(root, Deadline()))
    for rows in permutations(range(root.size)):
        path = tuple(root.placement(i, t) for t, i in enumerate(rows))
        assert path_length(network, path) == root.cost(np.argsort(rows))


def test_a_linear_assignment_closes_at_the_root(cli, tmp_path, engine):
    (tmp_path / "a.json").write_text(json.dumps({"linear": [[4, 1, 3], [2, 0, 5]]}))
    solved = cli("solve", "a.json", "--engine", engine, "--no-heuristic", "--json").json
    assert (solved["objective"], solved["nodes"]) == (3, 1)


def test_a_graph_is_ordered_along_its_positions():
    result = qm.solve(qm.linear_ordering(nx.path_graph("abcd"), positions=[5, 0, 9, 1, 30]))
    assert (result.objective, "".join(result.sequence)) in ((9, "abcd"), (9, "dcba"))


def test_a_start_may_begin_the_tour_anywhere():
    problem, _ = special("tsp", 6, seed=1)
    assert qm.solve(problem, start=[3, 4, 5, 0, 1, 2]).objective == enumerated_optimum(problem)


@pytest.mark.slow
@pytest.mark.parametrize("kind", sweep(KINDS, quick=1))
def test_every_command_works_on_a_special_case(cli, kind):
    problem, _ = special(kind, 5, seed=1)
    qm.write(problem, "a.json")
    solved = cli("solve", "a.json", "--json").json
    assert sorted(solved["tour" if kind == "tsp" else "sequence"]) == list("12345")
    assert " -> " in cli("solve", "a.json").out
    assert cli("validate", "a.json", "--samples", 3, "--bound", "tdtsp", "--json").json["passed"]
    rows = cli("compare", "a.json", "--milp", "--bound", "tdtsp", "--json").json["rows"]
    assert [row["objective"] for row in rows] == pytest.approx([solved["objective"]] * 2)
    assert cli("bounds", "a.json").code == cli("export", "a.json", "-o", "a.lp").code == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ["paint_line", "backboard"])
def test_our_own_instances_are_solved(name):
    problem = qm.read(ROOT / "data" / f"{name}.json")
    assert qm.solve(problem).objective == enumerated_optimum(problem)
