"""Graphs from and to networkx, dicts, matrices and JSON."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

from bridge.common.errors import InputError
from bridge.common.integers import integer, is_counting, is_labelled, matrix, places_of
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Edge, Multigraph
from bridge.graphs.simple import SimpleGraph

if TYPE_CHECKING:
    import networkx
    import pandas
    import scipy
    import sympy

_EXPECTED = "a graph is a networkx graph, a dict or a list of edges"
_FOR_A_MATRIX = "for a matrix, use Sandpile.from_adjacency"


class Listed(NamedTuple):
    """A graph as it was given. Vertices that only the edges name come after the `labels`."""

    labels: Iterable[Hashable]
    edges: Iterable[Edge]
    directed: bool


def _refuse_with_conversion(graph: object) -> None:
    """Other libraries' graphs and matrices look enough like networkx's to be misread."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    if hasattr(graph, "shape") or hasattr(graph, "nrows"):
        line = "Sandpile.from_adjacency(matrix)"
    elif "sage" in libraries:
        line = "Sandpile(S.dict(), S.sink())" if hasattr(graph, "sink") else "Sandpile(G.networkx_graph())"
    elif "networkx" in libraries and re.fullmatch("(In|Out|Multi).*View", type(graph).__name__):
        line = "the graph itself, which knows its directions and its parallel edges"
    elif "igraph" in libraries:
        line = "Sandpile(G.to_networkx())"
    else:
        return
    raise InputError(f"{_EXPECTED}, not a {type(graph).__name__}; use {line}")


def from_graph(graph: Any, sink: Hashable | None, weight: str | None) -> Multigraph:
    return Multigraph.from_edges(*edges_of(graph, weight), sink)


def edges_of(graph: Any, weight: str | None, is_simple: bool = False) -> Listed:
    """If the graph `is_simple`, only rows of zeros and ones can be its matrix."""
    _refuse_with_conversion(graph)
    if type(graph).__name__ == "EdgeView":  # it is a mapping too, and hides the weights
        graph = graph(data=True)
    if isinstance(graph, Mapping):
        return Listed(graph, dict_edges(graph, weight), True)
    if hasattr(graph, "is_directed") and hasattr(graph, "edges"):
        edges = ((u, v, 1 if weight is None else data.get(weight, 1)) for u, v, data in graph.edges(data=True))
        return Listed(graph.nodes, edges, graph.is_directed())
    if isinstance(graph, Iterable) and not isinstance(graph, str | bytes) and not hasattr(graph, "read"):
        listed = _listed_edges(list(graph), weight, is_simple)
        ends: set[Any] = {end for tail, head, _ in listed for end in (tail, head)}
        numbers = sorted(int(end) for end in ends if isinstance(end, Integral))
        return Listed(numbers if len(numbers) == len(ends) else (), listed, False)
    raise InputError(
        f"{_EXPECTED}, not a {type(graph).__name__}; "
        "see Sandpile.from_adjacency, Sandpile.from_family and read_sandpile"
    )


def _listed_edges(rows: list[Any], weight: str | None, is_simple: bool) -> list[Edge]:
    """Undirected, each as two ends and perhaps a weight or networkx's attributes. What may mean more is refused."""
    edges = []
    for row in rows:
        checkpoint(steps=2)
        if not isinstance(row, Collection) or isinstance(row, str | bytes | Mapping) or len(row) not in (2, 3):
            raise InputError(f"an edge is (u, v) or (u, v, weight), and not {str(row)[:60]}; {_FOR_A_MATRIX}")
        tail, head, given = (*row, 1)[:3]
        if isinstance(row, Set) and len(row) == 3 or not isinstance(tail, Hashable) or not isinstance(head, Hashable):
            raise InputError(f"the edge {str(row)[:60]} must start with two labels that are hashable")
        if given == 0:
            raise InputError(f"the edge {str(row)[:60]} has weight 0; pass a multigraph whole, and {_FOR_A_MATRIX}")
        if isinstance(given, Mapping):
            given = given.get(weight, 1)
        edges.append((tail, head, 1 if weight is None else given))
    is_square = all(len(row) == len(rows) and not isinstance(row, tuple | Set) for row in rows)
    entries = (entry in (0, 1) if is_simple else isinstance(entry, Integral) for row in rows for entry in row)
    if rows and is_square and all(entries):
        raise InputError(f"these rows may be edges or a matrix; write edges as tuples, and {_FOR_A_MATRIX}")
    arcs = {(tail, head) for tail, head, _ in edges if tail != head}
    if len(arcs) > 2 and all((head, tail) in arcs for tail, head in arcs):
        raise InputError(
            "every edge is listed in both directions, and would count twice; pass networkx.Graph(edges) to have each "
            "once, or networkx.MultiGraph(edges) to have both"
        )
    return edges


def dict_edges(graph: Mapping[Any, Any], weight: str | None = "weight") -> Iterator[Edge]:
    """A value is a list of out-neighbours, or a dict of weights or of networkx's edge attributes."""
    for tail, heads in graph.items():
        if isinstance(heads, Mapping) or is_labelled(heads, 1):
            for head, data in heads.items():
                if isinstance(data, Mapping) and any(isinstance(value, Mapping) for value in data.values()):
                    yield from ((tail, head, parallel.get(weight, 1)) for parallel in data.values())
                else:
                    yield tail, head, data.get(weight, 1) if isinstance(data, Mapping) else data
        elif isinstance(heads, Iterable) and not isinstance(heads, str | bytes):
            yield from ((tail, head, 1) for head in heads)
        else:
            raise InputError(f"the neighbours of {tail!r} must be a list or a dict, not {heads!r}")


def sparse_entries(sparse: scipy.sparse.sparray) -> dict[tuple[int, int], int]:
    """The entries of one of SciPy's sparse matrices. Repeated ones are added up exactly."""
    stored = sparse.tocoo()
    entries: dict[tuple[int, int], int] = {}
    for i, j, value in zip(stored.row.tolist(), stored.col.tolist(), stored.data.tolist()):
        if value:
            entries[i, j] = entries.get((i, j), 0) + integer(value, f"the entry in row {i + 1} and column {j + 1}")
    return entries


def _by_labels(frame: pandas.DataFrame) -> tuple[pandas.DataFrame, list[Hashable]]:
    """A pandas table with its columns in the order of its rows, and the labels of both."""
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if set(map(str, rows)) != set(map(str, columns)) and (is_counting(rows) or is_counting(columns)):
        labels = columns if is_counting(rows) else rows
        if len(set(labels)) == len(labels):
            return frame, labels
    return frame.iloc[:, places_of(rows, columns, "the table's header")], rows


def from_adjacency(rows: Any, sink: Hashable | None) -> Multigraph:
    given, edges, _ = edges_of_adjacency(rows)
    labels = list(given)
    if isinstance(sink, Integral) and sink not in labels and 0 <= int(sink) < len(labels):
        sink = labels[int(sink)]
    return Multigraph.from_edges(labels, edges, True, sink)


def edges_of_adjacency(rows: Any) -> Listed:
    shape: tuple[int, ...] = getattr(rows, "shape", ())
    labels: Sequence[Hashable] = ()
    if is_labelled(rows, 2) and shape[0] == shape[1]:
        rows, labels = _by_labels(rows)
    if hasattr(rows, "tocoo") and len(shape) == 2:
        entries = sparse_entries(rows)
    else:
        weights = matrix(rows, "the adjacency matrix")
        shape = len(weights), len(weights[0]) if weights else 0
        entries = {(u, v): w for u, row in enumerate(weights) for v, w in enumerate(row) if w}
    if shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, but this has {shape[0]} rows of {shape[1]}")
    labels = labels or range(shape[0])
    return Listed(labels, ((labels[u], labels[v], w) for (u, v), w in entries.items()), True)


def to_networkx(graph: Multigraph) -> networkx.Graph:
    import networkx

    result = networkx.Graph() if graph.is_undirected else networkx.DiGraph()
    result.add_nodes_from(graph.labels)
    result.add_weighted_edges_from((graph.labels[u], graph.labels[v], w) for u, v, w in graph.edges())
    return result


def to_sympy(columns: Sequence[Mapping[int, int]], rows: int) -> sympy.ImmutableSparseMatrix:
    from sympy import ImmutableSparseMatrix

    entries = {(i, j): x for j, column in enumerate(columns) for i, x in column.items()}
    return ImmutableSparseMatrix(rows, len(columns), entries)


def label_named(labels: Sequence[Hashable], name: Hashable) -> Hashable:
    """The label that is `name`, or else that prints like it, since a command line has only text."""
    if name is None or name in labels:
        return name
    wanted = unicodedata.normalize("NFC", str(name)).replace(" ", "")
    return next((label for label in labels if str(label).replace(" ", "") == wanted), name)


def label_to_json(label: Hashable) -> object:
    """Integers and strings stay, tuples become lists, and any other label becomes its text."""
    if isinstance(label, tuple):
        return [label_to_json(part) for part in label]
    return int(label) if isinstance(label, Integral) else str(label)


def label_from_json(label: Hashable | list[Hashable]) -> Hashable:
    return tuple(map(label_from_json, label)) if isinstance(label, list) else label


def to_json(graph: Multigraph) -> dict[str, object]:
    """Edges are [tail, head, weight], and they and the sink name vertices by position."""
    return {
        "directed": not graph.is_undirected,
        "labels": [label_to_json(label) for label in graph.labels],
        "sink": graph.sink,
        "edges": sorted(map(list, graph.edges())),
    }


def simple_to_json(graph: SimpleGraph) -> dict[str, object]:
    """In the same form, without a sink. The edges keep their order."""
    labels, edges = list(map(label_to_json, graph.labels)), [[u, v, 1] for u, v in graph.edges]
    return {"directed": False, "labels": labels, "sink": None, "edges": edges}


def simple_from_json(data: Mapping[str, Any]) -> SimpleGraph:
    labels = [label_from_json(label) for label in data["labels"]]
    if not all(end in range(len(labels)) for edge in data["edges"] for end in edge[:2]):
        raise InputError("an edge names a vertex that is not there")
    if len(set(labels)) < len(labels):  # they were told apart by more than their texts
        labels = list(range(len(labels)))
    return SimpleGraph.from_edges(labels, ((labels[u], labels[v], w) for u, v, w in data["edges"]), data["directed"])


def from_json(data: Mapping[str, Any]) -> Multigraph:
    labels = [label_from_json(label) for label in data["labels"]]
    numbered = Multigraph.from_edges(range(len(labels)), map(tuple, data["edges"]), data["directed"], data["sink"])
    if len(numbered) != len(labels):
        raise InputError("an edge names a vertex that is not there")
    return Multigraph(labels, numbered.out, numbered.sink)
