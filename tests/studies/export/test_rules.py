"""Exported models hold the rules."""

from itertools import product

import highspy
import numpy as np
import pytest

import qapmodels as qm
from qapmodels.models.formulations import xia_yuan
from qapmodels.models.qubo import qubo_of
from tests.support import assert_solved, brute_force, ruled_problem

RULED = qm.generate("grid", 6, seed=3).constrained(
    within=[(0, 5, 1)], apart=[(1, 2, 2)], current=range(6), max_moves=3
)


def solved_file(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    highs.writeSolution(str(path.with_suffix(".sol")), 0)
    return highs.getInfo().objective_function_value


@pytest.mark.parametrize("problem", [RULED, ruled_problem(7, 5)])
@pytest.mark.parametrize("model", ["xia-yuan", "adams-johnson-reduced", "lap", "tdtsp"])
def test_a_solver_that_reads_the_file_keeps_to_the_rules(problem, model, tmp_path):
    qm.export(problem, tmp_path / "a.lp", model)
    value = solved_file(tmp_path / "a.lp")
    layout = qm.read_solution(problem, tmp_path / "a.sol") if model != "lap" else None
    assert layout is None or not qm.broken_rules(problem, layout)
    if model in ("lap", "tdtsp"):
        assert problem.sign * value <= problem.sign * brute_force(problem) + 1e-6
    else:
        assert value == pytest.approx(brute_force(problem))
    if problem is RULED:
        assert all(
            row in (tmp_path / "a.lp").read_text() for row in ("pair_rule(0_5_1)", "move_limit")
        )


def test_a_users_builder_gets_the_rows():
    def unaware(subproblem):
        model = xia_yuan.build(subproblem)
        model.del_component("pair_rule")
        model.del_component("move_limit")
        return model

    assert_solved(RULED, qm.solve(RULED, milp=unaware))


def test_the_qubo_has_the_optimum_under_a_pair_rule():
    plain = qm.Problem.from_matrices([[0, 9, 1], [0, 0, 1], [0, 0, 0]], qm.grid(1, 3))
    problem = plain.constrained(apart=[(0, 1, 2)])
    qubo, bits = qubo_of(problem.square), np.array(list(product((0, 1), repeat=9)))
    least = qubo.offset + np.einsum("ka,ab,kb->k", bits, qubo.matrix, bits).min()
    assert least == brute_force(problem) > brute_force(plain)


def test_what_cannot_hold_a_rule_is_refused(tmp_path):
    for name in ("a.json", "a.graphml"):
        with pytest.raises(qm.InputError, match="cannot hold"):
            qm.export(RULED, tmp_path / name)
    with pytest.raises(qm.InputError, match="cannot hold"):
        qm.solve(RULED, proof=tmp_path / "a.vipr")
    assert not list(tmp_path.iterdir())
