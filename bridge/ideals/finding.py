"""One answer: choose a backend, let it solve, make the cheap checks, and record who gave it."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from bridge.algebra.betti import MultigradedBettiTable
from bridge.algebra.part import Part
from bridge.algebra.provenance import Provenance
from bridge.backends.backend import Answer, Backend
from bridge.backends.checks import CheckedBasis, Fault
from bridge.backends.choice import BACKENDS, named
from bridge.backends.problems import Problem
from bridge.backends.questions import GeneralBasis, MultigradedTable, Question, Resolving, Table, Value
from bridge.backends.questions.general import Polynomials
from bridge.backends.questions.question import Ask
from bridge.common.errors import CrossCheckError
from bridge.common.version import VERSION
from bridge.execution.work import Stopwatch, checkpoint, watched_by, without_cycle_collection
from bridge.ideals import table_routes
from bridge.ideals.sizes import require_resolvable
from bridge.routes.backends import (
    ALGORITHMS,
    BACKEND,
    GENERAL_BASIS,
    GENERAL_RESOLUTION,
    HEAVY_ENTRY,
    MONOMIAL_TABLE,
    OF_NAMED_ENGINE,
)
from bridge.routes.plan import Declined, follow, note_routes, routes_taken
from bridge.routes.route import Facts


class Found(NamedTuple):
    value: Any
    provenance: Provenance


class Finder(NamedTuple):
    """`asking` gives what puts further questions to a backend that has no function for this one."""

    asking: Callable[[Backend], Ask]

    def by_plan(self, problem: Problem, question: Question[Any], may_use_a_prime: bool = True) -> Found:
        if problem.is_general and isinstance(question, MultigradedTable) and not problem.rows_to_export(False):
            table, provenance = self.by_plan(problem, Table(question.part), may_use_a_prime)  # which has more routes
            return Found(table_routes.by_one_degree(problem, table), provenance)
        if problem.is_general and isinstance(question, Table):
            problem = table_routes.without_regular_variables(problem)
        ways: dict[str, Callable[[], Found]] = {
            name: partial(self.if_taken, problem, question, name) for name in BACKENDS
        }
        routes = MONOMIAL_TABLE if isinstance(question, Table) and problem.suits_hochster else BACKEND
        if problem.is_general and isinstance(question, Polynomials | Resolving):
            routes = GENERAL_BASIS if isinstance(question, Polynomials) else GENERAL_RESOLUTION
            ways |= {
                route: partial(self.if_taken, problem, question, name, route) for route, name in ALGORITHMS.items()
            }
            if isinstance(question, Table | MultigradedTable):
                ways["complete intersection"] = partial(_of_complete_intersection, problem, question)
                if may_use_a_prime:
                    ways["modular"] = partial(self._by_a_prime, problem, question)
        with routes_taken():
            return follow(question.title, routes, facts_of(problem, question), ways)

    def if_taken(self, problem: Problem, question: Question[Any], name: str, algorithm: str = "") -> Found:
        backend = named(name)._by_algorithm(algorithm)
        if objection := backend.objection(problem, question):
            raise Declined(objection)
        found = self.by_backend(problem, question, backend)
        note_routes(*found.provenance.route.split(", "))
        return found

    def by_named(self, problem: Problem, question: Question[Any], backend: Backend) -> Found:
        """It runs alone, but by its better algorithm where that is known in advance."""
        for route in OF_NAMED_ENGINE:
            is_offered = problem.is_general and ALGORITHMS[route.name] == backend.name
            if is_offered and route.condition(facts_of(problem, question)):
                return self.by_backend(problem, question, backend._by_algorithm(route.name))
        return self.by_backend(problem, question, backend)

    def by_backend(self, problem: Problem, question: Question[Any], backend: Backend) -> Found:
        with watched_by(Stopwatch()) as stopwatch:
            if not backend._takes(question):
                value = question.derive(problem, self.asking(backend))
                return Found(value, replace(value.provenance, seconds=stopwatch.seconds))
            with routes_taken():
                require_resolvable(problem, question, backend)
            checkpoint()
            with routes_taken() as routes, without_cycle_collection():
                answer = backend.solve(problem, question)
                answer = replace(answer, value=question.trimmed(answer.value))
            checks = _cheap_checks(problem, question, answer, backend)
        route = ", ".join(filter(None, [backend.name, *routes, backend._algorithm]))
        provenance = Provenance(backend.name, answer.version, stopwatch.seconds, answer.script, checks, route=route)
        return Found(answer.value, provenance)

    def _by_a_prime(self, problem: Problem, question: Table | MultigradedTable) -> Found:
        parts: list[Provenance] = []

        def table_of(asked: Problem, part: Part) -> MultigradedBettiTable:
            table, provenance = self.by_plan(asked, MultigradedTable(part), may_use_a_prime=False)
            parts.append(provenance)
            return table

        assert problem.known_basis is not None
        table = table_routes.by_a_prime(problem, problem.known_basis, question.part, table_of)
        routes = dict.fromkeys(["modular", *(name for part in parts for name in part.route.split(", "))])
        whole = replace(parts[-1], seconds=sum(part.seconds for part in parts), route=", ".join(routes))
        return Found(_as_asked(table, question), whole)


def _of_complete_intersection(problem: Problem, question: Table | MultigradedTable) -> Found:
    assert problem.known_basis is not None
    stopwatch = Stopwatch()
    value = _as_asked(table_routes.of_complete_intersection(problem, problem.known_basis), question)
    return Found(value, Provenance("combinatorial", VERSION, stopwatch.seconds, route="complete intersection"))


def _as_asked(table: MultigradedBettiTable, question: Table | MultigradedTable) -> object:
    return question.trimmed(table.betti_table()) if isinstance(question, Table) else question.trimmed(table)


def facts_of(problem: Problem, question: Question[Any]) -> Facts:
    ring, codimension, largest = problem.ring, len(problem.ring), 0
    if problem.is_saturated:
        lattice = problem.of_classes.lattice
        codimension, largest = lattice.rank, max((max(map(abs, vector)) for vector in lattice.generators), default=0)
    may_have_rule = problem.undirected_graph is not None or question.has_rule_for(problem)
    if question == Table() and problem.suits_hochster:
        may_have_rule = ring.is_standard and all(sum(f[0][0]) <= 2 for f in problem.generators)
    facts = Facts(
        kind=(question.name, codimension, largest >= HEAVY_ENTRY),
        has_rule=may_have_rule and named("combinatorial").objection(problem, question) is None,
        is_resolving=isinstance(question, Resolving),
        codimension=codimension,
        largest_entry=largest,
    )
    if not problem.is_general:
        return facts
    may_need_engine = isinstance(question, Polynomials | Resolving)
    tails = () if problem.known_basis is None or not facts.is_resolving else problem.known_basis.tails
    return facts._replace(
        characteristic=ring.characteristic,
        size=len(problem.generators),
        degree=max((ring.degree(f[0][0]) for f in problem.generators), default=0),
        is_standard=max(ring.weights, default=1) == 1,
        is_first_basis=question == GeneralBasis(),
        is_whole_table=question == Table(),
        terms_of_element=1 + sum(map(len, tails)) / max(len(tails), 1),
        is_macaulay2_running=bool(ring.characteristic) and may_need_engine and _is_running("macaulay2"),
        has_fractions=any(c.denominator > 1 for tail in tails for _, c in tail),
    )


def _is_running(name: str) -> bool:
    """A backend that has not been imported has started nothing."""
    return BACKENDS[name].partition(":")[0] in sys.modules and named(name)._is_running()


def _cheap_checks(
    problem: Problem, question: Question[Value], answer: Answer[Value], backend: Backend
) -> tuple[str, ...]:
    who = f"{backend.name} {answer.version}"
    try:
        if answer.basis is None:
            return () if answer.script is None else tuple(question.check_alone(answer.value, problem))
        basis = CheckedBasis(problem, answer.basis, who)
        return tuple(dict.fromkeys([*basis.passed, *question.check(answer.value, basis)]))
    except Fault as fault:
        raise CrossCheckError(f"the answer of {who} failed a check: {fault}", {backend.name: answer.value}) from None
