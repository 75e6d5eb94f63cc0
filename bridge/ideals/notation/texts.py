"""From a text to its ideals: which notation it is in, and what that grammar finds."""

from __future__ import annotations

import re
from itertools import compress
from typing import NamedTuple

from bridge.algebra.polynomials import Terms
from bridge.algebra.scanning import in_plain_signs
from bridge.common.errors import InputError, LimitError
from bridge.ideals.notation.cocoa import CoCoA
from bridge.ideals.notation.lists import Frobby, Gfan, PlainList
from bridge.ideals.notation.macaulay2 import Macaulay2
from bridge.ideals.notation.magma import Magma
from bridge.ideals.notation.oscar import Oscar
from bridge.ideals.notation.rings import DeclaredRing
from bridge.ideals.notation.sage import Sage
from bridge.ideals.notation.script import Entry, Fault, Script
from bridge.ideals.notation.sessions import is_session, read_session
from bridge.ideals.notation.singular import Singular

# Where the marks of several fit a text, they are tried in this order.
_NOTATIONS: tuple[type[Script], ...] = (Singular, CoCoA, Magma, Oscar, Macaulay2, Sage, Gfan, Frobby)

# A first line without a sign of code: words of which the first has a capital, or the heading of a column.
_FIRST_WORD = r"[A-Z][a-z]{3,}+|[A-Z][a-z]*+(?= [a-z]{2})|(?i:polynomials?|generators?|gens|monomials?|ideals?)"
_TITLE = re.compile(rf"""[\s,;]*+"?((?:{_FIRST_WORD})(?:[ \t]++[\w.:']++)*+)[:.]?"?[,;\t ]*+\n""")
_IS_CODE = re.compile(r"(?:Use|Ideal|ideal|gens) (?!generated)\w|\w++ Polynomial Ring")
_MOST_TITLES = 4  # as many as a table may have


class WrittenIdeal(NamedTuple):
    """An ideal as a text has it, but for zeros. Its name may be empty. `doubts` are about the reading of the text."""

    name: str
    line: int
    ring: DeclaredRing
    generators: list[Terms]
    notation: str
    doubts: list[str]


def marked_notations(head: str) -> list[type[Script]]:
    """Those of which the start of a text shows a ring; or if there are none, those of which it shows an ideal."""
    with_rings = [notation for notation in _NOTATIONS if notation.ring_mark.search(head)]
    if with_rings == [Macaulay2] and Singular.ideal_mark.search(head):  # Singular takes that form of ring too
        return [Macaulay2, Singular]
    return with_rings or [notation for notation in _NOTATIONS if notation.ideal_mark.search(head)]


def ideals_in(text: str, notations: list[type[Script]]) -> list[WrittenIdeal]:
    """By the first notation that explains all of the text. If none does, the error is that of the one that got
    furthest. The list is not empty."""
    outcome = _by_the_first_that_fits(text, notations, by_blocks=False)
    if isinstance(outcome, list):
        return outcome
    raise outcome[1]


def ideals_and_faults(text: str, notations: list[type[Script]]) -> list[WrittenIdeal | Fault]:
    """The same for a census. A blank line or a comment ends a list that has no brackets, and a statement that cannot be
    read costs only what depends on it."""
    outcome = _by_the_first_that_fits(text, notations, by_blocks=True)
    if isinstance(outcome, list):
        return [*outcome]
    script = outcome[0]()
    if is_session(script, text) or isinstance(script, PlainList):
        raise outcome[1]
    faults = script.faults = list[Fault]()
    try:
        ideals = _read(script, text, by_blocks=True)
    except InputError:
        if not faults:
            raise
        ideals = []
    return sorted([*ideals, *faults], key=lambda found: found.line)


def _by_the_first_that_fits(
    text: str, notations: list[type[Script]], by_blocks: bool
) -> list[WrittenIdeal] | tuple[type[Script], InputError]:
    failures: list[tuple[tuple[int, int], type[Script], InputError]] = []
    for notation in notations:
        script = notation()
        try:
            return _read(script, text, by_blocks)
        except LimitError as error:
            return notation, error
        except InputError as error:
            failures.append((script.reached if script.reached[0] else (len(text), 0), notation, error))
    return max(failures, key=lambda failure: failure[0])[1:]


def ring_at_the_start(text: str) -> tuple[DeclaredRing | None, str]:
    """The ring of Macaulay2 or Singular that a text of maps starts with, if any, and the rest without comments. Only
    its field and its variables count."""
    ring = None
    for script in Singular(), Macaulay2(needs_degrees=False):
        prepared = script.prepared(text) if isinstance(script, Singular) else text
        if ring is None and (mark := script.ring_mark.search(prepared)):
            start = prepared.rfind("\n", 0, mark.start() + 1) + 1
            with script.reading(prepared[start:], prepared.count("\n", 0, start) + 1, script.lines_matter):
                ring = script.first_ring()
                text = prepared[:start] + prepared[start + script.scanner.last_stop :].removeprefix(";")
    return ring, re.sub(r"(?m)(?://|--(?!-)(?<!<--)|^#).*", "", text)


def _without_titles(text: str, script: Script) -> str:
    start = 0
    for _ in range(_MOST_TITLES):
        title = _TITLE.match(text, start)
        if not title or _IS_CODE.match(title[1]) or re.search(rf"\b{re.escape(title[1])}\b", text[title.end() :]):
            break
        start = title.end()
        script.doubt(f"line {text.count(chr(10), 0, start)} skipped as a title")
    return "\n" * text.count("\n", 0, start) + text[start:]


def _read(script: Script, text: str, by_blocks: bool) -> list[WrittenIdeal]:
    entries = _entries(script, text, by_blocks)
    declared = [ring for ring in script.rings if ring is not script.assumed]
    if declared and any(entry.generators.ring is script.assumed for entry in entries):
        if len(declared) > 1 or script.faults:
            raise InputError(f"line {entries[0].line}: this ideal stands before the file's rings; put it after its own")
        script = type(script)()  # again, with the ring that follows the ideal
        script.declare(declared[0])
        entries = _entries(script, text, by_blocks)
    ideals, doubts = [], list(script.doubts)
    for name, line, generators in entries:
        ring, polynomials = generators.ring, list({id(f): f for f in generators.polynomials if f}.values())
        if ring is script.assumed and (len(entries) > 1 or generators.is_ideal and script.loose.rows):
            ring, polynomials = _in_their_own_variables(ring, polynomials)
        ideals.append(WrittenIdeal(name, line, script.as_shown(ring), polynomials, script.title, doubts))
    return ideals


def _in_their_own_variables(ring: DeclaredRing, polynomials: list[Terms]) -> tuple[DeclaredRing, list[Terms]]:
    is_used = list(map(any, zip(*(exponents for f in polynomials for exponents in f))))
    narrow = [{tuple(compress(exponents, is_used)): c for exponents, c in f.items()} for f in polynomials]
    return DeclaredRing(tuple(compress(ring.names, is_used))), narrow


def _entries(script: Script, text: str, by_blocks: bool) -> list[Entry]:
    """The ideals. If there are none, each list of polynomials stands for one."""
    text = _without_titles(in_plain_signs(text), script)
    if is_session(script, text):
        read_session(script, text)
    else:
        script.read(script.prepared(text))
    entries, rows = list(script.entries.values()), script.loose.rows
    if rows and entries and isinstance(script, PlainList):
        raise InputError(f"line {rows[0].line}: a polynomial stands outside the file's lists")
    if ideals := [entry for entry in entries if entry.generators.is_ideal]:
        for row in rows[:1]:
            script.doubt(f"line {row.line} is a statement of its own, as in {script.title}, and no part of an ideal")
        return ideals
    if script.faults:
        return []  # the lists may be those that a fault was to use
    entries = [entry for entry in entries if not entry.generators.is_table]
    entries += [Entry("", line, generators) for line, generators in script.loose.lists(by_blocks)]
    if not entries:
        raise InputError("the file declares no ideal" if text.strip() else "the file is empty: it holds no ideal")
    return entries
