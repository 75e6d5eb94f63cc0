"""The table of backends, and what "auto" picks."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module

from bridge.backends.base import Backend, Problem, Value
from bridge.backends.questions import Question
from bridge.errors import BackendUnavailableError, InputError

Choice = str | Backend

# In order of preference, which is the order of speed in benchmarks/. Each is imported when first used.
BACKENDS = {
    "combinatorial": "bridge.backends.combinatorial.backend:Combinatorial",
    "python": "bridge.backends.python.backend:Python",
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


def capable(problem: Problem, question: Question[Value]) -> Iterator[Backend]:
    """The backends that have a method for the question, quickest first."""
    return (backend for backend in map(named, BACKENDS) if backend.objection(problem, question) is None)


def choose(backend: Choice, problem: Problem, question: Question[Value]) -> Backend:
    """Auto counts where counting applies, and otherwise takes the fallback. Neither has an engine's limits."""
    if is_auto(backend):
        return next(capable(problem, question))
    chosen = named(backend)
    objection = chosen.objection(problem, question)
    if objection:
        raise InputError(f"{objection}; use the python backend, or auto")
    return chosen


def script_of(backend: Choice, problem: Problem, question: Question[Value], affine: int | None = None) -> str:
    """A stand-alone script. `affine` is a homogenizing variable for it to set to 1."""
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
