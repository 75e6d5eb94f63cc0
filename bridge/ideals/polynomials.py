"""Reading SymPy expressions as sparse polynomials."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from bridge.algebra.resolution import Coefficient
from bridge.algebra.ring import Ring
from bridge.errors import InputError
from bridge.integers import Vector

if TYPE_CHECKING:
    pass


def terms_of(expression: object, ring: Ring) -> dict[Vector, Coefficient]:
    """Coefficients by exponent vector. Text is refused, since SymPy would evaluate it."""
    import sympy

    try:
        expression = sympy.sympify(
            expression.as_expr() if isinstance(expression, sympy.Poly) else expression, strict=True
        )
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError("a polynomial must be a SymPy expression in the ideal's symbols")
    places = {symbol: k for k, symbol in enumerate(ring.symbols)}
    terms: dict[Vector, Coefficient] = {}
    for term in sympy.Add.make_args(expression.expand()):
        coefficient, monomial = term.as_coeff_Mul()
        exponents = [0] * len(ring)
        for factor in sympy.Mul.make_args(monomial) if monomial != 1 else ():
            base, power = factor.as_base_exp()
            if base not in places or not power.is_Integer or power < 0:
                raise InputError(f"{term} is not a polynomial in the ideal's symbols {', '.join(ring.names)}")
            exponents[places[base]] += int(power)
        if not coefficient.is_Rational:
            raise InputError(f"the coefficient of {term} is not an exact rational number")
        terms[tuple(exponents)] = Fraction(coefficient.p, coefficient.q) if coefficient.q > 1 else int(coefficient.p)
    return {exponents: c for exponents, c in terms.items() if c}


def in_field(coefficient: Coefficient, p: int) -> Coefficient:
    """Modulo p, the integer of least absolute value."""
    if not p:
        return coefficient
    if coefficient.denominator % p == 0:
        raise InputError(f"the coefficient {coefficient} is not defined modulo {p}")
    return (coefficient.numerator * pow(coefficient.denominator, -1, p) + (p - 1) // 2) % p - (p - 1) // 2
