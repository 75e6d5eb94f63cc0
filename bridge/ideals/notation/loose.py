"""Polynomials that stand in a text by themselves, between commas or one a line."""

from __future__ import annotations

import re
from typing import NamedTuple

from bridge.algebra.polynomials import Terms
from bridge.algebra.scanning import Scanner
from bridge.common.errors import InputError
from bridge.execution.work import checkpoint
from bridge.ideals.notation.rings import DeclaredRing
from bridge.ideals.notation.scope import Generators, Scope

_COMMA_AT_LINE_END = re.compile(r"(?m),[ \t]*+(?:[#%].*)?\n")
_WORD = re.compile(r"[^\W\d]{4,}+")


class _Row(NamedTuple):
    """Those that commas join. `sign` is the one with which its first line starts, if any, in the column `margin`."""

    line: int
    last_line: int
    sign: str
    margin: int
    ring: DeclaredRing
    polynomials: list[Terms]


class LoosePolynomials:
    """If some line ends in a comma, then commas alone part the polynomials, and one may take several lines."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self.rows: list[_Row] = []
        self._wrapped: tuple[Scanner, bool] | None = None

    def read(self, is_kept: bool = True) -> None:
        scope, scanner = self._scope, self._scope.scanner
        line, sign = scanner.line, scanner.word if scanner.starts_a_line and scanner.word in ("+", "-") else ""
        margin = scanner.start - scanner.text.rfind("\n", 0, scanner.start) if sign or not self.rows else 0
        start, found = scanner.start, self._between_commas()
        if is_kept:
            scope.need_a_ring()
            last_line = line + scanner.text.count("\n", start, scanner.last_stop)
            self.rows.append(_Row(line, last_line, sign, margin, scope.working, found))

    def _between_commas(self) -> list[Terms]:
        scope, scanner = self._scope, self._scope.scanner
        if self._wrapped is None or self._wrapped[0] is not scanner:
            self._wrapped = scanner, bool(_COMMA_AT_LINE_END.search(scanner.text, scanner.start))
        outer, scanner.lines_matter = scanner.lines_matter, not self._wrapped[1]
        try:
            found = [scope.sum()]
            while scanner.accept(",") and scanner.kind != "end":
                checkpoint("reading", len(found))
                found += [] if scanner.word == "," else [scope.sum()]
        finally:
            scanner.lines_matter = outer
        if scanner.kind not in ("end", "break") and scanner.word != ";" and not scanner.starts_a_line:
            raise scope.unexpected("a comma, or a sign such as + or *,")
        return found

    def lists(self, by_blocks: bool) -> list[tuple[int, Generators]]:
        """Each with its first line. Where commas are used, a row is a list. Otherwise all the rows are one list; or,
        `by_blocks`, those that no blank line or comment parts."""
        has_commas = any(len(row.polynomials) > 1 for row in self.rows)
        found: list[tuple[int, Generators]] = []
        for before, row in zip([None, *self.rows], self.rows):
            is_next = before is not None and row.line <= before.last_line + 1
            if is_next and row.sign and (row.sign == "+" or has_commas or row.margin > self.rows[0].margin):
                raise InputError(
                    f"line {row.line}: this can be a polynomial, or the rest of the one above; end each polynomial "
                    "with a comma, or put each list in brackets"
                )
            if len(self.rows) > 1 and any(row.polynomials) and not any(any(e) for f in row.polynomials for e in f):
                raise InputError(f"line {row.line} holds only numbers, so this is no plain list of polynomials")
            if row.ring.characteristic is None and (word := _lone_word(row)) and len(self.rows) > 1:
                raise InputError(f"line {row.line}: {word[:40]} is a word; if it is a variable, declare the ring")
            if before is None or before.ring is not row.ring or has_commas or by_blocks and not is_next:
                found.append((row.line, Generators(row.ring, [], is_ideal=False)))
            found[-1][1].polynomials += row.polynomials
        return found


def _lone_word(row: _Row) -> str:
    """The name of the row's only variable, if that is all it has and looks like a heading or a trailer."""
    monomials = [exponents for f in row.polynomials for exponents in f]
    name = row.ring.names[monomials[0].index(1)] if len(monomials) == 1 and sum(monomials[0]) == 1 else ""
    return name if _WORD.fullmatch(name) else ""
