"""Check a proof that no assignment of a QAP costs less than a claimed bound.

    python checker.py PROOF [FILE.dat]

With a QAPLIB file, also check that the proof is about that instance. The exit code is 0 if all
holds, 1 if the proof is wrong or about another instance, and 2 if a file cannot be used.

This file stands alone, and trusts nothing in the proof. docs/proof-format.md defines the format,
and shows why each rule is sound. All arithmetic is exact.

A *counterexample* is an allowed assignment that costs less than the claim. A *node* is a partial
assignment. The checker keeps *open* nodes, each with a mask. If there is any counterexample, then
some open node has one, and all that it has keep to its mask. At first the root is open. Each *step*
closes a node, narrows its mask, or replaces it by children. In the end none may be left.
"""

import decimal
import itertools
import math
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

MAGIC = b"qapmodels proof 1\n"
NO_BOUND, BY_SORTING, BY_DUALS, WITH_CUTS = range(4)

# These bound the memory, and the work of a step, whatever a file says.
MAX_FRAME_BYTES, MAX_NUMBERS, MAX_OPEN_BITS = 2**27, 2**25, 2**33
MAX_SIZE, MAX_DUALS_SIZE, MAX_REGIONS = 2000, 50, 256
MAX_RANK, MAX_SYMMETRIES, MAX_TOTAL_COST = 4096, 64, 2**62
# A frame's steps and symmetries, per stored byte: or a small file could inflate to hours of work.
MAX_CHECKS_PER_BYTE = 4

NUMBER = re.compile(r"[+-]?(\d{1,400}(\.\d{0,400})?|\.\d{1,400})([eE][+-]?\d{1,3})?", re.ASCII)

Array = Any
Node = tuple[int, ...]
"""The location of each facility, or -1."""


class DamagedError(Exception):
    """A file is not of its format, or exceeds a limit of this checker."""


class WrongError(Exception):
    """The proof does not establish its claim. The arguments are the cause, and perhaps its node."""

    def __str__(self) -> str:
        cause, *nodes = self.args
        placed = [f"{i}={p}" for node in nodes for i, p in enumerate(node) if p >= 0]
        return f"at the node [{', '.join(placed)}], {cause}" if nodes else str(cause)


def require(condition: object, cause: str) -> None:
    if not condition:
        raise DamagedError(cause)


def largest(*arrays: Array) -> int:
    """Return the greatest absolute value, as a Python integer."""
    return max((max(int(a.max()), -int(a.min())) for a in arrays if a.size), default=0)


def product(left: Array, right: Array) -> Array:
    """Multiply integer matrices. Below 2^53, doubles hold every partial sum exactly, and BLAS is
    many times faster than integers. Larger numbers are split into high and low digits."""
    if largest(left) * largest(right) * len(right) < 2**53:
        return (left.astype(np.float64) @ right.astype(np.float64)).astype(np.int64)
    if largest(left) < largest(right):
        return product(right.T, left.T).T
    base = 2 ** (largest(left).bit_length() // 2)
    return product(left // base, right).astype(object) * base + product(left % base, right)


def divisor(values: Array) -> int:
    return int(np.gcd.reduce(values, axis=None, initial=0))


def submatrix(matrix: Array, rows: Array, columns: Array) -> Array:
    return matrix.take(columns, axis=1).take(rows, axis=0)


class Rules(NamedTuple):
    """An assignment has at most ``spare`` of the placements in ``moves``, and no ``(i,p)`` and
    ``(j,q)`` with ``clashes[kinds[i,j], p, q]``."""

    kinds: Array
    clashes: Array
    moves: Array
    spare: int

    def between(self, i: Array, p: Array) -> Array:
        return self.clashes[submatrix(self.kinds, i, i), p[:, None], p]

    def below(self, k: Array, r: Array, i: Array, p: Array) -> tuple["Rules", Array]:
        """Return the rules, and what they allow, once facilities ``k`` are at locations ``r``."""
        moves, spare = submatrix(self.moves, i, p), self.spare - int(self.moves[k, r].sum())
        must_move = moves.all(axis=1)[:, None]
        allowed = must_move.sum() + (moves & ~must_move) <= spare
        for facility, location in zip(k, r, strict=True):
            allowed &= ~submatrix(self.clashes[:, location], self.kinds[facility, i], p)
        return Rules(
            submatrix(self.kinds, i, i), self.clashes[:, p][:, :, p], moves, spare
        ), allowed


class Costs(NamedTuple):
    """An assignment costs ``constant + sum(linear[i,p]) + sum(C[i,p,j,q])`` over its placements
    ``(i,p)`` and ``(j,q)``. ``C`` is ``tensor``, or else ``flow[i,j] * distance[p,q]``."""

    constant: int
    linear: Array
    allowed: Array
    flow: Array = None
    distance: Array = None
    tensor: Array = None
    rules: Rules | None = None

    def between(self, i: Array, p: Array) -> Array:
        """Return ``C`` as a matrix over the given placements."""
        if self.tensor is not None:
            return self.tensor[i, p][:, i, p]
        return submatrix(self.flow, i, i) * submatrix(self.distance, p, p)

    def below(self, at: Array, i: Array, p: Array) -> "Costs":
        """Return the costs of a node's free facilities ``i`` at its free locations ``p``."""
        r = at[k := (at >= 0).nonzero()[0]]
        constant = self.constant + int(self.linear[k, r].sum() + self.between(k, r).sum())
        linear, allowed = submatrix(self.linear, i, p), submatrix(self.allowed, i, p)
        rules, by_rules = self.rules.below(k, r, i, p) if self.rules else (None, True)
        allowed &= by_rules
        if self.tensor is not None:
            placed = self.tensor[k, r].sum(axis=0) + self.tensor[:, :, k, r].sum(axis=2)
            tensor = self.tensor[i][:, p][:, :, i][:, :, :, p]
            return Costs(
                constant, linear + submatrix(placed, i, p), allowed, None, None, tensor, rules
            )
        flow, distance = self.flow, self.distance
        linear += submatrix(flow, i, k) @ submatrix(distance, p, r).T
        linear += submatrix(flow, k, i).T @ submatrix(distance, r, p)
        flow, distance = submatrix(flow, i, i), submatrix(distance, p, p)
        return Costs(constant, linear, allowed, flow, distance, None, rules)


def free_ones(at: Array) -> tuple[Array, Array]:
    """Return a node's free facilities and locations, in rising order: its rows and columns."""
    return (at < 0).nonzero()[0], (np.bincount(at + 1, minlength=len(at) + 1)[1:] == 0).nonzero()[0]


def read_rules(n: int, kinds: Array, clashes: Array, moves: Array) -> Rules:
    count, rest = divmod(len(clashes), n * n)
    require(len(kinds) == len(moves) - 1 == n * n and not rest, "the rules do not fit the size")
    require(count <= n * n, "there are more kinds of rules than pairs of facilities")
    kinds, clashes = kinds.reshape(n, n), clashes.reshape(count, n, n) != 0
    require(0 <= kinds.min() <= kinds.max() < count, "a rule's kind is unknown")
    require(not clashes[kinds.diagonal()].any(), "a facility clashes with itself")
    # The checks look at a pair of placements from one side only.
    is_symmetric = (kinds == kinds.T).all() and (clashes == clashes.transpose(0, 2, 1)).all()
    require(is_symmetric, "the rules are not symmetric")
    return Rules(kinds, clashes, moves[1:].reshape(n, n) != 0, int(moves[0]))


class Problem:
    """The costs of a proof's first frame. The user's are ``sign * cost / 2^exponent``, to within
    ``margin / 2^exponent``. Witnesses count in units of ``1 / scale``."""

    def __init__(self, arrays: list[Array]) -> None:
        require(len(arrays) in (4, 5, 7, 8) and len(arrays[0]) == 5, "the problem is malformed")
        n, self.sign, self.exponent, self.margin, self.scale = arrays[0].tolist()
        require(n >= 1 and abs(self.sign) == 1, "the problem is malformed")
        require(abs(self.exponent) < 999 and self.margin >= 0 < self.scale, "its units are wrong")
        most = MAX_SIZE if len(arrays) in (5, 8) else MAX_DUALS_SIZE
        require(n <= most, f"the problem has more than {most} facilities")
        rules = read_rules(n, *arrays[-3:]) if len(arrays) > 5 else None
        _, allowed, linear, *parts = arrays = arrays[:-3] if rules else arrays
        lengths = [n * n] * 4 if len(parts) == 2 else [n * n, n * n, n**4]
        require([len(array) for array in arrays[1:]] == lengths, "the costs do not fit the size")

        # This bounds every cost, even a node's linear ones. No total is above n times as much.
        self.size, entry = n, math.prod(largest(part) + 1 for part in parts)
        self.largest_absolute_cost = largest(linear) + 2 * n * entry
        self.largest_total = n * self.largest_absolute_cost
        require(self.largest_total < MAX_TOTAL_COST, "the costs are too large")
        linear, allowed = linear.reshape(n, n), allowed.reshape(n, n) != 0
        apart = ~np.eye(n, dtype=bool)
        if len(parts) == 2:
            flow, distance = (part.reshape(n, n) * apart for part in parts)
            self.costs = Costs(0, linear, allowed, flow, distance, rules=rules)
            if (distance == distance.T).all():  # each pair is paid for in both directions
                flow = flow + flow.T
            elif (flow == flow.T).all():
                distance = distance + distance.T
            pairs = divisor(flow) * divisor(distance)
        else:
            tensor = parts[0].reshape(n, n, n, n) * apart[:, None, :, None]
            tensor *= apart[:, None]
            self.costs = Costs(0, linear, allowed, tensor=tensor, rules=rules)
            pairs = divisor(tensor + tensor.transpose(2, 3, 0, 1))
        self.step = math.gcd(pairs, divisor(linear)) or 1  # it divides every assignment's cost

    def in_users_terms(self, cost: int) -> Fraction:
        return Fraction(self.sign * cost, Fraction(2) ** self.exponent)


class Step(NamedTuple):
    """``line`` is the row, or from m on the column, to branch on; or -1."""

    at: Array
    mask: Array
    rule: int
    line: int
    symmetries: Array
    u: Array
    unit: int
    duals: Array
    square_unit: int
    factor: Array
    ranks: Array = np.zeros(0, dtype=np.int64)
    turned: int = 0
    regions: Array = np.zeros((0, 0), dtype=np.int64)
    cuts: Array = np.zeros((0, 5), dtype=np.int64)
    multipliers: Array = np.zeros(0, dtype=np.int64)


def placement_bounds(problem: Problem, costs: Costs, step: Step) -> tuple[int, Array]:
    """Return a bound on the assignments within the mask, and what each placement adds to it."""
    m, rank = len(step.mask), step.factor.shape[1]
    taken = abs(step.unit) * (largest(step.duals) + 1) + 3 * sum(step.multipliers.tolist())
    square = step.square_unit * (largest(step.factor) ** 2 * rank + 1)
    # `never` stands for the cost of what the mask excludes. Any value would be sound. No number
    # below is past (4 m + 16) * never, so where 64 bits are used, nothing overflows.
    largest_term = problem.scale * problem.largest_absolute_cost + taken + square
    never = 4 * (problem.size + 1) * largest_term + 4 * largest(step.u)
    kind = np.int64 if (4 * m + 16) * never < 2**63 else object
    table = costs.linear.astype(kind) * problem.scale
    constant = costs.constant * problem.scale
    if step.rule == BY_SORTING:
        table += sorted_products(costs).astype(kind) * problem.scale
    else:
        quadratic = costs.between(*step.mask.nonzero()).astype(kind, copy=False)
        quadratic *= problem.scale
        if len(step.cuts):
            quadratic += cut_costs(step).astype(kind)
            constant -= 2 * sum(step.multipliers[step.cuts[:, 4] > 0].tolist())
        if costs.rules:
            quadratic[costs.rules.between(*step.mask.nonzero())] = never
        table[step.mask] += pair_charges(quadratic, step, never)
    reduced = np.where(step.mask, table, np.array(never, kind)) - step.u.astype(kind)[:, None]
    v = reduced.min(axis=0)
    return constant + sum(step.u.tolist()) + sum(v.tolist()), reduced - v


def sorted_products(costs: Costs) -> Array:
    """A placement pays at least its rising flows times its falling distances."""
    m = len(costs.flow)
    apart = ~np.eye(m, dtype=bool)
    flows, distances = (np.sort(a[apart].reshape(m, m - 1)) for a in (costs.flow, costs.distance))
    return product(flows, distances[:, ::-1].T)


def cut_costs(step: Step) -> Array:
    """Return the cuts' left sides, times their multipliers, as costs over the mask's placements.

    A region's border crosses none or two of the sides of a triangle ``a, b, c``. So with a sign of
    -1 or 1, ``crosses(a,b) + sign * (crosses(a,c) + crosses(b,c)) <= 1 + sign``.
    """
    m, (region, a, b, c, sign) = len(step.mask), step.cuts.T
    weights = np.zeros((m * m, len(step.regions)), dtype=object)
    for side, factor in ((a * m + b, 1), (a * m + c, sign), (b * m + c, sign)):
        np.add.at(weights, (side, region), step.multipliers.astype(object) * factor)
    crosses = (step.regions[:, :, None] != step.regions[:, None]).reshape(-1, m * m)
    corner, site = step.mask.nonzero()[:: -1 if step.turned else 1]
    return product(weights, crosses)[corner[:, None] * m + corner, site[:, None] * m + site]


def pair_charges(quadratic: Array, step: Step, never: int) -> Array:
    """Return charges of the mask's placements: in sum, at most an assignment's quadratic cost."""
    (rows, columns), kind = step.mask.nonzero(), quadratic.dtype
    own = np.arange(len(rows))
    # Placement k takes a[j,k] from its pair with facility j, and b[q,k] from that with location q.
    a, b = step.duals.transpose(0, 2, 1).astype(kind, order="C") * step.unit
    a[rows, own] = b[columns, own] = 0
    charges = a.sum(axis=0) + b.sum(axis=0)
    if step.factor.size:  # x'UU'x is never negative, so subtracting it raises no cost
        square = product(step.factor, step.factor.T).astype(kind) * step.square_unit
        quadratic -= square
        charges -= square.diagonal()
    b[columns, own] = -never  # no two share a location
    quadratic -= a.take(rows, axis=0)
    quadratic -= b.take(columns, axis=0)
    left = quadratic + quadratic.T

    # Each placement is charged half of the least that is left with each other facility.
    least = np.minimum.reduceat(left, rows.searchsorted(np.arange(len(a))), axis=1)
    least[own, rows] = 0
    return charges + np.minimum(least, never).sum(axis=1) // 2


def is_symmetry(costs: Costs, image: Array, *, of_rows: bool) -> bool:
    """Tell whether permuting the rows, or else the columns, changes no cost, mask or rule."""
    same = np.arange(len(image))
    if not np.array_equal(np.sort(image), same):
        return False
    rows, columns = (image, same) if of_rows else (same, image)
    kept = [(array, np.ix_(rows, columns)) for array in (costs.linear, costs.allowed)]
    if costs.tensor is None:
        kept.append((costs.flow if of_rows else costs.distance, np.ix_(image, image)))
    else:
        pairs = costs.tensor + costs.tensor.transpose(2, 3, 0, 1)
        kept.append((pairs, np.ix_(rows, columns, rows, columns)))
    if rules := costs.rules:
        kept.append((rules.moves, np.ix_(rows, columns)))
        by_pairs = rules.kinds if of_rows else rules.clashes.transpose(1, 2, 0)
        kept.append((by_pairs, np.ix_(image, image)))
    return all(np.array_equal(array, array[moved]) for array, moved in kept)


def orbits(costs: Costs, step: Step) -> tuple[Array, Array]:
    """Return each position's first of its orbit: along the line, and across it."""
    m, on_row = len(step.mask), step.line < len(step.mask)
    firsts, sides = np.tile(np.arange(m), (2, 1)), (step.symmetries[:, 0] >= m).astype(int)
    images = step.symmetries - m * sides[:, None]
    for side, image in zip(sides, images, strict=True):
        if not is_symmetry(costs, image, of_rows=on_row == side):
            raise WrongError(f"{image.tolist()} is not a symmetry", tuple(step.at.tolist()))
    before = None
    while before != (before := firsts.sum()):
        np.minimum.at(firsts, sides, firsts[sides[:, None], images])
    return firsts[0], firsts[1]


class Finding(NamedTuple):
    """What replaces a node: for each child, its placement's number (-1 for none) and its mask.

    A mask is the bits of the excluded placements. ``is_whole``: only the problem excludes any.
    """

    node: Node
    mask: int
    is_whole: bool
    children: list[tuple[int, int]]


def check_step(problem: Problem, claim: int, step: Step) -> Finding:
    facilities, locations = free_ones(step.at)
    costs = problem.costs.below(step.at, facilities, locations)
    cells, mask, m = facilities[:, None] * problem.size + locations, step.mask, len(step.mask)
    is_whole = bool((mask >= costs.allowed).all())
    finding = Finding(tuple(step.at.tolist()), bits(cells[costs.allowed & ~mask]), is_whole, [])
    if not mask.any(axis=1).all():  # some facility has nowhere to go
        return finding
    if step.rule != NO_BOUND:
        # No counterexample costs more than the last multiple of the divisor below the claim.
        dearest = (claim - 1) // problem.step * problem.step * problem.scale
        bound, added = placement_bounds(problem, costs, step)
        if bound > dearest:
            return finding
        mask = mask & (added <= min(dearest - bound, largest(added)))
    narrowed = bits(cells[~mask])
    if step.line < 0:
        return finding._replace(children=[(-1, narrowed)])

    (cells, mask), line = (cells, mask) if step.line < m else (cells.T, mask.T), step.line % m
    if not len(step.symmetries):
        return finding._replace(children=[(k, narrowed) for k in cells[line, mask[line]].tolist()])
    along, across = orbits(costs, step)
    images = cells[(across == across[line]) & (np.arange(m) != line)]
    for k in np.flatnonzero(mask[line] & (along == np.arange(m))):
        # A symmetry would turn these into the placement of a sibling of a lower rank.
        symmetric = images[:, step.ranks[along] < step.ranks[k]].ravel() if len(images) else ()
        excluded = narrowed | bits(symmetric) if len(symmetric) else narrowed
        finding.children.append((int(cells[line, k]), excluded))
    return finding


def bits(positions: Array) -> int:
    flags = np.bincount(positions).astype(bool)
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def close_tree(problem: Problem, findings: Iterable[Finding]) -> int:
    """Follow the findings from the root until no node is open. Return how many there were."""
    n, count = problem.size, 0
    still_open = {(-1,) * n: bits(np.flatnonzero(~problem.costs.allowed))}
    for node, mask, is_whole, children in findings:
        count += 1
        if node in still_open:
            if mask & ~(excluded := still_open.pop(node)):
                raise WrongError("the mask leaves out placements that were not ruled out", node)
            for cell, more in children:
                if cell < 0 or not excluded >> cell & 1:
                    i, p = divmod(cell, n)
                    child = (*node[:i], p, *node[i + 1 :]) if cell >= 0 else node
                    still_open[child] = excluded | more
            require(len(still_open) * (n + 64) ** 2 < MAX_OPEN_BITS, "too many nodes are open")
        elif not children and is_whole:  # a bound that came after the node was branched on
            placed = [(i, p) for i, p in enumerate(node) if p >= 0]
            still_open = {k: v for k, v in still_open.items() if any(k[i] != p for i, p in placed)}
    for node in still_open:
        raise WrongError("no step shows that nothing beats the claim", node)
    return count


def unpack(frame: bytes) -> list[Array]:
    """Return a frame's arrays. Each is its length, its width, and its bytes plane by plane."""
    inflater = zlib.decompressobj()
    try:
        data = memoryview(inflater.decompress(frame, MAX_FRAME_BYTES))
    except zlib.error:
        raise DamagedError("a frame does not inflate") from None
    require(inflater.eof, "a frame is cut short, or too large")
    require(not inflater.unused_data, "a frame has bytes after its zlib stream")
    arrays: list[Array] = []
    total = 0
    while data:
        count, width = int.from_bytes(data[:4], "little"), int.from_bytes(data[4:5], "little")
        total, end = total + count, 5 + count * width
        require(1 <= width <= 8 and end <= len(data), "an array is malformed")
        require(total <= MAX_NUMBERS and len(arrays) < 8, "a frame is too large")
        wide = np.zeros((count, 8), dtype=np.uint8)
        for k, plane in enumerate(np.frombuffer(data[5:end], np.uint8).reshape(width, count)):
            wide[:, k] = plane
        folded = wide.view("<u8")[:, 0]  # 0, -1, 1, -2, ... are stored as 0, 1, 2, 3, ...
        signs = -(wide[:, 0] & 1).astype(np.int8)
        folded >>= 1  # in place, since an array may take 256 MiB
        values = folded.view("<i8")
        values ^= signs
        arrays.append(values)
        data = data[end:]
    return arrays


def read_steps(problem: Problem, frame: bytes) -> Iterator[Step]:
    streams, masks, checks = unpack(frame), 0, 0
    require(len(streams) == 3, "a frame of steps needs three arrays")

    def take(stream: int, *shape: int) -> Array:
        count = math.prod(shape)
        require(min(shape) >= 0 and count <= len(streams[stream]), "a step is cut short")
        taken, streams[stream] = streams[stream][:count], streams[stream][count:]
        return taken.reshape(shape)

    for count in itertools.count():
        if not len(streams[0]):
            return
        require(count * (problem.size + 64) ** 2 < MAX_OPEN_BITS // 16, "a frame is too large")
        rule, line, symmetries, unit, square_unit, rank = take(0, 6).tolist()
        require(0 <= symmetries <= MAX_SYMMETRIES, f"a step takes 0 to {MAX_SYMMETRIES} symmetries")
        require(0 <= rank <= MAX_RANK, f"a step takes a rank from 0 to {MAX_RANK}")
        checks += 1 + symmetries
        require(checks <= MAX_CHECKS_PER_BYTE * len(frame), "a frame has too many steps")
        at = take(1, problem.size)
        placed = at[at >= 0].tolist()
        m = problem.size - len(placed)
        is_node = len(set(placed)) == len(placed) and at.min() >= -1 and at.max() < problem.size
        require(is_node and m > 0 and -1 <= line < 2 * m, "a step's node is malformed")
        by_duals = rule in (BY_DUALS, WITH_CUTS) and m <= MAX_DUALS_SIZE
        by_sorting = rule == BY_SORTING and problem.costs.tensor is None
        require(by_duals or by_sorting or rule == NO_BOUND, "a step's rule does not apply")
        mask, images = take(1, m, m) != 0, take(1, symmetries, m)
        ranks = take(1, m * (symmetries > 0 and int(images[:, 0].max()) >= m))
        masks += len(ranks)  # each child then has its own
        require(masks * (problem.size + 64) ** 2 < MAX_OPEN_BITS, "a frame is too large")
        cells = int(np.count_nonzero(mask)) * by_duals
        u, duals = take(0, m * (rule != NO_BOUND)), take(2, 2, cells, m)
        factor = take(2, cells, rank * by_duals)
        require(square_unit >= 0 and largest(factor) ** 2 * rank < 2**53, "a square is malformed")
        step = Step(at, mask, rule, line, images, u, unit, duals, square_unit, factor, ranks)
        if rule == WITH_CUTS:
            turned, sets, rows = take(0, 3).tolist()
            regions, cuts, multipliers = take(1, sets, m) != 0, take(1, rows, 5), take(0, rows)
            fits = (cuts[:, :4] >= 0) & (cuts[:, :4] < [sets, m, m, m]) & (abs(cuts[:, 4:]) == 1)
            is_sound = fits.all() and (multipliers >= 0).all()
            require(is_sound and sets <= MAX_REGIONS, "a cut is malformed")
            step = Step(*step[:11], turned, regions, cuts, multipliers)
        yield step


def check_frame(problem: Problem, claim: int, frame: bytes) -> list[Finding]:
    return [check_step(problem, claim, step) for step in read_steps(problem, frame)]


class Proof:
    """An open file. Its problem is built on first use, so that a caller can compare it before."""

    def __init__(self, file: BinaryIO) -> None:
        self.file, self.length = file, file.seek(0, 2)
        file.seek(0)
        require(file.read(len(MAGIC)) == MAGIC, "this is not a proof of format 1")
        file.seek(0)
        checksum = 0
        while chunk := file.read(max(min(2**22, self.length - 4 - file.tell()), 0)):
            checksum = zlib.crc32(chunk, checksum)
        require(file.read() == checksum.to_bytes(4, "little"), "its checksum does not match")
        file.seek(self.length - 12)
        self.claim_start = int.from_bytes(file.read(8), "little")
        require(self.claim_start < self.length, "its claim is missing")

        file.seek(self.claim_start)
        ending = unpack(self.read_frame())
        require(len(ending) == 2 and len(ending[0]) == 1, "its claim is malformed")
        require(file.tell() == self.length - 12, "its claim is not its last frame")
        self.claim, self.assignment = int(ending[0][0]), ending[1]
        file.seek(len(MAGIC))
        self.problem_frame = self.read_frame()

    @cached_property
    def problem(self) -> Problem:
        return Problem(unpack(self.problem_frame))

    def read_frame(self) -> bytes:
        length = int.from_bytes(self.file.read(4), "little")
        require(length <= min(MAX_FRAME_BYTES, self.length - self.file.tell()), "a frame is cut")
        return self.file.read(length)

    def frames(self) -> Iterator[bytes]:
        while self.file.tell() < self.claim_start:
            yield self.read_frame()
        require(self.file.tell() == self.claim_start, "a frame runs into the claim")

    @cached_property
    def objective(self) -> int | None:
        """The cost of the proof's assignment, if it has one."""
        at, costs, every = self.assignment, self.problem.costs, np.arange(self.problem.size)
        if not len(at):
            return None
        if not (np.array_equal(np.sort(at), every) and costs.allowed[every, at].all()):
            raise WrongError("its assignment is not an allowed one")
        rules = costs.rules
        if rules and (rules.between(every, at).any() or rules.moves[every, at].sum() > rules.spare):
            raise WrongError("its assignment breaks a rule")
        return costs.below(at, *free_ones(at)).constant

    def check(self, checked: Callable[[Iterator[bytes]], Iterable[list[Finding]]]) -> int:
        """Return the number of steps, given what applies `check_frame` to each frame in turn."""
        if self.objective is not None and self.objective < self.claim:
            raise WrongError("its own assignment beats its claim")
        findings = (finding for frame in checked(self.frames()) for finding in frame)
        return close_tree(self.problem, findings)

    @property
    def bound(self) -> Fraction | None:
        """What the claim means in the user's terms. None if it leaves no assignment at all."""
        problem = self.problem
        is_past_all = self.claim > problem.largest_total
        return None if is_past_all else problem.in_users_terms(self.claim - problem.margin)


class Instance(NamedTuple):
    """A QAPLIB file's matrices, in Python's integers. They count in units of ``unit``."""

    unit: Fraction
    flow: Array
    distance: Array
    linear: Array


def read_qaplib(data: bytes) -> Instance:
    """Read the size, the flows, the distances and perhaps linear costs, as exact decimals."""
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = data.decode(encoding, "replace").rstrip("\x1a").rstrip().removesuffix("EOF")
    lines = [words for line in re.split("[\r\n]", text) if (words := line.split("#")[0].split())]
    is_numeric = [all(map(NUMBER.fullmatch, words)) for words in lines]
    require(any(is_numeric[:4]), "the instance does not start with numbers")
    titles = is_numeric.index(True)
    require(all(is_numeric[titles:]), "the instance has a word that is not a number")
    words = [word for line in lines[titles:] for word in line]
    exact = {word: Fraction(word) for word in set(words)}
    require(exact[words[0]] >= 1 and exact[words[0]] % 1 == 0, "the instance has no size")

    n, values = int(exact[words[0]]), [exact[word] for word in words]
    start, count = find_matrices(n, values, list(itertools.accumulate(map(len, lines[titles:]))))
    denominator = math.lcm(*(value.denominator for value in exact.values()))
    whole = {word: int(value * denominator) for word, value in exact.items()}
    matrices = np.zeros(3 * n * n, dtype=object)
    matrices[: count * n * n] = [whole[word] for word in words[start : start + count * n * n]]
    return Instance(Fraction(1, denominator), *matrices.reshape(3, n, n))


def find_matrices(n: int, values: list[Fraction], line_ends: list[int]) -> tuple[int, int]:
    """Return where the matrices start, and how many there are. Up to two numbers may follow the
    size, and a value or a solution may follow the matrices."""

    def is_result(rest: list[Fraction]) -> bool:
        if not 1 < len(rest) <= n + 2:
            return len(rest) <= 1
        windows = [sorted(rest[first : first + n]) for first in range(len(rest) - n + 1)]
        return any(w in (list(range(n)), list(range(1, n + 1))) for w in windows)

    def counts(start: int) -> list[int]:
        ends = {count: start + count * n * n for count in (3, 2)}
        return [k for k, end in ends.items() if end <= len(values) and is_result(values[end:])]

    start = line_ends[0] if line_ends[0] <= 3 < len(values) else 1
    if len(values) - start not in (2 * n * n, 3 * n * n):
        starts = [k for k in (1, 2, 3) if {k, k + 2 * n * n} <= set(line_ends) and counts(k)]
        require(len(starts) == 1, f"the instance is not two or three {n} x {n} matrices")
        start = starts[0]
    return start, counts(start)[0]


def deviation(rounded: Array, exact: Array, factor: Fraction) -> Fraction:
    """Return the greatest absolute value of ``rounded - factor * exact``."""
    difference = rounded.astype(object) * factor.denominator - exact * factor.numerator
    return Fraction(largest(difference), factor.denominator)


def rounding_error(problem: Problem, instance: Instance) -> Fraction:
    """Bound how far any assignment's cost in the proof is from ``2^exponent`` times its own."""
    unit, flow, distance, linear = instance
    n, costs = len(flow), problem.costs
    factor = Fraction(2) ** problem.exponent * unit * unit  # for a flow times a distance
    linear = linear * unit.denominator + np.outer(flow.diagonal(), distance.diagonal())
    error: Fraction = n * deviation(costs.linear, linear, factor)
    flow, distance = (matrix * ~np.eye(n, dtype=bool) for matrix in (flow, distance))
    if costs.tensor is not None:
        tensor = flow[:, None, :, None] * distance[:, None]
        return error + n * (n - 1) * deviation(costs.tensor, tensor, factor)

    # The proof does not say how it splits 2^exponent between the flows and the distances. Any split
    # gives a sound bound, by FD - fd = (F - f) D + f (D - d). An even one balances their lengths.
    lengths = [binary_length(largest(matrix) * unit) for matrix in (flow, distance)]
    errors: list[Fraction] = []
    for split in {0, problem.exponent, (problem.exponent + lengths[1] - lengths[0]) // 2}:
        flow_factor = Fraction(2) ** split * unit
        by_flows = deviation(costs.flow, flow, flow_factor) * int(abs(costs.distance).sum())
        by_distances = deviation(costs.distance, distance, factor / flow_factor)
        errors.append(by_flows + by_distances * flow_factor * int(abs(flow).sum()))
    return error + min(errors)


def binary_length(value: Fraction) -> int:
    """Return the least ``e`` with ``value < 2^e``, within the range of doubles."""
    return math.frexp(min(value, Fraction(sys.float_info.max)))[1]


def require_instance(problem: Problem, instance: Instance) -> None:
    if problem.size != len(instance.flow):
        raise WrongError(f"it is about {problem.size} facilities, not {len(instance.flow)}")
    if problem.sign < 0:
        raise WrongError("it is about a maximization, and a QAPLIB instance is minimized")
    if problem.costs.rules or not problem.costs.allowed.all():
        raise WrongError("it has rules or forbidden placements, and a QAPLIB instance has none")
    if rounding_error(problem, instance) > problem.margin:
        raise WrongError("its costs are not those of the instance")


def shown(value: Fraction, direction: int) -> str:
    """Write 20 digits at most, rounded up if ``direction`` is positive, and else down."""
    rounding = decimal.ROUND_CEILING if direction > 0 else decimal.ROUND_FLOOR
    return str(decimal.Context(20, rounding).divide(value.numerator, value.denominator))


def conclusions(proof: Proof) -> Iterator[str]:
    """Say what a checked proof shows, in the user's terms."""
    problem, bound, objective = proof.problem, proof.bound, proof.objective
    sign, margin = problem.sign, problem.margin
    opening = f"Verified: no assignment of the proof's {problem.size} facilities"
    if bound is None:
        yield f"{opening} is allowed."
        return
    yield f"{opening} has a cost {'below' if sign > 0 else 'above'} {shown(bound, -sign)}."
    if objective is None:
        yield "The proof shows only a bound: it has no assignment."
        return
    worst = problem.in_users_terms(objective + margin)
    limit = "" if not margin else "at most " if sign > 0 else "at least "
    yield f"{proof.assignment.tolist()} costs {limit}{shown(worst, sign)}."
    gap = shown(abs(worst - bound), 1)
    if not margin and objective - proof.claim < problem.step:
        yield "The proof shows an optimum."
    elif margin and objective - proof.claim <= 8 * margin + problem.largest_total // 10**12:
        yield f"The proof shows an optimum, to within {gap} for the rounding of fractional costs."
    else:
        yield f"The proof shows only a bound: it leaves a gap of {gap}."


def main(proof_path: str, instance_path: str | None = None) -> int:
    try:
        with Path(proof_path).open("rb") as file:
            proof = Proof(file)
            if instance_path is not None:
                require_instance(proof.problem, read_qaplib(Path(instance_path).read_bytes()))
            proof.check(lambda frames: (check_frame(proof.problem, proof.claim, f) for f in frames))
    except (WrongError, DamagedError, OSError) as error:
        print(f"Not verified: {error}.")
        return 1 if isinstance(error, WrongError) else 2
    print(*conclusions(proof), sep="\n")
    if instance_path is not None:
        print(f"The proof is about the instance in {instance_path}.")
    return 0


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        print("usage: python checker.py PROOF [FILE.dat]", file=sys.stderr)
        sys.exit(2)
    sys.exit(main(*sys.argv[1:]))
