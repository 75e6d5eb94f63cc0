"""Stabilization, exact for any number of grains. Vectors here have an entry for the sink, which never fires.

By the least action principle the odometer is the least script u >= 0 after which every vertex is stable, and any
script below it may be fired first, legally or not. Four things make use of that:

- u is at least the real solution of Laplacian * u = chips - maximal stable, so a linear solve does most of the work;
- a run of legal firings is repeated at once for as long as it stays legal;
- on a large graph the kernels correct a guess (see `guessing`), or else all unstable vertices fire together in NumPy;
- where toppling drags on among a few vertices, `descent` or an integer program supplies one.

A large graph with a few very heavy edges is toppled in `parts`.

Without the condition u >= 0, the least script leads to the recurrent configuration of the class.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial
from heapq import nlargest
from math import gcd
from operator import add, sub

from bridge.algebra import matrices
from bridge.algebra.integer_program import least_solution
from bridge.execution.extras import require_numba
from bridge.execution.ledger import ledger
from bridge.execution.limits import require
from bridge.execution.work import checkpoint, giving_up_after, preparing
from bridge.graphs.fire import burn
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import follow, log
from bridge.routes.route import Facts
from bridge.routes.sand import ALGEBRA_VERTICES, ARRAY_VERTICES, GRID_IDENTITY, HEAVY_EDGES, TOPPLING, share_of_algebra
from bridge.sandpiles.dynamics import parts
from bridge.sandpiles.dynamics.descent import descend

_FEW_FIRINGS = 30  # that take about as long as choosing a route
_NEARBY_ROUNDS = 16  # of borrowing or burning, which take as long as solving for the script
_PLAIN_ROUNDS = 4  # firings of each vertex that are tried before a linear solve
_FIRST_TURN = 10_000  # firings before algebra has its first turn
_FIRST_WINDOW = 8  # rounds before runs of firings are looked for
# How many vertices algebra starts with, and takes at most: by descent if the graph is undirected, else by branching.
_DESCENT_SIZES, _BRANCHING_SIZES = (30, 80), (8, 30)
_STEPS_OF_FIRING = 2  # besides its edges
_ARCS_IN_STEP = 4


def maximal_stable(graph: Multigraph) -> list[int]:
    return [d - 1 for d in graph.degrees]


def stabilize(graph: Multigraph, chips: Sequence[int]) -> tuple[list[int], list[int]]:
    """The stabilization and its odometer."""
    return _least_script(graph, chips, from_zero=True)


def recurrent_in_class(graph: Multigraph, chips: Sequence[int]) -> list[int]:
    """The recurrent configuration equivalent to `chips`; the sink's entry keeps the total unchanged."""
    if graph.sink_grid is None or any(chips):
        return to_recurrent(graph, chips)[0]
    shape = graph.sink_grid
    ways = {"grid": lambda: _identity_of_grid(shape), "toppling": lambda: to_recurrent(graph, chips)[0]}
    return follow("identity", GRID_IDENTITY, Facts(), ways)


def _identity_of_grid(shape: tuple[int, int]) -> list[int]:
    """Without the graph's edges or the script, which would take most of the memory."""
    require_numba()
    from bridge.sandpiles.dynamics.grids import identity

    return identity(shape)


def to_recurrent(graph: Multigraph, chips: Sequence[int]) -> tuple[list[int], list[int]]:
    """That configuration, and the script that leads to it."""
    return _least_script(graph, chips, from_zero=False)


def _least_script(graph: Multigraph, chips: Sequence[int], from_zero: bool) -> tuple[list[int], list[int]]:
    """Small graphs and small avalanches come by the thousand, and have no choice to tell of."""
    if len(graph) <= ALGEBRA_VERTICES:
        return _in_python(graph, chips, from_zero)
    if from_zero and len(graph) < ARRAY_VERTICES:
        state, odometer = list(chips), [0] * len(graph)
        if _topple(graph, state, odometer, _FEW_FIRINGS):
            return state, odometer
    if len(graph) >= ARRAY_VERTICES and graph.greatest_weight >= parts.HEAVY and _parts_of(graph):
        pile = graph, chips, from_zero
        ways = {"parts": partial(_by_parts, *pile), "whole": partial(_as_a_whole, *pile)}
        return follow("toppling", HEAVY_EDGES, Facts(largest_entry=graph.greatest_weight), ways)
    return _as_a_whole(graph, chips, from_zero)


def _as_a_whole(graph: Multigraph, chips: Sequence[int], from_zero: bool) -> tuple[list[int], list[int]]:
    pile = graph, chips, from_zero
    ways = {"python": partial(_in_python, *pile), "compiled": partial(_on_kernels, *pile)}
    return follow("toppling", TOPPLING, Facts(kind=("toppling", len(graph)), vertices=len(graph)), ways)


@lru_cache(maxsize=2)
def _parts_of(graph: Multigraph) -> parts.Parts | None:
    found = parts.parts_of(graph)
    return parts.Parts(graph, found, stabilize) if found else None


def _by_parts(graph: Multigraph, chips: Sequence[int], from_zero: bool) -> tuple[list[int], list[int]]:
    from bridge.sandpiles.dynamics.arrays import solve_from_below

    in_parts = _parts_of(graph)
    assert in_parts is not None
    bound = solve_from_below(graph, list(map(sub, chips, maximal_stable(graph))))
    if from_zero:
        return in_parts.stabilize_after(chips, [max(0, times) for times in bound or [0] * len(graph)])
    return in_parts.stabilize_after(chips, bound or in_parts.script_that_fills(chips))


def _on_kernels(graph: Multigraph, chips: Sequence[int], from_zero: bool) -> tuple[list[int], list[int]]:
    require_numba()
    with preparing(stops_deadlines=ledger.has_paid):
        from bridge.sandpiles.dynamics.guessing import settle

    return settle(graph, chips, from_zero)


def _in_python(graph: Multigraph, chips: Sequence[int], from_zero: bool) -> tuple[list[int], list[int]]:
    state, odometer = list(chips), [0] * len(graph)
    if from_zero and _topple(graph, state, odometer, _PLAIN_ROUNDS * len(graph) + 200):
        return state, odometer
    jump = _least_script_bound(graph, state)
    if from_zero:
        jump = [max(0, times) for times in jump]
    return _finish(graph, graph.fired(state, jump), list(map(add, odometer, jump)))


def superstable_in_class(graph: Multigraph, chips: Sequence[int]) -> list[int]:
    """The superstable configuration equivalent to `chips`, by duality; the sink's entry keeps the total unchanged."""
    if len(graph) <= ALGEBRA_VERTICES and graph.is_undirected and (near := _superstable_nearby(graph, chips)):
        return near
    top = maximal_stable(graph)
    return list(map(sub, top, recurrent_in_class(graph, list(map(sub, top, chips)))))


def _superstable_nearby(graph: Multigraph, chips: Sequence[int]) -> list[int] | None:
    """Debtors borrow, and then what Dhar's fire leaves is fired. None if a few rounds of that are not enough."""
    state = list(chips)
    for _ in range(_NEARBY_ROUNDS):
        if debtors := [v for v in graph.nonsink if state[v] < 0]:
            for v in debtors:
                times = -(state[v] // graph.losses[v])
                state[v] += times * graph.losses[v]
                for u, weight in graph.links[v].items():
                    state[u] -= times * weight
            continue
        burnt, heat = burn(graph, state)
        if len(burnt) == len(graph):
            return state
        for v in set(graph.nonsink).difference(burnt):
            state[v] -= heat[v]
            for u in graph.links[v].keys() & burnt:
                state[u] += graph.links[v][u]
    return None


def script_taking(graph: Multigraph, chips: Sequence[int]) -> list[int] | None:
    """The script that takes exactly these chips from the vertices other than the sink, if there is one. It leads from
    their sum with the maximal stable configuration, which is recurrent, back to that."""
    top = maximal_stable(graph)
    state, script = to_recurrent(graph, list(map(add, top, chips)))
    return script if graph.without_sink(state) == graph.without_sink(top) else None


def burning(graph: Multigraph) -> tuple[list[int], list[int]]:
    """The minimal burning configuration and its script: the least script >= 1 whose Laplacian is non-negative."""
    top, ones = maximal_stable(graph), graph.padded([1] * (len(graph) - 1))
    stable, more = stabilize(graph, graph.fired(top, ones))
    return list(map(sub, top, stable)), list(map(add, ones, more))


def _finish(graph: Multigraph, state: list[int], odometer: list[int]) -> tuple[list[int], list[int]]:
    """Topple to the end. Where heavy edges may trap sand, toppling takes turns with algebra on a growing set of the
    busiest vertices. Holding the others still gives a script below the odometer, which may be fired at once.

    Here two vertices pass a million grains back and forth, and lose one at a time:

    >>> trap = Multigraph("abs", [{1: 10**6}, {0: 10**6, 2: 1}, {}])
    >>> _finish(trap, [4 * 10**6, 0, 0], [0, 0, 0])
    ([0, 1000000, 3000000], [3000004, 3000000, 0])
    """
    share = share_of_algebra(len(graph), max(graph.losses))
    if not share:
        _topple_for(graph, state, odometer, None)
        return state, odometer
    size, largest_size = _DESCENT_SIZES if graph.is_undirected else _BRANCHING_SIZES
    steps_of_firing = _STEPS_OF_FIRING + sum(map(len, graph.links)) // len(graph) // _ARCS_IN_STEP
    before, firings = list(odometer), _FIRST_TURN
    while not _topple_for(graph, state, odometer, firings):
        busiest = _busiest(graph, before, odometer, size)
        part = graph.keeping(busiest)
        script = _script_by_algebra(part, [*(state[v] for v in busiest), 0], share * firings * steps_of_firing)
        jump = [0] * len(graph)
        for v, times in zip(busiest, script):
            jump[v] = max(0, times)
        state, odometer = graph.fired(state, jump), list(map(add, odometer, jump))
        # If algebra kept up, it takes a quarter more vertices. If it cannot, both get twice the time.
        if not script or size == largest_size:
            firings *= 2
        if script:
            size = min(largest_size, 2 + len(busiest) * 5 // 4)
    return state, odometer


def _topple_for(graph: Multigraph, state: list[int], odometer: list[int], firings: int | None) -> bool:
    """`_topple`, after some rounds in NumPy if the graph is large. A round there is worth a few firings here."""
    if len(graph) >= ARRAY_VERTICES:
        from bridge.sandpiles.dynamics.arrays import topple_in_parallel

        topple_in_parallel(graph, state, odometer, firings and firings // 4)
    return _topple(graph, state, odometer, firings)


def _busiest(graph: Multigraph, before: list[int], odometer: list[int], count: int) -> list[int]:
    """The vertices that have moved the most sand. One that has not fired may never do so, and is left out."""
    moved = {v: (odometer[v] - before[v]) * graph.losses[v] for v in graph.nonsink if odometer[v]}
    return nlargest(count, moved, key=moved.__getitem__)


def _script_by_algebra(graph: Multigraph, state: list[int], steps: float) -> list[int]:
    """The script to the recurrent configuration. It is empty if the steps were not enough."""
    if len(graph) > 1:
        log.info("toppling: trying algebra on the %d busiest vertices, since toppling drags on", len(graph) - 1)
        with giving_up_after(steps):
            return _script_by_descent(graph, state) if graph.is_undirected else _script_by_branching(graph, state)
    return []


def _script_by_branching(graph: Multigraph, state: list[int]) -> list[int]:
    columns = graph.reduced_columns()
    matrix = [[column.get(v, 0) for column in columns] for v in graph.nonsink]
    return least_solution(matrix, list(map(sub, state, maximal_stable(graph)))[:-1])


def _script_by_descent(graph: Multigraph, state: list[int]) -> list[int]:
    """It starts from the script that leaves each vertex as much room as it loses by firing; rounding takes less."""
    top = maximal_stable(graph)
    aim = [c - most + loss for c, most, loss in zip(state, top, graph.losses)]
    jump = [-(-p // q) for p, q in solve_exactly(graph, aim[:-1])]
    more = descend(graph, list(map(sub, top, graph.fired(state, jump)))[:-1])
    return list(map(add, jump, more))


def _topple(graph: Multigraph, state: list[int], odometer: list[int], budget: int | None) -> bool:
    """Fire legally, in place, in rounds. False if the budget of firings ran out first."""
    degrees, losses, links, sink = graph.degrees, graph.losses, graph.links, graph.sink
    unstable = [v for v in graph.nonsink if state[v] >= degrees[v]]
    run: dict[int, int] = {}  # the firings since the current run began
    slack: dict[int, int] = {}  # by how much each of them was legal, at the least
    fired, rounds, window = 0, 0, _FIRST_WINDOW
    while unstable:
        fired += len(unstable)
        if budget is not None and fired > budget:
            return False
        following, arcs = [], 0
        for v in unstable:
            arcs += len(links[v])
            times, spare = divmod(state[v] - degrees[v], losses[v])
            times += 1
            state[v] -= times * losses[v]
            odometer[v] += times
            for u, w in links[v].items():
                before = state[u]
                state[u] = before + times * w
                if before < degrees[u] <= state[u] and u != sink:
                    following.append(u)
            if window > _FIRST_WINDOW:
                run[v] = run.get(v, 0) + times
                slack[v] = min(spare, slack.get(v, spare))
        unstable = following
        rounds += 1
        if run and len(graph) < ARRAY_VERTICES and _repeat(graph, state, odometer, run, slack):
            unstable = [v for v in graph.nonsink if state[v] >= degrees[v]]
            run, slack, rounds, window = {}, {}, 0, 2 * _FIRST_WINDOW
        elif rounds >= window:
            run, slack, rounds, window = {}, {}, 0, 2 * window
        checkpoint(steps=_STEPS_OF_FIRING + arcs // _ARCS_IN_STEP)
    return True


def _repeat(
    graph: Multigraph, state: list[int], odometer: list[int], run: dict[int, int], slack: dict[int, int]
) -> int:
    """Fire the run again as often as each of its firings stays legal, and return how often."""
    script = [run.get(v, 0) for v in range(len(graph))]
    change = graph.fired([0] * len(graph), script)
    checkpoint(steps=len(graph) // _ARCS_IN_STEP)
    times = min(slack[v] // -change[v] for v in run if change[v] < 0)
    if times:
        state[:] = [c + times * d for c, d in zip(state, change)]
        odometer[:] = [u + times * s for u, s in zip(odometer, script)]
    return times


def _least_script_bound(graph: Multigraph, chips: Sequence[int]) -> list[int]:
    """An integer script below every script that leaves all vertices stable, and close to the real solution."""
    excess = list(map(sub, chips, maximal_stable(graph)))
    if len(graph) >= ARRAY_VERTICES:
        from bridge.sandpiles.dynamics.arrays import solve_from_below

        bound = solve_from_below(graph, excess)
        if bound is not None:
            return bound
    return graph.padded([-(-p // q) for p, q in solve_exactly(graph, graph.without_sink(excess))])


def solve_exactly(graph: Multigraph, target: Sequence[int]) -> list[tuple[int, int]]:
    """The solution of reduced Laplacian * x = target, as (numerator, denominator) pairs."""
    n = len(target)
    require("list_length", n * n, "an exact solution on this graph needs a dense matrix of {} entries")
    if not n:
        return []
    checkpoint(steps=n * n // 2)
    matrix = [[0] * n for _ in range(n)]
    for j, column in enumerate(graph.reduced_columns()):
        for i, w in column.items():
            matrix[i][j] = w
    numerators, q = matrices.solve(matrix, [[t] for t in target])
    return [(p // gcd(p, q), q // gcd(p, q)) for (p,) in numerators]
