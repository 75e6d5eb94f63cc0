"""The commands about sand: info and stabilize."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Annotated, Any

from bridge.cli import options
from bridge.cli.output import number, numbers
from bridge.cli.parameters import Argument, Option
from bridge.cli.request import Request, with_source
from bridge.cli.values import CONFIGURATION_HELP, configuration_of
from bridge.common.errors import InputError, LimitError
from bridge.common.text import abridged, plain
from bridge.graphs.conversion import label_to_json
from bridge.ideals.lattice_ideal import with_lattice
from bridge.sandpiles.checking.groups import check_lattice, check_sandpile_group
from bridge.sandpiles.checking.sand import check_burning, check_identity, check_stabilization
from bridge.sandpiles.configuration import Configuration
from bridge.sandpiles.ideals.kinds import with_a_sink
from bridge.sandpiles.sandpile import Sandpile, graph_of
from bridge.storage.writing import replacing, require_writable

_GROUP = "invariant_factors", "group_order"
_SAND = "identity", "burning_configuration", "burning_script"
_SLOW_VERTICES = 2_000  # vertices from which each line is printed when it is known, the quick ones first
_NO_GROUP_VERTICES = 250_000  # and from which the group is not tried


def _line(name: str, value: Any) -> tuple[str, str]:
    return name.replace("_", " "), number(value) if isinstance(value, int) else numbers(value or ())


@with_source(without=options.ABOUT_IDEALS)
def info(request: Request) -> None:
    """The graph's sandpile group, identity and burning configuration; or a lattice's rank and torsion.

    On a large graph what is quick comes first, and what is past a limit is named as left out.

    Example: sandpile info wheel:6
    """
    with request.working():
        G = with_a_sink(request.subject)
        if isinstance(G, Sandpile):
            _graph_info(request, G)
            return
        G = with_lattice(G, "this is no lattice ideal, so it has no group; `sandpile invariants` describes it")
        data = {"invariant_factors": G.invariant_factors(), "dimension": G.dimension(), "grading": G.grading}
        if request.check:
            check_lattice(G.vectors, len(G.order), G.invariant_factors(), G.dimension(), G.grading)
    request.show([_line(*item) for item in data.items()], lambda: data)


def _graph_info(request: Request, G: Sandpile) -> None:
    is_large = len(G.vertices) >= _SLOW_VERTICES
    data: dict[str, Any] = {}
    left_out: dict[str, str] = {}
    say: Callable[[str, object], None] = request.start([("vertices", ", ".join(abridged(G.vertices, plain)))])
    for name in (*_SAND[::-1], *_GROUP) if is_large else (*_GROUP, *_SAND):
        try:
            if name in _GROUP and len(G.vertices) >= _NO_GROUP_VERTICES:
                raise LimitError(
                    f"info does not try the group from {_NO_GROUP_VERTICES:,} vertices on; in Python, G.{name}() does"
                )
            if name == "group_order" and "invariant_factors" in left_out:
                raise LimitError("as the invariant factors")
            value = getattr(G, name)()
        except LimitError as error:
            if not is_large:
                raise
            left_out[name] = str(error)
            say(name.replace("_", " "), f"left out: {error}")
        else:
            data[name] = value if isinstance(value, int) else list(value)
            say(*_line(name, data[name]))
    if request.check:
        _check_info(G, data)

    def about() -> dict[str, object]:
        graph = {"vertices": list(map(label_to_json, G.vertices)), "sink": label_to_json(G.sink)}
        return graph | {"directed": not G.is_undirected()} | data | ({"left_out": left_out} if left_out else {})

    request.finish(about)


def _check_info(G: Sandpile, data: dict[str, Any]) -> None:
    graph = graph_of(G)
    if "burning_script" in data and "burning_configuration" in data:
        check_burning(graph, data["burning_configuration"], data["burning_script"])
    if "identity" in data:
        check_identity(graph, data["identity"])
    if "invariant_factors" in data:
        check_sandpile_group(graph, data["invariant_factors"], data.get("group_order"))


@with_source(without=options.ABOUT_IDEALS)
def stabilize(
    request: Request,
    pile: Annotated[str | None, Argument(metavar="PILE", help=CONFIGURATION_HELP)] = None,
    configuration: Annotated[str | None, Option(metavar="PILE", help="The pile, as an option.")] = None,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Draw the result, or write it as .npy, .json or .txt."),
    ] = None,
) -> None:
    """Topple a pile of sand: the stable result, and how often each vertex fired.

    Example: sandpile stabilize sinkgrid:5x5 12=40
    """
    if (pile is None) == (configuration is None):
        raise InputError(f"give one pile: {CONFIGURATION_HELP}")
    write = None if output is None else _writer(request, output)
    with request.working():
        G = request.graph
        c = configuration_of(G, pile or configuration or "")
        odometer = c.odometer()
        stable = c.fire_script(odometer)
        if request.check:
            check_stabilization(graph_of(G), c, stable, odometer)
        if write is not None:
            write(stable)
    data = {
        "stable": list(stable),
        "odometer": list(odometer),
        "topplings": odometer.degree,
        "lost": c.degree - stable.degree,
    }
    labels = list(stable.to_dict())
    parts = [("vertices", ", ".join(abridged(labels, plain))), *(_line(*item) for item in data.items())]
    request.show(parts, lambda: {"vertices": list(map(label_to_json, labels)), **data})


def _writer(request: Request, output: str) -> Callable[[Configuration], None]:
    """What writes a pile to this file. A name that will not do is refused now, before the toppling."""
    require_writable(output, keeping=request.source)
    ending = os.path.splitext(output)[1].lower()
    if ending not in (".npy", ".json", ".txt", ".csv"):
        from bridge.cli import drawing

        figure = drawing.new_figure(output)
        return lambda c: drawing.save_picture(
            drawing.draw_sand(request, drawing.default_picture(request), figure, c), output
        )

    def write(c: Configuration) -> None:
        import numpy as np

        if ending == ".npy" and c.to_numpy().dtype == object:
            raise InputError("these numbers are too large for a .npy file; write .json or .txt")
        with replacing(output) as stream:
            if ending == ".npy":
                np.save(stream, c.to_numpy())
            else:
                stream.write((f"{list(c)}\n" if ending == ".json" else "".join(f"{x}\n" for x in c)).encode())

    return write
