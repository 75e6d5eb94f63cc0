"""The ideal of an integer lattice, and the questions that one can ask of it."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import sub
from typing import TYPE_CHECKING, Any, cast

from bridge.algebra.binomial import Binomial, BinomialBasis
from bridge.algebra.congruence import Sides, first_missing, sides_of
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.lattice import Lattice
from bridge.algebra.provenance import Origin, stamped
from bridge.algebra.rewriting import positive_part
from bridge.algebra.ring import Ring
from bridge.algebra.series import HilbertSeries
from bridge.backends import questions
from bridge.backends.choice import Choice
from bridge.backends.problems import LatticeProblem, Problem
from bridge.backends.questions import Question
from bridge.backends.questions.question import Posed
from bridge.common.errors import InputError, LimitError
from bridge.common.integers import Vector, integer
from bridge.common.text import abridged, counted
from bridge.execution.work import giving_up_after
from bridge.ideals import arguments, entries
from bridge.ideals.asking import Asker, find
from bridge.ideals.basis_ideal import BasisIdeal, IdealWithLeads, ideal_with_basis
from bridge.ideals.finding import Found
from bridge.ideals.general_ideal import Ideal
from bridge.ideals.graded_ideal import GradedIdeal, add_methods, problem_of
from bridge.ideals.orders import OWN_ORDER, TermOrder, dehomogenized, homogenized_order_rows, is_well_order
from bridge.routes.plan import follow, routes_taken
from bridge.routes.questions import AFFINE_BASIS
from bridge.routes.route import Facts

if TYPE_CHECKING:
    import sympy

_STEPS_TO_COMPARE = 2_000_000  # pasted binomials with their saturation, since reading a file must be quick


class LatticeIdeal(IdealWithLeads):
    """The ideal of all x^u - x^v with u - v in the lattice that `vectors` generate.

    `order` lists the variables' positions, greatest first. `grading` defaults to all ones if that makes the ideal
    homogeneous, else to a positive grading if there is one. Tables and series describe S/I.

    Every question takes `backend` ("auto", "combinatorial", "python", "compiled", "4ti2", "singular", "macaulay2", or
    an engine object), `timeout` in seconds, and `check`, which has a second backend confirm the answer.

    `characteristic` is that of the coefficient field: 0 or a prime.

    >>> cubic = LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]], variables="a b c d")
    >>> cubic.groebner_basis()
    c^2 - b*d
    b*c - a*d
    b^2 - a*c
    >>> cubic.betti_table().totals
    (1, 3, 2)
    """

    _problem: LatticeProblem
    _closure: tuple[LatticeProblem, int] | None  # a homogenization from a graph, and the place of its new variable

    def __init__(
        self,
        vectors: Iterable[Sequence[int]],
        characteristic: int = 0,
        variables: Iterable[Hashable] | None = None,
        grading: Sequence[int] | None = None,
        order: Sequence[int] | None = None,
    ) -> None:
        rows, names = arguments.rows_and_variables(vectors, variables, "the list of lattice vectors")
        sized = (
            len(given)
            for given in (*rows[:1], names, grading, order)
            if hasattr(given, "__len__") and given is not None
        )
        size = next(sized, getattr(vectors, "shape", (0,))[-1])
        arguments.require_variables(size)
        self._problem = _problem_of(Lattice(rows, size), characteristic, names, grading, order)
        self._closure, self._known = None, {}

    @classmethod
    def _of(cls, problem: LatticeProblem, closure: tuple[LatticeProblem, int] | None = None) -> LatticeIdeal:
        ideal = cls.__new__(cls)
        ideal._problem, ideal._closure, ideal._known = problem, closure, {}
        return ideal

    @classmethod
    def from_kernel(
        cls,
        matrix: Iterable[Sequence[int]],
        characteristic: int = 0,
        variables: Iterable[Hashable] | None = None,
        grading: Sequence[int] | None = None,
        order: Sequence[int] | None = None,
    ) -> LatticeIdeal:
        """The toric ideal of the matrix, with one variable a column.

        The default grading depends on the kernel alone, so a common factor is lost: (6, 10, 14) is graded (3, 5, 7).
        To keep the matrix's degrees, pass its row as `grading`. `multidegree` always uses the matrix.

        `characteristic` is that of the coefficient field: 0 or a prime. `variables` has names or SymPy symbols. `order`
        lists their positions, greatest first.

        >>> LatticeIdeal.from_kernel([[6, 10, 14]]).grading
        (3, 5, 7)
        >>> LatticeIdeal.from_kernel([[6, 10, 14]], grading=[6, 10, 14]).grading
        (6, 10, 14)
        """
        rows, names = arguments.rows_and_variables(matrix, variables, "the matrix")
        if not rows:
            raise InputError("the matrix is empty")
        arguments.require_variables(size := len(rows[0]))
        lattice = Lattice.kernel(rows, size).as_kernel_of(rows)
        return cls._of(_problem_of(lattice, characteristic, names, grading, order))

    @classmethod
    def from_binomials(
        cls, binomials: Iterable[sympy.Expr], variables: Iterable[Hashable] | None = None, characteristic: int = 0
    ) -> LatticeIdeal:
        """The saturation of SymPy binomials x^u - x^v by the product of the variables: the ideal of the lattice of
        the u - v.

        `variables` are symbols or names, greatest first; by default the binomials' own, sorted by name. Any other
        polynomial raises InputError. A warning tells if the saturation is larger than the binomials' own ideal.

        `characteristic` is that of the coefficient field: 0 or a prime.

        >>> from sympy.abc import a, b, c, d
        >>> LatticeIdeal.from_binomials([a * c - b**2, b * d - c**2, a * d - b * c]).minimal_generators()
        c^2 - b*d
        b*c - a*d
        b^2 - a*c
        """
        given, symbols = arguments.binomial_sides(binomials, variables, characteristic)
        ideal = cls([tuple(map(sub, u, v)) for u, v in given], characteristic, symbols)
        if remark := saturation_note(ideal, given):
            warnings.warn(remark, stacklevel=2)
        return ideal

    @property
    def vectors(self) -> tuple[Vector, ...]:
        """The non-zero vectors that were given to generate the lattice.

        >>> LatticeIdeal([[2, -2], [0, 0]]).vectors
        ((2, -2),)
        """
        return self._problem.lattice.generators

    def invariant_factors(self) -> Vector:
        """The orders of the cyclic factors of the torsion of Z^n / lattice. There are none exactly if the ideal is
        toric.

        >>> LatticeIdeal([[2, -2]]).invariant_factors()
        (2,)
        """
        return self._problem.lattice.quotient.invariant_factors

    def homogenize(self) -> LatticeIdeal:
        """The homogenization, by a new least variable: `h` at the end, or a toppling ideal's sink in its place.

        >>> LatticeIdeal([[2, -1]]).homogenize().groebner_basis()
        x0^2 - x1*h
        """
        return LatticeIdeal._of(self._homogenized()[0])

    def groebner_basis(
        self,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        term_order: TermOrder = OWN_ORDER,
    ) -> BinomialBasis:
        """The reduced Gröbner basis, by ascending leading monomial.

        `term_order` is "grevlex" by plain degree, "lex", "grlex", or rows of integer weights with ties broken by
        grevlex; the heavier monomial leads. The default is grevlex, or the order of the ring that a file declared. A
        row can be a dict by variable, where a missing one weighs 0. Weights may be negative, unless the order is then
        no well-order on this ideal, which raises InputError.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> I = LatticeIdeal.from_kernel([[1, 2, 3]], variables="x y z")
        >>> I.groebner_basis()
        y^2 - x*z
        x*y - z
        x^2 - y
        >>> I.groebner_basis(term_order="lex")
        y^3 - z^2
        x*z - y^2
        x*y - z
        x^2 - y
        """
        ring = self._problem.ring
        order_rows = self._order_rows(term_order)
        with self._asking(backend, timeout, check) as ask:
            if ring.grading is not None and not self._closure and (order_rows or ring.is_standard):
                return ask(self._problem, questions.Basis(order_rows))
            # Without rows, a Basis would be in the order by weighted degree.
            question = questions.Basis((*order_rows, (1,) * len(ring)))
            return ask.keeping(self._problem, question, partial(self._affine_basis, order_rows, ask))

    def _affine_basis(self, order_rows: tuple[Vector, ...], ask: Asker) -> Found:
        ring = self._problem.ring

        def by_moves() -> BinomialBasis:
            return ask(self._problem, questions.Basis(order_rows, ask(self._problem, questions.Markov()).vectors))

        def by_homogenization() -> BinomialBasis:
            problem, place = self._homogenized()
            basis = ask(problem, questions.Basis(homogenized_order_rows(order_rows, place)))
            return dehomogenized(basis, place, ring, order_rows)

        ways = {"homogenization": by_homogenization}
        if ask.is_free and self.vectors and not self._closure and (ring.grading or is_well_order(order_rows)):
            ways["moves"] = by_moves
        with routes_taken() as routes:
            basis = follow(questions.Basis.title, AFFINE_BASIS, Facts(), ways)
        origin = Origin(self._problem, questions.Basis.name, order_rows)
        provenance = replace(basis.provenance, route=", ".join([*routes, basis.provenance.route]), _origin=origin)
        return Found(stamped(basis, provenance), provenance)

    def markov_basis(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> BinomialBasis:
        """A smallest set of generators, for any lattice: moves that connect every fibre.

        With a grading these are the `minimal_generators()`.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[1, -1, 2]], variables="x y z").markov_basis()
        y*z - x
        x*y - 1
        """
        return self._ask(questions.Markov(), backend, timeout, check)

    def graver_basis(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> BinomialBasis:
        """The primitive binomials, one of each ± pair: those x^u - x^v for which no other binomial of the ideal has
        its sides dividing x^u and x^v.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> print(LatticeIdeal.from_kernel([[1, 2, 1]]).graver_basis().to_4ti2(), end="")
        4 3
        1 0 -1
        0 -1 2
        1 -1 1
        2 -1 0
        """
        return self._ask(questions.Graver(), backend, timeout, check)

    def tangent_cone(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> BasisIdeal:
        """The ideal of the forms of least plain degree in this graded ideal, graded by ones. It answers the same
        questions as a `MonomialIdeal`, and is one if it needs no binomial.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal.from_kernel([[4, 5, 11]]).tangent_cone().is_cohen_macaulay()
        False
        """
        ring = self._graded("a tangent cone").ring
        with self._asking(backend, timeout, check) as ask:
            basis = ask(self._problem, questions.Basis(() if ring.is_standard else ((-1,) * len(ring),)))
        forms = sorted(positive_part(v) if sum(v) else v for v in basis.vectors)  # the lower plain degree leads
        return ideal_with_basis(GroebnerBasis.of_vectors(replace(ring, grading=(1,) * len(ring)), forms))

    def fibre(self, exponents: int | Sequence[int]) -> Iterator[Vector]:
        """The exponent tuples of all monomials in the class of `exponents`, lazily. Those may be negative. For a
        numerical semigroup one integer can stand for its class, so that these are its factorizations. It is a sum of
        the generators as you gave them, even if they have a common factor that the default grading leaves out.

        >>> sorted(LatticeIdeal.from_kernel([[3, 5]]).fibre(30))
        [(0, 6), (5, 3), (10, 0)]
        >>> I = LatticeIdeal.from_kernel([[4, 6]])
        >>> list(I.fibre(10)), list(I.fibre(5))
        ([(1, 1)], [])
        """
        self._graded("a fibre")
        problem, ask = self._problem, Asker(known=self._known)
        if isinstance(exponents, Iterable):
            return entries.fibre_of(problem, self._exponents(exponents), ask)
        if not entries.is_semigroup(problem):
            raise InputError("one integer names a class only in a numerical semigroup; give an exponent vector")
        divisor = entries.divisor_of_number(problem, integer(exponents, "the degree"))
        return iter(()) if divisor is None else entries.fibre_of(problem, divisor, ask)

    def _affine_series(self, ask: Asker) -> HilbertSeries:
        if not self._problem.ring.is_standard or self._closure:
            return ask(self._homogenized()[0], questions.Series())
        return super()._affine_series(ask)

    def _graded_alike(self, ask: Asker) -> Problem:
        return self._problem if self.grading else self._homogenized()[0]

    def _stated_grading(self) -> tuple[Vector, ...] | None:
        rows = super()._stated_grading()
        return None if rows is None or rows == (self._problem.lattice.positive_grading(),) else rows

    def __eq__(self, other: object) -> bool:
        """The same ideal in the same ring, whichever vectors generated the lattice."""
        if not isinstance(other, LatticeIdeal):
            return False
        return self._problem.ring == other._problem.ring and self._problem.lattice == other._problem.lattice

    def __hash__(self) -> int:
        return hash((self._problem.ring, self._problem.lattice))

    def _state(self) -> dict[str, Any]:
        return {"problem": self._problem, "closure": self._closure, "order_rows": self._own_order_rows}

    @classmethod
    def _restored(cls, **state: Any) -> LatticeIdeal:
        ideal = cls._of(state["problem"], state["closure"])
        ideal._own_order_rows = state["order_rows"]
        return ideal

    def __repr__(self) -> str:
        ring = self._problem.ring
        grading = "not graded" if ring.grading is None else f"graded by ({', '.join(abridged(ring.grading, str, 12))})"
        size = f"lattice of rank {self._problem.lattice.rank} in {counted(len(ring), 'variable')}"
        return f"ideal of a {size}, {grading}, characteristic {ring.characteristic}"

    def _latex(self, most: int) -> str:
        ring = self._problem.ring
        given = BinomialBasis(tuple(map(ring.oriented, self.vectors)), ring)
        generators = ",\\ ".join(abridged(given, lambda binomial: binomial.to_latex(), most, latex=True)) or "0"
        return rf"\left({generators}\right) : \Bigl(\prod_{{i=1}}^{{{len(ring)}}} x_i\Bigr)^\infty"

    def _homogenized(self) -> tuple[LatticeProblem, int]:
        ring = self._problem.ring
        return self._closure or (self._problem.homogenized(arguments.fresh_name(ring.names), len(ring)), len(ring))

    def _posed(self, question: Question[Any]) -> Posed:
        """Without a grading, a script finds a basis through the homogenization."""
        ring = self._problem.ring
        if isinstance(question, questions.Basis) and (
            ring.grading is None or not (question.order_rows or ring.is_standard)
        ):
            problem, place = self._homogenized()
            return Posed(problem, questions.Basis(homogenized_order_rows(question.order_rows, place)), [place])
        if isinstance(question, questions.Markov) and ring.grading is None:
            problem, place = self._homogenized()
            return Posed(problem, question, [place])
        return super()._posed(question)


add_methods(LatticeIdeal, questions.QUESTIONS)
AnyIdeal = LatticeIdeal | BasisIdeal | Ideal


def _problem_of(
    lattice: Lattice, p: int, names: tuple[Any, ...] | None, grading: object, order: object
) -> LatticeProblem:
    size = lattice.size
    if names is not None and len(names) != size:
        raise InputError(f"there are {len(names)} variables, but the vectors have {size} entries")
    p, names = arguments.checked_characteristic(p), names or tuple(f"x{k}" for k in range(size))
    weights = arguments.checked_grading(grading, lattice, list(map(str, names)))
    return LatticeProblem(Ring(names, p, weights, arguments.checked_order(order, size)), lattice)


# What the layers above may know of an ideal's inside.


def ideal_of(problem: LatticeProblem, closure: tuple[LatticeProblem, int] | None = None) -> LatticeIdeal:
    """Unchecked. `closure` is a homogenization that comes from a graph, and the place of its new variable."""
    return LatticeIdeal._of(problem, closure)


def ideal_with(problem: Problem) -> AnyIdeal:
    if problem.is_general:
        return Ideal._of(problem)
    if problem.is_saturated or problem.known_basis is None:
        return ideal_of(problem.of_classes)
    return ideal_with_basis(problem.known_basis)


def closure_of(ideal: AnyIdeal) -> tuple[LatticeProblem, int] | None:
    return with_lattice(ideal)._closure if problem_of(ideal).is_saturated else None


def with_own_order(new_ideal: AnyIdeal, order_rows: tuple[Vector, ...]) -> AnyIdeal:
    """For one that nobody holds yet."""
    new_ideal._own_order_rows = order_rows
    return new_ideal


def with_lattice(ideal: GradedIdeal, refusal: str = "") -> LatticeIdeal:
    """The same ideal, for work that needs its lattice."""
    if not problem_of(ideal).is_saturated:
        raise InputError(refusal or f"this needs a lattice ideal, not the {ideal}")
    return cast(LatticeIdeal, ideal)


def lattice_problem_of(ideal: GradedIdeal) -> LatticeProblem:
    return with_lattice(ideal)._problem


def lattice_of(ideal: LatticeIdeal) -> Lattice:
    return lattice_problem_of(ideal).lattice


def saturation_note(ideal: LatticeIdeal, given: Sequence[Sides]) -> str:
    """What to tell a user whose binomials were saturated to this ideal. Empty if they generate it."""
    problem, ring = ideal._problem, ideal._problem.ring
    graded, place = (problem, len(ring)) if ring.grading is not None else ideal._homogenized()
    with suppress(LimitError), giving_up_after(_STEPS_TO_COMPARE):
        basis = ((*v[:place], *v[place + 1 :]) for v in find(graded, questions.Basis(), "python").value.vectors)
        missing = first_missing(given, map(sides_of, basis), ring)
        return f"saturation made the ideal larger: it now holds {Binomial(*missing, ring)}" if missing else ""
    return "saturation may have made the ideal larger; that takes too long to tell"
