"""The gonality of small simple graphs, each in one go.

A chip on each vertex outside a largest independent set gives positive rank. A smaller divisor leaves some edge bare,
and can reach it only by firing a set of vertices. If all cuts that part two edges are too large for that, the first
divisor is the best (the scramble bound of Harp, Jackson, Jensen and Speeter). Otherwise the search of `gonality` goes
down from there, so that it rules out one degree only.

>>> room = new_room(4, 1)
>>> fires = settle_each(np.array([[0b1010, 0b0101, 0b1010, 0b0101]]), room)
>>> int(room.divisors.sum())
2
"""

from typing import NamedTuple

import numpy as np

from bridge.kernels.arrays import Ints, IntTable
from bridge.kernels.gonality import FOUND, Graph, Search, go_on, new_search, reduced_goal
from bridge.kernels.runtime import helper, inlined, kernel, lowest_bit

_ALL_FIRES = 1 << 60


class Room(NamedTuple):
    search: Search  # whose graph is filled in for each input
    inside: Ints  # for each set of vertices, the edges within it
    divisors: IntTable  # a row for each graph


def new_room(size: int, count: int) -> Room:
    """For so many graphs of that many vertices."""
    arcs = size * size
    graph = Graph(np.zeros(size + 1, np.int64), np.zeros(arcs, np.int64), np.ones(arcs, np.int64), np.arange(size), 0)
    search = new_search(graph, reduced_goal(graph, 1), size, size)
    return Room(search, np.zeros(1 << size, np.int64), np.zeros((count, size), np.int64))


@helper
def _count(members: int) -> int:
    count = 0
    while members:
        members &= members - 1
        count += 1
    return count


@helper
def _bounds(neighbours: Ints, inside: Ints) -> tuple[int, int]:
    """A largest independent set; and the least cut with an edge on each side, or else the number of vertices."""
    size, everything = len(neighbours), len(inside) - 1
    for v in range(size):
        for others in range(1 << v):
            inside[others | 1 << v] = inside[others] + _count(neighbours[v] & others)
    independent, least_cut = 0, size
    for members in range(1, everything):
        if inside[members] == 0:
            if _count(members) > _count(independent):
                independent = members
        elif inside[everything ^ members] > 0:
            least_cut = min(least_cut, inside[everything] - inside[members] - inside[everything ^ members])
    return independent, least_cut


@inlined
def _filled(search: Search, neighbours: Ints) -> Search:
    """The search on this graph, from a vertex of the greatest degree."""
    graph, goal, size, base = search.graph, search.goal, len(neighbours), 0
    for v in range(size):
        arc, left = graph.starts[v], neighbours[v]
        while left:
            graph.heads[arc] = lowest_bit(left)
            arc, left = arc + 1, left & left - 1
        graph.starts[v + 1] = arc
        if _count(neighbours[v]) > _count(neighbours[base]):
            base = v
    for v in range(size):  # so near a guess will do, since distances only order the branches
        graph.distance[v] = 0 if v == base else 1 if neighbours[base] >> v & 1 else 2
        goal.root[v] = v == base
    graph = Graph(graph.starts, graph.heads, graph.weights, graph.distance, base)
    return Search(graph, goal, search.orbit, 0, 1, search.fire, search.path, search.removals, search.progress)


@kernel
def settle_each(graphs: IntTable, room: Room) -> int:
    """A row of `graphs` has each vertex's neighbours as bits. That row of the divisors gets one of rank 1 and of the
    least degree; or zeros, if the graph is not connected. Returns the number of fires."""
    fires = 0
    for k in range(len(graphs)):
        neighbours, divisor = graphs[k], room.divisors[k]
        independent, least_cut = _bounds(neighbours, room.inside)
        is_connected = least_cut > 0
        for v in range(len(neighbours)):
            is_connected &= neighbours[v] != 0
        degree = 0
        for v in range(len(neighbours)):
            divisor[v] = is_connected and not independent >> v & 1
            degree += divisor[v]
        search = _filled(room.search, neighbours)
        progress = search.progress
        while degree > least_cut:
            progress.degree, progress.highest, progress.depth = degree - 2, degree - 1, -1
            status = go_on(search, _ALL_FIRES)
            fires += progress.fires
            if status != FOUND:
                break
            degree -= 1 + search.path.chips_left[progress.depth]
            for v in range(len(neighbours)):
                divisor[v] = search.path.chips[progress.depth, v]
    return fires
