"""The columns of a census: the built-in ones, and the user's own functions."""

from __future__ import annotations

import math
import pickle
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral
from typing import Any

from bridge.backends.choice import Choice
from bridge.errors import BackendError, CrossCheckError, InputError
from bridge.ideals.cross_check import cross_check
from bridge.ideals.lattice_ideal import LatticeIdeal, lattice_of
from bridge.sandpiles.divisors.gonality import gonality
from bridge.sandpiles.sandpile import Sandpile

Function = Callable[[Any], object]
Compute = str | Mapping[str, Function | str | None] | Iterable[str | Function | Mapping[str, Function]]

# The ideal's methods that give a value with a provenance, and those that give a number or a truth value.
_VALUES = {
    "betti": "betti_table",
    "multigraded_betti": "multigraded_betti_table",
    "multigraded_hilbert_series": "multigraded_hilbert_series",
    "minimal_generators": "minimal_generators",
    "markov_basis": "markov_basis",
    "graver_basis": "graver_basis",
}
_NUMBERS = {
    "degree": "degree",
    "depth": "depth",
    "projective_dimension": "projective_dimension",
    "cohen_macaulay": "is_cohen_macaulay",
    "complete_intersection": "is_complete_intersection",
}
# In the order of a line's keys. A resumed file must meet its names in the same order.
BUILT_IN = tuple(
    dict.fromkeys(
        [
            "betti",
            "multigraded_betti",
            "h_vector",
            "group",
            "gorenstein",
            "cross_check",
            "gonality",
            *_VALUES,
            *_NUMBERS,
        ]
    )
)
_SYNONYMS = {method: name for name, method in (_VALUES | _NUMBERS).items()} | {
    "multigraded": "multigraded_betti",
    "multigraded_hilbert": "multigraded_hilbert_series",
    "markov": "markov_basis",
    "graver": "graver_basis",
    "invariant_factors": "group",
    "is_gorenstein": "gorenstein",
}
_RESERVED = {
    "format",
    "format_version",
    "index",
    "input",
    "provenance",
    "error",
    "error_type",
    "disagreement",
    "options",
}


def checked_columns(compute: Compute, compares: bool) -> tuple[tuple[str, ...], dict[str, bytes]]:
    """The names in order, and the user's functions among them. Those are pickled by value, so that a function from a
    notebook reaches any worker."""
    words = ["cross_check"] if compares else []
    functions: dict[str, bytes] = {}
    for part in [compute] if isinstance(compute, str | Mapping) or callable(compute) else compute:
        entries: Mapping[Any, Any] = part if isinstance(part, Mapping) else {getattr(part, "__name__", part): part}
        for name, entry in entries.items():
            if callable(entry):
                functions[name] = _pickled(name, entry)
            elif entry in (None, True, name) or _built_in(str(entry)) == _built_in(name):
                words += str(name).split(",")
            else:
                raise InputError(
                    f"the column {name!r} needs a function, not {entry!r}; a built-in column keeps its name"
                )
    names = set(map(_built_in, words))
    if not names and not functions or names - set(BUILT_IN):
        unknown = min(names - set(BUILT_IN), default="")
        raise InputError(f"a census cannot compute {unknown!r}; choose from {', '.join(BUILT_IN)}")
    taken = functions.keys() & (_RESERVED | names | ({"invariant_factors"} if "group" in names else set()))
    if taken:
        raise InputError(f"the lines of this census already have a key {min(taken)!r}; give the function another name")
    return (*(name for name in BUILT_IN if name in names), *sorted(functions)), functions


def _built_in(word: str) -> str:
    word = word.strip().lower().replace("-", "_")
    return _SYNONYMS.get(word, word)


def _pickled(name: object, function: Function) -> bytes:
    import cloudpickle

    if not isinstance(name, str) or name == "<lambda>":
        raise InputError('a function needs a name for its column: compute={"name": function}')
    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:  # pickling runs the user's code
        raise InputError(f"the function for {name!r} cannot be sent to the workers: {error}") from None


_unpickled = lru_cache(maxsize=32)(pickle.loads)


def as_json(value: Any) -> object:
    """What a user's function returned. An exact number that is no integer, such as a Fraction, becomes its text."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if hasattr(value, "tolist"):
        return as_json(value.tolist())
    if hasattr(value, "to_json") and type(value).__module__.startswith("bridge."):
        return value.to_json()
    if isinstance(value, Mapping):
        return {key if isinstance(key, str) else str(key): as_json(entry) for key, entry in value.items()}
    if isinstance(value, Iterable):
        entries = [as_json(entry) for entry in value]
        return sorted(entries, key=str) if isinstance(value, Set) else entries
    if type(value).__repr__ is object.__repr__:
        raise InputError(f"a column cannot hold a {type(value).__name__}; return numbers, text, lists or dicts")
    return str(value)


@dataclass
class Row:
    """One input, and its line's `values` and `provenance` as they fill."""

    subject: Sandpile | LatticeIdeal
    characteristic: int
    backend: Choice
    check: bool
    compare: tuple[Choice, ...] | None
    values: dict[str, object]
    provenance: dict[str, Any]

    @property
    def _ideal(self) -> LatticeIdeal:
        subject = self.subject
        return subject.homogeneous_toppling_ideal(self.characteristic) if isinstance(subject, Sandpile) else subject

    def _ask(self, question: Callable[..., Any]) -> Any:
        value = question(self.backend, None, self.check)
        checks = sorted({*self.provenance["checks"], *value.provenance.checks})
        self.provenance.update(value.provenance.to_json(), checks=checks)
        return value

    def fill(self, name: str, function: bytes | None) -> None:
        if function is not None:
            self.values[name] = as_json(_unpickled(function)(self.subject))
        elif name in _VALUES:
            self.values[name] = self._ask(getattr(self._ideal, _VALUES[name])).to_json()
        elif name in _NUMBERS:
            self.values[name] = getattr(self._ideal, _NUMBERS[name])(self.backend, None, self.check)
        elif name == "group":
            self.values["invariant_factors"] = self.subject.invariant_factors()
        elif name == "cross_check":
            self._cross_check()
        else:
            self.values[name] = {
                "h_vector": self._h_vector,
                "gorenstein": self._gorenstein,
                "gonality": self._gonality,
            }[name]()

    def _h_vector(self) -> object:
        subject = self.subject
        affine = subject.toppling_ideal(self.characteristic) if isinstance(subject, Sandpile) else subject
        graded = affine if affine.grading else affine.homogenize()
        return self._ask(graded.hilbert_series)._h_vector(lattice_of(graded).rank)

    def _gorenstein(self) -> object:
        ideal = self._ideal
        return self._ask(ideal.hilbert_series)._is_symmetric() and ideal.is_cohen_macaulay(
            self.backend, None, self.check
        )

    def _gonality(self) -> object:
        if not isinstance(self.subject, Sandpile):
            raise InputError("gonality needs a graph, not a lattice")
        return gonality(self.subject)

    def _cross_check(self) -> None:
        report = cross_check(self._ideal, self.compare)
        summary = report.to_json()
        answers = summary.pop("answers")
        self.values["cross_check"] = summary
        if report.differences:
            self.values["disagreement"] = answers
            raise CrossCheckError("; ".join(report.differences))
        if not report.agree or self.compare and report.skipped:
            reasons = "; ".join(f"{name}: {why}" for name, why in report.skipped.items())
            raise BackendError(f"not every backend answered: {reasons}")
