"""The public `evaluate` and `broken_rules`. They take a path too, which `problem` cannot read."""

from qapmodels.io import ProblemLike, as_problem
from qapmodels.problem.assessment import evaluation
from qapmodels.problem.inputs.assignments import Assignment


def evaluate(problem: ProblemLike, assignment: Assignment) -> float:
    """Compute the cost of an assignment, from the problem's data.

    The assignment must keep the fixed and forbidden pairs. It may break the other rules, which
    `broken_rules` lists.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    assignment
        The 0-based location of each facility, or a dict from facility names to location names.

    Returns
    -------
    float
        The total cost, or the total value of a maximization.

    Raises
    ------
    InputError
        If it is not an assignment, or if it breaks a fixed or forbidden pair.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.evaluate(qm.generate("example"), [3, 0, 1, 2])
    17.0
    """
    return evaluation.evaluate(as_problem(problem), assignment)


def broken_rules(problem: ProblemLike, assignment: Assignment) -> list[str]:
    """List the rules that an assignment breaks.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    assignment
        The 0-based location of each facility, or a dict from facility names to location names.

    Returns
    -------
    list of str
        A sentence for each broken rule, fixed or forbidden pair, and capacity. It is empty if the
        assignment is feasible.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.broken_rules("data/clinic.json", [0, 3, 2, 1, 4, 5])
    ["the assignment puts 'Imaging' at 'A2', which is forbidden"]
    """
    return evaluation.broken_rules(as_problem(problem), assignment)
