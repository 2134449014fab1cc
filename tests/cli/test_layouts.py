"""A planner's questions and answers on the command line."""

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Rectangle

import qapmodels as qm
from qapmodels.views.plots.layout import layout_figure
from tests.support import DATA

LAYOUTS = DATA / "inputs" / "layouts"
SHOP, TODAY = ["--flow", LAYOUTS / "flow.csv", "--grid", "2x3"], LAYOUTS / "floor_plan.csv"


def test_flags_state_the_rules_of_a_json_file(cli):
    rules = ["--within", "Kiln,Clay=1", "--apart", '"Dry", Glaze=2', "--only", "Wheel=R1C2,R2C2"]
    assert cli("solve", *SHOP, *rules, "--json").json["objective"] == 908
    assert "two facilities and a distance" in cli("solve", *SHOP, "--within", "Kiln=1").err


def test_capacities_let_more_facilities_than_locations_in(cli):
    small = [*SHOP[:3], "1x2"]
    assert "do not fit" in cli("solve", *small).err
    assert cli("solve", *small, "--capacity", 2, "--capacity", "R1C2=4", "-o", "a.csv").code == 0
    broken = cli("evaluate", *small, "--capacity", 3, "a.csv", "--json").json["broken"]
    assert broken == ["'R1C2' holds at most 3, but here it has 4"]


def test_the_answer_has_the_saving_and_who_moves(cli):
    asked = ["solve", *SHOP, "--current", TODAY, "--max-moves", 2]
    answer = cli(*asked, "--json").json
    current = answer["current"]
    assert (current["objective"], current["saving"]) == (958, 958 - answer["objective"])
    first, second = current["moves"]
    assert (first["from"], first["to"]) == (second["to"], second["from"])
    said = cli(*asked, "--best", 3).out
    assert all(
        words in said for words in ("Moves from", "2 moves", "Symmetric solutions are left out")
    )


def test_evaluate_lists_what_a_layout_breaks(cli):
    run = cli("evaluate", *SHOP, "--within", "Dry,Kiln=1", TODAY)
    assert run.code == 0
    assert "958" in run.out
    assert "'Dry' and 'Kiln' are at most 1 apart, but here they are 3 apart" in run.out


def test_symmetric_flows_are_also_counted_once(cli):
    qm.write(
        qm.Problem.from_matrices([[0, 3], [3, 0]], [[0, 2], [2, 0]], [[1, 1], [0, 0]]), "a.json"
    )
    assert "both directions. With each pair once, the cost is 7." in cli("solve", "a.json").out
    assert "objective_pairs_once" not in cli("solve", *SHOP, "--json").json


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(5, 6), (2, 15)])
def test_every_long_name_stays_inside_its_cell(shape):
    names = [f"Cardiothoracic rehabilitation and $day$ care {k}" for k in range(30)]
    flow = qm.generate("uniform", 30).costs.flow
    problem = qm.Problem.from_matrices(flow, qm.grid(*shape), facilities=names)
    figure = layout_figure(qm.solve(problem.constrained(current=range(30), max_moves=2)))
    FigureCanvasAgg(figure).draw()
    labels = [text for text in figure.axes[0].texts if text.get_text().startswith("Cardio")]
    cells = [patch for patch in figure.axes[0].patches if isinstance(patch, Rectangle)]
    assert len(labels) == len(cells) == 60
    for label, cell in zip(labels, cells, strict=True):
        assert label.get_fontsize() >= 7
        assert cell.get_window_extent().count_contains(label.get_window_extent().corners()) == 4
