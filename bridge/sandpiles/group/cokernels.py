"""The cokernel of any integer matrix."""

from __future__ import annotations

from typing import Any

from bridge.algebra.quotient import Quotient
from bridge.common.integers import Vector, sparse_columns
from bridge.execution.work import time_limit
from bridge.ideals.arguments import checked_prime
from bridge.sandpiles.checking.groups import confirm_cokernel


def cokernel(matrix: Any, p: int | None = None, *, timeout: float | None = None, check: bool = False) -> Vector:
    """The orders of the cyclic factors of Z^rows modulo the span of the columns: the invariant factors above 1, each
    dividing the next, and then a 0 for each free factor.

    `matrix` is a list of rows, or a dense or sparse matrix of NumPy, SciPy, SymPy, pandas, FLINT or Sage. With a prime
    `p`, each factor is cut down to its power of p, which is far quicker; the zeros stay. `timeout` is in seconds.
    `check` repeats the work by plain elimination in Python, and raises `CrossCheckError` if that disagrees.

    >>> cokernel([[2, 0], [0, 6], [0, 0]]), cokernel([[2, 0], [0, 6], [0, 0]], 3)
    ((2, 6, 0), (3, 0))
    >>> cokernel(abs(Sandpile.from_family("petersen").laplacian()))  # the signless Laplacian
    (4, 4, 4, 4, 24)
    """
    with time_limit(timeout):
        prime = None if p is None else checked_prime(p)
        columns, height = sparse_columns(matrix, "the matrix")
        factors = Quotient(columns, height).cyclic_factors(prime)
        if check:
            confirm_cokernel(columns, height, prime, factors)
        return factors
