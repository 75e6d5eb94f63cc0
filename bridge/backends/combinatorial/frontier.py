"""The counting rule for sparse graphs, one edge at a time.

The count is a signed sum over disjoint edge sets F and A whose union is connected and spanning; the components of F
are the partition's blocks. A state records how the frontier is split by F (inner) and by F ∪ A (outer).

- If the edge joins two outer blocks, it may be left out, put in A, or put in F.
- Otherwise leaving it out cancels putting it in A. It goes in F, with a minus sign if it joins two inner blocks.

All other signs multiply to +1. A block is named after its member that leaves the frontier last, so a state is a
string, a merge is `str.replace`, and an outer block is cut off exactly when the vertex that names it leaves.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from bridge.backends.combinatorial.polynomials import Layout
from bridge.graphs.subsets import Links
from bridge.work import checkpoint


class Step(NamedTuple):
    """An edge, with the vertices that join the frontier before it and those that leave after it."""

    ends: tuple[int, int]
    joining: list[int]
    leaving: list[int]


class _OverBudget(Exception):
    def __init__(self, steps: float) -> None:
        self.steps = steps


def _greedy_order(links: Links, start: int) -> tuple[int, list[int]]:
    """A vertex order that keeps the frontier narrow, and a score that grows like the number of states."""
    open_edges = [len(heads) for heads in links]
    placed: dict[int, int] = {}
    candidates, width, score = {start: 0}, 0, 0

    def growth(v: int) -> tuple[int, int, int]:
        closed = sum(u in placed and open_edges[u] == 1 for u in links[v])
        return (open_edges[v] > 0) - closed, open_edges[v] - len(links[v]), candidates[v]

    while candidates:
        v = min(candidates, key=growth)
        width += growth(v)[0]
        score += 6**width
        del candidates[v]
        placed[v] = len(placed)
        for u in links[v]:
            open_edges[u] -= 1
            if u not in placed:
                candidates.setdefault(u, len(placed))
    return score, list(placed)


def plan(links: Links) -> list[Step]:
    starts = sorted(range(len(links)), key=lambda v: len(links[v]))[: max(2, 1200 // len(links))]
    orders = []
    for start in starts:
        checkpoint()
        orders.append(_greedy_order(links, start))
    place = {v: k for k, v in enumerate(min(orders)[1])}
    open_edges = [len(heads) for heads in links]
    steps = []
    for v in place:
        for u in sorted((u for u in links[v] if place[u] < place[v]), key=open_edges.__getitem__):
            joining = [x for x in (u, v) if open_edges[x] == len(links[x])]
            open_edges[u] -= 1
            open_edges[v] -= 1
            steps.append(Step((u, v), joining, [x for x in (u, v) if not open_edges[x]]))
    return steps


def _sweep(
    links: Links, steps: list[Step], one: Any, shift: Callable[[int, int], int], watch: Callable[[int, int], None]
) -> Any:
    """The sum. A state holds two letters a frontier vertex: the names of its inner and outer blocks."""
    leaving_order = [v for step in steps for v in step.leaving]
    names = {v: chr(2 * k) + chr(2 * k + 1) for k, v in enumerate(leaving_order)}
    frontier: list[int] = []
    states = {"": one}
    for done, ((u, v), joining, leaving) in enumerate(steps):
        watch(done, len(states))
        frontier += joining
        added = "".join(names[x] for x in joining)
        a, b = 2 * frontier.index(u), 2 * frontier.index(v)
        closing, joining_blocks = shift(0, links[u][v]), shift(1, links[u][v])
        exits = []  # (place in the state, the outer name that must not stand there)
        for x in leaving:
            exits.append((2 * frontier.index(x), names[x][1] if done < len(steps) - 1 or x != leaving[-1] else ""))
            frontier.remove(x)
        following: dict[str, Any] = {}
        while states:
            state, value = states.popitem()
            state += added
            inner, outer = sorted((state[a], state[b])), sorted((state[a + 1], state[b + 1]))
            if outer[0] != outer[1]:
                linked = state.replace(outer[0], outer[1])
                moves = [(state, value), (linked, value), (linked.replace(inner[0], inner[1]), value << joining_blocks)]
            elif inner[0] != inner[1]:
                moves = [(state.replace(inner[0], inner[1]), -(value << joining_blocks))]
            else:
                moves = [(state, value << closing)]
            for state, value in moves:
                for place, own_name in exits:
                    if state[place + 1] == own_name:
                        break
                    state = state[:place] + state[place + 2 :]
                else:
                    following[state] = following[state] + value if state in following else value
            if not len(states) & 255:
                checkpoint("counting along the frontier", done, len(steps))
        states = following
    return states[""]


def rehearse(links: Links, steps: list[Step], affordable: Callable[[float], bool]) -> tuple[float, int | None]:
    """The sweep on plain numbers: its cost with polynomials, and the total of the Betti numbers.

    Stops early, with no total, once the cost in time or in memory (four bytes a step) looks unaffordable.
    """
    each, spent = Layout(links, 4 ** len(links)).cost, 0.0

    def watch(done: int, states: int) -> None:
        nonlocal spent
        spent += states * (6 + 2 * each)
        outlook = max(spent + states * (6 + 2 * each) * (len(steps) - done) / 3, states * each * 1000)
        if not affordable(outlook):
            raise _OverBudget(outlook)

    try:
        total = _sweep(links, steps, 1, lambda rank, weight: 0, watch)
    except _OverBudget as stop:
        return stop.steps, None
    return spent, total


def count_along(links: Links, steps: list[Step], total: int) -> dict[tuple[int, int], int]:
    layout = Layout(links, total)
    return layout.betti_numbers(_sweep(links, steps, layout.one(), layout.shift, lambda done, states: None))
