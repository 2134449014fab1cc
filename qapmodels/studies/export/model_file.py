"""One model of a problem, chosen by name, and the file to write it to."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import networkx as nx

from qapmodels.basics.errors import InputError, require_choice
from qapmodels.basics.files import check_writable
from qapmodels.basics.users_code import names_a_file
from qapmodels.io import by_ending
from qapmodels.models import build_model, counting, qubo, transforms
from qapmodels.models.catalogue import MILPS, QUBO, MilpChoice, check_nonzeros, find_model
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.rules import add_rules
from qapmodels.problem import Key, Problem
from qapmodels.problem.assessment.evaluation import broken_rules, evaluate
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.problem.names import index_of
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.bounds.picard_queyranne import tdtsp_model
from qapmodels.solvers.bounds.picard_queyranne.assignment_model import build_lap, set_costs
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.bounds.picard_queyranne.network import build_network
from qapmodels.solvers.bounds.registry import BOUNDS, find_bound
from qapmodels.solvers.engines.loading import available_engines, load_bound, load_cost_tables
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.export.choices import (
    FORMATS,
    INNER_MODELS,
    MODELS,
    NETWORK_MODELS,
    START_READERS,
)
from qapmodels.studies.export.dimod_file import write_dimod
from qapmodels.studies.export.graphml import write_graphml
from qapmodels.studies.export.start import start_values, write_start
from qapmodels.studies.export.writing import write_model


@dataclass(frozen=True)
class ModelFile:
    """The arguments of `export`. What cannot be written is refused before any work."""

    problem: Problem
    path: Path
    name: MilpChoice
    relax: bool
    penalties: Mapping[Key, float] | None
    at: tuple[Key, Key] | None
    successor: Key | None
    penalty: float | None
    start: Assignment | None
    solver: str

    def __post_init__(self) -> None:
        problem, name = self.problem, self.name
        is_graph = by_ending(self.path, {f".{kind}": kind for kind in FORMATS}) == "graphml"
        if is_graph and (name not in NETWORK_MODELS or self.penalties is not None):
            raise InputError(f"GraphML holds the plain network of {' or '.join(NETWORK_MODELS)}")
        if problem.square.rules and (is_graph or name in INNER_MODELS):
            what = "GraphML" if is_graph else f"an {name}"
            raise InputError(f"{what} cannot hold pair rules or a limit on moves: export a MILP")
        self._check_qubo_and_start()
        if isinstance(name, str) and not names_a_file(name):
            require_choice("model", name, MODELS)
        if self.penalties is not None and name not in NETWORK_MODELS:
            raise InputError(f"penalties are for {' and '.join(NETWORK_MODELS)} only")
        if (name in INNER_MODELS) != (self.at is not None) or (
            self.successor is not None and not self.at
        ):
            raise InputError(
                f"{' and '.join(INNER_MODELS)}, and no other model, need the facility and location "
                "of their table entry (--at)"
            )
        if name not in (*BOUNDS, *INNER_MODELS):
            find_model(name).check_size(problem.square)
        elif not problem.root.feasible:
            raise InputError(f"there is no {name}: the rules admit no assignment")
        else:
            kind = find_bound(str(name), problem.root) if name in BOUNDS else BOUNDS["lap"]
            size, root = counting.assignment_entries(problem.root), problem.root
            if kind.relaxes:
                MILPS[kind.relaxes].check_size(root)
            check_nonzeros(str(name), 3 * root.size**3 if kind.has_network else size, root)

    def _check_qubo_and_start(self) -> None:
        is_json = self.path.suffix.lower() == ".json"
        if self.name != QUBO.name and (is_json or self.penalty is not None):
            raise InputError("a .json file, and a penalty without a facility, are for qubo only")
        if self.name == QUBO.name and self.relax:
            raise InputError("a qubo has no relaxation: it counts on x^2 = x")
        if self.penalty is not None and not 0 < self.penalty < math.inf:
            raise InputError(f"the penalty must be a positive number, not {self.penalty}")
        require_choice("solver for a start", self.solver, START_READERS)
        if self.start is not None:
            objective = evaluate(self.problem, self.start)
            for breach in broken_rules(self.problem, self.start):
                raise InputError(f"the start breaks a rule: {breach}")
            if is_json or self.name in (*BOUNDS, *INNER_MODELS):
                raise InputError("a start is for a MILP or a quadratic model, as .lp or .mps")
            # CBC 2.10 cuts off at the start's objective without negating it (coin-or/Cbc 296).
            if self.solver == "cbc" and self.problem.maximize and objective < 0:
                raise InputError(
                    "CBC reports a false optimum when a maximization has a start with a negative "
                    "objective: leave out the start, or choose another solver"
                )

    def write(self) -> list[Path]:
        """Build the model and write it. Return the files."""
        check_writable(self.path)
        if self.path.suffix.lower() == ".graphml":
            return write_graphml(self._network(), self.problem, self.path)
        if self.path.suffix.lower() == ".json":
            return write_dimod(self.problem, self.penalty, self.path)
        model = self._model()
        if self.start is None:
            return write_model(model, self.problem, self.path)
        at = self.problem.to_square(self.problem.locations_in(self.start))
        values = start_values(model, at)
        written = write_model(model, self.problem, self.path)
        return [*written, write_start(model, values, self.solver, self.path)]

    def _model(self) -> Model:
        if self.name in INNER_MODELS:
            model = self._inner_model()
        elif self.name in NETWORK_MODELS:
            model = self._network_model()
        elif self.name == QUBO.name:
            model = qubo.build(self.problem.square, self.penalty)
        elif self.name in BOUNDS and BOUNDS[self.name].relaxes:
            return build_model(self.problem, "adams-johnson", relax=True)
        elif self.name in BOUNDS:
            model = load_bound(self.name, self._engine()).model(self.problem.root, Deadline())
        else:
            return build_model(self.problem, self.name, relax=self.relax)
        if self.name != QUBO.name:
            add_rules(model, self.problem.root, _placing(model, self.problem.root))
        if self.problem.maximize:
            transforms.negate_objective(model)
        return model

    def _network(self) -> nx.DiGraph:
        root = self.problem.root
        return build_network(
            root, *load_cost_tables(str(self.name), self._engine()).arcs(root, Deadline())
        )

    def _engine(self) -> str:
        """Both engines give the same tables. Small ones are not worth a compilation."""
        is_slow = self.problem.root.size > BOUNDS[str(self.name)].largest_modelled
        return available_engines()[0] if is_slow else "pyomo"

    def _network_model(self) -> Model:
        if self.penalties is None:
            build = tdtsp_model.build_visit_lp if self.relax else tdtsp_model.build_exact_tdtsp
            return build(self._network())
        penalties = {self._free_facility(key): value for key, value in self.penalties.items()}
        if not all(map(math.isfinite, penalties.values())):
            raise InputError("every penalty must be a finite number")
        model = tdtsp_model.build_shortest_path(self._network())
        model.penalty.store_values(penalties)
        return model

    def _inner_model(self) -> Model:
        assert self.at is not None
        root, (facility, location_key) = self.problem.root, self.at
        location = index_of("location", location_key, self.problem.locations)
        slots = root.locations[self.problem.slots.location[root.locations] == location]
        if not len(slots):
            raise InputError(f"location {location_key!r} is taken by a fixed facility")
        i, p = root.position((self._free_facility(facility), slots[0]))
        j = None
        if self.successor is not None:
            j, _ = root.position((self._free_facility(self.successor), slots[0]))
            if j == i or p == root.size - 1:
                raise InputError("a successor is another facility, and needs a next location")

        charging = Charging.FULL if self.name == "inner-lap" else Charging.TRIANGULAR
        inner = charging.inner_problem(root, i, p, j)
        model = build_lap(inner.facilities.tolist(), inner.locations.tolist())
        set_costs(model, inner.costs)
        model.constant = inner.constant
        return model

    def _free_facility(self, key: Key) -> int:
        facility = index_of("facility", key, self.problem.padded_facilities)
        if facility not in self.problem.root.facilities:
            raise InputError(f"facility {key!r} is fixed, so this model does not have it")
        return facility


def _placing(model: Model, root: Subproblem) -> dict[Placement, Expression]:
    """Return each placement's ``x`` in a bound's model, or the flow into its node."""
    if root.rules is None:
        return {}
    if hasattr(model, "x"):
        return {
            root.position(pair): x
            for pair, x in model.x.items()
            if root.allowed[root.position(pair)]
        }
    placing: dict[Placement, Expression] = defaultdict(int)
    for arc, flow in model.flow.items():
        if isinstance(arc[-1], int):
            placing[root.position(arc[-2:])] += flow
    return placing
