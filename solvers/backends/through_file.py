"""Give a model to a family's adapter as an ``.lp`` file, which every solver reads."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from qapmodels.basics.errors import InputError, SolverError
from qapmodels.models.expressions import Model
from qapmodels.models.lp_file import write_lp
from qapmodels.solvers.backends.protocol import Adapter, Outcome, Settings
from qapmodels.solvers.runtime.deadline import abandonable

_INFINITY = 1e19  # solvers write it as a large number


@dataclass(frozen=True)
class ThroughFile:
    family: str
    version: str
    adapter: Adapter
    noise = 2e-7  # GLPK prunes at a relative 1e-7, and the others' tolerances are alike

    def solve(self, model: Model, settings: Settings) -> Outcome:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "model.lp")
            with abandonable(settings.deadline):
                symbols = write_lp(model, path)
            try:
                outcome = self.adapter.solve(path, settings)
            except InputError:
                raise
            except Exception as error:  # each library has its own, for a licence's limits too
                raise SolverError(f"{self.family}: {' '.join(str(error).split())}") from None
        for x in model.x.values() if outcome.objective is not None else ():
            if not x.fixed:
                x.set_value(outcome.values.get(symbols.get(id(x), ""), 0.0), skip_validation=True)
        # Some count the root and some do not. Without any bound, even the root is unknown.
        has_root = outcome.finished or outcome.bound > -_INFINITY
        return replace(
            outcome,
            bound=outcome.bound if outcome.bound > -_INFINITY else -math.inf,
            nodes=outcome.nodes or (1 if outcome.nodes == 0 and has_root else None),
        )
