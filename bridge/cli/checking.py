"""The commands that let a user check us: check, script, verify and engines."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Annotated, Any

from bridge.algebra.provenance import recording
from bridge.backends.choice import BACKENDS, description_of, is_auto
from bridge.backends.questions import QUESTIONS
from bridge.census.functions import as_json
from bridge.cli import options
from bridge.cli.output import say, say_json, warn
from bridge.cli.parameters import Argument, Option
from bridge.cli.request import Request, with_source
from bridge.common.errors import BackendUnavailableError, InputError
from bridge.common.text import aligned, harmless
from bridge.execution.progress import show_progress
from bridge.execution.work import time_limit
from bridge.files.decoding import decode
from bridge.ideals.cross_check import cross_check
from bridge.ideals.verify import verify as verify_maps
from bridge.storage.opening import read_bytes
from bridge.storage.saved import is_saved, loaded
from bridge.storage.writing import replacing, require_writable

_QUESTIONS = list(dict.fromkeys(kind.word or kind.name for kind in QUESTIONS))


@with_source(without=["--check"])
def check(request: Request, compare: options.Compare = None) -> None:
    """Ask every usable backend the same questions, and compare. With --backend, compare it with the fallback.

    Example: sandpile check wheel:5
    """
    names = options.split_names((compare or []) + ([] if is_auto(request.chosen_backend) else [request.chosen_backend]))
    if names and len(set(names)) == 1:
        names = list(BACKENDS) if names[0] == "python" else ["python", *names]
    elif names:
        names = list(dict.fromkeys(names))
    with request.working():
        ideal = request.ideal
    with show_progress(), recording() as record:
        report = cross_check(ideal, names, request.timeout)
    provenance = replace(record.summary(), checks=("the backends agree",) if report.agree else ())
    request.show([("", report)], report.to_json, provenance if request.json else None)
    wanted_all = names is not None and names != list(BACKENDS)
    if report.differences:
        raise SystemExit(1)
    if not report.agree or wanted_all and report.skipped:
        raise BackendUnavailableError("too few backends answered: " + "; ".join(report.skipped.values()))


@with_source(without=["--check", "--latex"])
def script(
    request: Request,
    question: Annotated[
        str, Option(metavar="NAME", help=f"{', '.join(_QUESTIONS)}.", choices=lambda: _QUESTIONS)
    ] = "betti",
    output: Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Write it to this file.")] = None,
    term_order: options.TermOrder = None,
    max_length: options.MaxLength = None,
    max_degree: options.MaxDegree = None,
) -> None:
    """A stand-alone Macaulay2 (default) or Singular script that prints the answer.

    Example: sandpile script complete:4 --backend singular --question resolve
    """
    backend, term_order = _engine_of(request), request.take_term_order(term_order)
    request.backend = None  # the engine need not be installed
    if output is not None:
        require_writable(output, keeping=request.source)
    with request.working():
        text = request.ideal.script(
            question,
            backend,
            term_order=options.term_order(term_order),
            max_length=max_length,
            max_degree=max_degree,
        )
    text = f"{text[:2]} {harmless(request.heading)}\n{text}"
    if output is not None:
        with replacing(output) as stream:
            stream.write(text.encode())
    if request.json:
        request.show([], lambda: {"script": text})
    else:
        say(text.rstrip("\n") if output is None else f"{request.heading}\nwrote {output}")


def _engine_of(request: Request) -> str:
    return "macaulay2" if is_auto(request.chosen_backend) else request.chosen_backend.lower()


@with_source(without=["--check"])
def evaluate(
    request: Request,
    code: Annotated[
        str, Argument(metavar="CODE", help="S is the ring, I the ideal, and the last expression the result.")
    ],
) -> None:
    """Run your own Macaulay2 (default) or Singular code on the ideal. It runs with your rights.

    Example: sandpile evaluate cycle:4 'mult(std(I))' --backend singular
    """
    with time_limit(request.timeout):  # a long value takes long to write out
        with request.working(), warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always", UserWarning)
            value = request.ideal.evaluate(code, _engine_of(request))
        for remark in remarks:
            warn(str(remark.message))
        request.show([("", value)], lambda: {"variables": request.ideal.variables, "value": as_json(value)})


def verify(
    saved: Annotated[
        str, Argument(metavar="FILE", help="A saved result; or with --source, a resolution that an engine wrote.")
    ],
    timeout: options.Timeout = None,
    json: options.Json = False,
    limit: options.Limit = None,
    source: Annotated[
        str | None, Option("--source", metavar="SOURCE", help="The graph or ideal that the maps resolve.")
    ] = None,
    kind: options.Ideal = None,
    sink: options.Sink = None,
    directed: options.Directed = None,
    lattice: options.Lattice = False,
    kernel: options.Kernel = False,
    format: options.Format = None,
    weight: options.Weight = None,
    characteristic: options.Characteristic = None,
    name: options.Name = None,
    power: options.Power = None,
    symbolic_power: options.SymbolicPower = None,
) -> None:
    """Prove that a resolution is the minimal free resolution of its ideal, or confirm another saved value.

    Example: sandpile verify cycle4.json
    """
    request = Request(
        source or saved,
        None,
        sink,
        directed,
        lattice,
        kernel,
        format,
        weight,
        kind,
        characteristic,
        timeout,
        limit=limit,
        name=name,
        power=power,
        symbolic_power=symbolic_power,
    )
    with show_progress(), time_limit(timeout), recording() as record:
        content = read_bytes(saved, limit=None)
        if source is None:
            of_source = ["--ideal", "--sink", "--directed", "--lattice", "--kernel", "--format", "--weight", "--name"]
            of_ideal = ["--characteristic", "--power", "--symbolic-power"]
            options.report_ignored(request.shared_options([*of_source, *of_ideal]), "without --source")
            result = loaded(content, saved)
            report, shown = result.verify(), [str(result.value)]
            heading = (
                f"{result.sandpile or result.ideal} (saved {'result' if result.resolution is None else 'resolution'})"
            )
            data: dict[str, object] = {} if result.resolution is None else {"ranks": result.resolution.ranks}
        else:
            maps = loaded(content, saved).resolution if is_saved(content) else decode(content)[0]
            if maps is None:
                raise InputError(f"{saved!r} holds no resolution; verify it without --source")
            heading, report, shown, data = (
                request.heading,
                verify_maps(request.ideal, maps),
                [],
                request.about_the_source,
            )
    if json:
        provenance = replace(record.summary(), checks=("verified",) if report.ok else ()).to_json()
        say_json({"source": heading, **data, **report.to_json(), "provenance": provenance})
    else:
        say("\n".join([heading, *shown, str(report)]))
    if not report.ok:
        raise SystemExit(1)


def engines(
    json: options.Json = False,
    compile: Annotated[bool, Option("--compile", help="Compile the kernels now, and not when first needed.")] = False,
) -> None:
    """Which backends can run here, and why any cannot.

    Example: sandpile engines --compile
    """
    kernels = _compile_kernels() if compile else None
    found: dict[str, dict[str, Any]] = {name: description_of(name) for name in BACKENDS}
    if kernels:
        found["compiled"]["path"] = kernels
    if json:
        say_json(found)
        return
    rows = [
        [name, e.get("version", "unavailable"), e.get("reason") or e["path"] or "built in"] for name, e in found.items()
    ]
    say(aligned(rows + [["", "passed over", why] for entry in found.values() for why in entry.get("passed_over", ())]))


def _compile_kernels() -> str:
    """Returns the folder of their machine code."""
    from bridge.kernels.store import compile_all

    with show_progress():
        folder, is_kept = compile_all()
    if not is_kept:
        raise BackendUnavailableError(
            f"the kernels compile, but cannot be kept in {folder}; set NUMBA_CACHE_DIR to a folder that can be written"
        )
    return str(folder)
