"""Results to standard output, and progress to standard error if that is a terminal."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any

from bridge.errors import InputError
from bridge.text import abridged
from bridge.work import reporting_to

_QUIET_SECONDS = 0.7
_DIGITS = 400


def say(text: object) -> None:
    """A reader that has gone away, as `head` does, is no error."""
    try:
        print(text, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write the output: {error.strerror}") from None


def say_json(data: Mapping[str, object]) -> None:
    say(json.dumps(data))


def number(value: int) -> str:
    digits = str(value)
    return digits if len(digits) <= _DIGITS else f"{digits[:20]}...{digits[-20:]} ({len(digits)} digits)"


def numbers(values: Sequence[int]) -> str:
    return ", ".join(abridged(values, number)) or "none"


class _Display:
    def __init__(self) -> None:
        self._start = self._since = monotonic()
        self._next, self._stage = self._start + _QUIET_SECONDS, ""
        self._bar: Any = None

    def __call__(self, stage: str, done: int, total: int | None) -> None:
        now = monotonic()
        if stage != self._stage:
            self._stage, self._since = stage, now
        if now < self._next:
            return
        self._next = now + 0.1
        if self._bar is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TextColumn

            columns = TextColumn("{task.description}"), BarColumn(), TextColumn("{task.fields[note]}")
            self._bar = Progress(
                *columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
            )
            self._task = self._bar.add_task("", note="")
            self._bar.start()
        note = ([f"{done:,}" + (f" of {total:,}" if total else "")] if done else []) + [f"{now - self._start:.0f} s"]
        if stage == "census":
            note.insert(-1, f"{done / max(now - self._since, 0.1):,.1f} a second")
        self._bar.tasks[0].total = total
        self._bar.update(self._task, description=stage, completed=done, note=", ".join(note), refresh=True)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()


@contextmanager
def progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    display = _Display()
    try:
        with reporting_to(display):
            yield
    finally:
        display.close()
