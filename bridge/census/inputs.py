"""A census's inputs, as the JSON values that its lines record and its workers rebuild them from."""

from __future__ import annotations

import codecs
import os
import re
import select
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import IO, Any, NamedTuple

from bridge.errors import BridgeError, InputError
from bridge.files.decoding import wide_encoding
from bridge.files.saved import ideal_to_json
from bridge.ideals.lattice_ideal import LatticeIdeal
from bridge.integers import matrix
from bridge.limits import require
from bridge.sandpiles.sandpile import Sandpile

WAITING = object()  # from a source that has nothing ready yet, so that finished lines are written meanwhile


class Item(NamedTuple):
    """`fault` is why the input is no graph or lattice, if that is already known."""

    index_in_input: int
    record: Any
    fault: str | None = None


def item_of(index: int, given: Any) -> Item:
    try:
        if isinstance(given, str | bytes):
            return Item(index, (given.decode(errors="replace") if isinstance(given, bytes) else given).strip())
        if isinstance(given, LatticeIdeal):
            return Item(index, ideal_to_json(given))
        if isinstance(given, Mapping) or hasattr(given, "is_directed"):
            given = Sandpile(given)
        if isinstance(given, Sandpile):
            return Item(index, given.to_json())
        return Item(index, [list(row) for row in matrix(given, "the input")])
    except BridgeError as error:
        shown = (list(given.nodes), list(given.edges)) if hasattr(given, "is_directed") else given
        return Item(index, _without_addresses(repr(shown))[:10_000], _without_addresses(str(error)))


def _without_addresses(text: str) -> str:
    """A resumed census must meet the same text again."""
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)


def _chunks(stream: IO[bytes]) -> Iterator[Any]:
    descriptor = None
    with suppress(OSError, ValueError):
        descriptor = stream.fileno()
    while True:
        if descriptor is not None and not select.select([descriptor], [], [], 0.05)[0]:
            yield WAITING
        elif chunk := stream.read(1 << 16) if descriptor is None else os.read(descriptor, 1 << 16):
            yield chunk
        else:
            return


def _unzipped(chunks: Iterator[Any]) -> Iterator[Any]:
    unpacker, started = None, False
    try:
        for chunk in chunks:
            if chunk is not WAITING and not started:
                started, unpacker = True, zlib.decompressobj(31) if chunk.startswith(b"\x1f\x8b") else None
            if chunk is WAITING or unpacker is None:
                yield chunk
                continue
            while chunk:
                unpacker = zlib.decompressobj(31) if unpacker.eof else unpacker
                yield unpacker.decompress(chunk, 1 << 20)
                chunk = unpacker.unused_data or unpacker.unconsumed_tail
        if unpacker is not None:
            yield unpacker.flush()
            if not unpacker.eof:
                raise zlib.error("it is cut short")
    except zlib.error as error:
        raise InputError(f"the gzip file is damaged: {error}") from None


def lines_of(stream: IO[bytes]) -> Iterator[Any]:
    """The lines that hold something, as they arrive, in any usual encoding; and WAITING while none does."""
    decoder, rest = None, ""
    for chunk in _unzipped(_chunks(stream)):
        if chunk is WAITING:
            yield WAITING
        elif chunk:
            decoder = decoder or codecs.getincrementaldecoder(wide_encoding(chunk) or "utf-8")("backslashreplace")
            *lines, rest = re.split("[\r\n]", rest + decoder.decode(chunk))
            require("file_bytes", len(rest), "a line of the input has at least {} bytes")
            yield from filter(None, map(_content, lines))
    yield from filter(None, [_content(rest)])


def _content(line: str) -> str:
    line = re.sub(r"^>>\w+6<<", "", line.replace("\ufeff", "").strip().strip("\x1a"))
    return "" if line.startswith("#") else line
