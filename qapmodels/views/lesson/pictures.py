"""The scales of a lesson's charts."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from qapmodels.studies.lesson.numbers import Lesson, NetworkPart


@dataclass(frozen=True)
class Axis:
    """A linear scale with round ticks."""

    ticks: list[float]
    start: float
    end: float

    @classmethod
    def over(cls, values: Iterable[float], start: float, end: float) -> "Axis":
        low, high = min(values := list(values)), max(values)
        if high - low <= 1e-7 * abs(high):
            low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
        return cls(list(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)), start, end)

    def __call__(self, value: float) -> float:
        return round(
            float(np.interp(value, [self.ticks[0], self.ticks[-1]], [self.start, self.end])), 1
        )


def ascent_picture(lesson: Lesson, part: NetworkPart) -> dict[str, Any]:
    """Trace the bound over the solver's steps, in the picture's own pixels."""
    values = [step.value for step in part.steps]
    up = Axis.over([*values, lesson.optimum], 215, 25)
    across = np.linspace(80, 345, len(values)).round(1).tolist()
    return {"up": up, "points": list(zip(across, map(up, values), strict=True))}


def strength_picture(lesson: Lesson) -> dict[str, Any]:
    """List the MILPs by size. Their sizes and their bounds are percentages of two tracks."""
    parts = sorted(lesson.milps.items(), key=lambda entry: entry[1].size.nonzeros)
    decades = np.log10([part.size.nonzeros for _, part in parts])
    size = Axis([np.floor(decades.min()), np.floor(decades.max()) + 1], 0, 100)
    return {
        "rows": [
            (name, part, size(decade)) for (name, part), decade in zip(parts, decades, strict=True)
        ],
        "axis": Axis.over([*(part.value for _, part in parts), lesson.optimum], 0, 100),
    }
