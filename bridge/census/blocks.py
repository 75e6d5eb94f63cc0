"""Where one input of a file ends and the next starts: at each line, or after a block of lines."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from bridge.census.lines import is_line as is_census_line
from bridge.census.streams import WAITING
from bridge.execution.limits import require
from bridge.files.code import constructors
from bridge.files.declared import dgon, graph6, ideals
from bridge.files.decoding import BROKEN_ROW
from bridge.files.parsed import Options
from bridge.graphs import families

_LINES_TO_JUDGE = 3  # at the start of a file, among which a bad line or a header may stand
_LINES_BEFORE_AN_IDEAL = 200  # at most, such as a banner, packages and settings
_ROW_OF_NUMBERS = re.compile(r"[-0-9,;\s]++")


def is_one_line(text: str) -> bool:
    """Whether this line is a whole input."""
    if is_one_word(text):
        return True
    is_code = constructors.detect(text, Options()) and sum(map(text.count, "([{")) == sum(map(text.count, ")]}"))
    return is_code and not re.fullmatch(r"\[[-0-9 ]*+\]", text)  # as Sage prints a row of a matrix


def is_one_word(text: str) -> bool:
    return is_census_line(text) or families.is_whole_name(text) or graph6.is_line(text) or graph6.is_increment(text)


def is_comment(line: str) -> bool:
    return line[:1] == "#" and not BROKEN_ROW.match(line)


def layout_of(lines: Iterator[Any], options: Options, seen: list[str]) -> Iterator[Any]:
    """Yields WAITING as it comes, and last "lines", "blocks" or "ideals". The lines that it reads go to `seen`."""
    if options.format in ("graph6", "multig", "directg", "dgon"):
        yield "lines"
        return
    content: list[str] = []
    for line in lines:
        if line is WAITING:
            if any(not re.search("[A-Za-z]", text) or is_one_line(text) for text in content):
                break
            yield line
            continue
        seen.append(line)
        if (text := _bare(line)) and not is_comment(text):
            content.append(text)
            if len(content) <= _LINES_TO_JUDGE and is_one_word(text):
                yield "lines"
                return
            if len(content) == _LINES_BEFORE_AN_IDEAL:
                break
    if ideals.is_of_ideals("\n".join(seen), options):
        yield "ideals"
    else:
        yield "lines" if any(map(is_one_line, content[:_LINES_TO_JUDGE])) else "blocks"


def _bare(line: str) -> str:
    line = line.strip()
    return re.sub(r"^>>\w+6<<", "", line) if line[:1] == ">" else line


def single_lines(lines: Iterable[Any], format: str | None) -> Iterator[Any]:
    """In a file for dgon-tools, a graph's name may start as a comment does."""
    for line in lines:
        if line is WAITING or (line := _bare(line)) and (line[0] != "#" or format == "dgon" or not is_comment(line)):
            yield line


def blocks_of(lines: Iterable[Any]) -> Iterator[Any]:
    """A blank line ends a block, and so does a comment after its data, unless a bracket is open."""
    block: list[str] = []
    has_data, depth, counted = False, 0, 0  # `depth` is that of the brackets after so many lines of the block
    for line in chain(lines, [""]):
        if line is WAITING:
            yield line
            continue
        text = _bare(line)
        is_remark = is_comment(text) or text.startswith(("%", "//"))
        if is_remark and has_data:
            recent, counted = "".join(block[counted:]), len(block)
            depth += sum(map(recent.count, "([{")) - sum(map(recent.count, ")]}"))
        if not text or is_remark and has_data and depth <= 0:
            if has_data and not (len(block) == 1 and re.fullmatch(r"Graph [0-9]+:", block[0])):
                yield "\n".join(block)
            block, has_data, depth, counted = [], False, 0, 0
        if text and not is_comment(text):
            block.append(text)
            has_data |= not is_remark
            require("list_length", len(block), "one input has at least {} lines")


def rows_of_a_lone_block(blocks: Iterator[Any]) -> Iterator[Any]:
    """For kernels. Where nothing parts the file into matrices, each row is one, such as a numerical semigroup's."""
    held: list[str] = []
    for block in blocks:
        if block is WAITING:
            yield block
        elif held:
            yield from chain(held, [block], blocks)
            return
        else:
            held.append(block)
    rows = held[0].split("\n") if held else []
    rows = rows[1:] if rows and not re.search("[0-9]", rows[0]) else rows  # a header
    counts = rows[0].split() if rows else []
    is_4ti2 = len(counts) == 2 and counts == [str(len(rows) - 1), str(len(rows[-1].split()))]
    if len(rows) < 2 or is_4ti2 or not all(map(_ROW_OF_NUMBERS.fullmatch, rows)):
        yield from held
        return
    warnings.warn(
        "each row is taken as a matrix of its own, since no blank line parts the rows; if they are one matrix, add "
        "--format lattice",
        stacklevel=2,
    )
    yield from rows


def dgon_blocks(lines: Iterable[Any]) -> Iterator[Any]:
    """The graphs of a dgon-tools file, each as its text. A line that is no edge ends a block that is cut short."""
    block: list[str] = []
    for given in lines:
        if not isinstance(given, str):
            yield given
            continue
        for line in filter(None, map(str.strip, given.splitlines())):
            if block and dgon.edges_announced(line) is None:
                yield "\n".join(block)
                block = []
            block.append(line)
            if len(block) > 1 and len(block) - 2 == dgon.edges_announced(block[1]):
                yield "\n".join(block)
                block = []
    if block:
        yield "\n".join(block)
