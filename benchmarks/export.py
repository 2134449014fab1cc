"""The time and the memory of an export, against the model's non-zeros."""

from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import IS_SMOKE_TEST, Rows, qaplib, run, run_sections

import qapmodels as qm
from qapmodels.models.catalogue import MILPS, QUADRATIC, QUBO
from qapmodels.models.counting import MAX_NONZEROS

MODELS = {**MILPS, QUADRATIC.name: QUADRATIC, QUBO.name: QUBO}
HEADERS = ("Instance", "Model", "Format", "Non-zeros", "Process seconds", "MB")


def row(instance: Path, model: str, ending: str) -> tuple[object, ...]:
    nonzeros = MODELS[model].nonzeros(qm.read(instance).square)
    with TemporaryDirectory() as folder:
        measured = run("export", instance, "--model", model, "-o", Path(folder, f"model.{ending}"))
    seconds, megabytes = f"{measured.seconds:.1f}", f"{measured.megabytes:,.0f}"
    return instance.stem, f"`{model}`", ending, f"{nonzeros:,}", seconds, megabytes


def growth() -> Rows:
    yield HEADERS
    yield row(qaplib("nug12"), "adams-johnson", "lp")
    yield row(qaplib("nug20"), "adams-johnson", "lp")
    yield row(qaplib("nug20"), "adams-johnson", "mps")
    yield row(qaplib("nug20"), "xia-yuan", "lp")


def others() -> Rows:
    """The same for other models, and for larger instances."""
    yield HEADERS
    names = ("qubo", "mccormick", "padberg-rijal", "erdogan-tansel", "nyberg-westerlund")
    for model in (*names, "distance-variables"):
        yield row(qaplib("nug20"), model, "lp")
    yield row(qaplib("nug8"), "rlt2", "lp")
    for model in ("adams-johnson", "xia-yuan"):
        yield row(qaplib("nug30"), model, "lp")


def largest() -> Rows:
    """The largest models that the size limit admits. They need a machine with 8 GB."""
    yield HEADERS
    most = 10_000 if IS_SMOKE_TEST else MAX_NONZEROS
    for model in ("lawler", "adams-johnson", "quadratic"):
        sizes = ((n, MODELS[model].nonzeros(qm.generate("uniform", n).square)) for n in count(5))
        size = next(n - 1 for n, nonzeros in sizes if nonzeros > most)
        with TemporaryDirectory() as folder:
            instance = Path(folder, f"uniform{size}.dat")
            qm.write(qm.generate("uniform", size), instance)
            yield row(instance, model, "mps")


if __name__ == "__main__":
    run_sections(growth, long=[others, largest])
