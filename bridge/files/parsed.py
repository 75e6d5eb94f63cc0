"""What a reader finds in a file, and how that becomes a graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from bridge.errors import InputError
from bridge.files.tokens import edge_weight, integer_labels, is_number
from bridge.graphs.conversion import label_named
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector

WEIGHT_NAMES = ("weight", "weights", "wt", "w", "multiplicity", "mult", "edgeweight")
_MAYBE_WEIGHTS = ("value", "label", "capacity", "count", "cost", "length")


@dataclass(frozen=True)
class Options:
    """`weight` names the column or attribute of the weights; "none" ignores them all."""

    format: str | None = None
    directed: bool | None = None
    lattice: bool = False
    weight: str | None = None
    suffix: str = ""


@dataclass
class FoundLattice:
    format: str
    rows: list[Vector]
    size: int
    is_kernel: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass
class FoundGraph:
    """`kind` says what the file says of its entries: they are undirected "edges", "arcs", bare "pairs" that are edges
    unless the user says otherwise, or lists of "neighbours" that may name each edge once or twice."""

    format: str
    kind: Literal["edges", "arcs", "pairs", "neighbours"]
    entries: list[tuple[Hashable, Hashable, int]]
    labels: list[Hashable] = field(default_factory=list)
    sorts: bool = False  # whether integer labels go in ascending order
    sink: Hashable | None = None
    notes: list[str] = field(default_factory=list)
    hint: str = ""  # for the message, should this be no sandpile graph

    def build(self, directed: bool | None, sink: Any = None) -> Multigraph:
        labels = list(dict.fromkeys([*self.labels, *(label for entry in self.entries for label in entry[:2])]))
        entries = self.entries
        if numbers := integer_labels(labels):
            labels = list(dict.fromkeys(map(numbers.__getitem__, labels)))
            labels = sorted(labels) if self.sorts else labels  # type: ignore[type-var]
            entries = [(numbers[u], numbers[v], w) for u, v, w in entries]
        sink = label_named(labels, self.sink if sink is None else sink)
        if self.kind == "edges":
            if directed:
                self.notes.append("the file says that it is undirected")
            return Multigraph.from_edges(labels, entries, False, sink)
        weights: Counter[tuple[Hashable, Hashable]] = Counter()
        for u, v, w in entries:
            weights[u, v] += w
        if directed is None:
            directed = self._direction(weights)
        elif not directed and self.kind != "pairs":
            entries = _once_each(weights)
        return Multigraph.from_edges(labels, entries, directed, sink)

    def _direction(self, weights: Mapping[tuple[Hashable, Hashable], int]) -> bool:
        arcs = [(u, v) for (u, v), w in weights.items() if w and u != v]
        mutual = sum(bool(weights.get((v, u))) for u, v in arcs) // 2
        if self.kind == "neighbours" and arcs and not mutual:
            raise InputError(
                "no edge is listed from both of its ends, so this can be a directed or an undirected graph; "
                "say which with --directed or --undirected"
            )
        if self.kind != "pairs":
            return True
        if 2 * mutual > len(arcs) - mutual:
            raise InputError(
                f"{'every edge is' if 2 * mutual == len(arcs) else 'most edges are'} listed in both directions; use "
                "--directed if each line is one direction, or --undirected if each line is a further edge"
            )
        if mutual:
            self.notes.append("edges listed in both directions were added up; see --directed")
        return False


def _once_each(weights: Mapping[tuple[Hashable, Hashable], int]) -> list[tuple[Hashable, Hashable, int]]:
    edges: dict[tuple[Hashable, Hashable], int] = {}
    for (u, v), w in weights.items():
        if w and (v, u) not in edges:
            edges[u, v] = w
        elif w and edges[v, u] != w:
            raise InputError(
                f"this cannot be undirected: {v!r} -> {u!r} has weight {edges[v, u]}, and the way back has {w}"
            )
    return [(u, v, w) for (u, v), w in edges.items()]


Found = FoundGraph | FoundLattice


def attribute_weight(attributes: Mapping[Any, Any], options: Options, line: int, edge: str = "") -> int:
    """An edge's weight from its attributes. A number under another likely name is not passed over in silence."""
    values = {str(name).lower(): str(value).strip() for name, value in attributes.items()}
    names = (options.weight.lower(),) if options.weight else WEIGHT_NAMES
    where = f"line {line}" if line else f"the edge {edge}"
    for name in names:
        if name in values:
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
