"""Magma's simple declarations.

ring    = name, ["<", names, ">"], ":=", "PolynomialRing", "(", field, ",", count | weights, [",", order], ")"
operand = "ideal", "<", name, "|", items, ">" | "Ideal", "(", items, ")"
"""

from __future__ import annotations

import re

from bridge.algebra.scanning import lexicon
from bridge.ideals.notation.rings import (
    DeclaredRing,
    declared,
    one_block,
    prime_field,
    quotient_ring,
    require_few,
    unsupported_ring,
)
from bridge.ideals.notation.scope import Element, Field, Generators, Value
from bridge.ideals.notation.script import LINE_COMMENT, Script

_QUERIES = "print time GroebnerBasis Groebner Dimension HilbertSeries BettiTable FreeResolution IsHomogeneous Basis"
_ORDERS = {"lex": "lex", "glex": "grlex", "grevlex": "grevlex", "grevlexw": "grevlex"}
_VARIABLE_BY_PLACE = re.compile(r"\.([0-9]{1,9})\b")


class Magma(Script):
    title = "Magma"
    tokens = lexicon(comment=rf"//.*|/\*(?s:.*?)(?:\*/|\Z)|{LINE_COMMENT}", signs=":=", string=r'"[^"\n]*+"')
    ring_mark = re.compile(r":=\s*+Polynomial(?:Ring|Algebra) *+\(")
    ideal_mark = re.compile(r":=\s*+ideal *+<")
    constructors = frozenset(["ideal", "Ideal"])
    queries = frozenset(_QUERIES.split())
    stops = frozenset(["quit", "exit"])
    keywords = constructors | queries | stops
    assignments = (":=",)
    prompt = re.compile(r">(?: (?= *+[\w(\[/])|$)")

    def statement(self) -> None:
        scanner = self.scanner
        if scanner.kind != "name" or scanner.next_word() != "<" or scanner.word in self.constructors:
            return super().statement()
        name, _ = scanner.take(), scanner.take()
        is_list = scanner.word == "["
        names = self.listed(self.name) if is_list else self.listed(self.name, closing=">")
        if is_list:
            self.expect(">")
        self.expect(":=")
        if scanner.word not in ("PolynomialRing", "PolynomialAlgebra"):
            self.field_or_ring()
            raise unsupported_ring(f"a ring made by {scanner.word[:40]}")
        ring = self._ring(names, is_list)
        self.end_statement()
        self.values[name] = ring = self.declare(ring)
        if is_list and len(names) == 1:
            self.values[names[0]] = self.variables_as_list(ring)

    def field(self) -> Field | None:
        scanner = self.scanner
        if scanner.word == "quo":
            raise quotient_ring()
        if scanner.accept("Rationals", "RationalField"):
            self.listed(self.name)
            return Field(0)
        if not scanner.accept("GF", "FiniteField", "GaloisField", "Integers", "IntegerRing"):
            return None
        size, *rest = self.listed(self.integer) or [0]
        if rest not in ([], [1]):
            raise unsupported_ring("an extension field")
        return Field(prime_field(size))

    def field_or_ring(self, depth: int = 0) -> Field | DeclaredRing | None:
        is_ring = self.scanner.word in ("PolynomialRing", "PolynomialAlgebra")
        return self._ring(["x"], is_list=True) if is_ring else super().field_or_ring(depth)

    def _ring(self, names: list[str], is_list: bool) -> DeclaredRing:
        """Its order is lex by default. Weights in place of the count are the degrees, and bring their own order."""
        self.scanner.take()
        self.expect("(")
        p = self.coefficients()
        self.scanner.accept(",")
        size, *order = self.listed(self.data, closing=")") or [1]
        degrees = size if isinstance(size, list) else []
        kind, *rest = order or ["grevlexw" if degrees else "lex"]
        if not isinstance(kind, str) or kind not in _ORDERS:
            raise unsupported_ring(f"a ring with the order {str(kind)[:20]}")
        count = len(degrees) if isinstance(size, list) else size
        weights = rest[0] if rest else degrees if kind == "grevlexw" else None
        numbers = [count, *degrees, *(weights if isinstance(weights, list) else [weights or 0])]
        if (
            not all(isinstance(number, int) for number in numbers)
            or isinstance(weights, int)
            or rest
            and kind != "grevlexw"
        ):
            raise self.fault("PolynomialRing takes a field, the number or the weights of its variables, and an order")
        require_few(count)
        if is_list and len(names) == 1:
            names = [f"{names[0]}_{k}" for k in range(1, count + 1)]
        if not count == len(names) == len(weights or names):
            raise self.fault(f"the ring has {count} variables, and needs as many names and weights")
        return declared(names, p, one_block(_ORDERS[kind], weights or [1] * count), [[degree] for degree in degrees])

    def constructed(self, depth: int) -> Generators:
        scanner = self.scanner
        if scanner.next_word() != "<":
            return super().constructed(depth)
        scanner.take(), scanner.take()
        if not isinstance(ring := self.value_ahead(), DeclaredRing):
            raise self.unexpected("the name of a ring that is declared above")
        self.need(ring)
        scanner.take()
        self.expect("|")
        return self.joined(self.listed(lambda: self.item(depth + 1), closing=">"), is_ideal=True)

    def part_of(self, whole: Generators | DeclaredRing, depth: int) -> Value:
        """As in P.1 and P!0."""
        scanner = self.scanner
        if isinstance(whole, DeclaredRing) and (index := scanner.sees(_VARIABLE_BY_PLACE)):
            scanner.take_up_to(index.end())
            return self.item_of(whole, [int(index[1])])
        if isinstance(whole, DeclaredRing) and scanner.accept("!"):
            self.need(whole)
            return Element(whole, self.atom(depth + 1))
        return super().part_of(whole, depth)
