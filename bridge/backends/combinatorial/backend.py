"""The counting rules as a backend."""

from __future__ import annotations

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.class_series import MultigradedHilbertSeries
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.backends import questions
from bridge.backends.base import Answer, Backend, Problem, Value
from bridge.backends.combinatorial.counting import betti_numbers
from bridge.backends.combinatorial.cuts import reduced_cut_basis
from bridge.backends.combinatorial.maps import differentials
from bridge.backends.combinatorial.partitions import oriented_partitions
from bridge.errors import LimitError
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector
from bridge.limits import require
from bridge.version import VERSION


class Combinatorial(Backend):
    name = "combinatorial"

    def objection(self, problem: Problem, question: questions.Question[Value]) -> str | None:
        if not problem.is_undirected:
            return "the combinatorial backend needs the ideal of an undirected graph"
        if isinstance(question, questions.Basis) and question.costs:
            return "the combinatorial backend has the basis in the sandpile order only"
        return super().objection(problem, question)

    def version(self) -> str:
        return VERSION

    def _counts(self, question: questions.Question[Value]) -> bool:
        return isinstance(question, questions.Table)

    def _groebner_basis(self, problem: Problem, question: questions.Basis) -> Answer[BinomialBasis]:
        return Answer(BinomialBasis._of(_basis(problem), problem.ring), VERSION)

    def _minimal_generators(self, problem: Problem, question: questions.Generators) -> Answer[BinomialBasis]:
        """The basis has one binomial for each connected cut, which is the first Betti number."""
        return self._groebner_basis(problem, questions.Basis())

    def _hilbert_series(self, problem: Problem, question: questions.Series) -> Answer[HilbertSeries]:
        numerator = BettiTable._of(betti_numbers(_graph(problem)))._alternating_sum()
        return Answer(HilbertSeries._of(numerator, problem.ring.weights), VERSION)

    def _multigraded_hilbert_series(
        self, problem: Problem, question: questions.ClassSeries
    ) -> Answer[MultigradedHilbertSeries]:
        size = sum(betti_numbers(_graph(problem)).values())
        require("resolution", size, "the class-graded Hilbert numerator has {} terms", "The series by degree works.")
        table = self._multigraded_betti_table(problem, questions.ClassTable()).value
        return Answer(MultigradedHilbertSeries._of_table(table), VERSION)

    def _betti_table(self, problem: Problem, question: questions.Table) -> Answer[BettiTable]:
        try:
            return Answer(BettiTable._of(betti_numbers(_graph(problem))), VERSION)
        except LimitError:
            if question.part.is_whole:
                raise
        return Answer(self._free_resolution(problem, questions.Maps(question.part)).value.betti_table(), VERSION)

    def _multigraded_betti_table(
        self, problem: Problem, question: questions.ClassTable
    ) -> Answer[MultigradedBettiTable]:
        if not question.part.is_whole:
            resolution = self._free_resolution(problem, questions.Maps(question.part)).value
            return Answer(resolution.multigraded_betti_table(), VERSION)
        entries = ((k, divisor, 1) for k, divisor in oriented_partitions(_graph(problem)))
        return Answer(MultigradedBettiTable._of(entries, problem.class_grading(_basis(problem))), VERSION)

    def _free_resolution(self, problem: Problem, question: questions.Maps) -> Answer[Resolution]:
        grading = problem.class_grading(_basis(problem))
        return Answer(
            Resolution(differentials(_graph(problem), problem.ring, problem.lattice, question.part), grading), VERSION
        )


def _graph(problem: Problem) -> Multigraph:
    assert problem.graph is not None
    return problem.graph


def _basis(problem: Problem) -> list[Vector]:
    return reduced_cut_basis(_graph(problem), problem.ring)
