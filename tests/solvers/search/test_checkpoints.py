import json
import shutil
from typing import NamedTuple

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.basics import files
from qapmodels.solvers.search import checkpoint
from qapmodels.studies.validation.enumeration import enumerated_optimum
from tests.support import DATA, GENERAL_BOUNDS, ROOT, awkward_problem, in_turn, sweep

UNAIDED = qm.SearchOptions(heuristic=False)
PROBLEM = qm.generate("uniform", 7)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.json"


class Resumption(NamedTuple):
    kind: str
    engines: tuple[str, ...]
    first_dominance: bool | None
    """Sequences cannot be compared after a first run that branched freely."""
    seed: int

    def __str__(self):
        engines = ",".join(self.engines)
        return f"{self.kind} {engines} first_dominance={self.first_dominance} seed={self.seed}"


ENGINES_IN_TURN = [
    ("pyomo", "compiled", "compiled"),
    ("compiled", "pyomo", "compiled"),
    ("compiled", "compiled", "pyomo"),
    ("compiled",),
]
RESUMPTIONS = [
    Resumption(
        in_turn(["qap", "tsp", "linear-ordering"], seed),
        in_turn(ENGINES_IN_TURN, seed),
        in_turn([False, None], seed),
        seed,
    )
    for seed in range(12)
]


@pytest.mark.slow
@pytest.mark.parametrize("case", sweep(RESUMPTIONS, quick=6))
def test_a_search_resumes_with_any_bound_engine_and_workers(path, case):
    random = np.random.default_rng(case.seed)
    flow = random.integers(0, 9, (7, 7))
    problem = {
        "qap": awkward_problem("negative", 7, case.seed),
        "tsp": qm.tsp(flow),
        "linear-ordering": qm.linear_ordering(flow),
    }[case.kind]
    best, nodes = enumerated_optimum(problem), 0
    for turn in range(500):
        result = qm.solve(
            problem,
            bound=str(random.choice(GENERAL_BOUNDS[:2] if turn < 6 else GENERAL_BOUNDS)),
            engine=in_turn(case.engines, turn),
            workers=in_turn([1, 2, 3], turn),
            node_limit=2,
            checkpoint=path,
            options=qm.SearchOptions(
                heuristic=False, dominance=None if turn else case.first_dominance
            ),
        )
        assert result.nodes >= nodes
        assert best is None or problem.sign * result.bound <= problem.sign * best
        nodes = result.nodes
        if result.stop_reason == "completed":
            break
    assert (result.stop_reason, result.objective) == ("completed", best)


def test_a_finished_search_answers_at_once(path):
    first = qm.solve(PROBLEM, checkpoint=path)
    again = qm.solve(PROBLEM, checkpoint=path, time_limit=0)
    assert (again.status, again.objective, again.nodes) == ("optimal", first.objective, first.nodes)


def test_warm_starts_are_saved_within_a_size_and_resumed(path, tune):
    problem = qm.generate("grid", 12, seed=2)
    qm.solve(problem, checkpoint=path, node_limit=1, options=UNAIDED, bound="dnn")
    saved = checkpoint.Checkpoint(path, problem, 0)
    snapshot, size = saved.load(), path.stat().st_size
    assert {node.warm is None for node in snapshot.open} == {False}
    result = qm.solve(problem, checkpoint=path, options=UNAIDED, bound="dnn")
    assert (result.status, result.objective) == (
        "optimal",
        qm.solve(problem, bound="lap").objective,
    )

    tune(search={"checkpoint_warm_bytes": size // 2})
    saved.save(snapshot)
    assert path.stat().st_size < size // 2


def test_format_1_still_opens(path):
    shutil.copy(DATA / "checkpoint-1.json", path)
    problem = qm.read(ROOT / "data" / "backboard.json")
    stopped = qm.solve(problem, checkpoint=path, node_limit=0)
    assert (stopped.status, stopped.nodes) == ("feasible", 12)
    assert qm.solve(problem, checkpoint=path, options=UNAIDED).objective == enumerated_optimum(
        problem
    )


def changed(**members):
    return lambda text: json.dumps(json.loads(text) | members)


@pytest.mark.parametrize(
    ("problem", "change", "cause"),
    [
        (PROBLEM.constrained(maximize=True), str, "another problem"),
        (PROBLEM.constrained(forbidden={0: 0}), str, "another problem"),
        (qm.generate("uniform", 7, seed=1), str, "another problem"),
        (PROBLEM, lambda text: text[:-40], "damaged"),
        (PROBLEM, lambda text: "", "damaged"),
        (PROBLEM, changed(open=[]), "checksum"),
        (PROBLEM, changed(version=2), "newer format 2"),
    ],
    ids=["maximized", "forbidden pair", "other costs", "truncated", "empty", "edited", "newer"],
)
def test_a_checkpoint_that_cannot_be_trusted_is_refused_and_left(path, problem, change, cause):
    qm.solve(PROBLEM, bound="ilap", node_limit=3, checkpoint=path)
    path.write_text(text := change(path.read_text()))
    with pytest.raises(qm.InputError, match=cause):
        qm.solve(problem, checkpoint=path)
    assert path.read_text() == text


def test_a_failed_write_leaves_the_last_checkpoint_and_the_search_goes_on(
    path, monkeypatch, notices
):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    qm.solve(PROBLEM, bound="ilap", node_limit=3, checkpoint=path)
    before = path.read_bytes()
    monkeypatch.setattr(files.os, "fsync", full_disk)
    assert qm.solve(PROBLEM, checkpoint=path, checkpoint_every=0).status == "optimal"
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]
    assert "not saved" in notices()


def test_the_share_done_only_grows(path):
    problem = qm.generate("uniform", 9)
    shares = [
        qm.solve(problem, bound="ilap", node_limit=nodes, workers=1, checkpoint=path).share_done
        for nodes in (0, 50, 50, 50, None)
    ]
    assert shares == sorted(set(shares))
    assert (shares[0], shares[-1]) == (0, 1)
