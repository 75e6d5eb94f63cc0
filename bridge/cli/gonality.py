"""The gonality command."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from bridge.cli import options
from bridge.cli.parameters import Option
from bridge.cli.report import Report
from bridge.cli.request import Request, with_source
from bridge.cli.values import DIVISOR_HELP, divisor_of
from bridge.common.errors import BackendTimeoutError, InputError
from bridge.sandpiles.checking.divisors import DivisorChecks
from bridge.sandpiles.checking.inspection import left_out
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.divisors import gonality as gonalities
from bridge.sandpiles.divisors import loci
from bridge.sandpiles.sandpile import Sandpile, graph_of


@with_source(without=options.ABOUT_IDEALS)
def gonality(
    request: Request,
    rank: Annotated[int, Option(metavar="R", min=0, help="The rank that the divisor must have.")] = 1,
    sequence: Annotated[bool, Option("--sequence", help="Also the gonality of each rank up to the genus.")] = False,
    subdivide: Annotated[int, Option(metavar="PARTS", min=1, help="First cut each edge into this many.")] = 1,
    start: Annotated[str | None, Option(metavar="DIVISOR", help=f"One of that rank to beat: {DIVISOR_HELP}")] = None,
    degree: Annotated[int | None, Option(metavar="D", help="Look for a divisor of this degree only.")] = None,
    every: Annotated[bool, Option("--all", help="List each class of that degree, or of the least one.")] = False,
    is_free: Annotated[bool, Option("--multiplicity-free", help="At most one chip on each vertex.")] = False,
) -> None:
    """The least degree of a divisor of positive rank, and such a divisor; or the divisors of a given degree.

    A timeout reports the bounds reached, and the best divisor found.

    Example: sandpile gonality petersen
    """
    if (degree is not None or is_free) and (sequence or start is not None):
        raise InputError("--sequence and --start are for the gonality itself, without --degree or --multiplicity-free")
    report: Report | None = None
    try:
        with request.working():
            G: Sandpile = gonalities.subdivide(request.graph, subdivide)
            given = None if start is None else divisor_of(G, start)
            checks = DivisorChecks(graph_of(G, "gonality"))
            report = Report(request, G)
            report.add("rank", rank)
            if degree is not None:
                _add_one_of_degree(report, checks, G, degree, rank, is_free)
            elif is_free:
                degree = _add_least_free(report, checks, G, rank)
            else:
                degree = _add_least(report, checks, gonalities.gonality_divisor(G, rank, start=given), rank)
            if every and degree is not None:
                _add_locus(report, checks, G, degree, rank, is_free)
            if sequence:
                degrees = gonalities.gonality_sequence(G)
                report.add("gonality_sequence", degrees)
                report.to_check(checks.gonality_sequence, degrees, partial(gonalities.gonality_divisor, G))
            report.finish()
    except BackendTimeoutError as error:
        if report is not None and degree is None and error.bounds is not None:
            report.add("gonality_bounds", error.bounds)
            report.add("divisor", error.divisor, ", ".join(map(str, error.divisor)))
            report.to_check(left_out, "the bounds and the divisor", "the time ran out")
            report.finish()
        raise


def _add_least(report: Report, checks: DivisorChecks, D: Divisor, rank: int) -> int:
    report.add("gonality", D.degree)
    report.add("divisor", D)
    report.to_check(checks.gonality, D, rank, D.degree)
    return D.degree


def _add_one_of_degree(
    report: Report, checks: DivisorChecks, G: Sandpile, degree: int, rank: int, is_free: bool
) -> None:
    report.add("degree", degree)
    D = loci.find_divisor(G, degree, rank, multiplicity_free=is_free)
    report.add("divisor", D)
    report.to_check(checks.search, D, degree, rank, is_free)


def _add_least_free(report: Report, checks: DivisorChecks, G: Sandpile, rank: int) -> int | None:
    D = loci.least_multiplicity_free(G, rank)
    degree = None if D is None else D.degree
    report.add("multiplicity_free_gonality", degree)
    report.add("divisor", D)
    if D is not None:
        report.to_check(checks.search, D, degree, rank, True)
    report.to_check(checks.search, None, len(G.vertices) if degree is None else degree - 1, rank, True)
    return degree


def _add_locus(report: Report, checks: DivisorChecks, G: Sandpile, degree: int, rank: int, is_free: bool) -> None:
    divisors = []
    report.add("locus", [], "")
    for D in loci.brill_noether_locus(G, degree, rank, multiplicity_free=is_free):
        divisors.append(D)
        report.add_one_of("locus", "class", D)
    report.add("classes", len(divisors))
    report.to_check(checks.locus, divisors, degree, rank, is_free)
