"""How many rounds avalanches take, when all unstable vertices fire together, once each."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import NDArray

from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import follow
from bridge.routes.route import Facts
from bridge.routes.sand import AVALANCHES

Counts = NDArray[np.int64]

_SLICE = 1 << 21  # firings


def durations(graph: Multigraph, start: list[int], drops: Counts) -> Counts:
    ways = {name: partial(_rounds, graph, start, drops, name == "compiled") for name in ("python", "compiled")}
    facts = Facts(size=len(drops), vertices=len(graph), largest_entry=max(graph.degrees))
    return follow("durations", AVALANCHES, facts, ways)


def _rounds(graph: Multigraph, start: list[int], drops: Counts, on_kernels: bool) -> Counts:
    """The start may be unstable, so the first step looks at every vertex."""
    state, rounds = list(start), np.zeros(len(drops), np.int64)
    for step, v in enumerate(drops.tolist()):
        if step == 1 and on_kernels and min(state) > -(2**60):
            return np.concatenate([rounds[:1], _on_kernels(graph, state, drops[1:])])
        state[v] += 1
        touched = {v} if step else set(graph.nonsink)
        while unstable := [u for u in touched if state[u] >= graph.degrees[u] and u != graph.sink]:
            checkpoint("avalanches", step, len(drops))
            rounds[step] += 1
            touched = set(unstable)
            for u in unstable:
                state[u] -= graph.degrees[u]
                touched.update(graph.out[u])
                for head, weight in graph.out[u].items():
                    state[head] += weight
        state[graph.sink] = 0
    return rounds


def _on_kernels(graph: Multigraph, stable: list[int], drops: Counts) -> Counts:
    from bridge.kernels import toppling as kernels
    from bridge.kernels.runtime import DONE
    from bridge.sandpiles.dynamics.board import Board

    board, rounds, place = Board(graph), np.zeros(len(drops), np.int64), kernels.Place.new()
    arrays = *board.arcs, board.losses, board.top - np.array(stable), graph.sink, drops, rounds, board.queue()
    while kernels.durations(*arrays, place, _SLICE) != DONE:
        checkpoint("avalanches", int(place.step), len(drops))
    return rounds
