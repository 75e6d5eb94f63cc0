"""The arrays of one run of the kernel for Buchberger's algorithm."""

from __future__ import annotations

import numpy as np

from bridge.common.errors import IntegerLimitError
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.kernels import completion
from bridge.kernels.arrays import Array, as_words, grown, zeros
from bridge.kernels.binomials import LEVELS, Binomial, Elements, Sizes
from bridge.kernels.completion import BUCKETS, Counts, Pairs, Scratch
from bridge.kernels.runtime import DONE, NEEDS_ROOM, NEEDS_SCRATCH, OVERFLOW, PAUSED

_STEPS = 400_000  # of one slice
_STEPS_IN_ONE = 50  # of the kernel, for a step of the plan


class Completion:
    """Each row of `inputs` has an entry for each order row, then for each variable, and then any that are carried
    along. `weights` and `bounded` are by variable, and `bound` is on the entries."""

    def __init__(self, inputs: Array, order_rows: int, weights: Array, bounded: list[bool], bound: int) -> None:
        if max(inputs.max(initial=0), -inputs.min(initial=0)) > bound:
            raise IntegerLimitError
        (count, width), variables = inputs.shape, len(weights)
        words, parts = (count * 3 // 128 + 2) | 1, width // 64 + 1  # an odd number keeps the rows apart in the cache
        places = (1 << variables) - 1, sum([1 << v for v, is_bounded in enumerate(bounded) if is_bounded])
        active, of_bounded = as_words([mask << order_rows for mask in places], parts)
        self._inputs = np.ascontiguousarray(inputs)
        self._binomial = Binomial(zeros(width), zeros((2, parts)), zeros(variables))
        self._elements = Elements(
            offset=order_rows,
            active=active,
            bounded=of_bounded,
            sizes=Sizes.new(bound=bound),
            vectors=zeros((64 * words, width), np.int32),
            masks=zeros((64 * words, 2, parts)),
            leads=zeros((variables, 64 * words), np.int32),
            degrees=zeros(64 * words, np.int32),
            above=zeros((variables * LEVELS, words)),
            ends=zeros((words, variables, 2)),
            alive=zeros(words),
            tallest=zeros(variables),
        )
        self._pairs = Pairs(
            weights=weights,
            is_graded=all(bounded),
            hashes=zeros(variables),
            wanted=np.ones(1, np.bool_),
            counts=Counts.new(highest=2**62),
            trailing=zeros((variables, words)),
            heap=zeros((512 * words, 2)),
        )

    def stop_above(self, weight: int) -> None:
        self._pairs.counts.highest = weight

    def keep_to_fibres(self, hashes: Array, wanted: Array) -> None:
        self._pairs = self._pairs._replace(hashes=hashes, wanted=wanted)

    def complete(self, turns: Array) -> Array:
        """Each input comes in once no pair has a weight up to its turn. Returns the element that each became, or -1 if
        it reduced to zero."""
        turns, kept = turns.astype(np.int64), np.full(len(turns), -1)
        while True:
            state = self._elements, self._pairs, self._binomial, self._scratch()
            status = completion.complete(*state, self._inputs, turns, kept, _STEPS)
            if status == OVERFLOW:
                raise IntegerLimitError
            size = int.from_bytes(self._elements.alive.tobytes(), "little").bit_count()
            require("basis_entries", size * len(self._pairs.weights), "the Gröbner basis has grown to {} entries")
            if status == DONE:
                return kept
            checkpoint("Gröbner basis", size, steps=_STEPS // _STEPS_IN_ONE if status == PAUSED else size)
            if status == NEEDS_ROOM:
                self._grow()
            elif status == NEEDS_SCRATCH:
                self._pairs = self._pairs._replace(heap=grown(self._pairs.heap))

    def living(self) -> Array:
        return np.flatnonzero(np.unpackbits(self._elements.alive.view(np.uint8), bitorder="little"))

    def vectors(self, elements: Array, places: Array) -> Array:
        return self._elements.vectors.take(elements, axis=0).take(places, axis=1).astype(np.int64)

    def _scratch(self) -> Scratch:
        room, variables = len(self._elements.vectors), len(self._pairs.weights)
        sets, by_element = zeros((3, len(self._elements.alive))), zeros((2, room), np.int32)
        return Scratch(zeros(variables), zeros(variables), sets, by_element[0], by_element[1], zeros(BUCKETS + 2))

    def _grow(self) -> None:
        elements, words = self._elements, 2 * len(self._elements.alive) + 1
        self._pairs = self._pairs._replace(trailing=grown(self._pairs.trailing, words, axis=1))
        self._elements = elements._replace(
            vectors=grown(elements.vectors, 64 * words),
            masks=grown(elements.masks, 64 * words),
            leads=grown(elements.leads, 64 * words, axis=1),
            degrees=grown(elements.degrees, 64 * words),
            above=grown(elements.above, words, axis=1),
            ends=grown(elements.ends, words),
            alive=grown(elements.alive, words),
        )
