"""What each of the report's four bounds is worth, beside the two stronger ones."""

from harness import BEST_KNOWN, Rows, qaplib, run_sections

import qapmodels as qm
from qapmodels.solvers.bounds.registry import USUAL_BOUNDS

INSTANCES = ("nug12", "had12", "tai12a", "tai12b", "chr12a", "scr12")
PROBLEMS = {name: qm.read(qaplib(name)) for name in INSTANCES}


def root_gaps() -> Rows:
    yield "Root gap", *INSTANCES
    for bound in (kind.name for kind in USUAL_BOUNDS):
        values = {
            name: qm.bounds(problem, bound)[bound].value for name, problem in PROBLEMS.items()
        }
        yield f"`{bound}`", *(f"{1 - values[name] / BEST_KNOWN[name]:.1%}" for name in INSTANCES)


def proofs() -> Rows:
    yield "Nodes, seconds", *INSTANCES
    for bound in (kind.name for kind in USUAL_BOUNDS):
        results = (qm.solve(problem, bound=bound, workers=1) for problem in PROBLEMS.values())
        yield f"`{bound}`", *(f"{result.nodes:,}, {result.seconds:.2f}" for result in results)


def orders() -> Rows:
    yield "Nodes of `ilap`", *INSTANCES
    for order in ("given", "weight", "variance"):
        options = qm.SearchOptions(order=order)
        results = (qm.solve(p, bound="ilap", workers=1, options=options) for p in PROBLEMS.values())
        yield f"`--order {order}`", *(f"{result.nodes:,}" for result in results)


if __name__ == "__main__":
    run_sections(root_gaps, proofs, orders)
