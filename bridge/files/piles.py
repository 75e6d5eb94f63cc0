"""Reading values on the vertices of a known graph: a list, a grid's table, lines of a label and a value, or JSON."""

from __future__ import annotations

import io
import json
from collections.abc import Hashable, Iterable
from typing import Any

from bridge.errors import InputError
from bridge.files.bare.cells import split_table
from bridge.files.decoding import decode, read_bytes
from bridge.files.tokens import is_number, whole_number
from bridge.graphs.conversion import label_named
from bridge.integers import any_digits
from bridge.sandpiles.sandpile import Sandpile, graph_of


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
    rows = split_table(text).rows
    if not rows:
        raise InputError("it holds none")
    has_header = len(rows) > 1 and len(rows[0].cells) <= 2 and not is_number(rows[0].cells[-1])
    rows = rows[has_header:]
    widths, cells = {len(row.cells) for row in rows}, sum(len(row.cells) for row in rows)
    if len(widths) > 1:
        odd = next(row for row in rows if len(row.cells) != len(rows[0].cells))
        raise InputError(
            f"line {odd.line} has {len(odd.cells)} entries, and line {rows[0].line} has {len(rows[0].cells)}"
        )
    if widths == {2}:
        names = [row.cells[0] for row in rows]
        fills = cells == size and not has_header and (len(rows) == 1 or graph_of(G).is_grid(len(rows), 2))
        if not (fills and all(map(is_number, names))):
            return labelled(G, ((row.cells[0], whole_number(row.cells[1], row.line, "a value")) for row in rows))
        if len(set(names)) == len(names) and set(names) <= set(map(str, G.vertices)):
            raise InputError(
                "its two columns may be the values, or labels and values; write a JSON list, or add a header"
            )
    table = [[whole_number(cell, row.line, "a value") for cell in row.cells] for row in rows]
    return [x for row in table for x in row] if len(table) == 1 or widths == {1} else table
