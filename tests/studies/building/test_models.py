"""The report's models from Python, held to its printed tables, to enumeration and to each other."""

import math
from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pyomo.environ as pyo
import pytest
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment

import qapmodels as qm
from qapmodels import plots
from qapmodels.studies.building.kinds import KINDS
from tests.support import REPORT_BOUNDS, ROOT, brute_force

CLINIC = ROOT / "data" / "clinic.json"
RANDOM = np.random.default_rng(0)
FLOW, DISTANCE = RANDOM.integers(-2, 9, (2, 5, 5))
PLAIN = qm.Problem.from_matrices(FLOW, DISTANCE, RANDOM.integers(0, 9, (5, 5)), facilities="ABCDE")
PROBLEMS = {
    "plain": PLAIN,
    "maximized": PLAIN.constrained(maximize=True),
    "fixed and forbidden": PLAIN.constrained(fixed={"B": 3}, forbidden=[("A", 0), ("C", 4)]),
    "spare locations": qm.Problem.from_matrices(FLOW[:3, :3], DISTANCE, facilities="ABC"),
    "shared locations": qm.Problem.from_matrices(
        FLOW[:4, :4], DISTANCE[:3, :3], facilities="ABCD", capacity={0: 2, 2: 2}
    ),
    "tour": qm.tsp(abs(DISTANCE), facilities="EDCBA"),
}


def optimum_of(model):
    pyo.SolverFactory("highs").solve(model)
    return pyo.value(model.total_cost)


def bound_of(problem, name, **how):
    return qm.bounds(problem, name, engine="pyomo", **how)[name].value


@pytest.mark.parametrize("case", PROBLEMS)
@pytest.mark.parametrize("name", REPORT_BOUNDS)
def test_a_bound_is_the_optimum_of_its_model(case, name):
    model = qm.build_model(PROBLEMS[case], name, relax=True)
    assert optimum_of(model) == pytest.approx(bound_of(PROBLEMS[case], name))


@pytest.mark.parametrize("case", PROBLEMS)
@pytest.mark.parametrize("engine", ["pyomo", "compiled"])
def test_given_penalties_give_one_value_in_the_model_the_network_and_the_bound(case, engine):
    problem = PROBLEMS[case]
    by_index = {problem.facilities.index("A"): 4.0, problem.facilities.index("C"): -2.5}
    network = qm.phase_network(problem)
    for _, head, arc in network.edges(data=True):
        arc["length"] += 0 if head == "end" else by_index.get(head[0], 0)
    shortest = nx.bellman_ford_path_length(network, "origin", "end", "length")
    expected = pytest.approx(problem.sign * (shortest - 1.5))
    for given in ({"A": 4, "C": -2.5}, by_index):
        assert optimum_of(qm.build_model(problem, "tdtsp", penalties=given)) == expected
        assert (
            qm.bounds(problem, "tdtsp", engine=engine, penalties=given)["tdtsp"].value == expected
        )


def test_the_penalties_stay_mutable():
    model = qm.build_model(CLINIC, "tdtsp", penalties={"Imaging": 40})
    best = qm.bounds(CLINIC, "tdtsp")["tdtsp"]
    assert (model.penalty[3].value, optimum_of(model) < best.value) == (40, True)
    model.penalty.store_values(best.steps[-1].penalties)
    assert optimum_of(model) == pytest.approx(best.value)


TAKERS = {
    "build_model": lambda given: qm.build_model(PLAIN, "tdtsp", penalties=given),
    "bounds": lambda given: qm.bounds(PLAIN, "tdtsp", penalties=given),
    "export": lambda given: qm.export(PLAIN, "never.lp", "tdtsp", penalties=given),
    "plot_network": lambda given: plots.plot_network(PLAIN, Figure().subplots(), penalties=given),
}
BAD_PENALTIES = {
    "unknown facility 'Z'": {"Z": 1},
    "index 5 is outside": {5: 1},
    "two penalties": {"A": 1, 0: 2},
    "finite number": {"A": math.nan},
    "a number by facility": [1, 2, 3, 4, 5],
}


@pytest.mark.parametrize("taker", TAKERS)
@pytest.mark.parametrize("cause", BAD_PENALTIES)
def test_a_bad_penalty_is_an_error_everywhere(taker, cause):
    with pytest.raises(qm.InputError, match=cause):
        TAKERS[taker](BAD_PENALTIES[cause])


def test_a_picture_takes_penalties_by_name():
    axes, given = Figure().subplots(), {"Imaging": 40}
    plots.plot_network(CLINIC, axes, penalties=given)
    assert axes.get_title().endswith(f" {bound_of(CLINIC, 'tdtsp', penalties=given):.0f}")


@pytest.mark.parametrize("case", ["plain", "maximized", "fixed and forbidden"])
def test_the_tables_give_the_bounds_and_the_arcs(case):
    problem = PROBLEMS[case]
    tables, root = qm.cost_tables(problem), problem.root
    for name, b in (("lap", tables.b), ("ilap", tables.b_prime)):
        value = tables.constant + b[linear_sum_assignment(b)].sum()
        assert problem.sign * value == pytest.approx(bound_of(problem, name))
    for name, arcs in (("tdtsp", tables.arcs), ("tdtsp-triangular", tables.triangular_arcs)):
        network = qm.phase_network(problem, name)
        listed = {
            (root.placement(i, t), root.placement(j, t + 1)): arcs[t, i, j]
            for t, i, j in np.argwhere(np.isfinite(arcs))
        }
        inner = [arc for arc in network.edges(data="length") if not {"origin", "end"} & {*arc}]
        assert listed == {(tail, head): length for tail, head, length in inner}


def test_a_table_entry_is_the_optimum_of_its_inner_problem():
    tables = qm.cost_tables(PLAIN)
    assert optimum_of(qm.build_model(PLAIN, "inner-lap", at=("B", 2))) == tables.b[1, 2]
    arc = qm.build_model(PLAIN, "inner-ilap", at=("B", 1), successor="D")
    assert optimum_of(arc) == tables.triangular_arcs[1, 1, 3]


def test_no_path_that_is_an_assignment_is_longer_than_its_cost():
    network = qm.phase_network(PLAIN)
    assert network.nodes[1, 2] == {"phase": 2, "facility": "B", "location": "3"}
    for order in permutations(range(5)):
        path = ["origin", *((i, p) for p, i in enumerate(order)), "end"]
        length = sum(network.edges[arc]["length"] for arc in pairwise(path))
        assert length <= qm.evaluate(PLAIN, np.argsort(order))


@pytest.mark.parametrize("case", PROBLEMS)
@pytest.mark.parametrize("name", ["lap", "tdtsp-triangular"])
def test_a_node_is_one_call_from_its_own_problem(case, name):
    problem, reports = PROBLEMS[case], []
    options = qm.SearchOptions(dominance=False)
    qm.solve(problem, bound=name, engine="pyomo", options=options, callback=reports.append)
    for node in [report for report in reports if report.bounded][:6]:
        below = qm.node_problem(problem, node)
        assert bound_of(below, name) == pytest.approx(node.bound)
        assert problem.sign * node.bound <= problem.sign * brute_force(below) + 1e-9


def test_a_node_can_be_given_by_names():
    assert qm.node_problem(CLINIC, {"Triage": "B2"}).fixed == ((0, 0), (1, 4))
    with pytest.raises(qm.InputError, match="needs a NodeReport"):
        qm.node_problem(CLINIC, 3)


@pytest.mark.parametrize("name", KINDS)
def test_every_model_describes_all_its_symbols(name):
    at = {"at": (0, 0)} if "at" in KINDS[name].takes else {}
    model = qm.build_model(qm.generate("grid", 4), name, **at)
    assert [c.name for c in model.component_objects((pyo.Var, pyo.Constraint)) if not c.doc] == []


def test_bounds_have_their_gaps_where_the_optimum_is_quick_to_find(cli):
    found = qm.bounds(CLINIC, ["lap", "ilap"])
    assert (found.optimum, found.gaps["lap"]) == (3381, (3381 - 2973) / 3381)
    assert found.to_dataframe()["value"].tolist() == [2973, 2218]
    assert "<td>12.07%</td>" in found._repr_html_()
    assert "12.07%" in cli("bounds", CLINIC, "--bound", "lap").out
    assert qm.bounds(qm.generate("uniform", 30), "lap").gaps == {"lap": None}


def test_the_command_takes_penalties(cli):
    run = cli("bounds", CLINIC, "--bound", "tdtsp", "--penalty", "Imaging=40", "--json")
    expected = optimum_of(qm.build_model(CLINIC, "tdtsp", penalties={"Imaging": 40}))
    assert run.json["bounds"]["tdtsp"]["value"] == pytest.approx(expected)
    assert cli("bounds", CLINIC, "--penalty", "Imaging=40", "--penalties", "duals").code == 2
