"""The homology of a complex over a prime field: by rules where they settle it, and else by the ranks of matrices."""

from __future__ import annotations

from collections import Counter
from math import gcd
from typing import Generic

from bridge.backends.combinatorial.hochster.complexes import Complex, Complexes, bits
from bridge.backends.combinatorial.hochster.recursion import Recursion, Steps
from bridge.execution.limits import require
from bridge.execution.work import checkpoint

Ranks = dict[int, int]  # the non-zero ones, by degree
Column = dict[int, int]  # the non-zero coefficients of a boundary, by face

_VERTICES_TO_TRY = 6  # for a splitting. Each that fails costs two further complexes, which may fail in their turn.
_FEW_FACES = 1_000_000  # up to which matrices are quicker than further tries, once a smaller complex has needed them


class Homology(Generic[Complex]):
    def __init__(self, complexes: Complexes[Complex], characteristic: int) -> None:
        self._complexes, self._p = complexes, characteristic
        self._recursion = Recursion(self._of_irreducible)
        self._failures = 0  # of the rules

    def __call__(self, complex: Complex) -> Ranks:
        return self._recursion.run(self._of_any(complex))

    def _of_any(self, complex: Complex) -> Steps[Complex, Ranks]:
        """In a join the degrees add, and the ranks multiply."""
        reduction = self._complexes.reduced(complex, self._complexes.vertices(complex))
        if reduction is None:
            return {}
        smaller, required = reduction
        product = {required.bit_count(): 1}
        for factor in self._complexes.factors(smaller):
            so_far, product = product, {}
            for degree, rank in (yield factor).items():
                for other, times in so_far.items():
                    product[degree + other] = product.get(degree + other, 0) + rank * times
            if not product:
                break
        return product

    def _of_irreducible(self, complex: Complex) -> Steps[Complex, Ranks]:
        """A long exact sequence ties the complex to a vertex's link and deletion. It splits if the map from the link's
        homology to the deletion's is 0, as it must be if they have none in a common degree."""
        complexes = self._complexes
        certain = complexes.splitting_vertex(complex, complexes.vertices(complex))
        order, failures = [certain] if certain else complexes.by_degree(complex), self._failures
        for v in order[:_VERTICES_TO_TRY]:
            of_link = yield from self._of_any(complexes.link(complex, v))
            of_deletion = yield from self._of_any(complexes.deletion(complex, v))
            if certain or of_link.keys().isdisjoint(of_deletion):
                return dict(Counter(of_deletion) + Counter({degree + 1: rank for degree, rank in of_link.items()}))
            if self._failures > failures:
                size = complexes.size_of_facet(complex, order[::-1])
                if (
                    len(order) + size
                ) ** size <= _FEW_FACES * size**size:  # the faces of a join of that many point sets
                    break
        self._failures += 1
        return self.by_matrices(complex)

    def by_matrices(self, complex: Complex) -> Ranks:
        """From the largest faces down. A face that leads a boundary adds nothing to the rank below, and is skipped."""
        ranks: Ranks = {}
        leading: dict[int, Column] = {}
        levels = self._faces_outside_a_star(complex)
        for size in sorted(levels, reverse=True):
            faces, below = sorted(levels[size] - leading.keys()), levels.get(size - 1, set())
            leading = {}
            for face in faces:
                boundary = {face ^ v: (-1) ** k for k, v in enumerate(bits(face)) if face ^ v in below}
                if column := _reduced_column(boundary, leading, self._p):
                    leading[max(column)] = column
            if len(faces) > len(leading):
                ranks[size] = len(faces) - len(leading)
        return ranks

    def _faces_outside_a_star(self, complex: Complex) -> dict[int, set[int]]:
        """By size. The star of a vertex is contractible, so the faces outside it have the same homology."""
        complexes = self._complexes
        apex = complexes.by_degree(complex)[-1]
        levels: dict[int, set[int]] = {}
        waiting, count = [(0, complex)], 0  # a face, and the complex of what can still be added to it
        while waiting:
            face, rest = waiting.pop()
            count += 1
            checkpoint("faces", count, steps=5)
            require("list_length", count, "this homology needs over {} faces")
            if not complexes.vertices(rest) & apex:
                levels.setdefault(face.bit_count(), set()).add(face)
            for v in bits(complexes.vertices(rest) & ~apex):
                waiting.append((face | v, complexes.link(rest, v)))
                rest = complexes.deletion(rest, v)
        return levels


def _reduced_column(column: Column, leading: dict[int, Column], p: int) -> Column:
    """Less multiples of earlier ones, until its greatest face leads none of those. No fraction arises."""
    checkpoint(steps=5 + len(column))
    while column and (earlier := leading.get(face := max(column))):
        checkpoint("homology", len(leading), steps=2 + (len(column) + len(earlier)) // 3)
        a, b = earlier[face], column[face]
        combined = {f: a * c for f, c in column.items()}
        for f, c in earlier.items():
            combined[f] = combined.get(f, 0) - b * c
        if p:
            column = {f: residue for f, c in combined.items() if (residue := c % p)}
        else:
            content = gcd(*combined.values())
            column = {f: c // content for f, c in combined.items() if c}
    return column
