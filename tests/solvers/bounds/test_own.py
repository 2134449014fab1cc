"""A user's bound stands wherever ours do, and is never taken on trust."""

import runpy
from pathlib import Path

import pytest

import qapmodels as qm
from tests.support import ROOT, assert_solved, awkward_problem, crossed

cheapest_partners = runpy.run_path(ROOT / "examples" / "own_bound.py")["cheapest_partners"]
glover_woolsey = runpy.run_path(ROOT / "examples" / "own_formulation.py")["glover_woolsey"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bound", "costs"),
    crossed(
        [cheapest_partners, glover_woolsey, "xia-yuan", qm.Subproblem.floor],
        ["negative", "fractional", "near-ties"],
        quick=4,
    ),
)
def test_a_number_or_an_lp_drives_the_search(bound, costs):
    for seed in range(3):
        problem = awkward_problem(costs, 4, seed)
        assert_solved(problem, qm.solve(problem, bound=bound))


def test_the_constant_is_added_once(example):
    problem = example.constrained(fixed={0: 0, 1: 1})
    assert problem.root.constant > 0
    for bound in (lambda node: node.constant, lambda _: 0):
        assert qm.bounds(problem, bound)["<lambda>"].value == problem.root.constant


def test_a_relaxation_by_name_is_the_milps_root_bound(example):
    milp, relaxation = qm.compare(example, milps="xia-yuan", bounds="xia-yuan").rows
    assert (relaxation.method, relaxation.rows, relaxation.note) == ("xia-yuan-lp", milp.rows, None)
    assert relaxation.root_bound == pytest.approx(milp.root_bound)


@pytest.mark.slow
def test_every_result_says_that_it_is_not_verified(cli, example):
    qm.write(example, "a.json")
    own = ["a.json", "--bound", f"{ROOT / 'examples' / 'own_bound.py'}:cheapest_partners"]
    for command in ("solve", "bounds", "compare"):
        assert "not verified" in cli(command, *own).out
    cli("solve", *own, "--node-limit", 2, "--checkpoint", "c")
    resumed = cli("solve", "a.json", "--checkpoint", "c", "--json").json
    assert resumed["unverified_bound"] == "cheapest_partners"
    assert cli("solve", *own, "--proof", "p", "--json").json["unverified_bound"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "words"),
    [
        (
            "return 1 / 0",
            "raised ZeroDivisionError: division by zero, in bad.py, line 3: return 1 /",
        ),
        ("return float('nan')", "returned NaN, in bad.py, line 3: return float"),
        ("return", "returned None, which is no number, in bad.py, line 3"),
        ("return 1e6", "past an assignment's"),
    ],
)
def test_a_failure_names_the_node_and_the_users_line(cli, line, words):
    Path("bad.py").write_text(f"def bound(node):\n  if node.size == 4:\n    {line}\n  return 0")
    run = cli("solve", ROOT / "data" / "clinic.json", "--bound", "bad.py:bound")
    assert (run.code, run.err.count("\n")) == (1, 1)
    assert "at node [Reception=A1, " in run.err
    assert words in run.err
