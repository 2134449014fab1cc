"""The inspection of an xls file: a stream of BIFF records in an OLE container."""

import io
from collections.abc import Iterator
from enum import IntEnum
from struct import iter_unpack, unpack_from

from olefile import MAGIC, OleFileIO

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.sheets.addresses import Area
from qapmodels.io.tables.cells.sheets.inspection import ERROR, UNCALCULATED, Findings


class _Record(IntEnum):
    FORMULA = 0x0006
    END = 0x000A
    COLUMNS = 0x007D
    SHEET = 0x0085
    MERGED_CELLS = 0x00E5
    RECALCULATION_ID = 0x01C1
    BOOLEAN_OR_ERROR = 0x0205
    ROW = 0x0208
    BEGIN = 0x0809


_NO_NUMBER = 0xFFFF
"""In a formula's result, this says that the first byte gives its kind."""
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_HIDDEN_ROW, _HIDDEN_COLUMNS = 0x20, 0x01


def inspect_xls(data: bytes) -> list[Findings]:
    """Return the findings on each sheet, in the workbook's order."""
    if not data.startswith(MAGIC):
        raise InputError(
            "not a readable workbook: if it is a table of text, give it the ending .csv"
        )
    with OleFileIO(io.BytesIO(data)) as container:
        if container.exists("EncryptedPackage"):
            raise InputError("not a readable workbook: save it without its password")
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    book = list(_records(stream, 0))
    # xlwt gives each formula the empty text. That is a result only from a program that calculates.
    is_calculated = any(kind == _Record.RECALCULATION_ID for kind, _ in book)
    starts = [unpack_from("<I", body)[0] for kind, body in book if kind == _Record.SHEET]
    return [_inspect_sheet(stream, start, is_calculated) for start in starts]


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the records of the part that begins here, without those of any chart inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = unpack_from("<HH", stream, at)
        depth += (kind == _Record.BEGIN) - (kind == _Record.END)
        if depth == 0:
            return
        at += 4 + length
        if depth == 1:
            yield kind, stream[at - length : at]


def _inspect_sheet(stream: bytes, start: int, is_calculated: bool) -> Findings:
    findings = Findings()
    for kind, body in _records(stream, start):
        if kind == _Record.FORMULA:
            row, column, result, flag = unpack_from("<HH2xB5xH", body)
            if (flag, result) == (_NO_NUMBER, _ERROR_RESULT):
                findings.spoil(Area(row, column, row, column), ERROR)
            elif (flag, result) == (_NO_NUMBER, _EMPTY_RESULT) and not is_calculated:
                findings.spoil(Area(row, column, row, column), UNCALCULATED)
        elif kind == _Record.BOOLEAN_OR_ERROR:
            row, column, is_error = unpack_from("<HH3xB", body)
            if is_error:
                findings.spoil(Area(row, column, row, column), ERROR)
        elif kind == _Record.MERGED_CELLS:
            for top, bottom, left, right in iter_unpack("<4H", body[2:]):
                findings.merged.append(Area(top, left, bottom, right))
        elif kind == _Record.ROW:
            row, flags = unpack_from("<H10xB", body)
            findings.hidden_rows += [range(row, row + 1)] * bool(flags & _HIDDEN_ROW)
        elif kind == _Record.COLUMNS:
            first, last, flags = unpack_from("<HH4xB", body)
            findings.hidden_columns += [range(first, last + 1)] * bool(flags & _HIDDEN_COLUMNS)
    return findings
