"""The binomial edge ideal of a graph on n vertices, in the variables x_0, ..., x_(n-1), y_0, ..., y_(n-1).

Its reduced Gröbner basis is known (Herzog, Hibi, Hreinsdóttir, Kahle and Rauh, Binomial edge ideals and conditional
independence statements, theorem 2.1). Their lexicographic order picks the same leads as grevlex does here, once x and y
have changed places.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.polynomials import Frozen
from bridge.algebra.ring import Ring
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint

Edge = tuple[int, int]


def minor(ring: Ring, edge: Edge, factors: Iterable[int] = ()) -> Frozen:
    """x_j y_i - x_i y_j for the ends i < j, times the variables at some other places."""
    n, (i, j) = len(ring) // 2, sorted(edge)
    lead = [0] * len(ring)
    for place in factors:
        lead[place] = 1
    trail = lead.copy()
    lead[j] = lead[n + i] = trail[i] = trail[n + j] = 1
    return (tuple(lead), 1), (tuple(trail), 1 if ring.characteristic == 2 else -1)


def grading(n: int) -> tuple[Vector, ...]:
    """By vertex, and then by letter."""
    by_vertex = (((0,) * v + (1,) + (0,) * (n - 1 - v)) * 2 for v in range(n))
    return *by_vertex, (1,) * n + (0,) * n, (0,) * n + (1,) * n


def edges_of(ring: Ring, generators: Sequence[Frozen]) -> list[Edge] | None:
    """If there are generators, and each is a minor times a number."""
    n = len(ring) // 2
    if len(ring) % 2 or not ring.is_standard or ring.order != tuple(range(2 * n)):
        return None
    edges = []
    for f in generators:
        lead, c = f[0]
        if len(f) != 2 or sum(lead) != 2 or sum(lead[:n]) != 1:
            return None
        edge = lead.index(1, n) - n, lead.index(1)
        (expected, _), (trail, _) = minor(ring, edge)
        total = c + f[1][1]
        if (lead, f[1][0]) != (expected, trail) or (total % ring.characteristic if ring.characteristic else total):
            return None
        edges.append(edge)
    return edges or None


def neighbours_of(edges: Iterable[Edge], n: int) -> list[int]:
    """As bit masks."""
    neighbours = [0] * n
    for u, v in edges:
        neighbours[u] |= 1 << v
        neighbours[v] |= 1 << u
    return neighbours


def admissible_paths(neighbours: Sequence[int]) -> Iterator[tuple[int, int, tuple[int, ...]]]:
    """The paths without a chord from i to j > i that have no inner vertex between those two, with their inner ones."""
    for i in range(len(neighbours)):
        waiting = [(i, tuple[int, ...](), 1 << i, len(neighbours))]  # the end, the path, what is barred, a bound on j
        while waiting:
            end, path, barred, above = waiting.pop()
            checkpoint("admissible paths", steps=3)
            onward = neighbours[end] & ~barred
            barred |= onward
            while onward:
                v = onward.bit_length() - 1
                onward ^= 1 << v
                if i < v < above:
                    yield i, v, path
                bound = v if i < v < above else above
                if bound > i + 1:
                    waiting.append((v, (*path, v), barred, bound))


def reduced_basis(ring: Ring, edges: Sequence[Edge]) -> GroebnerBasis:
    """The minor of the ends of each admissible path, times x_v for its inner vertices below them and y_v for those
    above."""
    n, elements = len(ring) // 2, []
    for i, j, inner in admissible_paths(neighbours_of(edges, n)):
        elements.append(minor(ring, (i, j), [v if v < i else n + v for v in inner]))
        require("basis_entries", 2 * len(elements) * len(ring), "the Gröbner basis has {} entries or more")
    return GroebnerBasis.of_elements(ring, elements)
