"""The depth, regularity and dimension of a complex's Stanley-Reisner ring, without its Betti table.

By Hochster's formula for local cohomology, the regularity is the highest degree in which a link has homology, and the
depth is the least sum of such a degree and the size of the link's face. All three add in a join.

Mostly one vertex v settles them, through the exact sequence of S/(I : v), S/I and S/(I, v), which are the rings of its
link, of the complex and of its deletion (Dao, Huneke and Schweig, Bounds on the regularity and projective dimension of
ideals associated to graphs). Only a tie needs the other links, and perhaps the complex's own homology.
"""

from __future__ import annotations

from collections.abc import Container
from itertools import chain, islice
from random import Random
from typing import Generic

from bridge.backends.combinatorial.hochster.complexes import Complex, Complexes
from bridge.backends.combinatorial.hochster.homology import Homology
from bridge.backends.combinatorial.hochster.recursion import Recursion, Steps
from bridge.execution.work import giving_up_after

Bounded = Steps[tuple[Complex, int], int]  # each call has a complex and a bound

_LONG_CHAIN = 50  # vertices, beyond which a bound saves less than it costs to meet each complex again with another
_VERTICES_OF_TRY, _MOST_TRIES = 10, 6  # at a facet of another size, which is worth more in a larger complex
_STEPS_OF_GLANCE = 100  # for each vertex, for the homology of a complex before all its links are gone through


class Extremes(Generic[Complex]):
    def __init__(self, complexes: Complexes[Complex], characteristic: int) -> None:
        self._complexes, self._homology = complexes, Homology(complexes, characteristic)

    def _size(self, complex: Complex) -> int:
        return self._complexes.vertices(complex).bit_count()

    def _homology_at_a_glance(self, complex: Complex) -> Container[int]:
        """Its degrees, or none if the rules are not quick to find them."""
        with giving_up_after(_STEPS_OF_GLANCE * self._size(complex)):
            return self._homology(complex)
        return ()

    def regularity(self) -> int:
        return Recursion(self._regularity_of_factor).run(self._regularity(self._complexes.whole, 0))

    def _regularity(self, complex: Complex, floor: int) -> Bounded[Complex]:
        """Or the floor, if that is higher."""
        factors = sorted((f for f in self._complexes.factors(complex) if self._size(f) > 1), key=self._size)
        total = 0
        for factor in factors[:-1]:
            total += yield factor, 1
        if factors:
            total += yield factors[-1], max(1, floor - total)
        return max(total, floor)

    def _regularity_of_factor(self, call: tuple[Complex, int]) -> Bounded[Complex]:
        """It is at least that of each link and deletion, and at most the greater of the deletion's and the link's plus
        1. That bound is exact unless those two are equal, and at a splitting vertex even then (Hà and Woodroofe)."""
        complexes, (complex, floor) = self._complexes, call
        if complexes.highest_degree(complex) <= floor:
            return floor
        if v := complexes.splitting_vertex(complex, complexes.vertices(complex)):
            is_long = self._size(complex) > _LONG_CHAIN
            least = yield from self._regularity(complexes.deletion(complex, v), 0 if is_long else floor)
            of_link = yield from self._regularity(complexes.link(complex, v), 0 if is_long else least - 1)
            return max(floor, least, of_link + 1)
        vertices = complexes.by_degree(complex)
        least = yield from self._regularity(complexes.deletion(complex, vertices[0]), floor)
        for v in vertices:
            of_link = yield from self._regularity(complexes.link(complex, v), least - 1)
            if of_link > least:
                return of_link + (v == vertices[0])
            if of_link < least:
                return (
                    least if v == vertices[0] else (yield from self._regularity(complexes.deletion(complex, v), least))
                )
            if v == vertices[0] and least + 1 in self._homology_at_a_glance(complex):
                return least + 1
        return least + (least + 1 in self._homology(complex))

    def depth(self) -> int:
        whole = self._complexes.whole
        return Recursion(self._depth_of_factor).run(self._depth(whole, self._size(whole)))

    def _depth(self, complex: Complex, ceiling: int) -> Bounded[Complex]:
        """Or the ceiling, if that is lower. Each factor has a depth of at least 1."""
        factors = sorted(self._complexes.factors(complex), key=self._size)
        total = len(factors)
        for factor in factors:
            if total < ceiling and self._size(factor) > 1:
                total += (yield factor, min(ceiling - total + 1, self._size(factor) - 1)) - 1
        return min(total, ceiling)

    def _depth_of_factor(self, call: tuple[Complex, int]) -> Bounded[Complex]:
        """It is at most that of each link plus 1. It is the lesser of that and the deletion's, unless the deletion's is
        less by just 1; and even then at a splitting vertex."""
        complexes, (complex, ceiling) = self._complexes, call
        certain = complexes.splitting_vertex(complex, complexes.vertices(complex))
        if certain and self._size(complex) > _LONG_CHAIN:
            size = self._size(complex)
            of_link = yield from self._depth(complexes.link(complex, certain), size)
            return min(ceiling, 1 + of_link, (yield from self._depth(complexes.deletion(complex, certain), size)))
        first, *others = [certain] if certain else complexes.by_degree(complex)
        most = 1 + (yield from self._depth(complexes.link(complex, first), ceiling - 1))
        least = yield from self._depth(complexes.deletion(complex, first), most)
        if certain or least != most - 1 or least in self._homology_at_a_glance(complex):
            return least
        for v in others:
            if (yield from self._depth(complexes.link(complex, v), least)) < least:
                return least
        return least if least in self._homology(complex) else most

    def is_cohen_macaulay(self) -> bool:
        """Two facets of different sizes rule it out at once."""
        complexes, whole = self._complexes, self._complexes.whole
        order = complexes.by_degree(whole)
        size = complexes.size_of_facet(whole, order)
        seeded = Random(0)
        orders = chain([order[::-1]], (seeded.sample(order, len(order)) for _ in range(len(order) // _VERTICES_OF_TRY)))
        return (
            all(complexes.size_of_facet(whole, o) == size for o in islice(orders, _MOST_TRIES))
            and size == self.depth() == self.dimension()
        )

    def dimension(self) -> int:
        """That of the ring: the size of the largest face."""
        return Recursion(self._dimension_of_factor).run(self._dimension(self._complexes.whole))

    def _dimension(self, complex: Complex) -> Steps[Complex, int]:
        total = 0
        for factor in self._complexes.factors(complex):
            total += (yield factor) if self._size(factor) > 1 else 1
        return total

    def _dimension_of_factor(self, complex: Complex) -> Steps[Complex, int]:
        complexes = self._complexes
        if v := complexes.splitting_vertex(complex, complexes.vertices(complex)):  # a face can swap it for another
            return (yield from self._dimension(complexes.deletion(complex, v)))
        v = complexes.by_degree(complex)[0]
        without = yield from self._dimension(complexes.deletion(complex, v))
        return max(without, 1 + (yield from self._dimension(complexes.link(complex, v))))
