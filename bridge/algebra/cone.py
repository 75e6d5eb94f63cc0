"""Exact linear programming on cones."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from bridge.algebra import matrices
from bridge.algebra.simplex import Row, Tableau
from bridge.common.integers import Vector


def primitive(vector: Sequence[int]) -> list[int]:
    divisor = gcd(*vector) or 1
    return [x // divisor for x in vector]


def farkas(rows: Sequence[Sequence[int]], target: Sequence[int]) -> tuple[bool, list[int]]:
    """One of the two certificates of Farkas's lemma for the matrix A with these rows, in integers.

    (True, [*w, d]): w >= 0, d > 0 and A w = d * target.   (False, y): y A >= 0 and y . target < 0.

    This is the first phase of the simplex method: each equation has a shortfall, and their sum is made least.

    >>> farkas([[1, 1], [0, 2]], [3, 4]), farkas([[1, 1], [0, 2]], [1, 4])
    ((True, [1, 2, 1]), (False, [2, -1]))
    """
    unknowns = len(rows[0])
    signs = [-1 if b < 0 else 1 for b in target]
    shortfalls = [[sign * b, *(-sign * a for a in row)] for row, b, sign in zip(rows, target, signs)]
    total = unknowns + len(rows)  # the functions are the unknowns, the shortfalls, and then their total
    functions: list[Row | None] = [*[None] * unknowns, *shortfalls, list(map(sum, zip(*shortfalls)))]
    tableau = Tableau(functions, list(range(unknowns)), list(range(total)))
    while tableau.row(total)[0]:
        columns = [column for column in tableau.rising_columns(total, -1) if tableau.tight[column - 1] < unknowns]
        if not columns:
            slopes = dict(zip(tableau.tight, tableau.row(total)[1:]))
            prices = (slopes.get(unknowns + i, 0) - tableau.denominator for i in range(len(rows)))
            return False, primitive([sign * price for sign, price in zip(signs, prices)])
        column = tableau.choose_column(columns)
        wall = tableau.choose_row(column)
        assert wall is not None, "the total is not negative, so some wall stops its fall"
        tableau.pivot(wall, column)
    values = [0 if row is None else row[0] for row in tableau.rows[:unknowns]]
    return True, primitive([*values, tableau.denominator])


class Cone:
    """The vectors in the span of a basis that are non-negative at more and more places.

    It starts with the places `active`, at which the basis must form an invertible matrix. One tableau is kept
    throughout, whose functions are the entries of a vector.

    >>> cone = Cone([(1, -2, 1)], [0])
    >>> cone.maximize(2), cone.maximize(1)
    ((False, (1, -2, 1)), (True, (2, 1, 0)))
    """

    def __init__(self, basis: Sequence[Vector], active: Sequence[int]) -> None:
        others = [v for v in range(len(basis[0])) if v not in active]
        square, rest = ([[vector[v] for v in places] for vector in basis] for places in (active, others))
        numerators, below = matrices.solve(square, rest)
        determinant = abs(matrices.determinant(square))  # with this denominator, every later pivot divides exactly
        rows: list[Row | None] = [None] * len(basis[0])
        for v, column in zip(others, zip(*numerators)):
            rows[v] = [0, *(x * (determinant // below) for x in column)]
        self._tableau = Tableau(rows, list(active), list(active), determinant)

    def constrain(self, place: int) -> None:
        self._tableau.walls.append(place)

    def maximize(self, place: int) -> tuple[bool, Vector]:
        """Whether that entry is at most 0 on the cone, and what shows it.

        (False, u): u is in the cone, and is positive there. (True, w): w is orthogonal to the basis, positive there,
        non-negative at the constrained places, and 0 at the others.
        """
        tableau = self._tableau
        while columns := tableau.rising_columns(place):
            walls = [row for wall in tableau.walls if (row := tableau.rows[wall]) is not None]
            for column in columns:
                if all(row[column] >= 0 for row in walls):
                    return False, self._edge(column)
            column = tableau.choose_column(columns)
            wall = tableau.choose_row(column)
            assert wall is not None
            tableau.pivot(wall, column)
        weights = [0] * len(tableau.rows)
        for function, slope in zip(tableau.tight, tableau.row(place)[1:]):
            weights[function] = -slope
        weights[place] = tableau.denominator
        return True, tuple(primitive(weights))

    def _edge(self, column: int) -> Vector:
        entries = [0 if row is None else row[column] for row in self._tableau.rows]
        entries[self._tableau.tight[column - 1]] = self._tableau.denominator
        return tuple(primitive(entries))
