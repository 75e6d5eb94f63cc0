"""Which stand-alone script answers each method of an ideal."""

from __future__ import annotations

from typing import Any

from bridge.algebra.part import Part
from bridge.backends import questions
from bridge.backends.base import Problem
from bridge.backends.choice import Choice, script_of
from bridge.errors import InputError
from bridge.ideals.moves import lawrence_lifting
from bridge.ideals.orders import homogenized_costs
from bridge.integers import Vector

_INVARIANTS = (  # one script prints them all
    "invariants",
    "degree",
    "depth",
    "projective_dimension",
    "is_cohen_macaulay",
    "is_gorenstein",
    "is_complete_intersection",
)


def script(
    problem: Problem, closure: tuple[Problem, int], name: str, backend: Choice, costs: tuple[Vector, ...], part: Part
) -> str:
    """`closure` is the homogenization, and the place of its new variable."""
    known: list[questions.Question[Any]] = [
        questions.Basis(costs),
        questions.Generators(),
        questions.Series(),
        questions.ClassSeries(),
    ]
    known += [kind(part) for kind in (questions.Table, questions.ClassTable, questions.Maps)]
    by_name = {question.name: question for question in known}
    by_name |= {"markov_basis": questions.Generators(), "graver_basis": questions.Basis()}
    by_name |= dict.fromkeys(_INVARIANTS, questions.Invariants())
    if name not in by_name:
        raise InputError(f"there is no script for {name!r}; the questions are {', '.join(by_name)}")
    question, ring = by_name[name], problem.ring
    if (
        costs
        and name != "groebner_basis"
        or not part.is_whole
        and (name in _INVARIANTS or not isinstance(question, questions.Resolving))
    ):
        raise InputError(f"a script for {name} takes {'no term order' if costs else 'no bounds'}")
    if name == "graver_basis":
        return script_of(backend, lawrence_lifting(problem), question, affine=range(len(ring), 2 * len(ring)))
    homogeneous, place = closure
    if name == "groebner_basis" and (ring.grading is None or not costs and not ring.is_standard):
        return script_of(backend, homogeneous, questions.Basis(homogenized_costs(costs, place)), affine=[place])
    if name == "markov_basis" and ring.grading is None:
        return script_of(backend, homogeneous, question, affine=[place])
    if ring.grading is None:
        raise InputError("this script needs a positive grading, and this ideal has none; use its homogenize() instead")
    return script_of(backend, problem, question)
