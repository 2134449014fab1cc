"""A ranking is LOLIB's linear ordering: the greatest sum above the diagonal."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import qapmodels as qm
from tests.support import all_costs

GAINS = np.array([[7, 1, 9, 0], [5, 7, 2, 8], [3, 6, 7, 1], [4, 2, 5, 7]])
ROWS = "7 1 9 0\n5 7 2 8\n3 6 7 1\n4 2 5 7\n"
TABLE = ",a,b,c,d\na,7,1,9,0\nb,5,7,2,8\nc,3,6,7,1\nd,4,2,5,7\n"


def gain(matrix, order):
    return sum(matrix[i, j] for i, j in combinations(order, 2))


def best(matrix):
    return max(gain(matrix, order) for order in permutations(range(len(matrix))))


@pytest.mark.parametrize("size", range(1, 6))
def test_the_sequence_has_the_greatest_sum_above_the_diagonal(engine, size):
    matrix = np.random.default_rng(size).integers(-5, 20, (size, size))
    result = qm.solve(qm.ranking(matrix, facilities=range(size)), engine=engine)
    assert (result.status, result.objective) == ("optimal", best(matrix))
    assert gain(matrix, map(int, result.sequence)) == result.objective


@pytest.mark.parametrize("name", ["a.json", "a.npz"])
@pytest.mark.parametrize("maximize", [True, False])
def test_write_then_read_keeps_a_ranking_and_its_sense(tmp_path, name, maximize):
    problem = qm.ranking(GAINS).constrained(maximize=maximize, fixed={0: 1})
    qm.write(problem, tmp_path / name)
    again = qm.read(tmp_path / name, kind="ranking")
    assert (again.kind, again.maximize) == ("ranking", maximize)
    assert all_costs(again) == all_costs(problem)


@pytest.mark.parametrize("name", ["a.mat", "N-a", "a.dat", "a.csv"])
@pytest.mark.parametrize(
    "text",
    [
        f"4\n{ROWS}",
        f"4 sectors, in 1975\n\n 4\n{ROWS}",
        "Title\n4\n7 1 9 0 5 7\n2 8 3 6 7 1\n4 2 5 7",
        "4 " + ROWS.replace("\n", " "),
        ROWS,
        TABLE,
    ],
    ids=["plain", "title", "wrapped", "one line", "no size", "labelled"],
)
def test_a_file_of_one_matrix_is_read_whatever_its_ending(tmp_path, name, text):
    (path := tmp_path / name).write_text(text)
    for problem in (qm.read(path, kind="ranking"), qm.read_tables(path, kind="ranking")):
        assert (problem.kind, problem.maximize) == ("ranking", True)
        assert all_costs(problem) == all_costs(qm.ranking(GAINS))


def test_a_sheet_is_a_ranking_but_no_other_whole_problem(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for sheet, gains in (("Old", GAINS.T), ("New", GAINS)):
            pd.DataFrame(gains, list("abcd"), list("abcd")).to_excel(book, sheet_name=sheet)
    problem = qm.read(tmp_path / "a.xlsx:New", kind="ranking")
    assert (problem.facilities, all_costs(problem)) == (tuple("abcd"), all_costs(qm.ranking(GAINS)))
    with pytest.raises(qm.InputError, match="one table is not a whole problem"):
        qm.read(tmp_path / "a.xlsx:New")


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        (f"4\n{ROWS}", None, "--kind ranking"),
        (f"Title\n4\n{ROWS}", None, "--kind ranking"),
        (f"4\n{ROWS}{ROWS}", "ranking", "16 numbers after the size, but 32 follow"),
        (f"4\n{ROWS[:-3]}", "ranking", "but 15 follow"),
        ('{"kind": "linear-ordering", "flow": [[0]]}', "ranking", "states a linear-ordering"),
        (f"4\n{ROWS}", "rank", "choose from ranking"),
    ],
)
def test_a_file_of_another_kind_is_refused(tmp_path, text, kind, cause):
    (tmp_path / "a.mat").write_text(text)
    with pytest.raises(qm.InputError, match=cause):
        qm.read(tmp_path / "a.mat", kind=kind)


def test_what_a_ranking_cannot_use_is_refused():
    with pytest.raises(qm.InputError, match="no distances"):
        qm.read_tables("flow.csv", "distance.csv", kind="ranking")
    with pytest.raises(qm.InputError, match="directed graph"):
        qm.ranking(nx.path_graph(3))


def test_the_old_kind_says_once_how_it_differs(tmp_path, notices):
    (tmp_path / "a.json").write_text('{"kind": "linear-ordering", "flow": [[0]]}')
    qm.read(tmp_path / "a.json")
    assert notices().count("'ranking'") == 1


@pytest.mark.slow
def test_every_command_works_on_a_ranking(cli, tmp_path):
    (tmp_path / "a.mat").write_text(f"Title\n4\n{ROWS}")

    def run(command, *arguments):
        done = cli(command, "a.mat", *arguments, "--kind", "ranking")
        assert done.code == 0, done.err
        return done

    outputs = ("-o", "a.sln", "--plot", "a.svg", "--checkpoint", "a.checkpoint")
    solved = run("solve", "--engine", "pyomo", "--json", *outputs).json
    assert gain(GAINS, (int(name) - 1 for name in solved["sequence"])) == best(GAINS)
    assert run("evaluate", "a.sln", "--json").json["objective"] == best(GAINS)
    run("export", "-o", "a.lp")
    assert "\nmax" in (tmp_path / "a.lp").read_text().lower()
    bounds = qm.bounds(qm.ranking(GAINS), ["lap", "ilap"], engine="pyomo")
    assert min(bound.value for bound in bounds.values()) >= best(GAINS)
