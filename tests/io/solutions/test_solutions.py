import pytest

import qapmodels as qm
from tests.support import all_costs, awkward_problem


@pytest.mark.parametrize("ending", [".sln", ".json", ".csv"])
@pytest.mark.parametrize("size", range(1, 6))
def test_write_then_read_keeps_the_assignment(tmp_path, notices, ending, size):
    path = tmp_path / f"a{ending}"
    for seed in range(6):
        problem = awkward_problem("fractional", size, seed)
        for assignment in list(all_costs(problem))[-3:]:
            qm.write_solution(problem, assignment, path)
            assert tuple(qm.read_solution(problem, path)) == assignment
    assert notices() == ""


def test_a_header_decides_the_order_of_numbered_columns(tmp_path, example):
    (tmp_path / "a.csv").write_text("Room,Department\n1,2\n2,3\n3,4\n4,1")
    assert qm.evaluate(example, qm.read_solution(example, tmp_path / "a.csv")) == 17


def test_labels_stay_text_in_a_csv_file_and_come_back(tmp_path):
    names = ["=SUM(A1)", "'=x", 'a;b,"c"', " -1", "facility", "é\tz"]
    costs = qm.generate("grid", 6).costs
    problem = qm.Problem.from_matrices(
        costs.flow, costs.distance, facilities=names, locations=names
    )
    qm.write_solution(problem, [1, 2, 3, 4, 5, 0], tmp_path / "a.csv")
    assert "\n'=SUM(A1),''=x" in (tmp_path / "a.csv").read_text(encoding="utf-8-sig")
    assert qm.read_solution(problem, tmp_path / "a.csv").tolist() == [1, 2, 3, 4, 5, 0]


def test_a_space_is_a_name_in_a_csv_file(tmp_path):
    problem = qm.Problem.from_matrices([[0, 1]] * 2, [[0, 1]] * 2, facilities=[" ", "e"])
    qm.write_solution(problem, [1, 0], tmp_path / "a.csv")
    assert qm.read_solution(problem, tmp_path / "a.csv").tolist() == [1, 0]


def test_misspelt_names_are_all_given_with_those_that_they_resemble(tmp_path):
    problem = qm.Problem.from_matrices([[0, 1]] * 2, [[0, 1]] * 2, facilities=["Desk", "Store"])
    (tmp_path / "a.csv").write_text("facility,location\nDesc,1\nStor,2")
    with pytest.raises(qm.InputError, match="'Desc' resembles 'Desk', 'Stor' resembles 'Store'"):
        qm.read_solution(problem, tmp_path / "a.csv")


@pytest.mark.parametrize("text", ["Today\nDept;Room\nLAB;b 2\ndesk;a 1", "a 1,Desk\nb 2,Lab\nc 3,"])
def test_a_planners_own_table_is_a_solution(tmp_path, text):
    names = {"facilities": ["Desk", "Lab"], "locations": ["A 1", "B 2", "C 3"]}
    problem = qm.Problem.from_matrices([[0, 1]] * 2, [[0, 1, 2]] * 3, **names)
    (tmp_path / "a.csv").write_text(text)
    assert qm.read_solution(problem, tmp_path / "a.csv").tolist() == [0, 1]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("4 17\n4 1 2 3", ""),
        ("4 1 2 3", ""),
        ("4 17\n3,0,1,2", "0-based"),
        ("17\n4 1 2 3", "one number"),
        ("4 17\n2 3 4 1", "inverse"),
    ],
)
def test_dialects_are_recognized_and_stated(tmp_path, notices, example, text, notice):
    (tmp_path / "a.sln").write_text(text)
    assert qm.read_solution(example, tmp_path / "a.sln").tolist() == [3, 0, 1, 2]
    assert notice in notices()
    assert bool(notice) == bool(notices())


@pytest.mark.parametrize(
    "text", ["4 17\n1 2 3", "5 17\n1 2 3 4 5", "4 17\n1 2 3 3", "4 17\n1 2 3 5", "4 17\n1 2 3 3.5"]
)
def test_what_is_no_solution_of_this_problem_is_refused(tmp_path, example, text):
    (tmp_path / "a.sln").write_text(text)
    with pytest.raises(qm.InputError, match=r"a\.sln"):
        qm.read_solution(example, tmp_path / "a.sln")
