"""The checker accepts no step that only a stricter rule, or a false symmetry, would allow."""

import zlib
from dataclasses import replace

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.problem.structure import symmetry
from qapmodels.proof import checker, encoding
from qapmodels.solvers.proving.integers import IntegerProblem
from tests.support import brute_force

UNAIDED = qm.SearchOptions(heuristic=False)


def on_a_grid(seed):
    return qm.Problem.from_matrices(qm.generate("uniform", 6, seed).costs.flow, qm.grid(2, 3))


@pytest.mark.parametrize("bound", ["lap", "rlt1", "dnn"])
@pytest.mark.parametrize("kind", ["apart", "max_moves"])
def test_the_steps_of_a_stricter_problem_do_not_pass(bound, kind, tmp_path):
    plain, path = on_a_grid(1).constrained(current=[3, 1, 4, 0, 5, 2]), tmp_path / "a.proof"
    i, j = np.unravel_index((plain.costs.flow + plain.costs.flow.T).argmax(), (6, 6))
    rules = {"apart": ([(i, j, 3)], [(i, j, 2)]), "max_moves": (2, 5)}[kind]
    strict, lax = (plain.constrained(**{kind: rule}) for rule in rules)
    assert brute_force(lax) < brute_force(strict)
    qm.solve(strict, bound=bound, proof=path, options=UNAIDED)
    with path.open("rb") as file:
        proof = checker.Proof(file)
        steps = file.read(proof.claim_start - file.tell())
    data = checker.MAGIC + encoding.frame(*IntegerProblem.of(lax).arrays()) + steps
    path.write_bytes(
        data + encoding.ending(proof.claim, proof.assignment, len(data), zlib.crc32(data))
    )
    assert qm.verify(lax, path).reason.startswith("at ")


def test_a_symmetry_must_keep_the_rules(monkeypatch, tmp_path):
    colour = symmetry._colour
    monkeypatch.setattr(symmetry, "_colour", lambda root: colour(replace(root, rules=None)))
    problem = on_a_grid(2).constrained(current=range(6), max_moves=4)
    qm.solve(problem, bound="lap", proof=tmp_path / "a.proof", options=UNAIDED)
    assert "not a symmetry" in qm.verify(problem, tmp_path / "a.proof").reason


def test_a_symmetry_must_keep_the_costs_of_placements_that_a_rule_excludes(tmp_path):
    """Both facilities must stay in their shared room, so they differ only where they cannot go."""
    linear = [[100, 0, -4e-7], [-1e-7, 0, -4e-7]]
    problem = qm.Problem.from_matrices(
        np.full((2, 2), -8e-7), 1 - np.eye(3), linear, capacity={1: 2}
    ).constrained(current=[1, 1], max_moves=0)
    options = qm.SearchOptions(heuristic=False)
    result = qm.solve(problem, proof=tmp_path / "a.proof", options=options)
    assert qm.verify(problem, result.proof).status == "optimal"


def test_four_index_costs_that_a_limit_on_moves_makes_infeasible_have_a_proof(tmp_path):
    problem = qm.generate("general", 3).constrained(only={0: [1]}, current=[0, 1, 2], max_moves=1)
    result = qm.solve(problem, proof=tmp_path / "a.proof")
    assert result.status == qm.verify(problem, result.proof).status == "infeasible"
