"""What a reader finds in a file, and how that becomes a graph."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from operator import itemgetter
from typing import TYPE_CHECKING, Literal, cast

from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.files.tokens import edge_weight, integer_labels, is_number, is_spreadsheet_error
from bridge.graphs.conversion import label_named
from bridge.graphs.multigraph import Multigraph, find_vertex
from bridge.graphs.simple import SimpleGraph

if TYPE_CHECKING:
    from bridge.ideals.notation.texts import WrittenIdeal

WEIGHT_NAMES = ("weight", "weights", "wt", "w", "multiplicity", "mult", "edgeweight")
_MAYBE_WEIGHTS = ("value", "label", "capacity", "count", "cost", "length")

BY_NETWORKX = "read it with networkx and pass that to Sandpile, or save it as an edge list"
_ARRAY_ENTRIES = 100_000  # entries from which NumPy and SciPy are worth loading

Entry = tuple[Hashable, Hashable, int]
Kind = Literal["edges", "once", "arcs", "pairs", "neighbours"]


class Unsettled(InputError):
    """A reading that fits the whole file, but needs an option. It competes with the other readings as a value would."""


class Doubt(str):
    """A note on a reading that may not be what the user meant. In Python it becomes a warning."""


class Ignored(Doubt):
    """A note on an option that the file has no use for. The command puts it on standard error."""


@dataclass(frozen=True)
class Options:
    """`weight` names the column or attribute of the weights; "none" ignores them all. A reader that finds weights
    under some name adds it to `weights_found`."""

    format: str | None = None
    directed: bool | None = None
    lattice: bool = False
    weight: str | None = None
    suffix: str = ""
    kernel: bool = False  # with `lattice`: the rows are a matrix, whose kernel is meant
    as_written: bool = False  # an ideal is wanted, and binomials are not to be saturated
    name: str | None = None  # of one among several ideals
    simple: bool = False  # a graph is to be a simple one, which needs no sink
    weights_found: set[str] = field(default_factory=set, compare=False)


@dataclass
class FoundLattice:
    format: str
    rows: list[Vector]
    size: int
    is_kernel: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass
class FoundIdeals:
    ideals: list[WrittenIdeal]
    format: str
    notes: list[str] = field(default_factory=list)


@dataclass
class FoundGraph:
    """`kind` is what the file says of its entries.

    edges        undirected, and each is a further edge
    once         undirected, and an edge may be listed from one end or from both
    arcs         directed
    pairs        nothing: they are edges unless the user says otherwise
    neighbours   nothing: they are arcs if some edge is listed from both ends
    """

    format: str
    kind: Kind
    entries: list[Entry]
    labels: list[Hashable] = field(default_factory=list)
    sorts: bool = False  # whether integer labels go in ascending order
    sink: Hashable | None = None
    notes: list[str] = field(default_factory=list)
    hint: str = ""  # for the message, should this be no sandpile graph

    def vertices(self) -> dict[Hashable, None]:
        """The labels as they were typed, in order of appearance."""
        return dict.fromkeys(chain(self.labels, chain.from_iterable(map(itemgetter(0, 1), self.entries))))

    def build(self, directed: bool | None, sink: Hashable | None = None) -> Multigraph:
        labels, places = self._numbered()
        sink, directed = label_named(labels, self.sink if sink is None else sink), self._as_declared(directed)
        is_large = len(self.entries) > _ARRAY_ENTRIES and sum(map(itemgetter(2), self.entries)) < 2**31
        if is_large and (directed or self.kind in ("edges", "pairs")):
            return self._in_arrays(labels, places, directed, sink)
        return Multigraph(labels, self._out(labels, places, directed), _place_of_sink(labels, sink))

    def build_simple(self, directed: bool | None) -> SimpleGraph:
        """Its edges are in the order in which the file first has them."""
        labels, places = self._numbered()
        out = self._out(labels, places, self._as_declared(directed))
        arcs = ((labels[u], labels[v], weight) for u, heads in enumerate(out) for v, weight in heads.items())
        graph = SimpleGraph.from_edges(labels, arcs, directed=True)
        listed = ((places[tail], places[head]) for tail, head, weight in self.entries if weight)
        edges: dict[frozenset[int], tuple[int, int]] = {}
        for edge in listed:
            edges.setdefault(frozenset(edge), edge)
        return replace(graph, edges=tuple(edges.values()))

    def _as_declared(self, directed: bool | None) -> bool | None:
        """What the user says, unless the file says better."""
        if self.kind in ("edges", "once"):
            if directed:
                self.notes.append(Doubt("the file says that it is undirected"))
            return False
        return True if self.kind == "arcs" and directed is None else directed

    def _out(
        self, labels: Sequence[Hashable], places: Mapping[Hashable, int], directed: bool | None
    ) -> list[dict[int, int]]:
        out = self._arcs(places, len(labels))
        if directed is None:
            arcs = sum(len(heads) - (u in heads) for u, heads in enumerate(out))
            directed = self._direction(
                arcs, sum(1 for u, heads in enumerate(out) for v in heads if u < v and u in out[v])
            )
        if not directed:
            _make_undirected(out, labels, adding=self.kind in ("edges", "pairs"))
        require("edges", sum(map(len, out)) // (1 if directed else 2), "the graph has {} distinct edges")
        return out

    def _in_arrays(
        self, labels: Sequence[Hashable], places: Mapping[Hashable, int], directed: bool | None, sink: Hashable | None
    ) -> Multigraph:
        import numpy as np

        from bridge.graphs import large

        tails, heads = (
            np.fromiter(map(places.__getitem__, map(itemgetter(k), self.entries)), np.int32) for k in (0, 1)
        )
        matrix = large.weight_matrix(tails, heads, np.fromiter(map(itemgetter(2), self.entries), np.int64), len(labels))
        self.entries = []  # they take more room than the graph
        if directed is None:
            loops = np.count_nonzero(matrix.diagonal())
            directed = self._direction(matrix.nnz - loops, (matrix.multiply(matrix.T).nnz - loops) // 2)
        matrix = matrix if directed else large.undirected(matrix)
        require("edges", matrix.nnz // (1 if directed else 2), "the graph has {} distinct edges")
        return large.LargeGraph(labels, large.Arcs.of_matrix(matrix), _place_of_sink(labels, sink))

    def _numbered(self) -> tuple[Sequence[Hashable], dict[Hashable, int]]:
        """The labels, and the place among them of each label as it was typed."""
        typed = list(self.vertices())
        require("vertices", len(typed), "the graph has {} vertices")
        numbers = integer_labels(typed)
        if not numbers and (broken := next(filter(is_spreadsheet_error, typed), None)):
            raise InputError(f"{broken} is a spreadsheet's error, and no vertex; mend that cell")
        if not numbers:
            return typed, {label: k for k, label in enumerate(typed)}
        labels = sorted(set(numbers.values())) if self.sorts else list(dict.fromkeys(numbers.values()))
        places = {label: k for k, label in enumerate(labels)}
        return labels, {label: places[number] for label, number in numbers.items()}

    def _arcs(self, places: Mapping[Hashable, int], size: int) -> list[dict[int, int]]:
        out: list[dict[int, int]] = [{} for _ in range(size)]
        for start in range(0, len(self.entries), 1 << 16):
            checkpoint()
            for tail, head, weight in self.entries[start : start + (1 << 16)]:
                if weight:
                    heads, v = out[places[tail]], places[head]
                    heads[v] = heads[v] + weight if v in heads else weight
        return out

    def _direction(self, arcs: int, mutual: int) -> bool:
        """From the number of distinct arcs other than loops, and of pairs of opposite ones."""
        if self.kind == "neighbours":
            if arcs and not mutual:
                raise InputError(
                    "no edge is listed from both of its ends, so this can be a directed or an undirected graph; "
                    "say which with --directed or --undirected"
                )
            return True
        if 2 * mutual > arcs - mutual:
            raise InputError(
                f"{'every edge is' if 2 * mutual == arcs else 'most edges are'} listed in both directions; use "
                "--directed if each line is one direction, or --undirected if each line is a further edge"
            )
        if mutual:
            self.notes.append(Doubt("edges listed in both directions were added up; see --directed"))
        return False


def _place_of_sink(labels: Sequence[Hashable], sink: Hashable | None) -> int | None:
    return None if sink is None else find_vertex({label: k for k, label in enumerate(labels)}, sink, "sink")


def _make_undirected(out: list[dict[int, int]], labels: Sequence[Hashable], adding: bool) -> None:
    """In place. Two opposite arcs are added up, or else they are one edge and must agree."""
    for u, heads in enumerate(out):
        for v, weight in heads.items():
            back = out[v].get(u)
            if back is None:
                out[v][u] = weight
            elif u < v and adding:
                heads[v] = out[v][u] = weight + back
            elif back != weight:
                raise InputError(
                    f"this cannot be undirected: {labels[u]!r} -> {labels[v]!r} has weight {weight}, "
                    f"and the way back has {back}"
                )


Found = FoundGraph | FoundLattice | FoundIdeals


def both_ways(tail: Hashable, head: Hashable, weight: int) -> list[Entry]:
    """An undirected edge among arcs."""
    return [(tail, head, weight)] if tail == head else [(tail, head, weight), (head, tail, weight)]


def several_graphs(count: int | None = None) -> InputError:
    return InputError(f"the file holds {count or 'several'} graphs; sandpile census takes many, and other commands one")


def refuse_edge_keys(found: FoundGraph) -> None:
    """networkx numbers the parallel edges of a multigraph 0, 1, ..., which must not pass for their weights."""
    counts: dict[tuple[Hashable, Hashable], int] = {}
    for tail, head, weight in found.entries:
        if weight != counts.get((tail, head), 0):
            return
        counts[tail, head] = weight + 1
    if len(found.entries) > 1:
        raise InputError(
            "the third numbers look like the keys of a networkx multigraph, not like weights; "
            "use --weight none if each entry is one edge"
        )


def attribute_weight(attributes: Mapping[str, object], options: Options, line: int, edge: str = "") -> int:
    """An edge's weight from its attributes. A number under another likely name is not passed over in silence."""
    values = {str(name).lower(): str(value).strip() for name, value in attributes.items()}
    names = (options.weight.lower(),) if options.weight else WEIGHT_NAMES
    where = f"line {line}" if line else f"the edge {edge}"
    for name in names:
        if name in values:
            options.weights_found.add(name)
            try:
                return edge_weight(values[name], 0)
            except InputError as error:
                raise InputError(f"{where}: {error}") from None
    if options.weight and options.weight.lower() not in ("none", *WEIGHT_NAMES, *_MAYBE_WEIGHTS):
        raise InputError(f"{where} has no attribute {options.weight!r}")
    for name in _MAYBE_WEIGHTS if not options.weight else ():
        if is_number(values.get(name, "")) and values[name] not in ("1", "1.0"):
            raise InputError(f"{where} has no weight, but has a {name}; use --weight {name}, or --weight none")
    return 1


def numbered_vertices(count: int, first: int = 0) -> list[Hashable]:
    require("vertices", count, "the graph has {} vertices")
    return cast(list[Hashable], list(range(first, first + count)))
