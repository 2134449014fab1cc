"""An instance that is plain numbers, with no mark of its format."""

from pathlib import Path

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import read_text
from qapmodels.io.instances.keyword_header import below_keywords
from qapmodels.io.instances.qaplib import qaplib_instance
from qapmodels.io.instances.single_row import refuse_single_row
from qapmodels.problem import Problem


def read_text_instance(path: Path, notes: list[str]) -> Problem:
    """Read matrices below a header of keywords, or else QAPLIB's format."""
    text = read_text(path, notes).rstrip().removesuffix("EOF")
    if (problem := below_keywords(text, notes)) is not None:
        return problem
    try:
        return qaplib_instance(text, notes)
    except InputError:
        refuse_single_row(text)
        raise
