"""The divisor command."""

from __future__ import annotations

from typing import Annotated

from bridge.cli import options
from bridge.cli.output import numbers
from bridge.cli.parameters import Argument, Option
from bridge.cli.report import Report
from bridge.cli.request import Request, with_source
from bridge.cli.values import DIVISOR_HELP, divisor_of
from bridge.common.errors import InputError
from bridge.common.text import plain
from bridge.graphs.conversion import label_to_json
from bridge.sandpiles.checking.divisors import DivisorChecks
from bridge.sandpiles.checking.groups import check_class_group, check_order
from bridge.sandpiles.checking.inspection import left_out
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.divisors import curves
from bridge.sandpiles.divisors.riemann_roch import class_group
from bridge.sandpiles.sandpile import graph_of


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
        report, checks = Report(request, G), DivisorChecks(graph_of(G))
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


def _add_reduced_form(report: Report, checks: DivisorChecks, D: Divisor) -> None:
    reduced = D.q_reduced()
    report.add("divisor", D)
    report.add("degree", D.degree)
    report.add("winnable", reduced.is_effective())
    report.add("reduced", reduced)
    script = D.script_to(reduced)
    report.add("script", script)
    report.to_check(checks.reduced_form, D, reduced, script)


def _add_comparison(report: Report, checks: DivisorChecks, D: Divisor, other: Divisor, is_undirected: bool) -> None:
    script = D.script_to(other)
    report.add("equivalent", script is not None)
    report.add("script_to", script)
    report.to_check(checks.script_between, D, other, script)
    if is_undirected and D.degree == other.degree == 0:
        pairing = curves.monodromy_pairing(D, other)
        report.add("monodromy_pairing", str(pairing))
        report.to_check(checks.pairing, D, other, pairing)
