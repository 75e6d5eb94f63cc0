"""The answers that need only the primes of the leading monomials."""

from __future__ import annotations

from itertools import compress, pairwise

from bridge.algebra.groebner import GroebnerBasis
from bridge.backends.combinatorial import covers
from bridge.backends.duality import dual, lcm_of
from bridge.backends.problems import Problem
from bridge.backends.questions.leads import Extent, Height, NestedExtent, TopPrimes
from bridge.execution.work import checkpoint


def _basis(problem: Problem) -> GroebnerBasis:
    assert problem.known_basis is not None
    return problem.known_basis


def height(problem: Problem, question: Height) -> int:
    return covers.smallest_size(_basis(problem).supports)


def top_primes(problem: Problem, question: TopPrimes) -> list[int]:
    return covers.all_of_size(_basis(problem).supports, question.height)


def nested_extent(problem: Problem, question: NestedExtent) -> Extent | None:
    basis, ring = _basis(problem), problem.ring
    top = lcm_of(basis.leads, len(ring))
    bits = [1 << v for v in range(len(ring))]
    highest: dict[int, int] = {}  # by prime, the greatest degree of a component's socle
    for generator in dual(basis.leads, top):
        checkpoint(steps=2)
        prime = sum(compress(bits, generator))
        highest[prime] = max(highest.get(prime, 0), sum(compress(top, generator)) - sum(generator))
    primes = sorted(highest, key=int.bit_count)
    if any(smaller & ~larger for smaller, larger in pairwise(primes)):
        return None
    if any(basis.tails) and any(p != sum(bits[v] for v in ring.order[: p.bit_count()]) for p in primes):
        return None
    return Extent(primes[-1].bit_count(), max(highest.values()), len(primes) == 1)
