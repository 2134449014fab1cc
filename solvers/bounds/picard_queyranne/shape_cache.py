"""Keep each LP for the next node that needs one of the same shape."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from qapmodels.solvers.backends.highs_lp import LpSolver, StandardForm
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline, abandonable

Lp = TypeVar("Lp", StandardForm, LpSolver)

_kept: OrderedDict[Hashable, Any] = OrderedDict()


def for_shape(build: Callable[..., Lp], *shape: Hashable, deadline: Deadline) -> Lp:
    """Return ``build(*shape)``. When there are too many, the longest unused LPs make room."""
    key = (build, *shape)
    if key in _kept:
        _kept.move_to_end(key)
    else:
        with abandonable(deadline):
            built = build(*shape)
        room = parameters().pyomo.kept_variables - built.size
        while _kept and sum(lp.size for lp in _kept.values()) > room:
            _kept.popitem(last=False)
        _kept[key] = built
    lp: Lp = _kept[key]
    return lp
