"""An undirected graph without loops, weights or a sink. It need not be connected."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from bridge.common.errors import InputError
from bridge.common.text import counted
from bridge.graphs.multigraph import Edge, numbered_edges

_NEEDS = "this ideal needs a simple graph"


@dataclass(frozen=True)
class SimpleGraph:
    """`edges` has the places of each edge's ends among the `labels`, in the order in which the edges were given."""

    labels: tuple[Hashable, ...]
    edges: tuple[tuple[int, int], ...]

    @classmethod
    def from_edges(cls, labels: Iterable[Hashable], edges: Iterable[Edge], directed: bool) -> SimpleGraph:
        """Two opposite arcs are one edge. What a simple graph cannot hold is refused by name."""
        index = {label: k for k, label in enumerate(dict.fromkeys(labels))}
        arcs = list(numbered_edges(index, edges))
        names = tuple(index)
        if not names:
            raise InputError("the graph is empty: it needs at least one vertex")
        seen: dict[tuple[int, int], None] = {}
        for u, v, weight in arcs:
            if u == v:
                raise InputError(f"{_NEEDS}, but there is a loop at {names[u]!r}")
            if weight > 1:
                raise InputError(
                    f"{_NEEDS}, but the edge from {names[u]!r} to {names[v]!r} has weight {weight}, as if it were "
                    "repeated. To leave out all weights, pass a list of the pairs, or use --weight none on a file"
                )
            if (u, v) in seen or not directed and (v, u) in seen:
                raise InputError(
                    f"{_NEEDS}, but the edge from {names[u]!r} to {names[v]!r} is repeated, which gives it a weight "
                    "of at least 2"
                )
            seen[u, v] = None
        if not directed:
            return cls(names, tuple(seen))
        for u, v in seen:
            if (v, u) not in seen:
                raise InputError(
                    f"{_NEEDS}, which is undirected, but the edge from {names[u]!r} to {names[v]!r} has a direction. "
                    "To leave out all directions, pass networkx.Graph(G), or use --undirected on a file"
                )
        return cls(names, tuple((u, v) for u, v in seen if u < v))

    def __len__(self) -> int:
        return len(self.labels)

    def __str__(self) -> str:
        return f"simple graph, {counted(len(self), 'vertex', 'vertices')}, {counted(len(self.edges), 'edge')}"

    def labelled_edges(self) -> Iterator[Edge]:
        return ((self.labels[u], self.labels[v], 1) for u, v in self.edges)
