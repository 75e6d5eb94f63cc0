"""Saved results: one JSON file with a format version, the input, the provenance and the value."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from bridge.algebra.part import Part
from bridge.algebra.provenance import Origin, Provenance
from bridge.algebra.resolution import Resolution
from bridge.backends.questions import Basis, FreeResolution, question_named
from bridge.common.errors import InputError
from bridge.common.integers import Vector, any_digits, vector
from bridge.common.pickling import Pickled
from bridge.execution.work import time_limit, without_cycle_collection
from bridge.ideals.asking import Asker, find
from bridge.ideals.graded_ideal import own_order_rows_of, problem_of
from bridge.ideals.lattice_ideal import AnyIdeal, ideal_with, with_own_order
from bridge.ideals.verify import VerificationReport, verify
from bridge.sandpiles.sandpile import Graph, Sandpile, as_sandpile
from bridge.storage import saved_inputs, saved_values
from bridge.storage.opening import read_bytes, wide_encoding
from bridge.storage.saved_values import Value
from bridge.storage.writing import replacing

FORMAT = "sandpile-bridge resolution"
FORMAT_VERSION = 2
# Resolutions of lattice ideals keep the format above, which earlier releases open. All else has this one: in version 1
# where that can hold it, for the same reason. Version 2 adds general polynomials, the unit ideal, and ideals alone.
VALUE_FORMAT = "sandpile-bridge value"
VALUE_FORMAT_VERSION = 2
_IDEAL_ALONE = "ideal"  # in place of a question
_NEWEST = {FORMAT: FORMAT_VERSION, VALUE_FORMAT: VALUE_FORMAT_VERSION}
_HEAD_BYTES = 2000  # within which a saved result names its format, however it was laid out again


@dataclass(frozen=True)
class SavedResult(Pickled):
    """What `load` returns. `resolution` is the `value` if that is one, and else None. `sandpile` is the graph, if one
    was saved."""

    resolution: Resolution | None
    ideal: AnyIdeal
    sandpile: Sandpile | None
    _stated_betti: object = field(default=None, compare=False, repr=False)
    _stated_multidegrees: object = field(default=None, compare=False, repr=False)
    _other_value: Value | None = field(default=None, repr=False)

    @property
    def value(self) -> Any:
        """The basis, series, table or resolution; or the ideal, if that was saved alone."""
        return next(value for value in (self.resolution, self._other_value, self.ideal) if value is not None)

    def verify(self, timeout: float | None = None) -> VerificationReport:
        """Prove a resolution's maps again, and check the file's Betti table and Gröbner basis against them and the
        ideal. Any other value is computed again under `check=True`, and compared."""
        if self.resolution is None and self._other_value is None:
            return VerificationReport((), "only its form, since the file holds no answer", _claim="a definition")
        with time_limit(timeout):
            return self._computed_again() if self.resolution is None else self._proved(self.resolution)

    def _proved(self, resolution: Resolution) -> VerificationReport:
        report = verify(self.ideal, resolution)
        failures = list(report.failures)
        if not failures and self._stated_multidegrees not in (None, saved_values.multidegrees(resolution)):
            failures.append("the multidegrees in the file are not those of its maps")
        if not failures and self._stated_betti != resolution.betti_table().to_json():
            failures.append("the Betti table in the file is not that of its maps")
        problem, grading = problem_of(self.ideal), resolution._grading
        if problem.is_general:
            is_same = Asker().basis(problem) == grading.ideal_basis
        else:
            is_same = sorted(find(problem.of_classes, Basis()).value.vectors) == list(grading.basis)
        if not is_same:
            failures.append("the Gröbner basis in the file is not that of its ideal")
        return replace(report, failures=tuple(failures))

    def _computed_again(self) -> VerificationReport:
        origin, part = saved_values.origin_of(self.value), saved_values.part_of(self.value)
        keywords: dict[str, object] = {"term_order": origin.order_rows} if origin.order_rows else {}
        keywords |= {} if part.is_whole else {"max_length": part.max_length, "max_degree": part.max_degree}
        again = getattr(self.ideal, origin.question)(check=True, **keywords)
        question = question_named(origin.question, (), Part())
        is_same = again.to_json() == self.value.to_json()
        failures = () if is_same else (f"the {question.title} in the file is not that of its ideal",)
        return VerificationReport(failures, f"computed again by {again.provenance}", part, f"the {question.title}")


def save(resolution: Value | AnyIdeal, path: str | os.PathLike[str], sandpile: Graph | None = None) -> None:
    """Write an ideal of any kind; or a basis, a series, a table or a resolution with its ideal and provenance. The
    write is atomic.

    `resolution` is that value, of whichever kind. `path` names the file. `sandpile` is the ideal's graph, if that is to
    be saved too.

    >>> save(LatticeIdeal([[1, -2, 1]]).betti_table(), "conic.json")
    """
    sandpile = None if sandpile is None else as_sandpile(sandpile)
    with any_digits(), without_cycle_collection():
        whole = _of_ideal(resolution, sandpile) if isinstance(resolution, AnyIdeal) else _of_value(resolution, sandpile)
        text = json.dumps(whole, separators=(",", ":"), check_circular=False)
    with replacing(path) as stream:
        stream.write(text.encode() + b"\n")


def _of_ideal(ideal: AnyIdeal, sandpile: Sandpile | None) -> dict[str, object]:
    return {
        "format": VALUE_FORMAT,
        "format_version": VALUE_FORMAT_VERSION,
        "question": _IDEAL_ALONE,
        "term_order": own_order_rows_of(ideal),
        "input": saved_inputs.to_json(ideal, sandpile),
        "closure": saved_inputs.closure_to_json(ideal),
    }


def _of_value(value: Value, sandpile: Sandpile | None) -> dict[str, object]:
    origin = saved_values.origin_of(value)
    whole: dict[str, object] = {"format": FORMAT, "format_version": FORMAT_VERSION}
    if not isinstance(value, Resolution) or not origin.problem.is_saturated:
        version = VALUE_FORMAT_VERSION if origin.problem.is_general or origin.problem.is_unit else 1
        whole = {"format": VALUE_FORMAT, "format_version": version}
        whole |= {"question": origin.question, "term_order": origin.order_rows}
    return whole | {
        "input": saved_inputs.to_json(ideal_with(origin.problem), sandpile),
        "part": saved_values.part_of(value).to_json(),
        "provenance": value.provenance.to_json(script=True),
        **saved_values.to_json(value),
    }


def load(path: str | os.PathLike[str]) -> SavedResult:
    """Read what `save` or `sandpile resolve -o` wrote. This checks the file's form; `verify` proves its content.

    The result has `value`, `ideal`, `sandpile` and `verify()`; and `resolution`, if the value is one. An ideal that was
    saved alone is both the `value` and the `ideal`.

    `path` names the file.

    >>> save(LatticeIdeal([[1, -2, 1]]).free_resolution(), "conic.json")
    >>> load("conic.json").value, load("conic.json").verify().ok
    (S^1 <- S^1 <- 0, True)
    """
    return loaded(read_bytes(path, limit=None), os.fspath(path))


def loaded(data: bytes, name: str) -> SavedResult:
    with _opened(data, name) as document:
        return _from_document(document)


def is_saved(data: bytes) -> bool:
    head = data[:_HEAD_BYTES].decode(wide_encoding(data) or "utf-8", errors="ignore")
    return bool(re.search(rf'"format"\s*:\s*"(?:{FORMAT}|{VALUE_FORMAT})"', head))


def input_of(
    data: bytes, name: str, sink: Hashable | None, characteristic: int | None
) -> tuple[AnyIdeal, Sandpile | None]:
    """The ideal and the graph of a saved result; with another sink or characteristic, if one is given."""
    with _opened(data, name) as document:
        ideal, graph = saved_inputs.from_json(document["input"])
        own_order = _term_order_in(document, ideal) if document.get("question") == _IDEAL_ALONE else ()
    ideal, graph = saved_inputs.changed(ideal, graph, sink, characteristic)
    return with_own_order(ideal, own_order) if own_order else ideal, graph


def _term_order_in(document: Mapping[str, Any], ideal: AnyIdeal) -> tuple[Vector, ...]:
    return tuple(vector(row, "a row of the term order", len(ideal.order)) for row in document.get("term_order", ()))


@contextmanager
def _opened(data: bytes, path: str) -> Iterator[Mapping[str, Any]]:
    """The document. Whatever goes wrong in reading it inside the block means that the file is damaged."""
    name = repr(path)
    with any_digits(), without_cycle_collection():
        try:
            document = json.loads(data.decode(wide_encoding(data) or "utf-8-sig"))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{name} is damaged, or is not a saved result: {error}") from None
        if not isinstance(document, dict) or document.get("format") not in list(_NEWEST):
            raise InputError(f"{name} is not a saved result of sandpile-bridge")
        version, newest = document.get("format_version"), _NEWEST[document["format"]]
        if type(version) is int and version > newest:
            raise InputError(f"{name} has format version {version}, from a newer release; upgrade sandpile-bridge")
        try:
            if version not in range(1, newest + 1):
                raise InputError(f"its format version is {version!r}")
            yield document
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)
            raise InputError(f"{name} is damaged: {cause}") from None


def _from_document(document: Mapping[str, Any]) -> SavedResult:
    ideal, sandpile = saved_inputs.from_json(document["input"])
    order_rows = _term_order_in(document, ideal)
    if document.get("question") == _IDEAL_ALONE:
        return SavedResult(None, saved_inputs.completed(ideal, order_rows, document["closure"]), sandpile)
    origin = Origin(
        problem_of(ideal), FreeResolution.name if document["format"] == FORMAT else document["question"], order_rows
    )
    value = replace(saved_values.from_json(document, origin), provenance=_provenance(document["provenance"], origin))
    if isinstance(value, Resolution):
        return SavedResult(value, ideal, sandpile, document["betti"], document.get("multidegrees"))
    return SavedResult(None, ideal, sandpile, _other_value=value)


def _provenance(record: Mapping[str, Any], origin: Origin) -> Provenance:
    backend, version, script = record["backend"], record["version"], record["script"]
    route = record.get("route", "")
    checks, unchecked = tuple(record["checks"]), tuple(record.get("unchecked", ()))
    if not all(isinstance(text, str) for text in (backend, version, route, script or "", *checks, *unchecked)):
        raise InputError("its provenance has something else where a name should be")
    return Provenance(backend, version, float(record["seconds"]), script, checks, unchecked, origin, route)
