"""Bounds on gonality, and running the search that `kernels.gonality` describes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from math import inf
from random import Random

import numpy as np

from bridge.algebra.provenance import note_kernels
from bridge.common.concurrency import cached_property
from bridge.common.errors import BackendUnavailableError
from bridge.execution.threads import in_threads
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.graphs.symmetry import orbits
from bridge.kernels import gonality as kernels
from bridge.kernels import small_gonality
from bridge.kernels.arrays import IntTable
from bridge.kernels.runtime import DONE, PAUSED
from bridge.routes.plan import in_order, log, note_routes
from bridge.routes.route import Facts
from bridge.routes.sand import GONALITY

_PARTS = 8  # however many cores there are, so that the divisor found does not depend on them
_QUICK_DEGREES = 16  # that a quick search makes room for
# Work is counted in vertices burnt: before symmetry and threads pay; at most in one call; and in one call in Python.
_QUICK, _SLICE, _PLAIN_SLICE = 100_000, 8_000_000, 5000
_STEPS_IN_PYTHON = 4  # for each vertex burnt
_GREEDY_WORK = 50_000  # that is spent on independent sets, where one run takes the square of the vertices
_CUTS, COMPLETION = 32, 4_000_000  # that are tried as the start of a divisor, and the work for each
_FACTS = Facts()

# By the number of vertices. Making the arrays for a small graph takes longer than its search, so they are used again.
_spare_rooms: dict[int, list[small_gonality.Room]] = defaultdict(list)


def treewidth_bound(graph: Multigraph) -> int:
    """At most the treewidth, which is at most the gonality (van Dobben de Bruyn and Gijswijt): the greatest least
    degree among some minors."""
    near, bound = {v: set(heads) for v, heads in enumerate(graph.links)}, 1
    while len(near) > bound + 1:
        checkpoint()
        v = min(near, key=lambda v: len(near[v]))
        gone = near.pop(v)
        bound, into = max(bound, len(gone)), min(gone, key=lambda u: len(near[u] & gone))
        for u in gone:
            near[u].remove(v)
            if u != into:
                near[u].add(into)
                near[into].add(u)
    return bound


def off_an_independent_set(graph: Multigraph) -> list[int]:
    """A divisor of positive rank: a chip on each vertex outside an independent set, whose vertices have simple edges
    only, so that each can borrow from its neighbours. The set is the largest that a few greedy runs find."""
    eligible = {v for v, heads in enumerate(graph.links) if set(heads.values()) == {1}}
    best: set[int] = set()
    for v in sorted(eligible)[: 1 + _GREEDY_WORK // len(graph) ** 2]:
        chosen, free = set(), set(eligible)
        while free:
            checkpoint()
            chosen.add(v)
            free -= {v, *graph.links[v]}
            v = min(free, key=lambda u: len(free.intersection(graph.links[u])), default=v)
        best = max(best, chosen, key=len)
    return [int(v not in best) for v in range(len(graph))]


def along_cuts(graph: Multigraph) -> Iterator[list[int]]:
    """Divisors that can fire across a cut, and so may need few more chips to sweep the graph, as a column sweeps a
    grid. Each cut parts the vertices that are nearer to one end of an edge from the others."""
    edges = [(u, v) for u, v, _ in graph.edges() if u != v]
    for u, v in Random(0).sample(edges, min(len(edges), _CUTS)):
        checkpoint(steps=len(edges))
        to_u, to_v = graph.with_sink(u).distances, graph.with_sink(v).distances
        near = {w for w in to_u if to_u[w] < to_v[w]}
        yield [sum(k for x, k in heads.items() if x not in near) * (w in near) for w, heads in enumerate(graph.links)]


class _Runner:
    """Runs a kernel as plain Python for as long as that is sooner than loading it. Both give the same divisor."""

    def __init__(self) -> None:
        self._route = route = in_order(GONALITY, _FACTS, ("python", "compiled"))[0]
        self._steps_in_python = route.estimate(_FACTS) if route.name == "python" else 0
        log.info("gonality: trying %s, since %s", route.name, route.reason)

    def advance(self, state: kernels.Search, budget: int) -> int:
        size, status = len(state.orbit), PAUSED
        fires = 1 + budget // size
        while self._steps_in_python > 0 and fires > 0 and status == PAUSED:
            checkpoint()
            status = kernels.search.plain(state, min(fires, 1 + _PLAIN_SLICE // size))
            fires -= int(state.progress.fires)
            self._note_python(int(state.progress.fires) * size * _STEPS_IN_PYTHON)
        if fires > 0 and status == PAUSED:
            try:
                status = kernels.search(state, fires)
            except BackendUnavailableError:
                self._steps_in_python = inf
                return self.advance(state, (fires - 1) * size)
            note_kernels()
            note_routes("compiled")
        return status

    def settle(self, graphs: IntTable, room: small_gonality.Room) -> None:
        if self._steps_in_python <= 0:
            with suppress(BackendUnavailableError):
                small_gonality.settle_each(graphs, room)
                note_kernels()
                note_routes("compiled")
                return
        fires = small_gonality.settle_each.plain(graphs, room)
        self._note_python(int(fires) * graphs.shape[1] * _STEPS_IN_PYTHON + len(room.inside))

    def _note_python(self, steps: int) -> None:
        self._steps_in_python -= steps
        if self._route.report is not None:
            self._route.report(_FACTS, steps, True)
        note_routes("python")


def on_a_small_graph(neighbours: list[int]) -> list[int]:
    """A divisor that attains the gonality of a simple graph, whose vertices have these bit sets of neighbours."""
    spare = _spare_rooms[len(neighbours)]
    try:
        room = spare.pop()
    except IndexError:
        room = small_gonality.new_room(len(neighbours), 1)
    _Runner().settle(np.array([neighbours], np.int64), room)
    [divisor] = room.divisors.tolist()
    spare.append(room)
    return divisor


class Attempt:
    """The search in one degree. Its parts advance together, with doubling budgets, so that the one with the nearest
    divisor ends it. Then `found` has that divisor, which may have fewer chips."""

    def __init__(self, parts: list[kernels.Search], degree: int, runner: _Runner) -> None:
        self._parts, self._runner, self._budget = parts, runner, _QUICK
        self.degree = degree
        self.found: list[int] | None = None

    @property
    def is_over(self) -> bool:
        return not self._parts

    def advance(self) -> int:
        """One round. Returns the work that it was allowed."""
        parts, budget = self._parts, self._budget
        statuses = in_threads(partial(self._runner.advance, budget=budget), parts, "")
        checkpoint(f"trying degree {self.degree}", _PARTS - len(parts), _PARTS)
        self._parts = [part for part, status in zip(parts, statuses) if status != DONE]
        if kernels.FOUND in statuses:
            self.found, self._parts = kernels.divisor_found(parts[statuses.index(kernels.FOUND)]), []
        self._budget = min(_SLICE, 2 * budget)
        return budget * len(parts)


class Searches:
    """The searches on one graph, for degrees up to `most`. Divisors are reduced at `base`, unless they are to be
    multiplicity-free."""

    def __init__(self, graph: Multigraph, most: int, base: int | None = None, multiplicity_free: bool = False) -> None:
        self._graph, self._is_free, self._runner = graph, multiplicity_free, _Runner()
        self._base = max(range(len(graph)), key=lambda v: len(graph.links[v])) if base is None else base
        self._arrays = kernels.graph_of(graph.links, self._base, most)

    @cached_property
    def _orbits(self) -> np.typing.NDArray[np.int64]:
        return np.array(orbits(self._graph, self._base))

    def _goal(self, rank: int, lists_all: bool = False) -> kernels.Goal:
        if self._is_free:
            return kernels.goal_above([0] * len(self._graph), rank, 1, lists_all)
        return kernels.reduced_goal(self._arrays, rank, lists_all)

    def quickly(self, rank: int, lowest: int, highest: int) -> tuple[int, list[int] | None]:
        """How many of these degrees a short search rules out, and a divisor of the next one if it finds one."""
        state = kernels.new_search(self._arrays, self._goal(rank), lowest, min(highest, lowest + _QUICK_DEGREES))
        status = self._runner.advance(state, _QUICK)
        ruled_out = int(state.progress.degree) + (status == DONE) - lowest
        return ruled_out, kernels.divisor_found(state) if status == kernels.FOUND else None

    def attempt(self, rank: int, degree: int) -> Attempt:
        new_part = partial(kernels.new_search, self._arrays, self._goal(rank), degree, degree, self._orbits)
        return Attempt([new_part(k, _PARTS) for k in range(_PARTS)], degree, self._runner)

    def first(self, rank: int, degree: int) -> list[int] | None:
        """A divisor of that rank, and of at most that degree."""
        ruled_out, found = self.quickly(rank, degree, degree)
        if ruled_out or found is not None:
            return found
        attempt = self.attempt(rank, degree)
        while not attempt.is_over:
            attempt.advance()
        return attempt.found

    def each(self, rank: int, degree: int) -> Iterator[list[int]]:
        """All of that rank and degree."""
        return self._found_by(kernels.new_search(self._arrays, self._goal(rank, lists_all=True), degree, degree))

    def completed(self, root: list[int], rank: int, degree: int) -> list[int] | None:
        """These chips and some more, if a short search reaches that rank within the degree."""
        if sum(root) > degree:
            return None
        state = kernels.new_search(self._arrays, kernels.goal_above(root, rank, degree), degree, degree)
        return kernels.divisor_found(state) if self._runner.advance(state, COMPLETION) == kernels.FOUND else None

    def has_rank(self, effective: list[int], rank: int) -> bool:
        state = kernels.new_search(self._arrays, kernels.goal_above(effective, rank, 0), sum(effective), sum(effective))
        return next(self._found_by(state), None) is not None

    def _found_by(self, state: kernels.Search) -> Iterator[list[int]]:
        while (status := self._runner.advance(state, _SLICE)) != DONE:
            checkpoint("searching for divisors")
            if status == kernels.FOUND:
                yield kernels.divisor_found(state)
