"""A digest by which a problem is known again. Stored files hold it, so it must not change."""

import hashlib
import json

import numpy as np

from qapmodels.problem.definition import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann


def fingerprint(problem: Problem) -> str:
    """Return a digest of all that decides the optimum. Names do not."""
    costs = problem.costs
    arrays = (
        (costs.flow, costs.distance) if isinstance(costs, KoopmansBeckmann) else (costs.quadratic,)
    )
    traits = [problem.kind, costs.shape, problem.maximize, problem.fixed, problem.forbidden]
    digest = hashlib.sha256(json.dumps(traits).encode())
    for array in (*arrays, problem.linear):
        digest.update((array + 0.0).astype("<f8").tobytes())  # adding 0 turns -0.0 into 0.0
    if problem.rules or problem.capacity:  # any other problem keeps the digest that it always had
        square, rules = problem.square, problem.square.rules
        parts = (rules.kinds, rules.clashes, rules.moves, rules.spare_moves) if rules else ()
        for part in (problem.slots.location, square.allowed, *parts):
            digest.update(np.asarray(part, dtype="<i8").tobytes())
    return digest.hexdigest()
