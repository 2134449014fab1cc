from itertools import permutations

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.problem.names import index_of
from tests.support import COSTS, all_costs, awkward_problem, traits_of

FLOW = [[0, 2], [3, 0]]
DISTANCE = [[0, 1, 4], [1, 0, 2], [4, 2, 0]]
AWKWARD = [
    pytest.param(costs, seed, id=f"{costs} {traits_of(awkward_problem(costs, 4, seed))} {seed=}")
    for costs in COSTS
    for seed in range(6)
]


@pytest.mark.parametrize(("costs", "seed"), AWKWARD)
def test_reduction_and_placement_keep_every_cost(costs, seed):
    """The square minimization, and any node below it, cost what the user's problem does."""
    problem = awkward_problem(costs, 4, seed)
    square, found = problem.square, {}
    for at in permutations(range(4)):
        if square.allowed[range(4), at].all():
            node = square.place([(2, at[2]), (0, at[0])])
            rest = np.array([node.position((i, at[i]))[1] for i in (1, 3)])
            assert node.cost(rest) == pytest.approx(square.cost(np.array(at)))
            assert node.floor() <= node.cost(rest) + problem.precision.noise
            assert abs(node.cost(rest)) <= square.magnitude() + problem.precision.noise
            found[at[: len(problem.facilities)]] = problem.sign * node.cost(rest)
    assert found == pytest.approx(all_costs(problem))
    assert square.feasible == bool(found)


@pytest.mark.parametrize(("costs", "seed"), AWKWARD)
def test_every_cost_is_a_multiple_of_the_step(costs, seed):
    problem = awkward_problem(costs, 4, seed)
    step = problem.precision.step
    assert (step == 0) == (costs in ("fractional", "tiny"))
    assert not any(step and cost % step for cost in all_costs(problem).values())


def test_bounds_are_rounded_up_for_integer_costs_alone():
    even = qm.Problem.from_matrices([[0, 3], [3, 0]], [[0, 1], [1, 0]]).precision
    assert [even.round_up(bound) for bound in (0.5, 6.0, 6 + 1e-14, 6.1)] == [6, 6, 6, 12]
    halves = qm.Problem.from_matrices([[0, 0.5], [1, 0]], [[0, 1], [1, 0]]).precision
    assert halves.round_up(0.7) == 0.7


def test_narrow_integers_do_not_overflow():
    big = np.array([[0, 2**20], [2**20, 0]], dtype=np.int32)
    assert qm.evaluate(qm.Problem.from_matrices(big, big), [0, 1]) == 2**41


def test_a_problem_keeps_its_own_copy_of_the_data():
    flow = np.array(FLOW, dtype=float)
    problem = qm.Problem.from_matrices(flow, DISTANCE)
    flow[0, 1] = 99
    assert qm.evaluate(problem, [0, 2]) == 20


def test_pairs_are_given_by_name_or_by_index():
    problem = qm.Problem.from_matrices(
        FLOW, DISTANCE, facilities="ab", locations="xyz", fixed={"b": "z"}, forbidden=[(0, 1)]
    )
    assert (problem.fixed, problem.forbidden) == (((1, 2),), ((0, 1),))
    assert qm.evaluate(problem, {"b": "z", "a": "x"}) == 20


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"flow": [[0, 1], [2]]}, "different lengths"),
        ({"flow": [[0, 1, 2], [2, 0, 1]]}, "square"),
        ({"flow": []}, "non-empty"),
        ({"flow": [[0, np.nan], [1, 0]]}, r"flow\[0, 1\] is NaN"),
        ({"flow": [[0, None], [1, 0]]}, "missing"),
        ({"flow": [[0, np.inf], [1, 0]]}, "infinite"),
        ({"flow": [["0", "1"], ["1", "0"]]}, "real numbers"),
        ({"flow": [[0, 1j], [1, 0]]}, "real numbers"),
        ({"flow": np.ones((4, 4))}, "4 facilities do not fit in 3"),
        ({"flow": [[0, 2**60], [1, 0]]}, "too large for exact arithmetic"),
        ({"flow": [[0, 1e-300], [0, 0]]}, "smaller units"),
        ({"flow": np.ma.masked_equal(FLOW, 2)}, "masked"),
        ({"linear": np.ones((3, 2))}, r"\(2, 3\)"),
        ({"facilities": ["a"]}, "2 facility names"),
        ({"facilities": ["a", "a"]}, "'a' is used 2 times"),
        ({"fixed": {"Lab": "1"}}, "unknown facility 'Lab'"),
        ({"fixed": {0: 3}}, "location index 3"),
        ({"fixed": {"1": "3", "2": "3"}}, "both fixed to '3'"),
        ({"fixed": [("1", "2"), ("1", "3")]}, "fixed to both"),
        ({"forbidden": ["12"]}, "not a pair"),
    ],
)
def test_bad_data_is_refused_with_the_cause(changes, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.Problem.from_matrices(**{"flow": FLOW, "distance": DISTANCE, **changes})


def test_a_tensor_with_its_indices_in_another_order_is_refused():
    with pytest.raises(qm.InputError, match="facility, facility, location, location"):
        qm.Problem.from_tensor(np.ones((2, 3, 2, 3)))


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ([0], "needs 2 integers"),
        ([0.5, 1], "needs 2 integers"),
        ([0, 3], "index 3"),
        ([0, -1], "index -1"),
        ([0, 0], "both assigned"),
        ([1, 0], "fixed to '1'"),
        ([0, 2], "forbidden"),
        ({"1": "1"}, "no location to '2'"),
    ],
)
def test_evaluate_refuses_what_is_no_allowed_assignment(assignment, cause):
    problem = qm.Problem.from_matrices(FLOW, DISTANCE, fixed={0: 0}, forbidden={1: 2})
    with pytest.raises(qm.InputError, match=cause):
        qm.evaluate(problem, assignment)


@pytest.mark.parametrize(
    "spell",
    [
        np.argwhere,
        lambda mask: np.argwhere(mask).tolist(),
        lambda mask: zip(*np.nonzero(mask), strict=True),
        lambda mask: [(str(i + 1), str(p + 1)) for i, p in np.argwhere(mask)],
    ],
    ids=["array", "lists", "numpy integers", "names"],
)
def test_a_dense_mask_looks_each_key_up_once(monkeypatch, spell):
    size, looked_up = 30, []
    mask = np.random.default_rng(0).random((size, size)) < 0.8
    problem = qm.Problem.from_matrices(np.ones((size, size)), np.ones((size, size)))

    def counted(kind, key, among):
        looked_up.append((kind, key))
        return index_of(kind, key, among)

    monkeypatch.setattr("qapmodels.problem.names.index_of", counted)
    problem = problem.constrained(forbidden=spell(mask))
    assert len(looked_up) == 2 * size
    assert problem.forbidden == tuple((i, p) for i, p in np.ndindex(size, size) if mask[i, p])
    assert np.array_equal(problem.allowed_locations(), ~mask)
    assert len(qm.broken_rules(problem, np.arange(size))) == mask.trace()


def test_a_float_stays_a_name_beside_the_index_that_it_equals():
    problem = qm.Problem.from_matrices(FLOW, DISTANCE, forbidden=[(1, 0), (1.0, 0)])
    assert problem.forbidden == ((0, 0), (1, 0))


def test_pair_rules_clash_as_their_distances_say():
    distance = np.random.default_rng(0).integers(0, 9, (5, 5))
    problem = qm.Problem.from_matrices(np.ones((4, 4)), distance).constrained(
        within=[(0, 1, 6), (3, 2, 6)], apart=[(1, 0, 2), (1, 2, 6)]
    )
    ranges = {(0, 1): (2, 6), (2, 3): (0, 6), (1, 2): (6, 9)}
    clashes = problem.clashing_locations()
    assert clashes.keys() == ranges.keys()
    for pair, (least, most) in ranges.items():
        fits = (least <= distance) & (distance <= most)
        assert np.array_equal(clashes[pair], ~(fits & fits.T))
