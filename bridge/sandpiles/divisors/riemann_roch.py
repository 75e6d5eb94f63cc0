"""The class group, and the terms of the Riemann-Roch theorem. Loops are left out of degrees and of the genus."""

from __future__ import annotations

from bridge.common.integers import Vector
from bridge.sandpiles.chips import Values
from bridge.sandpiles.divisor import Divisor, jacobian
from bridge.sandpiles.divisors import linear_systems, ranks
from bridge.sandpiles.sandpile import Sandpile, graph_of, of_a_graph


@of_a_graph
def class_group(G: Sandpile) -> Vector:
    """The orders of the cyclic factors of the divisors modulo firing. The last is 0, for the factor Z of the degree.

    `G` is a `Sandpile`.

    >>> class_group(Sandpile.from_family("complete:4"))
    (4, 4, 0)
    """
    return (*jacobian(graph_of(G)).invariant_factors, 0)


@of_a_graph
def genus(G: Sandpile) -> int:
    """The number of independent cycles of an undirected graph: edges - vertices + 1, with multiplicities and without
    loops.

    `G` is an undirected `Sandpile`.

    >>> genus(Sandpile.from_family("petersen"))
    6
    """
    return graph_of(G, "the genus").genus


@of_a_graph
def canonical_divisor(G: Sandpile) -> Divisor:
    """The divisor with degree(v) - 2 at each vertex of an undirected graph. Loops are left out.

    `G` is an undirected `Sandpile`.

    >>> canonical_divisor(Sandpile.from_family("house"))
    Divisor(0, 0, 1, 1, 0)
    """
    return G.divisor(linear_systems.canonical(graph_of(G, "the canonical divisor")))


@of_a_graph
def maximal_stable_divisor(G: Sandpile) -> Divisor:
    """The divisor with degree(v) - 1 at each vertex of an undirected graph. Loops are left out.

    `G` is an undirected `Sandpile`.

    >>> maximal_stable_divisor(Sandpile.from_family("house"))
    Divisor(1, 1, 2, 2, 1)
    """
    return G.divisor([degree - 1 for degree in graph_of(G, "the maximal stable divisor").losses])


@of_a_graph
def riemann_roch(G: Sandpile, values: Values) -> tuple[int, int]:
    """The two sides, r(D) - r(K - D) and deg D + 1 - g. Both ranks are searched for, without using the theorem.

    `G` is an undirected `Sandpile`. `values` is as for `Sandpile.configuration`.

    >>> riemann_roch(Sandpile.from_family("complete:4"), [3, 0, 0, 0])
    (1, 1)
    """
    graph = graph_of(G, "the Riemann-Roch theorem")
    D = G.divisor(values)
    sizes = [sum(ranks.witness_by_search(graph, divisor)) for divisor in (D, canonical_divisor(G) - D)]
    return sizes[0] - sizes[1], D.degree + 1 - genus(G)
