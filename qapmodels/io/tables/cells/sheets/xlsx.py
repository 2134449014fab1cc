"""The inspection of an xlsx file."""

import posixpath
from collections import defaultdict
from string import digits
from typing import IO
from zipfile import ZipFile

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.sheets.addresses import Area, column_index, parse_area
from qapmodels.io.tables.cells.sheets.inspection import ERROR, UNCALCULATED, Findings, scan_xml

_TRUE = ("1", "true")
_XLSXWRITER_CALC_ID = "124519"


def inspect_xlsx(archive: ZipFile) -> list[Findings]:
    """Return the findings on each sheet, in the workbook's order."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def part(name: str) -> IO[bytes]:
        if (member := members.get(posixpath.normpath(name).lstrip("/").lower())) is None:
            raise InputError(f"not a readable workbook: it lacks the part {name!r}")
        return archive.open(member)

    package = _elements(part("_rels/.rels"))["Relationship"]
    main = next((r["Target"] for r in package if r["Type"].endswith("/officeDocument")), "")
    folder, file = posixpath.split(main)
    book = _elements(part(main))
    relations = _elements(part(f"{folder}/_rels/{file}.rels"))["Relationship"]
    targets = {relation["Id"]: relation["Target"] for relation in relations}
    sheets = []
    for sheet in book["sheet"]:
        scanner = _SheetScanner(has_placeholders=any(map(_awaits_calculation, book["calcPr"])))
        if target := targets.get(sheet.get("id", "")):  # a macro module has no part
            name = target if target.startswith("xl/") else posixpath.join(folder, target)
            scan_xml(part(name), scanner.start, scanner.end, scanner.text)
        sheets.append(scanner.findings)
    return sheets


def _elements(file: IO[bytes]) -> dict[str, list[dict[str, str]]]:
    """Return the attributes of a small part's elements, by their tag."""
    elements: dict[str, list[dict[str, str]]] = defaultdict(list)

    def collect(tag: str, attributes: dict[str, str]) -> None:
        elements[tag].append({name.rpartition(":")[2]: text for name, text in attributes.items()})

    scan_xml(file, collect)
    return elements


def _awaits_calculation(settings: dict[str, str]) -> bool:
    """A library that cannot calculate leaves that to the next program, which clears this flag."""
    # Set to manual calculation, XlsxWriter leaves out the flag, but still writes its placeholders.
    is_manual = settings.get("calcId") == _XLSXWRITER_CALC_ID and settings.get("calcOnSave") == "0"
    return is_manual or settings.get("fullCalcOnLoad") in _TRUE


class _SheetScanner:
    """Follows the rows and cells. One that does not state its place comes after the last."""

    def __init__(self, *, has_placeholders: bool) -> None:
        self.findings = Findings()
        self._has_placeholders = has_placeholders
        self._next_row = self._row = self._column = 0
        self._tag = self._type = self._value = ""
        self._formula: dict[str, str] | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag
        if tag == "c":
            self._type, self._value, self._formula = attributes.get("t", "n"), "", None
            self._column += 1
            if place := attributes.get("r"):
                letters = place.rstrip(digits)
                self._row, self._column = int(place[len(letters) :]) - 1, column_index(letters)
        elif tag in ("v", "is"):
            self.findings.use(self._row, self._column)
        elif tag == "f":
            self._formula = attributes
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._next_row + 1)) - 1, -1
            self._next_row = self._row + 1
            if attributes.get("hidden") in _TRUE:
                self.findings.hidden_rows.append(range(self._row, self._next_row))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            first, last = int(attributes["min"]), int(attributes["max"])
            self.findings.hidden_columns.append(range(first - 1, last))
        elif tag == "mergeCell" and (area := parse_area(attributes["ref"])):
            self.findings.merged.append(area)

    def text(self, text: str) -> None:
        if self._formula is not None and self._tag in ("v", "t"):
            self._value += text.strip()

    def end(self, tag: str) -> None:
        if tag != "c" or (self._type != "e" and self._formula is None):
            return
        cell = Area(self._row, self._column, self._row, self._column)
        if self._type == "e":
            self.findings.spoil(cell, ERROR)
        elif self._formula is not None and self._lacks_result():
            # An array formula stands in one cell, and fills the others of its range.
            filled = self._formula.get("ref", "") if self._formula.get("t") == "array" else ""
            self.findings.spoil(parse_area(filled) or cell, UNCALCULATED)

    def _lacks_result(self) -> bool:
        if self._has_placeholders:
            return self._value in ("", "0")
        return not self._value and self._type != "str"  # a result may be the empty text
