"""Each modelling layer behind the same three calls, so that a test can write one model in all."""

import math

import pytest


class Writer:
    """Holds a `model`, and adds a variable, a named row or the objective to it."""

    has_constant = True
    has_quadratic_objective = False
    has_quadratic_rows = False
    has_continuous = True

    def binaries(self, names):
        return [self.variable(name, 0, 1, True) for name in names]


def finite(bound):
    return bound if math.isfinite(bound) else None


class Pyomo(Writer):
    name = "Pyomo"
    has_quadratic_objective = has_quadratic_rows = True

    def __init__(self):
        self.library = pytest.importorskip("pyomo.environ")
        self.model = self.library.ConcreteModel()

    def variable(self, name, lower, upper, integer):
        domain = self.library.Integers if integer else self.library.Reals
        self.model.add_component(name, self.library.Var(bounds=(lower, upper), domain=domain))
        return self.model.component(name)

    def row(self, name, relation):
        self.model.add_component(name, self.library.Constraint(expr=relation))

    def objective(self, expression, maximize=False):
        self.model.cost = self.library.Objective(expr=expression, sense=-1 if maximize else 1)


class Pulp(Writer):
    name = "PuLP"

    def __init__(self):
        self.library = pytest.importorskip("pulp")
        self.model = self.library.LpProblem("test")

    def variable(self, name, lower, upper, integer):
        add = getattr(self.model, "add_variable", self.library.LpVariable)
        return add(name, finite(lower), finite(upper), "Integer" if integer else "Continuous")

    def row(self, name, relation):
        self.model += relation, name

    def objective(self, expression, maximize=False):
        self.model.sense = self.library.LpMaximize if maximize else self.library.LpMinimize
        self.model += expression


class Highspy(Writer):
    name = "highspy"

    def __init__(self):
        self.library = pytest.importorskip("highspy")
        self.model = self.library.Highs()
        self.model.silent()

    def variable(self, name, lower, upper, integer):
        add = self.model.addIntegral if integer else self.model.addVariable
        return add(lb=lower, ub=upper, name=name)

    def row(self, name, relation):
        self.model.addConstr(relation, name=name)

    def objective(self, expression, maximize=False):
        senses = self.library.ObjSense
        self.model.setObjective(expression, senses.kMaximize if maximize else senses.kMinimize)


class Gurobipy(Writer):
    name = "gurobipy"
    has_quadratic_objective = has_quadratic_rows = True

    def __init__(self):
        self.library = pytest.importorskip("gurobipy")
        self.model = self.library.Model(env=self.library.Env(params={"OutputFlag": 0}))

    def variable(self, name, lower, upper, integer):
        return self.model.addVar(lower, upper, vtype="I" if integer else "C", name=name)

    def row(self, name, relation):
        self.model.addConstr(relation, name=name)

    def objective(self, expression, maximize=False):
        self.model.setObjective(expression, -1 if maximize else 1)


class Pyscipopt(Writer):
    name = "PySCIPOpt"
    has_quadratic_rows = True

    def __init__(self):
        self.library = pytest.importorskip("pyscipopt")
        self.model = self.library.Model()
        self.model.hideOutput()

    def variable(self, name, lower, upper, integer):
        return self.model.addVar(name, "I" if integer else "C", finite(lower), finite(upper))

    def row(self, name, relation):
        self.model.addCons(relation, name=name)

    def objective(self, expression, maximize=False):
        self.model.setObjective(expression, "maximize" if maximize else "minimize")


class Linopy(Writer):
    name = "linopy"
    has_constant = False
    has_quadratic_objective = True

    def __init__(self):
        self.library = pytest.importorskip("linopy")
        self.model = self.library.Model()

    def variable(self, name, lower, upper, integer):
        return self.model.add_variables(lower, upper, name=name, integer=integer)

    def row(self, name, relation):
        self.model.add_constraints(relation, name=name)

    def objective(self, expression, maximize=False):
        self.model.add_objective(expression, sense="max" if maximize else "min")


class Pywraplp(Writer):
    name = "OR-Tools pywraplp"

    def __init__(self):
        self.library = pytest.importorskip("ortools.linear_solver.pywraplp")
        self.model = self.library.Solver.CreateSolver("CBC")

    def variable(self, name, lower, upper, integer):
        return self.model.Var(lower, upper, integer, name)

    def row(self, name, relation):
        self.model.Add(relation, name)

    def objective(self, expression, maximize=False):
        (self.model.Maximize if maximize else self.model.Minimize)(expression)


class LowerCaseObjective(Writer):
    def objective(self, expression, maximize=False):
        (self.model.maximize if maximize else self.model.minimize)(expression)


class ModelBuilder(LowerCaseObjective):
    name = "OR-Tools model_builder"

    def __init__(self):
        self.library = pytest.importorskip("ortools.linear_solver.python.model_builder")
        self.model = self.library.Model()

    def variable(self, name, lower, upper, integer):
        return self.model.new_var(lower, upper, integer, name)

    def row(self, name, relation):
        self.model.add(relation, name)


class MathOpt(LowerCaseObjective):
    name = "OR-Tools MathOpt"
    has_quadratic_objective = has_quadratic_rows = True

    def __init__(self):
        self.library = pytest.importorskip("ortools.math_opt.python.mathopt")
        self.model = self.library.Model()
        self.model.delete_variable(self.model.add_variable())  # so that ids are not columns

    def variable(self, name, lower, upper, integer):
        return self.model.add_variable(lb=lower, ub=upper, is_integer=integer, name=name)

    def row(self, name, relation):
        if isinstance(getattr(relation, "expression", None), self.library.QuadraticBase):
            self.model.add_quadratic_constraint(relation, name=name)
        else:
            self.model.add_linear_constraint(relation, name=name)


class CpSat(LowerCaseObjective):
    name = "OR-Tools CP-SAT"
    has_continuous = False

    def __init__(self):
        self.library = pytest.importorskip("ortools.sat.python.cp_model")
        self.model = self.library.CpModel()

    def variable(self, name, lower, upper, integer):
        return self.model.new_int_var(lower, upper, name)

    def row(self, name, relation):
        self.model.add(relation).with_name(name)


class Docplex(LowerCaseObjective):
    name = "DOcplex"
    has_quadratic_objective = has_quadratic_rows = True

    def __init__(self):
        self.library = pytest.importorskip("docplex.mp.model")
        self.model = self.library.Model()

    def variable(self, name, lower, upper, integer):
        if integer and (lower, upper) == (0, 1):
            return self.model.binary_var(name)
        add = self.model.integer_var if integer else self.model.continuous_var
        return add(max(lower, -self.model.infinity), min(upper, self.model.infinity), name)

    def row(self, name, relation):
        self.model.add_constraint(relation, name)


WRITERS = (
    *(Pyomo, Pulp, Highspy, Gurobipy, Pyscipopt, Linopy),
    *(Pywraplp, ModelBuilder, MathOpt, CpSat, Docplex),
)
