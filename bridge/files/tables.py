"""Deciding what a table of cells is. Where two readings give different graphs, the user is asked to choose."""

from __future__ import annotations

from collections.abc import Callable

from bridge.errors import InputError
from bridge.files import edge_tables, matrices
from bridge.files.cells import Table, filled, split_table
from bridge.files.lists import read_neighbours
from bridge.files.parsed import Found, FoundGraph, Options
from bridge.files.tokens import integer_labels

_MATRICES = ("adjacency", "laplacian", "laplacian-rows")
FORMATS = ("edges", "counted-edges", *_MATRICES, "lattice", "4ti2-lat", "4ti2-mat")


def read(text: str, options: Options) -> Found:
    table = split_table(text)
    if not table.rows:
        raise InputError("the file is empty: it holds no graph")
    rows = [filled(row) for row in table.rows]
    firsts = {row[0] for row in rows}
    uneven = len(set(map(len, rows))) > 1 and len(firsts) == len(rows) and table.separator == " "
    if not options.format and not options.lattice and uneven and all(set(row) <= firsts for row in rows):
        if min(map(len, rows)) == 1:  # as networkx writes it: every vertex has a line, and each edge is named once
            return read_neighbours(text, options)
    return interpret(table, options)


def interpret(table: Table, options: Options) -> Found:
    format = options.format if options.format in FORMATS else None
    if not table.pasted and not options.lattice:
        if format in (None, "edges") and (place := edge_tables.header_place(table)) is not None:
            return edge_tables.read_with_header(table.without(place), options)
        for skip in range(min(6, len(table.rows))) if format in (None, *_MATRICES) else ():
            if labelled := matrices.strip_labels(table.without(skip)):
                return matrices.read_matrix(labelled[0], options, labelled[1])
            if table.rows[skip].holds_data:
                break
    if not table.pasted:
        table = table.without(edge_tables.title_rows(table))
    if not table.rows:
        raise InputError("the file holds no graph: no line is an edge or a row of numbers")
    shape = None if table.pasted else matrices.announced_shape(table)
    if format is None and not table.pasted and (options.suffix == ".lat" or options.suffix == ".mat" and shape):
        format = f"4ti2-{options.suffix[1:]}"
    if format in ("4ti2-lat", "4ti2-mat"):
        return matrices.read_4ti2(table, format == "4ti2-mat")
    if options.lattice:
        if shape and shape[1] == 2 and format is None:
            raise InputError(
                "the first line can be a vector or 4ti2's counts; use --format lattice or --format 4ti2-lat"
            )
        return matrices.read_4ti2(table, False) if shape and format is None else matrices.read_rows(table)
    if format == "edges":
        return edge_tables.read_plain(table, options)
    if format == "counted-edges":
        return _counted(table, options, required=True)
    if not table.pasted and filled(table.rows[0]) in ([str(n := len(table.rows) - 1)], [str(n), str(n)]):
        if n > 3 and len(table.rows[-1].cells) == n and (format or len(filled(table.rows[0])) == 1):
            return matrices.read_matrix(table.without(1, "the size"), options)
    if format:
        return matrices.read_matrix(table, options)
    return _by_shape(table, options, shape)


def _by_shape(table: Table, options: Options, shape: tuple[int, int] | None) -> Found:
    widths = [len(filled(row)) for row in table.rows]
    if not table.pasted and _has_counts(table):
        counted = _counted(table, options)
        if widths[0] in widths[1:] and _is_usable(lambda: edge_tables.read_plain(table, options)):
            raise InputError(
                f"line {table.rows[0].line} can be an edge, or the numbers of vertices and edges; "
                "use --format edges or --format counted-edges"
            )
        return counted
    if shape and shape[1] > 2 and table.rows[-1].is_numeric:
        raise InputError(
            "this looks like a 4ti2 file; use --format 4ti2-lat if its rows generate the lattice, "
            "--format 4ti2-mat for the kernel of the matrix, or --format adjacency for a graph"
        )
    n, numeric = len(widths), [row.is_numeric for row in table.rows]
    wide = 2 * sum(len(row.cells) > 3 for row in table.rows) >= n and options.weight != "none"
    if wide and 2 * sum(numeric) >= n or n == 1 and widths == [1] and all(numeric):
        return matrices.read_matrix(table, options)
    if wide and all(row.holds_data for row in table.rows[1:]) and n > 1:
        raise InputError(
            f"line {table.rows[0].line}: this looks like a labelled matrix, but the labels in its first column "
            "are not those of its header, or it is not square"
        )
    if n > 3 or not all(numeric) or max(len(row.cells) for row in table.rows) != n:
        return edge_tables.read_plain(table, options)
    # Two rows of two, or three of three. An edge list would hardly have a weight of 0, or list its one edge both ways.
    last = [row.cells[-1] for row in table.rows if len(row.cells) == 3]
    if any(not cell.strip("0.,e+") for cell in last) or not _is_usable(lambda: edge_tables.read_plain(table, options)):
        return matrices.read_matrix(table, options)
    if not _is_usable(lambda: matrices.read_matrix(table, options)):
        return edge_tables.read_plain(table, options)
    if [row.cells for row in table.rows] == [["0", "1"], ["1", "0"]]:
        return matrices.read_matrix(table, options)
    raise InputError("this table is both a matrix and an edge list; use --format adjacency or --format edges")


def _is_usable(reading: Callable[[], FoundGraph]) -> bool:
    try:
        reading().build(directed=None if reading().kind == "arcs" else False)
    except InputError:
        return False
    return True


def _has_counts(table: Table) -> bool:
    """Whether the first row is the number of vertices, and perhaps of edges, of the rows below."""
    top, *body = table.rows
    if not body or not all(2 <= len(filled(row)) <= 3 for row in body):
        return False
    ends = [cell for row in body for cell in row.cells[:2]]
    vertices = set(as_integers.values() if (as_integers := integer_labels(ends)) else ends)
    numbers = integer_labels(filled(top)) or {}
    return [numbers.get(cell) for cell in filled(top)] in ([len(vertices)], [len(vertices), len(body)])


def _counted(table: Table, options: Options, required: bool = False) -> FoundGraph:
    if required and not _has_counts(table):
        raise InputError(f"line {table.rows[0].line} is not the numbers of vertices and edges of the lines below")
    return edge_tables.read_plain(table.without(1, "the counts"), options)
