import json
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
from tests.support import COSTS, GENERAL_BOUNDS, REPORT_BOUNDS, ROOT, all_costs

KINDS = ("tsp", "tdtsp", "ordering")


def special(kind, size, seed):
    """Return a problem, and the cost of a sequence by that problem's own definition."""
    random = np.random.default_rng([size, seed])
    draw = [*COSTS.values(), lambda random, shape: random.integers(0, 2, shape)][seed % 9]
    matrix = draw(random, (size, size))
    if seed % 3 == 0:  # few kinds of item, so that there are twins and ties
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
    at = random.integers(0, 9, size) * [1, 0.1][seed % 4 == 1] if seed % 2 else np.arange(size)
    return qm.linear_ordering(matrix, at if seed % 2 else None), lambda s: sum(
        matrix[i, j] * abs(at[p] - at[q]) for p, i in enumerate(s) for q, j in enumerate(s)
    )


def optimum(problem):
    best = enumerated_optimum(problem)
    return best and pytest.approx(best, rel=1e-12)


def constrained(problem, seed):
    random, size = np.random.default_rng(seed), len(problem.facilities)
    pairs = random.integers(0, size, (4, 2)).tolist()
    return problem.constrained(
        maximize=seed % 5 == 4, fixed=pairs[: seed % 4 == 1], forbidden=pairs[1:] * (seed % 4 == 2)
    )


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


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(18))
def test_the_compiled_search_equals_enumeration_with_and_without_dominance(kind, seed):
    for size in (1 + seed % 5, 7):
        problem = constrained(special(kind, size, seed)[0], seed)
        best = optimum(problem)
        for bound in GENERAL_BOUNDS if size < 5 else (*REPORT_BOUNDS, "rlt1"):
            for dominance, megabytes in ((False, 1), (True, 1), (True, 1e-4)):
                options = qm.SearchOptions(
                    ["depth-first", "best-first"][seed % 2],
                    heuristic=False,
                    dominance=dominance,
                    dominance_megabytes=megabytes,
                )
                result = qm.solve(problem, bound=bound, workers=1 + seed % 3, options=options)
                assert result.objective == best, (bound, options)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(10))
def test_the_pyomo_search_equals_enumeration_with_and_without_dominance(kind, seed):
    problem = constrained(special(kind, 5, seed)[0], seed)
    for dominance in (True, False):
        options, bound = qm.SearchOptions(dominance=dominance), GENERAL_BOUNDS[seed % 4]
        result = qm.solve(problem, bound=bound, engine="pyomo", options=options)
        assert result.objective == optimum(problem)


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


def test_validation_catches_dominance_where_it_is_not_valid(monkeypatch):
    monkeypatch.setattr(
        planning, "find_structure", lambda root: Structure(Shape.LINE, np.arange(root.size))
    )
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


@pytest.mark.parametrize("kind", KINDS)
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


@pytest.mark.parametrize("name", ["paint_line", "backboard"])
def test_our_own_instances_are_solved(name):
    problem = qm.read(ROOT / "data" / f"{name}.json")
    assert qm.solve(problem).objective == enumerated_optimum(problem)
