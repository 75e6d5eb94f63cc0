"""Singular's input and output.

    ring      = "ring", name, ["=", field, ",", variables, ",", order]
    statement = ring | "setring", name | type, name, ["=", items] | name, ["[", index, "]"], "=", items | query

A semicolon ends a statement, and line breaks mean nothing. Names belong to their ring. A monomial in short notation is
one word, and so is a fraction: 2x^2 is (2x)^2, and x/2/3 is x/(2/3).
"""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from math import isqrt

from bridge.algebra.parsing import INDEXED_NAME, Term, plain_name, whole_number
from bridge.algebra.polynomials import Terms, in_field
from bridge.algebra.scanning import lexicon
from bridge.common.errors import InputError
from bridge.ideals.arguments import checked_characteristic
from bridge.ideals.notation import macaulay2_rings
from bridge.ideals.notation.rings import (
    DeclaredRing,
    Order,
    computed,
    declared,
    quotient_ring,
    require_few,
    unsupported_ring,
)
from bridge.ideals.notation.scope import Data, Element, Field, Generators, Unknown, Value
from bridge.ideals.notation.script import LINE_COMMENT, Entry, Script
from bridge.ideals.notation.singular_output import DESCRIPTION, with_rings_declared
from bridge.ideals.notation.variables import range_at, variables_at

_QUERIES = (
    "std groebner slimgb res mres sres lres fres nres minres betti dim vdim mult degree hilb size ncols lead homog "
    "regularity print printf string type write matrix list basering listvar nvars char varstr ordstr timer RETURN"
)
_SETTINGS = ("LIB", "option", "short", "echo", "printlevel", "pagewidth")
_TYPES = ("int", "bigint", "number", "poly", "ideal", "list", "intvec", "def", "resolution", "intmat", "string")
_BLOCKS = {"dp": "grevlex", "wp": "grevlex", "Dp": "grlex", "Wp": "grlex", "lp": "lex", "rp": "invlex", "ip": "invlex"}
_DEFAULT_RING = ("x", "y", "z"), 32003

_RING_STRING = re.compile(r"\((?:QQ|ZZ/[0-9]++|[0-9]++)\),\(")
_SHARED_RING = re.compile(r"if \(!defined\(sandpileRing\w++\)\) \{([^{}]*+)\}")  # in our own exports
_GENERATOR = re.compile(r"(\w++)\[(?:1,)?([0-9]{1,9})\] *+=(?!=)")
_HEADING = re.compile(r"\[[0-9]++\]:")
_MONOMIAL = re.compile(r"(?:([0-9]++)(?:/([0-9]++))?)?([A-Za-z][A-Za-z0-9]*+(?![\w(\[']))?")


class Singular(Script):
    title = "Singular"
    tokens = lexicon(comment=rf"//.*|/\*(?s:.*?)(?:\*/|\Z)|{LINE_COMMENT}", signs=r"\.\.|==|=>", string=r'"[^"]*+"')
    ring_mark = re.compile(
        rf"(?m)(?:^|[;>.])[ \t]*+q?ring ++\w++\s*+[=;]|{DESCRIPTION.pattern}|^{_RING_STRING.pattern}"
    )
    ideal_mark = re.compile(
        r"(?m)(?:^|[;>])[ \t]*+(?:ideal|poly) ++\w++\s*+=|^ *+\w++\[(?:1,)?1\]=[-0-9/*]*+(?:[A-Za-z]|$)(?<![0-9]$)"
        r"|^ *+\w++\[[0-9]++\]=[-0-9/*]*+[A-Za-z]"
    )
    constructors = frozenset(["ideal"])
    queries = frozenset(_QUERIES.split())
    stops = frozenset(["quit", "exit", "$"])
    keywords = queries | stops | frozenset([*_TYPES, *_SETTINGS])
    list_opening, may_be_short = "no bracket", True
    rings_bind_names = True
    prompt = re.compile(r" *+(?:STDIN ++[0-9]++)?>(?: |$)")
    continuation = re.compile(r" *+(?:STDIN ++[0-9]++)?\.(?: |$)")
    may_change_ring = re.compile(r"\b(?:q|set)?ring\b|\bminpoly\b|\bexecute\b|^<")

    def __init__(self) -> None:
        super().__init__()
        # The polynomials and ideals of each ring while it is not current, by its name: two rings may be declared alike.
        self._hidden: dict[str, dict[str, Value]] = {}
        self._hidden_of_current: dict[str, Value] = {}
        self._monomials: dict[str, tuple[tuple[int, int], ...] | None] = {}  # by their letters
        self._is_our_export = False  # in which a first row of weights has the degrees
        self._printed: Generators | None = None  # the ideal whose generators the last lines have shown

    def prepared(self, text: str) -> str:
        """A ring's description becomes its declaration. Beside a true declaration it is a comment."""
        if re.search(r"(?m)(?:^|;)[ \t]*+ring ++\w", text):
            return text
        return with_rings_declared(text)

    def printed(self, text: str, line: int, name: str) -> bool:
        text = re.sub(r"(?m)^Auf Wiedersehen\.$", "", text)
        if "gen(" in text:
            return False
        if self.ring_mark.search(text) or self.ideal_mark.search(text) or text.startswith("ideal("):
            self.read(with_rings_declared(text, line), line)
        elif name and re.fullmatch(r"[-+*/^(),\w\n]*+", text) and re.search("[A-Za-z]", text):
            self.read(f"list {name} = {text}", line)
        else:
            return False
        return True

    def statement(self) -> None:
        scanner, word = self.scanner, self.scanner.word
        if word == "qring":
            raise quotient_ring()
        if word == "minpoly":
            raise unsupported_ring("an extension field, made by minpoly,")
        if shared := scanner.sees(_SHARED_RING):
            self._is_our_export = True
            self.read(shared[1], scanner.line)
            scanner.take_up_to(shared.end())
        elif heading := scanner.sees(_HEADING):
            scanner.take_up_to(heading.end())
        elif generator := scanner.sees(_GENERATOR):
            self._generator(generator)
        elif scanner.sees(_RING_STRING):
            self._define_ring("", self._ring())
        elif word in _SETTINGS and word not in self.values or word == "load" and scanner.next_word() == "(":
            for _ in self.words_of_statement():
                pass
        elif word in ("ring", "setring"):
            self._ring_statement()
        elif word in _TYPES and scanner.next_word() != "(":
            self._declaration(scanner.take())
        elif scanner.kind == "name" and scanner.next_word() == "=":
            self._assignment()
        elif word in ("proc", "if", "map", "matrix", "module", "vector", "execute", "<") and scanner.next_word() != "(":
            raise computed("the input of another file" if word == "<" else f"the {word}")
        else:
            super().statement()

    # Rings

    def first_ring(self) -> DeclaredRing:
        if self.scanner.accept("qring"):
            raise quotient_ring()
        if self.scanner.accept("ring"):
            self.target()
        return self._ring()

    def _ring_statement(self) -> None:
        scanner = self.scanner
        if scanner.take() == "setring":
            is_enclosed, ring = scanner.accept("("), self.value_ahead()
            if not isinstance(ring, DeclaredRing):
                raise self.unexpected("the name of a ring")
            name = scanner.take()
            if is_enclosed:
                self.expect(")")
            self._switch_to(name, ring)
            return
        name = self.name()
        self._define_ring(name, self._ring() if scanner.accept("=") else declared(*_DEFAULT_RING))

    def _define_ring(self, name: str, ring: DeclaredRing) -> None:
        self._hidden[name] = {}
        self._switch_to(name, ring)

    def _switch_to(self, name: str, ring: DeclaredRing) -> None:
        if not self.scanner.starts_a_line:
            self.end_statement()
        own = [key for key, value in self.values.items() if isinstance(value, Element | Generators)]
        self._hidden_of_current.update({key: self.values.pop(key) for key in own})
        self._hidden_of_current = self._hidden.setdefault(name, {})
        self.values |= self._hidden_of_current
        self._hidden_of_current.clear()
        self._monomials = {}
        self.define_ring(name, ring)

    def field(self) -> Field | None:
        return macaulay2_rings.field_at(self)

    def ring_over(self, field: Field) -> DeclaredRing | None:
        return macaulay2_rings.ring_at(self, field)

    def _ring(self) -> DeclaredRing:
        scanner, start = self.scanner, self.scanner.mark()
        is_enclosed = scanner.accept("(")
        if scanner.word in ("integer", "real", "complex"):
            raise unsupported_ring(f"a ring with the coefficients {scanner.word}")
        if scanner.kind == "number" or isinstance(self.value_ahead(), Term):
            size = self.integer()
            p = checked_characteristic(size) if scanner.word != "," or not is_enclosed else size
        else:
            base = self.field_or_ring()
            if isinstance(base, DeclaredRing):
                scanner.return_to(start)
                self.field_or_ring()
                return base
            p = self.coefficients() if base is None else base.characteristic
        if is_enclosed and scanner.word == ",":
            raise unsupported_ring("an extension field, whose coefficients have parameters,")
        if is_enclosed:
            self.expect(")")
        self.expect(",")
        parts = self.listed(lambda: variables_at(self)) if scanner.word == "(" else [variables_at(self)]
        names = [name for part in parts for name in part]
        self.expect(",")
        blocks = self.listed(self._block) if scanner.word == "(" else [self._block()]
        if not blocks:
            raise self.fault("the ring has no order")
        ring, (kind, weights) = _with_order(names, p, blocks), blocks[0]
        has_degrees = self._is_our_export and kind == "a" and len(weights) == len(names) and min(weights) > 0
        return replace(ring, degrees=(tuple(weights),)) if has_degrees and max(weights) > 1 else ring

    def _block(self) -> tuple[str, list[int]]:
        return self.name(), self._integers(in_brackets=True) if self.scanner.word == "(" else []

    def _integers(self, in_brackets: bool) -> list[int]:
        def some() -> list[int]:
            if isinstance(self.value_ahead(), Data):
                numbers = self.data()
                if not isinstance(numbers, list):
                    raise self.fault("integers should stand here")
                return numbers
            numbers = range_at(self)
            if not self.scanner.accept(":"):
                return list(numbers)
            require_few(count := self.integer())
            return [numbers.start] * max(count, 0)

        if in_brackets:
            return [number for numbers in self.listed(some) for number in numbers]
        found = some()
        while self.scanner.accept(","):
            found = [*found, *some()]
        return found

    # Other statements

    def _declaration(self, kind: str) -> None:
        scanner, line = self.scanner, self.scanner.line
        spelled = scanner.sees(INDEXED_NAME)
        if spelled is None:
            raise self.unexpected("a name")
        scanner.take_up_to(spelled.end())
        name = plain_name(spelled[0])
        if kind == "poly" and scanner.accept(","):
            self.define_each([name, *self.listed(self.name, closing="=")])
        elif scanner.accept("="):
            self._value(kind, name, line)
        elif kind in ("ideal", "list"):
            self.define(name, line, Generators(self.working, [{}] * (kind == "ideal"), kind == "ideal"))
        else:
            self.end_statement()
            self.values[name] = Term(0)

    def _assignment(self) -> None:
        line, known, name = self.scanner.line, self.values.get(self.scanner.word), self.scanner.take()
        self.expect("=")
        if known is None and self.scanner.word.lstrip("(") in ("QQ", "ZZ", ""):
            self._define_ring(name, self._ring())
        elif growing := self.takes_own_name(name, ","):
            self.extend(growing, self.items_after([self.item(0)]), is_numbered=True)
        elif growing := self.takes_own_name(name, "+"):
            self.extend(growing, self.items_after(self.summands(0)), is_numbered=False)
        elif isinstance(known, Generators):
            was_empty = not any(known.polynomials)
            self._value("ideal" if known.is_ideal else "list", name, line)
            if was_empty:
                self.entries.pop(known, None)
        elif isinstance(known, Element | Term):
            self._value("poly", name, line)
        else:
            raise computed(f"the new value of {name[:40]}")

    def _value(self, kind: str, name: str, line: int) -> None:
        scanner = self.scanner
        if kind != "ideal" and self.takes_query_as(name, line):
            return
        if kind == "def" and isinstance(self.value_ahead(), DeclaredRing) and scanner.next_word() == ";":
            self._hidden[name] = self._hidden.setdefault(scanner.word, {})
            self.values[name] = self.values[scanner.take()]
        elif kind == "intvec":
            self.values[name] = Data(self._integers(in_brackets=False))
            self.end_statement()
        elif kind in ("ideal", "list") or kind == "def" and self.is_ideal_ahead():
            self.need_a_ring()
            self.define(name, line, self.joined(self.items_after([self.item(0)]), is_ideal=kind != "list"))
        elif kind in ("resolution", "intmat", "string"):
            raise computed(f"the {kind} {name[:40]}")
        else:
            self.define_polynomial(name)

    def _generator(self, found: re.Match[str]) -> None:
        """With a semicolon it changes an ideal. Without, it is a line of one that Singular has printed."""
        scanner, name, place, line = self.scanner, found[1], int(found[2]) - 1, self.scanner.line
        if self.current is not None:
            self.need_a_ring()
        if re.search(rf"// {name} ideal *+\n\Z", scanner.text[scanner.last_stop : scanner.start]):
            if any(len(variable) > 1 for variable in self.working.names):
                raise self.fault("type runs long names and exponents together; have Singular print the ideal itself")
        scanner.take_up_to(found.end())
        outer, scanner.lines_matter = (
            scanner.lines_matter,
            scanner.is_joined and not _ends_in_semicolon(scanner.text, scanner.start),
        )
        try:
            terms = self.sum()
        finally:
            scanner.lines_matter = outer
        self.need_a_ring()
        self.end_statement()
        known = self.values.get(name)
        if isinstance(known, Unknown) and scanner.word == ";":
            raise known.error
        if scanner.word != ";" or known is None:
            if not place:
                self._printed = Generators(self.working, [], is_ideal=True)
                self.entries[self._printed] = Entry("" if name == "_" else name, line, self._printed)
                self.values |= {name: self._printed} if isinstance(known, Unknown) else {}
            known = self._printed
        may_replace = scanner.word == ";"  # a printed line can only follow the last
        count = len(known.polynomials) if isinstance(known, Generators) and known.is_numbered else -1
        if not isinstance(known, Generators) or not (0 <= place == count or 0 <= place < count and may_replace):
            raise self.fault("the generators are not numbered 1, 2, ...; the file must hold whole ideals")
        self.need(known.ring)
        known.polynomials[place : place + 1] = [terms]

    # Polynomials

    def before_division(self, is_number: bool) -> None:
        if is_number and not self.compact:
            raise self.fault("Singular drops the remainder of this division; write a fraction as 1/2, without spaces")

    def atom(self, depth: int) -> Term | Terms:
        scanner = self.scanner
        if scanner.word == "var" and scanner.next_word() == "(":
            scanner.take()
            self.need_a_ring()
            return self.item_of(self.working, self.listed(lambda: self.integer(depth))).value
        found = None if scanner.word in self.values else scanner.sees(_MONOMIAL)
        if not found or scanner.kind == "decimal" or not found[2] and not found[3]:
            return super().atom(depth)
        powers = self._powers(found[3]) if found[3] else ()
        if self.compact or powers is None and not found[2]:
            return super().atom(depth)
        if powers:
            self.need_a_ring()
        follows_exponent = scanner.last_kind == "number" and scanner.is_joined
        numerator, denominator = whole_number(found[1] or "1"), whole_number(found[2] or "1")
        if not denominator:
            raise self.fault("this divides by 0")
        scanner.take_up_to(found.end() if powers else found.end(2))
        if scanner.word in ("^", "**") and powers and (len(powers) > 1 or numerator != denominator):
            if follows_exponent:
                raise self.fault("Singular needs a * after an exponent")
            self.doubt(f"line {scanner.line}: a power is that of the whole monomial {found[0][:40]}, as in Singular")
        number = Fraction(numerator, denominator) if found[2] else numerator
        return Term(in_field(number, self.ring.characteristic), powers or ())

    def _powers(self, letters: str) -> tuple[tuple[int, int], ...] | None:
        """None unless each letter is a variable."""
        if letters not in self._monomials:
            if self.current is None and self.is_function():
                return None
            names = self.current_ring().names
            factors = re.findall("([A-Za-z])([0-9]*+)", letters)
            is_monomial = all(letter in names for letter, _ in factors)
            powers = ((names.index(letter), whole_number(digits or "1")) for letter, digits in factors)
            self._monomials[letters] = tuple(powers) if is_monomial else None
        return self._monomials[letters]


def _ends_in_semicolon(text: str, start: int) -> bool:
    """Whether one comes before the next printed generator."""
    end = re.compile(r";|\]=|\Z").search(text, start)
    return end is not None and end[0] == ";"


def _with_order(names: list[str], p: int, blocks: list[tuple[str, list[int]]]) -> DeclaredRing:
    """The weights of wp and Wp are the degrees."""
    order, degrees = Order(len(names)), []
    sized = [k for k, (kind, _) in enumerate(blocks) if kind in _BLOCKS or kind == "M"]
    for k, (kind, numbers) in enumerate(blocks):
        if kind == "a":
            order.add_weights(numbers)
        elif kind == "M":
            size = isqrt(len(numbers))
            if not size or size * size != len(numbers):
                raise InputError("the ring's order M needs a square matrix")
            order.add_matrix([numbers[row : row + size] for row in range(0, len(numbers), size)])
            degrees += numbers[:size] if min(numbers[:size]) > 0 else [1] * size
        elif kind in _BLOCKS:
            count = None if k == sized[-1] and not numbers else (numbers or [1])[0]
            weights = numbers if kind[0] in "wW" else order.ones(count)
            order.add_block(_BLOCKS[kind], weights)
            degrees += weights
        elif kind not in ("c", "C", "L"):
            raise unsupported_ring(f"a ring with the local or unknown order {kind[:20]}")
    return declared(names, p, order, [[degree] for degree in degrees] if not order.left else [])
