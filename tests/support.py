"""Instances for the tests, and answers that owe nothing to the package's solvers.

Each generator `x_problem` has an `x_id`, which says in a test's id what a seed gives.
"""

import json
import os
import shutil
import warnings
from itertools import permutations, product
from pathlib import Path

import numpy as np
import pytest

import qapmodels as qm

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
INSTANCES = Path(os.environ.get("QAP_INSTANCES", ROOT.parent / "shared" / "instances"))

REPORT_BOUNDS = ("lap", "ilap", "tdtsp", "tdtsp-triangular")
GENERAL_BOUNDS = (*REPORT_BOUNDS, "rlt1", "dnn", "dnn-cuts")
SPECTRAL_BOUNDS = ("eigenvalue", "qpb", "splitting")

COSTS = {
    "asymmetric": lambda random, shape: random.integers(0, 10, shape),
    "negative": lambda random, shape: random.integers(-9, 10, shape),
    "fractional": lambda random, shape: random.uniform(-1, 3, shape),
    "zero": lambda random, shape: np.zeros(shape),
    "tiny": lambda random, shape: random.uniform(0, 1e-6, shape),
    "huge": lambda random, shape: random.integers(0, 10**9, shape),
    "near-ties": lambda random, shape: 10**9 + random.integers(0, 3, shape),
    "sparse": lambda random, shape: random.integers(1, 9, shape) * (random.random(shape) < 0.3),
}


def sweep(cases, quick, name=str):
    """Return cases as parameters with their names as ids. Only `make soak` goes past `quick`."""
    params = []
    for index, case in enumerate(cases):
        marks = [] if index < quick else [pytest.mark.soak]
        params.append(pytest.param(case, id=name(case), marks=marks))
    return params


def crossed(first, second, quick):
    """Return all pairs as parameters. Only `make soak` goes past `quick`.

    The pairs come diagonal by diagonal, so the first few have every value of both lists.
    """
    first, second = list(first), list(second)
    pairs = list(product(range(len(first)), range(len(second))))
    pairs.sort(key=lambda pair: (pair[0] - pair[1]) % min(len(first), len(second)))
    return [
        pytest.param(first[i], second[j], marks=[] if index < quick else [pytest.mark.soak])
        for index, (i, j) in enumerate(pairs)
    ]


def in_turn(choices, number):
    """Return the choice that falls to a number, when the choices take turns."""
    choices = list(choices)
    return choices[number % len(choices)]


def traits_of(problem):
    """Return a problem's shape and what it has beyond flows and distances, for a test's id."""
    pair_rules = [rule for rule in problem.rules if hasattr(rule, "is_within")]
    traits = {
        "four-index": not hasattr(problem.costs, "flow"),
        "linear": problem.linear.any(),
        "maximize": problem.maximize,
        "fixed": problem.fixed,
        "forbidden": problem.forbidden,
        "capacity": problem.capacity,
        "within": any(rule.is_within for rule in pair_rules),
        "apart": any(not rule.is_within for rule in pair_rules),
        "only": any(hasattr(rule, "locations") for rule in problem.rules),
        "max-moves": any(hasattr(rule, "most") for rule in problem.rules),
    }
    m, n = problem.linear.shape
    return " ".join([f"{m}x{n}", *(name for name, is_there in traits.items() if is_there)])


def reference(name):
    return json.loads((DATA / f"{name}.json").read_text())


def public_file(relative):
    """Return the path of a public instance, or skip the test."""
    path = INSTANCES / relative
    if not path.exists():
        pytest.skip("public instances are not part of the project: set QAP_INSTANCES")
    return path


def require_solver(name):
    if not shutil.which({"glpk": "glpsol"}.get(name, name)):
        pytest.skip(f"{name} is not installed")


def run_notebook(path):
    """Run a notebook's cells, and return the names that they define."""
    names = {}
    for cell in json.loads(path.read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    return names


def qaplib(name):
    return qm.read(public_file(f"qaplib/{name}.dat"))


def awkward_problem(costs, size, seed):
    """Return a problem with non-zero diagonals, whose other traits the seed decides."""
    random = np.random.default_rng([seed, size, list(COSTS).index(costs)])
    draw = COSTS[costs]
    m = size - int(random.integers(0, min(size, 3))) * (random.random() < 0.4)
    pairs = [(int(random.integers(m)), int(random.integers(size))) for _ in range(size + 1)]
    traits = {
        "linear": draw(random, (m, size)) if random.random() < 0.6 else None,
        "maximize": random.random() < 0.3,
        "fixed": pairs[:1] if random.random() < 0.3 else (),
        "forbidden": pairs[1:] if random.random() < 0.4 else (),
    }
    if random.random() < 0.4:
        with warnings.catch_warnings(action="ignore"):  # the unusable costs are there on purpose
            return qm.Problem.from_tensor(draw(random, (m, m, size, size)), **traits)
    flow, distance = draw(random, (m, m)), random.integers(0, 6, (size, size))
    if random.random() < 0.4:
        distance = distance + distance.T
    return qm.Problem.from_matrices(flow, distance, **traits)


def awkward_id(costs, size, seed):
    return f"{costs} {traits_of(awkward_problem(costs, size, seed))} seed={seed}"


def symmetric_case(seed):
    """Return the floor, the flows, what may break the symmetry, and the form of the costs."""
    return (
        in_turn(["grid", "ring", "cube"], seed),
        in_turn(["whole", "fractional"], seed),
        in_turn(["plain", "fixed", "forbidden", "linear"], seed),
        in_turn(["four-index", *["matrices"] * 4], seed),
    )


def symmetric_id(seed):
    return f"{' '.join(symmetric_case(seed))} seed={seed}"


def symmetric_problem(seed):
    """Return few kinds of facility on a grid, a ring or a cube, with data that may break that."""
    floor, flows, extra, form = symmetric_case(seed)
    random, k = np.random.default_rng(seed), np.arange(8)
    distance = {
        "grid": abs(k[:, None] // 4 - k // 4) + abs(k[:, None] % 4 - k % 4),
        "ring": (k[:, None] - k) % 8,
        "cube": np.bitwise_count(k[:, None] ^ k),
    }[floor]
    m = int(random.integers(5, 9))
    kinds = random.integers(0, 5, m)
    flow = random.integers(-2, 7, (5, 5))[np.ix_(kinds, kinds)]
    if flows == "fractional":
        flow = flow * 0.1
    pair = [(int(random.integers(m)), int(random.integers(8)))]
    extras = {
        "plain": {},
        "fixed": {"fixed": pair},
        "forbidden": {"forbidden": pair},
        "linear": {"linear": 9 * (random.random((m, 8)) < 0.1)},
    }[extra]
    problem = qm.Problem.from_matrices(flow, distance, **extras)
    if form == "four-index":
        return qm.Problem.from_tensor(problem.costs.tensor(), **extras)
    return problem


def clustered_case(seed):
    """Return which matrix comes first, and what is added. QAPLIB's files have either first."""
    return (
        in_turn(["flows-first", "distances-first"], seed),
        in_turn(["plain", "forbidden", "linear", "fixed"], seed // 2),
    )


def clustered_id(seed):
    return f"{' '.join(clustered_case(seed))} seed={seed}"


def clustered_problem(size, seed):
    """Return shuffled points in clusters, with twins, spare locations, masks and linear costs."""
    order, extra = clustered_case(seed)
    random = np.random.default_rng([size, seed])
    points = 20 * random.integers(0, 3, (size, 2)) + random.integers(0, 4, (size, 2))
    distance = np.abs(points[:, None] - points).sum(axis=2)
    kinds = random.integers(0, size + 2, size)
    flow = (random.integers(0, 9, (size + 2, size + 2)) * (np.arange(size + 2) > 1))[kinds][
        :, kinds
    ]
    flow *= kinds[:, None] > 1
    pairs = random.integers(0, size, (3, 2)).tolist()
    linear = 30 * random.integers(0, 2, (size, size)) * (random.random((size, 1)) < 0.3)
    extras = {
        "plain": {},
        "forbidden": {"forbidden": pairs},
        "linear": {"linear": linear},
        "fixed": {"fixed": pairs[:1]},
    }[extra]
    if order == "distances-first":
        return qm.Problem.from_matrices(distance, flow, **extras)
    return qm.Problem.from_matrices(flow, distance, **extras)


def ruled_case(seed):
    """Return the floor, the kinds of facility and of flow, and whether locations are shared."""
    return (
        in_turn(["grid", "ring", "anywhere", "line", "line-with-diagonal"], seed),
        in_turn(["twins", "distinct", "distinct"], seed),
        in_turn(["whole", "whole", "fractional"], seed // 3),
        in_turn([False, False, False, True], seed),
    )


def ruled_id(seed, size=6):
    floor, facilities, flows, _ = ruled_case(seed)
    return f"{floor} {facilities} {flows} {traits_of(ruled_problem(seed, size))} seed={seed}"


def ruled_problem(seed, size=6):
    """Return a small problem on a grid, a ring or anywhere, under random rules of every kind."""
    floor, facilities, flows, are_shared = ruled_case(seed)
    random, k = np.random.default_rng([seed, size]), np.arange(size)
    sites = int(random.integers(2, 5)) if are_shared else size
    m = size - int(random.integers(0, 3)) * (random.random() < 0.4)
    distance = {
        "grid": abs(k[:, None] // 3 - k // 3) + abs(k[:, None] % 3 - k % 3),
        "ring": np.minimum((k[:, None] - k) % size, (k - k[:, None]) % size),
        "anywhere": random.integers(0, 5, (size, size)),
        "line": abs(k[:, None] - k),
        "line-with-diagonal": abs(k[:, None] - k) + np.eye(size),
    }[floor][:sites, :sites]
    kinds = random.integers(0, size, m) if facilities == "twins" else np.arange(m)
    flow = random.integers(-2, 9, (size, size))[np.ix_(kinds, kinds)]
    if flows == "fractional":
        flow = flow * 0.3
    capacity = None
    if sites < size:
        spare = in_turn([0, 1, 2], seed // 4)
        capacity = dict(enumerate(random.multinomial(m + spare, [1 / sites] * sites)))
    linear = random.integers(0, 20, (m, sites)) if random.random() < 0.25 else None
    problem = qm.Problem.from_matrices(flow, distance, linear, capacity=capacity)

    def pairs(least):
        count = random.choice([0, 1, 1, 2, 3])
        return [
            (*random.permutation(m)[:2], random.integers(least, least + 2)) for _ in range(count)
        ]

    def sometimes(share, **rules):
        return rules if random.random() < share else {}

    placement = [(int(random.integers(m)), int(random.integers(sites)))]
    current = random.integers(0, sites, m) if capacity else random.permutation(size)[:m]
    return problem.constrained(
        maximize=random.random() < 0.2,
        **sometimes(0.7, within=pairs(1), apart=pairs(1 if capacity else 2)),
        **sometimes(0.3, only={m - 1: random.permutation(sites)[: sites // 2 + 1]}),
        **sometimes(0.2, fixed=placement) or sometimes(0.2, forbidden=placement),
        **sometimes(0.45, current=current, max_moves=int(random.integers(2, 5)))
        or sometimes(0.3, current=current),
    )


def keeps_rules(problem, at):
    """Tell from the rules' definitions whether a list of locations keeps to them."""
    where = dict(zip(problem.facilities, at, strict=True))

    def holds(rule):
        if hasattr(rule, "most"):
            return sum(a != b for a, b in zip(at, problem.current, strict=True)) <= rule.most
        if hasattr(rule, "locations"):
            return problem.locations[where[rule.facility]] in rule.locations
        p, q, distance = where[rule.first], where[rule.second], problem.costs.distance
        ways = distance[p, q], distance[q, p]
        return max(ways) <= rule.distance if rule.is_within else min(ways) >= rule.distance

    has_room = all(at.count(p) <= most for p, most in enumerate(problem.capacity or ()))
    return has_room and all(map(holds, problem.rules))


def all_costs(problem):
    """Return the cost of every allowed assignment, straight from the definition."""
    m, n = problem.linear.shape
    every = product(range(n), repeat=m) if problem.capacity else permutations(range(n), m)
    at, i = np.array(list(every)), np.arange(m)
    if problem.rules or problem.capacity:
        at = at[[keeps_rules(problem, layout) for layout in at.tolist()]]
    for facility, location in problem.fixed:
        at = at[at[:, facility] == location]
    for facility, location in problem.forbidden:
        at = at[at[:, facility] != location]
    pairs = problem.costs.tensor()[i[:, None], i, at[:, :, None], at[:, None, :]]
    costs = problem.linear[i, at].sum(axis=1) + pairs.sum(axis=(1, 2))
    return dict(zip(map(tuple, at.tolist()), costs.tolist(), strict=True))


def brute_force(problem):
    """Return the optimum, or None if there is no assignment."""
    return (max if problem.maximize else min)(all_costs(problem).values(), default=None)


def assert_solved(problem, result):
    """Hold a result against enumeration."""
    costs, best = all_costs(problem), brute_force(problem)
    if best is None:
        assert (result.status, result.objective, result.assignment) == ("infeasible", None, None)
        return
    expected = best if problem.precision.step else pytest.approx(best, rel=1e-9, abs=1e-18)
    assert result.status == "optimal"
    assert result.objective == expected
    assert result.bound == expected
    assert costs[tuple(result.assignment)] == expected
