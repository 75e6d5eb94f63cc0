"""Pictures of sand: on a grid, in motion, and the sizes of its avalanches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import isqrt
from typing import TYPE_CHECKING, Any, NamedTuple

from bridge.common.errors import InputError, LimitError
from bridge.common.integers import matrix, vector
from bridge.execution.extras import import_extra
from bridge.graphs.placing import is_table
from bridge.plots.axes import ACCENT, INK, axis
from bridge.plots.graphs import draw_graph
from bridge.sandpiles.chips import Chips
from bridge.sandpiles.configuration import Configuration
from bridge.sandpiles.sandpile import sandpile_of

if TYPE_CHECKING:
    from matplotlib.animation import Animation
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from bridge.sandpiles.dynamics.chain import Avalanches

_FINE = 300  # rows or columns from which a grid is drawn pixel for pixel
_WIDEST = 30_000  # and from which Matplotlib cannot
_MOST_COLOURS = 12  # that a colour bar names one by one
_MOST_FRAMES, _MOST_ANIMATED = 200, 100


def draw_grid(values: Sequence[int], shape: tuple[int, int] | None = None, ax: Axes | None = None) -> Axes:
    """Sand as an image, with a colour for each number of grains. Returns the axis.

    `values` is a configuration or a divisor, which takes its shape from its graph: a grid, cylinder or torus that is
    numbered row by row, a graph whose labels are pairs of integers, or a `triangular` or `aztec` family. It can also be
    a 2-D array, whose masked cells stay blank, or a plain sequence, whose default shape is a square. `shape` gives the
    rows and columns instead. Without `ax`, a grid of 300 rows or columns or more gets a figure in which each cell is a
    whole number of pixels.

    >>> draw_grid(Sandpile.from_family("sinkgrid:8x12").identity()).images[0].get_array().shape
    (8, 12)
    """
    image = _image_of(values, shape)
    if ax is None and _is_fine(image):
        return _show(image, _pixel_axis(import_extra("matplotlib.pyplot", "plot").figure(), *image.grains.shape))
    return _show(image, axis(ax))


def grid_on(figure: Any, values: Sequence[int], shape: tuple[int, int] | None) -> Axes:
    """`draw_grid` on an empty figure."""
    image = _image_of(values, shape)
    return _show(image, _pixel_axis(figure, *image.grains.shape) if _is_fine(image) else figure.subplots())


class _Image(NamedTuple):
    """`grains` has floats, with NaN for a blank cell. `aspect` is a cell's height over its width."""

    grains: NDArray[Any]
    aspect: float = 1


def _is_fine(image: _Image) -> bool:
    return _FINE <= max(image.grains.shape) < _WIDEST and image.aspect == 1


def _floats(values: Sequence[int | None]) -> NDArray[Any]:
    import numpy as np

    try:
        return np.array(values, float)
    except OverflowError:
        raise InputError("a number of grains is too large to draw; stabilize the pile first") from None


def _image_of(values: Any, shape: tuple[int, int] | None) -> _Image:
    import numpy as np

    from bridge.graphs.cells import cells_of

    size = None if shape is None else vector(shape, "the shape", 2)
    if isinstance(values, Chips):
        graph = values._graph
        grains = _floats(values._values) if values._counts_sink else np.insert(_floats(values), graph.sink, np.nan)
        if size is None:
            cells = cells_of(graph)
            if cells is None:
                raise InputError(
                    "this graph is no grid in the plane; give the shape in which to lay out its vertices row by row, "
                    "or draw it as a graph"
                )
            placed = np.append(grains, np.nan)[cells.vertices]
            return _Image(placed, 3**0.5 if cells.is_triangular else 1)
        if size[0] * size[1] != len(graph):
            grains = np.delete(grains, graph.sink)
    elif is_table(values):
        blank = np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else False
        table = matrix(values.filled(0) if np.ma.isMaskedArray(values) else values, "the table of values")
        grains = np.where(blank, np.nan, np.array(list(map(_floats, table))))
        size = size or grains.shape
    else:
        grains = _floats(vector(values, "the configuration"))
    rows, columns = size or (isqrt(grains.size),) * 2
    if rows * columns != grains.size or min(rows, columns) < 1:
        raise InputError(f"{grains.size} values do not fill a grid of {rows} x {columns}; give its shape")
    return _Image(grains.reshape(rows, columns))


def _show(image: _Image, ax: Axes) -> Axes:
    import numpy as np
    from matplotlib import colormaps

    present = image.grains[~np.isnan(image.grains)]
    low, high = int(present.min(initial=0)), int(present.max(initial=0))
    few = high - low < _MOST_COLOURS
    drawn = ax.imshow(
        image.grains,
        cmap=colormaps["viridis"].resampled(high - low + 1) if few else "viridis",
        vmin=low - 0.5,
        vmax=high + 0.5,
        aspect=image.aspect,
        interpolation="none" if is_pixel_exact(ax) else "nearest",
    )
    place: dict[str, Any] = {"cax": ax.figure.axes[-1]} if is_pixel_exact(ax) else {"ax": ax, "shrink": 0.7}
    ax.figure.colorbar(drawn, ticks=range(low, high + 1) if few else None, label="grains", **place)
    ax.set_axis_off()
    return ax


def is_pixel_exact(ax: Axes) -> bool:
    return ax.get_label() == "pixels"


def _pixel_axis(figure: Any, rows: int, columns: int) -> Axes:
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

    It is drawn on the Matplotlib axis `ax`, or on a new figure.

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

    `c` is the configuration to start from.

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
    figure = import_extra("matplotlib.figure", "plot").Figure(layout="constrained")
    ax = figure.subplots()

    def show(k: int) -> list[Any]:
        ax.clear()
        draw_graph(sandpile_of(graph), frames[k], ax, positions or None)
        for label in frames[k].unstable():
            dot = ax.collections[graph.position(label)]  # the vertices come first
            ring = {"s": 1.7 * dot.get_sizes()[0], "c": "none", "edgecolors": ACCENT, "linewidths": 2.5}
            ax.scatter(*dot.get_offsets()[0], clip_on=False, zorder=4, **ring)
        ax.set_title(f"round {k}" + (", stable" if k == len(frames) - 1 else ""))
        return []

    from matplotlib.animation import FuncAnimation

    animation: Any = FuncAnimation(figure, show, len(frames), interval=600)
    animation._repr_html_ = animation.to_jshtml
    return animation  # type: ignore[no-any-return]
