"""A researcher's builder goes through `validate` and `compare` like ours."""

import runpy
from dataclasses import astuple, replace
from pathlib import Path

import pyomo.environ as pyo
import pytest

import qapmodels as qm
from qapmodels.models.transforms import size_of
from tests.support import ROOT, all_costs, awkward_id, awkward_problem, sweep

EXAMPLE = ROOT / "examples" / "own_formulation.py"
glover_woolsey = runpy.run_path(EXAMPLE)["glover_woolsey"]


def halved(problem):
    model = glover_woolsey(problem)
    model.cost.set_value(model.cost.expr / 2)
    return model


def without_linear_costs(problem):
    model = glover_woolsey(problem)
    model.cost.set_value(model.cost.expr - pyo.sum_product(problem.linear, model.x, index=model.x))
    return model


def too_tight(problem):
    model = glover_woolsey(problem)
    model.wrong = pyo.Constraint(expr=model.x[0, 0] == 0)
    return model


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(4), 2, lambda seed: awkward_id("negative", 4, seed)))
def test_a_textbook_builder_is_exact_for_all_that_a_problem_allows(seed):
    problem = awkward_problem("negative", 4, seed)
    assert qm.validate(problem, milp=glover_woolsey, bounds=["lap"], samples=3).passed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("builder", "kind", "size"),
    [
        (halved, "example", 4),
        (without_linear_costs, "example", 4),
        (too_tight, "general", 3),
        pytest.param(too_tight, "example", 4, marks=pytest.mark.soak),
    ],
)
def test_a_wrong_builder_fails_validation(builder, kind, size):
    assert qm.validate(qm.generate(kind, size), milp=builder, bounds=["lap"]).failures


def test_the_command_line_loads_a_builder_from_a_file(cli):
    cli("generate", "example", "-o", "a.json")
    (row,) = cli("compare", "a.json", "--milp", f"{EXAMPLE}:glover_woolsey", "--json").json["rows"]
    assert (row["method"], row["status"], row["objective"]) == ("glover_woolsey", "optimal", 17)
    assert cli("validate", "a.json", "--milp", f"{EXAMPLE}:absent").code == 2


def best_without(problem, i, p):
    costs = [cost for at, cost in all_costs(problem).items() if at[i] != p]
    return max(costs) if problem.maximize else min(costs)


def test_a_builder_sees_the_users_indices_and_numbers_in_every_command(example):
    problem, seen = example.constrained(fixed={0: 3}), []

    def watched(given):
        seen.append(given)
        return glover_woolsey(given)

    qm.solve(problem, milp=watched)
    qm.build_model(problem, watched)
    qm.compare(problem, milps=watched)
    assert qm.validate(problem, milp=watched, bounds="lap", engine="pyomo").passed
    for given in seen:
        assert given.facilities.tolist() == given.locations.tolist() == [0, 1, 2, 3]
        assert (given.quadratic == problem.square.quadratic).all()


@pytest.mark.parametrize("milp", ["adams-johnson-reduced", "xia-yuan", glover_woolsey])
@pytest.mark.parametrize("costs", ["sparse", "near-ties"])
def test_compare_gives_the_size_of_the_exported_model(milp, costs):
    problem = replace(awkward_problem(costs, 4, seed=1), fixed=((0, 1),), forbidden=())
    model, (row,) = qm.build_model(problem, milp), qm.compare(problem, milps=milp).rows
    assert (row.variables, row.rows, row.nonzeros) == astuple(size_of(model))


@pytest.mark.slow
def test_a_side_constraint_hits_the_right_facility_and_compare_says_so(cli):
    Path("side.py").write_text("""
import pyomo.environ as pyo
from qapmodels.models.catalogue import MILPS
def build(problem):
    model = MILPS["xia-yuan"].build(problem)
    model.side = pyo.Constraint(expr=model.x[2, 4] == 0)
    return model
""")
    arguments = [ROOT / "data" / "clinic.json", "--milp", "side.py:build", "--json"]
    assert cli("solve", *arguments).json["objective"] == best_without(qm.read(arguments[0]), 2, 4)
    run = cli("compare", *arguments, "--milp", "xia-yuan")
    assert (run.code, len(run.json["contradictions"])) == (1, 1)
    assert "build calls 3700 optimal, but xia-yuan has an assignment of 3381" in run.err


def test_a_users_rows_decide_where_a_tour_starts():
    def elsewhere(problem):
        model = glover_woolsey(problem)
        model.side = pyo.Constraint(expr=model.x[0, 0] == 0)
        return model

    tour = qm.tsp(qm.generate("uniform", 4).costs.flow)
    assert qm.solve(tour, milp=elsewhere).objective == best_without(tour, 0, 0)


@pytest.mark.parametrize("maximize", [False, True])
def test_an_extended_model_is_solved_and_exported_as_it_stands(tmp_path, maximize):
    flow, distance = qm.generate("uniform", 4).costs.flow, qm.generate("grid", 5).costs.distance
    problem = qm.Problem.from_matrices(flow, distance, maximize=maximize, fixed={0: 0})
    place = qm.solve(problem, engine="pyomo").assignment[1]
    model = qm.build_model(problem, "xia-yuan")
    model.side = pyo.Constraint(expr=model.x[1, int(place)] == 0)
    rows = model.nconstraints()

    result = qm.solve(problem, milp=model)
    assert (result.status, result.objective) == ("optimal", best_without(problem, 1, place))
    assert qm.compare(problem, milps=model).rows[0].objective == result.objective
    path, _ = qm.export(problem, tmp_path / "a.lp", model)
    assert "side:" in path.read_text()
    assert ("max" in path.read_text()) == maximize
    stricter = problem.constrained(forbidden=[(2, int(result.assignment[2]))])
    assert qm.solve(stricter, milp=model).objective == best_without(stricter, 1, place)
    assert model.nconstraints() == rows


def test_a_relaxed_model_or_one_of_another_problem_is_refused(example):
    with pytest.raises(qm.SolverError, match="not an allowed assignment"):
        qm.solve(example, milp=qm.build_model(example, "kaufman-broeckx", relax=True))
    with pytest.raises(qm.SolverError, match=r"range\(4\)"):
        qm.solve(example, milp=qm.build_model(qm.generate("grid", 5)))


def test_the_time_limit_ends_a_builder_and_invents_no_assignment(example):
    def endless(problem):
        while True:
            pass

    result = qm.solve(example, milp=endless, time_limit=0.1)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
