"""The divisors of a given degree and rank: one of them, or all their classes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from bridge.common.errors import BackendTimeoutError
from bridge.common.integers import Vector, integer
from bridge.execution.limits import require
from bridge.execution.work import time_limit
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import Ways, follow
from bridge.routes.route import Facts
from bridge.routes.sand import SIDE_OF_RANK
from bridge.sandpiles.configuration import superstables
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.divisors.linear_systems import reduced
from bridge.sandpiles.divisors.narrowing import plain_bound, plain_divisor, residual, searches_on
from bridge.sandpiles.sandpile import Sandpile, graph_of, of_a_graph

if TYPE_CHECKING:
    from bridge.sandpiles.divisors.gonality_search import Searches


@of_a_graph
def find_divisor(
    G: Sandpile, degree: int, rank: int = 1, *, multiplicity_free: bool = False, timeout: float | None = None
) -> Divisor | None:
    """An effective divisor of that degree and of at least that rank, or None if there is none. Only this degree is
    searched, so finding a divisor can be far quicker than finding the gonality.

    `G` is an undirected `Sandpile`. With `multiplicity_free`, no vertex has more than one chip. `timeout` is in
    seconds.

    >>> G = Sandpile.from_family("petersen")
    >>> find_divisor(G, 3), find_divisor(G, 4).rank(), max(find_divisor(G, 4, multiplicity_free=True))
    (None, 1, 1)
    """
    graph = graph_of(G, "the rank of a divisor")
    degree, rank = integer(degree, "the degree"), max(0, integer(rank, "the rank"))
    with time_limit(timeout):
        found = _multiplicity_free(graph, degree, rank) if multiplicity_free else _effective(graph, degree, rank)
    return None if found is None else Divisor._from_full(graph, found)


@of_a_graph
def brill_noether_locus(G: Sandpile, degree: int, rank: int, *, multiplicity_free: bool = False) -> Iterator[Divisor]:
    """The classes of that degree and of at least that rank, lazily. Each comes once, as its `q_reduced()` divisor.

    `G` is an undirected `Sandpile`. With `multiplicity_free`, only the classes are listed that hold an effective
    divisor with at most one chip on each vertex. For a deadline, put the loop into a `time_limit`.

    >>> sorted(brill_noether_locus(Sandpile.from_family("complete:4"), 3, 1))
    [Divisor(0, 0, 0, 3), Divisor(0, 1, 1, 1), Divisor(1, 0, 1, 1), Divisor(1, 1, 0, 1)]
    """
    graph = graph_of(G, "the rank of a divisor")
    degree, rank = integer(degree, "the degree"), integer(rank, "the rank")
    classes = _free_classes(graph, degree, max(0, rank)) if multiplicity_free else _classes(graph, degree, rank)
    return (Divisor._from_full(graph, chips) for chips in classes)


def least_multiplicity_free(G: Sandpile, rank: int) -> Divisor | None:
    """A multiplicity-free divisor of that rank and of the least degree, if there is any. The search goes downwards, so
    that a timeout has the best one so far."""
    graph, best = graph_of(G), None
    degree = len(graph)
    try:
        while (found := find_divisor(G, degree, rank, multiplicity_free=True)) is not None:
            best, degree = found, degree - 1
    except BackendTimeoutError as error:
        if best is not None:
            error.bounds, error.divisor = (plain_bound(graph, rank), best.degree), best
        raise
    return best


def _searches(graph: Multigraph, degree: int, rank: int, base: int | None = None, is_free: bool = False) -> Searches:
    require("list_length", (degree + rank) * len(graph), "the search in this degree holds {} numbers")
    return searches_on(graph, rank, degree, base, is_free)


def _dual(graph: Multigraph, degree: int, rank: int) -> tuple[int, int]:
    """By Riemann-Roch, D has that degree and rank exactly if K - D has these."""
    return 2 * graph.genus - 2 - degree, rank - degree + graph.genus - 1


def _filled_up(graph: Multigraph, chips: list[int], degree: int) -> list[int]:
    return graph.padded(graph.without_sink(chips), chips[graph.sink] + degree - sum(chips))


def _effective(graph: Multigraph, degree: int, rank: int) -> list[int] | None:
    def directly(degree: int, rank: int) -> list[int] | None:
        if degree < plain_bound(graph, rank):
            return None
        found: list[int] | None = plain_divisor(graph, rank)
        if degree < sum(found or ()):
            found = _searches(graph, degree, rank).first(rank, degree)
        return found and _filled_up(graph, found, degree)

    def by_duality() -> list[int] | None:
        found = directly(*_dual(graph, degree, rank))
        return found and residual(graph, found)

    if not plain_bound(graph, rank) <= degree < sum(plain_divisor(graph, rank)):
        return directly(degree, rank)
    ways: Ways[list[int] | None] = {"direct": partial(directly, degree, rank), "duality": by_duality}
    return follow("divisor", SIDE_OF_RANK, Facts(size=degree, genus=graph.genus), ways)


def _multiplicity_free(graph: Multigraph, degree: int, rank: int) -> list[int] | None:
    if not plain_bound(graph, rank) <= degree <= len(graph):
        return None
    found: list[int] | None = [0] * len(graph)
    if rank > max(0, degree - graph.genus):  # else any divisor of this degree will do
        found = _searches(graph, degree, rank, is_free=True).first(rank, degree)
    if found is None:
        return None
    for v in [v for v, chips in enumerate(found) if not chips][: degree - sum(found)]:
        found[v] = 1
    return found


def _classes(graph: Multigraph, degree: int, rank: int) -> Iterator[list[int]]:
    """A class of rank r has at least r chips on the sink when it is reduced, which is what the search goes through."""

    def directly() -> Iterator[list[int]]:
        if degree >= plain_bound(graph, rank):
            yield from _searches(graph, degree, rank, graph.sink).each(rank, degree)

    def by_duality() -> Iterator[list[int]]:
        dual_degree, dual_rank = _dual(graph, degree, rank)
        if dual_degree >= plain_bound(graph, dual_rank):
            for chips in _searches(graph, dual_degree, dual_rank).each(dual_rank, dual_degree):
                yield residual(graph, chips)

    if rank < 0 or rank <= degree - graph.genus:  # every class has it
        return (graph.padded(c, degree - c.degree) for c in superstables(graph))
    ways = {"direct": directly, "duality": by_duality}
    return follow("locus", SIDE_OF_RANK, Facts(size=degree, genus=graph.genus), ways)


def _free_classes(graph: Multigraph, degree: int, rank: int) -> Iterator[list[int]]:
    if not plain_bound(graph, rank) <= degree <= len(graph):
        return
    sought = rank if rank > degree - graph.genus else 0
    seen: set[Vector] = set()
    for chips in _searches(graph, degree, sought, is_free=True).each(sought, degree):
        if tuple(form := reduced(graph, chips)) not in seen:
            seen.add(tuple(form))
            require("list_length", len(seen), "this locus has at least {} classes")
            yield form
