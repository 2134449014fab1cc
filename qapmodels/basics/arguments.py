"""What a message calls an option: an argument in Python, or a flag on the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_uses_flags = ContextVar("uses_flags", default=False)


@contextmanager
def using_flags() -> Iterator[None]:
    """Within the block, messages name the flags of the command line."""
    token = _uses_flags.set(True)
    try:
        yield
    finally:
        _uses_flags.reset(token)


def spelled(name: str, value: object = None) -> str:
    """Return an option, perhaps with a value, as its user would write it.

    A field of `SearchOptions` has a name such as ``options.order``.
    """
    if not _uses_flags.get():
        return f"`{name}`" if value is None else f"`{name}={value!r}`"
    flag = name.removeprefix("options.").replace("_", "-")
    if value is False:
        return f"--no-{flag}"
    return f"--{flag}" if value is None or value is True else f"--{flag} {value}"
