"""One question, start to finish: choose a backend, let it solve, check the answer, and record who gave it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from time import perf_counter

from bridge.algebra.provenance import Provenance
from bridge.backends.base import Answer, Backend, Problem, Value
from bridge.backends.checks import CheckedBasis, Fault
from bridge.backends.choice import Choice, capable, choose, named
from bridge.backends.questions import Question
from bridge.errors import BackendUnavailableError, BridgeError, CrossCheckError, LimitError
from bridge.ideals.exactness import failures_of
from bridge.ideals.sizes import require_resolvable
from bridge.work import checkpoint, time_limit, without_cycle_collection


def ask(
    problem: Problem,
    question: Question[Value],
    backend: Choice = "auto",
    timeout: float | None = None,
    check: bool = False,
) -> Value:
    with time_limit(timeout):
        chosen = choose(backend, problem, question)
        try:
            value = _answer(problem, question, chosen)
        except CrossCheckError as error:
            if check:
                with suppress(BridgeError):
                    error.answers["python"] = _answer(problem, question, named("python"))
            raise
        if check:
            checks = (*value.provenance.checks, *_second_opinion(problem, question, value))
            value = _signed(value, replace(value.provenance, checks=checks))
        return value


def _signed(value: Value, provenance: Provenance) -> Value:
    return replace(value, provenance=provenance)  # type: ignore[type-var]


def _answer(problem: Problem, question: Question[Value], backend: Backend) -> Value:
    start = perf_counter()
    require_resolvable(problem, question, backend)
    checkpoint()
    with without_cycle_collection():
        answer = backend.solve(problem, question)
    checks = _cheap_checks(problem, question, answer, backend)
    return _signed(
        answer.value, Provenance(backend.name, answer.version, perf_counter() - start, answer.script, checks)
    )


def _cheap_checks(
    problem: Problem, question: Question[Value], answer: Answer[Value], backend: Backend
) -> tuple[str, ...]:
    if answer.basis is None:
        return ()
    who = f"{backend.name} {answer.version}"
    try:
        basis = CheckedBasis(problem, answer.basis, who)
        return (*basis.passed, *question.check(answer.value, basis))
    except Fault as fault:
        raise CrossCheckError(f"the answer of {who} failed a check: {fault}", {backend.name: answer.value}) from None


def _second_opinion(problem: Problem, question: Question[Value], value: Value) -> list[str]:
    first = value.provenance.backend
    asked, expected = question.confirmation(value)
    others = [named("python")] if first != "python" else capable(problem, asked)
    reasons: list[Exception] = []
    for other in (backend for backend in others if backend.name != first):
        try:
            second = _answer(problem, asked, other)
        except (BackendUnavailableError, LimitError) as error:
            reasons.append(error)
            continue
        difference = asked.difference(expected, second, first, other.name)
        if difference:
            message = f"the backends disagree on the {question.title}: {difference}"
            raise CrossCheckError(message, {first: value, other.name: second})
        return [f"agrees with {other.name}", *_proof(problem, question, value)]
    kind = LimitError if all(isinstance(reason, LimitError) for reason in reasons) else BackendUnavailableError
    raise kind(f"the check needs a second backend, and none can answer. {' '.join(map(str, reasons))}")


def _proof(problem: Problem, question: Question[Value], value: Value) -> list[str]:
    maps = question.maps_to_prove(value)
    if maps is None:
        return []
    failures = failures_of(problem.ring, problem.lattice, maps)
    if failures:
        raise CrossCheckError(f"the resolution from {value.provenance.backend} is wrong: {'; '.join(failures)}")
    return ["verified"]
