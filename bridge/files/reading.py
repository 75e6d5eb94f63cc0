"""Reading a graph, a lattice or an ideal from a file.

    bytes -> text -> the format that it declares, or else every complete reading -> one graph, lattice or ideal

A reader accounts for every character: a word that may change the meaning is understood, or the cause of a refusal.
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from bridge.algebra.polynomials import in_brief
from bridge.common.errors import InputError, LimitError
from bridge.common.integers import any_digits
from bridge.execution.work import without_cycle_collection
from bridge.files import binary, comments, foreign
from bridge.files.bare import lists, tables
from bridge.files.bare.strays import stray_words
from bridge.files.code import constructors, sessions
from bridge.files.declared import (
    chipfiring,
    dgon,
    dimacs,
    dot,
    gml,
    graph6,
    ideals,
    latex,
    matrix_market,
    nauty,
    networkx_lists,
    pajek,
    r_matrix,
    xml_graphs,
)
from bridge.files.decoding import content_lines, decode, head_of
from bridge.files.parsed import Doubt, Found, FoundGraph, FoundIdeals, FoundLattice, Ignored, Options
from bridge.files.source import Source
from bridge.graphs.simple import SimpleGraph
from bridge.ideals.arguments import checked_characteristic, require_variables
from bridge.ideals.graded_ideal import problem_of
from bridge.ideals.lattice_ideal import AnyIdeal, LatticeIdeal
from bridge.ideals.polynomials import binomial_sides_of
from bridge.sandpiles.ideals.kinds import Subject
from bridge.sandpiles.sandpile import Sandpile, sandpile_of
from bridge.storage import saved
from bridge.storage.opening import read_bytes

Path = str | os.PathLike[str]


class _Reader(NamedTuple):
    """`detect` sees only the head of the text. A reader that `is_loose` goes by the look of a list of edges."""

    detect: Callable[[str, Options], bool]
    read: Callable[[str, Options], Found]
    is_loose: bool = False


# Tried in this order. What none of them claims must be a complete table.
_READERS = {
    "matrix-market": _Reader(matrix_market.detect, matrix_market.read),
    "gexf": _Reader(xml_graphs.detect_gexf, xml_graphs.read_gexf),
    "graphml": _Reader(xml_graphs.detect_graphml, xml_graphs.read_graphml),
    "nauty": _Reader(nauty.detect, nauty.read),
    "graph6": _Reader(graph6.detect, graph6.read),
    "gml": _Reader(gml.detect, gml.read),
    "dot": _Reader(dot.detect, dot.read),
    "dimacs": _Reader(dimacs.detect, dimacs.read),
    "pajek": _Reader(pajek.detect, pajek.read),
    "chipfiring": _Reader(chipfiring.detect, chipfiring.read),
    "dgon": _Reader(dgon.detect, dgon.read),
    "latex": _Reader(latex.detect, latex.read),
    "r-matrix": _Reader(r_matrix.detect, r_matrix.read),
    "adjlist": _Reader(networkx_lists.detect, networkx_lists.read, is_loose=True),
    "json": _Reader(constructors.detect, constructors.read),
    "multig": _Reader(nauty.detect_text_form, nauty.read_text_form, is_loose=True),
    "directg": _Reader(nauty.detect_text_form, nauty.read_text_form, is_loose=True),
    "arrows": _Reader(lists.detect_arrows, lists.read_arrows, is_loose=True),
    "adjacency-list": _Reader(lists.detect_neighbours, lists.read_neighbours, is_loose=True),
}
_HOLD_TABLES = ("matrix-market", "latex", "r-matrix", "json")  # to which a table's --format still applies
FORMATS = (*ideals.FORMATS, *_READERS, *tables.FORMATS)
_ALIASES = {
    **dict.fromkeys(["g6", "sparse6", "s6", "digraph6", "d6", "dig6"], "graph6"),
    **dict.fromkeys(["edgelist", "edge-list"], "edges"),
    **dict.fromkeys(["dict", "sage", "node-link", "code"], "json"),
    **dict.fromkeys(["csv", "tsv", "auto", "npy", "npz", "xlsx"]),
    **dict.fromkeys(["nauty-multig", "multig-t"], "multig"),
    **dict.fromkeys(["nauty-directg", "directg-t"], "directg"),
    **dict.fromkeys(["dgon-tools", "plain"], "dgon"),
    **dict.fromkeys(["macaulay2", "m2", "singular", "sing", "cocoa", "oscar", "magma", "gfan", "frobby"], "ideal"),
    "matrix": "adjacency",
    "mtx": "matrix-market",
    "lat": "4ti2-lat",
    "mat": "4ti2-mat",
}


def checked_format(name: str | None) -> str | None:
    format = _ALIASES.get(name.lower(), name.lower()) if name else None
    if format is not None and format not in FORMATS:
        raise InputError(f"there is no format {name!r}; the formats are {', '.join(FORMATS)}")
    return format


def _reader_of(head: str, options: Options) -> _Reader | None:
    format = options.format
    if format in _READERS and not (format == "chipfiring" and constructors.detect(head, options)):
        return _READERS[format]
    for name, reader in _READERS.items():
        if format is None:
            allowed = not (options.lattice and (reader.is_loose or name == "graph6"))
        else:
            allowed = name in _HOLD_TABLES or (format, name) == ("edges", "arrows")
        if allowed and reader.detect(head, options):
            return reader
    return None


def parse_text(text: str, options: Options) -> Found:
    """Text that holds a polynomial is a graph only in a format that declares itself, or under a title."""
    head = head_of(text)
    notations = ideals.notations_of(head, options)
    try:
        if notations:
            return ideals.read(text, notations, options)
    except LimitError:
        raise
    except InputError as error:
        if options.format in ideals.FORMATS:
            raise
        return _other_than_an_ideal(text, options, error, ideals.is_plain(notations))
    return _graph_or_lattice(text, options)


def _other_than_an_ideal(text: str, options: Options, fault: InputError, is_plain: bool) -> Found:
    """`fault` is why it is no ideal, although it has the marks of one."""
    head = head_of(text)
    is_likely_an_ideal = not is_plain or ideals.mostly_polynomials(head)
    reader = _reader_of(head, options)
    is_declared = reader is not None and not reader.is_loose
    try:
        found = _graph_or_lattice(text, options)
    except InputError:
        if is_likely_an_ideal or options.as_written and not is_declared:
            raise fault from None
        raise
    if is_declared or isinstance(found, FoundLattice) and not ideals.holds_polynomials(head):
        return found
    if is_likely_an_ideal or isinstance(found, FoundGraph) and ideals.has_polynomial_label(found):
        raise InputError(f"{fault}. If this is a list of edges, use --format edges" if is_plain else str(fault))
    return found


def _graph_or_lattice(text: str, options: Options) -> Found:
    if options.format is None:
        foreign.refuse_foreign_text(head_of(text), options.suffix)
    text, notes = sessions.without_prompts(text)
    head = head_of(text)
    if not any(content_lines(head)):
        raise InputError("the file is empty: it holds no graph")
    if options.format is None and comments.declares_edges(head):
        options = replace(options, format="edges")
    reader = _reader_of(head, options)
    found = reader.read(text, options) if reader else tables.read(comments.without_time_stamps(text), options)
    if isinstance(found, FoundGraph) and (reader is None or reader.is_loose):
        comments.obey_header(found, head, options)
        comments.mention_edges_in_comments(found, text)
    elif isinstance(found, FoundGraph) and (words := stray_words(found)):
        notes.append(Doubt(words))
    found.notes += notes
    return found


def _parse(data: bytes, options: Options) -> Found:
    foreign.refuse_foreign_bytes(data)
    if binary.detect(data):
        table = binary.read(data, options)
        if isinstance(table, FoundGraph) and options.format is None and ideals.has_polynomial_label(table):
            raise InputError("the cells hold polynomials; save them as text, or use --format edges if they are labels")
        return table
    text, notes = decode(data)
    found = parse_text(text, options)
    found.notes += notes
    return found


def _mention_unused_weight(found: Found, options: Options) -> None:
    if options.weight == "none":
        is_unused = not isinstance(found, FoundGraph) or any(weight > 1 for _, _, weight in found.entries)
    else:
        is_unused = options.weight is not None and not options.weights_found
    if is_unused:
        found.notes.append(Ignored(f"--weight {options.weight} has no effect: the file has no weights by that name"))


def build(found: Found, options: Options, sink: Hashable | None, characteristic: int | None = None) -> Subject:
    if not isinstance(found, FoundIdeals) and (options.as_written or options.name is not None):
        kind = "graph" if isinstance(found, FoundGraph) else "lattice"
        raise InputError(f"the file holds a {kind} ({found.format}), and no ideal that is written out")
    if isinstance(found, FoundGraph):
        if options.lattice:
            raise InputError(f"the file holds a graph ({found.format}), not the rows of a lattice")
        return (
            found.build_simple(options.directed) if options.simple else sandpile_of(found.build(options.directed, sink))
        )
    if sink is not None or options.directed is not None:
        raise InputError("the file holds a lattice or an ideal, which has no sink and no direction")
    if isinstance(found, FoundIdeals):
        if options.kernel:
            raise InputError("the file holds an ideal, and not a matrix whose kernel could be taken")
        return ideals.build(found, options, characteristic)
    require_variables(found.size)
    found.notes += ["its kernel taken"] if options.kernel and not found.is_kernel else []
    construct = LatticeIdeal.from_kernel if found.is_kernel or options.kernel else LatticeIdeal
    return construct(found.rows or [(0,) * found.size], characteristic or 0)


def read_source(
    path: Path, options: Options, sink: Hashable | None = None, characteristic: int | None = None
) -> Source:
    data, format = read_bytes(path), checked_format(options.format)
    if saved.is_saved(data):
        return _saved_source(data, os.fspath(path), options, sink, characteristic)
    options = replace(
        options,
        format=format,
        weight="none" if (options.weight or "").lower() == "none" else options.weight,
        lattice=options.lattice or options.kernel or format == "lattice",
        suffix=PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix,
    )
    with any_digits(), without_cycle_collection():
        found = _parse(data, options)
        _mention_unused_weight(found, options)
        try:
            value = build(found, options, sink, characteristic)
        except InputError as error:
            hint = found.hint if isinstance(found, FoundGraph) else ""
            raise type(error)(f"{error} (read as {found.format}{hint})") from None
    return Source(value, [found.format, *found.notes])


def _saved_source(
    data: bytes, name: str, options: Options, sink: Hashable | None, characteristic: int | None
) -> Source:
    ideal, graph = saved.input_of(data, name, sink, characteristic)
    notes = [f"saved result, characteristic {ideal.characteristic}"]
    given = {
        "--format": options.format,
        "--weight": options.weight,
        "--kernel": options.kernel or None,
        "--name": options.name,
        "--directed or --undirected": options.directed,
    }
    notes += [Ignored(f"{flag} has no effect on a saved result") for flag, value in given.items() if value is not None]
    return Source(ideal if graph is None or options.lattice or options.as_written else graph, notes, ideal)


def _warn_of_doubts(path: Path, notes: list[str]) -> None:
    doubts = [note for note in notes if isinstance(note, Doubt)]
    if doubts:
        warnings.warn(f"{os.fspath(path)} was read as {notes[0]}: {'; '.join(doubts)}", stacklevel=3)


def read_sandpile(
    path: Path,
    format: str | None = None,
    directed: bool | None = None,
    sink: Hashable | None = None,
    weight: str | None = None,
) -> Sandpile:
    """The graph in a file, whose format is found from its content.

    `format`, `directed` and `weight` (the name of a column or attribute, or "none") settle what the file leaves open.
    A file with two readings raises InputError, and a doubtful reading, such as a line skipped as a title, warns.

    `path` names the file. `sink` is the label of the sink.

    >>> from pathlib import Path
    >>> _ = Path("triangle.csv").write_text("from,to,weight\\na,b,2\\nb,c,1\\nc,a,1\\n")
    >>> read_sandpile("triangle.csv", sink="a")
    undirected graph, 3 vertices, 4 edges, sink a
    """
    value, notes, _ = read_source(path, Options(format, directed, weight=weight), sink)
    if not isinstance(value, Sandpile):
        raise InputError(
            f"the file holds a lattice or an ideal ({notes[0]}), not a graph; use read_lattice_ideal or read_ideal"
        )
    _warn_of_doubts(path, notes)
    return value


def read_lattice_ideal(
    path: Path,
    format: str | None = None,
    characteristic: int = 0,
    *,
    kernel: bool = False,
    name: str | int | None = None,
) -> AnyIdeal:
    """The ideal of the lattice that a file's rows generate; with `kernel`, and for 4ti2's .mat, the toric ideal of the
    matrix. For a file of binomials, their saturation, with the field, the degrees and the term order of their ring; a
    warning tells if that is larger than their own ideal. A file of monomials gives a `MonomialIdeal`. For other
    polynomials, or for binomials as they are written, use `read_ideal`.

    `path` names the file. `format` names the format, if the content does not settle it. `characteristic` is that of the
    coefficient field: 0 or a prime. `name` chooses among several ideals, as for `read_ideal`.

    >>> from pathlib import Path
    >>> _ = Path("cubic.mat").write_text("2 4\\n1 1 1 1\\n0 1 2 3\\n")
    >>> read_lattice_ideal("cubic.mat").betti_table().totals
    (1, 3, 2)
    """
    options = Options(format, lattice=True, kernel=kernel, name=None if name is None else str(name))
    value, notes, saved_ideal = read_source(path, options, None, checked_characteristic(characteristic) or None)
    assert not isinstance(value, Sandpile | SimpleGraph)
    problem = problem_of(value)
    if saved_ideal is None and problem.is_general:
        other = next(f for f in map(dict, problem.generators) if not binomial_sides_of(f, value.characteristic))
        raise InputError(
            f"{in_brief(other, problem.ring)} is not a difference of two monomials, so its ideal is no lattice ideal; "
            "use read_ideal"
        )
    _warn_of_doubts(path, notes)
    return value


def read_ideal(
    path: Path, format: str | None = None, characteristic: int | None = None, *, name: str | int | None = None
) -> AnyIdeal:
    """The ideal in a file, as it is written and never saturated: a `MonomialIdeal` if all its generators are
    monomials, and else an `Ideal`. The file is parsed, and never run.

    It may be input or output of Macaulay2, Singular or Sage, simple declarations for CoCoA, OSCAR or Magma, a list for
    Frobby or gfan, or plain polynomials. Its ring settles the field, the variables, the degrees and the term order.
    What the file computes raises InputError, and a doubtful reading warns. A saved result gives its ideal.

    `path` names the file. `format` is "polynomials" for a plain list, if the content does not settle that.
    `characteristic` is 0 or a prime, for a file without a ring. Among several ideals, `name` chooses one by its name
    or by its place from 1.

    >>> from pathlib import Path
    >>> _ = Path("two.sing").write_text("ring r = 7, (x, y, z), dp; ideal I = x2-yz, y2-xz; ideal J = xy, z3;")
    >>> read_ideal("two.sing", name="I")
    ideal (x^2 - y*z, y^2 - x*z) in 3 variables, graded by (1, 1, 1), characteristic 7
    """
    options = Options(format, as_written=True, name=None if name is None else str(name))
    p = None if characteristic is None else checked_characteristic(characteristic)
    value, notes, _ = read_source(path, options, None, p)
    assert not isinstance(value, Sandpile | SimpleGraph)
    _warn_of_doubts(path, notes)
    return value
