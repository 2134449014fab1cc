"""The instances of a comparison, and their names."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from qapmodels.basics.files import unpacked_name
from qapmodels.io import ProblemLike, as_problem
from qapmodels.io.folders import instances_in
from qapmodels.problem import Problem

Problems: TypeAlias = ProblemLike | Iterable[ProblemLike] | Mapping[str, ProblemLike]


def by_name(problems: Problems) -> dict[str, Problem]:
    """Read the files and folders among the problems, and give each problem a name."""
    if isinstance(problems, Mapping):
        return {name: as_problem(each, f"problems[{name!r}]") for name, each in problems.items()}
    if isinstance(problems, str | PathLike):
        return _listed_by_name([problems])
    if isinstance(problems, Iterable):
        return _listed_by_name(problems)
    return {"problem": as_problem(problems, "problems")}


def _listed_by_name(problems: Iterable[ProblemLike]) -> dict[str, Problem]:
    found: dict[Path | str, Problem] = {}
    for index, each in enumerate(problems):
        if isinstance(each, str | PathLike):
            found |= {file: as_problem(file) for file in instances_in(Path(each))}
        else:
            found[f"problem {index + 1}"] = as_problem(each, f"problems[{index}]")
    return dict(zip(short_names(list(found)), found.values(), strict=True))


def short_names(sources: Sequence[Path | str]) -> list[str]:
    """Name each file by its stem, or all by their paths if two names would be alike."""
    names = [
        unpacked_name(source).stem if isinstance(source, Path) else source for source in sources
    ]
    return names if len(set(names)) == len(names) else [str(source) for source in sources]
