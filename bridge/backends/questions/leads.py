"""What the leading monomials of a basis tell of S/I, without its series or its resolution. Only "auto" asks these, as
shortcuts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from bridge.algebra.groebner import GroebnerBasis
from bridge.backends.problems import Problem
from bridge.backends.questions.question import Question, Value
from bridge.common.integers import Vector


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


def may_be_nested(basis: GroebnerBasis) -> bool:
    """Whether the radical of the leads is prime, as it must be if their associated primes form a chain."""
    lone = sum(support for support in basis.supports if not support & support - 1)
    return bool(lone) and all(support & lone for support in basis.supports)
