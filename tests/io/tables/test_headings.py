"""However a planner heads, orders and decorates a list, it gives one problem or a clear refusal."""

import csv
import re
import shlex
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import numpy as np
import pytest

import qapmodels as qm
from tests.support import sweep

WORDS = ["Saw", "Drill", "Paint shop", "Pack", "Mill"]
NUMBERS = ["1", "2", "3", "4", "5"]
FROM = ["From", "from dept", "Origin", "SOURCE", "FromNode", "dept_from", "Von", "Start"]
TO = ["To", "to dept", "Destination", "TARGET", "ToNode", "dept_to", "Nach", "End"]
VOLUME = ["Volume", "Qty", "Trips per day", "annual_demand", "Parts per hour", "Loads/week"]
VOLUME += ["Weekly production", "Quantity (pcs)", "No. of pallets", "Menge", "Zorks"]
LENGTH = ["Length", "Distance (m)", "metres", "length_m", "Walking distance", "Seconds", "Zorks"]
PRODUCT = ["Product", "Part no", "SKU", "part_id", "Job", "Route ID", "Item"]
TITLES = [["Lincoln plant"], ["Routings and rules, from the second survey"], ["Year", "2026"]]
REMARKS = [["Source: ERP export"], ["Checked by the planning office in May"], ["Note:", "draft"]]
EXTRAS = {
    "Notes": lambda k: ["urgent", "", "see drawing"][k % 3],
    "Customer": lambda k: ["Acme", "Bolt Ltd"][k % 2],
    "Width (m)": lambda k: 2 + k % 2,
    "No": lambda k: k + 1,
    "Date": lambda k: f"2026-03-{k % 28 + 1:02}",
    "Colour code": lambda k: 40 + k % 3,
    "Blorb": lambda k: ["red", "green"][k % 2],
    "Quux": lambda k: 17 + 5 * k % 7,
}


@dataclass
class Typed:
    """A list's columns, each with the headings that it may get, and what it must come to."""

    content: str
    columns: list[tuple[list[str], list]]
    expected: object
    more: dict = field(default_factory=dict)


def pairs_of(random, names):
    pairs = [(a, b) for a in names for b in names if a != b and random.random() < 0.6]
    return [*pairs, *(pair for pair in pairwise(names) if pair not in pairs)]


def flows(random, names):
    pairs = pairs_of(random, names)
    volumes = random.integers(6, 99, len(pairs)).tolist()
    tails, heads = zip(*pairs, strict=True)
    columns = [(FROM, tails), (TO, heads), (VOLUME, volumes)]
    return Typed("flow", columns, dict(zip(pairs, volumes, strict=True)))


def priced_flows(random, names):
    typed = flows(random, names)
    prices = random.integers(2, 9, len(typed.expected)).tolist()
    typed.columns[2] = (VOLUME[:-1], typed.columns[2][1])
    typed.columns.append((["Unit cost", "Cost per trip", "price", "Rate ($/load)"], prices))
    typed.expected = {k: v * p for (k, v), p in zip(typed.expected.items(), prices, strict=True)}
    return typed


def routes(random, names):
    drawn = [names, *(random.permutation(names)[: random.integers(2, 5)].tolist() for _ in "abc")]
    volumes, expected = random.integers(6, 99, len(drawn)).tolist(), {}
    for route, volume in zip(drawn, volumes, strict=True):
        for pair in pairwise(route):
            expected[pair] = expected.get(pair, 0) + volume
    return [f"P{k}" for k in range(len(drawn))], drawn, volumes, expected


def routes_in_cells(random, names):
    products, drawn, volumes, expected = routes(random, names)
    cells = list(map(str(random.choice(["-", " > ", ", ", "->"])).join, drawn))
    headings = ["Route", "Routing", "Sequence", "Machine sequence", "process_steps", "Blarg"]
    return Typed("routings", [(PRODUCT, products), (headings, cells), (VOLUME, volumes)], expected)


def routes_in_columns(random, names):
    products, drawn, volumes, expected = routes(random, names)
    form = random.choice(["Step {0}", "Op{0}0", "{1}", "{1} machine", "machine_{0}"])
    ordinals, filler = (
        ["First", "Second", "Third", "Fourth", "Fifth"],
        random.choice(["", "-", "n/a"]),
    )
    steps = [
        ([form.format(k + 1, word)], [route[k] if k < len(route) else filler for route in drawn])
        for k, word in enumerate(ordinals)
    ]
    return Typed("routings", [(PRODUCT, products), *steps, (VOLUME, volumes)], expected)


def routes_in_rows(random, names):
    products, drawn, volumes, expected = routes(random, names)
    rows = [
        (product, 10 * k + 10, step, volume)
        for product, route, volume in zip(products, drawn, volumes, strict=True)
        for k, step in enumerate(route)
    ]
    cells = zip(*(rows[k] for k in random.permutation(len(rows))), strict=True)
    orders = ["Step", "op_seq", "Operation no", "Sequence", "Op #", "Pos"]
    places = ["Machine", "work_center", "Department", "Station ID", "WorkCentre"]
    return Typed(
        "routings", list(zip([PRODUCT, orders, places, VOLUME], cells, strict=True)), expected
    )


def corridors(random, names):
    ring, lengths = list(pairwise([*names, names[0]])), random.integers(6, 30, len(names)).tolist()
    is_one_way = random.random(len(names)) < 0.4
    way = {(a, a): 0 for a in names} | dict(zip(ring, lengths, strict=True))
    way |= {(b, a): way[a, b] for (a, b), one in zip(ring, is_one_way, strict=True) if not one}
    for via in names:
        for a, b in ((a, b) for a in names for b in names if (a, via) in way and (via, b) in way):
            way[a, b] = min(way.get((a, b), np.inf), way[a, via] + way[via, b])
    yes, no = [("yes", "no"), ("Y", "N"), ("x", ""), ("TRUE", "FALSE")][random.integers(4)]
    one_way = ["One way", "Oneway (Y/N)", "one_way?", "IsOneWay", "Frob"]
    tails, heads = zip(*ring, strict=True)
    columns = [(FROM, tails), (TO, heads), (LENGTH, lengths)]
    columns.append((one_way, [yes if one else no for one in is_one_way]))
    return Typed("corridors", columns, {pair: length for pair, length in way.items() if length})


def coordinates(random, names):
    x, y = random.permutation(20)[:5] + 6, random.integers(6, 30, 5)
    columns = [
        (["Name", "Room", "location_id", "Bay no"], names),
        (["x", "X (m)", "x_coord", "Pos X", "Easting"], x.tolist()),
        (["y", "Y [m]", "y_coord", "Pos Y", "Northing"], y.tolist()),
    ]
    expected = {}
    for p, q in combinations(range(5), 2):
        length = abs(x[p] - x[q]) + abs(y[p] - y[q])
        expected[names[p], names[q]] = expected[names[q], names[p]] = length
    return Typed("coordinates", columns, expected)


def rules(random, names):
    a, b, c, d, _ = random.permutation(names).tolist()
    columns = [
        (["Rule", "Constraint", "rule_type", "Kind"], ["within", "apart", "forbidden"]),
        (["Dept A", "Facility 1", "machine_1"], [a, c, a]),
        (["Dept B", "Facility 2", "machine_2"], [b, d, ""]),
        (["Location", "Room", "Where"], ["", "", "R1C2"]),
        (["Distance", "Max distance (m)", "Value", "Limit"], [2, 3, ""]),
    ]
    expected = {frozenset((a, b, 2)), frozenset((c, d, 3)), (a, "R1C2")}
    return Typed("rules", columns, expected)


KINDS = [flows, priced_flows, routes_in_cells, routes_in_columns, routes_in_rows]
KINDS += [corridors, coordinates, rules]


def decorated(random, typed):
    """Return a list's rows, with its columns in any order, and perhaps more around them."""
    pick = lambda choices: choices[random.integers(len(choices))]  # noqa: E731
    columns = [(pick(headings), cells) for headings, cells in typed.columns]
    height = len(columns[0][1])
    for heading in random.permutation(list(EXTRAS))[: random.integers(3)].tolist():
        columns.append((heading, [EXTRAS[heading](k) for k in range(height)]))
    columns = [columns[c] for c in random.permutation(len(columns))]
    rows = [list(row) for row in zip(*([head, *cells] for head, cells in columns), strict=True)]
    if random.random() < 0.4:
        rows = [pick(TITLES), *[[]] * random.integers(2), *rows]
    if random.random() < 0.4:
        rows += [*[[]] * random.integers(2), pick(REMARKS)]
    return rows, [heading for heading, _ in columns]


def read(folder, content, rows, names, columns=()):
    with (folder / "list.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    (folder / "flow.csv").write_text(
        "".join(f"{a},{b},1\n" for a, b in pairwise([*names, names[0]]))
    )
    tables = {"flow": folder / "flow.csv", "grid": "2x3", content: folder / "list.csv"}
    if content == "routings":
        del tables["flow"]
    if content in ("corridors", "coordinates"):
        del tables["grid"]
    more = {"columns": columns} if columns else {}
    problem = qm.read_tables(**tables, options=qm.TableOptions(metric="manhattan", **more))
    if content == "rules":
        forbidden = {(problem.facilities[i], problem.locations[p]) for i, p in problem.forbidden}
        return {frozenset((r.first, r.second, r.distance)) for r in problem.rules} | forbidden
    is_flow = content in ("flow", "routings")
    labels = problem.facilities if is_flow else problem.locations
    matrix = problem.flow if is_flow else problem.distance
    return {(labels[i], labels[j]): matrix[i, j] for i, j in np.argwhere(matrix)}


def pasted(message):
    return [
        shlex.split(option)[0] for option in re.findall(r'--columns ("[^"]+"|\'[^\']+\')', message)
    ]


def outcomes(folder, typed, rows, names, columns=()):
    """Yield what each way to follow the refusals' advice comes to."""
    try:
        yield read(folder, typed.content, rows, names, columns)
    except qm.InputError as error:
        for option in pasted(str(error)) if len(columns) < 3 else ():
            yield from outcomes(folder, typed, rows, names, (*columns, option))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", sweep(range(20), quick=1))
def test_a_list_gives_its_problem_or_a_refusal_that_settles_it(tmp_path, kind, seed):
    random, refused = np.random.default_rng([seed, KINDS.index(kind)]), 0
    for _ in range(40):
        names = WORDS if random.random() < 0.6 else NUMBERS
        typed = kind(random, names)
        rows, headings = decorated(random, typed)
        try:
            found, message = read(tmp_path, typed.content, rows, names), ""
        except qm.InputError as error:
            found, message = None, str(error)
        if not message:
            assert found == typed.expected, rows
            continue
        refused += 1
        unknown = set(headings) & {"Zorks", "Blarg", "Frob", "Blorb", "Quux"}
        assert any(heading in message for heading in unknown), (rows, message)
        assert typed.expected in outcomes(tmp_path, typed, rows, names), (rows, message)
    assert refused < 25
