"""A resolution as Macaulay2 or Singular writes it, with or without its ring. It is parsed, and never evaluated."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from bridge.algebra.parsing import Parser, names_in, plain_name
from bridge.algebra.polynomials import Terms
from bridge.algebra.resolution import Differential
from bridge.algebra.ring import Ring
from bridge.common.errors import InputError
from bridge.common.text import natural_key
from bridge.execution.work import checkpoint
from bridge.ideals.generation import Refuted
from bridge.ideals.notation.rings import DeclaredRing
from bridge.ideals.notation.texts import ring_at_the_start
from bridge.ideals.notation.undeclared import LETTER

HOW_TO_WRITE = (
    'in Macaulay2: "F.txt" << toExternalString ring F << endl << toString apply(length F, i -> F.dd_(i + 1)) << close; '
    'in Singular: write(":w F.txt", basering, print(list(F), "%l"));'
)
_ROWS = re.compile(r"(?<!\^)\{\{([^{}]*+(?:\},\{[^{}]*+)*+)\}\}")  # Macaulay2's; after ^ stand a module's degrees
_HEADING = re.compile(r"(?m)^(?:\[[0-9]++\]:|d[0-9]++ = )")  # before a map, as Singular or our script prints it
_TERM = re.compile(r"([+-]?)([^+-]*?)\*?gen\(([0-9]{1,9})\)")


class _Map(NamedTuple):
    """Singular does not tell the rows."""

    rows: int | None
    columns: int
    entries: list[tuple[int, int, str]]


def maps_in(text: str, ring: Ring) -> list[Differential]:
    """Raises InputError if the text is no resolution, and Refuted if it is over another ring."""
    declared, text = ring_at_the_start(text.lstrip("\ufeff").replace("\r", ""))
    packed = "".join(text.split())
    maps = [_of_macaulay2(rows) for rows in _ROWS.findall(packed)] if "{{" in packed else _of_singular(text)
    if not maps and packed != "{}":
        raise InputError(f"the text holds no maps; write them {HOW_TO_WRITE}")
    maps = maps[: next((k for k, d in enumerate(maps) if not d.entries), len(maps))]  # Singular ends in zeros
    polynomials = {entry for d in maps for _, _, entry in d.entries}
    terms = _parsed(polynomials, declared, ring, may_be_short="{{" not in packed)
    differentials: list[Differential] = []
    rank = 1
    for rows, columns, entries in maps:
        checkpoint("reading the maps", len(differentials), len(maps))
        shape = rows or max(rank, 1 + max(row for row, _, _ in entries)), columns
        placed = ((row, column, *term) for row, column, entry in entries for term in terms[entry].items())
        differentials.append(Differential._of(ring, shape, placed))
        rank = columns
    return differentials


def _parsed(polynomials: set[str], declared: DeclaredRing | None, ring: Ring, may_be_short: bool) -> dict[str, Terms]:
    """Singular writes x2y for x^2*y if every variable is one letter."""
    are_letters = all(len(name) == 1 for name in (ring.names if declared is None else declared.names))
    is_short = may_be_short and are_letters and not any(re.search(r"[*^_(]", f) for f in polynomials)
    used = set(re.findall("[A-Za-z]", "".join(polynomials))) if is_short else names_in(polynomials)
    names = [""] * len(ring)
    for name, place in _places(used, declared, ring).items():
        names[place] = name
    parser = Parser(replace(ring, variables=tuple(names)), LETTER if is_short else None)
    return {f: parser.polynomial(f) for f in polynomials}


def _places(used: set[str], declared: DeclaredRing | None, ring: Ring) -> dict[str, int]:
    """By the ideal's own names, by those that we write for the engines, or else in the order of the declaration."""
    if declared is not None and declared.characteristic != ring.characteristic:
        raise Refuted(
            f"the maps are in characteristic {declared.characteristic}, and the ideal in {ring.characteristic}"
        )
    names = sorted(used, key=natural_key) if declared is None else declared.names
    if stray := used - set(names):
        raise InputError(f"{min(stray)} is not a variable of the maps' ring")
    for ours in list(map(plain_name, ring.names)), [f"x{v}" for v in range(len(ring))]:
        if len(set(ours)) == len(ring) and set(names) <= set(ours):
            return {name: v for v, name in enumerate(ours)}
    if len(names) != len(ring):
        raise Refuted(f"the maps are in {len(names)} variables, but the ideal is in {len(ring)}")
    return {name: v for v, name in enumerate(names)}


def _of_macaulay2(text: str) -> _Map:
    rows, entries = text.split("},{"), []
    widths = set()
    for i, row in enumerate(rows):
        checkpoint()
        cells = re.split(r",(?![0-9,]*+\))", row) if "_(" in row else row.split(",")
        entries += [(i, j, cell) for j, cell in enumerate(cells) if cell not in ("0", "")]
        widths.add(len(cells))
    if len(widths) > 1:
        raise InputError("the rows of a map differ in length")
    return _Map(len(rows), widths.pop(), entries)


def _of_singular(text: str) -> list[_Map]:
    """As `list(ideal(...), module(...))`, as Singular shows a list, or with one map on each line."""
    text = re.sub(r"(?m)^ranks:.*", "", text)
    if re.match(r"\s*+(?:list|resolution)\(", text):
        inner = re.sub(r"^(?:(?:list|resolution)\()++", "", "".join(text.split()))
        bodies = [body.rstrip(",").removesuffix(")") for body in re.split(r"(?:ideal|module)\(", inner)[1:]]
        bodies[-1:] = [last[: len(last) + last.count("(") - last.count(")")] for last in bodies[-1:]]
    elif _HEADING.search(text):
        bodies = [re.sub(r"\s_\[[0-9]++\]=", ",", body) for body in _HEADING.split(text)[1:]]
    else:
        bodies = text.split() if "gen(" in text else []
    return [_module(_items_of(body)) for body in bodies]


def _items_of(text: str) -> list[str]:
    """Split at the commas outside brackets, without spaces."""
    text, items, depth, start = "".join(text.split()), [], 0, 0
    for mark in re.finditer(r"[][(){},]", text):
        depth += (mark[0] in "({[") - (mark[0] in ")}]")
        if mark[0] == "," and not depth:
            items.append(text[start : mark.start()])
            start = mark.end()
    return list(filter(None, [*items, text[start:]]))


def _module(columns: list[str]) -> _Map:
    entries = []
    for j, column in enumerate(columns):
        checkpoint()
        if "gen(" not in column:
            cells = _items_of(column[1:-1]) if column[0] == "[" else [column]
            entries += [(i, j, cell) for i, cell in enumerate(cells) if cell != "0"]
        elif _TERM.sub("", column) or "gen(0)" in column:
            raise InputError(f"{column[:80]} is not a sum of terms, written out")
        else:
            entries += [(int(row) - 1, j, sign + (term or "1")) for sign, term, row in _TERM.findall(column)]
    return _Map(None, len(columns), entries)
