"""nauty's graph6, sparse6 and digraph6: one graph a line."""

from __future__ import annotations

import re

from bridge.errors import InputError
from bridge.files.decoding import content_lines
from bridge.files.parsed import FoundGraph, Options
from bridge.limits import require

_LINE = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")


def _split(line: str) -> tuple[str, int, str] | None:
    """The format's mark, the number of vertices and the whole code, if the line has the right length."""
    if not (match := _LINE.fullmatch(line.strip())):
        return None
    mark, size, body = match.groups()
    n = 0
    for character in size[{1: 0, 4: 1, 8: 2}[len(size)] :]:
        n = n << 6 | ord(character) - 63
    bits = n * n if mark == "&" else n * (n - 1) // 2
    return (mark, n, mark + size + body) if mark == ":" or len(body) == -(-bits // 6) else None


def is_line(line: str) -> bool:
    return _split(line) is not None


def detect(text: str, options: Options) -> bool:
    lines = content_lines(text)
    if re.match(r"\s*>>\w+6<<", text) or options.suffix in (".g6", ".s6", ".d6") and " " not in lines[-1][1].strip():
        return True
    return all(is_line(line) for _, line in lines[-3:])


def read_line(line: str, number: int) -> FoundGraph:
    import networkx

    if not (parts := _split(line)):
        raise InputError(
            f"{f'line {number}: ' * bool(number)}{line.strip()[:40]!r} is not valid graph6, sparse6 or digraph6"
        )
    mark, n, code = parts
    require("vertices", n, "the graph has {} vertices")
    require("edges", len(code), "the graph's code has {} characters")
    if mark == "&":
        bits = "".join(f"{ord(character) - 63:06b}" for character in code[len(code) - -(-n * n // 6) :])
        arcs = [(k // n, k % n, 1) for k in range(n * n) if bits[k] == "1"]
        return FoundGraph("digraph6", "arcs", list(arcs), list(range(n)))
    graph = (networkx.from_sparse6_bytes if mark else networkx.from_graph6_bytes)(code.encode())
    return FoundGraph("sparse6" if mark else "graph6", "edges", [(u, v, 1) for u, v in graph.edges()], list(range(n)))


def read(text: str, options: Options) -> FoundGraph:
    lines = [(number, line) for number, line in content_lines(text) if not re.fullmatch(r">>\w+6<<\s*", line)]
    if not lines:
        raise InputError("the file holds no graph")
    titles = [number for number, line in lines[:-1] if " " in line.strip()]
    lines = [entry for entry in lines if entry[0] not in titles[:3]]
    found = [read_line(line, number) for number, line in lines[:2]]
    if len(lines) > 1:
        raise InputError(f"the file holds {len(lines)} graphs; sandpile census takes many, and other commands one")
    found[0].notes += [f"line {number} skipped as a title" for number in titles]
    return found[0]
