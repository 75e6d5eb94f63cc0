"""The questions whose answers are lists of any polynomials. For an ideal that is given by such, they stand in for those
of `bases`, and are in no table of their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.polynomial_basis import PolynomialBasis
from bridge.algebra.resolution import Resolution
from bridge.backends.checks import CheckedBasis, Fault, check_holds, check_numerator, require_reduced
from bridge.backends.problems import Problem
from bridge.backends.questions.question import Question
from bridge.common.integers import Vector
from bridge.common.text import abridged


def only_one_has(one: Sequence[object], other: Sequence[object], first: str, second: str) -> str | None:
    if one == other:
        return None
    parts = []
    for name, mine, theirs in (first, one, set(other)), (second, other, set(one)):
        if extra := [element for element in mine if element not in theirs]:
            parts.append(f"only {name} has {', '.join(abridged(extra, lambda f: repr(f)[:300], 5))}")
    return "; ".join(parts) or f"{first} has {len(one)} elements and {second} has {len(other)}"


def basis_behind(view: PolynomialBasis) -> GroebnerBasis:
    assert view._basis is not None
    return view._basis


@dataclass(frozen=True)
class Polynomials(Question[PolynomialBasis]):
    is_listed = False

    def difference(self, one: PolynomialBasis, other: PolynomialBasis, first: str, second: str) -> str | None:
        return only_one_has(one, other, first, second)


@dataclass(frozen=True)
class GeneralBasis(Polynomials):
    """The reduced basis in grevlex by weighted degree; or in the order that goes by `order_rows` first, and then by
    plain grevlex. Unless the ideal is graded, that must be a well-order."""

    name, title, method = "polynomial_basis", "Groebner basis", "groebner_basis"
    needs_grading = False
    order_rows: tuple[Vector, ...] = ()

    def has_rule_for(self, problem: Problem) -> bool:
        is_known = problem.edges_of_minors is not None or all(len(f) == 1 for f in problem.generators)
        return is_known and not self.order_rows

    def check(self, value: PolynomialBasis, basis: CheckedBasis) -> list[str]:
        if not self.order_rows:
            return []
        require_reduced(basis_behind(value))
        passed = check_holds(basis_behind(value), basis.problem.generators)
        if basis.problem.ring.grading is None:
            return passed
        return passed + check_numerator(basis_behind(value).numerator, basis)


@dataclass(frozen=True)
class GeneralGenerators(Polynomials):
    name, title, method = "minimal_polynomials", "minimal generators", "minimal_generators"

    def of_unit_ideal(self, problem: Problem) -> PolynomialBasis:
        return PolynomialBasis._viewing(problem.unit_basis)

    def check(self, value: PolynomialBasis, basis: CheckedBasis) -> list[str]:
        if not set(value._elements) <= set(basis.elements.elements()):
            raise Fault("some generator is not in its basis")
        return []

    def check_against(self, value: PolynomialBasis, proved: Resolution, problem: Problem) -> None:
        self.check(value, CheckedBasis(problem, proved._grading.ideal_basis, value.provenance.backend))
        if sorted(proved._grading.representative(f.lead) for f in value) != sorted(proved.degrees(1)):
            raise Fault("its generators are not in the degrees of those of the proved resolution")
