"""The Adams-Johnson linearization in linopy.

y[i,j,p,q] stands for the product x[i,p] x[j,q]. As y[j,i,q,p] is the same product, only i < j has
a variable.

    qapmodels validate --random 40 --milp examples/layers/adams_johnson_linopy.py:build
"""

import linopy
import pandas as pd
import xarray as xr

import qapmodels as qm


def build(problem: qm.Subproblem) -> linopy.Model:
    i, j, p, q = (xr.DataArray(pd.RangeIndex(problem.size, name=name)) for name in "ijpq")
    linear = xr.DataArray(problem.linear, coords=[i, p])
    joint = problem.quadratic + problem.quadratic.transpose(1, 0, 3, 2)
    cost = xr.DataArray(joint, coords=[i, j, p, q])

    m = linopy.Model()
    x = m.add_variables(binary=True, coords=linear.coords, name="x")
    y = m.add_variables(lower=0, coords=cost.coords, mask=(i < j) & (p != q), name="y")

    # At each index at most one of the two terms exists, and the masked one counts as 0.
    kept = y.fillna(0)
    both = kept + kept.rename(i="j", j="i", p="q", q="p")

    m.add_constraints(x.sum("p") == 1, name="place")
    m.add_constraints(x.sum("i") == 1, name="fill")
    m.add_constraints(both.sum("q") - x == 0, mask=i != j, name="place_other")
    m.add_constraints(both.sum("j") - x == 0, mask=p != q, name="fill_other")

    m.add_objective((linear * x).sum() + (cost * kept).sum())
    return m
