"""Which words the user's code leaves to us to define, and which it declares for itself.

A mistake here changes only the names that are defined before the code runs, and the warnings about them.

>>> from bridge.backends.engines.evaluation.tokens import macaulay2_tokens
>>> sorted(in_macaulay2(macaulay2_tokens("f = a -> a + b; T = QQ[t]; f t")).free)
['QQ', 'b']
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from bridge.backends.engines.evaluation.tokens import CLOSING, Token, declarations, partners, procedures, text_at

_READERS_OF_STRINGS = frozenset(["value", "getSymbol", "getGlobalSymbol", "execute", "`"])
_READERS_OF_LETTERS = ("ideal", "monomialIdeal", "poly", "matrix")  # Macaulay2's, as in ideal "a2-bc"
_MAPS_BY_NAME = frozenset(["imap", "sub", "substitute", "map"])
_BEFORE_A_SYMBOL = (".", "symbol", "global", "local", "protect")


@dataclass
class Mentions:
    """A word is `free` where the code uses it without having declared it."""

    words: set[str]
    free: set[str] = field(default_factory=set)
    indexed: set[str] = field(default_factory=set)  # free words with an index or arguments, as x_1 and x(1)
    in_rings: set[str] = field(default_factory=set)  # words among the variables of the code's own rings
    symbols: set[str] = field(default_factory=set)  # words that Macaulay2 code needs to be without a value

    @property
    def builds_names(self) -> bool:
        return not self.words.isdisjoint(_READERS_OF_STRINGS)

    @property
    def maps_by_name(self) -> bool:
        return not self.words.isdisjoint(_MAPS_BY_NAME)


def _start(tokens: Sequence[Token]) -> Mentions:
    """With the words of strings, where the code may run a string."""
    found = Mentions({token.text for token in tokens})
    if found.builds_names:
        for token in tokens:
            for word, index in re.findall(r"([^\W\d_][\w']*)(\(?)", token.text if token.is_string else ""):
                (found.indexed if index else found.free).add(word)
                if "_" in word:
                    found.indexed.add(word.partition("_")[0])
    return found


def in_singular(tokens: Sequence[Token]) -> Mentions:
    found, declared, bodies = _start(tokens), declarations(tokens), procedures(tokens)
    own: set[str] = set()
    of_procedure: set[str] = set()
    of_ring: set[str] = set()
    procedure_ends, is_in_ring = -1, False
    for place, token in enumerate(tokens):
        word = token.text
        if place > procedure_ends:
            of_procedure.clear()
            procedure_ends = bodies.get(place, -1)
        if place in declared:
            (of_procedure if place < procedure_ends and declared[place] != "proc" else own).add(word)
            is_in_ring = declared[place] == "ring"
        elif word in (";", "{"):
            is_in_ring = False
        elif word == "S" and text_at(tokens, place - 1) == "setring":
            of_ring.clear()
        elif token.is_word and is_in_ring:
            (of_procedure if place < procedure_ends else of_ring).add(word)
            found.in_rings.add(word)
        elif token.is_word and not any(word in names for names in (own, of_procedure, of_ring)):
            (found.indexed if text_at(tokens, place + 1) == "(" else found.free).add(word)
    return found


@dataclass
class _Scope:
    """The inside of a bracket in Macaulay2."""

    is_ring: bool = False
    locals: set[str] = field(default_factory=set)
    parameters: set[str] = field(default_factory=set)  # of a function or a loop, which the next separator ends
    assigned: set[str] = field(default_factory=set)  # they are the code's own from the next separator on


def in_macaulay2(tokens: Sequence[Token]) -> Mentions:
    found, closes = _start(tokens), partners(tokens)
    scopes, closings = [_Scope()], set(closes.values())
    own: set[str] = set()
    of_ring: set[str] = set()
    targets_end, binding = -1, ""  # in (a, b) -> c, the place of the closing bracket and the sign after it
    for place, token in enumerate(tokens):
        word, before, after = token.text, text_at(tokens, place - 1), text_at(tokens, place + 1)
        scope = scopes[-1]
        if place <= targets_end:
            if token.is_word:
                _declare(scope, word, binding)
        elif word == "(" and before != "_" and (sign := _sign_after(tokens, closes.get(place))):
            targets_end, binding = closes[place], sign
        elif word in CLOSING and place in closes:
            scopes.append(_Scope(is_ring=word == "[" and (before in (")", "]") or before[-1:].isalnum())))
        elif place in closings:
            own |= scopes.pop().assigned
        elif word in (",", ";") or word == "\n" and len(scopes) == 1:
            own |= scope.assigned
            scope.parameters.clear()
        elif token.is_string and before in _READERS_OF_LETTERS:
            found.free |= set(filter(str.isalpha, word)) - own - of_ring
        elif not token.is_word:
            continue
        elif word == "S" and before == "use":
            of_ring.clear()
        elif before in _BEFORE_A_SYMBOL and not scope.is_ring:
            found.symbols.add(word)
        elif after in ("=", ":=", "->") or before == "for":
            _declare(scope, word, "->" if before == "for" else after)
        elif any(word in outer.locals or word in outer.parameters for outer in scopes) or word in own:
            continue
        elif scope.is_ring:
            variables = {word} | _letters_between(word, text_at(tokens, place + 2) if after == ".." else "")
            of_ring |= variables
            found.in_rings |= variables
            if after == "_":
                found.symbols.add(word)
        elif word not in of_ring:
            is_indexed = after == "_" and text_at(tokens, place + 2) != "S"  # a_S is the variable a of S
            (found.indexed if is_indexed else found.free).add(word)
    return found


def _letters_between(first: str, last: str) -> set[str]:
    return set(map(chr, range(ord(first), ord(last)))) if len(first) == len(last) == 1 else set()


def _sign_after(tokens: Sequence[Token], closing: int | None) -> str:
    """The sign by which the words in a bracket are declared, if they are."""
    sign = "" if closing is None else text_at(tokens, closing + 1)
    return sign if sign in ("=", ":=", "->") else ""


def _declare(scope: _Scope, word: str, sign: str) -> None:
    {"=": scope.assigned, ":=": scope.locals, "->": scope.parameters}[sign].add(word)
