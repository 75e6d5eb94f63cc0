"""Which lines a search keeps: by the user's function, or by one comparison such as `gonality>=6`."""

from __future__ import annotations

import json
import operator
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from bridge.census.columns import column_named, key_of, prime_of, sample_of
from bridge.census.definitions import definition_of
from bridge.census.functions import pickled, unpickled
from bridge.census.lines import with_integers
from bridge.common.errors import InputError

Test = Callable[[dict[str, Any]], object]

_OPERATORS: dict[str, Callable[[Any, Any], object]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_KINDS = {"a number": (int, float, Fraction), "a list": (list, tuple), "a dict": (dict,), "text": (str,)}
_COMPARISON = re.compile(rf"\s*([\w-]+)\s*({'|'.join(_OPERATORS)})(.+)")


def kind_of(value: object) -> str:
    """In words. Values of two kinds are never equal. As in Python, true and false are 1 and 0."""
    return next((kind for kind, types in _KINDS.items() if isinstance(value, types)), "null")


class Comparison(NamedTuple):
    column: str
    key: str  # of the column in a line
    sign: str
    value: object

    def operand(self, line: dict[str, Any]) -> object:
        """A fraction is in a line as its text."""
        found = line[self.key]
        if isinstance(found, str) and kind_of(self.value) == "a number" and re.fullmatch("-?[0-9]+(/[0-9]+)?", found):
            with suppress(ValueError, ZeroDivisionError):
                return Fraction(found)
        return found


class Keep(NamedTuple):
    """A comparison, or else the user's pickled `function` with its `definition`. `name` goes into each line."""

    name: str
    comparison: Comparison | None = None
    function: bytes = b""
    definition: str | None = None

    @property
    def column(self) -> str | None:
        return None if self.comparison is None else self.comparison.column

    def passes(self, line: dict[str, Any]) -> bool:
        """The user's function gets a copy, so that it cannot alter what is written."""
        if self.comparison is not None:
            return bool(_OPERATORS[self.comparison.sign](self.comparison.operand(line), self.comparison.value))
        return bool(unpickled(self.function)(pickle.loads(pickle.dumps(line))))


def is_comparison(name: str) -> bool:
    return bool(_COMPARISON.fullmatch(name))


def checked_keep(keep: Test | str | None, own_columns: tuple[str, ...] = ()) -> Keep | None:
    if keep is None:
        return None
    if callable(keep):
        constants = getattr(getattr(keep, "__code__", None), "co_consts", ())
        numbers = [constant for constant in constants if isinstance(constant, int | float)]
        function = pickled("keep", keep)
        name = f"{getattr(keep, '__name__', type(keep).__name__)} {numbers}"
        return Keep(name, None, function, definition_of(keep, function))
    match = _COMPARISON.fullmatch(keep) if isinstance(keep, str) else None
    try:
        value = json.loads(match[3] if match else "")
    except (ValueError, RecursionError):
        raise InputError(
            f"keep takes one comparison with a JSON value, such as gonality>=6, and not {keep!r}"
        ) from None
    assert match is not None
    word, sign = match[1], match[2]
    column = word if word in own_columns else column_named(word)
    name = f"{column}{sign}{json.dumps(value)}"
    if column in own_columns or sample_of(column) is None:
        return Keep(name, Comparison(column, column, sign, value))
    comparison = Comparison(column, key_of(column), sign, with_integers(value))
    _require_possible(comparison)
    return Keep(name, comparison)


def _require_possible(comparison: Comparison) -> None:
    """Refuse a comparison with a built-in column that would come out the same for every input."""
    column, _, sign, value = comparison
    sample = sample_of(column)
    if not _has_shape(value, sample):
        raise InputError(
            f"keep compares {column}, which is {kind_of(sample)} such as {json.dumps(sample)}, "
            f"with {json.dumps(value)}; write a value of that form, as in '{column}=={json.dumps(sample)}'"
        )
    if sign not in ("==", "=", "!=") or not isinstance(value, list):
        return
    p = prime_of(column)
    if p or column in ("group", "cokernel"):
        finite = value[: len(value) - value.count(0)] if column == "cokernel" else value
        if any(factor < 2 for factor in finite) or any(later % factor for factor, later in pairwise(finite)):
            raise InputError(
                f"keep compares {column} with {json.dumps(value)}, but invariant factors are above 1 and each divides "
                "the next: Z/2 x Z/3 is [6], and the trivial group is []"
            )
    if p and any(type(factor) is int and pow(p, factor.bit_length(), factor) for factor in value):
        raise InputError(f"keep compares {column} with {json.dumps(value)}, but its factors are powers of {p}")


def _has_shape(value: object, sample: object) -> bool:
    """Lists must be nested as deep as the sample's, going by their first entries."""
    if kind_of(value) != kind_of(sample):
        return False
    if isinstance(value, list) and isinstance(sample, list):
        is_flat = kind_of(sample[0]) == "a number" and len(set(map(kind_of, sample))) == 1
        return all(_has_shape(entry, sample[0]) for entry in (value if is_flat else value[:1]))
    return True
