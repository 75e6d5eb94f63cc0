"""The work on a batch of inputs. Each ends as a line of JSON whatever happens; a search then reduces those lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from bridge.algebra.provenance import Provenance, note, recording
from bridge.backends.choice import is_auto, named
from bridge.census.columns import Row
from bridge.census.functions import unpickled
from bridge.census.in_bulk import bulk_for, computed_by
from bridge.census.inputs import Item
from bridge.census.keeping import kind_of
from bridge.census.lines import (
    FORMAT,
    FORMAT_VERSION,
    SATURATED,
    Line,
    as_text,
    described,
    is_saturated,
    portable,
    status_of,
)
from bridge.census.settings import OF_READING, Settings
from bridge.census.subjects import subject_of
from bridge.census.tally import text_of
from bridge.common.errors import BackendTimeoutError, CrossCheckError, InputError
from bridge.common.version import VERSION
from bridge.execution.limits import current_limits, set_limits
from bridge.execution.machine import sharing_cores
from bridge.execution.work import time_limit
from bridge.sandpiles.checking.inspection import left_out

Values = dict[str, Any]


@dataclass
class Outcome:
    """What a batch comes to. `counts` goes from the text of the columns' values to how many inputs have them, and to
    the first of those, by its place in the batch."""

    lines: list[Line] = field(default_factory=list)
    counts: dict[str, list[int]] = field(default_factory=dict)
    compared: set[str] = field(default_factory=set)  # the kinds of value in the user's column that keep compares
    seconds: float = 0.0
    saturated: int = 0  # inputs without a line here, whose binomials were saturated


def _record(item: Item, values: Values, options: dict[str, object]) -> Values:
    start = {"format": FORMAT, "format_version": FORMAT_VERSION, "index": item.index_in_input, "input": item.record}
    return start | (item.about or {}) | values | {"options": options}


def _line(record: Values) -> Line:
    return as_text(record).encode() + b"\n", status_of(record)


def failed_line(item: Item, settings: Settings, error: BaseException) -> Line:
    return _line(_record(item, described(error), settings.options()))


def require_usable(settings: Settings) -> None:
    """A backend that is missing, or a function that does not arrive, would fail every input alike."""
    for backend in [settings.backend, *(settings.compare or ())]:
        if not is_auto(backend):
            named(backend).version()
    for name, function in settings.functions.items():
        try:
            unpickled(function)
        except Exception as error:  # unpickling runs the user's code
            raise InputError(f"the function for {name!r} does not load on the workers: {error}") from None


def run_batch(items: Sequence[Item], settings: Settings, sharers: int = 1) -> Outcome:
    """The cores are shared among `sharers` workers."""
    start, outcome = perf_counter(), Outcome()
    if settings.limits != current_limits():
        set_limits(**settings.limits)
    with sharing_cores(sharers):
        in_bulk = computed_by(bulk := bulk_for(settings), items, settings)
        seconds_each = (perf_counter() - start) / len(items)
        by_kernel = bulk and _provenance(Provenance(bulk.backend, VERSION, seconds_each, route=bulk.route))
        options, keys = settings.options(), list(map(settings.key_of, settings.compute))
        comparison = None if settings.keep is None else settings.keep.comparison
        for place, (item, computed) in enumerate(zip(items, in_bulk)):
            if computed is not None and settings.tally and settings.keep is None:
                _count(outcome, computed.text, place)
                continue
            values = _values(item, settings) if computed is None else computed.values | {"provenance": by_kernel}
            record = _record(item, values, options)
            was_saturated = is_saturated(record)
            if "error" not in record and comparison is not None and comparison.column in settings.functions:
                outcome.compared.add(kind_of(comparison.operand(record)))
            if "error" not in record and not _is_kept(record, settings):
                outcome.saturated += was_saturated
                continue
            if settings.tally and "error" not in record:
                outcome.saturated += was_saturated
                tallied = {key: record[key] for key in keys} | (
                    {"input_warnings": [SATURATED]} if was_saturated else {}
                )
                _count(outcome, text_of(tallied, settings.functions), place)
            else:
                outcome.lines.append(_line(record))
    outcome.seconds = perf_counter() - start
    return outcome


def _count(outcome: Outcome, values: str, place: int) -> None:
    outcome.counts.setdefault(values, [0, place])[0] += 1


def _is_kept(record: Values, settings: Settings) -> bool:
    """If the test itself fails, the line is kept with that error."""
    try:
        with time_limit(settings.timeout):
            return settings.keep is None or settings.keep.passes(record)
    except (Exception, SystemExit) as error:  # the user's code
        record |= described(error) | {"error": f"keep failed with {type(error).__name__}: {error}"}
        return True


def _provenance(provenance: Provenance) -> dict[str, object]:
    return provenance.to_json() | {"seconds": round(provenance.seconds, 6), "library": VERSION}


def _values(item: Item, settings: Settings) -> Values:
    """Each column has the whole timeout, and fails by itself. The line's own error is the first."""
    values: Values = dict(item.known or {})
    failures: dict[str, BaseException] = {}
    missing = [name for name in settings.compute if settings.key_of(name) not in values]
    with recording() as record:
        try:
            _require_same_reading(item, settings)
            if missing:
                with time_limit(settings.timeout):
                    subject, doubts = subject_of(item, settings)
                if doubts:
                    earlier = (item.about or {}).get("input_warnings", [])
                    values["input_warnings"] = list(dict.fromkeys([*earlier, *map(str, doubts)]))
                row = Row(
                    subject,
                    settings.characteristic,
                    settings.backend,
                    settings.check,
                    settings.compare,
                    values,
                    settings.wanted,
                )
                failures = {name: error for name in missing if (error := _fill(row, name, settings))}
        except Exception as error:  # whatever it is, it costs only this input
            values |= described(error)
        if item.known and item.options == portable(settings.options()):
            _note_earlier(item)
        elif item.known and settings.check:
            left_out(", ".join(item.known), "that was taken from the earlier census")
    values["provenance"] = _provenance(
        record.summary(was_to_check=settings.check and not failures and "error" not in values)
    )
    definitions = item.definitions | {name: settings.definitions.get(name) for name in missing}
    if any(definitions.values()):
        values["provenance"]["definitions"] = {name: text for name, text in definitions.items() if text}
    if failures:
        values |= described(next(iter(failures.values())))
        values["column_errors"] = {settings.key_of(name): described(error) for name, error in failures.items()}
    return values


def _note_earlier(item: Item) -> None:
    """The known values were computed and checked with these same options, so what their line says of them holds."""
    earlier = (item.earlier or {}).get("provenance", {})
    checks, unchecked = (tuple(earlier.get(key, ())) for key in ("checks", "unchecked"))
    note(Provenance(earlier.get("backend", ""), earlier.get("version", ""), checks=checks, unchecked=unchecked))


def _require_same_reading(item: Item, settings: Settings) -> None:
    if item.options is not None and any(item.options.get(name) != settings.options().get(name) for name in OF_READING):
        raise InputError("this line is from a census that read its inputs in another way than the first line's did")


def _fill(row: Row, name: str, settings: Settings) -> BaseException | None:
    try:
        with time_limit(settings.timeout):
            row.fill(name, settings.functions.get(name))
    except (Exception, SystemExit) as error:  # whatever it is, it costs only this column
        if isinstance(error, CrossCheckError):
            row.values.setdefault("disagreement", {who: answer.to_json() for who, answer in error.answers.items()})
        if isinstance(error, BackendTimeoutError) and error.bounds and name == "gonality":
            row.values["gonality_bounds"] = list(error.bounds)
        return error
    return None
