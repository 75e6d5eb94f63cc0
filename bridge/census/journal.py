"""The census file. Line k belongs to input k, so a stopped census is a prefix of the finished one.

Resuming reads the file beside the input and writes nothing until all of it matches.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from bridge.census.inputs import Item
from bridge.census.lines import FORMAT, FORMAT_VERSION, parsed, portable, starts_as
from bridge.census.locked_file import LockedFile
from bridge.common.errors import InputError
from bridge.execution.work import checkpoint

_BYTES_TO_JUDGE = 100  # at the start of a file, which name its format


def _start_of_line(index: int) -> bytes:
    return f'{{"format":"{FORMAT}","format_version":{FORMAT_VERSION},"index":{index},'.encode()


def require_options(path: str, recorded: dict[str, Any], options: dict[str, Any]) -> None:
    for name in options | recorded:
        old, new = recorded.get(name), options.get(name)
        if name == "compute" and isinstance(old, list) and isinstance(new, list):
            old, new = sorted(old, key=str), sorted(new)
        if old != new:
            raise InputError(
                f"{path!r} is a census with other options: {name} was {old!r} and is now {new!r}; "
                "use the same options, or another file"
            )


class Journal(LockedFile):
    def recorded(self, options: dict[str, Any]) -> Iterator[tuple[dict[str, Any], bytes]]:
        """Each whole line, as a record and as it stands. A half-written last line is passed over."""
        options, self.end = portable(options), 0
        with self.reading() as stream:
            if not starts_as(stream.read(_BYTES_TO_JUDGE)):
                raise InputError(f"{self.path!r} exists and is not a census; it was left as it is")
            stream.seek(0)
            for index, line in enumerate(stream):
                checkpoint("reading the census so far", index)
                record: Any = parsed(line) if line.endswith(b"\n") else None
                if record is None and starts_as(line, _start_of_line(index)) and not stream.read(1):
                    return
                self._require_ours(record, index)
                require_options(self.path, record["options"], options)
                self.end += len(line)
                yield record, line

    def _require_ours(self, record: Any, index: int) -> None:
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            raise InputError(f"line {index + 1} of {self.path!r} is damaged; cut the file off before it to go on")
        if record.get("format_version") != FORMAT_VERSION:
            raise InputError(f"{self.path!r} has format version {record.get('format_version')}, from a newer release")
        if record.get("index") != index or "input" not in record or not isinstance(record.get("options"), dict):
            raise InputError(f"line {index + 1} of {self.path!r} is out of place; cut the file off before it to go on")

    def require_same(self, record: dict[str, Any], item: Item | None) -> None:
        """Release 0.3.0 did not record an ideal's own term order."""
        recorded, given = record["input"], item and portable(item.record)
        if isinstance(recorded, dict) and isinstance(given, dict) and "term_order" not in recorded:
            given.pop("term_order", None)
        parameters = portable(item and item.about or {}).get("input_parameters")
        if given == recorded and parameters != record.get("input_parameters"):
            raise InputError(
                f"{self.path!r} is a census of other inputs: number {record['index']} had other parameters; use the "
                "same inputs, or another file"
            )
        if item is None or given != recorded:
            now = "the input ends before it" if item is None else f"it is now {str(item.record)[:60]}"
            raise InputError(
                f"{self.path!r} is a census of other inputs: number {record['index']} was {str(recorded)[:60]}, "
                f"but {now}; use the same inputs, or another file"
            )
