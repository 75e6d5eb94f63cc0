"""Exact linear algebra by FLINT, on lists of rows.

A call into FLINT cannot be interrupted. So one that may take over about a second runs in a process that can be ended.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from math import gcd
from typing import Any, TypeVar

from bridge.common.integers import Vector
from bridge.execution.apart import apart
from bridge.execution.work import checkpoint

Rows = Sequence[Sequence[int]]
Result = TypeVar("Result")

# The work, as `work_of` counts it, that is known to be short. Hermite forms and lattice reduction let their entries
# swell, while ranks and solutions are found modulo primes.
_SHORT_WITH_SWELLING = 2_000_000
SHORT = 30_000_000
_WORK_PER_STEP = 50


def work_of(rows: Rows, width: int = 0) -> int:
    """The word operations of an elimination, if no entry grew. `width` counts the columns that are carried along."""
    entries = chain.from_iterable(rows)
    words = 1 + max(map(abs, entries), default=0).bit_length() / 64
    height, width = len(rows), width + (len(rows[0]) if rows else 0)
    return int(height * width * min(height, width) * words**2)


def run(call: Callable[[], Result], work: int, short: int, stage: str) -> Result:
    checkpoint(steps=1 + min(work, short) // _WORK_PER_STEP)
    return call() if work <= short else apart(call, stage)


def in_flint(rows: Rows, p: int = 0) -> Any:
    import flint

    matrix = flint.fmpz_mat(list(map(list, rows)))
    if not p:
        return matrix
    return flint.nmod_mat(matrix, p) if p < 2**64 else flint.fmpz_mod_mat(matrix, flint.fmpz_mod_ctx(p))


def rows_of(matrix: Any) -> list[Vector]:
    return [tuple(map(int, row)) for row in matrix.tolist()]


def transposed(rows: Rows) -> list[Vector]:
    return list(zip(*rows))


def identity(size: int) -> list[Vector]:
    return [(0,) * k + (1,) + (0,) * (size - k - 1) for k in range(size)]


def product(left: Rows, right: Rows) -> list[Vector]:
    return run(
        lambda: rows_of(in_flint(left) * in_flint(right)), max(work_of(left), work_of(right)), SHORT, "multiplying"
    )


def hermite(rows: Rows) -> list[Vector]:
    """The non-zero rows of the Hermite normal form."""
    form = run(lambda: rows_of(in_flint(rows).hnf()), work_of(rows), _SHORT_WITH_SWELLING, "Hermite form")
    return [row for row in form if any(row)]


def hermite_and_transform(rows: Rows) -> tuple[list[Vector], list[Vector]]:
    """The Hermite normal form H, zero rows included, and a unimodular U with U * rows = H."""

    def call() -> tuple[list[Vector], list[Vector]]:
        form, transform = in_flint(rows).hnf(transform=True)
        return rows_of(form), rows_of(transform)

    return run(call, work_of(rows, len(rows)), _SHORT_WITH_SWELLING, "Hermite form")


def coefficients_of(target: Sequence[int], rows: Rows) -> tuple[Vector, int] | None:
    """Integers that combine the rows to a multiple of the target, and the least such multiple; None if there is none.

    >>> coefficients_of([3, 5], [[6, 10]]), coefficients_of([3, 4], [[6, 10]])
    (((1,), 2), None)
    """
    rest, found, scale = list(target), [0] * len(rows), 1
    for row, combination in zip(*hermite_and_transform(rows)):
        if (place := next((k for k, x in enumerate(row) if x), None)) is not None:
            common = gcd(rest[place], row[place])
            times, factor = rest[place] // common, row[place] // common
            rest = [factor * a - times * b for a, b in zip(rest, row)]
            found, scale = [factor * a + times * b for a, b in zip(found, combination)], factor * scale
    return None if any(rest) else (tuple(found), scale)


def reduced(basis: Rows) -> list[Vector]:
    """An LLL-reduced basis of the same lattice."""
    if not basis:
        return []
    return run(lambda: rows_of(in_flint(basis).lll()), work_of(basis), _SHORT_WITH_SWELLING, "lattice reduction")


def reduced_and_transform(basis: Rows) -> tuple[list[Vector], list[Vector]]:
    """An LLL-reduced basis B, and a unimodular U with U * basis = B."""

    def call() -> tuple[list[Vector], list[Vector]]:
        short, transform = in_flint(basis).lll(transform=True)
        return rows_of(short), rows_of(transform)

    return run(call, work_of(basis), _SHORT_WITH_SWELLING, "lattice reduction")


def rank(rows: Rows, p: int = 0) -> int:
    """Over the rationals, or modulo the prime p."""
    if not rows or not rows[0]:
        return 0
    return run(lambda: int(in_flint(rows, p).rank()), work_of(rows), SHORT, "rank")


def echelon(rows: Rows, p: int = 0) -> list[Vector]:
    """The non-zero rows of the reduced echelon form; over the rationals, times a common denominator."""

    def call() -> list[Vector]:
        form, *_, count = in_flint(rows, p).rref()
        return rows_of(form)[:count]

    return run(call, work_of(rows), SHORT if p else _SHORT_WITH_SWELLING, "echelon form")


def independent_columns(rows: Rows, p: int = 0) -> list[int]:
    """The first columns that are independent."""

    def call() -> list[int]:
        form, *_, count = in_flint(rows, p).rref()
        columns = iter(range(form.ncols()))
        return [next(k for k in columns if form[i, k] != 0) for i in range(count)]

    return run(call, work_of(rows), SHORT if p else _SHORT_WITH_SWELLING, "echelon form")


def null_vector(rows: Rows) -> Vector:
    """One that all rows are orthogonal to. They must not span everything."""
    return run(lambda: rows_of(in_flint(rows).nullspace()[0].transpose())[0], work_of(rows), SHORT, "solving")


def determinant(rows: Rows) -> int:
    return run(lambda: int(in_flint(rows).det()), work_of(rows), SHORT, "determinant")


def solve(square: Rows, targets: Rows) -> tuple[list[Vector], int]:
    """X with square * X = targets, as numerators over their least common denominator. The square is invertible."""

    def call() -> tuple[list[Vector], int]:
        numerators, denominator = in_flint(square).solve(in_flint(targets)).numer_denom()
        return rows_of(numerators), int(denominator)

    return run(call, work_of(square, len(targets[0])) + work_of(targets), SHORT, "solving")
