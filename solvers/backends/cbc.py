"""COIN-OR's CBC, through its program."""

import math
import re
from pathlib import Path

from qapmodels.basics.errors import SolverError
from qapmodels.solvers.backends.programs import last_line, program_version, run_program
from qapmodels.solvers.backends.protocol import Ending, Outcome, Settings


def version() -> str | None:
    return program_version("cbc", "-quit")


def solve(path: Path, settings: Settings) -> Outcome:
    answer, gap, deadline = path.with_suffix(".sol"), settings.gap, settings.deadline
    seed = settings.seed % (2**31 - 1) + 1  # at 0 it would take the time of day
    command = ["cbc", path.name, "-timeMode", "elapsed", "-seconds", settings.seconds]
    command += ["-ratioGap", gap / (1 + gap), "-randomSeed", seed, "-randomCbcSeed", seed]
    command += [] if settings.nodes is None else ["-maxNodes", settings.nodes]
    command += [] if settings.threads == 1 else ["-threads", settings.threads]
    command += ["-solve", "-solution", answer.name]
    log = run_program(command, path.parent, settings, ctrl_c=True)

    verdict, *lines = (answer.read_text() if answer.exists() else "").splitlines() or [""]
    counted = re.search(r"Enumerated nodes: +(\d+)", log)
    nodes = int(counted[1]) if counted else None
    # Stopped in its preprocessing, it calls a model infeasible.
    if "infeasible" in verdict.lower() and deadline.remaining:
        return Outcome("finished", None, math.inf, nodes)
    if not verdict.startswith(("Optimal", "Stopped")):
        if deadline.remaining:
            raise SolverError(verdict or last_line(log))
        return Outcome("deadline")

    ending: Ending = "finished"
    bound = math.inf
    if verdict.startswith("Stopped"):
        ending = "node_limit" if "Stopped on node" in log and deadline.remaining else "deadline"
        printed = re.search(r"Lower bound: +(-?\d+\.(\d+))\s", log)
        bound = float(printed[1]) - 10.0 ** -len(printed[2]) if printed else -math.inf
    if "no integer solution" in verdict:
        return Outcome(ending, None, bound, nodes)
    objective = float(verdict.split()[-1])
    # With a gap, it may say "Optimal" of a search that ended there.
    bound = min(bound, objective - gap * abs(objective))
    values = {name: float(value) for *_, name, value, _ in map(str.split, lines)}
    return Outcome(ending, objective, bound, nodes, values)
