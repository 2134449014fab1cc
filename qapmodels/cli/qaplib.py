"""``qapmodels qaplib``"""

from dataclasses import asdict
from typing import Annotated

import typer

import qapmodels as qm
from qapmodels.cli.groups import with_groups
from qapmodels.cli.output import JsonFlag, show, show_json
from qapmodels.views.terminal import table


@with_groups
def qaplib(
    patterns: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PATTERN]...", help="Only these, such as nug12 or 'tai*b'."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List QAPLIB's instances, with their sizes and known values.

    Every command takes qaplib:NAME, such as qaplib:nug12, in place of a file.
    """
    entries = qm.qaplib(*patterns or ())
    if as_json:
        listed = [{**asdict(entry), "is_proved": entry.is_proved} for entry in entries]
        show_json({"instances": listed})
        return
    numbers = ["Size", "Best known", "Lower bound"]
    show(table(["Name", *numbers, "Optimum"], map(_cells, entries), numbers))


def _cells(entry: qm.QaplibEntry) -> list[str]:
    numbers = map(str, (entry.size, entry.best_known, entry.lower_bound))
    return [entry.name, *numbers, "proved" if entry.is_proved else "open"]
