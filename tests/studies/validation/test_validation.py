"""Validation passes sound code, and catches each planted fault."""

from dataclasses import replace
from functools import partial

import pytest

import qapmodels as qm
from qapmodels.problem.square.precision import Precision
from qapmodels.solvers.bounds.picard_queyranne.assignment_bound import LapBound
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_bound import TdtspBound
from qapmodels.solvers.engines.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.engines.pyomo import PyomoEngine
from qapmodels.solvers.search.nodes import Fate, NodeReport
from qapmodels.studies.validation.enumeration import enumerated_optimum
from qapmodels.studies.validation.shrinking import Shrinker
from tests.support import COSTS, awkward_problem, brute_force, sweep

PROBLEM = qm.generate("uniform", 5, seed=1)

validate = partial(qm.validate, engine="pyomo")


@pytest.fixture(autouse=True)
def without_shrinking(monkeypatch):
    """test_hunt.py covers that."""
    monkeypatch.setattr(Shrinker, "shrunk", lambda _, check, __: check)


def failed(validation):
    assert not validation.passed
    return {check.name.partition(" ")[2]: check for check in validation.failures}


def shift_bound(monkeypatch, bound, size, amount):
    """Add to the bound of every subproblem of one size."""
    relax = bound.relax

    def shifted(self, subproblem, request):
        relaxation = relax(self, subproblem, request)
        return replace(relaxation, value=relaxation.value + amount * (subproblem.size == size))

    monkeypatch.setattr(bound, "relax", shifted)


def change_children(monkeypatch, change):
    children = PyomoEngine._children
    monkeypatch.setattr(PyomoEngine, "_children", lambda *args: change(list(children(*args))))


@pytest.mark.slow
@pytest.mark.parametrize("costs", sweep(COSTS, quick=2, name="{} costs".format))
def test_sound_code_passes(costs):
    problem = awkward_problem(costs, 4, seed=3)
    validation = qm.validate(problem, samples=2)
    assert validation.passed, validation.checks
    assert enumerated_optimum(problem) == pytest.approx(brute_force(problem))


def test_an_infeasible_problem_passes(example):
    assert qm.validate(example.constrained(forbidden=[(0, p) for p in range(4)])).passed


@pytest.mark.slow
def test_a_too_high_bound_below_the_root_is_caught_and_reproduced(monkeypatch):
    shift_bound(monkeypatch, LapBound, size=4, amount=5000)
    failures = failed(validate(PROBLEM, bounds=["lap"]))
    check = failures["lap search: node bound <= node optimum"]
    assert "node [" in check.detail
    assert validate(check.reproducer, bounds=["lap"]).failures


def test_bounds_out_of_order_are_caught(monkeypatch):
    shift_bound(monkeypatch, TdtspBound, size=5, amount=-5000)
    assert "lap <= tdtsp" in failed(validate(PROBLEM, bounds=["lap", "tdtsp"], samples=1))


def test_a_wrong_pruning_rule_is_caught(monkeypatch):
    """The bounds are right, but the search closes nodes that are well below the incumbent."""
    explore = PyomoEngine.explore

    def eager(self, *arguments):
        with monkeypatch.context() as patch:
            patch.setattr(Precision, "cutoff", lambda _, incumbent: 0.5 * incumbent)
            return explore(self, *arguments)

    monkeypatch.setattr(PyomoEngine, "explore", eager)
    check = failed(validate(PROBLEM, bounds=["ilap"]))["ilap search: nothing better was pruned"]
    assert "but holds a cost of" in check.detail
    assert validate(check.reproducer, bounds=["ilap"]).failures


def test_a_child_that_is_silently_dropped_is_caught(monkeypatch):
    change_children(monkeypatch, lambda children: children[1:])
    assert "lap search: every child is accounted for" in failed(validate(PROBLEM, bounds="lap"))


def test_a_false_symmetry_is_caught(monkeypatch):
    def mirror(children):
        worst, *others = sorted(children, key=lambda child: -child.bound)
        twin = worst.placed[-1]
        return [worst, *(NodeReport(c.placed, Fate.SYMMETRIC, 0, 0, twin=twin) for c in others)]

    change_children(monkeypatch, mirror)
    assert "lap search: nothing better was pruned" in failed(validate(PROBLEM, bounds="lap"))


def test_what_timed_out_is_inconclusive_and_never_passed():
    validation = qm.validate(PROBLEM, time_limit=0)
    assert {check.outcome for check in validation.checks} == {"inconclusive"}
    assert not validation.passed


@pytest.mark.slow
def test_the_sample_is_seeded_and_says_its_size():
    first, again = (validate(PROBLEM, bounds="ilap", samples=3).checks for _ in range(2))
    assert first == again
    assert sum(check.detail.startswith("3 of ") for check in first) == 2


def tamper_with_kernel_data(monkeypatch, change):
    make = KernelProblem.of
    monkeypatch.setattr(KernelProblem, "of", lambda *given, **named: change(make(*given, **named)))


@pytest.mark.parametrize("bound", ["lap", "tdtsp", "rlt1"])
def test_a_too_high_compiled_bound_is_caught_by_the_models(monkeypatch, bound):
    def inflate(problem):
        return replace(problem, costs=problem.costs._replace(flow=1.2 * problem.costs.flow))

    tamper_with_kernel_data(monkeypatch, inflate)
    failures = failed(qm.validate(PROBLEM, bounds=bound, engine="compiled"))
    assert f"{bound} search: node bound agrees with the Pyomo models" in failures


def test_a_false_compiled_symmetry_is_caught(monkeypatch):
    def all_alike(problem):
        sides = (side._replace(classes=0 * side.classes) for side in problem.symmetries)
        return replace(problem, symmetries=tuple(sides))

    tamper_with_kernel_data(monkeypatch, all_alike)
    failures = failed(qm.validate(PROBLEM, bounds="ilap", engine="compiled"))
    assert "and its twin only" in failures["ilap search: nothing better was pruned"].detail


@pytest.mark.slow
def test_past_the_milps_reach_a_proof_concludes():
    validation = qm.validate(qm.generate("sparse", 16), bounds=["lap", "tdtsp"], samples=3)
    assert validation.passed, validation.checks
    names = {check.name for check in validation.checks}
    assert {
        "a verified proof gives the optimum",
        "compiled lap search: its proof is verified",
    } < names


def test_bounds_one_percent_too_high_fail_by_their_proof(monkeypatch):
    """As if every bound were: the search closes each node that is within 1% of the incumbent."""
    start = Diver.__init__
    problem = qm.generate("grid", 12)
    margin = 0.01 * qm.solve(problem).objective
    monkeypatch.setattr(
        Diver,
        "__init__",
        lambda self, shared, _=0, *rest, **named: start(self, shared, margin, *rest, **named),
    )
    (check,) = qm.validate(problem, bounds="rlt1").failures
    assert (check.name, check.detail[:8]) == ("a verified proof gives the optimum", "at node ")


def test_a_false_symmetry_fails_by_its_proof(monkeypatch):
    def all_alike(problem):
        sides = (side._replace(classes=side.classes // 2 * 2) for side in problem.symmetries)
        return replace(problem, symmetries=tuple(sides))

    tamper_with_kernel_data(monkeypatch, all_alike)
    (check,) = qm.validate(qm.generate("uniform", 12), bounds="rlt1").failures
    assert "is not a symmetry" in check.detail


def test_a_thin_sample_is_inconclusive(monkeypatch):
    monkeypatch.setattr("qapmodels.studies.validation.audit.LARGEST_NODE", 0)
    checks = qm.validate(PROBLEM, bounds="ilap", engine="compiled").checks
    thin = [check.outcome for check in checks if "too thin" in check.detail]
    assert thin == ["inconclusive"] * 2
