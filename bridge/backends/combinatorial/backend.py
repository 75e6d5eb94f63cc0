"""The counting rules as a backend."""

from __future__ import annotations

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.backends import questions
from bridge.backends.base import Answer, Backend, Problem, Value
from bridge.backends.combinatorial.counting import betti_numbers
from bridge.backends.combinatorial.cuts import reduced_cut_basis
from bridge.backends.combinatorial.maps import differentials
from bridge.backends.combinatorial.partitions import oriented_partitions
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector
from bridge.version import VERSION


class Combinatorial(Backend):
    name = "combinatorial"

    def objection(self, problem: Problem, question: questions.Question[Value]) -> str | None:
        if not problem.is_undirected:
            return "the combinatorial backend needs the ideal of an undirected graph"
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

    def _betti_table(self, problem: Problem, question: questions.Table) -> Answer[BettiTable]:
        return Answer(BettiTable._of(betti_numbers(_graph(problem))), VERSION)

    def _multigraded_betti_table(
        self, problem: Problem, question: questions.ClassTable
    ) -> Answer[MultigradedBettiTable]:
        entries = ((k, divisor, 1) for k, divisor in oriented_partitions(_graph(problem)))
        return Answer(MultigradedBettiTable._of(entries, problem.class_grading(_basis(problem))), VERSION)

    def _free_resolution(self, problem: Problem, question: questions.Maps) -> Answer[Resolution]:
        grading = problem.class_grading(_basis(problem))
        return Answer(Resolution(differentials(_graph(problem), problem.ring, problem.lattice), grading), VERSION)


def _graph(problem: Problem) -> Multigraph:
    assert problem.graph is not None
    return problem.graph


def _basis(problem: Problem) -> list[Vector]:
    return reduced_cut_basis(_graph(problem), problem.ring)
