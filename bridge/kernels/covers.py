"""The smallest sets of bits that meet each of some sets, by the search that `combinatorial/covers.py` describes.

A set is a row of words. Each level of the search has a range of rows, which are the sets that it has yet to meet, less
the bits that it has ruled out.
"""

from __future__ import annotations

from typing import NamedTuple

from bridge.kernels.arrays import Counters, Ints, IntTable, zeros
from bridge.kernels.masks import find_shared, meets
from bridge.kernels.runtime import (
    DONE,
    NEEDS_ROOM,
    NEEDS_SCRATCH,
    PAUSED,
    bit_count,
    helper,
    inlined,
    kernel,
    lowest_bit,
)

_LARGE = 12  # bits of a set, from which all sets count alike in the choice of a bit
_PACKED_FIRST = 3  # the sets of up to so many bits go into a packing by ascending size


class Counts(Counters):
    levels: int
    most: int  # bits that a cover may have
    found: int
    steps: int


class Search(NamedTuple):
    wants_all: bool  # covers of `most` bits; or else each cover that is found replaces the last, and lowers `most`
    rows: IntTable
    sizes: Ints  # of the rows of the level at work
    ranges: IntTable  # the first row and the end, by level
    chosen: IntTable  # by level
    found: IntTable
    scores: Ints  # scratch space, by bit
    mask: Ints  # scratch space for a set
    counts: Counts


def new_search(sets: IntTable, most: int, wants_all: bool) -> Search:
    count, words = sets.shape
    rows, ranges = zeros((4 * count, words)), zeros((most + 2, 2))
    rows[:count], ranges[0, 1] = sets, count
    by_bit = zeros((most + 2, words)), zeros((16, words)), zeros(64 * words), zeros(words)
    return Search(wants_all, rows, zeros(count), ranges, *by_bit, Counts.new(levels=1, most=most))


@inlined
def _size(rows: IntTable, row: int) -> int:
    size = 0
    for word in range(rows.shape[1]):
        size += bit_count(rows[row, word])
    return size


@inlined
def _copy_unmet(rows: IntTable, start: int, end: int, mask: Ints, target: int) -> int:
    """Returns the end of the copies."""
    for row in range(start, end):
        for word in range(len(mask)):
            rows[target, word] = rows[row, word]
        target += not meets(rows, row, mask)
    return target


@helper
def _drop_private_bits(state: Search, start: int, end: int) -> None:
    """A bit that only one set has is no better than another bit of that set."""
    rows, shared = state.rows, state.mask
    find_shared(rows, start, end, shared)
    for row in range(start, end):
        is_served = meets(rows, row, shared)
        for word in range(len(shared)):
            bits = rows[row, word]
            rows[row, word] = bits & shared[word] if is_served else bits & -bits
            is_served |= bits != 0


@helper
def _take_forced_bits(state: Search, level: int) -> bool:
    """Those of the sets that have only one left. Returns whether there were any, and leaves the sizes if not."""
    rows, forced, start, end = state.rows, state.mask, state.ranges[level, 0], state.ranges[level, 1]
    for word in range(len(forced)):
        forced[word] = 0
    has_any = False
    for row in range(start, end):
        state.sizes[row - start] = size = _size(rows, row)
        if size == 1:
            has_any = True
            for word in range(len(forced)):
                forced[word] |= rows[row, word]
    if has_any:
        state.ranges[level, 1] = _copy_unmet(rows, start, end, forced, start)
        for word in range(len(forced)):
            state.chosen[level, word] |= forced[word]
    return has_any


@helper
def _packing(state: Search, start: int, end: int) -> int:
    """The number of some disjoint sets, of which each needs a bit of its own."""
    rows, used, count = state.rows, state.mask, 0
    for word in range(len(used)):
        used[word] = 0
    for size in range(2, _PACKED_FIRST + 2):
        for row in range(start, end):
            if not meets(rows, row, used) and (state.sizes[row - start] == size or size > _PACKED_FIRST):
                count += 1
                for word in range(len(used)):
                    used[word] |= rows[row, word]
    return count


@helper
def _best_bit(state: Search, start: int, end: int) -> int:
    """The one in the most sets, where a set counts half as much for each bit that it has."""
    scores, best = state.scores, 0
    for row in range(start, end):
        weight = 1 << max(0, _LARGE - state.sizes[row - start])
        state.counts.steps += state.sizes[row - start]
        for word in range(state.rows.shape[1]):
            bits = state.rows[row, word]
            while bits:
                scores[64 * word + lowest_bit(bits)] += weight
                bits &= bits - 1
    highest = 0
    for bit in range(len(scores)):
        if scores[bit] > highest:
            best, highest = bit, scores[bit]
        scores[bit] = 0
    return best


@helper
def _branch(state: Search, level: int, bit: int) -> None:
    """A new level takes the bit, and this one goes on without it."""
    rows, mask, start, end = state.rows, state.mask, state.ranges[level, 0], state.ranges[level, 1]
    for word in range(len(mask)):
        mask[word] = (word == bit >> 6) << (bit & 63)
        state.chosen[level + 1, word] = state.chosen[level, word] | mask[word]
    state.ranges[level + 1, 0], state.ranges[level + 1, 1] = end, _copy_unmet(rows, start, end, mask, end)
    for row in range(start, end):
        rows[row, bit >> 6] &= ~mask[bit >> 6]
    state.counts.levels += 1


@kernel
def search(state: Search, steps: int) -> int:
    """NEEDS_ROOM is for the covers that are found, and NEEDS_SCRATCH for the rows."""
    counts, most_steps = state.counts, state.counts.steps + steps
    while counts.levels:
        level = counts.levels - 1
        start, end = state.ranges[level, 0], state.ranges[level, 1]
        if counts.steps > most_steps:
            return PAUSED
        if counts.found == len(state.found):
            return NEEDS_ROOM
        if 2 * end - start >= len(state.rows):
            return NEEDS_SCRATCH
        counts.steps += 40 + 6 * (end - start) * state.rows.shape[1]
        if not state.wants_all:
            _drop_private_bits(state, start, end)
        if _take_forced_bits(state, level):
            continue
        size = _size(state.chosen, level)
        if size + _packing(state, start, end) > counts.most:
            counts.levels -= 1
        elif start < end:
            _branch(state, level, _best_bit(state, start, end))
        else:
            if not state.wants_all:
                counts.found, counts.most = 0, size - 1
            for word in range(state.rows.shape[1]):
                state.found[counts.found, word] = state.chosen[level, word]
            counts.found += 1
            counts.levels -= 1
    return DONE
