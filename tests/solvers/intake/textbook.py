"""One textbook linearization in three layers, with the shapes and slips that people write."""

from itertools import permutations, product


def write(layer, problem, *, first=0, location_first=False, slip=None, names=True):
    """Glover and Woolsey's model, which is exact for costs of any sign."""
    model, indices = layer(), range(problem.size)
    cells = {
        (a, b): model.variable(f"at_{a + first}_{b + first}" if names else None, binary=True)
        for a, b in product(indices, repeat=2)
    }
    x = {(i, p): cells[(p, i) if location_first else (i, p)] for i, p in cells}
    for a in indices:
        model.row(f"placed_{a}", sum(x[a, b] for b in indices) == 1)
        if slip != "row left out":
            model.row(f"filled_{a}", sum(x[b, a] for b in indices) == 1)

    cost = 0 * x[0, 0]
    if slip != "no linear costs":
        cost += sum(float(problem.linear[cell]) * x[cell] for cell in x)
    for (i, j), (p, q) in product(permutations(indices, 2), repeat=2):
        name = f"{i}_{j}_{p}_{q}"
        y = model.variable(f"y_{name}" if names else None, binary=False)
        most = 0 if slip == "cut" and (i, j, p, q) == (0, 1, 2, 0) else y
        model.row(f"both_{name}", x[i, p] + x[j, q] - most <= 1)
        model.row(f"first_{name}", y - x[i, p] <= 0)
        model.row(f"second_{name}", y - x[j, q] <= 0)
        cost += float(problem.quadratic[i, j, p, q]) * y
    factor = {"half": 0.5, "twice": 2, "thrice": 3}.get(slip, 1)
    return model.minimize(factor * cost + (7 if slip == "constant" else 0))


class InPyomo:
    def __init__(self):
        import pyomo.environ as pyo

        self.pyo, self.model, self.count = pyo, pyo.ConcreteModel(), 0

    def variable(self, name, *, binary):
        variable = self.pyo.Var(domain=self.pyo.Binary if binary else self.pyo.NonNegativeReals)
        self.count += 1
        self.model.add_component(name or f"v{self.count}", variable)
        return variable

    def row(self, name, relation):
        self.model.add_component(name, self.pyo.Constraint(expr=relation))

    def minimize(self, cost):
        self.model.cost = self.pyo.Objective(expr=cost)
        return self.model


class InPulp:
    def __init__(self):
        import pulp

        self.pulp, self.model, self.count = pulp, pulp.LpProblem("layout"), 0

    def variable(self, name, *, binary):
        self.count += 1
        make = getattr(self.model, "add_variable", self.pulp.LpVariable)
        return make(name or f"v{self.count}", 0, 1, "Binary" if binary else "Continuous")

    def row(self, name, relation):
        self.model += relation, name

    def minimize(self, cost):
        self.model += cost
        return self.model


class InHighspy:
    def __init__(self):
        import highspy

        self.model = highspy.Highs()
        self.model.silent()

    def variable(self, name, *, binary):
        return (self.model.addBinary if binary else self.model.addVariable)(name=name)

    def row(self, name, relation):
        self.model.addConstr(relation, name=name)

    def minimize(self, cost):
        self.model.setObjective(cost)
        return self.model


LAYERS = {"pyomo": InPyomo, "pulp": InPulp, "highspy": InHighspy}
