"""Narrowing the gonality down, from below and from above."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import sub
from typing import TYPE_CHECKING

from bridge.common.concurrency import cached_property
from bridge.common.errors import BackendTimeoutError, InputError
from bridge.execution.limits import require
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.divisors.linear_systems import canonical, reduced

if TYPE_CHECKING:
    from bridge.sandpiles.divisors.gonality_search import Attempt, Searches

_SMALL_VERTICES = 10  # up to which a simple graph is settled within a tenth of a second, even in Python
_MOST_CHIPS = 2**30  # that the arrays of a search hold safely
_SHARE_FROM_ABOVE = 0.25  # of the work of ruling degrees out, that goes into finding a better divisor


def plain_divisor(graph: Multigraph, rank: int) -> list[int]:
    """One of that rank that needs no search: so many chips on each vertex, or by Riemann-Roch any g more than that."""
    g, n = graph.genus, len(graph)
    return [rank] * n if rank * n < rank + g else graph.padded([0] * (n - 1), rank + g)


def plain_bound(graph: Multigraph, rank: int) -> int:
    """No divisor of a smaller degree has that rank: by Clifford's theorem, and since a least degree is at most the
    treewidth."""
    return max(rank + min(rank, graph.genus), min(map(len, graph.links)) if rank else 0)


def searches_on(graph: Multigraph, rank: int, most: int, base: int | None = None, is_free: bool = False) -> Searches:
    from bridge.sandpiles.divisors.gonality_search import Searches

    require("list_length", min(rank, graph.genus) * len(graph), "the search for this rank holds {} numbers")
    return Searches(graph, most, base, is_free)


def residual(graph: Multigraph, divisor: Sequence[int]) -> list[int]:
    """The reduced form of K - D."""
    return reduced(graph, list(map(sub, canonical(graph), divisor)))


def least_divisor(
    graph: Multigraph, rank: int, lowest: int, below: int | None = None, start: Sequence[int] | None = None
) -> list[int]:
    """An effective divisor of that rank and of the least degree, which is known to be at least `lowest`. It is empty if
    that degree is not below `below`. `start` is claimed to have the rank."""
    is_small = rank == 1 and 1 < len(graph) <= _SMALL_VERTICES and start is None and below is None
    if is_small and (neighbours := _neighbours_if_simple(graph)):
        from bridge.sandpiles.divisors import gonality_search

        with suppress(BackendTimeoutError):  # the search below runs into the deadline too, and reports its bounds
            return gonality_search.on_a_small_graph(neighbours)
    state = _Narrowing(graph, rank, lowest, below)
    try:
        if start is not None:
            state.start_from(start)
        state.run()
    except BackendTimeoutError as error:
        error.args = (f"the gonality of rank {rank} is at least {state.low} and at most {sum(state.best)}: {error}",)
        error.bounds, error.divisor = (state.low, sum(state.best)), Divisor._from_full(graph, state.best)
        raise
    return state.best if below is None or sum(state.best) < below else []


def _neighbours_if_simple(graph: Multigraph) -> list[int] | None:
    """As sets of bits."""
    neighbours = []
    for v, heads in enumerate(graph.out):
        bits = 0
        for u, weight in heads.items():
            if weight > 1 or u == v:
                return None
            bits |= 1 << u
        neighbours.append(bits)
    return neighbours


class _Narrowing:
    """No divisor of a degree below `low` has the rank, and `best` has it."""

    def __init__(self, graph: Multigraph, rank: int, lowest: int, below: int | None) -> None:
        self._graph, self._rank, self._below, self._genus = graph, rank, below, graph.genus
        self.low, self.best = max(lowest, plain_bound(graph, rank)), plain_divisor(graph, rank)
        self._has_bounds = False
        self._cuts: Iterator[list[int]] | None = None
        self._from_above: Attempt | None = None
        self._credit = 0.0  # the work that is due to it

    @cached_property
    def _searches(self) -> Searches:
        return searches_on(self._graph, self._rank, sum(self.best))

    @property
    def _end(self) -> int:
        """The first degree that is of no interest."""
        return sum(self.best) if self._below is None else min(sum(self.best), self._below)

    def start_from(self, start: Sequence[int]) -> None:
        effective = list(start) if min(start) >= 0 else reduced(self._graph, start)
        if sum(effective) < self._rank + self._genus and min(effective) < self._rank:  # else it surely has the rank
            if min(effective) < 0 or not self._has_rank(effective):
                raise InputError(
                    f"the divisor to start from must have rank at least {self._rank}, and its rank is less"
                )
        self.best = min(effective, self.best, key=sum)

    def _has_rank(self, effective: list[int]) -> bool:
        rank, excess = self._rank, sum(effective) + 1 - self._genus
        if excess > 0:
            effective, rank = residual(self._graph, effective), rank - excess
        if min(effective) < 0 or sum(effective) >= _MOST_CHIPS:
            return Divisor._from_full(self._graph, effective).rank() >= rank
        return searches_on(self._graph, rank, sum(effective)).has_rank(effective, rank)

    def run(self) -> None:
        g = self._genus
        while self.low < self._end:
            if self.low >= g:  # K - D has the smaller rank and degree
                rank, lowest = self._rank - self.low + g - 1, 2 * g - 2 - self.low
                highest = lowest
            else:
                rank, lowest, highest = self._rank, self.low, min(self._end, g) - 1
            if rank > lowest:
                self._record(1, None)
            elif rank == 0:
                self._record(0, [0] * len(self._graph))
            elif (outcome := self._searches.quickly(rank, lowest, highest)) != (0, None):
                self._record(*outcome)
            elif not self._has_bounds:
                self._take_bounds()
            else:
                self._settle(self._searches.attempt(rank, lowest))

    def _record(self, ruled_out: int, found: list[int] | None) -> None:
        """So many more degrees have no divisor. `found` is one for the next, or for K - D from the genus on."""
        self.low += ruled_out
        if found is not None and self.low < self._genus:
            self.best = found
        elif found is not None:
            found[self._graph.sink] += 2 * self._genus - 2 - self.low - sum(found)
            self.best = residual(self._graph, found)

    def _take_bounds(self) -> None:
        from bridge.sandpiles.divisors.gonality_search import off_an_independent_set, treewidth_bound

        self.low = max(self.low, treewidth_bound(self._graph) + self._rank - 1)
        self.best = min(self.best, [self._rank * x for x in off_an_independent_set(self._graph)], key=sum)
        self._has_bounds = True

    def _settle(self, attempt: Attempt) -> None:
        """The lowest degree that is open, unless the search from above closes the gap first."""
        low = self.low
        while True:
            self._credit += _SHARE_FROM_ABOVE * attempt.advance()
            if attempt.is_over:
                self._record(int(attempt.found is None), attempt.found)
                return
            while self._credit > 0 and self.low < (degree := min(self._end, self._genus) - 1):
                self._improve(degree)
            if self.low > low or self.low >= self._end:
                return

    def _improve(self, degree: int) -> None:
        """First from a few cuts, and then by a whole search."""
        from bridge.sandpiles.divisors.gonality_search import COMPLETION, along_cuts

        self._cuts = self._cuts or along_cuts(self._graph)
        if (root := next(self._cuts, None)) is not None:
            self._credit -= COMPLETION
            self.best = self._searches.completed([self._rank * x for x in root], self._rank, degree) or self.best
            return
        attempt = self._from_above = self._from_above or self._searches.attempt(self._rank, degree)
        self._credit -= attempt.advance()
        if attempt.is_over:
            self._from_above = None
            if attempt.found is None:
                self.low = degree + 1
            else:
                self.best = attempt.found
