"""A picture of a graph with its sand, in Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bridge.execution.work import checkpoint
from bridge.plots.axes import COLOURS, FAINT, INK, PAPER, axis, write
from bridge.sandpiles.sandpile import Sandpile, of_a_graph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bridge.plots.scene import Scene, Text
    from bridge.plots.strands import Strand

_POINTS_IN_INCH = 72
_BORDER = 6  # points, that Matplotlib's layout keeps free around an axis
_SAMPLES = 65  # points along a curve


@of_a_graph
def draw_graph(G: Sandpile, values: Any = None, ax: Axes | None = None, positions: Any = None) -> Axes:
    """The graph with its sink as a square, and a configuration or divisor inside the vertices. Returns the axis.

    A named graph has its usual layout, and any other planar graph has no crossings. Parallel edges are drawn apart.
    Vertices with chips are blue, and those in debt are red.

    `G` is a `Sandpile`. `values` is as for `Sandpile.configuration`. `positions` maps labels to points, or lists them
    in vertex order. It is drawn on the Matplotlib axis `ax`, or on a new figure of a size to suit.

    >>> G = Sandpile.from_family("house")
    >>> ax = draw_graph(G, G.identity())
    """
    from bridge.plots.scene import scene_of

    if ax is None:
        scene = scene_of(G, values, positions)
        return filling(axis(None), scene)
    width, height = ax.get_position().size * ax.figure.bbox.size / ax.figure.dpi * _POINTS_IN_INCH
    return _drawn(ax, scene_of(G, values, positions, (width, height)))


def filling(ax: Axes, scene: Scene) -> Axes:
    """On a figure that has only this axis, and takes the scene's size."""
    size, figure = (scene.corners[1] - scene.corners[0]) * scene.unit, ax.get_figure()
    figure.set_size_inches((size.real + _BORDER) / _POINTS_IN_INCH, (size.imag + _BORDER) / _POINTS_IN_INCH)
    return _drawn(ax, scene)


def _drawn(ax: Axes, scene: Scene) -> Axes:
    from bridge.plots.scene import anchor_of

    for vertex in scene.vertices:
        checkpoint()
        fill, ink = COLOURS[vertex.kind]
        shape = {"s": (2 * scene.radius) ** 2, "marker": "s" if vertex.is_sink else "o", "linewidths": 0.8}
        ax.scatter(vertex.place.real, vertex.place.imag, c=fill, edgecolors=INK, zorder=3, clip_on=False, **shape)
        if vertex.inside:
            _write(ax, vertex.inside, color=ink, fontweight="normal" if vertex.kind == "empty" else "bold")
        if vertex.name:
            across, up = anchor_of(vertex.name)
            sides = {"ha": ("right", "center", "left")[across + 1], "va": ("top", "center", "bottom")[up + 1]}
            _write(ax, vertex.name, color=FAINT, **sides)
    _draw_edges(ax, scene)
    for weight in scene.weights:
        _write(ax, weight, bbox={"boxstyle": "round,pad=0.15", "fc": PAPER, "ec": "none"}, zorder=2)
    ax.update_datalim([(corner.real, corner.imag) for corner in scene.corners])
    ax.margins(0)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    return ax


def _write(ax: Axes, text: Text, **style: Any) -> None:
    style.setdefault("va", "center_baseline")
    write(ax, (text.place.real, text.place.imag), text.words, fontsize=text.size, in_layout=False, **style)


def _draw_edges(ax: Axes, scene: Scene) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import FancyArrowPatch, Polygon
    from matplotlib.path import Path

    lines, width = [], min(0.9, 0.3 + scene.radius / 15)
    for strand in scene.strands:
        checkpoint()
        path = [(point.real, point.imag) for point in _visible_part(strand, scene)]
        if strand.is_arrow and len(path) > 1:
            style = {"arrowstyle": "-|>", "mutation_scale": 3 + 0.6 * scene.radius, "linewidth": width, "zorder": 1}
            ax.add_patch(FancyArrowPatch(path=Path(path[:-1]), arrowstyle="-", color=INK, linewidth=width, zorder=1))
            ax.add_patch(FancyArrowPatch(path=Path([path[max(0, len(path) - 4)], path[-1]]), color=INK, **style))
        elif len(path) > 1:
            lines.append(path)
    ax.add_collection(LineCollection(lines, colors=INK, linewidths=width, zorder=1, clip_on=False))
    if scene.frame is not None:
        corners = [(corner.real, corner.imag) for corner in scene.frame]
        ax.add_patch(Polygon(corners, fill=False, edgecolor=INK, linewidth=2 * width, zorder=1))


def _visible_part(strand: Strand, scene: Scene) -> list[complex]:
    """An arrow ends at the rim of its head."""
    import numpy as np

    if not strand.is_arrow or strand.head is None:
        return list(strand.controls[::3] if strand.is_straight else strand.at(np.linspace(0, 1, _SAMPLES)))
    head, finely = scene.vertices[strand.head], np.linspace(0, 1, 16 * _SAMPLES)
    offsets = (strand.at(finely) - head.place) * scene.unit
    distances = np.maximum(abs(offsets.real), abs(offsets.imag)) if head.is_sink else abs(offsets)
    return list(strand.at(np.linspace(0, finely[distances > scene.radius].max(initial=0), _SAMPLES)))
