"""Radicals, primes, symbolic powers and polarizations, on the exponents of a monomial ideal's minimal generators."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, chain, compress
from typing import Any

from bridge.algebra import monomials
from bridge.algebra.ring import Ring
from bridge.algebra.staircase import minimal_monomials
from bridge.backends.duality import dual, lcm_of
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint, without_cycle_collection
from bridge.ideals.arguments import fresh_name


def radical(generators: Sequence[Vector], size: int) -> list[Vector]:
    if max(lcm_of(generators, size), default=0) <= 1:
        return list(generators)
    return sorted(minimal_monomials((tuple([1 if e else 0 for e in g]) for g in generators), size))


def associated_primes(generators: Sequence[Vector], size: int) -> tuple[Vector, ...]:
    """The radicals of the irreducible components."""
    places = list(range(size))
    with without_cycle_collection():
        found = dual(generators, lcm_of(generators, size), supports=True)
        return tuple(sorted(dict.fromkeys([tuple(compress(places, d)) for d in reversed(found)])))


def symbolic_power(generators: Sequence[Vector], k: int, size: int) -> list[Vector]:
    """The component of a power at a minimal prime is that power with all other variables set to 1. Their intersection
    is the dual of the sum of their duals."""
    if k == 0 or len(generators) <= 1:
        return monomials.power(generators, k, size)
    top = tuple([k * e for e in lcm_of(generators, size)])

    @cache  # of a square-free ideal, all primes of one height look alike
    def dual_of_power(local: frozenset[Vector], local_top: Vector) -> list[Vector]:
        return dual(sorted(monomials.power(list(local), k, len(local_top))), local_top)

    duals: list[Vector] = []
    for prime in associated_primes(radical(generators, size), size):
        checkpoint("symbolic power", len(duals), steps=len(generators))
        local = minimal_monomials([tuple(map(g.__getitem__, prime)) for g in generators], len(prime))
        exponents = [0] * size
        for found in dual_of_power(frozenset(local), tuple([top[v] for v in prime])):
            for v, exponent in zip(prime, found):
                exponents[v] = exponent
            duals.append(tuple(exponents))
        require("resolution", len(duals), "this symbolic power has over {} irreducible components")
    return dual(sorted(duals), top)


def polarization(generators: Sequence[Vector], ring: Ring) -> tuple[list[Vector], Ring]:
    """Each variable gives way to as many as its highest exponent. One that needs no more keeps its name."""
    counts = [max(1, e) for e in lcm_of(generators, len(ring))]
    require("variables", sum(counts), "the polarization would have {} variables")
    variables: list[Any] = []
    taken = set(ring.names)
    for variable, count in zip(ring.variables, counts):
        copies = [variable] if count == 1 else [fresh_name(taken, f"{variable}_{k}") for k in range(1, count + 1)]
        taken.update(map(str, copies))
        variables += copies
    starts = [0, *accumulate(counts)]
    wider = replace(
        ring,
        variables=tuple(variables),
        grading=tuple([weight for weight, count in zip(ring.weights, counts) for _ in range(count)]),
        order=tuple(chain.from_iterable(range(starts[v], starts[v + 1]) for v in ring.order)),
    )
    return [tuple([int(k < e) for e, count in zip(g, counts) for k in range(count)]) for g in generators], wider
