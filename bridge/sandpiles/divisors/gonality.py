"""Gonality: the least degree of a divisor of a given rank."""

from __future__ import annotations

from math import floor, isfinite
from numbers import Real
from typing import cast

from bridge.common.errors import InputError
from bridge.common.integers import integer
from bridge.execution.limits import require
from bridge.execution.work import time_limit
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.chips import Values
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.divisors.narrowing import least_divisor
from bridge.sandpiles.sandpile import Sandpile, graph_of, of_a_graph, sandpile_of


@of_a_graph
def gonality(G: Sandpile, rank: int = 1, timeout: float | None = None, *, start: Values | None = None) -> int:
    """The least degree of a divisor of at least that rank, on an undirected graph. A weight counts as parallel edges,
    and loops play no part.

    After a timeout, the error's message and its `bounds` give the least and the greatest value that are still possible,
    and its `divisor` attains the greatest.

    `G` is an undirected `Sandpile`. `start` is a divisor of that rank, or its values. Then only smaller degrees are
    searched. A start that lacks the rank is refused.

    >>> gonality(Sandpile.from_family("petersen")), gonality(Sandpile.from_family("petersen"), rank=2)
    (4, 6)
    """
    return sum(_attaining(G, rank, timeout, start))


@of_a_graph
def gonality_divisor(
    G: Sandpile, rank: int = 1, timeout: float | None = None, *, start: Values | None = None
) -> Divisor:
    """An effective divisor of that rank whose degree is the gonality.

    `G` is an undirected `Sandpile`. `timeout` and `start` are as for `gonality`.

    >>> D = gonality_divisor(Sandpile.from_family("grid:3x5"))
    >>> D.degree, D.rank()
    (3, 1)
    """
    return Divisor._from_full(graph_of(G), _attaining(G, rank, timeout, start))


def _attaining(G: Sandpile, rank: int, timeout: float | None, start: Values | None) -> list[int]:
    graph, rank = graph_of(G, "gonality"), integer(rank, "the rank")
    if rank < 0:
        raise InputError(f"the rank must not be negative, but is {rank}")
    with time_limit(timeout):
        return least_divisor(graph, rank, rank, start=None if start is None else G.divisor(start))


@of_a_graph
def gonality_sequence(G: Sandpile, timeout: float | None = None) -> tuple[int, ...]:
    """The gonality of each rank from 1 to the genus. From there on it is the rank plus the genus.

    `G` is an undirected `Sandpile`. `timeout` is in seconds.

    >>> gonality_sequence(Sandpile.from_family("complete:4"))
    (3, 4, 6)
    """
    graph = graph_of(G, "gonality")
    g, low = graph.genus, [0]
    require("list_length", g, "the gonality sequence has {} entries")
    with time_limit(timeout):
        while g and (divisor := least_divisor(graph, len(low), low[-1] + 1, below=g)):
            low.append(sum(divisor))
    # By Riemann-Roch, the rank goes up at a degree d >= g exactly if it does not at 2g - 1 - d.
    taken = set(low)
    return (*low[1:], *(d for d in range(max(g, 1), 2 * g + 1) if 2 * g - 1 - d not in taken))


@of_a_graph
def subdivide(G: Sandpile, parts: int) -> Sandpile:
    """The graph with each edge cut into that many. A weight counts as parallel edges, each cut on its own. The new
    vertices come last, and are labelled by the next free integers.

    `G` is a `Sandpile`. `parts` is the number of pieces.

    >>> subdivide(Sandpile.from_family("complete:4"), 2)
    undirected graph, 10 vertices, 12 edges, sink 3
    """
    graph, parts = graph_of(G), integer(parts, "the number of parts")
    if parts < 1:
        raise InputError(f"an edge is cut into at least 1 part, not {parts}")
    if parts == 1:
        return G
    added = graph.total_weight * (parts - 1)
    require("vertices", len(graph) + added, "the subdivision has {} vertices")
    edges, size = [], len(graph)
    for u, v, weight in graph.edges():
        for _ in range(weight):
            path = [u, *range(size, size + parts - 1), v]
            edges += [(a, b, 1) for a, b in zip(path, path[1:])]
            size += parts - 1
    cut = Multigraph.from_edges(range(size), edges, not graph.is_undirected, graph.sink)
    numbers = [cast(float, label) for label in graph.labels if isinstance(label, Real) and isfinite(label)]
    first = 1 + floor(max(numbers, default=-1))
    return sandpile_of(Multigraph([*graph.labels, *range(first, first + added)], cut.out, graph.sink))
