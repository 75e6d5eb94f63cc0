"""From an input's record back to its graph or ideal."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from bridge.census.blocks import is_one_line
from bridge.census.inputs import Item
from bridge.census.settings import Settings
from bridge.common.errors import InputError
from bridge.files.code import constructors
from bridge.files.declared import dgon, graph6, ideals, nauty
from bridge.files.decoding import BROKEN_ROW, decode
from bridge.files.parsed import Doubt, Found, Options
from bridge.files.reading import build, parse_text
from bridge.graphs import conversion, families
from bridge.graphs.simple import SimpleGraph
from bridge.ideals.lattice_ideal import LatticeIdeal, with_own_order
from bridge.sandpiles.ideals.kinds import Subject
from bridge.sandpiles.sandpile import Sandpile, sandpile_of
from bridge.storage.saved_inputs import ideal_from_json, in_characteristic


def subject_of(item: Item, settings: Settings) -> tuple[Subject, list[Doubt]]:
    """With the doubts about its reading."""
    if item.fault:
        raise InputError(item.fault)
    options = settings.reading
    found = _found_in(item.record, options, settings)
    if not isinstance(found, Found):
        return found, []
    subject = build(found, options, settings.sink, settings.characteristic or None)
    return subject, [note for note in found.notes if isinstance(note, Doubt)]


def _found_in(record: Any, options: Options, settings: Settings) -> Found | Subject:
    if isinstance(record, str):
        return _in_text(record, options, settings)
    if isinstance(record, dict) and "unread" in record:
        raise InputError(record["reason"])
    if isinstance(record, dict) and "generators" in record:
        from bridge.census.ideal_files import found_in

        return found_in(record)
    if isinstance(record, dict) and "variables" in record:
        ideal = ideal_from_json(in_characteristic(record, settings.characteristic or record["characteristic"]))
        return with_own_order(ideal, tuple(map(tuple, record.get("term_order", ()))))
    if isinstance(record, list) and settings.lattice:
        return (LatticeIdeal.from_kernel if settings.kernel else LatticeIdeal)(record, settings.characteristic)
    is_matrix = isinstance(record, list)
    if options.simple:
        from_json = conversion.simple_from_json
        return SimpleGraph.from_edges(*conversion.edges_of_adjacency(record)) if is_matrix else from_json(record)
    return _with_sink(
        Sandpile.from_adjacency(record) if is_matrix else sandpile_of(conversion.from_json(record)), settings
    )


def _in_text(record: str, options: Options, settings: Settings) -> Found | Sandpile:
    if settings.format == "dgon":
        return dgon.read(record, options)
    if settings.format in ("multig", "directg"):
        return nauty.read_text_form(record, options)
    if graph6.is_line(record):
        return graph6.read_line(record, 0)
    if "\n" not in record and families.is_family(record):
        return _with_sink(Sandpile.from_family(record), settings)
    is_table = not is_one_line(record) and (settings.lattice or re.fullmatch("[01] ?:?", record))
    if "\n" in record or is_table or BROKEN_ROW.match(record) or ideals.is_of_ideals(record, options):
        return parse_text(decode(record.encode())[0], _of_block(record, options))
    if nauty.text_form(record):
        raise InputError("this looks like a line of nauty's multig -T or directg -T; use --format multig or directg")
    if not constructors.detect(record, options):
        return graph6.read_line(record, 0)
    is_matrix = record.startswith("[[") and not settings.lattice and settings.format is None
    return constructors.read(record, replace(options, format="adjacency") if is_matrix else options)


def _with_sink(graph: Sandpile, settings: Settings) -> Sandpile:
    return graph if settings.sink is None else graph.with_sink(conversion.label_named(graph.vertices, settings.sink))


def _of_block(text: str, options: Options) -> Options:
    """In a file of many, a square of zeros and ones is a matrix, however small."""
    rows = [line.split() for line in text.split("\n")]
    is_matrix = all(len(row) == len(rows) and set(row) <= {"0", "1"} for row in rows)
    return replace(options, format="adjacency") if is_matrix and not options.format and not options.lattice else options
