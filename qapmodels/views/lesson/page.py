"""A lesson as one HTML page that needs nothing from elsewhere."""

import base64
import gzip
import math
from itertools import product

from qapmodels.models.catalogue import MILPS
from qapmodels.models.statement import statement_of
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.studies.lesson.exercises import make_exercises
from qapmodels.studies.lesson.numbers import Lesson
from qapmodels.studies.lesson.printed_figures import ILLUSTRATED, beside_the_report, is_example
from qapmodels.views.html import render
from qapmodels.views.lesson.bounds import bound_writer
from qapmodels.views.lesson.exercises import answer_tolerance
from qapmodels.views.lesson.mathematics import formulas, mathml, with_formulas
from qapmodels.views.lesson.names import names_for_templates
from qapmodels.views.lesson.pictures import Axis, ascent_picture, strength_picture
from qapmodels.views.lesson.script import script, script_data
from qapmodels.views.lesson.trees import tree_nodes
from qapmodels.views.tree import REASONS, VERDICTS

# In units of the costs' magnitude. A larger penalty would round the arcs' lengths away.
_LARGEST_PENALTY = 10**6


def lesson_html(lesson: Lesson, title: str, seed: int) -> str:
    """Return the page. The seed chooses its exercises."""
    problem, root = lesson.problem, lesson.problem.root
    example = is_example(problem)
    shown = ILLUSTRATED if example else root.any_permutation
    assert shown is not None
    names = names_for_templates(problem)
    return render(
        "lesson.html",
        title=title,
        lesson=lesson,
        problem=problem,
        root=root,
        n=root.size,
        number=lesson.number,
        bound_text=bound_writer(lesson),
        **names,
        is_product=isinstance(root.costs, KoopmansBeckmann),
        best=problem.to_square(lesson.best)[: len(problem.facilities)],
        largest_penalty=_LARGEST_PENALTY * max(math.ceil(root.magnitude()), 1),
        script=script(),
        script_data=script_data(lesson, names["facilities"], names["locations"], shown),
        cells=[(i, p) for p, i in product(range(root.size), repeat=2)],
        printed=beside_the_report(lesson) if example else None,
        ascents={name: ascent_picture(lesson, part) for name, part in lesson.networks.items()},
        trees={name: tree_nodes(lesson, part) for name, part in lesson.trees.items()},
        reasons=REASONS,
        verdicts=VERDICTS,
        strength=strength_picture(lesson),
        statements={name: statement_of(name) for name in MILPS},
        formulas=formulas,
        with_formulas=with_formulas,
        math=mathml,
        axis=Axis.over([*lesson.bounds().values(), lesson.optimum], 0, 100),
        gzip_url=_gzip_url,
        exercises=make_exercises(problem, seed),
        answer_tolerance=answer_tolerance(problem),
    )


def _gzip_url(text: str) -> str:
    packed = gzip.compress(text.encode(), compresslevel=6, mtime=0)
    return "data:application/gzip;base64," + base64.b64encode(packed).decode()
