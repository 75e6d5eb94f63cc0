"""The tokenizer that every notation of polynomials, rings and ideals shares.

>>> scanner = Scanner("x^2 -- a square", lexicon(comment="--.*"))
>>> scanner.take(), scanner.take(), scanner.take(), scanner.kind
('x', '^', '2', 'end')
"""

from __future__ import annotations

import re
from typing import Any

NAME = r"[^\W\d][\w']*+"
CLOSING = {"(": ")", "[": "]", "{": "}"}

_DECIMAL = r"[0-9]*+\.[0-9]++|[0-9]++\.(?!\.)"
_DEPTH_CHANGE = dict.fromkeys(CLOSING, 1) | dict.fromkeys(CLOSING.values(), -1)
_NOTHING = "(?!)"
_TYPESET = str.maketrans({"\N{MINUS SIGN}": "-", "\N{MIDDLE DOT}": "*", "\N{DOT OPERATOR}": "*", "\ufeff": " "})


def lexicon(
    comment: str = _NOTHING, signs: str = _NOTHING, string: str = _NOTHING, name: str = NAME
) -> re.Pattern[str]:
    """The pattern of a token, with the space before it. `signs` are those of several characters."""
    return re.compile(
        rf"(?:{comment}|\n|[^\S\n]++)*+(?:(?P<name>{name})|(?P<decimal>{_DECIMAL})|(?P<number>[0-9]++)|(?P<string>{string})"
        rf"|(?P<sign>{signs}|\*\*|.)|(?P<end>\Z))",
        re.MULTILINE,
    )


def in_plain_signs(text: str) -> str:
    """With - and * for the signs of typeset text, and all else in its place."""
    return text if text.isascii() else text.translate(_TYPESET)


class Scanner:
    """It stands at one token: its `kind` is a group of the lexicon, and its `word` runs from `start` to `stop`.

    If `lines_matter`, a line break outside brackets is a token of the kind "break", unless a sign leaves the line open.
    `first_line` is the number of the text's first line in its file.
    """

    def __init__(self, text: str, tokens: re.Pattern[str], lines_matter: bool = False, first_line: int = 1) -> None:
        self.text, self._match, self.lines_matter = text, tokens.match, lines_matter
        self._counted = 0, first_line  # a place, and its line
        self.kind, self.word, self.start, self.stop = "break", "", 0, 0
        self.last_kind, self.last_stop = "break", 0  # of the token before
        self.depth = 0  # of the brackets that are open before this token
        self.take()

    def take(self) -> str:
        """The word, after which the scanner stands at the next."""
        word, place = self.word, self.stop
        if word in _DEPTH_CHANGE:
            self.depth += _DEPTH_CHANGE[word]
        found = self._match(self.text, place)
        assert found is not None and found.lastgroup is not None  # every character is at least a sign
        kind = found.lastgroup
        start, self.stop = found.span(kind)
        self.last_kind, self.last_stop, self.start = self.kind, place, start
        if start > place and self.lines_matter and not self.depth and self._ends_a_line(word):
            self.kind, self.word, self.start, self.stop = "break", "", place, start
        else:
            self.kind, self.word = kind, found[kind]
        return word

    def _ends_a_line(self, last_word: str) -> bool:
        is_open = self.last_kind == "sign" and last_word not in CLOSING.values()
        gap = self.text[self.last_stop : self.start]
        return not is_open and "\n" in gap and not gap.lstrip(" \t").startswith("\\\n")

    def take_up_to(self, stop: int) -> None:
        """Take all from this token's start to that place as one name. Its brackets must be closed."""
        self.kind, self.word, self.stop = "name", "", stop
        self.take()

    def accept(self, *words: str) -> str:
        """Take the word if it is one of these. Otherwise the result is empty."""
        return self.take() if self.word in words else ""

    def sees(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.start)

    @property
    def is_joined(self) -> bool:
        """Whether no space stands before this token."""
        return self.start == self.last_stop

    @property
    def starts_a_line(self) -> bool:
        return self.last_kind == "break" or self.text.find("\n", self.last_stop, self.start) >= 0

    @property
    def line(self) -> int:
        """Counted from the place that was last asked for, so that asking often takes linear time."""
        place, line = self._counted
        line += self.text.count("\n", place, self.start) - self.text.count("\n", self.start, place)
        self._counted = self.start, line
        return line

    def mark(self) -> tuple[Any, ...]:
        """What `return_to` needs to come back to this token."""
        return self.kind, self.word, self.start, self.stop, self.last_kind, self.last_stop, self.depth

    def return_to(self, mark: tuple[Any, ...]) -> None:
        self.kind, self.word, self.start, self.stop, self.last_kind, self.last_stop, self.depth = mark

    def next_word(self) -> str:
        """That of the token after this one."""
        mark = self.mark()
        self.take()
        word = self.word
        self.return_to(mark)
        return word
