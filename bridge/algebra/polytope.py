"""A polytope as a simplex tableau in integers, which walks from vertex to vertex by fraction-free pivots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

Row = list[int]


@dataclass
class Polytope:
    """Affine functions on the polytope, as rows: a constant, and then a coefficient for each wall through the current
    vertex, all over the `denominator`. The first `len(sizes)` rows are the walls, which are non-negative on it. The
    other rows are only carried along. A row is never changed in place.

    `tight` names the walls through the vertex. `sizes` guess how large each wall's function gets, and only steer.
    """

    rows: list[Row]
    tight: list[int]
    sizes: list[int]
    denominator: int = 1

    @classmethod
    def at_corner(cls, walls: Sequence[Row]) -> Polytope:
        """From walls on k coordinates, which become the carried rows. The first k walls must meet in a vertex, and
        have non-zero leading minors."""
        k = len(walls[0]) - 1
        coordinates = [[int(j == i + 1) for j in range(k + 1)] for i in range(k)]
        polytope = cls([*walls, *coordinates], list(range(k)), [1] * len(walls))
        for i in range(k):
            polytope._pivot(i, i + 1)
        return polytope

    def copy(self) -> Polytope:
        return replace(self, rows=list(self.rows), tight=list(self.tight))

    def extreme(self, row: int, sign: int) -> int:
        """Go to a vertex where sign * row is greatest, and return that value, rounded down."""
        self._climb(row, sign, until_zero=False)
        return sign * self.rows[row][0] // self.denominator

    def lower(self, row: int, amount: int) -> None:
        """Subtract a constant from a row."""
        constant, *coefficients = self.rows[row]
        self.rows[row] = [constant - amount * self.denominator, *coefficients]

    def move_wall(self, amount: int) -> bool:
        """Move the last wall inwards. False if nothing is left."""
        wall = len(self.sizes) - 1
        self.lower(wall, amount)
        return self.rows[wall][0] >= 0 or self._climb(wall, 1, until_zero=True) > 0

    def section(self, value: int) -> Polytope:
        """The part where the last row has this value, which it must take. That row is dropped."""
        part, last = self.copy(), len(self.rows) - 1
        part.lower(last, value)
        if constant := part.rows[last][0]:
            column = part._climb(last, -1 if constant > 0 else 1, until_zero=True)
        else:
            column = next(j for j, a in enumerate(part.rows[last]) if a)
            part._pivot(last, column)
        part.rows = [row[:column] + row[column + 1 :] for row in part.rows[:-1]]
        del part.tight[column - 1]
        return part

    def _climb(self, row: int, sign: int, until_zero: bool) -> int:
        """The simplex method on sign * row. If that is to stop at zero and gets there, the row becomes tight, and its
        column is returned; otherwise 0."""
        stalled = False
        while True:
            aim, tight = self.rows[row], self.tight
            rising = [j for j in range(1, len(aim)) if sign * aim[j] > 0]
            if not rising:
                return 0
            if stalled:  # Bland's rule, which cannot cycle
                column = min(rising, key=lambda j: tight[j - 1])
            else:
                column = max(rising, key=lambda j: sign * aim[j] * self.sizes[tight[j - 1]])
            first, distance, speed = (row, -sign * aim[0], sign * aim[column]) if until_zero else (row, 1, 0)
            for wall, entries in enumerate(self.rows[: len(self.sizes)]):
                if entries[column] < 0 and entries[0] * speed < -entries[column] * distance:
                    first, distance, speed = wall, entries[0], -entries[column]
            self._pivot(first, column)
            if until_zero and first == row:
                return column
            stalled = not distance

    def _pivot(self, row: int, column: int) -> None:
        pivots, old = list(self.rows[row]), self.denominator
        pivot = pivots[column]
        pivots[column] -= old
        divisor = old if pivot > 0 else -old
        self.rows = [
            [(a * pivot - entries[column] * b) // divisor for a, b in zip(entries, pivots)] for entries in self.rows
        ]
        self.tight[column - 1], self.denominator = row, abs(pivot)
