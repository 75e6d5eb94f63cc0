"""Numbers and properties of a graded S/I. Each follows from the series or the Betti table, and for a lattice ideal
often from less."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from math import gcd, prod
from typing import Any

from bridge.algebra import matrices, system_of_parameters
from bridge.algebra.betti import BettiTable
from bridge.backends.problems import LatticeProblem, Problem
from bridge.backends.questions import leads
from bridge.backends.questions.bases import Generators
from bridge.backends.questions.question import Ask, Posed, Question, Value
from bridge.backends.questions.resolving import Table
from bridge.backends.questions.series import Series
from bridge.backends.trees import tree_weight
from bridge.common.errors import LimitError
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import Declined, follow
from bridge.routes.questions import COHEN_MACAULAY, DEGREE, EXTREME, HEIGHT
from bridge.routes.route import Facts


@dataclass(frozen=True)
class Invariant(Question[Value]):
    """One script prints all of them, from the Betti table. The template of each is its formula."""

    word = template = "invariants"

    def posed(self, problem: Problem) -> Posed:
        return Posed(problem, _WholeTable())


@dataclass(frozen=True)
class _WholeTable(Table):
    template = Invariant.template


@dataclass(frozen=True)
class Degree(Invariant[int]):
    name = column = "degree"

    def of_unit_ideal(self, problem: Problem) -> int:
        return 0

    def derive(self, problem: Problem, ask: Ask) -> int:
        if ask.is_free and (graph := problem.undirected_graph) is not None and problem.ring.is_standard:
            return tree_weight(graph)
        if ask.is_free and problem.is_saturated and problem.of_classes.dimension == 1:
            weights = problem.ring.weights  # in high degrees every class holds a monomial
            return problem.classes.torsion_order * prod(weights) // gcd(*weights)
        height = codimension(problem, ask)

        def by_corners() -> int:
            """The ring is a finite module over that of the corners, and its rank is the index of their classes."""
            lattice, weights = problem.of_classes.lattice, problem.ring.weights
            if (corners := lattice.corners(weights)) is None:
                raise Declined("the cone is not simplicial")
            others = [v for v in range(len(weights)) if v not in corners]
            index = abs(matrices.determinant([[vector[v] for v in others] for vector in lattice.basis]))
            return index * prod(weights[v] for v in others)

        def by_covers() -> int:
            return leads.degree_by_covers(problem, height, ask)

        def by_series() -> int:
            return ask(problem, Series())._multiplicity(height)

        if not ask.is_free or height in (0, len(problem.ring)) or ask.knows(problem, Series()):
            return by_series()
        shortcut = {"corners": by_corners} if problem.is_saturated else {"covers": by_covers}
        return follow(
            self.title, DEGREE, Facts(dimension=len(problem.ring) - height), {**shortcut, "series": by_series}
        )


@dataclass(frozen=True)
class Depth(Invariant[int]):
    name = column = "depth"

    def derive(self, problem: Problem, ask: Ask) -> int:
        return len(problem.ring) - ask(problem, ProjectiveDimension())  # Auslander and Buchsbaum


@dataclass(frozen=True)
class _Extent(Invariant[Value]):
    """One that tells how far the resolution reaches. The leading monomials often settle it."""

    def derive(self, problem: Problem, ask: Ask) -> Value:
        is_weighted = self.name == Regularity.name and not problem.ring.is_standard
        if not ask.is_free or ask.knows(problem, Table()) or is_weighted and not problem.suits_hochster:
            return self.by_resolving(problem, ask)
        if (graph := problem.undirected_graph) is not None:  # Mohammadi and Shokrieh
            return getattr(leads.Extent(len(graph) - 1, graph.genus, True), self.name)
        if problem.is_saturated or _is_plain(problem, ask):
            return self.by_resolving(problem, ask)
        basis = ask.basis(problem)
        ways: dict[str, Callable[[], Any]] = {"resolving": lambda: self.by_resolving(problem, ask)}
        if basis.is_square_free or not any(basis.tails):
            ways["links"] = lambda: ask(problem, leads.Extreme(self.name))
        if not is_weighted and leads.may_be_nested(basis):
            ways["components"] = lambda: self._by_components(problem, ask)
        return follow(self.title, EXTREME, Facts(has_rule=basis.is_square_free, size=len(basis.leads)), ways)

    def _by_components(self, problem: Problem, ask: Ask) -> Value:
        if (extent := ask(problem, leads.NestedExtent())) is None:
            raise Declined("the leads are not nested")
        return getattr(extent, self.name)

    def _at_last(self, problem: Problem, ask: Ask, of_table: Callable[[BettiTable], Value]) -> Value:
        """Of a ring that is not Cohen-Macaulay. With its corners last, a monomial curve has nested leads."""
        ways = {"resolving": lambda: of_table(ask(problem, Table()))}
        if ask.is_free and problem.is_saturated and problem.ring.is_standard and not ask.knows(problem, Table()):
            corners = problem.of_classes.lattice.corners(problem.ring.weights)
            if corners and leads.may_be_nested(ask.basis(turned := problem.of_classes.with_least(corners))):
                ways["components"] = lambda: self._by_components(turned, ask)
        return follow(self.title, EXTREME, Facts(), ways)

    def by_resolving(self, problem: Problem, ask: Ask) -> Value:
        """Or by less, where a Gröbner basis or the series settles it."""
        raise NotImplementedError


@dataclass(frozen=True)
class ProjectiveDimension(_Extent[int]):
    name = column = "projective_dimension"

    def by_resolving(self, problem: Problem, ask: Ask) -> int:
        if ask.knows(problem, Table()):
            return len(ask(problem, Table()).totals) - 1
        if ask(problem, CohenMacaulay()):
            return codimension(problem, ask)
        if problem.is_saturated and problem.of_classes.dimension == 2:
            return codimension(problem, ask) + 1  # no variable is a zero divisor, so the depth is 1
        return self._at_last(problem, ask, lambda table: len(table.totals) - 1)


@dataclass(frozen=True)
class CohenMacaulay(_Extent[bool]):
    name, title, column = "is_cohen_macaulay", "Cohen-Macaulay test", "cohen_macaulay"

    def by_resolving(self, problem: Problem, ask: Ask) -> bool:
        if problem.is_saturated:
            verdict = _verdict_of_leads(problem.of_classes, ask)
        else:
            verdict = _is_plain(problem, ask) or _has_regular_variables(problem, ask) or None
        return _verdict_of_the_quicker(problem, ask) if verdict is None else verdict


@dataclass(frozen=True)
class Gorenstein(Invariant[bool]):
    name, title, column = "is_gorenstein", "Gorenstein test", "gorenstein"

    def derive(self, problem: Problem, ask: Ask) -> bool:
        """For a lattice ideal Stanley's criterion for domains holds, since no monomial is a zero divisor: a
        Cohen-Macaulay ring is Gorenstein exactly if its Hilbert numerator is symmetric."""
        verdict = verdict_of_graph(problem.undirected_graph, ask)
        if verdict is not None:
            return verdict
        if not (ask(problem, Series())._is_symmetric() and ask(problem, CohenMacaulay())):
            return False
        if problem.is_saturated or _has_few_generators(problem, ask):
            return True
        return ask(problem, Table()).totals[-1] == 1


@dataclass(frozen=True)
class CompleteIntersection(Invariant[bool]):
    name, title, column = "is_complete_intersection", "complete-intersection test", "complete_intersection"

    def derive(self, problem: Problem, ask: Ask) -> bool:
        verdict = verdict_of_graph(problem.undirected_graph, ask)
        return len(ask(problem, Generators())) == codimension(problem, ask) if verdict is None else verdict


@dataclass(frozen=True)
class Regularity(_Extent[int]):
    name = column = "regularity"

    def by_resolving(self, problem: Problem, ask: Ask) -> int:
        if problem.ring.is_standard and not ask.knows(problem, Table()) and ask(problem, CohenMacaulay()):
            return max(ask(problem, Series()).numerator) - codimension(problem, ask)  # the degree of the h-vector
        return self._at_last(problem, ask, lambda table: max(j - i for i, j in table))


def verdict_of_graph(graph: Multigraph | None, ask: Ask) -> bool | None:
    """An undirected graph is Gorenstein, and a complete intersection, exactly if it is a tree with loops. None if that
    does not apply, or if the user wants a computation."""
    return graph.is_loopy_tree if ask.is_free and graph is not None and graph.is_undirected else None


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


def _is_plain(problem: Problem, ask: Ask) -> bool:
    """Whether the codimension alone shows that the ring is Cohen-Macaulay."""
    return codimension(problem, ask) == len(problem.ring) or _has_few_generators(problem, ask)


def _has_few_generators(problem: Problem, ask: Ask) -> bool:
    """Whether they are no more than the codimension, so that the ideal is plainly a complete intersection."""
    return ask.is_free and len(problem.generators) == codimension(problem, ask)


def _has_regular_variables(problem: Problem, ask: Ask) -> bool:
    """Whether they are as many as the dimension."""
    return ask.is_free and len(ask.basis(problem).regular_variables()) == len(problem.ring) - codimension(problem, ask)


def _verdict_of_the_quicker(problem: Problem, ask: Ask) -> bool:
    """Dividing by parameters takes turns with resolving, and goes on alone if the resolution is refused."""
    height = codimension(problem, ask)

    def by_resolving() -> bool:
        return len(ask(problem, Table()).totals) - 1 == height

    @cache  # so that an attempt which ends without a verdict is the last
    def divided() -> bool | None:
        from bridge.algebra import generic_section

        h_vector = ask(problem, Series())._h_vector(height)
        if min(h_vector) <= 0:
            return False
        basis = ask.basis(problem)
        generators = basis.elements() if problem.is_saturated else problem.generators
        if generic_section.proves_cohen_macaulay(generators, problem.ring, h_vector, height):
            return True
        if not basis.has_vectors:
            return None
        return system_of_parameters.is_cohen_macaulay(basis, len(problem.ring) - height, h_vector)

    def by_parameters() -> bool:
        with suppress(LimitError):
            if (verdict := divided()) is not None:
                return verdict
        raise Declined

    if not ask.is_free:
        return by_resolving()
    facts = Facts(
        is_known=ask.knows(problem, Table()),
        is_standard=problem.ring.is_standard,
        codimension=height,
        count_generators=lambda: sum(map(abs, ask(problem, Series()).numerator.values())),
    )
    return follow(CohenMacaulay.title, COHEN_MACAULAY, facts, {"resolving": by_resolving, "parameters": by_parameters})


def _verdict_of_leads(problem: LatticeProblem, ask: Ask) -> bool | None:
    lattice, dimension = problem.lattice, problem.dimension
    if ask.is_free and (dimension <= 1 or lattice.rank <= 1):  # no variable is a zero divisor
        return True
    corners = lattice.corners(problem.ring.weights) if dimension > 1 else None
    basis = ask.basis(problem.with_least(corners) if corners else problem).vectors
    # Variables that occur in no lead are a regular sequence; and least variables that are one occur in no lead.
    if len(basis) == lattice.rank or sum(max(column) <= 0 for column in zip(*basis)) >= dimension:
        return True
    if corners:
        return False
    if lattice.quotient.torsion_order == 1 and max(map(max, basis)) == 1:
        return True  # square-free leads make a toric ring normal (Sturmfels), and so Cohen-Macaulay (Hochster)
    return None
