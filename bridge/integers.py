"""Exact integers from what users pass: Python, NumPy and SymPy numbers, vectors and matrices."""

from __future__ import annotations

import operator
import os
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from math import prod
from typing import Any

from bridge.errors import InputError

Vector = tuple[int, ...]

_digits_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: globals().update(_digits_lock=threading.RLock()))


def integer(value: Any, what: str) -> int:
    """The value as an int. 2.0 is accepted; 2.5 and "2" are not."""
    if type(value) is int:
        return value
    try:
        return int(operator.index(value))
    except TypeError:
        pass
    try:
        if not isinstance(value, str | bytes) and float(value - int(value)) == 0:
            return int(value)
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise InputError(f"{what} must be an integer, not {value!r}")


def _is_ordered(values: Any) -> bool:
    return isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)


def vector(values: Any, what: str, length: int | None = None) -> Vector:
    """The values as a tuple of ints, of the given length if there is one."""
    if hasattr(values, "is_Matrix") and 1 in getattr(values, "shape", ()):
        values = list(values)
    if not _is_ordered(values):
        raise InputError(f"{what} must be a sequence of integers, not {values!r}")
    result = tuple(x if type(x) is int else integer(x, f"entry {k} of {what}") for k, x in enumerate(values, 1))
    if length is not None and len(result) != length:
        raise InputError(f"{what} has {len(result)} entries, but {length} are needed")
    return result


def matrix(rows: Any, what: str) -> list[Vector]:
    """The rows of a rectangular integer matrix, from lists, NumPy, SciPy, pandas or SymPy."""
    for method in ("toarray", "to_numpy", "tolist"):
        if hasattr(rows, method):
            rows = getattr(rows, method)()
    if not _is_ordered(rows) and not isinstance(rows, Set):
        raise InputError(f"{what} must be a sequence of rows, not {rows!r}")
    result = [vector(row, f"row {k} of {what}") for k, row in enumerate(rows, 1)]
    for k, row in enumerate(result, 1):
        if len(row) != len(result[0]):
            raise InputError(f"{what} is ragged: row {k} has {len(row)} entries, but row 1 has {len(result[0])}")
    return result


def boxed(sizes: Sequence[int]) -> Iterator[Vector]:
    """All vectors with 0 <= entry < size, lazily; itertools.product would first list each range."""
    for index in range(prod(sizes)):
        entries = []
        for size in reversed(sizes):
            index, entry = divmod(index, size)
            entries.append(entry)
        yield tuple(reversed(entries))


@contextmanager
def any_digits() -> Iterator[None]:
    """Lift Python's cap of 4,300 digits on converting between int and text."""
    with _digits_lock:
        cap = sys.get_int_max_str_digits()
        sys.set_int_max_str_digits(0)
        try:
            yield
        finally:
            sys.set_int_max_str_digits(cap)
