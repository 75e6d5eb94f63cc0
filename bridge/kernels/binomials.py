"""A growing set of binomials on machine integers, and division by them.

A binomial is a row, laid out and oriented as in `algebra/buchberger.py`. The places of its positive and of its negative
entries are also kept as bit masks, so a step costs little where most entries are 0, as in the moves of a large table.

Sets of elements are bit sets, and `above[v * LEVELS + t]` holds those whose lead has an exponent above t at v: so the
divisors and the multiples of a monomial are found 64 at a time.
"""

from __future__ import annotations

from typing import NamedTuple

from bridge.kernels.arrays import Counters, Int32s, Int32Table, IntCube, Ints, IntTable
from bridge.kernels.runtime import OVERFLOW, bit_count, helper, inlined, lowest_bit

LEVELS = 48  # larger exponents are compared one by one
POSITIVE, NEGATIVE = range(2)  # the sides of a binomial
VANISHES, STAYS = -1, -2
_LONGEST_REDUCTION = 1_000_000
_SPARSE = 5  # a monomial is sparse if it has at most one in so many of the variables


class Sizes(Counters):
    elements: int
    bound: int  # on the entries


class Elements(NamedTuple):
    offset: int  # the place of the first exponent in a row
    active: Ints  # the mask of the places of the variables
    bounded: Ints  # that of the bounded ones
    sizes: Sizes
    vectors: Int32Table
    masks: IntCube  # by element and side
    leads: Int32Table  # by variable, then element
    degrees: Int32s  # the plain degree of each lead
    above: IntTable
    ends: IntCube  # by word and variable: the elements whose lead has it as its first variable, and as its last
    alive: Ints  # the elements whose lead no later lead divides
    tallest: Ints  # the greatest exponent of each variable in a lead


class Binomial(NamedTuple):
    """The one at work."""

    vector: Ints
    masks: IntTable  # by side
    rows: Ints  # scratch space, by variable


@inlined
def clear(binomial: Binomial) -> None:
    for word in range(binomial.masks.shape[1]):
        places = binomial.masks[POSITIVE, word] | binomial.masks[NEGATIVE, word]
        binomial.masks[POSITIVE, word] = binomial.masks[NEGATIVE, word] = 0
        while places:
            binomial.vector[64 * word + lowest_bit(places)] = 0
            places &= places - 1


@inlined
def load(binomial: Binomial, rows: IntTable, row: int) -> None:
    clear(binomial)
    for k in range(len(binomial.vector)):
        binomial.vector[k] = rows[row, k]
        binomial.masks[POSITIVE, k >> 6] |= (rows[row, k] > 0) << (k & 63)
        binomial.masks[NEGATIVE, k >> 6] |= (rows[row, k] < 0) << (k & 63)


@inlined
def add(binomial: Binomial, elements: Elements, element: int, times: int) -> int:
    """Add a multiple of an element. Returns the greatest size of an entry that has changed."""
    vector, largest = binomial.vector, 0
    for word in range(binomial.masks.shape[1]):
        places = elements.masks[element, POSITIVE, word] | elements.masks[element, NEGATIVE, word]
        positive, negative = binomial.masks[POSITIVE, word] & ~places, binomial.masks[NEGATIVE, word] & ~places
        while places:
            bit = lowest_bit(places)
            places &= places - 1
            entry = vector[64 * word + bit] + times * elements.vectors[element, 64 * word + bit]
            vector[64 * word + bit], largest = entry, max(largest, abs(entry))
            positive |= (entry > 0) << bit
            negative |= (entry < 0) << bit
        binomial.masks[POSITIVE, word], binomial.masks[NEGATIVE, word] = positive, negative
    return largest


@inlined
def _orient(binomial: Binomial) -> bool:
    """Make the first entry that is not 0 negative. False if there is none."""
    masks, first = binomial.masks, 0
    while first < masks.shape[1] - 1 and not masks[POSITIVE, first] | masks[NEGATIVE, first]:
        first += 1
    places = masks[POSITIVE, first] | masks[NEGATIVE, first]
    if places & -places & masks[POSITIVE, first]:
        for word in range(masks.shape[1]):
            masks[POSITIVE, word], masks[NEGATIVE, word] = masks[NEGATIVE, word], masks[POSITIVE, word]
        for k in range(len(binomial.vector)):
            binomial.vector[k] = -binomial.vector[k]
    return places != 0


@inlined
def _times(elements: Elements, element: int, binomial: Binomial, side: int) -> int:
    """How often the element's lead divides that side."""
    times, sign = elements.sizes.bound, 1 - 2 * side
    for word in range(len(elements.active)):
        places = elements.masks[element, POSITIVE, word] & elements.active[word]
        if places & ~binomial.masks[side, word]:
            times = 0
        while places and times:
            place = 64 * word + lowest_bit(places)
            places &= places - 1
            have, need = sign * binomial.vector[place], elements.vectors[element, place]
            times = min(times, int(have >= need) if have < 2 * need else have // need)
    return times


@inlined
def _list_rows(elements: Elements, binomial: Binomial, side: int) -> tuple[int, bool]:
    """For a sparse monomial its variables, and else the rows of `above` that rule an element out. Returns how many,
    and whether it is sparse."""
    rows, used = binomial.rows, 0
    for word in range(len(elements.active)):
        used += bit_count(binomial.masks[side, word] & elements.active[word])
    is_sparse, used = 0 < _SPARSE * used <= len(rows), 0
    if is_sparse:
        for word in range(len(elements.active)):
            places = binomial.masks[side, word] & elements.active[word]
            while places:
                rows[used] = 64 * word + lowest_bit(places) - elements.offset
                used, places = used + 1, places & places - 1
    else:
        for v in range(len(rows)):
            exponent = max((1 - 2 * side) * binomial.vector[elements.offset + v], 0)
            rows[used] = v * LEVELS + exponent
            used += exponent < min(elements.tallest[v], LEVELS)
    return used, is_sparse


@inlined
def divisor(elements: Elements, binomial: Binomial, side: int, first: int) -> tuple[int, int]:
    """The first living element from `first` on whose lead divides that side, and how often it does; or -1 and 0."""
    above, ends, rows = elements.above, elements.ends, binomial.rows
    used, is_sparse = _list_rows(elements, binomial, side)
    word, element, times = first >> 6, -1, 0
    while not times and 64 * word < elements.sizes.elements:
        members = elements.alive[word] & -1 << max(first - 64 * word, 0)
        if is_sparse:
            starting = ending = 0
            for k in range(used):
                starting |= ends[word, rows[k], 0]
                ending |= ends[word, rows[k], 1]
            members &= starting & ending
        else:
            k = 0
            while members and k + 4 <= used:
                members &= ~(above[rows[k], word] | above[rows[k + 1], word])
                members &= ~(above[rows[k + 2], word] | above[rows[k + 3], word])
                k += 4
            while members and k < used:
                members &= ~above[rows[k], word]
                k += 1
        while members and not times:
            element = 64 * word + lowest_bit(members)
            times = _times(elements, element, binomial, side)
            members &= members - 1
        word += 1
    return element if times else -1, times


@helper
def reduce(elements: Elements, binomial: Binomial, side: int, is_pair: bool) -> int:
    """Reduce the lead, which is the positive side, or the trail. Returns VANISHES, STAYS or OVERFLOW."""
    for _ in range(_LONGEST_REDUCTION):
        if not _orient(binomial):
            return VANISHES
        element, times = divisor(elements, binomial, side, 0)
        if not times:
            return STAYS
        shared = 0
        for word in range(len(elements.bounded)):
            shared |= elements.masks[element, NEGATIVE, word] & binomial.masks[1 - side, word] & elements.bounded[word]
        if shared and is_pair:
            return VANISHES
        if add(binomial, elements, element, (2 * side - 1) * times) > elements.sizes.bound:
            break
    return OVERFLOW


@inlined
def remove_multiples(
    elements: Elements, variables: Ints, exponents: Ints, count: int, among: Ints, found: Ints
) -> None:
    """Of the monomial that has these exponents at so many variables, from a set of elements. `found` is scratch."""
    words, is_exact = (elements.sizes.elements + 63) >> 6, True
    for word in range(words):
        found[word] = among[word]
    for k in range(count):
        is_exact &= exponents[k] <= LEVELS
        row = variables[k] * LEVELS + min(exponents[k], LEVELS) - 1
        for word in range(words):
            found[word] &= elements.above[row, word]
    if not is_exact:
        for word in range(words):
            members = found[word]
            while members:
                bit = lowest_bit(members)
                members &= members - 1
                for k in range(count):
                    if elements.leads[variables[k], 64 * word + bit] < exponents[k]:
                        found[word] &= ~(1 << bit)
    for word in range(words):
        among[word] &= ~found[word]


@inlined
def store(elements: Elements, element: int, binomial: Binomial) -> None:
    for k in range(len(binomial.vector)):
        elements.vectors[element, k] = binomial.vector[k]
    for side in range(2):
        for word in range(binomial.masks.shape[1]):
            elements.masks[element, side, word] = binomial.masks[side, word]
