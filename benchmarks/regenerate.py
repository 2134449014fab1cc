"""Measure the tables of docs/benchmarks.md again, and rewrite each as soon as it is complete.

The page lists the tables. Each lies between `<!-- table: SCRIPT.SECTION -->` and `<!-- end -->`.
A marker that names only a script gets all of that script's tables.
"""

import argparse
import os
import platform
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from datetime import date
from pathlib import Path

from harness import ROOT, run, yardstick

from qapmodels.solvers.runtime.processors import processors

PAGE = ROOT / "docs" / "benchmarks.md"
MARKER = re.compile(r"^<!-- (long )?table: ([\w.]+) -->$", re.MULTILINE)
END = "<!-- end -->"

# Every search has a time limit of its own, so a table that takes longer than this hangs.
TIMEOUT_SECONDS = 600
LONG_TIMEOUT_SECONDS = 4 * 3600


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help="SCRIPT, or SCRIPT.SECTION for one table"
    )
    parser.add_argument("--long", action="store_true", help="also measure the long tables")
    parser.add_argument(
        "--smoke-test", action="store_true", help="run one row of each table, and write nothing"
    )
    arguments = parser.parse_args()
    is_long = {name: bool(long) for long, name in MARKER.findall(PAGE.read_text(encoding="utf-8"))}
    for section in arguments.sections:
        if section not in is_long and section not in map(script_of, is_long):
            parser.error(f"there is no section {section}. The tables are: {', '.join(is_long)}")
    if arguments.smoke_test:
        os.environ["QAP_SMOKE_TEST"] = "1"

    run("precompile", "--quiet")  # so that no time includes compilation
    machine, failed = describe_machine(), []
    for name in select(is_long, arguments.sections, with_long=arguments.long):
        print(f"## {name}\n", flush=True)
        start = time.perf_counter()
        table = measure_table(name, LONG_TIMEOUT_SECONDS if is_long[name] else TIMEOUT_SECONDS)
        if table is None:
            failed.append(name)
        elif not arguments.smoke_test:
            write_table(PAGE, name, f"{table}\n\n*Measured on {date.today()}: {machine}.*")
        outcome = "FAILED after" if table is None else "took"
        print(f"{name} {outcome} {time.perf_counter() - start:.0f} s\n", flush=True)
    if failed:
        print(f"These tables failed, and stay as they were: {' '.join(failed)}", file=sys.stderr)
        return 1
    return 0


def script_of(name: str) -> str:
    return name.partition(".")[0]


def select(is_long: dict[str, bool], sections: list[str], *, with_long: bool) -> list[str]:
    """Return the tables to measure, in the order of the sections or else of the page."""
    usual = [name for name in is_long if with_long or not is_long[name]]
    if not sections:
        return usual
    names = []
    for section in sections:
        if section in is_long:
            names.append(section)
        else:
            names += [name for name in usual if script_of(name) == section]
    return names


def measure_table(name: str, timeout: float) -> str | None:
    """Run a table's script, and show its rows as they come. Return them, or None if it fails."""
    script, *section = name.split(".")
    with subprocess.Popen(
        [sys.executable, Path(__file__).with_name(f"{script}.py"), *section],
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"},
        start_new_session=True,  # so that it can be killed together with its solvers
    ) as process:

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)

        timer = threading.Timer(timeout, kill)
        timer.start()
        lines = []
        try:
            assert process.stdout is not None
            for line in process.stdout:
                print(line, end="", flush=True)
                lines.append(line)
            process.wait()
        finally:
            timer.cancel()
            kill()
    return "".join(lines).strip() if process.returncode == 0 else None


def write_table(page: Path, name: str, table: str) -> None:
    """Replace what follows a table's marker. An interrupt leaves the old page or the new one."""
    text = page.read_text(encoding="utf-8")
    start = next(marker.end() for marker in MARKER.finditer(text) if marker[2] == name)
    end = text.index(END, start)
    draft = page.with_suffix(".tmp")
    draft.write_text(f"{text[:start]}\n\n{table}\n\n{text[end:]}", encoding="utf-8")
    draft.replace(page)


def describe_machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        details = Path("/proc/cpuinfo").read_text()
        if model := re.search(r"model name\s*: (.*)", details):
            processor = model[1]
        if "avx512f" in details:
            processor += " with AVX-512"
        elif "avx2" in details:
            processor += " with AVX2"
    software = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processors()} cores of {processor}, {software}, yardstick {yardstick():.2f} s"


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        print("Interrupted. The tables that were complete are on the page.", file=sys.stderr)
        sys.exit(130)
