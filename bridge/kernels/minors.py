"""Schreyer's resolution of a small binomial edge ideal, whole, in one call.

The leads are square-free, and so are the totals of the frame (see `terms`). The ideal is graded by vertex, so each term
of a column has degree at most 2 in each vertex, as its total has. Two bits therefore hold an exponent, one word holds a
term, and a test of divisibility is one mask. The greatest variable has the lowest bits. The basis is monic, so all work
is over the integers. The room that the caller gives bounds the work.

The triangle has three minors, and two syzygies in which no entry is a number:

>>> x, y = [1, 4, 16], [64, 256, 1024]
>>> pairs = [(x[j] + y[i], x[i] + y[j]) for i, j in [(0, 1), (0, 2), (1, 2)]]
>>> state = new_frame(pairs, room=100)
>>> resolve(state, 0) == DONE, state.steps[: state.counts.generators].tolist(), int(state.constants.starts[6])
(True, [0, 1, 1, 1, 2, 2], 0)
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bridge.kernels.arrays import Counters, Ints
from bridge.kernels.elimination import Matrix
from bridge.kernels.runtime import DONE, LARGEST, NEEDS_ROOM, OVERFLOW, helper, inlined, kernel, lowest_bit

ROW_BITS = 23  # of a term, below its monomial. That leaves 40 bits, for ten vertices.
_ROW = (1 << ROW_BITS) - 1
_LOW_BITS = 0x5555555555  # of each exponent
_TERMS_OF_GENERATOR, _CONSTANTS_OF_GENERATOR = 16, 4  # that there is room for, on average
_WAITING = 4096  # terms of one column


class Counts(Counters):
    generators: int
    elements: int  # of the basis


class Frame(NamedTuple):
    """Generators are numbered through all steps. Number 0 is that of F_0."""

    totals: Ints
    steps: Ints  # the homological degree of each
    degrees: Ints
    parents: Ints  # the row of its lead
    first: Ints  # the children of g are first[g] : first[g + 1]
    starts: Ints  # of each column in `terms` and `values`
    terms: Ints  # a monomial times the total of a row, and that row
    values: Ints
    waiting_terms: Ints  # of the column in hand, with the greatest in the Schreyer order last
    waiting_values: Ints
    constants: Matrix  # the entries that are numbers, in the field
    counts: Counts


def new_frame(basis: Sequence[tuple[int, int]], room: int) -> Frame:
    """From the lead and the trail of each element, with room for so many generators."""
    totals, steps, degrees, parents, first, starts, starts_of_constants = np.empty((7, room + 1), np.int64)
    terms, values = np.empty((2, room * _TERMS_OF_GENERATOR), np.int64)
    waiting_terms, waiting_values = np.empty((2, _WAITING), np.int64)
    constants = Matrix(starts_of_constants, *np.empty((2, _CONSTANTS_OF_GENERATOR * room), np.int32))
    by_generator, counts = (totals, steps, degrees, parents, first, starts), Counts.new(elements=len(basis))
    state = Frame(*by_generator, terms, values, waiting_terms, waiting_values, constants, counts)
    ordered = sorted(basis, key=lambda pair: f"{pair[0]:040b}"[::-1], reverse=True)  # lexicographically
    state.terms[: 2 * len(basis)] = [monomial << ROW_BITS for pair in ordered for monomial in pair]
    return state


@helper
def _add_children(totals: Ints, parent: int, end_of_siblings: int, start: int) -> int:
    """The minimal lcms with its later siblings, in descending lexicographic order. Returns their end."""
    end = start
    for sibling in range(parent + 1, end_of_siblings):
        lcm, is_minimal = totals[parent] | totals[sibling], True
        for k in range(start, end):
            is_minimal &= totals[k] & ~lcm != 0
        if is_minimal:
            kept = start
            for k in range(start, end):
                totals[kept] = totals[k]
                kept += lcm & ~totals[k] != 0
            end = kept + 1
            while kept > start and lcm >> lowest_bit(totals[kept - 1] ^ lcm) & 1:
                totals[kept] = totals[kept - 1]
                kept -= 1
            totals[kept] = lcm
    return end


@helper
def _list_generators(state: Frame) -> bool:
    """False if there is no room."""
    totals, first, parents, end = state.totals, state.first, state.parents, state.counts.elements + 1
    totals[0], state.steps[0], state.degrees[0], first[0] = 0, 0, 0, 1
    for g in range(1, end):
        totals[g] = state.terms[2 * g - 2] >> ROW_BITS
    g = 0
    while g < end:
        if g:
            end_of_siblings = first[parents[g] + 1]
            if end + end_of_siblings - g >= len(totals):
                return False
            end = _add_children(totals, g, end_of_siblings, end)
        first[g + 1] = end
        for child in range(first[g], end):
            degree, rest = 0, totals[child]
            while rest:
                degree, rest = degree + 1, rest & rest - 1
            parents[child], state.steps[child], state.degrees[child] = g, state.steps[g] + 1, degree
        g += 1
    state.counts.generators = end
    return True


@inlined
def _last_divisor(totals: Ints, first: Ints, row: int, monomial: int) -> int:
    """The last child of the row whose total divides the monomial, or 0."""
    absent, found = ~(monomial | monomial >> 1) & _LOW_BITS, 0
    for child in range(first[row], first[row + 1]):
        found = found if totals[child] & absent else child
    return found


@inlined
def _add_term(terms: Ints, values: Ints, size: int, term: int, value: int) -> int:
    """To those that wait. Returns their new number."""
    place = 0
    while place < size and terms[place] > term:
        place += 1
    if place < size and terms[place] == term:
        values[place] += value
        return size
    for k in range(place, size):
        term, terms[k], value, values[k] = terms[k], term, values[k], value
    terms[size], values[size] = term, value
    return size + 1


@inlined
def _note_constant(constants: Matrix, g: int, row: int, value: int) -> None:
    """The rows of a column descend."""
    place = constants.starts[g + 1]
    constants.starts[g + 1] += 1
    while place > constants.starts[g] and constants.rows[place - 1] < row:
        constants.rows[place], constants.values[place] = constants.rows[place - 1], constants.values[place - 1]
        place -= 1
    constants.rows[place], constants.values[place] = row, value


@kernel
def resolve(state: Frame, p: int) -> int:
    """List the frame, and divide as `syzygies.divide` does."""
    if not _list_generators(state):
        return NEEDS_ROOM
    totals, first, starts, terms, values = state.totals, state.first, state.starts, state.terms, state.values
    waiting_terms, waiting_values, constants = state.waiting_terms, state.waiting_values, state.constants
    starts[0], starts[1], constants.starts[0], constants.starts[1] = 0, 0, 0, 0
    for g in range(1, first[1]):
        values[2 * g - 2], values[2 * g - 1], starts[g + 1], constants.starts[g + 1] = 1, -1, 2 * g, 0

    for g in range(first[1], state.counts.generators):
        used, parent, constants.starts[g + 1] = starts[g], state.parents[g], constants.starts[g]
        partner = _last_divisor(totals, first, state.parents[parent], totals[g])
        waiting_terms[0], waiting_values[0] = totals[g] << ROW_BITS | partner, -1
        waiting_terms[1], waiting_values[1], size = totals[g] << ROW_BITS | parent, 1, 2
        while size:
            size -= 1
            term, value = waiting_terms[size], waiting_values[size]
            if not value:
                continue
            row = term & _ROW
            if abs(value) > LARGEST >> 16:  # so that a sum of products fits
                return OVERFLOW
            is_full = used == len(terms) or constants.starts[g + 1] == len(constants.rows)
            if is_full or size + starts[row + 1] - starts[row] > len(waiting_terms):
                return NEEDS_ROOM
            terms[used], values[used] = term, value
            used += first[row] < first[row + 1]  # only such a term can be divided at the next step
            multiplier = (term >> ROW_BITS) - totals[row]
            if not multiplier and (not p or value % p):
                _note_constant(constants, g, row, value)
            for k in range(starts[row] + 1, starts[row + 1]):
                monomial = (terms[k] >> ROW_BITS) + multiplier
                reducer = _last_divisor(totals, first, terms[k] & _ROW, monomial)
                if reducer:
                    reduced = monomial << ROW_BITS | reducer
                    size = _add_term(waiting_terms, waiting_values, size, reduced, -value * values[k])
        starts[g + 1] = used
    return DONE
