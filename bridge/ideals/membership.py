"""Whether polynomials lie in the ideal of some others. A graded ideal needs its basis only up to their degree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from bridge.algebra.general_buchberger import Divider, reduced_basis
from bridge.algebra.polynomials import Terms
from bridge.algebra.provenance import Provenance
from bridge.backends.problems import Problem
from bridge.backends.questions import GeneralBasis, Question
from bridge.ideals.asking import Asker
from bridge.ideals.finding import Found
from bridge.routes.plan import follow
from bridge.routes.questions import MEMBERSHIP
from bridge.routes.route import Facts


@dataclass(frozen=True)
class _Division(Question[Divider]):
    """Under this the ideal keeps what divides by its basis up to a degree."""

    highest: float = inf


def holds(problem: Problem, polynomials: Sequence[Terms], ask: Asker) -> bool:
    ring = problem.ring
    highest = max((ring.degree(monomial) for f in polynomials for monomial in f), default=0)

    def low() -> Found:
        basis = reduced_basis(list(map(dict, problem.generators)), ring, None, highest)
        return Found(Divider(basis), Provenance())

    def whole() -> Found:
        return Found(Divider(ask.basis(problem)), Provenance())

    ways = {"whole basis": lambda: ask.keeping(problem, _Division(), whole)}
    if ring.grading is not None:
        ways["low degrees"] = lambda: ask.keeping(problem, _Division(highest), low)
    divider = follow("membership", MEMBERSHIP, Facts(is_known=ask.knows(problem, GeneralBasis())), ways)
    return not any(divider.normal_forms(polynomials))
