"""A DNN bound from its multiplier again, by a plain path that shares no code with the solver's."""

from dataclasses import replace
from itertools import product

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.problem.square.costs import FourIndex
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.protocol import Certificate, Cuts, Request
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.validation.exact_answers import Oracle


def certificate_fault(
    oracle: Oracle, subproblem: Subproblem, certificate: Certificate, deadline: Deadline
) -> str | None:
    """Return what is wrong, if NumPy's eigenvalues and the Pyomo LAPs give a lower value."""
    deadline.check()
    n, multiplier = subproblem.size, certificate.multiplier
    if not np.array_equal(multiplier, multiplier.T):
        return "has a multiplier that is not symmetric"
    if certificate.cuts and (certificate.cuts.multipliers < 0).any():
        return "has a cut with a negative multiplier"

    # Assignments span the vectors whose row sums and column sums are all equal.
    sums = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    basis = np.linalg.svd(sums - sums.mean(axis=0))[2][2 * n - 2 :].T
    eigenvalue = np.linalg.eigvalsh(basis.T @ multiplier @ basis).max()

    costs, linear = np.zeros((n, n, n, n)), subproblem.linear.copy()
    for i, j, p, q in product(range(n), repeat=4):
        if (i, p) == (j, q):
            linear[i, p] += multiplier[i * n + p, i * n + p]
        elif i != j and p != q:
            costs[i, j, p, q] = (
                subproblem.joint_cost(i, j, p, q) / 2 + multiplier[i * n + p, j * n + q]
            )
    allowed = subproblem.allowed if certificate.allowed is None else certificate.allowed
    right_sides = _add_cuts(costs, certificate.cuts) if certificate.cuts else 0.0
    dearest = costs.max() + n * np.ptp(costs)
    costs = np.where(~allowed[:, None] | subproblem.clashing(), dearest, costs)

    reformulated = replace(subproblem, costs=FourIndex(costs), linear=linear, allowed=allowed)
    value = load_bound("lap").relax(reformulated, Request(deadline)).value - n * eigenvalue
    value -= right_sides
    if certificate.value - value <= oracle.slack + 1e-9 * n * np.linalg.norm(multiplier):
        return None
    claimed, derived = oracle.say_bound(certificate.value), oracle.say_bound(value)
    return f"has the DNN bound {claimed}, but its multiplier gives {derived}"


def _add_cuts(costs: Floats, cuts: Cuts) -> float:
    """Add each cut's left side, times its multiplier. Return the right sides, likewise."""
    pairs, total = costs.transpose(2, 3, 0, 1) if cuts.turned else costs, 0.0
    for (region, a, b, c, sign), multiplier in zip(cuts.table, cuts.multipliers, strict=True):
        crossing = multiplier / 2 * np.not_equal.outer(cuts.regions[region], cuts.regions[region])
        for i, j, factor in ((a, b, 1), (a, c, sign), (b, c, sign)):
            pairs[i, j] += factor * crossing
            pairs[j, i] += factor * crossing
        total += multiplier * (1 + sign)
    return total
