"""Exact integers from what users pass: Python, NumPy and SymPy numbers, vectors and matrices."""

from __future__ import annotations

import operator
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from itertools import compress
from math import gcd, prod
from typing import Any

from bridge.common.concurrency import lock_that_forks_wait_for
from bridge.common.errors import InputError

Vector = tuple[int, ...]

_digits_lock = lock_that_forks_wait_for()
_caps: list[int] = []  # on digits, as each open `any_digits` found it; the first is the program's own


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


def _is_ordered(values: object) -> bool:
    is_indexed = hasattr(values, "__len__") and hasattr(values, "__getitem__")  # Sage's vectors have no __iter__
    return (is_indexed or isinstance(values, Iterable)) and not isinstance(values, str | bytes | Mapping | Set)


def is_labelled(values: object, dimensions: int) -> bool:
    """Whether this is a pandas Series (1) or DataFrame (2). pandas itself is never imported."""
    return hasattr(values, "iloc") and getattr(values, "ndim", 0) == dimensions


def is_counting(index: Iterable[object]) -> bool:
    """Whether pandas labels are the default ones: 0, 1, 2, ..."""
    return all(str(label) == str(k) for k, label in enumerate(index))


def _require_integer_ring(values: object, what: str) -> None:
    """Sage's residues would pass for integers."""
    base_ring = getattr(values, "base_ring", None)
    if base_ring and base_ring().characteristic():
        raise InputError(
            f"{what} is over {base_ring()}, not the integers; if you mean its lift, pass M.change_ring(ZZ)"
        )


def vector(values: object, what: str, length: int | None = None, names: Sequence[str] | None = None) -> Vector:
    """The values as a tuple of ints, of the given length if there is one. A pandas Series goes by `names`, if given."""
    _require_integer_ring(values, what)
    entries: Any = values
    if hasattr(entries, "toarray"):
        entries = entries.toarray()
    if names is not None and is_labelled(entries, 1) and not is_counting(entries.index):
        entries = entries.iloc[places_of(names, entries.index, what)]
    if len(getattr(entries, "shape", ())) == 2 and 1 in entries.shape:
        entries = [entry for row in matrix(entries, what) for entry in row]
    if not _is_ordered(entries):
        raise InputError(f"{what} must be a sequence of integers, not {values!r}")
    if hasattr(entries, "dtype") and hasattr(entries, "tolist"):
        entries = entries.tolist()
    result = tuple(entries)
    if set(map(type, result)) != {int}:
        result = tuple(x if type(x) is int else integer(x, f"entry {k} of {what}") for k, x in enumerate(result, 1))
    if length is not None and len(result) != length:
        raise InputError(f"{what} has {len(result)} entries, but {length} are needed")
    return result


def places_of(wanted: Iterable[object], labels: Iterable[object], what: str) -> list[int]:
    """The place of each wanted label among the labels. They are compared as text, since CSV turns 1 into "1"."""
    names, given = list(map(str, wanted)), list(map(str, labels))
    if sorted(names) != sorted(given) or len(set(given)) < len(given):
        raise InputError(
            f"{what} is labelled {', '.join(given[:8])}, but needs {', '.join(names[:8])}, each once; "
            "to go by position, pass its to_numpy()"
        )
    places = {name: k for k, name in enumerate(given)}
    return [places[name] for name in names]


def matrix(rows: object, what: str) -> list[Vector]:
    """The rows of a rectangular integer matrix, from lists, NumPy, SciPy, pandas, SymPy or Sage."""
    _require_integer_ring(rows, what)
    if hasattr(rows, "basis_matrix"):  # iterating over it would never end
        raise InputError(f"{what} must be given by rows, not as a module; pass its basis_matrix()")
    table: Any = rows
    if is_labelled(table, 2):
        table = table.astype(object)  # one column of floats would otherwise round the others
    for method in ("toarray", "to_numpy", "tolist"):
        if hasattr(table, method):
            table = getattr(table, method)()
    if not _is_ordered(table) and not isinstance(table, Set):
        raise InputError(f"{what} must be a sequence of rows, not {rows!r}")
    table = list(table)
    names = list(map(str, table[0].index)) if table and is_labelled(table[0], 1) else None
    result = [vector(row, f"row {k} of {what}", names=names) for k, row in enumerate(table, 1)]
    for k, row in enumerate(result, 1):
        if len(row) != len(result[0]):
            raise InputError(f"{what} is ragged: row {k} has {len(row)} entries, but row 1 has {len(result[0])}")
    return result


def sparse_columns(rows: object, what: str) -> tuple[list[dict[int, int]], int]:
    """The non-zero entries of each column by their rows, and the number of rows. A sparse matrix is never filled in."""
    _require_integer_ring(rows, what)
    table: Any = rows
    if hasattr(table, "tocoo") and len(table.shape) == 2:  # SciPy's, in which entries at one place add up
        table = table.tocoo()
        (height, width), entries = table.shape, zip(zip(table.row.tolist(), table.col.tolist()), table.data.tolist())
    elif hasattr(table, "todok") and len(table.shape) == 2:  # SymPy's
        (height, width), entries = table.shape, table.todok().items()
    elif hasattr(table, "dict") and hasattr(table, "nrows"):  # Sage's
        (height, width), entries = (int(table.nrows()), int(table.ncols())), table.dict().items()
    else:
        dense = matrix(rows, what)
        places = range(len(dense))
        return [{i: column[i] for i in compress(places, column)} for column in zip(*dense)], len(dense)
    columns: list[dict[int, int]] = [{} for _ in range(width)]
    for (i, j), value in entries:
        x = value if type(value) is int else integer(value, f"entry {j + 1} of row {i + 1} of {what}")
        if total := columns[j].pop(i, 0) + x:
            columns[j][i] = total
    return columns, height


def labelled_matrix(
    rows: object, what: str, names: Sequence[str] | None = None
) -> tuple[list[Vector], list[str] | None]:
    """The rows, and the names of the columns if a pandas table has any. Its columns are put in the order of `names`."""
    table: Any = rows
    if not is_labelled(table, 2) or is_counting(table.columns):
        return matrix(rows, what), None
    columns = list(map(str, table.columns))
    if sorted(columns) == sorted(map(str, range(len(columns)))):
        return matrix(table.iloc[:, places_of(range(len(columns)), columns, what)], what), None
    if names is not None and set(names) & set(columns):
        return matrix(table.iloc[:, places_of(names, columns, what)], what), list(names)
    return matrix(rows, what), columns


def extended_gcd(a: int, b: int) -> tuple[int, int, int]:
    """(g, s, t) with s * a + t * b = g, the greatest common divisor, and 0 <= s < b / g. b must be positive.

    >>> extended_gcd(15, 6)
    (3, 1, -2)
    """
    g = gcd(a, b)
    s = pow(a // g, -1, b // g)
    return g, s, (g - s * a) // b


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
    """Lift Python's cap of 4,300 digits on converting between int and text, until the last thread is done."""
    with _digits_lock:
        _caps.append(sys.get_int_max_str_digits())
        sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        with _digits_lock:
            cap = _caps.pop()
            if not _caps:
                sys.set_int_max_str_digits(cap)
