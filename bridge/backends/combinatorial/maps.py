"""The maps of an undirected graph's minimal resolution (Manjunath, Schreyer and Wilmes, arXiv:1210.7569).

A generator of F_k is a connected partition into k + 1 blocks, with the divisor class of an acyclic orientation of its
partition graph. Its column has one term for each way to contract an edge A -> B of an orientation in that class:
± x^(weight from A at each vertex of B) times the contracted generator. Read backwards this needs no orientations.
Splitting a block into A -> B keeps any orientation acyclic, and adds that monomial's class; so each generator of the
coarser partition gives one term of one column for A -> B, and one for B -> A.

With the blocks in order of their least vertices, A before B, and B in place j, the first has sign (-1)^j and the second
the opposite: the boundary signs of the cells that support the resolution.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from bridge.algebra.lattice import Lattice
from bridge.algebra.packing import ROW_BITS, Packing
from bridge.algebra.part import Part
from bridge.algebra.resolution import Column, Differential
from bridge.algebra.ring import Ring
from bridge.graphs.cuts import connected_cuts
from bridge.graphs.multigraph import Multigraph
from bridge.graphs.subsets import members, neighbour_masks, neighbourhood
from bridge.limits import require
from bridge.work import checkpoint

Partition = tuple[int, ...]  # blocks as bit masks, in order of their least vertices


def _coarsest(graph: Multigraph, part: Part) -> list[set[Partition]]:
    """The connected partitions of a part, by their number of blocks. A partition's degree is the weight that it
    cuts."""
    masks = neighbour_masks(graph.links)

    @cache
    def splits(block: int) -> list[tuple[int, int]]:
        sides = connected_cuts(masks, block, next(members(block)))
        return [
            (side, sum(w for v in members(side) for u, w in graph.links[v].items() if (block ^ side) >> u & 1))
            for side in sides
        ]

    levels: list[dict[Partition, int]] = [{((1 << len(graph)) - 1,): 0}]
    while levels[-1] and part.holds_length(len(levels)):
        finer: dict[Partition, int] = {}
        for partition, degree in levels[-1].items():
            checkpoint("connected partitions", len(finer))
            require("resolution", len(finer), "one step of the resolution has over {} generators", Part.ADVICE)
            for k, block in enumerate(partition):
                for side, weight in splits(block):
                    if part.holds_degree(degree + weight):
                        blocks = *partition[:k], block ^ side, side, *partition[k + 1 :]
                        finer[tuple(sorted(blocks, key=lambda b: b & -b))] = degree + weight
        levels.append(finer)
    return [set(level) for level in levels if level]


def differentials(graph: Multigraph, ring: Ring, lattice: Lattice, part: Part) -> tuple[Differential, ...]:
    n, masks = len(graph), neighbour_masks(graph.links)
    near = cache(lambda block: neighbourhood(masks, block))

    def contractions(partition: Partition) -> Iterator[tuple[int, int, int, Partition]]:
        for j, second in enumerate(partition):
            for i, first in enumerate(partition[:j]):
                if first & near(second):
                    merged = (*partition[:i], first | second, *partition[i + 1 : j], *partition[j + 1 :])
                    yield first, second, -1 if j & 1 else 1, merged

    # Within one partition the degree is fixed, so a class is its torsion coordinates, packed like a monomial.
    orders = [order for order, _ in lattice.quotient.coordinates if order]
    classes, monomials = Packing(range(len(orders)), 2 * max(orders, default=0)), Packing(ring.order, max(graph.losses))
    moduli, guards, top = classes.pack(orders), classes.guards, classes.width - 1
    bias = guards - moduli

    @cache
    def arrow(tail: int, head: int) -> tuple[int, int]:
        """The term and the class of the weight that enters `head` from `tail`."""
        entering = [
            sum(w for u, w in graph.links[v].items() if tail >> u & 1) if head >> v & 1 else 0 for v in range(n)
        ]
        return monomials.pack(entering) << ROW_BITS, classes.pack(lattice.quotient.key(entering))

    levels = [{tuple(1 << v for v in range(n))}] if part.is_whole else _coarsest(graph, part)[::-1]
    while part.is_whole and len(levels) < n:
        levels.append(set())
        for partition in levels[-2]:
            checkpoint("connected partitions", len(levels), n)
            levels[-1].update(merged for _, _, _, merged in contractions(partition))

    maps: list[Differential] = []
    generators, rows = {levels.pop().pop(): [(0, 0)]}, 1  # partition -> the (class, index) of its generators
    while levels:
        coarser, generators = generators, {}
        columns: list[Column] = []
        for partition in sorted(levels.pop()):
            checkpoint("maps", len(maps), n - 1)
            found: dict[int, Column] = defaultdict(dict)
            for first, second, sign, merged in contractions(partition):
                for (term, shift), c in (arrow(first, second), sign), (arrow(second, first), -sign):
                    for key, row in coarser[merged]:
                        key += shift
                        wrapped = key + bias & guards
                        found[key - (moduli & wrapped - (wrapped >> top))][term + row] = c
            generators[partition] = [(key, len(columns) + k) for k, key in enumerate(found)]
            columns += found.values()
            require("resolution", len(columns), "one step of the resolution has over {} generators", Part.ADVICE)
        maps.append(Differential(ring, monomials, columns, [0] * rows))
        rows = len(columns)
    return tuple(maps)
