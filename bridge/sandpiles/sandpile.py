"""The sandpile graph. The theory lives in the modules beside this one."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from bridge.errors import InputError
from bridge.graphs import conversion
from bridge.graphs.families import family_graph
from bridge.graphs.multigraph import Multigraph
from bridge.ideals.lattice_ideal import Choice, LatticeIdeal
from bridge.integers import Vector, labelled_matrix
from bridge.sandpiles import ideals, reduction
from bridge.sandpiles.configuration import Configuration, sandpile_group, superstables
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.realization import graph_of_lattice
from bridge.text import Typeset, latex_text
from bridge.work import check_timeout


class Sandpile(Typeset):
    """A weighted directed multigraph with a sink that every vertex can reach.

    `graph` is a networkx graph, or a dict from each vertex to a dict of weights or a list of out-neighbours. The
    default sink is the last vertex that all can reach. Vectors are indexed in the order of `vertices`.

    >>> G = Sandpile({"a": ["b", "s"], "b": {"a": 1, "s": 2}})
    >>> G
    directed graph, 3 vertices, 5 edges, sink s
    >>> G.invariant_factors(), G.identity()
    ((5,), Configuration(1, 2))
    """

    _graph: Multigraph
    _ideals: dict[tuple[Any, ...], LatticeIdeal]

    def __init__(self, graph: Any, sink: Hashable | None = None, weight: str | None = "weight") -> None:
        self._graph, self._ideals = conversion.from_graph(graph, sink, weight), {}

    @classmethod
    def _of(cls, graph: Multigraph) -> Sandpile:
        sandpile = cls.__new__(cls)
        sandpile._graph, sandpile._ideals = graph, {}
        return sandpile

    @classmethod
    def from_adjacency(cls, rows: Any, sink: int | None = None) -> Sandpile:
        """Row i, column j is the weight of i -> j. Lists, NumPy and SymPy matrices all work."""
        return cls._of(conversion.from_adjacency(rows, sink))

    @classmethod
    def from_lattice(cls, vectors: Iterable[Sequence[int]]) -> Sandpile:
        """A graph whose reduced Laplacian lattice is spanned by the vectors, which must have full rank."""
        return cls._of(graph_of_lattice(labelled_matrix(vectors, "the list of lattice vectors")[0]))

    @classmethod
    def from_family(cls, name: str, sink: int | None = None) -> Sandpile:
        """A named graph, as on the command line: "complete:5", "sinkgrid:100x100", "petersen"."""
        return cls._of(family_graph(name, sink))

    @property
    def vertices(self) -> tuple[Any, ...]:
        return self._graph.labels

    @property
    def sink(self) -> Any:
        return self._graph.labels[self._graph.sink]

    def with_sink(self, sink: Hashable) -> Sandpile:
        return self._of(self._graph.with_sink(self._graph.position(sink)))

    def is_undirected(self) -> bool:
        return self._graph.is_undirected

    def to_networkx(self) -> Any:
        """A Graph or a DiGraph, with a "weight" on each edge."""
        return conversion.to_networkx(self._graph)

    def to_json(self) -> dict[str, Any]:
        return conversion.to_json(self._graph)

    def laplacian(self) -> Any:
        """A SymPy matrix whose column v fires v."""
        return conversion.to_sympy([self._graph.firing(v) for v in range(len(self._graph))], len(self._graph))

    def reduced_laplacian(self) -> Any:
        return conversion.to_sympy(self._graph.reduced_columns(), len(self._graph) - 1)

    def invariant_factors(self) -> Vector:
        """Of the sandpile group: the factors above 1, each dividing the next."""
        return sandpile_group(self._graph).invariant_factors

    def group_order(self) -> int:
        return sandpile_group(self._graph).torsion_order

    def configuration(self, values: Sequence[int] | Mapping[Any, int]) -> Configuration:
        """From a sequence without the sink, or a dict by label, where a missing vertex has 0."""
        return Configuration(self._graph, values)

    def divisor(self, values: Sequence[int] | Mapping[Any, int]) -> Divisor:
        return Divisor(self._graph, values)

    def maximal_stable(self) -> Configuration:
        return self.configuration({}).dual()

    def identity(self) -> Configuration:
        return self.configuration({}).equivalent_recurrent()

    def burning_configuration(self) -> Configuration:
        """The minimal one."""
        return Configuration._from_full(self._graph, reduction.burning(self._graph)[0])

    def burning_script(self) -> Configuration:
        return Configuration._from_full(self._graph, reduction.burning(self._graph)[1])

    def superstables(self) -> Iterator[Configuration]:
        return superstables(self._graph)

    def recurrents(self) -> Iterator[Configuration]:
        return (c.dual() for c in superstables(self._graph))

    def toppling_ideal(self, characteristic: int = 0) -> LatticeIdeal:
        """I(G), of the reduced Laplacian, in the sandpile monomial order."""
        return self._ideal(ideals.toppling_ideal, characteristic)

    def homogeneous_toppling_ideal(self, characteristic: int = 0) -> LatticeIdeal:
        """I_h(G), of the full Laplacian."""
        return self._ideal(ideals.homogeneous_ideal, characteristic)

    def h_vector(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> Vector:
        """The number of superstables of each degree."""
        return self.toppling_ideal().h_vector(backend, timeout, check)

    def hilbert_function(
        self, d: int, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> int:
        """The number of superstables of degree at most d."""
        return self.toppling_ideal().affine_hilbert_function(d, backend, timeout, check)

    def postulation(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> int:
        """The greatest degree of a superstable."""
        return self.toppling_ideal().homogenize().regularity(backend, timeout, check)

    def is_gorenstein(self, backend: Choice = "auto", timeout: float | None = None, check: bool = False) -> bool:
        """Of I_h(G). Its zeros are Cayley-Bacharach, so this holds exactly if its h-vector is symmetric."""
        if self._tree_decides(backend, timeout, check):
            return self._graph.is_loopy_tree
        return self.homogeneous_toppling_ideal().hilbert_series(backend, timeout, check)._is_symmetric()

    def is_complete_intersection(
        self, backend: Choice = "auto", timeout: float | None = None, check: bool = False
    ) -> bool:
        """Of I_h(G)."""
        if self._tree_decides(backend, timeout, check):
            return self._graph.is_loopy_tree
        return (
            len(self.homogeneous_toppling_ideal().minimal_generators(backend, timeout, check)) == len(self._graph) - 1
        )

    def _tree_decides(self, backend: Choice, timeout: float | None, check: bool) -> bool:
        """An undirected graph has either property exactly if it is a tree with loops."""
        check_timeout(timeout)
        return backend == "auto" and not check and self.is_undirected()

    def _ideal(self, build: Any, characteristic: int) -> LatticeIdeal:
        if type(characteristic) is not int:
            return build(self._graph, characteristic)
        if (build, characteristic) not in self._ideals:
            self._ideals[build, characteristic] = build(self._graph, characteristic)
        return self._ideals[build, characteristic]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sandpile) and self._graph == other._graph

    def __hash__(self) -> int:
        return hash(self._graph)

    def __reduce__(self) -> tuple[Any, ...]:
        return Sandpile._of, (self._graph,)

    def __repr__(self) -> str:
        return str(self._graph)

    def _latex(self, most: int) -> str:
        return latex_text(self._graph)


def graph_of(sandpile: Sandpile, undirected_for: str = "") -> Multigraph:
    """The graph inside a function's argument, checked."""
    if not isinstance(sandpile, Sandpile):
        raise InputError(f"expected a Sandpile, not a {type(sandpile).__name__}; wrap a graph as Sandpile(graph)")
    if undirected_for:
        sandpile._graph.require_undirected(undirected_for)
    return sandpile._graph
