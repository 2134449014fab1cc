"""``qapmodels explain``"""

from pathlib import Path
from typing import Annotated

import typer

import qapmodels as qm
from qapmodels.basics.errors import InputError
from qapmodels.cli.groups import with_groups
from qapmodels.cli.output import JsonFlag, is_piping, output_option, show, show_files, show_json
from qapmodels.cli.source import File, Source
from qapmodels.views.lesson.explain import default_instance, key_path


@with_groups
def explain(
    file: File = None,
    *,
    source: Source,
    output: Annotated[Path | None, output_option("The lesson: .html.", "html")] = None,
    exercises: Annotated[
        bool,
        typer.Option(
            "--exercises",
            help="Write a sheet of exercises to print, and its key. The default is exercises.html.",
        ),
    ] = False,
    seed: Annotated[
        int,
        typer.Option(
            metavar="N", min=0, help="Other exercises; and without a file, another instance."
        ),
    ] = 0,
    as_json: JsonFlag = False,
) -> None:
    """Work through a small instance, step by step.

    Without a file, it takes the report's example. Without -o, it prints the main tables.
    """
    if given := file or next(iter(source.tables), None):
        problem, title = source.load(file), given.name
    else:
        problem, title = default_instance(seed)
        problem = source.constrain(problem, title)
    if exercises and is_piping() and not as_json:
        raise InputError("--exercises writes a sheet and its key, so -o needs a file")
    if output or exercises:
        path = output or Path("exercises.html")
        qm.explain(problem, path, title=title, exercises=exercises, seed=seed)
        show_files([path, key_path(path)] if exercises else [path], as_json=as_json)
        return

    from qapmodels.studies.lesson.numbers import work_out
    from qapmodels.views.lesson.terminal import lesson_view

    lesson = work_out(problem)
    if as_json:
        values = {name: problem.sign * value for name, value in lesson.bounds().items()}
        show_json({"files": [], "objective": problem.sign * lesson.optimum, "bounds": values})
    else:
        show(lesson_view(lesson))
