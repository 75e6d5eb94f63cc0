"""The deletions and links of one simplicial complex. A vertex is a bit, and a set of vertices is a bit mask.

Some rules are for many subcomplexes at once: all those on a set W between the `sure` vertices and all of them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import reduce
from operator import and_, or_
from typing import Generic, NamedTuple, TypeVar

from bridge.execution.work import checkpoint

Complex = TypeVar("Complex", bound=Hashable)


def bits(subset: int) -> Iterator[int]:
    while subset:
        low = subset & -subset
        yield low
        subset ^= low


class Complexes(ABC, Generic[Complex]):
    whole: Complex

    @abstractmethod
    def vertices(self, complex: Complex) -> int: ...

    @abstractmethod
    def deletion(self, complex: Complex, v: int) -> Complex:
        """The faces without v."""

    @abstractmethod
    def link(self, complex: Complex, v: int) -> Complex:
        """The faces without v that v can be added to."""

    @abstractmethod
    def factors(self, complex: Complex) -> Sequence[Complex]:
        """The smallest complexes whose join it is."""

    @abstractmethod
    def reduced(self, complex: Complex, sure: int) -> tuple[Complex, int] | None:
        """A smaller complex, and the vertices that W must hold to have any homology. Each of those raises the degree by
        1, and the other lost vertices make no difference. None if each subcomplex is a cone, and so has no homology."""

    @abstractmethod
    def by_degree(self, complex: Complex) -> list[int]:
        """The vertices, with those first that are in the most non-faces."""

    @abstractmethod
    def highest_degree(self, complex: Complex) -> int:
        """A bound on the degrees in which a subcomplex has homology."""

    def size_of_facet(self, complex: Complex, order: Iterable[int]) -> int:
        """Of the first one in this order of the vertices."""
        size = 0
        for v in order:
            if v & self.vertices(complex):
                complex, size = self.link(complex, v), size + 1
        return size

    def splitting_vertex(self, complex: Complex, sure: int) -> int:
        """One whose link is known to contract within its deletion, for each W that holds it; or 0."""
        return 0


class FlagComplexes(Complexes[int]):
    """The complexes of the independent sets of a graph's induced subgraphs. Each is named by its vertices."""

    def __init__(self, neighbours: Sequence[int]) -> None:
        self._neighbours = {1 << v: mask for v, mask in enumerate(neighbours)}
        self.whole = (1 << len(neighbours)) - 1

    def vertices(self, complex: int) -> int:
        return complex

    def neighbours(self, complex: int, v: int) -> int:
        return self._neighbours[v] & complex

    def deletion(self, complex: int, v: int) -> int:
        return complex ^ v

    def link(self, complex: int, v: int) -> int:
        return complex & ~self._neighbours[v] ^ v

    def factors(self, complex: int) -> list[int]:
        """The components of the graph."""
        found, neighbours = [], self._neighbours
        while complex:
            front = complex & -complex
            rest = complex ^ front
            while front and rest:
                v = front & -front
                reached = neighbours[v] & rest
                front, rest = front ^ v | reached, rest ^ reached
            found.append(complex ^ rest)
            complex = rest
        return found

    def reduced(self, complex: int, sure: int) -> tuple[int, int] | None:
        """A vertex without a neighbour is the apex of a cone. If u has one neighbour, the complex is the suspension of
        that neighbour's link. If every neighbour of u is one of v, then v can go (Engström's fold lemma)."""
        neighbours, required, waiting = self._neighbours, 0, sure & complex
        while waiting:
            u = waiting & -waiting
            waiting ^= u
            around = neighbours[u] & complex
            if not around:
                return None
            if not around & around - 1:
                required |= around
                lost = around | neighbours[around] & complex
            else:
                lost = complex ^ u
                while around and lost:
                    w = around & -around
                    around, lost = around ^ w, lost & neighbours[w]
            if lost:
                complex ^= lost
                waiting = sure & complex
        return complex, required

    def splitting_vertex(self, complex: int, sure: int) -> int:
        """A neighbour of a sure vertex u that is joined to all other neighbours of u (Adamaszek, Splittings of
        independence complexes and the powers of cycles, theorem 3.3). Its link then lies in the star of u."""
        neighbours = self._neighbours
        while sure:
            u = sure & -sure
            sure ^= u
            candidates = around = neighbours[u] & complex
            while around and candidates:
                w = around & -around
                around, candidates = around ^ w, candidates & (neighbours[w] | w)
            if candidates:
                return candidates & -candidates
        return 0

    def highest_degree(self, complex: int) -> int:
        """The number of cliques, of two vertices or more, that leave only an independent set (Woodroofe, Matchings,
        coverings, and Castelnuovo-Mumford regularity, theorem 2). They are chosen greedily."""
        count, neighbours = 0, self._neighbours
        while complex:
            v = complex & -complex
            complex ^= v
            joined = neighbours[v] & complex
            count += joined > 0
            while joined:
                v = joined & -joined
                complex, joined = complex ^ v, joined & neighbours[v]
        return count

    def by_degree(self, complex: int) -> list[int]:
        neighbours = self._neighbours
        return sorted(bits(complex), key=lambda v: -(neighbours[v] & complex).bit_count())


class NonFaces(NamedTuple):
    vertices: int
    minimal: frozenset[int]  # each has at least two vertices


class GeneralComplexes(Complexes[NonFaces]):
    """Any complexes, each named by its minimal non-faces."""

    def __init__(self, minimal: Iterable[int]) -> None:
        non_faces = frozenset(minimal)
        self.whole = NonFaces(reduce(or_, non_faces, 0), non_faces)

    def vertices(self, complex: NonFaces) -> int:
        return complex.vertices

    def deletion(self, complex: NonFaces, v: int) -> NonFaces:
        checkpoint(steps=len(complex.minimal) // 10)
        return NonFaces(complex.vertices ^ v, frozenset([f for f in complex.minimal if not f & v]))

    def link(self, complex: NonFaces, v: int) -> NonFaces:
        """Only a non-face that has lost v can come to lie in another."""
        smaller = [f ^ v for f in complex.minimal if f & v]
        lost = sum([f for f in smaller if not f & f - 1]) | v
        smaller, others = [f for f in smaller if not f & lost], [f for f in complex.minimal if not f & lost]
        checkpoint(steps=len(complex.minimal) // 5)
        for f in smaller:
            checkpoint(steps=1 + len(others) // 15)
            others = [g for g in others if f & g != f]
        return NonFaces(complex.vertices ^ lost, frozenset(smaller + others))

    def factors(self, complex: NonFaces) -> list[NonFaces]:
        supports: list[int] = []
        for f in complex.minimal:
            if not supports or f & ~supports[-1]:
                met = [support for support in supports if support & f]
                supports = [support for support in supports if not support & f] + [reduce(or_, met, f)]
        checkpoint(steps=len(complex.minimal) * len(supports) // 8)
        if supports == [complex.vertices]:
            return [complex]
        supports += bits(complex.vertices ^ sum(supports))
        return [NonFaces(support, frozenset([f for f in complex.minimal if f & support])) for support in supports]

    def reduced(self, complex: NonFaces, sure: int) -> tuple[NonFaces, int] | None:
        """A vertex in no minimal non-face is the apex of a cone. If each one that holds u holds v, then the deletion of
        v is such a cone, and the complex is the suspension of the link of v."""
        required, waiting = 0, sure & complex.vertices
        while waiting:
            u = waiting & -waiting
            waiting ^= u
            checkpoint(steps=1 + len(complex.minimal) // 15)
            holding = [f for f in complex.minimal if f & u]
            if not holding:
                return None
            if common := reduce(and_, holding) ^ u:
                v = common & -common
                complex, required = self.link(complex, v), required | v
                waiting = sure & complex.vertices
        return complex, required

    def highest_degree(self, complex: NonFaces) -> int:
        return complex.vertices.bit_count() - 1

    def by_degree(self, complex: NonFaces) -> list[int]:
        checkpoint(steps=len(complex.minimal) * complex.vertices.bit_count() // 15)
        return sorted(bits(complex.vertices), key=lambda v: -len([f for f in complex.minimal if f & v]))
