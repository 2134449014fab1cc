"""One formulation in six modelling layers: what each takes to build it, and we to take it in."""

import shutil
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from harness import IS_SMOKE_TEST, ROOT, BenchmarkError, Rows, measure, qaplib, run, run_sections

import qapmodels as qm

LIBRARIES = ("Pyomo", "PuLP", "gurobipy", "linopy", "highspy")


def installed() -> list[str]:
    libraries = [name for name in LIBRARIES if find_spec(name.lower())]
    return [*libraries, "MathProg"] if shutil.which("glpsol") else libraries


def figures_of(instance: Path, layer: str, *options: str) -> dict[str, Any]:
    return measure(Path(__file__).with_name("one_layer.py"), instance, layer, *options).output


def seconds_and_megabytes(figures: dict[str, Any], stage: str) -> tuple[str, str]:
    return f"{figures[f'{stage}_seconds']:.2f}", f"{figures[f'{stage}_bytes'] / 2**20:,.0f}"


def building() -> Rows:
    yield "Instance", "Layer", "Rows", "Columns", "Non-zeros", "Relaxation", "Seconds", "MB"
    for name, options in {"nug12": ["relax"], "nug20": [], "nug30": []}.items():
        seen = set()
        for layer in installed():
            figures = figures_of(qaplib(name), layer, *options)
            relaxation = f"{figures['relaxation']:.2f}" if options else ""
            model = (*(f"{count:,}" for count in figures["size"]), relaxation)
            seen.add(model)
            if len(seen) > 1:
                raise BenchmarkError(f"{name}: the model in {layer} differs from the others")
            yield name, layer, *model, *seconds_and_megabytes(figures, "build")


def taking_in() -> Rows:
    yield "Layer", "Non-zeros", "Added seconds (target: 5)", "Added MB (target: 1,024)"
    size = 8 if IS_SMOKE_TEST else 27  # the least n with a million non-zeros
    with TemporaryDirectory() as folder:
        instance = Path(folder, "uniform.dat")
        qm.write(qm.generate("uniform", size), instance)
        for layer in installed():
            figures = figures_of(instance, layer)
            yield layer, f"{figures['size'][2]:,}", *seconds_and_megabytes(figures, "added")


def hunt() -> Rows:
    yield "`validate`", "Passed", "Inconclusive", "Process seconds"
    builder = f"{ROOT / 'examples' / 'layers' / 'adams_johnson_pulp.py'}:build"
    measured = run("validate", "--random", 40, "--milp", builder, "--quiet")
    outcomes = Counter(check["outcome"] for check in measured.output["checks"])
    what = "`--random 40` on the PuLP example (target: 30 s)"
    yield what, outcomes["passed"], outcomes["inconclusive"], f"{measured.seconds:.0f}"


if __name__ == "__main__":
    run_sections(building, taking_in, hunt)
