"""Sums of homology over all subcomplexes, by deciding on one vertex after another.

A state is a complex with its `sure` vertices, which have been decided on. The rules take sure vertices away again, and
a join falls into its factors. So if the vertices are taken along a narrow graph, the same few states come back.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic

from bridge.backends.combinatorial.hochster.complexes import Complex, Complexes, bits
from bridge.backends.combinatorial.hochster.homology import Homology
from bridge.backends.combinatorial.hochster.recursion import Recursion, Steps
from bridge.execution.limits import require_memory
from bridge.execution.work import checkpoint

Counts = dict[tuple[int, int], int]  # by column and row

_BITS_OF_STEP = 4000  # of an integer that is shifted and added
_SHORT_BITS = 50_000  # up to which the arithmetic on a sum is not worth counting


class _Sums(Generic[Complex]):
    """A sum is a polynomial in x and s, held as one integer with a field of bits for each coefficient. `_x` and `_s`
    are the shifts that multiply by them. No coefficient passes 3^n, the number of pairs of a set and a subset."""

    def __init__(self, complexes: Complexes[Complex], characteristic: int, highest_power_of_x: int) -> None:
        self._complexes, self._homology = complexes, Homology(complexes, characteristic)
        self._x = 8 * ((3 ** complexes.vertices(complexes.whole).bit_count()).bit_length() // 8 + 1)
        self._s = self._x * (highest_power_of_x + 1)
        self._recursion = Recursion(self._of_factor)

    def counts(self, complex: Complex) -> Counts:
        """The coefficients, by the powers of x and s."""
        total, width = self._recursion.run(self._of_any(complex, 0)), self._x // 8
        data = total.to_bytes(total.bit_length() // 8 + 1, "little")
        fields = (int.from_bytes(data[start : start + width], "little") for start in range(0, len(data), width))
        return {divmod(place, self._s // self._x)[::-1]: count for place, count in enumerate(fields) if count}

    def _of_any(self, complex: Complex, sure: int) -> Steps[tuple[Complex, int], int]:
        raise NotImplementedError

    def _of_factor(self, state: tuple[Complex, int]) -> Steps[tuple[Complex, int], int]:
        raise NotImplementedError

    def _of_homology(self, complex: Complex) -> int:
        return sum(rank << self._s * degree for degree, rank in self._homology(complex).items())


def _counted(total: int) -> int:
    """A sum that is to be kept."""
    size = total.bit_length()
    require_memory(size // 8)
    if size > _SHORT_BITS:
        checkpoint(steps=size // _BITS_OF_STEP)
    return total


class OverSubsets(_Sums[Complex]):
    """The Betti table of the ideal of the non-faces, with x^j s^r for an entry of degree j in row r. `degrees` has the
    degree of each vertex's variable. The sum of a state leaves out the factors of its sure vertices."""

    def __init__(self, complexes: Complexes[Complex], characteristic: int, degrees: Sequence[int]) -> None:
        super().__init__(complexes, characteristic, sum(degrees))
        self._shifts = {1 << v: self._x * degree + self._s * (degree - 1) for v, degree in enumerate(degrees)}

    def _with_or_without(self, total: int, vertices: int) -> int:
        for v in bits(vertices):
            total = _counted(total + (total << self._shifts[v]))
        return total

    def _of_any(self, complex: Complex, sure: int) -> Steps[tuple[Complex, int], int]:
        complexes = self._complexes
        reduction = complexes.reduced(complex, sure)
        if reduction is None:
            return 0
        smaller, required = reduction
        product = 1
        for factor in complexes.factors(smaller):
            vertices = complexes.vertices(factor)
            if vertices & vertices - 1:  # a lone vertex is not sure, and must stay out
                product *= yield factor, sure & vertices
                if not product:
                    return 0
        if lost := complexes.vertices(complex) ^ complexes.vertices(smaller):
            product = self._with_or_without(product, lost & ~sure & ~required)
            product <<= self._s * required.bit_count() + sum(map(self._shifts.__getitem__, bits(required & ~sure)))
        return product

    def _of_factor(self, state: tuple[Complex, int]) -> Steps[tuple[Complex, int], int]:
        complexes, (complex, sure) = self._complexes, state
        undecided = complexes.vertices(complex) ^ sure
        if not undecided:
            return self._of_homology(complex)
        if v := complexes.splitting_vertex(complex, sure):
            link = complexes.link(complex, v)
            without = yield from self._of_any(complexes.deletion(complex, v), sure & ~v)
            beside = yield from self._of_any(link, sure & complexes.vertices(link))
            beside = self._with_or_without(beside, undecided & ~complexes.vertices(link) & ~v) << self._s
            return _counted(without + beside if v & sure else without + (without + beside << self._shifts[v]))
        v = undecided & -undecided
        without = yield from self._of_any(complexes.deletion(complex, v), sure)
        within = yield from self._of_any(complex, sure | v)
        return _counted(without + (within << self._shifts[v]))


class OverLinks(_Sums[Complex]):
    """The sum of x^k s^d over the homology, in degree d, of the links of the faces of size k. On n vertices that is the
    Betti number β(d + 1, n - k) of the Alexander dual (Eagon and Reiner). A sure vertex is kept out of the face."""

    def __init__(self, complexes: Complexes[Complex], characteristic: int) -> None:
        super().__init__(complexes, characteristic, complexes.vertices(complexes.whole).bit_count())

    def _of_any(self, complex: Complex, sure: int) -> Steps[tuple[Complex, int], int]:
        product = 1
        for factor in self._complexes.factors(complex):
            product *= yield factor, sure & self._complexes.vertices(factor)
            if not product:
                break
        return product

    def _of_factor(self, state: tuple[Complex, int]) -> Steps[tuple[Complex, int], int]:
        """A splitting vertex stays one in each link that holds it."""
        complexes, (complex, sure) = self._complexes, state
        undecided = complexes.vertices(complex) ^ sure
        if not undecided:
            return self._of_homology(complex)
        if v := complexes.splitting_vertex(complex, complexes.vertices(complex)):
            without = yield from self._of_any(complexes.deletion(complex, v), sure)
            beside = yield from self._of_any(complexes.link(complex, v), sure)
            return _counted(without + (beside << self._s) + (0 if v & sure else beside << self._x))
        v = undecided & -undecided
        without = yield from self._of_any(complex, sure | v)
        within = yield from self._of_any(complexes.link(complex, v), sure)
        return _counted(without + (within << self._x))
