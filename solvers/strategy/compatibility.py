"""Which options go together: the one table.

An option that cannot be honoured is refused. One that another overrides, or that has no effect, is
stated in a notice. Nothing is dropped in silence.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from enum import Enum
from typing import Any

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import InputError, require_choice
from qapmodels.basics.notices import notices
from qapmodels.solvers.bounds.registry import BoundKind
from qapmodels.solvers.engines.loading import ENGINES
from qapmodels.solvers.search.options import SearchOptions

Given = Mapping[str, object]
"""Options by name. One that is absent, or None, was not given."""


@dataclass(frozen=True)
class Option:
    """An option with any value, or only with the values that pass a test."""

    name: str
    test: Callable[[Any], bool] | None = None

    def is_in(self, given: Given) -> bool:
        value = given.get(self.name)
        return value is not None and (self.test is None or self.test(value))

    def spelling(self, given: Given) -> str:
        value = given.get(self.name)
        if self.test is None and not (isinstance(value, bool) and "." in self.name):
            return spelled(self.name)
        return spelled(self.name, value.name if isinstance(value, BoundKind) else value)


class Relation(Enum):
    """What the first of two options does to the second, in the words of its message."""

    NEEDS = "needs"
    EXCLUDES = "takes no"
    OVERRIDES = "overrides"
    IS_IDLE_WITHOUT = "has no effect without"
    SETTLES = "decides"


@dataclass(frozen=True)
class Rule:
    """One row of the table: it holds between the first option and each of the others."""

    first: str | Option
    relation: Relation
    others: tuple[str | Option, ...]
    reason: str = ""

    @property
    def is_refusal(self) -> bool:
        return self.relation in (Relation.NEEDS, Relation.EXCLUDES)

    def messages(self, given: Given) -> Iterator[str]:
        """Yield a sentence for each other option with which the rule comes into play."""
        first, *others = (
            Option(o) if isinstance(o, str) else o for o in (self.first, *self.others)
        )
        is_about_presence = self.relation in (Relation.EXCLUDES, Relation.OVERRIDES)
        for other in others:
            if first.is_in(given) and other.is_in(given) == is_about_presence:
                sentence = f"{first.spelling(given)} {self.relation.value} {other.spelling(given)}"
                yield f"{sentence}: {self.reason}" if self.reason else sentence


_COMPILED = Option("engine", lambda engine: engine == "compiled")
_PYOMO = Option("engine", lambda engine: engine == "pyomo")
_DUALS = Option("options.penalties", lambda penalties: penalties == "duals")
_DOMINANCE = Option("options.dominance", bool)
_REORDERED = Option("options.order", lambda order: order != "given")
_MANY_WORKERS = Option("workers", lambda workers: workers > 1)
_UNCOMPILED = Option("bound", lambda kind: isinstance(kind, BoundKind) and not kind.has_kernel)
_OF_THE_SEARCH = (
    *("bound", "scheduler", "checkpoint", "proof", "callback", "best"),
    *(f"options.{each.name}" for each in fields(SearchOptions)),
)
_NOT_FOR_AN_ESTIMATE = (
    *("milp", "solver", "heuristic_only", "best", "node_limit", "gap_limit", "iteration_limit"),
    *("scheduler", "proof", "output", "plot", _PYOMO, _DUALS, _UNCOMPILED),
)

NEEDS, EXCLUDES, OVERRIDES, IS_IDLE_WITHOUT, SETTLES = Relation
RULES = (
    Rule(
        "estimate", EXCLUDES, _NOT_FOR_AN_ESTIMATE, "it samples the compiled search on this machine"
    ),
    Rule(
        "heuristic_only",
        EXCLUDES,
        (*_OF_THE_SEARCH, "milp", "solver", "node_limit", _PYOMO),
        "the heuristic replaces the search",
    ),
    Rule("iteration_limit", NEEDS, ("heuristic_only",)),
    Rule("milp", EXCLUDES, (*_OF_THE_SEARCH, "engine", "start"), "a MILP replaces the search"),
    Rule("solver", NEEDS, ("milp",)),
    Rule("best", EXCLUDES, ("checkpoint", "proof", "gap_limit"), "that is about one assignment"),
    Rule(_DOMINANCE, EXCLUDES, ("best",), "the dominance test would drop the runners-up"),
    Rule(_DOMINANCE, EXCLUDES, (_REORDERED,), "the test needs the locations in their own order"),
    Rule(_COMPILED, EXCLUDES, (_DUALS,), "the compiled search takes subgradient steps"),
    Rule("penalty", EXCLUDES, ("penalties",), "the penalties are either given or sought"),
    Rule("jobs", EXCLUDES, ("scheduler",), "a scheduler has workers of its own"),
    Rule(
        "proof",
        OVERRIDES,
        (_PYOMO, _DUALS, _REORDERED),
        "only the compiled search, with the locations in their own order, writes a proof",
    ),
    Rule(_UNCOMPILED, OVERRIDES, (_COMPILED,), "only the pyomo engine has this bound"),
    Rule(_PYOMO, OVERRIDES, (_MANY_WORKERS,), "it bounds one node at a time"),
    Rule("scheduler", OVERRIDES, (_MANY_WORKERS,), "a scheduler has workers of its own"),
    Rule(_DUALS, SETTLES, ("engine",), "only the pyomo engine solves for the duals"),
    Rule("checkpoint_every", IS_IDLE_WITHOUT, ("checkpoint",)),
)


def check_options(given: Given) -> None:
    """Refuse options that do not go together, and state those that give way to others."""
    require_choice("engine", given.get("engine") or ENGINES[0], ENGINES)
    for rule in RULES:
        message = next(rule.messages(given), None)
        if message and rule.is_refusal:
            raise InputError(message)
    for rule in RULES:
        for message in rule.messages(given):
            notices.info("%s", message)


def given_search_options(options: SearchOptions) -> dict[str, object]:
    """Return the fields that differ from their defaults, under the names that the table uses."""
    values = ((each, getattr(options, each.name)) for each in fields(options))
    return {f"options.{each.name}": value for each, value in values if value != each.default}
