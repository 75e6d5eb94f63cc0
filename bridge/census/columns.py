"""The columns of a census: the built-in ones, and the user's own functions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from bridge.algebra.binomial import BinomialBasis
from bridge.backends.choice import Choice
from bridge.backends.questions import QUESTIONS
from bridge.census.functions import Function, as_json, value_of
from bridge.census.lines import RESERVED
from bridge.common.concurrency import cached_property
from bridge.common.errors import BackendError, CrossCheckError, InputError
from bridge.ideals.arguments import checked_prime
from bridge.ideals.cross_check import cross_check
from bridge.ideals.lattice_ideal import AnyIdeal, with_lattice
from bridge.sandpiles.checking.divisors import DivisorChecks
from bridge.sandpiles.checking.inspection import left_out
from bridge.sandpiles.divisors.gonality import gonality_divisor
from bridge.sandpiles.group import reports
from bridge.sandpiles.ideals.kinds import Subject, Wanted, ideal_named, with_a_sink
from bridge.sandpiles.sandpile import Sandpile, graph_of

Compute = str | Mapping[str, Function | str | None] | Iterable[str | Function | Mapping[str, Function]]

_QUESTIONS = {kind.column: kind for kind in QUESTIONS if kind.column}
_OF_THE_GRAPH = ("group", "cokernel", "divisor_orders", "gonality")
BUILT_IN = (*_QUESTIONS, "h_vector", *_OF_THE_GRAPH, "cross_check")  # in the order of a line's keys
CHOICES = f"{', '.join(BUILT_IN)}, and sylow_2 or the like for any prime"
_SYLOW = re.compile(r"sylow(?:_factors)?[_:=(]?([0-9]{1,100})\)?")
_OF_TYPES: dict[type, object] = {bool: True, tuple: [1, 2], BinomialBasis: [[1, -2, 1]]}
_SAMPLES: dict[str, object] = dict.fromkeys(BUILT_IN, 2) | {
    **{name: _OF_TYPES.get(kind.answer_type(), 2) for name, kind in _QUESTIONS.items()},
    "multigraded_hilbert_series": {"numerator": [[[0], 1]], "multidegrees": [[0]]},
    "betti": [[0, 0, 1], [1, 2, 1]],
    "multigraded_betti": [[0, [0, 0], 1], [1, [0, 2], 1]],
    "h_vector": [1, 2],
    "group": [3],
    "cokernel": [3, 0],
    "divisor_orders": [3, 3, 1],
    "cross_check": {"agree": True},
}
_SYNONYMS = {
    **{kind.word.replace("-", "_"): name for name, kind in _QUESTIONS.items() if kind.word not in ("", "invariants")},
    **{kind.name: name for name, kind in _QUESTIONS.items()},
    "invariant_factors": "group",
}


def checked_columns(compute: Compute, compares: bool) -> tuple[tuple[str, ...], dict[str, Function]]:
    """The names in order, and the user's functions among them."""
    words = ["cross_check"] if compares else []
    functions: dict[str, Function] = {}
    for part in [compute] if isinstance(compute, str | Mapping) or callable(compute) else compute:
        entries: Mapping[Any, Any] = part if isinstance(part, Mapping) else {getattr(part, "__name__", part): part}
        for name, entry in entries.items():
            if callable(entry):
                if not isinstance(name, str) or name == "<lambda>":
                    raise InputError('a function needs a name for its column: compute={"name": function}')
                functions[name] = entry
            elif entry in (None, True, name) or column_named(str(entry)) == column_named(name):
                words += str(name).split(",")
            else:
                raise InputError(
                    f"the column {name!r} needs a function, not {entry!r}; a built-in column keeps its name"
                )
    names = set(map(column_named, words))
    sylow = sorted(filter(prime_of, names), key=lambda name: checked_prime(prime_of(name)))
    unknown = names - {*BUILT_IN, *sylow}
    if not names and not functions or unknown:
        raise InputError(f"a census cannot compute {min(unknown, default='')!r}; choose from {CHOICES}")
    taken = functions.keys() & {*RESERVED, *names, *map(key_of, names)}
    if taken:
        raise InputError(f"the lines of this census already have a key {min(taken)!r}; give the function another name")
    return (*(name for name in BUILT_IN if name in names), *sylow, *sorted(functions)), functions


def uses_the_ideal(names: Iterable[str]) -> bool:
    return not all(name in _OF_THE_GRAPH or prime_of(name) for name in names)


def prime_of(column: str) -> int:
    """Of a Sylow subgroup's column; and else 0."""
    return int(match[1]) if (match := _SYLOW.fullmatch(column)) else 0


def sample_of(column: str) -> object:
    """A value of a built-in column, to show its form; or None for any other."""
    return [prime_of(column)] if prime_of(column) else _SAMPLES.get(column)


def key_of(column: str) -> str:
    """In a line."""
    return "invariant_factors" if column == "group" else column


def column_named(word: str) -> str:
    word = word.strip().lower().replace("-", "_")
    return f"sylow_{prime_of(word)}" if prime_of(word) else _SYNONYMS.get(word, word)


@dataclass
class Row:
    """One input, and its line's `values` as they fill."""

    given: Subject
    characteristic: int
    backend: Choice
    check: bool
    compare: tuple[Choice, ...] | None
    values: dict[str, object]
    wanted: Wanted

    @cached_property
    def subject(self) -> Sandpile | AnyIdeal:
        return with_a_sink(self.given)

    @property
    def _ideal_if_named(self) -> Sandpile | AnyIdeal:
        return self.subject if self.wanted == Wanted() else self._ideal

    @cached_property
    def _ideal(self) -> AnyIdeal:
        named = ideal_named(self.wanted.kind, self.given, self.characteristic, self.backend, self.check)
        return self.wanted.raised(named)

    def fill(self, name: str, function: bytes | None) -> None:
        if function is not None:
            self.values[name] = value_of(function, self._ideal_if_named)
            if self.check:
                left_out(name, "it is your own function")
        elif name in _QUESTIONS:
            if _QUESTIONS[name].needs_lattice:
                with_lattice(self._ideal)
            self.values[name] = as_json(getattr(self._ideal, _QUESTIONS[name].name)(self.backend, None, self.check))
        elif name == "group" or prime_of(name):
            factors = reports.factors_of(self.subject, prime_of(name) or None, self.check)
            self.values[key_of(name)] = [d for d in factors if d]
        elif name == "cokernel":
            self.values[name] = list(reports.cokernel_of(self.subject, self.check))
        elif name == "divisor_orders":
            self.values[name] = reports.vertex_orders(self._graph_for(name), self.check)
        elif name == "cross_check":
            self._cross_check()
        else:
            self.values[name] = {"h_vector": self._h_vector, "gonality": self._gonality}[name]()

    def _h_vector(self) -> object:
        subject = self._ideal_if_named
        affine = subject.toppling_ideal(self.characteristic) if isinstance(subject, Sandpile) else subject
        return list(affine.h_vector(self.backend, None, self.check))

    def _graph_for(self, column: str) -> Sandpile:
        if not isinstance(self.subject, Sandpile):
            raise InputError(f"{column} needs a graph, not a lattice")
        return self.subject

    def _gonality(self) -> object:
        G = self._graph_for("gonality")
        divisor = gonality_divisor(G)
        if self.check:
            DivisorChecks(graph_of(G)).gonality(divisor, 1, divisor.degree)
        return divisor.degree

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
