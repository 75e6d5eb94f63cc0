"""One question, start to finish: choose a backend, let it solve, check the answer, and record who gave it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import Any

from bridge.algebra.provenance import Provenance
from bridge.backends.base import RESOLVING, Backend, Problem, Question
from bridge.backends.choice import capable, choose, named
from bridge.errors import BackendUnavailableError, BridgeError, CrossCheckError, LimitError
from bridge.ideals.checks import cheap_checks, difference
from bridge.ideals.exactness import failures_of
from bridge.ideals.sizes import require_resolvable
from bridge.work import checkpoint, time_limit


def ask(problem: Problem, question: Question, backend: str | Backend, timeout: float | None, check: bool) -> Any:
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
            checks = (*value.provenance.checks, *_second_opinion(problem, question, value, chosen))
            value = replace(value, provenance=replace(value.provenance, checks=checks))
        return value


def _answer(problem: Problem, question: Question, backend: Backend) -> Any:
    start = perf_counter()
    if question in RESOLVING and (backend.name, question) != ("combinatorial", "betti_table"):
        require_resolvable(problem)
    checkpoint()
    answer = backend.solve(problem, question)
    checks = []
    if answer.basis is not None:
        try:
            checks = cheap_checks(problem, question, answer.value, answer.basis, f"{backend.name} {answer.version}")
        except CrossCheckError as error:
            error.answers[backend.name] = answer.value
            raise
    provenance = Provenance(backend.name, answer.version, perf_counter() - start, answer.script, tuple(checks))
    return replace(answer.value, provenance=provenance)


def _second_opinion(problem: Problem, question: Question, value: Any, first: Backend) -> list[str]:
    """Maps differ by a change of basis, so a resolution's table is compared, and its maps are verified."""
    asked: Question = "multigraded_betti_table" if question == "free_resolution" else question
    others = [named("python")] if first.name != "python" else capable(problem, asked)
    reasons: list[Exception] = []
    for other in (backend for backend in others if backend.name != first.name):
        try:
            second = _answer(problem, asked, other)
        except (BackendUnavailableError, LimitError) as error:
            reasons.append(error)
            continue
        if found := difference(value, second, first.name, other.name):
            message = f"the backends disagree on the {question.replace('_', ' ')}: {found}"
            raise CrossCheckError(message, {first.name: value, other.name: second})
        if question != "free_resolution":
            return [f"agrees with {other.name}"]
        if failures := failures_of(problem.ring, problem.lattice, value._maps):
            raise CrossCheckError(f"the resolution from {first.name} is wrong: {'; '.join(failures)}")
        return [f"agrees with {other.name}", "verified"]
    kind = LimitError if all(isinstance(reason, LimitError) for reason in reasons) else BackendUnavailableError
    raise kind(f"the check needs a second backend, and none can answer. {' '.join(map(str, reasons))}")
