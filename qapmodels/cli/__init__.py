"""The command line: one thin command per file."""

import atexit
import gc
import io
import logging
import os
import sys
import threading
import warnings
from typing import Annotated

import typer

import qapmodels as qm
from qapmodels.basics.arguments import using_flags
from qapmodels.basics.errors import InputError, SolverError, UnreadableModelError
from qapmodels.basics.notices import notices
from qapmodels.cli import (
    bounds,
    compare,
    evaluate,
    explain,
    export,
    generate,
    precompile,
    qaplib,
    show,
    solve,
    validate,
    verify,
)
from qapmodels.cli.groups import Command
from qapmodels.cli.options import with_default_milp
from qapmodels.cli.output import ExitCode, NoticeHandler, Quiet, notify
from qapmodels.solvers.backends.watching import THREAD_NAME

app = typer.Typer(
    help="Solve Quadratic Assignment Problems exactly, on models you can read, export and check.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    solve.solve,
    show.show,
    verify.verify,
    bounds.bounds,
    validate.validate,
    compare.compare,
    export.export,
    explain.explain,
    evaluate.evaluate,
    generate.generate,
    qaplib.qaplib,
    precompile.precompile,
):
    app.command(cls=Command)(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"qapmodels {qm.__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", is_eager=True, callback=_show_version),
    ] = False,
    quiet: Quiet = False,
) -> None:
    """Their callbacks have done all."""


def main() -> None:
    """Run a command, and turn an expected error into one line and an exit code."""
    # With a root handler in place, Pyomo no longer logs to standard output.
    logging.basicConfig(handlers=[NoticeHandler()], force=True)
    notices.setLevel(logging.INFO)
    warnings.showwarning = lambda message, *_, **__: notify(f"warning: {message}")
    # A name that the terminal cannot show is spelt out, and the result is not lost.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    atexit.register(gc.freeze)  # a last collection of Numba's objects would take 0.2 s
    try:
        with using_flags():
            app(with_default_milp(sys.argv[1:]), prog_name="qapmodels")
    except (InputError, SolverError) as error:
        # Only another program's own output has lines of its own.
        message = f"error: {error}"
        for line in message.split("\n") if isinstance(error, UnreadableModelError) else [message]:
            notify(line)
        sys.exit(ExitCode.BAD_INPUT if isinstance(error, InputError) else ExitCode.FAILED)
    except SystemExit as ending:
        if any(thread.name == THREAD_NAME for thread in threading.enumerate()):
            # A solver was left behind, and Python would wait for it.
            sys.stdout.flush()
            os._exit(ending.code if isinstance(ending.code, int) else ExitCode.INTERRUPTED)
        raise
