"""Tables that list edges: two vertices and an optional weight a row, under an optional header."""

from __future__ import annotations

import re

from bridge.errors import InputError
from bridge.files.brackets import parse
from bridge.files.cells import Row, Table, filled
from bridge.files.parsed import WEIGHT_NAMES, FoundGraph, Options, attribute_weight
from bridge.files.tokens import edge_weight, integer_labels, is_number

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


def _is_unnamed_frame(table: Table) -> bool:
    """As pandas saves a list of edges, with the rows and columns numbered. A square one may be a matrix."""
    top = table.rows[0].cells
    if top not in (["", "0", "1"], ["", "0", "1", "2"]):
        return False
    body = table.rows[1:]
    return len(body) >= len(top) and all(row.cells[0] == str(k) for k, row in enumerate(body))


def header_place(table: Table) -> int | None:
    """The row that names the columns. Short names such as `u v` count only if they are not vertices further down."""
    if _is_unnamed_frame(table):
        return 0
    for k, row in enumerate(table.rows[:12]):
        if len(filled(row)) > 1 and row.holds_data:
            break
        if ends := _end_columns(row):
            names = {row.cells[end] for end in ends}
            if not table.rows[k + 1 :] and max(map(len, names)) < 3:
                break
            if table.separator == " " and len(row.cells) > max([3, *(len(r.cells) for r in table.rows[k + 1 :])]):
                continue  # a sentence, such as "Roads from here to there"
            others = (other for other in table.rows if other.cells != row.cells)
            if not any(names & set(other.cells) for other in others):
                return k
    return None


def _weight_column(header: Row, body: list[Row], ends: tuple[int, int], options: Options) -> int | None:
    words = {k: _word(cell) for k, cell in enumerate(header.cells) if k not in ends}
    if options.weight == "none":
        return None
    for k, word in words.items():
        if word == _word(options.weight) if options.weight else word in WEIGHT_NAMES or word.startswith("weight"):
            return k
    if options.weight:
        raise InputError(f"line {header.line}: there is no column {options.weight!r}")
    for k, word in words.items():
        if (word not in _NOT_WEIGHTS or not word and k > max(ends)) and any(
            is_number("".join(r.cells[k : k + 1])) for r in body
        ):
            if not word or word in ("count", "value", "column3", "v3") and len(words) == 1:
                return k
            raise InputError(
                f"line {header.line}: the column {header.cells[k]!r} may hold weights; "
                f"use --weight {header.cells[k]!r}, or --weight none"
            )
    return None


def read_with_header(table: Table, options: Options) -> FoundGraph:
    header, *body = table.rows
    if _is_unnamed_frame(table):
        header = Row(header.line, ["", "source", "target", "weight"][: len(header.cells)])
    ends = _end_columns(header)
    assert ends is not None
    body = [row for row in body if row.cells != header.cells]
    if not body:
        raise InputError(f"the file holds no graph: there are no edges under the header on line {header.line}")
    column = _weight_column(header, body, ends, options)
    words = [_word(cell) for cell in header.cells]
    found = FoundGraph(_name(table), "pairs", [], sorts=True, notes=table.notes)
    kinds = set()
    for line, cells in body:
        if len(filled(Row(line, cells))) > max(len(filled(header)), (column or 0) + 1):
            if column is not None or len(words) > 2 or len(cells) > 3:
                raise InputError(f"line {line}: there are more cells than the header has columns")
        cells = cells + [""] * len(words)
        if not cells[ends[0]] or not cells[ends[1]]:
            raise InputError(f"line {line}: an end of the edge is missing")
        weight = (
            cells[column]
            if column is not None
            else (cells[2] if len(words) == 2 and options.weight != "none" else "") or "1"
        )
        found.entries.append((cells[ends[0]], cells[ends[1]], _weight(weight, line, table, options)))
        kinds.add(cells[words.index("type")].lower() if "type" in words else "")
    if kinds >= {"directed", "undirected"}:
        raise InputError("the Type column mixes directed and undirected edges; list each undirected one both ways")
    if options.directed is None:  # Gephi's Type column
        found.kind = "arcs" if kinds == {"directed"} else "edges" if kinds == {"undirected"} else "pairs"
    return found


def _name(table: Table) -> str:
    return {",": "CSV edge list", ";": "CSV edge list", "\t": "TSV edge list"}.get(table.separator, "edge list")


def _weight(text: str, line: int, table: Table, options: Options) -> int:
    if text.startswith("{"):  # networkx writes each edge's attributes
        pairs = parse(text, line).items[0].pairs()
        return attribute_weight({key.text: value.text for key, value in pairs}, options, line)
    return 1 if options.weight == "none" else edge_weight(text, line, table.separator == ";")


def title_rows(table: Table) -> int:
    """How many rows at the top are no edges, and share no vertex with those below."""
    for k, row in enumerate(table.rows[:12]):
        cells = [cell for cell in row.cells if cell]
        below = [other for other in table.rows[k + 1 :] if len(filled(other)) > 1]
        if not below or row.holds_data:
            return k
        vertices = {cell for other in below[len(below) > 3 :] for cell in other.cells[:2]}
        vertices |= set(below[0].cells[:2]) if len(cells) == 2 or below[0].is_numeric else set()
        numeric = all(other.is_numeric or integer_labels(other.cells[:2]) for other in below[len(below) // 2 :])
        shaped = len(cells) == 2 or len(cells) == 3 and (is_number(cells[2]) or cells[2].startswith("{"))
        shared = vertices & set(cells[:2] if shaped or len(cells) == 3 else cells[:1])
        if shared or shaped and not numeric and not cells[-1].endswith(":"):
            return k
    return 12


def read_plain(table: Table, options: Options) -> FoundGraph:
    found = FoundGraph(_name(table), "pairs", [], sorts=True, notes=table.notes)
    for row in table.rows:
        cells = filled(row)
        if table.separator == "\t" and all(len(other.cells) > 1 and not other.cells[1] for other in table.rows[:3]):
            cells = [cell for cell in cells if cell]  # columns lined up with several tabs
        if len(cells) == 1 and len(table.rows) > 1:
            raise InputError(f"line {row.line}: an edge needs two vertices, found only {cells[0][:40]!r}")
        if not 2 <= len(cells) <= 3 and (options.weight != "none" or len(cells) < 2) or not all(cells[:2]):
            raise InputError(
                f"line {row.line}: expected two vertices and an optional weight, found {' '.join(cells)[:60]!r}"
            )
        found.entries.append((cells[0], cells[1], _weight(cells[2], row.line, table, options) if cells[2:] else 1))
    below = (label for entry in found.entries[1:] for label in entry[:2])
    if len(found.entries) > 1 and set(found.entries[0][:2]).isdisjoint(below):
        found.hint = f"; if line {table.rows[0].line} is a header or a title, start it with #"
    return found
