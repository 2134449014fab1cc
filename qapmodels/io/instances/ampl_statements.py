"""The statements of AMPL data, as Pyomo's parser splits them. Pyomo never carries one out."""

import re
from collections.abc import Iterator
from threading import Lock
from typing import TypeAlias

from pyomo.dataportal import parse_datacmds

from qapmodels.basics.errors import InputError

Token: TypeAlias = str | int | float
"""A number, a word, a sign, or text within double quotes."""

_QUOTED = r"""'[^']*'|"[^"]*\""""
_QUOTED_OR_COMMENT = re.compile(rf"({_QUOTED})|#[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_STATEMENT = re.compile(rf"""(?:{_QUOTED}|[^;'"]++|['"])++""")
_QUOTED_OR_COLON = re.compile(rf"{_QUOTED}|:=|:")
_TABLE = re.compile(r"\s*param\s+(\w+)(?:\s+default\s+[^\s:]+)?\s*:(?!=)")
_WHOLE_SLICE = re.compile(r"(\s*param\s[^:]*):=(\s*)\[\s*\*\s*,\s*\*\s*\](?=\s*(?:\(tr\)\s*)?:)")
_parser_lock = Lock()  # Pyomo keeps its parser's state in its module


def statements_in(text: str) -> list[list[Token]]:
    """Return the tokens of each ``set`` and ``param`` statement, and refuse any other command."""
    source = "".join(_admitted(_QUOTED_OR_COMMENT.sub(_without_comment, text)))
    with _parser_lock:
        try:
            statements: list[list[Token]] = parse_datacmds.parse_data_commands(data=source)[None]
        except (OSError, OverflowError) as error:
            raise InputError(f"not valid AMPL data: {_cause(error)}") from None
        finally:
            # Pyomo would begin the next file in the state and at the line where this one ended.
            if lexer := parse_datacmds.dat_lexer:
                lexer.begin("INITIAL")
                lexer.lineno = 1
    return [[token for token in statement if token != ","] for statement in statements]


def _without_comment(match: re.Match[str]) -> str:
    return match[1] or " " + "\n" * match[0].count("\n")


def _admitted(text: str) -> Iterator[str]:
    """Yield the statements in forms that Pyomo's grammar has, and each on its own line."""
    has_ended = False
    for match in _STATEMENT.finditer(text):
        statement = match[0]
        if statement.isspace():
            yield statement
            continue
        command = re.split(r"[\s:]", statement.lstrip(), maxsplit=1)[0]
        if command not in ("data", "set", "param", "end"):
            line = text.count("\n", 0, match.end() - len(statement.lstrip())) + 1
            raise InputError(
                f"line {line}: the command {command[:40]!r} is refused: "
                "AMPL data may have only `set` and `param` statements, with their values"
            )
        if has_ended:
            raise InputError("there are statements after `end;`: remove them, or the `end;`")
        has_ended = command == "end"
        if match.end() == len(text) and not has_ended:
            raise InputError("the last statement has no semicolon, so the file may be cut short")
        if whole := _WHOLE_SLICE.match(statement):
            statement = whole[1] + whole[2] + statement[whole.end() :]
        yield _block_by_block(statement) + ";"


def _block_by_block(statement: str) -> str:
    """Give a statement to each block of columns of a wide table, since Pyomo takes only one."""
    table = _TABLE.match(statement)
    if table is None:
        return statement
    blocks = _QUOTED_OR_COLON.sub(
        lambda sign: f"; param {table[1]} :" if sign[0] == ":" else sign[0],
        statement[table.end() :],
    )
    return table[0] + blocks


def _cause(error: Exception) -> str:
    """The lexer's own message holds all the rest of the file."""
    if isinstance(error, OverflowError):
        return "a number is too large"
    if stray := re.match(r"ERROR: Token \w+ Value (.).* Line (\d+) ", str(error), re.DOTALL):
        return f"line {stray[2]} has a {stray[1]!r}; a name with such a character needs quotes"
    return str(error)[:200]
