"""The answer as a workbook, looked at with another library."""

import numpy as np
import openpyxl

import qapmodels as qm
from tests.support import ROOT

REPLANNING = ROOT / "data" / "clinic" / "replanning.xlsx"


def test_the_answer_has_the_plan_the_moves_and_the_saving(cli, tmp_path):
    path = tmp_path / "answer.xlsx"
    answer = cli("solve", REPLANNING, "--engine", "pyomo", "-o", path, "--json").json
    book = openpyxl.load_workbook(path)
    assert dict(list(book["assignment"].values)[1:]) == answer["assignment"]
    for facility, room in answer["assignment"].items():
        assert book["floor plan"].cell(int(room[1]), int(room[3])).value == facility
    moves = [tuple(move.values()) for move in answer["current"]["moves"]]
    assert list(book["moves"].values)[1:] == moves
    summary = dict(book["summary"].values)
    assert [summary[key] for key in ("status", "bound", "saving")] == ["optimal", 466, 144]
    for source in (path, f"{path}:floor plan"):
        assert cli("evaluate", REPLANNING, source, "--json").json["objective"] == 466
    assert "replace an input" in cli("solve", REPLANNING, "--start", path, "-o", path).err


def test_names_stay_text(tmp_path):
    names = [
        "=SUM(A1)",
        "007",
        "1e5",
        "http://localhost/a",
        "a\x01b",
        "{=A1}",
        "<r>&</r>",
        "_x0041_",
    ]
    problem = qm.Problem.from_matrices(np.ones((8, 8)), qm.grid(2, 4), facilities=names)
    layout = [3, 1, 0, 2, 7, 6, 4, 5]
    qm.write_solution(problem.constrained(current=range(8)), layout, path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    cells = [
        cell for name in ("assignment", "floor plan", "moves") for row in book[name] for cell in row
    ]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert qm.read_solution(problem, path).tolist() == layout
