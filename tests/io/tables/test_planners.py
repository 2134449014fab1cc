"""Tables as planners type them: each is read as meant, or refused with its cause."""

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.io.tables.opening import Table
from tests.io.tables.test_layouts import FLOW, ROUTED, flows_of, workbook

SCALE = {"A": 4, "E": 3, "I": 2, "U": 0, "X": -4}
PAIRS = {("Saw", "Drill"): 5, ("Drill", "Paint"): 7}
WAYS = [[0, 4, 7], [4, 0, 3], [7, 3, 0]]


@pytest.fixture
def read(tmp_path):
    def read_tables(options=None, ratings=None, **texts):
        if not texts.keys() & {"flow", "routings"}:
            texts["flow"] = FLOW
        paths = {name: tmp_path / f"{name}.csv" for name in texts}
        for name, path in paths.items():
            path.write_text(texts[name])
        grid = None if texts.keys() & {"distance", "corridors", "coordinates"} else "2x3"
        chosen = qm.TableOptions(metric="manhattan", **options or {})
        return qm.read_tables(**paths, grid=grid, options=chosen, ratings=ratings)

    return read_tables


@pytest.mark.parametrize(
    "text",
    [
        "Part,Route,Units/hr,Cycle time (s)\nP1,Saw-Drill-Paint,10,30\nP2,Saw-Paint-Saw,4,40",
        "Part,Route,Parts\nP1,Saw-Drill-Paint,10\nP2,Saw-Paint-Saw,4",
        "Parts,Route,Jobs per day\nP1,Saw-Drill-Paint,10\nP2,Saw-Paint-Saw,4",
        "Part,Route,Hours per part,Times per week\nP1,Saw-Drill-Paint,2,10\nP2,Saw-Paint-Saw,3,4",
        "Part,Route,Batch size\nP1,Saw-Drill-Paint,10\nP2,Saw-Paint-Saw,4",
        "Part,Route,Qty\nP1,Saw-Drill-Paint,10 pcs\nP2,Saw-Paint-Saw,4 pcs",
        "Part,Route,Qty,UoM\nP1,Saw-Drill-Paint,10,kg\nP2,Saw-Paint-Saw,4000,g",
        "Part,Route,Sequence,Qty\nP1,R7,Saw-Drill-Paint,10\nP2,R9,Saw-Paint-Saw,4",
        "Part,Part name,Route,Qty\n1,Paint,Saw-Drill-Paint,10\n2,Saw,Saw-Paint-Saw,4",
        "Part,Qty,Steps,,\nP1,10,Saw,Drill,Paint\nP2,4,Saw,Paint,Saw",
        "Part,Qty,3rd,1st,2nd,4th\nP1,10,Paint,Saw,Drill,0\nP2,4,Saw,Saw,Paint,N/A",
        "Part,Qty,Last,Start,Step 2\nP1,10,Paint,Saw,Drill\nP2,4,Saw,Saw,Paint",
        "Part,Op 1,Machine 1,Op 2,Machine 2,Op 3,Machine 3,Qty\n"
        "P1,cut,Saw,bore,Drill,coat,Paint,10\nP2,cut,Saw,coat,Paint,trim,Saw,4",
        "Part,Op no,Operation,Machine,Setup min,Qty\nA,2,bore,Drill,5,10\nA,1,cut,Saw,6,10\n"
        "A,3,coat,Paint,1,10\nB,1,cut,Saw,5,4\nB,2,coat,Paint,5,4\nB,3,trim,Saw,5,4",
        "Part,Route,Qty\nP1,Saw-Drill-Paint,10\nPart,Route,Qty\nP2,Saw-Paint-Saw,4\n\nBy,J. Doe",
        "Part,Route,Volume\n,,pcs/week\nP1,Saw-Drill-Paint,10\nP2,Saw-Paint-Saw,4",
        "Job,Machine order,Loads\nP1,Saw-Drill-Paint,10\nP2,Saw-Paint-Saw,4\nAverage,,7",
        "Family,Flow,Forecast\nP1,Saw (2 min) > Drill > Paint,10\nP2,Saw > Paint > Saw (1 min),4",
        "Teil,Menge,AG3,AG1,AG2\nP1,10,Paint,Saw,Drill\nP2,4,Saw,Saw,Paint",
        "Part,Volume,1,2,3\nP1,10,Saw,Drill,Paint\nP2,4,Saw,Paint,Saw",
        "Part,Route,Qty,No of operations\nP1,Saw-Drill-Paint,10,3\nP2,Saw-Paint-Saw,4,3",
        "Part 1,Saw-Drill-Paint,10\nPart 2,Saw-Paint-Saw,4",
    ],
)
def test_routings(read, text):
    assert flows_of(read(routings=text)) == ROUTED


@pytest.mark.parametrize(
    "text",
    [
        "No,Part,To dept,From dept,Qty,Distance (m)\n1,p,Drill,Saw,5,30\n2,q,Paint,Drill,7,20",
        "Dept B,Dept A,Trips\nDrill,Saw,5\nPaint,Drill,7",
        "From,To,Cost per week\nSaw,Drill,5\nDrill,Paint,7",
        "From,To,Trips,Unit cost,Total cost\nSaw,Drill,5,1,5\nDrill,Paint,14,0.5,7",
        "From,To,Trips,Cost centre\nSaw,Drill,5,4100\nDrill,Paint,7,4200",
        "From,To,Trips\nSaw,Drill,5/day\nDrill,Paint,7 per day",
        "Supplier,Customer,Tons per year\nSaw,Drill,5\nSaw Total,,5\nDrill,Paint,7",
        "To \\ From,Saw,Drill,Paint\nSaw,0,0,0\nDrill,5,0,0\nPaint,0,7,0",
        ",From,,\nTo,Saw,Drill,Paint\nSaw,0,0,0\nDrill,5,0,0\nPaint,0,7,0",
        "3 2\nSaw Drill 5\nDrill Paint 7",
        ",to Saw,to Drill,to Paint\nSaw,0,5,0\nDrill,0,0,7\nPaint,0,0,0",
        ",Saw,Drill,Paint\nSaw,,5,\nDrill,,,7",
        ",Drill,Paint\nSaw,5,\nDrill,,7\nPaint,,",
    ],
)
def test_flows(read, text):
    assert flows_of(read(flow=text)) == PAIRS


def test_a_count_above_a_list_keeps_the_facilities_without_flows(read):
    assert read(flow="4\n1 2 5\n2 4 7").facilities == ("1", "2", "4", "3")


@pytest.mark.parametrize(
    "text",
    [
        ",Saw,Drill,Paint\nSaw,x,A,X\nDrill,x,E\nPaint,x",
        "Closeness\n,Saw,Drill,Paint,Note\nSaw,-,A,X,ask\nDrill,,-,E,\nPaint,,,-,",
        ",Drill,Paint\nSaw,A,X\nDrill,,E",
        "From,To,,,\n,,Saw,Drill,Paint\n,Saw,,A,X\n,Drill,,,E\n,Paint,,,",
        "Reason,Closeness,Dept 2,Dept 1\nnoise,X,Paint,Saw\nflow,A,Drill,Saw\nflow,E,Paint,Drill",
    ],
)
def test_letters_take_every_shape_that_numbers_do(read, text):
    expected = {("Saw", "Drill"): 4, ("Saw", "Paint"): -4, ("Drill", "Paint"): 3}
    assert flows_of(read(flow=text, ratings=SCALE)) == expected


@pytest.mark.parametrize(
    "tables",
    [
        {"corridors": "From,To,Length (m)\nN,M,400 cm\nM,S,3"},
        {"corridors": "Corridor,Width,Length,Time (s),From,To\nc1,2,4,9,N,M\nc2,2,3,8,M,S"},
        {"corridors": "From,To,Length,Direction\nN,M,4,both\nM,S,3,two-way"},
        {"corridors": "From,To,Length,Two way\nN,M,4,yes\nM,S,3,yes"},
        {"distance": "From,To,Distance,Unit\nN,M,4,m\nM,S,0.003,km\nN,S,7,m"},
        {"distance": ",N,M,S\nN,0,4 m,7 m\nM,4 m,0,300 cm\nS,7 m,3 m,0"},
        {"coordinates": "Room,x (m),y (cm)\nN,0,0\nM,1,300\nS,2,500"},
        {"coordinates": "Floor area,Y,Room,X\n20,0 m,N,0 m\n30,3 m,M,1 m\n25,5 m,S,2 m"},
    ],
    ids=str,
)
def test_lengths(read, tables):
    problem = read(**tables)
    assert (problem.locations, problem.distance.tolist()) == (("N", "M", "S"), WAYS)


@pytest.mark.parametrize(
    "text",
    [
        "1,within,Saw,Drill,1\n2,only,Paint,R1C1,R1C2",
        "Rule no,Rule,A,B,Distance,Owner\n1,within,Saw,Drill,1,Ann\n2,only,Paint,R1C1,R1C2,Bo",
        "Rule,Facility,Other,Max\nwithin,Saw,Drill,1\n\nRule,Location,Facility\nonly,R1C1,Paint\n"
        "only,R1C2,Paint",
        "Rule,Who,Where\nwithin,Saw,Drill,1\nonly,Paint,R1C1,R1C2",
        "Rule,Foo,Bar,Baz,Why\nwithin,Saw,Drill,1,keep Saw near\nonly,Paint,R1C1,R1C2,",
        "# Saw must be near\n#,Type,Dept,Dept,Value\n1,within,Saw,Drill,1\n2,only,Paint,R1C1,R1C2",
    ],
)
def test_rules(read, text):
    stated = read().constrained(within=[("Saw", "Drill", 1)], only={"Paint": ["R1C1", "R1C2"]})
    assert set(read(rules=text).rules) == set(stated.rules)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"routings": "Part,Route,Foo,Bar\nP,A-B,10,5\nQ,B-C,3,4"}, "volume=Foo.* or .*volume=Bar"),
        ({"routings": "Part,Route,Qty,Per\nP,A-B,10,day\nQ,B-C,3,week"}, "'Per'.*convert"),
        ({"routings": "Part,Route,Qty\nP,A-B,5k\nQ,B-C,3k"}, "not a finite number"),
        ({"routings": "Part,Route,Qty,Note\nP,Aa-Bb,5,Bb-Aa\nQ,Bb-Cc,3,"}, "D2 .*list of names"),
        ({"routings": "Part,Op 1,Op 2,Foo,Qty\nP,A,B,C,5"}, "step=Foo"),
        ({"routings": "Part,Step,Machine\nP,1,A\nP,1,B\nP,2,C"}, "numbers two steps"),
        ({"routings": "Part,Foo,Machine,Qty\nP,2,A,5\nP,1,B,5"}, "order=Foo"),
        ({"flow": "From,To,Trips,Foo\nA,B,5,2\nB,C,3,4"}, "unit cost=Foo"),
        ({"flow": "From,To,Trips,Weight\nA,B,5,2\nB,C,3,4"}, "volume=Weight"),
        ({"flow": "Beleg,Ding,Wert\n5001,Bolt,2\n5001,Nut,1\n5002,Nut,1"}, "order lines"),
        ({"flow": "Week,3\nA,B,1\nB,C,2"}, "row 1 could be a remark"),
        ({"flow": "C1,C2,C3\n,Paint,\nDrill,,Saw"}, "no table of numbers"),
        ({"flow": "From,To,Trips,Both ways\nA,B,1,yes"}, "the way back"),
        ({"routings": "Part,Line,Dept,Qty\nP,2,A,5\nP,1,B,5"}, "order=Line"),
        ({"corridors": "From,To,Length,Ways\nN,M,4,2\nM,S,3,1"}, "one way=Ways.*two way=Ways"),
        ({"coordinates": "Room,x,y,Floor\nA,0,0,1\nB,4,0,1\nC,0,0,2"}, "z=Floor"),
        ({"flow": "5 9\n0 1 64\n1 2 68\n2 3 33\n3 0 1"}, "nor the counts"),
        ({"flow": f"{FLOW}Saw must be within 1 of Drill"}, "A5 .*a rule"),
        ({"corridors": "From,To,Length,Note\nN,M,4,one-way\nM,S,3,"}, "D2 .*one-way"),
        ({"corridors": "From,To,Length,Open\nN,M,4,y\nM,S,3,n"}, "one way=Open"),
        ({"corridors": "From,To,Width\nN,M,4\nM,S,3"}, "no column is the 'length'"),
        ({"corridors": "From,To,Length\nN,M,4 m\nM,S,3 s"}, "convert the values"),
        ({"rules": "Rule,A,B,Distance,Active\napart,Saw,Drill,2,no"}, "switch rules off"),
        ({"rules": "Rule,A,B,Distance"}, "no rule was taken"),
        ({"rules": "within,Saw,Drill,1\nPaint by the window"}, "A2 .*a rule"),
        ({"flow": "Foo,Bar,Trips\nA,B,5", "distance": ",N,S\nN,0,1\nS,2,0"}, "from=Foo"),
    ],
    ids=str,
)
def test_what_is_unclear_is_refused(read, tables, cause):
    with pytest.raises(qm.InputError, match=cause):
        read(**tables)


def test_columns_settle_a_role_by_heading_or_by_letter(read):
    text = "Part,Route,Demand,Batch size,Note\nP1,Saw-Drill-Paint,1,10,Saw\nP2,Saw-Paint-Saw,2,4,"
    for columns in ({"volume": "batch SIZE", "ignore": "Note"}, ["volume=D", "ignore=E"]):
        assert flows_of(read({"columns": columns}, routings=text)) == ROUTED
    turned = read({"columns": ["from=Bar"]}, flow="Foo,Bar,Trips\nDrill,Saw,5\nPaint,Drill,7")
    assert flows_of(turned) == PAIRS


@pytest.mark.parametrize(
    ("columns", "cause"),
    [("volume", "ROLE=HEADING"), ("volum=A", "unknown role"), ("volume=Foo", "has a column 'Foo'")],
)
def test_a_choice_of_column_that_has_no_effect_is_refused(read, columns, cause):
    with pytest.raises(qm.InputError, match=cause):
        read({"columns": columns})


def test_a_reader_that_forgets_a_cell_is_stopped(tmp_path):
    (tmp_path / "a.csv").write_text("a,b\nc,d")
    table = Table.in_file(tmp_path / "a.csv", "flow", qm.TableOptions())
    with pytest.raises(qm.InputError, match=r"cell B2 .* is no part"), table.opened() as grid:
        (grid.select([0]).use(), grid.select([1], [0]).use())


def test_show_gives_each_column_its_role_or_its_reason(cli, tmp_path):
    (tmp_path / "r.csv").write_text("Part,Route,Parts per hour,Note\nP1,Saw-Drill,10,new")
    (table,) = cli("show", "--routings", "r.csv", "--grid", "1x2", "--json").json["tables"]
    assert "volume" in str(table["columns"][2])
    assert "left out: it holds remarks" in str(table["columns"][3])


@pytest.mark.parametrize(
    "text",
    [
        ",3,1,2\n2,Saw,Drill,\n1,,,Paint",
        "Today\nRow \\ Col,Col 1,Col 2,Col 3\nRow 2,Drill,,Saw\nRow 1,,Paint,",
        ",R1,R2\nC1,,Drill\nC2,Paint,\nC3,,Saw",
        "C1,C2,C3\n,Paint,\nDrill,,Saw",
        "R2,Drill,,Saw\nR1,,Paint,",
        ",A,B,C\nB,Drill,,Saw\nA,,Paint,",
        ",Paint,Aisle,\nAisle,Aisle,Aisle,Aisle\nDrill,,Aisle,Saw",
    ],
)
def test_a_floor_plans_headings_are_used(read, tmp_path, text):
    (tmp_path / "plan.csv").write_text(text)
    assert qm.read_solution(read(), tmp_path / "plan.csv").tolist() == [5, 3, 1]


def test_a_list_with_its_locations_first_is_no_floor_plan(read, tmp_path):
    (tmp_path / "a.csv").write_text("Location,Facility,Note\nR2C3,Saw,\nR2C1,Drill,\nR1C2,Paint,")
    assert qm.read_solution(read(), tmp_path / "a.csv").tolist() == [5, 3, 1]


CHART = [[cell or None for cell in line.split(",")] for line in FLOW.splitlines()]


@pytest.mark.parametrize(
    "grid",
    [
        [["Plant 2, Colorado"], ["2x3"]],
        [["n_cols", "n_rows"], [3, 2]],
        [["3 columns by 2 rows"]],
        [["Bays per row", 3], ["Number of rows", 2]],
        [["Arrow building", 2026], ["Number of columns", 3], ["Number of rows", 2], ["Pitch", 6]],
    ],
)
def test_a_grids_size_is_read_by_whole_words(tmp_path, grid):
    assert qm.read(workbook(tmp_path / "a.xlsx", flow=CHART, grid=grid)).locations[-1] == "R2C3"


def test_sheets_may_nearly_have_their_names_or_only_have_them(tmp_path):
    sheets = {
        "Trips per day": CHART,
        "Dist matrix": np.array(WAYS).tolist(),
        "Layout constraints": [["apart", "Saw", "Drill", 5]],
        "unit cost": [["Machine", "Cost"], ["Saw", 30], ["Drill", 20]],
    }
    problem = qm.read(workbook(tmp_path / "a.xlsx", **sheets))
    assert (problem.flow[0, 1], problem.distance.tolist(), len(problem.rules)) == (5, WAYS, 1)
    with pytest.raises(qm.InputError, match="any of the sheets"):
        qm.read(workbook(tmp_path / "b.xlsx", **sheets, Traffic=CHART))


def test_a_sheet_of_rules_that_gives_none_is_an_error(tmp_path):
    book = workbook(tmp_path / "a.xlsx", flow=CHART, grid=[["2x3"]], rules=[["Keep Saw by Drill"]])
    with pytest.raises(qm.InputError, match="sheet 'rules'"):
        qm.read(book)


def test_names_that_differ_only_in_punctuation_get_a_warning(read, caplog):
    assert read(flow="Saw,Drill,1\nDrill.,Saw,2").size == 3
    assert "'Drill' and 'Drill.' were taken for two names" in caplog.text
