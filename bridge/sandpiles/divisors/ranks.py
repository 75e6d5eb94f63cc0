"""The Baker-Norine rank on an undirected graph, always with its witness: the fewest chips whose removal leaves nothing
effective. The rank is their number less one.

From an effective divisor D, such a removal takes more than D(v) at some vertex v. So the search runs over reduced
divisors by ascending cost, and each step removes D(v) + 1 chips at one vertex.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from operator import sub

from bridge.algebra.provenance import note_kernels
from bridge.common.errors import IntegerLimitError
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.graphs.fire import burn
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import follow
from bridge.routes.route import Facts
from bridge.routes.sand import RANK, SIDE_OF_RANK
from bridge.sandpiles.divisors.linear_systems import canonical, reduced
from bridge.sandpiles.dynamics import toppling

_SLICE = 1 << 23  # arcs, for some tens of milliseconds
_LARGEST_DEGREE, _MOST_ON_SINK = 2**15, 2**40  # that the kernel's arrays hold


def witness(graph: Multigraph, divisor: Sequence[int]) -> list[int]:
    ways = {"direct": partial(witness_by_search, graph, divisor), "duality": partial(_by_duality, graph, divisor)}
    return follow("rank", SIDE_OF_RANK, Facts(size=sum(divisor), genus=graph.genus), ways)


def _by_duality(graph: Multigraph, divisor: Sequence[int]) -> list[int]:
    """Riemann-Roch passes to K - D. Less its witness, that lies below a non-special divisor, and what it lacks of that
    one is a witness for D."""
    dual = list(map(sub, canonical(graph), divisor))
    rest = reduced(graph, list(map(sub, dual, witness_by_search(graph, dual))))
    # Each edge is turned the way that Dhar's fire crosses it; the in-degrees less 1 are that non-special divisor.
    return [entering - 1 - chips for entering, chips in zip(burn(graph, rest).heat, rest)]


def witness_by_search(graph: Multigraph, divisor: Sequence[int]) -> list[int]:
    start = reduced(graph, divisor)
    if start[graph.sink] < 0:
        return [0] * len(graph)
    is_complete = all(degree == len(heads) == len(graph) - 1 for degree, heads in zip(graph.losses, graph.links))
    ways = {
        "complete graph": partial(_on_a_complete_graph, graph, start),
        "python": partial(_search, graph, start),
        "compiled": partial(_search_on_kernels, graph, start),
    }
    has_rule = is_complete and start[graph.sink] < len(graph) ** 2
    return follow("rank", RANK, Facts(kind=("rank", len(graph)), has_rule=has_rule), ways)


def _on_a_complete_graph(graph: Multigraph, chips: list[int]) -> list[int]:
    """Cori and Le Borgne: it is always best to take from a vertex that has no chip in the reduced form."""
    removed = [0] * len(graph)
    while chips[graph.sink] >= 0:
        checkpoint()
        v = next((v for v in graph.nonsink if not chips[v]), graph.sink)
        removed[v] += 1
        chips[v] -= 1
        # A vertex borrows by taking a chip from each vertex, itself included, and then as many as there are vertices.
        while debtors := [u for u in graph.nonsink if chips[u] < 0]:
            chips = [c - len(debtors) + len(graph) * (c < 0 and u != graph.sink) for u, c in enumerate(chips)]
    return removed


def _search(graph: Multigraph, start: list[int]) -> list[int]:
    """It holds the dual configuration, for which removing and reducing is adding sand
    and stabilizing."""
    sink, top = graph.sink, toppling.maximal_stable(graph)
    best = graph.padded([0] * (len(graph) - 1), start[sink] + 1)
    levels: dict[int, dict[Vector, list[int]]] = {0: {tuple(map(sub, top, start)): [0] * len(graph)}}
    least = best[sink]
    while levels and (cost := min(levels)) < least:
        for dual, removed in levels.pop(cost).items():
            checkpoint("searching for the rank", cost, least, steps=len(graph) ** 2)
            for v in graph.nonsink:
                spent = cost + top[v] - dual[v] + 1
                if spent >= least:
                    continue
                following = toppling.stabilize(graph, [*dual[:v], top[v] + 1, *dual[v + 1 :]])[0]
                more = [*removed[:v], removed[v] + spent - cost, *removed[v + 1 :]]
                last = max(0, top[sink] - following[sink] + 1)
                if spent + last < least:
                    least, best = spent + last, graph.padded(graph.without_sink(more), last)
                if spent + 1 < least:
                    levels.setdefault(spent, {})[tuple(following)] = more
                    require("list_length", len(levels[spent]), "the search for this rank holds {} divisors")
    return best


def _search_on_kernels(graph: Multigraph, start: list[int]) -> list[int]:
    import numpy as np

    from bridge.graphs.arcs import Arcs
    from bridge.kernels import ranks as kernels
    from bridge.kernels.runtime import DONE, NEEDS_ROOM

    if max(graph.losses) >= _LARGEST_DEGREE or start[graph.sink] >= _MOST_ON_SINK:
        raise IntegerLimitError
    sink, edges = graph.sink, (*Arcs.of(graph.links), np.array(graph.losses))
    state = kernels.new_search(start, sink)
    while (status := kernels.search(*edges, sink, state, _SLICE)) != DONE:
        checkpoint("searching for the rank", int(state.counts.level), int(state.counts.best))
        if status == NEEDS_ROOM:
            state = kernels.enlarged(state)
    note_kernels()
    removed, least = kernels.removals(state), int(state.counts.best)
    removed[sink] = least - sum(removed)
    return removed
