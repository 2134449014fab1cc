"""What the benchmarks share: running the command line, and printing a Markdown table.

A script consists of sections. Each is a function that yields one table. The script's arguments may
name sections, and QAPLIB instances in place of a section's own.
"""

import json
import os
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from timeit import repeat
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
INSTANCES = Path(os.environ.get("QAP_INSTANCES", ROOT / "instances")).resolve()
BEST_KNOWN = json.loads((ROOT / "tests" / "data" / "best_known.json").read_text())

IS_SMOKE_TEST = "QAP_SMOKE_TEST" in os.environ
"""Whether each table gets only its first row, with tiny time limits, to see that it runs."""

Rows = Iterator[tuple[Any, ...]]
"""A table: its headers, then its rows."""


class BenchmarkError(Exception):
    """A run failed, or gave a wrong answer."""


@dataclass(frozen=True)
class Measured:
    """A process's JSON output, its wall-clock seconds and its peak memory."""

    output: dict[str, Any]
    seconds: float
    megabytes: float


def qaplib(name: str) -> Path:
    """Return an instance of QAPLIB, or one of Drezner, Hahn and Taillard's."""
    for folder in ("qaplib", "hard"):
        if (path := INSTANCES / folder / f"{name}.dat").exists():
            return path
    raise BenchmarkError(f"{name}.dat is missing: set QAP_INSTANCES to a folder that has qaplib/")


def chosen(*names: str) -> list[str]:
    """Return the instances that the command line names, or else these."""
    return [name for name in sys.argv[1:] if name in BEST_KNOWN] or list(names)


def limit(seconds: float) -> float:
    """Return a time limit, which a smoke test shortens."""
    return 1.0 if IS_SMOKE_TEST else seconds


def measure(*command: object, checkout: Path | None = None) -> Measured:
    """Run Python in a fresh process that prints one JSON document, perhaps on another checkout."""
    arguments = [sys.executable, *map(str, command)]
    environment = os.environ | {"PYTHONPATH": str(checkout or ROOT)}
    start = time.perf_counter()
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, cwd=checkout, env=environment
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise BenchmarkError(f"this failed: {' '.join(arguments)}")
    return Measured(json.loads(output), time.perf_counter() - start, usage.ru_maxrss / 1024)


def run(*arguments: object, checkout: Path | None = None) -> Measured:
    """Run a qapmodels command."""
    return measure("-m", "qapmodels", *arguments, "--json", checkout=checkout)


def prove(name: str, *arguments: object, checkout: Path | None = None) -> Measured:
    """Solve a QAPLIB instance, and fail at a wrong result."""
    measured = run("solve", qaplib(name), *arguments, checkout=checkout)
    require_correct(name, measured.output, BEST_KNOWN[name])
    return measured


def require_correct(name: str, result: dict[str, Any], best_known: float) -> None:
    """Fail if the result of a minimization contradicts the best known cost."""
    if result["status"] == "optimal" and result["objective"] != best_known:
        raise BenchmarkError(f"{name}: proved {result['objective']}, and not {best_known}")
    if result["bound"] is not None and result["bound"] > best_known:
        raise BenchmarkError(f"{name}: the bound {result['bound']} is above {best_known}")


def seconds_or_gap(result: dict[str, Any]) -> str:
    """Return the seconds of a proof, or the gap that was left at the time limit."""
    seconds = result["seconds"]
    if result["status"] == "optimal":
        return f"{seconds:.2f}" if seconds < 10 else f"{seconds:.0f}"
    if result["gap"] is None:
        return f"no assignment at {seconds:.0f}"
    return f"gap {result['gap']:.1%} at {seconds:.0f}"


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is measured."""
    for row in (headers, ["---"] * len(headers)):
        print("|", " | ".join(row), "|")
    for cells in islice(rows, 1 if IS_SMOKE_TEST else None):
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print()


def yardstick() -> float:
    """Return the seconds of a fixed job, by which times carry over from one machine to another."""
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    matrices = np.random.default_rng(0).random((200, 60, 60))
    return min(repeat(lambda: list(map(linear_sum_assignment, matrices)), number=20, repeat=5))


def run_sections(*sections: Callable[[], Rows], long: Sequence[Callable[[], Rows]] = ()) -> None:
    """Print the table of each section that the command line names, or of all but the long ones.

    A long section's docstring is printed as its caption, since the page has no other text for it.
    """
    named = [section for section in (*sections, *long) if section.__name__ in sys.argv]
    failed = []
    for section in named or sections:
        if section in long:
            print(*str(section.__doc__).split(), end="\n\n")
        try:
            rows = section()
            print_table(next(rows), rows)
        except Exception:
            traceback.print_exc()
            failed.append(section.__name__)
    if failed:
        sys.exit(f"these sections failed: {', '.join(failed)}")
