"""Run other programs, such as solvers."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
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

    def stop() -> None:
        if ctrl_c and os.name == "posix":
            process.send_signal(signal.SIGINT)

    with running(list(map(str, command)), log, folder) as process, suppress(TimeUpError):
        watch(process.wait, stop, settings)
    return log.read_text(errors="replace")


@contextmanager
def running(
    words: Sequence[str], log: Path, folder: Path | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    """Start a program that prints to a log. It ends with the block, as do those that it starts."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            words, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    guard = Guard(process.pid)
    try:
        yield process
    finally:
        if process.poll() is None:
            _kill_with_children(process.pid)
        guard.dismiss()
        process.wait()


def _kill_with_children(pid: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        for member in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                member.kill()


def last_line(log: str) -> str:
    """Return the line that most likely says why a program failed."""
    return log.strip().rpartition("\n")[2] or "it printed nothing"
