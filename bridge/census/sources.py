"""What a census is given: a stream, files and folders, or inputs from Python with their names and parameters."""

from __future__ import annotations

import io
import os
from collections.abc import Generator, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from bridge.census import blocks
from bridge.census.functions import as_json
from bridge.census.inputs import Given, unread
from bridge.census.streams import WAITING, lines_of, lines_of_open_file
from bridge.common.errors import InputError
from bridge.common.text import natural_key
from bridge.execution.limits import require
from bridge.files.parsed import Doubt, Options
from bridge.files.reading import read_source
from bridge.storage.opening import open_binary

_BESIDE_THE_RESULTS = ("", ".errors", ".progress")


@dataclass
class Sources:
    """`results` is the census's own file, which is no input even if it lies in a folder of them."""

    options: Options
    sink: Hashable | None
    characteristic: int
    results: str

    def inputs(self, given: Any) -> Generator[Any, None, None]:
        """Each input, and WAITING while none is ready."""
        if isinstance(given, str | os.PathLike):
            path = os.path.expanduser(given)
            yield from self._in_folder(path, prefix="") if os.path.isdir(path) else self._in_only_file(path)
        elif isinstance(given, io.IOBase):
            name = getattr(given, "name", "")
            yield from self._in_stream(
                lines_of_open_file(given), os.path.basename(name) if isinstance(name, str) else ""
            )
        elif isinstance(given, Mapping) and not all(map(_is_an_input_itself, given)):
            yield from self._of_iterable((str(name), value) for name, value in given.items())
        else:
            yield from self._of_iterable(given)

    def _of_iterable(self, inputs: Iterable[Any]) -> Iterator[Any]:
        for given in inputs:
            value, about = _unpacked(given) if type(given) is tuple else (given, {})
            if _is_a_path(value):
                path = os.fspath(value)
                inner = self._in_folder(path, prefix=path) if os.path.isdir(path) else self._in_one_of_many(path, path)
                yield from (_renamed(found, path, about) for found in inner)
            else:
                yield Given(value, about) if about else value

    def _in_only_file(self, path: str) -> Iterator[Any]:
        with open_binary(path) as stream:
            yield from self._in_stream(lines_of(stream), "" if path == "-" else os.path.basename(path))

    def _in_stream(self, lines: Iterator[Any], name: str) -> Iterator[Any]:
        seen: list[str] = []
        for layout in blocks.layout_of(lines, self.options, seen):
            if layout is WAITING:
                yield WAITING
        lines = chain(seen, lines)
        if layout == "lines":
            yield from blocks.single_lines(lines, self.options.format)
        elif layout == "ideals":
            yield from self._ideals(lines, name)
        elif self.options.kernel and self.options.format is None:
            yield from blocks.rows_of_a_lone_block(blocks.blocks_of(lines))
        else:
            yield from blocks.blocks_of(lines)

    def _ideals(self, lines: Iterable[Any], name: str) -> Iterator[Any]:
        """A ring may serve many ideals, so such a file is read whole."""
        from bridge.census.ideal_files import inputs_in

        whole, size = [], 0
        for line in lines:
            if line is WAITING:
                yield line
            else:
                whole.append(line)
                size += len(line) + 1
                require("file_bytes", size, "the file of ideals has at least {} bytes")
        yield from inputs_in("\n".join(whole), name, self.options)

    def _in_folder(self, folder: str, prefix: str) -> Iterator[Given]:
        """Its files and those of the folders in it, by name, but for hidden ones."""
        own = {os.path.realpath(self.results + ending) for ending in _BESIDE_THE_RESULTS}
        found = (
            path.relative_to(folder)
            for path in Path(folder).rglob("*")
            if path.is_file() and os.path.realpath(path) not in own
        )
        names = [path.as_posix() for path in found if not any(part.startswith(".") for part in path.parts)]
        if not names:
            raise InputError(f"the folder {folder!r} holds no files")
        for name in sorted(names, key=lambda name: (natural_key(name), name)):
            yield from self._in_one_of_many(os.path.join(folder, name), os.path.join(prefix, name))

    def _in_one_of_many(self, path: str, name: str) -> Iterator[Given]:
        """A file of ideals or of graph6 lines gives them all. Any other is one input, as the other commands read it."""
        try:
            with open_binary(path) as stream:
                lines, seen = (line for line in lines_of(stream) if line is not WAITING), list[str]()
                [layout] = blocks.layout_of(lines, self.options, seen)
                if layout == "ideals":
                    yield from self._ideals(chain(seen, lines), name)
                    return
                if layout == "lines" and any(map(blocks.is_one_word, blocks.single_lines(seen, None))):
                    for place, line in enumerate(blocks.single_lines(chain(seen, lines), None), 1):
                        yield Given(line, {"input_name": f"{name}:{place}"})
                    return
            subject, notes, _ = read_source(path, self.options, self.sink, self.characteristic or None)
        except InputError as error:
            yield Given(unread(name, error), {"input_name": name})
            return
        doubts = [str(note) for note in notes if isinstance(note, Doubt)]
        yield Given(subject, {"input_name": name} | ({"input_warnings": doubts} if doubts else {}))


def _is_an_input_itself(key: object) -> bool:
    """A dict of such keys stands for them, as any other iterable does."""
    return blocks.is_one_line(key.strip()) if isinstance(key, str) else not isinstance(key, int)


def _is_a_path(value: object) -> bool:
    if isinstance(value, str):
        return "." in value and "\n" not in value and os.path.isfile(value) and not blocks.is_one_line(value)
    return isinstance(value, os.PathLike)


def _unpacked(given: tuple[Any, ...]) -> tuple[Any, dict[str, Any]]:
    """From (name, input), (input, parameters) or (name, input, parameters). Any other tuple is a matrix."""
    rest, about = list(given), {}
    last = rest[-1] if len(rest) in (2, 3) else None
    if isinstance(last, Mapping) and all(isinstance(key, str) for key in last):
        about["input_parameters"] = as_json(dict(rest.pop()))
    if len(rest) == 2 and isinstance(rest[0], str):
        about = {"input_name": rest.pop(0)} | about
    if len(rest) != 1 or not about:
        return given, {}
    value, inner = _unpacked(rest[0]) if type(rest[0]) is tuple else (rest[0], {})
    return value, about | inner


def _renamed(found: Given, path: str, about: dict[str, Any]) -> Given:
    """The user's name for a file takes the place of its path."""
    name = about.get("input_name", path) + found.about["input_name"].removeprefix(path)
    return found._replace(about=found.about | about | {"input_name": name})
