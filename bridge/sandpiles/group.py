"""The sandpile group: generators, parking functions, change of sink, cycles and cuts, and the planar dual."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Any

from bridge.algebra.quotient import Quotient
from bridge.errors import InputError
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector
from bridge.limits import require
from bridge.sandpiles.configuration import Configuration, sandpile_group
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.linear_systems import kernel
from bridge.sandpiles.sandpile import Sandpile, graph_of


def group_generators(G: Sandpile) -> tuple[Configuration, ...]:
    """Independent recurrent generators, whose orders are the invariant factors."""
    return tuple(G.configuration(v).equivalent_recurrent() for v in sandpile_group(graph_of(G)).generators())


def parking_functions(G: Sandpile) -> Iterator[Divisor]:
    """The superstables, each with -1 at the sink."""
    graph = graph_of(G)
    return (Divisor._from_full(graph, graph.padded(c, -1)) for c in G.superstables())


def is_parking_function(G: Sandpile, values: Sequence[int] | Mapping[Any, int]) -> bool:
    """`values` includes the sink."""
    graph = graph_of(G)
    divisor = G.divisor(values)
    return divisor[graph.sink] == -1 and Configuration._from_full(graph, divisor).is_superstable()


def is_eulerian(G: Sandpile) -> bool:
    """Whether every vertex has equal in-degree and out-degree. Then the group does not depend on the sink."""
    return not any(graph_of(G).fired([0] * len(G.vertices), [1] * len(G.vertices)))


def laplacian_kernel(G: Sandpile) -> Vector:
    """The non-negative generator of the Laplacian's kernel. At the sink it is |sandpile group| / |class torsion|."""
    return kernel(graph_of(G))


def spanning_tree_weights(G: Sandpile) -> Vector:
    """For each vertex, the total weight of the spanning trees directed into it."""
    script = laplacian_kernel(G)
    return tuple(G.group_order() // script[graph_of(G).sink] * x for x in script)


@dataclass(frozen=True)
class CyclesAndCuts:
    """Bases of the integral cycle and cut spaces, as vectors over `edges`, where each parallel edge stands alone."""

    edges: tuple[tuple[Any, Any], ...]
    cycles: tuple[Vector, ...]
    cuts: tuple[Vector, ...]

    def invariant_factors(self) -> Vector:
        """Of Z^edges / (cycles + cuts), which is isomorphic to the sandpile group."""
        relations = [{e: x for e, x in enumerate(v) if x} for v in self.cycles + self.cuts]
        return Quotient(relations, len(self.edges)).invariant_factors


def cycles_and_cuts(G: Sandpile) -> CyclesAndCuts:
    """The fundamental cycles of a shortest-path tree, and the cuts at the vertices other than the sink."""
    graph = graph_of(G, "the group from cycles and cuts")
    require("list_length", sum(w for _, _, w in graph.edges()) ** 2, "the cycles and cuts have {} entries")
    edges = [(u, v) for u, v, w in graph.edges() for _ in range(w)]
    from_sink, tree = {graph.sink: [0] * len(edges)}, set()
    for v in list(graph.distances)[1:]:
        u = next(u for u in graph.links[v] if u in from_sink)
        tree.add(e := edges.index((min(u, v), max(u, v))))
        from_sink[v] = [*from_sink[u][:e], 1 if u < v else -1, *from_sink[u][e + 1 :]]
    return CyclesAndCuts(
        tuple((graph.labels[u], graph.labels[v]) for u, v in edges),
        tuple(
            tuple(a - b + (k == e) for k, (a, b) in enumerate(zip(from_sink[u], from_sink[v])))
            for e, (u, v) in enumerate(edges)
            if e not in tree
        ),
        tuple(tuple((v == x) - (u == x) for u, v in edges) for x in graph.nonsink),
    )


def planar_dual(G: Sandpile) -> Sandpile:
    """The dual of one planar embedding, with the faces numbered from 0. It has an isomorphic sandpile group."""
    import networkx

    graph = graph_of(G, "the planar dual")
    require("edges", sum(w for _, _, w in graph.edges()), "the dual has {} edges")
    planar, embedding = networkx.check_planarity(
        networkx.Graph({v: list(heads) for v, heads in enumerate(graph.links)})
    )
    if not planar:
        raise InputError("the planar dual needs a planar graph, and this one is not planar")
    numbers = count()
    face_of: dict[tuple[int, int], int] = {}
    for half_edge in embedding.edges:
        if half_edge not in face_of:
            face_of |= dict.fromkeys(pairwise([*embedding.traverse_face(*half_edge), half_edge[0]]), next(numbers))
    if not face_of:
        next(numbers)
    edges: list[tuple[int, int]] = []
    for u, v, w in graph.edges():
        if u == v:  # each loop encloses a face of its own
            around = next((face_of[u, x] for x in graph.links[u]), 0)
            edges += [(around, next(numbers)) for _ in range(w)]
        else:  # and so does each pair of neighbouring parallel edges
            edges += pairwise([face_of[u, v], *(next(numbers) for _ in range(w - 1)), face_of[v, u]])
    return Sandpile._of(Multigraph.from_edges(range(next(numbers)), ((a, b, 1) for a, b in edges), False, None))
