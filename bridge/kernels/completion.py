"""Buchberger's algorithm for lattice ideals, on the binomials of `binomials.py`.

A new element is paired only where the lcm is minimal. A *bounded* variable has positive weight in some grading by
non-negative weights. Two monomials that share one come from a smaller fibre, where the basis works by induction; so a
pair is done as soon as its two sides share one (Hemmecke and Malkin, arXiv:math/0508359).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bridge.kernels.arrays import Counters, Flags, Int32s, Ints, IntTable, int64
from bridge.kernels.binomials import (
    LEVELS,
    NEGATIVE,
    POSITIVE,
    STAYS,
    Binomial,
    Elements,
    add,
    clear,
    divisor,
    load,
    reduce,
    remove_multiples,
    store,
)
from bridge.kernels.heap import pop, push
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

BUCKETS = 512  # for sorting by degree; beyond it the order only costs spare pairs


class Counts(Counters):
    pairs: int
    taken: int  # of the inputs
    highest: int  # the limit on the weight of a pair


class Pairs(NamedTuple):
    weights: Ints  # of the variables; pairs are taken by the weight of their lcm
    is_graded: bool  # whether all are bounded; then elements come by ascending degree, and rarely spare an older pair
    hashes: Ints  # a linear form that is constant on fibres
    wanted: Flags  # by hash, whether a fibre's pairs are needed; its length is a power of 2
    counts: Counts
    trailing: IntTable  # for each bounded variable, the elements whose trail has it
    heap: IntTable  # of (weight, new << 32 | old)


class Scratch(NamedTuple):
    variables: Ints  # of a monomial
    exponents: Ints  # of those
    sets: IntTable  # three sets of elements
    keys: Int32s
    order: Int32s
    buckets: Ints


@inlined
def _keys(pairs: Pairs) -> int:
    """Of the heap. Pairs of one degree may come in any order, which spares most of its work."""
    return 1 if pairs.is_graded else 2


@inlined
def _list_excess(elements: Elements, element: int, vector: Ints, floor: int, scratch: Scratch) -> int:
    """List the powers in the element's lead that are above `floor` times the vector's. Returns how many."""
    count = 0
    for word in range(len(elements.active)):
        places = elements.masks[element, POSITIVE, word] & elements.active[word]
        while places:
            place = 64 * word + lowest_bit(places)
            places &= places - 1
            scratch.variables[count], scratch.exponents[count] = (
                place - elements.offset,
                elements.vectors[element, place],
            )
            count += elements.vectors[element, place] > floor * vector[place]
    return count


@inlined
def _find_partners(elements: Elements, pairs: Pairs, scratch: Scratch, count: int) -> bool:
    """The first set gets the elements whose lead shares a variable with the new one's, which is listed. The second gets
    those of them whose trail shares no bounded variable with its trail. Returns whether there are any such."""
    new, meeting, needed = elements.sizes.elements, scratch.sets[0], scratch.sets[1]
    words = (new + 63) >> 6
    for word in range(words):
        meeting[word] = 0
    for k in range(count):
        for word in range(words):
            meeting[word] |= elements.above[scratch.variables[k] * LEVELS, word] & elements.alive[word]
    for word in range(words):
        needed[word] = meeting[word]
    for part in range(len(elements.bounded)):
        places = elements.masks[new, NEGATIVE, part] & elements.bounded[part]
        while places:
            v = 64 * part + lowest_bit(places) - elements.offset
            places &= places - 1
            for word in range(words):
                needed[word] &= ~pairs.trailing[v, word]
    any_needed = 0
    for word in range(words):
        any_needed |= needed[word]
    return any_needed != 0


@inlined
def _sort_by_quotient(elements: Elements, scratch: Scratch, count: int) -> int:
    """The first set, by the degree of each lead over its gcd with the new one; of equals, those not needed first.
    Returns its size."""
    size, keys, buckets = elements.sizes.elements, scratch.keys, scratch.buckets
    for k in range(size):
        keys[k] = elements.degrees[k]
    for power in range(count):
        exponent, row = np.int32(scratch.exponents[power]), elements.leads[scratch.variables[power]]
        for k in range(size):
            keys[k] -= min(row[k], exponent)
    used = 0
    for word in range((size + 63) >> 6):
        members = scratch.sets[0, word]
        while members:
            bit = lowest_bit(members)
            members &= members - 1
            key = 2 * min(keys[64 * word + bit], BUCKETS // 2 - 1) + (scratch.sets[1, word] >> bit & 1)
            keys[64 * word + bit], used = key, max(used, key + 1)
            buckets[key + 1] += 1
    for key in range(used):
        buckets[key + 1] += buckets[key]
    total = buckets[used]
    for word in range((size + 63) >> 6):
        members = scratch.sets[0, word]
        while members:
            k = 64 * word + lowest_bit(members)
            members &= members - 1
            scratch.order[buckets[keys[k]]] = k
            buckets[keys[k]] += 1
    for key in range(used + 1):
        buckets[key] = 0
    return total


@helper
def _queue_pairs(elements: Elements, pairs: Pairs, vector: Ints, scratch: Scratch) -> None:
    """Gebauer and Möller's choice of partners for the new vector (Becker and Weispfenning, Gröbner bases, p. 230).

    Partners come by ascending degree of their lcm with it, so one that is still undecided has a minimal lcm. It settles
    all whose lcm is a multiple of that, whether or not its own pair is needed.
    """
    new, undecided, needed = elements.sizes.elements, scratch.sets[0], scratch.sets[1]
    count, own_weight, own_fibre = _list_excess(elements, new, vector, 0, scratch), 0, 0
    for k in range(count):
        own_weight += pairs.weights[scratch.variables[k]] * scratch.exponents[k]
        own_fibre += pairs.hashes[scratch.variables[k]] * scratch.exponents[k]
    if own_weight >= pairs.counts.highest or not _find_partners(elements, pairs, scratch, count):
        return
    for turn in range(_sort_by_quotient(elements, scratch, count)):
        old = int64(scratch.order[turn])
        if not undecided[old >> 6] >> (old & 63) & 1:
            continue
        count = _list_excess(elements, old, vector, 1, scratch)
        if needed[old >> 6] >> (old & 63) & 1:
            weight, fibre = own_weight, own_fibre  # of the lcm
            for k in range(count):
                more = scratch.exponents[k] - max(vector[elements.offset + scratch.variables[k]], 0)
                weight += pairs.weights[scratch.variables[k]] * more
                fibre += pairs.hashes[scratch.variables[k]] * more
            if weight <= pairs.counts.highest and pairs.wanted[fibre & (len(pairs.wanted) - 1)]:
                pairs.heap[0, 0], pairs.heap[0, 1] = weight, new << 32 | old
                pairs.counts.pairs = push(pairs.heap, pairs.counts.pairs, _keys(pairs))
        remove_multiples(elements, scratch.variables, scratch.exponents, count, undecided, scratch.sets[2])
        still_needed = 0
        for word in range((new + 63) >> 6):
            still_needed |= undecided[word] & needed[word]
        if not still_needed:
            return


@helper
def _insert(elements: Elements, pairs: Pairs, vector: Ints, scratch: Scratch) -> None:
    """The new vector is stored, after the last element."""
    new = elements.sizes.elements
    count, word, bit = _list_excess(elements, new, vector, 0, scratch), new >> 6, 1 << (new & 63)
    remove_multiples(elements, scratch.variables, scratch.exponents, count, elements.alive, scratch.sets[2])
    elements.alive[word] |= bit
    for k in range(count):
        v, exponent = scratch.variables[k], scratch.exponents[k]
        elements.leads[v, new] = exponent
        elements.degrees[new] += exponent
        elements.tallest[v] = max(elements.tallest[v], exponent)
        for level in range(min(exponent, LEVELS)):
            elements.above[v * LEVELS + level, word] |= bit
    if count:
        elements.ends[word, scratch.variables[0], 0] |= bit
        elements.ends[word, scratch.variables[count - 1], 1] |= bit
    for part in range(len(elements.bounded)):
        places = elements.masks[new, NEGATIVE, part] & elements.bounded[part]
        while places:
            pairs.trailing[64 * part + lowest_bit(places) - elements.offset, word] |= bit
            places &= places - 1
    elements.sizes.elements += 1


@helper
def _has_chain(elements: Elements, lcm: Binomial, new: int, old: int) -> bool:
    """Whether a later element divides the lcm, and has a smaller lcm with both."""
    vectors = elements.vectors
    clear(lcm)
    for word in range(len(elements.active)):
        places = (elements.masks[new, POSITIVE, word] | elements.masks[old, POSITIVE, word]) & elements.active[word]
        lcm.masks[POSITIVE, word] = places
        while places:
            place = 64 * word + lowest_bit(places)
            places &= places - 1
            lcm.vector[place] = max(vectors[new, place], vectors[old, place])
    later = new
    while True:
        later, times = divisor(elements, lcm, POSITIVE, later + 1)
        if not times:
            return False
        below_new, below_old = False, False
        for place in range(len(lcm.vector)):
            below_new |= max(vectors[later, place], vectors[new, place], 0) < lcm.vector[place]
            below_old |= max(vectors[later, place], vectors[old, place], 0) < lcm.vector[place]
        if below_new and below_old:
            return True


@kernel
def complete(
    elements: Elements,
    pairs: Pairs,
    binomial: Binomial,
    scratch: Scratch,
    inputs: IntTable,
    turns: Ints,
    kept: Ints,
    steps: int,
) -> int:
    """Take in the inputs, each once no pair has a weight up to its turn, and reduce the pairs. `kept` records the
    element that each input became, unless it reduced to zero. At the end the trails of the living elements are
    reduced."""
    counts, sizes = pairs.counts, elements.sizes
    while counts.pairs or counts.taken < len(inputs):
        if sizes.elements == len(elements.vectors):
            return NEEDS_ROOM
        if counts.pairs + sizes.elements + 2 > len(pairs.heap):
            return NEEDS_SCRATCH
        steps -= 16 + (sizes.elements >> 6)
        if steps < 0:
            return PAUSED
        taken = counts.taken
        is_pair = taken == len(inputs) or counts.pairs > 0 and pairs.heap[1, 0] <= turns[taken]
        if is_pair:
            counts.pairs = pop(pairs.heap, counts.pairs, _keys(pairs))
            new, old = pairs.heap[0, 1] >> 32, pairs.heap[0, 1] & 0xFFFFFFFF
            if not pairs.is_graded and _has_chain(elements, binomial, new, old):
                continue
            clear(binomial)
            add(binomial, elements, new, 1)
            if add(binomial, elements, old, -1) > sizes.bound:
                return OVERFLOW
        else:
            counts.taken += 1
            load(binomial, inputs, taken)
        outcome = reduce(elements, binomial, POSITIVE, is_pair)
        if outcome == STAYS:
            outcome = reduce(elements, binomial, NEGATIVE, is_pair)
        if outcome == OVERFLOW:
            return OVERFLOW
        if outcome == STAYS:
            if not is_pair:
                kept[taken] = sizes.elements
            steps -= sizes.elements >> 2
            store(elements, sizes.elements, binomial)
            _queue_pairs(elements, pairs, binomial.vector, scratch)
            _insert(elements, pairs, binomial.vector, scratch)
    for element in range(sizes.elements):
        if elements.alive[element >> 6] >> (element & 63) & 1:
            clear(binomial)
            add(binomial, elements, element, 1)
            if reduce(elements, binomial, NEGATIVE, False) == OVERFLOW:
                return OVERFLOW
            store(elements, element, binomial)
    return DONE
