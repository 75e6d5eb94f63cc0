"""The Betti table of a binomial edge ideal, from its known Gröbner basis.

The table does not depend on how the vertices are numbered, but the basis does, and the frame with it. Numbering them
breadth first leaves few admissible paths.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bridge.algebra import binomial_edges
from bridge.algebra.betti import BettiTable
from bridge.algebra.binomial_edges import Edge
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.ring import Ring
from bridge.backends.compiled.ranks import pivots_of
from bridge.execution.work import checkpoint
from bridge.graphs.subsets import members
from bridge.kernels import minors
from bridge.kernels.elimination import Matrix
from bridge.kernels.runtime import DONE, LARGEST, OVERFLOW
from bridge.routes.plan import Declined

_MOST_VERTICES = 10  # whose monomials fit in the kernel's words
_ROOMS = 1 << 13, 1 << 16, 1 << 19  # for generators. The last takes under a second to fill, and cannot be paused.


def renumbered(edges: Sequence[Edge], n: int) -> tuple[list[Edge], int]:
    """In Cuthill and McKee's order, and without the lone vertices. With the number of those that are left."""
    neighbours = binomial_edges.neighbours_of(edges, n)
    degree = [around.bit_count() for around in neighbours].__getitem__
    place: dict[int, int] = {}
    for root in sorted(filter(degree, range(n)), key=degree):
        queue = [root]
        for v in queue:
            if v not in place:
                place[v] = len(place)
                queue += sorted([u for u in members(neighbours[v]) if u not in place], key=degree)
    return [(place[u], place[v]) for u, v in edges], len(place)


def basis_in_own_ring(edges: Sequence[Edge], n: int, ring: Ring) -> GroebnerBasis:
    own = replace(ring, variables=ring.variables[: 2 * n], grading=(1,) * 2 * n, order=tuple(range(2 * n)))
    return binomial_edges.reduced_basis(own, edges)


def small_table(edges: Sequence[Edge], n: int, p: int) -> BettiTable:
    """Raises Declined if the kernel has no room for it."""
    if n > _MOST_VERTICES or p > LARGEST:
        raise Declined("the graph or the characteristic is too large")
    x, y, basis = [1 << 2 * v for v in range(n)], [1 << 2 * (n + v) for v in range(n)], []
    for i, j, inner in binomial_edges.admissible_paths(binomial_edges.neighbours_of(edges, n)):
        factor = sum([x[v] if v < i else y[v] for v in inner])
        basis.append((factor + x[j] + y[i], factor + x[i] + y[j]))
    for room in _ROOMS:
        status = minors.resolve(frame := minors.new_frame(basis, room), p)
        checkpoint(steps=int(frame.counts.generators) // 2 or room // 20)
        if status == DONE:
            return _minimal_table(frame, p)
        if status == OVERFLOW:
            break
    raise Declined("the resolution is too large")


def _minimal_table(frame: minors.Frame, p: int) -> BettiTable:
    """Each pivot among the constants cancels its column and its row."""
    count = int(frame.counts.generators)
    starts, rows, values = frame.constants
    width = int(frame.degrees[:count].max()) + 1
    cells = frame.steps[:count] * width + frame.degrees[:count]
    totals = np.bincount(cells)
    if used := int(starts[count]):
        pivots = pivots_of(Matrix(starts[: count + 1], rows[:used], values[:used]), count, p)
        cancelled = np.bincount(cells[pivots >= 0], minlength=len(totals))
        totals -= cancelled
        totals[:-width] -= cancelled[width:]
    return BettiTable._of({divmod(cell, width): total for cell, total in enumerate(totals.tolist()) if total})
