"""What we know of one modelling layer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.layers.assembly import ColumnOf
from qapmodels.solvers.intake.layers.containers import Cells
from qapmodels.solvers.intake.matrix_model import MatrixModel


@dataclass(frozen=True)
class Layer:
    """A library for writing models, and its adapter."""

    name: str
    """As its makers spell it."""
    package: str
    model_class: str
    """The name of the class, somewhere in ``package``, that all its models derive from."""
    adapter: Callable[[Any], tuple[MatrixModel, ColumnOf]]
    cells: Callable[[Any], Cells] | None = None
    """Unpacks the layer's own array of variables, if that is like no dict and no NumPy array."""

    def has_model(self, model: Any) -> bool:
        return any(
            base.__name__ == self.model_class and self._defines(base)
            for base in type(model).__mro__
        )

    def has_type_of(self, value: Any) -> bool:
        return self._defines(type(value))

    def read(self, model: Any, variables: Sequence[Any] = ()) -> tuple[MatrixModel, list[int]]:
        """Return the model as arrays, and the column of each of the given variables."""
        from pyomo.common.gc_manager import PauseGC

        with PauseGC():  # Each collection would walk the whole model, and find nothing to free.
            matrix_model, column_of = self.adapter(model)
        _check_numbers(matrix_model)
        columns = []
        for variable in variables:
            column = column_of(variable)
            if column is None:
                raise InputError(
                    f"x holds {variable!s:.60}, of type {type(variable).__name__}, "
                    f"which is not a variable of this {self.name} model"
                )
            columns.append(column)
        return matrix_model, columns

    def _defines(self, kind: type) -> bool:
        return f"{kind.__module__}.".startswith(f"{self.package}.")


def _check_numbers(model: MatrixModel) -> None:
    numbers = {
        "the objective": np.append(model.costs, model.constant),
        "a row": model.rows.matrix.data,
        "a quadratic term": model.products.weights,
    }
    for place, values in numbers.items():
        if not np.isfinite(values).all():
            raise InputError(f"{place} of the model has a coefficient that is NaN or infinite")
    for part in model.columns, model.rows:
        undefined = np.flatnonzero(np.isnan(part.lower) | np.isnan(part.upper))
        if len(undefined):
            raise InputError(f"a bound of {part.names[undefined[0]]!r} in the model is NaN")
