"""Translate a proof that has only duals into a VIPR certificate for the Adams-Johnson MILP.

The certificate assumes that the objective beats the claim. A step's duals then combine the model's
rows into an inequality over ``x`` alone, which is absurd or rules placements out. Each child is one
more assumption that ends in an absurdity, and so is ruled out too.
"""

from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import TextIO

import numpy as np

from qapmodels.basics.arrays import off_diagonal, true_cells
from qapmodels.models import build_formulation
from qapmodels.models.catalogue import MILPS
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement
from qapmodels.proof.checker import Array, Node, Proof, Step, check_step, free_ones, read_steps
from qapmodels.solvers.proving.vipr_file import ViprFile

RuledOut = dict[Placement, int]
"""For each placement that is ruled out, the constraint that says so."""


def write_vipr(problem: Problem, proof_path: Path, file: TextIO) -> None:
    with proof_path.open("rb") as source:
        proof = Proof(source)
        steps = [step for frame in proof.frames() for step in read_steps(proof.problem, frame)]
    _Translation(problem, proof, steps).write(file)


class _Translation:
    def __init__(self, problem: Problem, proof: Proof, steps: list[Step]) -> None:
        self._proof, self._size = proof, proof.problem.size
        self._model = model = build_formulation(problem, MILPS["adams-johnson"])
        self._file = file = ViprFile(model)
        self._x = {pair: file.number(x) for pair, x in model.x.items()}
        self._steps: dict[Node, Step] = {}
        for step in steps:
            if step.line >= 0 or not check_step(proof.problem, proof.claim, step).children:
                self._steps.setdefault(tuple(step.at.tolist()), step)
        placements = np.indices((self._size,) * 2).reshape(2, -1)
        tensor = proof.problem.costs.between(*placements).astype(object).reshape((self._size,) * 4)
        self._pairs = tensor + tensor.transpose(2, 3, 0, 1)
        # Each row as sum(y) - x == 0, whichever way round the model has it.
        self._rows = [
            (side, index, file.number(row), -file.terms(row.body)[self._x[index[:2]]])
            for side, rows in enumerate((model.place_other, model.fill_other))
            for index, row in rows.items()
        ]
        step_size, sign = proof.problem.step, problem.sign
        self._cost = {k: sign * value // step_size for k, value in file.objective.items()}
        self._dearest = (proof.claim - 1) // step_size
        self._beats_claim = file.assume(self._cost, "L", self._dearest)

    def write(self, output: TextIO) -> None:
        file, proof, model = self._file, self._proof, self._model
        forbidden = {pair: file.number(row) for pair, row in model.forbidden_pair.items()}
        absurd = self._refute((-1,) * self._size, forbidden)
        holds = file.assume(self._cost, "G", self._dearest + 1)
        cases = (absurd, self._beats_claim), (holds, holds)
        proved = file.join(self._cost, "G", self._dearest + 1, *cases)
        sign, at = proof.problem.sign, proof.assignment.tolist()
        sense, multiple = "G" if sign > 0 else "L", {proved: sign * proof.problem.step}
        file.combine(file.objective, sense, sign * proof.claim, multiple)

        ones = [model.x[pair] for pair in enumerate(at)]
        ones += (model.y[i, j, at[i], at[j]] for j in range(len(at)) for i in range(j))
        found = sign * (float("inf") if proof.objective is None else proof.objective)
        low, high = sorted((sign * proof.claim, found))
        file.write(output, low, high, ones)

    def _refute(self, node: Node, ruled_out: RuledOut) -> int:
        """Return an absurdity that follows from a node's assumptions."""
        file, step, x = self._file, self._steps[node], self._x
        added, room, multipliers = self._inequality(step, ruled_out)
        if room < 0:
            return file.combine({}, "L", room, multipliers | {k: -v for k, v in added.items()})
        inequality, ruled_out = file.combine(added, "L", room, multipliers), dict(ruled_out)
        for pair, k in x.items():
            if added.get(k, 0) > room:
                others = {j: Fraction(-v, added[k]) for j, v in added.items() if j != k}
                share = {inequality: Fraction(1, added[k]), **others}
                ruled_out[pair] = file.combine({k: 1}, "L", 0, share, rounded=True)

        facilities, locations = free_ones(step.at)
        on_row, m = step.line < len(facilities), len(facilities)
        row, cells = self._line(
            *((0, facilities[step.line]) if on_row else (1, locations[step.line - m]))
        )
        for i, p in cells:
            if (i, p) not in ruled_out:
                ruled_out[i, p] = self._refute_child(
                    (*node[:i], p, *node[i + 1 :]), (i, p), ruled_out
                )
        return file.combine({}, "L", -1, {row: -1, **{ruled_out[pair]: 1 for pair in cells}})

    def _refute_child(self, child: Node, placement: Placement, ruled_out: RuledOut) -> int:
        """Return the constraint that rules a placement out."""
        file, x, below = self._file, self._x, dict(ruled_out)
        placed = file.assume({x[placement]: 1}, "G", 1)
        for row, cells in map(self._line, (0, 1), placement):
            for pair in cells:
                if pair != placement and pair not in below:
                    others = {x[cell]: -1 for cell in cells if cell not in (pair, placement)}
                    below[pair] = file.combine({x[pair]: 1}, "L", 0, {row: 1, placed: -1, **others})
        absurd, unused = self._refute(child, below), file.assume({x[placement]: 1}, "L", 0)
        return file.join({x[placement]: 1}, "L", 0, (absurd, placed), (unused, unused))

    def _line(self, side: int, index: int) -> tuple[int, list[Placement]]:
        """Return the assignment row of a facility (side 0) or of a location, and its placements."""
        row = (self._model.place_facility, self._model.fill_location)[side][index]
        return self._file.number(row), [pair for pair in self._x if pair[side] == index]

    def _inequality(
        self, step: Step, ruled_out: RuledOut
    ) -> tuple[dict[int, int], int, dict[int, int]]:
        """Return ``sum(added x) <= room``, and the multipliers that give it."""
        problem, n, file = self._proof.problem, self._size, self._file
        scale = 2 * problem.scale  # so that half of a pair's remainder is whole
        alive = np.ones((n, n), dtype=np.bool_)
        for pair in ruled_out:
            alive[pair] = False
        never = 16 * n * (scale * problem.largest_absolute_cost + int(np.abs(step.u).max())) + 1
        duals, left = _whole_duals(step, self._pairs * scale, alive, never)
        table = problem.costs.linear.astype(object) * scale + duals.sum(axis=(0, 3))
        u = np.array([table[i, p] for i, p in enumerate(step.at)], dtype=object)
        u[step.at < 0] = 2 * step.u.astype(object)
        v = np.where(alive, table - u[:, None], never).min(axis=0)
        reduced = table - u[:, None] - v

        multipliers: dict[int, int] = defaultdict(int, {self._beats_claim: scale * problem.step})
        for side, index, row, direction in self._rows:
            multipliers[row] = -direction * duals[side][index]
        for (i, j, p, q), y in self._model.y.items():
            multipliers[file.number(y)] = -left[i, p, j, q]
        for side, values in enumerate((u, v)):
            for index, value in enumerate(values):
                multipliers[self._line(side, index)[0]] = -value
        for pair, constraint in ruled_out.items():
            value = reduced[pair] if problem.costs.allowed[pair] else -u[pair[0]] - v[pair[1]]
            multipliers[constraint if value < 0 else self._x[pair]] -= value
        room = scale * problem.step * self._dearest - u.sum() - v.sum()
        return {self._x[pair]: reduced[pair] for pair in true_cells(alive)}, room, multipliers


def _whole_duals(step: Step, pairs: Array, alive: Array, never: int) -> tuple[Array, Array]:
    """Return duals ``[side,i,p,k]`` for the whole model, and what they leave of each pair: >= 0."""
    n, every, (facilities, locations) = len(alive), np.arange(len(alive)), free_ones(step.at)
    duals = np.zeros((2, n, n, n), dtype=object)
    rows, columns = np.nonzero(step.mask)
    for side, others in enumerate((facilities, locations)):
        given = 2 * step.unit * step.duals[side].astype(object)
        duals[side, facilities[rows, None], locations[columns, None], others] = given
    for k, r in enumerate(step.at.tolist()):
        if r >= 0:  # a pair with a placed facility is a linear cost, or a constant
            duals[0, :, :, k] = np.where(
                step.at[:, None] < 0, pairs[..., k, r], pairs[..., k, r] // 2
            )

    def left() -> Array:
        duals[0, every, :, every] = duals[1][:, every, every] = 0
        taken = duals[0][..., None] + duals[1][:, :, None]
        return pairs - taken - taken.transpose(2, 3, 0, 1)

    possible = off_diagonal(n)[:, None, :, None] & off_diagonal(n)[:, None]
    duals[:, ~alive] = 0
    duals[0] += np.where(possible & alive, left(), 2 * never).min(axis=3) // 2 * alive[..., None]
    duals[0, ~alive] = min(left().min(), 0)
    return duals, left()
