"""The files of a search: a census that keeps only some lines, or only counts.

Beside the results stand NAME.errors, with the lines of the inputs that failed, and NAME.progress, with its marks. A
search resumes from the last mark that fits the files. Lines are on the disk before their mark, so some may follow it.
Those are dropped only if they belong to inputs that are still to come. A tally is rewritten whole, and takes the old
one's place after its mark; so the mark before still fits meanwhile.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing
from hashlib import sha256
from itertools import chain, islice
from time import monotonic
from typing import Any

from bridge.census.changes import changed_columns, stop_for, stop_if_changed
from bridge.census.counts import Counts
from bridge.census.dispatch import Batch
from bridge.census.inputs import Item
from bridge.census.journal import require_options
from bridge.census.keeping import is_comparison
from bridge.census.lines import as_text, is_half_written, is_saturated, portable, record_of, status_of
from bridge.census.locked_file import LockedFile
from bridge.census.marks import Mark, Progress, State
from bridge.census.settings import Settings
from bridge.census.streams import WAITING
from bridge.census.tally import Tally
from bridge.common.errors import InputError
from bridge.execution.work import checkpoint

_SECONDS_BETWEEN_MARKS = 1.0
_SHARE_OF_MARKS = 0.1  # of the time, at most, since a large tally takes long to write
_CHUNK = 10_000  # inputs at a time
_CHUNK_BYTES = 1 << 20
_EMPTY: State = (0, sha256().hexdigest())


class _Digested(LockedFile):
    """A file with the digest of what it holds, up to its `end`."""

    def __init__(self, path: str, output: LockedFile | None = None) -> None:
        super().__init__(path, output)
        self._digest = sha256()

    @property
    def state(self) -> State:
        return self.end, self._digest.hexdigest()

    def starts_with(self, state: State) -> bool:
        """If it does, that much is to stay."""
        self.end, self._digest = 0, sha256()
        with self.reading() as stream:
            while data := stream.read(min(_CHUNK_BYTES, state[0] - self.end)):
                self.end += len(data)
                self._digest.update(data)
        return self.state == state

    def lines(self) -> Iterator[bytes]:
        """Those that are to stay."""
        with self.reading() as stream:
            while stream.tell() < self.end:
                checkpoint("reading the census so far")
                yield stream.readline()

    def later_records(self) -> Iterator[dict[str, Any]]:
        """Of the whole lines after those. Any line that no search would write is refused."""
        with self.reading(self.end) as stream:
            for line in stream:
                checkpoint("reading the census so far")
                record = record_of(line)
                if record is not None and record["options"].keys() & {"keep", "tally"}:
                    yield record
                elif not is_half_written(line):
                    raise self.foreign_lines()

    def foreign_lines(self) -> InputError:
        return InputError(
            f"{self.path!r} has lines that this search did not write, after its first {sum(1 for _ in self.lines())}; "
            "it was left as it is. Move them to another file to go on"
        )

    def append(self, data: bytes) -> None:
        super().append(data)
        self._digest.update(data)

    def replace_with(self, draft: LockedFile) -> None:
        assert isinstance(draft, _Digested)
        super().replace_with(draft)
        self._digest = draft._digest


class Search:
    """What it opens is closed with the stack."""

    def __init__(self, path: str | os.PathLike[str], counts: Counts, stack: ExitStack) -> None:
        self._name, self._counts = os.fspath(path), counts
        self._results = stack.enter_context(closing(_Digested(self._name)))
        self._progress = stack.enter_context(closing(Progress(self._results)))
        self._errors = stack.enter_context(closing(_Digested(f"{self._name}.errors", self._results)))
        self._kept: list[bytes] = []  # lines since the last mark
        self._failed: list[bytes] = []
        self._inputs, self._marked, self._next_mark = sha256(), 0, monotonic() + _SECONDS_BETWEEN_MARKS
        self._is_mixed, self.results = False, 0

    def resume(self, work: Iterator[Any], settings: Settings) -> Iterator[Any]:
        """The inputs that are not done yet. Nothing is written."""
        self._settings, self._options, self._tally = settings, portable(settings.options()), Tally(settings.functions)
        mark = self._mark_to_resume()
        if mark is None:
            self._progress.end = 0
            self._results.starts_with(_EMPTY)
            self._errors.starts_with(_EMPTY)
            return work
        items = (item for item in work if item is not WAITING)
        while done := list(islice(items, min(_CHUNK, mark.inputs - self._marked))):
            self._marked += len(done)
            self._digest_inputs(done)
            checkpoint("reading the census so far", self._marked, mark.inputs)
        if self._inputs.hexdigest() != mark.digest:
            raise InputError(f"{self._name!r} is a census of other inputs; use the same inputs, or another file")
        for line in self._errors.lines():
            self._counts.add(line, status_of(json.loads(line)))
        for line in self._results.lines():
            self.results += 1
            if b'"input_warnings"' in line:
                record = json.loads(line)
                self._counts.saturated += is_saturated(record) * (record["count"] if settings.tally else 1)
            if settings.tally:
                self._tally.add_line(line)
        self._counts.inputs = self._marked
        return chain(self._inputs_of_unmarked_lines(items, mark), work)

    def _mark_to_resume(self) -> Mark | None:
        """None for a search from the start: a new one, one whose results were removed, or one to compute again."""
        marks = self._progress.latest_marks()
        was_emptied = not self._results.size and all(mark.results != _EMPTY for mark, _ in marks)
        if self._results.is_new or was_emptied:
            self._require_only_our_errors([mark for mark, _ in marks])
            return None
        for mark, end in marks:
            require_options(self._name, self._comparable(mark.options), self._comparable(self._options))
            if self._results.starts_with(mark.results) and self._errors.starts_with(mark.errors):
                if self._settings.tally and self._results.size > self._results.end:
                    continue
                self._progress.end = end
                is_mixed = self._has_a_function_changed(mark) or mark.is_mixed
                if is_mixed and self._settings.on_change == "recompute":
                    self._require_no_later_lines()
                    return None
                self._is_mixed = is_mixed
                return mark
        fault = self._progress.damage or f"it or its errors are not what {self._progress.path!r} says was written"
        raise InputError(f"{self._name!r} exists, but {fault}; it was left as it is. Remove it to start afresh")

    def _comparable(self, options: dict[str, Any]) -> dict[str, Any]:
        """A function that keeps lines is compared by its definition, and not by its name."""
        keep = options.get("keep")
        return options if not isinstance(keep, str) or is_comparison(keep) else options | {"keep": "a function"}

    def _require_only_our_errors(self, marks: list[Mark]) -> None:
        """Before they are dropped. With no marks to vouch for them, they must at least be those of a search."""
        errors = self._errors
        if errors.size and marks and not any(errors.starts_with(mark.errors) for mark in marks):
            raise InputError(f"{errors.path!r} exists and is not of this census; it was left as it is")
        if list(errors.later_records()) and marks:
            raise errors.foreign_lines()

    def _has_a_function_changed(self, mark: Mark) -> bool:
        """If one has, this raises unless the user has chosen a way on."""
        settings, where = self._settings, repr(self._name)
        earlier = {name: mark.definitions.get(name) for name in settings.definitions}
        stop_if_changed(earlier, settings, where)
        if settings.keep is not None and settings.keep.definition not in (None, mark.keep):
            # Without a definition there are still the function's name and numbers to go by.
            if mark.keep or mark.options["keep"] != settings.keep.name or settings.on_change == "recompute":
                stop_for("keep", mark.keep, str(settings.keep.definition), settings, where)
                return True
        return bool(changed_columns(earlier, settings))

    def _require_no_later_lines(self) -> None:
        for file in self._results, self._errors:
            if any(file.later_records()):
                raise file.foreign_lines()

    def _inputs_of_unmarked_lines(self, items: Iterator[Item], mark: Mark) -> list[Item]:
        """The next inputs, as far as lines after the mark go. Each such line must be one that will be written again."""
        ahead: list[Item] = []
        for file in self._results, self._errors:
            for record in file.later_records():
                place = record["index"] - mark.inputs
                if place < 0 or self._comparable(record["options"]) != self._comparable(mark.options):
                    raise file.foreign_lines()
                ahead += islice(items, max(0, place + 1 - len(ahead)))
                if place >= len(ahead) or portable(ahead[place].record) != record["input"]:
                    raise file.foreign_lines()
        return ahead

    def _digest_inputs(self, items: list[Item]) -> None:
        records = [record if type(record := item.record) is str else as_text(record) for item in items]
        self._inputs.update(("\0".join(records) + "\0").encode(errors="replace"))

    def add(self, batch: Batch) -> None:
        self._digest_inputs(batch.items)
        for values, (count, place) in batch.outcome.counts.items():
            self._tally.add(values, count, "" if values in self._tally else as_text(batch.items[place].record))
        for line, status in batch.outcome.lines:
            (self._kept if status == "done" else self._failed).append(line)

    def mark(self, is_due: bool = False) -> None:
        """Save all that was added, if it is time."""
        start = monotonic()
        if not is_due and (start < self._next_mark or self._counts.inputs == self._marked):
            return
        if not self._progress.end:  # a first mark claims the files, while they hold nothing
            self._write(self._results, [])
            self._write(self._errors, [])
            self._progress.add(self._mark_of(_EMPTY)._replace(inputs=0, digest=sha256().hexdigest()))
        self._write(self._errors, self._failed)
        if self._settings.tally:
            self._replace_tally()
        else:
            self._write(self._results, self._kept)
            self._progress.add(self._mark_of(self._results.state))
        self.results = len(self._tally) if self._settings.tally else self.results + len(self._kept)
        self._kept, self._failed, self._marked = [], [], self._counts.inputs
        self._next_mark = monotonic() + max(_SECONDS_BETWEEN_MARKS, (monotonic() - start) / _SHARE_OF_MARKS)

    def _write(self, file: _Digested, lines: list[bytes]) -> None:
        """A search without errors leaves no file for them."""
        if lines:
            file.append(b"".join(lines))
        if file is self._results or not file.is_new:
            file.append(b"")

    def _replace_tally(self) -> None:
        with closing(_Digested(self._results.hidden_beside("draft"), self._results)) as draft:
            for data in chain(self._tally.chunks(), [b""]):
                draft.append(data)
            self._progress.add(self._mark_of(draft.state))
            self._results.replace_with(draft)

    def _mark_of(self, results: State) -> Mark:
        settings = self._settings
        done = self._counts.inputs, self._inputs.hexdigest()
        keep = None if settings.keep is None else settings.keep.definition
        return Mark(*done, results, self._errors.state, self._options, settings.definitions, keep, self._is_mixed)
