"""The homology of the independent sets of every induced subgraph, each from those of smaller ones.

Sets of vertices are bit masks, and are taken in ascending order. The ranks of a homology, by degree, are its *shape*.
Few shapes occur, so each gets a number. The rules are those of `backends.combinatorial.hochster`. The square has one
subgraph of four vertices with homology, of rank 1 in degree 1:

>>> import numpy as np
>>> table, state = np.zeros((5, DEGREES), np.int64), new_sweep(4)
>>> sweep(np.array([0b1010, 0b0101, 0b1010, 0b0101]), state, table, 100) == DONE, table[:, 1].tolist()
(True, [0, 0, 4, 4, 1])
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bridge.kernels.arrays import Counters, Flags, Int16s, Int32Table, IntCube, Ints, IntTable, int64, zeros
from bridge.kernels.runtime import DONE, OVERFLOW, PAUSED, helper, inlined, kernel, lowest_bit

DEGREES = 16  # enough for 31 vertices, since homology in degree d needs 2d of them
UNSETTLED = OVERFLOW + 1  # a status: no rule gives the homology of the set in hand, and `settle` must be told it

_SHAPES = 2**15 - 1  # so that their numbers fit in 16 bits
_ACYCLIC, _OF_EMPTY_SET, _NO_RULE, _NO_ROOM = 0, 1, -1, -2  # the first two shapes, and what stands in for none
_SUMS = 1 << 12  # that are remembered, which keeps them in the processor's nearest cache
_SPREAD = 40503  # 2^16 over the golden ratio


class Counts(Counters):
    subset: int  # the one in hand
    shapes: int  # so far


class Sweep(NamedTuple):
    shape_of: Int16s  # by subset
    ranks: Int32Table  # by shape and degree. The row after the last shape is where a new one is drafted.
    degrees: Ints  # by shape: those with homology, as a bit mask
    places: Int16s  # a hash table of the shapes, with 0 for a free slot
    sums: Int32Table  # rows of a deletion's and a link's shapes, as one key, and the shape that they add up to
    counts: Counts


def new_sweep(vertices: int) -> Sweep:
    shapes = zeros((_SHAPES + 1, DEGREES), np.int32), zeros(_SHAPES + 1), zeros(2 * (_SHAPES + 1), np.int16)
    state = Sweep(zeros(1 << vertices, np.int16), *shapes, zeros((_SUMS, 2), np.int32), Counts.new(subset=1, shapes=2))
    state.shape_of[0], state.ranks[_OF_EMPTY_SET, 0], state.degrees[_OF_EMPTY_SET] = _OF_EMPTY_SET, 1, 1
    return state


@helper
def _number_of_draft(state: Sweep) -> int:
    ranks, places, new = state.ranks, state.places, state.counts.shapes
    slot, degrees = 0, 0
    for degree in range(DEGREES):
        slot = (slot + ranks[new, degree]) * _SPREAD % len(places)
        degrees |= (ranks[new, degree] > 0) << degree
    if not degrees:
        return _ACYCLIC
    while places[slot]:
        differs = False
        for degree in range(DEGREES):
            differs |= ranks[places[slot], degree] != ranks[new, degree]
        if not differs:
            return int64(places[slot])
        slot = (slot + 1) % len(places)
    if new == _SHAPES:
        return _NO_ROOM
    places[slot], state.degrees[new], state.counts.shapes = new, degrees, new + 1
    return new


@helper
def _new_sum(state: Sweep, of_deletion: int, of_link: int) -> int:
    """The link's homology moves up by one degree."""
    draft = state.ranks[state.counts.shapes]
    draft[0] = state.ranks[of_deletion, 0]
    for degree in range(1, DEGREES):
        draft[degree] = state.ranks[of_deletion, degree] + state.ranks[of_link, degree - 1]
    return _number_of_draft(state)


@inlined
def _sum(state: Sweep, of_deletion: int, of_link: int) -> int:
    key, slot = of_deletion << 15 | of_link, (of_deletion * _SPREAD + of_link) & _SUMS - 1
    if state.sums[slot, 0] != key:
        state.sums[slot, 0], state.sums[slot, 1] = key, _new_sum(state, of_deletion, of_link)
    return int64(state.sums[slot, 1])


@helper
def _join(state: Sweep, first: int, second: int) -> int:
    draft = state.ranks[state.counts.shapes]
    for degree in range(DEGREES):
        draft[degree] = 0
        for lower in range(degree + 1):
            draft[degree] += state.ranks[first, lower] * state.ranks[second, degree - lower]
    return _number_of_draft(state)


@helper
def _by_any_rule(neighbours: Ints, state: Sweep, subset: int) -> int:
    shape_of = state.shape_of
    rest = subset
    while rest:  # a vertex whose link and deletion have no homology in a common degree
        v = lowest_bit(rest)
        rest &= rest - 1
        of_deletion, of_link = shape_of[subset ^ 1 << v], shape_of[subset & ~neighbours[v] ^ 1 << v]
        if not state.degrees[of_deletion] & state.degrees[of_link]:
            return _sum(state, of_deletion, of_link) if of_link else int64(of_deletion)

    rest = subset
    while rest:  # a neighbour of u that is joined to all the other neighbours of u
        u = lowest_bit(rest)
        rest &= rest - 1
        candidates = around = neighbours[u] & subset
        while around and candidates:
            candidates &= neighbours[lowest_bit(around)] | around & -around
            around &= around - 1
        if candidates:
            v = lowest_bit(candidates)
            return _sum(state, shape_of[subset ^ 1 << v], shape_of[subset & ~neighbours[v] ^ 1 << v])

    component = front = subset & -subset
    while front:
        reached = neighbours[lowest_bit(front)] & subset & ~component
        front, component = front & front - 1 | reached, component | reached
    return _NO_RULE if component == subset else _join(state, shape_of[component], shape_of[subset ^ component])


@inlined
def _record(state: Sweep, subset: int, shape: int, table: IntTable) -> None:
    state.shape_of[subset] = shape
    size, degrees = 0, state.degrees[shape]
    while subset:
        size, subset = size + 1, subset & subset - 1
    while degrees:
        table[size, lowest_bit(degrees)] += state.ranks[shape, lowest_bit(degrees)]
        degrees &= degrees - 1


@helper
def _sweep(neighbours: Ints, state: Sweep, table: IntTable, subsets: int) -> int:
    shape_of, first = state.shape_of, state.counts.subset
    end, last = min(first + subsets, 1 << len(neighbours)), 0
    for subset in range(first, end):
        while subset >> last > 1:  # the last vertex of the set is tried first, and is mostly enough
            last += 1
        deletion = subset ^ 1 << last
        shape, of_link = int64(shape_of[deletion]), int64(shape_of[deletion & ~neighbours[last]])
        if of_link and not neighbours[last] & subset:
            shape = _ACYCLIC
        elif state.degrees[shape] & state.degrees[of_link]:
            shape = _by_any_rule(neighbours, state, subset)
        elif of_link:
            shape = _sum(state, shape, of_link)
        if shape < 0:
            state.counts.subset = subset
            return UNSETTLED if shape == _NO_RULE else OVERFLOW
        _record(state, subset, shape, table)
    state.counts.subset = end
    return DONE if end == 1 << len(neighbours) else PAUSED


@kernel
def sweep(neighbours: Ints, state: Sweep, table: IntTable, subsets: int) -> int:
    """Go on by so many non-empty subsets, and add their ranks to the `table`, by their size and the degree."""
    return _sweep(neighbours, state, table, subsets)


@kernel
def settle(state: Sweep, ranks: Ints, table: IntTable) -> int:
    """Give the set in hand these ranks, by degree."""
    for degree in range(DEGREES):
        state.ranks[state.counts.shapes, degree] = ranks[degree]
    shape = _number_of_draft(state)
    if shape < 0:
        return OVERFLOW
    _record(state, state.counts.subset, shape, table)
    state.counts.subset += 1
    return PAUSED


@kernel
def sweep_each(graphs: IntTable, state: Sweep, tables: IntCube, is_settled: Flags) -> None:
    """For many small graphs on the same vertices. A table counts only if the rules have settled all of it."""
    for k in range(len(graphs)):
        state.counts.subset = 1
        is_settled[k] = _sweep(graphs[k], state, tables[k], len(state.shape_of)) == DONE
