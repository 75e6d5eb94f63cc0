"""The ideals of a simple graph, which has no sink, and that of a simplicial complex."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from itertools import product
from numbers import Integral
from typing import Any

from bridge.algebra import binomial_edges
from bridge.algebra.ring import Ring
from bridge.backends.duality import dual
from bridge.backends.problems import GeneratedProblem
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.common.text import natural_key
from bridge.execution.limits import require
from bridge.graphs import conversion
from bridge.graphs.simple import SimpleGraph
from bridge.ideals.arguments import checked_characteristic
from bridge.ideals.basis_ideal import MonomialIdeal, minimally_generated
from bridge.ideals.general_ideal import Ideal
from bridge.ideals.lattice_ideal import LatticeIdeal
from bridge.sandpiles.ideals.rings import variable_names
from bridge.sandpiles.sandpile import Graph, Sandpile, graph_of
from bridge.sandpiles.simplicial import SimplicialComplex


def simple_graph_of(G: Graph | SimpleGraph) -> SimpleGraph:
    if isinstance(G, SimpleGraph):
        return G
    if isinstance(G, Sandpile):
        graph = graph_of(G)
        edges = ((graph.labels[u], graph.labels[v], weight) for u, v, weight in sorted(graph.edges()))
        return SimpleGraph.from_edges(graph.labels, edges, not graph.is_undirected)
    return SimpleGraph.from_edges(*conversion.edges_of(G, "weight", is_simple=True))


def _require_variables(count: int) -> None:
    require("variables", count, "the ideal would have {} variables")


def _ring(names: Sequence[str], characteristic: int) -> Ring:
    return Ring(tuple(names), checked_characteristic(characteristic), (1,) * len(names), tuple(range(len(names))))


def _subscripts(labels: Sequence[Hashable]) -> list[str]:
    """For names that put a letter before a vertex: x3 and x_a."""
    names = variable_names(labels)
    is_numbered = all(name.startswith("x") and name[1:2].isdigit() for name in names)
    return [name[1:] if is_numbered else f"_{name}" for name in names]


def _distinct(names: list[str], letter: str) -> list[str]:
    return names if len(set(names)) == len(names) else [f"{letter}{k}" for k in range(len(names))]


def _products(sets: Iterable[Iterable[int]], size: int) -> list[Vector]:
    rows = []
    for members in sets:
        row = [0] * size
        for v in members:
            row[v] = 1
        rows.append(tuple(row))
    return rows


def edge_ideal(G: Graph, characteristic: int = 0) -> MonomialIdeal:
    """The ideal of the products x_u x_v over the edges of a graph, with a variable for each vertex, in order.

    `G` is a networkx graph, a list of edges, a dict of neighbours, or a `Sandpile`, whose sink is a vertex like any
    other. It may be disconnected. A loop, a weight, a repeated edge or a direction raises InputError. `characteristic`
    is that of the coefficient field: 0 or a prime.

    >>> edge_ideal([(0, 1), (1, 2), (3, 4)]).minimal_generators()
    x3*x4
    x1*x2
    x0*x1
    """
    graph = simple_graph_of(G)
    _require_variables(len(graph))
    require("basis_entries", len(graph) * len(graph.edges), "the generators would have {} entries")
    return minimally_generated(_ring(variable_names(graph.labels), characteristic), _products(graph.edges, len(graph)))


def cover_ideal(G: Graph, characteristic: int = 0) -> MonomialIdeal:
    """The ideal with a product of variables for each minimal vertex cover of a graph. It is the Alexander dual of the
    edge ideal. `G` and `characteristic` are as for `edge_ideal`.

    >>> cover_ideal([("a", "b"), ("b", "c")]).minimal_generators()
    b
    a*c
    """
    return edge_ideal(G, characteristic).alexander_dual()


def binomial_edge_ideal(G: Graph, characteristic: int = 0) -> Ideal:
    """The ideal of the minors x_u y_v - x_v y_u over the edges of a graph, with all x before all y. `G` and
    `characteristic` are as for `edge_ideal`.

    A multidegree has the degree in each vertex, then that in the x, and last that in the y. The plain degree is the
    usual one (Herzog, Hibi, Hreinsdóttir, Kahle and Rauh, Binomial edge ideals and conditional independence
    statements).

    >>> binomial_edge_ideal([(1, 2)]).multigraded_betti_table().by_multidegree()
    {(0, (0, 0, 0, 0)): 1, (1, (1, 1, 1, 1)): 1}
    """
    graph = simple_graph_of(G)
    _require_variables(2 * len(graph))
    require("basis_entries", 2 * len(graph) * len(graph.edges), "the generators would have {} entries")
    ring = _ring([letter + end for letter, end in product("xy", _subscripts(graph.labels))], characteristic)
    minors = tuple([binomial_edges.minor(ring, edge) for edge in graph.edges])
    return Ideal._of(GeneratedProblem(ring, minors, binomial_edges.grading(len(graph))))


def edge_ring_ideal(G: Graph, characteristic: int = 0) -> LatticeIdeal:
    """The toric ideal of a graph's incidence matrix: the relations among the products x_u x_v over its edges. It has a
    variable of degree 1 for each edge, in order. `G` and `characteristic` are as for `edge_ideal`.

    >>> edge_ring_ideal([(0, 1), (1, 2), (2, 3), (3, 0)]).minimal_generators()
    e0_1*e2_3 - e1_2*e3_0
    """
    graph = simple_graph_of(G)
    _require_variables(len(graph.edges))
    ends = _subscripts(graph.labels)
    names = _distinct([f"e{ends[u]}_{ends[v].removeprefix('_')}" for u, v in graph.edges], "e")
    incidence = [[int(v in edge) for edge in graph.edges] for v in range(len(graph))]
    return LatticeIdeal.from_kernel(incidence, characteristic, names, [1] * len(names))


def cut_ideal(G: Graph, characteristic: int = 0) -> LatticeIdeal:
    """The toric ideal of a graph's cuts (Sturmfels and Sullivant, Toric geometry of cuts and splits). `G` and
    `characteristic` are as for `edge_ideal`.

    It has a variable of degree 1 for each way to part the vertices in two. That is named by the side without the last
    vertex, and those sides are in binary order. A multidegree has the degree, and then how often each edge is cut.

    >>> cut_ideal([(0, 1), (1, 2)]).minimal_generators()
    q*q1 - q0*q0_1
    """
    graph = simple_graph_of(G)
    _require_variables(2 ** (len(graph) - 1))
    sides, ends = range(2 ** (len(graph) - 1)), _subscripts(graph.labels)
    words = ("_".join([end.removeprefix("_") for v, end in enumerate(ends) if side >> v & 1]) for side in sides)
    names = _distinct([("q_" if word and ends[0].startswith("_") else "q") + word for word in words], "q")
    rows = [[1] * len(sides), *([(side >> u ^ side >> v) & 1 for side in sides] for u, v in graph.edges)]
    return LatticeIdeal.from_kernel(rows, characteristic, names, [1] * len(names))


def stanley_reisner_ideal(
    facets: Iterable[Iterable[Hashable]] | SimplicialComplex, characteristic: int = 0
) -> MonomialIdeal:
    """The ideal of the minimal non-faces of a simplicial complex.

    `facets` lists sets of vertices; one that lies in another does no harm. There is a variable for each vertex: in
    ascending order if all are integers or the facets are sets, and else in the order in which they first appear. It
    can also be a divisor's `support_complex()`, whose ring has all vertices of the graph. `characteristic` is that of
    the coefficient field: 0 or a prime.

    >>> stanley_reisner_ideal([(1, 2), (2, 3), (1, 3), (3, 4)]).minimal_generators()
    x2*x4
    x1*x4
    x1*x2*x3
    """
    if isinstance(facets, SimplicialComplex):
        vertices, faces = list(facets.vertices), list(facets.facets)
    else:
        vertices, faces = _vertices_and_faces(facets)
    _require_variables(len(vertices))
    ring = _ring(variable_names(vertices), characteristic)
    complements = {tuple([int(v not in face) for v in vertices]) for face in map(set, faces)}
    return minimally_generated(ring, dual(sorted(complements), (1,) * len(vertices)))


def _vertices_and_faces(facets: object) -> tuple[list[Hashable], list[tuple[Hashable, ...]]]:
    """The order of a set is left to chance, so it must not decide that of the variables."""
    if isinstance(facets, str | bytes | Mapping) or not isinstance(facets, Iterable):
        raise InputError(f"the facets must be a list of sets of vertices, not a {type(facets).__name__}")
    faces, has_sets = [], isinstance(facets, Set)
    for facet in facets:
        if isinstance(facet, str | bytes) or not isinstance(facet, Iterable):
            raise InputError(f"a facet is a list or a set of vertices, and not {str(facet)[:60]!r}")
        face, has_sets = tuple(facet), has_sets or isinstance(facet, Set)
        if not all(isinstance(v, Hashable) for v in face):
            raise InputError(f"the facet {str(facet)[:60]} has a vertex that is not hashable")
        if len(set(face)) < len(face):
            raise InputError(f"the facet {str(facet)[:60]} has a vertex twice; a facet lists its vertices by name")
        faces.append(face)
    vertices: list[Any] = list(dict.fromkeys(v for face in faces for v in face))
    if all(isinstance(v, Integral) for v in vertices):
        vertices.sort()
    elif has_sets:
        vertices.sort(key=lambda v: (natural_key(str(v)), repr(v)))
    return vertices, faces
