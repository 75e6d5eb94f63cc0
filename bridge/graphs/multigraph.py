"""A weighted directed multigraph with a sink. Vertices are numbered; `labels` holds the user's names for them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bridge.common.concurrency import cached_property
from bridge.common.errors import InputError
from bridge.common.integers import Vector, integer
from bridge.common.pickling import Pickled
from bridge.common.text import counted, plain
from bridge.execution.limits import require

if TYPE_CHECKING:
    from bridge.graphs.arcs import Arcs

Edge = tuple[Hashable, Hashable, object]


class Multigraph(Pickled):
    """`out[u][v]` is the positive weight of u -> v. Every vertex reaches `sink`. Never changed once made."""

    sink_grid: tuple[int, int] | None = None  # the rows and columns, if it is known to be a large grid inside its sink

    def __init__(self, labels: Sequence[Hashable], out: Sequence[Mapping[int, int]], sink: int | None = None) -> None:
        if not labels:
            raise InputError("the graph is empty: it needs at least one vertex")
        self.labels = tuple(labels)
        self.out = tuple(out)
        self.sink = self._default_sink() if sink is None else sink
        if len(self.distances) < len(self):
            stray = next(v for v in range(len(self)) if v not in self.distances)
            usable = self.labels[self._default_sink()]
            raise InputError(
                f"vertex {self.labels[stray]!r} cannot reach the sink {self.labels[self.sink]!r}; "
                f"choose a sink that every vertex reaches, such as {usable!r}"
            )

    @classmethod
    def from_edges(
        cls, labels: Iterable[Hashable], edges: Iterable[Edge], directed: bool, sink: Hashable | None
    ) -> Multigraph:
        """Repeated edges add up, and a weight of 0 is no edge. Vertices that only edges name come last."""
        index = {label: k for k, label in enumerate(dict.fromkeys(labels))}
        out: list[dict[int, int]] = []
        for u, v, weight in numbered_edges(index, edges):
            while len(out) < len(index):
                out.append({})
            out[u][v] = out[u].get(v, 0) + weight
            if not directed and u != v:
                out[v][u] = out[u][v]
        out += ({} for _ in range(len(index) - len(out)))
        require("edges", sum(map(len, out)) // (1 if directed else 2), "the graph has {} distinct edges")
        return cls(list(index), out, None if sink is None else find_vertex(index, sink, "sink"))

    def __len__(self) -> int:
        return len(self.labels)

    def __eq__(self, other: object) -> bool:
        return self is other or isinstance(other, Multigraph) and self._state() == other._state()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.sink, self.degrees))

    def _state(self) -> dict[str, Any]:
        return {"labels": self.labels, "out": self.out, "sink": self.sink}

    @classmethod
    def _restored(cls, **state: Any) -> Multigraph:
        return cls(**state)

    def __str__(self) -> str:
        kind = "undirected" if self.is_undirected else "directed"
        sizes = f"{counted(len(self), 'vertex', 'vertices')}, {counted(self.total_weight, 'edge')}"
        return f"{kind} graph, {sizes}, sink {plain(self.label(self.sink))}"

    def label(self, v: int) -> Hashable:
        return self.labels[v]

    def heads_of(self, v: int) -> Iterable[int]:
        return self.out[v]

    @cached_property
    def greatest_weight(self) -> int:
        return max(max(heads.values(), default=0) for heads in self.out)

    @property
    def total_weight(self) -> int:
        return sum(w for _, _, w in self.edges())

    def edges(self) -> Iterator[tuple[int, int, int]]:
        """(tail, head, weight); an undirected graph lists each edge once."""
        both = not self.is_undirected
        return ((u, v, w) for u, heads in enumerate(self.out) for v, w in heads.items() if both or u <= v)

    def position(self, label: Hashable) -> int:
        return find_vertex(self._index, label, "vertex")

    def with_sink(self, sink: int) -> Multigraph:
        return self if sink == self.sink else Multigraph(self.labels, self.out, sink)

    def with_absolute_sink(self) -> Multigraph:
        return Multigraph(self.labels, [{} if v == self.sink else heads for v, heads in enumerate(self.out)], self.sink)

    def keeping(self, vertices: Sequence[int]) -> Multigraph:
        """These vertices, numbered in this order, and then one sink in place of all others."""
        place, sink = {v: k for k, v in enumerate(vertices)}, len(vertices)
        edges = ((place[u], place.get(v, sink), w) for u in vertices for v, w in self.out[u].items())
        directed = not self.is_undirected
        return Multigraph.from_edges(range(sink + 1), (e for e in edges if directed or e[0] <= e[1]), directed, sink)

    def is_grid(self, height: int, width: int) -> bool:
        """Whether the first vertices are joined as such a grid, numbered row by row. It may wrap around."""
        cells = height * width
        across = all(v + 1 in self.out[v] for v in range(cells) if (v + 1) % width)
        return across and all(v + width in self.out[v] for v in range(cells - width))

    @property
    def is_loopy_tree(self) -> bool:
        return self.is_undirected and sum(map(len, self.links)) == 2 * (len(self) - 1)

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: k for k, label in enumerate(self.labels)}

    @cached_property
    def arcs(self) -> Arcs:
        """`out` in arrays, for weights that fit them."""
        from bridge.graphs.arcs import Arcs

        return Arcs.of(self.out)

    @cached_property
    def in_degrees(self) -> Vector:
        """Loops included."""
        change = self.fired([0] * len(self), [1] * len(self))
        return tuple(degree + gain for degree, gain in zip(self.degrees, change))

    @cached_property
    def links(self) -> tuple[Mapping[int, int], ...]:
        """`out` without the loops."""
        return tuple({v: w for v, w in o.items() if v != u} if u in o else o for u, o in enumerate(self.out))

    @cached_property
    def is_undirected(self) -> bool:
        return all(self.out[v].get(u) == w for u, heads in enumerate(self.out) for v, w in heads.items())

    @cached_property
    def tails(self) -> Sequence[Iterable[int]]:
        """For each vertex, those with an edge to it."""
        if self.is_undirected:
            return self.out
        tails: list[list[int]] = [[] for _ in self.out]
        for u, heads in enumerate(self.out):
            for v in heads:
                tails[v].append(u)
        return tails

    @cached_property
    def degrees(self) -> Vector:
        """Out-degrees, loops included."""
        return tuple(sum(heads.values()) for heads in self.out)

    @cached_property
    def losses(self) -> Vector:
        """What each vertex loses when it fires: its out-degree without loops."""
        return tuple(sum(heads.values()) for heads in self.links)

    @property
    def genus(self) -> int:
        """Of an undirected graph, without its loops."""
        return sum(self.losses) // 2 - len(self) + 1

    @cached_property
    def nonsink(self) -> Vector:
        return tuple(v for v in range(len(self)) if v != self.sink)

    @cached_property
    def distances(self) -> dict[int, int]:
        """The number of edges on a shortest path to the sink, nearest vertices first."""
        return _search(self.tails, self.sink, {})

    @cached_property
    def sandpile_order(self) -> Vector:
        """Vertices farther from the sink first; among equals, the earlier vertex first."""
        return tuple(sorted(range(len(self)), key=lambda v: -self.distances[v]))

    def firing(self, v: int) -> dict[int, int]:
        """Column v of the Laplacian, sparse."""
        return {v: self.losses[v]} | {u: -w for u, w in self.links[v].items()} if self.losses[v] else {}

    def laplacian_columns(self) -> list[Vector]:
        return [tuple([c.get(u, 0) for u in range(len(self))]) for c in map(self.firing, range(len(self)))]

    def reduced_columns(self) -> list[dict[int, int]]:
        """The reduced Laplacian's columns, sparse, indexed without the sink."""
        sink = self.sink
        return [{u - (u > sink): w for u, w in self.firing(v).items() if u != sink} for v in self.nonsink]

    def fired(self, chips: Sequence[int], script: Sequence[int]) -> list[int]:
        """chips - Laplacian * script."""
        result = list(chips)
        for v, times in enumerate(script):
            if times:
                result[v] -= times * self.losses[v]
                for u, w in self.links[v].items():
                    result[u] += times * w
        return result

    def without_sink(self, values: Sequence[int]) -> Vector:
        others = list(values)
        del others[self.sink]
        return tuple(others)

    def padded(self, values: Sequence[int], at_sink: int = 0) -> list[int]:
        full = list(values)
        full.insert(self.sink, at_sink)
        return full

    def require_undirected(self, what: str) -> None:
        if not self.is_undirected:
            u, v, w = next((u, v, w) for u, v, w in self.edges() if self.out[v].get(u) != w)
            a, b = self.labels[u], self.labels[v]
            raise InputError(
                f"{what} needs an undirected graph, but {a!r} -> {b!r} has weight {w} "
                f"and {b!r} -> {a!r} has weight {self.out[v].get(u, 0)}"
            )

    def _default_sink(self) -> int:
        """The last vertex that all can reach. If there is one, the last search backwards starts at such a vertex."""
        seen: dict[int, int] = {}
        for v in reversed(range(len(self))):
            if v not in seen:
                root = v
                _search(self.tails, root, seen)
        reaching = seen if root == len(self) - 1 else _search(self.tails, root, {})
        if len(reaching) < len(self):
            a, b = self.labels[next(v for v in range(len(self)) if v not in reaching)], self.labels[root]
            cause = "the graph is not connected" if self.is_undirected else "no vertex is globally accessible"
            raise InputError(f"{cause}: {a!r} and {b!r} reach no common vertex, so there can be no sink")
        return root


def numbered_edges(index: dict[Hashable, int], edges: Iterable[Edge]) -> Iterator[tuple[int, int, int]]:
    """Those of a positive weight, by the places of their ends. A label that is new is added to the `index`."""
    require("vertices", len(index), "the graph has {} vertices")
    for tail, head, weight in edges:
        if type(weight) is not int or weight < 0:
            what = f"the weight of the edge from {tail!r} to {head!r}"
            weight = integer(weight, what)
            if weight < 0:
                raise InputError(f"{what} is negative: {weight}")
        try:
            u, v = index.setdefault(tail, len(index)), index.setdefault(head, len(index))
        except TypeError:
            raise InputError(f"the edge from {tail!r} to {head!r} has a label that is not hashable") from None
        if weight:
            yield u, v, weight
    require("vertices", len(index), "the graph has {} vertices")


def _search(neighbours: Sequence[Iterable[int]], start: int, distances: dict[int, int]) -> dict[int, int]:
    distances[start] = 0
    queue = [start]
    for v in queue:
        for u in neighbours[v]:
            if u not in distances:
                distances[u] = distances[v] + 1
                queue.append(u)
    return distances


def find_vertex(index: Mapping[Hashable, int], label: Hashable, role: str) -> int:
    try:
        return index[label]
    except (KeyError, TypeError):
        some = ", ".join(repr(known) for known, _ in zip(index, range(8))) + (", ..." if len(index) > 8 else "")
        raise InputError(f"the {role} {label!r} is not in the graph, whose vertices are {some}") from None
