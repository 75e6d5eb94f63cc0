"""All that a picture of a graph shows, with its places and sizes. Matplotlib and TikZ both draw from it.

Places are in the layout's coordinates, and sizes are in printer's points.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from bridge.common.errors import InputError, LimitError
from bridge.graphs.multigraph import Multigraph
from bridge.plots.axes import MOST_EDGES, MOST_VERTICES, is_drawable, short
from bridge.plots.geometry import MARGIN, SHARE_OF_SPACING, Points, extent, gaps, spacing
from bridge.plots.layouts import Layout, given_layout, layout_of
from bridge.plots.strands import Strand, Strands
from bridge.sandpiles.chips import Chips
from bridge.sandpiles.sandpile import Sandpile, graph_of

_RADIUS, _LEGIBLE_RADIUS, _LEAST_RADIUS = 11.0, 6.0, 2.0  # of a vertex: the usual one, and what less room brings it to
_TEXT_WIDTH, _LARGEST = 400.0, 1000.0  # of a picture: that of a page, and what a crowded one may grow to
_EDGE_LENGTH, _SPACING = 58.0, 44.0  # that a usual edge and the nearest vertices get, where the page has room
_SHARE_WITH_DETOURS = 0.18  # of the spacing, that is left to a radius where edges must go around vertices
_LETTER_WIDTH = 0.62  # of a digit, in its font's size
_SHORT_NAME, _MOST_NAMED = 3, 60  # the letters that fit inside a vertex; the vertices that get names beside them
_MOST_DIGITS, _MOST_LETTERS = 8, 24


class Text(NamedTuple):
    words: str
    place: complex
    size: float
    direction: complex = 0  # in which it extends from its place; 0 if it is centred there


class Vertex(NamedTuple):
    place: complex
    kind: str  # "empty", "chips" or "debt"
    is_sink: bool
    inside: Text | None
    name: Text | None


class Scene(NamedTuple):
    vertices: list[Vertex]
    strands: list[Strand]
    weights: list[Text]
    frame: Points | None  # the corners of a polygon that stands for the sink
    radius: float
    unit: float  # the points in one unit of the layout
    corners: tuple[complex, complex]  # of a box around all of it


def scene_of(G: Sandpile, values: Any, positions: Any, room: tuple[float, float] | None = None) -> Scene:
    """`room` is the width and height to fill. Without it, the picture is as large as it needs to be."""
    graph = graph_of(G)
    if not is_drawable(graph):
        raise LimitError(f"a picture of a graph has at most {MOST_VERTICES} vertices and {MOST_EDGES:,} edges")
    chips = _chips_on(G, values)
    layout = layout_of(graph) if positions is None else given_layout(graph, positions)
    widest = _widest_radius(layout)
    unit = _natural_unit(layout, widest) if room is None else _unit_within(layout, room)
    radius = min(_RADIUS, max(_LEAST_RADIUS, widest * unit))
    strands = Strands(graph, layout, radius / unit)
    vertices = [_vertex(graph, v, layout, strands, chips, radius, unit) for v in range(len(graph))]
    weights = [_weight(strand, radius) for strand in strands.all if strand.weight > 1]
    frame = None if layout.frame is None else layout.frame.corners
    scene = Scene(vertices, strands.all, weights, frame, radius, unit, (0, 0))
    return scene._replace(corners=_box(scene))


def _chips_on(G: Sandpile, values: Any) -> dict[Hashable, int] | None:
    if values is None:
        return None
    if not isinstance(values, Chips):
        with_sink = G.sink in values if isinstance(values, Mapping) else len(values) == len(G.vertices)
        values = G.divisor(values) if with_sink else G.configuration(values)
    if values._graph != graph_of(G):
        raise InputError("the configuration or divisor is on another graph")
    return values.to_dict()


def _widest_radius(layout: Layout) -> float:
    """In the layout's units."""
    apart = spacing(layout.points)
    clear = float(gaps(layout.points, layout.edges).min(initial=np.inf)) / MARGIN
    return min(SHARE_OF_SPACING * apart, clear if layout.is_plane else max(clear, _SHARE_WITH_DETOURS * apart))


def _natural_unit(layout: Layout, widest: float) -> float:
    size = extent(layout.points) or 1
    lengths = np.abs(np.diff(layout.points[layout.edges])).ravel()
    usual = float(np.median(lengths[lengths > 0])) if lengths.any() else size
    on_page = min(max(_RADIUS / widest, _EDGE_LENGTH / usual, _SPACING / spacing(layout.points)), _TEXT_WIDTH / size)
    return min(max(on_page, _LEGIBLE_RADIUS / widest), _LARGEST / size)


def _unit_within(layout: Layout, room: tuple[float, float]) -> float:
    """A margin is left for the vertices and their names."""
    outline = layout.points if layout.frame is None else layout.frame.corners
    sides = zip(room, (np.ptp(outline.real), np.ptp(outline.imag)))
    return float(min((max(free - 5 * _RADIUS, 0.7 * free) / side for free, side in sides if side), default=1))


def _vertex(
    graph: Multigraph,
    v: int,
    layout: Layout,
    strands: Strands,
    chips: dict[Hashable, int] | None,
    radius: float,
    unit: float,
) -> Vertex:
    place, name = complex(layout.points[v]), short(graph.labels[v], _MOST_LETTERS)
    count = None if chips is None else chips.get(graph.labels[v])
    words = "" if count is None else _number(count)
    beside = None
    if chips is None and len(name) <= _SHORT_NAME:
        words = name
    elif len(graph) <= _MOST_NAMED:
        size = max(5, 0.68 * radius)
        way = strands.direction_for_a_name(v, (radius + 0.8 * size) / unit, 0.7 * size / unit)
        reach = radius / max(abs(way.real), abs(way.imag)) if v == graph.sink else radius
        beside = Text(name, place + (reach + 1.5) / unit * way, size, way)
    inside = Text(words, place, min(radius, 1.65 * radius / (_LETTER_WIDTH * len(words)))) if words else None
    return Vertex(place, "empty" if not count else "chips" if count > 0 else "debt", v == graph.sink, inside, beside)


def _number(count: int) -> str:
    """With a true minus sign. A long one is rounded, and says so."""
    if abs(count) < 10**_MOST_DIGITS:
        return str(count).replace("-", "−")
    return f"≈{Decimal(count):.1e}".replace("+", "").replace("-", "−")


def _weight(strand: Strand, radius: float) -> Text:
    """On a straight edge it is off the middle, where edges tend to cross."""
    return Text(_number(strand.weight), complex(strand.at(0.42 if strand.is_straight else 0.5)), max(5, 0.75 * radius))


def _box(scene: Scene) -> tuple[complex, complex]:
    corners = np.array([1 + 1j, -1 - 1j]) / scene.unit
    parts = [vertex.place + (scene.radius + 2) * corners for vertex in scene.vertices]
    parts += [strand.at(0.5) + 6 * corners for strand in scene.strands if not strand.is_straight]
    parts += [corner + 3 * corners for corner in (() if scene.frame is None else scene.frame)]
    for name in filter(None, (vertex.name for vertex in scene.vertices)):
        half = complex(_LETTER_WIDTH * len(name.words), 1.3) * name.size / 2 / scene.unit
        across, up = anchor_of(name)
        parts.append(name.place + complex(across * half.real, up * half.imag) + np.array([half, -half]))
    points = np.concatenate(parts)
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def anchor_of(text: Text) -> tuple[int, int]:
    """Whether it lies to the left of its place (-1), across it (0) or to the right (1); and so from below to above."""
    return round(text.direction.real * 1.3), round(text.direction.imag * 1.3)
