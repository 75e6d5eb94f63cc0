"""The class group, and the terms of the Riemann-Roch theorem. Loops are left out of degrees and of the genus."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from bridge.algebra.quotient import Quotient
from bridge.integers import Vector
from bridge.sandpiles import linear_systems
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.sandpile import Sandpile, graph_of


def class_group(G: Sandpile) -> Vector:
    """The orders of the cyclic factors of the divisors modulo firing. The last is 0, for the factor Z of the degree."""
    graph = graph_of(G)
    if linear_systems.kernel(graph)[graph.sink] == 1:
        return (*G.invariant_factors(), 0)
    return (*Quotient([graph.firing(v) for v in range(len(graph))], len(graph)).invariant_factors, 0)


def genus(G: Sandpile) -> int:
    return linear_systems.genus(graph_of(G, "the genus"))


def canonical_divisor(G: Sandpile) -> Divisor:
    return G.divisor(linear_systems.canonical(graph_of(G, "the canonical divisor")))


def maximal_stable_divisor(G: Sandpile) -> Divisor:
    return G.divisor([degree - 1 for degree in graph_of(G, "the maximal stable divisor").losses])


def riemann_roch(G: Sandpile, values: Sequence[int] | Mapping[Any, int]) -> tuple[int, int]:
    """The two sides, r(D) - r(K - D) and deg D + 1 - g. Both ranks are searched for, without using the theorem."""
    graph = graph_of(G, "the Riemann-Roch theorem")
    D = G.divisor(values)
    ranks = [linear_systems.rank_by_search(graph, divisor) for divisor in (D, canonical_divisor(G) - D)]
    return ranks[0] - ranks[1], D.degree + 1 - genus(G)
