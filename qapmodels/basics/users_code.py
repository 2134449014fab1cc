"""Load a user's function, and point at its lines."""

import inspect
import linecache
import runpy
import sysconfig
import traceback
from collections.abc import Callable
from pathlib import Path
from types import CodeType
from typing import Any

from qapmodels.basics.errors import InputError

FILE_AND_FUNCTION = "FILE.py:FUNCTION"
_PACKAGE = Path(__file__).parents[1]
# In a clone, solvers/ may be beside the package.
_NOT_THE_USERS = [_PACKAGE, _PACKAGE.with_name("solvers")]
_NOT_THE_USERS += (Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib"))


def names_a_file(choice: str) -> bool:
    return choice.rpartition(":")[0].endswith(".py")


def load_function(choice: str) -> tuple[str, Callable[..., Any]]:
    """Run the file of ``FILE.py:FUNCTION``, and return the function with its name."""
    path, _, name = choice.rpartition(":")
    try:
        function = runpy.run_path(path).get(name)
    except (OSError, SyntaxError) as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:
        raise InputError(f"{path}: {describe_error(error)}") from None
    if not callable(function):
        raise InputError(f"{path}: there is no function {name!r}")
    return name, function


def name_of_function(function: object) -> str:
    return getattr(function, "__name__", type(function).__name__)


def code_of(function: object) -> str:
    """Return the source text of a user's function, if it has one."""
    code = getattr(function, "__code__", None)
    if not isinstance(code, CodeType):
        return ""
    linecache.checkcache(code.co_filename)
    return "".join(
        inspect.getblock(linecache.getlines(code.co_filename)[code.co_firstlineno - 1 :])
    )


def describe_error(error: BaseException) -> str:
    """Return an error in one line, with the last line of the user's own that it came through."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if not any(map(Path(f.filename).is_relative_to, _NOT_THE_USERS))]
    own = [frame for frame in own if not frame.filename.startswith("<frozen")]
    where = f", {at_line(own[-1].filename, own[-1].lineno or 0)}" if own else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())}{where}"


def at_line(file: str, number: int) -> str:
    linecache.checkcache(file)  # the user may have edited it since its last use
    text = linecache.getline(file, number).strip()
    return f"in {file}, line {number}" + f": {text}" * bool(text)
