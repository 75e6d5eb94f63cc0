"""Tables under a line of counts: a list of edges, or METIS's lists of neighbours."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bridge.common.errors import InputError
from bridge.files.bare.cells import Row, Table, filled
from bridge.files.bare.edge_tables import edges_of
from bridge.files.bare.titles import lone_word, without_titles
from bridge.files.parsed import Doubt, FoundGraph, Options, Unsettled, numbered_vertices
from bridge.files.tokens import integer_labels, is_digits

_MOST_DIGITS = 18  # of a count, so that it fits a machine integer


def _vertices_named(rows: Sequence[Row], announced: int) -> int | None:
    """How many vertices these edges name, if they can be edges on so many."""
    if not rows or not all(2 <= len(filled(row)) <= 3 for row in rows):
        return None
    ends = {end for row in rows for end in row.cells[:2]}
    numbers = set((integer_labels(ends) or {}).values())
    in_range = numbers and min(numbers) >= 0 and max(numbers) < announced + (0 not in numbers)
    return len(numbers or ends) if len(numbers or ends) == announced or in_range else None


def counted_edges(table: Table, options: Options) -> FoundGraph | None:
    """The counts are the vertices n, and perhaps the edges m; or n, n and m, as in a Matrix Market file."""
    table = without_titles(table)
    top, body = table.rows[0], table.rows[1:]
    counts = [int(cell) if is_digits(cell) and len(cell) <= _MOST_DIGITS else -1 for cell in filled(top)]
    counts = counts[1:] if len(counts) == 3 and counts[0] == counts[1] else counts
    named = None
    if not table.pasted and min(counts) >= 0 and len(counts) <= 2:
        n, m = counts[0], counts[-1]
        is_listed = len(counts) == 2 and len(body) == n + m and len({row.cells[0] for row in body[:n]}) == n > 3
        has_trailer = len(counts) == 2 and len(body) == m + 1 > 4 and _vertices_named(body[:-1], n) == n
        if is_listed and _vertices_named(body[n:], n) == n or has_trailer and len(body[-1].cells) != len(body[0].cells):
            raise Unsettled(f"line {top.line} may count the vertices and edges, but there are further lines")
        named = _vertices_named(body, n) if counts[1:] in ([], [len(body)]) else None
    if named is None:
        if options.format:
            raise InputError(f"line {top.line} is not the numbers of vertices and edges of the lines below")
        return None
    if named < n and not options.simple:
        raise Unsettled(
            f"line {top.line} announces {n} vertices, but the edges name {named}: the graph is not connected"
        )
    found = edges_of(table.without(1, "the counts"), options)
    if len(counts) == 1 and options.format is None and top.cells[0] not in found.vertices():
        labels = integer_labels(found.vertices())
        if labels and set(labels.values()) != set(range(n)):
            raise lone_word(top.line, top.cells[0])
        found.notes.append(Doubt(f"{top.cells[0]} was not taken for an isolated vertex"))
    if named < n:  # then all labels are numbers in range
        numbers = set((integer_labels(found.vertices()) or {}).values())
        found.labels += [str(v) for v in numbered_vertices(n, int(0 not in numbers)) if v not in numbers]
    return found


def _vertices_of_rows(count: str, body: Sequence[Row], step: int, options: Options) -> Sequence[int]:
    """There are none if the count does not fit. An isolated vertex has a blank row, which is not in the table; then the
    rows are those of the vertices that are somebody's neighbour."""
    if count == str(len(body)):
        return range(1, len(body) + 1)
    if not options.simple or not is_digits(count) or len(count) > _MOST_DIGITS or int(count) < len(body):
        return ()
    neighbours = integer_labels({cell for row in body for cell in row.cells[::step]}) or {}
    vertices = sorted(set(neighbours.values()))
    return vertices if len(vertices) == len(body) and all(1 <= v <= int(count) for v in vertices) else ()


def metis(table: Table, options: Options) -> FoundGraph | None:
    """The counts, and then a row of neighbours for each vertex from 1 on; with the code 1, each has a weight."""
    table = without_titles(table)
    top, body = filled(table.rows[0]), table.rows[1:]
    code = "".join(top[2:]).lstrip("0")
    arcs: Counter[tuple[int, int]] = Counter()
    has_header = not table.pasted and len(top) in (2, 3) and code in ("", "1")
    tails = _vertices_of_rows(top[0], body, 2 if code else 1, options) if has_header else ()
    listed, fits = 0, bool(tails)
    for u, row in zip(tails, body):
        fits = (
            fits
            and all(is_digits(cell) and len(cell) < 100 for cell in row.cells)
            and not (code and len(row.cells) % 2)
        )
        numbers = list(map(int, row.cells)) if fits else []
        for v, weight in zip(numbers[::2], numbers[1::2]) if code else ((v, 1) for v in numbers):
            arcs[u, v] += weight
            listed += 1
    if fits and top[1] == str(listed // 2) and all(u != v and arcs[v, u] == weight for (u, v), weight in arcs.items()):
        labels = numbered_vertices(int(top[0]), 1)
        return FoundGraph("METIS", "arcs", [(u, v, w) for (u, v), w in arcs.items()], labels, notes=list(table.notes))
    if options.format:
        raise InputError("a METIS file has the counts, and then each vertex's neighbours; only edges may have weights")
    return None
