"""What each of the report's four bounds is worth, beside the two stronger ones."""

from harness import BEST_KNOWN, Rows, limit, qaplib, require_correct, run_sections, seconds_or_gap

import qapmodels as qm
from qapmodels.solvers.bounds.registry import USUAL_BOUNDS

INSTANCES = ("nug12", "had12", "tai12a", "tai12b", "chr12a", "scr12")
PROBLEMS = {name: qm.read(qaplib(name)) for name in INSTANCES}
SECONDS = limit(20)


def solved(name: str, bound: str, **options: str) -> qm.Result:
    search = qm.SearchOptions(**options)
    result = qm.solve(PROBLEMS[name], bound=bound, workers=1, options=search, time_limit=SECONDS)
    require_correct(name, result.to_dict(), BEST_KNOWN[name])
    return result


def root_gaps() -> Rows:
    yield "Root gap", *INSTANCES
    for kind in USUAL_BOUNDS:
        cells = []
        for name, problem in PROBLEMS.items():
            bound = qm.bounds(problem, kind.name)[kind.name]
            cells.append(f"{1 - bound.value / BEST_KNOWN[name]:.1%}")
        yield f"`{kind.name}`", *cells


def proofs() -> Rows:
    yield "Nodes; seconds", *INSTANCES
    for kind in USUAL_BOUNDS:
        results = (solved(name, kind.name) for name in INSTANCES)
        yield f"`{kind.name}`", *(f"{r.nodes:,}; {seconds_or_gap(r.to_dict())}" for r in results)


def orders() -> Rows:
    yield "Nodes of `ilap`", *INSTANCES
    for order in ("given", "weight", "variance"):
        results = (solved(name, "ilap", order=order) for name in INSTANCES)
        yield f"`--order {order}`", *(f"{result.nodes:,}" for result in results)


if __name__ == "__main__":
    run_sections(root_gaps, proofs, orders)
