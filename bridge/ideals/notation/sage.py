"""Sage's input and output.

ring    = field, "[", names, "]" | "PolynomialRing", "(", field, {",", names | count | option}, ")" | as printed
target  = name | name, ".<", names, ">" | names, which take a ring's variables
operand = [name, "."], ("ideal" | "Ideal"), "(", items, ")" | name, "*", list | list, "*", name | as printed
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from bridge.algebra.parsing import Term
from bridge.algebra.scanning import lexicon
from bridge.common.errors import InputError
from bridge.ideals.notation.rings import (
    DeclaredRing,
    Order,
    computed,
    declared,
    prime_field,
    quotient_ring,
    require_few,
    unsupported_ring,
)
from bridge.ideals.notation.scope import Data, Element, Field, Generators, Value
from bridge.ideals.notation.script import LINE_COMMENT, QUOTED, Script

_QUERIES = (
    "print show latex groebner_basis dimension hilbert_series hilbert_polynomial hilbert_numerator gens ngens ring "
    "is_homogeneous is_prime graded_free_resolution free_resolution betti vector_space_dimension term_order len degree"
)
_PRIME_FIELDS = ("GF", "FiniteField", "Zmod", "Integers", "IntegerModRing")
_OTHER_FIELDS = ("NumberField", "QuadraticField", "CyclotomicField", "QQbar", "AA", "Frac", "FractionField")
_BLOCKS = {"degrevlex": "grevlex", "deglex": "grlex", "lex": "lex", "invlex": "invlex"}
_BLOCKS |= {"wdegrevlex": "grevlex", "wdeglex": "grlex", "dp": "grevlex", "Dp": "grlex", "lp": "lex", "rp": "invlex"}
_IDLE_OPTIONS = ("sparse", "implementation")

_PRINTED_RING = re.compile(r"(Quotient of )?(?:Multivariate |Univariate )?Polynomial Ring in ([^\n]*?) over ([^\n]*+)")
_PRINTED_FIELD = re.compile(
    r"Rational Field|(?:Finite Field of size|Ring of integers modulo) ([0-9]{1,999})(?: \(using \w++\))?"
)
_PRINTED_IDEAL = re.compile(r"(?:Ideal|Principal ideal) (\([^\n]*?\)) of (?=Quotient|\w*+ ?Polynomial Ring)")
_TARGETS = re.compile(r"[(\[]?\w++(?: *+, *+[(\[]?\w++[)\]]?)*+,?[)\]]* *+=(?!=)")
_VARIABLE_BY_PLACE = re.compile(r"\.(?:([0-9]{1,9})\b|gen\(([0-9]{1,9})\)|gens\(\)\[([0-9]{1,9})\])")
_WITH_VARIABLES = re.compile(r"\w++\.<")
_INJECTION = re.compile(r"\w++\.inject_variables\([^()]*+\)")
_ENDS_IN_OBJGENS = re.compile(r"[^\n;]*?\.objgens\(\)")
_GENERATORS = re.compile(r"\w++\.gens\(\)(?!\[)")
_IDEAL_OF_A_RING = re.compile(r"\w++(?:\.ideal\b| *+\*)")
_CONSTANT = re.compile(r"\.(one|zero)\(\)")


class _Block(NamedTuple):
    """Of a term order. `given` is its size or its weights, and None for all the variables."""

    name: str
    given: int | list[int] | None


class Sage(Script):
    title = "Sage"
    tokens = lexicon(
        comment=rf"#.*|\\\n|(?<![^\n])[ \t]*+(?:from \S++ )?import .*|{LINE_COMMENT}", signs="==|//", string=QUOTED
    )
    ring_mark = re.compile(
        r"(?m)\w\.<\w[\w, ]*+> *+=|(?<!:)= *+PolynomialRing\("
        r"|(?:QQ|(?:GF|FiniteField|Zmod)\(\w++\))\[ *+['\"]|Polynomial Ring in "
    )
    ideal_mark = re.compile(r"(?m)(?:^|[=:;])[ \t]*+(?:Ideal *+\(|(?:\w++\.)?ideal\( *+\[|\w++\.ideal\()")
    constructors = frozenset(["ideal", "Ideal"])
    queries = frozenset(_QUERIES.split())
    keywords = constructors | queries
    lines_matter, first_index = True, 0
    prompt = re.compile(r" *+(?:sage:|>>>|In \[[0-9]++\]:)(?: |$)")
    continuation = re.compile(r" *+\.{3,4}:?(?: |$)")
    may_change_ring = re.compile(r"\.<|Ring|quo|inject_variables|[A-Z)]\[|\bvar\(|change_ring")

    def __init__(self) -> None:
        super().__init__()
        self._announced: list[str] = []  # the variables of R.<x,y>, while its ring is read

    def printed(self, text: str, line: int, name: str) -> bool:
        text = re.sub(r"(?m)^Out\[[0-9]++\]:", "", text)
        if not re.match(r"\s*+(?:Ideal \(|Principal ideal \(|Quotient of |\w++ Polynomial Ring in )", text):
            return False
        self.read(f"{name} = {text.strip()}" if name else text, line)
        return True

    def statement(self) -> None:
        scanner, known = self.scanner, self.values.get(self.scanner.word)
        if scanner.kind == "name" and scanner.sees(_WITH_VARIABLES):
            name, _, _ = scanner.take(), scanner.take(), scanner.take()
            self._announced = self.listed(self.name, closing=">")
            self.expect("=")
            self._ring_statement(name, [])
        elif isinstance(known, DeclaredRing) and (call := scanner.sees(_INJECTION)):
            scanner.take_up_to(call.end())
            self.end_statement()
            self.declare(known)
        elif (targets := scanner.sees(_TARGETS)) and "," in targets[0]:
            scanner.take_up_to(targets.end() - 1)
            self.expect("=")
            self._unpack(re.findall(r"\w++", targets[0]))
        else:
            super().statement()

    def assign(self, name: str) -> None:
        scanner = self.scanner
        if scanner.word == "TermOrder":
            self.values[name] = Data(self.data())
            self.end_statement()
        elif name and self.is_list_ahead() and scanner.next_word() == ".":
            self.define(name, scanner.line, self.item(0))
        else:
            super().assign(name)

    def _ring_statement(self, name: str, variables: list[str]) -> None:
        try:
            ring = self.field_or_ring()
            if not isinstance(ring, DeclaredRing):
                self._refuse_other_rings()
        finally:
            announced, self._announced = self._announced, []
        assert isinstance(ring, DeclaredRing)
        if not announced:
            for word in ".", "objgens", "(", ")":
                self.expect(word)
        self.end_statement()
        self.declare(ring, binds=False)
        self.bind_variables(announced or variables, ring)
        self.values[name] = ring

    def _refuse_other_rings(self) -> None:
        if self.scanner.word == "QuotientRing":
            raise quotient_ring()
        raise unsupported_ring(f"a ring made by {self.scanner.word[:40]}")

    def _unpack(self, names: list[str]) -> None:
        """As in `x, y = R.gens()`, `R, (x, y) = QQ['x,y'].objgens()` and `f, g = x^2, y`."""
        ring = self.value_ahead()
        call = self.scanner.sees(_GENERATORS)
        if isinstance(ring, DeclaredRing) and call:
            self.scanner.take_up_to(call.end())
            self.end_statement()
            self.bind_variables(names, ring)
        elif self.scanner.sees(_ENDS_IN_OBJGENS):
            self._ring_statement(names[0], names[1:])
        else:
            self.define_each(names)

    # Rings

    def field(self) -> Field | None:
        scanner = self.scanner
        if scanner.word in _OTHER_FIELDS:
            raise unsupported_ring(f"an extension field, made by {scanner.word},")
        if scanner.word in ("RR", "CC", "ZZ", "SR"):
            raise unsupported_ring(f"a ring with the coefficients {scanner.word}")
        if scanner.word == "QQ" and scanner.next_word() != "(" and scanner.accept("QQ"):
            return Field(0)
        if scanner.accept("RationalField", "Rationals"):
            self.listed(self.name)
            return Field(0)
        if not scanner.accept(*_PRIME_FIELDS):
            return None
        self.expect("(")
        field = Field(prime_field(0 if scanner.word == ")" else self.integer()))
        if scanner.accept(","):
            self._arguments(("name", "names", "proof", "impl"))
        else:
            self.expect(")")
        return field

    def ring_over(self, field: Field) -> DeclaredRing | None:
        if self.scanner.word != "[":
            return None
        given = self.listed(
            lambda: self.name() if self.scanner.kind == "name" and self.value_ahead() is None else self.data()
        )
        return _ring(_names(given or self._announced, None), field.characteristic, [])

    def field_or_ring(self, depth: int = 0) -> Field | DeclaredRing | None:
        scanner = self.scanner
        if printed := scanner.sees(_PRINTED_RING):
            ring = self._printed_ring(printed)
            scanner.take_up_to(printed.end())
            return ring
        if not scanner.accept("PolynomialRing"):
            return super().field_or_ring(depth)
        self.expect("(")
        p = self.coefficients()
        scanner.accept(",")
        given, options = self._arguments(("names", "name", "order", "n", *_IDLE_OPTIONS))
        given += [options[key] for key in ("names", "name", "n") if key in options]
        counts, names = [x for x in given if isinstance(x, int)], [x for x in given if not isinstance(x, int)]
        if len(counts) > 1 or len(names) > 1 or not names and not self._announced:
            raise self.fault("PolynomialRing takes a field, the variables' names, and perhaps their number")
        ring = _ring(
            _names(names[0] if names else self._announced, counts[0] if counts else None), p, options.get("order", [])
        )
        self.refuse_rings_from_a_ring()
        return ring

    def _arguments(self, allowed: Sequence[str]) -> tuple[list[Any], dict[str, Any]]:
        """The rest of a call: those by position, and those by name."""
        scanner, given, options = self.scanner, [], {}

        def argument() -> None:
            if scanner.kind != "name" or scanner.next_word() != "=":
                given.append(self.data())
            elif scanner.word in allowed:
                option, _ = scanner.take(), scanner.take()
                options[option] = scanner.accept("True", "False") or self.data()
            else:
                raise unsupported_ring(f"a ring with the option {scanner.word[:40]}")

        self.listed(argument, closing=")")
        return given, options

    def data(self, depth: int = 0) -> Any:
        if self.scanner.word != "TermOrder":
            return super().data(depth)
        blocks: list[_Block] = []
        while not blocks or self.scanner.accept("+"):
            self.expect("TermOrder")
            name, given, *_ = [*self.listed(lambda: self.data(depth + 2)), None, None]
            blocks += _blocks_in(name) if given is None else [_Block(str(name), given)]
        return blocks

    def _printed_ring(self, printed: re.Match[str]) -> DeclaredRing:
        """It is printed without its order, which the current ring may have."""
        field = _PRINTED_FIELD.fullmatch(printed[3].strip())
        if printed[1]:
            raise quotient_ring()
        if not field:
            kind = "an extension field" if re.match("Finite Field in|Number Field", printed[3]) else "a ring"
            raise unsupported_ring(f"{kind} with the coefficients {printed[3][:60]}")
        ring = _ring(_names(printed[2], None), prime_field(int(field[1])) if field[1] else 0, [])
        current = self.current
        is_current = (
            isinstance(current, DeclaredRing) and current.ring == ring.ring and current.characteristic is not None
        )
        return current if isinstance(current, DeclaredRing) and is_current else self.rings.setdefault(ring, ring)

    # Ideals

    def is_ideal_ahead(self) -> bool:
        scanner = self.scanner
        if isinstance(self.values.get(scanner.word), DeclaredRing):
            return bool(scanner.sees(_IDEAL_OF_A_RING))
        return scanner.word == "Principal" or super().is_ideal_ahead() and not self._is_list_of_a_name()

    def _is_list_of_a_name(self) -> bool:
        return bool(self.scanner.sees(_GENERATORS))

    def is_list_ahead(self) -> bool:
        return self._is_list_of_a_name() or super().is_list_ahead()

    def operand(self, depth: int) -> Generators:
        scanner, ring = self.scanner, self.values.get(self.scanner.word)
        if not isinstance(ring, DeclaredRing):
            return super().operand(depth)
        self.need(ring)
        scanner.take()
        if scanner.accept("*"):
            return self.joined([self.item(depth + 1)], is_ideal=True)
        self.expect(".")
        return self.constructed(depth + 1)

    def constructed(self, depth: int) -> Generators:
        printed = self.scanner.sees(_PRINTED_IDEAL)
        return self._printed_ideal(printed) if printed else super().constructed(depth)

    def _printed_ideal(self, printed: re.Match[str]) -> Generators:
        described = _PRINTED_RING.match(self.scanner.text, printed.end())
        if described is None:
            raise self.fault("the ideal's ring is cut short")
        ring = self._printed_ring(described)
        self.need(ring)
        with self.inside(ring), self.reading(printed[1], self.scanner.line):
            found = self.listed(self.sum)
            self.end_statement()
        self.scanner.take_up_to(described.end())
        return Generators(ring, found, is_ideal=True)

    def item(self, depth: int) -> Generators:
        scanner, known = self.scanner, self.values.get(self.scanner.word)
        if isinstance(known, DeclaredRing | Generators) and self._is_list_of_a_name():
            whole = self.variables_as_list(known) if isinstance(known, DeclaredRing) else known
            self.need(whole.ring)
            scanner.take_up_to(scanner.stop + len(".gens()"))
            return Generators(whole.ring, whole.polynomials, False, whole.is_numbered and not whole.is_ideal)
        found = super().item(depth)
        if scanner.word != "*" or not isinstance(ring := self.values.get(scanner.next_word()), DeclaredRing):
            return found
        self.need(ring)
        scanner.take(), scanner.take()
        return self.joined([found], is_ideal=True)

    def part_of(self, whole: Generators | DeclaredRing, depth: int) -> Value:
        scanner = self.scanner
        if isinstance(whole, DeclaredRing):
            if index := scanner.sees(_VARIABLE_BY_PLACE):
                scanner.take_up_to(index.end())
                return self.item_of(whole, [int(index[1] or index[2] or index[3])])
            if constant := scanner.sees(_CONSTANT):
                scanner.take_up_to(constant.end())
                return Element(whole, Term(int(constant[1] == "one")))
            if scanner.word == "(" and scanner.next_word()[:1] in ("'", '"'):
                self.need(whole)
                with self.inside(whole):
                    found = self.joined(self.listed(self.of_string), is_ideal=False).polynomials
                if len(found) != 1:
                    raise self.fault("one polynomial should stand in this string")
                return Element(whole, found[0])
        if scanner.word == ".":
            raise computed(scanner.next_word()[:40])
        return super().part_of(whole, depth)


def _names(given: Any, count: int | None) -> list[str]:
    """With their `count`, one word gives a letter to each variable, or else is numbered from 0."""
    words = [given] if isinstance(given, str) else given
    if not isinstance(words, list) or not all(isinstance(word, str) for word in words):
        raise InputError("the ring's variables must be names")
    names = [name.strip() for word in words for name in word.split(",")]
    if isinstance(given, str) and len(names) == 1 and count is not None and count != 1:
        require_few(count)
        names = list(given) if len(given) == count and given.isalpha() else [f"{given}{k}" for k in range(count)]
    if count not in (None, len(names)) or not all(name.isidentifier() for name in names):
        raise InputError("the ring's variables must be names, as many as it says")
    return names


def _blocks_in(order: Any) -> list[_Block]:
    """As in "lex" and "lex(2),degrevlex(3)"."""
    if isinstance(order, list) and all(isinstance(block, _Block) for block in order):
        return order
    parts = [re.fullmatch(r" *+(\w++)(?:\(([0-9]{1,9})\))? *+", part) for part in str(order).split(",")]
    if not all(parts):
        raise InputError("cannot read the ring's order")
    return [_Block(part[1], int(part[2]) if part[2] else None) for part in parts if part]


def _ring(names: list[str], p: int, given_order: Any) -> DeclaredRing:
    order, degrees = Order(len(names)), list[int]()
    for name, given in _blocks_in(given_order) or [_Block("degrevlex", None)]:
        if name not in _BLOCKS:
            raise unsupported_ring(f"a ring with the local or unknown order {name[:20]}")
        has_weights = isinstance(given, list) and all(isinstance(weight, int) for weight in given)
        if has_weights != name.startswith("w") or isinstance(given, str):
            raise InputError(f"the order {name} takes {'weights' if name.startswith('w') else 'a number of variables'}")
        weights = given if isinstance(given, list) else order.ones(given)
        order.add_block(_BLOCKS[name], weights)
        degrees += weights
    return declared(names, p, order, [] if order.left else [[degree] for degree in degrees])
