"""The comment at the top of a model file: what the model is, and what its symbols mean."""

import textwrap
from collections.abc import Iterator, Sequence
from importlib.metadata import version

import pyomo.environ as pyo

from qapmodels.models.expressions import Expression, Model
from qapmodels.models.transforms import symbol_of
from qapmodels.problem import Problem
from qapmodels.studies.building.kinds import Description

# Some readers have a limit on the length of a line, and take what is past it for a new line.
_WIDTH, _LONGEST_NAME = 96, 72


def header_lines(
    model: Model, problem: Problem, instance: str | None, description: Description
) -> list[str]:
    """Return the lines of the comment, without the mark that starts each."""
    count, size = problem.costs.shape
    sizes = (
        f"{count} facilities, {size} locations, to {'maximize' if problem.maximize else 'minimize'}"
    )
    lines = [
        *_wrapped(f"Instance: {instance} ({sizes})" if instance else f"Instance: {sizes}"),
        *_wrapped(f"Model: {description.title}"),
        *(_wrapped(f"Source: {description.source}") if description.source else ()),
        f"Written by qapmodels {version('qapmodels')}.",
    ]
    if description.mathematics:
        lines += ["", *(f"  {line}" for line in description.mathematics.splitlines())]
        if problem.maximize:
            lines.append(
                "  Here that is done for the negated costs, and the objective is negated back."
            )
    if getattr(model, "is_transposed", False):
        lines.append("  Facilities and locations change roles here, in all but x and its own rows.")
    lines += ["", "Variables. A symbol such as x(2_0) has the indices 2 and 0."]
    lines += _families(model, pyo.Var)
    lines += _wrapped("  ONE_VAR_CONSTANT: Where it occurs, it is 1, and carries a constant.")
    lines += ["", "Rows", *_families(model, pyo.Constraint)]
    lines += ["", "Facilities (i, j, k)", *_names(problem.padded_facilities)]
    lines += ["", "Locations (p, q, r)", *_names(problem.padded_locations)]
    return lines


def _families(model: Model, kind: type) -> Iterator[str]:
    components: list[Expression] = list(model.component_objects(kind, active=True))
    for component in filter(len, components):
        meaning = " ".join(str(component.doc or "It has no description.").split())
        symbol = symbol_of(component)
        yield from _wrapped(
            f"  {meaning}" if meaning.startswith(f"{symbol}[") else f"  {symbol}: {meaning}"
        )


def _names(names: Sequence[str]) -> Iterator[str]:
    for index, name in enumerate(names):
        text = _inert(name)
        yield f"  {index}: {text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + '...'}"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(_inert(text), _WIDTH, subsequent_indent="      ")


def _inert(text: str) -> str:
    """Spell out whatever could end a comment: a line break of any kind, or a backslash."""
    return "".join(c if c.isprintable() and c != "\\" else f"<U+{ord(c):04X}>" for c in text)
