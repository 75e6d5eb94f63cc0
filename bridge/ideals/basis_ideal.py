"""Ideals that hold monomials, and are given by their Gröbner bases: monomial ideals and tangent cones."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.general_buchberger import normal_forms
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.lattice import Lattice
from bridge.algebra.polynomials import collected, to_sympy
from bridge.algebra.provenance import Origin, stamped
from bridge.algebra.ring import Ring
from bridge.algebra.series import HilbertSeries
from bridge.algebra.staircase import minimal_monomials
from bridge.backends import questions
from bridge.backends.choice import Choice
from bridge.backends.duality import dual, lcm_of
from bridge.backends.problems import BasisProblem, Problem
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.common.text import abridged, counted
from bridge.execution.limits import require
from bridge.execution.work import checkpoint, time_limit
from bridge.ideals import arguments, monomial_operations
from bridge.ideals.arithmetic import IdealWithArithmetic
from bridge.ideals.asking import Asker
from bridge.ideals.graded_ideal import add_methods
from bridge.ideals.in_engines import IdealInEngines
from bridge.ideals.integral_closure import integral_closure
from bridge.ideals.orders import OWN_ORDER, TermOrder
from bridge.ideals.polynomials import terms_of

if TYPE_CHECKING:
    import sympy


class IdealWithLeads(IdealWithArithmetic, IdealInEngines):
    """What every kind of ideal answers from the leading terms of a basis."""

    def initial_ideal(
        self,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        term_order: TermOrder = OWN_ORDER,
    ) -> MonomialIdeal:
        """The ideal of the leading monomials, in the same variables and grading; by ones if this ideal has none.

        `term_order` is as for `groebner_basis`. `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal([[1, -2, 1]]).initial_ideal(term_order="lex").exponents
        ((1, 0, 1),)
        """
        with time_limit(timeout):
            basis = self.groebner_basis(backend, None, check, term_order=term_order)
            return monomial_ideal(self._problem.ring, (element.lead for element in basis))

    def normal_form(
        self,
        f: sympy.Expr | str,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        term_order: TermOrder = OWN_ORDER,
    ) -> sympy.Expr:
        """The remainder of a polynomial on division by the Gröbner basis.

        With weights as the `term_order`, a lattice ideal takes a monomial to the one of least weight in its class,
        which solves an integer program: here, the fewest coins.

        `f` is text, or a SymPy expression in the ideal's `symbols`.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> I = LatticeIdeal.from_kernel([[1, 5, 10, 25]], variables="penny nickel dime quarter")
        >>> I.normal_form(I.symbols[0] ** 117, term_order=[[1, 1, 1, 1]])
        dime*nickel*penny**2*quarter**4
        """
        ring = self._problem.ring
        with time_limit(timeout):
            terms, basis = terms_of(f, ring), self.groebner_basis(backend, None, check, term_order=term_order)._basis
            if self._problem.is_saturated:
                return to_sympy(collected(terms, basis.rewriter.normal_form, ring.characteristic).items(), ring)
            return to_sympy(normal_forms([terms], basis)[0].items(), ring)

    def affine_hilbert_function(
        self, d: int, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> int:
        """The dimension of the polynomials of plain degree at most d, modulo the ideal.

        It needs no grading.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> LatticeIdeal([[3]]).affine_hilbert_function(10)
        3
        """
        with self._asking(backend, timeout, check) as ask:
            return self._affine_series(ask).coefficient(d)

    def _affine_series(self, ask: Asker) -> HilbertSeries:
        """That of the homogenization, from the leads in an order that goes by the plain degree."""
        problem, ones = self._problem, (1,) * len(self._problem.ring)
        if not problem.ring.is_standard:
            leads = (
                element.lead
                for element in self.groebner_basis(ask.backend, None, ask.check, term_order=[ones] * bool(self.grading))
            )
            problem = monomial_ideal(replace(problem.ring, grading=ones), leads)._problem
        series = ask(problem, questions.Series())
        return replace(series, weights=(*series.weights, 1))

    def standard_monomials(self) -> Iterator[Vector]:
        """The exponents of the monomials that no lead divides, lazily, by ascending plain degree. They are a basis of
        S/I, and there is no end to them unless its dimension is 0.

        >>> list(MonomialIdeal([[2, 0], [1, 1], [0, 2]]).standard_monomials())
        [(0, 0), (1, 0), (0, 1)]
        """
        size, problem = len(self._problem.ring), self._problem
        basis = problem.known_basis or self.groebner_basis()._basis
        level = [] if basis.is_unit else [((0,) * size, 0)]  # each with the last variable that it has
        yield from (monomial for monomial, _ in level)
        while level:
            below, level = level, []
            for monomial, last in below:
                checkpoint("standard monomials", len(level))
                require("list_length", len(level), "one degree has at least {} standard monomials")
                for v in range(last, size):
                    multiple = (*monomial[:v], monomial[v] + 1, *monomial[v + 1 :])
                    if basis.is_standard(multiple):
                        level.append((multiple, v))
                        yield multiple


class IdealOfGenerators(IdealWithLeads):
    """One that its problem says all about."""

    @classmethod
    def _of(cls, problem: Problem) -> Self:
        ideal = cls.__new__(cls)
        ideal._problem, ideal._known = problem, {}
        return ideal

    def _state(self) -> dict[str, Any]:
        return {"problem": self._problem, "order_rows": self._own_order_rows}

    @classmethod
    def _restored(cls, **state: Any) -> Self:
        ideal = cls._of(state["problem"])
        ideal._own_order_rows = state.get("order_rows", ())
        return ideal


class BasisIdeal(IdealOfGenerators):
    """A graded ideal of monomials and differences of two, such as a tangent cone. Its classes are the exponent vectors
    modulo those differences."""

    _problem: BasisProblem

    def groebner_basis(
        self,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        term_order: TermOrder = OWN_ORDER,
    ) -> BinomialBasis:
        """The reduced Gröbner basis. The `trail` of a monomial in it is None.

        `backend`, `timeout`, `check` and `term_order` are as for a `LatticeIdeal`. An order under which a binomial of
        a tangent cone would change its leading term raises InputError.

        >>> LatticeIdeal.from_kernel([[4, 5, 11]]).tangent_cone().groebner_basis()
        x2^2
        x1*x2
        x0*x2
        x1^4
        """
        rows, basis = self._order_rows(term_order), self._ask(questions.Basis(), backend, timeout, check)
        if not rows:
            return basis
        ordered = GroebnerBasis.of_vectors(self._problem.ring, basis.vectors, rows)
        for element in basis:  # with the same leads, it is the reduced basis in that order too
            if element.trail is not None and ordered.rank_of(element.lead) < ordered.rank_of(element.trail):
                raise InputError(f"this term order turns {element} round, and only a lattice ideal has a basis then")
        origin = Origin(self._problem, questions.Basis.name, rows)
        return stamped(BinomialBasis._viewing(ordered), replace(basis.provenance, _origin=origin))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BasisIdeal) and self._problem.known_basis == other._problem.known_basis

    def __hash__(self) -> int:
        return hash((self._problem.ring, self._problem.known_basis))

    def __repr__(self) -> str:
        ring, kind = self._problem.ring, "monomials" if isinstance(self, MonomialIdeal) else "monomials and binomials"
        grading = f"graded by ({', '.join(abridged(ring.weights, str, 12))})"
        return f"ideal of {kind} in {counted(len(ring), 'variable')}, {grading}, characteristic {ring.characteristic}"

    def _latex(self, most: int) -> str:
        basis = BinomialBasis._viewing(self._problem.known_basis)
        generators = ",\\ ".join(abridged(basis, lambda element: element.to_latex(), most, latex=True)) or "0"
        return rf"\left({generators}\right)"


add_methods(BasisIdeal, (kind for kind in questions.QUESTIONS if not kind.needs_lattice))


class MonomialIdeal(BasisIdeal):
    """The ideal that some `monomials` generate. They are exponent vectors, texts, or SymPy monomials.

    It answers the graded questions of a `LatticeIdeal`, and its multigraded table is keyed by exponent vectors.
    `characteristic` is that of the coefficient field: 0 or a prime. `variables` are names or symbols; by default x0,
    x1, ..., or the monomials' own, sorted by name. `grading` has a positive degree for each, and is all ones by
    default.

    >>> MonomialIdeal([[1, 1, 0], [0, 1, 1], [1, 0, 1]]).betti_table().totals
    (1, 3, 2)
    """

    def __init__(
        self,
        monomials: Iterable[Sequence[int] | str | sympy.Expr],
        characteristic: int = 0,
        variables: Iterable[Hashable] | None = None,
        grading: Sequence[int] | None = None,
    ) -> None:
        rows, names = arguments.monomial_exponents(monomials, variables)
        weights = arguments.checked_grading(grading, Lattice((), len(names)), list(map(str, names)))
        ring = Ring(names, arguments.checked_characteristic(characteristic), weights, tuple(range(len(names))))
        self._problem, self._known = monomial_ideal(ring, rows)._problem, {}

    @property
    def exponents(self) -> tuple[Vector, ...]:
        """The exponent vectors of the minimal generators, in ascending order as tuples.

        >>> MonomialIdeal([[2, 0], [2, 1], [0, 3]]).exponents
        ((0, 3), (2, 0))
        """
        return self._problem.known_basis.vectors

    def radical(self) -> MonomialIdeal:
        """The ideal of the polynomials that have a power in this one.

        >>> MonomialIdeal(["x^2*y", "y^3"]).radical().exponents
        ((0, 1),)
        """
        return self._with(monomial_operations.radical(self.exponents, len(self.variables)))

    def integral_closure(self) -> MonomialIdeal:
        """The ideal of the monomials whose exponents lie in the convex hull of those of this one.

        >>> MonomialIdeal(["x^2", "y^2"]).integral_closure().exponents
        ((0, 2), (1, 1), (2, 0))
        """
        return self._with(integral_closure(self.exponents, len(self.variables)))

    def polarization(self) -> MonomialIdeal:
        """The square-free ideal in which x^k has become x_1 x_2 ... x_k. It has the same Betti table. A variable that
        has no higher power in any generator keeps its name.

        >>> MonomialIdeal(["x^2", "x*y"]).polarization().minimal_generators()
        x_1*y
        x_1*x_2
        """
        generators, ring = monomial_operations.polarization(self.exponents, self._problem.ring)
        return minimally_generated(ring, generators)

    def alexander_dual(self) -> MonomialIdeal:
        """The Alexander dual in the least common multiple of the generators. That of a square-free ideal has the
        product of the variables of each minimal prime.

        >>> MonomialIdeal(["x*y", "y*z"]).alexander_dual().minimal_generators()
        y
        x*z
        """
        return self._with(dual(self.exponents, lcm_of(self.exponents, len(self.variables))))

    def symbolic_power(self, k: int) -> MonomialIdeal:
        """The intersection of the primary components of the power `k` at the minimal primes of this ideal. So the
        first symbolic power is the ideal without its embedded components.

        >>> "x*y*z" in MonomialIdeal(["x*y", "y*z", "x*z"]).symbolic_power(2)
        True
        """
        k = arguments.checked_power(k, "the symbolic power")
        return self._with(monomial_operations.symbolic_power(self.exponents, k, len(self.variables)))

    def associated_primes(self) -> tuple[Vector, ...]:
        """The associated primes of S/I, sorted. Each is the tuple of the positions of its variables.

        >>> MonomialIdeal(["x^2", "x*y"]).associated_primes()
        ((0,), (0, 1))
        """
        return monomial_operations.associated_primes(self.exponents, len(self.variables))

    def minimal_primes(self) -> tuple[Vector, ...]:
        """The associated primes that hold no other, in the same form.

        >>> MonomialIdeal(["x^2", "x*y"]).minimal_primes()
        ((0,),)
        """
        return self.radical().associated_primes()

    def _with(self, minimal: Iterable[Vector]) -> MonomialIdeal:
        """In the same ring."""
        ring = self._problem.ring
        return self._result(BasisProblem(ring, GroebnerBasis.of_monomials(ring, minimal)))


def monomial_ideal(ring: Ring, monomials: Iterable[Vector]) -> MonomialIdeal:
    """From any generators. A ring without a grading is graded by ones."""
    return minimally_generated(ring, minimal_monomials(monomials, len(ring)))


def minimally_generated(ring: Ring, minimal: Iterable[Vector]) -> MonomialIdeal:
    """Unchecked."""
    basis = GroebnerBasis.of_monomials(replace(ring, grading=ring.weights), minimal)
    return MonomialIdeal._of(BasisProblem(basis.ring, basis))


def ideal_with_basis(basis: GroebnerBasis) -> BasisIdeal:
    """Unchecked."""
    return (BasisIdeal if any(basis.tails) else MonomialIdeal)._of(BasisProblem(basis.ring, basis))
