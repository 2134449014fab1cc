"""Build one example of Adams-Johnson and take it in, for `layers.py`.

It runs in a process of its own, so that no other model has taken or freed any memory.
"""

import json
import resource
import runpy
import sys
from typing import Any

import psutil
from harness import ROOT
from scipy.optimize import linprog

import qapmodels as qm
from qapmodels.solvers.intake.layers import layer_of
from qapmodels.solvers.intake.matrix_model import MatrixModel

EXAMPLES = ROOT / "examples" / "layers"
GLPSOL = (
    "glpsol",
    "--check",
    "-m",
    EXAMPLES / "adams_johnson.mod",
    "-d",
    "{ampl}",
    "--wfreemps",
    "{mps}",
)


def take_in(problem: qm.Problem, layer: str) -> tuple[Any, int]:
    """Return our model, and the bytes by which the peak of memory exceeds that of the build."""
    process = psutil.Process()
    resident = process.memory_info().rss
    if layer == "MathProg":
        model = qm.build_model(problem, qm.OwnMilp(command=GLPSOL))
    else:
        build = runpy.run_path(str(EXAMPLES / f"adams_johnson_{layer.lower()}.py"))["build"]

        def watched(subproblem: qm.Subproblem) -> Any:
            nonlocal resident
            answer = build(subproblem)
            resident = process.memory_info().rss
            return answer

        model = qm.build_model(problem, watched)
    return model, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 - resident


def relaxation(matrix: MatrixModel) -> float:
    """All rows are equations. The simplex method would take far longer than this one."""
    rows, columns = matrix.rows, matrix.columns
    bounds = list(zip(columns.lower, columns.upper, strict=True))
    result = linprog(
        matrix.costs, A_eq=rows.matrix, b_eq=rows.upper, bounds=bounds, method="highs-ipm"
    )
    return matrix.constant + result.fun


def main(path: str, layer: str, *options: str) -> None:
    model, added_bytes = take_in(qm.read(path), layer)
    matrix, _ = layer_of(model).read(model)
    figures = {
        "build_seconds": model.intake.build_seconds,
        "build_bytes": model.intake.build_bytes or 0,
        "added_seconds": model.intake.conversion_seconds,
        "added_bytes": added_bytes,
        "size": [*matrix.rows.matrix.shape, matrix.rows.matrix.nnz],
        "relaxation": relaxation(matrix) if "relax" in options else None,
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
