"""``qapmodels generate``"""

from pathlib import Path
from typing import Annotated

import typer

import qapmodels as qm
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import Seed
from qapmodels.cli.output import JsonFlag, output_option, show_files
from qapmodels.problem.generators import KINDS


@with_groups
def generate(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join(KINDS)}.")],
    output: Annotated[
        Path,
        output_option("The instance: .dat, .json, .npz, .ampl or .xlsx.", "json"),
    ],
    size: Annotated[int | None, typer.Option(metavar="N", help="The number of facilities.")] = None,
    seed: Seed = 0,
    as_json: JsonFlag = False,
) -> None:
    """Make a seeded instance, or write out the report's example."""
    qm.write(qm.generate(kind, size, seed), output)
    show_files([output], as_json=as_json)
