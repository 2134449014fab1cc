"""``qapmodels bounds``"""

import qapmodels as qm
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import BoundList, Engine, Penalties
from qapmodels.cli.output import JsonFlag, show, show_json
from qapmodels.cli.source import File, Source
from qapmodels.views.terminal import bounds_view


@with_groups
def bounds(
    file: File = None,
    *,
    source: Source,
    bound: BoundList = None,
    engine: Engine = None,
    penalties: Penalties = None,
    as_json: JsonFlag = False,
) -> None:
    """Compute root bounds.

    They are not raised to a whole cost, and take the locations in the file's order.
    """
    problem = source.load(file)
    found = qm.bounds(problem, bound, engine=engine, penalties=penalties)
    if as_json:
        show_json({"bounds": {name: root.to_dict(problem) for name, root in found.items()}})
    else:
        show(bounds_view(found, maximize=problem.maximize))
