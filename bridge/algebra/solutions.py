"""Rational solutions and determinants of large integer matrices, by FLINT's work modulo primes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from math import ceil, lcm
from typing import Any

from bridge.algebra.matrices import SHORT, Result, Rows, in_flint, rows_of, run, work_of
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint

_PRIME_BITS = 58  # where FLINT's arithmetic modulo a prime does the most in its time
_MODULAR_GAIN = 30  # by which one elimination modulo a prime is shorter than a solution over the rationals
_TARGETS_IN_SOLVE = 10  # that double the work of solving for one
_SHARP_SIZE, _SHARP_ENTRY = 200, 2**30  # the rows from which a sharper bound pays, and the entries that leave it room


def word_primes() -> Iterator[int]:
    import flint

    return (p for p in count(2**_PRIME_BITS + 1, 2) if flint.fmpz(p).is_prime())


def _solution(square: Any, targets: Any) -> Any:
    """By Dixon's lifting, which stops as soon as it has the solution. So a poor bound on that costs nothing."""
    import flint

    return flint.fmpq_mat(square).solve(flint.fmpq_mat(targets), algorithm="dixon")


def spanning_denominator(matrix: Rows, rows: Sequence[int], columns: Sequence[int]) -> int | None:
    """The least common denominator with which these columns combine to the others, or None if they do not. They cross
    these rows in an invertible block."""
    if not columns:
        return None if any(map(any, matrix)) else 1
    other_rows = sorted(set(range(len(matrix))) - set(rows))
    other_columns = sorted(set(range(len(matrix[0]))) - set(columns))
    if not other_columns:
        return 1

    def block(heights: Sequence[int], places: Sequence[int]) -> Any:
        return in_flint([[matrix[i][j] for j in places] for i in heights])

    def call() -> int | None:
        numerators, denominator = _solution(block(rows, columns), block(rows, other_columns)).numer_denom()
        if other_rows and block(other_rows, columns) * numerators != block(other_rows, other_columns) * denominator:
            return None
        return int(denominator)

    return run(call, work_of(matrix) * (1 + len(other_columns) // _TARGETS_IN_SOLVE), SHORT, "solving")


class Square:
    """A matrix that is invertible over the rationals."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self._matrix, self._work = rows, in_flint(rows), work_of(rows)
        self._modular_work = len(rows) ** 3 // _MODULAR_GAIN

    def _solved(self, targets: Rows, summary: Callable[[Any], Result]) -> Result:
        """The summary of a matrix that has the solution for each target as a row."""

        def call() -> Result:
            return summary(_solution(self._matrix, in_flint(targets).transpose()).transpose())

        return run(call, self._work * (1 + len(targets) // _TARGETS_IN_SOLVE) + work_of(targets), SHORT, "solving")

    def solutions(self, targets: Rows) -> tuple[list[Vector], int]:
        """The combination of the columns that gives each target, as numerators over one denominator."""

        def summary(solutions: Any) -> tuple[list[Vector], int]:
            numerators, denominator = solutions.numer_denom()
            return rows_of(numerators), int(denominator)

        return self._solved(targets, summary)

    def denominators(self, targets: Rows) -> list[int]:
        """For each target, the least multiple of it that is a whole combination of the columns."""
        return self._solved(targets, lambda found: [lcm(*{int(x.q) for x in row}) for row in found.tolist()])

    def sharpened(self, most_bits: int) -> int:
        """A bound on the bits of the determinant that is no worse than this one."""
        if len(self._rows) < _SHARP_SIZE or any(max(map(abs, row)) >= _SHARP_ENTRY for row in self._rows):
            return most_bits
        sharp = run(partial(_sharp_bits, self._rows), self._modular_work, SHORT, "the order of the group")
        return min(most_bits, sharp or most_bits)

    def determinant_size(self, divisor: int, most_bits: int) -> int:
        """The absolute value, from a divisor of it and a bound. Their quotient is found modulo primes."""
        quotient, modulus, needed = 0, 1, most_bits - divisor.bit_length() + 3
        for p in word_primes():
            checkpoint("the order of the group", modulus.bit_length(), needed)
            if modulus.bit_length() >= needed:
                break
            if divisor % p:
                residue = run(partial(self._determinant_modulo, p), self._modular_work, SHORT, "")
                quotient += modulus * ((residue * pow(divisor, -1, p) - quotient) * pow(modulus, -1, p) % p)
                modulus *= p
        return divisor * min(quotient, modulus - quotient)

    def _determinant_modulo(self, p: int) -> int:
        import flint

        return int(flint.nmod_mat(self._matrix, p).det())


def _sharp_bits(rows: Rows) -> int | None:
    """A bound on the bits of the determinant, mostly within a few; or None if floating point gives none.

    Hadamard's bound is sharp for orthogonal columns. Floating point proposes a triangular matrix of integers that makes
    them nearly so, and the product with it is small enough to be exact.
    """
    import numpy as np

    matrix = np.array(rows, float)
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        triangle: Any = np.linalg.qr(matrix, mode="r")
        change = np.triu(np.linalg.inv(triangle / triangle.diagonal()[:, None]))
        scale = 2.0**51 / (np.abs(matrix).sum(axis=1).max() * np.abs(change).max())
        change = np.rint(scale * change)
        bits = np.log2(np.linalg.norm(matrix @ change, axis=0) / np.abs(change.diagonal())).sum()
        if np.isfinite(bits):
            return ceil(bits) + 2  # which covers the rounding of the norms
    return None
