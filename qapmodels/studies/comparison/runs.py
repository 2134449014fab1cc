"""The runs of a study: what each is given, and how it is known again."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qapmodels.basics.users_code import code_of
from qapmodels.models.catalogue import Milp
from qapmodels.problem import Problem
from qapmodels.problem.fingerprint import fingerprint
from qapmodels.solvers.bounds.registry import BoundKind
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.studies.comparison.row import Row


@dataclass(frozen=True)
class Conditions:
    """What all runs of a study share."""

    engine: str | None
    options: SearchOptions
    limits: Limits
    workers: int


@dataclass(frozen=True, eq=False)
class Run:
    """``threads`` is its share of the workers. That depends on the machine, so no digest has it."""

    instance: str
    problem: Problem
    method: Milp | BoundKind
    solver: str | None
    seed: int
    conditions: Conditions
    threads: int

    @cached_property
    def blank_row(self) -> Row:
        """The row before anything is measured."""
        method = self.method
        parts = (self.instance, fingerprint(self.problem), method.name, _code_of(method))
        text = repr((*parts, self.solver, self.seed, self.conditions))
        digest = hashlib.sha256(text.encode()).hexdigest()[:16]
        note = _caveat(method)
        return Row(
            self.instance, method.name, solver=self.solver, seed=self.seed, note=note, run=digest
        )


def unsettled(row: Row) -> Row:
    """Return the row of a run whose time went into the rules."""
    note = "the time ran out before it was known whether the rules admit an assignment"
    return replace(row, status="time_limit", note=note)


def relabelled(problem: Problem, seed: int) -> Problem:
    """Return the same problem in another order. Seed 0 keeps the user's own."""
    if seed == 0:
        return problem
    facilities, locations = map(np.random.default_rng(seed).permutation, problem.costs.shape)
    if problem.kind != "qap":  # its locations are positions, whose order is the structure
        locations.sort()
    return replace(problem.selected(facilities, locations), kind=problem.kind)


def _caveat(method: Milp | BoundKind) -> str | None:
    if isinstance(method, Milp):
        return None if method.is_ours else "your MILP is not verified"
    return "your bound is not verified" if method.is_users else None


def _code_of(method: Milp | BoundKind) -> str:
    """Return what changes when a user edits their model or their bound."""
    if isinstance(method, Milp):
        return method.fingerprint
    if method.whole_model:
        return method.whole_model.fingerprint
    return code_of(method.function) if method.is_users else ""
