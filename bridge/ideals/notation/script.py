"""The statements that the notations have in common. A subclass adds its rings, and its ways to write an ideal.

    statement = [name, "="], (field | ring | ideal | list | polynomial | query)
    ideal     = factors, {"+", (factors | product)}
    factors   = operand, ["^", exponent], {"*", operand, ["^", exponent]}
    operand   = the notation's own | name | "(", ideal, ")"

A query, such as `betti res I`, is made of words that are known to change nothing, and is passed over.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from bridge.algebra import polynomials
from bridge.algebra.parsing import Term, require_shallow
from bridge.algebra.polynomials import Terms
from bridge.algebra.scanning import CLOSING
from bridge.common.errors import InputError, LimitError
from bridge.execution.limits import require, require_memory
from bridge.execution.work import checkpoint
from bridge.ideals.notation.loose import LoosePolynomials
from bridge.ideals.notation.rings import DeclaredRing, computed, quotient_ring, unsupported_ring
from bridge.ideals.notation.scope import (
    NUMBERS,
    Data,
    Element,
    Field,
    Generators,
    Scope,
    Unknown,
    at_line,
    variables_of,
)

LINE_COMMENT = r"(?<![^\n])[ \t]*+(?:[#%]|//|--[ \t]).*"  # which every notation allows
QUOTED = r""""[^"\n]*+"|'[^'\n]*+'"""
_LOOPS = ("for", "foreach", "For", "Foreach", "while", "While", "apply", "scan")
_BLOCKS = {"for", "foreach", "while", "repeat", "if", "def", "define", "function", "proc", "procedure", "try", "with"}
_DEFINED = re.compile(
    r"(?<![\w'])([^\W\d][\w']*+)(?:\[[^][]*+\]|\.?<[^<>]*+>)?\s*+(?:,[\w ,()]{0,1000}+)?(?:[:+*-]{0,2}=(?![=>])|<-)"
)
_TOKENS_TO_SEARCH = 1000  # for a loop, after a fault
_BYTES_OF_EXPONENT = 8


class Entry(NamedTuple):
    """An ideal or a list that the text defines. Its name may be empty."""

    name: str
    line: int
    generators: Generators


class Fault(NamedTuple):
    """A statement that was not read. Its name, that of what it defines, may be empty."""

    name: str
    line: int
    code: str
    error: InputError


class Script(Scope):
    """`entries` are the ideals and the lists so far, in the order of the text."""

    title: ClassVar[str]
    ideal_mark: ClassVar[re.Pattern[str]]  # of an ideal, in a text that may have no ring
    constructors: ClassVar[frozenset[str]] = frozenset()  # the words with which an ideal starts
    queries: ClassVar[frozenset[str]] = frozenset()
    stops: ClassVar[frozenset[str]] = frozenset()  # after which the engine reads no further
    assignments: ClassVar[tuple[str, ...]] = ("=",)
    list_opening: ClassVar[str] = "["
    prompt: ClassVar[re.Pattern[str] | None] = None
    continuation: ClassVar[re.Pattern[str] | None] = None  # the prompt within a statement
    may_change_ring: ClassVar[re.Pattern[str]] = re.compile(
        r"(?i)ring|use\b|::=|quo|[A-Z)]\["
    )  # in a command that is not understood

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[Generators, Entry] = {}
        self.loose = LoosePolynomials(self)
        self.is_command = False  # whether a session's command is being read, whose output can stand in for it
        self.faults: list[Fault] | None = None  # a list, if the reading is to go on past them
        self.output_fault: InputError | None = None  # of an output that need not have been a list of generators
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

    def prepared(self, text: str) -> str:
        """A file's text as the grammar reads it, line for line."""
        return text

    def printed(self, text: str, line: int, name: str) -> bool:
        """Read the output of a command that was not understood, and tell whether it shows what that gave. `name` is the
        one that the command defines or prints."""
        return False

    def first_ring(self) -> DeclaredRing:
        """The one whose declaration starts at the scanner, whatever follows it."""
        self.target()
        ring = self.field_or_ring()
        if not isinstance(ring, DeclaredRing):
            raise self.unexpected("a ring")
        return ring

    def as_shown(self, ring: DeclaredRing) -> DeclaredRing:
        """The ring as the user is to see it."""
        return ring

    # Statements

    def read(self, text: str, first_line: int = 1) -> None:
        is_outermost = not self.scanner.text
        with self.reading(text, first_line, self.lines_matter):
            scanner = self.scanner
            while scanner.kind != "end" and (scanner.word not in self.stops or scanner.word in self.values):
                if scanner.kind == "break" or scanner.word == ";":
                    scanner.take()
                    continue
                checkpoint("reading", scanner.start, len(text))
                self._used.clear()
                start = scanner.mark()
                try:
                    self.in_its_ring(self.statement)
                except InputError as error:
                    cause = self._loop_from(start) or error
                    if self.faults is None or not is_outermost:
                        raise cause from None
                    self._pass_over(start, at_line(scanner.line, cause))
            self._after_the_last_statement()

    def _pass_over(self, start: tuple[Any, ...], error: InputError) -> None:
        """Note the fault, and go on after its statement. Where a loop or a function ends is not known here, so that
        takes the rest of the text with it."""
        assert self.faults is not None
        scanner = self.scanner
        scanner.return_to(start)
        line, first = scanner.line, scanner.start
        takes_the_rest = bool(_BLOCKS.intersection(word.lower() for word in self.words_of_statement()))
        if takes_the_rest or scanner.start == first:
            scanner.take_up_to(len(scanner.text))
        scanner.depth, code = 0, scanner.text[first : scanner.last_stop]
        defined = self.forget_what_may_change(code, error)
        if not self.faults or str(self.faults[-1].error) != str(error):
            self.faults.append(Fault(defined[0] if len(defined) == 1 else "", line, code, error))

    def _after_the_last_statement(self) -> None:
        line, word = self.scanner.line, self.scanner.word
        for _ in self.words_of_statement():
            pass
        while self.scanner.kind == "break" or self.scanner.word == ";":
            self.scanner.take()
        if self.scanner.kind != "end":
            self.doubt(f"the text after {word} on line {line} was not read, as {self.title} would not read it")

    def _loop_from(self, start: tuple[Any, ...]) -> InputError | None:
        """The true cause of a fault, if the statement has a loop."""
        here = self.scanner.mark()
        self.scanner.return_to(start)
        for word, _ in zip(self.words_of_statement(), range(_TOKENS_TO_SEARCH)):
            if word in _LOOPS:
                return computed(f"the loop with {word}")
        self.scanner.return_to(here)
        return None

    def words_of_statement(self) -> Iterator[str]:
        """The scanner stands at each in turn, and then at the statement's end."""
        scanner = self.scanner
        while scanner.kind not in ("end", "break") and (scanner.word != ";" or scanner.depth > 0):
            yield scanner.word
            scanner.take()

    def statement(self) -> None:
        if not self.takes_query():
            self.assign(self.target())

    def takes_query(self) -> bool:
        scanner, value = self.scanner, self.values.get(self.scanner.word)
        if value is None and scanner.word not in self.queries or isinstance(value, Element | Term):
            return False
        start, has_query, is_lone = scanner.mark(), False, scanner.next_word() in ("", ";")
        for word in self.words_of_statement():
            known = self.values.get(word.removesuffix("_*"))
            has_query |= known is None and word in self.queries
            is_strange = scanner.kind == "name" and known is None and word not in self.queries
            if has_query and is_strange and word not in self.keywords and self.is_function():
                raise computed(word[:40])
            if has_query and is_strange and not self.is_command and word not in self.keywords:
                continue  # the file shows what it prints, and not how that was made
            if has_query and isinstance(known, Unknown):
                raise known.error
            if is_strange or isinstance(known, Unknown) or word in self.assignments and not scanner.depth:
                break
        else:
            if has_query or is_lone:
                return True
        scanner.return_to(start)
        return False

    def target(self) -> str:
        """The name that the statement defines, or else nothing."""
        if self.scanner.kind != "name" or self.scanner.next_word() not in self.assignments:
            return ""
        name = self.scanner.take()
        self.scanner.take()
        if name in self.constructors:
            raise computed(f"the new meaning of {name}")
        return name

    def assign(self, name: str) -> None:
        line = self.scanner.line
        if name and self.scanner.word not in self.values and (query := self.scanner.word) and self.takes_query():
            self.values[name] = Data(at_line(line, computed(f"{name}, from {query},")))
        elif growing := self.takes_own_name(name, "+"):
            self.extend(growing, self.summands(0), is_numbered=False)
        elif self.is_ideal_ahead():
            self.define(name, line, self.ideal(0))
        elif (base := self.field_or_ring()) is not None:
            self.end_statement()
            self.define_ring(name, base)
        elif name and (data := self._data_if_any()) is not None:
            self.values[name] = data
        elif self.is_list_ahead():
            self.define(name, line, self.item(0))
        elif name:
            self.define_polynomial(name)
        else:
            self.loose.read(is_kept=not self.is_command)

    def end_statement(self) -> None:
        """Where line breaks mean nothing, one may still stand for the semicolon that printed text lacks."""
        scanner = self.scanner
        if scanner.kind in ("end", "break") or scanner.word == ";" or scanner.kind != "sign" and scanner.starts_a_line:
            return
        if scanner.word == ".":
            raise computed(scanner.next_word()[:40])
        if scanner.kind == "sign" and scanner.word in ":%/|&-*^**++//":
            raise computed(f"the operation {scanner.word}")
        raise self.unexpected("a sign such as + or *, or the end of the statement,")

    def define_ring(self, name: str, base: Field | DeclaredRing) -> None:
        value = self.declare(base) if isinstance(base, DeclaredRing) else base
        if name:
            self.values[name] = value

    def define_polynomial(self, name: str) -> None:
        terms = self.sum()
        self.end_statement()
        require("degree", max(map(sum, terms), default=0), "a polynomial has the degree {}")
        self.values[name] = Term(terms.get((), 0)) if self.working is NUMBERS else Element(self.working, terms)

    def define_each(self, names: list[str]) -> None:
        """As in f, g = x^2, y."""
        self.need_a_ring()
        parts = [self.item(0)]
        while self.scanner.accept(","):
            parts.append(self.item(0))
        self.end_statement()
        given = self.joined(parts, is_ideal=False) if len(parts) > 1 else parts[0]
        if len(given.polynomials) != len(names) or not given.is_numbered or any(part.is_ideal for part in parts):
            raise self.fault(f"{len(names)} names need as many polynomials")
        self.values |= {name: Element(self.working, f) for name, f in zip(names, given.polynomials)}

    def define(self, name: str, line: int, given: Generators) -> None:
        """An ideal that is made from the one of the same name takes its place."""
        self.need_a_ring()
        self.end_statement()
        earlier = self.values.get(name)
        if isinstance(earlier, Generators) and earlier in self._used:
            self.entries.pop(earlier, None)
        self.add(name, line, given)

    def takes_own_name(self, name: str, sign: str) -> Generators | None:
        """The ideal of that name, if the name and the sign stand here, as in I = I + J."""
        known = self.values.get(name)
        is_ideal = isinstance(known, Generators) and known.is_ideal
        if not is_ideal or self.scanner.word != name or self.scanner.next_word() != sign:
            return None
        ideal = self.used()
        self.scanner.take()
        return ideal

    def extend(self, ideal: Generators, parts: list[Generators], is_numbered: bool) -> None:
        """In place, so that a file that adds one generator at a time takes linear time."""
        self.end_statement()
        more = self.joined(parts, is_ideal=True)
        require("list_length", len(ideal.polynomials) + len(more.polynomials), "the ideal has {} generators")
        ideal.polynomials += more.polynomials
        ideal.is_numbered &= is_numbered and more.is_numbered

    def add(self, name: str, line: int, given: Generators) -> None:
        own = replace(given, ring=self.working, polynomials=list(given.polynomials))
        self.entries[own] = Entry(name, line, own)
        if name:
            self.values[name] = own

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

    def _data_if_any(self) -> Data | None:
        scanner, start = self.scanner, self.scanner.mark()
        if scanner.word in CLOSING or scanner.kind == "string":
            try:
                value = self.data()
                self.end_statement()
                if not isinstance(value, int):
                    return Data(value)
            except LimitError:
                raise
            except InputError:
                pass
            scanner.return_to(start)
        return None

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

    def forget_what_may_change(self, code: str, error: InputError) -> list[str]:
        """After code that was not understood. A list can change without an assignment. Returns the names assigned."""
        defined = _DEFINED.findall(code)
        mentioned = {word: self.values.get(word) for word in re.findall(r"[\w']++", code)}
        lists = [word for word, value in mentioned.items() if isinstance(value, Generators) and not value.is_ideal]
        for name in defined + lists:
            if isinstance(earlier := self.values.get(name), Generators):
                self.entries.pop(earlier, None)
            self.values[name] = Unknown(error)
        if self.may_change_ring.search(code):
            self.current = Unknown(error)
            self.values |= {name: self.current for name, value in self.values.items() if isinstance(value, Element)}
        return defined
