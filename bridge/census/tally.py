"""A tally: how many inputs have each combination of values, and the first that does."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

from bridge.census.lines import as_text

FORMAT, FORMAT_VERSION = "sandpile-bridge tally", 1

_START = f'{{"format":"{FORMAT}","format_version":{FORMAT_VERSION},'
_COUNT, _INPUT = ',"count":', ',"input":'
_CHUNK = 10_000  # lines that are written at a time
_EXACT_FLOATS = 2**63  # from which an integer is written as text, and a float is not


def text_of(values: dict[str, Any], own_columns: Collection[str]) -> str:
    """One text for equal values. Those of the built-in columns have one form already."""
    return as_text({key: _in_one_form(value) if key in own_columns else value for key, value in values.items()})


def _in_one_form(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _in_one_form(value[key]) for key in sorted(value)}
    if isinstance(value, list):
        return list(map(_in_one_form, value))
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_FLOATS:
        return int(value)
    return value


class Tally:
    def __init__(self, own_columns: Collection[str]) -> None:
        self._own_columns = own_columns
        self._counts: dict[str, int] = {}  # by the text of the values, in the order of their first inputs
        self._firsts: list[str] = []  # the text of each one's first input

    def __len__(self) -> int:
        return len(self._counts)

    def __contains__(self, values: str) -> bool:
        return values in self._counts

    def add(self, values: str, count: int, first: str) -> None:
        earlier = self._counts.get(values, 0)
        self._counts[values] = earlier + count
        if not earlier:
            self._firsts.append(first)

    def add_line(self, line: bytes) -> None:
        """Release 0.3.0 could give equal values several lines, which become one."""
        # In JSON, a quotation mark within a text has a backslash before it.
        before, _, first = line.decode()[len(_START) : -2].rpartition(_INPUT)
        members, _, count = before.rpartition(_COUNT)
        values = f"{{{members}}}"
        self.add(text_of(json.loads(values), self._own_columns) if self._own_columns else values, int(count), first)

    def chunks(self) -> Iterator[bytes]:
        entries = zip(self._counts.items(), self._firsts)
        while some := list(islice(entries, _CHUNK)):
            lines = [f"{_START}{values[1:-1]}{_COUNT}{count}{_INPUT}{first}}}\n" for (values, count), first in some]
            yield "".join(lines).encode()
