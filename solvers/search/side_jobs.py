"""Work beside the tree: a heuristic, or a bound on the whole problem."""

from collections.abc import Iterable
from concurrent.futures import Future
from typing import Protocol

from qapmodels.solvers.results.status import SearchStatus
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Node


class SideJobs(Protocol):
    """A job takes the place of a worker, and gives back an assignment or a global bound."""

    @property
    def replacement(self) -> str | None:
        """Their name, once they get all the time that is left. The open nodes then stay open."""

    def start_due(
        self, status: SearchStatus, open_nodes: Iterable[Node], idle: int
    ) -> list[Future[Exploration]]:
        """Start the jobs that are due, given that so many workers have nothing to do."""

    def recall(self) -> None:
        """Ask the jobs to return at once, for good."""
