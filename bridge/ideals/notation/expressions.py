"""The values other than polynomials that a statement can write out: rings, their data, lists and ideals.

ideal   = factors, {"+", (factors | product)}
factors = operand, ["^", exponent], {"*", operand, ["^", exponent]}
operand = the notation's own | name | "(", ideal, ")"
item    = ideal | list | polynomial | string of polynomials
"""

from __future__ import annotations

import re
from typing import Any, ClassVar

from bridge.algebra import polynomials
from bridge.algebra.parsing import require_shallow
from bridge.algebra.polynomials import Terms
from bridge.common.errors import InputError
from bridge.execution.limits import require, require_memory
from bridge.execution.work import checkpoint
from bridge.ideals.notation.rings import DeclaredRing, quotient_ring, unsupported_ring
from bridge.ideals.notation.scope import (
    Data,
    Field,
    Generators,
    Scope,
    variables_of,
)

_BYTES_OF_EXPONENT = 8


class Expressions(Scope):
    constructors: ClassVar[frozenset[str]] = frozenset()  # the words with which an ideal starts
    list_opening: ClassVar[str] = "["

    def __init__(self) -> None:
        super().__init__()
        self._used: set[Generators] = set()  # by the statement at hand

    # What a notation adds

    def field(self) -> Field | None:
        """The field at the scanner, if one starts there."""
        return None

    def ring_over(self, field: Field) -> DeclaredRing | None:
        """The ring whose variables follow this field, if they do."""
        return None

    def constructed(self, depth: int) -> Generators:
        """The ideal that starts with one of the `constructors`, by default with its generators in brackets."""
        self.scanner.take()
        self.expect("(")
        self.takes_ring_argument()
        return self.joined(self.listed(lambda: self.item(depth + 1), closing=")"), is_ideal=True)

    # Rings and their data

    def field_or_ring(self, depth: int = 0) -> Field | DeclaredRing | None:
        """The one at the scanner, if one starts there."""
        require_shallow(depth)
        scanner, start, known = self.scanner, self.scanner.mark(), self.value_ahead()
        base: Field | DeclaredRing | None
        if scanner.accept("("):
            base = self.field_or_ring(depth + 1)
            if base is not None:
                self.expect(")")
        elif isinstance(known, Field | DeclaredRing):
            base = known
            scanner.take()
        else:
            base = self.field() if known is None else None
        if isinstance(base, Field):
            base = self.ring_over(base) or base
        if isinstance(base, DeclaredRing):
            self.refuse_rings_from_a_ring()
        if base is None or base is known and scanner.word in ("(", ".", "!") or scanner.kind == "decimal":
            scanner.return_to(start)  # a polynomial, as in R(1)
            return None
        return base

    def written_ring(self) -> DeclaredRing:
        """The one that must stand here."""
        ring = self.field_or_ring()
        if not isinstance(ring, DeclaredRing):
            raise self.unexpected("a ring")
        return ring

    def refuse_rings_from_a_ring(self) -> None:
        word = self.scanner.word
        if word == "/" or word == "." and self.scanner.next_word() in ("quotient", "quo", "quotient_ring"):
            raise quotient_ring()
        if word == "[":
            raise unsupported_ring("a ring whose coefficients are polynomials")

    def coefficients(self) -> int:
        """The characteristic of the field that must stand here."""
        known = self.value_ahead()
        if isinstance(known, Field):
            self.scanner.take()
            return known.characteristic
        field = self.field() if known is None else None
        if field is None:
            raise unsupported_ring(f"a ring with the coefficients {self.scanner.word[:40]}")
        return field.characteristic

    def takes_ring_argument(self) -> None:
        """If the name of a ring and a comma stand here, as in ideal(R, [x, y]), the statement is in that ring."""
        ring = self.value_ahead()
        if isinstance(ring, DeclaredRing) and self.scanner.next_word() == ",":
            self.need(ring)
            self.scanner.take()
            self.scanner.take()

    def data(self, depth: int = 0) -> Any:
        """An integer, a string, or a list of such."""
        require_shallow(depth)
        scanner, known = self.scanner, self.value_ahead()
        if isinstance(known, Data):
            if isinstance(known.value, InputError):
                raise known.value
            scanner.take()
            return known.value
        if scanner.kind == "string":
            return scanner.take()[1:-1]
        if scanner.word in ("[", "{") or self.is_tuple_ahead():
            return self.listed(lambda: self.data(depth + 2))
        return self.integer(depth)

    # Ideals and lists

    def is_ideal_ahead(self) -> bool:
        scanner, start = self.scanner, self.scanner.mark()
        while scanner.word == "(":
            require_shallow(scanner.depth)
            scanner.take()
        known = self.values.get(scanner.word)
        is_named = isinstance(known, Generators) and known.is_ideal and scanner.next_word() != "["
        is_ideal = is_named or known is None and scanner.word in self.constructors
        scanner.return_to(start)
        return is_ideal

    def is_tuple_ahead(self) -> bool:
        scanner, start, inside = self.scanner, self.scanner.mark(), self.scanner.depth + 1
        if not scanner.accept("("):
            return False
        while scanner.depth >= inside and scanner.kind != "end" and (scanner.word, scanner.depth) != (",", inside):
            scanner.take()
        is_tuple = scanner.depth == inside and scanner.word == ","
        scanner.return_to(start)
        return is_tuple

    def is_list_ahead(self) -> bool:
        known = self.values.get(self.scanner.word)
        is_named = isinstance(known, Generators) and self.scanner.next_word() not in ("[", "#")
        return is_named or self.scanner.word == self.list_opening or self.is_tuple_ahead()

    def ideal(self, depth: int) -> Generators:
        require_shallow(depth)
        first = self._factors(depth)
        if not self.scanner.accept("+"):
            return first
        return Generators(self.working, self.joined([first, *self.summands(depth)], True).polynomials, True, False)

    def summands(self, depth: int) -> list[Generators]:
        """After an ideal and a +. In I + x + y, each of x and y is a further generator."""
        summands: list[Generators] = []
        while not summands or self.scanner.accept("+"):
            summands.append(self._factors(depth) if self.is_ideal_ahead() else self.single(self.product(depth)))
        return summands

    def _factors(self, depth: int) -> Generators:
        result = self._power_of_ideal(depth)
        while self.scanner.accept("*"):
            is_ideal = self.is_ideal_ahead()
            factor = self._power_of_ideal(depth) if is_ideal else self.single(self.as_terms(self.power(depth)))
            products = polynomials.products(result.polynomials, factor.polynomials, self.ring.characteristic)
            result = Generators(self.working, products, True, is_numbered=False)
        return result

    def _power_of_ideal(self, depth: int) -> Generators:
        base = self.operand(depth)
        if not self.scanner.accept("^"):
            return base
        k = self.exponent(depth)
        if k < 0:
            raise self.fault(f"the exponent {k} is negative")
        powers = polynomials.powers(list(filter(None, base.polynomials)), k, self.ring)
        return Generators(self.working, powers, True, is_numbered=False)

    def operand(self, depth: int) -> Generators:
        if self.scanner.word in self.values:
            return self.used()
        if not self.scanner.accept("("):
            return self.constructed(depth + 1)
        inner = self.ideal(depth + 1)
        self.expect(")")
        return inner

    def used(self) -> Generators:
        """The ideal or list whose name is at the scanner."""
        known = self.value_ahead()
        if not isinstance(known, Generators):
            raise self.unexpected("the name of an ideal")
        self.need(known.ring)
        self.scanner.take()
        self._used.add(known)
        return known

    def item(self, depth: int) -> Generators:
        """What may stand among generators: an ideal, a list, a polynomial, or the text of one."""
        require_shallow(depth)
        scanner = self.scanner
        if scanner.kind == "string":
            return self.of_string()
        if scanner.word == "(" and self.is_tuple_ahead() or scanner.word == self.list_opening:
            return self.joined(self.listed(lambda: self.item(depth + 2)), is_ideal=False)
        if self.is_ideal_ahead():
            return self.ideal(depth + 1)
        return self.used() if self.is_list_ahead() else self.single(self.sum(depth))

    def items_after(self, parts: list[Generators]) -> list[Generators]:
        """Those parts, and each item that follows after a comma."""
        while self.scanner.accept(","):
            checkpoint("reading", len(parts))
            parts.append(self.item(0))
        return parts

    def of_string(self, compact: re.Pattern[str] | None = None) -> Generators:
        """Polynomials between commas."""
        self.current_ring()
        line, outer = self.scanner.line, self.compact
        text = self.scanner.take()[1:-1]
        self.compact = compact or outer
        try:
            with self.reading(f"{text}]", line):
                found = self.listed(self.sum, closing="]")
                if self.scanner.kind != "end":
                    raise self.unexpected("the end of the string")
        finally:
            self.compact = outer
        return Generators(self.working, found, is_ideal=False)

    def single(self, terms: Terms) -> Generators:
        require_memory(_BYTES_OF_EXPONENT * len(terms) * len(self.ring))
        return Generators(self.working, [terms], is_ideal=False)

    def joined(self, parts: list[Generators], is_ideal: bool) -> Generators:
        """A list that holds lists has other places than its polynomials have here."""
        count = sum(len(part.polynomials) for part in parts)
        require("list_length", count, "the ideal has {} generators")
        is_flat = is_ideal or all(len(part.polynomials) == 1 and not part.is_ideal for part in parts)
        is_numbered = is_flat and all(part.is_numbered for part in parts)
        is_table = any(part.is_table for part in parts) or sum(len(part.polynomials) > 1 for part in parts) > 1
        return Generators(
            self.working, [f for part in parts for f in part.polynomials], is_ideal, is_numbered, is_table
        )

    def bind_variables(self, names: list[str], ring: DeclaredRing) -> None:
        """A name for each variable, or one for the list of them."""
        if len(names) == len(ring.names):
            self.values |= zip(names, variables_of(ring))
        elif len(names) == 1:
            self.values[names[0]] = self.variables_as_list(ring)
        else:
            raise self.fault(f"{len(names)} names cannot take the ring's {len(ring.names)} variables")

    def variables_as_list(self, ring: DeclaredRing) -> Generators:
        zeros = (0,) * len(ring.names)
        return Generators(ring, [{(*zeros[:v], 1, *zeros[v + 1 :]): 1} for v in range(len(zeros))], is_ideal=False)
