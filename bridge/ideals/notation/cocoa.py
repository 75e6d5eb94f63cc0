"""CoCoA's simple declarations, in its versions 4 and 5.

ring      = field, "[", variables, "]", {",", order | "Weights", "(", integers, ")"}
statement = ["use"], name, "::=", ring | "use", (ring | name) | name, ":=", value
operand   = ("ideal" | "Ideal"), "(", [ring's name, ","], items, ")"
"""

from __future__ import annotations

import re
from dataclasses import replace

from bridge.algebra.scanning import lexicon
from bridge.ideals.notation.rings import DeclaredRing, declared, one_block, prime_field, quotient_ring, unsupported_ring
from bridge.ideals.notation.scope import Field
from bridge.ideals.notation.script import LINE_COMMENT, Script
from bridge.ideals.notation.variables import variables_at

_QUERIES = (
    "print println Print PrintLn indent GBasis ReducedGBasis res Res PrintRes BettiDiagram PrintBettiDiagram dim Dim "
    "HilbertSeries HilbertFn Hilbert Poincare multiplicity Multiplicity reg Reg depth Depth gens Gens"
)
_ORDERS = {"degrevlex": "grevlex", "deglex": "grlex", "lex": "lex", "xel": "invlex"}


class CoCoA(Script):
    title = "CoCoA"
    tokens = lexicon(
        comment=rf"--.*|//.*|/\*(?s:.*?)(?:\*/|\Z)|{LINE_COMMENT}", signs=r"::=|:=|\.\.", string=r'"[^"\n]*+"'
    )
    ring_mark = re.compile(r"(?m)::=\s*+[QZ\w]|(?:^|;)[ \t]*+[Uu]se ++(?:QQ?|ZZ?/\(?\w++\)?)\[[^\n]*+(?<=;)")
    ideal_mark = re.compile(r":=\s*+Ideal *+\(")
    constructors = frozenset(["ideal", "Ideal"])
    queries = frozenset(_QUERIES.split())
    stops = frozenset(["quit", "Quit", "ciao", "Ciao"])
    keywords = constructors | queries | stops
    assignments = (":=", "::=")
    rings_bind_names = True
    prompt = re.compile(r"(?:/\*\*/|>>>)(?: |$)")

    def __init__(self) -> None:
        super().__init__()
        self._is_version_4 = False  # which writes Q for QQ, and leaves out the sign of a product
        self.shown_names: dict[DeclaredRing, tuple[str, ...]] = {}

    def statement(self) -> None:
        scanner = self.scanner
        if scanner.accept("use", "Use"):
            name, ring = self.target(), self.written_ring()
            self.end_statement()
            super().define_ring(name, ring)
            self.compact = ring.compact if self._is_version_4 else None
        elif scanner.word == "Names" and isinstance(self.current, DeclaredRing) and self.target():
            self._name_the_variables(self.current)
        else:
            super().statement()

    def _name_the_variables(self, ring: DeclaredRing) -> None:
        """Frobby calls them x[1], x[2], ..., and lists their true names after the ring."""
        names = self.data()
        self.end_statement()
        if isinstance(names, list) and len(names) == len(ring.names) and all(isinstance(name, str) for name in names):
            self.shown_names[ring] = declared(names, 0).names

    def as_shown(self, ring: DeclaredRing) -> DeclaredRing:
        return replace(ring, names=self.shown_names.get(ring, ring.names))

    def define_ring(self, name: str, base: Field | DeclaredRing) -> None:
        """Only `use` makes a ring the current one; but a file with one ring means that one."""
        if isinstance(base, DeclaredRing) and self.current is not None:
            self.values[name] = self.rings.setdefault(base, base)
        else:
            super().define_ring(name, base)

    def field(self) -> Field | None:
        scanner, word = self.scanner, self.scanner.word
        if word in ("NewQuotientRing", "NewPolyRing"):
            raise quotient_ring() if word == "NewQuotientRing" else unsupported_ring("a ring made by NewPolyRing")
        if not scanner.accept("QQ", "Q", "ZZ", "Z", "NewZZmod", "NewRingFp"):
            return None
        self._is_version_4 = len(word) == 1
        if word[0] == "Q":
            return Field(0)
        return Field(prime_field(self.integer(read=self.atom) if word[0] == "N" or scanner.accept("/") else 0))

    def ring_over(self, field: Field) -> DeclaredRing | None:
        scanner = self.scanner
        if scanner.word != "[":
            return None
        names = [name for some in self.listed(lambda: variables_at(self)) for name in some]
        kind, weights = "grevlex", list[int]()
        while scanner.accept(","):
            word = self.name()
            if word == "Weights":
                weights = self.listed(self.integer)
            elif word.lower() in _ORDERS:
                kind = _ORDERS[word.lower()]
            else:
                raise unsupported_ring(f"a ring with the order {word[:20]}")
        order = one_block(kind, weights or [1] * len(names))
        return declared(names, field.characteristic, order, [[weight] for weight in weights])
