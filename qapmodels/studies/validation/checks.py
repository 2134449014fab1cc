"""The findings of a validation."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from qapmodels.basics.errors import require_choice
from qapmodels.basics.frames import data_frame
from qapmodels.problem import Problem
from qapmodels.studies.validation.checked_node import NODE_COLUMNS, CheckedNode, Outcome

if TYPE_CHECKING:
    from pandas import DataFrame

CHECK_COLUMNS = ("name", "outcome", "detail")
NOT_BUILT = "the models can be built"
"""The claim that fails where a builder raises an error."""


@dataclass(frozen=True)
class Check:
    """One claim, and whether it held.

    Attributes
    ----------
    name
        The claim, such as "pyomo lap <= optimum".
    outcome
        "passed", "failed" or "inconclusive". The last means that time ran out, or a sample was
        too thin, to confirm the claim.
    detail
        The values that were compared, or the number of nodes.
    reproducer
        For a failed check, a problem on which it fails, shrunk as far as the time allowed.
    counterexample
        What goes wrong on that problem, if it was shrunk.
    passes_when
        The restrictions under each of which the failure was not seen.

    Examples
    --------
    >>> import qapmodels as qm
    >>> check = qm.validate("data/clinic.json", bounds=[]).checks[1]
    >>> check.name, check.outcome, check.detail
    ('enumeration = adams-johnson-reduced', 'passed', 'both 3381')
    """

    name: str
    outcome: Outcome
    detail: str
    reproducer: Problem | None = field(default=None, repr=False)
    counterexample: str | None = None
    passes_when: tuple[str, ...] = ()


@dataclass(frozen=True)
class Validation:
    """What `validate` found, on one problem or on random ones.

    Attributes
    ----------
    checks
        Every `Check`, in the order in which they ended.
    nodes
        With ``nodes=True``, a `CheckedNode` for each bounded node, in the order of each search.
    left_out
        Sentences that say what was not checked or not listed, and how to get it.
    interrupted
        Whether Ctrl-C or SIGTERM stopped the validation, so that it holds only what had ended.

    Examples
    --------
    >>> import qapmodels as qm
    >>> validation = qm.validate("data/clinic.json", bounds="tdtsp", engine="pyomo", nodes=True)
    >>> validation.passed, validation.failures, validation.left_out
    (True, [], ())
    >>> min(node.optimum for node in validation.nodes)
    3381.0
    """

    checks: tuple[Check, ...]
    nodes: tuple[CheckedNode, ...] = field(default=(), repr=False)
    left_out: tuple[str, ...] = ()
    interrupted: bool = False

    @property
    def passed(self) -> bool:
        """Whether it ran to its end, and every check passed. An inconclusive one did not."""
        return not self.interrupted and all(check.outcome == "passed" for check in self.checks)

    @property
    def failures(self) -> list[Check]:
        """The checks that failed."""
        return [check for check in self.checks if check.outcome == "failed"]

    def to_dataframe(self, table: str = "checks") -> "DataFrame":
        """Return the checks or the nodes as a table. It needs pandas.

        Parameters
        ----------
        table
            "checks" or "nodes".

        Returns
        -------
        pandas.DataFrame
            A row for each check, with its name, outcome and detail; or a row for each node, with
            the columns of `CheckedNode.to_dict`.

        Examples
        --------
        >>> import qapmodels as qm
        >>> validation = qm.validate("data/clinic.json", bounds="lap", engine="pyomo", nodes=True)
        >>> list(validation.to_dataframe().columns)
        ['name', 'outcome', 'detail']
        >>> float(validation.to_dataframe("nodes")["optimum"].min())
        3381.0
        """
        require_choice("table", table, ("checks", "nodes"))
        if table == "nodes":
            return data_frame((node.to_dict() for node in self.nodes), NODE_COLUMNS)
        rows = ({name: getattr(check, name) for name in CHECK_COLUMNS} for check in self.checks)
        return data_frame(rows, CHECK_COLUMNS)
