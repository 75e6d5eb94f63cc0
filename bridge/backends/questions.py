"""The questions. Each is a frozen value that knows its parameters, the type of its answer, the backend's method that
gives it, what can be checked of it, and how two answers differ."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic, Self, TypeVar, cast

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.class_series import MultigradedHilbertSeries
from bridge.algebra.numerators import fine_numerator
from bridge.algebra.part import Part
from bridge.algebra.resolution import Resolution
from bridge.algebra.series import HilbertSeries
from bridge.backends.base import Answer, Backend, Problem, Value
from bridge.backends.checks import CheckedBasis, Fault
from bridge.integers import Vector
from bridge.text import abridged

Key = TypeVar("Key", bound=int | tuple[object, ...])


@dataclass(frozen=True)
class Question(ABC, Generic[Value]):
    """`name` is that of the ideal's method and of the engines' templates."""

    name: ClassVar[str]
    title: ClassVar[str]
    is_kept: ClassVar[bool] = False  # whether an ideal remembers auto's answer, since it is small and often asked for

    @abstractmethod
    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[Value]]: ...

    def is_taken_by(self, backend: Backend) -> bool:
        """Whether the backend has a method of its own for it."""
        method = self.method_of(backend)
        return getattr(method, "__func__", method) is not getattr(Backend, method.__name__, None)

    @abstractmethod
    def difference(self, one: Value, other: Value, first: str, second: str) -> str | None:
        """What differs between the answers of the backends `first` and `second`."""

    def trimmed(self, value: Value) -> Value:
        """Just what was asked for, from a backend's answer, which may hold more."""
        return value

    def check(self, value: Value, basis: CheckedBasis) -> list[str]:
        """Hold an engine's answer against its own basis. Returns the names of the checks passed, or raises Fault."""
        return []

    @abstractmethod
    def check_against(self, value: Value, proved: Resolution, problem: Problem) -> None:
        """Raise Fault unless the answer follows from a resolution that has been proved."""

    def confirmation(self, value: Value) -> tuple[Question[Any], object]:
        """What a second backend is asked in order to confirm this answer, and what it must then say."""
        return self, value

    def resolution_to_prove(self, value: Value) -> Resolution | None:
        return None


@dataclass(frozen=True)
class _Binomials(Question[BinomialBasis]):
    is_kept = True

    def difference(self, one: BinomialBasis, other: BinomialBasis, first: str, second: str) -> str | None:
        if one == other:
            return None
        parts = []
        for name, mine, theirs in (first, one, other), (second, other, one):
            extra = BinomialBasis(tuple(sorted(set(mine.vectors) - set(theirs.vectors))), one._ring)
            if extra:
                parts.append(f"only {name} has {', '.join(abridged(extra, str, 5))}")
        return "; ".join(parts) or f"{first} has {len(one)} binomials and {second} has {len(other)}"


@dataclass(frozen=True)
class Basis(_Binomials):
    """The reduced basis. With `costs`, in the order that goes by those rows first, and then by plain grevlex."""

    name, title = "groebner_basis", "Groebner basis"
    costs: tuple[Vector, ...] = ()

    def check(self, value: BinomialBasis, basis: CheckedBasis) -> list[str]:
        if not self.costs:
            return []
        return _check_numerator(CheckedBasis(basis.problem, value.vectors, basis.who, self.costs).numerator, basis)

    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[BinomialBasis]]:
        return backend._groebner_basis

    def check_against(self, value: BinomialBasis, proved: Resolution, problem: Problem) -> None:
        """Elements of the ideal whose leads have its Hilbert series are a Gröbner basis."""
        Table().check(proved.betti_table(), CheckedBasis(problem, value.vectors, value.provenance.backend, self.costs))


@dataclass(frozen=True)
class Generators(_Binomials):
    """Of the reduced basis in ascending order, the elements that the earlier ones do not generate."""

    name, title = "minimal_generators", "minimal generators"

    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[BinomialBasis]]:
        return backend._minimal_generators

    def check(self, value: BinomialBasis, basis: CheckedBasis) -> list[str]:
        ring = basis.problem.ring
        if not {ring.oriented(vector, weighted=True) for vector in value.vectors} <= set(basis.vectors):
            raise Fault("some generator is not in its basis")
        basis.require_span(value.vectors)
        return []

    def check_against(self, value: BinomialBasis, proved: Resolution, problem: Problem) -> None:
        self.check(value, CheckedBasis(problem, proved._grading.basis, value.provenance.backend))
        if sorted(proved._grading.representative(binomial.lead) for binomial in value) != sorted(proved.degrees(1)):
            raise Fault("its generators are not in the classes of those of the proved resolution")


@dataclass(frozen=True)
class Series(Question[HilbertSeries]):
    name, title = "hilbert_series", "Hilbert series"
    is_kept = True

    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[HilbertSeries]]:
        return backend._hilbert_series

    def difference(self, one: HilbertSeries, other: HilbertSeries, first: str, second: str) -> str | None:
        return _entries_that_differ(one.numerator, other.numerator, "the coefficient of q^{}", first, second)

    def check(self, value: HilbertSeries, basis: CheckedBasis) -> list[str]:
        return _check_numerator(value.numerator, basis)

    def check_against(self, value: HilbertSeries, proved: Resolution, problem: Problem) -> None:
        _require_same(value.numerator, proved.betti_table()._alternating_sum())


@dataclass(frozen=True)
class ClassSeries(Question[MultigradedHilbertSeries]):
    name, title = "multigraded_hilbert_series", "class-graded series"

    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[MultigradedHilbertSeries]]:
        return backend._multigraded_hilbert_series

    def difference(
        self, one: MultigradedHilbertSeries, other: MultigradedHilbertSeries, first: str, second: str
    ) -> str | None:
        if one == other:
            return None
        return _entries_that_differ(one.numerator, other.numerator, "the coefficient of {}", first, second)

    def check(self, value: MultigradedHilbertSeries, basis: CheckedBasis) -> list[str]:
        ring, grading = basis.problem.ring, value._table._grading
        expected = MultigradedHilbertSeries._of(fine_numerator(basis.vectors, ring), grading)
        sides = self.difference(value, expected, basis.who, "its leading terms")
        if sides:
            raise Fault(f"its class-graded Hilbert numerator does not match its basis: {sides}")
        return ["hilbert"]

    def check_against(self, value: MultigradedHilbertSeries, proved: Resolution, problem: Problem) -> None:
        _require_same(value, MultigradedHilbertSeries._of_table(proved.multigraded_betti_table()))


@dataclass(frozen=True)
class Resolving(Question[Value]):
    """A question whose work grows with the part of the resolution that it is about."""

    part: Part = Part()

    def trimmed(self, value: Value) -> Value:
        if self.part.is_whole:
            return value
        within = cast(BettiTable, value)._within(replace(self.part, corner_only=False))
        if self.part.corner_only:
            corner = self.part.max_length, self.part.max_degree
            within = replace(within, _entries={key: count for key, count in within.items() if key == corner})
        return cast(Value, within)


@dataclass(frozen=True)
class Table(Resolving[BettiTable]):
    name, title = "betti_table", "Betti table"

    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[BettiTable]]:
        return backend._betti_table

    def difference(self, one: BettiTable, other: BettiTable, first: str, second: str) -> str | None:
        return _entries_that_differ(one, other, "betti{}", first, second)

    def check(self, value: BettiTable, basis: CheckedBasis) -> list[str]:
        if self.part.max_length is not None:
            return []
        return _check_numerator(value._alternating_sum(), basis, self.part)

    def check_against(self, value: BettiTable, proved: Resolution, problem: Problem) -> None:
        _require_same(value, self.trimmed(proved.betti_table()))


@dataclass(frozen=True)
class Invariants(Table):
    """For a stand-alone script, which reads the degree, the depth and the rest off the table."""

    name = "invariants"


@dataclass(frozen=True)
class ClassTable(Resolving[MultigradedBettiTable]):
    name, title = "multigraded_betti_table", "class-graded table"

    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[MultigradedBettiTable]]:
        return backend._multigraded_betti_table

    def difference(
        self, one: MultigradedBettiTable, other: MultigradedBettiTable, first: str, second: str
    ) -> str | None:
        return None if one == other else _entries_that_differ(one, other, "betti{}", first, second)

    def check(self, value: MultigradedBettiTable, basis: CheckedBasis) -> list[str]:
        if not self.part.is_whole:
            return Table(self.part).check(value.betti_table(), basis)
        return ClassSeries().check(MultigradedHilbertSeries._of_table(value), basis)

    def check_against(self, value: MultigradedBettiTable, proved: Resolution, problem: Problem) -> None:
        _require_same(value, proved.multigraded_betti_table())


@dataclass(frozen=True)
class Maps(Resolving[Resolution]):
    """Maps differ by a change of basis, so a resolution's table is compared, and its maps are proved."""

    name, title = "free_resolution", "free resolution"

    def method_of(self, backend: Backend) -> Callable[[Problem, Self], Answer[Resolution]]:
        return backend._free_resolution

    def difference(self, one: Resolution, other: Resolution, first: str, second: str) -> str | None:
        return ClassTable().difference(one.multigraded_betti_table(), other.multigraded_betti_table(), first, second)

    def check(self, value: Resolution, basis: CheckedBasis) -> list[str]:
        if any(d._has_constant_entry() for d in value._maps):
            raise Fault("its resolution has a constant entry, so it is not minimal")
        return Table(self.part).check(value.betti_table(), basis)

    def check_against(self, value: Resolution, proved: Resolution, problem: Problem) -> None:
        _require_same(value, proved)

    def confirmation(self, value: Resolution) -> tuple[Question[Any], object]:
        return ClassTable(self.part), value.multigraded_betti_table()

    def resolution_to_prove(self, value: Resolution) -> Resolution:
        return value


def _require_same(claimed: object, proved: object) -> None:
    if claimed != proved:
        raise Fault("it is not what the proved resolution gives")


def _check_numerator(claimed: Mapping[int, int], basis: CheckedBasis, part: Part | None = None) -> list[str]:
    expected = {degree: c for degree, c in basis.numerator.items() if part is None or part.holds_degree(degree)}
    sides = _entries_that_differ(claimed, expected, "the coefficient of q^{}", basis.who, "its leading terms")
    if sides:
        raise Fault(f"its Hilbert numerator does not match its basis: {sides}")
    return ["hilbert"]


def _entries_that_differ(
    one: Mapping[Key, int], other: Mapping[Key, int], name: str, first: str, second: str
) -> str | None:
    def show(key: Key) -> str:
        return f"{name.format(key)} is {one.get(key, 0)} by {first} but {other.get(key, 0)} by {second}"

    keys = [key for key in sorted({*one, *other}) if one.get(key, 0) != other.get(key, 0)]
    return "; ".join(abridged(keys, show, 5)) or None
