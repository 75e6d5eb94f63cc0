"""The parser of polynomials. Text is parsed, and never evaluated.

    sum     = product, {("+" | "-"), product}
    product = signed, {("*" | "/"), signed}        and a whole number may stand directly before a name or a bracket
    signed  = {"+" | "-"}, atom, [("^" | "**"), exponent]
    atom    = whole number | name | "(", sum, ")"

In compact notation, as in 2/3a2b for 2/3*a^2*b, the signs * and ^ may be left out.

>>> Parser(Ring(("x", "y"), 0, None, (0, 1))).polynomial("2/3*x^2 - (x - y)*y")
{(2, 0): Fraction(2, 3), (1, 1): -1, (0, 2): 1}
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from bridge.algebra import polynomials
from bridge.algebra.polynomials import Terms, in_field
from bridge.algebra.ring import Coefficient, Ring
from bridge.algebra.scanning import CLOSING, Scanner, in_plain_signs, lexicon
from bridge.common.errors import InputError, LimitError
from bridge.common.integers import any_digits
from bridge.common.text import abridged
from bridge.execution.limits import require
from bridge.execution.work import checkpoint

MOST_NESTING = 150  # of brackets; each takes up to five of Python's thousand frames
_SHORT_DIGITS = 600  # Python reads so many, whatever its cap on digits is
_MOST_DIGITS = 100_000  # of one number; Python's time to read it grows with their square
_MOST_BITS = 40 * _MOST_DIGITS  # of a product of numbers: a dozen of the longest
_SPELLINGS_KEPT = 10_000  # ten for each variable that the default limit allows
_RINGS_KEPT = 8  # with their spellings, since a loop reads one polynomial after another in the same few

INDICES = r"[0-9]++(?:, ?[0-9]++)*+"
INDEXED_NAME = re.compile(rf"[^\W\d](?:_\{{{INDICES}\}}|[\w'])*+(?:\({INDICES}\)|\[{INDICES}\])*+")
_WITH_POWER_OF_TEN = re.compile(r"[0-9]++[eE][+-]?[0-9]")
_POWER = r"[A-Za-z][A-Za-z0-9_]*+(?:\^[0-9]{1,9})?"
_PLAIN_TERM = re.compile(
    rf"(?P<sign>[+-]?) ?(?:(?P<number>[0-9]{{1,99}})\*)?(?P<powers>{_POWER}(?:\*{_POWER})*+)(?= ?(?:[-+)]|\Z))"
)
_TOKENS = lexicon()


class Term(NamedTuple):
    """A number times some powers, each the place of a variable and its exponent."""

    coefficient: Coefficient
    powers: tuple[tuple[int, int], ...] = ()


@lru_cache(_SPELLINGS_KEPT)
def plain_name(name: str) -> str:
    """One spelling for all kinds of index.

    >>> {plain_name(name) for name in ("x_1_2", "x(1)(2)", "x_(1,2)", "x_{1,2}", "x[1, 2]")}
    {'x_1_2'}
    """
    return re.sub(r"_?[({\[][0-9, ]++[)}\]]", lambda m: "_".join(["", *re.findall("[0-9]++", m[0])]), name)


def names_in(texts: Iterable[str]) -> set[str]:
    """The variables that occur, as plain names."""
    return checked_names({name for text in texts for name in INDEXED_NAME.findall(text)})


def checked_names(spelled: Iterable[str]) -> set[str]:
    names = set(map(plain_name, spelled))
    for name in names:
        if not name.replace("'", "").isidentifier():
            raise InputError(f"cannot read {name!r} as a variable; write a power as x^2")
    return names


def require_shallow(depth: int) -> None:
    if depth > MOST_NESTING:
        raise LimitError(f"a polynomial's brackets are nested past the limit of {MOST_NESTING}")


def whole_number(digits: str) -> int:
    if len(digits) < _SHORT_DIGITS:
        return int(digits)
    if len(digits) > _MOST_DIGITS:
        raise LimitError(f"a polynomial has a number of {len(digits):,} digits, past the limit of {_MOST_DIGITS:,}")
    with any_digits():
        return int(digits)


class Grammar:
    """The grammar above, at the `scanner`, for polynomials in `ring`. A subclass says what a name stands for.

    `compact` is the pattern of one variable where the notation is compact, and else None.
    """

    scanner: Scanner
    ring: Ring
    compact: re.Pattern[str] | None = None
    division: tuple[str, ...] = ("/",)

    def named(self, depth: int) -> Term | Terms:
        """Take the name at which the scanner stands, with its indices, and give its value."""
        raise NotImplementedError

    def fault(self, reason: str) -> InputError:
        """The error to raise where the scanner stands."""
        raise NotImplementedError

    def unexpected(self, wanted: str) -> InputError:
        kind, word = self.scanner.kind, self.scanner.word
        if kind == "decimal":
            return self.fault("a decimal number is not exact; write a fraction such as 1/2")
        found = {"end": "the text ends", "break": "the line ends"}.get(kind, f"{word[:40]!r} stands")
        return self.fault(f"{found} where {wanted} should be")

    def expect(self, word: str) -> None:
        if not self.scanner.accept(word):
            raise self.unexpected(f"the bracket {word}" if word in "()[]{}" else word)

    def sum(self, depth: int = 0) -> Terms:
        require_shallow(depth)
        summands = [self.product(depth)]
        while self.scanner.word in ("+", "-"):
            checkpoint("reading a polynomial", len(summands))
            summands.append(self.product(depth))
        return polynomials.total(summands, self.ring.characteristic) if summands[1:] else summands[0]

    def product(self, depth: int) -> Terms:
        """Single terms are gathered in place, so that a long product takes one pass over the variables."""
        scanner, p = self.scanner, self.ring.characteristic
        coefficient: Coefficient = 1
        exponents = [0] * len(self.ring.variables)
        of_sums: Terms | None = None  # the product of the other factors
        divides = False
        while True:
            while scanner.word in ("+", "-"):
                coefficient = -coefficient if scanner.take() == "-" else coefficient
            factor = self._inverse(depth) if divides else self.power(depth)
            if isinstance(factor, dict):
                of_sums = factor if of_sums is None else self._times(of_sums, factor)
            else:
                if factor.coefficient != 1:
                    coefficient = self._short(coefficient * factor.coefficient)
                for place, exponent in factor.powers:
                    exponents[place] += exponent
            if scanner.word == "*" or scanner.word in self.division:
                divides = scanner.word != "*"
                if divides:
                    self.before_division(is_number=not any(exponents) and not any(map(any, of_sums or ())))
                scanner.take()
            elif not self._is_side_by_side():
                break
            elif divides and not self.compact:
                raise self.fault("after a division, write * or brackets to show what is divided")
            else:
                divides = False
        coefficient = in_field(coefficient, p)
        term = {tuple(exponents): coefficient} if coefficient else {}
        return term if of_sums is None else self._times(of_sums, term)

    def before_division(self, is_number: bool) -> None:
        """For a notation in which some divisions are not those of fractions. `is_number` tells of the dividend."""

    def _times(self, f: Terms, g: Terms) -> Terms:
        checkpoint("multiplying", steps=len(f) + len(g))
        terms = polynomials.product(f, g, self.ring.characteristic)
        self._short(next(iter(terms.values()), 0))
        return terms

    def _short(self, number: Coefficient) -> Coefficient:
        if number.numerator.bit_length() + number.denominator.bit_length() > _MOST_BITS:
            raise LimitError(f"a polynomial multiplies out to a number past the limit of {_MOST_BITS:,} bits")
        return in_field(number, self.ring.characteristic)

    def _is_side_by_side(self) -> bool:
        """As in 2x or 3(x + y)."""
        scanner = self.scanner
        starts_a_factor = scanner.kind == "name" or scanner.word == "("
        return starts_a_factor and scanner.is_joined and bool(self.compact or scanner.last_kind == "number")

    def _inverse(self, depth: int) -> Term:
        start, p = self.scanner.mark(), self.ring.characteristic
        divisor = self.as_terms(self.power(depth))
        if divisor and not any(map(any, divisor)):
            return Term(in_field(1 / Fraction(*divisor.values()), p))
        self.scanner.return_to(start)
        raise self.fault(
            "one can divide only by a number" if divisor else "this divides by 0" + f" modulo {p}" * (p > 0)
        )

    def as_terms(self, value: Term | Terms) -> Terms:
        if isinstance(value, dict):
            return value
        exponents = [0] * len(self.ring)
        for place, exponent in value.powers:
            exponents[place] += exponent
        return polynomials.tidy({tuple(exponents): value.coefficient}, self.ring.characteristic)

    def power(self, depth: int) -> Term | Terms:
        scanner, base = self.scanner, self.atom(depth)
        is_short = self.compact and scanner.kind == "number" and scanner.is_joined
        if not is_short and not scanner.accept("^", "**"):
            return base
        k = self.exponent(depth)
        if k < 0:
            raise self.fault(f"the exponent {k} is negative")
        require("degree", k, "a polynomial has the exponent {}")
        if scanner.word in ("^", "**"):
            raise self.fault("a power of a power needs brackets, as in (x^2)^3")
        if isinstance(base, dict) or base.coefficient != 1:
            return polynomials.power(self.as_terms(base), k, self.ring)
        return Term(1, tuple([(place, k * exponent) for place, exponent in base.powers]))

    def exponent(self, depth: int) -> int:
        opening = self.scanner.accept("(", "{")
        if self.scanner.kind != "number":
            raise self.unexpected("an exponent, a whole number that is not negative,")
        k = whole_number(self.scanner.take())
        if opening:
            self.expect(CLOSING[opening])
        return k

    def atom(self, depth: int) -> Term | Terms:
        scanner = self.scanner
        if scanner.kind == "name":
            return self.named(depth)
        if scanner.kind == "number":
            if not self.compact and scanner.sees(_WITH_POWER_OF_TEN):
                raise self.fault("a decimal number is not exact; write a fraction such as 1/2")
            return Term(whole_number(scanner.take()))
        if not scanner.accept("("):
            raise self.unexpected("a number, a variable or a bracket")
        terms = self.sum(depth + 1)
        self.expect(")")
        return terms


@lru_cache(_RINGS_KEPT)
def _places_of(names: tuple[str, ...]) -> dict[str, int]:
    spellings = Counter(map(plain_name, names))
    places = {plain: v for v, plain in enumerate(map(plain_name, names)) if spellings[plain] == 1}
    return places | {name: v for v, name in enumerate(names)}


class Parser(Grammar):
    """For single polynomials in one ring. A variable may be spelled with another kind of index, if that is not
    ambiguous."""

    def __init__(self, ring: Ring, compact: re.Pattern[str] | None = None) -> None:
        self.ring, self.compact, self._places = ring, compact, _places_of(ring.names)

    def product(self, depth: int) -> Terms:
        """Most are plain terms, which one pattern reads in a quarter of the grammar's time."""
        found = None if self.compact else self.scanner.sees(_PLAIN_TERM)
        if found is None:
            return super().product(depth)
        exponents = [0] * len(self.ring.variables)
        for factor in found["powers"].split("*"):
            name, _, exponent = factor.partition("^")
            if name not in self._places:
                return super().product(depth)
            if exponent:
                require("degree", int(exponent), "a polynomial has the exponent {}")
            exponents[self._places[name]] += int(exponent or 1)
        self.scanner.take_up_to(found.end())
        coefficient = in_field(int(found["sign"] + (found["number"] or "1")), self.ring.characteristic)
        return {tuple(exponents): coefficient} if coefficient else {}

    def polynomial(self, text: str) -> Terms:
        self.scanner = Scanner(in_plain_signs(text), _TOKENS)
        terms = self.sum()
        if self.scanner.kind != "end":
            raise self.unexpected("a sign such as + or *")
        return terms

    def fault(self, reason: str) -> InputError:
        text, place = self.scanner.text, self.scanner.start
        start = max(0, place - 40)
        shown = "..." * bool(start) + text[start : start + 80] + "..." * (len(text) > start + 80)
        hint = {",": "; give several polynomials as a list", "=": "; write f = g as f - (g)"}.get(self.scanner.word, "")
        return InputError(f"cannot read the polynomial {shown!r} at character {place + 1}: {reason}{hint}")

    def named(self, depth: int) -> Term:
        found = self.scanner.sees(self.compact or INDEXED_NAME)
        spelled = found[0] if found else self.scanner.word
        place = self._places.get(spelled, self._places.get(plain_name(spelled)))
        if place is None:
            names = ", ".join(abridged(self.ring.names, str, 20)) or "none"
            raise self.fault(f"{spelled[:40]} is not a variable; the variables are {names}")
        self.scanner.take_up_to(self.scanner.start + len(spelled))
        return Term(1, ((place, 1),))
