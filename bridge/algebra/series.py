"""Hilbert series, held as sparse numerators so that huge degrees cost nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from math import comb
from typing import TYPE_CHECKING

from bridge.algebra.denumerants import weighted_count
from bridge.algebra.provenance import Provenance
from bridge.common.errors import InputError
from bridge.common.integers import Vector, integer
from bridge.common.pickling import Pickled
from bridge.common.text import SHOWN, Typeset, signed_sum
from bridge.execution.limits import require
from bridge.execution.work import checkpoint

if TYPE_CHECKING:
    import sympy


@dataclass(frozen=True, repr=False)
class HilbertSeries(Typeset, Pickled):
    """numerator(q) / ∏ (1 - q^w), over the weights w of the variables."""

    _terms: tuple[tuple[int, int], ...]
    weights: Vector
    provenance: Provenance = field(default=Provenance(), compare=False)

    @classmethod
    def _of(cls, numerator: Mapping[int, int], weights: Iterable[int]) -> HilbertSeries:
        return cls(tuple(sorted((d, c) for d, c in numerator.items() if c)), tuple(weights))

    @property
    def numerator(self) -> dict[int, int]:
        """The non-zero coefficients, by degree."""
        return dict(self._terms)

    def coefficient(self, degree: int) -> int:
        """The Hilbert function at this degree."""
        degree = integer(degree, "the degree")
        terms = [(degree - d, c) for d, c in self._terms if d <= degree]
        return weighted_count(terms, self.weights) if terms else 0

    def coefficients(self, count: int) -> list[int]:
        """The first `count` values of the Hilbert function, from degree 0 on."""
        require("list_length", integer(count, "the count"), "the Hilbert function is asked for at {} degrees")
        terms = self.numerator
        values = [terms.get(degree, 0) for degree in range(count)]
        for w in self.weights:
            checkpoint()
            for start in range(min(w, count)):
                values[start::w] = accumulate(values[start::w])
        return values

    def _codimension(self) -> int:
        """The order of the numerator's zero at q = 1. That of the unit ideal is one more than any other."""
        most = len(self.weights)
        return next((order for order in range(most + 1) if self._multiplicity(order)), most + 1)

    def _polynomial(self) -> sympy.Expr:
        """A term q^j of the numerator gives the number of monomials of degree d - j, a binomial coefficient."""
        from sympy import QQ, Poly, Symbol

        if any(w != 1 for w in self.weights):
            raise InputError("a Hilbert polynomial needs the grading by all ones; use hilbert_function(d)")
        d, codimension = Symbol("d"), self._codimension()
        dimension = len(self.weights) - codimension
        # Near q = 1 the series is a sum of multiples of 1 / (1 - q)^(k + 1), whose coefficient is C(d + k, k).
        polynomial, binomial = Poly(0, d, domain=QQ), Poly(1, d, domain=QQ)
        for k in range(dimension):
            checkpoint()
            order = len(self.weights) - k - 1
            polynomial += binomial * ((-1) ** order * sum(c * comb(j, order) for j, c in self._terms))
            binomial = (binomial * Poly(d + k + 1, d, domain=QQ)).quo_ground(k + 1)
        return polynomial.as_expr()

    def _multiplicity(self, codimension: int) -> int:
        """The numerator over (1 - q)^codimension, at q = 1."""
        return abs(sum(c * comb(d, codimension) for d, c in self._terms))

    def _h_vector(self, codimension: int) -> Vector:
        """The numerator over (1 - q)^codimension."""
        if any(w != 1 for w in self.weights):
            raise InputError("an h-vector needs the grading by all ones; use hilbert_series(), or homogenize() first")
        length = self._terms[-1][0] - codimension + 1 if self._terms else 0
        require("list_length", length, "this h-vector has {} entries", "The Hilbert series is sparse, and works.")
        values = [0] * length
        for d, c in self._terms:
            if d < length:
                values[d] = c
        for _ in range(codimension):
            checkpoint()
            values = list(accumulate(values))
        return tuple(values)

    def _is_symmetric(self) -> bool:
        """Whether the h-vector reads the same backwards."""
        terms, (top, sign) = self.numerator, self._terms[-1]
        return all(terms.get(top - degree) == sign * c for degree, c in terms.items())

    def to_sympy(self, variable: sympy.Expr | None = None) -> sympy.Expr:
        """The series as a rational function of `variable`, q by default."""
        from sympy import Add, Mul, Symbol

        q = Symbol("q") if variable is None else variable
        return Add(*(c * q**d for d, c in self._terms)) / Mul(*(1 - q**w for w in self.weights))

    def to_json(self) -> dict[str, object]:
        """The numerator as a list of [degree, coefficient], and the weights."""
        return {"numerator": [list(term) for term in self._terms], "weights": list(self.weights)}

    def _parts(self, power: str, times: str, dots: str, most: int) -> tuple[str, str]:
        def q(d: int) -> str:
            return "" if d == 0 else "q" + power.format(d) * (d > 1)

        top = signed_sum(((c, q(d)) for d, c in self._terms[:most]), times)
        top += dots.format(len(self._terms) - most) if len(self._terms) > most else ""
        factors = sorted(Counter(self.weights).items())
        return top, times.join(f"(1 - {q(w)})" + power.format(k) * (k > 1) for w, k in factors) or "1"

    def __repr__(self) -> str:
        top, bottom = self._parts("^{}", "*", " + ... ({:,} more terms)", SHOWN)
        return f"({top}) / " + (f"({bottom})" if "*" in bottom else bottom)

    def _latex(self, most: int) -> str:
        return r"\frac{{{}}}{{{}}}".format(*self._parts("^{{{}}}", " ", r" + \cdots\text{{ ({:,} more terms)}}", most))
