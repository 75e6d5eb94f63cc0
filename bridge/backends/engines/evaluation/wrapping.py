"""Whether Singular code may have wrapped an integer in silence.

Singular adds, multiplies and raises `int`s in 64 bits, and warns if that overflows. Nearly everything else takes only
an int's lowest 32 bits, without a word: comparing, dividing, `++`, making a polynomial or a bigint, and any intvec or
intmat. So the sizes of the code's integers are estimated from above, and a doubt is raised where one may pass 32 bits
on its way into such a step. The estimate decides only whether to warn, so it reads the code roughly.

>>> from bridge.backends.engines.evaluation.tokens import singular_tokens
>>> facts = Facts(final={}, multiplicities={}, variables=3, degree=2, weight=1, side=2)
>>> [line_in_doubt(singular_tokens(code), facts) for code in ["2^40 + 1", "2^30 * x0", "int n = 2^40;\\n n * x0"]]
[None, None, 2]
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from math import prod
from typing import NamedTuple

from bridge.backends.engines.evaluation.tokens import Token, declarations, partners, text_at
from bridge.templates import reserved_names
from bridge.work import checkpoint

INT_LIMIT = 2**31
MULTIPLICITIES = ("mult", "vdim", "degree", "multiplicity")

_HUGE = 2**64  # estimates stop growing here
_ROUNDS = 32  # of a loop or a recursion; what doubles each time has wrapped by then
_LONGEST_TARGETS = 40  # items before an equals sign; looking further would be slow in a long list
_USUAL_COUNT = 1000  # stands for a size, a dimension or a Betti number
_COUNTS = frozenset(["size", "nrows", "ncols", "nvars", "npars", "dim", "rank", "find", "rvar", "timer", "rtimer"])
_COUNT_VECTORS = frozenset(["betti", "hilb", "indepSet", "sortvec"])
_DEGREES = frozenset(["deg", "ord", "regularity", "leadexp", "qhweight", "weight"])
_KEEPING_64_BITS = frozenset(["list", "insert", "return", "typeof", "print"])
_KEEPING_INTS = frozenset(["gcd", "extgcd", "random", "prime", "transpose", "max", "min", "absValue", "delete"])
_KEYWORDS = frozenset(["and", "or", "not", "div", "mod", "else"])
_LOOPS = ("for", "while", "proc")


class Kind(IntEnum):
    """An operation on two kinds gives the greater."""

    INT = 1
    INTS = 2  # an intvec or an intmat
    OTHER = 3  # it does not wrap; its size is that of its coefficients


_KINDS = {"int": Kind.INT, "intvec": Kind.INTS, "intmat": Kind.INTS}


class Size(NamedTuple):
    kind: Kind
    bound: int


class Facts(NamedTuple):
    """What is known once the code has run."""

    final: dict[str, int]  # the largest entry of each of the code's ints, intvecs and intmats
    multiplicities: dict[int, int]  # those that were counted again, by the place of the call
    variables: int
    degree: int  # the largest of the ideal's generators
    weight: int  # the largest of the variables
    side: int  # the longest of the code's intmats


Item = Size | str  # an operand or an operator


class _Doubt(Exception):
    pass


def line_in_doubt(tokens: Sequence[Token], facts: Facts) -> int | None:
    """The first line at which an integer may have wrapped."""
    estimate, done = _Estimate(tokens, facts), 0
    try:
        for start, end in _outer_loops(tokens):
            estimate.read(done, end, is_repeat=False)
            for _ in range(_rounds(tokens[start:end], facts)):
                before = dict(estimate.sizes)
                estimate.read(start, end, is_repeat=True)
                if estimate.sizes == before:
                    break
            done = end
        estimate.read(done, len(tokens), is_repeat=False)
    except _Doubt:
        return estimate.line
    return None


def _outer_loops(tokens: Sequence[Token]) -> Iterator[tuple[int, int]]:
    """Where each loop or procedure that is in no other starts and ends."""
    closes, start, end = partners(tokens), None, 0
    for place, token in enumerate(tokens):
        if place >= end and start is None and token.text in _LOOPS:
            start = place
        elif start is not None and token.text == "{" and place in closes:
            end = closes[place] + 1
            yield start, end
            start = None


def _rounds(loop: Sequence[Token], facts: Facts) -> int:
    """Where every loop counts upwards, the counters' last values tell how often it ran."""
    counters = [a.text for a, b, c in zip(loop, loop[1:], loop[2:]) if (b.text, c.text) == ("++", ")")]
    if len(counters) != sum(token.text in _LOOPS for token in loop):
        return _ROUNDS
    return min(prod(facts.final.get(name) or _ROUNDS for name in counters), _ROUNDS)


def _power(base: int, exponent: int) -> int:
    return min(base ** min(exponent, _HUGE.bit_length()), _HUGE)


def _require_32_bits(sizes: Iterable[Size]) -> None:
    if any(size.kind != Kind.OTHER and size.bound >= INT_LIMIT for size in sizes):
        raise _Doubt


def _split(items: Sequence[Item], signs: Sequence[str]) -> tuple[list[list[Item]], list[str]]:
    """The pieces between the signs, and those signs."""
    pieces: list[list[Item]] = [[]]
    found = []
    for item in items:
        if isinstance(item, str) and item in signs:
            found.append(item)
            pieces.append([])
        else:
            pieces[-1].append(item)
    return pieces, found


def _joined(sizes: Sequence[Size]) -> Size:
    """One estimate for any of several values. It is an integer if one of them is."""
    integers = [size for size in sizes if size.kind != Kind.OTHER] or sizes or [Size(Kind.OTHER, 1)]
    return Size(*(max(column) for column in zip(*integers)))


class _Group(NamedTuple):
    """The inside of a bracket, or the whole code."""

    opening: int
    items: list[Item]  # of the statement that is being read
    targets: list[int]  # the places of the words before its equals sign
    values: list[Size]  # of the expressions that have ended


class _Estimate:
    """Brackets are reduced to one operand as they close, so that any depth of them can be read."""

    _LEVELS = (("+", "-"), ("*", "/", "div", "%", "mod"), ("^", "**"))  # operators, from the weakest

    def __init__(self, tokens: Sequence[Token], facts: Facts) -> None:
        self._tokens, self._facts = tokens, facts
        self._declared, self._closes = declarations(tokens), partners(tokens)
        self._types: dict[str, str] = {}
        self._procedure = ""  # the last that was declared
        self._exponent = 1  # the largest to which a polynomial has been raised
        self._literal = max((int(t.text) for t in tokens if t.text.isdecimal() and len(t.text) <= 10), default=1)
        self.sizes: dict[str, Size] = {}
        self.line, self._is_repeat = 1, False

    def read(self, start: int, end: int, is_repeat: bool) -> None:
        groups, self._is_repeat = [_Group(-1, [], [], [])], is_repeat
        for place in range(start, end):
            token, group = self._tokens[place], groups[-1]
            self.line = token.line
            if token.text in (";", "{", "}"):
                self._end_statement(group)
            elif token.text in ("(", "["):
                groups.append(_Group(place, [], [], []))
            elif place == self._closes.get(group.opening) and len(groups) > 1:
                self._end_statement(groups.pop())
                self._close(group, groups[-1])
            elif token.text in ("++", "--"):
                self._count(text_at(self._tokens, place - 1))
            elif token.is_string:
                group.items.append(Size(Kind.OTHER, 1))
            elif not token.is_word or token.text in _KEYWORDS:
                group.items.append(token.text)
            elif place + 1 not in self._declared and (place in self._declared or not self._is_call(place)):
                if "=" not in group.items[:_LONGEST_TARGETS]:
                    group.targets.append(place)
                group.items.append(self._operand(place))
        self._end_statement(groups[0])

    def _count(self, name: str) -> None:
        """A counter that has wrapped stays beyond half the limit for a billion steps."""
        counter = self.sizes.get(name, Size(Kind.OTHER, 1))
        if counter.kind == Kind.INT and counter.bound >= INT_LIMIT // 2:
            raise _Doubt
        if counter.kind == Kind.INT and name not in self._facts.final:
            self.sizes[name] = Size(Kind.INT, max(counter.bound, min(self._literal, INT_LIMIT // 2 - 1)))

    def _is_call(self, place: int) -> bool:
        """Whether the word is followed by arguments, and not by the index in a name such as n(1)."""
        return text_at(self._tokens, place + 1) == "(" and self._types.get(self._tokens[place].text, "proc") == "proc"

    def _operand(self, place: int) -> Size:
        word = self._tokens[place].text
        if word.isdecimal():
            number = min(int(word[:25]), _HUGE)
            return Size(Kind.INT if number < INT_LIMIT else Kind.OTHER, number)
        if place in self._declared:
            self._declare(word, self._declared[place], text_at(self._tokens, self._after_name(place)) in (",", ")"))
        return self.sizes.get(word, Size(Kind.OTHER, 1))

    def _after_name(self, place: int) -> int:
        return self._closes.get(place + 1, place) + 1

    def _declare(self, name: str, type_name: str, may_be_parameter: bool) -> None:
        is_new = self._types.get(name) != type_name
        self._types[name] = type_name
        if type_name == "proc":
            self._procedure = name
        elif is_new and type_name not in ("def", "list"):
            given = min(self._literal, INT_LIMIT - 1) if may_be_parameter else 0
            self.sizes[name] = Size(_KINDS.get(type_name, Kind.OTHER), self._facts.final.get(name, given))

    def _end_statement(self, group: _Group) -> None:
        checkpoint("looking for overflows")
        *targets, value = _split(group.items, ["="])[0]
        values = [self._expression(piece) for piece in _split(value, [","])[0] if piece]
        for place in group.targets if targets else ():
            self._assign(self._tokens[place].text, values, is_entry=text_at(self._tokens, place + 1) == "[")
        group.values.extend(values)
        group.items.clear()
        group.targets.clear()

    def _assign(self, name: str, values: list[Size], is_entry: bool = False) -> None:
        type_name, old = self._types.get(name, "poly"), self.sizes.get(name)
        if type_name in ("def", "list", "proc"):
            self.sizes[name] = _joined(values if old is None else [*values, old])
            return
        if type_name != "int":
            _require_32_bits(values)
        # An int does not wrap as it grows, and an entry leaves the earlier ones behind it. So their last values tell
        # how far a loop has taken them.
        is_measured = (type_name == "int" or is_entry) and name in self._facts.final
        if old is not None and not (self._is_repeat and is_measured):
            self.sizes[name] = old._replace(bound=max([old.bound, *(value.bound for value in values)]))
            if old.kind == Kind.INTS:
                _require_32_bits([self.sizes[name]])

    def _close(self, group: _Group, outer: _Group) -> None:
        bracket, before = self._tokens[group.opening].text, group.opening - 1
        follows_name = before >= 0 and self._tokens[before].is_word and self._tokens[before].text not in _KEYWORDS
        if before in self._declared:
            return
        if bracket == "(" and follows_name:
            if self._is_call(before):
                outer.items.append(self._call(before, group.values))
        elif bracket == "[" and outer.items and isinstance(whole := outer.items[-1], Size):
            _require_32_bits(group.values)
            is_entry = whole.kind == Kind.INTS and all(index.kind == Kind.INT for index in group.values)
            outer.items[-1] = Size(Kind.INT, whole.bound) if is_entry else whole
        elif bracket == "[":
            _require_32_bits(group.values)
            outer.items.append(Size(Kind.OTHER, 1))
        else:
            outer.items.append(_joined(group.values))

    def _call(self, place: int, arguments: list[Size]) -> Size:
        name, facts, given = self._tokens[place].text, self._facts, _joined(arguments)
        largest = max((argument.bound for argument in arguments), default=1)
        if name == "return":
            self._assign(self._procedure, arguments)
        if name in _KEEPING_64_BITS or name == "for":
            return given
        _require_32_bits(arguments)
        if self._types.get(name) == "proc":
            return self.sizes.get(name, Size(Kind.INT, 1))
        if name in _COUNTS or name in _COUNT_VECTORS:
            return Size(Kind.INT if name in _COUNTS else Kind.INTS, _USUAL_COUNT)
        if name in ("sum", "product") and given.kind != Kind.OTHER:
            return Size(Kind.INT, largest * _USUAL_COUNT if name == "sum" else _power(largest, largest))
        if name in _KINDS:
            result = Size(_KINDS[name], largest)
        elif name in _DEGREES:
            weight = given.bound if given.kind == Kind.INTS else facts.weight
            result = Size(Kind.INTS if name == "leadexp" else Kind.INT, max(facts.degree, self._exponent) * weight)
        elif name in MULTIPLICITIES and place in facts.multiplicities:
            return Size(Kind.INT, facts.multiplicities[place])
        elif name in MULTIPLICITIES:  # Bézout's bound
            result = Size(Kind.INT, _power(facts.degree * self._exponent, facts.variables))
        elif name == "det" and given.kind == Kind.INTS:  # Hadamard's bound
            result = Size(Kind.INT, int(_power(facts.side * largest**2, facts.side) ** 0.5))
        elif name == "trace" and given.kind == Kind.INTS:
            result = Size(Kind.INT, facts.side * largest)
        elif name in _KEEPING_INTS:
            result = given
        else:  # a library's function of n, such as a factorial, is taken to be at most n^n
            is_known = name in reserved_names("sing") or given.kind == Kind.OTHER
            return Size(Kind.OTHER, largest if is_known else _power(largest, largest))
        _require_32_bits([result])
        return result

    def _expression(self, items: list[Item]) -> Size:
        """Comparisons, ranges and all other operators bind less than arithmetic, and take 32 bits."""
        arithmetic = {sign for level in self._LEVELS for sign in level}
        pieces, signs = _split(items, list({item for item in items if isinstance(item, str)} - arithmetic))
        sizes = [self._arithmetic(piece, 0) for piece in pieces if piece]
        if not signs:
            return _joined(sizes)
        _require_32_bits(sizes)
        return Size(Kind.INTS, _joined(sizes).bound) if {"..", ":"} & set(signs) else Size(Kind.INT, 1)

    def _arithmetic(self, items: list[Item], level: int) -> Size:
        if level == len(self._LEVELS):
            return _joined([item for item in items if isinstance(item, Size)][-1:])
        pieces, signs = _split(items, self._LEVELS[level])
        result = self._arithmetic(pieces[0], level + 1) if pieces[0] else Size(Kind.INT, 0)
        for sign, piece in zip(signs, pieces[1:]):
            result = self._operation(result, sign, self._arithmetic(piece, level + 1) if piece else Size(Kind.INT, 1))
        return result

    def _operation(self, left: Size, sign: str, right: Size) -> Size:
        kind = max(left.kind, right.kind)
        if kind != Kind.INT or sign in ("/", "div", "%", "mod"):
            _require_32_bits([left, right])
        if sign in ("+", "-"):
            bound = left.bound + right.bound
        elif sign == "*":
            has_sums = left.kind == right.kind == Kind.INTS
            bound = prod([left.bound, right.bound, self._facts.side if has_sums else 1])
        elif sign in ("^", "**"):
            kind, bound = left.kind, _power(left.bound, right.bound)
            _require_32_bits([right])
            if kind == Kind.OTHER:
                self._exponent = max(self._exponent, right.bound)
        else:
            bound = right.bound if sign in ("%", "mod") else left.bound
        result = Size(kind, min(bound, _HUGE))
        if kind == Kind.INTS:
            _require_32_bits([result])
        return result
