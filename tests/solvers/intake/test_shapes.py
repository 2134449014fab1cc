"""A right model is solved and passes, in whatever shape it is written."""

from functools import partial
from itertools import permutations, product

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.sparse import csr_array

import qapmodels as qm
from qapmodels.solvers.intake.linearization import linearize
from qapmodels.solvers.intake.matrix_model import OBJECTIVE, Columns, MatrixModel, Products, Rows
from qapmodels.solvers.intake.pricing import Pricer
from qapmodels.solvers.runtime.deadline import Deadline
from tests.solvers.intake.textbook import LAYERS, write
from tests.support import all_costs, awkward_id, awkward_problem, sweep

LOPSIDED = qm.Problem.from_matrices(
    [[0, 5, 1, 0], [2, 0, 7, 3], [9, 0, 0, 4], [1, 6, 0, 0]],
    [[0, 1, 4, 6], [2, 0, 3, 9], [7, 5, 0, 1], [3, 8, 2, 0]],
    np.arange(16).reshape(4, 4) % 5,
    facilities=["Front desk", "Lab", "X-ray", "Store"],
    locations=["A1", "A2", "B1", "B2"],
)


def optimum(problem):
    return (max if problem.maximize else min)(all_costs(problem).values())


@pytest.mark.parametrize("layer", LAYERS)
@pytest.mark.parametrize(
    ("shape", "finding"),
    [
        ({}, "at_{i}_{p}, counted from 0"),
        ({"first": 1}, "at_{i}_{p}, counted from 1"),
        ({"location_first": True}, "at_{p}_{i}, counted from 0, with the location first"),
        ({"names": False}, "whose rows make an assignment"),
        ({"names": False, "location_first": True}, "with the location first"),
    ],
    ids=str,
)
def test_the_assignment_variables_are_found_and_told(notices, layer, shape, finding):
    pytest.importorskip(layer)
    problem = LOPSIDED.constrained(forbidden=[("Lab", "B1")])
    result = qm.solve(problem, milp=partial(write, LAYERS[layer], **shape))
    assert (result.status, result.objective) == ("optimal", optimum(problem))
    assert finding in notices()


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(30), 2))
def test_a_model_with_the_location_first_passes_on_all_that_a_problem_allows(seed):
    builder = partial(write, LAYERS["highspy"], location_first=True, names=bool(seed % 2))
    assert qm.validate(random=5, milp=builder, seed=seed).passed


def quadratic(problem, *, labels=None, with_columns=True):
    facilities, locations = labels or (range(problem.size),) * 2
    model = pyo.ConcreteModel()
    model.put = pyo.Var(facilities, locations, domain=pyo.Binary)
    x = np.array([[model.put[i, p] for p in locations] for i in facilities])
    model.rows = pyo.ConstraintList()
    for a in range(problem.size):
        model.rows.add(sum(x[a]) == 1)
        if with_columns:
            model.rows.add(sum(x[:, a]) == 1)
        else:  # just as good, but no longer plain to see
            model.rows.add(sum(x[:, a]) >= 1)
    pairs = product(permutations(range(problem.size), 2), repeat=2)
    cost = sum(problem.quadratic[i, j, p, q] * x[i, p] * x[j, q] for (i, j), (p, q) in pairs)
    model.cost = pyo.Objective(expr=cost + (problem.linear * x * x).sum())
    return model


@pytest.mark.parametrize("with_columns", [True, False])
@pytest.mark.parametrize("seed", sweep(range(12), 3, lambda seed: awkward_id("negative", 4, seed)))
def test_a_quadratic_objective_is_linearized_exactly(notices, seed, with_columns):
    problem = awkward_problem("negative", 4, seed)
    builder = partial(quadratic, with_columns=with_columns)
    assert qm.validate(problem, milp=builder).passed
    assert not problem.root.feasible or ("Johnson" if with_columns else "McCormick") in notices()


@pytest.mark.parametrize(
    ("labels", "finding"),
    [
        ((LOPSIDED.facilities, LOPSIDED.locations), "by name"),
        ((["f1", "f2", "f9", "f10"], list("ABCD")), "in sorted order"),
        ((list("DCAB"), list("NESW")), "in the given order"),
        (([101, 102, 103, 104], [1, 2, 3, 4]), "in sorted order and locations counted from 1"),
    ],
)
def test_indices_may_be_any_labels(notices, labels, finding):
    assert qm.solve(LOPSIDED, milp=partial(quadratic, labels=labels)).objective == optimum(LOPSIDED)
    assert finding in notices()


def test_mccormick_is_exact_for_a_binary_times_a_bounded_variable_in_a_row_too():
    # min 3 b v - w, where w <= 2 b v + 1, for a binary b and a v from -2 to 5.
    columns = Columns("bvw", np.array([0, -2, -np.inf]), np.array([1, 5, np.inf]), np.arange(3) < 1)
    rows = Rows(["r"], np.array([-np.inf]), np.ones(1), csr_array([[0, 0, 1.0]]))
    products = Products.of([(OBJECTIVE, 1, 0, 3), (0, 0, 1, -2)])
    linear = linearize(MatrixModel(columns, rows, np.array([0, 0, -1.0]), 0, False, products), None)
    points = list(product([0, 1], [-2, 0.5, 5]))
    prices = Pricer(linear.model, np.arange(2), Deadline()).prices(list(np.array(points)))
    assert prices == pytest.approx([b * v - 1 for b, v in points])


def with_a_decoy(problem, slip=None):
    """A second assignment, which has nothing to do with the costs."""
    model = write(LAYERS["pyomo"], problem, slip=slip, location_first=True)
    indices = range(problem.size)
    model.a = pyo.Var(indices, indices, domain=pyo.Binary)
    model.decoy = pyo.ConstraintList()
    for k in indices:
        model.decoy.add(sum(model.a[k, :]) == 1)
        model.decoy.add(sum(model.a[:, k]) == 1)
    return model


def test_prices_choose_between_two_assignments_and_x_settles_a_doubt():
    assert qm.solve(LOPSIDED, milp=with_a_decoy).objective == optimum(LOPSIDED)
    wrong = partial(with_a_decoy, slip="no linear costs")
    with pytest.raises(qm.InputError, match="say which it is by `x`"):
        qm.validate(LOPSIDED, milp=wrong)
    (failure,) = qm.validate(LOPSIDED, milp=qm.OwnMilp(wrong, x="at[{p},{i}]")).failures
    assert "leaves out the linear" in failure.detail


def test_a_side_row_keeps_its_meaning_where_both_ways_round_cost_the_same():
    problem = qm.Problem.from_matrices(LOPSIDED.distance, LOPSIDED.distance)
    for i, p in permutations(range(4), 2):
        model = qm.build_model(problem, "lawler")
        model.side = pyo.Constraint(expr=model.x[i, p] == 1)
        assert qm.solve(problem, milp=model).assignment[i] == p


def nonconvex(problem):
    model = qm.build_model(LOPSIDED, "lawler")
    model.u = pyo.Var()
    model.curve = pyo.Constraint(expr=model.u**2 <= 4)
    return model


def maximizing(problem):
    model = quadratic(problem)
    model.cost.sense = pyo.maximize
    return model


def without_its_library(problem):
    import no_such_layer  # noqa: F401


@pytest.mark.parametrize("command", [qm.solve, qm.validate])
@pytest.mark.parametrize(
    ("milp", "cause"),
    [
        (lambda problem: None, "gives None, which is no model of Pyomo, PuLP"),
        (lambda problem: pyo.ConcreteModel(), "no objective"),
        (lambda problem: quadratic(qm.generate("grid", 5).square), "5 by 5"),
        (qm.OwnMilp(quadratic, x="z[{i},{p}]"), r"no variable is named like z\[{i},{p}\]"),
        (nonconvex, "the product of u and u"),
        (maximizing, "must minimize"),
        (without_its_library, "no_such_layer"),
    ],
)
def test_a_model_that_cannot_be_read_is_bad_input(command, milp, cause):
    with pytest.raises(qm.InputError, match=cause):
        command(LOPSIDED, milp=milp)


def test_another_solver_still_takes_a_pyomo_model_that_is_no_milp():
    pytest.importorskip("pyscipopt")
    assert qm.solve(LOPSIDED, milp=nonconvex, solver="scip").objective == optimum(LOPSIDED)


@pytest.mark.parametrize("builder", [quadratic, partial(write, LAYERS["highspy"], names=False)])
def test_a_builder_of_any_layer_is_a_bound(builder):
    result = qm.solve(LOPSIDED, bound=builder, options=qm.SearchOptions(heuristic=False))
    assert (result.objective, bool(result.unverified_bound)) == (optimum(LOPSIDED), True)


def test_a_model_that_exists_is_solved_and_left_as_it_is():
    model = write(LAYERS["highspy"], LOPSIDED.square, first=1)
    before = model.getNumRow(), model.getNumCol()
    problem = LOPSIDED.constrained(fixed={"Lab": "A1"})
    assert qm.compare(problem, milps=model).rows[0].objective == optimum(problem)
    assert (model.getNumRow(), model.getNumCol()) == before
