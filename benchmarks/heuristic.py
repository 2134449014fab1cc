"""Assignments and gaps past the sizes that can be proved. Name a section, and perhaps instances.

``QAP_MEMETIC`` may name a build of Benlic and Hao's ``BMA.cpp``, from
jeffrey-chr/ISA-QAP-Algorithms. It needs ``stdbuf``, to show that program's lines as they come.
``QAP_SECONDS`` changes the time limit.
"""

import os
import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import product, repeat
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import BEST_KNOWN, Rows, chosen, qaplib, run, run_sections
from scipy.optimize import quadratic_assignment

import qapmodels as qm

SECONDS, CORES, SEEDS = float(os.environ.get("QAP_SECONDS", "10")), 2, (0, 1, 2)
GRIDS, CLUSTERS = ("sko49", "sko100a", "tho150"), ("tai50b", "tai100b", "tai150b")
HIDDEN = ("tai45e01", "dre42", "dre56", "tai75e01", "tai125e01")
INSTANCES = (*GRIDS, *CLUSTERS, "tai40a", "tai100a", "tai256c", *HIDDEN)


def above(name: str, cost: float) -> str:
    return f"{cost / BEST_KNOWN[name] - 1:.2%}" if cost < np.inf else "none"


def ours() -> Rows:
    """Each seed also shuffles the facilities and the locations, but for seed 0."""
    yield "Instance", "Above the best known", "Worst seed", "Reported gap"
    for name in chosen(*INSTANCES):
        problem, results = qm.read(qaplib(name)), []
        for seed in SEEDS:
            orders = map(np.random.default_rng(seed).permutation, problem.costs.shape)
            given = problem.selected(*orders) if seed else problem
            results.append(qm.solve(given, time_limit=SECONDS, workers=CORES, seed=seed))
        costs, gap = [r.objective for r in results], np.mean([r.gap for r in results])
        yield name, above(name, np.mean(costs)), above(name, max(costs)), f"{gap:.1%}"


def by_scipy(name: str, seed: int) -> float:
    from threadpoolctl import threadpool_limits

    costs, best = qm.read(qaplib(name)).costs, np.inf
    options = {"P0": "randomized", "rng": np.random.default_rng(seed)}
    end = time.process_time() + SECONDS
    with threadpool_limits(1):
        while time.process_time() < end:
            best = min(best, quadratic_assignment(costs.flow, costs.distance, options=options).fun)
    return best


def by_memetic(name: str, seed: int) -> float:
    time.sleep(1.1 * seed)  # it seeds itself by the clock's second
    costs = qm.read(qaplib(name)).costs
    numbers = [0, len(costs.flow), *costs.flow.ravel(), *costs.distance.ravel()]
    text = "peer\n" + " ".join(str(int(number)) for number in numbers)
    with TemporaryDirectory() as folder, Path(folder, "log").open("w+") as log:
        with suppress(subprocess.TimeoutExpired):
            command = ["stdbuf", "-oL", os.environ["QAP_MEMETIC"]]
            subprocess.run(command, input=text.encode(), stdout=log, cwd=folder, timeout=SECONDS)
        log.seek(0)
        return min(map(float, re.findall(r"Best cost (\d+)", log.read())), default=np.inf)


def peers() -> Rows:
    """The better of one run on each core. The memetic peer is silent until its first child."""
    if "QAP_MEMETIC" not in os.environ:
        print("QAP_MEMETIC is not set, so that peer is left out", file=sys.stderr)
    methods = {"SciPy": by_scipy} | ({"Memetic": by_memetic} if "QAP_MEMETIC" in os.environ else {})
    yield "Instance", *methods
    with ProcessPoolExecutor(CORES) as pool:
        for name in chosen(*INSTANCES):
            costs = (min(pool.map(peer, repeat(name), range(CORES))) for peer in methods.values())
            yield name, *(above(name, cost) for cost in costs)


def hidden_grid(rows: int, columns: int) -> tuple[qm.Problem, float]:
    """Return shuffled flows between the neighbours in a grid, on that grid, and the optimum."""
    random, points = np.random.default_rng(0), np.array(list(np.ndindex(rows, columns)))
    distance = np.abs(points[:, None] - points).sum(axis=2)
    flow = np.triu((distance == 1) * random.integers(1, 10, distance.shape))
    order = random.permutation(len(points))
    return qm.Problem.from_matrices(flow[np.ix_(order, order)], distance), flow.sum()


def nearest_partners(size: int) -> qm.Problem:
    """Return flows from each of some random points to its five nearest, on other random points."""
    random = np.random.default_rng(0)
    apart, distance = (
        np.linalg.norm(points[:, None] - points, axis=2) for points in random.random((2, size, 2))
    )
    flow = (apart.argsort().argsort() <= 5) * random.integers(1, 10, apart.shape)
    return qm.Problem.from_matrices(flow, (1000 * distance).round())


def write_large(kind: str, size: int, path: Path) -> tuple[float, str]:
    """Return the mean cost of a layout, and the optimum if it is known."""
    rows = {200: 10, 2000: 40}[size]
    problem, optimum = (
        hidden_grid(rows, size // rows) if kind == "grid" else (nearest_partners(size), 0)
    )
    qm.write(problem, path)
    mean = problem.root.flow.sum() * problem.root.distance.sum() / (size * (size - 1))
    return mean, f"{optimum:,}" if optimum else ""


def large() -> Rows:
    """Another process makes the files, since a child's peak memory starts at its parent's."""
    yield "Flows", "n", "Seconds", "Process", "MB", "Cost", "Of the mean", "Bound", "Optimum"
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        for kind, size in product(("points", "grid"), (200, 2000)):
            path = Path(folder, "large.npz")
            mean, optimum = pool.submit(write_large, kind, size, path).result()
            measured = run("solve", path, "--time-limit", SECONDS, "--quiet")
            result = measured.output
            used = (
                f"{result['seconds']:.1f}",
                f"{measured.seconds:.1f}",
                f"{measured.megabytes:.0f}",
            )
            cost = f"{result['objective']:,}", f"{result['objective'] / mean:.1%}"
            yield kind, f"{size:,}", *used, *cost, f"{result['bound']:,}", optimum


def bounds() -> Rows:
    names = ("lap", "eigenvalue", "qpb", "splitting")
    yield "Gap, seconds", *(f"`{name}`" for name in names)
    for name in chosen("nug30", "sko100a", "tai50b", "tai100b"):
        found = qm.bounds(qm.read(qaplib(name)), names).values()
        yield name, *(f"{1 - b.value / BEST_KNOWN[name]:.1%}, {b.seconds:.2f}" for b in found)


if __name__ == "__main__":
    run_sections(ours, peers, large, bounds)
