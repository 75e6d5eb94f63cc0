"""Bringing two ideals into one ring, and choosing the grading of what is made from them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from bridge.algebra.polynomials import Frozen, Terms, are_graded_by, frozen
from bridge.backends import questions
from bridge.backends.problems import GeneratedProblem
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.common.text import abridged
from bridge.ideals.arguments import places_of_variables
from bridge.ideals.graded_ideal import GradedIdeal
from bridge.ideals.polynomials import terms_of


class Operand(NamedTuple):
    """The second ideal of an operation, or the ideal of one polynomial."""

    generators: Sequence[Frozen]
    is_monomial: bool  # whether it lets a `MonomialIdeal` stay one
    ideal: GradedIdeal | None = None


class _Grading(NamedTuple):
    weights: Vector
    matrix: tuple[Vector, ...] | None  # if the user has stated it

    def fits(self, polynomials: Iterable[Terms]) -> bool:
        return are_graded_by(self.matrix or [self.weights], polynomials)


def require_one_ring(first: GradedIdeal, second: GradedIdeal) -> None:
    """A grading is part of the ring only where the user has stated it."""
    one, other = first._problem.ring, second._problem.ring
    if one.names != other.names:
        lists = " and ".join(f"({', '.join(abridged(ring.names, str, 12))})" for ring in (one, other))
        strays = [name for name in (*one.names, *other.names) if name not in one.names or name not in other.names]
        how = f"only one has {strays[0]}" if strays else "their order differs"
        fault = f"the variables are {lists}, and {how}; give both the same variables="
    elif one.characteristic != other.characteristic:
        fault = f"their characteristics are {one.characteristic} and {other.characteristic}"
    elif (
        (a := first._stated_grading())
        and (b := second._stated_grading())
        and _clash(a, b, one.weights == other.weights)
    ):
        fault = f"their gradings are {_shown(a)} and {_shown(b)}"
    else:
        return
    raise InputError(f"the ideals are in different rings: {fault}")


def _clash(one: Sequence[Vector], other: Sequence[Vector], have_one_degree: bool) -> bool:
    """A matrix agrees with the weights that are its column sums."""
    return not have_one_degree or one != other and 1 not in (len(one), len(other))


def _shown(rows: Sequence[Vector]) -> str:
    return str(list(rows[0]) if len(rows) == 1 else list(map(list, rows)))[:300]


def operand_of(given: object, ideal: GradedIdeal, check: bool = False) -> Operand:
    if isinstance(given, GradedIdeal):
        require_one_ring(ideal, given)
        return Operand(given._generators(check), given._problem.is_monomial, given)
    ring = ideal._problem.ring
    terms = terms_of(given, ring)
    return Operand([frozen(terms, ring.rank_of)] if terms else [], len(terms) <= 1)


def operation_named(
    name: str, given: object, ideal: GradedIdeal, check: bool = False
) -> tuple[questions.Operation, Operand | None]:
    """`given` is the user's argument to the method of that name."""
    ring = ideal._problem.ring
    if name == questions.Elimination.name:
        return questions.Elimination(places=places_of_variables(given, ring)), None
    if given is None and name == questions.Saturation.name:
        operand = Operand([(((1,) * len(ring), 1),)], True)
    else:
        operand = operand_of(given, ideal, check)
    return questions.OPERATIONS[name](tuple(operand.generators)), operand


class OneRing:
    """The ring of an ideal and an operand. What is made from them gets the first grading that fits it: a stated matrix,
    stated weights, or the weights that one of them has by default. All ones come last, and never replace a stated
    grading."""

    def __init__(self, ideal: GradedIdeal, operand: Operand | None) -> None:
        ideals = [ideal] if operand is None or operand.ideal is None else [ideal, operand.ideal]
        self.ring = ring = ideal._problem.ring
        stated = [_Grading(one._problem.ring.weights, rows) for one in ideals if (rows := one._stated_grading())]
        if stated:
            finest = max(stated, key=lambda grading: len(grading.matrix or ()))
            self._gradings = [finest, finest._replace(matrix=(finest.weights,))]
        else:
            weights = [one._problem.ring.weights for one in ideals if not one._problem.ring.is_standard and one.grading]
            self._gradings = [_Grading(w, None) for w in (*weights, (1,) * len(ring))]

    def problem(self, generators: Iterable[Terms], beside: Iterable[Frozen] = ()) -> GeneratedProblem:
        """The polynomials `beside` must fit the grading too."""
        generators = list(generators)
        everything = [*generators, *map(dict, beside)]
        weights, matrix = next((grading for grading in self._gradings if grading.fits(everything)), (None, None))
        return GeneratedProblem.of(replace(self.ring, grading=weights), generators, matrix)
