"""Solvers that are programs of their own."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from qapmodels.solvers.backends.protocol import Settings
from qapmodels.solvers.backends.watching import watch
from qapmodels.solvers.runtime.deadline import TimeUpError
from qapmodels.solvers.runtime.processes import Guard


def program_version(*command: str) -> str | None:
    """Return the first version number that a command prints, if its program is on the PATH."""
    if not shutil.which(command[0]):
        return None
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return found[0] if (found := re.search(r"\d+(\.\d+)+", printed)) else "unknown"


def run_program(command: list[object], folder: Path, settings: Settings, *, ctrl_c: bool) -> str:
    """Return what a program printed. Soon after the deadline it is killed.

    With ``ctrl_c`` it first gets that signal, on which it saves what it has.
    """
    log = folder / "log"
    with log.open("wb") as output:
        words = list(map(str, command))
        process = subprocess.Popen(
            words, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    guard = Guard(process.pid)

    def stop() -> None:
        if ctrl_c and os.name == "posix":
            process.send_signal(signal.SIGINT)

    try:
        with suppress(TimeUpError):
            watch(process.wait, stop, settings)
    finally:
        process.kill()
        guard.dismiss()
        process.wait()
    return log.read_text(errors="replace")


def last_line(log: str) -> str:
    """Return the line that most likely says why a program failed."""
    return log.strip().rpartition("\n")[2] or "it printed nothing"
