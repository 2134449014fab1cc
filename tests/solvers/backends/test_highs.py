import pytest

import qapmodels as qm
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError


def test_a_rejected_option_is_an_error(example):
    with pytest.raises(qm.SolverError, match="no_such_option"):
        Solver(qm.build_model(example), {"no_such_option": 1}).solve(Deadline())


def test_a_time_limit_does_not_outlive_its_solve():
    solver = Solver(qm.build_model(qm.generate("uniform", 5)))
    with pytest.raises(TimeUpError):
        solver.optimum(Deadline(0))
    assert solver.solve(Deadline()).finished


def test_an_infeasible_model_has_an_infinite_bound(example):
    model = qm.build_model(example.constrained(forbidden=[(0, p) for p in range(4)]))
    outcome = Solver(model).solve(Deadline())
    assert (outcome.finished, outcome.objective, outcome.bound) == (True, None, float("inf"))


def test_a_solve_that_ends_within_the_root_counts_one_node(example):
    result = qm.solve(example, milp="xia-yuan")
    assert (result.status, result.nodes) == ("optimal", 1)


def test_an_lp_has_no_node_count(example):
    assert Solver(qm.build_model(example, relax=True)).solve(Deadline()).nodes is None
