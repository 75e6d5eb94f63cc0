"""A Gröbner basis: the one value from which series, tables, resolutions and their proofs are made."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress
from operator import sub
from typing import Any

from bridge.algebra.numerators import numerator_of_leads
from bridge.algebra.polynomials import Frozen, Terms
from bridge.algebra.rewriting import Rewriter, is_monomial, negative_part, positive_part
from bridge.algebra.ring import Ring
from bridge.algebra.staircase import Staircase, lowest
from bridge.common.concurrency import cached_property
from bridge.common.integers import Vector
from bridge.common.pickling import Pickled
from bridge.execution.work import checkpoint

Tail = Frozen  # the terms after the lead, in descending order
OrderRows = tuple[Vector, ...] | None


class GroebnerBasis(Pickled):
    """Element k is the monomial `leads[k]` plus the terms `tails[k]`, over the field of the `ring`.

    The term order goes by the weights in `order_rows`, and then by plain grevlex. None stands for grevlex by weighted
    degree, the order from which series and resolutions start.

    Most bases here are found as `vectors`, and are kept in that smaller form until their terms are asked for:

    >>> conic = GroebnerBasis.of_vectors(Ring(("a", "b", "c"), 0, (1, 1, 1), (0, 1, 2)), [(-1, 2, -1)])
    >>> conic.leads, conic.tails
    (((0, 2, 0),), ((((1, 0, 1), -1),),))
    """

    def __init__(self, ring: Ring, leads: Iterable[Vector], tails: Iterable[Tail], order_rows: OrderRows = None):
        self.ring, self.order_rows = ring, order_rows
        self.leads, self.tails = tuple(leads), tuple(tails)

    @classmethod
    def of_vectors(cls, ring: Ring, vectors: Iterable[Vector], order_rows: OrderRows = None) -> GroebnerBasis:
        basis = cls.__new__(cls)
        basis.ring, basis.order_rows, basis.vectors = ring, order_rows, tuple(vectors)
        basis.has_vectors = True
        return basis

    @classmethod
    def of_monomials(cls, ring: Ring, monomials: Iterable[Vector]) -> GroebnerBasis:
        """They are minimal generators, and the ring is graded."""
        basis = cls.of_vectors(ring, sorted(monomials))
        basis.leads, basis.tails = basis.vectors, ((),) * len(basis.vectors)
        return basis

    @classmethod
    def of_elements(cls, ring: Ring, elements: Sequence[Frozen], order_rows: OrderRows = None) -> GroebnerBasis:
        """Each is monic, and starts with its lead."""
        return cls(ring, (f[0][0] for f in elements), (f[1:] for f in elements), order_rows)

    @cached_property
    def leads(self) -> tuple[Vector, ...]:
        return tuple(map(positive_part, self.vectors))

    @cached_property
    def tails(self) -> tuple[Tail, ...]:
        is_graded = self.ring.grading is not None
        return tuple([() if is_graded and is_monomial(v) else ((negative_part(v), -1),) for v in self.vectors])

    @cached_property
    def has_vectors(self) -> bool:
        """Whether each element is the difference of two coprime monomials, or a monomial of a graded ideal."""
        minus_one, is_graded = (-1, self.ring.characteristic - 1), self.ring.grading is not None
        return all(
            len(tail) == 1 and tail[0][1] in minus_one and not any(map(min, lead, tail[0][0])) if tail else is_graded
            for lead, tail in zip(self.leads, self.tails)
        )

    @cached_property
    def vectors(self) -> tuple[Vector, ...]:
        """v stands for x^(v+) - x^(v-). A graded ideal holds no x^v - 1, so there v stands for x^v if it can."""
        assert self.has_vectors
        return tuple(
            [tuple(map(sub, lead, tail[0][0])) if tail else lead for lead, tail in zip(self.leads, self.tails)]
        )

    def polynomials(self) -> list[Terms]:
        return [{lead: 1, **dict(tail)} for lead, tail in zip(self.leads, self.tails)]

    def elements(self) -> list[Frozen]:
        return [((lead, 1), *tail) for lead, tail in zip(self.leads, self.tails)]

    @property
    def is_unit(self) -> bool:
        return len(self.leads) == 1 and not any(self.leads[0])

    @cached_property
    def numerator(self) -> dict[int, int]:
        """Of the Hilbert series of the leads."""
        return numerator_of_leads(self.leads, self.ring)

    @cached_property
    def supports(self) -> frozenset[int]:
        """The sets of variables of the leads, as bit masks."""
        bits = [1 << v for v in range(len(self.ring))]
        return frozenset([sum(compress(bits, lead)) for lead in self.leads])

    @cached_property
    def is_square_free(self) -> bool:
        """Whether the leads are."""
        return all(max(lead, default=0) <= 1 for lead in self.leads)

    def regular_variables(self) -> list[int]:
        """The places of those that occur in no lead. They are a regular sequence on the quotient."""
        return [v for v in range(len(self.ring)) if not any(lead[v] for lead in self.leads)]

    def differences(self) -> list[Vector]:
        """Of each lead and each monomial of its tail. The ideal is homogeneous modulo their lattice."""
        if self.has_vectors:
            return [vector for vector in self.vectors if not is_monomial(vector)]
        return [tuple(map(sub, lead, monomial)) for lead, tail in zip(self.leads, self.tails) for monomial, _ in tail]

    def rank_of(self, monomial: Vector) -> Vector:
        """A key that sorts monomials in the term order."""
        if self.order_rows is None:
            return self.ring.rank_of(monomial, weighted=True)
        return self.ring.rank_under(self.order_rows, monomial)

    @cached_property
    def staircase(self) -> Staircase:
        return Staircase(len(self.ring), self.leads)

    def is_standard(self, monomial: Vector) -> bool:
        return not self.leads or not self.staircase.divisors(monomial)

    def is_reduced_at(self, k: int) -> bool:
        """Whether no other lead divides the lead of this vector, and none divides its trail."""
        return (
            self.is_unit
            or self.staircase.divisors(self.leads[k]) == 1 << k
            and self.is_standard(negative_part(self.vectors[k]))
        )

    @cached_property
    def rewriter(self) -> Rewriter:
        """For a basis of vectors that holds no monomial."""
        return Rewriter(self.vectors, len(self.ring))

    def normal_or_zero(self, monomial: Vector) -> Vector | None:
        """The normal form modulo a graded basis of vectors. None stands for 0."""
        while self.vectors and (divisors := self.staircase.divisors(monomial)):
            checkpoint(steps=5)
            if is_monomial(element := self.vectors[lowest(divisors)]):
                return None
            monomial = tuple(map(sub, monomial, element))
        return monomial

    @cached_property
    def _elements(self) -> frozenset[object]:
        return frozenset(self.vectors if self.has_vectors else zip(self.leads, self.tails))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GroebnerBasis) and (self.ring, self._elements) == (other.ring, other._elements)

    def __hash__(self) -> int:
        return hash(self._elements)

    def _state(self) -> dict[str, Any]:
        elements = {"vectors": self.vectors} if self.has_vectors else {"leads": self.leads, "tails": self.tails}
        return {"ring": self.ring, "order_rows": self.order_rows, **elements}

    @classmethod
    def _restored(cls, **state: Any) -> GroebnerBasis:
        return cls.of_vectors(**state) if "vectors" in state else cls(**state)
