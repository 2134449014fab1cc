import re
from pathlib import Path

import highspy
import pytest

import qapmodels as qm
from tests.support import awkward_problem, brute_force, reference, sweep

pytestmark = pytest.mark.slow

HOSTILE = ["<script>alert(1)</script>", '"><img src=x onerror=alert(2)>', "{{ 7 * 7 }} & $x$"]


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    return qm.explain(None, tmp_path_factory.mktemp("lesson") / "lesson.html")


@pytest.fixture
def visit(browser):
    """Open a page, which must raise no error or dialog and ask for no other file."""
    page, surprises = browser.new_page(offline=True, viewport={"width": 1280, "height": 720}), []
    for event in ("pageerror", "dialog"):
        page.on(event, lambda surprise: surprises.append(surprise))
    page.on("request", lambda r: r.url.endswith(".html") or surprises.append(r.url))

    def go(path):
        page.goto(path.as_uri())
        return page

    yield go
    page.close()
    assert surprises == []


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


def test_the_slider_steps_through_the_penalties(visit, lesson):
    part = visit(lesson).locator("#network article").last
    caption, flags = part.locator("p[data-view]:visible"), part.locator(".flag:visible")
    assert "F2 → F3 → F4 → F3, of length 15" in caption.inner_text()
    assert flags.all_text_contents() == ["✕ missing", "■ 2 visits"]
    part.locator("input").press("ArrowRight")
    assert caption.inner_text().startswith("Step 1")
    part.locator("input").press("End")
    assert re.fullmatch("Best penalties.*The bound is 16.", caption.inner_text())


def test_a_tree_is_stepped_through_with_its_branches_labelled(visit, lesson):
    part = visit(lesson).locator("#search details").first
    nodes, caption = part.locator("rect:visible"), part.locator("[data-view]:visible")
    assert part.locator(".branch").count() == nodes.count() - 1 > 4
    assert "length" not in part.text_content()
    part.get_by_text("Root", exact=True).click()
    assert (nodes.count(), "the root. The bound is 13." in caption.inner_text()) == (1, True)
    part.get_by_text("Next").click()
    part.locator("input").press("ArrowRight")
    assert nodes.count() == 3
    assert part.locator(".current .branch").text_content() in caption.inner_text()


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


def test_a_model_downloads_and_has_the_optimum(visit, lesson, tmp_path):
    page = visit(lesson)
    page.locator("summary", has_text="xia-yuan").click()
    with page.expect_download() as download:
        page.get_by_text("Download xia-yuan.lp").click()
    download.value.save_as(tmp_path / "a.lp")
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / "a.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(17)


def test_exactly_three_printed_figures_differ(visit, lesson):
    rows = visit(lesson).locator("#bounds .list tr", has_text="differs")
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
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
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


def test_without_an_output_the_tables_go_to_the_terminal(cli):
    rows = [line.split() for line in cli("explain").out.splitlines()]
    assert ["1", "8", "6", "5", "[4]"] in rows
    assert ["lap:", "bound", "14", "13", "differs"] in rows


def test_a_large_problem_is_pointed_to_compare(tmp_path):
    with pytest.raises(qm.InputError, match=r"at most 8.*compare"):
        qm.explain(qm.generate("grid", 9), tmp_path / "a.html")
