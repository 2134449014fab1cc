"""Unpack the dicts, lists, arrays and frames in which people keep their variables."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from qapmodels.basics.errors import InputError

Cells: TypeAlias = dict[tuple[Any, Any], Any]


def cells_in(x: Any) -> Cells:
    """Return the entries of a container with two indices, which may be nested."""
    cells = {}
    for key, entry in _items(x, "x"):
        if isinstance(key, tuple):
            cells[key] = entry
        else:
            for second, variable in _items(entry, f"x[{key!r}]"):
                cells[key, second] = variable
    if not cells:
        raise InputError("x holds no variables")
    for key, entry in cells.items():
        if len(key) != 2 or isinstance(entry, list | tuple | dict):
            raise InputError(f"x must have exactly two indices, which it has not at {list(key)}")
    return cells


def _items(container: Any, name: str) -> Iterable[tuple[Any, Any]]:
    items: Iterable[tuple[Any, Any]]
    if hasattr(type(container), "iterrows"):  # A frame's `items` are its columns.
        items = container.iterrows()
    elif hasattr(type(container), "items") and not _is_scalar(container):
        items = container.items()
    elif isinstance(container, list | tuple):
        items = enumerate(container)
    elif hasattr(type(container), "tolist") and container.ndim > 0:
        items = enumerate(container.tolist())
    else:
        raise InputError(
            "x must hold variables by two indices, as a dict, a list of lists or an array does, "
            f"but {name} is of type {type(container).__name__}"
        )
    return items


def _is_scalar(component: Any) -> bool:
    """Tell a Pyomo variable without indices, which has `items` all the same."""
    return hasattr(type(component), "is_indexed") and not component.is_indexed()
