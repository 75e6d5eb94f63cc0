"""The sandpile graph. The theory lives in the modules beside this one."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeAlias, TypeVar

from bridge.backends.choice import Choice
from bridge.backends.questions import CompleteIntersection, Gorenstein, Question
from bridge.backends.questions.invariants import verdict_of_graph
from bridge.backends.trees import tree_weight
from bridge.common.errors import InputError
from bridge.common.integers import Vector, labelled_matrix
from bridge.common.pickling import Pickled
from bridge.common.text import Typeset, latex_text
from bridge.execution.work import check_timeout, time_limit
from bridge.graphs import conversion
from bridge.graphs.families import family_graph
from bridge.graphs.multigraph import Multigraph
from bridge.ideals.arguments import checked_prime
from bridge.ideals.asking import Asker
from bridge.ideals.lattice_ideal import LatticeIdeal
from bridge.sandpiles.chips import Values
from bridge.sandpiles.configuration import Configuration, sandpile_group, superstables
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.dynamics import toppling
from bridge.sandpiles.ideals import rings
from bridge.sandpiles.ideals.realization import graph_of_lattice

if TYPE_CHECKING:
    import networkx
    import sympy

Graph: TypeAlias = "Sandpile | Iterable[Any]"  # a networkx graph, a dict and a list of edges are all iterable
Rest = ParamSpec("Rest")
Result = TypeVar("Result")


class Sandpile(Typeset, Pickled):
    """A weighted directed multigraph with a sink that every vertex can reach.

    `graph` is a networkx graph; or a dict from each vertex to a dict of weights or a list of out-neighbours; or a list
    of undirected edges (u, v) or (u, v, weight), in which repeated edges add up. The default sink is the last vertex
    that all can reach. Vectors are indexed in the order of `vertices`. For a list that is ascending if all are
    integers, and else the order of first mention.

    `weight` names the edge attribute of the weights, and None makes them all 1.

    >>> G = Sandpile({"a": ["b", "s"], "b": {"a": 1, "s": 2}})
    >>> G
    directed graph, 3 vertices, 5 edges, sink s
    >>> G.invariant_factors(), G.identity()
    ((5,), Configuration(1, 2))
    """

    _graph: Multigraph
    _ideals: dict[tuple[object, int], LatticeIdeal]

    def __init__(self, graph: Any, sink: Hashable | None = None, weight: str | None = "weight") -> None:
        self._graph, self._ideals = conversion.from_graph(graph, sink, weight), {}

    @classmethod
    def _of(cls, graph: Multigraph) -> Sandpile:
        sandpile = cls.__new__(cls)
        sandpile._graph, sandpile._ideals = graph, {}
        return sandpile

    @classmethod
    def from_adjacency(cls, rows: Any, sink: int | None = None) -> Sandpile:
        """The graph in which row i, column j is the weight of i -> j.

        Lists and the matrices of NumPy, SciPy, SymPy and Sage all work, with the vertices 0, 1, .... A pandas table
        goes by its labels, which name the vertices.

        `rows` is a matrix of integers. `sink` is the label of the sink.

        >>> Sandpile.from_adjacency([[0, 2], [1, 0]])
        directed graph, 2 vertices, 3 edges, sink 1
        """
        return cls._of(conversion.from_adjacency(rows, sink))

    @classmethod
    def from_lattice(cls, vectors: Iterable[Sequence[int]]) -> Sandpile:
        """A graph whose reduced Laplacian lattice is spanned by the vectors, which must have full rank.

        The vectors are rows here, while `reduced_laplacian()` has them as columns: pass its transpose.

        >>> Sandpile.from_lattice([[2, -1], [-1, 3]]).reduced_laplacian()
        Matrix([
        [ 2, -1],
        [-1,  3]])
        """
        return cls._of(graph_of_lattice(labelled_matrix(vectors, "the list of lattice vectors")[0]))

    @classmethod
    def from_family(cls, name: str, sink: int | None = None) -> Sandpile:
        """A named graph, as on the command line: "complete:5", "sinkgrid:100x100", "petersen".

        The vertices are 0, 1, ...; a grid is numbered row by row, and a hub or a grid's boundary sink comes last.

        `name` is that of the family.

        >>> Sandpile.from_family("wheel:5")
        undirected graph, 5 vertices, 8 edges, sink 4
        """
        return cls._of(family_graph(name, sink))

    @property
    def vertices(self) -> tuple[Hashable, ...]:
        """The labels in the order of the input, which is the order of every vector.

        >>> Sandpile({"b": ["a"], "a": ["s"]}).vertices
        ('b', 'a', 's')
        """
        return self._graph.labels

    @property
    def sink(self) -> Hashable:
        """The label of the vertex that absorbs sand and never topples.

        >>> Sandpile({"b": ["a"], "a": ["s"]}).sink
        's'
        """
        return self._graph.labels[self._graph.sink]

    def with_sink(self, sink: Hashable) -> Sandpile:
        """The same graph with another sink, which every vertex must reach.

        >>> Sandpile.from_family("cycle:4").with_sink(0)
        undirected graph, 4 vertices, 4 edges, sink 0
        """
        return self._of(self._graph.with_sink(self._graph.position(sink)))

    def is_undirected(self) -> bool:
        """Whether u -> v and v -> u always have the same weight, however the graph was given.

        >>> Sandpile({0: [1], 1: [0]}).is_undirected()
        True
        """
        return self._graph.is_undirected

    def out_degrees(self) -> Vector:
        """The weight that leaves each vertex, loops included, in vertex order.

        >>> Sandpile({"a": {"a": 1, "s": 2}}).out_degrees()
        (3, 0)
        """
        return self._graph.degrees

    def in_degrees(self) -> Vector:
        """The weight that enters each vertex, loops included, in vertex order.

        >>> Sandpile({"a": {"a": 1, "s": 2}}).in_degrees()
        (1, 2)
        """
        return self._graph.in_degrees

    def to_networkx(self) -> networkx.Graph:
        """A Graph or a DiGraph, with a "weight" on each edge.

        >>> list(Sandpile.from_family("cycle:2").to_networkx().edges(data=True))
        [(0, 1, {'weight': 2})]
        """
        return conversion.to_networkx(self._graph)

    def to_json(self) -> dict[str, object]:
        """The labels, and by position the sink and the edges as [tail, head, weight]. `read_sandpile` reads it back.

        >>> Sandpile({"a": ["s"]}).to_json()
        {'directed': True, 'labels': ['a', 's'], 'sink': 1, 'edges': [[0, 1, 1]]}
        """
        return conversion.to_json(self._graph)

    def laplacian(self) -> sympy.ImmutableSparseMatrix:
        """The SymPy matrix (D - A)ᵀ of out-degrees and weights, whose column v is what firing v takes away.

        Sage's is its transpose. `from_lattice` and `LatticeIdeal` take rows, so give them the transpose too. Loops
        cancel.

        >>> Sandpile({"a": {"s": 2}}).laplacian().tolist()
        [[2, 0], [-2, 0]]
        """
        return conversion.to_sympy([self._graph.firing(v) for v in range(len(self._graph))], len(self._graph))

    def reduced_laplacian(self) -> sympy.ImmutableSparseMatrix:
        """The Laplacian without the sink's row and column. Column v fires v.

        >>> Sandpile.from_family("cycle:3").reduced_laplacian().tolist()
        [[2, -1], [-1, 2]]
        """
        return conversion.to_sympy(self._graph.reduced_columns(), len(self._graph) - 1)

    def invariant_factors(self) -> Vector:
        """The orders of the cyclic factors of the sandpile group: those above 1, each dividing the next.

        >>> Sandpile.from_family("complete:4").invariant_factors()
        (4, 4)
        """
        return sandpile_group(self._graph).invariant_factors

    def sylow_factors(self, p: int, *, timeout: float | None = None, check: bool = False) -> Vector:
        """The orders of the cyclic factors of the group's Sylow p-subgroup, ascending. Their number is the p-rank. On a
        large graph this is far quicker than the whole group.

        `p` is a prime. `timeout` and `check` are as for `cokernel`.

        >>> Sandpile.from_family("hypercube:4").sylow_factors(2)
        (2, 2, 8, 8, 8, 8, 32)
        """
        with time_limit(timeout):
            p = checked_prime(p)
            factors = sandpile_group(self._graph).cyclic_factors(p)
            if check:
                from bridge.sandpiles.checking.groups import confirm_sandpile_group

                confirm_sandpile_group(self._graph, p, factors)
            return factors

    def group_order(self) -> int:
        """The number of recurrents, which is the total weight of the spanning trees directed into the sink.

        >>> Sandpile.from_family("petersen").group_order()
        2000
        """
        return tree_weight(self._graph, sandpile_group)

    def configuration(self, values: Values) -> Configuration:
        """Sand on the vertices other than the sink.

        `values` is a sequence in vertex order; a dict by label, where a missing vertex has 0; or for a grid a 2-D
        array. A pandas Series goes by its labels, or by position if it has the default index 0, 1, ....

        >>> Sandpile({"a": ["b"], "b": ["s"]}).configuration({"b": 3})
        Configuration(0, 3)
        """
        return Configuration(self._graph, values)

    def divisor(self, values: Values) -> Divisor:
        """Chips on all vertices, the sink included. `values` is as for `configuration`.

        >>> Sandpile.from_family("cycle:3").divisor({0: 2, 2: -1})
        Divisor(2, 0, -1)
        """
        return Divisor(self._graph, values)

    def maximal_stable(self) -> Configuration:
        """The configuration with one grain less than the out-degree, loops included, at each vertex.

        >>> Sandpile.from_family("house").maximal_stable()
        Configuration(1, 1, 2, 2)
        """
        return self.configuration({}).dual()

    def identity(self) -> Configuration:
        """The identity of the sandpile group: the recurrent configuration that is equivalent to 0.

        >>> Sandpile.from_family("sinkgrid:3x3").identity()
        Configuration(2, 1, 2, 1, 0, 1, 2, 1, 2)
        """
        return self.configuration({}).equivalent_recurrent()

    def burning_configuration(self) -> Configuration:
        """The minimal burning configuration b: a stable c is recurrent exactly if c + b stabilizes to c.

        On an undirected graph it is what firing the sink gives.

        >>> Sandpile.from_family("cycle:5").burning_configuration()
        Configuration(1, 0, 0, 1)
        """
        return Configuration._from_full(self._graph, toppling.burning(self._graph)[0])

    def burning_script(self) -> Configuration:
        """The least script of positive entries whose borrowing takes from no vertex; it gives the burning
        configuration.

        >>> Sandpile({"a": {"b": 3}, "b": ["a", "s"]}).burning_script()
        Configuration(1, 2)
        """
        return Configuration._from_full(self._graph, toppling.burning(self._graph)[1])

    def superstables(self) -> Iterator[Configuration]:
        """The non-negative configurations from which no script can fire legally, lazily, in lexicographic order.

        >>> list(Sandpile.from_family("cycle:3").superstables())
        [Configuration(0, 0), Configuration(0, 1), Configuration(1, 0)]
        """
        return superstables(self._graph)

    def recurrents(self) -> Iterator[Configuration]:
        """The stable configurations that can be reached from every other by adding sand, lazily: one in each class.

        >>> list(Sandpile.from_family("cycle:3").recurrents())
        [Configuration(1, 1), Configuration(1, 0), Configuration(0, 1)]
        """
        return (c.dual() for c in superstables(self._graph))

    def toppling_ideal(self, characteristic: int = 0) -> LatticeIdeal:
        """I(G), the ideal of the reduced Laplacian lattice, with a variable for each vertex but the sink.

        Its order is the sandpile order: grevlex, with vertices farther from the sink greater.

        `characteristic` is that of the coefficient field: 0 or a prime.

        >>> Sandpile.from_family("cycle:3").toppling_ideal().groebner_basis()
        x1^2 - x0
        x0*x1 - 1
        x0^2 - x1
        """
        return self._ideal(rings.toppling_ideal, characteristic)

    def homogeneous_toppling_ideal(self, characteristic: int = 0) -> LatticeIdeal:
        """I_h(G), the ideal of the full Laplacian lattice, with a variable for each vertex.

        Sage resolves `toppling_ideal().homogenize()`, which differs unless `is_sink_redundant(G)`.

        `characteristic` is that of the coefficient field: 0 or a prime.

        >>> Sandpile.from_family("complete:4").homogeneous_toppling_ideal().betti_table().totals
        (1, 7, 12, 6)
        """
        return self._ideal(rings.homogeneous_ideal, characteristic)

    def h_vector(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Vector:
        """The number of superstables of each degree.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Sandpile.from_family("complete:4").h_vector()
        (1, 3, 6, 6)
        """
        return self.toppling_ideal().h_vector(backend, timeout, check)

    def hilbert_function(
        self, d: int, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> int:
        """The number of superstables of degree at most d: the affine Hilbert function of I(G).

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Sandpile.from_family("complete:4").hilbert_function(2)
        10
        """
        return self.toppling_ideal().affine_hilbert_function(d, backend, timeout, check)

    def postulation(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The greatest degree of a superstable, from which on the Hilbert function is constant.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Sandpile.from_family("complete:4").postulation()
        3
        """
        return self.toppling_ideal().homogenize().regularity(backend, timeout, check)

    def is_gorenstein(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> bool:
        """Whether S / I_h(G) is Gorenstein. Its zeros are Cayley-Bacharach, so this holds exactly if its h-vector is
        symmetric.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Sandpile.from_family("path:4").is_gorenstein(), Sandpile.from_family("cycle:4").is_gorenstein()
        (True, False)
        """
        return self._decide(Gorenstein(), backend, timeout, check)

    def is_complete_intersection(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> bool:
        """Whether I_h(G) has one minimal generator fewer than there are vertices.

        `backend`, `timeout` and `check` are as `LatticeIdeal` describes.

        >>> Sandpile({"a": {"b": 2}, "b": {"s": 3}}).is_complete_intersection()
        True
        """
        return self._decide(CompleteIntersection(), backend, timeout, check)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            """Theory about a whole graph is in functions, where Sage has methods."""
            package = sys.modules["bridge"]
            hint = f"; there is a function {name}(G) in bridge" if name in package.__all__ and name.islower() else ""
            raise AttributeError(f"'Sandpile' object has no attribute {name!r}{hint}")

    def _decide(self, question: Question[bool], backend: Choice, timeout: float | None, check: bool) -> bool:
        """The graph is asked first, since it may be too large to have its ideal built."""
        check_timeout(timeout)
        verdict = verdict_of_graph(self._graph, Asker(backend, check))
        return self.homogeneous_toppling_ideal()._ask(question, backend, timeout, check) if verdict is None else verdict

    def _ideal(self, build: Callable[[Multigraph, int], LatticeIdeal], characteristic: int) -> LatticeIdeal:
        if type(characteristic) is not int:
            return build(self._graph, characteristic)
        if (build, characteristic) not in self._ideals:
            self._ideals[build, characteristic] = build(self._graph, characteristic)
        return self._ideals[build, characteristic]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sandpile) and self._graph == other._graph

    def __hash__(self) -> int:
        return hash(self._graph)

    def _state(self) -> dict[str, Any]:
        return {"graph": self._graph}

    @classmethod
    def _restored(cls, **state: Any) -> Sandpile:
        return cls._of(**state)

    def __repr__(self) -> str:
        return str(self._graph)

    def _latex(self, most: int) -> str:
        return latex_text(self._graph)


# What the layers above may know of a Sandpile's inside.


def sandpile_of(graph: Multigraph) -> Sandpile:
    return Sandpile._of(graph)


def as_sandpile(graph: Graph) -> Sandpile:
    return graph if isinstance(graph, Sandpile) else Sandpile(graph)


def of_a_graph(function: Callable[Concatenate[Sandpile, Rest], Result]) -> Callable[Concatenate[Graph, Rest], Result]:
    """Let a public function take for its first argument, `G`, whatever a Sandpile is made from."""

    @wraps(function)
    def converting(G: Graph, *arguments: Rest.args, **keywords: Rest.kwargs) -> Result:
        return function(as_sandpile(G), *arguments, **keywords)

    return converting


def graph_of(sandpile: Sandpile, undirected_for: str = "") -> Multigraph:
    """The graph inside a function's argument, checked."""
    if not isinstance(sandpile, Sandpile):
        raise InputError(f"expected a Sandpile, not a {type(sandpile).__name__}; wrap a graph as Sandpile(graph)")
    if undirected_for:
        sandpile._graph.require_undirected(undirected_for)
    return sandpile._graph
