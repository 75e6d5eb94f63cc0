"""Lists of polynomials that belong to no language: plain ones, gfan's, and Frobby's."""

from __future__ import annotations

import re
from dataclasses import replace

from bridge.algebra.parsing import require_shallow
from bridge.algebra.scanning import CLOSING, lexicon
from bridge.common.errors import InputError
from bridge.ideals.notation.rings import declared, prime_field
from bridge.ideals.notation.scope import Generators
from bridge.ideals.notation.script import LINE_COMMENT, Script
from bridge.ideals.notation.variables import variables_at

_NEVER = re.compile("(?!)")
_LABEL = re.compile(r"(?m)^[ \t]*+([fgFG]_?[0-9]++) *+:?= *+")
_GFAN_FIELD = re.compile(r"(?:Q|Z/([0-9]{1,99})Z)(?=\s*+\[)")
_BRACKETS = CLOSING | {"<": ">", "\N{MATHEMATICAL LEFT ANGLE BRACKET}": "\N{MATHEMATICAL RIGHT ANGLE BRACKET}"}


class PlainList(Script):
    """Polynomials between commas, or one a line; or lists of them in brackets, each of which is an ideal."""

    title = "a plain list"
    tokens = lexicon(comment=rf"#.*|{LINE_COMMENT}", signs=":=")
    ring_mark = ideal_mark = _NEVER
    assignments = ("=", ":=")
    lines_matter = may_be_short = True

    def prepared(self, text: str) -> str:
        """A spreadsheet's cells are generators too, and so are f1 = ..., f2 = ... if no other uses those names."""
        labels = set(_LABEL.findall(text))
        if labels and labels.isdisjoint(re.findall(r"\w++", _LABEL.sub("", text))):
            text = _LABEL.sub("", text)
        quotes = "\"'" if re.search(r"(?<![\w')])'", text) else '"'
        text = re.sub(r"(?<=\S)[ ]*+\t++(?=[ ]*+[^\s#])", ",", re.sub(f"[{quotes}]", "", text).replace(";", ","))
        return re.sub(r"(?m)^[ \t]*+,[, \t]*+$|(?<=,),++", "", text)

    def statement(self) -> None:
        scanner, line = self.scanner, self.scanner.line
        if scanner.accept(","):
            return
        name = self.target()
        if scanner.word in _BRACKETS and (name or scanner.word != "(" or self.is_tuple_ahead()):
            if scanner.word != "(" or self.is_tuple_ahead() or self._is_one_bracket():
                return self.lists(name, line, 0)
        if name:
            raise self.fault(f"{name[:40]} = ... can be an equation or a definition; list the generators alone")
        self.loose.read()

    def _is_one_bracket(self) -> bool:
        start = self.scanner.mark()
        self.atom(0)
        is_all = self.scanner.kind in ("end", "break")
        self.scanner.return_to(start)
        return is_all

    def lists(self, name: str, line: int, depth: int) -> None:
        """One list, or a list of lists."""
        require_shallow(depth)
        scanner = self.scanner
        self.need_a_ring()
        closing = _BRACKETS[scanner.take()]
        if scanner.word in ("[", "{"):
            self.listed(lambda: self._inner_list(depth), closing)
        else:
            self.add(name, line, Generators(self.working, self.listed(self.sum, closing), is_ideal=True))
        if not depth and scanner.word != ",":
            self.end_statement()

    def _inner_list(self, depth: int) -> None:
        if self.scanner.word not in ("[", "{"):
            raise self.unexpected("a list")
        self.lists("", self.scanner.line, depth + 2)


class Gfan(PlainList):
    """A ring such as Q[a,b] or Z/7Z[a,b], and a list in braces, or a list of such lists."""

    title = "gfan"
    tokens = lexicon(comment=LINE_COMMENT)
    ring_mark = ideal_mark = re.compile(rf"(?m)^[ \t]*+{_GFAN_FIELD.pattern}")
    lines_matter = False

    def prepared(self, text: str) -> str:
        return text

    def statement(self) -> None:
        scanner = self.scanner
        if field := scanner.sees(_GFAN_FIELD):
            scanner.take_up_to(field.end())
            names = [name for some in self.listed(lambda: variables_at(self)) for name in some]
            self.compact = self.declare(declared(names, prime_field(int(field[1])) if field[1] else 0)).compact
        elif scanner.word == "{":
            self.lists("", scanner.line, 0)
        else:
            raise self.unexpected("a list in braces")

    def end_statement(self) -> None:
        """Nothing stands between two lists."""


class Frobby(PlainList):
    """Its formats monos, newmonos and 4ti2. Those for Macaulay2, Singular and CoCoA are in their notations."""

    title = "Frobby"
    tokens = lexicon(comment=LINE_COMMENT)
    ring_mark = ideal_mark = re.compile(
        r"(?m)^[ \t]*+(?:vars ++[\w, \n]*+;\s*+\[|\(monomial-ideal-with-order\b)"
        r"|\A\s*+[0-9]{1,9} ++[0-9]{1,9} *+\n(?: [ 0-9]*+\n)*+(?:(?: [A-Za-z]\w*+)++\s*+| [ 0-9]*+)\Z"
    )
    keywords = frozenset(["vars"])
    lines_matter = False

    def prepared(self, text: str) -> str:
        """The other two formats become monos."""
        if re.match(r"\s*+[0-9]", text):
            return _from_matrix(text)
        return re.sub(r"\(monomial-ideal-with-order(\s*+)\(lex-order([^()]*+)\)([^()]*+)\)", _from_newmonos, text)

    def statement(self) -> None:
        scanner = self.scanner
        if scanner.accept("vars"):
            names = self.listed(self.name, closing=";")
            self.declare(replace(declared(names, 0), characteristic=None))
        elif scanner.word == "[":
            self.lists("", scanner.line, 0)
        else:
            raise self.unexpected("a list in square brackets")


def _from_newmonos(found: re.Match[str]) -> str:
    space, names, monomials = found.groups()
    with_commas = re.sub(r"(?<=\S)(?=\s)", ",", monomials)
    return f"{space}vars {','.join(names.split())};[{with_commas}];"


def _from_matrix(text: str) -> str:
    """The two counts, a row of exponents for each monomial, and a row of names."""
    counts, *rows, names = [line.split() for line in text.strip().split("\n")] + [[]] * (text.strip().count("\n") < 1)
    if counts != [str(len(rows)), str(len(names))] or any(len(row) != len(names) for row in rows):
        raise InputError("the rows of exponents are not as many, or as long, as the first line says")
    monomials = ("*".join(f"{name}^{exponent}" for name, exponent in zip(names, row)) for row in rows)
    return f"vars {','.join(names)};[\n" + ",\n".join(monomials) + "];"
