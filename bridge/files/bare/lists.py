"""Adjacency lists (`1: 2 3`) and edges written with arrows (`a -> b 2`, `a -- b`)."""

from __future__ import annotations

import re
from itertools import islice

from bridge.common.errors import InputError
from bridge.files.bare.cells import Table
from bridge.files.bare.strays import require_no_stray_piece, require_no_stray_word
from bridge.files.bare.titles import could_be_vertex, lone_word
from bridge.files.decoding import content_lines
from bridge.files.parsed import Doubt, Entry, FoundGraph, Options, Unsettled, several_graphs
from bridge.files.tokens import edge_weight, is_number

_ARROW = re.compile(r"(<-++>|[↔⟷]|(?<!-)-++>|=>|[→⟶]|<-++|←|-{2,}+|—)")
_DASHED = re.compile(r"\w++ ?[-–] ?\w++(\s++[0-9]++)?")
_WEIGHTED = re.compile(r"(.{1,500}?)( ?[:,;] ?| | ?(?=[(\[]))[(\[]?(?:weight ?[=:]? ?)?([-+−]?[0-9][0-9.,eE+]*+)[)\]]?")
_LABEL = re.compile(r'"[^"]*+"|\([^()]*+\)(?![^\s,;])|[^\s,;]++')


def _lines(text: str, most: int | None = None) -> list[tuple[int, str]]:
    lines = ((number, re.sub(r"\s#\s.*", "", line)) for number, line in islice(content_lines(text), most))
    return [(number, line.strip().rstrip(",; \t")) for number, line in lines]


def _unquoted(label: str) -> str:
    label = label.strip()
    return label[1:-1] if len(label) > 1 and label[0] == label[-1] and label[0] in "\"'" else label


def _most(text: str, pattern: re.Pattern[str], whole: bool = False) -> bool:
    lines = [line for _, line in _lines(text, 200) if line]
    hits = sum(bool(pattern.fullmatch(line) if whole else pattern.search(line)) for line in lines)
    return hits > 0 and 2 * hits >= len(lines)


def detect_arrows(text: str, options: Options) -> bool:
    if options.simple:  # its isolated vertices may outnumber its edges
        text = re.sub(r"(?m)^\w++$", "", text)
    dashed = _most(text, _DASHED, whole=True) and not re.search(r"(?m)^ *+[0-9]++ -[0-9]|[0-9]e-[0-9]", text)
    return dashed or _most(re.sub(r'"[^"\n]*"', "x", text), _ARROW)


def read_arrows(text: str, options: Options) -> FoundGraph:
    """Titles may stand above the edges, and a lone vertex anywhere. A weight may follow the last vertex of a chain."""
    found, chains = FoundGraph("arrows", "arcs", [], sorts=True), _chains(text)
    tails = {_unquoted(name) for _, chain in chains for name in chain[:-1:2]}  # these are sure to be whole names
    heads = {chain[-1] for _, chain in chains if len(chain) > 1}  # these may end in a weight
    two_way: list[Entry] = []
    for number, chain in chains:
        if len(chain) == 1 and not found.entries and _is_title(number, chain[0], tails, heads):
            found.notes.append(Doubt(f"line {number} skipped as a title"))
            continue
        if len(chain) == 1 and _unquoted(chain[0]) not in tails and not re.fullmatch(r"\w+", chain[0]):
            raise _no_edge(number, chain[0])
        last, weight = _vertex_and_weight(number, chain[-1], tails, options)
        names = [_unquoted(name) for name in [*chain[:-1:2], last]]
        if not all(names):
            raise InputError(f"line {number}: an end of the edge is missing")
        found.labels += names
        for u, arrow, v in zip(names, chain[1::2], names[1:]):
            forward, back = arrow.endswith((">", "→", "⟶")), arrow.startswith(("<", "←"))
            found.entries.append((v, u, weight) if back and not forward else (u, v, weight))
            if forward == back:
                two_way.append((u, v, weight))
    if len(two_way) == len(found.entries):
        found.kind = "pairs"
    else:
        found.entries += [(v, u, weight) for u, v, weight in two_way if u != v]
    require_no_stray_word(found, options)
    return found


def _chains(text: str) -> list[tuple[int, list[str]]]:
    """Each is a line's number and [vertex, arrow, vertex, ...]. Commas or semicolons part the chains of one line."""
    arrow, chains = _ARROW if _ARROW.search(text) else re.compile("([-–])"), []
    for number, line in _lines(text):
        pieces = re.split("[;,]", line)
        if not all(map(arrow.search, pieces)):
            pieces = [line]
        chains += [(number, [part.strip() for part in arrow.split(piece)]) for piece in pieces if piece]
    return chains


def _no_edge(number: int, line: str) -> InputError:
    return InputError(f"line {number}: expected an edge such as `a -> b`, found {line[:40]!r}")


def _is_title(number: int, line: str, tails: set[str], heads: set[str]) -> bool:
    """For a line without an arrow, above the first edge. One that could be a damaged edge or a vertex is refused."""
    words = line.split()
    if words[0] in tails:
        return False
    if len(words) > 1 and words[-1] in tails | heads:
        raise _no_edge(number, line)
    if line not in heads and could_be_vertex(_unquoted(line), tails):
        raise lone_word(number, line)
    return line not in heads


def _vertex_and_weight(number: int, end: str, tails: set[str], options: Options) -> tuple[str, int]:
    weight = 1
    if _unquoted(end) not in tails and (match := _WEIGHTED.fullmatch(" ".join(end.split()))):
        end, separator, figure = match.groups()
        if "," in separator and is_number(end):
            raise InputError(f"line {number}: {figure} can be a weight or a second head; write `a -> b {figure}`")
        weight = 1 if options.weight == "none" else edge_weight(figure, number)
    is_known_or_quoted = end in tails or _unquoted(end) != end
    if not is_known_or_quoted and ("," in end or re.split(r"\s", end)[0] in tails):
        raise InputError(f"line {number}: {end[:40]!r} is not a vertex and a weight; write one edge a line")
    return end, weight


def _heading(line: str) -> tuple[str, str] | None:
    """The vertex before a colon, and the rest."""
    quoted = re.match(r'("[^"]*+") *+:', line)
    vertex, colon, rest = (quoted[1], ":", line[quoted.end() :]) if quoted else line.partition(":")
    return (vertex.strip(), rest) if colon and vertex.strip() and (quoted or "{" not in vertex) else None


def detect_neighbours(text: str, options: Options) -> bool:
    lines = [line for _, line in _lines(text, 200) if line]
    # Two colons, the first inside a word, are part of labels such as http://a.
    headings = [_heading(line) for line in lines if not re.match(r"[^\s:]*+:[^\s:][^:]*+:", line)]
    heads = [heading[0] for heading in headings if heading]
    plain = [re.sub(r"\([^()]*+\)", "", head) for head in heads[1:]]
    return bool(heads) and 2 * len(heads) > len(lines) and not any(re.search("[,;\t]", head) for head in plain)


def read_neighbours(text: str, options: Options) -> FoundGraph:
    """Without colons, the first word of each line is the vertex, as networkx writes it."""
    found = FoundGraph("adjacency list", "neighbours", [], sorts=True)
    rows = _rows(text, found.notes)
    vertices = {vertex for _, vertex, _ in rows}
    if len(rows) > 1 and not any(
        rows[0][1] in _LABEL.findall(rest) or rows[0][1] in rest.split(",") for _, _, rest in rows
    ):
        others = {vertex for _, vertex, _ in rows[1:]}
        named = others | {label for _, _, rest in rows[1:] for label in re.findall(r"\w++", rest)}
        if named.isdisjoint(re.findall(r"\w++", rows[0][2])) and not any(v in rows[0][2] for v in others if " " in v):
            if not could_be_vertex(rows[0][1], others):
                found.notes.append(Doubt(f"line {rows.pop(0)[0]} skipped as a title"))
    seen: set[str] = set()
    for number, vertex, rest in rows:
        if vertex in seen and vertex != found.labels[-1]:
            raise InputError(f"line {number}: the vertex {vertex!r} has a second list, as if {several_graphs()}")
        seen.add(vertex)
        found.labels.append(vertex)
        for piece in filter(None, map(str.strip, re.findall(r'(?:"[^"]*+"|\([^()]*+\)|[^,;\t])++', rest))):
            names = [piece] if piece in vertices else _LABEL.findall(piece)
            if any(re.search(r"[:(=]", name) and name not in vertices and name[0] != '"' for name in names):
                raise InputError(
                    f"line {number}: an adjacency list has no weights; repeat the neighbour, or list edges"
                )
            found.entries += [(vertex, _unquoted(name), 1) for name in names]
    require_no_stray_word(found, options)
    return found


def without_colons(table: Table, options: Options) -> FoundGraph | None:
    """Each vertex starts exactly one row, as networkx writes it. Unless some row is a lone vertex, none has a
    repeat."""
    if table.pasted or table.separator != " " or len({row.cells[0] for row in table.sample()}) < len(table.sample()):
        return None
    firsts = {row.cells[0] for row in table.rows}
    if not 1 < len(firsts) == len(table.rows) or not all(firsts.issuperset(row.cells) for row in table.rows):
        return None
    if all(len(row.cells) > 1 for row in table.rows) and any(
        len(set(row.cells)) < len(row.cells) for row in table.rows
    ):
        return None
    if len(table.rows[0].cells) == 1 and not any(table.rows[0].cells[0] in row.cells for row in table.rows[1:]):
        if not options.simple:  # else it is one of the vertices, each of which has a row
            raise Unsettled(lone_word(table.rows[0].line, table.rows[0].cells[0]))
    entries: list[Entry] = [(row.cells[0], head, 1) for row in table.rows for head in row.cells[1:]]
    found = FoundGraph("adjacency list", "neighbours", entries, [row.cells[0] for row in table.rows], sorts=True)
    require_no_stray_piece(found, options)
    return found


def _rows(text: str, notes: list[str]) -> list[tuple[int, str, str]]:
    """(line, vertex, the text of its neighbours)."""
    lines = [(number, line) for number, line in _lines(text) if line]
    colons = 2 * sum(":" in line for _, line in lines) > len(lines) and detect_neighbours(text, Options())
    rows: list[tuple[int, str, str]] = []
    for number, line in lines:
        first = _LABEL.match(line)
        heading = _heading(line) if colons else first and (first[0], line[first.end() :])
        if heading:
            rest = heading[1].strip()
            is_bracketed = rest[:1] + rest[-1:] in ("[]", "{}") or rest[:1] + rest[-1:] == "()" and heading[0][0] != "("
            rows.append((number, _unquoted(heading[0]), rest[1:-1] if is_bracketed else rest))
        elif rows:
            raise InputError(f"line {number}: expected `vertex: neighbours`, found {line[:40]!r}")
        else:
            below = {heading[0] for _, other in lines[:200] if (heading := _heading(other))}
            if could_be_vertex(line, below) or not below.isdisjoint(line.split()[1:]) and is_number(line.split()[0]):
                raise lone_word(number, line)
            notes.append(Doubt(f"line {number} skipped as a title"))
    return rows
