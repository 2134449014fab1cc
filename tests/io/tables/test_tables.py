import csv
import io

import numpy as np
import pytest

import qapmodels as qm
from tests.support import sweep

NAMES = ["Réception", "X Ray", "Lab", "Store"]
FLOW = [[0, 1250, 0, 7.5], [3, 0, 0, 0], [2, 4, 0, 9], [0, 0, 0, 0]]
DISTANCE = ",a,b,c,d\na,0,1,2,3\nb,1,0,1,2\nc,2,1,0,1\nd,3,2,1,0\n"
SMALL = [[0, 5, 2], [1, 0, 4], [7, 3, 0]]


@pytest.fixture
def read(tmp_path):
    """Read tables given as text or bytes. Those that are left out get a plain default."""

    def read_tables(options=None, **tables):
        tables = (
            {"flow": "0 1\n1 0"}
            | ({} if "coordinates" in tables else {"distance": DISTANCE})
            | tables
        )
        for role, content in tables.items():
            tables[role] = tmp_path / f"{role}.csv"
            tables[role].write_bytes(content if isinstance(content, bytes) else content.encode())
        return qm.read_tables(**tables, options=qm.TableOptions(**options or {}))

    return read_tables


def saved(random):
    """Return FLOW as some program might save it, with every trait chosen at random."""
    separator = random.choice([",", ";", "\t", "|"])
    comma, zero = random.random() < 0.5, random.choice(["0", "", "-", "\u2013"])
    gap = random.choice(["", " ", "\xa0", "'", "." if comma else ","])

    def number(value):
        text = f"{value:,g}".translate({ord(","): gap, ord("."): "," if comma else "."})
        return text if value else zero

    order, values = random.permutation(4), np.array(FLOW)
    header = [random.choice([str.upper, str.lower, " {} ".format])(NAMES[k]) for k in order]
    labels, values = list(NAMES), values[:, order]
    if random.random() < 0.4:
        header, values = [*header, "Total"], np.column_stack([values, values.sum(axis=1)])
    if random.random() < 0.4:
        labels, values = [*labels, "TOTAL"], np.vstack([values, values.sum(axis=0)])
    rows = [[random.choice(["", "From \\ To"]), *header]]
    rows += [[label, *map(number, row)] for label, row in zip(labels, values, strict=True)]
    width = len(rows[0])
    for place, text in ((3, ""), (0, ""), (0, "Trips per day, 2026"), (99, "Source: survey")):
        if random.random() < 0.4:
            rows.insert(place, [text] + [""] * (width - 1))
    margin = [""] * random.integers(2)
    file = io.StringIO()
    writer = csv.writer(
        file, delimiter=separator, lineterminator=random.choice(["\n", "\r\n", "\r"])
    )
    writer.writerows(margin + row + margin for row in rows)
    codings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"]
    coding = random.choice(codings[: 5 if gap == "\xa0" or zero == "\u2013" else 6])
    return file.getvalue().encode(coding)


@pytest.mark.parametrize("seed", sweep(range(10), quick=3, name="30 ways, seed={}".format))
def test_however_a_chart_was_saved_it_gives_the_same_flows(read, seed):
    random = np.random.default_rng(seed)
    for _ in range(30):
        content = saved(random)
        problem = read(flow=content)
        assert (list(problem.facilities), problem.costs.flow.tolist()) == (NAMES, FLOW), content


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0 5 2\n1 0 4\n7 3 0", "123"),
        ("Daily trips\n\n 0,0  5,0 2\n 1,0  0,0 4\n 7 3 0", "123"),
        (",5,2\n1,,4\n7,3,", "123"),
        ("0,5,2,7\n1,0,4,5\n7,3,0,10\n8,8,6,22", "123"),
        ("a b c\na 0 5 2\nb 1 0 4\nc 7 3 0", "abc"),
        ("a,b,c\n0,5,2\n1,0,4\n7,3,0", "abc"),
        ("a,0,5,2\nb,1,0,4\nc,7,3,0", "abc"),
        ("c,b,a,\n2,5,0,a\n4,0,1,b\n0,3,7,c", "abc"),
        (",a,b,c,note\na,0,5,2,checked\nb,1,0,4,\nc,7,3,0,ask", "abc"),
        (",from,to,n\n0,a,b,5\n1,a,c,2\n2,b,a,1\n3,b,c,4\n4,c,a,7\n5,c,b,3\n,Total,-,22", "abc"),
        ("1 02 5\n01 3 2\n#2 9 9\n2 1 1\n2 3 4\n3 1 7\n3 2 3", ["1", "02", "3"]),
        (",a,b,c\na,,5,2\nb,1,,4\nc,7,3", "abc"),
        ("sep=;\n;a;b;c\na;x;5;2\nb;1;X;4\nc;7;3;x", "abc"),
        (",,To\n,,a,b,c\nFrom,a,0,5,2\n,b,1,0,4\n,c,7,3,0", "abc"),
        (",a,b,c,Yhteensä\na,0,5,2,7\nb,1,0,4,5\nc,7,3,0,10\nYhteensä,8,8,6,22", "abc"),
        ("    a a  b  c\na a   0  5  2\nb     1  0  4\nc     7  3  0", ["a a", "b", "c"]),
        (",101,102,103\n101,,5,2\n102,1,,4\n103,7,3,", ["101", "102", "103"]),
        (",3,1,2\n1,2,0,5\n2,4,1,0\n3,0,7,3", "123"),
        ("Room,7.0,8.0,9.0\n7,0,5,2\n8,1,0,4\n9,7,3,0", "789"),
        ("a,b,2\nA ,b,3\na,c,2\nb,a,1\nb,c,4\nc,a,7\nc,b,3\nTotal,,22", "abc"),
        ("3\n0 5 2\n1 0 4\n7 3 0", "123"),
        ("Trips\n3 3\n0 5 2\n1 0 4\n7 3 0", "123"),
        ("3,,,\n,a,b,c\na,0,5,2\nb,1,0,4\nc,7,3,0", "abc"),
        ("M 5 2\n1 M 4\n7 3 M", "123"),
        (",a,b,c\na,inf,5,2\nb,1,\u221e,4\nc,7,3,***", "abc"),
        ("a,a,M\na,b,5\na,c,2\nb,a,1\nb,c,4\nc,a,7\nc,b,3", "abc"),
        ("From,To,,,\n,,a,b,c\n,a,0,5,2\n,b,1,0,4\n,c,7,3,0", "abc"),
        ("From,To,a,b,c\na,,0,5,2\nb,,1,0,4\nc,,7,3,0", "abc"),
        ("From,To,a,b,c\n,a,0,5,2\n,b,1,0,4\n,c,7,3,0", "abc"),
        (",To,To,To\nFrom,7,8,9\n7,0,5,2\n8,1,0,4\n9,7,3,0", "789"),
        (",a,b,c\n,crates,crates,crates\na,0,5,2\nb,1,0,4\nc,7,3,0", "abc"),
        (",a,b,c\n,-,-,-\na,0,5,2\nb,1,0,4\nc,7,3,0", "abc"),
        (",a,b,c\nCode,AA,BB,CC\na,0,5,2\nb,1,0,4\nc,7,3,0", "abc"),
        (",North,North,South\n,a,b,c\na,0,5,2\nb,1,0,4\nc,7,3,0", "abc"),
        (",,1,2,3\n,,a,b,c\n1,a,0,5,2\n2,b,1,0,4\n3,c,7,3,0", "abc"),
        (",,a,b,c\n,,10,20,30\na,10,0,5,2\nb,20,1,0,4\nc,30,7,3,0", "abc"),
        ("from,to,n\nname,name,trips/day\na,b,5\na,c,2\nb,a,1\nb,c,4\nc,a,7\nc,b,3", "abc"),
        ("ab 5\nac 2\nba 1\nbc 4\nca 7\ncb 3", "abc"),
        ("n,bigram\n5,ab\n2,ac\n1,ba\n4,bc\n7,ca\n3,cb\n22,Total", "abc"),
        ('"ab",5\n"a ",2\n"ba",1\n"b ",4\n" a",7\n" b",3', "ab "),
        (',a,b," "\na," ",5,2\nb,1,0,4\n" ",7,3,0', "ab "),
        ("Lab,b,2\nLAB,b,3\nLab,c,2\nb,lab,1\nb,c,4\nc,Lab,7\nc,b,3", ["Lab", "b", "c"]),
        ("a,b,n\n1,2,5\n1,3,2\n2,1,1\n2,3,4\n3,1,7\n3,2,3\nTotal,,22\nFrom a survey", "123"),
        ("i,j,n\ni,k,5\ni,l,2\nk,i,1\nk,l,4\nl,i,7\nl,k,3", "ikl"),
        ("from,to,n\nDept,Dept,crates\na,b,5\na,c,2\nb,a,1\nb,c,4\nc,a,7\nc,b,3", "abc"),
        ("trips,to,from\n5,b,a\n2,c,a\n1,a,b\n4,c,b\n7,a,c\n3,b,c", "abc"),
        ("1 2 5\n1 3 2\n2 1 1\n2 3 4\n3 1 7\n3 2 3", "123"),
        ("i;j;n\n1;2;5\n1;3;2\n2;1;1\n2;3;4\n3;1;7\n3;2;3", "123"),
    ],
)
def test_layouts(read, text, names):
    problem = read(flow=text)
    assert (problem.facilities, problem.costs.flow.tolist()) == (tuple(names), SMALL)


def test_a_compact_triangle_gets_its_missing_row_and_column(read):
    problem = read(flow="From,To,,\n,,b,c\n,a,5,2\n,b,,4", distance=",x,y\ny,1\nz,2,3")
    assert (problem.facilities, problem.costs.flow.tolist()) == (
        tuple("abc"),
        np.triu(SMALL).tolist(),
    )
    assert problem.costs.distance.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "room,u,v,w\np,0,0,20\nq,5,0,45",
        "room,x,y\np,0,0\nq,,\nr,1,1",
        "room,x,y\np,n/a,n/a\nq,0,0\nr,1,1",
    ],
)
def test_doubtful_coordinates_are_refused(read, text):
    with pytest.raises(qm.InputError, match=r"no column is the 'x'|cell B[23]"):
        read({"metric": "manhattan"}, coordinates=text)


@pytest.mark.parametrize("mark", ["-", "0", "x", "M"])
@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c,d\na,{0},5,2,1\nb,{0},4,3,\nc,{0},6,,\nd,{0},,,",
        ",a,b,c,d\na,{0},5,2,1\nb,{0},4,3\nc,{0},6\nd,{0}",
        ",a,b,c,d\na,{0},5,2,1\nb,{0},4,3\nc,{0},6\nd",
    ],
)
def test_a_triangle_whose_rows_start_at_the_diagonal_is_moved_right(read, notices, text, mark):
    costs = read(flow=text.format(mark), distance=text.format(mark)).costs
    assert costs.flow.tolist() == [[0, 5, 2, 1], [0, 0, 4, 3], [0, 0, 0, 6], [0, 0, 0, 0]]
    assert costs.distance.tolist() == (costs.flow + costs.flow.T).tolist()
    assert "from its diagonal" in notices()


def test_a_triangle_under_reversed_columns_is_not_packed(read):
    assert (
        read(flow=",c,b,a\na,2,5,-\nb,4,-,\nc,-,,").costs.flow.tolist() == np.triu(SMALL).tolist()
    )


@pytest.mark.parametrize(
    "text", ["A-1-2,A-2-1,5\nA-2-1,B-1-1,3", "from,to,n\nDock,A-1-2,5\nDock,A-2-1,3"]
)
def test_names_of_several_parts_are_no_routings(read, text):
    assert read(flow=text).costs.flow.sum() == 8


def test_a_cross_among_the_flows_is_none_whatever_the_distance(read):
    costs = read(flow=",a,b\na,x,1\nb,2,x", distance="9 1\n1 9").costs
    assert costs.flow.tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize("linear", [",P,p,r\nQ,4,3,0\nq,2,1,0", "q,p,1\nq,P,2\nQ,p,3\nQ,P,4"])
def test_kept_letter_case_holds_wherever_names_are_matched(read, tmp_path, linear):
    tables = {"flow": ",Q,q\nq,5,0\nQ,0,1", "distance": "p,P,1\np,r,2\nP,r,3", "linear": linear}
    problem = read({"case": "keep"}, **tables)
    assert problem.costs.flow.tolist() == [[0, 5], [1, 0]]
    assert problem.linear.tolist() == [[1, 2, 0], [3, 4, 0]]
    assert problem.constrained(fixed={"Q": "P"}).fixed == ((1, 1),)
    (tmp_path / "a.csv").write_text("Q,p\nq,R")
    for use in (
        lambda: problem.constrained(fixed={"q": "R"}),
        lambda: qm.read_solution(problem, tmp_path / "a.csv"),
        lambda: read({"case": "keep"}, **tables | {"linear": "q,R,1"}),
    ):
        with pytest.raises(qm.InputError, match="unknown location 'R': did you mean 'r'"):
            use()


def test_an_unlabelled_triangle_keeps_its_empty_row_and_column(read):
    assert read(flow=",5,2\n,,4\n,,\n").costs.flow.tolist() == np.triu(SMALL).tolist()


@pytest.mark.parametrize(
    ("text", "cell", "option", "size", "total"),
    [
        (";a;b\na;0;1.234\nb;5;0", "C2", {"decimal": "comma"}, 2, 1239),
        ("\ta\tb\na\t0\t1,234\nb\t5\t0", "C2", {"decimal": "comma"}, 2, 6.234),
        (",1,2,3\n1,,1,2\n2,1,,1\n3,2,1,", "B1", {"layout": "unlabelled"}, 4, 20),
        (",1,2,3\n1,,1,2\n2,1,,1\n3,2,1,", "B1", {"layout": "labelled"}, 3, 8),
        ("0,101,102,103\n101,0,5,2\n102,1,0,3\n103,4,7,0", "B1", {"layout": "labelled"}, 3, 22),
        (
            ",a,b,c,Kaikki\na,0,5,2,8\nb,1,0,3,4\nc,4,7,0,11\nKaikki,5,12,5,23",
            "B5",
            {"totals": "drop"},
            3,
            22,
        ),
        ("a,b,5\na,Total,5\nb,a,1", "B2", {"totals": "drop"}, 2, 6),
        ("q,w,5\nQ,w,3", "A1", {"case": "keep"}, 3, 8),
        ("q,w,5\nQ,w,3", "A1", {"case": "ignore"}, 2, 8),
        ("qw,5\nwQ,3\nwq,1", "A3", {"case": "keep"}, 3, 9),
        ("Lab,lab,5\nlab,b,3", "A1", {"case": "keep"}, 3, 8),
        ("a,b,c\n2,2,1\n3,2,1\n1,2,0", "A1", {"layout": "unlabelled"}, 3, 14),
        ("x,3,2,1\n3,x,2,1\n2,1,x,3\n1,3,2,x", "B1", {"layout": "unlabelled"}, 4, 24),
        ("1 2 5\n2 3 4\n3 1 7", "A1", {"layout": "edges"}, 3, 16),
        (",a,b,Total\na,0,1,5\nb,2,0,2\nTotal,2,1,0", "B4", {"totals": "keep"}, 3, 13),
        (",a,b,Total\na,0,1,5\nb,2,0,2\nTotal,2,1,0", "B4", {"totals": "drop"}, 2, 3),
    ],
)
def test_an_ambiguity_names_its_cell_and_the_option_that_settles_it(
    read, text, cell, option, size, total
):
    with pytest.raises(qm.InputError, match=f"flow.csv: .*cell {cell} .*--{next(iter(option))}"):
        read(flow=text)
    flow = read(option, flow=text).costs.flow
    assert (len(flow), flow.sum()) == (size, pytest.approx(total))


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"flow": ""}, "no table"),
        ({"flow": ",a,b\na,0,many\nb,1,0"}, r"C2 \('many'\) is not a finite number"),
        ({"flow": ",a,b\na,0,NaN\nb,1,0"}, "C2"),
        ({"flow": ";a;b\na;0;1.5\nb;2,5;0"}, "decimal point, but cell B3"),
        ({"flow": ",a,A\na,0,1\nA,1,0"}, "twice"),
        ({"flow": ",a,b,c\na,0,1,2\nb,1,0,2"}, "'c' is among the columns"),
        ({"flow": ",a,b\na,0,1,9\nb,1,0"}, "D1 .* needs a label"),
        ({"flow": "0 1 2 3\n1 0 2 3\n1 0 2\n1 2 3 0"}, "line 3 has 3 cells"),
        ({"flow": ",a,b,c\na,0,5,2\nb,0,3\nc,0"}, "row 3 has 2 of 3 values"),
        ({"distance": ",a,b,c\na,0,5\nb,5,0,3\nc,2,3,0"}, "row 2 has 2 of 3 values"),
        ({"flow": ",a,b,c\na,0,5 m,2 m\nb,1 m,0,3 m\nc,4 m,7 m,0"}, "C2 .* not a finite number"),
        ({"flow": "from,to,n,km\na,b,1,2"}, "volume=n.* or .*volume=km"),
        ({"flow": ",5,2,1\n,,4,1\n,,,3"}, "unclear where"),
        ({"distance": ",a,b\na,0,-\nb,,0"}, "between 'a' and 'b' is missing"),
        ({"distance": "a,b,1\na,b,2"}, "both 1 and 2"),
        ({"linear": ",a,b,c,e\n1,1,1,1,1\n2,1,1,1,1"}, "'e' is among its columns"),
        ({"flow": ",a,b,c,d\na,5,2,1\nb,4,3\nc,6,,,\nd"}, "or at the diagonal"),
        ({"flow": ",b,c,d\na,5,2,1\nb,4,3,\nc,6,,"}, "or at the diagonal"),
        ({"flow": ",a,b,c,d\na,0,5,,\nb,0,4,,\nc,0,,,\nd,0,,,"}, "or at the diagonal"),
        ({"flow": "4\n0 5 2\n1 0 4\n7 3 0"}, "row|square"),
        ({"flow": "a,,6,3,1\nb,,,7,6\nc,,,,9\nd,,,,"}, "unclear where"),
        ({"flow": ",a,b,c,d\na,,5,,1\nb,,4,,\nc,,6,,\nd,,,,"}, "or at the diagonal"),
        ({"flow": "Part,Machines,Qty\nP1,ABCD,10\nP2,ACB,5"}, "routings"),
        ({"flow": "Product,Op1,Op2,Qty\n1,1,2,9\n2,2,1,4\n3,3,1,4\n4,1,3,5"}, "routings"),
        ({"flow": "a,b,many\nb,c,1"}, "C1"),
        ({"flow": "pair,n\nab,1\nabc,2"}, "A3 .* two characters"),
        ({"flow": "Mug,Saw > Drill,9\nCup,Drill > Paint,4"}, "routings"),
        ({"flow": "Mug,Saw Drill Paint,9\nCup,Saw Paint,4"}, "routings"),
        ({"flow": "Teil,Menge,Folge\nP1,9,A-B-C\nP2,4,A-C"}, "routings"),
        ({"flow": "Mug,Saw,Drill,Paint,9\nCup,Drill,Paint,,4"}, "routings"),
        ({"flow": "Part,Machine,Step\nMug,Saw,1\nMug,Drill,2\nCup,Saw,1"}, "routings"),
        ({"flow": ",a,A\na,0,1\nA,1,0"}, "--case keep"),
        (
            {"flow": ",Kiln,Glase,Wheal\nKiln,0,1,1\nGlaze,1,0,1\nWheel,1,1,0"},
            "'Glase', 'Wheal' are .*'Glase' resembles 'Glaze', 'Wheal' resembles 'Wheel'",
        ),
        ({"linear": "1,aa,5\n2,bb,5"}, "'aa' resembles 'a', 'bb' resembles 'b'"),
        ({"linear": ",a,b,c,d\nLabb,1,1,1,1\nX,1,1,1,1", "flow": "Lab,X,1"}, "'Labb'.*'Lab'"),
        ({"distance": ",a,b\na,M,1\nb,1,M", "flow": "0 1\n1 2"}, "B2 .*flow from '2' to itself"),
        ({"distance": ",a,b\na,0,1\nb,1,x", "flow": "3 1\n1 0"}, "C3 .*flow from '1' to itself"),
        ({"flow": ",a,b\na,M,1\nb,1,M", "distance": "9 1\n1 9"}, "B2 .*distance from '1'"),
        ({"distance": ",a,b\na,0,inf\nb,1,0"}, "C2"),
        ({"distance": ",a,b\n,m,ft\na,0,3\nb,1,0"}, "different units"),
        ({"linear": "1 2\n3 4"}, "2 rows and 4 columns"),
        ({"coordinates": "a,0,0\nb,1,1"}, "--metric"),
    ],
)
def test_a_bad_table_is_refused_with_the_cause(read, tables, cause):
    with pytest.raises(qm.InputError, match=f"{next(iter(tables))}.csv: .*{cause}"):
        read(**tables)


@pytest.mark.parametrize(
    "text",
    [
        ",d,c,b,A\n2,8,7,6,5\n1,4,3,2,1",
        "rent,1,2\na,1,5\nb,2,6\nc,3,7\nd,4,8",
        "1 2 3 4\n5 6 7 8",
        "rent,a,b,c,d\n,EUR,EUR,EUR,EUR\n1,1,2,3,4\n2,5,6,7,8",
        "rent,up,up,down,down\n,a,b,c,d\n1,1,2,3,4\n2,5,6,7,8",
        "facility,location,rent\n"
        + "".join(f"{k // 4 + 1},{'abcd'[k % 4]},${k + 1}\n" for k in range(8)),
    ],
)
def test_linear_costs_are_matched_by_name(read, text):
    assert read(linear=text).linear.tolist() == [[1, 2, 3, 4], [5, 6, 7, 8]]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a,0,0\nb,3,4\nTotal,3,4", ("a", "b")),
        ("room;area;Y;X\n101;20;0;0\n102;35;4,0;3", ("101", "102")),
        (",name,x,y\n0,a,0,0\n1,b,3,4", ("a", "b")),
        ("room,x,y\nno.,[m],[m]\n7,0,0\n8,3,4", ("7", "8")),
        ("room,area,centre,\n,,x,y\na,20,0,0\nb,35,3,4", ("a", "b")),
        ("name,x,y\n,-,-\na,0,0\nb,3,4", ("a", "b")),
        ('key,x,y\na,0,0\n" ",3,4', ("a", " ")),
        ("x y\n0 0\n3 4", ("1", "2")),
    ],
)
def test_coordinates_give_distances_by_either_metric(read, text, names):
    for metric, distance in (("manhattan", 7), ("euclidean", 5)):
        problem = read({"metric": metric}, coordinates=text)
        assert (problem.locations, problem.costs.distance[0, 1]) == (names, distance)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (("Łódź", "Przyjęcia"), "cp1250"),
        (("Büro", "Café"), "cp850"),
        (("Регистратура", "Лаборатория"), "cp1251"),
    ],
)
def test_a_legacy_code_page_is_guessed_and_stated(read, notices, names, encoding):
    assert read(flow=f"from,to,n\n{names[0]},{names[1]},1".encode(encoding)).facilities == names
    assert f"decoded as {encoding}" in notices()


def test_all_that_was_interpreted_is_stated_in_one_line(read, notices):
    read(flow="Trips\n;a;b;Total\na;0;1 200,5;1 200,5\nb;3;0;3")
    (line,) = notices().splitlines()
    assert all(word in line for word in ("title", "decimal commas", "1200.5", "total column"))
