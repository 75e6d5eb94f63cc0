"""A recursion that remembers its results, and may nest deeper than Python allows."""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable
from typing import Generic, TypeVar

from bridge.execution.limits import require, require_memory
from bridge.execution.work import checkpoint

Key = TypeVar("Key", bound=Hashable)
Result = TypeVar("Result")
Steps = Generator[Key, Result, Result]  # it yields each key whose result it needs, and is sent that result

_STEPS_OF_CALL = 30
_BYTES_OF_CALL = 300


class Recursion(Generic[Key, Result]):
    def __init__(self, step: Callable[[Key], Steps[Key, Result]]) -> None:
        self._step = step
        self._known: dict[Key, Result] = {}

    def run(self, first: Steps[Key, Result]) -> Result:
        known, call = self._known, first
        waiting: list[tuple[Steps[Key, Result], Key]] = []
        reply: Result | None = None
        while True:
            try:
                key = call.send(reply)  # type: ignore[arg-type]
            except StopIteration as finished:
                if not waiting:
                    return finished.value
                call, key = waiting.pop()
                reply = known[key] = finished.value
                continue
            if (reply := known.get(key)) is None:
                checkpoint("Hochster's formula", len(known), steps=_STEPS_OF_CALL)
                require("resolution", len(known), "Hochster's formula goes through over {} subcomplexes")
                require_memory(_BYTES_OF_CALL)
                waiting.append((call, key))
                call = self._step(key)
