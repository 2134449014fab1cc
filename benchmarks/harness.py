"""What the benchmarks share: running the command line, and printing a Markdown table."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from timeit import repeat
from typing import Any

ROOT = Path(__file__).parents[1]
INSTANCES = Path(os.environ.get("QAP_INSTANCES", ROOT.parent / "shared" / "instances"))
BEST_KNOWN = json.loads((ROOT / "tests" / "data" / "best_known.json").read_text())

Rows = Iterator[tuple[Any, ...]]
"""A table: its headers, then its rows."""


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
    sys.exit(f"{name}.dat is missing: set QAP_INSTANCES to a folder that has qaplib/ and hard/")


def chosen(*names: str) -> list[str]:
    """Return the instances that the command line names, or else these."""
    return [name for name in sys.argv[1:] if name in BEST_KNOWN] or list(names)


def measure(*command: object, python: str = sys.executable) -> Measured:
    """Run Python in a fresh process that prints one JSON document."""
    start = time.perf_counter()
    with subprocess.Popen([python, *map(str, command)], stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return Measured(json.loads(output), time.perf_counter() - start, usage.ru_maxrss / 1024)


def run(*arguments: object) -> Measured:
    """Run a qapmodels command."""
    return measure("-m", "qapmodels", *arguments, "--json")


def prove(name: str, *arguments: object) -> Measured:
    """Solve a QAPLIB instance, and stop the benchmark at a wrong proof."""
    measured = run("solve", qaplib(name), *arguments)
    result = measured.output
    if result["status"] == "optimal" and result["objective"] != BEST_KNOWN[name]:
        sys.exit(f"{name}: proved {result['objective']}, but the optimum is {BEST_KNOWN[name]}")
    return measured


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is measured."""
    for row in (headers, ["---"] * len(headers)):
        print("|", " | ".join(row), "|")
    for cells in rows:
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print()


def yardstick() -> float:
    """Return the seconds of a fixed job, by which times carry over from one machine to another."""
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    matrices = np.random.default_rng(0).random((200, 60, 60))
    return min(repeat(lambda: list(map(linear_sum_assignment, matrices)), number=20, repeat=5))


def run_sections(*sections: Callable[[], Rows]) -> None:
    """Print the table of each section that the command line names, or of all."""
    for section in sections:
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            rows = section()
            print_table(next(rows), rows)
