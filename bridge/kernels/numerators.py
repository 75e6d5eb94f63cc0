"""The Hilbert numerator of a square-free monomial ideal, by the splitting that `compiled/numerators.py` describes.

A monomial is a row of words, and an ideal is a range of rows. The calls wait on a stack of tasks, and their results on
a stack of dense polynomials. The ideal of the task on top always has the last rows that are in use.
"""

from __future__ import annotations

from typing import NamedTuple

from bridge.kernels.arrays import Counters, Ints, IntTable, grown, zeros
from bridge.kernels.masks import find_shared, meets
from bridge.kernels.runtime import (
    DONE,
    NEEDS_ROOM,
    NEEDS_SCRATCH,
    OVERFLOW,
    PAUSED,
    helper,
    inlined,
    kernel,
    lowest_bit,
)

# What a task does: work on its ideal; make the rows of I : p; or put together the two polynomials on top.
_EXPAND, _DIVIDE, _ADD, _MULTIPLY = range(4)
# A task's columns. The pivot p has the bits from _LOW to _HIGH. _DIVIDE has read and written so many rows.
_KIND, _START, _END, _LOW, _HIGH, _READ, _WRITTEN = range(7)
_LARGEST = 2.0**61  # of a coefficient, so that a sum of two fits
_SPREAD = 0x2545F4914F6CDD1D  # an odd number with its bits well mixed, for hashes
_FIRST_MEMORY, _MOST_MEMORY = 1 << 13, 1 << 24  # words; the most is 128 MB
_WORDS_OF_ENTRY = 16  # of the memory, for each slot of its table
_TASKS_OF_CALL = 3


class Counts(Counters):
    tasks: int
    polynomials: int
    remembered: int  # the words of the memory that are in use
    steps: int


class Splitting(NamedTuple):
    degrees: Ints  # of each bit
    lasts: Ints  # for each bit, the last one of its variable
    longest: int  # the most coefficients that a numerator can have
    rows: IntTable
    tasks: IntTable
    terms: Ints  # the coefficients of the polynomials on the stack, one after the other
    starts: Ints  # of each of those, and then the end of the last
    memory: Ints  # for each ideal that is remembered: its count of rows, that of its terms, the rows, the terms
    slots: Ints  # by hash, the place of an ideal in the memory, or 0
    tally: Ints  # scratch space, by bit
    masks: IntTable  # scratch space for two sets of bits
    counts: Counts


def new_splitting(degrees: Ints, lasts: Ints) -> Splitting:
    words, longest = len(degrees) // 64 + 1, int(degrees.sum()) + 1
    stacks = zeros((256, words)), zeros((64, 7)), zeros(16 * longest), zeros(64)
    memory = zeros(_FIRST_MEMORY), zeros(_FIRST_MEMORY // _WORDS_OF_ENTRY)
    scratch = zeros(len(degrees)), zeros((2, words))
    return Splitting(degrees, lasts, longest, *stacks, *memory, *scratch, Counts.new(remembered=1))


def begun(state: Splitting, generators: IntTable) -> Splitting:
    """What it remembers of other ideals in the same bits still holds."""
    if len(generators) > len(state.rows):
        state = state._replace(rows=zeros((4 * len(generators), generators.shape[1])))
    state.rows[: len(generators)] = generators
    state.tasks[0, : _END + 1] = _EXPAND, 0, len(generators)
    state.counts.tasks, state.counts.polynomials = 1, 0
    return state


def with_more_room(state: Splitting) -> Splitting:
    counts = state.counts
    if counts.tasks + _TASKS_OF_CALL >= len(state.tasks):
        return state._replace(tasks=grown(state.tasks), starts=grown(state.starts))
    if state.starts[counts.polynomials] + state.longest > len(state.terms):
        return state._replace(terms=grown(state.terms))
    return state._replace(rows=grown(state.rows))


def with_fresh_memory(state: Splitting) -> Splitting:
    """It is larger, up to a limit. What was in the old one is found again when it is needed."""
    size = min(8 * len(state.memory), _MOST_MEMORY)
    state.counts.remembered = 1
    return state._replace(memory=zeros(size), slots=zeros(size // _WORDS_OF_ENTRY))


@inlined
def _push(state: Splitting, kind: int, start: int, end: int, low: int, high: int) -> None:
    task = state.tasks[state.counts.tasks]
    task[_KIND], task[_START], task[_END], task[_LOW], task[_HIGH] = kind, start, end, low, high
    task[_READ] = task[_WRITTEN] = 0
    state.counts.tasks += 1


@inlined
def _copy(rows: IntTable, row: int, target: int) -> None:
    for word in range(rows.shape[1]):
        rows[target, word] = rows[row, word]


@helper
def _slot(state: Splitting, start: int, end: int) -> int:
    code = 0
    for row in range(start, end):
        for word in range(state.rows.shape[1]):
            code = (code + state.rows[row, word]) * _SPREAD
            code ^= code >> 29
    return code & len(state.slots) - 1


@helper
def _recall(state: Splitting, start: int, end: int) -> bool:
    """Put the ideal's numerator on the stack, if it is remembered."""
    memory, place = state.memory, state.slots[_slot(state, start, end)]
    if not place or memory[place] != end - start:
        return False
    length, place = memory[place + 1], place + 2
    for row in range(start, end):
        for word in range(state.rows.shape[1]):
            if memory[place] != state.rows[row, word]:
                return False
            place += 1
    first = state.starts[state.counts.polynomials]
    for k in range(length):
        state.terms[first + k] = memory[place + k]
    state.counts.polynomials += 1
    state.starts[state.counts.polynomials] = first + length
    return True


@helper
def _remember(state: Splitting, start: int, end: int) -> bool:
    """The polynomial on top is this ideal's numerator. False if the memory is full."""
    memory, place, top = state.memory, state.counts.remembered, state.counts.polynomials
    first, length = state.starts[top - 1], state.starts[top] - state.starts[top - 1]
    size = 2 + (end - start) * state.rows.shape[1] + length
    if place + size > len(memory):
        return size > len(memory) // 2  # such an ideal is just not remembered
    state.slots[_slot(state, start, end)], state.counts.remembered = place, place + size
    memory[place], memory[place + 1] = end - start, length
    place += 2
    for row in range(start, end):
        for word in range(state.rows.shape[1]):
            memory[place] = state.rows[row, word]
            place += 1
    for k in range(length):
        memory[place + k] = state.terms[first + k]
    return True


@helper
def _of_coprime(state: Splitting, start: int, end: int) -> bool:
    """Put the product of 1 - q^degree on the stack. False if that might overflow."""
    if 2.0 ** (end - start) > _LARGEST:
        return False
    terms, first, length = state.terms, state.starts[state.counts.polynomials], 1
    terms[first] = 1
    for row in range(start, end):
        degree = 0
        for word in range(state.rows.shape[1]):
            bits = state.rows[row, word]
            while bits:
                degree += state.degrees[64 * word + lowest_bit(bits)]
                bits &= bits - 1
        for k in range(first + length, first + length + degree):
            terms[k] = 0
        for k in range(first + length - 1, first - 1, -1):
            terms[k + degree] -= terms[k]
        length += degree
    state.counts.polynomials += 1
    state.starts[state.counts.polynomials] = first + length
    return True


@helper
def _combine(state: Splitting, is_product: bool, shift: int) -> bool:
    """Replace the polynomials f and g on top by f g, or by f + q^shift g. False if that might overflow."""
    terms, top = state.terms, state.counts.polynomials
    f, g, result = state.starts[top - 2], state.starts[top - 1], state.starts[top]
    length = result - f - 1 if is_product else max(g - f, result - g + shift)
    for k in range(result, result + length):
        terms[k] = 0
    if is_product:
        size, largest = 0.0, 0
        for k in range(g, result):
            largest = max(largest, abs(terms[k]))
        for i in range(g - f):
            factor = terms[f + i]
            if factor:
                size += abs(factor)
                state.counts.steps += result - g
                for k in range(result - g):
                    terms[result + i + k] += factor * terms[g + k]
        if size * largest > _LARGEST:
            return False
    else:
        for k in range(g - f):
            terms[result + k] = terms[f + k]
        for k in range(result - g):
            terms[result + shift + k] += terms[g + k]
    largest = 0
    for k in range(length):
        terms[f + k] = terms[result + k]
        largest = max(largest, abs(terms[f + k]))
    state.counts.steps += 2 * length
    state.counts.polynomials, state.starts[top - 1] = top - 1, f + length
    return largest <= _LARGEST


@helper
def _mark_shared(state: Splitting, start: int, end: int) -> int:
    """The first mask gets the bits that two generators have. Returns how many generators have one of them."""
    rows, shared = state.rows, state.masks[0]
    find_shared(rows, start, end, shared)
    count = 0
    for row in range(start, end):
        count += meets(rows, row, shared)
    return count


@helper
def _mark_connected(state: Splitting, start: int, end: int) -> int:
    """The same with the bits of the first generator's part, which spread in sweeps forwards and backwards."""
    rows, reach = state.rows, state.masks[0]
    for word in range(len(reach)):
        reach[word] = rows[start, word]
    count, before, is_forwards = 1, 0, True
    while before < count < end - start:
        count, before, is_forwards = 0, count, not is_forwards
        state.counts.steps += end - start
        for k in range(end - start):
            row = end - 1 - k if is_forwards else start + k
            if meets(rows, row, reach):
                count += 1
                for word in range(len(reach)):
                    reach[word] |= rows[row, word]
    return count


@helper
def _take_apart(state: Splitting, start: int, end: int, marked: int) -> None:
    """Into the generators that meet the first mask, and the others."""
    inside, outside = end, end + marked
    for row in range(start, end):
        if meets(state.rows, row, state.masks[0]):
            _copy(state.rows, row, inside)
            inside += 1
        else:
            _copy(state.rows, row, outside)
            outside += 1
    _push(state, _MULTIPLY, start, end, 0, 0)
    _push(state, _EXPAND, end, inside, 0, 0)
    _push(state, _EXPAND, inside, outside, 0, 0)


@inlined
def _mark_pivot(state: Splitting, low: int, high: int) -> None:
    pivot = state.masks[0]
    for word in range(len(pivot)):
        pivot[word] = 0
    for bit in range(low, high + 1):
        pivot[bit >> 6] |= 1 << (bit & 63)


@helper
def _split(state: Splitting, start: int, end: int) -> None:
    """The pivot is the median power of the commonest variable. Two generators have it, so it is not in the ideal."""
    rows, tally = state.rows, state.tally
    for bit in range(len(tally)):
        tally[bit] = 0
    for row in range(start, end):
        for word in range(rows.shape[1]):
            bits = rows[row, word]
            while bits:
                tally[64 * word + lowest_bit(bits)] += 1
                bits &= bits - 1
    low = steps = 0
    for bit in range(len(tally)):
        low, steps = bit if tally[bit] > tally[low] else low, steps + 1 + tally[bit]
    high = low
    while high < state.lasts[low] and tally[high + 1] >= max(2, (tally[low] + 1) // 2):
        high += 1
    _mark_pivot(state, low, high)
    for word in range(rows.shape[1]):
        rows[end, word] = state.masks[0, word]
    written = end + 1
    for row in range(start, end):
        if not rows[row, high >> 6] >> (high & 63) & 1:
            _copy(rows, row, written)
            written += 1
    state.counts.steps += steps
    _push(state, _ADD, start, end, low, high)
    _push(state, _DIVIDE, start, end, low, high)
    _push(state, _EXPAND, end, written, 0, 0)


@inlined
def _is_multiple(rows: IntTable, row: int, first: int, last: int, own: int) -> bool:
    """Of one of the rows from first to last, other than `own`. Of two equal rows only the later one counts as such."""
    for other in range(first, last):
        if not rows[other, 0] & ~rows[row, 0]:
            beyond = differing = 0
            for word in range(rows.shape[1]):
                beyond |= rows[other, word] & ~rows[row, word]
                differing |= rows[other, word] ^ rows[row, word]
            if not beyond and (differing or other < own):
                return True
    return False


@helper
def _divide(state: Splitting, task: Ints, most_steps: int) -> None:
    """Go on with the minimal generators of I : p, in the order of those of I, so that an ideal is known when it comes
    again. Only one that has lost something can come to divide another, and those are listed first."""
    rows, pivot, start, end = state.rows, state.masks[0], task[_START], task[_END]
    _mark_pivot(state, task[_LOW], task[_HIGH])
    first = own = end
    for row in range(start, end):
        if meets(rows, row, pivot):
            for word in range(len(pivot)):
                rows[first, word] = rows[row, word] & ~pivot[word]
            first += 1
            own += row < start + task[_READ]
    written = first + task[_WRITTEN]
    for row in range(start + task[_READ], end):
        has_lost = meets(rows, row, pivot)
        _copy(rows, own if has_lost else row, written)
        if has_lost and task[_LOW] == task[_HIGH]:  # all have lost the same, and are still minimal among themselves
            written += 1
        else:
            written += not _is_multiple(rows, written, end, first, own if has_lost else first)
            state.counts.steps += (first - end) // 2
        own += has_lost
        if state.counts.steps > most_steps and row + 1 < end:
            task[_READ], task[_WRITTEN] = row + 1 - start, written - first
            state.counts.tasks += 1
            return
    _push(state, _EXPAND, first, written, 0, 0)


@helper
def _expand(state: Splitting, start: int, end: int) -> bool:
    """False on an overflow."""
    marked = _mark_shared(state, start, end)
    if not marked:
        return _of_coprime(state, start, end)
    if not _recall(state, start, end):
        if marked == end - start:
            marked = _mark_connected(state, start, end)
        if marked < end - start:
            _take_apart(state, start, end, marked)
        else:
            _split(state, start, end)
    return True


@kernel
def split(state: Splitting, steps: int) -> int:
    """When it is DONE, the numerator is the one polynomial on the stack. NEEDS_SCRATCH says that the memory is full."""
    counts, most_steps = state.counts, state.counts.steps + steps
    while counts.tasks:
        task = state.tasks[counts.tasks - 1]
        kind, start, end = task[_KIND], task[_START], task[_END]
        if counts.steps > most_steps:
            return PAUSED
        if (
            counts.tasks + _TASKS_OF_CALL >= len(state.tasks)
            or state.starts[counts.polynomials] + state.longest > len(state.terms)
            or end + 2 * (end - start) + 1 > len(state.rows)
        ):
            return NEEDS_ROOM
        counts.tasks -= 1
        counts.steps += 30 + 4 * (end - start) * state.rows.shape[1]
        if kind == _DIVIDE:
            _divide(state, task, most_steps)
        elif kind == _EXPAND:
            if not _expand(state, start, end):
                return OVERFLOW
        else:
            shift = 0
            for bit in range(task[_LOW], task[_HIGH] + 1):
                shift += state.degrees[bit]
            if not _combine(state, kind == _MULTIPLY, shift):
                return OVERFLOW
            if not _remember(state, start, end):
                return NEEDS_SCRATCH
    return DONE
