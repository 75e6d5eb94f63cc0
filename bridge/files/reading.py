"""Reading a graph or a lattice from a file, in a format that is found from the content."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from bridge.errors import InputError
from bridge.files import chipfiring, dimacs, dot, graph6, lists, literals, markup, tables
from bridge.files.decoding import content_lines, decode, read_bytes
from bridge.files.parsed import Found, FoundGraph, Options
from bridge.ideals.arguments import require_variables
from bridge.ideals.lattice_ideal import LatticeIdeal
from bridge.integers import any_digits
from bridge.sandpiles.sandpile import Sandpile

Path = str | os.PathLike[str]

# Tried in this order; what none of them claims is a table.
_READERS: dict[str, tuple[Callable[[str, Options], bool], Callable[[str, Options], Found]]] = {
    "graph6": (graph6.detect, graph6.read),
    "graphml": (markup.detect_graphml, markup.read_graphml),
    "gml": (markup.detect_gml, markup.read_gml),
    "dot": (dot.detect, dot.read),
    "dimacs": (dimacs.detect, dimacs.read),
    "chipfiring": (chipfiring.detect, chipfiring.read),
    "json": (literals.detect, literals.read),
    "arrows": (lists.detect_arrows, lists.read_arrows),
    "adjacency-list": (lists.detect_neighbours, lists.read_neighbours),
}
FORMATS = (*_READERS, *tables.FORMATS)
_ALIASES = {
    **dict.fromkeys(["g6", "sparse6", "s6", "digraph6", "d6"], "graph6"),
    **dict.fromkeys(["edgelist", "edge-list"], "edges"),
    **dict.fromkeys(["dict", "sage", "node-link"], "json"),
    **dict.fromkeys(["csv", "tsv", "auto"]),
    "matrix": "adjacency",
    "adjlist": "adjacency-list",
    "lat": "4ti2-lat",
    "mat": "4ti2-mat",
}


def parse_text(text: str, options: Options) -> Found:
    format = _ALIASES.get(options.format.lower(), options.format.lower()) if options.format else None
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format {options.format!r}; the formats are {', '.join(FORMATS)}")
    weight = "none" if (options.weight or "").lower() == "none" else options.weight
    options = replace(options, format=format, weight=weight, lattice=options.lattice or format == "lattice")
    if not content_lines(text):
        raise InputError("the file is empty: it holds no graph")
    if format in _READERS and not (format == "chipfiring" and literals.detect(text, options)):
        return _READERS[format][1](text, options)
    for name, (detect, read) in _READERS.items():
        allowed = name == "json" or not options.lattice and (format is None or (format, name) == ("edges", "arrows"))
        if allowed and detect(text, options):
            return read(text, options)
    return tables.read(text, options)


def build(found: Found, options: Options, sink: Any, characteristic: int = 0) -> Sandpile | LatticeIdeal:
    if isinstance(found, FoundGraph):
        if options.lattice:
            raise InputError(f"the file holds a graph ({found.format}), not the rows of a lattice")
        return Sandpile._of(found.build(options.directed, sink))
    if sink is not None or options.directed is not None:
        raise InputError("the file holds a lattice, which has no sink and no direction")
    require_variables(found.size)
    rows = found.rows or [(0,) * found.size]
    return LatticeIdeal.from_kernel(rows, characteristic) if found.is_kernel else LatticeIdeal(rows, characteristic)


def read_source(
    path: Path, options: Options, sink: Any = None, characteristic: int = 0
) -> tuple[Sandpile | LatticeIdeal, str]:
    """What the file holds, and how it was read."""
    text, notes = decode(read_bytes(path))
    suffix = PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix
    with any_digits():
        found = parse_text(text, replace(options, suffix=suffix))
        try:
            value = build(found, options, sink, characteristic)
        except InputError as error:
            hint = found.hint if isinstance(found, FoundGraph) else ""
            raise type(error)(f"{error} (read as {found.format}{hint})") from None
    return value, "; ".join([found.format, *found.notes, *notes])


def read_sandpile(
    path: Path, format: str | None = None, directed: bool | None = None, sink: Any = None, weight: str | None = None
) -> Sandpile:
    """The graph in a file. The keywords settle what the file leaves open, like the command's options."""
    value, how = read_source(path, Options(format, directed, weight=weight), sink)
    if not isinstance(value, Sandpile):
        raise InputError(f"the file holds a lattice ({how}), not a graph; use read_lattice_ideal")
    return value


def read_lattice_ideal(path: Path, format: str | None = None, characteristic: int = 0) -> LatticeIdeal:
    """The ideal of the lattice that a file's rows generate; for 4ti2's .mat, of the matrix's kernel."""
    value = read_source(path, Options(format, lattice=True), None, characteristic)[0]
    assert isinstance(value, LatticeIdeal)
    return value
