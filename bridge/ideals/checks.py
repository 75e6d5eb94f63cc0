"""The cheap checks on every engine answer, and how two answers are said to differ."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from math import prod
from typing import Any

from bridge.algebra.binomial import BinomialBasis, negative_part, positive_part
from bridge.algebra.lattice import Lattice
from bridge.algebra.packing import ROW_BITS
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.algebra.staircase import Staircase
from bridge.backends.base import Problem, Question
from bridge.backends.python.hilbert import numerator_of_leads
from bridge.errors import CrossCheckError
from bridge.ideals.degree import class_count, standard_count
from bridge.integers import Vector
from bridge.text import abridged
from bridge.work import checkpoint


def cheap_checks(problem: Problem, question: Question, value: Any, basis: Sequence[Vector], who: str) -> list[str]:
    """The names of the checks passed. A failure raises CrossCheckError."""
    ring, lattice = problem.ring, problem.lattice

    def fail(reason: str) -> CrossCheckError:
        return CrossCheckError(f"the answer of {who} failed a check: {reason}")

    staircase = Staircase(len(ring), basis)
    for k, vector in enumerate(basis):
        checkpoint()
        fault = None
        if not any(vector) or vector not in lattice:
            fault = "is not in the lattice ideal"
        elif ring.oriented(vector, weighted=True) != vector:
            fault = "has the wrong leading term"
        elif staircase.divisors(vector) != 1 << k or staircase.divisors(negative_part(vector)):
            fault = "is not reduced by the rest of the basis"
        if fault:
            raise fail(f"the binomial {BinomialBasis((vector,), ring)[0]} {fault}")
    if Lattice(basis, len(ring)) != lattice:
        raise fail("its binomials span only a part of the lattice")
    passed = ["lattice", "reduced"]

    numerator = cache(lambda: numerator_of_leads(basis, ring))
    if basis and lattice.rank == len(ring) - 1:
        # With the least variable set to 1, a Gröbner basis leaves one standard monomial for each class.
        classes = class_count(lattice, ring)
        powers = [max(v) for v in basis if max(v) == sum(positive_part(v))]
        if len(powers) < lattice.rank:
            raise fail("its basis is incomplete: some variable has no power among the leading terms")
        standard = prod(powers) if len(basis) == lattice.rank else standard_count(numerator(), ring)
        if standard != classes:
            raise fail(f"its basis leaves {standard} standard monomials, but there are {classes} classes")
        passed.append("complete")

    if question == "free_resolution" and any(
        term >> ROW_BITS == 0 for d in value._maps for column in d._columns for term in column
    ):
        raise fail("its resolution has a constant entry, so it is not minimal")
    if question != "groebner_basis":
        if question == "hilbert_series":
            claimed = value.numerator
        else:
            claimed = (value if question == "betti_table" else value.betti_table())._alternating_sum()
        if claimed != numerator():
            sides = _entries_that_differ(claimed, numerator(), "the coefficient of q^{}", who, "its leading terms")
            raise fail(f"its Hilbert numerator does not match its basis: {sides}")
        passed.append("hilbert")
    return passed


def difference(one: Any, other: Any, first: str, second: str) -> str | None:
    """What differs between two answers to one question, from the backends `first` and `second`."""
    if isinstance(one, Resolution):
        one = one.multigraded_betti_table()
    if one == other:
        return None
    if isinstance(one, BinomialBasis):
        parts = []
        for name, mine, theirs in (first, one, other), (second, other, one):
            if extra := sorted(set(mine.vectors) - set(theirs.vectors)):
                parts.append(f"only {name} has {', '.join(abridged(BinomialBasis(tuple(extra), one._ring), str, 5))}")
        return "; ".join(parts) or f"{first} has {len(one)} binomials and {second} has {len(other)}"
    if isinstance(one, HilbertSeries):
        return _entries_that_differ(one.numerator, other.numerator, "the coefficient of q^{}", first, second)
    return _entries_that_differ(one, other, "betti{}", first, second)


def _entries_that_differ(one: Mapping[Any, int], other: Mapping[Any, int], name: str, first: str, second: str) -> str:
    def show(key: Any) -> str:
        return f"{name.format(key)} is {one.get(key, 0)} by {first} but {other.get(key, 0)} by {second}"

    return "; ".join(abridged([key for key in sorted({*one, *other}) if one.get(key, 0) != other.get(key, 0)], show, 5))
