"""``qapmodels show``"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import qapmodels as qm
from qapmodels.cli import output as printing
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import choice
from qapmodels.cli.output import JsonFlag, output_option
from qapmodels.cli.source import File, Source
from qapmodels.io import WRITTEN_FORMATS
from qapmodels.io.tables.reports import collecting_reports


@with_groups
def show(
    file: File = None,
    *,
    source: Source,
    output: Annotated[
        Path | None,
        output_option("Convert the problem: .json, .npz, .dat (QAPLIB), .ampl or .xlsx.", "json"),
    ] = None,
    format: Annotated[
        str | None, choice("--format", "The format of -o, whatever its ending", WRITTEN_FORMATS)
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Print what was read, or convert it to another format."""
    with collecting_reports() as tables:
        problem = source.load(file, [output])
    overview = replace(qm.show(problem, output, format=format), tables=tables)
    if as_json:
        printing.show_json(overview.to_dict())
        return
    for line in str(overview).split("\n"):
        printing.show(line)
    if output:
        printing.show_files([output], as_json=False)
