"""Graphs and matrices pasted from a program: lists of rows or of edges, Sage's dicts, node-link and chipfiring JSON."""

from __future__ import annotations

import re
from collections.abc import Hashable

from bridge.errors import InputError
from bridge.files import tables
from bridge.files.brackets import Node, parse
from bridge.files.cells import Row, Table
from bridge.files.decoding import content_lines
from bridge.files.parsed import Found, FoundGraph, Options, attribute_weight
from bridge.files.tokens import edge_weight, is_number

# Up to the first bracket: an optional assignment or prompt, and an optional constructor.
_START = re.compile(r"\s*(?:sage: *|>>> *|julia> *)?(?:[\w\[\]]+\s*:?=\s*)?((?:[A-Za-z][\w.]* ?)?[\[({].*)", re.DOTALL)
_ARROWS = ("<->", "->", "=>", r"\[UndirectedEdge]", r"\[DirectedEdge]")


def _literal(text: str) -> tuple[int, str] | None:
    """The line on which the brackets start, after at most a few title lines, and the text from there."""
    for number, line in content_lines(text)[:4]:
        match = _START.fullmatch(line)
        if match and not re.match(r"[A-Za-z][\w.]* ?\([^\[({]*\)|\([^()]*\)[\s,;]+[\w(]", match[1]):
            return number, "\n".join([match[1], *text.split("\n")[number:]])
        if match and re.fullmatch(r"(\([^()]*\)[\s,;]*)+", match[1]) and not re.search(r"\)\s*\(", line):
            return number, "\n".join([match[1], *text.split("\n")[number:]])
        if re.search(r"[\[{]", line) or len(line.split()) < 4 and any(map(is_number, re.split(r"[\s,;]+", line))):
            break
    return None


def detect(text: str, options: Options) -> bool:
    return _literal(text) is not None


def read(text: str, options: Options) -> Found:
    line, literal = _literal(text) or (1, text)
    node, names, sink = parse(literal, line), [], None
    while True:  # unwrap Matrix([...]), array([...], dtype=int), Sandpile({...}, 0) and the like
        groups = [item for item in node.values if item.is_group]
        wrapper = not node.text or node.name and node.text != "{" and (node.text == "(" or node.name[0].isupper())
        if not wrapper or len(groups) != 1:
            break
        rest = node.values[node.values.index(groups[0]) + 1 :]
        if rest and not node.text and not all(item.text.startswith(("dtype", "int", "float")) for item in rest):
            raise InputError(f"line {rest[0].line}: unexpected {rest[0].text[:40]!r} after the closing bracket")
        if rest and node.name == "Sandpile":
            sink = _label(rest[-1])
        node = groups[0]
        names.append(node.name)
    if node.text == "{" and node.has(":"):
        found: Found = _from_dict(node, options)
    elif node.has(*_ARROWS):
        found = _from_rules(node)
    else:
        found = _from_rows(node, options)
    if isinstance(found, FoundGraph):
        found.sink = found.sink if sink is None else sink
        if "DiGraph" in names or "Sandpile" in names:
            found.kind = "arcs"
        elif "Graph" in names and found.kind == "neighbours" and options.directed is None:
            listed = {(u, v) for u, v, _ in found.entries}
            found.kind = "arcs" if any(u != v and (v, u) in listed for u, v in listed) else "edges"
    return found


def _label(node: Node) -> Hashable:
    if node.is_group:
        return tuple(int(p.text) if re.fullmatch("-?[0-9]{1,99}", p.text) else _label(p) for p in node.values)
    return node.text


def _word(node: Node) -> str:
    if node.is_group:
        raise InputError(f"line {node.line}: expected a number, found a bracket")
    return node.text


def _fields(node: Node) -> dict[str, Node]:
    if node.text != "{":
        raise InputError(f"line {node.line}: expected an object in braces")
    return {key.text.lower(): value for key, value in node.pairs()}


def weight_in(node: Node, options: Options) -> int:
    """From a number, or from a dict of attributes."""
    if node.is_group:
        return attribute_weight({name: value.text for name, value in _fields(node).items()}, options, node.line)
    return 1 if options.weight == "none" or node.text in ("None", "null") else edge_weight(node.text, node.line)


def _edge(node: Node, options: Options) -> tuple[Hashable, Hashable, int]:
    if node.has(":"):
        fields = _fields(node)
        fields = _fields(fields["data"]) if "data" in fields else fields
        for tail, head in ("source", "target"), ("from", "to"):
            if tail in fields and head in fields:
                data = {name: value.text for name, value in fields.items()}
                return _label(fields[tail]), _label(fields[head]), attribute_weight(data, options, node.line)
        raise InputError(f"line {node.line}: an edge needs a source and a target")
    if len(values := node.values) not in (2, 3):
        raise InputError(f"line {node.line}: an edge is two vertices and an optional weight")
    return _label(values[0]), _label(values[1]), weight_in(values[2], options) if values[2:] else 1


def _from_rules(node: Node) -> FoundGraph:
    """Mathematica's {1 <-> 2, 2 -> 3}."""
    found = FoundGraph("list of rules", "arcs", [], sorts=True)
    signs = [item.text for item in node.items if item.kind == "sign" and item.text != ","]
    for (tail, head), sign in zip(node.pairs(), signs):
        u, v = _label(tail), _label(head)
        found.entries += [(u, v, 1)] + [(v, u, 1)] * (sign in ("<->", r"\[UndirectedEdge]") and u != v)
    return found


def _from_rows(node: Node, options: Options) -> Found:
    values = node.values
    if not values:
        raise InputError("the brackets are empty: the file holds no graph")
    if all(value.is_group for value in values):
        as_edges = any(
            item.is_group or item.kind == "string" and not is_number(item.text)
            for value in values
            for item in value.values
        )
        tuples = node.text != "(" and all(value.text == "(" and len(value.values) in (2, 3) for value in values)
        as_edges &= len(values[0].values) <= 3
        if (as_edges or tuples) and not options.lattice and options.format in (None, "edges", "json", "dict"):
            return FoundGraph("list of edges", "pairs", [_edge(value, options) for value in values], sorts=True)
        rows = [Row(value.line, [_word(item) for item in value.values]) for value in values]
    else:  # Julia's [a b; c d]
        rows = [Row(node.line, [])]
        for item in node.items:
            if item.kind == "newline" and not node.has(",") or item.kind == "sign" and item.text == ";":
                rows.append(Row(item.line + (item.kind == "newline"), []))
            elif item.kind not in ("sign", "newline"):
                rows[-1].cells.append(_word(item))
        rows = [row for row in rows if row.cells]
    return tables.interpret(Table(rows, pasted=True), options)


def _from_dict(node: Node, options: Options) -> Found:
    fields = _fields(node)
    edges = next((fields[key] for key in ("links", "edges") if key in fields and fields[key].is_group), None)
    if edges is not None and all(edge.is_group for edge in edges.values):
        return _from_edge_object(fields, edges, options)
    if "nodes" in fields and "adjacency" in fields:
        raise InputError("this is networkx's adjacency JSON; save the graph with node_link_data instead")
    for name in "graph", "input", "elements", "adjacency", "matrix":
        if name in fields and any(item.is_group for item in fields[name].values):
            return (_from_dict if fields[name].has(":") else _from_rows)(fields[name], options)
    found = FoundGraph("dict", "neighbours", [])
    for key, heads in node.pairs():
        found.labels.append(tail := _label(key))
        if not heads.is_group:
            raise InputError(f"line {heads.line}: the neighbours of {tail!r} must be a list or a dict")
        if heads.has(":"):
            found.kind = "arcs"
            found.entries += [(tail, _label(head), weight_in(data, options)) for head, data in heads.pairs()]
        else:
            found.entries += [(tail, _label(head), 1) for head in heads.values]
        if heads.has(":") and len({_label(head) for head, _ in heads.pairs()}) < len(heads.pairs()):
            raise InputError(f"line {heads.line}: a neighbour of {tail!r} is a key twice")
    if len(set(found.labels)) < len(found.labels):
        raise InputError("a vertex is a key of the dict twice")
    return found


def _from_edge_object(fields: dict[str, Node], edges: Node, options: Options) -> FoundGraph:
    found = FoundGraph("chipfiring JSON", "edges", [_edge(edge, options) for edge in edges.values])
    if "vertices" not in fields:
        found.format, found.kind = "node-link JSON", "pairs"
    if "directed" in fields:
        found.kind = "arcs" if fields["directed"].text.lower() in ("true", "1") else "edges"
    listed = next((fields[key].values for key in ("vertices", "nodes", "labels") if key in fields), [])
    for k, vertex in enumerate(listed):
        data = _fields(vertex) if vertex.has(":") else {"id": vertex}
        data = _fields(data["data"]) if "data" in data else data
        found.labels.append(next((_label(data[key]) for key in ("id", "name", "label") if key in data), str(k)))
    ends, places = {end for entry in found.entries for end in entry[:2]}, dict(enumerate(found.labels))
    by_place = {str(k): label for k, label in places.items()}
    if "labels" in fields or listed and ends <= by_place.keys() and not ends & set(found.labels):
        # D3 and this library name vertices by their place in the list.
        found.entries = [(by_place.get(str(u), u), by_place.get(str(v), v), w) for u, v, w in found.entries]
        found.sink = by_place.get(fields["sink"].text) if "sink" in fields else None
    elif listed and (stray := ends - set(found.labels)):
        raise InputError(f"an edge names the vertex {min(stray, key=str)!r}, which is not in the list of vertices")
    found.sorts = not listed
    return found
