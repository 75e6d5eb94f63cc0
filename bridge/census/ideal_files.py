"""The ideals of a file as inputs. A record is the text of an ideal that stands by itself, and else its generators."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from typing import Any

from bridge.algebra.parsing import Parser
from bridge.algebra.polynomials import as_text, frozen
from bridge.census.blocks import is_comment
from bridge.census.inputs import Given, WrittenRecord, unread
from bridge.common.errors import InputError
from bridge.files.declared import ideals
from bridge.files.decoding import decode, head_of
from bridge.files.parsed import FoundIdeals, Options
from bridge.ideals.notation.lists import PlainList
from bridge.ideals.notation.rings import DeclaredRing
from bridge.ideals.notation.script import Fault
from bridge.ideals.notation.texts import WrittenIdeal, ideals_and_faults, ideals_in


def inputs_in(text: str, file_name: str, options: Options) -> Iterator[Given]:
    """Each is named by its file, and by its own name or place if the file has several."""
    starts, blocks = _blocks(text)
    found = _ideals_in(text, starts, blocks, options)
    places = [bisect_right(starts, ideal.line) - 1 for ideal in found]
    in_block = Counter(places)
    for own_name, ideal, place in zip(ideals.names_of([ideal.name for ideal in found]), found, places):
        name = file_name if file_name and len(found) == 1 else f"{file_name}:{own_name}".removeprefix(":")
        block = _tidied(blocks[place]) if blocks and in_block[place] == 1 else ""
        if isinstance(ideal, Fault):
            is_whole = "\n" in block and _tidied(ideal.code) in block and _fails_by_itself(block, ideal, options)
            yield Given(block if is_whole else unread(ideal.code, ideal.error), {"input_name": name})
        elif _stands_by_itself(block, ideal, options):
            yield Given(block, {"input_name": name})
        else:
            yield Given(
                _record_of(ideal), {"input_name": name} | ({"input_warnings": ideal.doubts} if ideal.doubts else {})
            )


def _blocks(text: str) -> tuple[list[int], list[str]]:
    """The parts between blank lines, and the first line of each."""
    starts, blocks, line, place = [], [], 1, 0
    for block in re.finditer(r"(?m)(?:^[ \t]*+\S.*+\n?)++", text):
        line, place = line + text.count("\n", place, block.start()), block.start()
        starts.append(line)
        blocks.append(block[0])
    return starts, blocks


def _tidied(block: str) -> str:
    """As every other block is recorded."""
    return "\n".join(line for line in map(str.strip, block.strip().split("\n")) if not is_comment(line))


def _ideals_in(text: str, starts: list[int], blocks: list[str], options: Options) -> list[WrittenIdeal | Fault]:
    """As one text if that has no fault. Otherwise the blocks are read apart, if each can be an input by itself."""
    found = _all_of(text, 1, options)
    if len(blocks) > 1 and any(isinstance(ideal, Fault) for ideal in found):
        notations = [ideals.notations_of(head_of(block), options) for block in blocks]
        has_ring = [any(kind.ring_mark.search(block) for kind in kinds) for block, kinds in zip(blocks, notations)]
        has_ideal = [any(kind.ideal_mark.search(block) for kind in kinds) for block, kinds in zip(blocks, notations)]
        if all(has_ring) and all(has_ideal) or all(notations) and not any(has_ring):
            return [ideal for start, block in zip(starts, blocks) for ideal in _all_of(block, start, options)]
    return found


def _all_of(text: str, line: int, options: Options) -> list[WrittenIdeal | Fault]:
    """`line` is the text's first. Those that the faults name are counted from there."""
    try:
        clean = decode(text.encode())[0]
        found = ideals_and_faults(clean, ideals.notations_of(head_of(clean), options) or [PlainList])
    except InputError as error:
        return [Fault("", line, text, error)]
    return [ideal._replace(line=ideal.line + line - 1) for ideal in found]


def _stands_by_itself(block: str, ideal: WrittenIdeal, options: Options) -> bool:
    """Whether a worker that reads the block finds the same ideal, as it does in a census of release 0.3.0."""
    try:
        clean = decode(block.encode())[0]
        notations = "\n" in block and ideals.notations_of(head_of(clean), options)
        alone = ideals_in(clean, notations) if notations else []
    except InputError:
        return False
    return [(other.ring, other.generators) for other in alone] == [(ideal.ring, ideal.generators)]


def _fails_by_itself(block: str, fault: Fault, options: Options) -> bool:
    """For the same reason, but for its line."""
    faults = [found for found in _all_of(block, 1, options) if isinstance(found, Fault)]
    return bool(faults) and str(faults[0].error).partition(": ")[2] == str(fault.error).partition(": ")[2]


def _record_of(ideal: WrittenIdeal) -> WrittenRecord:
    ring = ideal.ring
    return WrittenRecord(
        generators=[as_text(frozen(f, ring.ring.rank_of), ring.ring) for f in ideal.generators],
        variables=ring.names,
        characteristic=ring.characteristic,
        degrees=ring.degrees,
        term_order=ring.order_rows,
    )


def found_in(record: dict[str, Any]) -> FoundIdeals:
    degrees, order_rows = (tuple(map(tuple, record[key])) for key in ("degrees", "term_order"))
    ring = DeclaredRing(tuple(record["variables"]), record["characteristic"], degrees, order_rows)
    generators = list(map(Parser(ring.ring).polynomial, record["generators"]))
    return FoundIdeals([WrittenIdeal("", 1, ring, generators, "", [])], "ideal")
