"""From a file's bytes to clean text. Every reader starts from this."""

from __future__ import annotations

import codecs
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Iterator
from typing import IO

from bridge.errors import InputError
from bridge.files.parsed import Doubt
from bridge.limits import current_limits, require
from bridge.work import checkpoint

COMMENT_SIGNS = ("#", "%", "//")
_HEAD = 100_000
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u0085\u2028\u2029\r\f", "\n")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", "")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
)


def open_binary(path: str | os.PathLike[str]) -> IO[bytes]:
    """The file, or standard input for "-"."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    if path == "-":
        return open(sys.stdin.fileno(), "rb", closefd=False) if _has_descriptor(sys.stdin) else sys.stdin.buffer
    try:
        return open(os.path.expanduser(path), "rb")
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {getattr(error, 'strerror', error)}") from None


def _has_descriptor(stream: IO[str]) -> bool:
    try:
        return stream.fileno() >= 0
    except (OSError, ValueError):
        return False


def read_bytes(path: str | os.PathLike[str], limit: str | None = "file_bytes") -> bytes:
    """The content, unpacked if it is gzipped."""
    most = current_limits()[limit] if limit else None
    with open_binary(path) as stream:
        data = stream.read(-1 if most is None else most + 1)
    if data.startswith(b"\x1f\x8b"):
        packed, parts, size = data, [], 0
        try:
            while packed.strip(b"\0") and (most is None or size <= most):
                unpacker = zlib.decompressobj(31)
                parts.append(unpacker.decompress(packed, 0 if most is None else most + 1))
                size, packed = size + len(parts[-1]), unpacker.unused_data
                if not unpacker.eof and (most is None or size <= most):
                    raise zlib.error("it is cut short")
        except zlib.error as error:
            raise InputError(f"the gzip file is damaged: {error}") from None
        data = b"".join(parts)
    if limit:
        require(limit, len(data), "the file has at least {} bytes", "A census reads longer files, a graph a line.")
    return data


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, from a byte-order mark or from where the zero bytes fall."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    head = start[:400]
    if head.count(0) * 5 < len(head) or not head:
        return None
    if head[1:4] == b"\0\0\0" or head[:3] == b"\0\0\0":
        return "utf-32-le" if head[0] else "utf-32-be"
    return "utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, with plain line ends and spaces; and a note if the encoding had to be assumed."""
    notes: list[str] = []
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']((?i:iso-8859|windows)-\d+|(?i:latin-?1|shift_jis))", data)
    encoding = wide_encoding(data) or (declared[1].decode() if declared else None)
    try:
        text = data.decode(encoding or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding} text") from None
        if not data.decode("utf-8", "ignore").removeprefix("\ufeff").isascii():
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"line {line}: the file mixes UTF-8 with another encoding; save it as UTF-8") from None
        # The five bytes that Windows-1252 leaves undefined stay distinct.
        text = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))
        text = codecs.charmap_decode(data.removeprefix(codecs.BOM_UTF8), "strict", text)[0]  # type: ignore[arg-type]
        notes.append(Doubt("labels taken as Windows-1252"))
    text = re.sub("(?<!\r)\r++\n", "\n", text) if "\r\n" in text else text
    text = unicodedata.normalize("NFC", text.translate(_TYPOGRAPHY)).rstrip("\x1a\0")
    if re.match(r"\s*```\w*\n", text):  # pasted from Markdown
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    found = re.search("[\0-\x08\x0e-\x1f]", text)
    if found:
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"line {line}: this is not a text file (it has the control character {found[0]!r})")
    return text, notes


def _lines(text: str) -> Iterator[str]:
    """The text is split a part at a time, so that looking at its first lines is cheap."""
    start = 0
    while (end := text.find("\n", start + _HEAD)) >= 0:
        yield from text[start:end].split("\n")
        start = end + 1
    yield from text[start:].split("\n")


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """(number, line) without blank lines and comments, which start with #, % or //."""
    for number, line in enumerate(_lines(text), 1):
        if not number & 0xFFFF:
            checkpoint("reading", number)
        start = line.lstrip()
        if start and not start.startswith(COMMENT_SIGNS):
            yield number, line


def head_of(text: str) -> str:
    """Enough whole lines from the start to tell the format."""
    end = text.find("\n", _HEAD)
    while end >= 0 and not any(content_lines(text[:end])):
        end = text.find("\n", 2 * end)
    return text if end < 0 else text[:end]
