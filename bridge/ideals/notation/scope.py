"""What the names of a text stand for, and the polynomials and numbers that are written with them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar

from bridge.algebra.parsing import INDEXED_NAME, Grammar, Term, plain_name, require_shallow
from bridge.algebra.polynomials import Terms
from bridge.algebra.scanning import CLOSING, Scanner
from bridge.common.errors import InputError
from bridge.common.text import abridged
from bridge.execution.work import checkpoint
from bridge.ideals.notation.rings import DeclaredRing, computed, stem_of
from bridge.ideals.notation.undeclared import Spelling, spelling_of

T = TypeVar("T")

NUMBERS = DeclaredRing((), 0)  # the ring of a statement until it names a variable
_FRAMES_OF_AN_INTEGER = 3  # a number within an exponent or an index counts as so many brackets
_IS_ASSIGNED = re.compile(r"(?:\[[0-9, ]*+\])?\s*+:?=")
_IS_APPLIED = re.compile(r"""(?:[ \t]*+[({"']|[ \t]++[\w\[]|\.[A-Za-z])""")
_IS_FACTOR = re.compile(r"\w++ *+[*^+-](?!-)|(?<=[*+-])\w++ *+[,)]")  # as a keyword such as time may be
_LEAST_LETTERS = 3  # of a function's name


class Element(NamedTuple):
    """A variable or a polynomial."""

    ring: DeclaredRing
    value: Term | Terms


class Field(NamedTuple):
    characteristic: int


class Data(NamedTuple):
    """Integers, strings and lists of them, as a ring's declaration takes them."""

    value: Any


class Unknown(NamedTuple):
    """What was not read. To use it is that error."""

    error: InputError


@dataclass(eq=False)
class Generators:
    """An ideal or a list. Unless it `is_numbered`, the engine may have them in other places."""

    ring: DeclaredRing
    polynomials: list[Terms]
    is_ideal: bool
    is_numbered: bool = True
    is_table: bool = False  # a list of several lists, such as a matrix's rows


Value = Term | Element | Field | Data | Unknown | Generators | DeclaredRing


class _InRing(Exception):
    """The statement is to be read again, in this ring."""

    def __init__(self, ring: DeclaredRing) -> None:
        self.ring = ring


class Scope(Grammar):
    """`current` is the ring that was last declared or used, and `working` is that of the statement at hand.

    A subclass describes its notation by the attributes here.
    """

    tokens: ClassVar[re.Pattern[str]]
    ring_mark: ClassVar[re.Pattern[str]]  # of a ring's declaration
    keywords: ClassVar[frozenset[str]] = frozenset()  # which are no variables of a text without a ring
    lines_matter: ClassVar[bool] = False
    may_be_short: ClassVar[bool] = False  # whether x2 can be x^2
    first_index: ClassVar[int] = 1  # of a list

    def __init__(self) -> None:
        self.values: dict[str, Value] = {}
        self.current: DeclaredRing | Unknown | None = None
        self.rings: dict[DeclaredRing, DeclaredRing] = {}  # those declared, each as one object
        self.assumed: DeclaredRing | None = None  # for polynomials that stand before any ring
        self.doubts: dict[str, None] = {}
        self.reached = 0, 0  # the line and the place of the error, if there is one
        self._stems: set[str] = set()  # of indexed variables
        self._wants_integer = False
        self.scanner = Scanner("", self.tokens)
        self._statement_start = self.scanner.mark()
        self._work_in(NUMBERS)

    # Texts and errors

    @contextmanager
    def reading(self, text: str, first_line: int, lines_matter: bool = False) -> Iterator[None]:
        """Another text for a while. An error in it gets its line."""
        outer = self.scanner, self._statement_start
        self.scanner = Scanner(text, self.tokens, lines_matter, first_line)
        self._statement_start = self.scanner.mark()
        try:
            yield
        except InputError as error:
            self.reached = max(self.reached, (self.scanner.line, self.scanner.start))
            raise at_line(self.scanner.line, error) from None
        finally:
            self.scanner, self._statement_start = outer

    def fault(self, reason: str) -> InputError:
        return InputError(reason)

    def doubt(self, text: str) -> None:
        if text:
            self.doubts[text] = None

    # Rings

    def declare(self, ring: DeclaredRing, binds: bool = True) -> DeclaredRing:
        """Make it the current ring. Unless it `binds`, its variables take only the names that are free."""
        checkpoint("reading a ring", steps=len(ring.names))
        self.current = ring = self.rings.setdefault(ring, ring)
        self._stems.update(stem_of(name) for name in ring.names if stem_of(name) != name)
        for name, variable in zip(ring.names, variables_of(ring)):
            if binds or name not in self.values:
                self.values[name] = variable
        return ring

    @contextmanager
    def inside(self, ring: DeclaredRing) -> Iterator[None]:
        """For printed text, whose names are that ring's variables, whatever they stand for elsewhere."""
        outer, shadowed = self.current, {name: self.values.get(name) for name in ring.names}
        self.declare(ring)
        try:
            yield
        finally:
            self.current = outer or ring
            self.values |= {name: value for name, value in shadowed.items() if value is not None}

    def current_ring(self) -> DeclaredRing:
        """If there is none, it is that of the variables that are still to come."""
        if isinstance(self.current, Unknown):
            raise self.current.error
        return self.current or self.assume(spelling_of(self._polynomials_ahead(), self.may_be_short))

    def assume(self, spelling: Spelling) -> DeclaredRing:
        self.compact = spelling.compact
        self.doubt(spelling.doubt)
        self.assumed = self.declare(spelling.ring, binds=False)
        return self.assumed

    def _polynomials_ahead(self) -> str:
        """From this statement up to a ring's declaration, without comments, keywords and the names that are defined."""
        scanner, here = self.scanner, self.scanner.mark()
        declaration = self.ring_mark.search(scanner.text, scanner.start)
        end = declaration.start() if declaration else len(scanner.text)
        pieces: list[str] = []
        defined = set(self.values) | self.keywords
        scanner.return_to(self._statement_start)
        while scanner.start < end and scanner.kind != "end":
            word = scanner.word
            if scanner.kind == "name" and word not in defined:
                checkpoint("reading", len(pieces))
                if word[0] == "_" or _IS_ASSIGNED.match(scanner.text, scanner.stop) or self.is_function():
                    defined.add(word)
            is_factor = word in self.keywords and bool(_IS_FACTOR.match(scanner.text, scanner.start))
            if word in defined and not is_factor or scanner.kind == "break":
                shown = " "
            else:
                shown = word[1:-1] if scanner.kind == "string" else word
            pieces.append(shown if scanner.is_joined else f" {shown}")
            scanner.take()
        scanner.return_to(here)
        return "".join(pieces)

    def is_function(self) -> bool:
        scanner = self.scanner
        spelled = scanner.sees(INDEXED_NAME)
        is_word = len(scanner.word) >= _LEAST_LETTERS and scanner.word.replace("_", "").isalpha()
        return is_word and spelled is not None and bool(_IS_APPLIED.match(scanner.text, spelled.end()))

    def _work_in(self, ring: DeclaredRing) -> None:
        self.working, self.ring = ring, ring.ring

    def in_its_ring(self, read: Callable[[], None]) -> None:
        """Read one statement. Its ring is that of the first variable that it names, so it may have to start again."""
        self._statement_start = self.scanner.mark()
        self._work_in(NUMBERS)
        try:
            read()
        except _InRing as needed:
            self.scanner.return_to(self._statement_start)
            self._work_in(needed.ring)
            read()

    def need(self, ring: DeclaredRing) -> None:
        if ring is self.working:
            return
        if self._wants_integer:
            raise self.fault("a whole number should stand here, and not a polynomial")
        if self.working is NUMBERS:
            raise _InRing(ring)
        raise self.fault("this mixes the variables of two rings")

    def need_a_ring(self) -> None:
        if self.working is NUMBERS:
            self.need(self.current_ring())

    # Numbers and lists

    def integer(self, depth: int = 0, read: Callable[[int], Term | Terms] | None = None) -> int:
        """A whole number, which may be a sum; or what else `read` takes."""
        outer = self.working, self.compact, self._wants_integer
        self._work_in(NUMBERS)
        self.compact, self._wants_integer = None, True
        try:
            require_shallow(depth)
            number = self.as_terms((read or self.sum)(depth + _FRAMES_OF_AN_INTEGER)).get((), 0)
        finally:
            ring, self.compact, self._wants_integer = outer
            self._work_in(ring)
        if not isinstance(number, int):
            raise self.fault("a whole number should stand here, and not a fraction")
        return number

    def exponent(self, depth: int) -> int:
        is_calculated = self.scanner.kind == "name" or self.scanner.word == "("
        return self.integer(depth, self.atom) if is_calculated else super().exponent(depth)

    def listed(self, read: Callable[[], T], closing: str = "") -> list[T]:
        """What stands between commas in the brackets at the scanner; or, with `closing`, from here up to that sign."""
        if not closing and self.scanner.word not in CLOSING:
            raise self.unexpected("a bracket")
        closing = closing or CLOSING[self.scanner.take()]
        items: list[T] = []
        while self.scanner.word != closing:
            checkpoint("reading", len(items))
            items.append(read())
            if not self.scanner.accept(","):
                break
        self.expect(closing)
        return items

    def name(self) -> str:
        if self.scanner.kind != "name":
            raise self.unexpected("a name")
        return self.scanner.take()

    def value_ahead(self) -> Value | None:
        """That of the word at the scanner."""
        value = self.values.get(self.scanner.word)
        if isinstance(value, Unknown):
            raise value.error
        return value

    # Names within polynomials

    def named(self, depth: int) -> Term | Terms:
        scanner = self.scanner
        word, value = scanner.word, self.values.get(scanner.word)
        if isinstance(value, Element | Term) and scanner.text[scanner.stop : scanner.stop + 1] not in ("(", "["):
            scanner.take()
        else:
            value = self._indexed(depth)
        if isinstance(value, Element):
            self.need(value.ring)
            return value.value
        if isinstance(value, Term):
            return value
        if isinstance(value, Unknown):
            raise value.error
        raise computed(f"this use of {word[:40]}, which is no polynomial,")

    def _indexed(self, depth: int) -> Value:
        """A name with indices, a part of a list or a ring, or the first of several variables side by side."""
        scanner = self.scanner
        word, whole = scanner.word, self.value_ahead()
        if isinstance(whole, Generators | DeclaredRing):
            scanner.take()
            return self.part_of(whole, depth)
        spelled = scanner.sees(self.compact or INDEXED_NAME)
        if spelled and (value := self.values.get(plain_name(spelled[0]))) is not None:
            scanner.take_up_to(spelled.end())
            return value
        if whole is not None:
            scanner.take()
            return whole
        stem = word.rpartition("_")[0] or word
        whole = self.values.get(stem)
        if isinstance(whole, Generators | DeclaredRing):  # as in Macaulay2's R_0
            return self.item_of(whole, self.name_and_indices(depth)[1])
        if stem in self._stems:
            word = "_".join(map(str, (stem, *self.name_and_indices(depth)[1])))
            if word in self.values:
                return self.values[word]
        elif self.is_function():
            raise computed(f"{word} in this place" if word in self.keywords else word[:40])
        elif self.current is None and not self._wants_integer:
            self.need(self.current_ring())
        raise self._not_defined(word)

    def _not_defined(self, name: str) -> InputError:
        if self._wants_integer or self.current is None:
            return self.fault(f"{name[:40]} is not defined")
        if isinstance(self.current, Unknown):
            return self.current.error
        names = self.current.names
        reason = f"{name[:40]} is not a variable of the file's ring, which has {', '.join(abridged(names, str, 20))}"
        return self.fault(reason + f"; write a product as {name[0]}*{name[1:2]}" * (set(name) <= set(names)))

    def name_and_indices(self, depth: int = 0) -> tuple[str, list[int]]:
        """As in x_1, x_n, x_(1,n-1), x(1)(n) and x[1,2]."""
        scanner, word = self.scanner, self.name()
        stem, _, last = word.rpartition("_")
        number = self.values.get(last)
        indices: list[int] = []
        if stem and last.isascii() and last.isdigit():
            stem = stem_of(word)
            indices = [int(digits[:20]) for digits in word[len(stem) + 1 :].split("_")]
        elif stem and isinstance(number, Term) and isinstance(number.coefficient, int):
            indices = [number.coefficient]
        elif stem and not last:
            indices = self.listed(lambda: self.integer(depth))
        else:
            stem = word
        while scanner.word in ("(", "[") and scanner.is_joined:
            indices += self.listed(lambda: self.integer(depth))
        return stem, indices

    def part_of(self, whole: Generators | DeclaredRing, depth: int) -> Value:
        """What follows the name of a list or a ring in a polynomial."""
        if isinstance(whole, Generators) and self.scanner.word == "[":
            return self.item_of(whole, self.listed(lambda: self.integer(depth)))
        if isinstance(whole, DeclaredRing) and self.scanner.word == "(":  # as in R(1)
            self.need(whole)
            return Element(whole, self.atom(depth + 1))
        return whole

    def item_of(self, whole: Generators | DeclaredRing, indices: list[int]) -> Element:
        size = len(whole.names if isinstance(whole, DeclaredRing) else whole.polynomials)
        place = indices[0] - self.first_index if len(indices) == 1 else -1
        if not 0 <= place < size:
            raise self.fault(f"the index must be one number from {self.first_index} to {self.first_index + size - 1}")
        if isinstance(whole, DeclaredRing):
            return Element(whole, Term(1, ((place, 1),)))
        if not whole.is_numbered:
            raise computed("the place of this generator")
        return Element(whole.ring, whole.polynomials[place])


def variables_of(ring: DeclaredRing) -> list[Element]:
    return [Element(ring, Term(1, ((place, 1),))) for place in range(len(ring.names))]


def at_line(line: int, error: InputError) -> InputError:
    """Unless it has a line already."""
    return error if str(error).startswith("line ") else type(error)(f"line {line}: {error}")
