"""The homology on every subset of a graph's vertices, by the kernel. What its rules leave over is worked out here."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from bridge.backends.combinatorial.hochster.complexes import FlagComplexes
from bridge.backends.combinatorial.hochster.homology import Homology
from bridge.common.errors import IntegerLimitError
from bridge.execution.work import checkpoint
from bridge.kernels import hochster
from bridge.kernels.runtime import DONE, OVERFLOW
from bridge.routes.algorithms import SUBSETS_IN_STEP

_SLICE = 1 << 21  # subsets


def swept(neighbours: Sequence[int], characteristic: int) -> dict[tuple[int, int], int]:
    """The ranks, added up by the size of the subset and the degree."""
    state, table = hochster.new_sweep(len(neighbours)), np.zeros((len(neighbours) + 1, hochster.DEGREES), np.int64)
    table[0, 0] = 1
    graph, homology = np.array(neighbours, np.int64), Homology(FlagComplexes(neighbours), characteristic)
    status, done = None, 0
    while status != DONE:
        status = hochster.sweep(graph, state, table, _SLICE)
        before, done = done, int(state.counts.subset)
        checkpoint("Hochster's formula", done, len(state.shape_of), steps=(done - before) // SUBSETS_IN_STEP)
        if status == hochster.UNSETTLED:
            ranks = homology.by_matrices(done)
            status = hochster.settle(state, np.array([ranks.get(d, 0) for d in range(hochster.DEGREES)]), table)
        if status == OVERFLOW:
            raise IntegerLimitError
    rows = enumerate(table.tolist())
    return {(size, degree): count for size, row in rows for degree, count in enumerate(row) if count}
