"""The fallback as a backend."""

from __future__ import annotations

from collections import Counter
from functools import cache
from typing import Any

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.packing import ROW_BITS, ROW_MASK
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.backends.base import Answer, Backend, Problem, Question
from bridge.backends.python.hilbert import numerator_of_leads
from bridge.backends.python.maps import resolve
from bridge.backends.python.minimize import cancellations, survivors
from bridge.backends.python.saturation import saturate
from bridge.backends.python.schreyer import Schreyer
from bridge.integers import Vector
from bridge.version import VERSION
from bridge.work import without_cycle_collection


class Python(Backend):
    name = "python"

    def version(self) -> str:
        return VERSION

    def solve(self, problem: Problem, question: Question) -> Answer:
        with without_cycle_collection():
            return Answer(_from_basis(problem, question, saturate(problem.lattice, problem.ring)), VERSION)


def _from_basis(problem: Problem, question: Question, basis: list[Vector]) -> Any:
    ring, lattice = problem.ring, problem.lattice
    if question == "groebner_basis":
        return BinomialBasis._of(basis, ring)
    if question == "hilbert_series":
        return HilbertSeries._of(numerator_of_leads(basis, ring), ring.weights)
    if question == "free_resolution":
        return Resolution(resolve(lattice, ring, basis), problem.class_grading(basis))
    frame = Schreyer(basis, ring, constants_only=True)
    kept = survivors(frame, cancellations(frame, ring, lattice))
    unpack = frame.packing.unpack
    if question == "multigraded_betti_table":
        entries = ((k, unpack(frame.leads[k][i] >> ROW_BITS), 1) for k, level in enumerate(kept) for i in level)
        return MultigradedBettiTable._of(entries, problem.class_grading(basis))
    degree, degrees = cache(lambda monomial: ring.degree(unpack(monomial))), [0]
    counts = Counter({(0, 0): 1})
    for k in range(1, len(kept)):
        totals = frame.totals(k - 1)
        degrees = [degrees[row := t & ROW_MASK] + degree((t >> ROW_BITS) - totals[row]) for t in frame.leads[k]]
        counts.update((k, degrees[i]) for i in kept[k])
    return BettiTable._of(counts)
