"""A census's inputs, as the JSON values that its lines record and its workers rebuild them from."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from bridge.census.blocks import dgon_blocks
from bridge.census.columns import BUILT_IN, key_of, prime_of
from bridge.census.lines import ABOUT, FORMAT, FORMAT_VERSION, OF_FAILURES, RESERVED, definitions_in, with_integers
from bridge.census.lines import is_line as is_census_line
from bridge.census.streams import WAITING
from bridge.common.errors import BridgeError, InputError
from bridge.common.integers import is_counting, is_labelled, matrix
from bridge.files.declared import graph6
from bridge.graphs import conversion
from bridge.graphs.simple import SimpleGraph
from bridge.ideals.graded_ideal import own_order_rows_of
from bridge.ideals.lattice_ideal import AnyIdeal
from bridge.sandpiles.ideals.of_simple_graphs import simple_graph_of
from bridge.sandpiles.sandpile import Sandpile
from bridge.storage.saved_inputs import ideal_to_json

_SHOWN_CHARACTERS = 10_000  # of an input that cannot be read


class Given(NamedTuple):
    """An input with what its line is to say of it, by the keys of `lines.ABOUT`."""

    value: Any
    about: dict[str, Any]


class WrittenRecord(dict[str, Any]):
    """The record of what a file writes out, which no dict of a graph is taken for."""


def unread(text: str, error: InputError) -> WrittenRecord:
    """Of what could not be read. As a mere text, out of its file, a later census might read it as something else."""
    return WrittenRecord(unread=text[:_SHOWN_CHARACTERS], reason=str(error))


class Item(NamedTuple):
    """`fault` is why the input is no graph or lattice, if that is already known. An input from an earlier census has
    the `known` values of its columns, and the `earlier` line that they come from."""

    index_in_input: int
    record: Any
    fault: str | None = None
    known: dict[str, Any] | None = None
    earlier: dict[str, Any] | None = None
    about: dict[str, Any] | None = None

    @property
    def options(self) -> dict[str, Any] | None:
        """Those of the earlier census."""
        return None if self.earlier is None else self.earlier["options"]

    @property
    def definitions(self) -> dict[str, str | None]:
        """Those behind the known values."""
        recorded = definitions_in(self.earlier or {})
        return {name: recorded.get(name) for name in self.known or ()}


def items_of(inputs: Iterable[Any], format: str | None, are_simple: bool = False) -> Iterator[Any]:
    """An Item for each input, and each WAITING as it comes. Incremental sparse6 is recorded as the whole graph. Graphs
    that `are_simple` need no sink."""
    index, before = 0, ""
    for given in dgon_blocks(inputs) if format == "dgon" else inputs:
        if given is WAITING:
            yield given
            continue
        item = _with_its_keys(index, given, are_simple) if type(given) is Given else _item_of(index, given, are_simple)
        if isinstance(item.record, str) and item.record[:1] == ";" and graph6.is_increment(item.record):
            try:
                item = item._replace(record=graph6.incremented(before, item.record))
            except InputError:
                item = item._replace(fault="this incremental sparse6 line follows no undirected graph")
        index, before = index + 1, item.record if isinstance(item.record, str) else ""
        yield item


def _with_its_keys(index: int, given: Given, is_simple: bool) -> Item:
    item = _item_of(index, given.value, is_simple)
    return item._replace(about=(item.about or {}) | given.about)


def _item_of(index: int, given: Any, is_simple: bool) -> Item:
    try:
        if isinstance(given, str | bytes):
            text = (given.decode(errors="replace") if isinstance(given, bytes) else given).strip()
            return _from_census(index, text) if text[:1] == "{" and is_census_line(text) else Item(index, text)
        if isinstance(given, dict) and given.get("format") == FORMAT:
            return _from_census(index, json.dumps(given))
        if isinstance(given, WrittenRecord):
            return Item(index, dict(given))
        if isinstance(given, AnyIdeal):
            order_rows = own_order_rows_of(given)
            return Item(index, ideal_to_json(given) | ({"term_order": order_rows} if order_rows else {}))
        if is_labelled(given, 2) and given.shape[0] == given.shape[1] and not is_counting(given.columns):
            given = (
                SimpleGraph.from_edges(*conversion.edges_of_adjacency(given))
                if is_simple
                else Sandpile.from_adjacency(given)
            )
        elif isinstance(given, Mapping) and not hasattr(given, "shape") or hasattr(given, "is_directed"):
            given = simple_graph_of(given) if is_simple else Sandpile(given)
        if isinstance(given, SimpleGraph):
            return Item(index, conversion.simple_to_json(given))
        if isinstance(given, Sandpile):
            return Item(index, given.to_json())
        return Item(index, [list(row) for row in matrix(given, "the input")])
    except BridgeError as error:
        shown = (list(given.nodes), list(given.edges)) if hasattr(given, "nodes") else given
        return Item(index, _without_addresses(repr(shown))[:_SHOWN_CHARACTERS], _without_addresses(str(error)))


def _from_census(index: int, text: str) -> Item:
    try:
        line = json.loads(text)
        record, line["options"] = line["input"], dict(line["options"])
        if line["format_version"] != FORMAT_VERSION:
            return Item(index, record, "this line of a census is from a newer release")
    except (ValueError, LookupError, TypeError):
        return Item(index, text[:200], "this line of a census is damaged or cut short")
    record, about = (
        record if isinstance(record, str) else with_integers(record),
        {k: line[k] for k in ABOUT if k in line},
    )
    return Item(index, record, None, values_in(line), line, about)


def values_in(line: dict[str, Any]) -> dict[str, Any]:
    """The columns of a line that can be taken over."""
    built_in = set(map(key_of, BUILT_IN))
    columns = {} if "disagreement" in line else {key: line[key] for key in line if key not in RESERVED + OF_FAILURES}
    known = {key: with_integers(value) if key in built_in or prime_of(key) else value for key, value in columns.items()}
    if "error" in line:  # the summary of a cross-check is there even if that failed
        known.pop("cross_check", None)
    return known


def _without_addresses(text: str) -> str:
    """A resumed census must meet the same text again."""
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)
