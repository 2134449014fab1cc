import pytest

import qapmodels as qm

UNAIDED = qm.SearchOptions(heuristic=False)
PROBLEM = qm.generate("uniform", 9, seed=2)


@pytest.fixture
def only_dives(tune):
    """Take each node alone, and end by the number of dives, so that no clock matters."""
    tune(search={"dive_work": 0})
    tune(estimate={"searching": 0, "most_dives": 400})


def test_random_dives_give_the_size_of_the_tree(only_dives):
    how = {"bound": "lap", "start": qm.solve(PROBLEM).assignment, "workers": 1, "options": UNAIDED}
    estimate, result = qm.estimate(PROBLEM, **how), qm.solve(PROBLEM, **how)
    assert estimate.nodes == pytest.approx(result.nodes, rel=0.3)
    assert (estimate.dives, estimate.objective) == (400, result.objective)
    assert estimate.low <= estimate.seconds <= estimate.high


def test_with_a_checkpoint_it_is_of_what_is_left(only_dives, tmp_path):
    how = {"bound": "lap", "start": qm.solve(PROBLEM).assignment, "workers": 1, "options": UNAIDED}
    whole, path = qm.solve(PROBLEM, **how).nodes, tmp_path / "search.json"
    qm.solve(PROBLEM, **how, checkpoint=path, node_limit=whole * 3 // 4)
    saved = path.read_bytes()
    assert qm.estimate(PROBLEM, **how, checkpoint=path).nodes == pytest.approx(whole / 4, rel=0.4)
    assert path.read_bytes() == saved


def test_the_command_reports_a_proof_that_has_ended_and_one_out_of_reach(cli):
    qm.write(PROBLEM, "a.json")
    assert "The proof took" in cli("solve", "a.json", "--estimate").out
    assert cli("solve", "a.json", "--estimate", "--time-limit", 0, "--json").json["seconds"] is None


def test_the_command_reports_dives(cli, only_dives):
    qm.write(PROBLEM, "a.json")
    assert "random dives" in cli("solve", "a.json", "--estimate", "--bound", "lap").out


@pytest.mark.parametrize(
    "flag", [("--milp", "lawler"), ("--proof", "a.proof"), ("--engine", "pyomo")]
)
def test_it_refuses_what_it_would_ignore(cli, flag):
    qm.write(PROBLEM, "a.json")
    run = cli("solve", "a.json", "--estimate", *flag)
    assert (run.code, f"takes no {flag[0]}" in run.err) == (2, True)
