"""An audit's bounded nodes as rows in the user's terms, and what those rows lack."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from qapmodels.basics.arguments import spelled
from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.runtime.deadline import interrupted
from qapmodels.solvers.search.nodes import NodeReport
from qapmodels.studies.validation.checked_node import CheckedNode, Outcome
from qapmodels.studies.validation.exact_answers import LARGEST_MILP, Optimum, Oracle
from qapmodels.studies.validation.node_sample import Sample


class NodeOptimum(NamedTuple):
    """The minimum below a node, over the assignments that have no placement of ``ruled_out``."""

    optimum: Optimum
    ruled_out: tuple[Placement, ...] = ()


def list_nodes(
    oracle: Oracle,
    engine: str,
    method: str,
    sample: Sample,
    optima: Mapping[tuple[Placement, ...], NodeOptimum],
) -> None:
    """Add a row to the log for each node of a sample. ``optima`` has them by their placements."""
    rows = [
        _row(oracle, engine, method, report, optima[report.placed]) for report in sample.reports()
    ]
    oracle.log.nodes.extend(rows)
    for lack in _lacks(rows, sample.seen, oracle.problem.root.size):
        oracle.log.left_out.append(f"Of the {engine} {method} search, {lack}")


def _row(
    oracle: Oracle, engine: str, method: str, report: NodeReport, found: NodeOptimum
) -> CheckedNode:
    problem, optimum = oracle.problem, found.optimum
    outcome: Outcome = "passed" if optimum.proved else "inconclusive"
    if oracle.exceeds(report.bound, optimum.cost):
        outcome = "failed"
    facilities, locations = problem.padded_facilities, problem.padded_locations
    # Adding 0.0 turns the -0.0 of a maximization into 0.0.
    return CheckedNode(
        engine=engine,
        method=method,
        placed={facilities[i]: locations[p] for i, p in report.placed},
        bound=float(problem.sign * report.bound) + 0.0,
        optimum=problem.sign * optimum.cost + 0.0 if optimum.proved else None,
        fate=report.fate,
        source=optimum.source if optimum.proved else None,
        outcome=outcome,
        placements=report.placed,
        ruled_out=found.ruled_out,
        maximize=problem.maximize,
    )


def _lacks(rows: Sequence[CheckedNode], bounded: int, root_size: int) -> Iterator[str]:
    if len(rows) < bounded:
        yield (
            f"{len(rows):,} of {bounded:,} bounded nodes are listed. "
            f"Leave out {spelled('samples')} for all."
        )
    sizes = [root_size - len(row.placements) for row in rows if row.optimum is None]
    too_large = sum(size > LARGEST_MILP for size in sizes)
    if too_large:
        yield (
            f"{too_large:,} of {len(rows):,} nodes have no optimum, since no MILP is tried "
            f"past {LARGEST_MILP} free facilities."
        )
    if len(sizes) > too_large:
        lack = f"{len(sizes) - too_large:,} of {len(rows):,} nodes have no proved optimum."
        yield lack if interrupted() else f"{lack} Raise {spelled('time_limit')} for them."
