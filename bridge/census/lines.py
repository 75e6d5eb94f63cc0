"""The lines of a census, as they are written and read."""

from __future__ import annotations

import json
import re
from typing import Any, Literal

from bridge.common.errors import LimitError
from bridge.common.integers import any_digits

FORMAT = "sandpile-bridge census"
FORMAT_VERSION = 1

_START = f'{{"format":"{FORMAT}",'.encode()

Status = Literal["done", "failed", "disagreed"]
Line = tuple[bytes, Status]


ABOUT = ("input_name", "input_parameters", "input_warnings")
# The keys that are no column's.
RESERVED = (
    *ABOUT,
    "format",
    "format_version",
    "index",
    "input",
    "provenance",
    "error",
    "error_type",
    "disagreement",
    "options",
)
OF_FAILURES = ("column_errors", "gonality_bounds")


# What a line of a tally, and a whole census, say of such inputs. Each input's own line tells how its ideal has changed.
SATURATED = (
    "binomials were saturated, which made their ideal larger or may have; for the ideals as they are written, use "
    "--ideal given, or ideal='given' in Python"
)


def is_saturated(record: dict[str, Any]) -> bool:
    """Whether a line of a census or a tally says that saturation has changed its ideal."""
    return any("--ideal given" in warning for warning in record.get("input_warnings", ()))


def portable(value: Any) -> Any:
    """With integers past 63 bits as strings, since pandas cannot read them as numbers."""
    if isinstance(value, dict):
        return {key: portable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(portable, value))
    if type(value) is int and value.bit_length() > 63:
        with any_digits():
            return str(value)
    return value


def status_of(record: dict[str, Any]) -> Status:
    return "disagreed" if "disagreement" in record else "failed" if "error" in record else "done"


def with_integers(value: Any) -> Any:
    """The inverse of `portable`, for a value whose only texts are labels and names."""
    if isinstance(value, dict):
        return {
            key: entry if key in ("labels", "variables", "generators", "unread") else with_integers(entry)
            for key, entry in value.items()
        }
    if isinstance(value, list):
        return list(map(with_integers, value))
    if isinstance(value, str) and re.fullmatch("-?[0-9]{19,}", value):
        with any_digits():
            return int(value)
    return value


def as_text(value: object) -> str:
    return json.dumps(portable(value), separators=(",", ":"))


def described(error: BaseException) -> dict[str, str]:
    kind = "LimitError" if isinstance(error, LimitError) else type(error).__name__
    return {"error": str(error) or kind, "error_type": kind}


def parsed(line: bytes) -> Any:
    """None if the line is not JSON."""
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def record_of(line: bytes) -> dict[str, Any] | None:
    """None unless this is a whole line of a census in today's format."""
    record = parsed(line) if line.endswith(b"\n") else None
    if not isinstance(record, dict) or (record.get("format"), record.get("format_version")) != (FORMAT, FORMAT_VERSION):
        return None
    is_whole = type(record.get("index")) is int and "input" in record and isinstance(record.get("options"), dict)
    return record if is_whole else None


def starts_as(line: bytes, start: bytes = _START) -> bool:
    """As far as the line goes. A power cut can leave zero bytes in place of what was not written."""
    return start.startswith(line.strip(b"\0\r\n")[: len(start)])


def is_half_written(line: bytes) -> bool:
    """Whether this is what a stop leaves of a search's last line."""
    if not line.strip(b"\0\r\n"):
        return True
    if line.endswith(b"\n") or not starts_as(line):
        return False
    return record_of(line + b"\n") is None  # a record that lacks only its line break is whole


def definitions_in(record: dict[str, Any]) -> dict[str, str | None]:
    """For each column that was tried on this line, the definition of the user's function if one is recorded."""
    provenance, failures = record.get("provenance"), record.get("column_errors")
    recorded = provenance.get("definitions") if isinstance(provenance, dict) else None
    tried = [*record.keys() - {*RESERVED, *OF_FAILURES}, *(failures if isinstance(failures, dict) else ())]
    return {name: recorded.get(name) if isinstance(recorded, dict) else None for name in tried}


def is_line(text: str) -> bool:
    return bool(re.match(rf'\{{"format": ?"{FORMAT}"', text))
