"""What a lesson calls the facilities and the locations."""

from qapmodels.problem import Problem
from qapmodels.problem.names import numbered


def names_for_templates(problem: Problem) -> dict[str, list[str]]:
    """Return the names of the square problem, and those of the root's rows and columns."""
    facilities, locations = _facility_names(problem), _location_names(problem)
    return {
        "all_facilities": facilities,
        "all_locations": locations,
        "facilities": [facilities[i] for i in problem.root.facilities],
        "locations": [locations[p] for p in problem.root.locations],
    }


def _lettered(letter: str, names: tuple[str, ...]) -> list[str]:
    """Turn the default names into F1, ... and L1, ..., so that "3 at 1" reads "F3 at L1"."""
    if names == numbered(len(names)):
        return [letter + name for name in names]
    return list(names)


def _facility_names(problem: Problem) -> list[str]:
    dummies = problem.padded_facilities[len(problem.facilities) :]
    return [*_lettered("F", problem.facilities), *dummies]


def _location_names(problem: Problem) -> list[str]:
    """Number the places of a location that holds several facilities, to tell them apart."""
    lettered, names = _lettered("L", problem.locations), []
    padded = [lettered[p] for p in problem.slots.location]
    for p, name in enumerate(padded):
        place = padded[: p + 1].count(name)
        names.append(f"{name} #{place}" if padded.count(name) > 1 else name)
    return names
