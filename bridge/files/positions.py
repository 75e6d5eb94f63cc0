"""Reading the places of a known graph's vertices: lines of a label and two coordinates, or JSON."""

from __future__ import annotations

import json
from typing import Any

from bridge.common.errors import InputError
from bridge.files.bare.cells import filled, split_table
from bridge.files.decoding import decode
from bridge.files.piles import LABELS, labelled
from bridge.sandpiles.sandpile import Sandpile
from bridge.storage.opening import read_bytes


def read_positions(path: str, G: Sandpile) -> Any:
    """What `draw_graph` takes."""
    data = read_bytes(path)
    try:
        text = decode(data)[0]
        if text.lstrip()[:1] in ("[", "{"):
            return json.loads(text, object_pairs_hook=lambda pairs: labelled(G, pairs))
        return _from_table(text, G)
    except (ValueError, RecursionError) as error:
        raise InputError(f"cannot read the positions in {path}: {error}") from None


def _coordinate(cell: str) -> float | None:
    try:
        return float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None


def _from_table(text: str, G: Sandpile) -> Any:
    """A header may name the columns x and y. Without one they are the last two, after a label if there is any."""
    rows = list(split_table(text).rows)
    while (
        rows and all(_coordinate(cell) is None for cell in rows[0].cells) and "x" not in map(str.lower, rows[0].cells)
    ):
        rows = rows[1:]  # a title, or a header that tells nothing
    if not rows:
        raise InputError("it holds none")
    width = len(rows[-1].cells)
    header = [cell.lower() for cell in rows[0].cells]
    columns = [width - 2, width - 1]
    if {"x", "y"} <= set(header) or len(rows) == len(G.vertices) + 1 and header[-2:] == ["0", "1"] and not header[0]:
        header, rows = [""] * (width - len(header)) + header, rows[1:]  # R leaves out the corner
        columns = [header.index(name) for name in "xy"] if "x" in header else columns
    others = [k for k in range(width) if k not in columns]
    if named := [k for k in others if len(header) == width and header[k] in LABELS]:
        others = named
    elif len(others) == 2 and not header[0]:
        others = others[1:]  # the first has the numbers of the rows
    if width < 2 or len(others) > 1:
        raise InputError(f"it needs the columns label, x and y, or only x and y, and it has {width}")
    points = []
    for row in rows:
        point = [_coordinate(row.cells[k]) for k in columns] if len(row.cells) == width else [None]
        if None in point:
            raise InputError(f"line {row.line} has no two coordinates: {' '.join(filled(row))[:80]}")
        points.append(point)
    return labelled(G, zip((row.cells[others[0]] for row in rows), points)) if others else points
