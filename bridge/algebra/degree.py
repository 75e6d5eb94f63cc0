"""Counting points: for a lattice of corank one, a sub-ideal is the whole ideal exactly if it has the same degree."""

from __future__ import annotations

from collections.abc import Mapping
from math import comb, gcd, prod

from bridge.algebra.lattice import Lattice
from bridge.algebra.ring import Ring


def class_count(lattice: Lattice, ring: Ring) -> int:
    """The number of classes once the least variable is set to 1."""
    return lattice.quotient.torsion_order * ring.weights[ring.order[-1]] // gcd(*ring.weights)


def standard_count(numerator: Mapping[int, int], ring: Ring) -> int | None:
    """The number of standard monomials in the other variables, from the Hilbert numerator; None if it is infinite."""
    derivatives = [sum(c * comb(degree, k) for degree, c in numerator.items()) for k in range(len(ring))]
    return None if any(derivatives[:-1]) else abs(derivatives[-1]) // prod(ring.weights[v] for v in ring.order[:-1])
