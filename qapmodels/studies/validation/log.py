"""What a running validation has to tell, beside its checks."""

from collections.abc import Callable
from dataclasses import dataclass, field

from qapmodels.studies.validation.checked_node import CheckedNode


@dataclass(frozen=True)
class Log:
    """Gathers the rows of nodes and what was left out, and passes on what is being done."""

    listener: Callable[[str], None] | None = None
    prefix: str = ""
    nodes: list[CheckedNode] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def doing(self, what: str) -> None:
        if self.listener:
            self.listener(self.prefix + what)

    def aside(self, what: str) -> "Log":
        """Return a log for work on another problem, whose nodes are not the user's."""
        return Log(self.listener, f"{self.prefix}{what}: ")
