"""The course of one validation: the optimum first, then each engine's bounds and searches."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import (
    InputError,
    KernelError,
    NotApplicableError,
    SolverError,
    UnreadableModelError,
)
from qapmodels.basics.users_code import describe_error
from qapmodels.models.catalogue import AUTO_MILP, Milp
from qapmodels.problem import Problem
from qapmodels.solvers.backends.protocol import Backend
from qapmodels.solvers.bounds.registry import BoundKind, default_bounds, find_bounds
from qapmodels.solvers.engines.loading import available_engines
from qapmodels.solvers.kernels.cache import KERNELS, is_compiled
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results.feasibility import decide_feasibility
from qapmodels.solvers.runtime.deadline import Deadline, interrupted
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.auto import engine_for
from qapmodels.studies.validation.checks import NOT_BUILT, Check
from qapmodels.studies.validation.combinations import LARGEST_COMBINED, check_combinations
from qapmodels.studies.validation.enumeration import is_enumerable
from qapmodels.studies.validation.exact_answers import Oracle
from qapmodels.studies.validation.log import Log
from qapmodels.studies.validation.milp_checks import check_milp
from qapmodels.studies.validation.node_sample import Sampling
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
    must_compile
        Whether even a small problem waits for the kernels to compile.
    """

    milp: Milp | None
    backend: Backend
    bounds: list[BoundKind] | None
    engine: str | None
    options: SearchOptions
    time_limit: float | None
    sampling: Sampling
    checks_auto: bool
    must_compile: bool
    log: Log

    @property
    def is_for_one_instance(self) -> bool:
        """Whether it has a model that was written beforehand, and so fits no other problem."""
        milps = [self.milp, *(kind.whole_model for kind in self.bounds or ())]
        return any(milp.is_for_one_instance for milp in milps if milp)

    def checks(self, problem: Problem, *, is_hunt: bool = False) -> Iterator[tuple[Check, Stage]]:
        """Yield each check as it ends. Without a sound optimum nothing can be judged."""
        self.log.doing("looking for an assignment that keeps the rules")
        if not decide_feasibility(problem, Deadline(self.time_limit)):
            detail = "the time ran out before an assignment was found or ruled out"
            yield Check("the rules can hold", "inconclusive", detail), Stage(lambda _: iter(()))
            return
        find_bounds(self.bounds or (), problem.root)  # refuses one that does not apply
        oracle, (first, *others) = self._oracle(problem, self.log), self._stages(problem)
        if not (is_hunt and self.milp is None and self.bounds is not None):
            for check in _guarded(first, oracle):
                yield check, first
                if check.outcome == "failed":
                    return
        oracle = self._oracle(problem, self.log, enumerates=True) if is_hunt else oracle
        for stage in others:
            yield from ((check, stage) for check in _guarded(stage, oracle))

    def first_failure(self, stage: Stage, problem: Problem) -> Check | None:
        """Run one stage again, as quickly as the problem allows."""
        enumerates = problem.root.size <= _LARGEST_ENUMERATED and not stage.is_of_the_milp
        oracle = self._oracle(problem, self.log.aside("shrinking a failure"), enumerates=enumerates)
        failure = None
        with suppress(NotApplicableError, UnreadableModelError):
            failure = next((c for c in _guarded(stage, oracle) if c.outcome == "failed"), None)
        return None if interrupted() else failure

    def _oracle(self, problem: Problem, log: Log, *, enumerates: bool = False) -> Oracle:
        milp = (self.milp or AUTO_MILP).chosen_for(problem.root)
        is_named, source = self.milp is not None, "enumeration" if enumerates else "the MILP"
        return Oracle(
            problem, milp, is_named, self.backend, self.time_limit, log, enumerates, source
        )

    def _engines(self, size: int) -> Sequence[str]:
        """Return the engines to check. As in `solve`, a small problem waits for no compiler."""
        if self.engine:
            return [self.engine]
        usable = available_engines()
        if size > _LARGEST_FOR_BOTH_ENGINES or "compiled" not in usable:
            return usable[:1]
        is_small = size <= parameters().auto.largest_without_compiling
        if self.must_compile or not is_small or all(map(is_compiled, KERNELS)):
            return usable[::-1]
        if self.bounds is None or any(kind.has_kernel for kind in self.bounds):
            what = "the compiled engine and auto" if self.checks_auto else "the compiled engine"
            self.log.left_out.append(
                f"Not checked: {what}, since the kernels are not compiled yet. Run "
                f"`qapmodels precompile` once, or give {spelled('engine', 'compiled')}."
            )
        return ["pyomo"]

    def _stages(self, problem: Problem) -> Iterator[Stage]:
        root = problem.root
        engines = self._engines(root.size)
        may_prove = "compiled" in engines and (self.bounds != [] or self.checks_auto)
        if may_prove and self.milp is None and root.size > _LARGEST_FOR_DEFAULT_MILP:
            yield Stage(lambda oracle: iter([prove_optimum(oracle)]))
        else:
            yield Stage(partial(check_milp, seed=self.sampling.seed), is_of_the_milp=True)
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
            yield check_every_depth(oracle, kind, self.sampling)
        for check in check_search(oracle, engine, kind, self.options, self.sampling):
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
        yield oracle.failure(NOT_BUILT, describe_error(error))
