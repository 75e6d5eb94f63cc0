"""The draw command."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING, Annotated, Any

from bridge.cli import options
from bridge.cli.parameters import Option
from bridge.cli.request import Request, with_source
from bridge.cli.values import CONFIGURATION_HELP, DIVISOR_HELP, configuration_of, divisor_of
from bridge.common.errors import InputError
from bridge.execution.extras import import_extra
from bridge.files.positions import read_positions
from bridge.graphs import families
from bridge.ideals.lattice_ideal import with_lattice
from bridge.plots.algebra import draw_betti_table, draw_complex, draw_zeros
from bridge.plots.axes import is_drawable
from bridge.plots.graphs import filling
from bridge.plots.sand import grid_on, is_pixel_exact
from bridge.plots.tikz import to_tikz
from bridge.sandpiles.checking.inspection import left_out
from bridge.sandpiles.checking.sand import check_identity
from bridge.sandpiles.ideals.kinds import with_a_sink
from bridge.sandpiles.sandpile import Sandpile, graph_of
from bridge.storage.writing import replacing, require_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each picture, with the options that it has a use for.
_PICTURES = {
    "graph": ("--configuration", "--divisor", "--positions"),
    "grid": ("--configuration", "--divisor", "--shape"),
    "betti": options.ABOUT_IDEALS,
    "complex": ("--divisor",),
    "zeros": (),
}
_TIKZ = ("tex", "tikz")
_REGIONS = ("sinkgrid", "triangular", "aztec")  # families whose default picture is their sand


@with_source()
def draw(
    request: Request,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="A .png, .pdf or .svg file; or .tex, for a graph in TikZ.")
    ] = "sandpile.png",
    picture: Annotated[
        str | None,
        Option(
            metavar="KIND",
            help=f"{', '.join(_PICTURES)}. Default: by the source.",
            choices=lambda: _PICTURES,
        ),
    ] = None,
    configuration: Annotated[str | None, Option(metavar="VALUES", help=CONFIGURATION_HELP)] = None,
    divisor: Annotated[str | None, Option(metavar="VALUES", help=DIVISOR_HELP)] = None,
    shape: Annotated[
        str | None, Option(metavar="ROWSxCOLUMNS", help="The shape of a grid picture. Default: the graph's.")
    ] = None,
    positions: Annotated[
        str | None, Option(metavar="FILE", help="Where the vertices go: lines of a label, x and y; or JSON.")
    ] = None,
) -> None:
    """A picture: the graph with sand on it, a grid configuration, a Betti table, a support complex, or the zeros.

    Example: sandpile draw sinkgrid:30x30 -o identity.png
    """
    figure = None if _kind_of(output) in _TIKZ else new_figure(output)
    if figure is None and picture not in (None, "graph"):
        raise InputError(f"only a graph is written as TikZ; for the picture {picture!r}, end the name in .pdf")
    if picture not in (None, *_PICTURES):
        raise InputError(f"there is no picture {picture!r}; choose from {', '.join(_PICTURES)}")
    if configuration is not None and divisor is not None:
        raise InputError("give a configuration or a divisor, not both")
    require_writable(output, keeping=request.source)
    require_writable(output, keeping=positions or request.source)
    with request.working():
        if figure is None or positions is not None:
            picture = picture or "graph"
        picture = picture or ("grid" if shape else default_picture(request, has_divisor=divisor is not None))
        given = request.shared_options(options.ABOUT_IDEALS)
        given |= {"--configuration": configuration, "--divisor": divisor, "--shape": shape, "--positions": positions}
        unused = {flag: value for flag, value in given.items() if flag not in _PICTURES[picture]}
        options.report_ignored(unused, f"in the picture {picture!r}")
        places = read_positions(positions, request.graph) if positions is not None and picture == "graph" else None
        if figure is None:
            text = to_tikz(request.graph, _values(request, configuration, divisor), places)
            with replacing(output) as stream:
                stream.write(text.encode())
        else:
            save_picture(_draw(request, picture, figure, configuration, divisor, shape, places), output)
    request.show([("wrote", output)], lambda: {"picture": picture, "output": output})


def new_figure(output: str) -> Any:
    figure = import_extra("matplotlib.figure", "plot").Figure(layout="constrained")
    if _kind_of(output) not in figure.canvas.get_supported_filetypes():
        raise InputError(f"cannot tell a picture format from the name {output!r}; end it in .png, .pdf or .svg")
    return figure


def _kind_of(output: str) -> str:
    return os.path.splitext(output)[1][1:].lower()


def save_picture(ax: Axes, output: str) -> None:
    figure: Any = ax.figure
    framing = {} if is_pixel_exact(ax) else {"dpi": 150, "bbox_inches": "tight"}
    with replacing(output) as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(stream, format=_kind_of(output), **framing)


def default_picture(request: Request, has_divisor: bool = False) -> str:
    from bridge.graphs.cells import cells_of

    if not isinstance(request.subject, Sandpile):
        return "betti"
    graph = graph_of(request.graph)
    if is_drawable(graph):
        is_region = request.is_family and request.source.lower().startswith(_REGIONS)
        return "grid" if is_region and not has_divisor else "graph"
    return "grid" if cells_of(graph) else "graph"


def draw_sand(
    request: Request, picture: str, figure: Any, values: Any, shape: str | None = None, places: Any = None
) -> Axes:
    """As a grid or on the graph. A single column and a single row are one graph, which only its name tells apart."""
    if picture == "graph":
        from bridge.plots.scene import scene_of

        return filling(figure.subplots(), scene_of(request.graph, values, places))
    if shape is None and request.is_family and request.source.lower().startswith("sinkgrid"):
        shape = request.source.partition(":")[2]
    if shape is None:
        return grid_on(figure, values, None)
    rows, columns = families.sizes_of(f"grid:{shape}")
    return grid_on(figure, values, (rows, columns))


def _draw(
    request: Request,
    picture: str,
    figure: Any,
    configuration: str | None,
    divisor: str | None,
    shape: str | None,
    places: Any,
) -> Axes:
    if picture == "betti":
        return draw_betti_table(request.ask(request.ideal.betti_table), figure.subplots())
    if picture == "grid" and configuration is None and divisor is None:
        configuration = "identity"
    if picture in ("graph", "grid"):
        return draw_sand(request, picture, figure, _values(request, configuration, divisor), shape, places)
    _note_unchecked(request)
    if picture == "zeros":
        subject, refusal = (
            with_a_sink(request.subject),
            "zeros are drawn for a graph or a lattice, and this ideal has monomials",
        )
        return draw_zeros(
            subject if isinstance(subject, Sandpile) else with_lattice(subject, refusal), figure.subplots()
        )
    if divisor is None:
        raise InputError("a support complex needs a divisor; give --divisor")
    return draw_complex(divisor_of(request.graph, divisor).support_complex(), figure.subplots())


def _note_unchecked(request: Request) -> None:
    if request.check:
        left_out("the picture", "only a Betti table and the identity have a check")


def _values(request: Request, configuration: str | None, divisor: str | None) -> Any:
    G = request.graph
    if configuration != "identity":
        _note_unchecked(request)
    values: Any = None if divisor is None else divisor_of(G, divisor)
    if configuration is not None:
        values = configuration_of(G, configuration)
        if request.check and configuration == "identity":
            check_identity(graph_of(G), values)
    return values
