"""Numbers and properties of a graded S/I, each by the cheapest sound route."""

from __future__ import annotations

from dataclasses import replace
from math import gcd, prod

from bridge.algebra import hochster
from bridge.algebra.binomial import fibre, negative_part, positive_part
from bridge.algebra.part import Part
from bridge.backends.base import Problem
from bridge.backends.questions import Basis, ClassTable, Generators, Series, Table
from bridge.errors import LimitError
from bridge.ideals.asker import Asker
from bridge.integers import Vector

_HEAVY = 100_000  # a sum of weights from which a semigroup's Hilbert function goes by membership


def _dimension(problem: Problem) -> int:
    return len(problem.ring) - problem.lattice.rank


def _with_last(problem: Problem, variables: list[int]) -> Problem:
    """The same ideal, with these as its least variables."""
    ring, graph = problem.ring, problem.graph
    if graph is not None and len(variables) == 1 and (graph.is_undirected or graph.sink == variables[0]):
        graph = graph.with_sink(variables[0])
        return Problem(replace(ring, order=graph.sandpile_order), problem.lattice, graph)
    return Problem(replace(ring, order=(*(v for v in ring.order if v not in variables), *variables)), problem.lattice)


def monomial_in_class(problem: Problem, divisor: Vector, ask: Asker) -> Vector | None:
    monomial = positive_part(divisor)
    for v, debt in enumerate(negative_part(divisor)):
        if debt:  # the normal form with v as the least variable has the most of v in its class
            monomial = ask(_with_last(problem, [v]), Basis())._rewriter.normal_form(monomial)
            if monomial[v] < debt:
                return None
            monomial = (*monomial[:v], monomial[v] - debt, *monomial[v + 1 :])
    return monomial


def hilbert_function(problem: Problem, degree: int, ask: Asker) -> int:
    ring = problem.ring
    if sum(ring.weights) < _HEAVY or _dimension(problem) != 1 or problem.lattice.quotient.torsion_order > 1:
        return ask(problem, Series()).coefficient(degree)
    # A numerical semigroup has at most one class in a degree. Euclid's algorithm finds a divisor of it.
    least = ring.order[-1]
    modulus = common = ring.weights[least]
    combination = [0] * len(ring)  # of degree `common`, modulo the least variable's weight
    for v in ring.order[:-1]:
        smaller = gcd(common, ring.weights[v])
        mine = pow(ring.weights[v] // smaller, -1, common // smaller)
        combination = [x * ((smaller - mine * ring.weights[v]) // common) % modulus for x in combination]
        combination[v], common = mine, smaller
    if degree < 0 or degree % common:
        return 0
    divisor = [x * (degree // common) % modulus for x in combination]
    divisor[least] = (degree - ring.degree(divisor)) // modulus
    return int(monomial_in_class(problem, tuple(divisor), ask) is not None)


def betti_number(problem: Problem, i: int, degree: int, ask: Asker) -> int:
    if min(i, degree) < 0 or i >= max(1, len(problem.ring)):
        return 0
    return ask(problem, Table(Part(i, degree, corner_only=True))).get((i, degree), 0)


def class_betti_number(problem: Problem, i: int, divisor: Vector, ask: Asker) -> int:
    """By Hochster's formula on that class alone. A named backend, or a check, resolves the part that holds it."""
    degree = problem.ring.degree(divisor)
    if min(i, degree) < 0:
        return 0
    if ask.is_free:
        monomial, basis = monomial_in_class(problem, divisor, ask), ask(problem, Basis())
        if monomial is None:
            return 0
        try:
            return _by_hochster(basis._rewriter.normal_form(monomial), basis.vectors, i, problem.ring.characteristic)
        except LimitError:
            pass
    return ask(problem, ClassTable(Part(i, degree))).get((i, divisor), 0)


def _by_hochster(normal: Vector, basis: tuple[Vector, ...], i: int, p: int) -> int:
    supports = set()
    for monomial in fibre(normal, basis):
        if monomial and all(monomial):
            return 0  # the complex is a simplex
        supports.add(sum(1 << v for v, e in enumerate(monomial) if e))
    return hochster.homology(hochster.facets_of(supports), range(i, i + 1), p)[0]


def degree(problem: Problem, ask: Asker) -> int:
    weights = problem.ring.weights
    if ask.is_free and _dimension(problem) == 1:  # in high degrees every class holds a monomial
        return problem.lattice.quotient.torsion_order * prod(weights) // gcd(*weights)
    return ask(problem, Series())._multiplicity(problem.lattice.rank)


def _is_plainly_cohen_macaulay(problem: Problem, ask: Asker) -> bool | None:
    """None if only the resolution can tell."""
    lattice, dimension = problem.lattice, _dimension(problem)
    if ask.is_free and (dimension <= 1 or lattice.rank <= 1):  # no variable is a zero divisor
        return True
    corners = lattice.corners(problem.ring.weights) if dimension > 1 else None
    basis = ask(_with_last(problem, corners) if corners else problem, Basis()).vectors
    # Variables that occur in no lead are a regular sequence; and least variables that are one occur in no lead.
    if len(basis) == lattice.rank or sum(max(column) <= 0 for column in zip(*basis)) >= dimension:
        return True
    if corners:
        return False
    if lattice.quotient.torsion_order == 1 and max(map(max, basis)) == 1:
        return True  # square-free leads make a toric ring normal (Sturmfels), and so Cohen-Macaulay (Hochster)
    return None


def projective_dimension(problem: Problem, ask: Asker) -> int:
    verdict = _is_plainly_cohen_macaulay(problem, ask)
    if verdict:
        return problem.lattice.rank
    if verdict is False and _dimension(problem) == 2:
        return problem.lattice.rank + 1
    return len(ask(problem, Table()).totals) - 1


def is_cohen_macaulay(problem: Problem, ask: Asker) -> bool:
    verdict = _is_plainly_cohen_macaulay(problem, ask)
    return len(ask(problem, Table()).totals) - 1 == problem.lattice.rank if verdict is None else verdict


def is_gorenstein(problem: Problem, ask: Asker) -> bool:
    """Stanley's criterion for domains holds here too, since no monomial is a zero divisor: a Cohen-Macaulay ring is
    Gorenstein exactly if its Hilbert numerator is symmetric."""
    if ask.is_free and problem.graph is not None and problem.is_undirected:
        return problem.graph.is_loopy_tree
    return ask(problem, Series())._is_symmetric() and is_cohen_macaulay(problem, ask)


def is_complete_intersection(problem: Problem, ask: Asker) -> bool:
    if ask.is_free and problem.graph is not None and problem.is_undirected:
        return problem.graph.is_loopy_tree
    return len(ask(problem, Generators())) == problem.lattice.rank
