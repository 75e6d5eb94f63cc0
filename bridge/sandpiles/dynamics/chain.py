"""The Markov chain of a sandpile: add a random grain, and stabilize."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from bridge.common.concurrency import cached_property
from bridge.common.errors import InputError
from bridge.common.integers import integer
from bridge.execution.extras import require_numba
from bridge.execution.limits import require_memory
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import follow
from bridge.routes.route import Facts
from bridge.routes.sand import AVALANCHES
from bridge.sandpiles.configuration import Configuration
from bridge.sandpiles.dynamics import toppling
from bridge.sandpiles.dynamics.sampling import Seed

if TYPE_CHECKING:
    from numpy.typing import NDArray

Distribution = Sequence[float] | Mapping[Any, float] | None

_LONGEST = 1 << 22  # firings of one avalanche, past which a guess is the faster way


class _Fields(NamedTuple):
    vertex: NDArray[Any]
    """The label of the vertex that got the grain."""
    topplings: NDArray[Any]
    """The number of topplings: the size of the avalanche."""
    area: NDArray[Any]
    """The number of distinct vertices that toppled."""
    lost: NDArray[Any]
    """The grains that went into the sink."""
    last: Configuration
    """The configuration after the last step."""


class Avalanches(_Fields):
    """What `avalanches` returns: NumPy columns with an entry for each step, and the last configuration. It unpacks into
    `vertex`, `topplings`, `area`, `lost` and `last`."""

    _history: tuple[Configuration, NDArray[Any]] | None = None  # the start, and where each grain fell

    @cached_property
    def duration(self) -> NDArray[Any]:
        """The rounds of each step, when all unstable vertices fire together, once each. It is computed when first
        asked for, by playing the run again round by round.

        >>> avalanches(Sandpile.from_family("cycle:6").identity(), 1, {0: 1}).duration.tolist()
        [2]
        """
        from bridge.sandpiles.dynamics.durations import durations

        if self._history is None:
            raise InputError("this run does not know its start, so it has no durations; run it again")
        start, drops = self._history
        return durations(start._graph, start._full, drops)


def _step(graph: Multigraph, state: list[int], v: int) -> tuple[list[int], list[int]]:
    """The sink's entry of the state that follows is what this step lost."""
    checkpoint()
    state[graph.sink] = 0
    state[v] += 1
    return toppling.stabilize(graph, state)


def markov_chain(c: Configuration, distribution: Distribution = None, seed: Seed = None) -> Iterator[Configuration]:
    """The endless sequence of configurations after c, each made by adding one random grain and stabilizing.

    `distribution` has weights by label or in vertex order, which need not add up to 1; a grain on the sink is lost. The
    default is uniform on the other vertices. `seed` is an integer or a NumPy generator.

    >>> chain = markov_chain(Sandpile.from_family("cycle:3").identity(), {0: 1})
    >>> next(chain), next(chain)
    (Configuration(1, 0), Configuration(0, 1))
    """
    from bridge.sandpiles.dynamics.drops import Drops

    draw = Drops(c, distribution, seed)

    def steps() -> Iterator[Configuration]:
        state = c._full
        while True:
            state = _step(c._graph, state, int(draw(1)[0]))[0]
            yield c._from_full(c._graph, state)

    return steps()


def avalanches(c: Configuration, count: int, distribution: Distribution = None, seed: Seed = None) -> Avalanches:
    """That many steps of `markov_chain` with the same arguments, as NumPy columns, and much faster.

    `c` is the configuration to start from. `count` is the number of steps. `distribution` says where grains fall.
    `seed` is an integer or a NumPy generator.

    >>> run = avalanches(Sandpile.from_family("sinkgrid:8x8").identity(), 1000, seed=1)
    >>> run.topplings.shape, run.last.is_recurrent()
    ((1000,), True)
    """
    import numpy as np

    from bridge.sandpiles.dynamics.drops import Drops

    draw, count = Drops(c, distribution, seed), integer(count, "the number of avalanches")
    if count < 0:
        raise InputError(f"the number of avalanches is negative: {count}")
    require_memory(40 * count)
    graph, drops = c._graph, draw(count)
    ways = {name: partial(_run, graph, c._full, drops, name == "compiled") for name in ("python", "compiled")}
    facts = Facts(size=count, vertices=len(graph), largest_entry=max(graph.degrees))
    state, columns = follow("avalanches", AVALANCHES, facts, ways)
    labels = graph.labels
    is_plain = all(type(label) is int and abs(label) < 2**63 for label in labels)
    vertex = np.fromiter(labels, np.int64 if is_plain else object, len(labels))[drops]
    run = Avalanches(vertex, columns[0], columns[1], columns[2], c._from_full(graph, state))
    run._history = c, drops
    return run


def _run(graph: Multigraph, state: list[int], drops: NDArray[Any], on_kernels: bool) -> tuple[list[int], NDArray[Any]]:
    """The last state and the columns. Python takes the first step, and any that is too long for the kernels."""
    import numpy as np

    if on_kernels:
        require_numba()
    step, columns = 0, np.zeros((3, len(drops)), np.int64)
    while step < len(drops):
        following, odometer = _step(graph, state, int(drops[step]))
        row = sum(odometer), len(graph) - odometer.count(0), following[graph.sink]
        if max(row) >= 2**63 and columns.dtype != object:
            columns = columns.astype(object)
        columns[:, step], state, step = row, graph.padded(graph.without_sink(following)), step + 1
        checkpoint("avalanches", step, len(drops))
        if on_kernels and min(state) > -(2**60):
            state, done = _steps_on_kernels(graph, state, drops, step, columns)
            on_kernels, step = done > step, done
    return state, columns


def _steps_on_kernels(
    graph: Multigraph, state: list[int], drops: NDArray[Any], first: int, columns: NDArray[Any]
) -> tuple[list[int], int]:
    """From a stable state, up to the end or to an avalanche that is too long: the state there, and that step."""
    import numpy as np

    from bridge.kernels import toppling as kernels
    from bridge.kernels.runtime import DONE, OVERFLOW, PAUSED
    from bridge.sandpiles.dynamics.board import Board

    board, counters, status = Board(graph), np.array([first]), PAUSED
    room, last_fired, queue = board.top - np.array(state), np.full(len(graph), -1), board.queue()
    found = columns if columns.dtype != object else np.zeros(columns.shape, np.int64)

    def run(end: int) -> int:
        arrays = drops[:end], found, last_fired, queue, counters
        return kernels.avalanches(*board.arcs, board.losses, room, graph.sink, *arrays, _LONGEST)

    while status == PAUSED:
        saved = room.copy(), int(counters[0])
        checkpoint("avalanches", saved[1], len(drops))
        status = run(len(drops))
    done = len(drops) if status == DONE else int(counters[0])
    if status == OVERFLOW:  # go over this slice again, and stop before that avalanche
        room[:], counters[0], last_fired[:] = *saved, -1
        run(done)
    columns[:, first:done] = found[:, first:done]
    return graph.padded(graph.without_sink((board.top - room).tolist())), done
