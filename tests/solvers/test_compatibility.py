"""Options that do not go together are refused or stated, under the names that the user wrote."""

import pytest

import qapmodels as qm

PROBLEM = qm.generate("grid", 4)
BY_WEIGHT, DUALS = qm.SearchOptions(order="weight"), qm.SearchOptions(penalties="duals")

REFUSED = {
    "`solver` needs `milp`": ({"solver": "highs"}, "--solver highs", "--solver needs --milp"),
    "`iteration_limit` needs `heuristic_only`": (
        {"iteration_limit": 5},
        "--iteration-limit 5",
        "--iteration-limit needs --heuristic-only",
    ),
    "`milp` takes no `options.heuristic=False`": (
        {"milp": "lawler", "options": qm.SearchOptions(heuristic=False)},
        "--milp lawler --no-heuristic",
        "--milp takes no --no-heuristic",
    ),
    "`heuristic_only` takes no `engine='pyomo'`": (
        {"heuristic_only": True, "engine": "pyomo"},
        "--heuristic-only --engine pyomo",
        "--heuristic-only takes no --engine pyomo",
    ),
    "`best` takes no `gap_limit`": (
        {"best": 2, "gap_limit": 0.0},
        "--best 2 --gap-limit 0",
        "--best takes no --gap-limit",
    ),
}
STATED = {
    "`proof` overrides `options.order='weight'`": {"proof": "a.proof", "options": BY_WEIGHT},
    "`bound='qpb'` overrides `engine='compiled'`": {"bound": "qpb", "engine": "compiled"},
    "`options.penalties='duals'` decides `engine`": {"options": DUALS},
    "`checkpoint_every` has no effect without `checkpoint`": {"checkpoint_every": 5},
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_the_arguments_or_the_flags(cli, message):
    arguments, flags, with_flags = REFUSED[message]
    with pytest.raises(qm.InputError, match=message):
        qm.solve(PROBLEM, **arguments)
    qm.write(PROBLEM, "a.json")
    run = cli("solve", "a.json", *flags.split())
    assert (run.code, with_flags in run.err) == (2, True)


@pytest.mark.parametrize("message", STATED)
def test_an_option_that_gives_way_is_stated(notices, monkeypatch, tmp_path, message):
    monkeypatch.chdir(tmp_path)
    assert qm.solve(PROBLEM, **STATED[message]).status == "optimal"
    assert message in notices()


def test_gilmore_lawler_is_a_name_of_lap():
    assert qm.solve(PROBLEM, bound="gilmore-lawler").method == "lap"
    assert list(qm.bounds(PROBLEM, ["gilmore-lawler", "lap"])) == ["lap"]
