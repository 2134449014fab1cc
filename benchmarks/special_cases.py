"""The special cases, with and without the dominance test."""

from collections.abc import Iterator

import numpy as np
from harness import INSTANCES, BenchmarkError, Rows, limit, run_sections, seconds_or_gap

import qapmodels as qm

TOURS = {"burma14.tsp": 3323, "gr17.tsp": 2085, "br17.atsp": 39}
SECONDS = 30


def instances() -> Iterator[tuple[str, qm.Problem, int | None]]:
    """Yield each name and problem, with its optimum if that is published."""
    for name, optimum in TOURS.items():
        path = INSTANCES / "tsplib" / name
        yield path.stem, qm.read(path), optimum
    random = np.random.default_rng(0)
    first, last = random.integers(1, 100, (2, 20))
    yield "tdtsp20", qm.tdtsp(first, random.integers(1, 100, (19, 20, 20)), last), None
    yield "ordering18", qm.linear_ordering(random.integers(0, 10, (18, 18))), None


def dominance() -> Rows:
    yield "Instance", "Cost", "Bound", "Nodes, test on", "Seconds", "Nodes, test off", "Seconds"
    for name, problem, optimum in instances():
        cells = []
        for is_on in (True, False):
            options = qm.SearchOptions(dominance=is_on)
            result = qm.solve(problem, options=options, time_limit=limit(SECONDS))
            if result.status == "optimal":
                if optimum not in (None, result.objective):
                    raise BenchmarkError(f"{name}: proved {result.objective}, and not {optimum}")
                optimum = result.objective
            cells += [f"{result.nodes:,}", seconds_or_gap(result.to_dict())]
        yield name, f"{result.objective:.0f}", f"`{result.method}`", *cells


if __name__ == "__main__":
    run_sections(dominance)
