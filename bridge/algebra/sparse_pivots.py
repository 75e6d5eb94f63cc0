"""Elimination modulo a number in a sparse matrix, for as long as that is quicker than in a dense one.

A graph with large weights has few entries ±1, so its core is nearly all of it. Modulo a number most of them are units.
"""

from __future__ import annotations

from heapq import heapify, heappop, heappush
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridge.execution.work import checkpoint

_SPARSE = 20  # with more than one entry in so many, the first pivots fill the matrix in
_WORD = 2**63  # below which a residue fits in NumPy's integers


def without_sparse_units(matrix: NDArray[Any], modulus: int, dense_gain: int) -> NDArray[Any]:
    """What is left after pivots on units, in the shortest rows and columns first (Markowitz). Dense elimination
    changes `dense_gain` entries in the time that this takes for one."""
    if np.count_nonzero(matrix) * _SPARSE > matrix.size:
        return matrix
    sparse = _Sparse(matrix, modulus)
    queue = [(len(row), i) for i, row in sparse.rows.items()]
    heapify(queue)
    while queue:
        length, i = heappop(queue)
        if len(sparse.rows.get(i, ())) != length:  # the row has changed, or is gone
            continue
        checkpoint(steps=length)
        if (j := sparse.best_unit(i)) is None:
            continue
        sparse_changes = (length - 1) * (len(sparse.columns[j]) - 1)
        if sparse_changes * dense_gain <= len(sparse.rows) * len(sparse.columns):
            for changed in sparse.eliminate(i, j):
                heappush(queue, (len(sparse.rows[changed]), changed))
    return sparse.dense()


class _Sparse:
    """The residues that are not zero in each row, and the rows that have one in each column."""

    def __init__(self, matrix: NDArray[Any], modulus: int) -> None:
        self._modulus = modulus
        self.rows: dict[int, dict[int, int]] = {i: {} for i in range(matrix.shape[0])}
        self.columns: dict[int, set[int]] = {j: set() for j in range(matrix.shape[1])}
        for i, row in enumerate(matrix):
            places = row.nonzero()[0]
            checkpoint(steps=5 + len(places))
            for j, entry in zip(places.tolist(), row[places].tolist()):
                if residue := int(entry) % modulus:
                    self.rows[i][j] = residue
                    self.columns[j].add(i)

    def best_unit(self, i: int) -> int | None:
        """The shortest column in which this row has a unit."""
        row = self.rows[i]
        by_length = sorted(row, key=lambda j: len(self.columns[j]))
        return next((j for j in by_length if gcd(row[j], self._modulus) == 1), None)

    def eliminate(self, i: int, j: int) -> set[int]:
        """Remove the row and column of a unit, and return the rows that this changes."""
        pivot_row, changed, modulus = self.rows.pop(i), self.columns.pop(j) - {i}, self._modulus
        inverse = pow(pivot_row.pop(j), -1, modulus)
        for column in pivot_row:
            self.columns[column].remove(i)
        for other in changed:
            checkpoint(steps=len(pivot_row) * (1 + modulus.bit_length() // 64))
            row = self.rows[other]
            times = row.pop(j) * inverse % modulus
            for column, entry in pivot_row.items():
                if residue := (row.pop(column, 0) - times * entry) % modulus:
                    row[column] = residue
                    self.columns[column].add(other)
                else:
                    self.columns[column].discard(other)
        return changed

    def dense(self) -> NDArray[Any]:
        place = {j: k for k, j in enumerate(self.columns)}
        matrix = np.zeros((len(self.rows), len(place)), np.int64 if self._modulus < _WORD else object)
        for k, row in enumerate(self.rows.values()):
            checkpoint(steps=5 + len(row) // 10)
            matrix[k, [place[j] for j in row]] = list(row.values())
        return matrix
