"""The page's script, and the data that it works on."""

import re
from importlib.resources import files
from typing import Any

import numpy as np
from markupsafe import Markup

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.studies.lesson.numbers import Lesson, NetworkPart
from qapmodels.views.text import printable

# Paths in the templates' folder. Each module comes after those that it imports.
_MODULES = (
    "lesson/digits.js",
    "lesson/qap.js",
    "lesson/hungarian.js",
    "lesson/assignment_bound.js",
    "lesson/branch_and_bound.js",
    "lesson/shortest_path.js",
    "lesson/page.js",
    "lesson/network_picture.js",
    "lesson/switches.js",
    "lesson/downloads.js",
    "lesson/placing_panel.js",
    "lesson/penalty_panel.js",
    "lesson/search_panel.js",
    "lesson/exercise_forms.js",
)
_IMPORT_OR_EXPORT = re.compile(r"^import [^;]*;\n|^export ", re.MULTILINE)


def script() -> Markup:
    """Join the modules, since a page of one file has none to import. They then share one scope."""
    folder = files("qapmodels.views") / "templates"
    sources = ((folder / name).read_text(encoding="utf-8") for name in _MODULES)
    return Markup("\n".join(_IMPORT_OR_EXPORT.sub("", source) for source in sources))


def script_data(
    lesson: Lesson, facilities: list[str], locations: list[str], first: Indices
) -> dict[str, Any]:
    """Return what the script knows, by the rows and the columns of ``problem.root``.

    ``first`` is the permutation that the page opens on. A sequence has the row at each column.
    """
    problem, root = lesson.problem, lesson.problem.root
    optimal = root.permutation_in(problem.to_square(lesson.best))
    assert optimal is not None
    return {
        "qap": _qap(problem),
        "facilities": [printable(name) for name in facilities],
        "locations": [printable(name) for name in locations],
        "freeFacilities": root.facilities.tolist(),
        "sign": problem.sign,
        "optimum": lesson.optimum,
        "optimalSequence": np.argsort(optimal).tolist(),
        "firstSequence": np.argsort(first).tolist(),
        "tables": {name: part.table.tolist() for name, part in lesson.laps.items()},
        "networks": {name: _network(part) for name, part in lesson.networks.items()},
        "tableNoise": lesson.table_noise,
        "boundNoise": problem.precision.noise,
        "tolerance": problem.precision.tolerance,
    }


def _qap(problem: Problem) -> dict[str, Any]:
    root, rules = problem.root, None
    if root.rules:
        rules = {
            "kinds": root.rules.kinds.tolist(),
            "clashes": root.rules.clashes.tolist(),
            "moves": root.rules.moves.tolist(),
            "spareMoves": int(root.rules.spare_moves),
        }
    return {
        "constant": root.constant,
        "linear": root.linear.tolist(),
        "quadratic": root.quadratic.tolist(),
        "allowed": root.allowed.tolist(),
        "rules": rules,
        "isDummy": (root.facilities >= len(problem.facilities)).tolist(),
        "margin": problem.precision.margin,
    }


def _network(part: NetworkPart) -> dict[str, Any]:
    best = part.steps[-1]
    return {
        # JSON has no infinity, so an arc that does not exist becomes null.
        "arcs": np.ma.masked_invalid(part.arcs).tolist(),
        "last": part.last.tolist(),
        "bestPenalties": [best.penalties[i] for i in part.network.graph["facilities"]],
        "bestBound": best.value,
    }
