"""Every installed solver keeps the same promises. An absent one is skipped."""

import signal
import threading

import pyomo.environ as pyo
import pytest

import qapmodels as qm
from qapmodels.models.catalogue import MILPS
from qapmodels.solvers.backends import FAMILIES, find_backend
from qapmodels.solvers.backends.through_pyomo import ThroughPyomo
from qapmodels.solvers.milp.run import solve_milp
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.limits import Limits
from tests.solvers.milp.extreme_costs import FLOWS_AND_LINEAR, assert_claims_hold, extreme_problem
from tests.support import COSTS, DATA, assert_solved, awkward_problem, brute_force, in_turn

OFFSET_COSTS = DATA / "inputs" / "misreads" / "offset_costs.json"
# It would take any solver hours, and it fits the free editions' limits.
HARD, WEAK = qm.generate("uniform", 14), "kaufman-broeckx"
OTHERS = [pytest.param(name, marks=pytest.mark.slow) for name in (*FAMILIES, "scip-program")]


@pytest.fixture(params=["highs", *OTHERS])
def solver(request, monkeypatch):
    name = request.param.removesuffix("-program")
    if name != request.param:
        monkeypatch.setattr(f"qapmodels.solvers.backends.{name}.version", lambda: None)
    try:
        find_backend(name)
    except qm.InputError:
        pytest.skip(f"{request.param} is not installed")
    return name


@pytest.mark.slow
def test_it_equals_enumeration_and_prints_nothing(solver, capfd):
    for seed, costs in enumerate(COSTS):
        milp = in_turn(["adams-johnson", "xia-yuan"], seed)
        problem = awkward_problem(costs, 4, seed)
        result = qm.solve(problem, milp=milp, solver=solver)
        assert_solved(problem, result)
        assert result.nodes != 0 or result.status == "infeasible"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("kind", "milp", "seed"),
    [
        (kind, in_turn(["xia-yuan", "adams-johnson-reduced", "distance-variables"], seed), seed)
        for seed, kind in enumerate(FLOWS_AND_LINEAR)
    ],
)
def test_extreme_costs_give_no_false_claim(solver, kind, milp, seed):
    problem = extreme_problem(kind, 4, seed)
    assert_claims_hold(problem, qm.solve(problem, milp=milp, solver=solver))


def test_the_number_of_threads_may_change_between_solves(solver, example):
    milp, backend = MILPS["xia-yuan"], find_backend(solver)
    for threads in (2, 1, 3):
        found = solve_milp(
            example, example.root, milp, backend, Limits(), Deadline(), threads=threads
        )
        assert (found.stop_reason, found.bound) == ("completed", brute_force(example))


@pytest.mark.parametrize("gap", [0.01, 0.2])
def test_a_gap_limit_gives_a_valid_bound(solver, gap):
    for problem in (qm.read(OFFSET_COSTS), qm.generate("uniform", 6)):
        result = qm.solve(problem, milp="xia-yuan", solver=solver, gap_limit=gap)
        assert result.stop_reason in ("gap_limit", "completed")
        assert result.bound <= brute_force(problem) <= result.objective
        assert result.gap <= gap


@pytest.mark.slow
def test_a_time_limit_stops_it_with_its_nodes_counted(solver):
    result = qm.solve(HARD, milp=WEAK, solver=solver, time_limit=1)
    assert (result.status, result.stop_reason) == ("feasible", "time_limit")
    assert result.nodes != 0
    assert result.bound <= qm.solve(HARD).objective


def test_a_node_limit_stops_it_or_is_refused(solver):
    def solve():
        return qm.solve(qm.generate("uniform", 7), milp=WEAK, solver=solver, node_limit=5)

    if solver == "glpk":
        with pytest.raises(qm.InputError, match="no node limit"):
            solve()
    else:
        assert solve().stop_reason == "node_limit"


@pytest.mark.slow
def test_a_signal_stops_it(solver):
    threading.Timer(0.8, signal.raise_signal, [signal.SIGTERM]).start()
    result = qm.solve(HARD, milp=WEAK, solver=solver)
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert result.nodes != 0


@pytest.mark.slow
def test_the_seed_reaches_it(solver):
    if solver == "glpk":
        pytest.skip("GLPK has no seed")
    problem = qm.generate("uniform", 6 if solver == "xpress" else 5)  # or its root settles it
    seeds = (2**31 - 1, *range(8))
    runs = (qm.solve(problem, milp=WEAK, solver=solver, seed=seed) for seed in seeds)
    first = next(runs).nodes
    assert any(run.nodes != first for run in runs)


def test_it_solves_the_relaxation_and_an_infeasible_model(solver, example):
    ours, theirs = (qm.compare(example, milps="xia-yuan", solver=s) for s in ("highs", solver))
    assert theirs.rows[0].root_bound == pytest.approx(ours.rows[0].root_bound)
    model = qm.build_model(example)
    model.clash = pyo.Constraint(expr=model.x[0, 0] + model.x[0, 1] >= 2)
    assert qm.solve(example, milp=model, solver=solver).status == "infeasible"


@pytest.mark.parametrize("form", ["{}_direct", "appsi_{}"])
def test_any_of_pyomos_names_finds_the_family(solver, example, form):
    name = form.format(solver)
    assert qm.solve(example, milp="xia-yuan", solver=name).objective == 17


def test_a_failure_of_the_solvers_own_is_one_line(cli, monkeypatch):
    def refuse(*_):
        raise RuntimeError("Model too large for size-limited license;\nvisit us")

    pytest.importorskip("pyscipopt")
    monkeypatch.setattr("qapmodels.solvers.backends.scip.solve", refuse)
    run = cli("solve", OFFSET_COSTS, "--milp", "--solver", "scip")
    assert (run.code, run.err.count("\n")) == (1, 1)
    assert "scip: Model too large" in run.err


@pytest.mark.parametrize("gap", [None, 0.01])
def test_a_solver_without_an_adapter_is_not_trusted_to_its_last_digit(gap):
    """Pyomo takes CBC's bound from a log with six digits."""
    if not pyo.SolverFactory("cbc").available(exception_flag=False):
        pytest.skip("cbc is not installed")
    problem, backend = qm.read(OFFSET_COSTS), ThroughPyomo.find("cbc")
    limits = Limits(gap=gap, time=0.5)
    found = solve_milp(problem, problem.root, MILPS["xia-yuan"], backend, limits, Deadline(0.5))
    assert found.bound <= 3000008 == problem.square.cost(found.assignment)
