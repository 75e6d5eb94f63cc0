"""Configurations: sand on the vertices other than the sink."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from operator import add, sub

from bridge.algebra.quotient import Quotient
from bridge.backends.trees import group_of
from bridge.execution.work import checkpoint, time_limit
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.chips import Chips, Values
from bridge.sandpiles.dynamics import toppling


class Configuration(Chips):
    """Sand on the vertices other than the sink: `Configuration(G, values)`, or `G.configuration(values)`.

    It is a sequence of ints in vertex order. `+`, `-` and `*` act entry by entry, without toppling; `<` is
    lexicographic.

    `graph` is the `Sandpile`.

    >>> c = Sandpile.from_family("complete:3").configuration([5, 0])
    >>> c.stabilize(), c.odometer()
    (Configuration(0, 1), Configuration(3, 1))
    """

    _counts_sink = False

    def stabilize(self) -> Configuration:
        """The configuration that is left when no vertex can topple. A vertex topples when it has at least its
        out-degree, and sends one grain along each out-edge. The order does not matter, and any number of grains is
        exact.

        >>> Sandpile.from_family("sinkgrid:1x3").configuration([0, 10**30, 0]).stabilize()
        Configuration(2, 0, 2)
        """
        return self._from_full(self._graph, toppling.stabilize(self._graph, self._full)[0])

    def odometer(self) -> Configuration:
        """How often each vertex fires in the stabilization.

        >>> Sandpile.from_family("sinkgrid:1x3").configuration([0, 16, 0]).odometer()
        Configuration(1, 4, 1)
        """
        return self._from_full(self._graph, toppling.stabilize(self._graph, self._full)[1])

    def stable_add(self, other: Values) -> Configuration:
        """The stabilization of the sum. On recurrents this is the operation of the sandpile group.

        `other` is another of the same kind, or its values.

        >>> Sandpile.from_family("cycle:3").configuration([1, 0]).stable_add([1, 0])
        Configuration(0, 1)
        """
        return (self + other).stabilize()

    def can_fire(self, script: Values) -> bool:
        """Whether the script-firing is legal: the script is non-negative and not 0, and leaves no firer in debt.

        >>> c = Sandpile.from_family("cycle:3").configuration([1, 1])
        >>> c.can_fire([1, 0]), c.can_fire([1, 1])
        (False, True)
        """
        counts = self._like(script)
        return any(counts) and min(counts) >= 0 and all(c >= 0 for c, k in zip(self.fire_script(counts), counts) if k)

    def dual(self) -> Configuration:
        """The maximal stable configuration minus this one. It exchanges recurrents and superstables.

        >>> Sandpile.from_family("cycle:3").configuration([1, 0]).dual()
        Configuration(0, 1)
        """
        return self._from_full(self._graph, list(map(sub, toppling.maximal_stable(self._graph), self._full)))

    def is_stable(self) -> bool:
        """Whether every vertex has fewer grains than its out-degree, loops included.

        >>> Sandpile.from_family("cycle:3").configuration([2, 0]).is_stable()
        False
        """
        return min(self.dual(), default=0) >= 0

    def is_recurrent(self) -> bool:
        """Whether it is stable, and can be reached from every configuration by adding sand and stabilizing.

        >>> Sandpile.from_family("cycle:3").configuration([1, 0]).is_recurrent()
        True
        """
        return self.is_stable() and _burns(self._graph, self._full)

    def is_superstable(self) -> bool:
        """Whether it is non-negative, and no script can fire from it legally.

        >>> Sandpile.from_family("cycle:3").configuration([1, 1]).is_superstable()
        False
        """
        return self.dual().is_recurrent()

    def equivalent_recurrent(self) -> Configuration:
        """The recurrent configuration of this one's class. Entries may be negative.

        >>> Sandpile.from_family("cycle:3").configuration([-1, 0]).equivalent_recurrent()
        Configuration(0, 1)
        """
        return self._from_full(self._graph, toppling.recurrent_in_class(self._graph, self._full))

    def equivalent_superstable(self) -> Configuration:
        """The superstable configuration of this one's class. Entries may be negative.

        >>> Sandpile.from_family("cycle:3").configuration([1, 1]).equivalent_superstable()
        Configuration(0, 0)
        """
        return self._from_full(self._graph, toppling.superstable_in_class(self._graph, self._full))

    def is_equivalent(self, other: Values) -> bool:
        """Whether the difference lies in the reduced Laplacian lattice.

        `other` is another of the same kind, or its values.

        >>> Sandpile.from_family("cycle:3").configuration([3, 0]).is_equivalent([0, 0])
        True
        """
        return not any((self - other).equivalent_superstable())

    def script_to(self, other: Values) -> Configuration | None:
        """The one script s with `self.fire_script(s) == other`, or None if the two are not equivalent.

        >>> Sandpile.from_family("cycle:3").configuration([3, 0]).script_to([0, 0])
        Configuration(2, 1)
        """
        script = toppling.script_taking(self._graph, (self - other)._full)
        return None if script is None else self._from_full(self._graph, script)

    def inverse(self) -> Configuration:
        """The recurrent configuration of the inverse class.

        >>> Sandpile.from_family("cycle:3").configuration([1, 0]).inverse()
        Configuration(0, 1)
        """
        return (-self).equivalent_recurrent()

    def order(self, *, timeout: float | None = None, check: bool = False) -> int:
        """The order of the class in the sandpile group.

        `timeout` is in seconds. `check` confirms the order by plain firing.

        >>> Sandpile.from_family("cycle:6").configuration({1: 1}).order()
        3
        """
        with time_limit(timeout):
            [order] = sandpile_group(self._graph).orders([self._values])
            if check:
                from bridge.sandpiles.checking.groups import confirm_order

                confirm_order(self._graph, self._full, order, with_sink=False)
            return order


@lru_cache(maxsize=2)
def sandpile_group(graph: Multigraph) -> Quotient:
    return group_of(graph)


@lru_cache(maxsize=2)
def _burning_configuration(graph: Multigraph) -> list[int]:
    return toppling.burning(graph)[0]


def _burns(graph: Multigraph, stable: list[int]) -> bool:
    """Speer's test: a stable configuration is recurrent exactly if adding the burning configuration returns it."""
    after = toppling.stabilize(graph, list(map(add, stable, _burning_configuration(graph))))[0]
    return graph.without_sink(after) == graph.without_sink(stable)


def superstables(graph: Multigraph) -> Iterator[Configuration]:
    """In lexicographic order. They are closed under removing sand, so they can be counted through like an odometer."""
    top = toppling.maximal_stable(graph)
    dual = list(top)
    while True:
        yield Configuration._from_full(graph, list(map(sub, top, dual)))
        for v in reversed(graph.nonsink):
            checkpoint()
            dual[v] -= 1
            if dual[v] >= 0 and _burns(graph, dual):
                break
            dual[v] = top[v]
        else:
            return
