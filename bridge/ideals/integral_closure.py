"""The integral closure of a monomial ideal: the lattice points of its Newton polyhedron, which is the convex hull of
its exponents (Huneke and Swanson, Integral Closure of Ideals, Rings, and Modules, proposition 1.4.6).

An ideal between the two is the closure as soon as each of its corners, the maximal monomials outside it, is outside the
polyhedron too. A corner that is inside leads down to a further generator. All arithmetic is exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from bridge.algebra.simplex import Row, Tableau
from bridge.algebra.staircase import minimal_monomials
from bridge.backends.duality import dual, lcm_of
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint


class _Wall(NamedTuple):
    """The polyhedron lies where normal * point >= level."""

    normal: list[int]
    level: int

    def height(self, point: Sequence[int]) -> int:
        return sum(map(mul, self.normal, point))


class _Polyhedron:
    """A point is inside if a sum of at least one generator, in fractions, fits under it. That linear program has as its
    functions the amount of each generator, the room left in each variable, and the total amount. From one point to the
    next only the room changes, so the dual simplex method goes on from where it was."""

    def __init__(self, generators: Sequence[Vector]) -> None:
        self._first_room = count = len(generators)
        self._point = [0] * len(generators[0])
        rooms: list[Row | None] = [[0, *(-e for e in column)] for column in zip(*generators)]
        rows = [*[None] * count, *rooms, [0, *[1] * count]]
        self._tableau = tableau = Tableau(rows, list(range(count)), list(range(len(rows) - 1)))
        self._move_to(lcm_of(generators, len(self._point)))
        while columns := tableau.rising_columns(-1):
            column = tableau.choose_column(columns)
            wall = tableau.choose_row(column)
            assert wall is not None  # since no generator is 1
            tableau.pivot(wall, column)

    def _move_to(self, point: Sequence[int]) -> None:
        tableau = self._tableau
        rows = [row for row in tableau.rows if row is not None]
        for function, (old, new) in enumerate(zip(self._point, point), self._first_room):
            if (own := tableau.rows[function]) is not None:
                own[0] += (new - old) * tableau.denominator
            elif new != old:
                column = tableau.tight.index(function) + 1
                for row in rows:
                    row[0] -= (new - old) * row[column]
        self._point = list(point)

    def nearest_wall(self, point: Sequence[int]) -> _Wall:
        """That through which the ray to the point enters. The point is inside exactly if it is on its inner side."""
        tableau = self._tableau
        self._move_to(point)
        while True:
            checkpoint(steps=10 + len(tableau.rows) // 5)
            total = tableau.row(-1)
            debtor = next((k for k, row in enumerate(tableau.rows[:-1]) if row is not None and row[0] < 0), None)
            if debtor is None:
                break
            row = tableau.row(debtor)
            costs = ((Fraction(-total[j], row[j]), tableau.tight[j - 1], j) for j in tableau.rising_columns(debtor))
            tableau.pivot(debtor, min(costs)[-1])
        normal = [0] * len(point)
        for function, price in zip(tableau.tight, total[1:]):
            if function >= self._first_room:
                normal[function - self._first_room] = -price
        return _Wall(normal, tableau.denominator)

    def minimal_below(self, inside: Sequence[int], wall: _Wall) -> Vector:
        """First along the ray to its nearest wall, which spreads the new generators out; then in each variable."""
        height = wall.height(inside)
        point = [-(-e * wall.level // height) for e in inside]
        for v in range(len(point)):
            known, point[v] = point[v], 0
            while point[v] < known:
                if wall.height(point) >= wall.level:
                    wall = self.nearest_wall(point)
                lack = wall.level - wall.height(point)
                if lack <= 0:
                    break
                point[v] += -(-lack // wall.normal[v])
        return tuple(point)


def integral_closure(generators: Sequence[Vector], size: int) -> list[Vector]:
    """Minimal generators, from minimal generators.

    >>> sorted(integral_closure([(3, 0), (0, 2)], 2))
    [(0, 2), (2, 1), (3, 0)]
    """
    top = lcm_of(generators, size)
    if len(generators) < 2 or max(top) == 1:  # a radical ideal is closed
        return list(generators)
    polyhedron, walls = _Polyhedron(generators), list[_Wall]()
    while further := _further_generators(generators, top, polyhedron, walls):
        generators = sorted(minimal_monomials([*generators, *further], size))
    return list(generators)


def _further_generators(
    ideal: Sequence[Vector], top: Vector, polyhedron: _Polyhedron, walls: list[_Wall]
) -> set[Vector]:
    """One below each corner that is inside. The `walls` are those that have kept a corner out, and are added to."""
    import numpy as np

    def inside(wall: _Wall) -> np.ndarray:
        checkpoint("integral closure", len(ideal), steps=10 + corners.size // 300)
        return corners[corners @ np.array(wall.normal, np.int64 if wall.height(top) < 2**62 else object) >= wall.level]

    kind = np.int64 if max(top) < 2**62 else object
    corners = np.array(top, kind) - np.array(dual(ideal, top), kind)
    for wall in walls:
        corners = inside(wall)
    further = set()
    while len(corners):
        corner = corners[0].tolist()
        wall = polyhedron.nearest_wall(corner)
        if wall.height(corner) < wall.level:
            walls.append(wall)
            corners = inside(wall)
        else:
            further.add(polyhedron.minimal_below(corner, wall))
            corners = corners[1:]
    return further
