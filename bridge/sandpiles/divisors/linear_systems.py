"""Reduced divisors, complete linear systems and ranks, on plain vectors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import lcm
from operator import sub

from bridge.algebra.binomial import BinomialBasis, fibre
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector
from bridge.limits import require
from bridge.sandpiles.dynamics import toppling
from bridge.sandpiles.ideals.rings import homogeneous_ideal
from bridge.work import checkpoint


@lru_cache(maxsize=2)
def kernel(graph: Multigraph) -> Vector:
    """The primitive non-negative script that changes nothing."""
    if not any(graph.fired([0] * len(graph), [1] * len(graph))):
        return (1,) * len(graph)
    from_sink = [graph.links[graph.sink].get(v, 0) for v in graph.nonsink]
    if not any(from_sink):
        return tuple(graph.padded(from_sink, 1))
    solution = toppling.solve_exactly(graph, from_sink)
    scale = lcm(*(q for _, q in solution))
    return tuple(graph.padded([p * scale // q for p, q in solution], scale))


@lru_cache(maxsize=2)
def _basis(graph: Multigraph) -> BinomialBasis:
    return homogeneous_ideal(graph).groebner_basis()


def reduced(graph: Multigraph, divisor: Sequence[int]) -> list[int]:
    """The equivalent divisor that is superstable off the sink and, among those, has the most on the sink."""
    result = toppling.superstable_in_class(graph, divisor)
    if kernel(graph)[graph.sink] == 1:
        return result
    # Firing the sink is not a combination of the other firings, so the class holds several superstables.
    normal = list(_basis(graph)._rewriter.normal_form(graph.padded(graph.without_sink(result))))
    normal[graph.sink] += result[graph.sink]
    return normal


def effective_divisors(graph: Multigraph, divisor: Sequence[int]) -> Iterator[Vector]:
    """The complete linear system, one divisor at a time."""
    start = reduced(graph, divisor)
    if start[graph.sink] < 0:
        return iter(())
    return _by_borrowing(graph, start) if kernel(graph)[graph.sink] == 1 else fibre(tuple(start), _basis(graph).vectors)


def _by_borrowing(graph: Multigraph, start: list[int]) -> Iterator[Vector]:
    """Each effective divisor comes from the reduced one by a unique script of borrowing, and these scripts are closed
    under minima. So: the k-th vertex borrows once more, debts are settled by the least borrowing, and the branch is
    dropped if the sink or an earlier vertex would have to borrow."""
    stack = [(start, 0)]
    while stack:
        current, first = stack.pop()
        yield tuple(current)
        for k in range(first, len(graph)):
            checkpoint()
            if k == graph.sink:
                continue
            following, debtors = list(current), [k]
            while debtors and debtors[-1] >= k and debtors[-1] != graph.sink:
                v = debtors.pop()
                times = max(1, -(following[v] // graph.losses[v]))
                following[v] += times * graph.losses[v]
                for u, w in graph.links[v].items():
                    following[u] -= times * w
                    if following[u] < 0 <= following[u] + times * w:
                        debtors.append(u)
            if not debtors:
                stack.append((following, k))


def canonical(graph: Multigraph) -> list[int]:
    return [degree - 2 for degree in graph.losses]


def genus(graph: Multigraph) -> int:
    return sum(graph.losses) // 2 - len(graph) + 1


def rank(graph: Multigraph, divisor: Sequence[int]) -> int:
    """On an undirected graph. Above degree g - 1, Riemann-Roch passes to K - D, which has the smaller rank."""
    excess = sum(divisor) + 1 - genus(graph)
    if excess > 0:
        return excess + rank_by_search(graph, list(map(sub, canonical(graph), divisor)))
    return rank_by_search(graph, divisor)


def rank_by_search(graph: Multigraph, divisor: Sequence[int]) -> int:
    """One less than the fewest chips whose removal leaves nothing effective.

    From an effective divisor D, such a removal takes more than D(v) at some vertex v. So the search runs over reduced
    divisors by ascending cost, and each step removes D(v) + 1 chips at one vertex. It holds the dual configuration,
    for which removing and reducing is adding sand and stabilizing.
    """
    sink, top = graph.sink, toppling.maximal_stable(graph)
    start = tuple(toppling.recurrent_in_class(graph, list(map(sub, top, divisor))))
    best = max(0, top[sink] - start[sink] + 1)
    levels: dict[int, set[Vector]] = {0: {start}}
    while levels and (cost := min(levels)) < best:
        for dual in levels.pop(cost):
            checkpoint()
            for v in graph.nonsink:
                spent = cost + top[v] - dual[v] + 1
                if spent < best:
                    following = toppling.stabilize(graph, [*dual[:v], top[v] + 1, *dual[v + 1 :]])[0]
                    best = min(best, spent + max(0, top[sink] - following[sink] + 1))
                    if spent + 1 < best:
                        levels.setdefault(spent, set()).add(tuple(following))
                        require("list_length", len(levels[spent]), "the search for this rank holds {} divisors")
    return best - 1
