"""Run an examination on a user's problem or on awkward ones, and shrink what fails."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from qapmodels.basics.errors import NotApplicableError, UnreadableModelError
from qapmodels.problem import Problem
from qapmodels.solvers.runtime.deadline import Deadline, interrupted
from qapmodels.studies.validation.awkward import LARGER_SIZES, SMALL_SIZES, awkward_problem
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.restrictions import Restriction, restricted
from qapmodels.studies.validation.shrinking import Shrinker
from qapmodels.studies.validation.stages import Examination


def examine(
    examination: Examination,
    problem: Problem,
    assumed: Sequence[Restriction],
    *,
    is_hunt: bool = False,
) -> Iterator[Check]:
    """Yield each check. The failures of one stage share a cause, so only its first is shrunk.

    A check that an interrupt has cut short shows nothing, and is left out.
    """
    shrunk: dict[int, Problem | None] = {}
    for check, stage in examination.checks(problem, is_hunt=is_hunt):
        if interrupted():
            return
        if check.outcome != "failed":
            yield check
        elif examination.is_for_one_instance:
            yield replace(check, reproducer=None)
        elif id(stage) in shrunk:
            yield replace(check, reproducer=shrunk[id(stage)])
        else:
            again = partial(examination.first_failure, stage)
            check = Shrinker(again, assumed, Deadline(examination.time_limit)).shrunk(
                check, problem
            )
            shrunk[id(stage)] = check.reproducer
            yield check


def hunt(
    examination: Examination,
    count: int,
    assumed: Sequence[Restriction],
) -> Iterator[Check]:
    """Try awkward problems. Yield the first failure, or else each claim with how often it held."""
    found: dict[str, list[Check]] = defaultdict(list)
    seed, passed_over = examination.sampling.seed, Counter[str]()
    for index in range(count):
        if interrupted():
            break
        log = examination.log.aside(f"problem {index + 1} of {count}")
        for each, sizes in _rounds(replace(examination, log=log)):
            problem = restricted(awkward_problem(index, seed, sizes), assumed)
            try:
                checks = list(_to_first_failure(examine(each, problem, assumed, is_hunt=True)))
            except NotApplicableError as error:
                if index == count - 1 and not found:
                    raise
                passed_over[str(error)] += 1
                continue
            except UnreadableModelError as error:
                where = f"on problem {index + 1}, of size {problem.square.size}"
                raise UnreadableModelError(f"{where}: {error}") from error.__cause__
            for check in checks:
                if check.outcome == "failed":
                    yield replace(check, detail=f"on problem {index + 1}: {check.detail}")
                    return
                found[check.name.replace(">=", "<=")].append(check)
    for reason, times in passed_over.items():
        examination.log.left_out.append(f"Passed over {times} of {count} problems: {reason}.")
    for name, checks in found.items():
        if doubtful := [check for check in checks if check.outcome != "passed"]:
            detail = f"on {len(doubtful)} of {len(checks)} problems: {doubtful[0].detail}"
            yield Check(name, "inconclusive", detail)
        else:
            yield Check(name, "passed", f"on {len(checks)} problems")


def _rounds(examination: Examination) -> Iterator[tuple[Examination, Sequence[int]]]:
    """`auto` is quick, and so gets a second, larger problem for each small one."""
    yield examination, SMALL_SIZES
    if examination.checks_auto:
        yield replace(examination, milp=None, bounds=[]), LARGER_SIZES


def _to_first_failure(checks: Iterator[Check]) -> Iterator[Check]:
    for check in checks:
        yield check
        if check.outcome == "failed":
            return
