"""Assignments and gaps past the sizes that can be proved.

``QAP_MEMETIC`` may name a build of Benlic and Hao's ``BMA.cpp``, from
jeffrey-chr/ISA-QAP-Algorithms, which then joins the peers. It needs ``stdbuf``, to show that
program's lines as they come.
"""

import os
import re
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import repeat
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from harness import BEST_KNOWN, Rows, chosen, limit, qaplib, require_correct, run, run_sections
from scipy.optimize import quadratic_assignment

import qapmodels as qm

SECONDS, CORES, SEEDS = limit(10), 2, (0, 1, 2)
INSTANCES = (
    "tai40a",
    "sko49",
    "tai50b",
    "dre56",
    "tai75e01",
    "sko100a",
    "tai100a",
    "tho150",
    "tai256c",
)
MORE_INSTANCES = ("dre42", "tai45e01", "tai100b", "tai125e01", "tai150b")


def above(name: str, cost: float) -> str:
    return f"{cost / BEST_KNOWN[name] - 1:.2%}" if cost < np.inf else "none"


def solved(name: str, seed: int = 0) -> qm.Result:
    """Any seed but 0 also shuffles the facilities and the locations."""
    problem = qm.read(qaplib(name))
    if seed:
        random = np.random.default_rng(seed)
        problem = problem.selected(*map(random.permutation, problem.costs.shape))
    result = qm.solve(problem, time_limit=SECONDS, workers=CORES, seed=seed)
    require_correct(name, result.to_dict(), BEST_KNOWN[name])
    return result


def gaps() -> Rows:
    yield "Instance", "Above the best known", "Reported gap"
    for name in chosen(*INSTANCES):
        result = solved(name)
        yield name, above(name, result.objective), f"{result.gap:.1%}"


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
    """The mean of three seeds, of which two also shuffle the instance, beside other heuristics.

    SciPy is its `quadratic_assignment` with restarts. Each peer has the same time limit, and the
    better of one run on each core. All columns but the reported gap are the excess over the best
    known cost.
    """
    methods = {"SciPy": by_scipy}
    if "QAP_MEMETIC" in os.environ:
        methods["Benlic and Hao's memetic search"] = by_memetic
    yield "Instance", "Reported gap", "Mean", "Worst seed", *methods
    with ProcessPoolExecutor(CORES) as pool:
        for name in chosen(*INSTANCES, *MORE_INSTANCES):
            theirs = [min(pool.map(peer, repeat(name), range(CORES))) for peer in methods.values()]
            results = [solved(name, seed) for seed in SEEDS]
            ours, gap = [r.objective for r in results], np.mean([r.gap for r in results])
            costs = np.mean(ours), max(ours), *theirs
            yield name, f"{gap:.1%}", *(above(name, cost) for cost in costs)


def hidden_grid(rows: int, columns: int) -> qm.Problem:
    """Return shuffled flows between the neighbours in a grid, on that grid."""
    random, points = np.random.default_rng(0), np.array(list(np.ndindex(rows, columns)))
    distance = np.abs(points[:, None] - points).sum(axis=2)
    flow = np.triu((distance == 1) * random.integers(1, 10, distance.shape))
    order = random.permutation(len(points))
    return qm.Problem.from_matrices(flow[np.ix_(order, order)], distance)


def nearest_partners(size: int) -> qm.Problem:
    """Return flows from each of some random points to its five nearest, on other random points."""
    random = np.random.default_rng(0)
    apart, distance = (
        np.linalg.norm(points[:, None] - points, axis=2) for points in random.random((2, size, 2))
    )
    flow = (apart.argsort().argsort() <= 5) * random.integers(1, 10, apart.shape)
    return qm.Problem.from_matrices(flow, (1000 * distance).round())


def write_sparse(kind: str, path: Path) -> float:
    """Write an instance with 2,000 facilities, and return the mean cost of its layouts."""
    problem = hidden_grid(40, 50) if kind == "grid" else nearest_partners(2000)
    qm.write(problem, path)
    size = problem.root.size
    return problem.root.flow.sum() * problem.root.distance.sum() / (size * (size - 1))


def sparse() -> Rows:
    """Another process makes the files, since a child's peak memory starts at its parent's."""
    yield "Flows", "Process seconds", "MB", "Cost", "Share of a random layout's", "Bound"
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
        for kind in ("points", "grid"):
            path = Path(folder, "sparse.npz")
            mean = pool.submit(write_sparse, kind, path).result()
            measured = run("solve", path, "--time-limit", SECONDS, "--quiet")
            cost, bound = measured.output["objective"], measured.output["bound"]
            used = f"{measured.seconds:.1f}", f"{measured.megabytes:.0f}"
            yield kind, *used, f"{cost:,}", f"{cost / mean:.1%}", f"{bound:,}"


def bounds() -> Rows:
    names = ("lap", "eigenvalue", "qpb", "splitting")
    yield "Gap, seconds", *(f"`{name}`" for name in names)
    for name in chosen("nug30", "sko100a", "tai50b", "tai100b"):
        found = qm.bounds(qm.read(qaplib(name)), names).values()
        yield name, *(f"{1 - b.value / BEST_KNOWN[name]:.1%}, {b.seconds:.2f}" for b in found)


if __name__ == "__main__":
    run_sections(gaps, sparse, bounds, long=[peers])
