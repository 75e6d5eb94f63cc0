"""Alexander duality of monomial ideals, which gives their irreducible components and their primes too.

In a multiple `top` of all generators, the dual has a generator d for each irreducible component of the ideal. That
component has the power top_v + 1 - d_v of each variable v of d (Miller and Sturmfels, Combinatorial Commutative
Algebra, section 5.2). So the *corner* top - d is a maximal divisor of `top` outside the ideal.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import sub
from struct import iter_unpack

from bridge.algebra.staircase import Staircase, lowest
from bridge.common.integers import Vector
from bridge.execution.limits import require, require_memory
from bridge.execution.work import checkpoint, without_cycle_collection
from bridge.routes.algorithms import DUALITY
from bridge.routes.plan import follow
from bridge.routes.route import Facts

_SLICE = 5_000_000  # of the kernel's steps
_KERNEL_STEPS_IN_STEP = 100
_CHUNK = 1 << 16  # generators that become tuples at a time


def lcm_of(monomials: Sequence[Vector], size: int) -> Vector:
    return tuple(map(max, zip(*monomials))) if monomials else (0,) * size


def dual(generators: Sequence[Vector], top: Vector, supports: bool = False) -> list[Vector]:
    """The minimal generators, sorted. The zero ideal and the unit ideal are each other's duals. If only their
    `supports` matter, one generator may stand for all that have the same.

    >>> dual([(1, 1, 0), (0, 1, 1)], (1, 1, 1))
    [(0, 1, 0), (1, 0, 1)]
    """
    if not generators:
        return [(0,) * len(top)]
    if not all(map(any, generators)):
        return []
    ways = {"python": lambda: _by_corners(generators, top), "compiled": lambda: _by_kernel(generators, top, supports)}
    with without_cycle_collection():
        return follow("Alexander dual", DUALITY, Facts(kind="dual", size=len(generators) * len(top)), ways)


def _require_room(count: int) -> None:
    require("resolution", count, "the Alexander dual has over {} generators")


def _by_corners(generators: Sequence[Vector], top: Vector) -> list[Vector]:
    """The generators come in one by one. Each replaces a corner that it divides by those just below it in one variable,
    of which the maximal ones stay. No corner comes about twice (Kavvadias and Stavropoulos)."""
    checkpoint(steps=len(generators) * len(top) // 4)
    staircase, everything = Staircase(len(top), generators), (1 << len(generators)) - 1
    found: list[Vector] = []
    waiting = [top]

    def moved(corner: Vector, v: int, exponent: int) -> Vector:
        checkpoint("Alexander dual", len(found), steps=2 + len(top) * (1 + len(generators) // 2000) // 8)
        return (*corner[:v], exponent, *corner[v + 1 :])

    while waiting:
        corner = waiting.pop()
        divisors = staircase.divisors(corner, everything)
        if not divisors:
            found.append(tuple(map(sub, top, corner)))
            _require_room(len(found))
            continue
        so_far = (2 << lowest(divisors)) - 1
        lowered = [u for u, (exponent, most) in enumerate(zip(corner, top)) if exponent < most]
        for v, exponent in enumerate(generators[lowest(divisors)]):
            if exponent:
                below = moved(corner, v, exponent - 1)
                if all(staircase.divisors(moved(below, u, below[u] + 1), so_far) for u in lowered if u != v):
                    waiting.append(below)
    return sorted(found)


def _by_kernel(generators: Sequence[Vector], top: Vector, supports: bool) -> list[Vector]:
    """The kernel sees only the ranks of the exponents, so these may be of any size."""
    import numpy as np

    from bridge.kernels import duality
    from bridge.kernels.arrays import grown
    from bridge.kernels.runtime import DONE, NEEDS_ROOM, NEEDS_SCRATCH

    exponents = np.array([(0,) * len(top), *generators], dtype=np.int64 if max(top) < 2**62 else object)
    ranks, in_dual = exponents[1:], []  # for each variable, the exponent in the dual that each rank stands for
    if max(top) > 1:
        ranks = np.empty(ranks.shape, np.int32)
        for v, column in enumerate(exponents.T):
            levels, places = np.unique(column, return_inverse=True)
            ranks[:, v] = places[1:]
            in_dual.append(np.where(levels > 0, top[v] + 1 - levels, 0))

    state, status = duality.new_search(ranks.astype(np.int32)), None
    while status != DONE:
        before = int(state.counts.steps)
        status = duality.search(state, _SLICE)
        count = int(state.counts.found)
        checkpoint("Alexander dual", count, steps=(int(state.counts.steps) - before) // _KERNEL_STEPS_IN_STEP)
        _require_room(count)
        if status == NEEDS_ROOM:
            state = state._replace(found=grown(state.found))
        elif status == NEEDS_SCRATCH:
            state = duality.with_more_scratch(state)

    found = duality.one_of_each_support(state.found[:count]) if supports and in_dual else state.found[:count]
    require_memory(8 * found.size)
    rows: list[Vector] = []
    order = duality.dual_order(found)
    for start in range(0, len(found), _CHUNK):
        chunk = found.take(order[start : start + _CHUNK], axis=0)
        checkpoint("Alexander dual", start, len(found), steps=chunk.size // 30)
        if in_dual:
            chunk = np.stack([values.take(column) for values, column in zip(in_dual, chunk.T)], axis=1)
        if chunk.dtype == object:
            rows += map(tuple, chunk.tolist())
        else:  # in half the time that lists would take
            rows += iter_unpack(f"{len(top)}{chunk.dtype.char}", chunk.tobytes())
    return rows
