"""The curves that stand for a graph's edges: parallel ones apart, and none through a vertex."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bridge.common.concurrency import cached_property
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.plots.geometry import MARGIN, Points, from_segments, gaps
from bridge.plots.layouts import Layout

_MOST_PARALLEL = 6  # edges that are drawn one by one; more are one line with their number
_DIRECTIONS = 24  # that are tried for a vertex's name
_SAMPLES = 33  # points along a curve
# In radii of a vertex.
_WIDEST_STEP, _NARROWEST_STEP = 0.9, 0.28  # between parallel edges
_DETOURS = 0.5, 1.0, 1.5, 2.0, 2.5, 3.0  # the heights of an edge that goes around a vertex
_RISE = 2.5  # the length in which it gains its height
_LOOP = 4.2  # the distance of a loop's control points
_LOOP_ANGLE = 0.62  # between a loop's ends and its middle
_WIDEST_FAN = 0.8  # the angle by which a parallel edge may leave the straight one
_SHARE_OF_ROOM = 0.46  # of the angle to the next edge; below a half, two bundles never meet


class Strand(NamedTuple):
    """A cubic Bézier curve from the middle of one vertex to that of another, or to the frame."""

    tail: int
    head: int | None
    controls: tuple[complex, complex, complex, complex]
    is_straight: bool
    is_arrow: bool
    weight: int  # the edges that it stands for

    def at(self, t: Points | float) -> Points:
        a, b, c, d = self.controls
        return np.asarray((1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t**2 * c + t**3 * d)


def _curve(a: complex, b: complex, height: float, rise: float = np.inf) -> tuple[complex, complex, complex, complex]:
    """Its middle is so far to the left of the straight way."""
    way = (b - a) / (abs(b - a) or 1)
    along, aside = min(rise, abs(b - a) / 3) * way, 4j / 3 * height * way
    return a, a + along + aside, b - along + aside, b


class Strands:
    def __init__(self, graph: Multigraph, layout: Layout, radius: float) -> None:
        self._graph, self._layout, self._radius, self._points = graph, layout, radius, layout.points
        self._directions: list[list[float]] = [[] for _ in graph.labels]  # in which something leaves each vertex
        for u, v in layout.edges.tolist():
            self._directions[u].append(float(np.angle(self._points[v] - self._points[u])))
            self._directions[v].append(float(np.angle(self._points[u] - self._points[v])))
        self.all = [*self._to_the_frame(), *self._between_vertices(), *self._loops()]

    def free_direction(self, v: int) -> complex:
        """The middle of the widest angle between what leaves the vertex. Of equal ones, it is the most outward."""
        angles = np.sort(self._directions[v] or [-np.pi / 2])
        widths = np.diff(angles, append=angles[0] + 2 * np.pi)
        middles, outward = np.exp(1j * (angles + widths / 2)), self._points[v] - self._points.mean()
        leaning = (middles * np.conj(outward / (abs(outward) or 1))).real
        return complex(middles[np.argmax(widths + leaning / 10)])

    @cached_property
    def _pieces(self) -> tuple[Points, Points]:
        """The starts and the ends of segments that make up all strands. A vertex is one of no length."""
        paths = [strand.at(np.linspace(0, 1, 2 if strand.is_straight else _SAMPLES)) for strand in self.all]
        starts = np.concatenate([self._points, *(path[:-1] for path in paths)])
        return starts, np.concatenate([self._points, *(path[1:] for path in paths)])

    def direction_for_a_name(self, v: int, distance: float, size: float) -> complex:
        """In which a name of that size, so far from the vertex, is clear of the edges, or as near to that as can be."""
        turns = np.array(sorted(range(-_DIRECTIONS // 2, _DIRECTIONS // 2), key=abs)) / _DIRECTIONS
        ways = self.free_direction(v) * np.exp(2j * np.pi * turns)
        places = self._points[v] + distance * ways
        from_edges = np.abs(from_segments(places, *self._pieces)[0]).min(axis=1)
        from_vertices = np.abs(places[:, None] - np.delete(self._points, v)).min(axis=1, initial=np.inf) - self._radius
        return complex(ways[np.argmax(np.minimum(np.minimum(from_edges, from_vertices), size))])

    def _to_the_frame(self) -> Iterator[Strand]:
        frame, graph = self._layout.frame, self._graph
        for v, feet in frame.feet.items() if frame else ():
            point, count = self._points[v], graph.links[v][graph.sink] // len(feet)
            for foot in feet:
                for k in range(count):
                    end = foot + 0.45j * (foot - point) * (k - (count - 1) / 2)
                    self._directions[v].append(float(np.angle(end - point)))
                    yield Strand(v, None, _curve(point, end, 0), True, False, 1)

    def _between_vertices(self) -> Iterator[Strand]:
        """An arc and its reverse of equal weight are one line; other arcs are arrows."""
        points, out = self._points, self._graph.out
        nearest = gaps(points, self._layout.edges).min(axis=0, initial=np.inf)
        for (u, v), gap in zip(self._layout.edges.tolist(), nearest):
            checkpoint()
            there, back = out[u].get(v, 0), out[v].get(u, 0)
            kinds = [(u, v, there)] if there == back else [kind for kind in ((u, v, there), (v, u, back)) if kind[2]]
            count = sum(weight for _, _, weight in kinds)
            detour = self._detour(u, v) if gap < self._radius * MARGIN and not self._layout.is_plane else 0
            room = self._room(u, v, gap) if count > 1 else 0
            if count <= _MOST_PARALLEL and 2 * room >= (count - 1) * _NARROWEST_STEP * self._radius:
                kinds = [(tail, head, 1) for tail, head, weight in kinds for _ in range(weight)]
            step = min(_WIDEST_STEP * self._radius, 2 * room / max(1, len(kinds) - 1))
            if len(kinds) == 2 and count > 2:  # their numbers need room too
                step = min(2 * _WIDEST_STEP * self._radius, 2 * room)
            for k, (tail, head, weight) in enumerate(kinds):
                height = detour + step * (k - (len(kinds) - 1) / 2)
                a, b, c, d = _curve(points[u], points[v], height, _RISE * self._radius if detour else np.inf)
                yield Strand(tail, head, (a, b, c, d) if tail == u else (d, c, b, a), not height, there != back, weight)

    def _room(self, u: int, v: int, gap: float) -> float:
        """How far parallel edges may bulge. In a plane drawing they keep clear of the next edges and vertices."""
        way, fan = self._points[v] - self._points[u], _WIDEST_FAN
        if not self._layout.is_plane:
            return float(abs(way) * np.tan(fan) / 4)
        for end, leaving in (u, way), (v, -way):
            angles = np.sort(np.abs(np.angle(np.exp(1j * np.array(self._directions[end])) / leaving)))
            fan = min([fan, *(_SHARE_OF_ROOM * angles[1:2])])
        return float(min(abs(way) * np.tan(fan) / 4, _SHARE_OF_ROOM * gap, gap - self._radius))

    def _detour(self, u: int, v: int) -> float:
        """The least height at which the edge passes all other vertices, outwards if there is a choice; or else 0."""
        a, b, others = self._points[u], self._points[v], np.delete(self._points, [u, v])
        distances = np.abs(from_segments(others, np.array([a]), np.array([b]))[0]).ravel()
        near = others[distances < (_DETOURS[-1] + MARGIN) * self._radius]
        side = 1 if (((a + b) / 2 - self._points.mean()) * np.conj(b - a)).imag > -(self._radius**2) else -1
        for height in (sign * side * height * self._radius for height in _DETOURS for sign in (1, -1)):
            path = Strand(u, v, _curve(a, b, height, _RISE * self._radius), False, False, 1).at(
                np.linspace(0, 1, _SAMPLES)
            )
            if np.abs(from_segments(near, path[:-1], path[1:])[0]).min(initial=np.inf) >= self._radius * MARGIN:
                return height
        return 0

    def _loops(self) -> Iterator[Strand]:
        for v, heads in enumerate(self._graph.out):
            if v in heads:
                point, way, turn = self._points[v], self.free_direction(v), np.exp(1j * _LOOP_ANGLE)
                self._directions[v] += [float(np.angle(way * turn)), float(np.angle(way / turn))]
                reach = _LOOP * self._radius * way
                controls = point, point + reach * turn, point + reach / turn, point
                yield Strand(v, v, controls, False, not self._graph.is_undirected, heads[v])
