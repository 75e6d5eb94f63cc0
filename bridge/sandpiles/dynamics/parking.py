"""Parking functions: the superstable configurations, as divisors."""

from __future__ import annotations

from collections.abc import Iterator

from bridge.sandpiles.chips import Values
from bridge.sandpiles.configuration import Configuration
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.sandpile import Sandpile, graph_of, of_a_graph


@of_a_graph
def parking_functions(G: Sandpile) -> Iterator[Divisor]:
    """The superstables, each with -1 at the sink.

    `G` is a `Sandpile`.

    >>> list(parking_functions(Sandpile.from_family("cycle:2")))
    [Divisor(0, -1), Divisor(1, -1)]
    """
    graph = graph_of(G)
    return (Divisor._from_full(graph, graph.padded(c, -1)) for c in G.superstables())


@of_a_graph
def is_parking_function(G: Sandpile, values: Values) -> bool:
    """Whether the values, which include the sink, are -1 there and superstable elsewhere.

    `G` is a `Sandpile`.

    >>> is_parking_function(Sandpile.from_family("cycle:3"), [1, 0, -1])
    True
    """
    graph = graph_of(G)
    divisor = G.divisor(values)
    return divisor[graph.sink] == -1 and Configuration._from_full(graph, divisor).is_superstable()
