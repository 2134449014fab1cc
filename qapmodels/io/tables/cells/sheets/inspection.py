"""What the workbook reader does not tell, and a look at the file itself must find first.

The reader allocates every cell up to the last used one. It also gives an error, a formula that was
never calculated, or a merged cell's other half as a blank or a 0, which would pass for a flow.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from qapmodels.basics.caps import MAX_SHEET_CELLS
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Unusable
from qapmodels.io.tables.cells.sheets.addresses import Area

ERROR = Unusable("#ERROR", "an #ERROR")
UNCALCULATED = Unusable("=", "a formula that was never calculated; recalculate and save the file")


@dataclass
class Findings:
    """What an inspection found on one sheet."""

    height: int = 0
    width: int = 0
    unusable: list[tuple[Area, Unusable]] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def use(self, row: int, column: int) -> None:
        """Count a cell as used, unless that takes the sheet past the limit."""
        if row < self.height and column < self.width:
            return
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > MAX_SHEET_CELLS:
            raise InputError(
                f"a sheet spans {self.height:,} rows and {self.width:,} columns, past the limit of "
                f"{MAX_SHEET_CELLS:,} cells: clear any stray cell far from the table"
            )

    def spoil(self, area: Area, cell: Unusable) -> None:
        self.use(area.bottom, area.right)
        self.unusable.append((area, cell))


def scan_xml(
    file: IO[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream a part through its handlers, which get the tags without their prefixes."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = end and (lambda tag: end(tag.rpartition(":")[2]))
    parser.CharacterDataHandler = text
    with file:
        parser.ParseFile(file)
