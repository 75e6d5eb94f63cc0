"""From a monomial ideal to the complex of its polarization, or to that of its Alexander dual."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, compress
from typing import Any

from bridge.algebra.ring import Ring
from bridge.backends.combinatorial.hochster.complexes import Complexes, FlagComplexes, GeneralComplexes
from bridge.common.concurrency import cached_property
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint
from bridge.graphs.subsets import members


class Polarized:
    """Each exponent that a variable has in some generator gets a vertex, which stands for the power that leads there
    from the next lower one. That keeps the Betti numbers.

    `powers` has the variable and that power for each vertex, and `degrees` its degree. A generator that is one vertex
    only tensors the resolution with a Koszul complex, and is listed among the `lone_degrees` instead. The others are
    the `non_faces`.
    """

    def __init__(self, generators: Sequence[Vector], ring: Ring) -> None:
        checkpoint(steps=len(generators) * len(ring) // 20)
        self.characteristic = ring.characteristic
        self.powers: list[tuple[int, int]] = []
        self.lone_degrees: list[int] = []
        masks, places = [0] * len(generators), range(len(generators))
        for v, column in enumerate(zip(*generators)):
            holders = list(compress(places, column))
            if len(holders) == 1 and sum(generators[holders[0]]) == column[holders[0]]:
                self.lone_degrees.append(ring.degree(generators[holders[0]]))
                continue
            levels = sorted({0, *column})
            vertices = {exponent: (1 << k) - 1 << len(self.powers) for k, exponent in enumerate(levels)}
            self.powers += [(v, higher - lower) for lower, higher in zip(levels, levels[1:])]
            for k in holders:
                masks[k] |= vertices[column[k]]
        self.non_faces = list(filter(None, masks))
        self.degrees = [ring.weights[v] * power for v, power in self.powers]

    @property
    def is_standard(self) -> bool:
        return max(self.degrees, default=1) == 1

    @cached_property
    def graph(self) -> list[int] | None:
        """The neighbours of each vertex, if the non-faces are the edges of a graph."""
        return (
            _neighbours(self.non_faces, len(self.powers)) if all(f.bit_count() == 2 for f in self.non_faces) else None
        )

    @cached_property
    def covered_graph(self) -> list[int] | None:
        """The same, if they are the minimal vertex covers of a graph. Its edges are the pairs that meet them all.
        So each is a cover, and it is enough to find every minimal cover among them."""
        vertices = range(len(self.powers))
        checkpoint(steps=len(self.non_faces) * len(vertices) // 10)
        avoiding = [int("".join(["0" if f >> v & 1 else "1" for f in self.non_faces]), 2) for v in vertices]
        edges = [pair for pair in combinations(vertices, 2) if not avoiding[pair[0]] & avoiding[pair[1]]]
        graph, everything = _neighbours([1 << u | 1 << v for u, v in edges], len(vertices)), (1 << len(vertices)) - 1
        covers = (everything ^ independent for independent in _maximal_independent_sets(graph))
        return graph if all(map(set(self.non_faces).__contains__, covers)) else None

    def complexes(self) -> tuple[Complexes[Any], list[int]]:
        """With the degrees of the vertices, which are numbered anew so that branching finds few states."""
        if self.graph is not None:
            order = _narrow_order(self.graph)
            return flag_complexes(self.graph, order), [self.degrees[v] for v in order]
        order = _narrow_order(_neighbours(self.non_faces, len(self.powers)))
        return GeneralComplexes(_renumbered(self.non_faces, order)), [self.degrees[v] for v in order]


def flag_complexes(graph: Sequence[int], order: Sequence[int] = ()) -> FlagComplexes:
    order = order or _narrow_order(graph)
    return FlagComplexes(_renumbered([graph[v] for v in order], order))


def _neighbours(non_faces: Sequence[int], count: int) -> list[int]:
    """Two vertices are neighbours if a non-face holds both."""
    neighbours = [0] * count
    for f in non_faces:
        for v in members(f):
            neighbours[v] |= f ^ 1 << v
    return neighbours


def _maximal_independent_sets(graph: Sequence[int]) -> Iterator[int]:
    """Lazily, by Bron and Kerbosch's search. Each set holds the pivot or a neighbour of it."""
    waiting = [(0, (1 << len(graph)) - 1, 0)]  # a set, what may join it, and what would join it if it were allowed to
    while waiting:
        chosen, free, barred = waiting.pop()
        checkpoint(steps=2 + (free | barred).bit_count() // 2)
        if not free | barred:
            yield chosen
            continue
        for v in members(min((free & (graph[u] | 1 << u) for u in members(free | barred)), key=int.bit_count)):
            free ^= 1 << v
            waiting.append((chosen | 1 << v, free & ~graph[v], barred & ~graph[v]))
            barred |= 1 << v


def _renumbered(subsets: Sequence[int], order: Sequence[int]) -> list[int]:
    checkpoint(steps=2 * len(subsets))
    bit_of = {v: 1 << k for k, v in enumerate(order)}
    return [sum(map(bit_of.__getitem__, members(subset))) for subset in subsets]


def _narrow_order(neighbours: Sequence[int]) -> list[int]:
    """The trees that hang on the graph come first, each vertex right after those beyond it. The rest grows from one
    end, by the vertex that adds least to its rim: the vertices that are not yet taken but have a taken neighbour."""
    left = (1 << len(neighbours)) - 1
    beyond: dict[int, list[int]] = {v: [] for v in range(len(neighbours))}
    leaves, roots = [v for v, around in enumerate(neighbours) if around.bit_count() == 1], []
    for v in leaves:
        left ^= 1 << v
        if around := neighbours[v] & left:
            beyond[parent := around.bit_length() - 1].append(v)
            if (neighbours[parent] & left).bit_count() == 1:
                leaves.append(parent)
        else:
            roots.append(v)
    rim = 0
    while left:
        checkpoint(steps=(rim or left).bit_count())
        v = min(members(rim or left), key=lambda v: _growth(neighbours[v] & left, rim))
        roots.append(v)
        left ^= 1 << v
        rim = (rim | neighbours[v]) & left
    backwards = []
    while roots:
        backwards.append(v := roots.pop())
        roots += beyond[v]
    return backwards[::-1]


def _growth(around: int, rim: int) -> tuple[int, int]:
    return (around & ~rim).bit_count(), around.bit_count()
