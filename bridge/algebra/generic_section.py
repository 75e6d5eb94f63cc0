"""A proof that a ring is Cohen-Macaulay, from its quotient A by random linear forms modulo a prime.

If A is finite, its length is at least the degree of the ring, and equal exactly for a Cohen-Macaulay ring. So it is
enough to bound the Hilbert function of A by the h-vector. For that, any relations that hold in A will do, and the
rationals may be replaced by a prime field, over which A is no smaller.

A is built degree by degree, as matrices of products. Each basis element of A(d) is y b, for a variable y and a basis
element b of A(d - 1). Few variables y are needed, and the same ones times A(d) span A(d + 1). So the matrices are about
as large as the h-vector, however large the ring is in that degree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from bridge.algebra.modular_smith import Array
from bridge.algebra.polynomials import Frozen, in_integers
from bridge.algebra.ring import Ring
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint, foresee

# Floats hold the residues of least size. With this prime a sum of so many of their products is still exact.
_PRIME, _LONGEST_SUM = 2**20 - 3, 2**14
_WIDEST = 5000  # spanning elements of one degree, whose elimination takes some ten seconds
_BATCH = 64  # relations that are taken in together
_FLOATS_IN_STEP, _PRODUCTS_IN_STEP = 200, 10_000


def proves_cohen_macaulay(generators: Sequence[Frozen], ring: Ring, h_vector: Vector, codimension: int) -> bool:
    """The ring is graded by ones. False says nothing: the forms may be unlucky, or the matrices too large.

    >>> cubic = Ideal(["a*c - b^2", "a*d - b*c", "b*d - c^2"])._problem
    >>> proves_cohen_macaulay(cubic.generators, cubic.ring, (1, 2), 2)
    True
    """
    p = ring.characteristic or _PRIME
    if p > _PRIME or codimension * max(h_vector) > _LONGEST_SUM:
        return False
    foresee(max(codimension**2, max(h_vector)) ** 3 // _PRODUCTS_IN_STEP)
    section = _Section(len(ring), codimension, p)
    for degree, size in enumerate([*h_vector[1:], 0], 1):
        if not section.grow([f for f in generators if sum(f[0][0]) == degree], size):
            return False
    return True


class _Section:
    """A up to some degree. An element is a row of coordinates, and a linear form is one of coefficients of the y.

    `_products[d]` has y_j times the basis element b of A(d) at [j, b]. The basis of the highest degree is made of the
    variables `_spanning[_blocks[k]]` and the elements `_parents[k]`.
    """

    def __init__(self, size: int, codimension: int, p: int) -> None:
        self._p, self._codimension, self._random = p, codimension, np.random.default_rng(0)
        self._products: list[Array] = []
        self._variables = self._drawn(size, codimension)  # the ring's own, as linear forms
        self._spanning, self._size = np.arange(codimension), 1
        self._blocks = self._parents = np.zeros(0, int)

    def _drawn(self, height: int, width: int) -> Array:
        return self._reduced(self._random.integers(self._p, size=(height, width)).astype(float))

    def _reduced(self, entries: Array) -> Array:
        checkpoint("parameters", len(self._products), steps=3 + entries.size // _FLOATS_IN_STEP)
        return entries - np.rint(entries / self._p) * self._p

    def _product(self, left: Array, right: Array) -> Array:
        checkpoint(steps=left.size * right.shape[-1] // _PRODUCTS_IN_STEP)
        return self._reduced(left @ right)

    def _outer(self, forms: Array, elements: Array) -> Array:
        return self._reduced(forms[:, :, None] * elements[:, None, :]).reshape(len(forms), -1)

    def _times(self, forms: Array, elements: Array, degree: int) -> Array:
        """Row by row, of elements of that degree."""
        table = self._products[degree]
        return self._product(self._outer(forms, elements), table.reshape(-1, table.shape[2]))

    def _spanned(self, forms: Array, elements: Array) -> Array:
        """The same in the highest degree, as a sum of the spanning variables times elements: f (y b) is y (f b)."""
        if not self._products:
            return self._outer(forms, elements)
        table, blocks = self._products[-1], []
        for block in range(len(self._spanning)):
            chosen = self._blocks == block
            of_parents = table[:, self._parents[chosen]].reshape(-1, self._size)
            blocks.append(self._product(self._outer(forms, elements[:, chosen]), of_parents))
        return np.hstack(blocks)

    def _of_generators(self, generators: Sequence[Frozen]) -> Iterator[Array]:
        """Their values, which are relations."""
        for start in range(0, len(generators), _BATCH):
            batch = [in_integers(dict(f))[0] for f in generators[start : start + _BATCH]]
            monomials = list({monomial for f in batch for monomial in f})
            total = np.zeros((len(batch), len(self._spanning) * self._size))
            for first in range(0, len(monomials), _BATCH):
                some = monomials[first : first + _BATCH]
                coefficients = np.array([[f.get(monomial, 0) % self._p for monomial in some] for f in batch], float)
                total += self._product(coefficients, self._of_monomials(some))
            yield self._reduced(total)

    def _of_monomials(self, monomials: Sequence[Vector]) -> Array:
        *factors, last = np.array([np.repeat(range(len(monomial)), monomial) for monomial in monomials]).T
        elements = np.ones((len(monomials), 1))
        for degree, variables in enumerate(factors):
            elements = self._times(self._variables[variables], elements, degree)
        return self._spanned(self._variables[last], elements)

    def _of_commuting(self) -> Array:
        """Random relations: f (g a) is g (f a), and a spanning variable times an element is itself."""
        f, g, h = (self._drawn(_BATCH, self._codimension) for _ in range(3))
        a, b = self._drawn(_BATCH, self._products[-1].shape[1]), self._drawn(_BATCH, self._size)
        h[:, np.setdiff1d(range(self._codimension), self._spanning)] = 0
        swapped = self._spanned(f, self._times(g, a, -1)) - self._spanned(g, self._times(f, a, -1))
        return self._reduced(swapped + self._spanned(h, b) - self._outer(h[:, self._spanning], b))

    def grow(self, generators: Sequence[Frozen], size: int) -> bool:
        """Add a degree, with the generators of that degree. False if it is not found to be as small as `size`."""
        width = len(self._spanning) * self._size
        if width > _WIDEST:
            return False
        basis, coordinates = np.arange(width), np.eye(width)  # of the spanning elements
        for relations in self._of_generators(generators):
            basis, coordinates = self._modulo(relations, basis, coordinates)
        while len(basis) > size and self._products:
            before = len(basis)
            basis, coordinates = self._modulo(self._of_commuting(), basis, coordinates)
            if len(basis) == before:
                break
        if len(basis) == size:
            self._take(basis, coordinates.reshape(len(self._spanning), self._size, size))
        return len(basis) == size

    def _modulo(self, relations: Array, basis: Array, coordinates: Array) -> tuple[Array, Array]:
        """The last elements stay in the basis, so that it needs few variables."""
        rows, pivots = self._product(relations, coordinates), {}
        for k in range(len(rows)):
            if len(places := rows[k].nonzero()[0]):
                pivots[k] = place = places[0]
                row = self._reduced(rows[k] * pow(int(rows[k, place]), -1, self._p))
                rows = self._reduced(rows - np.outer(rows[:, place], row))
                rows[k] = row
        lost = list(pivots.values())
        kept = np.setdiff1d(range(len(basis)), lost)
        checkpoint(steps=coordinates.size * len(lost) // _PRODUCTS_IN_STEP)
        return basis[kept], self._reduced(coordinates[:, kept] - coordinates[:, lost] @ rows[list(pivots)][:, kept])

    def _take(self, basis: Array, by_block: Array) -> None:
        table = by_block
        if self._products:
            table = np.empty((self._codimension, self._size, len(basis)))
            for block, coordinates in enumerate(by_block):
                chosen = self._blocks == block
                table[:, chosen] = self._product(self._products[-1][:, self._parents[chosen]], coordinates)
        self._products.append(table)
        used, self._blocks = np.unique(basis // self._size, return_inverse=True)
        self._spanning, self._parents, self._size = self._spanning[used], basis % self._size, len(basis)
