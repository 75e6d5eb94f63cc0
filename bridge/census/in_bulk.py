"""A whole batch of small graph6 lines at once, for a census that asks only for what a kernel gives: their sandpile
groups, their gonalities, or what the Betti tables of their edge ideals tell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from bridge.algebra.betti import BettiTable
from bridge.algebra.quotient import p_parts
from bridge.algebra.series import HilbertSeries
from bridge.backends.choice import is_auto
from bridge.census.columns import key_of, prime_of
from bridge.census.inputs import Item
from bridge.census.settings import Settings
from bridge.census.tally import text_of
from bridge.common.errors import BackendUnavailableError
from bridge.execution.limits import allows

if TYPE_CHECKING:
    from bridge.kernels.arrays import Array

_ZERO = ord("?")  # the character for six zero bits, and for no vertices


class Computed(NamedTuple):
    """The columns of a line, by their keys; and those as a tally's text."""

    values: dict[str, Any]
    text: str


class Bulk(NamedTuple):
    of_matrices: Callable[[Array, Settings], list[Computed | None]]  # from the graphs' adjacency matrices
    vertices: range
    first_index: int  # of an input; a shorter census is over before the kernel would be loaded
    backend: str
    route: str = ""


def bulk_for(settings: Settings) -> Bulk | None:
    is_plain = settings.format in (None, "graph6") and settings.sink is None and settings.directed is None
    if not is_plain or settings.lattice or settings.functions or settings.check or settings.ideal == "given":
        return None
    if all(name == "group" or prime_of(name) for name in settings.compute):
        return _GROUPS
    if all(name in ("group", "gonality") or prime_of(name) for name in settings.compute):
        return _GONALITIES
    is_edge_ideal = settings.ideal == "edge" and settings.power is None and settings.symbolic_power is None
    return (
        _TABLES if is_edge_ideal and is_auto(settings.backend) and _OF_TABLE.keys() >= set(settings.compute) else None
    )


def computed_by(bulk: Bulk | None, items: Sequence[Item], settings: Settings) -> list[Computed | None]:
    """None for an input that must go the usual way."""
    found: list[Computed | None] = [None] * len(items)
    if bulk is None or items[-1].index_in_input < bulk.first_index:
        return found
    alike = defaultdict(list)
    for place, (_, line, fault, known, *_) in enumerate(items):
        if type(line) is str and line.isascii() and fault is None and known is None:
            alike[line[:1], len(line)].append(place)
    for (first, length), places in alike.items():
        n = ord(first or "?") - _ZERO
        is_allowed = allows("vertices", n) and allows("variables", n) and allows("edges", n * n)
        if n in bulk.vertices and length == 1 + (n * (n - 1) // 2 + 5) // 6 and is_allowed:
            matrices, are_valid = _adjacency([items[place].record for place in places], n)
            with suppress(BackendUnavailableError):
                for place, is_valid, computed in zip(places, are_valid, bulk.of_matrices(matrices, settings)):
                    found[place] = computed if is_valid else None
    return found


def _adjacency(lines: list[str], n: int) -> tuple[Array, list[bool]]:
    import numpy as np

    codes = np.frombuffer("".join(lines).encode(), np.uint8).reshape(len(lines), -1)[:, 1:] - np.uint8(_ZERO)
    bits = np.unpackbits(codes[:, :, None], axis=2)[:, :, 2:].reshape(len(lines), -1)
    rows, columns = np.tril_indices(n, -1)
    matrices = np.zeros((len(lines), n, n), np.int8)
    matrices[:, rows, columns] = matrices[:, columns, rows] = bits[:, : len(rows)]
    return matrices, (codes.max(axis=1) < 64).tolist()


def _groups(matrices: Array, settings: Settings) -> list[Computed | None]:
    import numpy as np

    from bridge.kernels.smith import invariant_factors

    primes = {key_of(name): prime_of(name) for name in settings.compute}

    @cache
    def computed(row: tuple[int, ...]) -> Computed | None:
        if not row[0]:
            return None
        factors = list(row[row.count(1) :])
        values = {key: p_parts(factors, p) if p else factors for key, p in primes.items()}
        return Computed(values, text_of(values, ()) if settings.tally else "")

    count, n, _ = matrices.shape
    laplacians, factors = -matrices, np.zeros((count, n - 1), np.int64)
    laplacians[:, range(n), range(n)] = matrices.sum(axis=2)
    invariant_factors(np.ascontiguousarray(laplacians[:, :-1, :-1], np.int64), factors)
    return list(map(computed, zip(*factors.T.tolist())))


def _gonalities(matrices: Array, settings: Settings) -> list[Computed | None]:
    """With any columns of groups beside them."""
    import numpy as np

    from bridge.kernels import small_gonality

    count, n, _ = matrices.shape
    room = small_gonality.new_room(n, count)
    small_gonality.settle_each(matrices @ (1 << np.arange(n)), room)
    degrees = room.divisors.sum(axis=1).tolist()
    of_groups = replace(settings, compute=tuple(name for name in settings.compute if name != "gonality"), tally=False)
    groups = _groups(matrices, of_groups) if of_groups.compute else [Computed({}, "")] * count
    keys = list(map(key_of, settings.compute))
    known: dict[tuple[int, int], Computed] = {}  # equal groups are one object

    def computed(degree: int, group: Computed) -> Computed:
        if (degree, id(group)) not in known:
            values = {key: group.values.get(key, degree) for key in keys}
            known[degree, id(group)] = Computed(values, text_of(values, ()) if settings.tally else "")
        return known[degree, id(group)]

    return [computed(degree, group) if degree and group else None for degree, group in zip(degrees, groups)]


def _length(table: BettiTable) -> int:
    return max(i for i, _ in table)


def _codimension(table: BettiTable, n: int) -> int:
    return HilbertSeries._of(table._alternating_sum(), (1,) * n)._codimension()


_OF_TABLE: dict[str, Callable[[BettiTable, int], object]] = {  # the columns, from the table on n vertices
    "betti": lambda table, n: table.to_json(),
    "depth": lambda table, n: n - _length(table),
    "projective_dimension": lambda table, n: _length(table),
    "cohen_macaulay": lambda table, n: _length(table) == _codimension(table, n),
    "regularity": lambda table, n: max(j - i for i, j in table),
}


def _tables(matrices: Array, settings: Settings) -> list[Computed | None]:
    """What the kernel's rules settle holds in every characteristic."""
    import numpy as np

    from bridge.kernels import hochster

    count, n, _ = matrices.shape
    rows = n // 2 + 1
    tables, is_settled = np.zeros((count, n + 1, rows), np.int64), np.zeros(count, np.bool_)
    tables[:, 0, 0] = 1
    hochster.sweep_each(matrices @ (1 << np.arange(n)), hochster.new_sweep(n), tables, is_settled)

    @cache
    def computed(data: bytes) -> Computed:
        cells = enumerate(np.frombuffer(data, np.int64).tolist())
        table = BettiTable._of({(cell // rows - cell % rows, cell // rows): rank for cell, rank in cells if rank})
        values = {name: _OF_TABLE[name](table, n) for name in settings.compute}
        return Computed(values, text_of(values, ()) if settings.tally else "")

    return [computed(table.tobytes()) if counts else None for table, counts in zip(tables, is_settled.tolist())]


# With more vertices a group's order may not fit in a machine integer, and a search or a sweep takes longer than the
# usual way adds.
_GROUPS = Bulk(_groups, range(2, 17), 2000, "compiled")
_GONALITIES = Bulk(_gonalities, range(2, 13), 200, "compiled")
_TABLES = Bulk(_tables, range(2, 15), 200, "combinatorial", "combinatorial, hochster, sweep")
