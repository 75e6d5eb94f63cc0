"""The irreducible components of a monomial ideal, by a search in depth.

A component (x_v^b_v : v) holds the ideal if it *hits* each generator g, which is to say that b_v <= g_v for some v. It
is irredundant if each of its powers has a *witness*: a generator with g_v = b_v that no other power hits. A node of the
search is a box, floor < b <= bound. It takes a generator that the bound misses, and has a child for each variable that
may be the first to hit it. For a square-free ideal this is Murakami and Uno's search for minimal hitting sets.

Generators are compared 64 at a time: a *row* is a word of them, with a mask of those that it holds. Exponents are
replaced by their ranks, and an absent power has the bound ABSENT. So (xy, yz) is (y) ∩ (x, z):

>>> import numpy as np
>>> state = new_search(np.array([[1, 1, 0], [0, 1, 1]], np.int32))
>>> search(state, 1000) == DONE, sorted(state.found[: state.counts.found].tolist())
(True, [[0, 1, 0], [1, 0, 1]])
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bridge.kernels.arrays import Array, Counters, Int32s, Int32Table, IntCube, Ints, IntTable, grown, zeros
from bridge.kernels.runtime import DONE, NEEDS_ROOM, NEEDS_SCRATCH, PAUSED, inlined, kernel, lowest_bit

ABSENT = 2**31 - 1
_WORD_BITS = 64
_SAMPLE = 64  # generators among which a node chooses; looking at all costs more than it saves
# The columns of a node: where its generators and its witnesses start and end in the pool; the generator that it has
# taken, and the place in `variables` of its child in hand; and where its changes start in the trail.
_MISSED, _MISSED_END, _WITNESSES, _END, _TAKEN, _CHILD, _TRAIL = range(7)
_WORD, _MASK, _OWNER = range(3)  # of a row in the pool; a witness is owned by the variable that hits it
_VARIABLE, _FLOOR, _BOUND = range(3)  # of a row in the trail, as they were before a change


class Counts(Counters):
    depth: int
    found: int
    changes: int  # in the trail
    visits: int  # of nodes
    steps: int  # rows of the pool that were looked at


class Search(NamedTuple):
    high: IntCube  # by variable, digit and word: the generators whose exponent has a lower first digit
    low: IntCube  # the same for its second digit. With only one, the table could grow with the square of the input.
    shift: int  # the bits of the second digit
    starts: Ints  # of each generator in `variables` and `powers`
    variables: Int32s
    powers: Int32s
    floor: Int32s  # by variable
    bound: Int32s
    seen: Ints  # by variable: the last visit at which it had a witness, or could still get one
    nodes: IntTable  # on the way from the root
    pool: IntTable  # for each of those: the generators that are missed, and then the witnesses
    trail: Int32Table
    found: Int32Table  # a row for each component, with 0 for an absent power
    counts: Counts


def new_search(generators: Array) -> Search:
    """There is at least one generator, and none is 1."""
    count, size = generators.shape
    rows, variables = np.nonzero(generators)
    sparse = np.searchsorted(rows, np.arange(count + 1)), variables.astype(np.int32), generators[rows, variables]
    box = zeros(size, np.int32), np.full(size, ABSENT, np.int32), zeros(size)
    words = -(-count // _WORD_BITS)
    stacks = zeros((size + 2, 7)), zeros((4 * (words + size), 3)), zeros((4 * size + 4, 3), np.int32)
    shift = (int(generators.max()).bit_length() + 1) // 2
    high, low = (_lower(digits, 1 << shift) for digits in np.divmod(generators, 1 << shift))
    state = Search(high, low, shift, *sparse, *box, *stacks, zeros((64, size), np.int32), Counts.new())
    state.pool[:words, _WORD], state.pool[:words, _MASK] = np.arange(words), high[0, -1]
    state.nodes[0] = 0, words, words, words, count // 2, -1, 0
    return state


def _lower(digits: Array, base: int) -> Array:
    """For each variable and each number up to 1 past the base, the generators whose digit is lower."""
    words, places = np.divmod(np.arange(len(digits)), _WORD_BITS)
    table = zeros((digits.shape[1], base + 2, int(words[-1]) + 1))
    for masks, column in zip(table, digits.T):
        np.add.at(masks.reshape(-1), (column + 1) * np.int64(masks.shape[1]) + words, 1 << places)
    return np.cumsum(table, axis=1, out=table)


def with_more_scratch(state: Search) -> Search:
    """After NEEDS_SCRATCH."""
    if state.counts.depth + 1 == len(state.nodes):
        return state._replace(nodes=grown(state.nodes))
    if state.counts.changes == len(state.trail):
        return state._replace(trail=grown(state.trail))
    return state._replace(pool=grown(state.pool))


def dual_order(found: Array) -> Array:
    """The order of the components in which the dual's generators ascend. A higher power gives a lower one there. The
    columns are packed into as few keys as will hold them."""
    keys, used = [], _WORD_BITS
    for column in found.T:
        highest = int(column.max())
        if used + highest.bit_length() >= _WORD_BITS:
            keys.append(zeros(len(found)))
            used = 0
        keys[-1] <<= highest.bit_length()
        keys[-1] |= column if highest <= 1 else np.where(column > 0, highest + 1 - column, 0)
        used += highest.bit_length()
    return np.lexsort(keys[::-1])


def one_of_each_support(found: Array) -> Array:
    packed = np.packbits(found > 0, axis=1)
    order = np.lexsort(packed.T)
    is_new = np.r_[True, (packed[order[1:]] != packed[order[:-1]]).any(axis=1)]
    return found[order[is_new]]


@inlined
def _note_change(state: Search, v: int) -> None:
    row = state.counts.changes
    state.trail[row, _VARIABLE], state.trail[row, _FLOOR], state.trail[row, _BOUND] = v, state.floor[v], state.bound[v]
    state.counts.changes = row + 1


@inlined
def _below(state: Search, row: int, v: int, power: int) -> int:
    """The generators of a row whose exponent of v is less than this power."""
    word, first, second = state.pool[row, _WORD], power >> state.shift, power & (1 << state.shift) - 1
    lower = state.high[v, first, word] | state.high[v, first + 1, word] & state.low[v, second, word]
    return state.pool[row, _MASK] & lower


@inlined
def _append(state: Search, end: int, row: int, mask: int, owner: int) -> int:
    """A part of a row, unless it is empty. It is written in any case, which spares a branch."""
    state.pool[end, _WORD], state.pool[end, _MASK], state.pool[end, _OWNER] = state.pool[row, _WORD], mask, owner
    return end + (mask != 0)


@inlined
def _narrow(state: Search, v: int, power: int) -> None:
    """Fill the child in which v has this bound, and mark the variables that have a witness there."""
    nodes, pool, depth = state.nodes, state.pool, state.counts.depth
    visit = state.counts.visits = state.counts.visits + 1
    first, last = nodes[depth, _MISSED], nodes[depth, _MISSED_END]
    missed = nodes[depth + 1, _MISSED] = nodes[depth, _END]
    end = nodes[depth + 1, _WITNESSES] = missed + last - first
    for row in range(first, last):
        less = _below(state, row, v, power)
        missed = _append(state, missed, row, less, v)
        end = _append(state, end, row, _below(state, row, v, power + 1) ^ less, v)
    nodes[depth + 1, _MISSED_END] = missed
    for row in range(nodes[depth, _WITNESSES], nodes[depth, _END]):
        end = _append(state, end, row, _below(state, row, v, power), pool[row, _OWNER])
    nodes[depth + 1, _END] = end
    for row in range(nodes[depth + 1, _WITNESSES], end):
        state.seen[pool[row, _OWNER]] = visit
    state.counts.steps += nodes[depth, _END] - nodes[depth, _MISSED]


@inlined
def _is_hopeless(state: Search) -> bool:
    """Whether a power of the child has no witness, and cannot be lowered to get one."""
    nodes, child = state.nodes, state.counts.depth + 1
    for depth in range(child):
        v = state.variables[nodes[depth, _CHILD]]
        if state.seen[v] != state.counts.visits:
            if state.bound[v] == state.floor[v] + 1:
                return True
            row, end = nodes[child, _MISSED], nodes[child, _MISSED_END]
            while row < end and _below(state, row, v, state.floor[v] + 1) == state.pool[row, _MASK]:
                row += 1
            if row == end:
                return True
            state.seen[v] = state.counts.visits
    return False


@inlined
def _hardest_to_hit(state: Search, first: int, end: int) -> int:
    """Among these rows of the pool, a generator with the fewest powers above the floor. They are in lexicographic
    order, so one from the middle parts the others evenly."""
    best, fewest, middle, left = 0, len(state.floor) + 1, (first + end) // 2, _SAMPLE
    for turn in range(end - first):
        row = middle - (turn + 1) // 2 if turn & 1 else middle + turn // 2
        mask = state.pool[row, _MASK]
        while mask:
            g, count = _WORD_BITS * state.pool[row, _WORD] + lowest_bit(mask), 0
            for place in range(state.starts[g], state.starts[g + 1]):
                count += state.powers[place] > state.floor[state.variables[place]]
            if count < fewest:
                best, fewest = g, count
            mask, left = mask & mask - 1, left - 1
            if fewest <= 1 or not left:
                return best
    return best


@kernel
def search(state: Search, steps: int) -> int:
    counts, nodes, floor, bound = state.counts, state.nodes, state.floor, state.bound
    last_step = counts.steps + steps
    while counts.depth >= 0:
        node = nodes[counts.depth]
        if counts.steps > last_step:
            return PAUSED
        if counts.found == len(state.found):
            return NEEDS_ROOM
        has_room = 3 * node[_END] - 2 * node[_MISSED] < len(state.pool) and counts.depth + 1 < len(nodes)
        if not has_room or counts.changes == len(state.trail):
            return NEEDS_SCRATCH

        place, end = node[_CHILD] + 1, state.starts[node[_TAKEN] + 1]
        if place:  # the later children leave the generator to other variables than the one before
            v = state.variables[place - 1]
            floor[v], bound[v] = state.powers[place - 1], state.trail[counts.changes - 1, _BOUND]
        else:
            place = state.starts[node[_TAKEN]]
        while place < end and state.powers[place] <= floor[state.variables[place]]:
            place += 1
        if place == end:  # back to the parent, with the box as it was
            for row in range(node[_TRAIL], counts.changes):
                floor[state.trail[row, _VARIABLE]] = state.trail[row, _FLOOR]
            counts.changes, counts.depth = node[_TRAIL], counts.depth - 1
            continue

        node[_CHILD], v = place, state.variables[place]
        _note_change(state, v)
        bound[v] = state.powers[place]
        _narrow(state, v, bound[v])
        if _is_hopeless(state):
            continue
        child = nodes[counts.depth + 1]
        if child[_MISSED] == child[_MISSED_END]:
            for u in range(len(bound)):
                state.found[counts.found, u] = 0 if bound[u] == ABSENT else bound[u]
            counts.found += 1
        else:
            child[_TAKEN] = _hardest_to_hit(state, child[_MISSED], child[_MISSED_END])
            child[_CHILD], child[_TRAIL] = -1, counts.changes
            counts.depth += 1
    return DONE
