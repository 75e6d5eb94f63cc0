"""Reading the user's polynomials: SymPy's expressions, text, and the elements of our own bases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING, Any

from bridge.algebra import polynomials
from bridge.algebra.parsing import Parser, require_shallow
from bridge.algebra.polynomial_basis import Polynomial
from bridge.algebra.polynomials import Terms
from bridge.algebra.ring import Ring
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.common.text import natural_key

if TYPE_CHECKING:
    import sympy


def terms_of(polynomial: object, ring: Ring) -> Terms:
    """Coefficients by exponent vector, in the ring's field."""
    return terms_of_each([polynomial], ring)[0]


def terms_of_each(given: Iterable[object], ring: Ring) -> list[Terms]:
    """Text goes to our own parser, since SymPy would evaluate it."""
    parser = Parser(ring)

    def terms(f: object) -> Terms:
        if isinstance(f, Polynomial):
            return _moved(f, ring)
        return parser.polynomial(f) if isinstance(f, str) else _expanded(_as_expression(f, ring), ring)

    return list(map(terms, given))


def _moved(f: Polynomial, ring: Ring) -> Terms:
    """By the names of its variables."""
    if f._ring.characteristic not in (0, ring.characteristic):
        raise InputError(f"{f!r} has characteristic {f._ring.characteristic}, but the ideal has {ring.characteristic}")
    if f._ring.names == ring.names:
        return polynomials.tidy(dict(f.terms), ring.characteristic)
    return _expanded(polynomials.to_sympy(f.terms, f._ring), ring)


def _as_expression(given: Any, ring: Ring) -> sympy.Expr:
    import sympy

    if isinstance(given, sympy.Poly | sympy.polys.rings.PolyElement):
        domain = given.domain if isinstance(given, sympy.Poly) else given.ring.domain
        if domain.is_FiniteField and domain.characteristic() != ring.characteristic:
            raise InputError(f"{given} is over {domain}, but the ideal has characteristic {ring.characteristic}")
        given = given.as_expr()
    try:
        expression = sympy.sympify(given, strict=True)
    except sympy.SympifyError:
        expression = None
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"a polynomial must be text or a SymPy expression, not a {type(given).__name__}")
    return expression


def _expanded(expression: sympy.Expr, ring: Ring) -> Terms:
    """SymPy's own `expand` has no limit."""
    p, one = ring.characteristic, (0,) * len(ring)
    places = {symbol: k for k, symbol in enumerate(ring.symbols)}

    def terms(part: Any, depth: int) -> Terms:
        require_shallow(depth // 3)  # a sum, a product and a power for each bracket
        if part in places:
            return {(*one[: places[part]], 1, *one[places[part] + 1 :]): 1}
        if part.is_Rational:
            return polynomials.tidy({one: Fraction(int(part.p), int(part.q))}, p)
        if part.is_Pow and part.exp.is_Integer and part.exp >= 0:
            return polynomials.power(terms(part.base, depth + 1), int(part.exp), ring)
        if part.is_Add or part.is_Mul:
            pieces = [terms(piece, depth + 1) for piece in part.args]
            return (
                polynomials.total(pieces, p)
                if part.is_Add
                else reduce(lambda f, g: polynomials.product(f, g, p), pieces)
            )
        if part.is_number:
            raise InputError(f"the coefficient {part} is not an exact rational number")
        raise InputError(f"{part} is not a polynomial in the ideal's symbols {', '.join(ring.names)}")

    return terms(expression, 0)


def symbols_in(polynomials: Sequence[object]) -> list[sympy.Symbol]:
    """In the order of their names, with x2 before x10."""
    expressions = (f.as_expr() if hasattr(f, "ring") and hasattr(f, "as_expr") else f for f in polynomials)
    symbols = {symbol for f in expressions for symbol in getattr(f, "free_symbols", ())}
    return sorted(symbols, key=lambda symbol: natural_key(str(symbol)))


def binomial_sides_of(terms: Terms, p: int) -> tuple[Vector, Vector] | None:
    """u and v for ±(x^u - x^v); None for any other polynomial."""
    if len(terms) != 2 or sorted(terms.values()) != ([1, 1] if p == 2 else [-1, 1]):
        return None
    v, u = sorted(terms, key=terms.__getitem__)
    return u, v


def sides_of_binomial(terms: Terms, p: int, shown: object) -> tuple[Vector, Vector] | None:
    """The same for what must be such a binomial, or 0."""
    sides = binomial_sides_of(terms, p)
    if terms and sides is None:
        raise InputError(f"{shown} is not a difference of two monomials, so its ideal is no lattice ideal")
    return sides
