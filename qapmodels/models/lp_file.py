"""Write a model in the dialect of ``.lp`` that every solver reads."""

from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from pyomo.repn.plugins.lp_writer import LPWriter

from qapmodels.models.expressions import Model


def write_lp(model: Model, path: Path, **options: object) -> dict[int, str]:
    """Write with these options of Pyomo's writer. Return each component's symbol, by its id."""
    with path.open("w") as file:
        written = LPWriter().write(model, _CompactSquares(file), **options)
    symbols: dict[int, str] = written.symbol_map.byObject
    return symbols


@dataclass(frozen=True)
class _CompactSquares:
    """Pyomo writes a square as ``x ^ 2``, and SCIP reads only ``x^2``."""

    file: TextIO

    def write(self, text: str) -> None:
        self.file.write(text.replace(" ^ 2\n", "^2\n"))
