"""AMPL and MathProg data."""

import numpy as np
import pyomo.environ as pyo
import pytest

import qapmodels as qm

FLOW = [[0, 5, 0], [1, 0, 2], [0, 0, 0]]
DISTANCE = [[0, 3, 4], [3, 0, 6], [4, 6, 0]]
F = ": 1 2 3 := 1 0 5 0  2 1 0 2  3 0 0 0;"
D = ": 1 2 3 := 1 0 3 4  2 3 0 6  3 4 6 0;"
LINEAR = ": 1 2 3 := 1 1 2 3  2 4 5 6  3 7 8 9;"


def read(tmp_path, text):
    (tmp_path / "a.dat").write_text(text)
    return qm.read(tmp_path / "a.dat")


@pytest.mark.parametrize(
    "text",
    [
        f"data; param n := 3; param b {D} param a {F} end",
        f"param Dist {D}\nparam w {F}",
        f"# include x;\nparam first {F} /* load y;\n it's */ param second {D}\nend;",
        f"param d {D} param f (tr) : 1 2 3 := 1 0 1 0  2 5 0 0  3 0 2 0;",
        f"param d {D} param f default 0 : 1 2 3 := 1 . 5 .  2 1 . 2  3 . . .;",
        f"param d {D} param f default 0 := 1 2 5, 2 1 1, 2 3 2;",
        f"param d {D} param f := [1,2] 5 [2,1] 1 [2, 3] 2;",
        f"param d {D} param f := [1,*] 2 5 [2,*] 1 1 3 2;",
        f"param d {D} param f := [*,*] {F}",
        f"param d {D} param f : 1 2 := 1 0 5 2 1 0 3 0 0 : 3 := 1 0 2 2 3 0;",
        f"param d {D} param : ARCS : f := 1 2 5  2 1 1  2 3 2;",
        f"set N := 1..3; param f {F} param d := 1 2 3  1 3 4  2 3 6;",
        "param : f d := 1 2 5 3  1 3 0 4  2 1 1 3  2 3 2 6  3 1 . 4  3 2 0 6;",
    ],
)
def test_every_form_gives_the_same_matrices(tmp_path, text):
    problem = read(tmp_path, text)
    assert (problem.flow.tolist(), problem.distance.tolist()) == (FLOW, DISTANCE)


def test_sets_give_names_and_spare_locations(tmp_path):
    problem = read(
        tmp_path,
        "set M := Saw 'Paint shop'; set R := N E W; param f default 0 := Saw 'Paint shop' 4;"
        "param d : W E N := N 1 2 0  E 3 0 2  W 0 3 1; param c := Saw W 7;",
    )
    assert (problem.facilities, problem.locations) == (("Saw", "Paint shop"), ("N", "E", "W"))
    assert qm.evaluate(problem, {"Saw": "W", "Paint shop": "E"}) == 4 * 3 + 7


def test_the_note_says_which_matrix_is_which(tmp_path, caplog):
    with caplog.at_level("INFO", "qapmodels"):
        problem = read(tmp_path, f"param c {LINEAR} param b {D} param a {F}")
    assert "'a' for the flows, 'b' for the distances, 'c' for the linear costs" in caplog.text
    assert problem.linear[1, 0] == 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"param f {F}\ninclude other.dat;", "line 2: the command 'include' is refused"),
        ("load other.csv : f;", "'load' is refused"),
        (f"param f {F} table d(A,B) : A B d := 1 2 3;", "'table' is refused"),
        (f"param f {F} import other.tab;", "'import' is refused"),
        (f"param f {F} namespace a {{ include other.dat; }}", "'namespace' is refused"),
        (f"param f {F}", "two or three matrices"),
        (f"param f {F} param w {D}", "both mean 'flow'"),
        (f"param f {F} param d {D} param c {D}", "cannot tell whether linear costs"),
        (f"param f {F} param d {D} param moves := 2;", "param moves is not understood"),
        (f"param f {F} param d {D} param k := 2;", "param k is 2"),
        (f"param f {F} param d {D} set BANNED := (1,2);", "set BANNED"),
        (f"param f {F} param d {D} set PINNED := 1 2;", "'PINNED' is neither"),
        (f"param f {F} param d := 1 2 3  2 1 3  1 3 4;", r"\[2,3\] is missing"),
        (f"param n := 3; param f {F} param d default 0 := 1 2 3  3 4 1;", "no set or size"),
        (f"param a {F} param b := 1 2 3  1 3 4  2 3 6;", r"\[2,1\] is missing"),
        ("param , := 1;", "has no name"),
        (f"param f {F} param length := 1 2  2 3  3 1;", "one index"),
        (f"param f {F} param d {D[:-3]};", "whole rows"),
        (f"param f {F} param d {D[:-1]}", "no semicolon"),
        (f"param f {F} param f {F} param d {D}", "given twice"),
        (f"param f {F} param d := 1 2 1e999;", "too large"),
        (f"param f {F}\nparam d := 1 2 ?;", "line 2 has a '\\?'"),
    ],
)
def test_what_is_unclear_or_a_command_is_refused(tmp_path, capfd, text, cause):
    with pytest.raises(qm.InputError, match=cause):
        read(tmp_path, text)
    assert read(tmp_path, f"param f {F} param d {D}").flow.tolist() == FLOW
    assert capfd.readouterr().out == ""


def test_a_model_in_pyomo_reads_the_names_that_are_written(tmp_path):
    names = ["Saw", "Bob's; #1", "param"]
    qm.write(qm.Problem.from_matrices(FLOW, DISTANCE, facilities=names), tmp_path / "a.ampl")
    model = pyo.AbstractModel()
    model.FACILITIES, model.LOCATIONS = pyo.Set(), pyo.Set()
    model.flow = pyo.Param(model.FACILITIES, model.FACILITIES)
    model.distance = pyo.Param(model.LOCATIONS, model.LOCATIONS)
    data = model.create_instance(str((tmp_path / "a.ampl").rename(tmp_path / "a.dat")))
    assert np.array_equal([[data.flow[i, j] for j in names] for i in names], FLOW)
