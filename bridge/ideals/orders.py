"""Term orders as rows of costs, and bases in them for ideals that have no grading."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from numbers import Number
from operator import sub

from bridge.algebra.binomial import BinomialBasis, Rewriter, negative_part, positive_part
from bridge.algebra.ring import Ring
from bridge.algebra.staircase import Staircase
from bridge.errors import InputError
from bridge.integers import Vector, is_labelled, labelled_matrix, vector

TermOrder = str | Sequence[int] | Sequence[Sequence[int]]


def costs_of(term_order: TermOrder, ring: Ring) -> tuple[Vector, ...]:
    """The rows that come before grevlex. The monomial of greater cost leads."""
    if isinstance(term_order, str):
        lex = tuple(tuple(int(u == v) for u in range(len(ring))) for v in ring.order)
        named = {"grevlex": (), "lex": lex, "grlex": ((1,) * len(ring), *lex)}
        if term_order.lower() not in named:
            raise InputError(f"there is no term order {term_order!r}; give {', '.join(named)}, or rows of weights")
        return named[term_order.lower()]
    if not isinstance(term_order, Iterable):
        raise InputError(f"a term order is a name or rows of weights, not {term_order!r}")
    rows: object = term_order if hasattr(term_order, "shape") else list(term_order)
    if (
        is_labelled(rows, 1)
        or getattr(rows, "ndim", 0) == 1
        or isinstance(rows, list)
        and rows
        and isinstance(rows[0], Number)
    ):
        return (vector(rows, "the term order's weights", len(ring), ring.names),)
    return tuple(
        vector(row, "a row of the term order", len(ring))
        for row in labelled_matrix(rows, "the term order", ring.names)[0]
    )


def homogenized_costs(costs: Sequence[Vector], place: int) -> tuple[Vector, ...]:
    """With a new variable at `place` that costs nothing."""
    return tuple((*row[:place], 0, *row[place:]) for row in costs)


def dehomogenized(basis: BinomialBasis, place: int, ring: Ring, costs: Sequence[Vector]) -> BinomialBasis:
    """From the basis of the homogenization, whose new variable costs nothing. With costs, it has to be reduced
    again."""
    vectors = [(*v[:place], *v[place + 1 :]) for v in basis.vectors]
    if not costs:
        return BinomialBasis(tuple(vectors), ring, basis.provenance)
    # Some monomial of the ideal's class of 1 is below 1 exactly if 1 is a lead.
    endless = next((v for v in vectors if max(v) <= 0), None)
    if endless is not None:
        raise InputError(
            f"this term order is no well-order on the ideal: {ring.text_monomial(negative_part(endless))} is "
            "equivalent to 1 and below it, so the cost falls without end"
        )
    leads: list[Vector] = []
    staircase = Staircase(len(ring))
    for lead in sorted({positive_part(v) for v in vectors}, key=sum):
        if not leads or not staircase.divisors(lead, (1 << len(leads)) - 1):
            leads.append(lead)
            staircase.add(lead)
    normal_form = Rewriter(vectors).normal_form
    reduced = BinomialBasis._of((tuple(map(sub, lead, normal_form(lead))) for lead in leads), ring, costs)
    return BinomialBasis(reduced.vectors, ring, basis.provenance)
