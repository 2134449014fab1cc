"""Keep a search to the rules that the proof checker knows."""

from dataclasses import replace

from qapmodels.basics.notices import notices
from qapmodels.solvers.bounds.picard_queyranne.dominance import Shape
from qapmodels.solvers.bounds.registry import BOUNDS, DNN, LAP, RLT1, BoundKind
from qapmodels.solvers.proving.settings import ProofSettings
from qapmodels.solvers.search.plan import SearchPlan
from qapmodels.solvers.strategy import auto


def within_proof_rules(plan: SearchPlan, proof: ProofSettings, *, is_auto: bool) -> SearchPlan:
    """Return the nearest plan that can write a proof, and say what it leaves out."""
    problem, options = plan.problem, plan.options
    wanted = auto.choose_bound(problem.root, "compiled") if plan.enumerates_moves else plan.bound
    if not problem.root.feasible:  # the other bounds, and the heuristic, aim at an assignment
        wanted, is_auto, options = LAP, False, replace(options, heuristic=False)
    bound = _provable_stand_in(wanted, proof)

    left_out = []
    if bound is not wanted:
        left_out.append(f"the {wanted.name} bound ({bound.name} takes its place)")
    if plan.enumerates_moves:
        left_out.append("the enumeration of moves")
    if plan.dominance:
        left_out.append("the dominance test")
    if left_out:
        notices.info("a search with a proof leaves out %s", " and ".join(left_out))

    may_add_dnn = is_auto and can_prove_dnn(proof)
    return replace(
        plan,
        root=proof.root,
        bound=bound,
        dominance=Shape.NONE,
        options=options,
        adds_dnn=may_add_dnn and auto.gains_by_dnn(proof.root, bound, is_proving=True),
        enumerates_moves=False,
        proof=proof,
    )


def can_prove_dnn(proof: ProofSettings) -> bool:
    return not proof.is_linear and DNN.applies_to(proof.root)


def _provable_stand_in(wanted: BoundKind, proof: ProofSettings) -> BoundKind:
    if wanted.is_provable_in_vipr if proof.is_linear else wanted.is_provable:
        return wanted
    if wanted.stand_in_for_proofs:
        return BOUNDS[wanted.stand_in_for_proofs]
    return RLT1 if RLT1.applies_to(proof.root) else LAP
