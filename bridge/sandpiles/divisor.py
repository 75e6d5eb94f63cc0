"""Divisors: chips on all vertices, up to firing. Loops play no part here, as they play none in the ideal."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import cast

from bridge.algebra.quotient import Quotient
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.common.pickling import Pickled
from bridge.execution.work import time_limit
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.chips import Chips, Values
from bridge.sandpiles.configuration import sandpile_group
from bridge.sandpiles.divisors import linear_systems, ranks
from bridge.sandpiles.simplicial import SimplicialComplex


class Divisor(Chips):
    """Chips on all vertices, the sink included: `Divisor(G, values)`, or `G.divisor(values)`.

    It is a sequence of ints in vertex order, with the arithmetic of a `Configuration`. Loops play no part.

    `graph` is the `Sandpile`.

    >>> D = Sandpile.from_family("cycle:4").divisor([2, 0, 0, 0])
    >>> sorted(D.linear_system()), D.rank()
    ([Divisor(0, 0, 2, 0), Divisor(0, 1, 0, 1), Divisor(2, 0, 0, 0)], 1)
    """

    _counts_sink = True

    def is_effective(self) -> bool:
        """Whether no entry is negative.

        >>> Sandpile.from_family("cycle:3").divisor([2, -1, 0]).is_effective()
        False
        """
        return min(self) >= 0

    def is_equivalent(self, other: Values) -> bool:
        """Linear equivalence: the difference is in the Laplacian lattice.

        `other` is another of the same kind, or its values.

        >>> Sandpile.from_family("cycle:3").divisor([2, 0, 0]).is_equivalent([0, 1, 1])
        True
        """
        return not any((self - other).q_reduced())

    def is_winnable(self) -> bool:
        """Whether an effective divisor is equivalent to it. Then `D.script_to(D.q_reduced())` wins the dollar game.

        >>> Sandpile.from_family("cycle:3").divisor([2, -1, 0]).is_winnable()
        True
        """
        return self.q_reduced().is_effective()

    def script_to(self, other: Values) -> Divisor | None:
        """A script s with `self.fire_script(s) == other`, or None if the two are not equivalent.

        On an undirected or strongly connected graph it is the least script without a negative entry.

        >>> Sandpile.from_family("cycle:3").divisor([2, -1, 0]).script_to([0, 0, 1])
        Divisor(1, 0, 0)
        """
        script = linear_systems.script_taking(self._graph, self - other)
        return None if script is None else self._with(script)

    def q_reduced(self, q: Hashable | None = None) -> Divisor:
        """The equivalent divisor that is superstable off q, the sink by default.

        On a directed graph there can be several, even with the same number of chips on q. Of those with the most on
        q, this is the least in the sandpile order: the normal form modulo I_h(G).

        >>> Sandpile.from_family("cycle:4").divisor([0, 1, 0, 1]).q_reduced(0)
        Divisor(2, 0, 0, 0)
        """
        graph = self._graph if q is None else self._graph.with_sink(self._graph.position(q))
        return self._from_full(self._graph, linear_systems.reduced(graph, self))

    def linear_system(self) -> LinearSystem:
        """All equivalent effective divisors, found as they are asked for.

        The collection has `len`, `in` and `bool`.

        >>> len(Sandpile.from_family("cycle:4").divisor([2, 0, 0, 0]).linear_system())
        3
        """
        return LinearSystem(self.q_reduced())

    def rank(self) -> int:
        """The Baker-Norine rank: the greatest r such that D - E is equivalent to an effective divisor for every
        effective E of degree r. It is -1 if the linear system is empty. The graph must be undirected.

        >>> canonical_divisor(Sandpile.from_family("complete:4")).rank()
        2
        """
        return self.rank_witness().degree - 1

    def rank_witness(self) -> Divisor:
        """An effective divisor E of degree rank + 1 such that D - E is not winnable. The graph must be undirected.

        >>> D = Sandpile.from_family("cycle:4").divisor([2, 0, 0, 0])
        >>> E = D.rank_witness()
        >>> E.degree, (D - E).is_winnable()
        (2, False)
        """
        self._graph.require_undirected("the rank of a divisor")
        return self._with(ranks.witness(self._graph, self))

    def coordinates(self) -> Vector:
        """The class in `class_group(G)`, with the degree last. For degree 0 this is the Abel-Jacobi map.

        Equal coordinates mean equivalent divisors, and coordinates add. The generators are one choice among many, and
        may change between releases.

        >>> Sandpile.from_family("cycle:4").divisor([4, 0, 0, -1]).coordinates()
        (0, 3)
        """
        graph = self._graph
        return (*jacobian(graph).key(graph.without_sink(self)), self.degree)

    def order(self, *, timeout: float | None = None, check: bool = False) -> int:
        """The order of the class in the Jacobian: the least positive multiple that is equivalent to 0. The degree must
        be 0.

        `timeout` is in seconds. `check` confirms the order in plain Python.

        >>> Sandpile.from_family("prism:3").divisor({0: 1, 1: -1}).order()
        15
        """
        if self.degree:
            raise InputError(f"a divisor of degree {self.degree} has infinite order; only degree 0 is in the Jacobian")
        with time_limit(timeout):
            [order] = jacobian(self._graph).orders([self._graph.without_sink(self)])
            if check:
                from bridge.sandpiles.checking.groups import confirm_order

                confirm_order(self._graph, self, order, with_sink=True)
            return order

    def support_complex(self) -> SimplicialComplex:
        """The sets of vertices that lie in the support of some divisor of the linear system.

        By Hochster's formula its homology gives the Betti numbers of the divisor's class.

        >>> Sandpile.from_family("cycle:4").divisor([2, 0, 0, 0]).support_complex()
        complex with facets {0}, {1, 3}, {2}
        """
        graph, everything = self._graph, (1 << len(self)) - 1
        if (self - [1] * len(self)).linear_system():
            return SimplicialComplex._of(graph.labels, [everything])
        system = linear_systems.effective_divisors(graph, self)
        return SimplicialComplex._of(graph.labels, (sum(1 << v for v, c in enumerate(E) if c) for E in system))

    def is_nonspecial(self) -> bool:
        """Whether it has degree genus - 1 and an empty linear system. The graph must be undirected.

        >>> Sandpile.from_family("cycle:3").divisor([1, 0, -1]).is_nonspecial()
        True
        """
        self._graph.require_undirected("a non-special divisor")
        return self.degree == self._graph.genus - 1 and not self.linear_system()

    def is_alive(self) -> bool:
        """Whether no equivalent divisor is stable, so that firing never ends. Loops are left out of the degrees, and
        the graph must be undirected.

        >>> Sandpile.from_family("cycle:3").divisor([2, 1, 0]).is_alive()
        True
        """
        self._graph.require_undirected("an alive divisor")
        return not (self._like([degree - 1 for degree in self._graph.losses]) - self).linear_system()

    def is_minimally_alive(self) -> bool:
        """Whether it is alive, but not without any one of its chips.

        >>> Sandpile.from_family("cycle:3").divisor([2, 1, 0]).is_minimally_alive()
        True
        """
        return self.is_alive() and not any((self - {label: 1}).is_alive() for label in self._graph.labels)


@dataclass(frozen=True, repr=False)
class LinearSystem(Collection[Divisor], Pickled):
    """A lazy collection. `bool` and `in` are quick; `len` goes through it all."""

    _reduced: Divisor

    def __iter__(self) -> Iterator[Divisor]:
        graph = self._reduced._graph
        return (Divisor._from_full(graph, E) for E in linear_systems.effective_divisors(graph, self._reduced))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __bool__(self) -> bool:
        return self._reduced.is_effective()

    def __contains__(self, divisor: object) -> bool:
        try:
            candidate = self._reduced._like(cast(Values, divisor))
            return candidate.is_effective() and self._reduced.is_equivalent(candidate)
        except InputError:
            return False

    def __repr__(self) -> str:
        first = [repr(divisor) for divisor, _ in zip(self, range(21))]
        return "{" + ", ".join(first[:20] + (["..."] if len(first) > 20 else [])) + "}"


@lru_cache(maxsize=2)
def jacobian(graph: Multigraph) -> Quotient:
    """The classes of degree 0, by the chips off the sink: the sandpile group, modulo what firing the sink does."""
    if linear_systems.kernel(graph)[graph.sink] == 1:
        return sandpile_group(graph)
    from_sink = {v - (v > graph.sink): w for v, w in graph.links[graph.sink].items()}
    return Quotient([*graph.reduced_columns(), from_sink], len(graph) - 1, is_finite=True)
