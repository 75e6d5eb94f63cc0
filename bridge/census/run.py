"""`run_census`: its arguments, and its summary."""

from __future__ import annotations

import os
import warnings
from collections.abc import Hashable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any

from bridge.backends.backend import Backend
from bridge.census.changes import CHOICES
from bridge.census.columns import Compute, checked_columns
from bridge.census.definitions import definition_of
from bridge.census.executors import Workers
from bridge.census.functions import pickled
from bridge.census.inputs import items_of
from bridge.census.keeping import Test, checked_keep
from bridge.census.lines import SATURATED
from bridge.census.running import Census
from bridge.census.settings import Settings
from bridge.census.sources import Sources
from bridge.common.errors import InputError
from bridge.common.integers import integer
from bridge.common.pickling import Pickled
from bridge.common.text import counted
from bridge.execution.work import check_timeout
from bridge.files.reading import checked_format
from bridge.ideals.arguments import checked_characteristic
from bridge.sandpiles.ideals.kinds import Wanted


@dataclass(frozen=True)
class CensusSummary(Pickled):
    """Counts over the whole file; `computed` and `seconds` are this run's part."""

    total: int
    computed: int
    errors: int
    disagreements: int
    seconds: float
    commonest_error: str = ""
    results: int | None = None  # the lines of a tally, or those that were kept

    def __str__(self) -> str:
        rate = f" ({self.computed / self.seconds:,.1f} a second)" if self.computed else ""
        found = "" if self.results is None else f"\n{counted(self.results, 'line')} of results"
        commonest = f"\nthe commonest error, {self.commonest_error}" if self.commonest_error else ""
        return (
            f"{counted(self.total, 'input')}: {self.computed} computed in {self.seconds:.1f} s{rate}, "
            f"{self.total - self.computed} kept from before; {counted(self.errors, 'error')}, "
            f"{counted(self.disagreements, 'disagreement')}{found}{commonest}"
        )


def run_census(
    inputs: Iterable[Any] | os.PathLike[str],
    path: str | os.PathLike[str],
    *,
    compute: Compute = ("betti",),
    backend: str | Backend = "auto",
    check: bool = False,
    compare: Iterable[str | Backend] | None = None,
    characteristic: int = 0,
    lattice: bool = False,
    sink: Hashable | None = None,
    directed: bool | None = None,
    timeout: float | None = None,
    retry_failed: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    format: str | None = None,
    kernel: bool = False,
    ideal: str | None = None,
    tally: bool = False,
    keep: Test | str | None = None,
    on_change: str = "stop",
    power: int | None = None,
    symbolic_power: int | None = None,
) -> CensusSummary:
    """Write one JSON line for each input to `path`, resuming if the file is there.

    An input is a Sandpile, a networkx graph, a dict, an ideal, a graph6 line, a family name, the path of a file, or a
    matrix: of adjacency, with `lattice` of generators, or with `kernel` for its toric ideal. As a tuple (name, input),
    (input, parameters) or (name, input, parameters), with a dict of parameters, it brings those into its line. In place
    of the iterable there can be a dict of inputs by name, an open file, or the path of a file or a folder, which is
    read as the command reads it. If that is an earlier census, only the columns that it lacks are computed.

    `compute` names the columns: group, sylow_2 and its like, cokernel, divisor_orders, gonality, betti,
    multigraded_betti, h_vector, multigraded_hilbert_series, cross_check, minimal_generators, markov_basis,
    graver_basis, degree, depth, projective_dimension, regularity, cohen_macaulay, gorenstein and complete_intersection.
    It can also hold functions of the graph or ideal, in a dict by name.

    `compare` names the backends for cross_check. `ideal` names another ideal than the usual one, as `--ideal` does;
    with "given", a file's binomials are not saturated. `power` or `symbolic_power` takes that power of the ideal.
    `timeout` is for each column of each input. The work goes to `jobs` local processes, or to any `executor`, or to the
    Dask cluster at `scheduler`.

    With `tally`, the file has one line for each distinct combination of the columns' values, with its `count` and the
    first `input` that has it. With `keep`, it has only the lines, as dicts, for which that function is true; or for
    which a comparison such as "gonality>=6" is. The lines with an error then go to `path` + ".errors".

    If a function of yours, or a value that it uses, has changed since the file was written, `on_change` decides: "stop"
    raises `InputError`, "recompute" computes its values again, and "continue" keeps them and goes on.

    `inputs` may be any iterable, and is read lazily. `characteristic` is that of the coefficient field: 0 or a prime.
    `sink` is the label of the sink. `directed` settles what an input leaves open. `retry_failed` computes the lines
    with an error again. `format` names the format, if the content does not settle it. `backend` and `check` are as
    `LatticeIdeal` describes.

    >>> run_census(["cycle:4", "petersen"], "groups.jsonl", compute="group", jobs=1).computed
    2
    """
    start = perf_counter()
    check_timeout(timeout)
    is_path = isinstance(inputs, os.PathLike) or isinstance(inputs, str) and os.path.exists(os.path.expanduser(inputs))
    if not is_path and (isinstance(inputs, str | bytes) or not isinstance(inputs, Iterable)):
        raise InputError(
            "the inputs must be an iterable of graphs, lattices or ideals, or the path of a file or folder"
        )
    if jobs is not None and integer(jobs, "the number of jobs") < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    if executor is not None and scheduler is not None:
        raise InputError("give an executor or a scheduler, not both")
    compared = None if compare is None else tuple(compare.split(",") if isinstance(compare, str) else compare)
    if compared is not None and len(set(compared)) < 2:
        raise InputError("a cross-check needs at least two different backends to compare")
    values, functions = checked_columns(compute, compared is not None)
    if on_change not in CHOICES:
        raise InputError(f"on_change must be one of {', '.join(map(repr, CHOICES))}, not {on_change!r}")
    sent = {name: pickled(name, function) for name, function in functions.items()}
    kept = checked_keep(keep, tuple(functions))
    if kept is not None and kept.column is not None and kept.column not in values:
        raise InputError(f"keep compares the column {kept.column!r}, which must then be among those to compute")
    if tally and "count" in values:
        raise InputError("the lines of a tally already have a key 'count'; give the function another name")
    if retry_failed and (tally or kept):
        raise InputError("a tally or a search cannot retry; give its .errors file as the source of another census")
    power, symbolic_power = (k if k is None else integer(k, "the power") for k in (power, symbolic_power))
    Wanted(ideal, power, symbolic_power).require_valid()
    characteristic = checked_characteristic(characteristic)
    format = checked_format(format)
    lattice = bool(lattice or kernel) or format == "lattice"
    settings = Settings(
        values,
        backend,
        compared,
        bool(check),
        characteristic,
        lattice,
        sink,
        directed,
        timeout,
        format,
        bool(kernel),
        sent,
        None if ideal == "homogeneous" else ideal,
        bool(tally),
        kept,
        {name: definition_of(function, sent[name]) for name, function in functions.items()},
        on_change,
        power,
        symbolic_power,
    )
    with ExitStack() as stack:
        given = Sources(settings.reading, sink, characteristic, os.fspath(path)).inputs(inputs)
        work: Iterator[Any] = items_of(stack.enter_context(closing(given)), format, settings.reading.simple)
        census = Census(path, settings, stack, partial(Workers, jobs, executor, scheduler))
        results = census.search(work) if settings.is_search else None
        if not settings.is_search:
            census.write_all(work, retry_failed)
    counts, seconds = census.counts, perf_counter() - start
    if counts.saturated:
        warnings.warn(f"in {counted(counts.saturated, 'input')}, {SATURATED}", stacklevel=2)
    return CensusSummary(
        counts.inputs, census.computed, counts.errors, counts.disagreements, seconds, counts.commonest, results
    )
