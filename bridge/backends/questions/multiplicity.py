"""The codimension and the degree of a graded S/I. The series has both, but they mostly need less."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import gcd, prod
from operator import itemgetter

from bridge.algebra import matrices
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.ring import Ring
from bridge.algebra.staircase import minimal_monomials
from bridge.backends.problems import BasisProblem, LatticeProblem, Problem
from bridge.backends.questions import leads
from bridge.backends.questions.question import Ask
from bridge.backends.questions.series import Series
from bridge.backends.trees import tree_weight
from bridge.execution.work import checkpoint
from bridge.graphs.subsets import members
from bridge.routes.plan import Declined, follow
from bridge.routes.questions import DEGREE, HEIGHT
from bridge.routes.route import Facts


def codimension(problem: Problem, ask: Ask) -> int:
    def by_series() -> int:
        return ask(problem, Series())._codimension()

    if problem.is_saturated:
        return problem.of_classes.lattice.rank
    if not ask.is_free or problem.is_unit or problem.may_be_generic or ask.knows(problem, Series()):
        return by_series()
    if problem.undirected_graph is not None:
        return len(problem.ring)  # a parking ideal holds a power of each variable
    if ask.knows(problem, leads.Height()):
        return ask(problem, leads.Height())
    ask.basis(problem)  # which both routes need, and so is no part of their turns
    return follow("codimension", HEIGHT, Facts(), {"covers": lambda: ask(problem, leads.Height()), "series": by_series})


def degree(problem: Problem, ask: Ask) -> int:
    ring = problem.ring
    if ask.is_free and (graph := problem.undirected_graph) is not None and ring.is_standard:
        return tree_weight(graph)
    if ask.is_free and problem.is_saturated and problem.of_classes.dimension == 1:
        return problem.classes.torsion_order * prod(ring.weights) // gcd(*ring.weights)  # high classes hold a monomial
    height = codimension(problem, ask)
    ways: dict[str, Callable[[], int]] = {"series": lambda: ask(problem, Series())._multiplicity(height)}
    if not ask.is_free or height in (0, len(ring)) or ask.knows(problem, Series()):
        return ways["series"]()
    facts = Facts(dimension=len(ring) - height, codimension=height)
    if problem.is_saturated:
        return follow("degree", DEGREE, facts, ways | {"corners": partial(_by_corners, problem.of_classes)})
    facts = facts._replace(size=len(ask.basis(problem).leads))
    return follow("degree", DEGREE, facts, ways | {"covers": partial(_by_covers, problem, height, ask)})


def _by_corners(problem: LatticeProblem) -> int:
    """The ring is a finite module over that of the corners, and its rank is the index of their classes."""
    lattice, weights = problem.lattice, problem.ring.weights
    if (corners := lattice.corners(weights)) is None:
        raise Declined("the cone is not simplicial")
    others = [v for v in range(len(weights)) if v not in corners]
    index = abs(matrices.determinant([[vector[v] for v in others] for vector in lattice.basis]))
    return index * prod(weights[v] for v in others)


def _by_covers(problem: Problem, height: int, ask: Ask) -> int:
    """The sum over the minimal primes of the least height. Each counts as often as the length of the ring localized
    there, in which the other variables are 1."""
    ring, basis, total = problem.ring, ask.basis(problem), 0
    for cover in ask(problem, leads.TopPrimes(height)):
        places = list(members(cover))
        weights = tuple([ring.weights[v] for v in places])
        if basis.is_square_free:
            checkpoint(steps=3 + height // 4)
            total += prod(weights)
            continue
        checkpoint(steps=20 + len(basis.leads) * (4 + height) // 16)
        localized = minimal_monomials(zip(*(map(itemgetter(v), basis.leads) for v in places)), height)
        if len(localized) == height:  # powers of the variables
            total += prod(weights) * prod(map(sum, localized))
        else:
            variables = tuple([ring.variables[v] for v in places])
            smaller = Ring(variables, ring.characteristic, weights, tuple(range(height)))
            artinian = BasisProblem(smaller, GroebnerBasis.of_monomials(smaller, localized))
            total += ask(artinian, Series())._multiplicity(height)
    return total
