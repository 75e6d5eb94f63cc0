"""The ideal of an integer lattice, and the questions that one can ask of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis, negative_part, positive_part
from bridge.algebra.lattice import Lattice
from bridge.algebra.resolution import Coefficient, Resolution
from bridge.algebra.ring import Ring
from bridge.algebra.series import HilbertSeries
from bridge.backends.base import RESOLVING, Backend, Problem, Question
from bridge.backends.choice import is_auto, named
from bridge.backends.python.saturation import minimal_subset
from bridge.errors import InputError
from bridge.ideals import arguments
from bridge.ideals.asking import ask
from bridge.ideals.polynomials import in_field, terms_of
from bridge.integers import Vector, vector
from bridge.text import Typeset, abridged, counted
from bridge.work import check_timeout, time_limit

Choice = str | Backend


class LatticeIdeal(Typeset):
    """The ideal of all x^u - x^v with u - v in the lattice that `vectors` generate.

    `order` lists the variables' positions, greatest first. `grading` defaults to all ones if that makes the ideal
    homogeneous, else to a positive grading if there is one. Tables and series describe S/I.

    Every question takes `backend` ("auto", "python", "combinatorial", "singular", "macaulay2", or an engine object),
    `timeout` in seconds, and `check`, which has a second backend confirm the answer.

    >>> cubic = LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]], variables="a b c d")
    >>> cubic.groebner_basis()
    c^2 - b*d
    b*c - a*d
    b^2 - a*c
    >>> cubic.betti_table().totals
    (1, 3, 2)
    """

    _problem: Problem
    _closure: tuple[Problem, int] | None  # a homogenization that comes from a graph, and its new variable's place
    _known: dict[tuple[Ring, str], Any]

    def __init__(
        self,
        vectors: Iterable[Sequence[int]],
        characteristic: int = 0,
        variables: Iterable[Any] | None = None,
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
        if names is not None and len(names) != size:
            raise InputError(f"there are {len(names)} variables, but the vectors have {size} entries")
        characteristic, lattice = arguments.checked_characteristic(characteristic), Lattice(rows, size)
        names = names or tuple(f"x{k}" for k in range(size))
        ring = Ring(
            names,
            characteristic,
            arguments.checked_grading(grading, lattice, list(map(str, names))),
            arguments.checked_order(order, size),
        )
        self._problem, self._closure, self._known = Problem(ring, lattice), None, {}

    @classmethod
    def _of(cls, problem: Problem, closure: tuple[Problem, int] | None = None) -> LatticeIdeal:
        ideal = cls.__new__(cls)
        ideal._problem, ideal._closure, ideal._known = problem, closure, {}
        return ideal

    @classmethod
    def from_kernel(
        cls,
        matrix: Iterable[Sequence[int]],
        characteristic: int = 0,
        variables: Iterable[Any] | None = None,
        grading: Sequence[int] | None = None,
        order: Sequence[int] | None = None,
    ) -> LatticeIdeal:
        """The toric ideal of the matrix, with one variable a column.

        >>> LatticeIdeal.from_kernel([[3, 4, 5]]).grading
        (3, 4, 5)
        """
        rows, names = arguments.rows_and_variables(matrix, variables, "the matrix")
        return cls(_kernel(rows), characteristic, names, grading, order)

    @property
    def symbols(self) -> tuple[Any, ...]:
        return self._problem.ring.symbols

    @property
    def grading(self) -> Vector | None:
        return self._problem.ring.grading

    @property
    def characteristic(self) -> int:
        return self._problem.ring.characteristic

    @property
    def order(self) -> Vector:
        return self._problem.ring.order

    @property
    def vectors(self) -> tuple[Vector, ...]:
        """The non-zero vectors that were given to generate the lattice."""
        return self._problem.lattice.generators

    def dimension(self) -> int:
        """The Krull dimension of S/I."""
        return self._problem.lattice.size - self._problem.lattice.rank

    def invariant_factors(self) -> Vector:
        """Of the torsion of Z^n / lattice."""
        return self._problem.lattice.quotient.invariant_factors

    def homogenize(self) -> LatticeIdeal:
        """The homogenization, by a new least variable: `h` at the end, or a toppling ideal's sink in its place."""
        return LatticeIdeal._of(self._homogenized()[0])

    def groebner_basis(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> BinomialBasis:
        """The reduced basis in grevlex by plain, unweighted degree."""
        if self._problem.ring.is_standard and not self._closure:
            return self._ask(self._problem, "groebner_basis", backend, timeout, check)
        problem, place = self._homogenized()
        basis = self._ask(problem, "groebner_basis", backend, timeout, check)
        if (key := (self._problem.ring, "affine")) not in self._known or self._known[key][0] is not basis:
            vectors = tuple((*v[:place], *v[place + 1 :]) for v in basis.vectors)
            self._known[key] = basis, BinomialBasis(vectors, self._problem.ring, basis.provenance)
        return self._known[key][1]

    def minimal_generators(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> BinomialBasis:
        """A minimal set of binomial generators: the same one from every backend."""
        problem = self._graded("a minimal set of generators")
        ring, graph = problem.ring, problem.graph
        with time_limit(timeout):
            basis = self._ask(problem, "groebner_basis", backend, None, check)
            if graph is not None and graph.is_undirected:  # one for each connected cut, which is the first Betti number
                return basis
            chosen = BinomialBasis._of(map(ring.oriented, minimal_subset(basis.vectors, ring)), ring)
        return replace(chosen, provenance=basis.provenance)

    def normal_form(self, f: Any, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Any:
        """The remainder of a SymPy polynomial on division by the Gröbner basis."""
        from sympy import Add

        ring = self._problem.ring
        terms = terms_of(f, ring)
        with time_limit(timeout):
            sums = self._collect(terms, self.groebner_basis(backend, None, check)._rewriter.normal_form)
        return Add(*(c * ring.sympy_monomial(exponents) for exponents, c in sums.items()))

    def __contains__(self, f: Any) -> bool:
        """A polynomial lies in a lattice ideal exactly if its coefficients sum to 0 in each class."""
        return not any(self._collect(terms_of(f, self._problem.ring), self._problem.lattice.quotient.key).values())

    def hilbert_series(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> HilbertSeries:
        return self._ask(self._graded("a Hilbert series"), "hilbert_series", backend, timeout, check)

    def hilbert_function(
        self, d: int | Sequence[int], backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> int:
        """The dimension of S/I in degree d; or, for a vector, in its class: 1 if that holds a monomial, else 0."""
        problem = self._graded("a Hilbert function")
        with time_limit(timeout):
            if not isinstance(d, Iterable):
                return self.hilbert_series(backend, None, check).coefficient(d)
            divisor = vector(d, "the exponent vector", len(problem.ring), problem.ring.names)
            monomial = positive_part(divisor)
            for v, debt in enumerate(negative_part(divisor)):
                if debt:  # the normal form with v as the least variable has the most of v in its class
                    ring = replace(problem.ring, order=(*(u for u in self.order if u != v), v))
                    graph = problem.graph.with_sink(v) if problem.graph and problem.graph.is_undirected else None
                    moved = Problem(
                        replace(ring, order=graph.sandpile_order) if graph else ring, problem.lattice, graph
                    )
                    monomial = self._ask(moved, "groebner_basis", backend, None, check)._rewriter.normal_form(monomial)
                    if monomial[v] < debt:
                        return 0
                    monomial = (*monomial[:v], monomial[v] - debt, *monomial[v + 1 :])
            return 1

    def affine_hilbert_function(
        self, d: int, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> int:
        """The dimension of the polynomials of plain degree at most d, modulo the ideal."""
        if not self._problem.ring.is_standard or self._closure:
            return self._ask(self._homogenized()[0], "hilbert_series", backend, timeout, check).coefficient(d)
        series = self.hilbert_series(backend, timeout, check)
        return replace(series, weights=(*series.weights, 1)).coefficient(d)

    def h_vector(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Vector:
        """The numerator of the Hilbert series in lowest terms. Without a grading, that of the homogenization."""
        problem = self._problem if self.grading else self._homogenized()[0]
        with time_limit(timeout):
            return self._ask(problem, "hilbert_series", backend, None, check)._h_vector(problem.lattice.rank)

    def regularity(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The Castelnuovo-Mumford regularity of S/I: the greatest j - i in its Betti table."""
        if self._graded("regularity").ring.is_standard and self.dimension() == 1:  # Cohen-Macaulay
            return max(self.hilbert_series(backend, timeout, check).numerator) - self._problem.lattice.rank
        return max(j - i for i, j in self.betti_table(backend, timeout, check))

    def betti_table(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> BettiTable:
        return self._ask(self._graded("a Betti table"), "betti_table", backend, timeout, check)

    def multigraded_betti_table(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> MultigradedBettiTable:
        """The Betti table graded by Z^n / lattice, torsion included."""
        return self._ask(self._graded("a Betti table"), "multigraded_betti_table", backend, timeout, check)

    def free_resolution(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> Resolution:
        """The minimal free resolution. With `check`, its maps are verified as well."""
        return self._ask(self._graded("a minimal free resolution"), "free_resolution", backend, timeout, check)

    def script(self, question: str, backend: Choice) -> str:
        """A stand-alone Macaulay2 or Singular script that prints the answer. No engine needs to be installed."""
        questions: tuple[Any, ...] = ("groebner_basis", "hilbert_series", *RESOLVING)
        if question not in questions:
            raise InputError(f"there is no script for {question!r}; the questions are {', '.join(questions)}")
        engine: Any = None if is_auto(backend) else named(backend)
        if not hasattr(engine, "_script"):
            raise InputError("a script is for an engine: name the backend macaulay2 or singular")
        if question == "groebner_basis" and not self._problem.ring.is_standard:
            problem, place = self._homogenized()
            return engine._script(problem, question, standalone=True, affine=place)
        return engine._script(self._graded("this script"), question, standalone=True)

    def __eq__(self, other: object) -> bool:
        """The same ideal in the same ring, whichever vectors generated the lattice."""
        if not isinstance(other, LatticeIdeal):
            return False
        return self._problem.ring == other._problem.ring and self._problem.lattice == other._problem.lattice

    def __hash__(self) -> int:
        return hash((self._problem.ring, self._problem.lattice))

    def __reduce__(self) -> tuple[Any, ...]:
        return LatticeIdeal._of, (self._problem, self._closure)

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

    def _graded(self, what: str) -> Problem:
        if self.grading is None:
            raise InputError(f"{what} needs a positive grading, and this ideal has none; use its homogenize() instead")
        return self._problem

    def _homogenized(self) -> tuple[Problem, int]:
        ring = self._problem.ring
        return self._closure or (self._problem.homogenized(arguments.fresh_name(ring.names), len(ring)), len(ring))

    def _ask(self, problem: Problem, question: Question, backend: Choice, timeout: float | None, check: bool) -> Any:
        """Auto's bases and series are kept, since normal forms and Hilbert functions are asked for many times."""
        if check or question in RESOLVING or not is_auto(backend):
            return ask(problem, question, backend, timeout, check)
        check_timeout(timeout)
        if (problem.ring, question) not in self._known:
            self._known[problem.ring, question] = ask(problem, question, backend, timeout, check)
        return self._known[problem.ring, question]

    def _collect(self, terms: dict[Vector, Coefficient], key: Any) -> dict[Vector, Coefficient]:
        sums: dict[Vector, Coefficient] = {}
        for exponents, c in terms.items():
            place = key(exponents)
            sums[place] = in_field(sums.get(place, 0) + c, self.characteristic)
        return sums


def _kernel(checked: list[Vector]) -> list[Vector]:
    if not checked:
        raise InputError("the matrix is empty")
    size = len(checked[0])
    arguments.require_variables(size)
    return list(Lattice.kernel(checked, size).generators) or [(0,) * size]


def require_ideal(ideal: Any) -> LatticeIdeal:
    if not isinstance(ideal, LatticeIdeal):
        hint = "; for a graph, pass its homogeneous_toppling_ideal()" * hasattr(ideal, "sink")
        raise InputError(f"expected a LatticeIdeal, not a {type(ideal).__name__}{hint}")
    return ideal
