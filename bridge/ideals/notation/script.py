"""The statements that the notations have in common. A subclass adds its rings, and its ways to write an ideal.

    statement = [name, "="], (field | ring | ideal | list | polynomial | query)

A query, such as `betti res I`, is made of words that are known to change nothing, and is passed over.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from bridge.algebra.parsing import Term
from bridge.algebra.scanning import CLOSING
from bridge.common.errors import InputError, LimitError
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.ideals.notation.expressions import Expressions
from bridge.ideals.notation.loose import LoosePolynomials
from bridge.ideals.notation.rings import DeclaredRing, computed
from bridge.ideals.notation.scope import (
    NUMBERS,
    Data,
    Element,
    Field,
    Generators,
    Unknown,
    at_line,
)

LINE_COMMENT = r"(?<![^\n])[ \t]*+(?:[#%]|//|--[ \t]).*"  # which every notation allows
QUOTED = r""""[^"\n]*+"|'[^'\n]*+'"""
_LOOPS = ("for", "foreach", "For", "Foreach", "while", "While", "apply", "scan")
_BLOCKS = {"for", "foreach", "while", "repeat", "if", "def", "define", "function", "proc", "procedure", "try", "with"}
# The first name that is assigned, and any others in a tuple with it.
_DEFINED = re.compile(
    r"(?<![\w'])([^\W\d][\w']*+)(?:\[[^][]*+\]|\.?<[^<>]*+>)?\s*+(,[\w ,()]{0,1000}+)?(?:[:+*-]{0,2}=(?![=>])|<-)"
)
_TOKENS_TO_SEARCH = 1000  # for a loop, after a fault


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


class Script(Expressions):
    """`entries` are the ideals and the lists so far, in the order of the text."""

    title: ClassVar[str]
    ideal_mark: ClassVar[re.Pattern[str]]  # of an ideal, in a text that may have no ring
    queries: ClassVar[frozenset[str]] = frozenset()
    stops: ClassVar[frozenset[str]] = frozenset()  # after which the engine reads no further
    assignments: ClassVar[tuple[str, ...]] = ("=",)
    rings_bind_names: ClassVar[bool] = False  # whether a new ring takes its variables' names from an earlier one
    prompt: ClassVar[re.Pattern[str] | None] = None
    continuation: ClassVar[re.Pattern[str] | None] = None  # the prompt within a statement
    label: ClassVar[re.Pattern[str] | None] = None  # of an output
    # What a command that is not understood must hold, to cast doubt on the current ring.
    may_change_ring: ClassVar[re.Pattern[str]] = re.compile(r"(?i)ring|use\b|::=|quo|[A-Z)]\[")

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[Generators, Entry] = {}
        self.loose = LoosePolynomials(self)
        self.is_command = False  # whether a session's command is being read, whose output can stand in for it
        self.faults: list[Fault] | None = None  # a list, if the reading is to go on past them
        self.output_fault: InputError | None = None  # of an output that need not have been a list of generators

    # What a notation adds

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
        return self.written_ring()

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

    def takes_query_as(self, name: str, line: int) -> bool:
        """As in C = res I. The name can then stand in further queries, but in no ring or ideal."""
        query = self.scanner.word
        if query in self.values or not self.takes_query():
            return False
        self.values[name] = Data(at_line(line, computed(f"{name}, from {query},")))
        return True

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
        if name and self.takes_query_as(name, line):
            return
        if growing := self.takes_own_name(name, "+"):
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
        value = self.declare(base, self.rings_bind_names) if isinstance(base, DeclaredRing) else base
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
        parts = self.items_after([self.item(0)])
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

    def forget_what_may_change(self, code: str, error: InputError) -> list[str]:
        """After code that was not understood. A list can change without an assignment. Returns the names assigned."""
        defined = [name for first, others in _DEFINED.findall(code) for name in (first, *re.findall(r"\w++", others))]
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
