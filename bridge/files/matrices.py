"""Tables that are matrices: adjacency or Laplacian, plain or labelled; lattice generators; and 4ti2's files."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence

from bridge.errors import InputError
from bridge.files.cells import Row, Table, filled
from bridge.files.parsed import FoundGraph, FoundLattice, Options
from bridge.files.tokens import is_number, whole_number
from bridge.integers import Vector


def integer_rows(table: Table, width: int | None = None) -> list[Vector]:
    """In a spreadsheet's table an empty cell is 0."""
    width = Counter(len(row.cells) for row in table.rows).most_common(1)[0][0] if width is None else width
    rows = []
    for k, row in enumerate(table.rows, 1):
        if len(row.cells) < width or len(filled(row)) > width:
            raise InputError(
                f"line {row.line}: the matrix is ragged: row {k} has {len(filled(row))} entries, not {width}"
            )
        rows.append(
            tuple(whole_number(c or "0", row.line, "an entry", table.separator == ";") for c in row.cells[:width])
        )
    return rows


def strip_labels(table: Table) -> tuple[Table, list[str]] | None:
    """The numbers and the labels of a square matrix that has labels above it, beside it, or both."""
    top, *body = table.rows
    head, firsts, n = filled(top), [row.cells[0] for row in body], len(body)
    inner = [Row(row.line, row.cells[1:]) for row in body]
    corner = len(head) == n or len(head) == n + 1 and not is_number(head[0])
    if (
        n
        and corner
        and len(set(firsts)) == n
        and set(head[-n:]) == set(firsts)
        and all(row.is_numeric for row in inner[-1:])
    ):
        if max(len(row.cells) for row in inner) >= n and (n > 2 or not top.is_numeric or not head[0]):
            ordered = sorted(inner, key=lambda row: head[-n:].index(firsts[inner.index(row)]))
            return Table(ordered, table.separator, notes=table.notes), head[-n:]
    numbered = head in ([str(k) for k in range(n)], [str(k + 1) for k in range(n)])
    if n > 3 and len(set(head)) == len(head) == n and (numbered or not top.is_numeric):
        if all(row.is_numeric for row in body) and len(body[-1].cells) == n:
            return Table(body, table.separator, notes=table.notes), head
    beside, inner = [head[0], *firsts], [Row(top.line, top.cells[1:]), *inner]
    if n > 1 and len(set(beside)) == n + 1 and not any(map(is_number, beside)):
        if all(row.is_numeric and len(row.cells) == n + 1 for row in inner):
            return Table(inner, table.separator, notes=table.notes), beside
    return None


def read_matrix(table: Table, options: Options, labels: Sequence[Hashable] = ()) -> FoundGraph:
    n = len(table.rows)
    rows = integer_rows(table, n if labels or any(len(row.cells) == n for row in table.rows) else None)
    if len(rows[0]) != n:
        raise InputError(
            f"the matrix has {n} rows of {len(rows[0])} entries, but a graph's is square; "
            "if the rows generate a lattice, use --lattice"
        )
    name = "adjacency matrix"
    negative = next(((table.rows[i].line, x) for i, row in enumerate(rows) for x in row if x < 0), None)
    if options.format in ("laplacian", "laplacian-rows") or negative and options.format != "adjacency":
        name, rows = _laplacian_weights(rows, options, negative)
    elif negative:
        raise InputError(f"line {negative[0]}: the weight {negative[1]} is negative")
    names = list(labels or range(n))
    entries = [(names[u], names[v], w) for u, row in enumerate(rows) for v, w in enumerate(row) if w]
    return FoundGraph(name, "arcs", entries, names, notes=table.notes)


def _laplacian_weights(
    rows: list[Vector], options: Options, negative: tuple[int, int] | None
) -> tuple[str, list[Vector]]:
    """Column v fires v in the primer's convention, and row v in Sage's and networkx's."""
    readings = {}
    for format, name, firings in (
        ("laplacian", "Laplacian", list(zip(*rows))),
        ("laplacian-rows", "Laplacian by rows", rows),
    ):
        weights = [tuple(-x * (u != v) for v, x in enumerate(firing)) for u, firing in enumerate(firings)]
        if options.format in (None, format) and not any(map(sum, firings)) and min(map(min, weights)) >= 0:
            readings[name] = weights
    if not readings:
        start = f"line {negative[0]}: the weight {negative[1]} is negative, and this" if negative else "this"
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
    if len(head) == 2 and all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in head):
        rows, columns = map(int, head)
        if len(table.rows) == rows + 1 and all(len(filled(row)) == columns for row in table.rows[1:]):
            return rows, columns
    return None


def read_4ti2(table: Table, is_kernel: bool) -> FoundLattice:
    top, *body = table.rows
    if len(filled(top)) != 2:
        raise InputError(f"line {top.line}: a 4ti2 file starts with its numbers of rows and columns")
    count, size = (whole_number(cell, top.line, "a count") for cell in filled(top))
    if len(body) != count or size < 1:
        raise InputError(f"line {top.line} announces {count} rows of {size}, but the file has {len(body)} rows")
    rows = integer_rows(Table(body, table.separator), size)
    return FoundLattice("4ti2 matrix" if is_kernel else "4ti2 lattice", rows, size, is_kernel, table.notes)


def read_rows(table: Table) -> FoundLattice:
    rows = integer_rows(table)
    return FoundLattice("rows of a matrix", rows, len(rows[0]), notes=table.notes)
