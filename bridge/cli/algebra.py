"""The commands that compute one value: ideal, hilbert, invariants, betti and resolve."""

from __future__ import annotations

from typing import Annotated

from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.polynomial_basis import PolynomialBasis
from bridge.algebra.resolution import Resolution
from bridge.backends.questions import QUESTIONS, Invariant
from bridge.cli import options
from bridge.cli.output import number, numbers
from bridge.cli.parameters import Option
from bridge.cli.request import Request, with_source
from bridge.common.errors import InputError
from bridge.common.text import abridged
from bridge.execution.limits import allows, require
from bridge.ideals.graded_ideal import own_order_rows_of, problem_of
from bridge.ideals.lattice_ideal import with_lattice
from bridge.sandpiles.ideals.kinds import ideal_named
from bridge.sandpiles.sandpile import Sandpile
from bridge.storage.saved import save
from bridge.storage.writing import replacing, require_writable

_DEGREE = 10
_ENDINGS = (".m2", ".sing")
_FOR_ENGINE = "for an engine if FILE ends in .m2 or .sing"
InitialOrder = Annotated[
    str | None, Option("--term-order", metavar="ORDER", help="The term order of --ideal initial. Default: grevlex.")
]


def _use_initial_order(request: Request, term_order: str | None) -> None:
    options.report_ignored({"--term-order": request.take_term_order(term_order)}, "without --ideal initial")


def _for_engine(value: BinomialBasis | PolynomialBasis | Resolution, output: str) -> str | None:
    writers = dict(zip(_ENDINGS, (value.to_macaulay2, value.to_singular)))
    return next((write() for ending, write in writers.items() if output.lower().endswith(ending)), None)


@with_source()
def ideal(
    request: Request,
    minimal: Annotated[bool, Option("--minimal", help="Minimal generators instead.")] = False,
    markov: Annotated[bool, Option("--markov", help="A Markov basis instead; it needs no grading.")] = False,
    graver: Annotated[bool, Option("--graver", help="The Graver basis instead.")] = False,
    term_order: options.TermOrder = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help=f"Write it {_FOR_ENGINE}, or else in 4ti2's format.")
    ] = None,
) -> None:
    """The ideal's reduced Groebner basis.

    Example: sandpile ideal cycle:4 --ideal toppling --term-order lex
    """
    term_order = request.take_term_order(term_order)
    asked = {
        "minimal_generators": minimal,
        "markov_basis": markov,
        "graver_basis": graver,
        "groebner_basis": term_order not in (None, "grevlex"),
    }
    if sum(asked.values()) > 1:
        raise InputError("choose one of --minimal, --markov, --graver and --term-order")
    question = next((name for name, wanted in asked.items() if wanted), "groebner_basis")
    keywords = {"term_order": options.term_order(term_order)} if question == "groebner_basis" else {}
    if output is not None:
        require_writable(output, keeping=request.source)
    with request.working():
        if output is not None and problem_of(request.ideal).is_general and not output.lower().endswith(_ENDINGS):
            raise InputError("4ti2's format holds only binomials; name a file that ends in .m2 or .sing")
        if markov or graver:
            with_lattice(request.ideal, "--markov and --graver need a lattice ideal, and this is none")
        basis = request.ask(getattr(request.ideal, question), **keywords)
        if output is not None:
            with replacing(output) as stream:
                stream.write((_for_engine(basis, output) or basis.to_4ti2()).encode())
    names, order = request.ideal.variables, request.ideal.order
    parts = [("variables", " > ".join(abridged(order, names.__getitem__)) or "none"), ("", basis)]
    data: dict[str, object] = {"variables": names, "order": order, **keywords}
    if keywords and term_order is None and (order_rows := own_order_rows_of(request.ideal)):
        data["term_order"] = order_rows
    request.show(parts, lambda: data | {question: basis.to_json()}, basis.provenance)


@with_source()
def hilbert(
    request: Request,
    degree: Annotated[
        int | None, Option(metavar="D", min=0, help=f"List the Hilbert function up to this degree. Default: {_DEGREE}.")
    ] = None,
    at: Annotated[
        int | None, Option(metavar="D", help="Only the Hilbert function at this degree, however large.")
    ] = None,
    multigraded: Annotated[bool, Option("--multigraded", help="The series graded by classes instead.")] = False,
    term_order: InitialOrder = None,
) -> None:
    """The Hilbert series, h-vector and Hilbert function; for an ideal without a grading, the affine ones.

    Example: sandpile hilbert petersen --degree 7
    """
    _use_initial_order(request, term_order)
    if multigraded and at is not None:
        raise InputError("choose one of --multigraded and --at")
    if multigraded or at is not None:
        options.report_ignored({"--degree": degree}, "with --multigraded" if multigraded else "with --at")
    degree = _DEGREE if degree is None or at is not None else degree
    if multigraded:
        with request.working():
            fine = request.ask(request.ideal.multigraded_hilbert_series)
        request.show([("", fine)], lambda: {"multigraded_hilbert_series": fine.to_json()}, fine.provenance)
        return
    require("list_length", degree, "the Hilbert function is asked for at {} degrees", "--at gives one value.")
    with request.working():
        graded, kind, affine = request.ideal, "", request.ideal.grading is None
        if affine:
            graded, kind = (
                ideal_named("homogenized", graded, graded.characteristic, request.backend or "auto", request.check),
                "affine ",
            )
        if at is not None:
            value = request.ask(graded.hilbert_function, at)
            request.show(
                [(f"{kind}Hilbert function at {at}", number(value))],
                lambda: {"affine": affine, "at": at, "value": value},
            )
            return
        series = request.ask(graded.hilbert_series)
        values = series.coefficients(degree + 1)
        has_h_vector = set(series.weights) <= {1} and allows("list_length", max(series.numerator, default=0))
        h_vector = request.ask(graded.h_vector) if has_h_vector else None
    parts = [(f"{kind}Hilbert series", series), (f"{kind}Hilbert function", numbers(values))]
    parts += [("h-vector", numbers(h_vector))] if h_vector else []
    data = {"affine": affine, "hilbert_series": series.to_json(), "hilbert_function": values, "h_vector": h_vector}
    request.show(parts, lambda: data, series.provenance)


@with_source()
def invariants(request: Request, term_order: InitialOrder = None) -> None:
    """The dimension, degree, depth, projective dimension and regularity of S/I, and whether it is Cohen-Macaulay,
    Gorenstein or a complete intersection.

    Example: sandpile invariants wheel:5
    """
    _use_initial_order(request, term_order)
    with request.working():
        data = {"dimension": request.ideal.dimension()}
        kinds = (kind for kind in QUESTIONS if issubclass(kind, Invariant))
        data |= {kind.column: request.ask(getattr(request.ideal, kind.name)) for kind in kinds}
    shown = {name: ("yes" if x else "no") if isinstance(x, bool) else number(x) for name, x in data.items()}
    request.show([(name.replace("_", " "), text) for name, text in shown.items()], lambda: data)


def _bounds(max_length: int | None, max_degree: int | None) -> dict[str, object]:
    is_whole = max_length is None and max_degree is None
    return {} if is_whole else {"part": {"max_length": max_length, "max_degree": max_degree}}


@with_source()
def betti(
    request: Request,
    multigraded: Annotated[bool, Option("--multigraded", help="Also the table graded by divisor classes.")] = False,
    max_length: options.MaxLength = None,
    max_degree: options.MaxDegree = None,
    entry: Annotated[
        str | None, Option(metavar="I:D", help="One Betti number, for a degree or an exponent vector: 2:5 or 2:1,0,3.")
    ] = None,
    term_order: InitialOrder = None,
) -> None:
    """The Betti table of S/I, in Macaulay2's layout.

    Example: sandpile betti complete:5 --check
    """
    _use_initial_order(request, term_order)
    bounds = {"max_length": max_length, "max_degree": max_degree}
    if entry is not None:
        unused = {"--max-length": max_length, "--max-degree": max_degree, "--multigraded": multigraded}
        options.report_ignored(unused, "with --entry")
        _betti_number(request, entry)
    elif multigraded:
        with request.working():
            fine = request.ask(request.ideal.multigraded_betti_table, **bounds)

        def data() -> dict[str, object]:
            multidegrees = [request.ideal.multidegree(divisor) for _, divisor in fine]
            tables = {"betti": fine.betti_table().to_json(), "multigraded_betti": fine.to_json()}
            return {**tables, "multidegrees": multidegrees, **_bounds(max_length, max_degree)}

        request.show([("", fine)], data, fine.provenance)
    else:
        with request.working():
            table = request.ask(request.ideal.betti_table, **bounds)
        request.show(
            [("", table)], lambda: {"betti": table.to_json(), **_bounds(max_length, max_degree)}, table.provenance
        )


def _betti_number(request: Request, entry: str) -> None:
    before, _, after = entry.partition(":")
    step, place = options.integers(before, "the step in --entry"), options.integers(after, "the degree in --entry")
    if len(step) != 1 or not place:
        raise InputError(f"write --entry as STEP:DEGREE or STEP:EXPONENTS, not {entry!r}")
    d = place[0] if len(place) == 1 else tuple(place)
    with request.working():
        value = request.ask(request.ideal.betti_number, step[0], d)
    request.show([(f"betti({step[0]}, {d})", number(value))], lambda: {"entry": [step[0], d], "betti_number": value})


@with_source()
def resolve(
    request: Request,
    maps: Annotated[bool, Option("--maps", help="Print the matrices too; large ones only with --json or -o.")] = False,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help=f"Write it {_FOR_ENGINE}, or else save it as JSON.")
    ] = None,
    max_length: options.MaxLength = None,
    max_degree: options.MaxDegree = None,
    term_order: InitialOrder = None,
) -> None:
    """The minimal free resolution of S/I.

    Example: sandpile resolve cycle:4 --maps -o cycle4.json
    """
    _use_initial_order(request, term_order)
    if output is not None:
        require_writable(output, keeping=request.source)
    with request.working():
        resolution = request.ask(request.ideal.free_resolution, max_length=max_length, max_degree=max_degree)
        if output is not None and (text := _for_engine(resolution, output)):
            with replacing(output) as stream:
                stream.write(text.encode())
        elif output is not None:
            save(resolution, output, request.subject if isinstance(request.subject, Sandpile) else None)
    table = resolution.betti_table()
    parts = [("", resolution), ("", table)]
    if maps:
        parts += [(f"d{i}", resolution.differential(i)) for i in range(1, len(resolution.ranks))]

    def data() -> dict[str, object]:
        extra = {"variables": request.ideal.variables, **resolution.to_json()} if maps else {}
        return {"betti": table.to_json(), "ranks": resolution.ranks, **extra, **_bounds(max_length, max_degree)}

    request.show(parts, data, resolution.provenance)
