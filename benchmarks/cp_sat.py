"""Solve a QAPLIB file with OR-Tools CP-SAT, for `compiled_engine.py`.

It runs in a process of its own, because OR-Tools and highspy each bring their own HiGHS.
"""

import json
import os
import sys
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

import qapmodels as qm


def main(path: str, seconds: str) -> None:
    costs = qm.read(path).costs
    flow, distance = costs.flow.astype(int), costs.distance.astype(int)
    if np.count_nonzero(flow) > np.count_nonzero(distance):
        flow, distance = distance, flow  # the same optimum, with fewer tables
    size, model = len(flow), cp_model.CpModel()
    at = [model.new_int_var(0, size - 1, f"at_{i}") for i in range(size)]
    model.add_all_different(at)

    pairs = []
    for i, j in combinations(range(size), 2):
        joint = flow[i, j] * distance + flow[j, i] * distance.T
        if joint.any():
            pairs.append(model.new_int_var(int(joint.min()), int(joint.max()), f"cost_{i}_{j}"))
            table = [(p, q, int(cost)) for (p, q), cost in np.ndenumerate(joint) if p != q]
            model.add_allowed_assignments([at[i], at[j], pairs[-1]], table)
    model.minimize(sum(pairs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = os.cpu_count()
    status = solver.status_name(solver.solve(model)).lower()
    print(json.dumps({"status": status, "seconds": solver.wall_time}))


if __name__ == "__main__":
    main(*sys.argv[1:])
