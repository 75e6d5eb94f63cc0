"""Tables that are matrices: adjacency or Laplacian, plain or labelled; lattice generators; and 4ti2's files."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from bridge.errors import InputError
from bridge.files.bare.cells import Row, Table, filled
from bridge.files.bare.edge_tables import counts_rows, with_corner
from bridge.files.parsed import Doubt, Found, FoundGraph, FoundLattice, Options, numbered_vertices
from bridge.files.tokens import is_digits, is_number, whole_number
from bridge.ideals.arguments import require_variables
from bridge.integers import Vector
from bridge.limits import require

Entries = Mapping[tuple[int, int], int]


def integer_rows(table: Table, width: int | None = None) -> list[Vector]:
    """In a spreadsheet's table an empty cell is 0."""
    width = Counter(len(row.cells) for row in table.sample()).most_common(1)[0][0] if width is None else width
    rows, comma_decimals = [], table.separator == ";"
    for k, row in enumerate(table.rows, 1):
        if len(row.cells) < width or len(filled(row)) > width:
            raise InputError(
                f"line {row.line}: the matrix is ragged: row {k} has {len(filled(row))} entries, not {width}"
            )
        values = {
            cell: whole_number(cell or "0", row.line, "an entry", comma_decimals) for cell in dict.fromkeys(row.cells)
        }
        rows.append(tuple(map(values.__getitem__, row.cells[:width])))
    return rows


def _unnumbered(table: Table) -> Table:
    return replace(table, rows=[Row(row.line, row.cells[1:]) for row in table.rows])


def strip_labels(table: Table) -> tuple[Table, list[str]] | None:
    """The numbers and the labels of a square matrix that has labels above it, beside it, or both."""
    top, n = table.rows[0], len(table.rows) - 1
    head = filled(top)
    if not n or len(head) not in (n, n + 1, n + 2):
        return None
    body = replace(table, rows=list(table.rows[1:]))
    firsts, inner, names = [row.cells[0] for row in body.rows], _unnumbered(body), head[-n:]
    has_corner = len(head) == n or len(head) == n + 1 and not is_number(head[0])
    if (
        has_corner
        and len(set(firsts)) == n
        and inner.rows[-1].is_numeric
        and max(len(r.cells) for r in inner.rows) >= n
    ):
        # R makes a column's name from a number by putting X before it.
        names = [name[1:] for name in names] if set(names) == {f"X{first}" for first in firsts} else names
        if set(names) == set(firsts) and (n > 2 or not top.is_numeric or not head[0]):
            by_name = dict(zip(firsts, inner.rows))
            return replace(inner, rows=[by_name[name] for name in names]), names
        is_named = len(set(names)) == n > 2 and not any(map(is_number, names)) and (len(head) == n or not head[0])
        if is_named and counts_rows(body.rows):
            return inner, names
    numbered = head in ([str(k) for k in range(n)], [str(k + 1) for k in range(n)])
    if n > 3 and len(set(head)) == len(head) == n and (numbered or not top.is_numeric):
        if all(row.is_numeric for row in body.rows) and len(body.rows[-1].cells) == n:
            return body, head
    beside, inner = [head[0], *firsts], _unnumbered(table)
    if n > 1 and len(set(beside)) == n + 1 and not any(map(is_number, beside)):
        if all(row.is_numeric and len(row.cells) == n + 1 for row in inner.rows):
            return inner, beside
    return None


def without_default_names(table: Table) -> Table | None:
    """The data under the names that R (V1, V2, ...) or pandas (0, 1, ...) makes up, without the rows' numbers."""
    table = with_corner(table)
    names, body = table.rows[0].cells, replace(table, rows=table.rows[1:], pasted=True)
    has_corner = not names[0]
    numbers = [re.sub("^[VX]", "", name) for name in names[has_corner:]]
    from_r = numbers == [str(k + 1) for k in range(len(numbers))] and not any(map(is_number, names))
    from_pandas = has_corner and names[1:] == [str(k) for k in range(len(numbers))]
    if not body.rows or len(numbers) < 2 or not (from_r or from_pandas):
        return None
    if has_corner and not counts_rows(body.rows):
        return None
    if from_r and any(names[-1] in row.cells for row in body.sample()):  # they are vertices
        return None
    return _unnumbered(body) if has_corner else body


def read_matrix(table: Table, options: Options, labels: Sequence[Hashable] = ()) -> FoundGraph:
    n = len(table.rows)
    rows = integer_rows(table, n if labels or any(len(row.cells) == n for row in table.sample()) else None)
    _require_square(n, len(rows[0]))
    require("edges", sum(n - row.count(0) for row in rows) // 2 - n, "the graph has at least {} edges")
    entries = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row) if x}
    found = _graph(entries, list(labels) or numbered_vertices(n), options, [row.line for row in table.rows])
    found.notes = table.notes + found.notes
    return found


def from_entries(entries: Entries, shape: tuple[int, int], options: Options) -> Found:
    """From a sparse matrix."""
    rows, columns = shape
    if options.lattice or options.format == "4ti2-mat":
        require_variables(columns)
        used = sorted({i for i, _ in entries})
        vectors = [tuple(entries.get((i, j), 0) for j in range(columns)) for i in used]
        return FoundLattice("rows of a matrix", vectors, columns, is_kernel=options.format == "4ti2-mat")
    _require_square(rows, columns)
    return _graph({place: x for place, x in entries.items() if x}, numbered_vertices(rows), options, ())


def _require_square(rows: int, columns: int) -> None:
    if rows != columns:
        several = "if it is several graphs, give one; " if columns and rows % columns == 0 else ""
        raise InputError(
            f"the matrix has {rows} rows of {columns} entries, but a graph's is square; "
            f"{several}if the rows generate a lattice, use --lattice"
        )


def _graph(entries: Entries, labels: list[Hashable], options: Options, lines: Sequence[int]) -> FoundGraph:
    name, notes = "adjacency matrix", []
    negative = next((place for place, x in entries.items() if x < 0), None)
    fault = ""
    if negative:
        where = f"line {lines[negative[0]]}" if lines else f"row {negative[0] + 1}"
        fault = f"{where}: the weight {entries[negative]} is negative"
    if options.format in ("laplacian", "laplacian-rows") or negative and options.format != "adjacency":
        name, entries = _laplacian_weights(entries, options, fault)
    elif negative:
        raise InputError(fault)
    elif options.format is None and len(labels) > 2 and not any(_sums(entries, 0, diagonal_sign=-1).values()):
        notes.append(Doubt("the diagonal was read as loops, though it is that of a signless Laplacian"))
    arcs = [(labels[u], labels[v], w) for (u, v), w in entries.items()]
    return FoundGraph(name, "arcs", arcs, labels, notes=list(notes))


def _sums(entries: Entries, axis: int, diagonal_sign: int = 1) -> Counter[int]:
    sums: Counter[int] = Counter()
    for place, x in entries.items():
        sums[place[axis]] += x * diagonal_sign if place[0] == place[1] else x
    return sums


def _laplacian_weights(entries: Entries, options: Options, fault: str) -> tuple[str, Entries]:
    """Column v fires v in the primer's convention, and row v in Sage's and networkx's."""
    readings = {}
    for format, name, axis in ("laplacian", "Laplacian", 1), ("laplacian-rows", "Laplacian by rows", 0):
        weights = {(place[axis], place[1 - axis]): -x for place, x in entries.items() if place[0] != place[1]}
        if options.format in (None, format) and not any(_sums(entries, axis).values()):
            if min(weights.values(), default=0) >= 0:
                readings[name] = weights
    if not readings:
        start = f"{fault}, and this" if fault else "this"
        raise InputError(f"{start} is not a Laplacian, whose columns or rows sum to 0; for a lattice, use --lattice")
    if len(readings) == 2 and readings["Laplacian"] != readings["Laplacian by rows"]:
        raise InputError(
            "both the rows and the columns of this Laplacian sum to 0; use --format laplacian if a column fires a "
            "vertex, as in the primer, or --format laplacian-rows if a row does, as in Sage"
        )
    return next(iter(readings.items()))


def announced_shape(table: Table) -> tuple[int, int] | None:
    """4ti2's first line, if the rest has that shape."""
    head = filled(table.rows[0])
    if len(head) == 2 and all(is_digits(cell) and len(cell) < 10 for cell in head):
        rows, columns = map(int, head)
        if len(table.rows) == rows + 1 and all(len(filled(row)) == columns for row in table.rows[1:]):
            return rows, columns
    return None


def read_4ti2(table: Table, is_kernel: bool) -> FoundLattice:
    top, body = table.rows[0], table.rows[1:]
    if len(filled(top)) != 2:
        raise InputError(f"line {top.line}: a 4ti2 file starts with its numbers of rows and columns")
    count, size = (whole_number(cell, top.line, "a count") for cell in filled(top))
    if len(body) != count or size < 1:
        raise InputError(f"line {top.line} announces {count} rows of {size}, but the file has {len(body)} rows")
    rows = integer_rows(Table(body, table.separator), size)
    return FoundLattice("4ti2 matrix" if is_kernel else "4ti2 lattice", rows, size, is_kernel, table.notes)


def without_names(table: Table) -> Table:
    """A lattice's rows, without a header that has an empty corner and the rows' names under that corner."""
    for skip in range(min(3, len(table.rows) - 1)):
        headed = with_corner(table.without(skip))
        header, body = headed.rows[0], replace(headed, rows=headed.rows[1:])
        is_named = not any(map(is_number, header.cells[1:])) or header.cells[1:] == _counting(len(header.cells) - 1)
        is_corner = header.cells[0].lower() in ("", "unnamed: 0", "index", "id", "row", "name")
        if is_corner and is_named and len(header.cells) == len(body.rows[-1].cells) > 1:
            if counts_rows(body.rows) or not any(is_number(row.cells[0]) for row in body.rows):
                return _unnumbered(body)
            raise InputError(f"line {header.line}: the first column has no name, and may hold names of the rows")
        if header.holds_data:
            break
    return table


def _counting(count: int) -> list[str]:
    return [str(k) for k in range(count)]


def read_rows(table: Table, options: Options) -> FoundLattice:
    top = table.rows[0]
    if not table.pasted and table.separator != " " and options.format is None and len(table.rows) > 1:
        if top.cells == _counting(len(top.cells)):
            raise InputError(
                f"line {top.line} can be a vector, or the columns' numbers as pandas writes them; "
                "use --format lattice if it is a vector, or else start it with #"
            )
        if len(table.rows) > 2 and counts_rows(table.rows):
            table.notes.append(Doubt("the first column was read as entries, though it counts the rows"))
    rows = integer_rows(table)
    return FoundLattice("rows of a matrix", rows, len(rows[0]), notes=table.notes)
