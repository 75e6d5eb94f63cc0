"""Checking the arguments that describe an ideal's ring."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from bridge.algebra.binomial import Binomial
from bridge.algebra.congruence import Sides
from bridge.algebra.lattice import Lattice
from bridge.algebra.parsing import names_in, plain_name
from bridge.algebra.polynomial_basis import Polynomial
from bridge.algebra.polynomials import Terms, in_brief, multidegree
from bridge.algebra.ring import Ring
from bridge.common.errors import InputError
from bridge.common.integers import Vector, integer, labelled_matrix, vector
from bridge.common.text import abridged, natural_key
from bridge.execution.apart import apart
from bridge.execution.limits import require
from bridge.ideals.polynomials import sides_of_binomial, symbols_in, terms_of, terms_of_each

if TYPE_CHECKING:
    import sympy

_QUICK_BITS = 10_000  # of a number whose test for primality takes under a second


def checked_characteristic(value: object) -> int:
    p = integer(value, "the characteristic")
    if p and not _is_prime(p):
        raise InputError(f"the characteristic must be 0 or a prime, and {p} is not prime")
    return p


def checked_prime(value: object) -> int:
    p = integer(value, "the prime of a Sylow subgroup")
    if not _is_prime(p):
        raise InputError(f"a Sylow subgroup needs a prime, and {p} is not prime")
    return p


def _is_prime(p: int) -> bool:
    """Past 256 bits a proof of primality takes long, and the Baillie-PSW test stands in."""
    from flint import fmpz

    def test() -> bool:
        return bool(fmpz(p).is_prime() if p < 2**256 else fmpz(p).is_probable_prime())

    return p > 1 and (test() if p.bit_length() < _QUICK_BITS else apart(test, "testing the prime"))


def checked_power(value: object, what: str = "the power") -> int:
    k = integer(value, f"{what} of an ideal")
    if k < 0:
        raise InputError(f"{what} of an ideal cannot be negative, and this one is {k}")
    return k


def require_variables(count: int) -> None:
    require(
        "variables",
        count,
        "the ideal would have {} variables",
        "The group, its identity and stabilization work at this size.",
    )


def listed_variables(variables: object) -> tuple[str | sympy.Symbol, ...]:
    """Names or SymPy symbols, from a sequence or from one string such as "x y z"."""
    if isinstance(variables, str):
        variables = re.findall(r"[^\s,]+", variables)
    if not isinstance(variables, Iterable):
        raise InputError(f"the variables must be a sequence of names or symbols, not {variables!r}")
    given = list(variables)
    result = tuple(v if getattr(v, "is_Symbol", False) else str(v) for v in given)
    if len(set(map(str, result))) < len(result):  # 1 and "1" are different labels, but print alike
        result = tuple(v if isinstance(u, str) or not isinstance(v, str) else f"x{v}" for u, v in zip(given, result))
    names = list(map(str, result))
    if len(set(names)) < len(names):
        raise InputError(f"the variable {next(v for v in names if names.count(v) > 1)!r} is named twice")
    return result


def rows_and_variables(
    rows: object, variables: object, what: str
) -> tuple[list[Vector], tuple[str | sympy.Symbol, ...] | None]:
    """A pandas table's columns name the variables, or are matched to those that are given."""
    given = None if variables is None else listed_variables(variables)
    vectors, columns = labelled_matrix(rows, what, None if given is None else list(map(str, given)))
    if given is None and columns and all(name.isidentifier() for name in columns):
        given = listed_variables(columns)
    return vectors, given


def binomial_sides(
    binomials: object, variables: object, characteristic: object
) -> tuple[list[Sides], tuple[str | sympy.Symbol, ...]]:
    """The sides of SymPy binomials, and their variables. A name stands for the binomials' symbol of that name."""
    if isinstance(binomials, str) or not isinstance(binomials, Iterable):
        raise InputError("the binomials must be a list of SymPy expressions; for a file, see read_lattice_ideal")
    polynomials, names = _in_symbols(binomials, variables)
    ring = Ring(names, checked_characteristic(characteristic), None, tuple(range(len(names))))
    found = (sides_of_binomial(terms_of(f, ring), ring.characteristic, f) for f in polynomials)
    return [sides for sides in found if sides is not None], names


def _in_symbols(given: Iterable[object], variables: object) -> tuple[list[object], tuple[str | sympy.Symbol, ...]]:
    polynomials = [f.to_sympy() if isinstance(f, Binomial) else f for f in given]
    by_name = {str(symbol): symbol for symbol in symbols_in(polynomials)}
    if variables is None:
        in_text = names_in(f for f in polynomials if isinstance(f, str)) - set(map(plain_name, by_name))
        variables = sorted([*symbols_in(polynomials), *in_text], key=lambda v: (natural_key(str(v)), str(v)))
    names = listed_variables(variables)
    require_variables(len(names))
    return polynomials, tuple(by_name.get(name, name) if isinstance(name, str) else name for name in names)


def generators_and_ring(given: Any, variables: object, characteristic: object) -> tuple[list[Terms], Ring]:
    """The ring has no grading yet. Our own polynomials bring their variables along."""
    is_single = isinstance(given, str | Polynomial) or hasattr(given, "as_expr") and not hasattr(given, "shape")
    if not is_single and (
        isinstance(given, bytes | Mapping) or not isinstance(given, Iterable) and not hasattr(given, "shape")
    ):
        raise InputError(
            f"the polynomials must be a list of texts or of SymPy expressions, not a {type(given).__name__}"
        )
    listed = [given] if is_single else list(given)
    own = next((f._ring for f in listed if isinstance(f, Polynomial | Binomial)), None)
    if variables is None and own is not None:
        variables = own.variables
    polynomials, names = _in_symbols(listed, variables)
    ring = Ring(names, checked_characteristic(characteristic), None, tuple(range(len(names))))
    generators = terms_of_each(polynomials, ring)
    require("degree", max((sum(e) for f in generators for e in f), default=0), "a polynomial has the degree {}")
    return generators, ring


def checked_matrix(grading: Any, generators: Iterable[Terms], ring: Ring) -> tuple[Vector, ...]:
    """A list of weights becomes one row."""
    if not hasattr(grading, "shape") and isinstance(grading, Iterator):
        grading = list(grading)
    is_list = isinstance(grading, Sequence) and not isinstance(grading, str)
    if len(getattr(grading, "shape", ())) == 2 or is_list and any(hasattr(row, "__len__") for row in grading):
        rows = tuple(labelled_matrix(grading, "the grading", ring.names)[0])
    else:
        rows = (vector(grading, "the grading", len(ring), ring.names),)
    if not rows or len(rows[0]) != len(ring):
        width = len(rows[0]) if rows else 0
        raise InputError(f"the grading has {width} columns, but it needs one for each of the {len(ring)} variables")
    for name, column in zip(ring.names, zip(*rows)):
        if sum(column) < 1:
            how = ", the sum of its column" * (len(rows) > 1)
            raise InputError(f"the grading must be positive, but {name} has the degree {sum(column)}{how}")
    for f in generators:
        degrees = sorted({multidegree(rows, exponents) for exponents in f})
        if len(degrees) > 1:
            shown = " and ".join(str(degree if len(rows) > 1 else degree[0]) for degree in degrees[:2])
            raise InputError(f"{in_brief(f, ring)} is not homogeneous in the grading: it has terms of degrees {shown}")
    return rows


def places_of_variables(given: Any, ring: Ring) -> tuple[int, ...]:
    """Of one name or symbol, or of several."""
    is_single = getattr(given, "is_Symbol", False) or isinstance(given, str) and given in ring.names
    places = {plain_name(name): v for v, name in enumerate(ring.names)} | {name: v for v, name in enumerate(ring.names)}
    if not is_single and not isinstance(given, Iterable):
        raise InputError(f"the variables must be names or symbols, not {given!r}")
    words = [given] if is_single else re.findall(r"[^\s,]+", given) if isinstance(given, str) else given
    found = {str(word): places.get(str(word), places.get(plain_name(str(word)))) for word in words}
    for word, place in found.items():
        if place is None:
            raise InputError(f"{word} is not a variable; the variables are {', '.join(abridged(ring.names, str, 20))}")
    return tuple(sorted({place for place in found.values() if place is not None}))


def monomial_exponents(monomials: object, variables: object) -> tuple[list[Vector], tuple[str | sympy.Symbol, ...]]:
    """From exponent vectors, texts or SymPy monomials, with the variables."""
    is_table = hasattr(monomials, "shape")
    if isinstance(monomials, str) or not (is_table or isinstance(monomials, Iterable)):
        raise InputError("the monomials must be a list of exponent vectors or of SymPy monomials")
    given: Any = monomials if is_table else list(cast(Iterable[object], monomials))
    if not is_table and any(
        isinstance(m, Binomial | str) or hasattr(m, "free_symbols") and not hasattr(m, "__len__") for m in given
    ):
        polynomials, symbols = _in_symbols(given, variables)
        terms = terms_of_each(polynomials, Ring(symbols, 0, None, ()))
        for f, found in zip(polynomials, terms):
            if set(found.values()) - {1, -1} or len(found) > 1:
                raise InputError(f"{f} is not a monomial")
        return [exponents for found in terms for exponents in found], symbols
    rows, names = rows_and_variables(given, variables, "the list of exponent vectors")
    size = len(rows[0]) if rows else getattr(given, "shape", (len(names or ()),))[-1]
    require_variables(size)
    if names is not None and len(names) != size:
        raise InputError(f"there are {len(names)} variables, but the exponent vectors have {size} entries")
    if negative := next((row for row in rows if min(row, default=0) < 0), None):
        raise InputError(f"the exponent vector {negative} has a negative entry")
    return rows, names or tuple(f"x{k}" for k in range(size))


def checked_grading(grading: object, lattice: Lattice, names: list[str]) -> Vector | None:
    if grading is None:
        return lattice.positive_grading()
    weights = vector(grading, "the grading", lattice.size, names)
    if min(weights, default=1) < 1:
        raise InputError(f"the grading must be positive, but it has the weight {min(weights)}")
    if not lattice.is_graded_by(weights):
        stray = next(v for v in lattice.generators if not Lattice([v], lattice.size).is_graded_by(weights))
        raise InputError(
            f"the ideal is not homogeneous in the grading {weights}: the vector {stray} has degree other than 0"
        )
    return weights


def checked_order(order: object, size: int) -> Vector:
    places = tuple(range(size)) if order is None else vector(order, "the order", size)
    if sorted(places) != list(range(size)):
        raise InputError(f"the order must list each position from 0 to {size - 1} once, not {places}")
    return places


def fresh_name(names: Iterable[str], wanted: str = "h") -> str:
    taken = set(names)
    while wanted in taken:
        wanted += "_"
    return wanted
