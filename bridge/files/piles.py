"""Reading values on the vertices of a known graph: a list, a grid's table, lines of a label and a value, or JSON."""

from __future__ import annotations

import io
import json
from collections.abc import Hashable, Iterable
from typing import Any

from bridge.common.errors import InputError
from bridge.common.integers import any_digits
from bridge.files.bare.cells import Row, filled, split_table
from bridge.files.decoding import decode
from bridge.files.tokens import is_number, whole_number
from bridge.graphs.conversion import label_named
from bridge.sandpiles.sandpile import Sandpile, graph_of
from bridge.storage.opening import read_bytes

LABELS = {"vertex", "vertices", "node", "nodes", "label", "name", "id", "site"}
_VALUES = {"value", "values", "chips", "grains", "sand", "height", "count", "coefficient", "pile", "divisor"}
_COORDINATES = {"row", "i"}, {"column", "col", "j"}


def labelled(G: Sandpile, pairs: Iterable[tuple[Hashable, Any]]) -> dict[Hashable, Any]:
    """By the vertices that the names stand for. A name may come once only."""
    known, values = {str(label): label for label in G.vertices}, {}
    for name, value in pairs:
        label = known[name] if name in known else label_named(G.vertices, name)
        if label in values:
            raise InputError(f"the vertex {name} is given twice")
        values[label] = value
    return values


def read_pile(path: str, G: Sandpile, with_sink: bool) -> Any:
    """What `G.configuration` or `G.divisor` takes."""
    data = read_bytes(path)
    try:
        if data.startswith(b"\x93NUMPY"):
            import numpy as np

            return np.load(io.BytesIO(data))
        text = decode(data)[0]
        with any_digits():
            if text.lstrip()[:1] in ("[", "{"):
                return json.loads(text, object_pairs_hook=lambda pairs: labelled(G, pairs))
            return _from_table(text, G, len(G.vertices) - (not with_sink))
    except (ValueError, RecursionError, EOFError) as error:
        raise InputError(f"cannot read the values in {path}: {error}") from None


def _from_table(text: str, G: Sandpile, size: int) -> Any:
    rows = list(split_table(text).rows)
    if not rows:
        raise InputError("it holds none")
    while len(rows) > 2 and len(filled(rows[0])) == 1 and _is_words(rows[0]) and _is_words(rows[1]):
        rows = rows[1:]  # a title above the header
    header = rows[0].cells
    if len(rows) > 1 and (_is_words(rows[0]) or not header[0]):
        rows = rows[1:]
        if len(header) > 1:
            return _under_header(header, rows, G)
        return _bare(rows, G, None)
    return _bare(rows, G, size)


def _is_words(row: Row) -> bool:
    return not any(map(is_number, row.cells))


def _under_header(header: list[str], rows: list[Row], G: Sandpile) -> Any:
    header = [""] * (len(rows[0].cells) == len(header) + 1) + header  # R leaves out the corner
    for row in rows:
        if len(row.cells) != len(header):
            raise InputError(f"line {row.line} has {len(row.cells)} entries, and the header has {len(header)}")
    if len(rows) == 1 and set(header) <= set(map(str, G.vertices)):
        return labelled(G, zip(header, _numbers(rows[0])))
    labels, values = ([k for k, name in enumerate(header) if name.lower() in names] for names in (LABELS, _VALUES))
    if len(header) == 2:
        if not labels and not values and header[0] in map(str, G.vertices):
            raise InputError(f"the value of the vertex {header[0]} must be an integer, not {header[1]!r}")
        swapped = labels == [1] or values == [0] or not any(is_number(row.cells[1]) for row in rows)
        labels, values = ([1], [0]) if swapped and labels != [0] and values != [1] else ([0], [1])
    places = [k for names in _COORDINATES for k, name in enumerate(header) if name.lower() in names]
    if len(places) == 2 and len(header) == 3:
        order = *places, 3 - sum(places)
        return _by_cell([Row(row.line, [row.cells[k] for k in order]) for row in rows], G)
    if len(labels) == len(values) == 1:
        pairs = ((row.cells[labels[0]], whole_number(row.cells[values[0]], row.line, "a value")) for row in rows)
        return labelled(G, pairs)
    if not header[0] and _counts_up(header[1:]) and _counts_up([row.cells[0] for row in rows]):
        return [_numbers(Row(row.line, row.cells[1:])) for row in rows]
    raise InputError(f"of the columns {', '.join(map(repr, header))}, name one `vertex` and one `value`")


def _counts_up(names: list[str]) -> bool:
    """As pandas and R number rows and columns."""
    return any([name.lstrip("VX") for name in names] == [str(k + first) for k in range(len(names))] for first in (0, 1))


def _numbers(row: Row) -> list[int]:
    return [whole_number(cell, row.line, "a value") for cell in row.cells]


def _bare(rows: list[Row], G: Sandpile, size: int | None) -> Any:
    """Two columns are labels and values, unless they fill a grid of that size."""
    widths, cells = {len(row.cells) for row in rows}, sum(len(row.cells) for row in rows)
    if len(widths) > 1:
        odd = next(row for row in rows if len(row.cells) != len(rows[0].cells))
        raise InputError(
            f"line {odd.line} has {len(odd.cells)} entries, and line {rows[0].line} has {len(rows[0].cells)}"
        )
    if widths == {2}:
        names = [row.cells[0] for row in rows]
        fills = cells == size and (len(rows) == 1 or graph_of(G).is_grid(len(rows), 2))
        if not (fills and all(map(is_number, names))):
            return labelled(G, ((row.cells[0], whole_number(row.cells[1], row.line, "a value")) for row in rows))
        if len(set(names)) == len(names) and set(names) <= set(map(str, G.vertices)):
            raise InputError(
                "its two columns may be the values, or labels and values; write a JSON list, or add a header"
            )
    if widths == {3} and cells not in (len(G.vertices) - 1, len(G.vertices)):
        return _by_cell(rows, G)
    table = list(map(_numbers, rows))
    return [x for row in table for x in row] if len(table) == 1 or widths == {1} else table


def _by_cell(rows: list[Row], G: Sandpile) -> Any:
    """Lines of a row, a column and a value. Both count from 0, unless the vertices are labelled by such pairs."""
    from bridge.graphs.cells import cells_of

    cells, known, pairs = cells_of(graph_of(G)), set(G.vertices), []
    for row in rows:
        i, j, value = _numbers(row)
        is_inside = (
            cells and not cells.is_triangular and 0 <= i < len(cells.vertices) and 0 <= j < len(cells.vertices[0])
        )
        if isinstance(G.vertices[0], tuple) and (i, j) in known:
            pairs.append((str((i, j)), value))
        elif cells and is_inside and cells.vertices[i, j] >= 0 and not isinstance(G.vertices[0], tuple):
            pairs.append((str(G.vertices[cells.vertices[i, j]]), value))
        else:
            raise InputError(f"line {row.line}: the graph has no cell in row {i} and column {j}, counting from 0")
    return labelled(G, pairs)
