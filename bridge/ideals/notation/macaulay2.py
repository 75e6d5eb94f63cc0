"""Macaulay2's input and output.

    operand = ("ideal" | "monomialIdeal"), argument
    argument = "(", items, ")" | item | string in compact notation
    item    = "{", items, "}" | "matrix", rows | "map", "(", modules, rows, ")" | ("gens" | "vars"), name | range
            | a row between bars | polynomial

A line break ends a statement, unless a bracket is open or the line ends in an operator.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial

from bridge.algebra.parsing import Parser, Term, require_shallow
from bridge.algebra.polynomials import Terms, are_graded_by
from bridge.algebra.scanning import lexicon
from bridge.common.errors import InputError, LimitError
from bridge.ideals.notation import macaulay2_output, macaulay2_rings
from bridge.ideals.notation.macaulay2_output import Output
from bridge.ideals.notation.nets import FRAME, RULE, on_one_line
from bridge.ideals.notation.rings import DeclaredRing, computed, quotient_ring, stem_of
from bridge.ideals.notation.scope import Element, Field, Generators, Unknown, Value, at_line
from bridge.ideals.notation.script import LINE_COMMENT, Script
from bridge.ideals.notation.undeclared import LETTER, in_letters, spelling_of
from bridge.ideals.notation.variables import variables_at

_QUERIES = (
    "betti res resolution freeResolution minimalBetti gb groebnerBasis dim codim degree regularity pdim depth numgens "
    "hilbertSeries hilbertPolynomial hilbertFunction reduceHilbert poincare multidegree isHomogeneous isPrime length "
    "module comodule coker cokernel gens generators mingens leadTerm transpose ring describe print toString entries "
    "toExternalString netList flatten net tex texMath time elapsedTime restart needsPackage loadPackage vars oo << endl"
)
_LISTS = ("matrix", "map", "gens", "generators", "vars", "flatten", "entries", "toList", "toSequence", "|")
_FIELD = r"\(?(?:QQ|ZZ(?: *+/ *+[\w(][^][\n]{0,200}+)?|GF[ (][^][\n]{0,200}+|RR\w*+|CC\w*+)\)?"
_RANGE = re.compile(r"[A-Za-z]\w*+(?:\([^()]*+\))? *+\.\.")
_SHARED_RING = re.compile(r"if instance\((sandpileRing\w++), Ring\) then \1 else\s*+")  # in our own exports
_TARGETS = re.compile(r"\([\w', ]++\)(?= *+:?=[^=>])")
_BARS = re.compile(r"\|([^|\n]*+)\|")
_SHOWS_AN_IDEAL_OR_A_RING = re.compile(r"(?m)^(?:(?:monomialI|i)deal\b|\(?(?:QQ|ZZ|GF)[^\[\n]{0,100}+\[|-{2,}+\[)")
_SHOWS_GENERATORS = re.compile(rf"{_SHOWS_AN_IDEAL_OR_A_RING.pattern}|^(?:[{{|]|matrix|map\()[^A-Za-z]*+[A-Za-z]")
_RING_OF_TYPE = re.compile(r"(?:Monomial)?Ideal of (.*)|Matrix (.*?)\^([0-9]++) ?<-++ (?:.*?\^([0-9]++)|0)\s*+")


class Macaulay2(Script):
    title = "Macaulay2"
    tokens = lexicon(
        comment=rf"--.*|(?<=;) *+//.*|-\*(?s:.*?)(?:\*-|\Z)|{LINE_COMMENT}",
        signs=r"\.\.|=>|:=|<-|==|//|<<",
        string=r'"[^"]*+"',
        name=r"[^\W\d][\w']*+(?:(?<=_)\*)?",
    )
    ring_mark = re.compile(
        rf"(?m)(?:^|[=;]|[0-9] :|Ideal of)[ \t]*+(?:{_FIELD} *+(?:\(?monoid *+)?\[|-{{2,}}+\[)"
        rf"|= *+{_FIELD} *+;? *+$"
    )
    ideal_mark = re.compile(
        r"""(?m)(?:^|[=;:])[ \t]*+(?:(?:monomialI|i)deal(?: *+[({"]| ++(?:matrix|map|gens|vars)\b| ++\w[\w' *^]*+;?$)"""
        r"|(?:matrix *+|map\([^\n]{0,10000}?,)\{\{[^{}]*?[A-Za-z][^{}]*?[*^+-][^{}]*+(?:\}\}|\Z))"
        r"|^o[0-9]++ : (?:Monomial)?Ideal of"
        r"|^(?: *+o[0-9]++ = )?(?:\{[-0-9, ]*+\} *+)?\| [^|\n]*?[A-Za-z][^|\n]*+\|? *+$"
    )
    constructors = frozenset(["ideal", "monomialIdeal"])
    queries = frozenset(_QUERIES.split())
    keywords = constructors | queries | frozenset([*_LISTS, "use", "end", "exit", "quit"])
    stops = frozenset(["end", "exit", "quit"])
    assignments = ("=", ":=")
    list_opening, first_index, lines_matter = "{", 0, True
    rings_bind_names = True
    prompt = re.compile(r" *+i[0-9]++ :(?: |$)")
    label = macaulay2_output.LABEL
    may_change_ring = re.compile(r"\[|/ *+[^\s0-9]|ZZ|\*\*|\buse\b|\bring\b|Ring\b|Algebra|\bload\b")

    def __init__(self, needs_degrees: bool = True) -> None:
        super().__init__()
        self._needs_degrees = needs_degrees
        self._columns: int | None = None  # of the matrix that is being read, if its type tells

    def prepared(self, text: str) -> str:
        return macaulay2_output.with_bare_outputs_flat(text)

    def statement(self) -> None:
        scanner = self.scanner
        if scanner.word == "use" and scanner.next_word() not in self.assignments:
            scanner.take()
            ring = self.written_ring()
            self.end_statement()
            self.declare(ring)
        elif targets := scanner.sees(_TARGETS):
            scanner.take_up_to(targets.end())
            scanner.take()
            self.define_each(re.findall(r"[\w']++", targets[0]))
        else:
            self._pass_queries_of_an_ideal()
            super().statement()

    def _pass_queries_of_an_ideal(self) -> None:
        """As in `betti res ideal(x, y)`."""
        scanner, start = self.scanner, self.scanner.mark()
        while scanner.word in self.queries and scanner.word not in self.values:
            scanner.take()
        if scanner.word not in self.constructors:
            scanner.return_to(start)

    def assign(self, name: str) -> None:
        if shared := self.scanner.sees(_SHARED_RING):
            self.scanner.take_up_to(shared.end())
        is_ring = isinstance(self.values.get(self.scanner.word), DeclaredRing)
        is_alias = is_ring and self.scanner.next_word() in ("", ";")
        if is_alias and self.scanner.text.endswith(":=", 0, self.scanner.last_stop):  # only = makes it the current ring
            self.values[name] = self.values[self.scanner.take()]
        elif name and self.scanner.word in _LISTS and self._is_plain_list():
            self.define(name, self.scanner.line, self.item(0))
        else:
            super().assign(name)

    def _is_plain_list(self) -> bool:
        """Unlike `gens gb I`."""
        return self.scanner.next_word() not in self.queries or self.scanner.next_word() in _LISTS

    def field(self) -> Field | None:
        return macaulay2_rings.field_at(self)

    def ring_over(self, field: Field) -> DeclaredRing | None:
        return macaulay2_rings.ring_at(self, field, self._needs_degrees)

    # Ideals

    def constructed(self, depth: int) -> Generators:
        require_shallow(depth)
        scanner, constructor = self.scanner, self.scanner.take()
        if scanner.word == "(":
            parts = self.listed(lambda: self.item(depth + 1))
        elif self.is_list_ahead() or self.is_ideal_ahead() or scanner.kind == "string":
            parts = [self.constructed(depth + 1) if scanner.word in self.constructors else self._list(depth + 1)]
        else:  # as in `ideal x^2`; `ideal x*y` is the ideal of x times y, which comes to the same
            parts = [self.single(self.as_terms(self.power(depth)))]
        whole = self.joined(parts, is_ideal=True)
        return whole if constructor == "ideal" else self._leading_terms(whole, any(part.is_ideal for part in parts))

    def _leading_terms(self, given: Generators, is_of_ideal: bool) -> Generators:
        """Of a list, monomialIdeal takes the leading terms. Of an ideal it takes those of a Gröbner basis."""
        ring, sums = self.working, [f for f in given.polynomials if len(f) > 1]
        if sums and is_of_ideal:
            raise computed("the initial ideal, which monomialIdeal gives of an ideal,")
        if sums and ring.characteristic is None:
            raise self.fault("monomialIdeal takes leading terms, which depend on the ring; declare it above the ideal")
        if not ring.is_order_sure and not are_graded_by(ring.degrees, sums):
            raise self.fault("with these Degrees, the leading terms depend on the ring's Heft; give that option too")
        rank_of = partial(ring.ring.rank_under, ring.order_rows)
        monomials = (max(f, key=rank_of) if len(f) > 1 else min(f) for f in given.polynomials if f)
        leads: list[Terms] = [{exponents: 1} for exponents in monomials]
        return Generators(ring, leads, True, is_numbered=False)

    def is_list_ahead(self) -> bool:
        return self._is_own_list_ahead() or super().is_list_ahead()

    def _is_own_list_ahead(self) -> bool:
        word = self.scanner.word
        return word in _LISTS and word not in self.values or word.endswith("_*")

    def item(self, depth: int) -> Generators:
        scanner = self.scanner
        if scanner.sees(_RANGE):
            variables = [self.values.get(name) for name in variables_at(self)]
            return self.joined([self._variable(value) for value in variables], is_ideal=False)
        return self._list(depth) if self._is_own_list_ahead() else super().item(depth)

    def _variable(self, value: Value | None) -> Generators:
        if not isinstance(value, Element):
            raise self.fault("this range goes beyond the ring's variables")
        self.need(value.ring)
        return self.single(self.as_terms(value.value))

    def _list(self, depth: int) -> Generators:
        """One value that a function can take without brackets."""
        require_shallow(depth)
        scanner = self.scanner
        word, known = scanner.word, self.values.get(scanner.word.removesuffix("_*"))
        if isinstance(known, DeclaredRing | Generators) and (word.endswith("_*") or isinstance(known, DeclaredRing)):
            self.need(known if isinstance(known, DeclaredRing) else known.ring)
            scanner.take()
            whole = self.variables_as_list(known) if isinstance(known, DeclaredRing) else known
            return Generators(self.working, whole.polynomials, False, whole.is_numbered)
        if known is not None:
            return self.used()
        if word == "|":
            return self._between_bars()
        if scanner.kind == "string":
            return self.of_string()
        if word == "(":
            return self._in_brackets(depth)
        if word == "{":
            return super().item(depth)
        if word not in _LISTS:
            raise computed(word[:40]) if scanner.kind == "name" else self.unexpected("a list")
        scanner.take()
        inner = self._map(depth) if word == "map" else self._list(depth + 2)
        is_numbered = inner.is_numbered and word not in ("matrix", "map", "entries", "gens", "generators", "vars")
        return Generators(self.working, inner.polynomials, False, is_numbered, inner.is_table)

    def _in_brackets(self, depth: int) -> Generators:
        """As in gens(I), or matrix(R, {{x, y}})."""
        self.expect("(")
        self.takes_ring_argument()
        is_ring = isinstance(self.value_ahead(), DeclaredRing)
        parts = self.listed(lambda: self._list(depth + 2) if is_ring else self.item(depth + 2), closing=")")
        return parts[0] if len(parts) == 1 else self.joined(parts, is_ideal=False)

    def _map(self, depth: int) -> Generators:
        """Its target and source only repeat what the rows say."""
        scanner = self.scanner
        self.expect("(")
        inside, commas = scanner.depth, 0
        if isinstance(ring := self.value_ahead(), DeclaredRing):
            self.need(ring)
        if scanner.next_word() != "^" and scanner.word != "(":
            raise computed("a map of rings")
        while commas < 2 and scanner.depth >= inside and scanner.kind != "end":
            commas += (scanner.word, scanner.depth) == (",", inside)
            scanner.take()
        rows = self.item(depth + 2)
        self.expect(")")
        return rows

    def of_string(self, compact: re.Pattern[str] | None = None) -> Generators:
        if self.current is None:
            self.assume(in_letters(self.scanner.word)._replace(compact=None))
        return super().of_string(LETTER)

    def atom(self, depth: int) -> Term | Terms:
        """A number may be followed by its ring, as in 0_R."""
        value, scanner = super().atom(depth), self.scanner
        if scanner.word[:1] == "_" and scanner.is_joined:
            ring = self.values.get(scanner.word[1:])
            if isinstance(ring, DeclaredRing):
                self.need(ring)
            elif isinstance(ring, Unknown):
                raise ring.error
            elif scanner.word != "_QQ" and (ring is not None or self.current_ring().characteristic is not None):
                raise self.fault(f"{scanner.word[1:40] or 'what follows _'} is not the name of a ring")
            scanner.take()
        return value

    def part_of(self, whole: Generators | DeclaredRing, depth: int) -> Value:
        if isinstance(whole, Generators) and self.scanner.accept("#"):
            return self.item_of(whole, [self.integer(depth, self.atom)])
        return whole

    # A matrix of one row, as it is printed

    def _between_bars(self) -> Generators:
        row = self.scanner.sees(_BARS)
        if row is None:
            raise self.fault("this row of a matrix has no bar at its end")
        entries = _entries(row[1], self._columns)
        if self.current is None:
            self.assume(spelling_of(" ".join(entries), may_be_short=True))
        self.need_a_ring()
        ring = self.working
        if ring.characteristic is not None:
            _require_clear_side_by_side(ring)
        parser = Parser(ring.ring, ring.compact)
        polynomials = list(map(parser.polynomial, entries))
        self.scanner.take_up_to(row.end())
        return Generators(ring, polynomials, is_ideal=False)

    # Sessions

    def printed(self, text: str, line: int, name: str) -> bool:
        """What `print` shows has no label."""
        outputs = macaulay2_output.labelled_outputs(text.split("\n"), line)
        if not outputs and _SHOWS_GENERATORS.search(text):
            with self._showing(line, is_sure=bool(_SHOWS_AN_IDEAL_OR_A_RING.search(text))):
                self.read(self.prepared(text), line)
                return True
        for output in outputs:
            value, kind = "\n".join(output.value), "\n".join(output.kind)
            if output.has_quotient_ring or "QuotientRing" in kind:
                self.current = Unknown(at_line(output.line, quotient_ring()))
                self.values |= {name: self.current} if name else {}
                if "Ideal" in kind:
                    raise self.current.error
            elif _SHOWS_GENERATORS.search(value):
                with self._showing(output.line, is_sure=bool(_SHOWS_AN_IDEAL_OR_A_RING.search(value))):
                    self._read_value(output, name if len(outputs) == 1 else "")
        return any(output.value for output in outputs)

    @contextmanager
    def _showing(self, line: int, is_sure: bool) -> Iterator[None]:
        """A list or a matrix may hold other things than polynomials, so it is no fault if it cannot be read."""
        try:
            yield
        except InputError as error:
            self.output_fault = at_line(line, error)
            if is_sure or isinstance(error, LimitError):
                raise self.output_fault from None

    def _read_value(self, output: Output, name: str) -> None:
        """In the ring that its type names, and with no other names than that ring's variables."""
        kind = _RING_OF_TYPE.fullmatch(on_one_line(output.kind)) if output.kind else None
        if kind and kind[2] and "1" not in (kind[3], kind[4]):
            return
        if (
            FRAME.match(output.value[0])
            and output.value[0][0] != "+"
            and not kind
            and any(map(RULE.fullmatch, output.value))
        ):
            raise InputError("this matrix is cut into pieces, and the line with its size is missing")
        flat = on_one_line(output.value)
        ring = self._ring_named(kind[1] or kind[2], output.line) if kind else None
        self._columns = int(kind[4]) if kind and kind[3] == "1" and kind[4] else None
        try:
            with self.inside(ring) if ring else nullcontext():
                self.read(f"{name} = {flat}" if name else flat, output.line)
        finally:
            self._columns = None

    def _ring_named(self, text: str, line: int) -> DeclaredRing | None:
        """A ring without a name is printed without its options, which the current ring may have."""
        if text.isidentifier() and text not in self.values and text not in ("ZZ", "QQ"):
            if isinstance(self.current, Unknown):
                raise self.current.error
            if any(value is self.current for value in self.values.values()):
                raise InputError(
                    f"the ring {text[:40]} is not in the file, which declares another; add its declaration"
                )
            if self.current is None:
                self.doubt(f"the ring {text[:40]} is not in the file, and its field is taken to be QQ")
            return None
        with self.reading(text, line):
            ring = self.field_or_ring()
            if not isinstance(ring, DeclaredRing) or self.scanner.kind != "end":
                raise self.unexpected("a polynomial ring")
        current = self.current
        if isinstance(current, DeclaredRing) and not text.isidentifier():
            return current if (current.names, current.characteristic) == (ring.names, ring.characteristic) else ring
        return ring


def _entries(row: str, count: int | None) -> list[str]:
    """Where the row was cut at a ?, a space may have been lost. The number of columns tells whether one was."""
    unsure = re.compile(r"(?<=[A-Za-z0-9)}'])\?(?=[-A-Za-z0-9])")
    joined, parted = (text.replace("?", "").split() for text in (row, unsure.sub(" ", row)))
    for entries in joined, parted, ["".join(joined)]:
        if len(entries) == count or count is None:
            return entries
    raise InputError(
        "this row was cut where one polynomial may end or go on; have Macaulay2 print the ideal, or use toString"
    )


def _require_clear_side_by_side(ring: DeclaredRing) -> None:
    letters = "".join(name for name in ring.names if len(name) == 1)
    words = sorted({stem_of(name) for name in ring.names if len(name) > 1})
    for word in words:
        others = "|".join(re.escape(other) for other in words if other != word) or "(?!)"
        factor = f"(?:{others}|[{letters}][0-9]*+)" if letters else f"(?:{others})"
        if len(word) > 1 and re.fullmatch(f"{factor}{{1,20}}", word):
            raise InputError(
                f"in this row {word} can be a variable or a product; have Macaulay2 print it with toString"
            )
