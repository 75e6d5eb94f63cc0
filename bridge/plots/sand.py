"""Pictures of sand: on a grid, in motion, and the sizes of its avalanches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import isqrt
from typing import TYPE_CHECKING, Any

from bridge.errors import InputError, LimitError
from bridge.extras import import_extra
from bridge.graphs.placing import is_table
from bridge.integers import matrix, vector
from bridge.plots.axes import ACCENT, INK, axis
from bridge.plots.graphs import draw_graph, layout
from bridge.sandpiles.configuration import Configuration
from bridge.sandpiles.sandpile import sandpile_of

if TYPE_CHECKING:
    from matplotlib.animation import Animation
    from matplotlib.axes import Axes

    from bridge.sandpiles.dynamics.chain import Avalanches

FINE = 300  # rows or columns from which a grid is drawn pixel for pixel
_MOST_FRAMES, _MOST_ANIMATED = 200, 100


def draw_grid(values: Sequence[int], shape: tuple[int, int] | None = None, ax: Axes | None = None) -> Axes:
    """The values as an image: a 2-D array, or a sequence row by row, whose default shape is square. Returns the axis.

    Without `ax`, a grid of 300 rows or columns or more gets a figure in which each cell is a whole number of pixels.

    >>> ax = draw_grid(Sandpile.from_family("sinkgrid:8x12").identity(), (8, 12))
    """
    if is_table(values):
        table = matrix(values, "the table of values")
        values, shape = [x for row in table for x in row], shape or (len(table), len(table[0]))
    grains = vector(values, "the configuration")
    rows, columns = (isqrt(len(grains)),) * 2 if shape is None else vector(shape, "the shape", 2)
    if rows * columns != len(grains) or min(rows, columns) < 1:
        raise InputError(f"{len(grains)} values do not fill a grid of {rows} x {columns}; give its shape")
    is_fine = ax is None and FINE <= max(rows, columns) < 30_000
    ax = pixel_axis(import_extra("matplotlib.pyplot", "plot").figure(), rows, columns) if is_fine else axis(ax)
    import numpy as np
    from matplotlib import colormaps

    low, high = min(0, min(grains)), max(grains)
    few = high - low < 12
    image = ax.imshow(
        np.array(grains, float).reshape(rows, columns),
        cmap=colormaps["viridis"].resampled(high - low + 1) if few else "viridis",
        vmin=low - 0.5,
        vmax=high + 0.5,
        interpolation="none" if ax.get_label() == "pixels" else "nearest",
    )
    place: dict[str, Any] = {"cax": ax.figure.axes[-1]} if ax.get_label() == "pixels" else {"ax": ax, "shrink": 0.7}
    ax.figure.colorbar(image, ticks=range(low, high + 1) if few else None, label="grains", **place)
    ax.set_axis_off()
    return ax


def pixel_axis(figure: Any, rows: int, columns: int) -> Axes:
    """Size the figure so that the axis has a whole number of pixels for each cell, with room for a colour bar."""
    scale, dpi = max(1, 900 // max(rows, columns)), 128
    width, height = scale * columns + 160, max(scale * rows, 256) + 32
    figure.set_layout_engine("none")
    figure.set_dpi(dpi)
    figure.set_size_inches(width / dpi, height / dpi)
    bottom = (height - scale * rows) // 2
    ax: Axes = figure.add_axes(
        (16 / width, bottom / height, scale * columns / width, scale * rows / height), label="pixels"
    )
    figure.add_axes((1 - 120 / width, 0.5 - 120 / height, 20 / width, 240 / height))
    return ax


def draw_avalanches(run: Avalanches | Sequence[int], ax: Axes | None = None) -> Axes:
    """The distribution of the sizes of avalanches, on logarithmic axes. Returns the axis.

    `run` is what `avalanches` returns, or one of its columns. Bins grow geometrically, each is divided by the number of
    sizes in it, and steps in which nothing toppled are left out.

    >>> ax = draw_avalanches(avalanches(Sandpile.from_family("sinkgrid:8x8").identity(), 200, seed=1))
    """
    import numpy as np

    sizes = np.array(vector(getattr(run, "topplings", run), "the sizes"), float)
    sizes = sizes[sizes > 0]
    if not len(sizes):
        raise InputError("nothing toppled, so there is no avalanche to draw")
    edges = np.unique(np.rint(1.4 ** np.arange(np.log(sizes.max() + 1) / np.log(1.4) + 2)))
    shares = np.histogram(sizes, edges)[0] / np.diff(edges) / len(sizes)
    ax = axis(ax)
    ax.loglog(np.sqrt(edges[:-1] * (edges[1:] - 1))[shares > 0], shares[shares > 0], "o-", color=INK, mfc=ACCENT)
    ax.set(xlabel="size", ylabel="probability", title=f"{len(sizes):,} avalanches")
    return ax


def animate_toppling(c: Configuration, positions: Mapping[Any, Sequence[float]] | None = None) -> Animation:
    """A Matplotlib animation in which all unstable vertices, ringed, fire together until none is left.

    A notebook plays it, and `.save("toppling.gif", writer="pillow")` writes it. `positions` maps labels to points.

    >>> animate_toppling(Sandpile.from_family("house").configuration([5, 0, 0, 0])).save("house.gif", writer="pillow")
    """
    if not isinstance(c, Configuration):
        raise InputError(f"expected a Configuration, not a {type(c).__name__}")
    graph, frames = c._graph, [c]
    while frames[-1].unstable() or len(graph) > _MOST_ANIMATED:
        if len(frames) == _MOST_FRAMES or len(graph) > _MOST_ANIMATED:
            raise LimitError(
                f"an animation has at most {_MOST_ANIMATED} vertices and {_MOST_FRAMES} rounds of toppling"
            )
        frames.append(frames[-1].fire_unstable())
    points = positions or dict(zip(graph.labels, layout(graph)))
    figure = import_extra("matplotlib.figure", "plot").Figure(layout="constrained")
    ax = figure.subplots()

    def show(k: int) -> list[Any]:
        ax.clear()
        draw_graph(sandpile_of(graph), frames[k], ax, points)
        size = ax.collections[0].get_sizes()[0]
        for label in frames[k].unstable():
            ax.scatter(
                *points[label], s=1.7 * size, c="none", edgecolors=ACCENT, linewidths=2.5, clip_on=False, zorder=4
            )
        ax.set_title(f"round {k}" + (", stable" if k == len(frames) - 1 else ""))
        return []

    from matplotlib.animation import FuncAnimation

    animation: Any = FuncAnimation(figure, show, len(frames), interval=600)
    animation._repr_html_ = animation.to_jshtml
    return animation  # type: ignore[no-any-return]
