"""Tables that list edges: two vertices and an optional weight a row, under an optional header."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from bridge.common.errors import InputError
from bridge.execution.limits import require
from bridge.files.bare.cells import SAMPLE, Row, Table, filled
from bridge.files.bare.strays import require_no_stray_word, require_one_block
from bridge.files.bare.titles import (
    MOST_TITLES,
    counts_rows,
    is_next_vertex,
    is_sentence,
    under_titles,
    with_corner,
    without_titles,
)
from bridge.files.code.brackets import parse
from bridge.files.parsed import (
    WEIGHT_NAMES,
    Doubt,
    FoundGraph,
    Options,
    Unsettled,
    attribute_weight,
    both_ways,
    refuse_edge_keys,
    several_graphs,
)
from bridge.files.tokens import edge_weight, is_number

_ENDS = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("from", "to"),
    ("tail", "head"),
    ("src", "dst"),
    ("src", "dest"),
    ("start", "end"),
    ("parent", "child"),
    ("first", "second"),
    ("column1", "column2"),
    ("u", "v"),
    ("i", "j"),
    ("v1", "v2"),
    ("1", "2"),
    ("a", "b"),
]
_NOT_WEIGHTS = ("", "id", "index", "unnamed0", "key", "edge", "no", "row")


def _word(cell: str) -> str:
    return re.sub(r"[\W_]|node|vertex|endpoint|(?<=\w)(id|name)$", "", cell.lower())


def _end_columns(row: Row) -> tuple[int, int] | None:
    words = [_word(cell) for cell in row.cells]
    for ends in _ENDS:
        if all(end in words for end in ends):
            tail, head = map(words.index, ends)
            if ends[0] not in ("1", "a") or all(len(row.cells[k]) > 4 for k in (tail, head)):
                return tail, head
    return None


def under_header(table: Table, options: Options) -> FoundGraph | None:
    """A row names the columns of the two ends. Short names such as `u v` count only if they are no vertices."""
    for rest in under_titles(table, most=MOST_TITLES):
        header, below = rest.rows[0], rest.rows[1 : 5 * SAMPLE]
        ends = _end_columns(header)
        names = {header.cells[end] for end in ends or ()}
        is_prose = table.separator == " " and len(header.cells) > max([3, *(len(row.cells) for row in below)])
        if not ends or is_prose or not below and max(map(len, names)) <= 2:
            continue
        others = [*table.rows[: len(table.rows) - len(rest.rows)], *below]
        if any(names & set(row.cells) for row in others if row.cells != header.cells):
            continue
        if not options.simple or not _could_be_edge(header, below):
            return _read_with_header(rest, options)
        if options.format is None:
            raise Unsettled(
                f"line {header.line} can be a header or an edge; call the columns source and target, "
                "or use --format edges if it is an edge"
            )
    return None


def _could_be_edge(header: Row, below: Sequence[Row]) -> bool:
    return all(is_next_vertex(cell, below) or is_number(cell) or cell.startswith("{") for cell in filled(header))


def has_idle_edge(table: Table, options: Options) -> bool:
    """Whether the reading by its header has a loop or a weight of 0, as a matrix read that way would."""
    with suppress(InputError):
        found = under_header(table, options)
        return found is not None and any(u == v or not weight for u, v, weight in found.entries)
    return False


def _weight_column(header: Row, body: Sequence[Row], ends: tuple[int, int], options: Options) -> int | None:
    words = {k: _word(cell) for k, cell in enumerate(header.cells) if k not in ends}
    if options.weight == "none":
        return None
    for k, word in words.items():
        if word == _word(options.weight) if options.weight else word in WEIGHT_NAMES or word.startswith("weight"):
            options.weights_found.add(word)
            return k
    if options.weight:
        raise InputError(f"line {header.line}: there is no column {options.weight!r}")
    for k, word in words.items():
        if (word not in _NOT_WEIGHTS or not word and k > max(ends)) and any(
            is_number("".join(r.cells[k : k + 1])) for r in body
        ):
            if not word or word in ("count", "value", "column3", "v3") and len(words) == 1:
                return k
            raise Unsettled(
                f"line {header.line}: the column {header.cells[k]!r} may hold weights; "
                f"use --weight {header.cells[k]!r}, or --weight none"
            )
    return None


def _read_with_header(table: Table, options: Options) -> FoundGraph:
    table = with_corner(table)
    header, body = table.rows[0], table.rows[1:]
    ends = _end_columns(header)
    assert ends is not None
    column, words = _weight_column(header, body[:SAMPLE], ends, options), [_word(cell) for cell in header.cells]
    width = max(len(filled(header)), (column or 0) + 1)
    if len(words) == 2 and any(len(row.cells) == 3 for row in body[:SAMPLE]):
        if len(body) > 1 and counts_rows(body) and not options.format and options.weight is None:
            raise Unsettled(
                f"line {header.line} names two columns, but the rows have three; if the first numbers the rows, "
                "give it a name such as id; if the last is the weight, use --format edges"
            )
        width = 3
    if options.format is None and len(body) > 1:
        require_one_block(replace(table, rows=[row for row in body if row.cells != header.cells] or body), ends)
    found = FoundGraph(_name(table), "pairs", [], sorts=True, notes=list(table.notes))
    labels, types, kinds = _Labels(), words.index("type") if "type" in words else None, []
    isolated: list[Hashable] = []
    for row in body:
        line, cells = row
        if cells == header.cells:
            found.notes.append(Doubt(f"line {line} repeats the header"))
            continue
        if len(cells) > width and len(filled(row)) > width:
            raise InputError(f"line {line}: there are more cells than the header has columns")
        cells = cells + [""] * (width - len(cells))
        if not cells[ends[0]] or not cells[ends[1]]:
            if list(filter(None, cells)) != [cells[ends[0]] or cells[ends[1]]]:
                raise InputError(f"line {line}: an end of the edge is missing")
            _allow_isolated(line, "an end of the edge is missing", options)
            isolated.append(cells[ends[0]] or cells[ends[1]])
            continue
        text = cells[column] if column is not None else cells[2] or "1" if width > len(words) else "1"
        weight = cell_weight(text, line, options, table.separator)
        found.entries.append((labels[cells[ends[0]]], labels[cells[ends[1]]], weight))
        if types is not None:
            kinds.append(cells[types].lower())
    if isolated:
        found.labels = [*labels, *isolated]
    if not found.entries:
        raise InputError(f"the file holds no graph: there are no edges under the header on line {header.line}")
    if options.directed is None or {"directed", "undirected"} <= set(kinds):
        _obey_types(found, kinds)
    require_no_stray_word(found, options)
    return found


def _obey_types(found: FoundGraph, kinds: list[str]) -> None:
    """Gephi's Type column."""
    if "directed" not in kinds and "undirected" not in kinds:
        return
    stray = set(kinds) - {"directed", "undirected"}
    if stray:
        raise InputError(f"the Type of an edge is Directed or Undirected, not {min(stray)[:40]!r}")
    if "directed" in kinds:
        edges = zip(found.entries, kinds)
        found.entries = [arc for edge, kind in edges for arc in ([edge] if kind == "directed" else both_ways(*edge))]
    found.kind = "arcs" if "directed" in kinds else "edges"


class _Labels(dict[str, Hashable]):
    """One object for each label, however often it is typed. It refuses too many as soon as they are there."""

    def __missing__(self, label: str) -> str:
        self[label] = label
        if not len(self) & 1023:
            require("vertices", len(self), "the graph has at least {} vertices")
        return label


def _name(table: Table) -> str:
    return {",": "CSV edge list", ";": "CSV edge list", "\t": "TSV edge list"}.get(table.separator, "edge list")


def cell_weight(text: str, line: int, options: Options, separator: str = " ") -> int:
    """From a number, or from the attributes that networkx writes for each edge."""
    if not text.startswith("{"):
        return 1 if options.weight == "none" else edge_weight(text, line, separator == ";")
    if text == "{}" and not options.weight:
        return 1
    if text.startswith("{'weight': ") and text[11:-1].isdigit() and text[-1] == "}" and not options.weight:
        return edge_weight(text[11:-1], line)
    attributes, *rest = parse(text, line).items
    if rest:
        raise InputError(f"line {line}: unexpected {rest[0].text[:40]!r} after the edge's attributes")
    return attribute_weight({key.text: value.text for key, value in attributes.pairs()}, options, line)


def plain(table: Table, options: Options) -> FoundGraph:
    body = without_titles(table)
    if options.format is None:
        _require_no_header(table, body)
        require_one_block(body)
    found = edges_of(body, options)
    require_no_stray_word(found, options)
    return found


def _require_no_header(table: Table, body: Table) -> None:
    """A title with a cell for each column is a header. Its words must not put the columns in another order."""
    skipped = len(table.rows) - len(body.rows)
    header = with_corner(table.without(skipped - 1)).rows[0] if skipped else None
    if header and len(filled(header)) == len(filled(body.rows[-1])) > 1:
        first, second, *_ = words = list(map(_word, filled(header)))
        tails, heads = ({ends[side] for ends in _ENDS} for side in (0, 1))
        is_other = {first, second} & {*WEIGHT_NAMES, *_NOT_WEIGHTS} and words[2:] or set(words[2:]) & (tails | heads)
        if is_other and not is_sentence(table.without(skipped - 1)) or first in heads or second in tails:
            fault = Unsettled if len(words) <= 3 else InputError
            raise fault(f"line {header.line}: this header does not name both ends; call them source and target")


def _allow_isolated(line: int, fault: str, options: Options) -> None:
    """A row with one vertex may be an edge that was cut short, so only the user can say that it is not."""
    if not options.simple:
        raise InputError(f"line {line}: {fault}; with an isolated vertex the graph is not connected")
    if options.format != "edges":
        raise InputError(f"line {line}: {fault}; if that is an isolated vertex, use --format edges")


def edges_of(table: Table, options: Options) -> FoundGraph:
    found = FoundGraph(_name(table), "pairs", [], sorts=True, notes=list(table.notes))
    labels, entries, separator = _Labels(), found.entries, table.separator
    is_aligned = separator == "\t" and all(len(row.cells) > 1 and not row.cells[1] for row in table.rows[:3])
    for row in table.rows:
        line, cells = row
        if "" in cells:
            cells = list(filter(None, cells)) if is_aligned else filled(row)
        if len(cells) == 1 and len(table.rows) > 1:
            _allow_isolated(line, f"an edge needs two vertices, found only {cells[0][:40]!r}", options)
            labels[cells[0]] = cells[0]
            continue
        if len(cells) < 2 or len(cells) > 3 and options.weight != "none" or not cells[0] or not cells[1]:
            raise InputError(
                f"line {line}: expected two vertices and an optional weight, found {' '.join(cells)[:60]!r}"
            )
        weight = cell_weight(cells[2], line, options, separator) if len(cells) > 2 else 1
        entries.append((labels[cells[0]], labels[cells[1]], weight))
    found.labels = list(labels)
    refuse_edge_keys(found)
    if options.format is None and len(entries) % 3 == 0 < len(entries) - 3 and options.weight != "none":
        if all(row.cells[k % 3 :][:1] == ["0"] and len(row.cells) == 3 for k, row in enumerate(table.rows[:6])):
            raise several_graphs()  # a stack of 3 x 3 matrices
    if len(entries) > 1 and set(entries[0][:2]).isdisjoint(
        end for edge in islice(entries, 1, None) for end in edge[:2]
    ):
        found.hint = f"; line {table.rows[0].line} shares no vertex with the others, and may be a header or a title"
        if options.simple:
            found.notes.append(Doubt(f"line {table.rows[0].line} meets no other edge, but was read as one"))
    return found
