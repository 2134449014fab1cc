"""Hold models, bounds and searches against exact answers."""

from collections.abc import Callable, Iterable

from qapmodels.basics.errors import InputError
from qapmodels.models.catalogue import AUTO, MilpChoice, find_milp
from qapmodels.problem import Problem
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.bounds.registry import BoundChoice, find_bounds, several_bounds
from qapmodels.solvers.runtime.deadline import interruptible
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.compatibility import check_options
from qapmodels.studies.validation.checks import Check, Validation
from qapmodels.studies.validation.restrictions import find_restrictions

DEFAULT_SAMPLES = 50
DEFAULT_TIME_LIMIT = 60.0


def validate(
    problem: Problem | None = None,
    *,
    random: int | None = None,
    assume: str | Iterable[str] = (),
    milp: MilpChoice | None = None,
    solver: str = "highs",
    bounds: BoundChoice | Iterable[BoundChoice] | None = None,
    engine: str | None = None,
    options: SearchOptions | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    progress: Callable[[Check], None] | None = None,
) -> Validation:
    """Check a MILP against enumeration, and bounds and searches against it or against a proof.

    Parameters
    ----------
    problem, random
        The problem; or else how many small awkward ones to try, up to the first failure.
    assume
        Restrictions that the problems keep to: "product", "square", "symmetric", "nonnegative",
        "integer", "moderate", "no-linear" or "unconstrained".
    milp, solver
        The MILP, by name or as a builder of your own, and what solves it.
    bounds
        The bounds to check, each with its search. "auto" stands for `solve` itself, with its
        features in combination. An empty list means none. The default is all;
        but none beside a MILP of your own, or beside any MILP that is named for ``random``.
    engine
        The engine to check. The default is both up to size 8, and the compiled one past that.
    time_limit
        Seconds for each solve, each audit of a search, and each shrinking of a failure. What it
        cuts short is inconclusive.
    samples, seed
        A search's audit covers this many bounded nodes and this many closed ones: all of them, or
        a seeded sample.
    progress
        Called with each check as it ends.
    """
    from qapmodels.studies.validation.hunt import examine, hunt
    from qapmodels.studies.validation.stages import Examination

    if (problem is None) == (random is None):
        raise InputError("give either a problem or a number of random ones (--random), not both")
    for name, number, least in (("samples", samples, 1), ("random", random, 1), ("seed", seed, 0)):
        if number is not None and number < least:
            raise InputError(f"{name} must be {least} or more, not {number}")
    assumed, chosen = find_restrictions(assume), None if milp is None else find_milp(milp)
    for restriction in assumed:
        if problem and not restriction.holds(problem):
            raise InputError(f"it was assumed that {restriction.words}, which is not so here")
    if bounds is None and chosen and (random or not chosen.is_ours):
        bounds = []
    check_options({"engine": engine})
    named = None if bounds is None else several_bounds(bounds)
    kinds = None if named is None else find_bounds([name for name in named if name != AUTO])
    limit, options = Limits(time_limit).time, options or SearchOptions()
    examination = Examination(
        chosen,
        find_backend(solver),
        kinds,
        engine,
        options,
        limit,
        samples,
        seed,
        named is None or AUTO in named,
    )

    checks = []
    with interruptible():
        for check in (
            examine(examination, problem, assumed)
            if problem
            else hunt(examination, random or 0, assumed)
        ):
            checks.append(check)
            if progress:
                progress(check)
    return Validation(tuple(checks))
