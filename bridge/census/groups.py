"""The sandpile groups of a whole batch of small graph6 lines at once, for a census that asks for nothing else."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from bridge.census.inputs import Item
from bridge.census.settings import Settings
from bridge.common.errors import BackendUnavailableError
from bridge.execution.limits import allows

_FIRST_INDEX = 2000  # of an input; a shorter census is over before the kernel would be loaded
_VERTICES = range(2, 17)  # with more, the group's order may not fit in a machine integer
_ZERO = ord("?")  # the character for six zero bits, and for no vertices


def groups_of(items: Sequence[Item], settings: Settings) -> list[list[int] | None]:
    """The invariant factors of each; or None, for an input that must go the usual way."""
    found: list[list[int] | None] = [None] * len(items)
    is_plain = (
        settings.format in (None, "graph6")
        and settings.sink is None
        and settings.directed is None
        and not settings.lattice
        and settings.ideal != "given"
    )
    is_group_alone = settings.compute == ("group",) and not settings.functions and not settings.check
    if not is_group_alone or not is_plain or items[-1].index_in_input < _FIRST_INDEX:
        return found
    alike = defaultdict(list)
    for place, (_, line, fault, known, *_) in enumerate(items):
        if type(line) is str and line.isascii() and fault is None and known is None:
            alike[line[:1], len(line)].append(place)
    for (first, length), places in alike.items():
        n = ord(first or "?") - _ZERO
        if (
            n in _VERTICES
            and length == 1 + (n * (n - 1) // 2 + 5) // 6
            and allows("vertices", n)
            and allows("edges", n * n)
        ):
            with suppress(BackendUnavailableError):
                for place, factors in zip(places, _of_lines([items[place].record for place in places], n)):
                    found[place] = factors
    return found


def _of_lines(lines: list[str], n: int) -> list[list[int] | None]:
    import numpy as np

    from bridge.kernels.smith import invariant_factors

    codes = np.frombuffer("".join(lines).encode(), np.uint8).reshape(len(lines), -1)[:, 1:] - np.uint8(_ZERO)
    bits = np.unpackbits(codes[:, :, None], axis=2)[:, :, 2:].reshape(len(lines), -1)
    rows, columns = np.tril_indices(n, -1)
    laplacians, factors = np.zeros((len(lines), n, n), np.int8), np.zeros((len(lines), n - 1), np.int64)
    laplacians[:, rows, columns] = laplacians[:, columns, rows] = -bits[:, : len(rows)].astype(np.int8)
    laplacians[:, range(n), range(n)] = -laplacians.sum(axis=2)
    invariant_factors(np.ascontiguousarray(laplacians[:, :-1, :-1], np.int64), factors)
    factors[(codes > 63).any(axis=1), 0] = 0
    return [row[row.count(1) :] if row[0] else None for row in factors.tolist()]
