"""What the matrix form cannot hold is refused by name, and never dropped."""

from importlib import import_module

import pytest

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake import layers
from tests.solvers.intake import layer_writers as writers

REFUSALS = []


def refusal(kind, message):
    """Register a function that adds a feature to a model `m` with the binaries `a` and `b`."""

    def register(add):
        REFUSALS.append(pytest.param(kind, add, message, id=f"{kind.__name__}-{add.__name__}"))

    return register


@refusal(writers.Pyomo, r"neither linear nor quadratic \(r\[1,2\]\)")
def cubic(pyo, m, a, b):
    m.r = pyo.Constraint([1], [2], rule=lambda m, i, j: a * a * b <= 1)


@refusal(writers.Pyomo, r"SOSConstraint \(s\)")
def pyomo_sos(pyo, m, a, b):
    m.v = pyo.Var([1, 2], bounds=(0, 1))
    m.s = pyo.SOSConstraint(var=m.v, sos=1)


@refusal(writers.Pyomo, r"Disjunction \(part.either\)")
def disjunction(pyo, m, a, b):
    m.part = pyo.Block()
    m.part.either = import_module("pyomo.gdp").Disjunction(expr=[[a >= 1], [b >= 1]])


@refusal(writers.Pyomo, "several objectives")
def pyomo_objectives(pyo, m, a, b):
    m.second = pyo.Objective(expr=b)


@refusal(writers.Pyomo, "no objective")
def no_objective(pyo, m, a, b):
    m.cost.deactivate()


@refusal(writers.Pyomo, r"domain has gaps \(v\)")
def gaps(pyo, m, a, b):
    m.v = pyo.Var(domain=pyo.RangeSet(0, 6, 3))


@refusal(writers.Pyomo, "r has a variable that is not in the model")
def stranger(pyo, m, a, b):
    other = pyo.ConcreteModel()
    other.v = pyo.Var()
    m.r = pyo.Constraint(expr=a <= other.v)


@refusal(writers.Pyomo, "NaN or infinite")
def not_a_number(pyo, m, a, b):
    m.cost.expr = float("nan") * a + b


@refusal(writers.Pulp, "SOS")
def pulp_sos(pulp, m, a, b):
    if hasattr(m, "add_sos_group"):
        m.add_sos_group(import_module("pulp._rustcore").SosKind.Sos1, "s", {a: 1, b: 2})
    else:
        m.sos1["s"] = {a: 1, b: 2}


@refusal(writers.Highspy, r"semi-continuous.*\(s\)")
def highs_semi_continuous(highspy, m, a, b):
    m.addVariable(2, 3, type=highspy.HighsVarType.kSemiContinuous, name="s")


@refusal(writers.Highspy, "list of objectives")
def highs_objectives(highspy, m, a, b):
    objective = highspy.HighsLinearObjective()
    objective.coefficients = [1, 2]
    m.addLinearObjective(objective)


@refusal(writers.Highspy, "lazy constraints")
def highs_callback(highspy, m, a, b):
    m.cbMipDefineLazyConstraints.subscribe(print)


@refusal(writers.Gurobipy, "SOS")
def gurobi_sos(gp, m, a, b):
    m.addSOS(1, [a, b])


@refusal(writers.Gurobipy, r"semi-continuous.*\(s\)")
def gurobi_semi_continuous(gp, m, a, b):
    m.addVar(2, 3, vtype="S", name="s")


@refusal(writers.Gurobipy, r"general constraint.*\(largest\)")
def maximum(gp, m, a, b):
    m.addGenConstrMax(m.addVar(), [a, b], name="largest")


@refusal(writers.Gurobipy, "several objectives")
def gurobi_objectives(gp, m, a, b):
    m.setObjectiveN(b, 1)


@refusal(writers.Gurobipy, "piecewise-linear objective")
def piecewise(gp, m, a, b):
    m.setPWLObj(a, [0, 0.5, 1], [0, 2, 1])


@refusal(writers.Gurobipy, "neither linear nor quadratic")
def nonlinear_objective(gp, m, a, b):
    m.setObjective(gp.nlfunc.exp(a))


@refusal(writers.Gurobipy, "nonlinear constraint")
def nonlinear_row(gp, m, a, b):
    m.addConstr(gp.nlfunc.exp(a) + b <= 2)


@refusal(writers.Gurobipy, "lazy constraints")
def gurobi_callback(gp, m, a, b):
    m.Params.LazyConstraints = 1


@refusal(writers.Pyscipopt, r"SOS1 \(s\)")
def scip_sos(scip, m, a, b):
    m.addConsSOS1([a, b], name="s")


@refusal(writers.Pyscipopt, r"neither linear nor quadratic \(r\)")
def exponential(scip, m, a, b):
    m.addCons(scip.exp(a) + a * b <= 2, name="r")


@refusal(writers.Pyscipopt, r"constraint handler of its own \(tours\)")
def handler(scip, m, a, b):
    m.includeConshdlr(scip.Conshdlr(), "tours", "", needscons=False)


@refusal(writers.Linopy, r"SOS constraint \(s\)")
def linopy_sos(linopy, m, a, b):
    m.add_sos_constraints(m.add_variables(0, 1, coords={"k": [1, 2]}, name="s"), 1, "k")


@refusal(writers.Linopy, r"semi-continuous variable \(s\)")
def linopy_semi_continuous(linopy, m, a, b):
    m.add_variables(2, 3, semi_continuous=True, name="s")


@refusal(writers.Linopy, r"indicator constraint \(r\)")
def linopy_indicator(linopy, m, a, b):
    m.add_indicator_constraints(m.add_variables(binary=True), 1, a + b <= 1, name="r")


@refusal(writers.MathOpt, "auxiliary objectives")
def math_opt_objectives(mathopt, m, a, b):
    m.add_minimization_objective(b, priority=1)


@refusal(writers.CpSat, r"all_diff \(apart\)")
def all_different(cp_model, m, a, b):
    m.add_all_different(a, b).with_name("apart")


@refusal(writers.CpSat, "not one interval")
def unequal(cp_model, m, a, b):
    m.add(a + b != 1)


@refusal(writers.CpSat, "not binary")
def product_of_integers(cp_model, m, a, b):
    m.add_multiplication_equality(a, [b, m.new_int_var(0, 5, "k")])


@refusal(writers.CpSat, "other factors than Booleans")
def product_of_sums(cp_model, m, a, b):
    m.add_multiplication_equality(a, [b + 1, b])


@refusal(writers.CpSat, "assumptions")
def assumption(cp_model, m, a, b):
    m.add_assumption(a)


@refusal(writers.Docplex, "SOS")
def absolute_value(docplex, m, a, b):
    m.minimize(m.abs(a - b))


@refusal(writers.Docplex, r"semi-continuous.*\(s\)")
def docplex_semi_continuous(docplex, m, a, b):
    m.semicontinuous_var(2, 3, "s")


@refusal(writers.Docplex, r"EquivalenceConstraint \(same\)")
def equivalence(docplex, m, a, b):
    m.add_equivalence(a, b >= 1, name="same")


@refusal(writers.Docplex, "several objectives")
def docplex_objectives(docplex, m, a, b):
    m.minimize_static_lex([a, b])


@refusal(writers.Docplex, "callback that may reject solutions")
def docplex_callback(docplex, m, a, b):
    callbacks = pytest.importorskip("cplex.callbacks")
    m.register_callback(type("Tours", (callbacks.LazyConstraintCallback,), {}))


@pytest.mark.parametrize(("kind", "add", "message"), REFUSALS)
def test_a_feature_is_refused(kind, add, message):
    writer = kind()
    a, b = writer.binaries("ab")
    writer.objective(a + 2 * b)
    layer = layers.layer_of(writer.model)
    layer.read(writer.model)
    add(writer.library, writer.model, a, b)
    with pytest.raises(InputError, match=message):
        layer.read(writer.model)
