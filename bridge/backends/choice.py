"""The table of backends, and what "auto" picks."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import NamedTuple

from bridge.backends.base import Backend, Problem, Value
from bridge.backends.questions import Question
from bridge.errors import BackendUnavailableError, InputError

_LOADING_SECONDS = 0.5
_SMALL_RANK, _LARGE_RANK = 7, 12
_HEAVY = 10_000

Choice = str | Backend

# Each is imported when first used.
BACKENDS = {
    "combinatorial": "bridge.backends.combinatorial.backend:Combinatorial",
    "python": "bridge.backends.python.backend:Python",
    "compiled": "bridge.backends.compiled.backend:Compiled",
    "4ti2": "bridge.backends.engines.four_ti_two:FourTiTwo",
    "singular": "bridge.backends.engines.singular:Singular",
    "macaulay2": "bridge.backends.engines.macaulay2:Macaulay2",
}


def named(backend: Choice) -> Backend:
    if isinstance(backend, Backend):
        return backend
    if not isinstance(backend, str) or backend.lower() not in BACKENDS:
        raise InputError(f"there is no backend {backend!r} for this; the backends are {', '.join(BACKENDS)}")
    module, _, name = BACKENDS[backend.lower()].partition(":")
    return getattr(import_module(module), name)()


def is_auto(backend: Choice) -> bool:
    return isinstance(backend, str) and backend.lower() == "auto"


class Attempt(NamedTuple):
    """A backend to try: to the end, or for some seconds."""

    backend: Backend
    seconds: float | None = None


def checked(backend: Choice, problem: Problem, question: Question[Value]) -> Backend:
    chosen = named(backend)
    objection = chosen.objection(problem, question)
    if objection:
        raise InputError(f"{objection}; use the python backend, or auto")
    return chosen


def attempts(problem: Problem, question: Question[Value], first: str | None = None) -> Iterator[Attempt]:
    """The quickest way to an answer: auto's, which starts no engine; or to a second one, after that of `first`.

    The size of a question is hard to foresee. So the fallback goes first for about as long as loading the kernels would
    take, unless they are loaded and the question is plainly not small.
    """
    rank = problem.lattice.rank
    seconds = _LOADING_SECONDS if rank < _LARGE_RANK else _LOADING_SECONDS / 10
    if "bridge.backends.compiled.answers" in sys.modules:
        seconds = _LOADING_SECONDS / 25 if rank < _SMALL_RANK else 0
    plan: list[tuple[str, float | None]] = [
        ("combinatorial", None),
        ("python", seconds),
        ("compiled", None),
        ("python", None),
    ]
    if any(max(map(abs, vector)) > _HEAVY for vector in problem.lattice.generators):
        plan[1] = "python", 20 * _LOADING_SECONDS  # it leaps over long reductions, which the kernels walk
    if first is not None:
        plan[:2] = plan[1::-1]
        plan[3:] = [("4ti2", None), ("python", None), ("singular", None), ("macaulay2", None)]
    for name, allowed in plan:
        if name != first and allowed != 0 and named(name).objection(problem, question) is None:
            yield Attempt(named(name), allowed)


def script_of(backend: Choice, problem: Problem, question: Question[Value], affine: Sequence[int] = ()) -> str:
    """A stand-alone script. `affine` has the variables that only serve to grade the ideal, for it to set to 1."""
    script = None if is_auto(backend) else named(backend)._script(problem, question, affine)
    if script is None:
        raise InputError("a script is for an engine: name the backend macaulay2 or singular")
    return script


def description_of(name: str) -> dict[str, object]:
    """Whether the backend can run here, and where it is or why it cannot."""
    backend = named(name)
    try:
        path, passed_over = backend._location()
        return {"available": True, "version": backend.version(), "path": path, "passed_over": passed_over}
    except BackendUnavailableError as error:
        return {"available": False, "reason": str(error)}
