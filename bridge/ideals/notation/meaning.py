"""The ideal that a text's generators stand for: as they are written, or, for binomials, their lattice's."""

from __future__ import annotations

from dataclasses import replace
from operator import sub
from typing import NamedTuple

from bridge.algebra.polynomials import Terms, are_graded_by, tidy
from bridge.backends.problems import GeneratedProblem
from bridge.execution.limits import require
from bridge.ideals.basis_ideal import monomial_ideal
from bridge.ideals.lattice_ideal import AnyIdeal, LatticeIdeal, ideal_with, saturation_note, with_own_order
from bridge.ideals.notation.rings import DeclaredRing
from bridge.ideals.polynomials import binomial_sides_of

AS_WRITTEN = "for the ideal as it is written, use --ideal given, or read_ideal in Python"


class Meaning(NamedTuple):
    """`doubt` is what the user must be told, if anything."""

    ideal: AnyIdeal
    doubt: str = ""


def in_characteristic(ring: DeclaredRing, generators: list[Terms], p: int) -> tuple[DeclaredRing, list[Terms]]:
    """For a text that names no field."""
    if ring.characteristic is not None:
        return ring, generators
    return replace(ring, characteristic=p), list(filter(None, (tidy(f, p) for f in generators))) if p else generators


def as_written(declared: DeclaredRing, generators: list[Terms]) -> Meaning:
    """A `MonomialIdeal` if all are monomials. Another ideal is graded by the ring's degrees as far as they fit."""
    require("degree", max((sum(e) for f in generators for e in f), default=0), "a polynomial has the degree {}")
    weights = declared.weights or (1,) * len(declared.names)
    ring = replace(declared.ring, grading=weights)
    if all(len(f) == 1 for f in generators):
        return Meaning(with_own_order(monomial_ideal(ring, (min(f) for f in generators)), declared.order_rows))
    matrix, doubt = declared.degrees or None, ""
    if not are_graded_by((weights,), generators):
        ring, matrix = replace(ring, grading=None), None
        doubt = "not homogeneous in its ring's degrees, and so not graded" if declared.degrees else ""
    elif len(declared.degrees) > 1 and not are_graded_by(declared.degrees, generators):
        matrix, doubt = (weights,), "not homogeneous in its ring's multidegrees, and so graded by their sums"
    ideal = ideal_with(GeneratedProblem.of(ring, generators, matrix))
    return Meaning(with_own_order(ideal, declared.order_rows), doubt)


def as_lattice_ideal(declared: DeclaredRing, generators: list[Terms]) -> Meaning | None:
    """The saturation by the product of the variables; None unless each generator is a difference of two monomials.

    The degrees of a ring in which no positive grading fits are only weights of its order."""
    p, binomials = declared.characteristic or 0, []
    for f in generators:
        if (sides := binomial_sides_of(f, p)) is None:
            return None
        binomials.append(sides)
    rows = [tuple(map(sub, u, v)) for u, v in binomials] or [(0,) * len(declared.names)]
    ideal = LatticeIdeal(rows, p, declared.names)
    if declared.weights and ideal.grading:
        ideal = LatticeIdeal(rows, p, declared.names, declared.weights)
    with_own_order(ideal, declared.order_rows)
    note = saturation_note(ideal, binomials)
    return Meaning(ideal, note and f"{note}; {AS_WRITTEN}")
