"""The course of one validation: the optimum first, then each engine's bounds and searches."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from qapmodels.basics.errors import InputError, KernelError, NotApplicableError, SolverError
from qapmodels.basics.users_code import describe_error
from qapmodels.models.catalogue import AUTO, Milp, find_milp
from qapmodels.problem import Problem
from qapmodels.solvers.backends.protocol import Backend
from qapmodels.solvers.bounds.registry import BoundKind, default_bounds, find_bounds
from qapmodels.solvers.engines.loading import available_engines
from qapmodels.solvers.results.feasibility import decide_feasibility
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.auto import engine_for
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.combinations import LARGEST_COMBINED, check_combinations
from qapmodels.studies.validation.enumeration import is_enumerable
from qapmodels.studies.validation.exact_answers import Oracle
from qapmodels.studies.validation.milp_checks import check_milp
from qapmodels.studies.validation.root_checks import check_root_bounds
from qapmodels.studies.validation.search_checks import (
    check_every_depth,
    check_search,
    prove_optimum,
)

_LARGEST_FOR_BOTH_ENGINES = 8
_LARGEST_ENUMERATED = 7
# Past this size, a proof takes the place of the default MILP, which would take minutes.
_LARGEST_FOR_DEFAULT_MILP = 9


@dataclass(frozen=True)
class Stage:
    """Checks that can be run again on another problem, to shrink a failure."""

    run: Callable[[Oracle], Iterator[Check]]
    is_of_the_milp: bool = False


@dataclass(frozen=True)
class Examination:
    """What to check, on any problem.

    Attributes
    ----------
    milp
        The MILP under test. None leaves the choice to the size of the problem.
    bounds
        None stands for all that suit the size.
    checks_auto
        Whether to try `solve` itself, with its features in combination.
    """

    milp: Milp | None
    backend: Backend
    bounds: list[BoundKind] | None
    engine: str | None
    options: SearchOptions
    time_limit: float | None
    samples: int
    seed: int
    checks_auto: bool

    def checks(self, problem: Problem, *, is_hunt: bool = False) -> Iterator[tuple[Check, Stage]]:
        """Yield each check as it ends. Without a sound optimum nothing can be judged."""
        if not decide_feasibility(problem, Deadline(self.time_limit)):
            detail = "the time ran out before an assignment was found or ruled out"
            yield Check("the rules can hold", "inconclusive", detail), Stage(lambda _: iter(()))
            return
        find_bounds(self.bounds or (), problem.root)  # refuses one that does not apply
        oracle, (first, *others) = self._oracle(problem), self._stages(problem)
        if not (is_hunt and self.milp is None and self.bounds is not None):
            for check in _guarded(first, oracle):
                yield check, first
                if check.outcome == "failed":
                    return
        oracle = self._oracle(problem, enumerates=True) if is_hunt else oracle
        for stage in others:
            yield from ((check, stage) for check in _guarded(stage, oracle))

    def first_failure(self, stage: Stage, problem: Problem) -> Check | None:
        """Run one stage again, as quickly as the problem allows."""
        is_small = problem.root.size <= _LARGEST_ENUMERATED
        oracle = self._oracle(problem, enumerates=is_small and not stage.is_of_the_milp)
        with suppress(NotApplicableError):
            return next((c for c in _guarded(stage, oracle) if c.outcome == "failed"), None)
        return None

    def _oracle(self, problem: Problem, *, enumerates: bool = False) -> Oracle:
        milp = (self.milp or find_milp(AUTO)).chosen_for(problem.root)
        source = "enumeration" if enumerates else "the MILP"
        return Oracle(problem, milp, self.backend, self.time_limit, enumerates, source)

    def _stages(self, problem: Problem) -> Iterator[Stage]:
        root, usable = problem.root, available_engines()
        both = usable[::-1] if root.size <= _LARGEST_FOR_BOTH_ENGINES else usable[:1]
        engines = [self.engine] if self.engine else both
        may_prove = "compiled" in engines and (self.bounds != [] or self.checks_auto)
        if may_prove and self.milp is None and root.size > _LARGEST_FOR_DEFAULT_MILP:
            yield Stage(lambda oracle: iter([prove_optimum(oracle)]))
        else:
            yield Stage(partial(check_milp, seed=self.seed), is_of_the_milp=True)
            if may_prove:
                yield Stage(_prove_if_unknown)

        by_engine: dict[str, dict[str, BoundKind]] = {}
        for engine in engines:
            for kind in default_bounds(root, engine) if self.bounds is None else self.bounds:
                by_engine.setdefault(engine_for(root, kind, engine), {})[kind.name] = kind
        for engine, kinds in by_engine.items():
            yield Stage(partial(self._check_roots, engine, list(kinds.values())))
            yield from (Stage(partial(self._check_search, engine, kind)) for kind in kinds.values())
        if self.checks_auto and "compiled" in engines:
            yield Stage(_check_auto)

    def _check_roots(self, engine: str, kinds: list[BoundKind], oracle: Oracle) -> Iterator[Check]:
        if oracle.problem.root.feasible:
            for check in check_root_bounds(oracle, kinds, engine):
                yield replace(check, name=f"{engine} {check.name}")

    def _check_search(self, engine: str, kind: BoundKind, oracle: Oracle) -> Iterator[Check]:
        if not kind.has_kernel and oracle.problem.root.feasible:
            yield check_every_depth(oracle, kind, self.samples, self.seed)
        for check in check_search(oracle, engine, kind, self.options, self.samples, self.seed):
            yield replace(check, name=f"{engine} {check.name}")


def _check_auto(oracle: Oracle) -> Iterator[Check]:
    if is_enumerable(oracle.problem) and oracle.problem.square.size <= LARGEST_COMBINED:
        yield from check_combinations(oracle)


def _prove_if_unknown(oracle: Oracle) -> Iterator[Check]:
    if not oracle.optimum().proved:
        yield prove_optimum(oracle)


def _guarded(stage: Stage, oracle: Oracle) -> Iterator[Check]:
    """An error in a model or a bound is a failed check."""
    try:
        yield from stage.run(oracle)
    except (InputError, KernelError):
        raise
    except SolverError as error:
        yield oracle.failure("the models agree with the problem", str(error))
    except Exception as error:  # a user's builder can raise anything
        yield oracle.failure("the models can be built", describe_error(error))
