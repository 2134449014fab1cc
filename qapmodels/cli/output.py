"""Results go to standard output. Progress and notices go to standard error."""

import logging
import os
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from enum import IntEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Annotated, Any

import typer
from rich.console import Console, RenderableType
from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn
from rich.text import Text

from qapmodels.basics.errors import InputError
from qapmodels.basics.notices import notices
from qapmodels.io.json_text import json_text
from qapmodels.views.text import printable

_UNWRAPPED = 1000
_documents: list[str] = []


class ExitCode(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def _hush(quiet: bool) -> bool:
    if quiet:
        notices.setLevel(logging.WARNING)
    return quiet


def _reserve(ctx: typer.Context, as_json: bool) -> bool:
    if as_json:
        ctx.with_resource(_only_json())
    return as_json


@contextmanager
def _only_json() -> Iterator[None]:
    """Send all else to standard error, since users' builders and their libraries may print."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        while _documents:
            with _printing_to(sys.stdout):
                print(_documents.pop(), end="")


def is_quiet() -> bool:
    return not notices.isEnabledFor(logging.INFO)


# Eager options are handled first, so `-o -` can look at them.
JsonFlag = Annotated[
    bool, typer.Option("--json", help="Print one JSON document.", is_eager=True, callback=_reserve)
]
Quiet = Annotated[
    bool,
    typer.Option("--quiet", "-q", help="Show no notes or progress.", is_eager=True, callback=_hush),
]


def output_option(what: str, piped: str, metavar: str = "FILE") -> Any:
    """Return ``-o``. For ``-``, a file of the format ``piped`` goes to standard output."""

    def resolve(ctx: typer.Context, given: Path | list[Path] | None) -> Path | list[Path] | None:
        if isinstance(given, list):
            return [stand_in(ctx, path) for path in given]
        return given and stand_in(ctx, given)

    def stand_in(ctx: typer.Context, path: Path) -> Path:
        if str(path) != "-":
            return path
        if ctx.params["as_json"] or is_piping():
            raise InputError("standard output takes one document: -o - once, or --json")
        ending, *_ = ctx.params.get("formats") or [piped]
        return ctx.with_resource(_piping(ending))

    text = f"{what} For standard output, as {piped}: -."
    return typer.Option("--output", "-o", metavar=metavar, help=text, callback=resolve)


@contextmanager
def _piping(ending: str) -> Iterator[Path]:
    """Yield a file to write, which then is all of standard output. The rest goes to the other."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"output.{ending}")
        try:
            with redirect_stdout(sys.stderr):
                yield path
        finally:
            if path.exists():
                with path.open("rb") as file, _printing_to(sys.stdout):
                    shutil.copyfileobj(file, sys.stdout.buffer)


def is_piping() -> bool:
    return sys.stdout is sys.stderr


@contextmanager
def _printing_to(stream: IO[str]) -> Iterator[None]:
    """Go on if the reader of a pipe has left: the command may still have files to write."""
    try:
        yield
        stream.flush()
    except BrokenPipeError:
        _discard(stream)


def _discard(stream: IO[str]) -> None:
    """Send the rest of a stream nowhere, including what Python flushes at its exit."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Go on, where rich would exit."""
        _discard(self.file)


def console(*, stderr: bool = False) -> Console:
    """Return a console. It wraps lines only on a terminal."""
    stream = sys.stderr if stderr else sys.stdout
    return _Console(stderr=stderr, highlight=False, width=None if stream.isatty() else _UNWRAPPED)


def show(view: RenderableType) -> None:
    """Print a result for people. A string is text, never markup."""
    if not (is_piping() and is_quiet()):
        console().print(Text(printable(view)) if isinstance(view, str) else view)


def show_json(document: Mapping[str, object]) -> None:
    """Print a result for programs, when the command ends."""
    _documents.append(json_text(document))


def show_files(paths: Sequence[Path], *, as_json: bool) -> None:
    """Print the files that a command wrote."""
    if as_json:
        show_json({"files": [str(path) for path in paths]})
    elif not is_piping():
        for path in paths:
            show(f"Wrote {path}")


def notify(message: str) -> None:
    """Print one line to standard error."""
    with _printing_to(sys.stderr):
        print(printable(message), file=sys.stderr)


class NoticeHandler(logging.Handler):
    """Shows the library's notices."""

    def emit(self, record: logging.LogRecord) -> None:
        meanwhile = getattr(record, "meanwhile", None)
        if meanwhile is not None and sys.stderr.isatty():
            meanwhile.enter_context(_spinner(record.getMessage()))
        else:
            notify(f"note: {record.getMessage()}")


def _spinner(what: str) -> Progress:
    """Return a line that moves, to show that the program is alive."""
    spinner = Progress(
        *(SpinnerColumn(), what, TimeElapsedColumn()),
        console=console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    spinner.add_task("", total=None)
    return spinner
