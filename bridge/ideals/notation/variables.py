"""The variables in a ring's declaration: single ones, and ranges such as a..d, x_(1,1)..x_(2,3) and x[1..2,1..3]."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import product
from math import prod
from string import ascii_letters

from bridge.common.errors import InputError
from bridge.ideals.notation.rings import require_few
from bridge.ideals.notation.scope import Scope


def variables_at(scope: Scope) -> list[str]:
    """The plain names of one variable or range."""
    scanner = scope.scanner
    if "_" not in scanner.word and scanner.next_word() in ("(", "["):
        stem, ranges = scope.name(), list[range]()
        while scanner.word in ("(", "["):
            ranges += scope.listed(lambda: range_at(scope))
        return with_indices([stem], ranges)
    stem, indices = scope.name_and_indices()
    if not scanner.accept(".."):
        return with_indices([stem], [range(k, k + 1) for k in indices])
    last_stem, last_indices = scope.name_and_indices()
    if len(indices) != len(last_indices) or any(a > b for a, b in zip(indices, last_indices)):
        raise InputError(f"the range of variables that starts at {stem[:40]} has ends that do not fit")
    return with_indices(_stems_between(stem, last_stem), [range(a, b + 1) for a, b in zip(indices, last_indices)])


def range_at(scope: Scope) -> range:
    """One integer, or those from one to another, which may be the smaller."""
    first = scope.integer()
    last = scope.integer() if scope.scanner.accept("..") else first
    require_few(abs(last - first) + 1)
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def with_indices(stems: Sequence[str], ranges: Sequence[range]) -> list[str]:
    require_few(len(stems) * prod(abs(indices.stop - indices.start) for indices in ranges))
    if any(min(indices, default=0) < 0 for indices in ranges):
        raise InputError(f"the variable {stems[0][:40]} has a negative index, which is not read")
    return ["_".join(map(str, parts)) for parts in product(stems, *ranges)]


def _stems_between(first: str, last: str) -> list[str]:
    if first == last:
        return [first]
    stems: list[str] = []
    if len(first + last) == 2 and first in ascii_letters and last in ascii_letters:
        stems = list(ascii_letters[ascii_letters.index(first) : ascii_letters.index(last) + 1])
    elif ends := re.fullmatch(r"([A-Za-z]++)([0-9]{1,9}) \1([0-9]{1,9})", f"{first} {last}"):
        require_few(int(ends[3]) - int(ends[2]) + 1)
        stems = [f"{ends[1]}{k}" for k in range(int(ends[2]), int(ends[3]) + 1)]
    if not stems:
        raise InputError(f"there is no range of variables from {first[:40]} to {last[:40]}")
    return stems


def numbered_by_macaulay2(k: int) -> str:
    """The variable that `vars k` gives."""
    return f"X{-k - 1}" if k < 0 else ascii_letters[k] if k < len(ascii_letters) else f"x{k - len(ascii_letters)}"
