"""Buchberger's algorithm for any polynomials (Cox, Little and O'Shea, Ideals, Varieties, and Algorithms, chapter 2).

Pairs are chosen by their sugar (Giovini, Mora, Niesi, Robbiano and Traverso, 1991), and thinned out by the criteria of
Gebauer and Möller (1988). Over the rationals a polynomial is kept in integers without a common factor, and modulo a
prime it is kept monic. Nothing is done modulo a prime that is not the characteristic.

>>> ring = Ring(("x", "y"), 0, None, (0, 1))
>>> reduced_basis([{(2, 0): 1, (0, 1): -1}, {(1, 1): 2, (0, 0): -1}], ring).leads
((0, 2), (1, 1), (2, 0))
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import groupby
from math import gcd, inf
from operator import mul
from typing import Any, NamedTuple, TypeVar

from bridge.algebra.groebner import GroebnerBasis, OrderRows
from bridge.algebra.packing import Packing
from bridge.algebra.polynomials import Terms, in_field, in_integers
from bridge.algebra.ring import Ring
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint, foresee

Result = TypeVar("Result")
Coded = dict[int, int]  # integer coefficients, by the codes of their monomials

_FIRST_BOUND = 127  # on exponents; few bases pass it
_TERMS_IN_STEP = 4  # of a division
_BITS_IN_TERM = 512  # of a coefficient: a term with a longer one counts as several
_STEPS_AT_ONCE = 1000  # between two checkpoints
_MOST_REMEMBERED = 2_000_000  # monomials with their divisors


class _TooNarrow(Exception):
    """An exponent came up that the codes cannot hold."""


class Codes:
    """Each monomial as one integer: its packed exponents in the low bits, less its weights in the higher ones. So a
    product is a sum, the greater monomial has the smaller code, and `Packing`'s test for divisibility applies."""

    def __init__(self, ring: Ring, order_rows: OrderRows, bound: int) -> None:
        self.packing = packing = Packing(ring.order, bound)
        self._units = [1 << shift for shift in packing.shifts]  # the code of each variable
        shift = len(ring) * packing.width
        self.exponent_bits = (1 << shift) - 1
        for row in reversed(_rows_of(ring, order_rows)):
            self._units = [unit - (weight << shift) for unit, weight in zip(self._units, row)]
            shift += sum(map(abs, row)).bit_length() + packing.width + 1
        self.exponents = cache(packing.unpack)

    def of(self, exponents: Vector) -> int:
        return sum(map(mul, self._units, exponents))

    def coded(self, terms: Terms) -> tuple[Coded, int]:
        """The polynomial times its common denominator, and that denominator."""
        whole, scale = in_integers(terms)
        checkpoint(steps=len(terms) * (1 + len(self._units) // _TERMS_IN_STEP))
        return {self.of(exponents): c for exponents, c in whole.items()}, scale


def _rows_of(ring: Ring, order_rows: OrderRows) -> list[Vector]:
    """The rows of weights that come before the reverse lexicographic order."""
    return [ring.weights] if order_rows is None else [*order_rows, (1,) * len(ring)]


class Element(NamedTuple):
    lead: int
    coefficient: int  # of the lead
    tail: list[tuple[int, int]]
    sugar: int  # the degree that it would have, had the generators been homogenized
    steps: int  # of subtracting a multiple of it


class Pair(NamedTuple):
    sugar: int
    rank: int  # of the lcm in the term order
    first: int
    second: int
    lcm: int  # its packed exponents


class Division:
    """By a growing list of elements. Each term is divided by the first element whose lead divides it."""

    def __init__(self, ring: Ring, codes: Codes) -> None:
        self.ring, self.codes, self.p = ring, codes, ring.characteristic
        self.elements: list[Element] = []
        self._leads: list[int] = []
        self._searched: dict[int, int] = {}  # for a monomial, how many of the first leads do not divide it
        self._tests = 0  # of divisibility, since the last checkpoint

    def append(self, polynomial: Coded, sugar: int = 0) -> None:
        """Its terms are in descending order."""
        (lead, coefficient), *tail = polynomial.items()
        if self.p:
            inverse = pow(coefficient, -1, self.p)
            coefficient, tail = 1, [(m, c * inverse % self.p) for m, c in tail]
        else:
            content = gcd(*polynomial.values()) * (1 if coefficient > 0 else -1)
            coefficient, tail = coefficient // content, [(m, c // content) for m, c in tail]
        steps = 1 + len(tail) * (1 + coefficient.bit_length() // _BITS_IN_TERM) // _TERMS_IN_STEP
        self.elements.append(Element(lead, coefficient, tail, sugar, steps))
        self._leads.append(lead)

    def _divisor(self, monomial: int) -> Element | None:
        guards, leads = self.codes.packing.guards, self._leads
        if monomial & guards:
            raise _TooNarrow
        guarded, start = monomial + guards, self._searched.get(monomial, 0)
        if len(self._searched) > _MOST_REMEMBERED:
            self._searched.clear()
        for place in range(start, len(leads)):
            if (guarded - leads[place]) & guards == guards:
                self._searched[monomial] = place
                self._tests += place - start
                return self.elements[place]
        self._searched[monomial] = len(leads)
        self._tests += len(leads) - start
        return None

    def remainder(self, polynomial: Coded) -> tuple[Coded, int]:
        """That of a multiple of the polynomial, in descending order; and by what it was multiplied."""
        p, waiting, heap = self.p, dict(polynomial), list(polynomial)
        heapify(heap)
        done: Coded = {}
        scale, steps = 1, 0
        while heap:
            monomial = heappop(heap)
            c = waiting.pop(monomial) % p if p else waiting.pop(monomial)
            if not c:
                continue
            element = self._divisor(monomial)
            if element is None:
                done[monomial] = c
                continue
            if element.coefficient != 1:
                common = gcd(c, element.coefficient)
                c, factor = c // common, element.coefficient // common
                if factor != 1:
                    scale *= factor
                    waiting = {m: factor * x for m, x in waiting.items()}
                    done = {m: factor * x for m, x in done.items()}
                    steps += (len(waiting) + len(done)) * (1 + scale.bit_length() // _BITS_IN_TERM) // _TERMS_IN_STEP
            shift = monomial - element.lead
            for m, x in element.tail:
                m += shift
                if m in waiting:
                    waiting[m] -= c * x
                else:
                    waiting[m] = -c * x
                    heappush(heap, m)
            steps += 2 + element.steps * (1 + c.bit_length() // _BITS_IN_TERM)
            if steps > _STEPS_AT_ONCE:
                self._report(steps, len(waiting) + len(done))
                steps = 0
        self._report(steps + len(polynomial) + len(done), len(done))
        return done, scale

    def normal_forms(self, dividends: Sequence[Terms]) -> list[Terms]:
        forms = []
        for coded, denominator in map(self.codes.coded, dividends):
            remainder, scale = self.remainder(coded)
            forms.append(self.decoded(remainder, denominator * scale))
        return forms

    def _report(self, steps: int, terms: int) -> None:
        checkpoint("Gröbner basis", len(self.elements), steps=steps + self._tests // _TERMS_IN_STEP)
        require("list_length", terms, "a remainder has at least {} terms")
        self._tests = 0

    def decoded(self, polynomial: Coded, denominator: int) -> Terms:
        exponents, p = self.codes.exponents, self.p
        if denominator == 1:
            return {exponents(m): in_field(c, p) for m, c in polynomial.items()}
        return {exponents(m): in_field(Fraction(c, denominator), p) for m, c in polynomial.items()}


class Completion(Division):
    """The elements are a Gröbner basis up to the least sugar among the `_pairs`."""

    def __init__(self, ring: Ring, codes: Codes) -> None:
        super().__init__(ring, codes)
        self._pairs: list[Pair] = []  # a heap
        self._minimal: list[int] = []  # the places of the elements whose leads no later one divides
        self._excesses: list[int] = []  # of each element's sugar over the degree of its lead
        self._terms = 0

    @property
    def is_unit(self) -> bool:
        return bool(self.elements) and not self.elements[-1].lead

    def add(self, generator: Terms) -> bool:
        """Whether it leaves a remainder."""
        return self._add(self.codes.coded(generator)[0], max(map(self.ring.degree, generator)))

    def _add(self, polynomial: Coded, sugar: int) -> bool:
        remainder, _ = self.remainder(polynomial)
        if remainder:
            self._terms += len(remainder)
            require("basis_entries", self._terms, "the Gröbner basis needs at least {} terms")
            self.append(remainder, max(sugar, *map(self._degree, remainder)) if self.ring.grading is None else sugar)
            self._excesses.append(self.elements[-1].sugar - self._degree(self._leads[-1]))
            self._update(len(self.elements) - 1)
        return bool(remainder)

    def _degree(self, monomial: int) -> int:
        return self.ring.degree(self.codes.exponents(monomial))

    def _update(self, new: int) -> None:
        """Gebauer and Möller's step."""
        packing, bits = self.codes.packing, self.codes.exponent_bits
        guards, lead = packing.guards, self._leads[new] & bits
        # For each element, the lcm of its lead and the new one, over the new one.
        colon = packing.quotients([other & bits for other in self._leads[:new]], lead)

        # An old pair is needless if the new lead makes a chain of two smaller pairs of it.
        self._pairs = [
            pair
            for pair in self._pairs
            if (pair.lcm + guards - lead) & guards != guards
            or pair.lcm - lead in (colon[pair.first], colon[pair.second])
        ]
        # Of the new pairs, one is needed for each minimal lcm; and none, if some pair with that lcm has coprime leads.
        partners = {colon[k]: k for k in reversed(self._minimal)}
        coprime = {colon[k] for k in self._minimal if colon[k] == self._leads[k] & bits}
        quotients = packing.minimal(partners)
        checkpoint(steps=len(colon) + (len(self._pairs) + len(partners) * len(quotients) // 2) // _TERMS_IN_STEP)
        for quotient in quotients:
            partner = partners[quotient]
            if quotient not in coprime and (self.elements[partner].tail or self.elements[new].tail):
                self._pairs.append(self._pair(partner, new, lead + quotient))
        heapify(self._pairs)
        self._minimal = [k for k in self._minimal if (self._leads[k] + guards - lead) & guards != guards] + [new]

    def _pair(self, first: int, second: int, lcm: int) -> Pair:
        excess = max(self._excesses[first], self._excesses[second])
        exponents = self.codes.exponents(lcm)
        return Pair(self.ring.degree(exponents) + excess, -self.codes.of(exponents), first, second, lcm)

    def _s_polynomial(self, pair: Pair) -> Coded:
        f, g, lcm = self.elements[pair.first], self.elements[pair.second], -pair.rank
        common = gcd(f.coefficient, g.coefficient)
        of_f, of_g = g.coefficient // common, f.coefficient // common
        difference = {m + lcm - f.lead: of_f * c for m, c in f.tail}
        for m, c in g.tail:
            m += lcm - g.lead
            difference[m] = difference.get(m, 0) - of_g * c
        return difference

    def complete(self, highest: float = inf) -> None:
        """Up to that sugar."""
        while self._pairs and self._pairs[0].sugar <= highest and not self.is_unit:
            pair = heappop(self._pairs)
            self._add(self._s_polynomial(pair), pair.sugar)

    def reduced(self, order_rows: OrderRows) -> GroebnerBasis:
        """In ascending order, so that each tail is divided only by elements that are reduced already."""
        smaller = Division(self.ring, self.codes)
        for element in sorted((self.elements[k] for k in self._minimal), reverse=True):
            smaller.append(smaller.remainder({element.lead: element.coefficient, **dict(element.tail)})[0])
        leads = (self.codes.exponents(element.lead) for element in smaller.elements)
        tails = (tuple(smaller.decoded(dict(e.tail), e.coefficient).items()) for e in smaller.elements)
        return GroebnerBasis(self.ring, leads, tails, order_rows)


def _with_room(work: Callable[[Codes], Result], given: Sequence[Terms], ring: Ring, order_rows: OrderRows) -> Result:
    """The work starts again with wider codes, if an exponent outgrows them."""
    bound = max([_FIRST_BOUND, *(2 * max(exponents, default=0) for terms in given for exponents in terms)])
    while True:
        try:
            return work(Codes(ring, order_rows, bound))
        except _TooNarrow:
            bound *= bound


def reduced_basis(
    generators: Sequence[Terms], ring: Ring, order_rows: OrderRows = None, highest: float = inf
) -> GroebnerBasis:
    """The order must be a well-order, unless the generators are homogeneous. If they are, it can stop at the elements
    of the `highest` degree."""

    def completed(codes: Codes) -> GroebnerBasis:
        foresee(sum(map(len, generators)) * (2 + len(ring) // _TERMS_IN_STEP))
        completion = Completion(ring, codes)
        ranked = sorted((max(map(ring.degree, f)), -min(map(codes.of, f)), k) for k, f in enumerate(generators) if f)
        for degree, group in groupby(ranked, key=lambda entry: entry[0]):
            if degree > highest:
                break
            completion.complete(degree - 1)
            for _, _, k in group:
                completion.add(generators[k])
        completion.complete(highest)
        return completion.reduced(order_rows)

    return _with_room(completed, generators, ring, order_rows)


def minimal_places(ascending: Sequence[Terms], ring: Ring) -> list[int]:
    """Of homogeneous polynomials in ascending degree, those that the earlier ones do not generate."""

    def chosen(codes: Codes) -> list[int]:
        completion, places = Completion(ring, codes), []
        for k, f in enumerate(ascending):
            completion.complete(ring.degree(next(iter(f))))
            if completion.add(f):
                places.append(k)
        return places

    return _with_room(chosen, ascending, ring, None)


def normal_forms(dividends: Sequence[Terms], basis: GroebnerBasis) -> list[Terms]:
    return Divider(basis).normal_forms(dividends)


class Divider:
    """For one division by a basis after another. Only the elements whose leads are low enough to divide a term take
    part, and they are coded once."""

    def __init__(self, basis: GroebnerBasis) -> None:
        self._basis = basis
        self._height: Callable[[Vector], Any] = basis.rank_of if basis.ring.grading is None else basis.ring.degree
        self._last: tuple[Any, Division] | None = None  # with the height up to which it has the elements

    def normal_forms(self, dividends: Sequence[Terms]) -> list[Terms]:
        monomials = {exponents for f in dividends for exponents in f}
        if not monomials:
            return [{} for _ in dividends]
        top, basis, last = max(map(self._height, monomials)), self._basis, self._last
        if last and top <= last[0] and max(max(m, default=0) for m in monomials) <= _FIRST_BOUND:
            with suppress(_TooNarrow):
                return last[1].normal_forms(dividends)
        divisors = [dict(f) for f in basis.elements() if self._height(f[0][0]) <= top]

        def divided(codes: Codes) -> list[Terms]:
            division = Division(basis.ring, codes)
            for divisor in divisors:
                division.append(codes.coded(divisor)[0])
            self._last = top, division
            return division.normal_forms(dividends)

        return _with_room(divided, [*dividends, *divisors], basis.ring, basis.order_rows)
