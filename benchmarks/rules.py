"""What rules, capacities and a list of the best cost. Each row is a few seeded instances."""

from collections.abc import Callable

import numpy as np
from harness import Rows, qaplib, run_sections

import qapmodels as qm

SEEDS = (0, 1, 2)


def layout_problem(name: str) -> qm.Problem:
    """Nugent's files have the grid first."""
    costs = qm.read(qaplib(name)).costs
    return qm.Problem.from_matrices(costs.distance, costs.flow)


def with_pair_rules(seed: int) -> qm.Problem:
    pairs = np.random.default_rng(seed).permutation(20)[:10].reshape(5, 2)
    return layout_problem("nug20").constrained(
        within=[(*pair, 1) for pair in pairs[:3]], apart=[(*pair, 4) for pair in pairs[3:]]
    )


def with_few_moves(seed: int) -> qm.Problem:
    current = np.random.default_rng(seed).permutation(30)
    return layout_problem("nug30").constrained(current=current, max_moves=5)


def on_sites(seed: int) -> qm.Problem:
    random = np.random.default_rng(seed)
    points = random.integers(0, 20, (4, 2))
    distance = np.abs(points[:, None] - points).sum(axis=2) + np.eye(4)
    flow = random.integers(0, 40, (16, 16)) * (1 - np.eye(16))
    return qm.Problem.from_matrices(flow, distance, capacity=4)


def proofs() -> Rows:
    def seconds(make: Callable[[int], qm.Problem], **how: int) -> str:
        results = [qm.solve(make(seed), seed=seed, **how) for seed in SEEDS]
        assert all(result.status == "optimal" for result in results)
        return ", ".join(f"{result.seconds:.2f}" for result in results)

    yield "Problem", "Seconds, by seed"
    yield "nug20", seconds(lambda _: layout_problem("nug20"))
    yield "nug20, with five pair rules", seconds(with_pair_rules)
    yield "nug15", seconds(lambda _: layout_problem("nug15"))
    yield "nug15, `--best 10`", seconds(lambda _: layout_problem("nug15"), best=10)
    yield "nug30, at most five moves from a random layout", seconds(with_few_moves)
    yield "16 facilities with dense flows, on 4 sites of capacity 4", seconds(on_sites)


def guests() -> Rows:
    """Eight circles of friends are hidden among acquaintances. Ten pairs must sit apart."""
    yield "Seed", "Value", "Of the hidden circles", "Bound", "Seconds"
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        circle = random.permutation(64) % 8
        chance = np.where(circle[:, None] == circle, 0.6, 0.15)
        liking = np.triu(random.integers(1, 10, (64, 64)) * (random.random((64, 64)) < chance), 1)
        strangers = random.permutation(np.argwhere(circle[:, None] < circle))[:10]
        problem = qm.Problem.from_matrices(-liking, 1 - np.eye(8), capacity=8, maximize=True)
        problem = problem.constrained(apart=[(*pair, 1) for pair in strangers])
        result = qm.solve(problem, time_limit=10, seed=seed)
        values = (result.objective, qm.evaluate(problem, circle), result.bound)
        yield seed, *(f"{value + liking.sum():.0f}" for value in values), f"{result.seconds:.1f}"


if __name__ == "__main__":
    run_sections(proofs, guests)
