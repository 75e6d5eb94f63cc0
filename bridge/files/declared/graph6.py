"""nauty's graph6, sparse6 and digraph6, and Sage's dig6: one graph a line.

They are decoded here because networkx reads neither digraph6 nor incremental sparse6, and cannot stop at a limit.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import isqrt

from bridge.common.errors import InputError
from bridge.execution.limits import require
from bridge.files.decoding import content_lines
from bridge.files.parsed import Doubt, Entry, FoundGraph, Options, numbered_vertices, several_graphs

_LINE = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*+)")
_INCREMENT = re.compile(r";[?-~]*+")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}


def _split(line: str) -> tuple[str, int, str] | None:
    """The format's mark, the number of vertices and the code of the edges, if the line has the right length."""
    match = _LINE.fullmatch(line.strip())
    if not match:
        return None
    mark, size, body = match.groups()
    n = int(size[{1: 0, 4: 1, 8: 2}[len(size)] :].translate(_BITS), 2)
    if not mark and n > 1 and len(body) == -(-n * n // 6) and _is_dig6(n, body.translate(_BITS)):
        return "&", n, body
    bits = n * n if mark == "&" else n * (n - 1) // 2
    return (mark, n, body) if mark == ":" or len(body) == -(-bits // 6) else None


def _is_dig6(n: int, bits: str) -> bool:
    """Sage's dig6 is digraph6 without its mark. On two vertices only the spare bits tell it from graph6."""
    return "1" not in bits[n * n :] and (n > 2 or "1" in bits[1:])


def is_line(line: str) -> bool:
    return _split(line) is not None


def is_word(text: str) -> bool:
    """Whether this is a line just as nauty writes it. Few mistyped names of files pass, since spare bits must be 0."""
    parts = _split(text)
    if parts is None or text != text.strip():
        return False
    mark, n, body = parts
    return mark == ":" or "1" not in body.translate(_BITS)[n * n if mark else n * (n - 1) // 2 :]


def is_increment(line: str) -> bool:
    """Incremental sparse6 lists the edges in which a graph differs from the one before."""
    return bool(_INCREMENT.fullmatch(line.strip()))


def detect(head: str, options: Options) -> bool:
    lines = [line for _, line in content_lines(head)]
    if re.match(r"\s*+>>\w+6<<", head) or options.suffix in (".g6", ".s6", ".d6") and " " not in lines[-1].strip():
        return True
    if len(lines) == 2 and " " in lines[0].strip():  # under a title
        return is_line(lines[1])
    return any(map(is_line, lines[:4])) and all(is_line(line) or is_increment(line) for line in lines[-3:])


def _sparse_edges(n: int, body: str) -> Iterator[Entry]:
    width, bits, v = (n - 1).bit_length(), body.translate(_BITS), 0
    for start in range(0, len(bits) - width, width + 1):
        v += bits[start] == "1"
        x = int(bits[start + 1 : start + 1 + width] or "0", 2)
        if v >= n or x >= n:
            return
        if x > v:
            v = x
        else:
            yield x, v, 1


def read_line(line: str, number: int) -> FoundGraph:
    parts = _split(line)
    if not parts:
        where = f"line {number}: " if number else ""
        raise InputError(f"{where}{line.strip()[:40]!r} is not valid graph6, sparse6, digraph6 or Sage's dig6")
    mark, n, body = parts
    labels = numbered_vertices(n)
    if mark == ":":
        # An edge takes at most two groups of bits.
        require("edges", 3 * len(body) // ((n - 1).bit_length() + 1) - 1, "the graph has at least {} edges")
        return FoundGraph("sparse6", "edges", list(_sparse_edges(n, body)), labels)
    bits = body.translate(_BITS)[: n * n if mark else n * (n - 1) // 2]
    require("edges", bits.count("1"), "the graph has {} edges")
    ones = [match.start() for match in re.finditer("1", bits)]
    if mark:
        return FoundGraph(
            "digraph6" if "&" in line else "Sage's dig6", "arcs", [(k // n, k % n, 1) for k in ones], labels
        )
    columns = ((k, (1 + isqrt(1 + 8 * k)) // 2) for k in ones)
    return FoundGraph("graph6", "edges", [(k - v * (v - 1) // 2, v, 1) for k, v in columns], labels)


def incremented(before: str, increment: str) -> str:
    """The plain sparse6 line of the graph that an incremental line stands for."""
    import networkx

    earlier = read_line(before, 0)
    if earlier.kind != "edges":
        raise InputError("incremental sparse6 must follow an undirected graph")
    graph: networkx.Graph[object] = networkx.empty_graph(earlier.labels)
    edges = set(earlier.entries) ^ set(_sparse_edges(len(earlier.labels), increment.strip()[1:]))
    graph.add_edges_from(edge[:2] for edge in edges)
    return networkx.to_sparse6_bytes(graph, header=False).decode().strip()


def read(text: str, options: Options) -> FoundGraph:
    lines = [(number, line) for number, line in content_lines(text) if not re.fullmatch(r">>\w+6<<\s*", line)]
    if not lines:
        raise InputError("the file holds no graph")
    titles = [number for number, line in lines[:-1][:3] if " " in line.strip()]
    lines = [entry for entry in lines if entry[0] not in titles]
    found = read_line(lines[0][1], lines[0][0])
    if len(lines) > 1:
        if not is_increment(lines[1][1]):
            read_line(lines[1][1], lines[1][0])
        raise several_graphs(len(lines))
    found.notes += [Doubt(f"line {number} skipped as a title") for number in titles]
    return found
