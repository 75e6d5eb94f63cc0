"""The Smith form modulo a number, by elimination in NumPy.

Pivots that are units come first. When none is left, what divides all entries and the modulus is taken out, and the
elimination goes on. For a prime power that is always a pivot of least valuation.

The rows of a batch of pivots are subtracted together, by one product of matrices. Below `FLOAT_MODULUS` its entries are
floats that hold integers, and every sum stays exact. Above it they are FLINT's integers.
"""

from __future__ import annotations

from math import gcd, isqrt
from random import Random
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mat
from numpy.typing import NDArray

from bridge.algebra.sparse_pivots import without_sparse_units
from bridge.execution.limits import require_memory
from bridge.execution.work import checkpoint

Array = NDArray[Any]

_FLOAT_BATCH, _LONG_BATCH = 128, 16  # pivots; a larger batch has fewer reductions, but each pivot costs more
FLOAT_MODULUS = isqrt(2**52 // _FLOAT_BATCH)
_FLOAT_SLICE, _LONG_SLICE = 1 << 17, 1 << 12  # the entries that are brought up to date between two checkpoints
_FLOATS_IN_STEP = 200
_FLOAT_GAIN, _LONG_GAIN = 1000, 2  # the entries that a dense pivot changes while a sparse one changes one
_MIXING_RANGE = 1024  # of the random multiples


def diagonal_modulo(matrix: Array, modulus: int, stage: str) -> list[int]:
    """The gcd of the modulus with each invariant factor, the 1s included, for those that it does not divide.

    >>> diagonal_modulo(np.array([[2, 0, 0], [0, 12, 0], [0, 0, 40]]), 8, "")
    [2, 4]
    """
    require_memory(2 * matrix.size * (8 + modulus.bit_length() // 8))
    rest, total = matrix, min(matrix.shape)
    diagonal: list[int] = []
    scale, random = 1, Random(0)
    while rest.size and modulus > 1:
        checkpoint(stage, len(diagonal), total)
        height, first = len(rest), 0
        rest = without_sparse_units(rest, modulus, _FLOAT_GAIN if modulus <= FLOAT_MODULUS else _LONG_GAIN)
        rest = _residues(rest, modulus)
        while len(rest) and first < rest.shape[1]:
            rest, first = _without_a_batch(rest, modulus, first)
            checkpoint(stage, len(diagonal) + height - len(rest), total)
        diagonal += [scale] * (height - len(rest))
        if (common := _content(rest, modulus)) > 1:
            modulus, scale = modulus // common, scale * common
            rest = rest / common if rest.dtype == float else rest // common
        else:
            _mix(rest, modulus, random)
    return diagonal


def _residues(matrix: Array, modulus: int) -> Array:
    if modulus <= FLOAT_MODULUS:
        return matrix if matrix.dtype == float else (matrix % modulus).astype(float)
    rows, divisor = np.empty(matrix.shape, object), fmpz(modulus)
    for k, row in enumerate(matrix):
        checkpoint(steps=len(row))
        rows[k] = [x % divisor for x in row.tolist()]
    return rows


def _reduced(entries: Array, modulus: int) -> Array:
    """Floats get the residue of the least size, which may be negative. That is far quicker than NumPy's `%`."""
    return entries - np.rint(entries / modulus) * modulus if entries.dtype == float else entries % fmpz(modulus)


def _product(left: Array, right: Array) -> Array:
    if left.dtype == float:
        return left @ right
    product = fmpz_mat(left.tolist()) * fmpz_mat(right.tolist())
    return np.fromiter(product.entries(), object).reshape(len(left), -1)


def _first_unit(column: Array, modulus: int) -> int | None:
    """Each entry that is no unit shows a factor of the modulus, and rules out all multiples of that."""
    places = column.nonzero()[0]
    while len(places) and (common := gcd(int(column[places[0]]), modulus)) > 1:
        places = places[_reduced(column[places], common).nonzero()]
    return int(places[0]) if len(places) else None


def _without_a_batch(matrix: Array, modulus: int, first: int) -> tuple[Array, int]:
    """Eliminate units from the column `first` on. Returns what is left, and the first of its columns not yet tried.

    What the pivots so far have left is matrix - columns.T @ rows, and only a pivot's own column and row are worked out.
    """
    (height, width), is_float = matrix.shape, matrix.dtype == float
    batch = min(height, width, _FLOAT_BATCH if is_float else _LONG_BATCH)
    columns, rows = np.zeros((batch, height), matrix.dtype), np.zeros((batch, width), matrix.dtype)
    keeps_row, keeps_column = np.ones(height, bool), np.ones(width, bool)
    count, j = 0, first
    while count < batch and j < width:
        checkpoint(steps=20 + height // _FLOATS_IN_STEP if is_float else height)
        column = _reduced(matrix[:, j] - rows[:count, j] @ columns[:count], modulus)
        if (i := _first_unit(column, modulus)) is not None:
            rows[count] = _reduced(matrix[i] - columns[:count, i] @ rows[:count], modulus)
            columns[count] = _reduced(column * pow(int(column[i]), -1, modulus), modulus)
            keeps_row[i] = keeps_column[j] = False
            count += 1
        j += 1
    if not count:
        return matrix, j
    rest = matrix[keeps_row][:, keeps_column]
    _subtract(rest, columns[:count, keeps_row].T, rows[:count, keeps_column], modulus)
    return rest, j - count


def _subtract(matrix: Array, left: Array, right: Array, modulus: int) -> None:
    if not matrix.size:
        return
    is_float = matrix.dtype == float
    step = 1 + (_FLOAT_SLICE if is_float else _LONG_SLICE) // matrix.shape[1]
    for start in range(0, len(matrix), step):
        part = matrix[start : start + step]
        checkpoint(steps=part.size // _FLOATS_IN_STEP if is_float else part.size)
        part[:] = _reduced(part - _product(left[start : start + step], right), modulus)


def _content(matrix: Array, modulus: int) -> int:
    """The gcd of the modulus and all entries."""
    for row in matrix:
        checkpoint()
        while len(left := _reduced(row, modulus).nonzero()[0]):
            modulus = gcd(modulus, int(row[left[0]]))
    return modulus


def _mix(matrix: Array, modulus: int, random: Random) -> None:
    """Add random multiples of the other rows to the first, and so for the columns, until the corner is a unit. That
    comes soon if the content is 1. Only a modulus with several primes needs it."""
    while gcd(int(matrix[0, 0]), modulus) > 1:
        for side in matrix, matrix.T:
            for other in side[1:]:
                checkpoint(steps=len(other))
                side[0] = _reduced(side[0] + random.randrange(_MIXING_RANGE) * other, modulus)
