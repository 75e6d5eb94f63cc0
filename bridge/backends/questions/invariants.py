"""Numbers and properties of a graded S/I. Each follows from the series or the Betti table, and often from less."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bridge.algebra.betti import BettiTable
from bridge.backends.problems import Problem
from bridge.backends.questions import cohen_macaulay, leads
from bridge.backends.questions.bases import Generators
from bridge.backends.questions.multiplicity import codimension, degree
from bridge.backends.questions.question import Ask, Posed, Question, Value
from bridge.backends.questions.resolving import Table
from bridge.backends.questions.series import Series
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import Declined, follow
from bridge.routes.questions import EXTREME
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
        return degree(problem, ask)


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
        if problem.is_saturated or cohen_macaulay.is_plain(problem, ask):
            return self.by_resolving(problem, ask)
        basis = ask.basis(problem)
        ways: dict[str, Callable[[], Any]] = {"resolving": lambda: self.by_resolving(problem, ask)}
        if basis.is_square_free or not any(basis.tails):
            ways["links"] = lambda: ask(problem, leads.Extreme(self.name))
        if not is_weighted and leads.may_be_nested(basis):
            ways["components"] = lambda: self._by_components(problem, ask)
        facts = Facts(has_rule=basis.is_square_free, is_test=self.name == CohenMacaulay.name, size=len(basis.leads))
        return follow(self.title, EXTREME, facts, ways)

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
    name, title, column = "is_cohen_macaulay", cohen_macaulay.TITLE, "cohen_macaulay"

    def by_resolving(self, problem: Problem, ask: Ask) -> bool:
        return cohen_macaulay.verdict(problem, ask)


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
        if problem.is_saturated or cohen_macaulay.has_few_generators(problem, ask):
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
