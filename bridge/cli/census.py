"""The census command."""

from __future__ import annotations

import os
import warnings
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from bridge.algebra.provenance import Provenance
from bridge.census.columns import BUILT_IN, CHOICES, checked_columns, uses_the_ideal
from bridge.census.keeping import checked_keep
from bridge.census.run import run_census
from bridge.cli import options
from bridge.cli.output import say, say_json, warn
from bridge.cli.parameters import Argument, Option
from bridge.common.errors import InputError
from bridge.common.version import VERSION
from bridge.execution.progress import show_progress
from bridge.files.declared import graph6
from bridge.graphs.families import is_family


def census(
    sources: Annotated[
        list[str],
        Argument(
            metavar="SOURCE...",
            help="A file of graphs, lattices or ideals, or - for standard input; or a folder, or several files.",
        ),
    ],
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE.jsonl", help="The results. The same command resumes.")
    ],
    compute: Annotated[
        list[str] | None,
        Option(
            metavar="NAME,NAME",
            help=f"Default: betti. {CHOICES}.",
            choices=lambda: BUILT_IN,
        ),
    ] = None,
    backend: options.Backend = None,
    check: options.Check = False,
    compare: options.Compare = None,
    jobs: Annotated[
        int | None, Option("--jobs", "-j", metavar="N", help="Worker processes. Default: one a core.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Try the lines with an error again.")] = False,
    timeout: Annotated[float | None, Option(metavar="SECONDS", help="Give up on a column after this long.")] = None,
    sink: options.Sink = None,
    directed: options.Directed = None,
    lattice: options.Lattice = False,
    kernel: options.Kernel = False,
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="Of each input. {}.", choices=options.formats),
    ] = None,
    characteristic: options.Characteristic = None,
    json: options.Json = False,
    limit: options.Limit = None,
    kind: options.Ideal = None,
    power: options.Power = None,
    symbolic_power: options.SymbolicPower = None,
    tally: Annotated[
        bool, Option("--tally", help="One line for each distinct combination of values, with its count.")
    ] = False,
    keep: Annotated[str | None, Option(metavar="TEST", help="Only the lines that pass, as in 'gonality>=6'.")] = None,
) -> None:
    """The same questions for many graphs or ideals, one JSON line each.

    Example: nauty-geng -c 6 | sandpile census - -o six.jsonl --backend singular --check --jobs 2
    """
    options.apply_limits(limit)
    kept = checked_keep(keep)
    compute = [*(compute or ()), *filter(None, [kept and kept.column])] or ["betti"]
    if not uses_the_ideal(checked_columns(compute, compare is not None)[0]):
        of_ideals = {"--backend": backend, "--characteristic": characteristic, "--ideal": kind}
        options.report_ignored(of_ideals | {"--power": power, "--symbolic-power": symbolic_power}, "on these columns")
    with show_progress(), warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always", UserWarning)
        summary = run_census(
            _inputs_of(sources),
            output,
            compute=compute,
            backend="auto" if backend is None else backend,
            check=check,
            compare=options.split_names(compare),
            characteristic=characteristic or 0,
            lattice=lattice,
            kernel=kernel,
            sink=sink,
            directed=directed,
            timeout=timeout,
            retry_failed=retry_failed,
            jobs=jobs,
            scheduler=scheduler,
            format=format,
            ideal=kind,
            tally=tally,
            keep=keep,
            power=power,
            symbolic_power=symbolic_power,
        )
    for remark in remarks:
        warn(str(remark.message))
    if json:
        say_json(asdict(summary) | {"provenance": Provenance("python", VERSION, summary.seconds).to_json()})
    else:
        advice = f"their lines are in {output}.errors" if tally or keep else "--retry-failed tries the errors again"
        say(f"{summary}\n{advice}" if summary.errors or summary.disagreements and (tally or keep) else summary)
    if summary.disagreements:
        raise SystemExit(1)
    if summary.total and summary.errors == summary.total:
        raise InputError(f"every input failed; the commonest error, {summary.commonest_error}")


def _inputs_of(sources: list[str]) -> Path | list[str | Path]:
    """A family or a graph6 string stands for itself."""
    inputs: list[str | Path] = []
    for source in sources:
        is_a_graph = (is_family(source) or graph6.is_word(source)) and not os.path.exists(source)
        if not is_a_graph and source != "-" and not os.path.exists(os.path.expanduser(source)):
            raise InputError(f"cannot read {source!r}: No such file or directory")
        inputs.append(source if is_a_graph else Path(source).expanduser())
    return inputs[0] if len(inputs) == 1 and isinstance(inputs[0], Path) else inputs
