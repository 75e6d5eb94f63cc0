"""The invariant factors of a large presentation, without letting its entries swell.

A Sylow subgroup comes from elimination modulo a power of its prime. For the whole group, the denominator of one random
linear system gives nearly all of the largest factor, and the determinant then tells what is missing (Eberly, Giesbrecht
and Villard). Random choices affect only the time: each result is exact.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import zip_longest
from math import gcd, isqrt, prod
from random import Random

import numpy as np
from flint import fmpz

from bridge.algebra import matrices
from bridge.algebra.modular_smith import FLOAT_MODULUS, Array, diagonal_modulo
from bridge.algebra.presentation import Presentation
from bridge.algebra.solutions import Square, spanning_denominator, word_primes

_SMALL_PRIME = isqrt(FLOAT_MODULUS)  # up to which a prime gets an elimination of its own, since floats hold its square
_RANDOM_BITS = 30  # of the entries of a random element
_FEW_BITS = 200  # of the determinant, which a few primes find sooner than anything else would
_MANY_FACTORS = 16  # an exponent with so small a share of the order's bits is short enough to eliminate by at once
_FEW_ELEMENTS = 4  # that are tried first as generators, and by which their number grows
_ROWS_OF_ELEMENT = 8  # of the matrix, for each random element; a smaller one is sooner eliminated


def sylow_factors(presentation: Presentation, p: int, is_finite: bool) -> tuple[list[int], int]:
    """The orders of the cyclic factors of the Sylow p-subgroup, and the rank of the relations of the core."""

    @cache
    def rank() -> int:
        return len(presentation.core) if is_finite else _Block(_upright(presentation.array())).rank

    diagonal = _local_diagonal(presentation.array, p, rank)
    return [d for d in diagonal if d > 1], len(diagonal)


def invariant_factors(presentation: Presentation, is_finite: bool) -> tuple[list[int], int]:
    """Those of the torsion that are above 1, and the rank of the relations of the core."""
    matrix = _upright(presentation.array())
    if is_finite and len(matrix) == matrix.shape[1]:
        return _Invertible(matrix, presentation.minor_bits).invariant_factors(), len(matrix)
    block = _Block(matrix)
    if not block.rank:
        return [], 0
    factors = _Invertible(matrix[block.rows][:, block.columns], presentation.minor_bits).invariant_factors()
    return _torsion(matrix, block, factors), block.rank


def _torsion(matrix: Array, block: _Block, factors: list[int]) -> list[int]:
    """It is the block's group, which has these factors, but at the primes of the block's two denominators. There each
    invariant factor divides the block's, and the order is less by at least the denominators."""

    def at_primes(primes: list[int]) -> list[list[int]]:
        return [_local_diagonal(lambda _: matrix, p, lambda: block.rank) for p in primes]

    if len(matrix) > block.rank + _FEW_ELEMENTS:  # a few further rows often leave only small primes
        multiple = prod(factors) // (block.row_denominator(_FEW_ELEMENTS) * block.column_denominator)
        primes = _small_primes_of(multiple)
        if _coprime_part(multiple, prod(primes)) == 1:
            return _merged(at_primes(primes))
    changed = block.row_denominator() * block.column_denominator
    kept = [_coprime_part(d, changed) for d in factors]
    modulus = gcd(prod(factors) // prod(kept) // changed, max(factors, default=1))
    primes = _small_primes_of(modulus)
    rough = _factors_modulo(matrix, _coprime_part(modulus, prod(primes)), block.rank)
    return _merged([kept, *at_primes(primes), rough])


def _local_diagonal(matrix_modulo: Callable[[int], Array], p: int, rank: Callable[[], int]) -> list[int]:
    """The p-parts of the invariant factors, the 1s included. The precision doubles while the rank falls short."""
    modulus = p
    while modulus * p <= FLOAT_MODULUS:
        modulus *= p
    while True:
        matrix = matrix_modulo(modulus)
        diagonal = diagonal_modulo(matrix, modulus, "a Sylow subgroup")
        if len(diagonal) == min(matrix.shape) or len(diagonal) == rank():
            return diagonal
        modulus *= modulus


def _factors_modulo(matrix: Array, modulus: int, rank: int) -> list[int]:
    """The gcd of the modulus with each invariant factor."""
    diagonal = diagonal_modulo(matrix, modulus, "invariant factors") if modulus > 1 else []
    return diagonal + [modulus] * (rank - len(diagonal))


class _Invertible:
    """A square matrix with a finite group, whose order has at most so many bits."""

    def __init__(self, matrix: Array, most_bits: int) -> None:
        self._matrix, self._most_bits, self._size = matrix, most_bits, len(matrix)
        self._square, self._random = Square(matrix.tolist()), Random(0)
        self._sylow = cache(partial(_local_diagonal, lambda _: matrix, rank=lambda: self._size))
        self._modulo = cache(partial(_factors_modulo, matrix, rank=self._size))

    def invariant_factors(self) -> list[int]:
        # The order of a random element divides the largest factor, and seldom lacks more than a few small primes.
        [exponent] = self._square.denominators(self._random_elements(1))
        if self._most_bits - exponent.bit_length() > _FEW_BITS:
            self._most_bits = self._square.sharpened(self._most_bits)
        order = self._square.determinant_size(self._divisor_of_order(exponent), self._most_bits)
        # Only the primes of order / exponent can be in more than one factor. The small ones are taken one by one.
        primes = _small_primes_of(order // exponent)
        rough = self._rough_factors(_coprime_part(order, prod(primes)), _coprime_part(exponent, prod(primes)))
        return _merged([*map(self._sylow, primes), rough])

    def _random_elements(self, count: int) -> list[list[int]]:
        return [[self._random.getrandbits(_RANDOM_BITS) for _ in range(self._size)] for _ in range(count)]

    def _divisor_of_order(self, exponent: int) -> int:
        """The larger it is, the fewer primes the determinant takes. So the small primes' parts may come first."""
        if self._most_bits - exponent.bit_length() <= _FEW_BITS:
            return exponent
        primes = _small_primes_of(exponent)
        rough = _coprime_part(exponent, prod(primes))
        if rough.bit_length() * _MANY_FACTORS < self._most_bits:
            rough = prod(self._modulo(rough))
        return rough * prod(prod(self._sylow(p)) for p in primes)

    def _rough_factors(self, order: int, exponent: int) -> list[int]:
        """Of the subgroup of this order, which is coprime to its index, and has an element of order `exponent`."""
        modulus = gcd(order // exponent, exponent)
        # A few random elements generate it if it has few factors, and cost less than elimination on long numbers.
        count = _FEW_ELEMENTS
        while modulus > FLOAT_MODULUS and count * _ROWS_OF_ELEMENT <= self._size:
            if modulus ** (count - 1) * exponent >= order:  # or else it has more factors than that
                factors = [gcd(d, order) for d in self._generated_by(self._random_elements(count))]
                if prod(factors) == order:
                    return factors
            count *= _FEW_ELEMENTS
        earlier = self._modulo(modulus)[:-1]
        if prod(earlier) * exponent != order:  # the element was not of the largest order
            earlier = self._modulo(order // exponent)[:-1]
        return [*earlier, order // prod(earlier)]

    def _generated_by(self, elements: matrices.Rows) -> list[int]:
        """The invariant factors of that subgroup, which is that of the solutions modulo 1."""
        numerators, denominator = self._square.solutions(elements)
        diagonal = diagonal_modulo(np.array(numerators, object), denominator, "invariant factors")
        return [denominator // d for d in reversed(diagonal)]


class _Block:
    """A largest invertible square block of a matrix that has at least as many rows as columns.

    It is found modulo a prime. It is largest if its columns combine to the others, and else the next prime is tried.
    """

    def __init__(self, matrix: Array) -> None:
        self._flipped = matrix.T.tolist()
        rows = matrix.tolist()
        for p in word_primes():
            self.rows = matrices.independent_columns(self._flipped, p) if matrix.size else []
            self.rank = len(self.rows)
            self.columns = list(range(self.rank))
            if 0 < self.rank < matrix.shape[1]:
                self.columns = matrices.independent_columns([rows[i] for i in self.rows], p)
            if denominator := spanning_denominator(rows, self.rows, self.columns):
                self.column_denominator = denominator
                return

    def row_denominator(self, most: int | None = None) -> int:
        """With which the block's rows combine to the others, or to so many of them."""
        others = sorted(set(range(len(self._flipped[0]))) - set(self.rows))[:most]
        part = [[self._flipped[j][i] for i in (*self.rows, *others)] for j in self.columns]
        return spanning_denominator(part, range(self.rank), range(self.rank)) or 1


def _upright(matrix: Array) -> Array:
    """A matrix and its transpose have the same torsion."""
    return matrix.T if len(matrix) < matrix.shape[1] else matrix


@cache
def _small_primes() -> list[int]:
    return [p for p in range(2, _SMALL_PRIME) if fmpz(p).is_prime()]


def _small_primes_of(number: int) -> list[int]:
    return [p for p in _small_primes() if number % p == 0]


def _coprime_part(number: int, other: int) -> int:
    """The number without the primes of the other."""
    while (other := gcd(number, other)) > 1:
        number, other = number // other, other * other
    return number


def _merged(parts: Iterable[Sequence[int]]) -> list[int]:
    """The invariant factors of a sum of groups of coprime orders, from those of each."""
    largest_first = zip_longest(*map(reversed, parts), fillvalue=1)
    return [d for d in reversed(list(map(prod, largest_first))) if d > 1]
