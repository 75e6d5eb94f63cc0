"""The commands about divisors: divisor and gonality."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from typer import Argument, Option

from bridge.cli import options
from bridge.cli.output import numbers
from bridge.cli.request import Request, with_source
from bridge.cli.values import DIVISOR_HELP, divisor_of
from bridge.common.errors import InputError
from bridge.common.text import abridged, plain
from bridge.graphs.conversion import label_to_json
from bridge.sandpiles.checking.divisors import DivisorChecks
from bridge.sandpiles.checking.groups import check_class_group, check_order
from bridge.sandpiles.checking.inspection import left_out
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.divisors import curves
from bridge.sandpiles.divisors import gonality as gonalities
from bridge.sandpiles.divisors.riemann_roch import class_group
from bridge.sandpiles.sandpile import Sandpile, graph_of


class _Report:
    """Each answer is printed when it is known, so that a timeout loses none. The checks come after all of them."""

    def __init__(self, request: Request, G: Sandpile) -> None:
        self._request = request
        self._checks: list[Callable[[], None]] = []
        self._data: dict[str, object] = {"vertices": list(map(label_to_json, G.vertices))}
        self._say: Callable[[str, object], None] = request.start([("vertices", ", ".join(abridged(G.vertices, plain)))])

    def add(self, name: str, value: Any, text: str | None = None) -> None:
        self._data[name] = list(value) if isinstance(value, Divisor) else value
        if text is None and isinstance(value, Divisor | tuple):
            text = numbers(value)
        elif text is None:
            text = "none" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)
        self._say(name.replace("_", " "), text)

    def to_check(self, check: Callable[..., None], *arguments: object) -> None:
        self._checks.append(partial(check, *arguments))

    def finish(self) -> None:
        for check in self._checks if self._request.check else ():
            check()
        self._request.finish(lambda: self._data)


@with_source(without=options.ABOUT_IDEALS)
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
        report, checks = _Report(request, G), DivisorChecks(graph_of(G))
        _add_reduced_form(report, checks, D)
        if other is not None:
            _add_comparison(report, checks, D, other, G.is_undirected())
        factors = class_group(G)
        report.add("class_group", factors)
        report.to_check(check_class_group, graph_of(G), factors[:-1])
        report.add("coordinates", D.coordinates())
        report.to_check(left_out, "the coordinates", "they depend on a choice of generators")
        if D.degree == 0:
            order = D.order()
            report.add("order", order)
            report.to_check(check_order, graph_of(G), D, order)
        if G.is_undirected() or weierstrass:
            witness = D.rank_witness()
            report.add("rank", witness.degree - 1)
            report.add("rank_witness", witness)
            report.to_check(checks.rank, D, witness)
        if weierstrass:
            points = curves.weierstrass_points(D)
            gaps = [curves.weierstrass_gaps(D, point) for point in points]
            report.add("weierstrass_points", list(map(label_to_json, points)), ", ".join(map(plain, points)) or "none")
            report.add("weierstrass_gaps", gaps, "; ".join(map(numbers, gaps)) or "none")
            report.to_check(checks.weierstrass, D, witness.degree - 1, dict(zip(map(G.vertices.index, points), gaps)))
        report.finish()


def _add_reduced_form(report: _Report, checks: DivisorChecks, D: Divisor) -> None:
    reduced = D.q_reduced()
    report.add("divisor", D)
    report.add("degree", D.degree)
    report.add("winnable", reduced.is_effective())
    report.add("reduced", reduced)
    script = D.script_to(reduced)
    report.add("script", script)
    report.to_check(checks.reduced_form, D, reduced, script)


def _add_comparison(report: _Report, checks: DivisorChecks, D: Divisor, other: Divisor, is_undirected: bool) -> None:
    script = D.script_to(other)
    report.add("equivalent", script is not None)
    report.add("script_to", script)
    report.to_check(checks.script_between, D, other, script)
    if is_undirected and D.degree == other.degree == 0:
        pairing = curves.monodromy_pairing(D, other)
        report.add("monodromy_pairing", str(pairing))
        report.to_check(checks.pairing, D, other, pairing)


@with_source(without=options.ABOUT_IDEALS)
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
        report, checks = _Report(request, G), DivisorChecks(graph_of(G))
        report.add("rank", rank)
        report.add("gonality", D.degree)
        report.add("divisor", D)
        report.to_check(checks.gonality, D, rank, D.degree)
        if sequence:
            degrees = gonalities.gonality_sequence(G)
            report.add("gonality_sequence", degrees)
            report.to_check(checks.gonality_sequence, degrees, partial(gonalities.gonality_divisor, G))
        report.finish()
