"""Buchberger's algorithm for lattice ideals.

A binomial is one vector, so common factors cancel as they appear, and a reduction subtracts a whole multiple at once.
A vector's entries are laid out so that comparing tuples is the monomial order:

    (minus each cost, the exponents from the least variable to the greatest, entries that are only carried along)

and it is *oriented*, with its positive part leading, when it is below the zero tuple. Pairs are chosen by the criteria
of Gebauer and Möller, each evaluated on all elements at once through a Staircase.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from operator import mul, neg, sub

from bridge.algebra.binomial import positive_part
from bridge.algebra.staircase import Staircase, lowest
from bridge.integers import Vector
from bridge.limits import require
from bridge.work import checkpoint


class Completion:
    """A growing Gröbner basis. `costs` entries precede the exponents; `weights` decide which pair is taken first."""

    def __init__(self, costs: int, weights: Sequence[int]) -> None:
        self._exponents = slice(costs, costs + len(weights))
        self._weights = weights
        self._vectors: list[Vector] = []
        self._leads: list[Vector] = []
        self._powers: list[list[tuple[int, int]]] = []  # each lead, as (variable, exponent) pairs
        self._staircase = Staircase(len(weights))
        self._alive = 0  # the elements whose lead no later lead divides
        self._pairs: list[tuple[int, int, int, Vector]] = []

    def add(self, vector: Vector) -> bool:
        """Reduce the vector, and keep what remains. False if nothing does."""
        remainder = self._reduce_lead(vector)
        if remainder is None:
            return False
        remainder = self._reduce_trail(remainder)
        lead = positive_part(remainder[self._exponents])
        powers = [(i, e) for i, e in enumerate(lead) if e]
        self._queue_pairs(lead)
        self._alive ^= self._staircase.multiples(powers, self._alive) | 1 << len(self._vectors)
        self._vectors.append(remainder)
        self._leads.append(lead)
        self._powers.append(powers)
        self._staircase.add(lead)
        require("basis_entries", self._alive.bit_count() * len(lead), "the Gröbner basis has grown to {} entries")
        return True

    def complete(self, degree: int | None = None) -> None:
        """Reduce the S-pairs, up to a degree if one is given."""
        pairs = self._pairs
        while pairs and (degree is None or pairs[0][0] <= degree):
            checkpoint("Gröbner basis", len(self._vectors))
            _, new, old, lcm = heappop(pairs)
            if not self._has_chain(new, old, lcm):
                self.add(tuple(map(sub, self._vectors[new], self._vectors[old])))

    def reduced_basis(self) -> list[Vector]:
        return [self._reduce_trail(v) for k, v in enumerate(self._vectors) if self._alive >> k & 1]

    def _queue_pairs(self, lead: Vector) -> None:
        """One pair for each minimal lcm with the new lead, unless the two leads are coprime."""
        staircase, alive = self._staircase, self._alive
        waiting = alive
        while waiting:
            old = lowest(waiting)
            beyond = [(i, e) for i, e in self._powers[old] if e > lead[i]]
            above = staircase.multiples(beyond, alive)
            waiting &= ~above
            if any(map(mul, lead, self._leads[old])):
                lcm = list(lead)
                for i, e in beyond:
                    lcm[i] = e
                if not staircase.divisors(lcm, alive ^ above):
                    heappush(self._pairs, (sum(map(mul, self._weights, lcm)), len(self._vectors), old, tuple(lcm)))

    def _has_chain(self, new: int, old: int, lcm: Vector) -> bool:
        """Whether a later element divides the lcm, and has a smaller lcm with both."""
        later = self._staircase.divisors(lcm, -2 << new)
        for one, other in (new, old), (old, new):
            if later:
                lead = self._leads[one]
                later ^= self._staircase.multiples([(i, e) for i, e in self._powers[other] if e > lead[i]], later)
        return bool(later)

    def _reduce_lead(self, vector: Vector) -> Vector | None:
        zero, steps = (0,) * len(vector), 0
        while vector != zero:
            if vector > zero:
                vector = tuple(map(neg, vector))
            if (smaller := self._step(vector)) is None:
                return vector
            vector = smaller
            if not (steps := steps + 1) & 255:
                checkpoint()
        return None

    def _reduce_trail(self, vector: Vector) -> Vector:
        vector = tuple(map(neg, vector))
        while (smaller := self._step(vector)) is not None:
            vector = smaller
            checkpoint()
        return tuple(map(neg, vector))

    def _step(self, vector: Vector) -> Vector | None:
        """Reduce the positive part by one element, as often as possible."""
        exponents = vector[self._exponents]
        divisors = self._staircase.divisors(exponents, self._alive)
        if not divisors:
            return None
        k = lowest(divisors)
        times = min([exponents[i] // e for i, e in self._powers[k]])
        if times == 1:
            return tuple(map(sub, vector, self._vectors[k]))
        return tuple([a - times * b for a, b in zip(vector, self._vectors[k])])


def groebner_basis(generators: Iterable[Vector], costs: int, weights: Sequence[int]) -> list[Vector]:
    """The reduced basis of a lattice ideal from a generating set of it, in the layout above."""
    completion = Completion(costs, weights)
    for vector in sorted(generators, key=lambda v: sum(map(mul, weights, map(abs, v[costs:])))):
        checkpoint()
        completion.add(vector)
    completion.complete()
    return completion.reduced_basis()
