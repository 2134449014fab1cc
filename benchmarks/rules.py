"""What rules, capacities and a list of the best cost."""

import numpy as np
from harness import Rows, limit, qaplib, run_sections, seconds_or_gap

import qapmodels as qm

PROOF_SECONDS, GUESTS_SECONDS = 60, 10


def layout_problem(name: str) -> qm.Problem:
    """Nugent's files have the grid first."""
    costs = qm.read(qaplib(name)).costs
    return qm.Problem.from_matrices(costs.distance, costs.flow)


def with_pair_rules() -> qm.Problem:
    pairs = np.random.default_rng(0).permutation(20)[:10].reshape(5, 2)
    return layout_problem("nug20").constrained(
        within=[(*pair, 1) for pair in pairs[:3]], apart=[(*pair, 4) for pair in pairs[3:]]
    )


def with_few_moves() -> qm.Problem:
    current = np.random.default_rng(0).permutation(30)
    return layout_problem("nug30").constrained(current=current, max_moves=5)


def on_sites() -> qm.Problem:
    random = np.random.default_rng(0)
    points = random.integers(0, 20, (4, 2))
    distance = np.abs(points[:, None] - points).sum(axis=2) + np.eye(4)
    flow = random.integers(0, 40, (16, 16)) * (1 - np.eye(16))
    return qm.Problem.from_matrices(flow, distance, capacity=4)


def proofs() -> Rows:
    def seconds(problem: qm.Problem, **options: int) -> str:
        result = qm.solve(problem, time_limit=limit(PROOF_SECONDS), **options)
        return seconds_or_gap(result.to_dict())

    yield "Problem", "Seconds"
    qm.solve(layout_problem("nug12"))  # load the kernels
    yield "nug15", seconds(layout_problem("nug15"))
    yield "nug15, `--best 10`", seconds(layout_problem("nug15"), best=10)
    yield "nug20", seconds(layout_problem("nug20"))
    yield "nug20, with five pair rules", seconds(with_pair_rules())
    yield "nug30, at most five moves from a random layout", seconds(with_few_moves())
    yield "16 facilities with dense flows, on 4 sites of capacity 4", seconds(on_sites())


def guests() -> Rows:
    """Eight circles of friends are hidden among acquaintances. Ten pairs must sit apart."""
    yield "Value found", "Value of the hidden circles", "Upper bound"
    random = np.random.default_rng(0)
    circle = random.permutation(64) % 8
    chance = np.where(circle[:, None] == circle, 0.6, 0.15)
    liking = np.triu(random.integers(1, 10, (64, 64)) * (random.random((64, 64)) < chance), 1)
    strangers = random.permutation(np.argwhere(circle[:, None] < circle))[:10]
    problem = qm.Problem.from_matrices(-liking, 1 - np.eye(8), capacity=8, maximize=True)
    problem = problem.constrained(apart=[(*pair, 1) for pair in strangers])
    result = qm.solve(problem, time_limit=limit(GUESTS_SECONDS))
    values = (result.objective, qm.evaluate(problem, circle), result.bound)
    yield tuple("none" if value is None else f"{value + liking.sum():.0f}" for value in values)


if __name__ == "__main__":
    run_sections(proofs, guests)
