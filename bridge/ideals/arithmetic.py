"""Sums, products, intersections, quotients and containment, for ideals of any kinds in one ring."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from importlib import import_module
from operator import sub
from typing import Any

from bridge.algebra import matrices, monomials, polynomials
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.lattice import Lattice
from bridge.algebra.polynomial_basis import PolynomialBasis
from bridge.algebra.polynomials import Frozen, Terms
from bridge.algebra.staircase import minimal_monomials
from bridge.backends import questions
from bridge.backends.choice import Choice
from bridge.backends.problems import BasisProblem, LatticeProblem, Problem
from bridge.common.integers import Vector
from bridge.execution.work import time_limit
from bridge.ideals.arguments import checked_power
from bridge.ideals.asking import Asker
from bridge.ideals.graded_ideal import GradedIdeal
from bridge.ideals.one_ring import OneRing, Operand, operand_of, operation_named, require_one_ring


class IdealWithArithmetic(GradedIdeal):
    """A result is a `MonomialIdeal` if both operands are, a `LatticeIdeal` where a theorem says so, and else an
    `Ideal`."""

    def __add__(self, other: object) -> Any:
        if not isinstance(other, GradedIdeal):
            return NotImplemented
        rings = OneRing(self, operand := operand_of(other, self))
        return self._made(rings, operand, map(dict, [*self._generators(), *operand.generators]))

    def __mul__(self, other: object) -> Any:
        if not isinstance(other, GradedIdeal):
            return NotImplemented
        rings, own = OneRing(self, operand := operand_of(other, self)), self._generators()
        if self._problem.is_monomial and operand.is_monomial:
            return self._of_monomials(
                rings, monomials.product(_leads(own), _leads(operand.generators), len(rings.ring))
            )
        left, right = list(map(dict, own)), list(map(dict, operand.generators))
        return self._made(rings, operand, polynomials.products(left, right, self.characteristic))

    def __pow__(self, k: int) -> Any:
        k, rings = checked_power(k), OneRing(self, None)
        if self._problem.is_monomial:
            return self._of_monomials(rings, monomials.power(_leads(self._generators()), k, len(rings.ring)))
        if k == 1:
            return self
        return self._result(rings.problem(polynomials.powers(list(map(dict, self._generators())), k, rings.ring)))

    def __and__(self, other: object) -> Any:
        return self.intersection(other) if isinstance(other, GradedIdeal) else NotImplemented

    def __le__(self, other: object) -> bool:
        return _is_inside(self, other) if isinstance(other, GradedIdeal) else NotImplemented

    def __ge__(self, other: object) -> bool:
        return _is_inside(other, self) if isinstance(other, GradedIdeal) else NotImplemented

    def intersection(
        self, J: object, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> Any:
        """The ideal of the polynomials that lie in this one and in `J`, an ideal of the same ring. `I & J` is the
        same.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["x", "y"], variables="x y z").intersection(Ideal(["y", "z"], variables="x y z")).generators
        y
        x*z
        """
        return self._operated(questions.Intersection.name, J, backend, timeout, check)

    def quotient(self, J: object, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Any:
        """I : J, the ideal of the f for which f J lies in I. `J` is an ideal of the same ring, or one
        polynomial.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["x^2 - y^2"]).quotient("x + y").generators
        x - y
        """
        return self._operated(questions.Quotient.name, J, backend, timeout, check)

    def saturation(
        self, J: object = None, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> Any:
        """I : J^∞, the union of the quotients by the powers of J. `J` is an ideal of the same ring, or one
        polynomial. By default it is the product of the variables.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["a*c - b^2", "b*d - c^2"]).saturation().generators
        c^2 - b*d
        b*c - a*d
        b^2 - a*c
        """
        return self._operated(questions.Saturation.name, J, backend, timeout, check)

    def eliminate(
        self,
        variables: Hashable | Iterable[Hashable],
        backend: Choice = "auto",
        timeout: float | None = None,
        check: bool = False,
    ) -> Any:
        """The ideal, in the same ring, that the polynomials of this one without those `variables` generate. They are
        names or symbols.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Ideal(["x - t^2", "y - t^3"]).eliminate("t").generators
        x^3 - y^2
        """
        return self._operated(questions.Elimination.name, variables, backend, timeout, check)

    def _operated(self, name: str, given: object, backend: Choice, timeout: float | None, check: bool) -> Any:
        with time_limit(timeout):
            ask = Asker(backend, check, self._known)
            question, operand = operation_named(name, given, self, check)
            keeps_lattice = self._problem.is_saturated and _keeps_a_lattice(question)
            if keeps_lattice and ask.is_free:
                return self._free_of(question.places) if isinstance(question, questions.Elimination) else self
            rings = OneRing(self, operand)
            basis = ask(rings.problem(map(dict, self._generators(check)), question.other), question)
            if keeps_lattice:
                return self._of_vectors([tuple(map(sub, f[0][0], f[1][0])) for f in basis._elements])
            return self._with_basis(rings, operand, basis)

    def _free_of(self, places: Sequence[int]) -> Any:
        """Of a lattice ideal: that of the vectors that are 0 at those places."""
        basis = self._problem.of_classes.lattice.basis
        combinations = Lattice.kernel([[vector[v] for vector in basis] for v in places], len(basis)).generators
        return self._of_vectors(matrices.product(combinations, basis) if combinations else [])

    def _of_vectors(self, vectors: Iterable[Vector]) -> Any:
        lattice = Lattice(vectors, len(self._problem.ring))
        if lattice == self._problem.of_classes.lattice:
            return self
        ring = self._problem.ring
        return self._result(LatticeProblem(replace(ring, grading=ring.grading or lattice.positive_grading()), lattice))

    def _with_basis(self, rings: OneRing, operand: Operand | None, basis: PolynomialBasis) -> Any:
        """The result keeps that basis, with its provenance, unless it has other degrees than the operands."""
        result = self._made(rings, operand, map(dict, basis._elements))
        if result._problem.is_general and result._problem.ring.weights == basis._ring.weights:
            Asker(known=result._known).note_basis(result._problem, basis._elements, basis.provenance)
        return result

    def _result(self, problem: Problem) -> Any:
        """It keeps the term order of this ideal's ring. Its class inherits from this one, so that module cannot be
        imported above."""
        result = import_module("bridge.ideals.lattice_ideal").ideal_with(problem)
        result._own_order_rows = self._own_order_rows
        return result

    def _of_monomials(self, rings: OneRing, minimal: Iterable[Vector]) -> Any:
        ring = rings.problem([]).ring
        return self._result(BasisProblem(ring, GroebnerBasis.of_monomials(ring, minimal)))

    def _made(self, rings: OneRing, operand: Operand | None, generators: Iterable[Terms]) -> Any:
        if self._problem.is_monomial and (operand is None or operand.is_monomial):
            return self._of_monomials(rings, minimal_monomials([next(iter(f)) for f in generators], len(rings.ring)))
        return self._result(rings.problem(generators))


def _leads(generators: Iterable[Frozen]) -> list[Vector]:
    return [f[0][0] for f in generators]


def _keeps_a_lattice(question: questions.Operation) -> bool:
    """No monomial is a zero divisor modulo a lattice ideal, so a quotient by monomials changes nothing."""
    if isinstance(question, questions.Quotient):
        return any(len(f) == 1 for f in question.other)
    return isinstance(question, questions.Elimination)


def _is_inside(small: GradedIdeal, large: GradedIdeal) -> bool:
    require_one_ring(small, large)
    if small._problem.is_saturated and large._problem.is_saturated:
        lattice = large._problem.of_classes.lattice
        return all(vector in lattice for vector in small._problem.of_classes.lattice.generators)
    return large._holds(list(map(dict, small._generators())))
