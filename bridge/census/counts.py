"""The counts of a census, and its errors by kind: which is the commonest, and whether all of the first inputs have the
same."""

from __future__ import annotations

import json
import os
import re
from collections import Counter

from bridge.census.lines import OF_FAILURES, RESERVED, is_saturated
from bridge.common.errors import InputError
from bridge.common.text import counted

_FIRST, _FEWEST = 20, 3  # inputs that must fail alike: at the start of a long census, and in all of a short one
_MOST_KINDS = 1000
_OF_SIZE = ("BackendTimeoutError", "LimitError")  # which tell of the input, and not of a mistake in the command


class Counts:
    def __init__(self) -> None:
        self.inputs = self.errors = self.disagreements = self.saturated = 0
        self._kinds: Counter[tuple[str, str]] = Counter()
        self._has_values = False  # whether a line with an error has some column all the same
        self._examples: dict[tuple[str, str], str] = {}

    def add(self, line: bytes, status: str) -> None:
        self.inputs += 1
        self.disagreements += status == "disagreed"
        if b'"input_warnings"' in line:
            self.saturated += is_saturated(json.loads(line))
        if status == "failed":
            self.errors += 1
            record = json.loads(line)
            kind = record.get("error_type", ""), re.sub(r"""'[^']*'|"[^"]*"|-?[0-9]+""", "", record["error"])[:200]
            self._has_values |= bool(record.keys() - {*RESERVED, *OF_FAILURES}) and "column_errors" in record
            if kind in self._kinds or len(self._kinds) < _MOST_KINDS:
                self._kinds[kind] += 1
                self._examples.setdefault(kind, f"as for number {record['index']}: {record['error']}")

    @property
    def commonest(self) -> str:
        return "".join(f"{counted(n, 'time')}, {self._examples[kind]}" for kind, n in self._kinds.most_common(1))

    def stop_if_all_alike(self, path: str | os.PathLike[str], is_end: bool) -> None:
        """A list of all graphs starts with disconnected ones, so those stop a census only at its end."""
        if not self._has_values and (self.inputs >= _FEWEST if is_end else self.inputs == _FIRST):
            for (name, words), count in self._kinds.most_common(1):
                if count == self.inputs and name not in _OF_SIZE and (is_end or "no sink" not in words):
                    raise InputError(
                        f"the first {count} inputs all failed alike, {self._examples[name, words]}. Mend that and "
                        f"remove {os.fspath(path)!r}; or run the same command again to go on past them"
                    )
