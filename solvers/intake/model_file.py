"""Read an ``.lp`` or ``.mps`` file, by HiGHS's reader."""

import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from qapmodels.basics.encodings import decode
from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.layers.highspy import matrix_model
from qapmodels.solvers.intake.matrix_model import MatrixModel

# Gurobi writes names such as x[0,1], though brackets enclose quadratic terms in this format.
_BRACKETED_NAME = re.compile(r"(?<![^\s*+\-\[])[^\W\d][^\s\[\]*^:+\-]*(?:\[[^\s\[\]*^:+\-]*\])+")
_BRACES = str.maketrans("[]", "{}")
# HiGHS would drop or refuse values that a solver may still be able to work with.
_OPTIONS = {"small_matrix_value": 1e-12, "large_matrix_value": 1e20, "log_to_console": False}
_DROPPED_ENTRY = re.compile(r"^WARNING: (?!.*packed vector).*ignored|is ignored", re.MULTILINE)


def read_model_file(path: Path) -> MatrixModel:
    """Return a file's model. One that HiGHS reads only in part is refused."""
    ending = path.suffix.lower()
    text = decode(path.read_bytes(), None)[0].lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if ending == ".mps" or "[" not in text:
        return _parse(text, ending)

    original: dict[str, str] = {}

    def with_braces(name: re.Match[str]) -> str:
        readable = name[0].translate(_BRACES)
        original[readable] = name[0]
        return readable

    model = _parse(_BRACKETED_NAME.sub(with_braces, text), ending)
    columns = replace(model.columns, names=[original.get(n, n) for n in model.columns.names])
    rows = replace(model.rows, names=[original.get(n, n) for n in model.rows.names])
    return replace(model, columns=columns, rows=rows)


def _parse(text: str, ending: str) -> MatrixModel:
    from highspy import Highs, HighsStatus

    highs = Highs()  # type: ignore[no-untyped-call]
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy, log_file = Path(folder, f"model{ending}"), Path(folder, "log")
        copy.write_bytes(text.encode())
        highs.setOptionValue("log_file", str(log_file))
        status = highs.readModel(str(copy))
        highs.setOptionValue("log_file", "")
        log = log_file.read_text(errors="replace").replace(f"{copy}:", "line ").splitlines()
        log = [line for line in log if str(copy) not in line]
    if status == HighsStatus.kError or any(map(_DROPPED_ENTRY.search, log)):
        advice = ". If it can be written as .mps, try that" if ending == ".lp" else ""
        raise InputError(f"HiGHS cannot read all of this file{advice}:\n{_complaint(log)}")
    return matrix_model(highs)


def _complaint(log: list[str]) -> str:
    """Return the log from its first error, or else from its first warning."""
    for mark in ("ERROR", "WARNING"):
        for number, line in enumerate(log):
            if line.startswith(mark):
                return "\n".join(f"  {each:.200}" for each in log[number : number + 7])
    return "  It gives no reason."
