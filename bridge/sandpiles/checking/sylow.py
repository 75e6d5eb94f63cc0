"""Plain elimination modulo a power of a prime, to check a Sylow subgroup.

A row is one Python integer, with a lane of bits for each entry, so that adding a multiple of another row is one step.
The lanes are wide enough for all that is ever added, and an entry is reduced only when it is read.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from bridge.execution.work import checkpoint

_BYTES_IN_STEP = 2000  # of a row that is changed


def parts_below(matrix: Sequence[Sequence[int]], p: int, modulus: int) -> list[int]:
    """The p-parts of the invariant factors, the 1s included, as far as they are below this power of p.

    >>> parts_below([[2, 4, 0], [4, 4, 0], [0, 0, 8]], 2, 8)
    [2, 4]
    """
    parts: list[int] = []
    part = 1
    while matrix and matrix[0] and part < modulus:
        rest = _without_units(matrix, p, modulus // part)
        parts += [part] * (len(matrix) - len(rest))
        matrix, part = [[entry // p for entry in row] for row in rest], part * p
    return parts


def _without_units(matrix: Sequence[Sequence[int]], p: int, modulus: int) -> list[list[int]]:
    """What is left when each column that has a unit is eliminated. The current column is in the lowest lane."""
    width = len(matrix[0])
    lane = (width * modulus**2).bit_length() // 8 + 1  # in bytes
    shift, lowest = 8 * lane, (1 << 8 * lane) - 1

    def packed(entries: Iterable[int]) -> int:
        checkpoint("checking the group", steps=1 + width // 10)
        return int.from_bytes(b"".join((entry % modulus).to_bytes(lane, "little") for entry in entries), "little")

    def unpacked(row: int) -> list[int]:
        checkpoint("checking the group", steps=1 + width // 5)
        data = row.to_bytes(width * lane, "little")
        return [int.from_bytes(data[k : k + lane], "little") % modulus for k in range(0, len(data), lane)]

    rows = list(map(packed, matrix))
    for done in range(len(matrix[0])):
        checkpoint("checking the group", done, len(matrix[0]), steps=len(rows) * (1 + width * lane // _BYTES_IN_STEP))
        place = next((k for k, row in enumerate(rows) if (row & lowest) % p), None)
        if place is None:  # the column stays, and goes to the far end
            rows = [row >> shift | (row & lowest) << shift * (width - 1) for row in rows]
            continue
        entries = unpacked(rows.pop(place))
        inverse = pow(entries[0], -1, modulus)
        pivot = packed(-inverse * entry for entry in entries)
        rows = [row + (row & lowest) % modulus * pivot >> shift for row in rows]
        width -= 1
    return list(map(unpacked, rows))
