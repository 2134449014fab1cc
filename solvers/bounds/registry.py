"""Every bound, with all that it can do. No other code tests a bound's name."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from qapmodels.basics.caps import MAX_SIZE
from qapmodels.basics.errors import (
    BoundError,
    InputError,
    NotApplicableError,
    SolverError,
    require_choice,
)
from qapmodels.basics.users_code import (
    load_function,
    name_of_function,
    names_a_file,
)
from qapmodels.models.catalogue import MILPS, Milp, is_model
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.intake.choice import OWN_MODELS, MilpChoice, find_milp, is_users, listed


@dataclass(frozen=True, kw_only=True)
class BoundKind:
    """What is known of a bound without loading it: Pyomo and Numba each take half a second."""

    name: str
    definition: str
    """Its class, as ``module:name`` within this package."""
    arguments: tuple[Any, ...] = ()
    """What its class takes, after the cost tables if it uses those."""
    uses_cost_tables: bool = True
    charging: Charging = Charging.FULL
    function: Callable[[Subproblem], Any] | None = None
    """What gives its value or its LP, if it is a user's bound or a MILP's relaxation."""
    whole_model: Milp | None = None
    """The user's MILP whose relaxation it is, if that exists only for the whole problem."""
    is_users: bool = False
    source: str | None = None

    # Sizes, in free facilities.
    largest: int = MAX_SIZE
    largest_modelled: int
    """The largest size at which its Pyomo models are solved in a few seconds."""
    default_up_to: tuple[int, int] | None = None
    """If it runs when no bound is named: up to which size, compiled and on the pyomo engine."""
    is_quick_at_root: bool = False
    """Whether `bounds` computes it by default, though it is no default for a search."""

    # Engines.
    dive_kernel: str | None = None
    """The kernel that searches by it. Without one, a search runs on the pyomo engine."""
    solves_dnn: bool = False
    """Whether it runs the DNN iterations, beside that kernel."""
    has_cuts: bool = False
    has_network: bool = False
    """Whether it is a shortest path in the phase network, under penalties."""
    spectral_step_seconds: float | None = None
    """For a spectral bound: the time per n^3 of one step, which cannot be cut short."""

    # Proofs.
    is_provable: bool = False
    is_provable_in_vipr: bool = False
    stand_in_for_proofs: str | None = None
    """The bound that takes its place in a proof, if that is not the strongest one."""

    # What `validate` and `export` need to know.
    refines: str | None = None
    """A bound that it is never below."""
    relaxes: str | None = None
    """The MILP whose LP relaxation it is."""
    kernel_equals_models: bool = False
    """Whether the kernel gives just the models' value. An iterative one may fall short."""
    sees_pair_rules: bool = False
    audited_nodes: int | None = None
    """Where a search by it is slow: how many nodes are enough for an audit."""

    @property
    def has_kernel(self) -> bool:
        return self.dive_kernel is not None

    @property
    def is_dual_ascent(self) -> bool:
        """Whether its kernel iterates at each node, which makes nodes few and slow."""
        return self.dive_kernel == "rlt1"

    @property
    def is_spectral(self) -> bool:
        return self.spectral_step_seconds is not None

    @property
    def kernels(self) -> tuple[str, ...]:
        """What the compiled engine needs for it."""
        if self.dive_kernel is None:
            return ()
        return (self.dive_kernel, "dnn") if self.solves_dnn else (self.dive_kernel,)

    @property
    def largest_compared(self) -> int:
        """The largest size at which a default comparison runs it."""
        return self.largest

    def obstacle(self, root: Subproblem) -> str | None:
        """Return why it does not apply to a problem, if it does not."""
        if not self.is_spectral:
            return None
        if not isinstance(root.costs, KoopmansBeckmann):
            return "it needs flows and distances, not four-index costs"
        return None if root.costs.is_symmetric() else "it needs symmetric flows or distances"

    def applies_to(self, root: Subproblem) -> bool:
        return root.size <= self.largest and not self.obstacle(root)


_REPORT = "Picard and Queyranne (1976), Exact algorithms for the quadratic assignment problem"

LAP = BoundKind(
    name="lap",
    source=f"The Gilmore-Lawler bound, as in {_REPORT}, section 2.",
    definition="picard_queyranne.assignment_bound:LapBound",
    largest_modelled=14,
    default_up_to=(MAX_SIZE, MAX_SIZE),
    dive_kernel="lap",
    is_provable=True,
    is_provable_in_vipr=True,
    kernel_equals_models=True,
)
ILAP = replace(
    LAP,
    name="ilap",
    source=f"{_REPORT}, section 2.",
    charging=Charging.TRIANGULAR,
    is_provable=False,
    is_provable_in_vipr=False,
    stand_in_for_proofs="lap",
)
TDTSP = BoundKind(
    name="tdtsp",
    source=f"{_REPORT}, section 3.",
    definition="picard_queyranne.tdtsp_bound:TdtspBound",
    largest=300,
    largest_modelled=9,
    default_up_to=(300, 300),
    dive_kernel="tdtsp",
    has_network=True,
    refines="lap",
)
TRIANGULAR_TDTSP = replace(
    TDTSP, name="tdtsp-triangular", charging=Charging.TRIANGULAR, refines="ilap"
)
RLT1 = BoundKind(
    name="rlt1",
    definition="rlt1:Rlt1Bound",
    largest=50,
    largest_modelled=10,
    default_up_to=(50, 10),
    dive_kernel="rlt1",
    is_provable=True,
    is_provable_in_vipr=True,
    refines="lap",
    relaxes="adams-johnson",
    sees_pair_rules=True,
    audited_nodes=3000,
)
DNN = BoundKind(
    name="dnn",
    source="Oliveira, Wolkowicz and Xu (2015), arXiv:1512.05448.",
    definition="dnn.bound:DnnBound",
    largest=40,
    largest_modelled=10,
    default_up_to=(20, 10),
    dive_kernel="rlt1",
    solves_dnn=True,
    is_provable=True,
    sees_pair_rules=True,
    audited_nodes=40,
)
DNN_CUTS = replace(
    DNN,
    name="dnn-cuts",
    source="Brixius and Goux (2026), An extended doubly nonnegative bound for the QAP.",
    arguments=(True,),
    has_cuts=True,
    default_up_to=None,
)


def _spectral(name: str, step_seconds: float, **abilities: Any) -> BoundKind:
    return BoundKind(
        name=name,
        definition="spectral.bound:SpectralBound",
        arguments=(name,),
        uses_cost_tables=False,
        largest_modelled=14,
        spectral_step_seconds=step_seconds,
        **abilities,
    )


BOUNDS = {
    kind.name: kind
    for kind in (
        LAP,
        ILAP,
        TDTSP,
        TRIANGULAR_TDTSP,
        RLT1,
        DNN,
        DNN_CUTS,
        _spectral(
            "eigenvalue", 8e-10, source="Hadley, Rendl and Wolkowicz (1992).", is_quick_at_root=True
        ),
        _spectral(
            "qpb",
            1e-8,
            source="Anstreicher and Brixius (2001).",
            largest=500,
            is_quick_at_root=True,
            refines="eigenvalue",
            audited_nodes=3000,
        ),
        _spectral(
            "splitting",
            3e-7,
            source="After Peng, Mittelmann and Li (2010).",
            largest=300,
            audited_nodes=40,
        ),
    )
}
"""Within each family, the weaker bound comes first."""

ALIASES = {"gilmore-lawler": "lap"}

USUAL_BOUNDS = [kind for kind in BOUNDS.values() if kind.default_up_to]

BoundChoice: TypeAlias = MilpChoice | BoundKind
"""A bound's name, ``FILE.py:FUNCTION``, a function, or any MILP for its relaxation."""


def find_bound(choice: BoundChoice, root: Subproblem | None = None) -> BoundKind:
    """Return the bound that a user has chosen, having checked that it can take a problem."""
    kind = choice if isinstance(choice, BoundKind) else _look_up(choice)
    if root is not None and root.size > kind.largest:
        raise InputError(
            f"the {kind.name} bound takes at most {kind.largest} free facilities, "
            f"for the memory and time of each step, and this problem has {root.size}: use lap"
        )
    if root is not None and (obstacle := kind.obstacle(root)):
        raise NotApplicableError(f"the {kind.name} bound does not apply: {obstacle}")
    return kind


def find_bounds(
    choices: BoundChoice | Iterable[BoundChoice], root: Subproblem | None = None
) -> list[BoundKind]:
    """Return one bound or several, each once."""
    kinds = [find_bound(choice, root) for choice in several_bounds(choices)]
    if len(names := [kind.name for kind in kinds]) > len(set(names)):
        raise InputError(f"each bound needs a name of its own, but they are {', '.join(names)}")
    return kinds


def several_bounds(choices: BoundChoice | Iterable[BoundChoice]) -> list[BoundChoice]:
    """Return one choice or several as a list, without repeats."""
    named = (ALIASES.get(each, each) if isinstance(each, str) else each for each in listed(choices))
    return list(dict.fromkeys(named))


def _look_up(choice: MilpChoice) -> BoundKind:
    if isinstance(choice, str) and not is_users(choice):
        if choice in MILPS:
            return _by_function(f"{choice}-lp", MILPS[choice].build, is_users=False)
        require_choice("bound", choice, [*BOUNDS, *ALIASES, "a MILP's name", *OWN_MODELS])
        return BOUNDS[ALIASES.get(choice, choice)]
    if isinstance(choice, str) and names_a_file(choice):
        name, function = load_function(choice)
    elif callable(choice) and not is_model(choice):
        name, function = name_of_function(choice), choice
    else:
        return _by_whole_model(find_milp(choice))
    return _by_function(f"your {name}" if name in BOUNDS else name, function, is_users=True)


def _by_whole_model(milp: Milp) -> BoundKind:
    name = f"relaxed {milp.name}"
    return BoundKind(
        name=name,
        definition="whole_model:WholeModelBound",
        arguments=(name, milp),
        uses_cost_tables=False,
        whole_model=milp,
        is_users=True,
        largest_modelled=8,
    )


def _by_function(name: str, function: Callable[[Subproblem], Any], *, is_users: bool) -> BoundKind:
    return BoundKind(
        name=name,
        definition="own:OwnBound",
        arguments=(name, function),
        uses_cost_tables=False,
        function=function,
        is_users=is_users,
        largest_modelled=8,
    )


def default_bounds(root: Subproblem, engine: str) -> list[BoundKind]:
    """Return every bound that an engine can compute for a problem in a reasonable time."""
    kinds = []
    for kind in BOUNDS.values():
        compiled, modelled = kind.default_up_to or (0, 0)
        if root.size <= (compiled if engine == "compiled" else modelled):
            kinds.append(kind)
    return kinds


@contextmanager
def naming_nodes(problem: Problem) -> Iterator[None]:
    """Say in the user's names at which node their bound has failed."""
    try:
        yield
    except BoundError as error:
        cause, placed = error.args
        raise SolverError(f"at {problem.name_node(placed)}, {cause}") from error.__cause__
