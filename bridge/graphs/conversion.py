"""Graphs from and to networkx, dicts, matrices and JSON."""

from __future__ import annotations

import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any

from bridge.errors import InputError
from bridge.graphs.multigraph import Edge, Multigraph
from bridge.integers import matrix


def from_graph(graph: Any, sink: Any, weight: str | None) -> Multigraph:
    if isinstance(graph, Mapping):
        return Multigraph.from_edges(graph, dict_edges(graph, weight), True, sink)
    if hasattr(graph, "is_directed") and hasattr(graph, "edges"):
        edges = ((u, v, 1 if weight is None else data.get(weight, 1)) for u, v, data in graph.edges(data=True))
        return Multigraph.from_edges(graph.nodes, edges, graph.is_directed(), sink)
    raise InputError(
        f"a Sandpile is made from a networkx graph or a dict, not a {type(graph).__name__}; "
        "see Sandpile.from_adjacency, Sandpile.from_family and read_sandpile"
    )


def dict_edges(graph: Mapping[Any, Any], weight: str | None = "weight") -> Iterator[Edge]:
    """A value is a list of out-neighbours, or a dict of weights or of networkx's edge attributes."""
    for tail, heads in graph.items():
        if isinstance(heads, Mapping):
            for head, data in heads.items():
                if isinstance(data, Mapping) and any(isinstance(value, Mapping) for value in data.values()):
                    yield from ((tail, head, parallel.get(weight, 1)) for parallel in data.values())
                else:
                    yield tail, head, data.get(weight, 1) if isinstance(data, Mapping) else data
        elif isinstance(heads, Iterable) and not isinstance(heads, str | bytes):
            yield from ((tail, head, 1) for head in heads)
        else:
            raise InputError(f"the neighbours of {tail!r} must be a list or a dict, not {heads!r}")


def from_adjacency(rows: Any, sink: Any) -> Multigraph:
    weights = matrix(rows, "the adjacency matrix")
    if weights and len(weights[0]) != len(weights):
        raise InputError(f"an adjacency matrix must be square, but this has {len(weights)} rows of {len(weights[0])}")
    edges = ((u, v, w) for u, row in enumerate(weights) for v, w in enumerate(row) if w)
    return Multigraph.from_edges(range(len(weights)), edges, True, sink)


def to_networkx(graph: Multigraph) -> Any:
    import networkx

    result = networkx.Graph() if graph.is_undirected else networkx.DiGraph()
    result.add_nodes_from(graph.labels)
    result.add_weighted_edges_from((graph.labels[u], graph.labels[v], w) for u, v, w in graph.edges())
    return result


def to_sympy(columns: Sequence[Mapping[int, int]], rows: int) -> Any:
    from sympy import ImmutableSparseMatrix

    entries = {(i, j): x for j, column in enumerate(columns) for i, x in column.items()}
    return ImmutableSparseMatrix(rows, len(columns), entries)


def label_named(labels: Sequence[Hashable], name: Any) -> Any:
    """The label that is `name`, or else that prints like it, since a command line has only text."""
    if name is None or name in labels:
        return name
    wanted = unicodedata.normalize("NFC", str(name)).replace(" ", "")
    return next((label for label in labels if str(label).replace(" ", "") == wanted), name)


def label_to_json(label: Hashable) -> Any:
    """Integers and strings stay, tuples become lists, and any other label becomes its text."""
    if isinstance(label, tuple):
        return [label_to_json(part) for part in label]
    return int(label) if isinstance(label, Integral) else str(label)


def label_from_json(label: Any) -> Any:
    return tuple(map(label_from_json, label)) if isinstance(label, list) else label


def to_json(graph: Multigraph) -> dict[str, Any]:
    """Edges are [tail, head, weight], and they and the sink name vertices by position."""
    return {
        "directed": not graph.is_undirected,
        "labels": [label_to_json(label) for label in graph.labels],
        "sink": graph.sink,
        "edges": sorted(map(list, graph.edges())),
    }


def from_json(data: Mapping[str, Any]) -> Multigraph:
    labels = [label_from_json(label) for label in data["labels"]]
    numbered = Multigraph.from_edges(range(len(labels)), map(tuple, data["edges"]), data["directed"], data["sink"])
    if len(numbered) != len(labels):
        raise InputError("an edge names a vertex that is not there")
    return Multigraph(labels, numbered.out, numbered.sink)
