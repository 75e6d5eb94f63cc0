"""The counting rules as a backend."""

from __future__ import annotations

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.backends.base import Answer, Backend, Problem, Question
from bridge.backends.combinatorial.counting import betti_numbers
from bridge.backends.combinatorial.cuts import reduced_cut_basis
from bridge.backends.combinatorial.maps import differentials
from bridge.backends.combinatorial.partitions import oriented_partitions
from bridge.version import VERSION
from bridge.work import without_cycle_collection


class Combinatorial(Backend):
    name = "combinatorial"

    def objection(self, problem: Problem, question: Question) -> str | None:
        if problem.graph is None or not problem.graph.is_undirected:
            return "the combinatorial backend needs the ideal of an undirected graph"
        return None

    def version(self) -> str:
        return VERSION

    def solve(self, problem: Problem, question: Question) -> Answer:
        graph, ring = problem.graph, problem.ring
        assert graph is not None
        with without_cycle_collection():
            if question == "groebner_basis":
                return Answer(BinomialBasis._of(reduced_cut_basis(graph, ring), ring), VERSION)
            if question in ("multigraded_betti_table", "free_resolution"):
                grading = problem.class_grading(reduced_cut_basis(graph, ring))
                if question == "free_resolution":
                    return Answer(Resolution(differentials(graph, ring, problem.lattice), grading), VERSION)
                entries = ((k, divisor, 1) for k, divisor in oriented_partitions(graph))
                return Answer(MultigradedBettiTable._of(entries, grading), VERSION)
            table = BettiTable._of(betti_numbers(graph))
        if question == "hilbert_series":
            return Answer(HilbertSeries._of(table._alternating_sum(), ring.weights), VERSION)
        return Answer(table, VERSION)
