"""SCIP, through its program, where PySCIPOpt is not installed."""

import math
import re
from pathlib import Path

from qapmodels.basics.errors import SolverError
from qapmodels.solvers.backends.programs import last_line, program_version, run_program
from qapmodels.solvers.backends.protocol import Ending, Outcome, Settings

_ENDINGS: dict[str, Ending] = {
    **dict.fromkeys(("optimal solution found", "gap limit reached", "infeasible"), "finished"),
    **dict.fromkeys(("time limit reached", "user interrupt"), "deadline"),
    "total node limit reached": "node_limit",
}


def version() -> str | None:
    return program_version("scip", "--version")


def solve(path: Path, settings: Settings) -> Outcome:
    answer = path.with_suffix(".sol")
    steps = [
        f"read {path.name}",
        f"set limits time {settings.seconds}",
        f"set limits gap {settings.gap}",
        f"set limits totalnodes {-1 if settings.nodes is None else settings.nodes}",
        f"set randomization randomseedshift {settings.seed}",
        "optimize",
        f"write solution {answer.name}",
        "quit",
    ]
    log = run_program(["scip", "-c", " ".join(steps)], path.parent, settings, ctrl_c=True)

    text = answer.read_text() if answer.exists() else ""
    if not (status := _field("solution status", text)):
        if settings.deadline.remaining:
            raise SolverError(last_line(log))
        return Outcome("deadline")
    if status not in _ENDINGS:
        raise SolverError(f"it ended as {status}")
    nodes = _nodes(log)
    if status == "infeasible":
        return Outcome("finished", None, math.inf, nodes)
    bound = float(_field("Dual Bound", log) or "-inf")
    if not (objective := _field("objective value", text)):
        return Outcome(_ENDINGS[status], None, bound, nodes)
    columns = re.findall(r"^(\S+) +(\S+)\s+\(obj:", text, re.MULTILINE)
    values = {name: float(value) for name, value in columns}
    return Outcome(_ENDINGS[status], float(objective), bound, nodes, values)


def _field(label: str, text: str) -> str | None:
    """Return what follows a label and its colon."""
    found = re.search(rf"^{label} *: *(.+)$", text, re.MULTILINE)
    return found[1] if found else None


def _nodes(log: str) -> int | None:
    """After a restart, the line reads "3 (total of 5 nodes in 2 runs)"."""
    counted = re.search(r"^Solving Nodes *: (?:\d+ \(total of )?(\d+)", log, re.MULTILINE)
    return int(counted[1]) if counted else None
