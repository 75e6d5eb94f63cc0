"""Deciding what a table of cells is. Where two complete readings differ, the user is asked to choose."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from bridge.errors import InputError, LimitError
from bridge.files.bare import edge_tables, matrices
from bridge.files.bare.cells import Table, filled, split_table
from bridge.files.bare.lists import read_neighbours
from bridge.files.bare.titles import lone_word, title_rows
from bridge.files.parsed import Doubt, Found, FoundGraph, Options, numbered_vertices, several_graphs
from bridge.files.tokens import integer_labels, is_digits

_MATRICES = ("adjacency", "laplacian", "laplacian-rows")
FORMATS = ("edges", "counted-edges", "metis", *_MATRICES, "lattice", "4ti2-lat", "4ti2-mat")


def read(text: str, options: Options) -> Found:
    table = split_table(text)
    if options.format or options.lattice or not _is_adjacency_list(table):
        return interpret(table, options)
    widths = {len(row.cells) for row in table.rows}
    is_simple = all(len(set(row.cells)) == len(row.cells) for row in table.rows)
    if 1 in widths and len(table.rows[0].cells) > 1 or is_simple and 1 not in widths and min(widths) < max(widths) > 3:
        return read_neighbours(text, options)
    if len(table.rows[0].cells) == 1 and len(widths) > 1:
        first = table.rows[0]
        if _counts(table) is None:
            if not any(first.cells[0] in row.cells for row in table.rows[1:]):
                raise lone_word(first.line, first.cells[0])
            return read_neighbours(text, options)
        raise InputError(
            f"line {table.rows[0].line} can be a vertex without edges of its own, or the number of vertices; "
            "use --format adjacency-list or --format counted-edges"
        )
    if is_simple and max(widths) > 3 or options.directed and widths == {2, 3}:
        other = "edges" if max(widths) == 3 else "adjacency"
        raise InputError(f"this table can be an adjacency list; use --format adjacency-list or --format {other}")
    if widths == {2, 3} or widths == {3} and is_simple and options.directed:
        table.notes.append(Doubt("a third number was read as a weight, not a neighbour; see --format adjacency-list"))
    return interpret(table, options)


def _is_adjacency_list(table: Table) -> bool:
    """Whether each vertex starts exactly one row, as when networkx writes it."""
    sample = table.sample()
    if table.separator != " " or len(sample) < 2 or len({row.cells[0] for row in sample}) < len(sample):
        return False
    firsts = {row.cells[0] for row in table.rows}
    return len(firsts) == len(table.rows) and all(firsts.issuperset(row.cells) for row in table.rows)


def interpret(table: Table, options: Options) -> Found:
    if not table.rows:
        raise InputError("the file is empty: it holds no graph")
    format = options.format if options.format in FORMATS else None
    if not table.pasted and options.lattice:
        table = matrices.without_names(table)
    elif not table.pasted:
        headed = _under_a_header(table, options, format)
        if headed:
            return headed
    if not table.pasted:
        table = table.without(title_rows(table))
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
        return matrices.read_4ti2(table, False) if shape and format is None else matrices.read_rows(table, options)
    if format == "edges":
        return edge_tables.read_plain(table, options)
    if format == "counted-edges":
        return _counted(table, options)
    if format == "metis":
        return _metis(table)
    n = len(table.rows) - 1
    if not table.pasted and filled(table.rows[0]) in ([str(n)], [str(n), str(n)]):
        if n > 3 and len(table.rows[-1].cells) == n and (format or len(filled(table.rows[0])) == 1):
            return matrices.read_matrix(table.without(1, "the size"), options)
    if format or table.is_matrix and len(table.rows[0].cells) == n + 1:
        return matrices.read_matrix(table, options)
    return _by_shape(table, options, shape)


def _under_a_header(table: Table, options: Options, format: str | None) -> Found | None:
    """The table as its header names it, if one stands under at most a few titles."""
    place = edge_tables.header_place(table) if format in (None, "edges") else None
    for skip in range(min(6, len(table.rows) - 1)):
        unnamed = matrices.without_default_names(table.without(skip))
        labelled = matrices.strip_labels(table.without(skip)) if format in (None, *_MATRICES) else None
        if labelled and unnamed and not is_digits(labelled[1][0]):  # R's V1, V2, ... are no labels
            labelled = None
        # v1, v2 can head two columns of ends, or start the labels of a matrix.
        if labelled and (place is None or "v4" in labelled[1]):
            return matrices.read_matrix(labelled[0], options, labelled[1])
        if unnamed:
            return interpret(unnamed, options)
        if table.rows[skip].holds_data:
            break
    return None if place is None else edge_tables.read_with_header(table.without(place), options)


def _by_shape(table: Table, options: Options, shape: tuple[int, int] | None) -> Found:
    sample, n = table.sample(), len(table.rows)
    widths = [len(filled(row)) for row in sample]
    if not table.pasted and _is_usable(lambda: _metis(table)):
        if options.suffix in (".graph", ".metis") or max(widths) > 3 or min(widths) < 2:
            return _metis(table)
        raise InputError("this table can be a METIS file or an edge list; use --format metis or --format edges")
    if not table.pasted and _counts(table):
        if widths[0] in widths[1:] and _is_usable(lambda: edge_tables.read_plain(table, options)):
            raise InputError(
                f"line {table.rows[0].line} can be an edge, or the numbers of vertices and edges; "
                "use --format edges or --format counted-edges"
            )
        return _counted(table, options)
    if shape and shape[1] > 2 and table.rows[-1].is_numeric:
        raise InputError(
            "this looks like a 4ti2 file; use --format 4ti2-lat if its rows generate the lattice, "
            "--format 4ti2-mat for the kernel of the matrix, or --format adjacency for a graph"
        )
    numeric = [row.is_numeric for row in sample]
    wide = 2 * sum(len(row.cells) > 3 for row in sample) >= len(sample) and options.weight != "none"
    if wide and 2 * sum(numeric) >= len(sample) or widths == [1] and all(numeric):
        return matrices.read_matrix(table, options)
    if wide and all(row.holds_data for row in sample[1:]) and n > 1:
        raise InputError(
            f"line {table.rows[0].line}: this looks like a labelled matrix, but the labels in its first column "
            "are not those of its header, or it is not square"
        )
    _refuse_stacked_matrices(table, options)
    if n > 3 or not all(numeric) or max(len(row.cells) for row in sample) != n:
        if n == 3 and widths == [3, 3, 3] and sum(numeric) == 2 and any(row.cells[2] == "0" for row in sample):
            return matrices.read_matrix(table, options)  # which names the word that is no number
        return edge_tables.read_plain(table, options)
    # Two rows of two, or three of three. An edge list would hardly have a weight of 0, or list its one edge both ways.
    last = [row.cells[-1] for row in sample if len(row.cells) == 3]
    if any(not cell.strip("0.,e+") for cell in last) or not _is_usable(lambda: edge_tables.read_plain(table, options)):
        return matrices.read_matrix(table, options)
    if not _is_usable(lambda: matrices.read_matrix(table, options)):
        edges = edge_tables.read_plain(table, options)
        edges.notes.append(Doubt("as a matrix it would have no sink; see --format"))
        return edges
    if [row.cells for row in sample] == [["0", "1"], ["1", "0"]]:
        return matrices.read_matrix(table, options)
    raise InputError("this table is both a matrix and an edge list; use --format adjacency or --format edges")


def _refuse_stacked_matrices(table: Table, options: Options) -> None:
    """Several 3 x 3 matrices would pass for edges, some of weight 0."""
    rows = table.sample()
    if len(rows) > 3 and len(rows) % 3 == 0 and options.weight != "none" and all(len(row.cells) == 3 for row in rows):
        if all(row.cells[k % 3] == "0" for k, row in enumerate(rows[:6])):
            raise several_graphs()


def _is_usable(reading: Callable[[], FoundGraph]) -> bool:
    try:
        found = reading()
        found.build(directed=None if found.kind == "arcs" else False)
    except LimitError:
        raise
    except InputError:
        return False
    return True


def _counts(table: Table) -> tuple[int, int] | None:
    """If the first row can be the number of vertices, and perhaps of edges, of the rows below: that number of
    vertices, and how many of them the rows name."""
    top, body = filled(table.rows[0]), table.rows[1:]
    numbers = integer_labels(top)
    if not body or not numbers or len(top) > 2 or top[1:] and numbers[top[1]] != len(body):
        return None
    ends = set()
    for row in body:
        if not 2 <= len(filled(row)) <= 3:
            return None
        ends.update(row.cells[:2])
    announced, labels = numbers[top[0]], integer_labels(ends)
    named = set(labels.values()) if labels else ends
    in_range = labels and min(labels.values()) >= 0 and max(labels.values()) < announced + (0 not in named)
    return (announced, len(named)) if len(named) == announced or in_range else None


def _counted(table: Table, options: Options) -> FoundGraph:
    top, counts = table.rows[0], _counts(table)
    if counts is None:
        raise InputError(f"line {top.line} is not the numbers of vertices and edges of the lines below")
    if counts[1] < counts[0]:
        raise InputError(
            f"line {top.line} announces {counts[0]} vertices, but the edges name {counts[1]}: "
            "the graph is not connected"
        )
    found = edge_tables.read_plain(table.without(1, "the counts"), options)
    if len(filled(top)) == 1 and options.format is None and top.cells[0] not in found.vertices():
        labels = integer_labels(found.vertices())
        if labels and set(labels.values()) != set(range(counts[0])):
            raise lone_word(top.line, top.cells[0])
        found.notes.append(Doubt(f"{top.cells[0]} was not taken for an isolated vertex"))
    return found


def _metis(table: Table) -> FoundGraph:
    """The counts, and then a row of neighbours for each vertex from 1 on; with the code 1, each has a weight."""
    top, body = filled(table.rows[0]), table.rows[1:]
    fault = InputError("a METIS file has the counts, and then each vertex's neighbours; only edges may have weights")
    code = "".join(top[2:]).lstrip("0")
    if len(top) not in (2, 3) or top[0] != str(len(body)) or code not in ("", "1"):
        raise fault
    arcs: Counter[tuple[int, int]] = Counter()
    listed = 0
    for u, row in enumerate(body, 1):
        if not all(is_digits(cell) and len(cell) < 100 for cell in row.cells) or code and len(row.cells) % 2:
            raise fault
        numbers = list(map(int, row.cells))
        for v, weight in zip(numbers[::2], numbers[1::2]) if code else ((v, 1) for v in numbers):
            arcs[u, v] += weight
            listed += 1
    if top[1] != str(listed // 2) or any(u == v or arcs[v, u] != weight for (u, v), weight in arcs.items()):
        raise fault
    entries = [(u, v, weight) for (u, v), weight in arcs.items()]
    return FoundGraph("METIS", "arcs", list(entries), numbered_vertices(len(body), 1), notes=table.notes)
