"""The lines of a file or a pipe, as they arrive."""

from __future__ import annotations

import codecs
import os
import queue
import re
import stat
import threading
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO, Any

from bridge.common.errors import InputError
from bridge.execution.limits import require
from bridge.execution.work import holding_ctrl_c
from bridge.storage.opening import wide_encoding

_CHUNK = 1 << 16
WAITING = object()  # from a source that has nothing ready yet, so that finished lines are written meanwhile


def _chunks(stream: IO[bytes]) -> Iterator[Any]:
    """A pipe or a terminal is read by a thread, since Windows can wait with a timeout on neither."""
    descriptor = None
    with suppress(OSError, ValueError):
        descriptor = stream.fileno()
    if descriptor is None or stat.S_ISREG(os.fstat(descriptor).st_mode):
        yield from iter(lambda: stream.read(_CHUNK), b"")
        return
    arrived: queue.Queue[bytes | OSError] = queue.Queue(4)
    with holding_ctrl_c():
        threading.Thread(target=_pass_on, args=(descriptor, arrived), daemon=True).start()
    while True:
        try:
            with holding_ctrl_c():
                chunk = arrived.get(timeout=0.05)
        except queue.Empty:
            yield WAITING
            continue
        if isinstance(chunk, OSError):
            raise InputError(f"cannot read the input: {chunk.strerror}")
        if not chunk:
            return
        yield chunk


def _pass_on(descriptor: int, arrived: queue.Queue[bytes | OSError]) -> None:
    try:
        while chunk := os.read(descriptor, _CHUNK):
            arrived.put(chunk)
        arrived.put(b"")
    except OSError as error:
        arrived.put(error)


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
    """In any usual encoding, and without their ends; and WAITING while none arrives."""
    decoder, rest = None, ""
    for chunk in _unzipped(_chunks(stream)):
        if chunk is WAITING:
            yield WAITING
        elif chunk:
            decoder = decoder or codecs.getincrementaldecoder(wide_encoding(chunk) or "utf-8")("backslashreplace")
            text = rest + decoder.decode(chunk).replace("\ufeff", "").replace("\x1a", "")
            whole = text.rstrip("\r")  # a line feed may still follow
            *lines, rest = _split(whole)
            rest += text[len(whole) :]
            require("file_bytes", len(rest), "a line of the input has at least {} bytes")
            yield from lines
    yield from _split(rest)


def lines_of_open_file(file: Iterable[Any]) -> Iterator[Any]:
    """The same for a file that the user has opened, in either mode, and may have read from."""
    for given in file:
        text = (given.decode(errors="replace") if isinstance(given, bytes) else given).replace("\ufeff", "")
        lines = _split(text)
        yield from lines if lines[-1] else lines[:-1]


def _split(text: str) -> list[str]:
    if "\r" not in text:
        return text.split("\n")
    return re.sub(r"(?<!\r)\r++\n", "\n", text).replace("\r", "\n").split("\n")
