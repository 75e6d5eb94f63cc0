"""Keeping the workers busy, and handing back what they find in the order of the input.

Inputs go out in batches of about a tenth of a second. When a batch is lost with its worker, each of its inputs is tried
again with nothing else running, so only an input that kills a worker by itself gets an error.
"""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from bridge.census.executors import Workers
from bridge.census.inputs import Item
from bridge.census.lines import Line
from bridge.census.settings import Settings
from bridge.census.streams import WAITING
from bridge.census.worker import Outcome, failed_line, require_usable, run_batch
from bridge.common.errors import BackendError, BackendUnavailableError
from bridge.execution.work import holding_ctrl_c

Result = TypeVar("Result")

_BATCH_SECONDS = 0.1
_WAIT_SECONDS = 0.2  # between two looks at Ctrl-C and at the connection to the workers
_LARGEST_BATCH = 10_000
_MOST_KEPT = 1000  # lines that are passed on before the workers are looked after again
_BYTES_OF_INPUT = 200  # with its count, roughly
_HELD_BYTES = 50_000_000  # of finished lines that wait for a slow one before them


@dataclass
class Kept:
    """An input whose line is already there."""

    item: Item
    line: Line


class Batch(NamedTuple):
    """Consecutive inputs, and what they came to."""

    items: list[Item]
    outcome: Outcome

    @property
    def size(self) -> int:
        return _BYTES_OF_INPUT * len(self.items) + sum(len(text) for text, _ in self.outcome.lines)


class Dispatcher:
    def __init__(self, settings: Settings, workers: Workers) -> None:
        self._settings, self._workers = settings, workers
        self._running: dict[Future[Outcome], list[Item]] = {}
        self._finished: dict[int, Batch] = {}  # by the first index
        self._held, self._size, self._probed = 0, 1, False
        self.computed = 0

    def batches(self, work: Iterator[Any], first: int) -> Generator[list[Batch], None, None]:
        """Runs of consecutive batches from index `first` on; an empty run now and then while none is ready."""
        more = True
        try:
            while more or self._running:
                starved = False
                while (
                    more and not starved and len(self._running) < 2 * self._workers.count and self._held < _HELD_BYTES
                ):
                    more, starved = self._submit_next(work)
                self._collect(0 if starved else _WAIT_SECONDS)
                ready = []
                while first in self._finished:
                    ready.append(self._finished.pop(first))
                    self._held -= ready[-1].size
                    first += len(ready[-1].items)
                yield ready
        finally:
            for future in () if self._workers.are_own else self._running:  # our own workers are killed instead
                with holding_ctrl_c():
                    future.cancel()

    def _submit_next(self, work: Iterator[Any]) -> tuple[bool, bool]:
        """Whether there is more input, and whether to stop asking for it for now."""
        batch: list[Item] = []
        state = False, False
        for seen, entry in enumerate(work):
            is_kept = isinstance(entry, Kept)
            if is_kept:
                self._finish([entry.item], Outcome([entry.line]))
            elif entry is not WAITING:
                batch.append(entry)
            if entry is WAITING or len(batch) >= self._size or is_kept and (batch or seen > _MOST_KEPT):
                state = True, entry is WAITING or not batch
                break
        if batch:
            self._running[self._submit(batch)] = batch
        return state

    def _submit(self, batch: list[Item]) -> Future[Outcome]:
        try:
            if not self._probed:
                self._probed = True
                self._probe()
            with holding_ctrl_c():
                return self._workers.executor.submit(run_batch, batch, self._settings, self._workers.count)
        except BrokenExecutor as error:
            lost: Future[Outcome] = Future()
            lost.set_exception(error)
            return lost
        except Exception:
            self._require_reachable()
            raise

    def _probe(self) -> None:
        """Workers that cannot start, like a backend that is missing, would fail every input alike."""
        try:
            with holding_ctrl_c():
                probe = self._workers.executor.submit(require_usable, self._settings)
            self._wait_for([probe])
            self._result(probe)
        except BrokenExecutor as error:
            self._workers.wait_for_broken_executor()
            raise BackendUnavailableError(
                f"the workers died before they had any input ({error}). If they are spawned, each runs the script "
                'again: put the call to run_census under `if __name__ == "__main__":`'
            ) from None

    def _finish(self, items: list[Item], outcome: Outcome) -> None:
        batch = self._finished[items[0].index_in_input] = Batch(items, outcome)
        self._held += batch.size

    def _collect(self, seconds: float) -> None:
        with holding_ctrl_c():
            done = wait(self._running, seconds, FIRST_COMPLETED).done
        self._require_reachable()
        if any(self._failure(future) for future in done):
            self._wait_for(self._running)
            done = set(self._running)
        failures = {future: self._failure(future) for future in done}
        if any(isinstance(failure, BrokenExecutor) for failure in failures.values()):
            self._workers.restart()
        for future, failure in failures.items():
            batch = self._running.pop(future)
            if failure is None:
                outcome = self._result(future)
                fitting = int(_BATCH_SECONDS * len(batch) / max(outcome.seconds, 1e-6))
                self._size = max(1, min(_LARGEST_BATCH, 2 * self._size, fitting))
                self._finish(batch, outcome)
            else:
                for item in batch:
                    self._finish([item], self._alone(item))
            self.computed += len(batch)

    def _alone(self, item: Item) -> Outcome:
        future = self._submit([item])
        self._wait_for([future])
        failure = self._failure(future)
        if failure is None:
            return self._result(future)
        self._require_reachable()
        if isinstance(failure, BrokenExecutor):
            self._workers.restart()
        error = BackendError(f"the worker died on this input ({type(failure).__name__})")
        return Outcome([failed_line(item, self._settings, error)])

    def _wait_for(self, futures: Collection[Future[Any]]) -> None:
        while True:
            with holding_ctrl_c():
                if not wait(futures, _WAIT_SECONDS).not_done:
                    return
            self._require_reachable()

    @staticmethod
    def _result(finished: Future[Result]) -> Result:
        with holding_ctrl_c():
            return finished.result()

    @staticmethod
    def _failure(finished: Future[Outcome]) -> BaseException | None:
        with holding_ctrl_c():
            return CancelledError() if finished.cancelled() else finished.exception()

    def _require_reachable(self) -> None:
        if not self._workers.is_reachable():
            raise BackendError("the connection to the scheduler was lost; the same command resumes later")
