"""From a file's bytes to clean text. Every reader starts from this."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Iterator

from bridge.common.errors import InputError
from bridge.execution.work import checkpoint
from bridge.files.parsed import Doubt
from bridge.files.tokens import SPREADSHEET_ERROR
from bridge.storage.opening import wide_encoding

COMMENT_SIGNS = ("#", "%", "//")
BROKEN_ROW = re.compile(rf'(?m)^[ \t]*+"?({SPREADSHEET_ERROR})(?!\w)')
_HEAD = 100_000
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u0085\u2028\u2029\r\f", "\n")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", "")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
)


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
    if "#" in text and (found := BROKEN_ROW.search(text)):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"line {line}: {found[1]} is a spreadsheet's error, and no comment; mend that cell")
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
