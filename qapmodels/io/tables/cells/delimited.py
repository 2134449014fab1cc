"""CSV, TSV and columns of text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid, Padded
from qapmodels.io.tables.cells.numbers import is_text
from qapmodels.problem.names import numbered

_SAMPLE_CHARACTERS = 2**18
_SAMPLE_ROWS = 50
_WIDE_GAP = "  "
_QUOTED = re.compile(r'"[^"\n]*"')


def split_text(text: str) -> Grid:
    """Return the cells of a text, whatever separates them."""
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's own first line
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _find_separator(re.sub(r"(?m)^# .*", "", text[:_SAMPLE_CHARACTERS]))
    rows = list(_checked(_rows(text, separator)))
    if separator.startswith(" "):
        rows = [(number, row) for number, row in rows if not row[0].startswith("#")]
        _require_full_rows(rows)
    _add_missing_corner(rows)
    return Grid.of(((number, list(map(_stripped, row))) for number, row in rows), separator)


def _stripped(cell: str) -> str:
    return cell if cell == cell.strip() else Padded(cell)


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == _WIDE_GAP:
        split = (
            re.split(r"\s{2,}|\t", line.strip()) if line.strip() else []
            for line in text.split("\n")
        )
        yield from ((number, row) for number, row in enumerate(split) if row)
        return
    if separator == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    try:
        # In a list of bigrams, a space may be the first of two characters.
        skips = not re.search(
            rf"(?m)^ [^\s\"]{re.escape(separator)}\d+$", text[:_SAMPLE_CHARACTERS]
        )
        reader = csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=skips or separator == " "
        )
        yield from ((number, row) for number, row in enumerate(reader) if row)
    except (csv.Error, ValueError) as error:
        raise InputError(f"not a readable table: {error}") from None


def _checked(rows: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    for number, row in rows:
        check_size(f"row {number + 1}", len(row) - row.count("") - 2)  # less a label and a total
        yield number, row


def _find_separator(sample: str) -> str:
    def widths(separator: str) -> list[int]:
        return [len(row) for _, row in islice(_rows(sample, separator), _SAMPLE_ROWS)]

    def splits_most(separator: str) -> bool:
        found = widths(separator)
        return sum(width > 1 for width in found) > max(len(found) / 2, 1)

    for separator in "\t;|":
        if splits_most(separator):
            return separator
    # A comma between two digits may be a decimal mark. Any other is a separator, or in a title.
    lines = _QUOTED.sub("", sample).split("\n")[:_SAMPLE_ROWS]
    separating = [line for line in lines if re.search(r"(?<!\d),|,(?!\d)|,\d+,", line)]
    commas = Counter(line.count(",") for line in lines if line)
    is_header = any(commas[line.count(",")] > commas.total() / 2 for line in separating)
    if not splits_most(" ") or (splits_most(",") and (len(separating) > 1 or is_header)):
        return ","
    # Wide gaps allow spaces in labels, if they give every row the same number of cells.
    (width, count), *_ = Counter(wide := widths(_WIDE_GAP)).most_common(1)
    is_even = width > 1 and count >= len(wide) - 2 and count > 1
    has_phrases = is_even and any(
        " " in cell and is_text(cell.split()[0]) and not cell.startswith('"')
        for _, row in islice(_rows(sample, _WIDE_GAP), _SAMPLE_ROWS)
        for cell in row
        if len(row) == width
    )
    return _WIDE_GAP if has_phrases else " "


def _require_full_rows(rows: list[tuple[int, list[str]]]) -> None:
    """Spaces cannot mark an empty cell, so a short row would shift its numbers."""
    data = [(number, row) for number, row in rows if 2 * sum(map(is_text, row[1:])) < len(row) > 1]
    for number, row in data[2:]:
        if len(row) != len(data[1][1]):
            raise InputError(
                f"line {number + 1} has {len(row)} cells, and line {data[1][0] + 1} has "
                f"{len(data[1][1])}: write 0 for a blank, or separate the cells by commas or tabs"
            )


def _add_missing_corner(rows: list[tuple[int, list[str]]]) -> None:
    """R, and text in columns, leave out the empty cell before the column labels."""
    width = max((len(row) for _, row in rows), default=0)
    first = next((k for k, (_, row) in enumerate(rows) if len(row) == width), 0)
    if first and all(len(row) in (1, width) for _, row in rows[first:]):
        header = rows[first - 1][1]
        side = [row[0].strip() for _, row in rows[first:]]
        is_numeric = not any(is_text(cell.strip()) for cell in rows[first][1][1:])
        is_counted = tuple(side) == numbered(len(side)) and len(side) > 1
        has_labels = (is_text(side[0]) and is_numeric) or side[0] in header or is_counted
        if has_labels and len(header) == width - 1 > 1 and all(cell.strip() for cell in header):
            header.insert(0, "")
