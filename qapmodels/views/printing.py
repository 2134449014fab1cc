"""What `print` shows of a result."""

from qapmodels.solvers.results.result import Result
from qapmodels.views.assignments import Cells, alternatives_table, assignment_table
from qapmodels.views.sentences import describe, describe_alternatives
from qapmodels.views.text import printable


def result_text(result: Result) -> str:
    """Return the assignment by name, and what is known of it."""
    paragraphs = []
    if result.assignment is not None:
        paragraphs.append(_aligned(assignment_table(result)))
    if result.alternatives:
        paragraphs.append([describe_alternatives(result), *_aligned(alternatives_table(result))])
    paragraphs.append([printable(line) for line in describe(result)])
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _aligned(table: Cells) -> list[str]:
    headings, body = table
    rows = [[printable(cell) for cell in row] for row in (headings, *body)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
