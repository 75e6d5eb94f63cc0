"""The ideal of any polynomials."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from bridge.algebra.polynomial_basis import PolynomialBasis
from bridge.algebra.polynomials import Terms, homogenized, is_homogeneous
from bridge.algebra.provenance import Origin, stamped
from bridge.backends import questions
from bridge.backends.choice import Choice
from bridge.backends.problems import GeneratedProblem
from bridge.backends.questions import Question
from bridge.backends.questions.question import Posed
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.common.text import abridged, counted
from bridge.ideals import arguments, membership
from bridge.ideals.asking import Asker
from bridge.ideals.basis_ideal import IdealOfGenerators
from bridge.ideals.graded_ideal import add_methods
from bridge.ideals.orders import OWN_ORDER, TermOrder, is_well_order

_SHOWN = 6  # generators in a repr


class Ideal(IdealOfGenerators):
    """The ideal that some `polynomials` generate, as written. Each is a SymPy expression, or text such as
    "2/3*x^2 - y*z", which is parsed and never evaluated.

    `characteristic` is that of the coefficient field: 0 or a prime. `variables` are names or symbols, greatest first;
    by default the polynomials' own, sorted by name. `grading` has a positive weight for each variable, or is a matrix
    with a column for each, whose sum is then that variable's plain degree. A polynomial that is not homogeneous for
    it raises InputError. By default the ideal is graded by ones if its generators are homogeneous, and else not at all.

    It answers the questions of a `LatticeIdeal` that need no lattice, and tables and series describe S/I. Two of them
    are equal if they are the same ideal in the same ring, which takes their Gröbner bases to tell.

    >>> I = Ideal(["x*z - y^2", "x^2 + 2*y*z"])
    >>> I.groebner_basis()
    y^2 - x*z
    x^2 + 2*y*z
    >>> I.betti_table().totals, "y^4 + 2*y*z^3" in I
    ((1, 2, 1), True)
    """

    _problem: GeneratedProblem

    def __init__(
        self,
        polynomials: Iterable[object],
        characteristic: int = 0,
        variables: Iterable[Hashable] | None = None,
        grading: Sequence[int] | Sequence[Sequence[int]] | None = None,
    ) -> None:
        generators, ring = arguments.generators_and_ring(polynomials, variables, characteristic)
        matrix = None if grading is None else arguments.checked_matrix(grading, generators, ring)
        if matrix is not None:
            ring = replace(ring, grading=tuple(map(sum, zip(*matrix))))
        elif all(is_homogeneous(f, sum) for f in generators):
            ring = replace(ring, grading=(1,) * len(ring))
        self._problem, self._known = GeneratedProblem.of(ring, generators, matrix), {}

    @property
    def generators(self) -> PolynomialBasis:
        """The polynomials that were given, multiplied out, without zeros or repeats.

        >>> Ideal(["(x + y)^2", "0"], characteristic=2).generators
        x^2 + y^2
        """
        view = PolynomialBasis(self._problem.polynomials, self._problem.ring)
        return stamped(view, replace(view.provenance, _origin=Origin(self._problem, "")))

    def groebner_basis(
        self,
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
        *,
        term_order: TermOrder = OWN_ORDER,
    ) -> PolynomialBasis:
        """The reduced Gröbner basis: monic polynomials, by ascending leading monomial.

        `term_order` is as for a `LatticeIdeal`, and is grevlex by plain degree by default. Unless the ideal is graded,
        it must put each variable above 1. `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["x^2 + y^2 - 1", "2*x - y"]).groebner_basis(term_order="lex")
        y^2 - 4/5
        x - 1/2*y
        """
        return self._ask(self._basis_in(self._order_rows(term_order)), backend, timeout, check)

    def _basis_in(self, order_rows: tuple[Vector, ...]) -> questions.GeneralBasis:
        ring = self._problem.ring
        if ring.grading is None and not is_well_order(order_rows):
            raise InputError("this term order puts a variable below 1, which only a graded ideal allows")
        # Without rows, it would be in the order by weighted degree.
        return questions.GeneralBasis(order_rows or ((1,) * len(ring),) * (max(ring.weights, default=1) > 1))

    def homogenize(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Ideal:
        """The homogenization in the plain degree, by a new least variable `h`. It is made from a Gröbner basis, since
        the homogenized generators may give a smaller ideal.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["y - x^2", "z - x^3"]).homogenize().generators
        y^2 - x*z
        x*y - z*h
        x^2 - y*h
        """
        ring, basis = self._problem.ring, self.groebner_basis(backend, timeout, check)
        variables, order = (*ring.variables, arguments.fresh_name(ring.names)), (*ring.order, len(ring))
        wider = replace(ring, variables=variables, grading=(1,) * len(variables), order=order)
        result = Ideal._of(GeneratedProblem.of(wider, (homogenized(dict(f)) for f in basis._elements)))
        Asker(known=result._known).note_basis(result._problem, result._problem.polynomials, basis.provenance)
        return result

    def tangent_cone(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Ideal:
        """The ideal of the forms of least plain degree in this one, graded by ones: its tangent cone at the origin.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["y^2 - x^2 - x^3"]).tangent_cone().generators
        x^2 - y^2
        """
        ring, size = self._problem.ring, len(self._problem.ring)
        # A basis of the homogenized generators, in which the highest power of h leads, gives them (Lazard).
        wider = replace(ring, variables=(*ring.variables, ""), grading=(1,) * (size + 1), order=(*ring.order, size))
        problem = GeneratedProblem.of(wider, (homogenized(dict(f)) for f in self._problem.polynomials))
        with self._asking(backend, timeout, check) as ask:
            basis = ask(problem, questions.GeneralBasis(((*[0] * size, 1),)))
        forms = ({e[:-1]: c for e, c in f if e[-1] == f[0][0][-1]} for f in basis._elements)
        return Ideal._of(GeneratedProblem.of(replace(ring, grading=(1,) * size), forms))

    def _holds(self, polynomials: Sequence[Terms]) -> bool:
        return membership.holds(self._problem, polynomials, Asker(known=self._known))

    def _stated_grading(self) -> tuple[Vector, ...] | None:
        return self._problem.matrix

    def _posed(self, question: Question[Any]) -> Posed:
        if isinstance(question, questions.Basis):
            return Posed(self._problem, self._basis_in(question.order_rows))
        return super()._posed(question.about(self._problem))

    def _ring_as_compared(self) -> object:
        ring = self._problem.ring
        return ring.names, ring.characteristic, ring.order, ring.weights, self._problem.matrix or (ring.weights,)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ideal) or self._ring_as_compared() != other._ring_as_compared():
            return False
        if set(self._problem.polynomials) == set(other._problem.polynomials):
            return True
        mine, theirs = (ideal._ask(questions.GeneralBasis(), "auto", None, False) for ideal in (self, other))
        return mine == theirs

    def __hash__(self) -> int:
        return hash(self._ring_as_compared())

    def __repr__(self) -> str:
        ring, matrix = self._problem.ring, self._problem.matrix
        shown = abridged(self.generators, lambda f: text if len(text := repr(f)) < 80 else f"{text[:76]} ...", _SHOWN)
        grading = "not graded" if ring.grading is None else f"graded by ({', '.join(abridged(ring.grading, str, 12))})"
        grading = f"graded by a matrix of {len(matrix)} rows" if matrix and len(matrix) > 1 else grading
        where = f"{counted(len(ring), 'variable')}, {grading}, characteristic {ring.characteristic}"
        return f"ideal ({', '.join(shown) or 0}) in {where}"

    def _latex(self, most: int) -> str:
        generators = ",\\ ".join(abridged(self.generators, lambda f: f._latex(most), most, latex=True)) or "0"
        return rf"\left({generators}\right)"


add_methods(Ideal, (kind for kind in questions.QUESTIONS if not kind.needs_lattice))
