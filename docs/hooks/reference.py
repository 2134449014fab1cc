"""Make the reference pages: the docstring of each public name, and the help of each command."""

import inspect

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from typer.main import get_command
from typer.testing import CliRunner

import qapmodels as qm
from qapmodels.cli import app

FUNCTIONS = """# Functions

After `import qapmodels as qm`, call each of these as `qm.NAME`. To find the right one, see
[the functions by task](../python.md#find-the-function-for-a-task).
"""
CLASSES = """# Classes

After `import qapmodels as qm`, each of these is `qm.NAME`. [Python](../python.md) shows how to
state a `Problem` and how to read a `Result`.
"""
PLOTS = """# Plots

Each function of `qm.plots` draws on a matplotlib `Axes`. [Python](../python.md#draw-pictures) has
an example.
"""
COMMANDS = """# Help of each command

This is what `--help` prints. [Command line](../command-line.md) explains the results, the JSON keys
and the exit codes.
"""


def on_files(files: Files, config: MkDocsConfig) -> None:
    classes = [name for name in qm.__all__ if inspect.isclass(getattr(qm, name))]
    functions = [name for name in qm.__all__ if name not in classes]
    pages = {
        "functions": FUNCTIONS + docstrings("qapmodels", functions),
        "classes": CLASSES + docstrings("qapmodels", classes),
        "plots": PLOTS + docstrings("qapmodels.plots", qm.plots.__all__),
        "commands": COMMANDS + help_of() + "".join(map(help_of, get_command(app).commands)),
    }
    for name, markdown in pages.items():
        files.append(File.generated(config, f"reference/{name}.md", content=markdown))


def docstrings(module: str, names: list[str]) -> str:
    return "".join(f"\n::: {module}.{name}\n" for name in names)


def help_of(*command: str) -> str:
    printed = CliRunner().invoke(
        app, [*command, "--help"], prog_name="qapmodels", catch_exceptions=False
    )
    heading = " ".join(["qapmodels", *command])
    return f"\n## {heading}\n\n```text\n{printed.stdout}```\n"
