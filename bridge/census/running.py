"""One run of a census: resume what is there, then hand the rest to the workers and write what comes back."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import chain
from typing import Any

from bridge.census.changes import changed_columns, from_source, stop_if_changed, without_changed
from bridge.census.counts import Counts
from bridge.census.dispatch import Batch, Dispatcher, Kept
from bridge.census.executors import Workers
from bridge.census.inputs import Item, values_in
from bridge.census.journal import Journal
from bridge.census.keeping import kind_of
from bridge.census.lines import definitions_in, status_of
from bridge.census.search import Search
from bridge.census.settings import Settings
from bridge.census.streams import WAITING
from bridge.common.errors import InputError
from bridge.execution.work import checkpoint


class Census:
    """One run. What it opens is closed with the stack."""

    def __init__(
        self, path: str | os.PathLike[str], settings: Settings, stack: ExitStack, start: Callable[[], Workers]
    ) -> None:
        self._path, self._settings, self._stack, self._start_workers = path, settings, stack, start
        self.counts, self.computed = Counts(), 0

    def write_all(self, work: Iterator[Any], retry_failed: bool) -> None:
        journal = main = self._stack.enter_context(closing(Journal(self._path)))
        work = self._inheriting(work)
        path, settings = self._path, self._settings
        is_revision = self._has_stale_values(main, retry_failed) or retry_failed
        if is_revision:
            work, journal = _with_kept(work, main, settings, retry_failed), self._draft_of(main)
        for record, line in journal.recorded(settings.options()):
            entry = _next_input(work)
            journal.require_same(record, entry.item if isinstance(entry, Kept) else entry)
            self.counts.add(line, status_of(record))
        is_new = not self.counts.inputs and not is_revision
        for batches in self._batches(work):
            if batches:
                journal.append(b"".join(text for batch in batches for text, _ in batch.outcome.lines))
            for batch in batches:
                self._count(batch, is_new)
        journal.append(b"")
        if is_revision:
            main.replace_with(journal)
        elif is_new:
            self.counts.stop_if_all_alike(path, is_end=True)

    def _has_stale_values(self, journal: Journal, retry_failed: bool) -> bool:
        """Whether any are to be computed again.

        Only a column's latest definition can stop the census: the user has already chosen to go on past the others.
        """
        settings, has_any = self._settings, False
        if not settings.definitions:
            return False
        latest: dict[str, str | None] = {}
        for record, _ in journal.recorded(settings.options()):
            if not (retry_failed and status_of(record) == "failed"):
                definitions = definitions_in(record)
                latest |= definitions
                has_any |= bool(changed_columns(definitions, settings))
        stop_if_changed(latest, settings, repr(journal.path))
        return has_any and settings.on_change == "recompute"

    def _draft_of(self, main: Journal) -> Journal:
        """A revision is a census into a second file, which copies the good lines and takes the first's place when done.

        A draft is started afresh if the file or a function has changed since it was left.
        """
        settings, path = self._settings, main.hidden_beside("retry")
        if os.path.exists(path) and os.path.getmtime(path) < os.path.getmtime(main.path):
            os.unlink(path)
        draft = self._stack.enter_context(closing(Journal(path, main)))
        if settings.definitions and settings.on_change != "continue":
            if any(
                changed_columns(definitions_in(record), settings) for record, _ in draft.recorded(settings.options())
            ):
                draft.end = 0
                draft.append(b"")
        return draft

    def search(self, work: Iterator[Any]) -> int:
        """Returns the number of lines of results."""
        search = Search(self._path, self.counts, self._stack)
        work = self._inheriting(work)
        work = search.resume(work, self._settings)
        compared: set[str] = set()
        is_new = not self.counts.inputs
        for batches in self._batches(work):
            for batch in batches:
                search.add(batch)
                compared |= batch.outcome.compared
                before = self.counts.inputs
                try:
                    self._count(batch, is_new)
                except InputError:  # the same command is to go on past these
                    self.counts.inputs = before + len(batch.items)
                    search.mark(is_due=True)
                    raise
            search.mark()
        search.mark(is_due=True)
        if is_new:
            self.counts.stop_if_all_alike(self._path, is_end=True)
        comparison = self._settings.keep and self._settings.keep.comparison
        if comparison and compared and comparison.value is not None and kind_of(comparison.value) not in compared:
            warnings.warn(
                f"keep compares {comparison.column} with {kind_of(comparison.value)}, but for every input it was "
                + " or ".join(sorted(compared)),
                stacklevel=3,
            )
        return search.results

    def _inheriting(self, work: Iterator[Any]) -> Iterator[Any]:
        """The same work. If it is an earlier census, the settings now read inputs as that did."""
        first = _next_input(work)
        if first is not None and first.options is not None:
            self._settings = self._settings.inheriting(first.options)
        work = work if first is None else chain([first], work)
        return from_source(work, self._settings) if self._settings.definitions else work

    def _batches(self, work: Iterator[Any]) -> Iterator[list[Batch]]:
        before = self.counts.inputs
        dispatcher = Dispatcher(self._settings, self._stack.enter_context(closing(self._start_workers())))
        for batches in self._stack.enter_context(closing(dispatcher.batches(work, before))):
            self.computed = dispatcher.computed
            yield batches
            checkpoint("census", self.counts.inputs - before)

    def _count(self, batch: Batch, may_stop: bool) -> None:
        self.counts.inputs += len(batch.items) - len(batch.outcome.lines)
        self.counts.saturated += batch.outcome.saturated
        for line in batch.outcome.lines:
            self.counts.add(*line)
            if may_stop:
                self.counts.stop_if_all_alike(self._path, is_end=False)


def _next_input(work: Iterator[Any]) -> Any:
    return next((entry for entry in work if entry is not WAITING), None)


def _with_kept(work: Iterator[Any], old: Journal, settings: Settings, retry_failed: bool) -> Iterator[Item | Kept]:
    """The same work, with the old file's line in place of each input that need not be computed again."""
    for record, line in old.recorded(settings.options()):
        item, status = _next_input(work), status_of(record)
        old.require_same(record, item)
        if retry_failed and status == "failed":
            yield item
        elif settings.on_change == "recompute" and changed_columns(definitions_in(record), settings):
            yield without_changed(item._replace(known=values_in(record), earlier=record), settings)
        else:
            yield Kept(item, (line, status))
    yield from work
