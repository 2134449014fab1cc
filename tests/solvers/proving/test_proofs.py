"""What the search writes, the checker verifies, and enumeration confirms."""

import errno
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.proof import checker
from qapmodels.solvers.proving import checker_pool, journal
from qapmodels.studies.validation.enumeration import enumerated_optimum
from tests.support import (
    COSTS,
    DATA,
    ROOT,
    assert_solved,
    awkward_problem,
    brute_force,
    clustered_id,
    clustered_problem,
    crossed,
    in_turn,
    sweep,
    symmetric_id,
    symmetric_problem,
)

UNAIDED = qm.SearchOptions(heuristic=False)
BOUNDS = ("lap", "rlt1", "dnn")


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "a.proof"


def assert_proves(problem, result, best):
    """The proof has the result's bound: to the unit for whole costs, else to a tiny margin."""
    found = qm.verify(problem, result.proof, workers=1)
    assert found.verified, found.reason
    assert (found.objective, found.status == "infeasible") == (result.objective, best is None)
    if best is not None:
        assert problem.sign * found.bound <= problem.sign * best
        assert abs(found.bound - result.bound) <= found.margin
        assert found.margin <= (0 if problem.precision.step else 1e-9 * problem.square.magnitude())
        assert found.status == result.status or result.status != "optimal"
    return found


@pytest.mark.slow
@pytest.mark.parametrize(("costs", "bound"), crossed(COSTS, BOUNDS, quick=8))
def test_every_problem_gets_a_proof_of_its_optimum(proof, costs, bound):
    for size, seed in zip((1, 2, 3, 4, 5, 5, 6, 6, 7), range(9), strict=True):
        problem = awkward_problem(costs, size, seed + len(bound))
        result = qm.solve(problem, bound=bound, options=UNAIDED, proof=proof)
        assert_solved(problem, result)
        assert_proves(problem, result, brute_force(problem))


def special_problems():
    random = np.random.default_rng(0)
    grid, few = qm.generate("grid", 8).costs, random.integers(0, 2, (8, 8))
    chain = [(i, p) for i in range(3) for p in range(2, 8)]
    huge = np.zeros((5, 5))
    huge[1, 2] = 2.0**51
    return {
        "symmetric": qm.Problem.from_matrices(np.ones((8, 8)) + np.eye(8, k=4), grid.distance),
        "spare": qm.Problem.from_matrices(grid.flow[:3, :3], grid.distance, fixed={0: 1}),
        "tour": qm.tsp(grid.flow),
        "fractional tour": qm.tsp(random.random((6, 6))),
        "tdtsp": qm.tdtsp(few[0], random.integers(0, 9, (7, 8, 8)), few[1]),
        "line": qm.linear_ordering(few),
        "ranking": qm.ranking(grid.flow * few),
        "both fractional": qm.Problem.from_matrices(*random.random((2, 6, 6))),
        "fractional ties": qm.Problem.from_matrices(few * 0.1, grid.distance * 0.3),
        "crowded": qm.Problem.from_matrices(grid.flow, grid.distance, forbidden=chain),
        "past 64 bits": qm.Problem.from_matrices(few[:5, :5], grid.flow[:5, :5], huge),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", special_problems())
def test_so_does_every_special_structure(proof, name, notices):
    problem = special_problems()[name]
    assert_proves(problem, qm.solve(problem, options=UNAIDED, proof=proof), brute_force(problem))
    assert ("leaves out" in notices()) == (name in ("tour", "fractional tour", "tdtsp", "line"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bound", "strategy"), crossed(BOUNDS, ["depth-first", "best-first"], quick=2)
)
def test_a_stopped_search_proves_the_bound_that_it_reports(proof, bound, strategy):
    options = replace(UNAIDED, strategy=strategy)
    for problem in (qm.generate("grid", 8), awkward_problem("fractional", 7, 0)):
        for limit in ({"time_limit": 0}, {"node_limit": 1}, {"node_limit": 6}, {"gap_limit": 0.1}):
            result = qm.solve(problem, bound=bound, options=options, proof=proof, **limit)
            assert_proves(problem, result, brute_force(problem))


def test_a_root_bound_that_comes_late_is_proved_too(proof, hopeless):
    problem = qm.generate("uniform", 12, seed=1)
    result = qm.solve(problem, time_limit=600, gap_limit=0.02, workers=1, proof=proof)
    assert result.bound > qm.bounds(problem, "rlt1")["rlt1"].value
    assert_proves(problem, result, qm.solve(problem).objective)


@pytest.mark.slow
def test_threads_dnn_leaves_and_many_processes_agree(proof, monkeypatch, tune, early_dnn):
    tune(search={"dive_work": 10**5})
    long_ago = SimpleNamespace(elapsed=np.inf)  # so that the checker starts its processes at once
    monkeypatch.setattr(checker_pool, "Deadline", lambda: long_ago)
    problem, shares = qm.generate("grid", 11, seed=3), []
    result = qm.solve(problem, workers=3, options=UNAIDED, proof=proof)
    alone = assert_proves(problem, result, qm.solve(problem).objective)
    together = qm.verify(problem, proof, workers=2, progress=shares.append)
    assert (result.method, together.verified, together.steps) == ("rlt1+dnn", True, alone.steps)
    assert shares == sorted(shares) != []


def bound_for(seed):
    """Each bound meets all four ways in which `symmetric_problem` breaks a symmetry."""
    return in_turn(["lap", "rlt1"], seed // 4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", sweep(range(24), quick=8, name=lambda seed: f"{bound_for(seed)} {symmetric_id(seed)}")
)
def test_orbits_and_the_symmetric_solutions_that_they_exclude_are_proved(proof, seed):
    problem, bound = symmetric_problem(seed), bound_for(seed)
    result = qm.solve(problem, bound=bound, options=UNAIDED, proof=proof)
    assert assert_proves(problem, result, enumerated_optimum(problem)).status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(8), quick=4, name=clustered_id))
def test_so_are_cuts_on_merged_facilities(proof, seed):
    problem = clustered_problem(7, seed)
    for limit in (None, 2):
        result = qm.solve(problem, bound="dnn-cuts", options=UNAIDED, proof=proof, node_limit=limit)
        assert_proves(problem, result, brute_force(problem))


@pytest.mark.slow
def test_a_proof_goes_on_across_checkpoints_and_a_crash(proof, tmp_path):
    problem, saved = qm.generate("uniform", 8), tmp_path / "search.json"
    arguments = {"bound": "lap", "checkpoint": saved, "proof": proof, "options": UNAIDED}
    stopped = qm.solve(problem, node_limit=20, **arguments)
    earlier, seen = proof.read_bytes(), []

    def crash(report):
        if len(seen) > 100:
            raise RuntimeError("a crash between two checkpoints")
        seen.append(report)

    with pytest.raises(RuntimeError):
        qm.solve(problem, checkpoint_every=0, callback=crash, **arguments)
    assert proof.read_bytes() == earlier
    assert_proves(problem, stopped, brute_force(problem))
    assert assert_proves(problem, qm.solve(problem, **arguments), brute_force(problem)).steps > 20
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.proof", "search.json"]


def test_a_checkpoint_without_its_proof_is_refused(proof, tmp_path):
    problem, arguments = qm.generate("uniform", 8), {"checkpoint": tmp_path / "c", "node_limit": 1}
    qm.solve(problem, proof=proof, **arguments)
    proof.unlink()
    with pytest.raises(qm.InputError, match="a proof that is not here"):
        qm.solve(problem, proof=proof, **arguments)
    qm.solve(problem, **arguments)
    with pytest.raises(qm.InputError, match="no proof so far"):
        qm.solve(problem, proof=proof, **arguments)


def test_a_full_disk_loses_neither_the_search_nor_an_earlier_proof(cli, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    clinic = ROOT / "data" / "clinic.json"
    cli("solve", clinic, "--proof", "a.proof", "--node-limit", 0)
    earlier = Path("a.proof").read_bytes()
    monkeypatch.setattr(journal.os, "fsync", full)
    run = cli("solve", clinic, "--proof", "a.proof", "--json")
    assert (run.code, run.json["objective"], run.json["proof"]) == (1, 3381, None)
    assert "no space" in run.err
    assert [path.read_bytes() for path in Path().iterdir()] == [earlier]


def test_the_command_tells_verified_from_wrong_from_damaged(cli):
    clinic = ROOT / "data" / "clinic.json"
    cli("solve", clinic, "--proof", "a.proof")
    run = cli("verify", clinic, "a.proof", "--json")
    assert [run.json[key] for key in ("verified", "objective", "bound")] == [True, 3381, 3381]
    assert "no assignment costs less than 3381" in cli("verify", clinic, "a.proof").out
    other = cli("verify", clinic, "a.proof", "--forbid", "Triage=A2")
    assert (other.code, "another problem" in other.out) == (1, True)
    Path("a.proof").write_bytes(Path("a.proof").read_bytes()[:-1])
    assert cli("verify", clinic, "a.proof").code == 2


def test_the_checker_runs_alone_on_a_stored_proof(tmp_path):
    """Format 1 must always open."""
    script, stored = tmp_path / "checker.py", DATA / "backboard-1.proof"
    script.write_bytes(Path(checker.__file__).read_bytes())
    program = "import sys, runpy; sys.modules['qapmodels'] = None; "
    program += "runpy.run_path('checker.py', run_name='__main__')"
    command = [sys.executable, "-c", program, stored]
    output = subprocess.check_output(command, cwd=tmp_path, text=True)
    problem = qm.read(ROOT / "data" / "backboard.json")
    assert f"below {qm.solve(problem).objective:.0f}." in output
    assert qm.verify(problem, stored).status == "optimal"
