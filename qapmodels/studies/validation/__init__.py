"""Hold models, bounds and searches against exact answers."""

from collections.abc import Callable, Iterable

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import InputError
from qapmodels.io import ProblemLike, as_problem
from qapmodels.models.catalogue import AUTO
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.bounds.registry import BoundChoice, find_bounds, several_bounds
from qapmodels.solvers.intake.choice import find_milp
from qapmodels.solvers.intake.own_milp import MilpChoice
from qapmodels.solvers.runtime.deadline import interrupted, interruptible
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.compatibility import check_options
from qapmodels.studies.validation.checks import Check, Validation
from qapmodels.studies.validation.log import Log
from qapmodels.studies.validation.node_sample import DEFAULT_SAMPLES, Sampling
from qapmodels.studies.validation.restrictions import find_restrictions

DEFAULT_TIME_LIMIT = 60.0


def validate(
    problem: ProblemLike | None = None,
    *,
    random: int | None = None,
    assume: str | Iterable[str] = (),
    milp: MilpChoice | None = None,
    solver: str = "highs",
    bounds: BoundChoice | Iterable[BoundChoice] | None = None,
    engine: str | None = None,
    options: SearchOptions | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    nodes: bool = False,
    samples: int | None = None,
    seed: int = 0,
    progress: Callable[[Check], None] | None = None,
    activity: Callable[[str], None] | None = None,
) -> Validation:
    """Check a MILP against enumeration, and bounds and searches against it or against a proof.

    At Ctrl-C or SIGTERM, the result has the checks that had ended, and is ``interrupted``.

    Parameters
    ----------
    problem, random
        The problem, or its file; or else how many small awkward problems to try, up to the first
        failure.
    assume
        Restrictions that the problems keep to: "product", "square", "symmetric", "nonnegative",
        "integer", "moderate", "no-linear" or "unconstrained".
    milp, solver
        The MILP, by name or as a model of your own (see `OwnMilp`), and what solves it.
    bounds
        The bounds to check, each with its search. "auto" stands for `solve` itself, with its
        features in combination. An empty list means none. The default is all;
        but none beside any MILP that is named for ``random``, and none beside a MILP of your own
        unless ``nodes`` is set.
    engine
        The engine to check. The default is both up to size 8, and the compiled one past that.
        But a problem of up to 7 free facilities does not wait for the kernels to compile, unless
        ``bounds`` names "auto".
    options
        How the audited searches run. They never use the heuristic.
    time_limit
        Seconds for each solve, each audit of a search, and each shrinking of a failure. What it
        cuts short is inconclusive.
    nodes
        Whether to list each bounded node of each search, with its bound and its exact optimum.
    samples, seed
        A search's audit covers a seeded sample of this many bounded nodes and this many closed
        ones. The default is 50, and with ``nodes`` it is every node.
    progress
        Called with each check as it ends.
    activity
        Called with a few words on each step as it begins, such as "pyomo lap search: 120 nodes".

    Returns
    -------
    Validation
        The checks, the nodes, and what was left out.

    Examples
    --------
    >>> import qapmodels as qm
    >>> validation = qm.validate("data/clinic.json", bounds="tdtsp", engine="pyomo", nodes=True)
    >>> validation.passed
    True
    >>> root = validation.nodes[0]
    >>> root.bound < root.optimum == 3381
    True

    A bound of 0 is wrong where costs are negative, and random problems show it:

    >>> (failure,) = qm.validate(random=20, bounds=lambda node: 0).failures
    >>> "nonnegative" in failure.passes_when
    True
    """
    from qapmodels.studies.validation.hunt import examine, hunt
    from qapmodels.studies.validation.stages import Examination

    if (problem is None) == (random is None):
        raise InputError("give either a problem or a number of random ones (--random), not both")
    problem = None if problem is None else as_problem(problem)
    if nodes and problem is None:
        raise InputError(f"{spelled('nodes')} needs a problem, and not {spelled('random')}")
    for name, number, least in (("samples", samples, 1), ("random", random, 1), ("seed", seed, 0)):
        if number is not None and number < least:
            raise InputError(f"{name} must be {least} or more, not {number}")
    assumed, chosen = find_restrictions(assume), None if milp is None else find_milp(milp)
    for restriction in assumed:
        if problem and not restriction.holds(problem):
            raise InputError(f"it was assumed that {restriction.words}, which is not so here")
    if bounds is None and chosen and not nodes and (random or not chosen.is_ours):
        bounds = []
    check_options({"engine": engine})
    named = None if bounds is None else several_bounds(bounds)
    kinds = None if named is None else find_bounds([name for name in named if name != AUTO])
    if nodes and kinds == []:
        raise InputError(f"{spelled('nodes')} needs a bound whose search it can list, such as lap")
    if samples is None and not nodes:
        samples = DEFAULT_SAMPLES
    names_auto, log = AUTO in (named or ()), Log(activity)
    examination = Examination(
        milp=chosen,
        backend=find_backend(solver),
        bounds=kinds,
        engine=engine,
        options=options or SearchOptions(),
        time_limit=Limits(time_limit).time,
        sampling=Sampling(samples, seed, lists_nodes=nodes),
        checks_auto=named is None or names_auto,
        must_compile=problem is None or names_auto,
        log=log,
    )

    if problem is None and examination.is_for_one_instance:
        raise InputError(
            f"a model that was written for one instance cannot follow {spelled('random')}: "
            "give a builder or a command"
        )
    if problem is None:
        found = hunt(examination, random or 0, assumed)
    else:
        found = examine(examination, problem, assumed)
    checks = []
    with interruptible():
        for check in found:
            checks.append(check)
            if progress:
                progress(check)
        return Validation(tuple(checks), tuple(log.nodes), tuple(log.left_out), interrupted())
