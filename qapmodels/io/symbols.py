"""Tell from the names of a model's variables which facility and location each stands for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import InputError
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement

Labels: TypeAlias = tuple[str, str]
"""A variable's two indices, as they are written."""

# A separate number before the two indices would be a third index.
_TWO_NUMBERS = re.compile(r"(\D*?(?:[^\W\d_]\d+\D+?)?)(\d{1,9})(\D+)(\d{1,9})(\D*)")
_WORD = r"[^\W_]+?"


@dataclass(frozen=True)
class Family:
    """Variables that share a name and have two indices, by their positions in some list.

    Attributes
    ----------
    titles
        What to call it with the facility first, and with the location first. If the order is
        known, the labels have the facility first, and there is one title.
    has_own_labels
        Whether the labels are the user's, and not positions that we have given.
    """

    titles: tuple[str, ...]
    labels: Mapping[int, Labels]
    has_own_labels: bool = True


@dataclass(frozen=True)
class Reading:
    """One way to take a family as the assignment variables."""

    description: str
    placements: Mapping[int, Placement]


def without_punctuation(name: str) -> str:
    """Each writer of files has its own way to spell brackets and commas."""
    return re.sub(r"[\W_]+", " ", name).strip()


def natural_key(name: str) -> list[tuple[str, int]]:
    """Sort ``x9`` before ``x10``."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d{0,18})", name)]


def check_pattern(pattern: str) -> None:
    if not isinstance(pattern, str) or pattern.count("{i}") != 1 or pattern.count("{p}") != 1:
        raise InputError(
            f"{spelled('x')} needs {{i}} for the facility and {{p}} for the location, once each, "
            f'as in "assign[{{p}},{{i}}]", and not {pattern!r:.60}'
        )


def family_by_pattern(pattern: str, names: Mapping[int, str], problem: Problem) -> Family:
    """Return the variables that a pattern such as ``assign[{p},{i}]`` describes."""
    check_pattern(pattern)
    label = _label_regex(problem)
    before, first, between, second, after = re.split(r"\{([ip])\}", pattern)
    before, between, after = (re.sub(r"[\W_]+", " ", text) for text in (before, between, after))
    regex = re.compile(
        f"{before.lstrip()}(?P<{first}>{label}){between}(?P<{second}>{label}){after.rstrip()}"
    )
    labels = {}
    for position, name in names.items():
        if found := regex.fullmatch(without_punctuation(name)):
            labels[position] = found["i"], found["p"]
    if not labels:
        some = ", ".join(list(filter(None, names.values()))[:3])
        examples = f"its first are {some}" if some else "its variables have no names"
        raise InputError(f"no variable is named like {pattern}: {examples}")
    return Family((pattern,), labels)


def families_in(names: Mapping[int, str], problem: Problem) -> list[Family]:
    """Group the variables that have two indices. Any that is called x comes first."""
    label = _label_regex(problem)
    two_words = re.compile(rf"((?:[^\W\d_]\w* )*?[^\W\d_]\w*) ({label}) ({label})")
    groups: dict[tuple[str, ...], dict[int, Labels]] = defaultdict(dict)
    for position, name in names.items():
        if found := _TWO_NUMBERS.fullmatch(name):
            before, first, between, second, after = found.groups()
            groups[before, between, after][position] = first, second
        elif found := two_words.fullmatch(without_punctuation(name)):
            stem, first, second = found.groups()
            groups[f"{stem}[", ",", "]"][position] = first, second

    families = []
    for before, between, after in sorted(groups, key=_is_not_x):
        titles = (f"{before}{{i}}{between}{{p}}{after}", f"{before}{{p}}{between}{{i}}{after}")
        families.append(Family(titles, groups[before, between, after]))
    return families


def _is_not_x(parts: Sequence[str]) -> bool:
    return without_punctuation(parts[0]).lower() != "x"


def _label_regex(problem: Problem) -> str:
    """An index is one word, or else one of the problem's names."""
    names = map(without_punctuation, (*problem.padded_facilities, *problem.locations))
    longer = sorted({name for name in names if " " in name}, key=len, reverse=True)
    return "|".join([*map(re.escape, longer), _WORD])


def readings_of(family: Family, problem: Problem) -> list[Reading]:
    """Return each way in which a family's indices fit the problem, the most usual first."""
    readings: list[Reading] = []
    for is_transposed, title in zip((False, True), family.titles, strict=False):
        labels = {k: (b, a) if is_transposed else (a, b) for k, (a, b) in family.labels.items()}
        facilities = _numberings((a for a, _ in labels.values()), problem.padded_facilities)
        locations = _numberings((b for _, b in labels.values()), problem.padded_locations)
        pairs = sorted(product(facilities, locations), key=lambda pair: pair[0][0] != pair[1][0])
        for (how, facility_of), (other_how, location_of) in pairs:
            placements = {k: (facility_of[a], location_of[b]) for k, (a, b) in labels.items()}
            has_all = set(facility_of.values()) >= set(range(problem.size))
            is_new = all(placements != reading.placements for reading in readings)
            if has_all and is_new and len(set(placements.values())) == len(placements):
                words = how if how == other_how else f"facilities {how} and locations {other_how}"
                order = ", with the location first" if is_transposed else ""
                how_counted = f", {words}" if family.has_own_labels else ""
                readings.append(Reading(f"{title}{how_counted}{order}", placements))
    return readings


def _numberings(labels: Iterable[str], names: Sequence[str]) -> list[tuple[str, dict[str, int]]]:
    """Return each way to turn the labels of one index into positions, with words for it."""
    distinct = list(dict.fromkeys(labels))
    found = list(_exact_numberings(distinct, names))
    if found or len(distinct) > len(names):
        return found
    orders = {"in sorted order": sorted(distinct, key=natural_key), "in the given order": distinct}
    if len(distinct) < len(names) and all(map(str.isdecimal, distinct)):
        return []
    return [(how, {label: k for k, label in enumerate(order)}) for how, order in orders.items()]


def _exact_numberings(
    labels: Sequence[str], names: Sequence[str]
) -> Iterator[tuple[str, dict[str, int]]]:
    if all(map(str.isdecimal, labels)):
        for first in (0, 1):
            positions = {label: int(label) - first for label in labels}
            if all(0 <= position < len(names) for position in positions.values()):
                yield f"counted from {first}", positions
    position_of = {without_punctuation(name): k for k, name in enumerate(names)}
    keys = {label: without_punctuation(label) for label in labels}
    if len(position_of) == len(names) and set(keys.values()) <= position_of.keys():
        yield "by name", {label: position_of[key] for label, key in keys.items()}
