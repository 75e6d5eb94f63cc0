"""One value of a Hilbert function, and one Betti number, each at the cost of that entry."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import gcd

from bridge.algebra import hochster
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.part import Part
from bridge.algebra.rewriting import fibre, negative_part, positive_part
from bridge.algebra.ring import Ring
from bridge.backends.problems import LatticeProblem, Problem
from bridge.backends.questions import MultigradedTable, OneBettiNumber, Series, Table
from bridge.backends.questions.question import Ask
from bridge.common.integers import Vector, extended_gcd
from bridge.routes.plan import follow
from bridge.routes.questions import BETTI_NUMBER
from bridge.routes.route import Facts


def monomial_in_class(problem: LatticeProblem, divisor: Vector, ask: Ask) -> Vector | None:
    monomial = positive_part(divisor)
    for v, debt in enumerate(negative_part(divisor)):
        if debt:  # the normal form with v as the least variable has the most of v in its class
            monomial = ask.basis(problem.with_least([v])).rewriter.normal_form(monomial)
            if monomial[v] < debt:
                return None
            monomial = (*monomial[:v], monomial[v] - debt, *monomial[v + 1 :])
    return monomial


def class_hilbert_function(problem: Problem, divisor: Vector, ask: Ask) -> int:
    """The number of standard monomials in the class. A lattice ideal leaves at most one."""
    if problem.is_saturated:
        return int(monomial_in_class(problem.of_classes, divisor, ask) is not None)
    if problem.is_general and len(problem.of_classes.lattice.degree_rows) == 1:
        return hilbert_function(problem, problem.ring.degree(divisor), ask)
    return sum(map(ask.basis(problem).is_standard, fibre_of(problem.of_classes, divisor, ask)))


def fibre_of(problem: LatticeProblem, divisor: Vector, ask: Ask) -> Iterator[Vector]:
    monomial = monomial_in_class(problem, divisor, ask)
    if monomial is not None:
        moves = ask.basis(problem)
        yield from fibre(moves.rewriter.normal_form(monomial), moves.vectors)


def is_semigroup(problem: Problem) -> bool:
    """Whether a degree has at most one class, as in a numerical semigroup."""
    return problem.is_saturated and problem.of_classes.dimension == 1 and problem.classes.torsion_order == 1


def hilbert_function(problem: Problem, degree: int, ask: Ask) -> int:
    if not problem.ring.is_standard and is_semigroup(problem):
        divisor = divisor_of_degree(problem.ring, degree)
        return 0 if divisor is None else class_hilbert_function(problem, divisor, ask)
    return ask(problem, Series()).coefficient(degree)


def divisor_of_number(problem: LatticeProblem, number: int) -> Vector | None:
    """In a semigroup whose generators are the matrix's entries, unless the user has given other weights."""
    matrix, is_default = problem.lattice.matrix, gcd(*problem.ring.weights) == 1
    factor = gcd(*(entry for row in matrix for entry in row)) if matrix and is_default else 1
    return None if number % factor else divisor_of_degree(problem.ring, number // factor)


def divisor_of_degree(ring: Ring, degree: int) -> Vector | None:
    """One that is negative at most at the least variable, by Euclid's algorithm."""
    least = ring.order[-1]
    modulus = common = ring.weights[least]
    combination = [0] * len(ring)  # of degree `common`, modulo the least variable's weight
    for v in ring.order[:-1]:
        common, of_this, of_earlier = extended_gcd(ring.weights[v], common)
        combination = [x * of_earlier % modulus for x in combination]
        combination[v] = of_this
    if degree < 0 or degree % common:
        return None
    divisor = [x * (degree // common) % modulus for x in combination]
    divisor[least] = (degree - ring.degree(divisor)) // modulus
    return tuple(divisor)


def betti_number(problem: Problem, i: int, degree: int, ask: Ask) -> int:
    if min(i, degree) < 0 or i > _longest_resolution(problem):
        return 0
    return ask(problem, Table(Part(i, degree, corner_only=True))).get((i, degree), 0)


def _longest_resolution(problem: Problem) -> int:
    """By Hilbert's syzygy theorem. A lattice ideal has a positive depth."""
    return max(0, len(problem.ring) - problem.is_saturated)


def class_betti_number(problem: Problem, i: int, divisor: Vector, ask: Ask) -> int:
    """Hochster's formula on that class alone takes turns with resolving the part that holds it. A named backend, or a
    check, only resolves."""
    degree = problem.ring.degree(divisor)
    if min(i, degree) < 0:
        return 0

    def by_resolving() -> int:
        return ask(problem, MultigradedTable(Part(i, degree)))._at(i, divisor)

    ways: dict[str, Callable[[], int]] = {"resolving": by_resolving}
    if ask.is_free and problem.is_saturated:
        monomial, basis = monomial_in_class(problem.of_classes, divisor, ask), ask.basis(problem)
        if monomial is None:
            return 0
        ways["hochster"] = partial(_by_hochster, monomial, basis, i)
    elif ask.is_free and problem.suits_hochster and not problem.is_unit:
        ways["hochster"] = partial(ask, problem, OneBettiNumber(i, divisor))
    return follow("Betti number", BETTI_NUMBER, Facts(), ways)


def _by_hochster(start: Vector, basis: GroebnerBasis, i: int) -> int:
    supports = set()
    for monomial in fibre(basis.rewriter.normal_form(start), basis.vectors):
        if monomial and all(monomial):
            return 0  # the complex is a simplex
        supports.add(sum(1 << v for v, e in enumerate(monomial) if e))
    return hochster.homology(hochster.facets_of(supports), range(i, i + 1), basis.ring.characteristic)[0]
