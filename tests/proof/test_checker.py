"""No altered copy of a proof may establish a bound above the optimum that enumeration finds."""

import io
import zlib
from dataclasses import dataclass, replace
from functools import cache
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.proof import checker, encoding
from qapmodels.proof.checker import DamagedError, Proof, Step, WrongError
from tests.support import awkward_problem

GRID = qm.generate("grid", 6)
SEARCHES = {
    "sorted products and symmetries": (GRID, "lap"),
    "duals": (qm.generate("general", 6), "rlt1"),
    "squares": (qm.generate("uniform", 5, seed=4), "dnn"),
    "cuts": (qm.generate("grid", 6, seed=1), "dnn-cuts"),
    "twins": (
        qm.Problem.from_matrices(np.kron([[1, 3], [3, 0]], np.ones((3, 3))), GRID.costs.distance),
        "lap",
    ),
    "masks": (awkward_problem("negative", 6, 5).constrained(forbidden=[(1, 1), (2, 0)]), "lap"),
}
EXTREMES = [0, 1, -1, 2, 2**31, -(2**31), 2**53 + 1, 2**62, 2**63 - 1, -(2**63)]


@dataclass(frozen=True)
class Parts:
    problem: list
    steps: list
    claim: int
    assignment: np.ndarray

    def encoded(self):
        data = checker.MAGIC + encoding.frame(*self.problem) + encoding.steps_frame(self.steps)
        return data + encoding.ending(self.claim, self.assignment, len(data), zlib.crc32(data))

    def raised(self):
        """Without the assignment, which would refute the claim before any step is read."""
        return replace(self, claim=self.claim + 1, assignment=[])

    def optimum(self):
        """Straight from the problem's own arrays, in Python's integers."""
        (n, *_), allowed, linear, *parts = (array.tolist() for array in self.problem)

        def pair(i, p, j, q):
            if len(parts) == 2:
                return parts[0][i * n + j] * parts[1][p * n + q]
            return parts[0][((i * n + p) * n + j) * n + q]

        return min(
            (
                sum(linear[i * n + p] for i, p in enumerate(at))
                + sum(pair(i, at[i], j, at[j]) for i, j in permutations(range(n), 2))
                for at in permutations(range(n))
                if all(allowed[i * n + p] for i, p in enumerate(at))
            ),
            default=float("inf"),
        )


@cache
def honest(name):
    problem, bound = SEARCHES[name]
    with TemporaryDirectory() as folder:
        options = qm.SearchOptions(heuristic=False)
        path = qm.solve(problem, bound=bound, options=options, proof=Path(folder, "a")).proof
        proof = Proof(io.BytesIO(path.read_bytes()))
    steps = [step for frame in proof.frames() for step in checker.read_steps(proof.problem, frame)]
    return Parts(checker.unpack(proof.problem_frame), steps, proof.claim, proof.assignment)


def check(data):
    proof = Proof(io.BytesIO(data))
    proof.check(lambda frames: (checker.check_frame(proof.problem, proof.claim, f) for f in frames))


def below(problem, at):
    return problem.costs.below(at, *checker.free_ones(at))


def passes(parts):
    try:
        check(parts.encoded())
    except (WrongError, DamagedError):
        return False
    return True


def altered(value, random):
    def other(old):
        return random.choice([*EXTREMES, *(np.clip(old, -(2**60), 2**60) * 2 + np.arange(-3, 4))])

    if not isinstance(value, np.ndarray):
        return int(other(value))
    value = value.astype(np.int64)
    if value.size and random.random() < 0.3:
        value[...] = other(1)
    elif value.size:
        index = random.integers(value.size)
        value.flat[index] = other(value.flat[index])
    return value


@pytest.mark.parametrize("name", SEARCHES)
def test_an_honest_proof_passes_and_a_raised_claim_names_a_node(name):
    parts = honest(name)
    assert passes(parts)
    assert parts.claim == parts.optimum()
    with pytest.raises(WrongError, match=r"at the node \["):
        check(parts.raised().encoded())


def test_the_searches_use_every_rule():
    steps = [step for name in SEARCHES for step in honest(name).steps]
    assert {step.rule for step in steps} >= {checker.BY_SORTING, checker.BY_DUALS}
    assert all(
        any(getattr(s, part).size for s in steps) for part in ("symmetries", "factor", "cuts")
    )


@pytest.mark.parametrize("field", Step._fields)
@pytest.mark.parametrize("name", SEARCHES)
def test_no_change_to_any_field_rescues_a_raised_claim(name, field):
    """All steps are changed in half of the tries, so that the one in the way is among them."""
    parts, random = honest(name), np.random.default_rng(Step._fields.index(field))
    for share in (1.0, 0.1) * 4:
        steps = [
            step._replace(**{field: altered(getattr(step, field), random)})
            if random.random() < share
            else step
            for step in parts.steps
        ]
        assert not passes(replace(parts.raised(), steps=steps))


@pytest.mark.slow
@pytest.mark.parametrize("name", SEARCHES)
def test_no_witness_gives_more_than_its_node_holds(name):
    """A whole proof mostly fails at its first change, so here each change is tried alone."""
    parts, random = honest(name), np.random.default_rng(0)
    problem, n = checker.Problem(parts.problem), int(parts.problem[0][0])
    every = np.array(list(permutations(range(n))))
    costs = np.array([below(problem, at).constant for at in every])
    witnessed = [step for step in parts.steps if step.mask.any(axis=1).all() and step.rule]
    for _ in range(150):
        step = witnessed[random.integers(len(witnessed))]
        field = random.choice(["u", "unit", "duals", "square_unit", "factor", "turned", "regions"])
        step = step._replace(**{field: altered(getattr(step, field), random)})
        if step.square_unit < 0:
            continue  # the reader refuses it
        if random.random() < 0.3:
            step = step._replace(multipliers=np.abs(altered(step.multipliers, random) // 2))
        step = step._replace(regions=step.regions != 0)
        bound, added = checker.placement_bounds(problem, below(problem, step.at), step)
        is_free = step.at < 0
        inside = (every[:, ~is_free] == step.at[~is_free]).all(axis=1)
        columns = every[inside][:, is_free].argsort().argsort()
        for at, cost in zip(columns, costs[inside].tolist(), strict=True):
            cells = np.arange(len(at)), at
            if step.mask[cells].all():
                assert bound + sum(added[cells].tolist()) <= cost * problem.scale


@pytest.mark.parametrize("name", SEARCHES)
def test_a_changed_problem_passes_only_if_the_claim_still_holds(name):
    parts, random = honest(name), np.random.default_rng(1)
    for k in [*range(len(parts.problem))] * 6:
        arrays = list(parts.problem)
        arrays[k] = altered(arrays[k], random)
        changed = replace(parts, problem=arrays, assignment=[])
        assert not passes(changed) or changed.claim <= changed.optimum()


def test_a_dropped_child_is_missed():
    parts = honest("sorted products and symmetries")
    kept = [passes(replace(parts, steps=parts.steps[:k] + parts.steps[k + 1 :])) for k in range(8)]
    assert kept[:3] == [True, False, False]  # the first step only bounds the root again


def test_a_false_symmetry_and_a_narrowed_mask_are_named():
    parts = honest("duals")
    first = parts.steps[0]
    turned = first._replace(line=0, symmetries=np.roll(np.arange(6), 1)[None])
    with pytest.raises(WrongError, match="not a symmetry"):
        check(replace(parts, steps=[turned]).encoded())
    narrow = first._replace(mask=np.eye(6), duals=first.duals[:, :6])
    with pytest.raises(WrongError, match="were not ruled out"):
        check(replace(parts, steps=[narrow._replace(line=0)]).encoded())


@pytest.mark.parametrize(
    ("field", "wrong"), [("multipliers", -1), ("cuts", 2), ("cuts", -1), ("cuts", 0)]
)
def test_a_cut_needs_its_signs_and_its_indices(field, wrong):
    parts = honest("cuts")
    step = next(step for step in parts.steps if len(step.cuts))
    changed = step._replace(**{field: np.full_like(getattr(step, field), wrong)})
    with pytest.raises(DamagedError, match="a cut is malformed"):
        check(replace(parts, steps=[changed]).encoded())


def test_a_symmetric_solution_is_excluded_only_by_a_symmetry_of_the_lines_own_side():
    parts = honest("twins")
    without = [
        s._replace(ranks=[], symmetries=s.symmetries[s.symmetries[:, 0] < len(s.mask)])
        for s in parts.steps
    ]
    with pytest.raises(WrongError, match="were not ruled out"):
        check(replace(parts, steps=without).encoded())


def test_an_assignment_must_be_an_allowed_one():
    assert not passes(replace(honest("duals"), assignment=np.zeros(6)))


def test_an_assignment_must_not_beat_the_claim():
    parts = honest("duals")
    with pytest.raises(WrongError, match="its own assignment beats its claim"):
        check(replace(parts, claim=parts.claim + 1).encoded())


@pytest.mark.parametrize("field", Step._fields)
@pytest.mark.parametrize("name", ["cuts", "twins"])
def test_an_extreme_field_beside_an_empty_mask_gives_a_verdict(name, field):
    """Such a step has no witness, so the length of the file limits none of its counts."""
    parts, random = honest(name).raised(), np.random.default_rng(0)
    for step in parts.steps[:3] * 8:
        factor = np.zeros((0, step.factor.shape[1]))
        step = step._replace(mask=step.mask * 0, duals=np.zeros(0), factor=factor)
        step = step._replace(**{field: altered(getattr(step, field), random)})
        assert not passes(replace(parts, steps=[step]))


@pytest.mark.parametrize("bits", [(20, 20), (62, 1), (30, 62), (90, 70)], ids=str)
def test_a_product_is_that_of_pythons_integers(bits):
    random = np.random.default_rng(0)
    left, right = (
        random.integers(-(2**62), 2**62, (5, 5)).astype(object) * 2**count // 2**62
        for count in bits
    )
    narrow = (array.astype(np.int64) if max(bits) < 63 else array for array in (left, right))
    assert checker.product(*narrow).tolist() == (left @ right).tolist()


def test_any_damaged_byte_is_refused():
    data, random = honest("duals").encoded(), np.random.default_rng(0)
    for index in random.integers(len(data), size=30):
        for damaged in (data[:index], data[:index] + bytes([data[index] ^ 1]) + data[index + 1 :]):
            with pytest.raises(DamagedError):
                check(damaged)


def test_a_frame_that_inflates_without_end_is_refused(monkeypatch):
    monkeypatch.setattr(checker, "MAX_FRAME_BYTES", 2**16)
    with pytest.raises(DamagedError, match="too large"):
        checker.unpack(zlib.compress(bytes(2**20)))
    with pytest.raises(DamagedError, match="malformed"):
        checker.unpack(zlib.compress(b"\xff\xff\xff\xff\x08"))
