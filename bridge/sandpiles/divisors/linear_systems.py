"""Reduced divisors, complete linear systems and the scripts between divisors, on plain vectors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import lcm
from operator import add

from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.rewriting import fibre
from bridge.common.integers import Vector, extended_gcd
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.dynamics import toppling
from bridge.sandpiles.ideals.rings import homogeneous_ideal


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
    if graph.is_undirected or kernel(graph)[graph.sink] == 1:
        return result
    # Firing the sink is not a combination of the other firings, so the class holds several superstables.
    normal = list(_basis(graph)._rewriter.normal_form(graph.padded(graph.without_sink(result))))
    normal[graph.sink] += result[graph.sink]
    return normal


def script_taking(graph: Multigraph, chips: Sequence[int]) -> list[int] | None:
    """A script that takes exactly these chips, if there is one. A multiple of the kernel is added, to make it the least
    that is not negative where the kernel is positive."""
    if sum(chips):
        return None
    null = kernel(graph)
    script = graph.padded([0] * (len(graph) - 1), _firings_of_the_sink(graph, chips))
    rest = toppling.script_taking(graph, graph.fired(chips, script))
    if rest is None:
        return None
    script = list(map(add, script, rest))
    shift = min(s // k for s, k in zip(script, null) if k)
    return [s - shift * k for s, k in zip(script, null)]


def _firings_of_the_sink(graph: Multigraph, chips: Sequence[int]) -> int:
    """The rational scripts are x + t * kernel / m, where m is the kernel's entry at the sink. For a whole one,
    t * kernel = -m * x modulo m, and a combination of these congruences has the coefficient 1."""
    null = kernel(graph)
    modulus = common = null[graph.sink]
    times = 0  # t * common = times, modulo the modulus
    if modulus > 1:
        for k, (p, q) in zip(graph.without_sink(null), toppling.solve_exactly(graph, graph.without_sink(chips))):
            common, of_this, of_earlier = extended_gcd(k, common)
            times = (of_earlier * times - of_this * (modulus * p // q)) % modulus
    return times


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
