"""The draw command."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from bridge.cli import options
from bridge.cli.request import Request, with_source
from bridge.cli.values import CONFIGURATION_HELP, DIVISOR_HELP, configuration_of, divisor_of
from bridge.errors import InputError
from bridge.extras import import_extra
from bridge.files.writing import replacing, require_writable
from bridge.graphs import families
from bridge.plots.algebra import draw_betti_table, draw_complex, draw_zeros
from bridge.plots.graphs import draw_graph
from bridge.plots.sand import FINE, draw_grid, pixel_axis
from bridge.sandpiles.sandpile import Sandpile

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PICTURES = ("graph", "grid", "betti", "complex", "zeros")


@with_source
def draw(
    request: Request,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="A .png, .pdf or .svg file.")
    ] = "sandpile.png",
    picture: Annotated[
        str | None,
        Option(
            metavar="KIND",
            help=f"{', '.join(_PICTURES)}. Default: by the source.",
            autocompletion=options.completing(_PICTURES),
        ),
    ] = None,
    configuration: Annotated[str | None, Option(metavar="VALUES", help=CONFIGURATION_HELP)] = None,
    divisor: Annotated[str | None, Option(metavar="VALUES", help=DIVISOR_HELP)] = None,
    shape: Annotated[str | None, Option(metavar="ROWSxCOLUMNS", help="The shape of a grid picture.")] = None,
) -> None:
    """A picture: the graph with sand on it, a grid configuration, a Betti table, a support complex, or the zeros.

    Example: sandpile draw sinkgrid:30x30 -o identity.png
    """
    figure = import_extra("matplotlib.figure", "plot").Figure(layout="constrained")
    kind = os.path.splitext(output)[1][1:].lower()
    if kind not in figure.canvas.get_supported_filetypes():
        raise InputError(f"cannot tell a picture format from the name {output!r}; end it in .png, .pdf or .svg")
    if picture not in (None, *_PICTURES):
        raise InputError(f"there is no picture {picture!r}; choose from {', '.join(_PICTURES)}")
    if configuration is not None and divisor is not None:
        raise InputError("give a configuration or a divisor, not both")
    require_writable(output, keeping=request.source)
    if shape is None and request.is_family and request.source.lower().startswith("sinkgrid"):
        shape = request.source.partition(":")[2] if divisor is None else None
    with request.working():
        picture = picture or ("betti" if not isinstance(request.subject, Sandpile) else "grid" if shape else "graph")
        sizes = families.sizes_of(f"grid:{shape}") if shape and picture == "grid" else [0]
        is_fine = FINE <= max(sizes) < 30_000
        ax = pixel_axis(figure, *sizes) if is_fine else figure.subplots()
        _draw(request, picture, ax, configuration, divisor, shape)
    with replacing(output) as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(stream, format=kind, **({} if is_fine else {"dpi": 150, "bbox_inches": "tight"}))
    request.show([("wrote", output)], lambda: {"picture": picture, "output": output})


def _draw(
    request: Request, picture: str, ax: Axes, configuration: str | None, divisor: str | None, shape: str | None
) -> None:
    if picture == "betti":
        draw_betti_table(request.ask(request.ideal.betti_table), ax)
        return
    if picture == "zeros":
        draw_zeros(request.subject, ax)
        return
    G = request.graph
    values: Any = None if divisor is None else divisor_of(G, divisor)
    if configuration is not None or picture == "grid" and divisor is None:
        values = configuration_of(G, configuration or "identity")
    if picture == "graph":
        draw_graph(G, values, ax)
    elif picture == "grid":
        rows, columns = families.sizes_of(f"grid:{shape}") if shape else (0, 0)
        draw_grid(values, (rows, columns) if shape else None, ax)
    elif divisor is None:
        raise InputError("a support complex needs a divisor; give --divisor")
    else:
        draw_complex(values.support_complex(), ax)
