"""The kernels as a backend. Numba is loaded by the first question, not by this module."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import comb

import numpy as np

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.class_series import MultigradedHilbertSeries
from bridge.algebra.congruence import minimal_among
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.part import Part
from bridge.algebra.resolution import Resolution
from bridge.algebra.ring import Ring
from bridge.algebra.series import HilbertSeries
from bridge.backends import questions
from bridge.backends.backend import Answer, Backend, Functions
from bridge.backends.compiled import bases, graver, koszul, minors, numerators
from bridge.backends.compiled.bases import as_vectors, basis_of
from bridge.backends.compiled.maps import minimal_maps
from bridge.backends.compiled.schreyer import Frame
from bridge.backends.problems import GeneratedProblem, LatticeProblem, Problem
from bridge.backends.questions import Question, Value
from bridge.common.errors import IntegerLimitError
from bridge.common.integers import Vector
from bridge.execution.extras import require_numba
from bridge.execution.limits import require
from bridge.kernels.arrays import Array
from bridge.kernels.runtime import LARGEST
from bridge.routes.algorithms import SERIES, TABLE
from bridge.routes.plan import Declined, follow, note_routes
from bridge.routes.route import Facts

_CHUNK = 1 << 16  # generators that are unpacked at a time
_HEAVIEST_WEIGHT = 2**61

Classes = Iterator[tuple[int, Array]]  # for each i, in pieces: a monomial in the class of each generator of F_i
Tabulate = Callable[[Classes, Problem, GroebnerBasis], Value]

answers = Functions()


@answers
def groebner_basis(problem: Problem, question: questions.Basis) -> BinomialBasis:
    ring, rows = problem.ring, question.order_rows
    vectors = bases.as_array(question.start, len(ring)) if question.start else bases.vectors_of(problem)
    if rows or question.start:
        basis = GroebnerBasis.of_vectors(ring, _sorted(bases.in_order(vectors, ring, rows), ring, rows), rows)
        return BinomialBasis._viewing(basis, is_ascending=True)
    found = _sorted(vectors, ring) if ring.is_standard else as_vectors(vectors)
    return BinomialBasis._viewing(GroebnerBasis.of_vectors(ring, found), is_ascending=ring.is_standard)


@answers
def minimal_generators(problem: Problem, question: questions.Generators) -> BinomialBasis:
    ring = problem.ring
    if not problem.is_saturated:
        return BinomialBasis._oriented(minimal_among(basis_of(problem).vectors, ring), ring)
    return BinomialBasis(_sorted(bases.minimal_generators(problem.of_classes), ring), ring)


@answers
def graver_basis(problem: LatticeProblem, question: questions.Graver) -> BinomialBasis:
    return BinomialBasis(_sorted(graver.primitive_vectors(problem.lattice), problem.ring), problem.ring)


def _sorted(vectors: Array, ring: Ring, order_rows: Sequence[Vector] = ()) -> tuple[Vector, ...]:
    """Each with its lead positive, and in ascending order: by the rows, and then by plain grevlex."""
    if not len(vectors):
        return ()
    rows = bases.as_array([*order_rows, (1,) * len(ring)], len(ring))

    def ranks(exponents: Array) -> Array:
        return np.column_stack([exponents @ rows.T, -exponents[:, ring.order[::-1]]])

    differences = ranks(vectors)
    vectors = vectors * np.sign(differences[np.arange(len(vectors)), (differences != 0).argmax(axis=1)])[:, None]
    keys = np.column_stack([ranks(np.maximum(vectors, 0)), vectors])
    return as_vectors(vectors[np.lexsort(keys.T[::-1])])


def _facts(problem: Problem, frame: Frame) -> Facts:
    """The frame is no longer than the number of variables that occur in a lead. The quotient by the others has at least
    the standard monomials of degree up to 2."""
    if problem.is_saturated:
        return Facts(codimension=problem.of_classes.lattice.rank, has_vectors=True)
    tops, degrees = frame.leads.max(axis=0, initial=0), frame.leads.sum(axis=1)
    used, squares, quadrics = (int(flags.sum()) for flags in (tops > 0, tops > 1, degrees <= 2))
    ratio = (1 + used + comb(used, 2) + squares - quadrics) / max(len(degrees), 1)
    return Facts(codimension=used, has_vectors=frame.basis.has_vectors, quotient_ratio=ratio)


@answers
def hilbert_series(problem: Problem, question: questions.Series) -> HilbertSeries:
    weights, frame = problem.ring.weights, Frame(basis_of(problem), Part())

    def by_frame() -> dict[int, int]:
        numerator: Counter[int] = Counter()
        for i, (_, degrees) in enumerate(frame.levels()):
            numerator.update({degree: (-1) ** i * count for degree, count in _tally(degrees)})
        return numerator

    ways = {
        "frame": by_frame,
        "dense splitting": lambda: numerators.numerator(frame.leads.tolist(), weights, is_dense=True),
        "splitting": lambda: numerators.numerator(frame.leads.tolist(), weights),
    }
    facts = _facts(problem, frame)._replace(degree=problem.ring.degree(frame.leads.max(axis=0, initial=0).tolist()))
    return HilbertSeries._of(follow(question.title, SERIES, facts, ways), weights)


@answers
def multigraded_hilbert_series(problem: Problem, question: questions.MultigradedSeries) -> MultigradedHilbertSeries:
    frame = Frame(basis_of(problem), Part())

    def by_frame() -> MultigradedHilbertSeries:
        generators = ((i, frame.words.unpack(level.totals)) for i, (level, _) in enumerate(frame.levels()))
        return MultigradedHilbertSeries._of_table(_class_table(generators, problem, frame.basis))

    def by_splitting() -> MultigradedHilbertSeries:
        return MultigradedHilbertSeries._of(_fine_numerator(frame.leads), problem.class_grading(frame.basis))

    return follow(question.title, SERIES, _facts(problem, frame), {"frame": by_frame, "splitting": by_splitting})


def _fine_numerator(leads: Array) -> Iterator[tuple[Vector, int]]:
    """With a digit of the degree for each variable."""
    width = int(leads.max(initial=1)).bit_length()
    shifts = range(0, width * leads.shape[1], width)
    for degree, coefficient in numerators.numerator(leads.tolist(), [1 << shift for shift in shifts]).items():
        yield tuple([degree >> shift & (1 << width) - 1 for shift in shifts]), coefficient


def _tally(values: Array) -> Iterator[tuple[int, int]]:
    distinct, counts = np.unique(values, return_counts=True)
    return zip(distinct.tolist(), counts.tolist())


def _tabulated(problem: Problem, question: questions.Resolving[Value], tabulate: Tabulate[Value]) -> Value:
    frame = _frame_to_fill(problem, question.part)
    problem = problem.knowing(frame.basis) if problem.is_general else problem

    def by_koszul() -> Value:
        complex = koszul.complex_of(problem, frame)
        if not complex.is_in_reach(question.part) and frame.is_in_reach():
            raise Declined
        return tabulate(complex.homology(question.part), problem, frame.basis)  # which refuses, if neither is in reach

    ways = {"koszul": by_koszul, "frame": lambda: tabulate(_minimal_in(frame), problem, frame.basis)}
    return follow(question.title, TABLE, _facts(problem, frame), ways)


def _frame_to_fill(problem: Problem, part: Part) -> Frame:
    if problem.ring.characteristic > LARGEST:
        raise IntegerLimitError
    return Frame(basis_of(problem), part)


def _minimal_in(frame: Frame) -> Classes:
    for i, (_, step, minimal) in enumerate(frame.steps(with_maps=False)):
        totals = step.level.totals[minimal]
        for start in range(0, len(totals), _CHUNK):
            yield i, frame.words.unpack(totals[start : start + _CHUNK])


@answers
def betti_table(problem: Problem, question: questions.Table) -> BettiTable:
    if problem.edges_of_minors is None:
        return _tabulated(problem, question, _degree_table)
    edges, n = minors.renumbered(problem.edges_of_minors, len(problem.ring) // 2)

    def by_frame() -> BettiTable:
        basis = minors.basis_in_own_ring(edges, n, problem.ring)
        renumbered = GeneratedProblem(basis.ring, tuple(basis.elements()), None, basis)
        return _tabulated(renumbered, question, _degree_table)

    ways = {"minors": lambda: minors.small_table(edges, n, problem.ring.characteristic), "frame": by_frame}
    return follow(question.title, TABLE, Facts(has_rule=True, is_part=not question.part.is_whole), ways)


@answers
def multigraded_betti_table(problem: Problem, question: questions.MultigradedTable) -> MultigradedBettiTable:
    return _tabulated(problem, question, _class_table)


def _degree_table(generators: Classes, problem: Problem, basis: GroebnerBasis) -> BettiTable:
    entries: Counter[tuple[int, int]] = Counter()
    for i, monomials in generators:
        degrees = monomials @ np.array(problem.ring.weights, dtype=np.int64)
        entries.update({(i, degree): count for degree, count in _tally(degrees)})
    return BettiTable._of(entries)


def _class_table(generators: Classes, problem: Problem, basis: GroebnerBasis) -> MultigradedBettiTable:
    classes: dict[tuple[int, Vector], tuple[Vector, int]] = {}
    for i, monomials in generators:
        for key, monomial, count in _by_class(monomials, problem):
            _, earlier = classes.get((i, key), ((), 0))
            classes[i, key] = monomial, count + earlier
        require("resolution", len(classes), "the class-graded table has over {} entries", Part.ADVICE)
    return MultigradedBettiTable(classes, problem.class_grading(basis))


def _by_class(monomials: Array, problem: Problem) -> Iterator[tuple[Vector, Vector, int]]:
    """The key of each class that occurs, one of its monomials, and their number."""
    quotient = problem.classes
    largest = max((abs(x) for order, form in quotient.coordinates for x in (order, *form)), default=0)
    if not largest or largest * (int(monomials.sum(axis=1).max()) + 1) >= 2**63:
        return ((quotient.key(monomial), monomial, 1) for monomial in as_vectors(monomials))
    keys = monomials @ np.array([form for _, form in quotient.coordinates], dtype=np.int64).T
    for k, (order, _) in enumerate(quotient.coordinates):
        if order:
            keys[:, k] %= order
    order_of_keys = np.lexsort(keys.T)
    keys = keys[order_of_keys]
    firsts = np.flatnonzero(np.concatenate([[True], (keys[1:] != keys[:-1]).any(axis=1)]))
    counts = np.diff(firsts, append=len(keys)).tolist()
    return zip(as_vectors(keys[firsts]), as_vectors(monomials[order_of_keys[firsts]]), counts)


@answers
def free_resolution(problem: Problem, question: questions.FreeResolution) -> Resolution:
    note_routes("frame")
    frame = _frame_to_fill(problem, question.part)
    return Resolution(tuple(minimal_maps(frame)), problem.class_grading(frame.basis))


class Compiled(Backend):
    name = "compiled"
    _functions = answers

    def version(self) -> str:
        require_numba()
        return super().version()

    def solve(self, problem: Problem, question: Question[Value]) -> Answer[Value]:
        require_numba()
        if max(problem.ring.weights, default=1) > _HEAVIEST_WEIGHT:
            raise IntegerLimitError
        return super().solve(problem, question)
