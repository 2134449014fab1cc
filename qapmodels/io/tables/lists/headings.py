"""What a column's heading says: its words, its number and its unit, and so its likely roles."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from qapmodels.io.tables.lists.roles import ORDINALS, OTHER, PLAIN_WORDS, Role

_BRACKETS = re.compile(r"[(\[{](.*?)[)\]}]")
_PERIODS = re.compile(r"(?:hour|hr|h|day|d|week|wk|month|mo|year|yr|a|annum|shift|min|minute)s?")
_PERIODIC = {"hourly", "daily", "weekly", "monthly", "yearly", "annual"}
_PREPOSITIONS = {"of", "at", "in", "for", "on", "by", "between", "to", "from"}
_PLAIN = PLAIN_WORDS.split(", ")
_RANKS = {"start": 0, "via": 0.5, "end": math.inf, "last": math.inf, "final": math.inf}
_RANKS |= {word: rank for rank, word in enumerate(ORDINALS.split(), 1)}


class Match(NamedTuple):
    """``strength`` is 2 for a role's own heading, 1 for a weak one, and 0 for a plain word."""

    strength: int
    end: int
    length: int
    is_exact: bool
    role: Role


@dataclass(frozen=True)
class Heading:
    """``words`` end before any preposition, and ``denominator`` is "period", "thing" or nothing."""

    words: tuple[str, ...]
    denominator: str | None
    number: float | None
    unit: str

    def matches(self, roles: Sequence[Role]) -> list[Match]:
        """Return the best match first. In "machine time", it is the last word that counts."""
        words = (*self.words, "per", self.denominator) if self.denominator else self.words
        found = []
        stems = {word[: len(word) - cut] for word in words for cut in (0, 1, 2)}
        for role, strength, phrase in (
            each for each in _phrases(tuple(roles)) if each[2][0] in stems
        ):
            for start in range(len(words) - len(phrase) + 1):
                run = words[start : start + len(phrase)]
                is_in_head = start < len(self.words) or (len(phrase) > 1 and run[0] == "per")
                if is_in_head and all(map(_is_word, run, phrase)):
                    end = min(start + len(phrase), len(self.words))
                    found.append(Match(strength, end, len(phrase), run == phrase, role))
        return sorted(found, key=lambda match: match[:4], reverse=True)


@lru_cache(maxsize=2**12)
def heading_of(cell: str) -> Heading:
    """Split a heading into words, whatever its case, separators and bracketed units."""
    bracketed = " ".join(_BRACKETS.findall(cell[:200]))
    outside = _words(_BRACKETS.sub(" ", cell[:200])) or _words(bracketed)
    words = [word for word in outside if word not in _PERIODIC]
    denominator = "period" if len(words) < len(outside) else None
    for part in (words, _words(bracketed)):
        if "per" in part[:-1]:
            is_period = _PERIODS.fullmatch(part[part.index("per") + 1])
            denominator = "period" if is_period else "thing"
    numbers = [int(word) if word.isdecimal() else _RANKS.get(word) for word in words]
    number = next((number for number in reversed(numbers) if number is not None), None)
    if number is None and words and re.fullmatch("[a-j]", words[-1]):
        number = ord(words[-1])
    unit = bracketed.strip() or (words[-1] if words else "")
    return Heading(_head(words), denominator, number, unit)


def _words(text: str) -> list[str]:
    text = (
        re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])", " ", text)
        .replace("/", " per ")
        .casefold()
    )
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"\d{1,9}|[^\W\d_]+|#", text)


def _head(words: list[str]) -> tuple[str, ...]:
    """Keep "time" of "time at machine", but all of "number of trips" and of "dept from"."""
    for k, word in enumerate(words[:-1]):
        has_noun = any(earlier not in _PLAIN for earlier in words[:k])
        if word == "per" or (word in _PREPOSITIONS and has_noun and words[k + 1] not in _PLAIN):
            return tuple(words[:k])
    return tuple(words)


def _is_word(word: str, known: str) -> bool:
    return word == known or (len(known) > 1 and word in (f"{known}s", f"{known}es"))


@lru_cache
def _phrases(roles: tuple[Role, ...]) -> list[tuple[Role, int, tuple[str, ...]]]:
    listed = [(role, 2, role.headings) for role in roles] + [(role, 1, role.weak) for role in roles]
    return [
        (role, strength, tuple(phrase.split()))
        for role, strength, phrases in [*listed, (Role(OTHER, ""), 0, PLAIN_WORDS)]
        for phrase in filter(None, phrases.split(", "))
    ]
