"""GraphML and GML, through networkx."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from typing import Any

from bridge.errors import InputError
from bridge.files.parsed import FoundGraph, Options, attribute_weight


def detect_graphml(text: str, options: Options) -> bool:
    return text.lstrip().startswith("<") and bool(re.search(r"(?i)<(\w+:)?graphml|^\s*<\?xml", text))


def detect_gml(text: str, options: Options) -> bool:
    return bool(re.search(r"(?im)^[ \t]*graph\s*\[", text)) and not re.search(r"(?im)^[^\"\[\n]*graph[^\[\n]*\{", text)


def _parse(title: str, parse: Callable[[], Any]) -> Any:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return parse()
    except Exception as error:  # on damaged files networkx raises errors of many kinds
        raise InputError(f"this is not valid {title}: {' '.join(str(error).split())[:200]}") from None


def _found(title: str, graph: Any, names: dict[Any, Any], options: Options) -> FoundGraph:
    defaults = graph.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    entries = [
        (names[u], names[v], attribute_weight(defaults | data, options, 0, f"from {names[u]!r} to {names[v]!r}"))
        for u, v, data in graph.edges(data=True)
    ]
    return FoundGraph(title, "arcs" if graph.is_directed() else "edges", entries, list(names.values()))


def read_graphml(text: str, options: Options) -> FoundGraph:
    import networkx

    if "<!ENTITY" in text:
        raise InputError("GraphML with entity definitions is not read")
    if len(re.findall(r"<(?:\w+:)?graph[\s>]", re.sub(r"(?s)<!--.*?-->", "", text))) > 1:
        raise InputError("the file holds several graphs, or nested ones; give one plain graph")
    # The text is already decoded; and networkx would merge parallel edges that share an id.
    text = re.sub(r"^\s*<\?xml[^>]*>", lambda match: "\n" * match[0].count("\n"), text)
    text = re.sub(r"(<(?:\w+:)?edge\b[^<>]*?)\sid\s*=\s*(\"[^\"]*\"|'[^']*')", r"\1", text)
    graph = _parse("GraphML", lambda: networkx.parse_graphml(text, force_multigraph=True))
    return _found("GraphML", graph, {v: v for v in graph}, options)


def read_gml(text: str, options: Options) -> FoundGraph:
    import networkx

    # networkx wants ASCII and lower-case keys, and refuses parallel edges unless the file announces them.
    pieces = re.split(r'("[^"]*")', text.encode("ascii", "xmlcharrefreplace").decode())
    text = "".join(piece if k % 2 else piece.lower() for k, piece in enumerate(pieces))
    text = re.sub(r"(?m)^([ \t]*graph\s*\[)", r"\1 multigraph 1 ", re.sub(r"\bmultigraph\s+[01]\b", "", text), count=1)
    graph = _parse("GML", lambda: networkx.parse_gml(text, label=None))
    names = {v: str(data.get("label", v)) for v, data in graph.nodes(data=True)}
    return _found("GML", graph, names if len(set(names.values())) == len(names) else {v: v for v in graph}, options)
