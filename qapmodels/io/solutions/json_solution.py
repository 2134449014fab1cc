"""Solutions as JSON."""

import sys
from pathlib import Path

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import write_text
from qapmodels.io.instances.parts import name_pairs, typed
from qapmodels.io.json_text import json_text, read_object
from qapmodels.io.solutions.stated_cost import check_stated_cost
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import evaluate


def read_json_solution(path: Path, problem: Problem, notes: list[str]) -> Indices:
    """Read the ``assignment`` of a document such as ``solve --json`` prints."""
    document = read_object(path, notes)
    assignment = typed(document, "assignment", dict, "an object")
    if assignment is None:
        raise InputError('there is no "assignment" from facility names to location names')
    locations = problem.locations_in(dict(name_pairs(assignment.items())))
    stated = document.get("objective")
    if isinstance(stated, int | float) and abs(stated) <= sys.float_info.max:
        check_stated_cost(path, problem, locations, float(stated))
    return locations


def write_json_solution(problem: Problem, assignment: Indices, path: Path) -> None:
    """Write an assignment by name, with its cost."""
    document = {"objective": evaluate(problem, assignment), "assignment": problem.named(assignment)}
    write_text(path, json_text(document))
