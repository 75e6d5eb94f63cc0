"""The commands that compute one value: info, ideal, hilbert, betti and resolve."""

from __future__ import annotations

from typing import Annotated, Any

from typer import Option

from bridge.cli.output import number, numbers
from bridge.cli.request import Request, with_source
from bridge.files.saved import save
from bridge.files.writing import require_writable
from bridge.graphs.conversion import label_to_json
from bridge.ideals.lattice_ideal import ring_of
from bridge.limits import allows, require
from bridge.sandpiles.sandpile import Sandpile
from bridge.text import abridged, plain


@with_source
def info(request: Request) -> None:
    """The graph's sandpile group, identity and burning configuration; or a lattice's rank and torsion.

    Example: sandpile info wheel:6
    """
    with request.working():
        subject = request.subject
        data: dict[str, Any] = {"invariant_factors": list(subject.invariant_factors())}
        if isinstance(subject, Sandpile):
            data = {
                "vertices": list(subject.vertices),
                "sink": subject.sink,
                "directed": not subject.is_undirected(),
                **data,
            }
            data["group_order"] = subject.group_order()
            for name in "identity", "burning_configuration", "burning_script":
                data[name] = list(getattr(subject, name)())
        else:
            data |= {"dimension": subject.dimension(), "grading": subject.grading and list(subject.grading)}
    parts = [("vertices", ", ".join(abridged(data["vertices"], plain)))] if "vertices" in data else []
    for name, value in data.items():
        if name not in ("vertices", "sink", "directed"):
            parts.append((name.replace("_", " "), number(value) if isinstance(value, int) else numbers(value or ())))
    if isinstance(subject, Sandpile):
        data |= {"vertices": [label_to_json(v) for v in subject.vertices], "sink": label_to_json(subject.sink)}
    request.show(parts, lambda: data)


@with_source
def ideal(
    request: Request,
    minimal: Annotated[bool, Option("--minimal", help="Minimal generators instead.")] = False,
) -> None:
    """The ideal's reduced Groebner basis.

    Example: sandpile ideal cycle:4 --ideal toppling
    """
    question = "minimal_generators" if minimal else "groebner_basis"
    with request.working():
        basis = request.ask(getattr(request.ideal, question))
    ring = ring_of(request.ideal)
    parts = [("variables", " > ".join(abridged(ring.order, lambda v: ring.names[v])) or "none"), ("", basis)]
    request.show(
        parts, lambda: {"variables": ring.names, "order": ring.order, question: basis.to_json()}, basis.provenance
    )


@with_source
def hilbert(
    request: Request,
    degree: Annotated[int, Option(metavar="D", min=0, help="Give the Hilbert function from 0 to this degree.")] = 10,
) -> None:
    """The Hilbert series, h-vector and Hilbert function; for an ideal without a grading, the affine ones.

    Example: sandpile hilbert petersen --degree 7
    """
    require("list_length", degree, "the Hilbert function is asked for at {} degrees")
    with request.working():
        affine = request.ideal.grading is None
        graded = request.ideal.homogenize() if affine else request.ideal
        series = request.ask(graded.hilbert_series)
        values = [series.coefficient(d) for d in range(degree + 1)]
        has_h_vector = set(series.weights) <= {1} and allows("list_length", max(series.numerator))
        h_vector = series._h_vector(len(graded.order) - graded.dimension()) if has_h_vector else None
    kind = "affine " if affine else ""
    parts = [(f"{kind}Hilbert series", series), (f"{kind}Hilbert function", numbers(values))]
    parts += [("h-vector", numbers(h_vector))] if h_vector else []
    data = {"affine": affine, "hilbert_series": series.to_json(), "hilbert_function": values, "h_vector": h_vector}
    request.show(parts, lambda: data, series.provenance)


@with_source
def betti(
    request: Request,
    multigraded: Annotated[bool, Option("--multigraded", help="Also the table graded by divisor classes.")] = False,
) -> None:
    """The Betti table of S/I, in Macaulay2's layout.

    Example: sandpile betti complete:5 --check
    """
    if multigraded:
        with request.working():
            fine = request.ask(request.ideal.multigraded_betti_table)
        request.show(
            [("", fine)],
            lambda: {"betti": fine.betti_table().to_json(), "multigraded_betti": fine.to_json()},
            fine.provenance,
        )
        return
    with request.working():
        table = request.ask(request.ideal.betti_table)
    request.show([("", table)], lambda: {"betti": table.to_json()}, table.provenance)


@with_source
def resolve(
    request: Request,
    maps: Annotated[bool, Option("--maps", help="Print the matrices too; large ones only with --json or -o.")] = False,
    output: Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Save the result as JSON.")] = None,
) -> None:
    """The minimal free resolution of S/I.

    Example: sandpile resolve cycle:4 --maps -o cycle4.json
    """
    if output is not None:
        require_writable(output, keeping=request.source)
    with request.working():
        resolution = request.ask(request.ideal.free_resolution)
    if output is not None:
        save(resolution, output, request.subject if isinstance(request.subject, Sandpile) else None)
    table = resolution.betti_table()
    parts = [("", resolution), ("", table)]
    parts += [(f"d{i}", resolution.differential(i)) for i in range(1, len(resolution.ranks) if maps else 0)]

    def data() -> dict[str, object]:
        extra = {"variables": ring_of(request.ideal).names, **resolution.to_json()} if maps else {}
        return {"betti": table.to_json(), "ranks": resolution.ranks, **extra}

    request.show(parts, data, resolution.provenance)
