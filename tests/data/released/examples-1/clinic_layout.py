"""Lay out a clinic from a from-to chart and a list of rooms, as saved from a spreadsheet."""

import matplotlib.pyplot as plt

import qapmodels as qm
from qapmodels.plots import plot_layout

problem = qm.read_tables(
    "data/clinic/flow.csv",
    coordinates="data/clinic/rooms.csv",
    options=qm.TableOptions(metric="manhattan"),
).constrained(fixed={"Reception": "A1"}, forbidden=[("Imaging", "A2")])

today = qm.read_solution(problem, "data/clinic/today.csv")
result = qm.solve(problem)
print("Metres a day, today:", qm.evaluate(problem, today))
print("Metres a day, at best:", result.objective)

qm.write_solution(problem, result.assignment, "best.csv")
figure, axes = plt.subplots(figsize=(7, 3.8), layout="constrained")
plot_layout(result, axes)
figure.savefig("clinic.png")
