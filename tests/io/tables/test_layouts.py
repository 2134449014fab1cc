"""Shapes, routings, prices, letters, rules and floor plans, as planners write them."""

import numpy as np
import openpyxl
import pytest

import qapmodels as qm

FLOW = ",Saw,Drill,Paint\nSaw,0,5,1\nDrill,2,0,7\nPaint,0,0,0\n"
ROUTED = {("Saw", "Drill"): 10, ("Drill", "Paint"): 10, ("Saw", "Paint"): 4, ("Paint", "Saw"): 4}


@pytest.fixture
def file(tmp_path):
    def write(text, name="a.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def flows_of(problem):
    names, flow = problem.facilities, problem.costs.flow
    return {(names[i], names[j]): flow[i, j] for i, j in np.argwhere(flow)}


def test_a_grid_is_manhattan_unless_the_metric_says_otherwise(file):
    problem = qm.read_tables(file(FLOW), grid=(2, 3))
    assert (problem.locations[3], problem.costs.distance[0, 5]) == ("R2C1", 3)
    direct = qm.read_tables(file(FLOW), grid=(2, 3), options=qm.TableOptions(metric="euclidean"))
    assert direct.costs.distance[0, 5] == pytest.approx(5**0.5)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,m\nA,J1,2\nJ1,B,3\nJ1,J2,1\nJ2,C,1\nA,B,9\n",
        "id,End 1,End 2,width,length\nc1,A,J1,1,2\nc2,B,J1,1,3\nc3,J1,C,1,2\n",
        "A;J1;2\nB;J1;3\nJ2;J1;1\nC;J2;1\nC;J2;4\n",
        ",A,B,C,J1,J2\nA,,,,2,\nB,,,,3,\nC,,,,,1\nJ1,,,,,1\nJ2,,,,,\n",
    ],
)
def test_corridors_give_shortest_ways_and_junctions_are_no_locations(file, text):
    problem = qm.read_tables(file(FLOW), corridors=file(text, "b.csv"), junctions=["J*"])
    assert problem.locations == ("A", "B", "C")
    assert problem.costs.distance.tolist() == [[0, 5, 4], [5, 0, 5], [4, 5, 0]]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,B,1\nC,D,1", "no corridors lead"),
        ("A,B,1\nB,C,", "no length"),
        ("A,B,1\nB,C,-1", "negative"),
    ],
)
def test_bad_corridors_are_refused(file, rows, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.read_tables(file(FLOW), corridors=file(f"from,to,m\n{rows}\n", "b.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "Product,Route,Volume\nP1,Saw-Drill-Paint,10\nP2,Saw-Paint-Saw,4\n",
        "Week 3\nDemand;Part;Sequence\n10;1;Saw > Drill > Drill > Paint\n4;2;saw -> Paint -> Saw\n",
        'P1,"Saw, Drill, Paint",10\nP2,"Saw, Paint, Saw",4\nTotal,,14\n',
        "Product,Start,Op 1,Op 1 time,Op 2,Weight,Qty\n"
        "P1,Saw,Drill,3,Paint,7,10\nP2,Saw,Paint,2,Saw,7,4\n",
        "Product,Route,Volume\nP1,Saw to Drill to Paint,10\nP2,Saw to Paint to Saw,4\nP3,Saw,1\n",
        "Route,Trips\nSaw Drill Paint,10\nSaw Paint Saw,4\n",
        "Product,Step 1,Step 2,Step 3,Qty\nP1,Saw,Drill,Paint,10\nP2,Saw,Paint,Saw,4\n",
        "P1,10,Saw,Drill,Paint\nP2,4,Saw,Paint,\nP3,4,Paint,Saw,\n",
        "Part,Op,Machine,Lots\nA,20,Drill,10\nA,10,Saw,10\nA,30,Paint,10\nB,1,Saw,4\n,2,Paint,\n,3,Saw,\n",
    ],
)
def test_routings_in_any_shape_give_the_same_flows(file, text):
    assert flows_of(qm.read_tables(routings=file(text), grid=(1, 3))) == ROUTED


def test_a_name_in_a_routing_may_have_a_hyphen_or_be_a_number(file):
    named = qm.read_tables(routings=file("Job,Path,Load\na,X-ray > Ward 2,3\n"), grid=(1, 3))
    assert flows_of(named) == {("X-ray", "Ward 2"): 3}
    coded = qm.read_tables(routings=file("Artikel;Folge\n7;M-1 M-2\n8;M-2 M-1\n"), grid=(1, 3))
    assert flows_of(coded) == {("M-1", "M-2"): 1, ("M-2", "M-1"): 1}
    numbered = qm.read_tables(routings=file("1,3-1-2,5\n2,1-2,1\n"), grid=(1, 3))
    assert flows_of(numbered) == {("3", "1"): 5, ("1", "2"): 6}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Part,Route,Demand,Batch size\nP,A-B,100,10", "volume=Demand.* or .*volume=Batch size"),
        ("Part,Route,Demand\nP,A-B,100\nQ,B-C,", "not a finite number"),
        ("Part,Route,Demand\nP,A-B-C,100\nQ,B>C,5", "unlike the others"),
        ("Part,Route,Demand\nP,A-B-C,100 pcs\nQ,A-C,2 pallets", "convert the values"),
        ("Part,Route,Other route,Demand\nP,A-B,A-C,100", "route=Other route"),
        ("Part,Route,Demand\nP,ABC,100", "no routing leads"),
    ],
)
def test_unclear_routings_are_refused(file, rows, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.read_tables(routings=file(rows), grid=(1, 3))


def test_amounts_are_multiplied_by_unit_costs_by_name(file, caplog):
    caplog.set_level("INFO")
    priced = {("Saw", "Drill"): 10, ("Saw", "Paint"): 3, ("Drill", "Saw"): 4, ("Drill", "Paint"): 7}
    for costs in (
        ",Paint,Drill,Saw\nPaint,,1,3\nDrill,1,,2\nSaw,3,2,\n",
        "Saw,Drill,2\nSaw,Paint,3\nDrill,Paint,1\n",
    ):
        assert (
            flows_of(qm.read_tables(file(FLOW), unit_cost=file(costs, "b.csv"), grid=(1, 3)))
            == priced
        )
    listed = (
        "from,to,unit cost,loads\nSaw,Drill,2,5\nSaw,Paint,3,1\nDrill,Saw,2,2\nDrill,Paint,1,7\n"
    )
    assert flows_of(qm.read_tables(file(listed), grid=(1, 3))) == priced
    assert "'loads' times 'unit cost'" in caplog.text
    with pytest.raises(qm.InputError, match="volume=total cost"):
        qm.read_tables(file(listed.replace("unit", "total")), grid=(1, 3))
    with pytest.raises(qm.InputError, match="'Saw' to 'Paint' has no unit cost"):
        qm.read_tables(
            file(FLOW), unit_cost=file("from,to,cost\nSaw,Drill,2\n", "b.csv"), grid=(1, 3)
        )


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,E\nA,,a,X\nB,,,E\nE,,,\n",
        "Chart\nDept,A,B,E\nA,x,A,X\nB,,x,E\nE,-,-,x\n",
        "A,B,A\nB,E,E\nA,E,X\n",
        "from,to,rating,reason\nA,B,A,1\nA,E,X,2\nB,E,E,1\n",
        "from,to,rating\nA,B,A\nA,E,X\nB,E,E\n",
    ],
)
def test_letters_need_their_scale_and_may_be_names_too(file, text):
    problem = qm.read_tables(file(text), grid=(1, 3), ratings={"A": 4, "E": 3, "X": -4})
    assert flows_of(problem) == {("A", "B"): 4, ("A", "E"): -4, ("B", "E"): 3}
    for scale in (None, {"A": 4, "E": 3}):
        with pytest.raises(qm.InputError, match="--ratings"):
            qm.read_tables(file(text), grid=(1, 3), ratings=scale)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (",Paint,\nDrill,,Saw\n", "p.csv"),
        ("Today\n-,paint,-\nDrill,empty,Saw\n", "p.csv"),
        (",1,2,3\nA,,Paint,\nB,Drill,,Saw\n", "p.csv"),
        ("- Paint -\nDrill - Saw\n", "p.txt"),
    ],
)
def test_a_floor_plan_is_a_layout(file, text, name):
    problem = qm.read_tables(file(FLOW), grid=(2, 3))
    assert qm.read_solution(problem, file(text, name)).tolist() == [5, 3, 1]


def test_a_plan_of_numbers_or_of_two_columns_is_no_list(file):
    problem = qm.Problem.from_matrices(np.ones((6, 6)), qm.grid(3, 2))
    for name in ("p.csv", "p.txt"):
        assert qm.read_solution(problem, file("2,3\n4,5\n6,1\n", name)).tolist() == [
            5,
            0,
            1,
            2,
            3,
            4,
        ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Saw,\nDrill,\nPaint,\n", "3 rows"),
        ("Saw,Saw,\nDrill,Paint,\n", "more than one cell"),
        ("Saw,Dril,\nPaint,,\n", "did you mean"),
    ],
)
def test_a_wrong_plan_is_refused(file, text, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.read_solution(qm.read_tables(file(FLOW), grid=(2, 3)), file(text, "p.csv"))


def test_a_table_of_rules_says_what_python_says(file):
    table = (
        "rule,who,where,value,why\nwithin,Saw,Drill,1,noise\napart,saw,Paint,1,\n"
        "only,Saw,R1C1\nonly,Saw,R1C2\ncapacity,,,2\ncapacity,,R1C2,1\n"
    )
    problem = qm.read_tables(file(FLOW), grid=(1, 2), rules=file(table, "r.csv"))
    stated = qm.read_tables(file(FLOW), grid=(1, 2), capacity={"R1C1": 2}).constrained(
        within=[("Saw", "Drill", 1)], apart=[("Saw", "Paint", 1)], only={"Saw": ["R1C1", "R1C2"]}
    )
    assert (problem.rules, problem.capacity) == (stated.rules, (2, 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("witin,Saw,Drill,1", "did you mean 'within'"),
        ("within,Saw,Drill", "two facilities"),
        ("apart,Saw,Drill,far", "D1"),
        ("max_moves,2", "current layout"),
    ],
)
def test_a_rule_that_is_not_understood_is_never_skipped(file, text, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.read_tables(file(FLOW), grid=(1, 3), rules=file(text, "r.csv"))


def test_a_corridor_may_be_one_way(file):
    ring = file("from,to,length,one way\nA,B,4,yes\nB,C,5,yes\nC,A,1,no\n", "b.csv")
    distance = qm.read_tables(file(FLOW), corridors=ring).costs.distance
    assert distance.tolist() == [[0, 4, 1], [6, 0, 5], [1, 5, 0]]


def test_what_only_looks_like_letters_or_a_plan_is_read_as_before(file):
    flow = file("from,to,class,trips\nSaw,Drill,A,5\nDrill,Saw,E,2\n")
    rooms = file("name,x,y\nX,0,0\nY,1,0\nZ,0,1\nW,1,1\n", "b.csv")
    problem = qm.read_tables(flow, coordinates=rooms, options=qm.TableOptions(metric="manhattan"))
    assert flows_of(problem) == {("Saw", "Drill"): 5, ("Drill", "Saw"): 2}
    assert qm.read_solution(problem, file("Saw,X\nDrill,W\n", "c.csv")).tolist() == [0, 3]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_has_a_sheet_for_each(tmp_path):
    routed = qm.read(
        workbook(
            tmp_path / "a.xlsx",
            Routings=[
                ["Product", "Route", "Volume"],
                [1, "Saw-Drill-Paint", 10],
                [2, "Saw-Paint-Saw", 4],
            ],
            Grid=[["Columns", 3], ["Rows", 2]],
            Current=[[None, "Saw"], ["Paint", "Drill"]],
            Rules=[["max moves", 1]],
        )
    )
    assert (flows_of(routed), routed.current, len(routed.rules)) == (ROUTED, (1, 4, 3), 1)
    rated = qm.read(
        workbook(
            tmp_path / "b.xlsx",
            flow=[[None, "Saw", "Drill", "Paint"], ["Saw", None, "A", "X"], ["Drill"], ["Paint"]],
            ratings=[["Letter", "Value"], ["A", 4], ["X", -1]],
            unit_costs=[["from", "to", "cost"], ["Saw", "Drill", 2], ["Saw", "Paint", 3]],
            corridors=[["from", "to", "m"], *(["Hall", room, 2] for room in ("N", "S", "W"))],
            junctions=[["Hall"]],
        )
    )
    assert flows_of(rated) == {("Saw", "Drill"): 8, ("Saw", "Paint"): -3}
    assert rated.locations == ("N", "S", "W")


def test_a_workbook_whose_sheets_only_have_these_names_still_opens(tmp_path):
    square, prose = [[0, 1], [2, 0]], [["Ask before you change anything."]]
    others = dict.fromkeys(("rules", "current", "grid", "ratings", "routings"), prose)
    problem = qm.read(workbook(tmp_path / "a.xlsx", flow=square, distance=square, **others))
    assert (problem.costs.flow.tolist(), problem.rules, problem.current) == (square, (), None)
