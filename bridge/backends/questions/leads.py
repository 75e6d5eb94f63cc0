"""What the leading monomials of a basis tell of S/I, without its series or its resolution. Only "auto" asks these, as
shortcuts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from operator import itemgetter
from typing import NamedTuple

from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.ring import Ring
from bridge.algebra.staircase import minimal_monomials
from bridge.backends.problems import BasisProblem, Problem
from bridge.backends.questions.question import Ask, Question, Value
from bridge.backends.questions.series import Series
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint
from bridge.graphs.subsets import members


@dataclass(frozen=True)
class OfLeads(Question[Value]):
    """The combinatorial backend answers it for an ideal whose basis is known."""

    is_listed = False

    def has_rule_for(self, problem: Problem) -> bool:
        return True


@dataclass(frozen=True)
class Height(OfLeads[int]):
    name, title = "height", "codimension"


@dataclass(frozen=True)
class TopPrimes(OfLeads[list[int]]):
    """The minimal primes of the least height, as bit masks."""

    name, title = "top_primes", "primes of the least height"
    height: int


class Extent(NamedTuple):
    """Of a minimal resolution. The regularity is that of the grading by ones."""

    projective_dimension: int
    regularity: int
    is_cohen_macaulay: bool


@dataclass(frozen=True)
class NestedExtent(OfLeads[Extent | None]):
    """If the associated primes of a monomial ideal form a chain, as those of a Borel-fixed ideal do, then its
    irreducible components give its extent. If the primes also take the variables in their order, any ideal with these
    leads in grevlex has the same (Bermejo and Gimenez, Saturation and Castelnuovo-Mumford regularity)."""

    name, title = "nested_extent", "extent of the resolution"


@dataclass(frozen=True)
class Extreme(OfLeads[int]):
    """The field of `Extent` with that name, by Hochster's formula. The ideal is one of monomials, or has square-free
    leads, which then have its extent (Conca and Varbaro, Square-free Gröbner degenerations)."""

    name, title = "extreme", "extent of the resolution"
    which: str


@dataclass(frozen=True)
class OneBettiNumber(OfLeads[int]):
    """Of a monomial ideal, by Hochster's formula."""

    name, title = "one_betti_number", "Betti number"
    i: int
    exponents: Vector


def of_monomials(ring: Ring, minimal: Iterable[Vector]) -> BasisProblem:
    return BasisProblem(ring, GroebnerBasis.of_monomials(ring, minimal))


def may_be_nested(basis: GroebnerBasis) -> bool:
    """Whether the radical of the leads is prime, as it must be if their associated primes form a chain."""
    lone = sum(support for support in basis.supports if not support & support - 1)
    return bool(lone) and all(support & lone for support in basis.supports)


def degree_by_covers(problem: Problem, height: int, ask: Ask) -> int:
    """The sum over the minimal primes of the least height. Each counts as often as the length of the ring localized
    there, in which the other variables are 1."""
    ring, basis, total = problem.ring, ask.basis(problem), 0
    for cover in ask(problem, TopPrimes(height)):
        places = list(members(cover))
        weights = tuple([ring.weights[v] for v in places])
        if basis.is_square_free or not places:
            checkpoint(steps=3 + height // 4)
            total += prod(weights)
            continue
        checkpoint(steps=20 + len(basis.leads) * (4 + height) // 16)
        localized = minimal_monomials(zip(*(map(itemgetter(v), basis.leads) for v in places)), height)
        if len(localized) == height:  # powers of the variables
            total += prod(weights) * prod(map(sum, localized))
        else:
            smaller = Ring(
                tuple([ring.variables[v] for v in places]), ring.characteristic, weights, tuple(range(height))
            )
            total += ask(of_monomials(smaller, localized), Series())._multiplicity(height)
    return total
