"""Whether a graded S/I is Cohen-Macaulay: from its basis, by dividing by parameters, or by resolving."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

from bridge.algebra import system_of_parameters
from bridge.backends.problems import LatticeProblem, Problem
from bridge.backends.questions.multiplicity import codimension
from bridge.backends.questions.question import Ask
from bridge.backends.questions.resolving import Table
from bridge.backends.questions.series import Series
from bridge.common.errors import LimitError
from bridge.routes.plan import Declined, follow
from bridge.routes.questions import COHEN_MACAULAY
from bridge.routes.route import Facts

TITLE = "Cohen-Macaulay test"


def verdict(problem: Problem, ask: Ask) -> bool:
    if problem.is_saturated:
        quick = _verdict_of_leads(problem.of_classes, ask)
    else:
        quick = is_plain(problem, ask) or _has_regular_variables(problem, ask) or None
    return _verdict_of_the_quicker(problem, ask) if quick is None else quick


def is_plain(problem: Problem, ask: Ask) -> bool:
    """Whether the codimension alone shows that the ring is Cohen-Macaulay."""
    return codimension(problem, ask) == len(problem.ring) or has_few_generators(problem, ask)


def has_few_generators(problem: Problem, ask: Ask) -> bool:
    """Whether they are no more than the codimension, so that the ideal is plainly a complete intersection."""
    return ask.is_free and len(problem.generators) == codimension(problem, ask)


def _has_regular_variables(problem: Problem, ask: Ask) -> bool:
    """Whether they are as many as the dimension."""
    return ask.is_free and len(ask.basis(problem).regular_variables()) == len(problem.ring) - codimension(problem, ask)


def _verdict_of_the_quicker(problem: Problem, ask: Ask) -> bool:
    """Dividing by parameters takes turns with resolving, and goes on alone if the resolution is refused."""
    height = codimension(problem, ask)

    def by_resolving() -> bool:
        return len(ask(problem, Table()).totals) - 1 == height

    @cache  # so that an attempt which ends without a verdict is the last
    def divided() -> bool | None:
        from bridge.algebra import generic_section

        h_vector = ask(problem, Series())._h_vector(height)
        if min(h_vector) <= 0:
            return False
        basis = ask.basis(problem)
        generators = basis.elements() if problem.is_saturated else problem.generators
        if generic_section.proves_cohen_macaulay(generators, problem.ring, h_vector, height):
            return True
        if not basis.has_vectors:
            return None
        return system_of_parameters.is_cohen_macaulay(basis, len(problem.ring) - height, h_vector)

    def by_parameters() -> bool:
        with suppress(LimitError):
            if (found := divided()) is not None:
                return found
        raise Declined

    if not ask.is_free:
        return by_resolving()
    facts = Facts(
        is_known=ask.knows(problem, Table()),
        is_standard=problem.ring.is_standard,
        codimension=height,
        count_generators=lambda: sum(map(abs, ask(problem, Series()).numerator.values())),
    )
    return follow(TITLE, COHEN_MACAULAY, facts, {"resolving": by_resolving, "parameters": by_parameters})


def _verdict_of_leads(problem: LatticeProblem, ask: Ask) -> bool | None:
    lattice, dimension = problem.lattice, problem.dimension
    if ask.is_free and (dimension <= 1 or lattice.rank <= 1):  # no variable is a zero divisor
        return True
    corners = lattice.corners(problem.ring.weights) if dimension > 1 else None
    basis = ask.basis(problem.with_least(corners) if corners else problem).vectors
    # Variables that occur in no lead are a regular sequence; and least variables that are one occur in no lead.
    if len(basis) == lattice.rank or sum(max(column) <= 0 for column in zip(*basis)) >= dimension:
        return True
    if corners:
        return False
    if lattice.quotient.torsion_order == 1 and max(map(max, basis)) == 1:
        return True  # square-free leads make a toric ring normal (Sturmfels), and so Cohen-Macaulay (Hochster)
    return None
