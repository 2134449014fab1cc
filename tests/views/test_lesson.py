import re
from pathlib import Path

import highspy
import pytest

import qapmodels as qm
from tests.support import all_costs, awkward_problem, brute_force, reference, sweep

pytestmark = pytest.mark.slow

HOSTILE = ["<script>alert(1)</script>", '"><img src=x onerror=alert(2)>', "{{ 7 * 7 }} & $x$"]


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    return qm.explain(None, tmp_path_factory.mktemp("lesson") / "lesson.html")


def test_cells_are_chosen_by_mouse_and_by_keyboard(visit, lesson):
    part = visit(lesson).locator("#assignment article").last
    shown = part.locator("[data-view]:visible")
    table = reference("example_tables")["table_vi_b_prime"]
    assert part.locator("button").all_inner_texts() == [str(b) for row in table for b in row]
    assert shown.locator("mark").all_inner_texts() == ["3", "4"]

    part.locator("[data-show='2-0']").click()
    assert shown.inner_text().endswith("= 11")
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight"):
        part.page.keyboard.press(key)
    assert "F4 at L3" in shown.inner_text()
    assert part.locator("[aria-pressed=true]").inner_text() == "1"


def test_the_facilities_are_placed_by_keyboard(visit, lesson):
    part = visit(lesson).locator("#problem")
    totals = part.locator("[data-total]")
    assert totals.all_inner_texts() == ["32", "19", "25", "32", "24", "29"]
    part.locator("select").first.press("ArrowUp")  # from 3-1-4-2 to 2-1-4-3
    cost = all_costs(qm.generate("example"))[1, 0, 3, 2]
    assert float(part.locator("[data-slot=cost]").inner_text()) == cost
    part.get_by_text("Show an optimum").press("Enter")
    assert "costs 17. That is optimal." in part.inner_text()


def test_the_penalties_are_set_by_keyboard(visit, lesson):
    part = visit(lesson).locator("#network article").last
    output, fields = part.locator("output"), part.locator("input")
    assert "F2 → F3 → F4 → F3, of length 15" in part.locator(".account").inner_text()
    assert part.locator(".flag").all_inner_texts() == ["✕ missing", "", "■ 2 visits", ""]
    fields.nth(2).press("ArrowDown")
    assert output.inner_text() == "14"  # two visits to F3 save 2, and its refund costs 1

    part.get_by_text("Reset").press("Enter")
    part.get_by_text("Take a subgradient step").press("Enter")
    # The bound is 2 below the optimum, and the subgradient's squared norm is 2.
    assert [field.input_value() for field in fields.all()] == ["-1", "0", "1", "0"]
    assert output.inner_text() == "16"

    fields.first.fill("1e300")
    assert output.inner_text() == ""
    assert part.locator(".complaint").is_visible()


def test_the_search_is_run_by_keyboard(visit, lesson):
    part = visit(lesson).locator("#own-search")
    count, branch = part.locator("[data-slot=count]"), part.locator("[data-action=branch]")
    part.locator("[data-slot=location]").press("Home")
    branch.press("Enter")
    assert part.locator(".branch").all_inner_texts()[1:] == [f"F{i} at L1" for i in (1, 2, 3, 4)]
    part.locator("[data-action=undo]").press("Enter")
    assert count.inner_text() == "1"

    branch.press("Enter")
    branch.press("Enter")
    assert "the optimum is 17, for F2 → F3 → F4 → F1" in part.inner_text()
    assert count.inner_text() == part.locator("[data-rule=lap]").inner_text() == "8"


def test_a_solvers_tree_opens_on_its_root_and_counts_its_nodes(visit, lesson):
    part = visit(lesson).locator("#search details").nth(1)
    part.locator("summary").press("Enter")
    reached, caption = part.locator(".tree-node:not(.later)"), part.locator("[data-view]:visible")
    nodes, unbuilt = part.locator(".tree-node").count(), part.locator(".implicit").count()
    assert f"{nodes} nodes {nodes - unbuilt} of them bounded" in part.inner_text()
    assert f"Node 1 of {nodes}: the root. The bound is 13." in caption.inner_text()
    assert reached.count() == 1
    part.get_by_text("Next", exact=True).click()
    part.locator("input").press("ArrowRight")
    assert reached.count() == 3
    assert part.locator(".current .branch").inner_text() in caption.inner_text()
    assert "the optimum, 17" in part.locator(".optimal").inner_text()


def test_lawlers_y_account_for_its_weak_bound(visit, lesson):
    part = visit(lesson).locator("#milps > details").first
    bound, true_cost = map(float, part.locator("p strong").all_inner_texts()[1:])
    savings = part.locator(".products td:last-child").all_inner_texts()
    assert true_cost - sum(map(float, savings)) == pytest.approx(bound) == 8.5


@pytest.mark.parametrize("width", [390, 1280])
def test_nothing_overflows_with_everything_unfolded(visit, lesson, width):
    page = visit(lesson)
    page.set_viewport_size({"width": width, "height": 800})
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == width
    text = page.text_content("main")
    assert all(name in text for name in ("Koopmans-Beckmann", "Gilmore-Lawler", "RLT"))
    assert not re.search(r"[a-z]\.[A-Z][a-z]", text)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("lap", 13), ("ilap", 13), ("tdtsp", 16), ("tdtsp-triangular", 16), ("xia-yuan", 17)],
)
def test_a_model_downloads_and_has_its_optimum(visit, lesson, tmp_path, name, optimum):
    page = visit(lesson)
    page.locator("summary", has_text="xia-yuan").click()
    with page.expect_download() as download:
        page.get_by_text(f"Download {name}.lp").press("Enter")
    assert download.value.suggested_filename == f"{name}.lp"
    download.value.save_as(tmp_path / "a.lp")
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / "a.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum)


def test_exactly_three_printed_figures_differ(visit, lesson):
    rows = visit(lesson).locator("#report .list tr", has_text="differs")
    assert [row.split()[-3:-1] for row in rows.all_inner_texts()] == [
        ["14", "13"],
        ["17", "16"],
        ["5", "6"],
    ]


def test_labels_stay_text_and_the_page_fits_a_laptop(visit, tmp_path):
    costs = qm.generate("grid", 3).costs
    problem = qm.Problem.from_matrices(
        costs.flow, costs.distance, facilities=HOSTILE, locations=HOSTILE
    )
    page = visit(qm.explain(problem, tmp_path / "a.html", title=HOSTILE[0]))
    assert all(name in page.inner_text("body") for name in HOSTILE)
    page.locator("[data-action=branch]").dispatch_event("click")
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)
    assert page.evaluate("document.documentElement.scrollWidth") == 1280
    assert page.locator("#report").count() == 0


SIZES = {"negative": 1, "zero": 2, "tiny": 3, "huge": 4, "fractional": 5}


@pytest.mark.parametrize("costs", sweep(SIZES, 3, lambda costs: f"{costs} n={SIZES[costs]}"))
def test_any_small_problem_gets_a_lesson(cli, costs):
    size = SIZES[costs]
    problem = next(p for s in range(9) if (p := awkward_problem(costs, size, s)).root.feasible)
    qm.write(problem, "a.json")
    assert cli("explain", "a.json", "-o", "a.html", "--json").json == {"files": ["a.html"]}
    assert not re.search(
        r"\b(nan|inf)\b", re.sub(r'base64,[^"]*', "", Path("a.html").read_text("utf-8"))
    )
    assert cli("explain", "a.json", "--json").json["objective"] == pytest.approx(
        brute_force(problem)
    )


def test_a_lesson_on_six_facilities_is_under_two_megabytes(tmp_path):
    assert qm.explain(qm.generate("grid", 6), tmp_path / "a.html").stat().st_size < 2e6


def test_without_an_output_the_tables_go_to_the_terminal(cli):
    rows = [line.split() for line in cli("explain").out.splitlines()]
    assert ["1", "8", "6", "5", "[4]"] in rows
    assert ["lap:", "bound", "14", "13", "differs"] in rows


def test_a_large_problem_is_pointed_to_compare(tmp_path):
    with pytest.raises(qm.InputError, match=r"at most 8.*compare"):
        qm.explain(qm.generate("grid", 9), tmp_path / "a.html")
