"""The commands about divisors: divisor and gonality."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any

from typer import Argument, Option

from bridge.cli.output import numbers
from bridge.cli.request import Request, with_source
from bridge.cli.values import DIVISOR_HELP, divisor_of
from bridge.errors import CrossCheckError, InputError
from bridge.graphs.conversion import label_to_json
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.divisors import curves
from bridge.sandpiles.divisors import gonality as gonalities
from bridge.sandpiles.divisors.riemann_roch import class_group
from bridge.sandpiles.sandpile import Sandpile
from bridge.text import abridged, plain


class _Report:
    """Each answer is printed when it is known, so that a timeout loses none."""

    def __init__(self, request: Request, G: Sandpile) -> None:
        self._request = request
        self._data: dict[str, object] = {"vertices": list(map(label_to_json, G.vertices))}
        self._say: Callable[[str, object], None] = request.start([("vertices", ", ".join(abridged(G.vertices, plain)))])

    def add(self, name: str, value: Any, text: str | None = None) -> None:
        self._data[name] = list(value) if isinstance(value, Divisor) else value
        if text is None and isinstance(value, Divisor | tuple):
            text = numbers(value)
        elif text is None:
            text = "none" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)
        self._say(name.replace("_", " "), text)

    def finish(self) -> None:
        if self._request.json:
            self._request.show([], lambda: self._data)


@with_source
def divisor(
    request: Request,
    values: Annotated[
        str | None, Argument(metavar="DIVISOR", help=DIVISOR_HELP + " Put -- before a minus sign.")
    ] = None,
    divisor: Annotated[str | None, Option(metavar="DIVISOR", help="The divisor, as an option.")] = None,
    to: Annotated[str | None, Option(metavar="DIVISOR", help="Also the script to this one, and their pairing.")] = None,
    weierstrass: Annotated[bool, Option("--weierstrass", help="Also the Weierstrass points and their gaps.")] = False,
) -> None:
    """A divisor's reduced form with the script that leads there, its class, and its rank with the chips that bound it.

    Example: sandpile divisor cycle:4 2,0,-1,1
    """
    if (values is None) == (divisor is None):
        raise InputError(f"give one divisor: {DIVISOR_HELP}")
    with request.working():
        G = request.graph
        D, other = divisor_of(G, values or divisor or ""), None if to is None else divisor_of(G, to)
        report, reduced = _Report(request, G), D.q_reduced()
        report.add("divisor", D)
        report.add("degree", D.degree)
        report.add("winnable", reduced.is_effective())
        report.add("reduced", reduced)
        report.add("script", D.script_to(reduced))
        if other is not None:
            script = D.script_to(other)
            report.add("equivalent", script is not None)
            report.add("script_to", script)
            if G.is_undirected() and D.degree == other.degree == 0:
                report.add("monodromy_pairing", str(curves.monodromy_pairing(D, other)))
        report.add("class_group", class_group(G))
        report.add("coordinates", D.coordinates())
        if G.is_undirected() or weierstrass:
            witness = D.rank_witness()
            report.add("rank", witness.degree - 1)
            report.add("rank_witness", witness)
        if weierstrass:
            points = curves.weierstrass_points(D)
            gaps = [curves.weierstrass_gaps(D, point) for point in points]
            report.add("weierstrass_points", list(map(label_to_json, points)), ", ".join(map(plain, points)) or "none")
            report.add("weierstrass_gaps", gaps, "; ".join(map(numbers, gaps)) or "none")
    report.finish()


@with_source
def gonality(
    request: Request,
    rank: Annotated[int, Option(metavar="R", min=0, help="The rank that the divisor must have.")] = 1,
    sequence: Annotated[bool, Option("--sequence", help="Also the gonality of each rank up to the genus.")] = False,
    subdivide: Annotated[int, Option(metavar="PARTS", min=1, help="First cut each edge into this many.")] = 1,
) -> None:
    """The least degree of a divisor of positive rank, and such a divisor. A timeout reports the bounds reached.

    Example: sandpile gonality petersen
    """
    with request.working():
        G: Sandpile = gonalities.subdivide(request.graph, subdivide)
        D = gonalities.gonality_divisor(G, rank)
        if request.check and D.rank() < rank:
            raise CrossCheckError(f"the divisor {list(D)} does not have rank {rank}")
        report = _Report(request, G)
        report.add("rank", rank)
        report.add("gonality", D.degree)
        report.add("divisor", D)
        if sequence:
            report.add("gonality_sequence", gonalities.gonality_sequence(G))
    report.finish()
