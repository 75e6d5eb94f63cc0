"""Betti numbers of an undirected graph by degree: the cheaper rule on each block, and the product of the results."""

from __future__ import annotations

from collections import Counter
from functools import cache
from math import gcd, inf

from bridge.algebra.part import Part
from bridge.backends.combinatorial.dense import count_dense, dense_steps
from bridge.backends.combinatorial.frontier import count_along, rehearse
from bridge.execution.limits import allows, require
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.graphs.subsets import Links, blocks
from bridge.graphs.sweep import Step, plan
from bridge.routes.algorithms import SUM_OVER_A_GRAPH
from bridge.routes.plan import Declined, follow
from bridge.routes.route import Facts

Counts = dict[tuple[int, int], int]

_AT_ONCE = 15_000  # steps below which planning a sweep costs more than it could save
_WORTH_REHEARSING = 20  # times the steps over subsets, since a rehearsal's outlook can be too dark
_IN_REACH = "Grids up to 7x7, and simple graphs of 16 vertices, work; so do the group and its identity."


def betti_numbers(graph: Multigraph) -> Counts:
    product: Counts = {(0, 0): 1}
    for block in blocks(graph.links):
        unit = gcd(*(w for heads in block for w in heads.values()))
        factor = _count_block([{v: w // unit for v, w in heads.items()} for heads in block])
        merged: Counter[tuple[int, int]] = Counter()
        for (i, j), count in factor.items():
            checkpoint()
            require("list_length", 4 * len(merged), "this Betti table needs room for at least {} numbers")
            for (k, degree), other in product.items():
                merged[i + k, j * unit + degree] += count * other
        product = merged
    return product


def _count_block(links: Links) -> Counts:
    dense = dense_steps(links)

    @cache
    def rehearsed() -> tuple[list[Step], float, int | None]:
        """The sweep, its steps, and the total of the Betti numbers; which is None if the sweep is out of reach."""
        sweep, most = plan(links), _WORTH_REHEARSING * max(dense, _AT_ONCE)
        return sweep, *rehearse(links, sweep, lambda cost: cost <= most and allows("counting_steps", cost))

    def by_frontier() -> Counts:
        sweep, _, total = rehearsed()
        if total is None:
            raise Declined
        return count_along(links, sweep, total)

    def by_subsets() -> Counts:
        if dense > _AT_ONCE:
            require(
                "counting_steps",
                dense if dense < inf else rehearsed()[1],
                f"counting on a block of {len(links)} vertices would take some {{}} steps or more",
                f"{_IN_REACH} {Part.ADVICE}",
            )
        return count_dense(links)

    facts = Facts(steps_by_subsets=dense, steps_by_frontier=rehearsed()[1] if dense > _AT_ONCE else _AT_ONCE)
    return follow("counting", SUM_OVER_A_GRAPH, facts, {"subsets": by_subsets, "frontier": by_frontier})
