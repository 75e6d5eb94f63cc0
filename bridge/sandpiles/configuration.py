"""Configurations: sand on the vertices other than the sink."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from math import gcd, lcm
from operator import add, sub
from typing import Any

from bridge.algebra.quotient import Quotient
from bridge.graphs import firing
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles import reduction
from bridge.sandpiles.chips import Chips


class Configuration(Chips):
    """Made by `Sandpile.configuration`. `+`, `-` and `*` act entry by entry, without toppling.

    >>> from bridge import Sandpile
    >>> c = Sandpile.from_family("complete:3").configuration([5, 0])
    >>> c.stabilize(), c.odometer()
    (Configuration(0, 1), Configuration(3, 1))
    """

    _counts_sink = False

    def stabilize(self) -> Configuration:
        return self._from_full(self._graph, reduction.stabilize(self._graph, self._full)[0])

    def odometer(self) -> Configuration:
        """How often each vertex fires in the stabilization."""
        return self._from_full(self._graph, reduction.stabilize(self._graph, self._full)[1])

    def stable_add(self, other: Sequence[int] | Mapping[Any, int]) -> Configuration:
        return (self + other).stabilize()

    def can_fire(self, script: Sequence[int] | Mapping[Any, int]) -> bool:
        """Whether the script-firing is legal: the script is non-negative and not 0, and leaves no firer in debt."""
        counts = self._like(script)
        return any(counts) and min(counts) >= 0 and all(c >= 0 for c, k in zip(self.fire_script(counts), counts) if k)

    def dual(self) -> Configuration:
        """The maximal stable configuration minus this one. It exchanges recurrents and superstables."""
        return self._from_full(self._graph, list(map(sub, firing.maximal_stable(self._graph), self._full)))

    def is_stable(self) -> bool:
        return min(self.dual(), default=0) >= 0

    def is_recurrent(self) -> bool:
        return self.is_stable() and _burns(self._graph, self._full)

    def is_superstable(self) -> bool:
        return self.dual().is_recurrent()

    def equivalent_recurrent(self) -> Configuration:
        """The recurrent configuration of this one's class. Entries may be negative."""
        return self._from_full(self._graph, reduction.recurrent_in_class(self._graph, self._full))

    def equivalent_superstable(self) -> Configuration:
        return self._from_full(self._graph, reduction.superstable_in_class(self._graph, self._full))

    def is_equivalent(self, other: Sequence[int] | Mapping[Any, int]) -> bool:
        """Whether the difference lies in the reduced Laplacian lattice."""
        return not any((self - other).equivalent_superstable())

    def inverse(self) -> Configuration:
        """The recurrent configuration of the inverse class."""
        return (-self).equivalent_recurrent()

    def order(self) -> int:
        """The order of the class in the sandpile group."""
        group = sandpile_group(self._graph)
        return lcm(*(d // gcd(d, x) for (d, _), x in zip(group.coordinates, group.key(self._values))))


@lru_cache(maxsize=2)
def sandpile_group(graph: Multigraph) -> Quotient:
    return Quotient(graph.reduced_columns(), len(graph) - 1)


@lru_cache(maxsize=2)
def _burning_configuration(graph: Multigraph) -> list[int]:
    return reduction.burning(graph)[0]


def _burns(graph: Multigraph, stable: list[int]) -> bool:
    """Speer's test: a stable configuration is recurrent exactly if adding the burning configuration returns it."""
    after = reduction.stabilize(graph, list(map(add, stable, _burning_configuration(graph))))[0]
    return graph.without_sink(after) == graph.without_sink(stable)


def superstables(graph: Multigraph) -> Iterator[Configuration]:
    """In lexicographic order. They are closed under removing sand, so they can be counted through like an odometer."""
    top = firing.maximal_stable(graph)
    dual = list(top)
    while True:
        yield Configuration._from_full(graph, list(map(sub, top, dual)))
        for v in reversed(graph.nonsink):
            dual[v] -= 1
            if dual[v] >= 0 and _burns(graph, dual):
                break
            dual[v] = top[v]
        else:
            return
