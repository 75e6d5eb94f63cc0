"""Sets of bits as rows of words, for the kernels that work on square-free monomials."""

from __future__ import annotations

from bridge.kernels.arrays import Ints, IntTable
from bridge.kernels.runtime import inlined


@inlined
def meets(rows: IntTable, row: int, mask: Ints) -> bool:
    common = 0
    for word in range(len(mask)):
        common |= rows[row, word] & mask[word]
    return common != 0


@inlined
def find_shared(rows: IntTable, start: int, end: int, shared: Ints) -> None:
    """The bits that two of these rows have."""
    for word in range(len(shared)):
        once = twice = 0
        for row in range(start, end):
            twice |= once & rows[row, word]
            once |= rows[row, word]
        shared[word] = twice
