"""Rewrite the part of the manual that comes from the formulations' docstrings: ``make docs``."""

import re
from pathlib import Path

from qapmodels.models.catalogue import MILPS
from qapmodels.models.statement import statement_of
from qapmodels.views.lesson.mathematics import latex_of

PAGE = Path(__file__).with_name("formulations.md")
MARK = "<!-- From here on, docs/generate.py writes this page from the docstrings. -->\n"
# A polynomial in n among words, such as "2 n^2 (n-1) + 2 n".
POLYNOMIAL = re.compile(r"(?:\d+ )?\bn\b(?:\^\d| \(n-\d\)| [+/] \d+| \+ n\b| n\b)*")


def latex(text: str) -> str:
    """Mend the runs of words that the lesson's translation splits at a hyphen or an article."""
    formula = latex_of(text).replace(r"}\;-\;\text{", "-").replace(r"}\; a \;\text{", " a ")
    return " ".join(formula.split()).removeprefix(r"\;").removesuffix(r"\;")


def program(mathematics: str) -> str:
    """Return the objective and the rows as one aligned formula."""
    # A line that starts with a sign continues the one before.
    joined = re.sub(r"\n +(?=[-+] )", " ", mathematics)
    rows = []
    for line in joined.splitlines():
        label, formula = re.split(" {2,}", line, maxsplit=1)
        start = rf"\text{{{label}}} \quad " if label else ""
        rows.append(f"{start}& {latex(formula)}")
    return "```math\n\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}\n```"


def prose(paragraph: str) -> str:
    """Typeset what is in double backticks, unless it is the name of a method."""
    with_names = re.sub("``([a-z]{2,}[a-z-]*)``", r"`\1`", paragraph)
    return re.sub("``(.*?)``", lambda found: f"${latex(found[1])}$", with_names)


def section(name: str) -> str:
    statement = statement_of(name)
    size = POLYNOMIAL.sub(r"$\g<0>$", statement.size)
    paragraphs = [
        prose(statement.title),
        *map(prose, statement.idea),
        program(statement.mathematics),
        *map(prose, statement.remarks),
        f"- Size: {size}\n- Source: {statement.source}",
    ]
    return f"\n## {name}\n\n" + "\n\n".join(paragraphs) + "\n"


def page() -> str:
    written, _ = PAGE.read_text(encoding="utf-8").split(MARK)
    return written + MARK + "".join(map(section, MILPS))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
