"""Sparse polynomials as dicts from exponent vectors to coefficients, and their arithmetic.

No coefficient is 0. Over the rationals a whole number is an `int`. Modulo a prime p, each coefficient is the integer of
least absolute value, so that a polynomial has one form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from math import comb, lcm, log2, prod
from operator import add, mul, sub
from typing import TYPE_CHECKING

from bridge.algebra.ring import Coefficient, Ring
from bridge.common.errors import InputError
from bridge.common.integers import Vector, any_digits
from bridge.common.text import signed_sum
from bridge.execution.limits import require
from bridge.execution.work import checkpoint

if TYPE_CHECKING:
    import sympy

Terms = dict[Vector, Coefficient]
Frozen = tuple[tuple[Vector, Coefficient], ...]  # the same terms in descending order, to be hashed and shown

_BITS_IN_STEP = 256  # of a coefficient: a term with a longer one counts as several
_VARIABLES_IN_STEP = 32  # the same for the exponents
_EXPANDING = "multiplying this out takes about {} steps"


def in_field(coefficient: Coefficient, p: int) -> Coefficient:
    if not isinstance(coefficient, int):
        if not p:
            return coefficient if coefficient.denominator > 1 else coefficient.numerator
        if coefficient.denominator % p == 0:
            raise InputError(f"the coefficient {coefficient} is not defined modulo {p}")
        coefficient = coefficient.numerator * pow(coefficient.denominator, -1, p)
    return (coefficient + (p - 1) // 2) % p - (p - 1) // 2 if p else coefficient


def tidy(terms: Mapping[Vector, Coefficient], p: int) -> Terms:
    """In the one form that this module describes."""
    return {exponents: reduced for exponents, c in terms.items() if (reduced := in_field(c, p))}


def frozen(terms: Terms, rank_of: Callable[[Vector], Vector]) -> Frozen:
    return tuple(sorted(terms.items(), key=lambda term: rank_of(term[0]), reverse=True))


def collected(terms: Terms, key: Callable[[Vector], Vector | None], p: int) -> Terms:
    """The sum of the coefficients for each key. A term whose key is None is dropped."""
    sums: Terms = {}
    for exponents, c in terms.items():
        if (place := key(exponents)) is not None:
            sums[place] = sums.get(place, 0) + c
    return tidy(sums, p)


def total(polynomials: Iterable[Terms], p: int) -> Terms:
    sums: Terms = {}
    for terms in polynomials:
        for exponents, c in terms.items():
            sums[exponents] = sums.get(exponents, 0) + c
    return tidy(sums, p)


def scaled(terms: Terms, factor: Coefficient, p: int) -> Terms:
    return tidy({exponents: factor * c for exponents, c in terms.items()}, p)


def in_integers(terms: Mapping[Vector, Coefficient]) -> tuple[dict[Vector, int], int]:
    """The polynomial times its common denominator, and that denominator."""
    scale = lcm(*(c.denominator for c in terms.values()))
    return {exponents: c.numerator * (scale // c.denominator) for exponents, c in terms.items()}, scale


def product(f: Terms, g: Terms, p: int) -> Terms:
    """
    >>> product({(1,): 1, (0,): 1}, {(1,): 1, (0,): -1}, 0)
    {(2,): 1, (0,): -1}
    """
    if not f or not g:
        return {}
    shorter, longer = (f, g) if len(f) <= len(g) else (g, f)
    if len(shorter) == 1:
        ((u, a),) = shorter.items()
        return {tuple(map(add, u, v)): in_field(a * b, p) for v, b in longer.items()}
    require("expansion", steps_of_product([f], [g]), _EXPANDING)
    sums: Terms = {}
    for u, a in shorter.items():
        checkpoint("multiplying", steps=len(longer))
        for v, b in longer.items():
            exponents = tuple(map(add, u, v))
            sums[exponents] = sums.get(exponents, 0) + a * b
    return tidy(sums, p)


def products(left: Sequence[Terms], right: Sequence[Terms], p: int) -> list[Terms]:
    require("expansion", steps_of_product(left, right), _EXPANDING)
    return [product(f, g, p) for f in left for g in right]


def powers(generators: Sequence[Terms], k: int, ring: Ring) -> list[Terms]:
    """The products of k generators, with repeats. Each is made from one of k - 1, by a factor that is no earlier."""
    if len(generators) == 1 or not k:
        return [power(generators[0] if k else {}, k, ring)]
    if not generators:
        return []
    require("expansion", k * k // 2, _EXPANDING)
    require("expansion", comb(len(generators) + k, k), _EXPANDING)
    level, steps = list(enumerate(generators)), 0  # each product with the place of its last factor
    for _ in range(k - 1):
        steps += steps_of_product([f for _, f in level], generators) // 2
        require("expansion", steps, "multiplying this out takes at least {} steps")
        level = [
            (j, product(f, generators[j], ring.characteristic)) for i, f in level for j in range(i, len(generators))
        ]
    return [f for _, f in level]


def steps_of_product(left: Iterable[Terms], right: Iterable[Terms]) -> int:
    """To multiply each polynomial on the left by each on the right."""
    return prod(sum(map(_size, side)) for side in (left, right))


def _size(terms: Terms) -> int:
    bits = sum(c.numerator.bit_length() + c.denominator.bit_length() for c in terms.values())
    return len(terms) + bits // _BITS_IN_STEP


def power(f: Terms, k: int, ring: Ring) -> Terms:
    """By the binomial theorem, on one term and the rest. The size is foreseen, and refused before any work.

    >>> power({(1,): 1, (0,): -1}, 3, Ring(("x",), 0, None, (0,)))
    {(3,): 1, (2,): -3, (1,): 3, (0,): -1}
    """
    p, one = ring.characteristic, (0,) * len(ring)
    if not k or not f:
        return {} if k else {one: 1}
    (first, c), *others = f.items()
    if others or abs(c) != 1:
        require("expansion", steps_of_power(f, k, p), _EXPANDING)

    def term_to_the(exponent: int, factor: int) -> Terms:
        coefficient = pow(int(c), exponent, p) if p else c**exponent
        return {tuple([exponent * e for e in first]): factor * coefficient}

    pieces = [tidy(term_to_the(k, 1), p)]
    rest, power_of_rest, binomial = dict(others), dict[Vector, Coefficient]({one: 1}), 1
    for i in range(1, k + 1) if rest else ():
        power_of_rest, binomial = product(power_of_rest, rest, p), binomial * (k - i + 1) // i
        checkpoint("multiplying", steps=len(power_of_rest))
        pieces.append(product(tidy(term_to_the(k - i, binomial), p), power_of_rest, p))
    return total(pieces, p) if rest else pieces[0]


def steps_of_power(f: Terms, k: int, p: int) -> int:
    """From bounds on the terms that are made, and on the length of their coefficients."""
    whole, denominator = in_integers(f)
    bits = round(1024 * log2(len(f) if p else sum(map(abs, whole.values())) * denominator)) * k // 1024
    if len(f) == 1:
        return (1 + bits // _BITS_IN_STEP) ** 2 // 64  # squaring a long number is nearly all of the work
    if k.bit_length() > 64:
        return k * k
    in_a_box = k * prod(k * (max(column) - min(column)) + 1 for column in zip(*f))
    terms = min(in_a_box, comb(k + len(f) - 1, k)) if min(k, len(f)) < 1000 else in_a_box
    return terms * (len(f) + bits // _BITS_IN_STEP + len(next(iter(f))) // _VARIABLES_IN_STEP)


def exact_quotient(f: Terms, g: Terms, p: int) -> Terms:
    """Of a multiple of g. The greatest exponents as tuples lead."""
    lead, quotient = max(g), {}
    while f:
        top = max(f)
        term = tidy({tuple(map(sub, top, lead)): Fraction(f[top], g[lead])}, p)
        quotient.update(term)
        f = total([f, product(scaled(term, -1, p), g, p)], p)
    return quotient


def is_homogeneous(terms: Terms, degree: Callable[[Vector], object]) -> bool:
    return len(set(map(degree, terms))) <= 1


def multidegree(rows: Sequence[Vector], exponents: Vector) -> Vector:
    return tuple([sum(map(mul, row, exponents)) for row in rows])


def are_graded_by(rows: Sequence[Vector], polynomials: Iterable[Terms]) -> bool:
    """Whether each is homogeneous for every row of weights."""
    degree = partial(multidegree, rows)
    for count, f in enumerate(polynomials):
        checkpoint("grading", count, steps=len(f))
        if len(f) > 1 and not is_homogeneous(f, degree):
            return False
    return True


def homogenized(terms: Terms) -> Terms:
    """By a new last variable, in the plain degree."""
    top = max(map(sum, terms), default=0)
    return {(*exponents, top - sum(exponents)): c for exponents, c in terms.items()}


def as_text(terms: Iterable[tuple[Vector, Coefficient]], ring: Ring) -> str:
    with any_digits():
        return signed_sum(((c, ring.text_monomial(exponents)) for exponents, c in terms), "*")


def to_sympy(terms: Iterable[tuple[Vector, Coefficient]], ring: Ring) -> sympy.Expr:
    from sympy import Add

    return Add(*(c * ring.sympy_monomial(exponents) for exponents, c in terms))


def to_json(terms: Frozen) -> list[list[object]]:
    with any_digits():
        return [[list(exponents), c if isinstance(c, int) else str(c)] for exponents, c in terms]


def in_brief(terms: Terms, ring: Ring) -> str:
    """For a message."""
    text = as_text(frozen(terms, ring.rank_of), ring)
    return text if len(text) <= 200 else f"{text[:200]}..."
