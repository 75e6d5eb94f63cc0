"""What Hochster's formula tells of a monomial ideal without its Betti table. Only "auto" asks these, as a shortcut."""

from __future__ import annotations

from dataclasses import dataclass

from bridge.backends.problems import Problem
from bridge.backends.questions.question import Question
from bridge.common.integers import Vector


@dataclass(frozen=True)
class _OfMonomials(Question[int]):
    is_listed = False

    def has_rule_for(self, problem: Problem) -> bool:
        return True


@dataclass(frozen=True)
class Extreme(_OfMonomials):
    """The invariant of that name: regularity, projective_dimension or is_cohen_macaulay."""

    name, title = "extreme", "extent of the resolution"
    which: str


@dataclass(frozen=True)
class OneBettiNumber(_OfMonomials):
    name, title = "one_betti_number", "Betti number"
    i: int
    exponents: Vector
