"""The errors that the package raises on purpose."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, an array or an option cannot be used. The message names the cause."""


class NotApplicableError(InputError):
    """A formulation does not take this kind of problem."""


class SolverError(RuntimeError):
    """A solver failed, or a model's answer contradicts the problem."""


class UnreadableModelError(InputError, SolverError):
    """A user's model cannot be taken in. Programs may catch it as either of its bases."""


class KernelError(SolverError):
    """The compiled engine cannot be loaded."""


class BoundError(SolverError):
    """A user's bound has failed. The arguments are the cause, and the placements of its node."""

    def __str__(self) -> str:
        return str(self.args[0])


class WorkerError(SolverError):
    """A task has failed on a cluster, retries included, or the cluster has gone."""


class VersionError(WorkerError):
    """A cluster's worker has another version of the package."""


def require_choice(kind: str, name: object, choices: Collection[str]) -> None:
    """Refuse a name that is not among the choices, and list them."""
    if name not in choices:
        raise InputError(f"unknown {kind} {name!r}: choose from {', '.join(choices)}")


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put a file's or an argument's name before any input error, or error of the system."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except OSError as error:
        raise InputError(f"{source}: {(error.strerror or str(error)).lower()}") from None
