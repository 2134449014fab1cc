"""A model that is read from any layer means what its Python expressions mean on numbers."""

import subprocess
import sys
from itertools import product

import numpy as np
import pytest

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake import layers
from qapmodels.solvers.intake.matrix_model import OBJECTIVE
from tests.solvers.intake import layer_writers as writers
from tests.solvers.intake.layer_writers import WRITERS

INF = np.inf


def over(kinds):
    return pytest.mark.parametrize("kind", list(kinds), ids=lambda kind: kind.__name__)


def read(model, variables=()):
    return layers.layer_of(model).read(model, variables)


def evaluate(model, point):
    """Return the objective at a point, or None if the point violates a row."""
    totals = np.append(model.rows.matrix @ point, model.constant + model.costs @ point)
    terms = model.products
    np.add.at(totals, terms.rows, terms.weights * point[terms.left] * point[terms.right])
    is_admitted = all(model.rows.lower <= totals[:-1]) and all(totals[:-1] <= model.rows.upper)
    return totals[OBJECTIVE] if is_admitted else None


def assert_means(writer, variables, admits, objective=lambda *values: 0):
    """Compare the model with two functions, on every integer point within its bounds."""
    model, columns = read(writer.model, variables)
    assert sorted(columns) == list(range(len(model.costs)))
    ranges = [range(int(model.columns.lower[k]), int(model.columns.upper[k]) + 1) for k in columns]
    verdicts = set()
    for values in product(*ranges):
        point = np.empty(len(columns))
        point[columns] = values
        verdicts.add(bool(admits(*values)))
        assert evaluate(model, point) == (objective(*values) if admits(*values) else None), values
    assert verdicts == {True, False}
    return model


def integers(writer):
    bounds = {"c": (-2, 3), "b": (0, 1), "a": (0, 4)}
    return [writer.variable(name, *bounds[name], True) for name in bounds]


def test_every_layer_is_tested():
    assert [kind.name for kind in WRITERS] == [layer.name for layer in layers.LAYERS]


def test_other_objects_have_no_layer():
    assert layers.layer_of(3.5) is None
    assert layers.layer_of(type("Model", (), {})()) is None


@pytest.mark.slow
def test_no_layer_is_imported_before_its_model_arrives():
    script = (
        "import sys; from qapmodels.solvers.intake import layers; layers.layer_of(1);"
        "layers.cells_of([[1]]); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"pulp", "gurobipy", "pyscipopt", "linopy", "ortools", "docplex"} & set(loaded)


@over(WRITERS)
@pytest.mark.parametrize("maximize", [False, True])
def test_a_linear_model(kind, maximize, capfd):
    def rows(c, b, a):
        return {
            "below": c + 2 * b + c + 1 <= a + 3,
            "above": 3 * a - b >= 2,
            "equal": a + b + 1 == c + 2,
        }

    def objective(c, b, a):
        return 3 * a - 2 * b + c + a + (7 if kind.has_constant else 0)

    writer = kind()
    variables = integers(writer)
    for name, relation in rows(*variables).items():
        writer.row(name, relation)
    writer.objective(objective(*variables), maximize)
    capfd.readouterr()

    assert layers.layer_of(writer.model).name == kind.name
    for _ in range(2):  # The first reading leaves the model as it was.
        model = assert_means(writer, variables, lambda *v: all(rows(*v).values()), objective)
        assert model.maximize is maximize
        assert list(model.columns.names) == ["c", "b", "a"]
        assert list(model.rows.names) == ["below", "above", "equal"]
        assert model.columns.lower.tolist() == [-2, 0, 0]
        assert model.columns.upper.tolist() == [3, 1, 4]
        assert model.columns.is_binary.tolist() == [False, True, False]
        assert np.isinf(model.rows.lower).sum() + np.isinf(model.rows.upper).sum() == 2
        assert model.rows.matrix.nnz == 8
    assert capfd.readouterr() == ("", "")


@over(kind for kind in WRITERS if kind.has_continuous)
def test_absent_bounds_are_infinite(kind):
    writer = kind()
    u, v = writer.variable("u", -INF, INF, False), writer.variable("v", -INF, 2.5, False)
    w = writer.variable("w", 1, INF, True)
    writer.row("r", u + v + w <= 1)
    writer.objective(0.5 * u + 0.25 * w)
    model, _ = read(writer.model)
    assert model.columns.lower.tolist() == [-INF, -INF, 1]
    assert model.columns.upper.tolist() == [INF, 2.5, INF]
    assert model.columns.is_integer.tolist() == [False, False, True]
    assert model.costs.tolist() == [0.5, 0, 0.25]


@over(kind for kind in WRITERS if kind.has_quadratic_objective)
@pytest.mark.parametrize("maximize", [False, True])
def test_a_quadratic_objective(kind, maximize):
    def objective(c, b, a):
        return 3 * a * b - 2 * c * c + 5 * b * a + a * c + 4 * c

    writer = kind()
    c, b, a = integers(writer)
    writer.row("r", a + c <= 5)
    writer.objective(objective(c, b, a), maximize)
    assert_means(writer, [c, b, a], lambda c, b, a: a + c <= 5, objective)


@over(kind for kind in WRITERS if kind.has_quadratic_rows)
def test_quadratic_rows(kind):
    def rows(c, b, a):
        return {
            "first": a * b + 2 * c * c + c + 1 <= 3 * a + a * c + 4,
            "second": a + b >= 1,
            "third": (a - c) * (a + b) >= 2,
        }

    writer = kind()
    variables = integers(writer)
    for name, relation in rows(*variables).items():
        writer.row(name, relation)
    writer.objective(2 * variables[0])
    assert_means(writer, variables, lambda *v: all(rows(*v).values()), lambda c, b, a: 2 * c)


RANGES = {
    writers.Pyomo: lambda w, body: w.row("r", (2, body, 4)),
    writers.Highspy: lambda w, body: w.row("r", 2 <= body <= 4),
    writers.Pyscipopt: lambda w, body: w.row("r", w.library.ExprCons(body, 2, 4)),
    writers.ModelBuilder: lambda w, body: w.model.add_linear_constraint(body, 2, 4),
    writers.MathOpt: lambda w, body: w.model.add_linear_constraint(lb=2, ub=4, expr=body),
    writers.CpSat: lambda w, body: w.model.add_linear_constraint(body, 2, 4),
    writers.Docplex: lambda w, body: w.model.add_range(2, body, 4),
}


@over(RANGES)
def test_a_range(kind):
    writer = kind()
    c, b, a = integers(writer)
    RANGES[kind](writer, a + b - c + 1)
    writer.objective(2 * a)
    assert_means(writer, [c, b, a], lambda c, b, a: 2 <= a + b - c + 1 <= 4, lambda c, b, a: 2 * a)


@over(WRITERS)
def test_only_a_model_s_own_variables_have_columns(kind):
    writer, other = kind(), kind()
    (a,), (stranger,) = writer.binaries("a"), other.binaries("a")
    writer.objective(2 * a)
    assert read(writer.model, [a])[1] == [0]
    for wrong in (stranger, 0, None, a + a):
        with pytest.raises(InputError, match=f"not a variable of this {kind.name} model"):
            read(writer.model, [wrong])


# Each of these adds: if b == value, then the relation holds.
INDICATORS = {
    writers.Gurobipy: lambda m, b, value, relation: m.addGenConstrIndicator(b, value, relation),
    writers.ModelBuilder: lambda m, b, value, relation: m.add_enforced(relation, b, value),
    writers.MathOpt: lambda m, b, value, relation: m.add_indicator_constraint(
        indicator=b, activate_on_zero=not value, implied_constraint=relation
    ),
    writers.CpSat: lambda m, b, value, relation: m.add(relation).only_enforce_if(
        b if value else ~b
    ),
    writers.Docplex: lambda m, b, value, relation: m.add_indicator(b, relation, int(value)),
}


@over(INDICATORS)
@pytest.mark.parametrize("value", [False, True])
@pytest.mark.parametrize(
    "relation",
    [lambda c, a: 2 * a - c + 1 <= 4, lambda c, a: a - 3 * c >= 2, lambda c, a: a + 1 == c],
)
def test_an_indicator(kind, value, relation):
    writer = kind()
    c, b, a = integers(writer)
    INDICATORS[kind](writer.model, b, value, relation(c, a))
    assert_means(writer, [c, b, a], lambda c, b, a: b != value or relation(c, a))


@over(INDICATORS)
def test_an_indicator_needs_moderate_bounds(kind):
    writer = kind()
    b, wide = writer.variable("b", 0, 1, True), writer.variable("wide", 0, 10**9, True)
    INDICATORS[kind](writer.model, b, True, wide <= 3)
    with pytest.raises(InputError, match=r"indicator constraint .* has no safe linear form"):
        read(writer.model)


LOGIC = {
    "gurobipy and": (
        writers.Gurobipy,
        lambda m, a, b, c: m.addGenConstrAnd(a, [b, c]),
        lambda a, b, c: a == (b and c),
    ),
    "gurobipy or": (
        writers.Gurobipy,
        lambda m, a, b, c: m.addGenConstrOr(a, [b, c]),
        lambda a, b, c: a == (b or c),
    ),
    "scip and": (
        writers.Pyscipopt,
        lambda m, a, b, c: m.addConsAnd([b, c], a),
        lambda a, b, c: a == (b and c),
    ),
    "docplex lazy row": (
        writers.Docplex,
        lambda m, a, b, c: m.add_lazy_constraint(a + b <= c),
        lambda a, b, c: a + b <= c,
    ),
    "cp-sat product": (
        writers.CpSat,
        lambda m, a, b, c: m.add_multiplication_equality(a, [b, ~c]),
        lambda a, b, c: a == b * (1 - c),
    ),
    "cp-sat or": (
        writers.CpSat,
        lambda m, a, b, c: m.add_bool_or(a, ~b).only_enforce_if(c),
        lambda a, b, c: a or not b or not c,
    ),
    "cp-sat and": (
        writers.CpSat,
        lambda m, a, b, c: m.add_bool_and(a, ~b).only_enforce_if(~c),
        lambda a, b, c: c or (a and not b),
    ),
    "cp-sat implication": (
        writers.CpSat,
        lambda m, a, b, c: m.add_implication(a, ~b),
        lambda a, b, c: not (a and b),
    ),
    "cp-sat two conditions": (
        writers.CpSat,
        lambda m, a, b, c: m.add(c == 1).only_enforce_if(a, ~b),
        lambda a, b, c: c or not a or b,
    ),
    "cp-sat exactly one": (
        writers.CpSat,
        lambda m, a, b, c: m.add_exactly_one(a, ~b, c),
        lambda a, b, c: a + 1 - b + c == 1,
    ),
    "cp-sat at most one": (
        writers.CpSat,
        lambda m, a, b, c: m.add_at_most_one(a, b, c),
        lambda a, b, c: a + b + c <= 1,
    ),
}


@pytest.mark.parametrize(("kind", "add", "admits"), LOGIC.values(), ids=LOGIC)
def test_logic_on_binaries(kind, add, admits):
    writer = kind()
    if kind is writers.Pyscipopt:
        variables = [writer.model.addVar(vtype="B") for _ in range(3)]
    else:
        variables = writer.binaries("abc")
    add(writer.model, *variables)
    assert_means(writer, variables, admits)


def test_cp_sat_with_fractional_costs():
    writer = writers.CpSat()
    a, b = writer.binaries("ab")
    writer.row("r", a + b <= 1)
    writer.objective(0.5 * a - 1.25 * b + 2.5, maximize=True)
    model = assert_means(
        writer, [a, b], lambda a, b: a + b <= 1, lambda a, b: 0.5 * a - 1.25 * b + 2.5
    )
    assert model.maximize


def test_a_fixed_pyomo_variable_stays_a_column_of_linear_rows():
    writer = writers.Pyomo()
    c, b, a = integers(writer)
    c.fix(2)
    writer.row("r", a + b + c <= 5)
    writer.row("unused", a + b <= 0)
    writer.model.unused.deactivate()
    writer.objective(a * b * c + c**3)
    model = assert_means(
        writer, [c, b, a], lambda c, b, a: a + b <= 3, lambda c, b, a: 2 * a * b + 8
    )
    assert (model.columns.lower[0], model.columns.upper[0]) == (2, 2)
    assert model.rows.matrix.toarray().tolist() == [[1, 1, 1]]
    assert c.fixed


def test_pyomo_s_parameters_and_named_expressions():
    writer = writers.Pyomo()
    c, b, a = integers(writer)
    pyo, m = writer.library, writer.model
    m.weight = pyo.Param(initialize=1, mutable=True)
    m.both = pyo.Expression(expr=a + b)
    writer.row("flat", m.weight * a + 2 * m.weight + c <= 4 * m.weight)
    writer.row("nested", m.weight * (m.both - c) >= 3)
    writer.objective(m.both / 2)
    m.weight = 3
    assert_means(
        writer,
        [c, b, a],
        lambda c, b, a: 3 * a + c <= 6 and a + b - c >= 1,
        lambda c, b, a: (a + b) / 2,
    )


def test_a_gurobipy_variable_that_is_made_binary_later():
    writer = writers.Gurobipy()
    writer.variable("b", -INF, INF, False).VType = "B"
    assert read(writer.model)[0].columns.is_binary.tolist() == [True]


def test_a_solved_scip_model_is_read_as_it_was_written():
    writer = writers.Pyscipopt()
    c, b, a = integers(writer)
    writer.row("r", a + b + c <= 5)
    writer.objective(2 * a - c + 1, maximize=True)
    writer.model.optimize()
    assert_means(writer, [c, b, a], lambda *v: sum(v) <= 5, lambda c, b, a: 2 * a - c + 1)


@pytest.mark.parametrize("freeze", [False, True])
def test_linopy_s_masks_and_scaling(freeze):
    writer = writers.Linopy()
    coords = {"i": [1, 2], "p": ["u", "v"]}
    mask = pytest.importorskip("xarray").DataArray([[True, False], [True, True]], coords)
    x = writer.model.add_variables(binary=True, coords=coords, mask=mask, name="x")
    relation = x.sum("i") <= 1
    writer.model.add_constraints(relation, name="r", mask=mask[0], scaling=4, freeze=freeze)
    writer.model.add_objective(3 * x.sum(), scaling=2)
    cells = layers.cells_of(x)
    assert list(cells) == [(1, "u"), (2, "u"), (2, "v")]
    model = assert_means(
        writer, list(cells.values()), lambda a, b, c: a + b <= 1, lambda *v: 3 * sum(v)
    )
    assert model.columns.names == ["x[1,u]", "x[2,u]", "x[2,v]"]
    assert model.rows.names == ["r[u]"]


def test_the_hessian_of_a_file(tmp_path):
    path = tmp_path / "model.lp"
    path.write_text(
        "maximize\n cost: 2 a + [ 6 a * b - 10 b ^ 2 ] / 2 + 7\nsubject to\n r: a + b <= 3\n"
        "bounds\n a <= 2\n b <= 2\ngeneral\n a b\nend\n"
    )
    writer = writers.Highspy()
    writer.model.readModel(str(path))
    assert_means(
        writer,
        writer.model.getVariables(),
        lambda a, b: a + b <= 3,
        lambda a, b: 2 * a + 3 * a * b - 5 * b * b + 7,
    )
    assert layers.highspy.matrix_model(writer.model).maximize
