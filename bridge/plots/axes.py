"""What all pictures share: the axis to draw on, the colours, and text that is never read as markup."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bridge.common.text import plain
from bridge.execution.extras import import_extra
from bridge.graphs.multigraph import Multigraph

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, FILL, ACCENT, PAPER = "#22303c", "#7fb2d6", "#d1603d", "#ffffff"
FAINT = "#55626e"
COLOURS = {
    "empty": (PAPER, INK),
    "chips": ("#b5d6ee", "#000000"),
    "debt": ("#b3261e", PAPER),
}  # of a vertex and its text
MOST_VERTICES, MOST_EDGES = 500, 5000  # of a graph that is drawn


def is_drawable(graph: Multigraph) -> bool:
    return len(graph) <= MOST_VERTICES and sum(1 for _ in graph.edges()) <= MOST_EDGES


def axis(ax: Axes | None) -> Axes:
    """The given axis, or that of a new figure."""
    return import_extra("matplotlib.pyplot", "plot").subplots(layout="constrained")[1] if ax is None else ax


def short(label: object, most: int = 14) -> str:
    text = plain(label)
    return text if len(text) <= most else text[: most - 1] + "…"


def write(ax: Axes, point: Sequence[float], text: str, offset: tuple[float, float] = (0, 0), **style: Any) -> None:
    style = {"ha": "center", "va": "center", "color": INK, "zorder": 5} | style
    ax.annotate(text, point, offset, textcoords="offset points", parse_math=False, annotation_clip=False, **style)


def bare(ax: Axes, margin: float = 0.15) -> None:
    ax.margins(margin)
    ax.autoscale_view()
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
