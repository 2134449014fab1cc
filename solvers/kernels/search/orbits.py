"""For orbital branching: the orbits of a node's free facilities or locations under its symmetries.

A group of a million symmetries has a few generators, and Schreier's lemma turns those into
generators of the subgroup that fixes one more point. So no group is ever listed.
"""

from typing import NamedTuple

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.kernels.compiler.decorators import kernel
from qapmodels.solvers.kernels.compiler.structs import struct

# Only so many of Schreier's generators are formed. Steps of this prime make them as good as random.
_STRIDE, _MOST_PRODUCTS = 7919, 64


@struct
class Group(NamedTuple):
    """The root's symmetries on one side, and scratch space.

    Attributes
    ----------
    classes
        Equal for two that can swap while all others stay.
    generators
        Of the further symmetries.
    maps, kept
        After `find_orbits`, ``maps[0, :kept[0]]`` generate those of the node.
    position
        Then also: where each index is among the node's free ones, or -1.
    carriers
        For each point of an orbit, a symmetry that takes the first point there.
    """

    classes: Indices
    generators: Indices
    maps: Indices
    kept: Indices
    position: Indices
    carriers: Indices
    scratch: Indices


@kernel
def find_orbits(group: Group, free: Indices, size: int, orbits: Indices) -> None:
    """Write, for each position among the free ones, the first position of its orbit."""
    position, first, count = group.position, group.scratch[0], len(group.generators)
    for index in range(len(position)):
        position[index] = first[index] = -1
        for g in range(count):
            group.maps[0, g, index] = group.generators[g, index]
    for k in range(size):
        position[free[k]], kind = k, group.classes[free[k]]
        orbits[k] = first[kind] = k if first[kind] < 0 else first[kind]
    for index in range(len(position)):
        if count and position[index] < 0:
            count = _fix(group, count, index)
    group.kept[0], changed = count, count > 0
    while changed:
        changed = False
        for g in range(count):
            for k in range(size):
                least = orbits[position[group.maps[0, g, free[k]]]]
                changed |= least < orbits[k]
                orbits[k] = min(orbits[k], least)


@kernel
def _fix(group: Group, count: int, point: int) -> int:
    """Replace the maps by generators of the subgroup that fixes a point. Return their number."""
    maps, carriers, size = group.maps, group.carriers, len(group.position)
    orbit, is_reached, back = group.scratch[0], group.scratch[1], group.scratch[2]
    for k in range(size):
        carriers[point, k], is_reached[k] = k, k == point
    orbit[0], length, done = point, 1, 0
    while done < length:
        for g in range(count):
            image = maps[0, g, orbit[done]]
            if not is_reached[image]:
                is_reached[image], orbit[length] = 1, image
                length += 1
                for k in range(size):
                    carriers[image, k] = maps[0, g, carriers[orbit[done], k]]
        done += 1
    if length == 1:
        return count

    found = 0
    for tried in range(min(length * count, _MOST_PRODUCTS)):
        pick = tried * _STRIDE % (length * count)
        start, g, moves = orbit[pick // count], pick % count, False
        for k in range(size):
            back[carriers[maps[0, g, start], k]] = k
        for k in range(size):
            maps[1, found, k] = back[maps[0, g, carriers[start, k]]]
            moves |= maps[1, found, k] != k
        found += moves
        if found == maps.shape[1]:
            break
    for g in range(found):
        for k in range(size):
            maps[0, g, k] = maps[1, g, k]
    return found
