"""What a table of cells is. Every reading is tried, and each must explain the whole table.

A reading returns None if the table does not have its shape, and raises InputError if it has the shape but a fault.
One value is the answer. Two different ones are a refusal, unless `_PREFERENCES` settles the tie.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

from bridge.common.errors import InputError, LimitError
from bridge.files.bare import counted, edge_tables, lists, matrices, vectors
from bridge.files.bare.cells import Table, filled, split_table
from bridge.files.bare.titles import without_default_names, without_titles
from bridge.files.parsed import Doubt, Found, FoundGraph, Options, Unsettled

_MATRICES = ("adjacency", "laplacian", "laplacian-rows")
FORMATS = ("edges", "counted-edges", "metis", *_MATRICES, "lattice", "4ti2-lat", "4ti2-mat")

# Each reading, with the formats that ask for it. If none is complete, the first that has a fault gives the reason.
_READINGS: dict[str, tuple[Callable[[Table, Options], FoundGraph | None], tuple[str, ...]]] = {
    "named columns": (edge_tables.under_header, ("edges",)),
    "labelled matrix": (matrices.labelled, _MATRICES),
    "METIS": (counted.metis, ("metis",)),
    "counted edges": (counted.counted_edges, ("counted-edges",)),
    "4ti2": (vectors.as_4ti2, ("4ti2-lat",)),
    "matrix": (matrices.plain, _MATRICES),
    "vector": (vectors.as_vector, ("lattice",)),
    "edges": (edge_tables.plain, ("edges",)),
    "neighbours": (lists.without_colons, ("adjacency-list",)),
}


def _is_edge_like(table: Table, options: Options) -> bool:
    """No edge has the weight 0, and the numbers lack the zero diagonal and the symmetry of most graphs' matrices."""
    width = min(len(filled(row)) for row in table.rows[-2:])
    square = [filled(row)[-width:] for row in table.rows[-width:]]
    square = [row[1:] for row in square[1:]] if not table.rows[-width].is_numeric else square
    is_symmetric = [list(column) for column in zip(*square)] == square
    has_zero_diagonal = all(row[k : k + 1] == ["0"] for k, row in enumerate(square))
    return not (is_symmetric or has_zero_diagonal) and not edge_tables.has_idle_edge(table, options)


def _has_zero_weight(table: Table, options: Options) -> bool:
    cells = [row.cells for row in table.rows[-3:] if row.is_numeric]
    return cells == [["0", "1"], ["1", "0"]] or any(len(row) == 3 and not row[2].strip("0.,e+") for row in cells)


def _has_short_top(table: Table, options: Options) -> bool:
    return len(filled(table.rows[-1])) == 3 and sum(len(filled(row)) == 2 and row.is_numeric for row in table.rows) == 1


def _is_not_directed(table: Table, options: Options) -> bool:
    widths = {len(row.cells) for row in table.rows}
    return widths <= {2, 3} and (not options.directed or len(widths) == 1)


# (the winner, the loser, when). A winner with a fault wins too, and its fault is then the reason for a refusal.
_PREFERENCES: list[tuple[str, str, Callable[[Table, Options], object]]] = [
    *(("named columns", loser, lambda *_: True) for loser in ("edges", "matrix", "counted edges", "METIS", "4ti2")),
    ("named columns", "labelled matrix", _is_edge_like),
    *(("labelled matrix", loser, lambda *_: True) for loser in ("matrix", "neighbours", "METIS", "counted edges")),
    ("labelled matrix", "edges", lambda table, _: _has_zero_weight(table, _) or not table.rows[-1].cells[0].isdigit()),
    ("METIS", "edges", lambda _, options: options.suffix in (".graph", ".metis")),
    ("counted edges", "edges", _has_short_top),
    ("counted edges", "4ti2", lambda *_: True),
    ("matrix", "edges", _has_zero_weight),
    ("matrix", "neighbours", lambda table, _: len(table.rows) <= 3),
    ("edges", "neighbours", _is_not_directed),
]


def read(text: str, options: Options) -> Found:
    return interpret(split_table(text), options)


def interpret(table: Table, options: Options) -> Found:
    if not table.rows:
        raise InputError("the file is empty: it holds no graph")
    if options.lattice or options.suffix == ".lat" or options.format in ("4ti2-lat", "4ti2-mat"):
        return vectors.read(table, options)
    if options.suffix == ".mat" and options.format is None and vectors.announced_shape(without_titles(table)):
        return vectors.read(table, options)
    table = without_default_names(table, options)
    outcomes = _outcomes(table, options)
    losers = {
        loser for winner, loser, holds in _PREFERENCES if {winner, loser} <= outcomes.keys() and holds(table, options)
    }
    outcomes = {name: found for name, found in outcomes.items() if name not in losers}
    left = {
        name: found
        for name, found in outcomes.items()
        if not isinstance(found, InputError) or isinstance(found, Unsettled)
    }
    if len(left) > 1:
        found = _only(left, options)
    else:
        found = next(iter(left.values()), None) or _reason(table, list(outcomes.values()))
    if isinstance(found, InputError):
        raise found
    if "neighbours" in losers and "edges" in left and len(found.entries) > 2 and any(w != 1 for *_, w in found.entries):
        found.notes.append(Doubt("a third number was read as a weight, not a neighbour; see --format adjacency-list"))
    return found


def _outcomes(table: Table, options: Options) -> dict[str, FoundGraph | InputError]:
    format = options.format if options.format in FORMATS else None
    outcomes: dict[str, FoundGraph | InputError] = {}
    for name, (reading, formats) in _READINGS.items():
        if format in formats or format is None and (name == "matrix" or not table.is_matrix):
            try:
                if found := reading(table, options):
                    outcomes[name] = found
            except LimitError:
                raise
            except InputError as fault:
                outcomes[name] = fault
    return outcomes


def _reason(table: Table, faults: list[FoundGraph | InputError]) -> InputError:
    rows = [row.cells for row in table.sample() if len(filled(row)) > 1]
    empty = [k for k, column in enumerate(zip(*rows), 1) if not any(column)]
    fault = next((fault for fault in faults if isinstance(fault, InputError)), InputError("the file holds no graph"))
    return (
        InputError(f"column {empty[0]} is empty; without it this may be a table that is read ({fault})")
        if empty
        else fault
    )


def _only(rivals: Mapping[str, FoundGraph | InputError], options: Options) -> FoundGraph | InputError:
    """Of several complete readings, the one that is a graph of the kind that is wanted, or that they all agree on."""
    fits, flaw = (_is_simple, "be no simple graph") if options.simple else (_has_sink, "have no sink")
    usable = {name: found for name, found in rivals.items() if isinstance(found, InputError) or fits(found)}
    first, *others = (usable or rivals).values()
    if usable and not all(_is_same(first, other) for other in others):
        formats = " or ".join(f"--format {_READINGS[name][1][0]}" for name in usable)
        kernel = "; for the kernel of a matrix, use --kernel" if usable.keys() & {"4ti2", "vector"} else ""
        raise InputError(f"this table has several readings ({', '.join(usable)}); use {formats}{kernel}")
    if isinstance(first, FoundGraph) and usable and len(usable) < len(rivals):
        first.notes.append(Doubt(f"as {min(rivals.keys() - usable.keys())} it would {flaw}; see --format"))
    return first


def _is_same(one: FoundGraph | InputError, other: FoundGraph | InputError) -> bool:
    if isinstance(one, InputError) or isinstance(other, InputError):
        return False
    mine, theirs = (Counter((str(u), str(v), w) for u, v, w in found.entries) for found in (one, other))
    return mine == theirs and len(one.vertices()) == len(other.vertices())


def _builds(build: Callable[[bool | None], object], directed: bool | None) -> bool:
    try:
        build(directed)
    except LimitError:
        raise
    except InputError:
        return False
    return True


def _is_simple(found: FoundGraph) -> bool:
    """Whether it lists each edge from one end or from both."""
    return any(_builds(replace(found, notes=[]).build_simple, directed) for directed in (False, True))


def _has_sink(found: FoundGraph) -> bool:
    if _builds(replace(found, notes=[]).build, None if found.kind == "arcs" else False):
        return True
    return found.kind == "neighbours" and _has_sink(replace(found, kind="arcs"))
