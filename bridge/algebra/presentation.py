"""A sparse presentation of an abelian group, shrunk to a dense one.

A relation with just one generator not yet expressed, of coefficient ±1, expresses it; where there is none, a generator
joins the *core*. The relations left over, written in the core, present the same group: an n×n grid leaves a core of
about n.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from operator import mul
from typing import Any

from bridge.common.concurrency import cached_property
from bridge.execution.limits import require_memory
from bridge.execution.work import checkpoint

Relation = Mapping[int, int]

_WORD = 2**62  # below which a sum is safe in NumPy's integers
_ENTRIES_IN_STEP = 500  # that NumPy handles in a microsecond


def _sweep(relations: Sequence[Relation], size: int) -> tuple[list[int], list[tuple[int, int]], list[int]]:
    """The core; the steps (generator, relation that expresses it); and the relations left over."""
    uses: list[list[int]] = [[] for _ in range(size)]
    for r, relation in enumerate(relations):
        for generator in relation:
            uses[generator].append(r)
    unknown = [len(relation) for relation in relations]
    known = [False] * size
    core: list[int] = []
    steps: list[tuple[int, int]] = []
    # Relations that the sweep has reached come first, so that it advances as one front.
    queue = [(size + count, r) for r, count in enumerate(unknown)]
    heapify(queue)
    while queue:
        r = heappop(queue)[1]
        if not unknown[r]:
            continue
        checkpoint()
        waiting = sorted((g for g in relations[r] if not known[g]), key=lambda g: abs(relations[r][g]) == 1)
        solved = abs(relations[r][waiting[-1]]) == 1
        core += waiting[:-1] if solved else waiting
        steps += [(waiting[-1], r)] if solved else []
        touched = set()
        for generator in waiting:
            known[generator] = True
            touched.update(uses[generator])
            for other in uses[generator]:
                unknown[other] -= 1
        for other in touched:
            heappush(queue, (unknown[other], other))
    used = {r for _, r in steps}
    return core + [g for g in range(size) if not known[g]], steps, [r for r in range(len(relations)) if r not in used]


class Presentation:
    """Z^size modulo sparse relations, each a mapping from generator to coefficient."""

    def __init__(self, relations: Sequence[Relation], size: int) -> None:
        self.size, self._relations = size, relations
        self.core, steps, rest = _sweep(relations, size)
        self._place = {generator: k for k, generator in enumerate(self.core)}
        self._expressions = {  # of each other generator, by the core and those before it
            generator: {g: -relations[r][generator] * c for g, c in relations[r].items() if g != generator}
            for generator, r in steps
        }
        self.rest = [relations[r] for r in rest if relations[r]]

    @cached_property
    def minor_bits(self) -> int:
        """Hadamard's bound: no minor of the core's relations has more bits."""
        squares = (sum(map(mul, relation.values(), relation.values())) for relation in self._relations if relation)
        product, bits = 1, 0
        for square in sorted(squares, reverse=True)[: self.size]:
            product *= square
            excess = max(0, product.bit_length() - 64)  # rounding up keeps the product short
            product, bits = -(-product >> excess), bits + excess
        return (bits + product.bit_length() + 1) // 2

    @cached_property
    def in_core(self) -> dict[int, list[int]]:
        """Each generator, as a combination of the core."""
        width = len(self.core)
        known = {g: [int(j == k) for j in range(width)] for k, g in enumerate(self.core)}
        for generator, expression in self._expressions.items():
            known[generator] = self._expanded(expression, known)
        return known

    @cached_property
    def rows(self) -> list[list[int]]:
        """The relations of the core, without any that are zero."""
        return [row for relation in self.rest if any(row := self._expanded(relation, self.in_core))]

    def _expanded(self, combination: Relation, known: Mapping[int, list[int]]) -> list[int]:
        checkpoint(steps=20 + len(self.core) // 10)
        total = [combination.get(generator, 0) for generator in self.core]
        for generator, c in combination.items():
            if generator not in self._place:
                total = [a + c * b for a, b in zip(total, known[generator])]
        return total

    def written_in_core(self, vector: Sequence[int]) -> list[int]:
        """A combination of the core in this vector's class."""
        entries = list(vector)
        for generator, expression in reversed(self._expressions.items()):
            if times := entries[generator]:
                checkpoint(steps=len(expression))
                for g, c in expression.items():
                    entries[g] += times * c
        return [entries[generator] for generator in self.core]

    def array(self, modulus: int = 0) -> Any:
        """The relations of the core in NumPy, exactly or modulo a number. Long entries are Python's integers."""
        import numpy as np

        width, kind = len(self.core), np.int64 if self._fits_words(modulus) else object
        require_memory(8 * width * (len(self._expressions) + len(self.rest)))
        table = np.zeros((len(self._expressions) + len(self.rest), width), kind)
        row_of = {generator: k for k, generator in enumerate(self._expressions)}
        for k, combination in enumerate([*self._expressions.values(), *self.rest]):
            checkpoint("shrinking the relations", k, len(table), steps=len(combination) + width // _ENTRIES_IN_STEP)
            if modulus:
                combination = {g: c % modulus for g, c in combination.items()}
            direct = [g for g in combination if g not in row_of]
            table[k, [self._place[g] for g in direct]] = [combination[g] for g in direct]
            for g in combination.keys() & row_of.keys():
                table[k] += combination[g] * table[row_of[g]]
            if modulus:
                table[k] %= modulus
        return table[len(self._expressions) :].copy()

    def _fits_words(self, modulus: int) -> bool:
        if modulus:
            return modulus**2 * self.size < _WORD
        largest = dict.fromkeys(self.core, 1)
        for generator, combination in [*self._expressions.items(), *((-1, relation) for relation in self.rest)]:
            checkpoint(steps=1 + len(combination) // 10)
            largest[generator] = 1 + sum(
                map(mul, map(abs, combination.values()), map(largest.__getitem__, combination))
            )
            if largest[generator] >= _WORD:
                return False
        return True
