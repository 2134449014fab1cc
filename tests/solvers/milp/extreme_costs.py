"""Small problems whose costs strain a solver's tolerances."""

import numpy as np

import qapmodels as qm
from tests.support import brute_force


def _wide_span(random, shape):
    return 10 ** random.uniform(-5, 5, shape), None


def _wide_whole_span(random, shape):
    return np.round(10 ** random.uniform(0, 10, shape)), None


def _unpaid_linear(random, shape):
    linear = np.zeros(shape)
    linear[0, 0] = 10.0 ** random.integers(0, 6)
    return random.uniform(0, 1e-6, shape), linear


def _unpaid_whole_linear(random, shape):
    linear = np.eye(*shape) * 10.0 ** random.integers(7, 13)
    return random.integers(0, 9, shape), linear


def _one_heavy_flow(random, shape):
    flow = random.uniform(0, 1, shape)
    flow[0, 1] = 10.0 ** random.integers(6, 11)
    return flow, None


FLOWS_AND_LINEAR = {
    "wide-span": _wide_span,
    "wide-whole-span": _wide_whole_span,
    "unpaid-linear": _unpaid_linear,
    "unpaid-whole-linear": _unpaid_whole_linear,
    "one-heavy-flow": _one_heavy_flow,
    "tiny": lambda random, shape: (random.uniform(0, 1e-9, shape), None),
    "whole-near-ties": lambda random, shape: (10**9 + random.integers(0, 3, shape), None),
    "fractional-near-ties": lambda random, shape: (1e9 + random.uniform(0, 3, shape), None),
}


def extreme_problem(kind, size, seed):
    """Return a problem whose signs, sense, rules and heavy matrix the seed decides."""
    random, shape = np.random.default_rng([seed, size]), (size, size)
    flow, linear = FLOWS_AND_LINEAR[kind](random, shape)
    distance = random.integers(1, 6, shape)
    if random.random() < 0.5:
        distance = distance + distance.T
    if random.random() < 0.25:
        flow = flow * random.choice([-1, 1], shape)
    matrices = [matrix * (1 - np.eye(size)) for matrix in (flow, distance)]
    rules = {"maximize": random.random() < 0.25}
    if random.random() < 0.3:
        matrices.reverse()
    if random.random() < 0.3:
        rules |= {"apart": [(1, 2, np.median(matrices[1]))], "forbidden": [(3, 1)]}
    return qm.Problem.from_matrices(*matrices, linear).constrained(**rules)


def assert_claims_hold(problem, result):
    """Hold the status and the bound against enumeration, to within the rounding of doubles."""
    best = brute_force(problem)
    if best is None:
        assert result.status == "infeasible"
        return
    endings = [("optimal", "completed"), ("feasible", "precision")]
    assert (result.status, result.stop_reason) in endings
    rounding = 0 if problem.precision.step else 1e-13 * abs(best)
    assert problem.sign * result.bound <= problem.sign * best + rounding
