"""Deadlines and progress for long computations.

Loops call `checkpoint()`. The deadline lives in a context variable, so each thread has its own and no signal is needed.
"""

from __future__ import annotations

import gc
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from threading import Thread
from time import monotonic
from typing import TypeVar

from bridge.errors import BackendTimeoutError, InputError

Result = TypeVar("Result")
Listener = Callable[[str, int, int | None], None]

_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, math.inf))
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def check_timeout(seconds: object) -> None:
    if seconds is not None and (not isinstance(seconds, Real) or not float(seconds) > 0):
        raise InputError(f"the timeout must be a positive number of seconds, not {seconds!r}")


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """A deadline for whatever of ours runs inside the `with` block, in this thread: past it, `BackendTimeoutError`.

    An earlier deadline that is already set stays, and None sets none.

    >>> with time_limit(60):
    ...     Sandpile.from_family("cycle:3").identity()
    Configuration(1, 1)
    """
    check_timeout(seconds)
    end = _deadline.get()
    token = _deadline.set(end if seconds is None else min(end, (monotonic() + float(seconds), float(seconds))))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def reporting_to(listener: Listener) -> Iterator[None]:
    """Send (stage, done, total) to the listener from every checkpoint. An empty stage says only that work goes on."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def forget_context() -> None:
    """For a forked worker, which must not keep its parent's deadline or draw its progress."""
    _deadline.set((math.inf, math.inf))
    _listener.set(None)


def checkpoint(stage: str = "", done: int = 0, total: int | None = None) -> None:
    """Raise if the deadline has passed, and report progress."""
    end, seconds = _deadline.get()
    if monotonic() > end:
        where = f" ({stage})" if stage else ""
        raise BackendTimeoutError(f"timed out after {seconds:g} s{where}; allow a longer timeout")
    if listener := _listener.get():
        listener(stage, done, total)


@contextmanager
def without_cycle_collection() -> Iterator[None]:
    """Pause the cycle collector, which would otherwise rescan millions of small acyclic objects as they are made."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def interruptibly(work: Callable[[], Result], stage: str) -> Result:
    """Wait, with checkpoints, for foreign code that has none. If the wait is cut short, it runs on unseen."""
    outcome: list[Result] = []
    failure: list[BaseException] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            failure.append(error)

    thread = Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.05)
        checkpoint(stage)
    if failure:
        raise failure[0]
    return outcome[0]
