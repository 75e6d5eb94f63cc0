"""DIMACS: `p edge n m`, then `e u v [weight]` for edges or `a u v [weight]` for arcs, with vertices from 1."""

from __future__ import annotations

import re
from collections.abc import Hashable

from bridge.errors import InputError
from bridge.files.decoding import content_lines
from bridge.files.parsed import FoundGraph, Options
from bridge.files.tokens import edge_weight, whole_number
from bridge.limits import require


def detect(text: str, options: Options) -> bool:
    return bool(re.search(r"(?im)^[ \t]*p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*$", text))


def read(text: str, options: Options) -> FoundGraph:
    size = count = None
    entries: list[tuple[Hashable, Hashable, int]] = []
    kinds = set()
    for number, line in content_lines(text):
        tag, *words = line.lower().split()
        if tag == "p" and len(words) == 3 and size is None:
            size, count = (whole_number(word, number, "a count") for word in words[1:])
            require("vertices", size, "the graph has {} vertices")
        elif size is not None and tag not in ("c", "n"):
            if tag.isdigit():  # the PACE challenge's variant has no tag
                tag, words = "e", [tag, *words]
            if tag not in ("e", "a") or len(words) not in (2, 3):
                raise InputError(f"line {number}: expected `e u v` or `a u v weight`, found {line.strip()[:40]!r}")
            u, v = (whole_number(word, number, "a vertex") for word in words[:2])
            if not (1 <= u <= size and 1 <= v <= size):
                raise InputError(f"line {number}: the vertices are numbered from 1 to {size}")
            entries.append((u, v, edge_weight(words[2], number) if words[2:] and options.weight != "none" else 1))
            kinds.add(tag)
    if size is None or count is None:
        raise InputError("a DIMACS file needs a line such as `p edge 5 6`")
    if len(kinds) > 1:
        raise InputError("the file mixes edges (e) and arcs (a)")
    listed = {(u, v) for u, v, _ in entries}
    twice = len(entries) == 2 * count and all((v, u) in listed for u, v in listed)
    if len(entries) != count and not twice:
        raise InputError(f"the p line announces {count} edges, but the file has {len(entries)}")
    return FoundGraph("DIMACS", "arcs" if "a" in kinds or twice else "pairs", entries, list(range(1, size + 1)))
