"""The exercises' answers against enumeration, and the sheet that is printed."""

import re
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.studies.lesson.exercises import make_exercises
from tests.support import ROOT, awkward_id, awkward_problem, sweep


def least_paid(root, i, p, *, successor=None, is_triangular=False):
    """Try every way to place the others, whether it is allowed or not."""
    totals = []
    for at in permutations(range(root.size)):
        if at[i] == p and (successor is None or at[successor] == p + 1):
            pays = [root.quadratic[i, j, p, q] for j, q in enumerate(at)]
            back = [root.quadratic[j, i, q, p] for j, q in enumerate(at)]
            totals.append(
                np.add(pays, back)[np.array(at) > p].sum() if is_triangular else sum(pays)
            )
    return root.linear[i, p] + min(totals)


@pytest.mark.parametrize("seed", sweep(range(40), 6, lambda seed: awkward_id("negative", 5, seed)))
def test_each_answer_is_that_of_enumeration(seed):
    problem = awkward_problem("negative", 5, seed)
    if not (root := problem.root).feasible:
        return
    cost, *entries, path, pruning = make_exercises(problem, seed)

    whole = root.complete(root.placements(np.array(cost.at)))
    assert problem.sign * cost.answer == qm.evaluate(problem, problem.from_square(whole))
    assert cost.terms.sum() + root.constant == cost.answer
    for e in entries:
        given = {"successor": e.successor, "is_triangular": e.is_triangular}
        assert e.answer == least_paid(root, e.facility, e.location, **given)

    *tails, last = path.path
    arcs = [least_paid(root, i, t, successor=path.path[t + 1]) for t, i in enumerate(tails)]
    assert path.length == root.constant + sum(arcs) + least_paid(root, last, root.size - 1)
    assert path.answer == pytest.approx(
        path.length + path.penalties[path.path].sum() - path.penalties.sum()
    )

    node = pruning.node
    allowed = [at for at in permutations(range(node.size)) if node.admits(np.array(at))]
    bound = node.constant + min(
        sum(least_paid(node, *ip) for ip in enumerate(at)) for at in allowed
    )
    assert (pruning.bound, pruning.answer) == (bound, bound >= pruning.incumbent)


def test_seeds_give_other_numbers_and_both_answers(example):
    sheets = [make_exercises(example, seed) for seed in range(12)]
    assert len({tuple(each.answer for each in sheet) for sheet in sheets}) == 12
    assert {sheet[-1].answer for sheet in sheets} == {True, False}


def text_of(path):
    return re.sub("<[^>]*>", " ", Path(path).read_text().partition("</style>")[2])


def test_the_sheet_has_no_answer_and_its_key_has_them_all(cli):
    clinic = ROOT / "data" / "clinic.json"
    run = cli("explain", clinic, "--exercises", "--seed", 5, "-o", "a.html", "--json")
    assert run.json["files"] == ["a.html", "a-key.html"]
    sheet, key = map(Path, run.json["files"])
    answers = [
        f"<strong>{each.answer:g}</strong>" for each in make_exercises(qm.read(clinic), 5)[:5]
    ]
    assert all(answer in key.read_text() for answer in answers)
    assert not re.search("<(strong|mark|script)", sheet.read_text())
    assert (
        qm.explain(clinic, "b.html", title="clinic.json", exercises=True, seed=5).read_text()
        == sheet.read_text()
    )


def test_without_a_file_each_seed_has_its_own_instance(cli):
    flows = set()
    for seed in range(3):
        cli("explain", "--exercises", "--seed", seed)
        flows.add(
            text_of("exercises.html")
            .partition("What does this assignment")[0]
            .partition("total cost")[2]
        )
    assert len(flows) == 3
    assert cli("explain", "--exercises", "-o", "-").code == 2


@pytest.mark.parametrize("size", [1, 2, 3])
def test_tiny_problems_and_hostile_names(tmp_path, size):
    names = ["<script>alert(1)</script>", "{{ 7 * 7 }}", "<b>"][:size]
    problem = qm.Problem.from_matrices(
        np.ones((size, size)), np.ones((size, size)), facilities=names
    )
    qm.explain(problem, tmp_path / "a.html", exercises=True)
    key = (tmp_path / "a-key.html").read_text()
    assert ("&lt;script&gt;" in key, "<script" in key) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 1 / 7])
def test_the_page_checks_answers_that_are_typed(tmp_path, visit, scale):
    random = np.random.default_rng(3)
    flow, distance = scale * random.integers(-4, 9, (5, 5)), random.integers(1, 6, (5, 5))
    problem = qm.Problem.from_matrices(flow, distance, fixed=[(1, 2)])
    page = visit(qm.explain(problem, tmp_path / "a.html", seed=4))
    *forms, last = page.locator("form.exercise").all()
    *numeric, pruning = make_exercises(problem, 4)

    def verdict(form, typed):
        form.locator("input").fill(typed)
        form.locator("input").press("Enter")
        return form.locator("output").inner_text()

    for form, exercise in zip(forms, numeric, strict=True):
        assert verdict(form, "") == "Give an answer first."
        assert verdict(form, f"{exercise.answer:.5g}") == "Correct."
        assert verdict(form, f"{exercise.answer + 0.5}") == "Not correct: too high."
        assert verdict(form, f"{exercise.answer - 0.5}") == "Not correct: too low."
    for label, choice in (("Yes", True), ("No", False)):
        last.get_by_label(label).press("Space")
        last.get_by_role("button").press("Enter")
        assert (last.locator("output").inner_text() == "Correct.") == (choice == pruning.answer)
