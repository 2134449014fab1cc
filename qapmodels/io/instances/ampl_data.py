"""The sets, numbers and matrices that AMPL data state. There is no model to declare them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError, naming
from qapmodels.io.instances.ampl_statements import Token, statements_in
from qapmodels.io.number_stream import NUMBER

_BLANK = '"."'
_RANGE = re.compile(r"(\d{1,9})\.\.(\d{1,9})")


@dataclass
class Parameter:
    """A parameter with two indices. An entry that is None was given as a dot."""

    name: str
    entries: dict[tuple[str, str], float | None] = field(default_factory=dict)
    default: float | None = None
    is_table: bool = False

    def add(self, row: Token, column: Token, value: Token) -> None:
        pair = _label(row), _label(column)
        if pair in self.entries:
            raise InputError(f"the entry [{pair[0]},{pair[1]}] is given twice")
        self.entries[pair] = None if value == _BLANK else _number(value)

    def labels(self, *axes: int) -> list[str]:
        """Return the labels of the rows (0), of the columns (1) or of both, as they first occur."""
        return list(dict.fromkeys(pair[axis] for axis in axes for pair in self.entries))


@dataclass
class AmplData:
    """All that a file states, by name."""

    sets: dict[str, list[str]] = field(default_factory=dict)
    scalars: dict[str, float] = field(default_factory=dict)
    matrices: dict[str, Parameter] = field(default_factory=dict)

    def matrix(self, name: str) -> Parameter:
        return self.matrices.setdefault(name, Parameter(name))


def ampl_data(text: str) -> AmplData:
    data = AmplData()
    for command, *tokens in statements_in(text):
        start = tokens.index(":=")
        head, body = tokens[:start], tokens[start + 1 :]
        if not head:
            raise InputError(f"a {command} has no name")
        name = str(head[0])
        with naming(f"{command} {name}"):
            if name in data.sets or name in data.scalars:
                raise InputError("it is given twice")
            if command == "set":
                data.sets[name] = _members(head, body)
            elif name == ":":
                _add_columns(data, head[1:], body)
            elif len(head) == len(body) == 1:
                data.scalars[name] = _number(body[0])
            else:
                _add_entries(data.matrix(name), head[1:], body)
    return data


def _members(head: list[Token], body: list[Token]) -> list[str]:
    if len(head) > 1 or "(" in body:
        raise InputError("only a list of facilities or locations is read: state rules in JSON")
    members = [_label(token) for token in body]
    if span := _RANGE.fullmatch("".join(members)):
        first, last = int(span[1]), int(span[2])
        check_size("it", last - first + 1)
        return [str(number) for number in range(first, last + 1)]
    check_size("it", len(members))
    return members


def _add_columns(data: AmplData, names: list[Token], body: list[Token]) -> None:
    """Read ``param : a b := i j a b ...``. A set of these pairs may be named before ``a``."""
    if ":" in names:
        names = names[names.index(":") + 1 :]
    _refuse_one_index(body, len(names))
    for row, column, *values in _rows(body, 2 + len(names)):
        for name, value in zip(names, values, strict=True):
            data.matrix(str(name)).add(row, column, value)


def _add_entries(matrix: Parameter, head: list[Token], body: list[Token]) -> None:
    if head[:1] == ["default"] and len(head) > 1:
        matrix.default, head = _number(head[1]), head[2:]
    is_transposed = head[:1] == ["(tr)"]
    if is_transposed:
        head = head[1:]
    if head[:1] == [":"]:
        matrix.is_table = True
        for row, *values in _rows(body, len(head)):
            for column, value in zip(head[1:], values, strict=True):
                pair = (column, row) if is_transposed else (row, column)
                matrix.add(*pair, value)
    elif head or is_transposed:
        raise InputError("this is neither a table nor a list of values")
    else:
        _refuse_one_index(body, 1)
        for row, column, value in _listed_entries(body):
            matrix.add(row, column, value)


def _listed_entries(body: list[Token]) -> Iterator[list[Token]]:
    """Yield a row, a column and a value. A slice such as ``[3,*]`` holds until the next one."""
    slices: list[tuple[list[str], list[Token]]] = [(["*", "*"], [])]
    for token in body:
        if isinstance(token, str) and token.startswith("["):
            slices.append(([index.strip() for index in token[1:-1].split(",")], []))
        else:
            slices[-1][1].append(token)
    for indices, tokens in slices:
        if len(indices) != 2:
            raise InputError(f"[{','.join(indices)}] does not have two indices")
        for given in _rows(tokens, indices.count("*") + 1):
            rest = iter(given)
            yield [*(next(rest) if index == "*" else index for index in indices), given[-1]]


def _refuse_one_index(body: list[Token], values: int) -> None:
    """Refuse values by 1, 2, 3 and so on, which could pass for a shorter list by pairs."""
    count, rest = divmod(len(body), 1 + values)
    counted: list[list[Token]] = [list(range(first, first + count)) for first in (0, 1)]
    if count > 2 and not rest and body[:: 1 + values] in counted:
        raise InputError("it seems to have one index, and only matrices are read: give a table")


def _rows(tokens: Sequence[Token], width: int) -> Iterator[Sequence[Token]]:
    if len(tokens) % width:
        raise InputError(f"{len(tokens)} labels and values do not make whole rows of {width}")
    return (tokens[start : start + width] for start in range(0, len(tokens), width))


def _label(token: Token) -> str:
    if token in ("(", ")", "*"):
        raise InputError(f"{token!r} is not a label")
    text = str(token)
    return text[1:-1] if text.startswith('"') else text


def _number(token: Token) -> float:
    if isinstance(token, str) and not NUMBER.fullmatch(token.strip('"')):
        raise InputError(f"{_label(token)[:40]!r} is not a number")
    return float(token.strip('"') if isinstance(token, str) else token)
