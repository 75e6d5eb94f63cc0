"""Markov bases without a grading, and Graver bases. Both rest on a graded ideal in more variables."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count
from operator import le

from bridge.algebra.binomial import BinomialBasis, negative_part, positive_part
from bridge.algebra.lattice import Lattice
from bridge.algebra.ring import Ring
from bridge.backends.base import Problem
from bridge.integers import Vector
from bridge.work import checkpoint


def lawrence_lifting(problem: Problem) -> Problem:
    """The ideal of the vectors (u, -u). Its one reduced basis has exactly the primitive vectors u."""
    ring, lattice, size = problem.ring, problem.lattice, len(problem.ring)
    names = (*ring.names, *(f"partner of {name}" for name in ring.names))
    lifted = Ring(names, ring.characteristic, (1,) * 2 * size, (*ring.order, *(v + size for v in ring.order)))
    return Problem(lifted, Lattice(((*u, *(-x for x in u)) for u in lattice.basis), 2 * size, lattice.rank))


def projected(vectors: Sequence[Vector], like: BinomialBasis, ring: Ring) -> BinomialBasis:
    return BinomialBasis(BinomialBasis._of(map(ring.oriented, vectors), ring).vectors, ring, like.provenance)


def irredundant(generators: Sequence[Vector], ring: Ring) -> list[Vector]:
    """Generators of the same ideal of which none can be dropped. The largest are tried first."""
    kept = sorted(map(ring.oriented, generators), key=lambda vector: ring.rank_of(positive_part(vector)))
    for vector in kept[::-1]:
        others = [other for other in kept if other is not vector]
        if _generate(others, vector, ring):
            kept = others
    return kept


class _Rules:
    """Buchberger's algorithm on binomials as pairs of monomials. Their ideal need not be saturated, so nothing
    cancels."""

    def __init__(self, ring: Ring) -> None:
        self._ring, self._serial = ring, count()
        self.rules: list[tuple[Vector, Vector]] = []
        self.waiting: list[tuple[int, int, Vector, Vector]] = []

    def normal_form(self, monomial: Vector) -> Vector:
        while True:
            checkpoint()
            rule = next((rule for rule in self.rules if all(map(le, rule[0], monomial))), None)
            if rule is None:
                return monomial
            times = 1 + min((m - a) // (a - b) for m, a, b in zip(monomial, *rule) if a > b)
            monomial = tuple([m + times * (b - a) for m, a, b in zip(monomial, *rule)])

    def equate(self, one: Vector, other: Vector) -> None:
        heappush(self.waiting, (max(sum(one), sum(other)), next(self._serial), one, other))

    def step(self) -> bool:
        """Take one equation. False if it follows from the rules."""
        trail, lead = sorted(map(self.normal_form, heappop(self.waiting)[2:]), key=self._ring.rank_of)
        if lead == trail:
            return False
        for rule in list(self.rules):
            if all(map(le, lead, rule[0])):
                self.rules.remove(rule)
                self.equate(*rule)
            elif any(map(min, lead, rule[0])):
                lcm = list(map(max, lead, rule[0]))
                self.equate(*(tuple([m - a + b for m, a, b in zip(lcm, *pair)]) for pair in (rule, (lead, trail))))
        self.rules.append((lead, trail))
        return True


def _generate(moves: Sequence[Vector], vector: Vector, ring: Ring) -> bool:
    """Whether the moves join the two sides of the vector. They cannot if one side admits no move at all."""
    sides = positive_part(vector), negative_part(vector)
    ends = [part(move) for move in moves for part in (positive_part, negative_part)]
    if not all(any(all(map(le, end, side)) for end in ends) for side in sides) or vector not in Lattice(
        moves, len(ring)
    ):
        return False
    rules = _Rules(ring)
    for move in moves:
        rules.equate(positive_part(move), negative_part(move))
    while rules.waiting:
        if rules.step() and rules.normal_form(sides[0]) == rules.normal_form(sides[1]):
            return True
    return False
