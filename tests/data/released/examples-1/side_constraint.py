"""Add a constraint of your own to a model, then solve it or write it out."""

import pyomo.environ as pyo

import qapmodels as qm

problem = qm.read("data/clinic.json")
model = qm.build_model(problem, "adams-johnson")
imaging, laboratory = (problem.facilities.index(name) for name in ("Imaging", "Laboratory"))


@model.Constraint(model.locations, doc="The scanner disturbs the laboratory within 15 m.")
def keep_apart(m, p):
    near = [q for q in m.locations if problem.costs.distance[p, q] < 15]
    return m.x[imaging, p] + sum(m.x[laboratory, q] for q in near) <= 1


model.write("clinic_apart.lp", io_options={"symbolic_solver_labels": True})
pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})

assignment = [p for i, p in model.x if model.x[i, p].value > 0.5]
print("Without the constraint:", qm.solve(problem, milp="adams-johnson").objective)
print("With it:", qm.evaluate(problem, assignment))
