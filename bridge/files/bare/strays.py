"""What other programs add to a list of edges or neighbours, and would pass for more of it."""

from __future__ import annotations

from collections import Counter
from itertools import chain, pairwise

from bridge.common.errors import InputError
from bridge.files.bare.cells import Row, Table
from bridge.files.bare.titles import MOST_TITLES, is_like
from bridge.files.parsed import FoundGraph, Options, several_graphs
from bridge.files.tokens import is_number

_SINKS = {"s", "q", "t", "r", "sink", "root", "hub", "apex", "center", "centre", "boundary", "inf"}


def stray_words(found: FoundGraph) -> str:
    """Among numbered vertices, words that are each typed once are slips or a trailer, unless one names a sink."""
    vertices = found.labels if found.labels and found.kind != "neighbours" else found.vertices()
    words = {label for label in vertices if isinstance(label, str) and not (label.isdigit() or is_number(label))}
    if not 0 < 2 * len(words) < len(vertices):
        return ""
    uses = Counter(end for entry in found.entries for end in entry[:2] if end in words)
    are_stray = all(uses[word] <= 1 and word.lower() not in _SINKS for word in words)
    return f"{', '.join(map(repr, sorted(words)))[:80]} stands among numbered vertices" if are_stray else ""


def _format_of(found: FoundGraph) -> str:
    return "adjacency-list" if found.kind == "neighbours" else "arrows" if found.format == "arrows" else "edges"


def require_no_stray_word(found: FoundGraph, options: Options) -> None:
    if options.format is None and (words := stray_words(found)):
        raise InputError(
            f"{words}, as in a format that is not known here; if it is a vertex, use --format {_format_of(found)}"
        )
    require_no_stray_piece(found, options)


def require_no_stray_piece(found: FoundGraph, options: Options) -> None:
    """A simple graph need not be connected, so a header or a trailer would pass for a lone edge or vertex."""
    if not options.simple or options.format is not None:
        return
    edges = {frozenset((str(u), str(v))) for u, v, _ in found.entries}
    degrees, vertices = Counter(chain.from_iterable(edges)), list(map(str, found.vertices()))
    joined = {v for edge in edges if max(map(degrees.__getitem__, edge)) > 1 for v in edge}
    usual = joined or [vertices[len(vertices) // 2]]
    for v in vertices[:MOST_TITLES] + vertices[-MOST_TITLES:]:
        if v not in joined and not is_like(v, usual):
            raise InputError(
                f"{v[:40]!r} is apart from the other vertices and unlike them, as in a header or a trailer; "
                f"remove that line, or use --format {_format_of(found)} if it belongs to the graph"
            )


def require_one_block(table: Table, ends: tuple[int, int] = (0, 1)) -> None:
    """Comments or blank lines may part the edges, but not a list of the vertices from them, or two graphs."""
    if table.pasted or table.rows[-1].line - table.rows[0].line < len(table.rows):
        return
    blocks: list[list[Row]] = [[table.rows[0]]]
    for before, row in pairwise(table.rows):
        if row.line > before.line + 1:
            blocks.append([])
        blocks[-1].append(row)
    for one, other in chain.from_iterable((pair, pair[::-1]) for pair in pairwise(blocks)):
        mine, theirs = ({tuple("".join(row.cells[k : k + 1]) for k in ends) for row in block} for block in (one, other))
        firsts, named = {pair[0] for pair in mine}, set(chain.from_iterable(theirs))
        is_cycles = all(pair[-1] in firsts and pair[-1] != pair[0] for pair in mine)
        under_counts = {"".join(row.cells[k : k + 1]) for row in other[1:] for k in ends}
        if len(firsts) == len(one) > 2 and firsts in (named, under_counts) and not is_cycles and len(blocks) == 2:
            raise InputError(
                f"the block at line {one[0].line} lists each vertex once, as in a Trivial Graph Format (TGF) file; "
                "keep only the edges, or use --format edges if all its lines are edges"
            )
        if (
            mine & theirs
            and len(named) > 2
            and named <= set(chain.from_iterable(mine))
            and len(theirs) >= len(named) - 1
        ):
            raise several_graphs()
