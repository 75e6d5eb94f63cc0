"""The table of backends, and what "auto" picks."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module

from bridge.backends.base import Backend, Problem, Question
from bridge.errors import InputError

# In order of preference, which is the order of speed in benchmarks/. Each is imported when first used.
BACKENDS = {
    "combinatorial": "bridge.backends.combinatorial.backend:Combinatorial",
    "python": "bridge.backends.python.backend:Python",
    "singular": "bridge.backends.engines.singular:Singular",
    "macaulay2": "bridge.backends.engines.macaulay2:Macaulay2",
}


def named(backend: str | Backend) -> Backend:
    if isinstance(backend, Backend):
        return backend
    if not isinstance(backend, str) or backend.lower() not in BACKENDS:
        raise InputError(f"there is no backend {backend!r} for this; the backends are {', '.join(BACKENDS)}")
    module, _, name = BACKENDS[backend.lower()].partition(":")
    return getattr(import_module(module), name)()


def is_auto(backend: str | Backend) -> bool:
    return isinstance(backend, str) and backend.lower() == "auto"


def capable(problem: Problem, question: Question) -> Iterator[Backend]:
    """The backends that have a method for the question, quickest first."""
    return (backend for backend in map(named, BACKENDS) if backend.objection(problem, question) is None)


def choose(backend: str | Backend, problem: Problem, question: Question) -> Backend:
    """Auto counts where counting applies, and otherwise takes the fallback. Neither has an engine's limits."""
    if is_auto(backend):
        return next(capable(problem, question))
    chosen = named(backend)
    if objection := chosen.objection(problem, question):
        raise InputError(f"{objection}; use the python backend, or auto")
    return chosen
