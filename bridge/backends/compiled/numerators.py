"""Hilbert numerators of monomial ideals, for ideals whose Schreyer frame is too large to list.

The fallback has a routine of its own for this, and the two share no code, so that each can check the other.

The ideal is first made square-free. Each exponent e that a variable has in some generator gets a bit, which stands for
the power that leads from the next lower such exponent to e. A monomial is the set of its bits, and the numerator does
not change. Then N(I) = N(I + p) + q^deg(p) N(I : p), where p is a power of the commonest variable.

Here the numerators are sparse and their coefficients have any size. Where the degrees are low, the kernel takes each
part whose coefficients fit in words.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from functools import reduce
from operator import or_

import numpy as np

from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.graphs.subsets import members
from bridge.kernels import numerators as kernels
from bridge.kernels.arrays import as_words
from bridge.kernels.runtime import DONE, NEEDS_ROOM, NEEDS_SCRATCH, OVERFLOW

Polynomial = dict[int, int]  # the non-zero coefficients, by degree

_SAMPLE = 32  # generators that are enough to tell which variable is common
_MOST_BITS = 4096  # beyond which the kernel's rows are mostly long runs of zeros
_WIDEST = 64  # variables and generators, beyond which a coefficient is likely to outgrow a word
_FEW_TERMS, _SPARSEST = 4, 4  # FLINT multiplies quicker if both have more terms, and no more degrees for each
_SLICE = 5_000_000  # of the kernel's steps
_KERNEL_STEPS_IN_STEP = 1000


def numerator(monomials: Sequence[Sequence[int]], weights: Sequence[int], is_dense: bool = False) -> Polynomial:
    """Of the quotient by these minimal generators, where the variables have these degrees.

    >>> numerator([(2, 0), (1, 1)], [1, 1]) == {0: 1, 2: -2, 3: 1}
    True
    """
    generators = [0] * len(monomials)
    degrees: list[int] = []  # of each bit
    chains: list[int] = []  # for each bit, all the bits of its variable
    for weight, exponents in zip(weights, zip(*monomials)):
        first, levels = len(degrees), sorted({0, *exponents})
        powers = {exponent: (1 << k) - 1 << first for k, exponent in enumerate(levels)}
        generators = [generator | powers[exponent] for generator, exponent in zip(generators, exponents)]
        degrees += [weight * (higher - lower) for lower, higher in zip(levels, levels[1:])]
        chains += [powers[levels[-1]]] * (len(levels) - 1)
    return _Splitting(degrees, chains, is_dense).numerator(generators)


class _Kernel:
    """The kernel's arrays for all ideals in some bits."""

    def __init__(self, degrees: list[int], chains: list[int]) -> None:
        self._chains = set(chains)
        self._state = kernels.new_splitting(np.array(degrees), np.array([chain.bit_length() - 1 for chain in chains]))

    def numerator(self, generators: list[int]) -> Polynomial | None:
        """None if its coefficients are too large, or are likely to be."""
        if min(len(generators), len(self._chains)) > _WIDEST:
            support = reduce(or_, generators)
            if sum(1 for chain in self._chains if chain & support) > _WIDEST:
                return None
        state, status = kernels.begun(self._state, as_words(generators, self._state.rows.shape[1])), None
        while status not in (DONE, OVERFLOW):
            before = int(state.counts.steps)
            status = kernels.split(state, _SLICE)
            checkpoint("Hilbert series", steps=20 + (int(state.counts.steps) - before) // _KERNEL_STEPS_IN_STEP)
            if status == NEEDS_ROOM:
                state = kernels.with_more_room(state)
            elif status == NEEDS_SCRATCH:
                state = kernels.with_fresh_memory(state)
        self._state = state
        return (
            None if status == OVERFLOW else {d: c for d, c in enumerate(state.terms[: state.starts[1]].tolist()) if c}
        )


class _Splitting:
    def __init__(self, degrees: list[int], chains: list[int], is_dense: bool) -> None:
        self._degrees, self._chains = degrees, chains
        self._known: dict[frozenset[int], Polynomial] = {}
        self._terms = 0  # in all that is known
        self._kernel = _Kernel(degrees, chains) if is_dense and 0 < len(degrees) < _MOST_BITS else None

    def numerator(self, generators: list[int]) -> Polynomial:
        """The calls are kept on a list, since they can nest deeper than Python allows."""
        calls, reply = [self._call(generators)], None
        while calls:
            try:
                calls.append(self._call(calls[-1].send(reply)))  # type: ignore[arg-type]
                reply = None
            except StopIteration as finished:
                calls.pop()
                reply = finished.value
        assert reply is not None
        return reply

    def _call(self, generators: list[int]) -> Generator[list[int], Polynomial, Polynomial]:
        """It yields each smaller ideal whose numerator it needs, and is sent that. Parts that share no bit multiply."""
        if self._kernel and (whole := self._kernel.numerator(generators)) is not None:
            return whole
        factors = [{0: 1}]
        for part in _connected_parts(generators):
            if len(part) == 1:
                factor = {0: 1, self._degree(part[0]): -1} if part[0] else {}
            elif (key := frozenset(part)) in self._known:
                factor = self._known[key]
            elif self._kernel and len(part) < len(generators):
                factor = self._known[key] = yield part
            else:
                checkpoint("Hilbert series", len(self._known), steps=20 + len(part))
                pivot = self._pivot(part)
                factor = yield [pivot, *(generator for generator in part if pivot & ~generator)]
                _add(factor, (yield _colon(part, pivot)), self._degree(pivot), 1)
                self._known[key], self._terms = factor, self._terms + len(factor)
                require("list_length", self._terms, "this Hilbert numerator needs room for over {} terms")
            factors.append(factor)
        return reduce(_times, sorted(factors, key=len))

    def _degree(self, monomial: int) -> int:
        return sum(self._degrees[bit] for bit in members(monomial))

    def _pivot(self, generators: list[int]) -> int:
        """The median power of the commonest variable, among the generators that are not just powers of it."""
        sample = generators[:: len(generators) // _SAMPLE + 1]
        [(commonest, _)] = Counter(bit for generator in sample for bit in members(generator)).most_common(1)
        chain = self._chains[commonest]
        powers = sorted(generator & chain for generator in generators if generator & chain and generator & ~chain)
        return powers[len(powers) // 2]


def _connected_parts(generators: list[int]) -> Iterator[list[int]]:
    """A part's bits spread in sweeps, forwards and backwards in turn, so that one sweep can run along a whole chain."""
    while generators:
        reach, part, rest, size = generators[0], generators[:1], generators[1:], 0
        while rest and len(part) > size:
            checkpoint(steps=len(rest) // 10)
            size, untouched = len(part), []
            for generator in rest:
                if generator & reach:
                    reach |= generator
                    part.append(generator)
                else:
                    untouched.append(generator)
            rest = untouched[::-1]
        yield part
        generators = rest


def _colon(generators: list[int], pivot: int) -> list[int]:
    """The minimal generators of I : p. Only one that has lost something can come to divide another."""
    kept: list[int] = []
    for generator in sorted({generator & ~pivot for generator in generators if generator & pivot}):
        if all(other & ~generator for other in kept):
            kept.append(generator)
    untouched = [generator for generator in generators if not generator & pivot]
    for divisor in kept:
        untouched = [generator for generator in untouched if divisor & ~generator]
    return kept + untouched


def _add(total: Polynomial, terms: Polynomial, shift: int, factor: int) -> None:
    checkpoint(steps=5 + len(terms) // 5)
    for degree, coefficient in terms.items():
        if value := total.pop(degree + shift, 0) + factor * coefficient:
            total[degree + shift] = value
    require("list_length", len(total), "this Hilbert numerator has at least {} terms")


def _dense_product(one: Polynomial, other: Polynomial) -> Polynomial:
    from flint import fmpz_poly

    checkpoint(steps=len(one) + len(other))
    f, g = (fmpz_poly([terms.get(degree, 0) for degree in range(max(terms) + 1)]) for terms in (one, other))
    return {degree: int(c) for degree, c in enumerate((f * g).coeffs()) if c}


def _times(one: Polynomial, other: Polynomial) -> Polynomial:
    shorter, longer = sorted((one, other), key=len)
    if shorter == {0: 1}:
        return dict(longer)
    if len(shorter) > _FEW_TERMS and max(*one, *other) < _SPARSEST * len(longer):
        return _dense_product(one, other)
    product: Polynomial = {}
    for degree, coefficient in shorter.items():
        _add(product, longer, degree, coefficient)
    return product
