"""The irreducible components of a monomial ideal, by a search in depth.

A component (x_v^b_v : v) holds the ideal if it *hits* each generator g, which is to say that b_v <= g_v for some v. It
is irredundant if each of its powers has a *witness*: a generator with g_v = b_v that no other power hits. A node of the
search is a box, floor < b <= bound. It takes a generator that the bound misses, and has a child for each variable that
may be the first to hit it. For a square-free ideal this is Murakami and Uno's search for minimal hitting sets.

Exponents are replaced by their ranks, and an absent power has the bound ABSENT. So (xy, yz) is (y) ∩ (x, z):

>>> import numpy as np
>>> state = new_search(np.array([[1, 1, 0], [0, 1, 1]], np.int32))
>>> search(state, 1000) == DONE, sorted(state.found[: state.counts.found].tolist())
(True, [[0, 1, 0], [1, 0, 1]])
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bridge.kernels.arrays import Array, Counters, Int32s, Int32Table, Ints, IntTable, grown, zeros
from bridge.kernels.runtime import DONE, NEEDS_ROOM, NEEDS_SCRATCH, PAUSED, helper, inlined, kernel

ABSENT = 2**31 - 1
_KEY_BITS = 64
_SAMPLE = 64  # generators among which a node chooses; looking at all costs more than it saves
# The columns of a node: where its generators and its witnesses start and end in the pool; the generator that it has
# taken, and the place in `variables` of its child in hand; and where its changes start in the trail.
_MISSED, _WITNESSES, _END, _TAKEN, _CHILD, _TRAIL = range(6)
_GENERATOR, _OWNER = range(2)  # of a row in the pool; a witness is owned by the variable that hits it
_VARIABLE, _FLOOR, _BOUND = range(3)  # of a row in the trail, as they were before a change


class Counts(Counters):
    depth: int
    found: int
    changes: int  # in the trail
    visits: int  # of nodes
    steps: int  # rows of the pool that were looked at


class Search(NamedTuple):
    exponents: Int32Table  # by variable and generator
    starts: Ints  # of each generator in `variables` and `powers`
    variables: Int32s
    powers: Int32s
    floor: Int32s  # by variable
    bound: Int32s
    seen: Ints  # by variable: the last visit at which it had a witness, or could still get one
    nodes: IntTable  # on the way from the root
    pool: Int32Table  # for each of those: the generators that are missed, and then the witnesses
    trail: Int32Table
    found: Int32Table  # a row for each component, with 0 for an absent power
    counts: Counts


def new_search(generators: Array) -> Search:
    """There is at least one generator, and none is 1."""
    count, size = generators.shape
    rows, variables = np.nonzero(generators)
    sparse = np.searchsorted(rows, np.arange(count + 1)), variables.astype(np.int32), generators[rows, variables]
    box = zeros(size, np.int32), np.full(size, ABSENT, np.int32), zeros(size)
    stacks = zeros((size + 2, 6)), zeros((4 * count, 2), np.int32), zeros((4 * size + 4, 3), np.int32)
    state = Search(
        np.ascontiguousarray(generators.T), *sparse, *box, *stacks, zeros((64, size), np.int32), Counts.new()
    )
    state.pool[:count, _GENERATOR] = np.arange(count)
    state.nodes[0] = 0, count, count, count // 2, -1, 0
    return state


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
    keys, used = [], _KEY_BITS
    for column in found.T:
        highest = int(column.max())
        if used + highest.bit_length() >= _KEY_BITS:
            keys.append(zeros(len(found)))
            used = 0
        keys[-1] <<= highest.bit_length()
        keys[-1] |= column if highest <= 1 else np.where(column > 0, highest + 1 - column, 0)
        used += highest.bit_length()
    return np.lexsort(keys[::-1])


@inlined
def _note_change(state: Search, v: int) -> None:
    row = state.counts.changes
    state.trail[row, _VARIABLE], state.trail[row, _FLOOR], state.trail[row, _BOUND] = v, state.floor[v], state.bound[v]
    state.counts.changes = row + 1


@helper
def _narrow(state: Search, v: int, power: int) -> None:
    """Fill the child in which v has this bound, and mark the variables that have a witness there."""
    nodes, pool, column, depth = state.nodes, state.pool, state.exponents[v], state.counts.depth
    visit = state.counts.visits = state.counts.visits + 1
    end = nodes[depth + 1, _MISSED] = nodes[depth, _END]
    for row in range(nodes[depth, _MISSED], nodes[depth, _WITNESSES]):  # each is written, which spares a branch
        pool[end, _GENERATOR] = g = pool[row, _GENERATOR]
        end += column[g] < power
    nodes[depth + 1, _WITNESSES] = end
    for row in range(nodes[depth, _MISSED], nodes[depth, _WITNESSES]):
        pool[end, _GENERATOR], pool[end, _OWNER] = pool[row, _GENERATOR], v
        end += column[pool[row, _GENERATOR]] == power
    for row in range(nodes[depth, _WITNESSES], nodes[depth, _END]):
        pool[end, _GENERATOR], pool[end, _OWNER] = pool[row, _GENERATOR], pool[row, _OWNER]
        end += column[pool[row, _GENERATOR]] < power
    nodes[depth + 1, _END] = end
    for row in range(nodes[depth + 1, _WITNESSES], end):
        state.seen[pool[row, _OWNER]] = visit
    state.counts.steps += nodes[depth, _END] - nodes[depth, _MISSED]


@helper
def _is_hopeless(state: Search) -> bool:
    """Whether a power of the child has no witness, and cannot be lowered to get one."""
    nodes, child = state.nodes, state.counts.depth + 1
    for depth in range(child):
        v = state.variables[nodes[depth, _CHILD]]
        if state.seen[v] != state.counts.visits:
            if state.bound[v] == state.floor[v] + 1:
                return True
            row, column = nodes[child, _MISSED], state.exponents[v]
            while row < nodes[child, _WITNESSES] and column[state.pool[row, _GENERATOR]] <= state.floor[v]:
                row += 1
            if row == nodes[child, _WITNESSES]:
                return True
            state.seen[v] = state.counts.visits
    return False


@helper
def _hardest_to_hit(state: Search, first: int, end: int) -> int:
    """Among these rows of the pool, a generator with the fewest powers above the floor. They are in lexicographic
    order, so one from the middle parts the others evenly."""
    best, fewest, middle = 0, len(state.floor) + 1, (first + end) // 2
    for turn in range(min(end - first, _SAMPLE)):
        row = middle - (turn + 1) // 2 if turn & 1 else middle + turn // 2
        g, count = state.pool[row, _GENERATOR], 0
        for place in range(state.starts[g], state.starts[g + 1]):
            count += state.powers[place] > state.floor[state.variables[place]]
        if count < fewest:
            best, fewest = g, count
            if count <= 1:
                break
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
        has_room = 2 * node[_END] - node[_MISSED] < len(state.pool) and counts.depth + 1 < len(nodes)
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
        if child[_MISSED] == child[_WITNESSES]:
            for u in range(len(bound)):
                state.found[counts.found, u] = 0 if bound[u] == ABSENT else bound[u]
            counts.found += 1
        else:
            child[_TAKEN] = _hardest_to_hit(state, child[_MISSED], child[_WITNESSES])
            child[_CHILD], child[_TRAIL] = -1, counts.changes
            counts.depth += 1
    return DONE
