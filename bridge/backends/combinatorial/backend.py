"""The counting rules, Hochster's formula and the arithmetic of monomial ideals, as a backend."""

from __future__ import annotations

from collections.abc import Iterable

from bridge.algebra import binomial_edges, monomials
from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.class_series import MultigradedHilbertSeries
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.polynomial_basis import PolynomialBasis
from bridge.algebra.polynomials import Frozen
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.algebra.staircase import minimal_monomials
from bridge.backends import questions
from bridge.backends.backend import Backend, Functions
from bridge.backends.combinatorial import leads
from bridge.backends.combinatorial.counting import betti_numbers
from bridge.backends.combinatorial.cuts import reduced_cut_basis
from bridge.backends.combinatorial.hochster import answers as hochster
from bridge.backends.combinatorial.maps import differentials
from bridge.backends.combinatorial.partitions import oriented_partitions
from bridge.backends.problems import Problem
from bridge.backends.questions import (
    Basis,
    FreeResolution,
    MultigradedTable,
    Question,
    Series,
    Table,
    Value,
)
from bridge.backends.questions.leads import OfLeads
from bridge.common.errors import BackendUnavailableError, LimitError
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.graphs.multigraph import Multigraph
from bridge.routes.algorithms import TABLE
from bridge.routes.plan import follow, note_routes
from bridge.routes.route import Facts

answers = Functions()
answers(leads.height)
answers(leads.top_primes)
answers(leads.nested_extent)
answers(hochster.extreme)
answers(hochster.one_betti_number)


def _graph(problem: Problem) -> Multigraph:
    assert problem.undirected_graph is not None
    return problem.undirected_graph


def _basis(problem: Problem) -> GroebnerBasis:
    return problem.known_basis or reduced_cut_basis(_graph(problem), problem.ring)


@answers
def groebner_basis(problem: Problem, question: Basis) -> BinomialBasis:
    return BinomialBasis._viewing(_basis(problem))


@answers
def minimal_generators(problem: Problem, question: questions.Generators) -> BinomialBasis:
    """The basis has one binomial for each connected cut, which is the first Betti number."""
    return BinomialBasis._viewing(_basis(problem))


@answers
def hilbert_series(problem: Problem, question: Series) -> HilbertSeries:
    return HilbertSeries._of(betti_table(problem, Table())._alternating_sum(), problem.ring.weights)


@answers
def multigraded_hilbert_series(problem: Problem, question: questions.MultigradedSeries) -> MultigradedHilbertSeries:
    size = sum(betti_table(problem, Table()).values())
    require("resolution", size, "the class-graded Hilbert numerator has {} terms", "The series by degree works.")
    return MultigradedHilbertSeries._of_table(multigraded_betti_table(problem, MultigradedTable()))


@answers
def betti_table(problem: Problem, question: Table) -> BettiTable:
    """Counting gives the whole table. For a part it takes turns with listing that part's generators."""
    if problem.suits_hochster:
        return hochster.betti_table(problem)
    ways = {"counting": lambda: BettiTable._of(betti_numbers(_graph(problem)))}
    if problem.is_saturated:
        ways["truncation"] = lambda: free_resolution(problem, FreeResolution(question.part)).betti_table()
    try:
        return follow(question.title, TABLE, Facts(is_part=not question.part.is_whole), ways)
    except LimitError:
        if question.part.is_whole or problem.is_saturated:
            raise
        raise BackendUnavailableError("the counting rule has only the whole table of a parking ideal") from None


@answers
def multigraded_betti_table(problem: Problem, question: MultigradedTable) -> MultigradedBettiTable:
    def by_partitions() -> MultigradedBettiTable:
        entries = ((k, divisor, 1) for k, divisor in oriented_partitions(_graph(problem)))
        return MultigradedBettiTable._of(entries, problem.class_grading(_basis(problem)))

    def by_truncation() -> MultigradedBettiTable:
        return free_resolution(problem, FreeResolution(question.part)).multigraded_betti_table()

    ways = {"partitions": by_partitions, "truncation": by_truncation}
    return follow(question.title, TABLE, Facts(is_part=not question.part.is_whole), ways)


@answers
def free_resolution(problem: Problem, question: FreeResolution) -> Resolution:
    grading = problem.class_grading(_basis(problem))
    return Resolution(differentials(_graph(problem), problem.ring, problem.classes, question.part), grading)


def _exponents(polynomials: Iterable[Frozen]) -> list[Vector]:
    return [f[0][0] for f in polynomials]


def _ideal_of(exponents: Iterable[Vector], problem: Problem) -> PolynomialBasis:
    note_routes("monomials")
    leads = minimal_monomials(exponents, len(problem.ring))
    return PolynomialBasis._viewing(GroebnerBasis(problem.ring, leads, [()] * len(leads)))


@answers
def intersection(problem: Problem, question: questions.Intersection) -> PolynomialBasis:
    own, other = _exponents(problem.generators), _exponents(question.other)
    return _ideal_of(monomials.intersection(own, other, len(problem.ring)), problem)


@answers
def quotient(problem: Problem, question: questions.Quotient) -> PolynomialBasis:
    own, other = _exponents(problem.generators), _exponents(question.other)
    return _ideal_of(monomials.quotient(own, other, len(problem.ring)), problem)


@answers
def saturation(problem: Problem, question: questions.Saturation) -> PolynomialBasis:
    own, other = _exponents(problem.generators), _exponents(question.other)
    return _ideal_of(monomials.saturation(own, other, len(problem.ring)), problem)


@answers
def eliminate(problem: Problem, question: questions.Elimination) -> PolynomialBasis:
    return _ideal_of((u for u in _exponents(problem.generators) if not any(u[v] for v in question.places)), problem)


@answers
def polynomial_basis(problem: Problem, question: questions.GeneralBasis) -> PolynomialBasis:
    if problem.edges_of_minors is None:
        return _ideal_of(_exponents(problem.generators), problem)
    note_routes("admissible paths")
    return PolynomialBasis._viewing(binomial_edges.reduced_basis(problem.ring, problem.edges_of_minors))


class Combinatorial(Backend):
    name = "combinatorial"
    _functions = answers

    def objection(self, problem: Problem, question: Question[Value]) -> str | None:
        if isinstance(question, OfLeads) or problem.is_general and question.has_rule_for(problem):
            return None
        if problem.undirected_graph is None and not problem.suits_hochster:
            return "the combinatorial backend needs the ideal of an undirected graph, or monomials"
        if not problem.is_saturated and not isinstance(question, Series | Table):
            kind = "monomial" if problem.suits_hochster else "parking"
            return f"the combinatorial backend has no method for the {question.title} of a {kind} ideal"
        if isinstance(question, Basis) and (question.order_rows or question.start):
            return "the combinatorial backend has the basis in the sandpile order only"
        return None if self._takes(question) else f"the combinatorial backend has no method for the {question.title}"

    def _counts(self, question: Question[Value]) -> bool:
        return isinstance(question, Table)
