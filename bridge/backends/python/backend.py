"""The fallback as a backend."""

from __future__ import annotations

from collections import Counter
from functools import cache

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.class_series import MultigradedHilbertSeries
from bridge.algebra.numerators import fine_numerator, numerator_of_leads
from bridge.algebra.packing import ROW_BITS, ROW_MASK
from bridge.algebra.part import Part
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.backends import questions
from bridge.backends.base import Answer, Backend, Problem
from bridge.backends.python.maps import resolve
from bridge.backends.python.minimize import cancellations, survivors
from bridge.backends.python.saturation import in_order, minimal_subset, saturate
from bridge.backends.python.schreyer import Schreyer
from bridge.integers import Vector
from bridge.version import VERSION


class Python(Backend):
    name = "python"

    def version(self) -> str:
        return VERSION

    def _groebner_basis(self, problem: Problem, question: questions.Basis) -> Answer[BinomialBasis]:
        basis = in_order(_basis(problem), problem.ring, question.costs) if question.costs else _basis(problem)
        return Answer(BinomialBasis._of(basis, problem.ring, question.costs), VERSION)

    def _minimal_generators(self, problem: Problem, question: questions.Generators) -> Answer[BinomialBasis]:
        ring = problem.ring
        return Answer(BinomialBasis._of(map(ring.oriented, minimal_subset(_basis(problem), ring)), ring), VERSION)

    def _hilbert_series(self, problem: Problem, question: questions.Series) -> Answer[HilbertSeries]:
        ring = problem.ring
        return Answer(HilbertSeries._of(numerator_of_leads(_basis(problem), ring), ring.weights), VERSION)

    def _multigraded_hilbert_series(
        self, problem: Problem, question: questions.ClassSeries
    ) -> Answer[MultigradedHilbertSeries]:
        basis = _basis(problem)
        terms = fine_numerator(basis, problem.ring)
        return Answer(MultigradedHilbertSeries._of(terms, problem.class_grading(basis)), VERSION)

    def _betti_table(self, problem: Problem, question: questions.Table) -> Answer[BettiTable]:
        frame, kept = _minimal_frame(problem, _basis(problem), question.part)
        degree = cache(lambda monomial: problem.ring.degree(frame.packing.unpack(monomial)))
        degrees, counts = [0], Counter({(0, 0): 1})
        for k in range(1, len(kept)):
            totals = frame.totals(k - 1)
            degrees = [degrees[t & ROW_MASK] + degree((t >> ROW_BITS) - totals[t & ROW_MASK]) for t in frame.leads[k]]
            counts.update((k, degrees[i]) for i in kept[k])
        return Answer(BettiTable._of(counts), VERSION)

    def _multigraded_betti_table(
        self, problem: Problem, question: questions.ClassTable
    ) -> Answer[MultigradedBettiTable]:
        basis = _basis(problem)
        frame, kept = _minimal_frame(problem, basis, question.part)
        unpack = frame.packing.unpack
        entries = ((k, unpack(frame.leads[k][i] >> ROW_BITS), 1) for k, level in enumerate(kept) for i in level)
        return Answer(MultigradedBettiTable._of(entries, problem.class_grading(basis)), VERSION)

    def _free_resolution(self, problem: Problem, question: questions.Maps) -> Answer[Resolution]:
        basis = _basis(problem)
        return Answer(
            Resolution(resolve(problem.lattice, problem.ring, basis, question.part), problem.class_grading(basis)),
            VERSION,
        )


def _basis(problem: Problem) -> list[Vector]:
    return saturate(problem.lattice, problem.ring)


def _minimal_frame(problem: Problem, basis: list[Vector], part: Part) -> tuple[Schreyer, list[list[int]]]:
    """Schreyer's frame, and at each level those of its generators that the minimal resolution keeps."""
    frame = Schreyer(basis, problem.ring, part, constants_only=True)
    return frame, survivors(frame, cancellations(frame, problem.ring, problem.lattice))
