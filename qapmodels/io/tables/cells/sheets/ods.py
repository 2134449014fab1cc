"""The inspection of an ods file."""

import re
from zipfile import ZipFile

from qapmodels.io.tables.cells.sheets.addresses import Area
from qapmodels.io.tables.cells.sheets.inspection import ERROR, UNCALCULATED, Findings, scan_xml

_CELLS = ("table-cell", "covered-table-cell")
_SHOWN_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")


def inspect_ods(archive: ZipFile) -> list[Findings]:
    """Return the findings on each sheet, in the workbook's order."""
    scanner = _Scanner()
    scan_xml(archive.open("content.xml"), scanner.start, text=scanner.text)
    return scanner.sheets


class _Scanner:
    """Follows the rows and cells, each of which may stand for many alike."""

    def __init__(self) -> None:
        self.sheets: list[Findings] = []
        self._sheet = Findings()
        self._rows = self._columns = range(0)
        self._formula: Area | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag == "table":
            self._sheet, self._rows, self._columns = Findings(), range(0), range(0)
            if "table:name" in attributes:  # else it is the cache of a link
                self.sheets.append(self._sheet)
        elif tag == "table-column":
            self._columns = _following(self._columns, attributes, "columns")
            self._sheet.hidden_columns += [self._columns] * is_hidden
        elif tag == "table-row":
            self._rows, self._columns = _following(self._rows, attributes, "rows"), range(0)
            self._sheet.hidden_rows += [self._rows] * is_hidden
        elif tag in _CELLS:
            self._columns = _following(self._columns, attributes, "columns")
            self._cell(attributes)

    def text(self, text: str) -> None:
        """OpenOffice stores a failed formula as 0, and only shows the error."""
        if self._formula and _SHOWN_ERROR.fullmatch(text):
            self._sheet.spoil(self._formula, ERROR)

    def _cell(self, attributes: dict[str, str]) -> None:
        top, left = self._rows.start, self._columns.start
        area = Area(top, left, self._rows.stop - 1, self._columns.stop - 1)
        self._formula = area if "table:formula" in attributes else None
        kind = attributes.get("office:value-type")
        has_value = kind == "string" or any(name.endswith("value") for name in attributes)
        if kind or has_value:
            self._sheet.use(area.bottom, area.right)
        if "error" in (kind, attributes.get("calcext:value-type")):
            self._sheet.spoil(area, ERROR)
        elif self._formula and not has_value:
            self._sheet.spoil(area, UNCALCULATED)
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height * width > 1:
            self._sheet.merged.append(Area(top, left, top + height - 1, left + width - 1))


def _following(last: range, attributes: dict[str, str], kind: str) -> range:
    return range(last.stop, last.stop + int(attributes.get(f"table:number-{kind}-repeated", 1)))
