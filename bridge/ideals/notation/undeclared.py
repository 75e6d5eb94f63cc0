"""The variables of polynomials that come without a ring, where `ac` can be one variable or two, and `x2` a square."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from bridge.algebra.parsing import INDEXED_NAME, checked_names
from bridge.common.errors import InputError
from bridge.common.text import natural_key
from bridge.ideals.notation.rings import INDEX, DeclaredRing, require_few

LETTER = re.compile(rf"[A-Za-z]{INDEX}*+")  # digits after it are its exponent
_NUMBERED_LETTER = re.compile(rf"[A-Za-z][0-9]*+{INDEX}*+")
_RUN = re.compile(rf"(?<![^\W\d])(?<!')(?:{_NUMBERED_LETTER.pattern})++(?![\w'])")
_STAR = re.compile(r"(?<!\*)\*(?!\*)")
# Names of letters, which the rules below could take for products.
_GREEK = re.compile(r"(?i)(?:beta|delta|zeta|eta|iota|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega|eps|lam)(?![a-z])")
_DECLARE = "declare the ring above the ideal, as in R = QQ[x, y]"


class Spelling(NamedTuple):
    """`compact` is the pattern of one variable, if they stand side by side. `doubt` is for the user."""

    ring: DeclaredRing
    compact: re.Pattern[str] | None
    doubt: str = ""


def spelling_of(text: str, may_be_short: bool) -> Spelling:
    """`text` has only polynomials. `may_be_short` tells whether its notation writes x2 for x^2.

    >>> [spelling_of(text, True).ring.names for text in ("ac-b^2, bd-c^2", "x2-yz", "x1-x2^2", "penny^5-nickel")]
    [('a', 'b', 'c', 'd'), ('x', 'y', 'z'), ('x1', 'x2'), ('nickel', 'penny')]
    """
    factors = {run: _NUMBERED_LETTER.findall(run) for run in set(_RUN.findall(text))}
    products = sorted(run for run, parts in factors.items() if len(parts) > 1)
    if any(_GREEK.match(run) or len(set(factors[run])) < len(factors[run]) for run in products):
        return _in_words(text)
    power = re.search("[A-Za-z][0-9]{1,40}", text)  # or so it may be
    looks_short = not re.search(r"[*^_]|[A-Za-z](?:0|1(?![0-9])|[(\[][0-9])", text)
    if looks_short and sum(map(bool, (power, products, may_be_short))) > 1:
        if power and len(set(re.findall("[A-Za-z]", text))) == 1:
            raise InputError(f"{power[0]} can be a variable or a power here; {_DECLARE}")
        return in_letters(text, "in short notation, where variables stand side by side, as in x2y for x^2*y")
    if not products:
        doubt = f"{power[0]} taken as a variable, and not as a power" if looks_short and power else ""
        return _in_words(text)._replace(doubt=doubt)
    if _multiplies_a_word(text, set(products)):
        return _in_words(text)
    recurs = max(Counter(part for parts in factors.values() for part in parts).values()) > 1
    has_indices = all(len(factors[run][0]) > 1 for run in products)
    if _STAR.search(re.sub(r"(?<![\w^])[0-9]++\)?\s*+\*", "", text)) or not (recurs or has_indices):
        example = "*".join(factors[products[0]][:8])
        raise InputError(f"{products[0][:40]} can be one variable or the product {example}; write that, or {_DECLARE}")
    doubt = f"in short notation, where variables stand side by side: {products[0][:40]} is a product"
    return Spelling(_ring_of(_NUMBERED_LETTER.findall(text)), _NUMBERED_LETTER, doubt)


def _multiplies_a_word(text: str, words: set[str]) -> bool:
    """Whether one of them is joined by * to another variable, which nobody writes who leaves that sign out."""
    name = INDEXED_NAME.pattern
    pairs = re.findall(rf"(?<![^\W\d])({name})(?=(?:(?:\^|\*\*)[0-9]++)?\s*+\*\s*+({name}))", text)
    return any(left in words or right in words for left, right in pairs)


def in_letters(text: str, doubt: str = "") -> Spelling:
    return Spelling(_ring_of(LETTER.findall(text)), LETTER, doubt)


def _in_words(text: str) -> Spelling:
    return Spelling(_ring_of(INDEXED_NAME.findall(text)), None)


def _ring_of(spelled: list[str]) -> DeclaredRing:
    names = checked_names(set(spelled))
    require_few(len(names))
    return DeclaredRing(tuple(sorted(names, key=lambda name: (natural_key(name), name))))
