"""The names of facilities and locations."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from numbers import Integral
from typing import TypeAlias

import numpy as np

from qapmodels.basics.errors import InputError

_WHOLE_NUMBER = re.compile(r"0*(\d+?)(?:[.,]0+)?")
_LISTED = 8
_PLAIN_KEYS = (str, int, np.integer)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))

NameKey: TypeAlias = Callable[[str], str]
"""Two spellings are one name if they have the same key."""


class CasedNames(tuple[str, ...]):
    """Names that `find_name` finds only in their own letter case, wherever they are looked up."""

    __slots__ = ()


def numbered(count: int) -> tuple[str, ...]:
    """Return the default names: "1", "2", ..."""
    return tuple(map(str, range(1, count + 1)))


@lru_cache(maxsize=2**13)  # a long list repeats few names
def cased_key(name: str) -> str:
    """Return what is left of a name without stray spaces or padding zeros. A space is a name."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_INVISIBLE)
    key = " ".join(plain.split())
    whole = _WHOLE_NUMBER.fullmatch(key) if len(key) < 40 else None
    return whole[1] if whole else key or name[:1]


def name_key(name: str) -> str:
    """Return what is left of a name without its letter case, stray spaces, or padding zeros."""
    return cased_key(name).casefold()


def as_names(kind: str, given: Iterable[object] | None, count: int) -> tuple[str, ...]:
    """Return the given names as text, or the default ones."""
    names = numbered(count) if given is None else tuple(map(str, given))
    if len(names) != count:
        raise InputError(f"the costs are for {count} {kind} names, but {len(names)} were given")
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        raise InputError(f"the {kind} name {name!r} is used {uses} times")
    if re.search("[\ud800-\udfff]", "".join(names)):
        raise InputError(f"a {kind} name is not valid Unicode")
    return names


def find_name(name: str, names: Sequence[str]) -> int | None:
    """Return the index of a name: spelt exactly so, or else the only one with its key."""
    if name in names:
        return names.index(name)
    key = cased_key if isinstance(names, CasedNames) else name_key
    wanted = key(name)
    alike = [index for index, other in enumerate(names) if key(other) == wanted]
    return alike[0] if len(alike) == 1 else None


def index_of(kind: str, key: str | int, names: Sequence[str]) -> int:
    """Return the index that a name, or a 0-based index, stands for."""
    if not isinstance(key, Integral):
        if (index := find_name(str(key), names)) is None:
            raise InputError(f"unknown {kind} {key!r}: {suggestion(str(key), names)}")
        return index
    if not 0 <= int(key) < len(names):
        hint = f"; the name is the text '{key}'" if str(key) in names else ""
        raise InputError(f"{kind} index {key} is outside 0 to {len(names) - 1}{hint}")
    if str(key) in names and names[key] != str(key) and tuple(names) != numbered(len(names)):
        raise InputError(
            f"{kind} {key} could be an index or a name: write '{key}' or {names[key]!r}"
        )
    return int(key)


def indexer(kind: str, names: Sequence[str]) -> Callable[[str | int], int]:
    """Return `index_of` for a long list of keys: it searches the names once for each key."""
    known: dict[str | int, int] = {}

    def index(key: str | int) -> int:
        if not isinstance(key, _PLAIN_KEYS):  # 1.0 is a name, though it equals the index 1
            return index_of(kind, key, names)
        if key not in known:
            known[key] = index_of(kind, key, names)
        return known[key]

    return index


def require_known(kind: str, given: Iterable[str], names: Sequence[str]) -> None:
    """Refuse all the unknown names at once, each with the name that it resembles."""
    if unknown := [name for name in dict.fromkeys(given) if find_name(name, names) is None]:
        raise InputError(f"unknown {kind} {listing(unknown)}: {resemblances(unknown, names)}")


def suggestion(name: str, names: Sequence[str]) -> str:
    """Return the name that was probably meant, or else the first few."""
    close = _closest(name, names)
    return f"did you mean {close!r}?" if close else f"the names are {listing(names)}"


def resemblances(unknown: Sequence[str], names: Sequence[str]) -> str:
    """Return a `suggestion` for each of the first few unknown names."""
    alike = [
        f"{name!r} resembles {close!r}"
        for name in unknown[:_LISTED]
        if (close := _closest(name, names))
    ]
    return ", ".join(alike) if alike and len(unknown) > 1 else suggestion(unknown[0], names)


def _closest(name: str, names: Sequence[str]) -> str | None:
    by_key = {name_key(other): other for other in names}
    key = name_key(name[:100])
    close = difflib.get_close_matches(key, by_key, n=1)
    abbreviated = (other for other in by_key if other.startswith(key) or key.startswith(other))
    return by_key.get(close[0] if close else next(abbreviated, "")) if key else None


def listing(names: Sequence[str], most: int = _LISTED) -> str:
    """Return the first few names, quoted."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more
