"""A QUBO as the JSON of dimod's ``BinaryQuadraticModel.from_serializable``."""

import json
from pathlib import Path

import numpy as np

from qapmodels.basics.files import write_text
from qapmodels.models.qubo import qubo_of
from qapmodels.problem import Problem


def write_dimod(problem: Problem, penalty: float | None, path: Path) -> list[Path]:
    """Write the energy to minimize. The labels are symbols, and ``info`` has the user's names."""
    qubo, size = qubo_of(problem.square, penalty), problem.square.size
    heads, tails = np.triu(qubo.matrix, 1).nonzero()
    document = {
        "type": "BinaryQuadraticModel",
        "version": {"bqm_schema": "3.0.0"},
        "use_bytes": False,
        "index_type": "int32",
        "bias_type": "float64",
        "variable_type": "BINARY",
        "num_variables": size**2,
        "num_interactions": len(heads),
        "variable_labels": [f"x({i}_{p})" for i, p in np.ndindex(size, size)],
        "offset": qubo.offset,
        "info": {
            "facilities": problem.padded_facilities,
            "locations": problem.padded_locations,
            "penalty": qubo.penalty,
            "negated": problem.maximize,
        },
        "linear_biases": qubo.matrix.diagonal().tolist(),
        "quadratic_biases": qubo.matrix[heads, tails].tolist(),
        "quadratic_head": heads.tolist(),
        "quadratic_tail": tails.tolist(),
    }
    write_text(path, json.dumps(document, ensure_ascii=False) + "\n")
    return [path]
