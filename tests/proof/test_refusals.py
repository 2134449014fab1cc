"""A file that is made to fool the checker, or to keep it busy, is refused with its cause."""

import zlib

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.proof import checker, encoding
from tests.support import DATA

INPUTS = DATA / "inputs" / "exactness"
CAUSES = {
    "huge_rank": "a rank from 0 to 4096",
    "many_symmetries": "0 to 64 symmetries",
    "one_way_clash": "the rules are not symmetric",
    "other_large_problem": "more than 50 facilities",
}
FREE_PAIR = [[2, 1, 0, 0, 1], np.ones(4), np.zeros(4), np.zeros(4), np.zeros(4)]
"""The arrays of a problem with two facilities and no costs."""


def frame_of(stream):
    return len(stream).to_bytes(4, "little") + stream


def write(path, problem, steps=b"", after_claim=b""):
    data = checker.MAGIC + encoding.frame(*problem) + steps
    data += encoding.frame([0], []) + after_claim + len(data).to_bytes(8, "little")
    path.write_bytes(data + zlib.crc32(data).to_bytes(4, "little"))
    return path


@pytest.fixture
def refusal(tmp_path, capsys):
    def refusal(*parts, **named_parts):
        assert checker.main(write(tmp_path / "a.proof", *parts, **named_parts)) == 2
        return capsys.readouterr().out

    return refusal


@pytest.mark.parametrize("name", CAUSES)
def test_the_checker_alone_refuses_a_stored_file(name, capsys):
    assert checker.main(INPUTS / f"{name}.proof") == 2
    assert CAUSES[name] in capsys.readouterr().out


@pytest.mark.parametrize("name", ["huge_rank", "many_symmetries"])
def test_verify_refuses_a_stored_file_of_its_own_problem(name):
    path = INPUTS / f"{name}.proof"
    with path.open("rb") as file:
        costs = checker.Proof(file).problem.costs
    with pytest.raises(qm.InputError, match=CAUSES[name]):
        qm.verify(qm.Problem.from_matrices(costs.flow, costs.distance), path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["one_way_clash", "other_large_problem"])
def test_verify_compares_the_problem_before_it_builds_it(name, monkeypatch):
    monkeypatch.delattr(checker, "Problem")
    found = qm.verify(qm.generate("uniform", 3), INPUTS / f"{name}.proof")
    assert (found.verified, found.reason) == (False, "it is about another problem")


@pytest.mark.parametrize(
    ("kinds", "clashes", "cause"),
    [
        pytest.param([0, 1, 0, 0], [0, 0, 0, 0, 0, 1, 1, 0], "not symmetric", id="one-way kind"),
        pytest.param([0, 1, 1, 0], [0, 0, 0, 0, 0, 1, 0, 0], "not symmetric", id="one-way clash"),
        pytest.param([0, 0, 0, 0], [0] * 20, "more kinds", id="five kinds for four pairs"),
    ],
)
def test_malformed_rules_are_refused(refusal, kinds, clashes, cause):
    assert cause in refusal([*FREE_PAIR, kinds, clashes, [0] * 5])


def test_costs_whose_total_could_overflow_are_refused(refusal):
    assert "too large" in refusal([*FREE_PAIR[:3], [0, 2**31, 0, 0], [0, 2**31, 0, 0]])


def test_a_small_frame_cannot_inflate_to_many_steps(refusal):
    step = [0, -1, 0, 0, 0, 0], [-1, -1, 1, 1, 1, 1], []
    content = zlib.decompress(encoding.frame(*(part * 10_000 for part in step))[4:])
    assert "too many steps" in refusal(FREE_PAIR, frame_of(zlib.compress(content, 9)))


def test_nothing_may_follow_the_claim(refusal):
    assert "not its last frame" in refusal(FREE_PAIR, after_claim=encoding.frame([5], []))


def test_nothing_may_follow_a_frames_stream(refusal):
    assert "after its zlib" in refusal(FREE_PAIR, frame_of(encoding.frame([], [], [])[4:] + b"x"))
