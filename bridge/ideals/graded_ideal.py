"""The questions that every kind of ideal answers, from its Gröbner basis on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.class_series import MultigradedHilbertSeries
from bridge.algebra.gradings import divisor_named
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.part import Part
from bridge.algebra.polynomials import Frozen, Terms, collected, in_brief, is_homogeneous
from bridge.algebra.resolution import Resolution
from bridge.algebra.ring import Ring
from bridge.algebra.series import HilbertSeries
from bridge.backends import questions
from bridge.backends.choice import Choice
from bridge.backends.problems import BasisProblem, Problem
from bridge.backends.questions import Question, Value
from bridge.backends.questions.multiplicity import codimension
from bridge.backends.questions.question import Posed
from bridge.common.errors import InputError
from bridge.common.integers import Vector, integer, vector
from bridge.common.pickling import Pickled
from bridge.common.text import Typeset
from bridge.execution.work import time_limit
from bridge.ideals import entries
from bridge.ideals.asking import Asker, Known
from bridge.ideals.orders import OWN_ORDER, TermOrder, order_rows_of
from bridge.ideals.polynomials import terms_of

if TYPE_CHECKING:
    import sympy


class GradedIdeal(Typeset, Pickled):
    """An ideal I in a polynomial ring S. Tables and series describe S/I, and need a positive grading."""

    _problem: Problem
    _known: Known
    groebner_basis: Callable[..., Any]
    _own_order_rows: tuple[Vector, ...] = ()  # the term order of the ring that a file declared

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, by position.

        >>> LatticeIdeal([[1, -1]]).variables
        ('x0', 'x1')
        """
        return self._problem.ring.names

    @property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        """The variables as SymPy symbols, by position.

        >>> LatticeIdeal([[1, -1]], variables="u v").symbols
        (u, v)
        """
        return self._problem.ring.symbols

    @property
    def grading(self) -> Vector | None:
        """The positive degrees of the variables, in which the ideal is homogeneous; None if there are none.

        >>> LatticeIdeal([[3, -2]]).grading, LatticeIdeal([[1, 1]]).grading
        ((2, 3), None)
        """
        return self._problem.ring.grading

    @property
    def characteristic(self) -> int:
        """The characteristic of the coefficient field: 0 for the rationals, or a prime.

        >>> LatticeIdeal([[1, -1]], characteristic=7).characteristic
        7
        """
        return self._problem.ring.characteristic

    @property
    def order(self) -> Vector:
        """The positions of the variables, from the greatest to the least.

        >>> Sandpile.from_family("path:3", sink=0).homogeneous_toppling_ideal().order
        (2, 1, 0)
        """
        return self._problem.ring.order

    def dimension(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The Krull dimension of S/I, which is -1 for the unit ideal. For a lattice ideal it is the number of variables
        less the lattice's rank, and no backend is asked.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal([[1, -2, 1]]).dimension(), Ideal(["x*y - 1", "x^2"]).dimension()
        (2, -1)
        """
        with self._asking(backend, timeout, check) as ask:
            problem = self._problem if self._problem.is_saturated else self._graded_alike(ask)
            return len(problem.ring) - codimension(problem, ask)

    def multidegree(self, exponents: Sequence[int]) -> Vector:
        """A tuple that names the class of the `exponents`, which has an integer for each variable, in Z^n / lattice.

        For `from_kernel(A)`, and for an `Ideal` with the grading A, it is A times the vector. For a monomial ideal it
        is the vector itself. Otherwise it has the free coordinates (for a graph, the degree), and then the residues
        modulo the `invariant_factors()`.

        >>> LatticeIdeal.from_kernel([[4, 3, 1, 0], [0, 1, 3, 4]]).multidegree([1, 0, 0, 1])
        (4, 4)
        """
        problem = self._graded("a multidegree") if self._problem.is_general else self._problem
        return problem.of_classes.lattice.multidegree(self._exponents(exponents))

    def minimal_generators(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Any:
        """A minimal set of generators of a graded ideal. Every backend gives the same one.

        They are the elements of the reduced basis in grevlex by weighted degree that the smaller ones do not
        generate.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[3, 4, 5]], variables="a b c").minimal_generators()
        b^2 - a*c
        a^2*b - c^2
        a^3 - b*c
        """
        return self._ask(questions.Generators(), backend, timeout, check)

    def hilbert_series(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> HilbertSeries:
        """The generating function of the dimensions of S/I by degree, as a numerator over the product of 1 - q^w for
        the degrees w of the variables.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[2, 3]]).hilbert_series()
        (1 - q^6) / ((1 - q^2)*(1 - q^3))
        """
        return self._ask(questions.Series(), backend, timeout, check)

    def multigraded_hilbert_series(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> MultigradedHilbertSeries:
        """The Hilbert series graded by Z^n / lattice, torsion included. It comes from the leading terms, without a
        resolution.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[2, 1, 0], [0, 1, 2]]).multigraded_hilbert_series().by_multidegree()
        {(0, 0): 1, (2, 2): -1}
        """
        return self._ask(questions.MultigradedSeries(), backend, timeout, check)

    def hilbert_function(
        self, d: int | Sequence[int], backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> int:
        """The dimension of S/I in degree d; or in one class, if d is an exponent vector or a multidegree.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> I = LatticeIdeal([[1, -2, 1]])
        >>> I.hilbert_function(2), I.hilbert_function([-1, 2, 0])
        (5, 1)
        """
        problem = self._graded("a Hilbert function")
        with self._asking(backend, timeout, check) as ask:
            if isinstance(d, Iterable):
                divisor = self._divisor(d)
                return 0 if divisor is None else entries.class_hilbert_function(problem, divisor, ask)
            return entries.hilbert_function(problem, integer(d, "the degree"), ask)

    def hilbert_polynomial(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> sympy.Expr:
        """The polynomial in the symbol d that the Hilbert function equals for large d. It needs the grading by ones.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["x^3 + y^3 + z^3"]).hilbert_polynomial()
        3*d
        """
        with time_limit(timeout):
            return self._ask(questions.Series(), backend, None, check)._polynomial()

    def h_vector(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Vector:
        """The numerator of the Hilbert series in lowest terms. Without a grading, that of the homogenization.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]]).h_vector()
        (1, 2)
        """
        with self._asking(backend, timeout, check) as ask:
            series = ask(self._graded_alike(ask), questions.Series())
            return series._h_vector(series._codimension())

    def regularity(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The Castelnuovo-Mumford regularity of S/I: the greatest j - i in its Betti table.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[4, 3, 1, 0], [0, 1, 3, 4]]).regularity()
        2
        """
        return self._ask(questions.Regularity(), backend, timeout, check)

    def degree(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The degree of S/I: its Hilbert numerator over (1 - q)^codimension, at q = 1.

        With all weights 1 this is the usual multiplicity. With other weights it is Macaulay2's: x^3 - y^2 has degree
        6.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]]).degree()
        3
        """
        return self._ask(questions.Degree(), backend, timeout, check)

    def projective_dimension(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The length of the minimal free resolution of S/I. That is computed only if no Gröbner basis settles it.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[4, 3, 1, 0], [0, 1, 3, 4]]).projective_dimension()
        3
        """
        return self._ask(questions.ProjectiveDimension(), backend, timeout, check)

    def is_cohen_macaulay(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> bool:
        """Whether the depth of S/I equals its dimension.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[4, 3, 1, 0], [0, 1, 3, 4]]).is_cohen_macaulay()
        False
        """
        return self._ask(questions.CohenMacaulay(), backend, timeout, check)

    def is_gorenstein(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> bool:
        """Whether S/I is Cohen-Macaulay with last Betti number 1.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[4, 5, 6]]).is_gorenstein()
        True
        """
        return self._ask(questions.Gorenstein(), backend, timeout, check)

    def is_complete_intersection(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> bool:
        """Whether the ideal has as many minimal generators as its codimension.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[3, 4, 5]]).is_complete_intersection()
        False
        """
        return self._ask(questions.CompleteIntersection(), backend, timeout, check)

    def depth(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The depth of S/I: the number of variables less the projective dimension.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[4, 3, 1, 0], [0, 1, 3, 4]]).depth()
        1
        """
        return self._ask(questions.Depth(), backend, timeout, check)

    def betti_number(
        self,
        i: int,
        d: int | Sequence[int],
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
    ) -> int:
        """One Betti number of S/I at step i: in the degree d, or in one class, if d is an exponent vector or a
        multidegree. Only the part that it needs is computed.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> I = Sandpile.from_family("complete:4").homogeneous_toppling_ideal()
        >>> I.betti_number(2, 5), I.betti_number(1, [3, 0, 0, 0])
        (12, 1)
        """
        problem, i = self._graded("a Betti number"), integer(i, "the homological degree")
        with self._asking(backend, timeout, check) as ask:
            if isinstance(d, Iterable):
                divisor = self._divisor(d)
                return 0 if divisor is None else entries.class_betti_number(problem, i, divisor, ask)
            return entries.betti_number(problem, i, integer(d, "the degree"), ask)

    def betti_table(
        self,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        max_length: int | None = None,
        max_degree: int | None = None,
    ) -> BettiTable:
        """The graded Betti numbers of S/I: β(i, j) generators of degree j at step i of the minimal free resolution.
        It prints as in Macaulay2, with i across and j - i down.

        With `max_length` or `max_degree` only the entries with i and j up to those are computed, and the table says
        so.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> I = LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]])
        >>> I.betti_table()
               0 1 2
        total: 1 3 2
            0: 1 . .
            1: . 3 2
        >>> I.betti_table(max_length=1).totals
        (1, 3)
        """
        return self._ask(questions.Table(Part.checked(max_length, max_degree)), backend, timeout, check)

    def multigraded_betti_table(
        self,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        max_length: int | None = None,
        max_degree: int | None = None,
    ) -> MultigradedBettiTable:
        """The Betti table graded by Z^n / lattice, torsion included.

        Any exponent vector of a class looks it up, and so does its multidegree if there is a matrix. For an `Ideal` it
        is graded as was stated, and its keys are the multidegrees.

        `max_length` and `max_degree` are as for `betti_table`.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal([[1, -2, 1]]).multigraded_betti_table()[1, (0, 2, 0)]
        1
        """
        return self._ask(questions.MultigradedTable(Part.checked(max_length, max_degree)), backend, timeout, check)

    def free_resolution(
        self,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        max_length: int | None = None,
        max_degree: int | None = None,
    ) -> Resolution:
        """The minimal free resolution of S/I, with its maps. With `check`, they are verified as well.

        `max_length` and `max_degree` ask for the first steps or the low degrees alone.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]]).free_resolution()
        S^1 <- S^3 <- S^2 <- 0
        """
        return self._ask(questions.FreeResolution(Part.checked(max_length, max_degree)), backend, timeout, check)

    def __contains__(self, f: object) -> bool:
        return self._holds([terms_of(f, self._problem.ring)])

    def _holds(self, polynomials: Sequence[Terms]) -> bool:
        """A polynomial lies in a saturated ideal exactly if its coefficients sum to 0 in each class."""
        problem, basis = self._problem, None if self._problem.is_saturated else self._problem.known_basis
        key = problem.classes.key if basis is None else basis.normal_or_zero
        return not any(collected(f, key, self.characteristic) for f in polynomials)

    def _generators(self, check: bool = False) -> Sequence[Frozen]:
        """Those that were given; or else the fewest, of which a check confirms a lattice's."""
        if self._problem.is_general or self._problem.is_monomial:
            return self._problem.generators
        question = questions.Markov() if self._problem.is_saturated else questions.Generators()
        return self._ask(question, "auto", None, check)._elements

    def _stated_grading(self) -> tuple[Vector, ...] | None:
        """By rows. None if the ideal has the grading that it would have by default."""
        ring = self._problem.ring
        return None if ring.grading is None or ring.is_standard else (ring.grading,)

    def _order_rows(self, term_order: TermOrder) -> tuple[Vector, ...]:
        return self._own_order_rows if term_order is OWN_ORDER else order_rows_of(term_order, self._problem.ring)

    def _graded(self, what: str) -> Problem:
        if self.grading is None:
            stray = (
                next((f for f in map(dict, self._problem.generators) if not is_homogeneous(f, sum)), None)
                if self._problem.is_general
                else None
            )
            why = "" if stray is None else f", since {in_brief(stray, self._problem.ring)} is not homogeneous"
            raise InputError(
                f"{what} needs a positive grading, and this ideal has none{why}; use its homogenize() instead"
            )
        return self._problem

    def _exponents(self, values: object) -> Vector:
        return vector(values, "the exponent vector", len(self._problem.ring), self._problem.ring.names)

    def _divisor(self, values: object) -> Vector | None:
        problem = self._problem
        return divisor_named(values, problem.ring, problem.of_classes.lattice, problem.is_general)

    @contextmanager
    def _asking(self, backend: Choice, timeout: float | None, check: bool) -> Iterator[Asker]:
        with time_limit(timeout):
            yield Asker(backend, check, self._known)

    def _ask(self, question: Question[Value], backend: Choice, timeout: float | None, check: bool) -> Value:
        problem = self._graded(f"the {question.title}") if question.needs_grading else self._problem
        with self._asking(backend, timeout, check) as ask:
            return ask(problem, question)

    def _graded_alike(self, ask: Asker) -> Problem:
        """This ideal if it is graded; or else a graded one with its codimension and its homogenization's h-vector."""
        if self.grading is not None:
            return self._problem
        ring = replace(self._problem.ring, grading=self._problem.ring.weights)
        return BasisProblem(ring, GroebnerBasis.of_vectors(ring, sorted(ask.basis(self._problem).leads)))

    def _posed(self, question: Question[Any]) -> Posed:
        return question.posed(self._graded("this script") if question.needs_grading else self._problem)


def add_methods(ideals: type[GradedIdeal], kinds: Iterable[type[Question[Any]]]) -> None:
    """One for each of these questions that has none written out. Its keywords are the question's parameters."""

    def method_for(kind: type[Question[Value]]) -> Callable[..., Value]:
        def method(
            self: GradedIdeal, backend: Choice = "auto", timeout: float | None = None, check: bool = False, **given: Any
        ) -> Value:
            return self._ask(kind(**given), backend, timeout, check)

        method.__name__, method.__doc__ = kind.name, kind.__doc__
        return method

    for kind in kinds:
        if not hasattr(ideals, kind.name):
            setattr(ideals, kind.name, method_for(kind))


# What the layers above may know of an ideal's inside.


def problem_of(ideal: GradedIdeal, graded_for: str = "") -> Problem:
    if not isinstance(ideal, GradedIdeal):
        hint = "; for a graph, pass its homogeneous_toppling_ideal()" if hasattr(ideal, "sink") else ""
        raise InputError(f"expected a LatticeIdeal or another ideal, not a {type(ideal).__name__}{hint}")
    return ideal._graded(graded_for) if graded_for else ideal._problem


def ring_of(ideal: GradedIdeal) -> Ring:
    return problem_of(ideal).ring


def own_order_rows_of(ideal: GradedIdeal) -> tuple[Vector, ...]:
    return ideal._own_order_rows


def stated_grading_of(ideal: GradedIdeal) -> tuple[Vector, ...] | None:
    return ideal._stated_grading()
