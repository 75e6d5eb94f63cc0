"""Telling a title above the data from a vertex, an edge or a damaged row."""

from __future__ import annotations

import re
from collections.abc import Collection

from bridge.errors import InputError
from bridge.files.bare.cells import SAMPLE, Table, filled
from bridge.files.tokens import integer_labels, is_number

_MOST_TITLES = 12
_TITLE_WORDS = re.compile(
    r"(?i)\b(?:\w*graphs?|edges?|edgelist|arcs|links|network|matrix|adjacency|laplacian|lattice|vectors|weights|"
    r"neighbou?rs|list|table|data|sheet[0-9]*+|figure|fig|example|title|untitled|export)\b"
)


def _shape(label: str) -> str:
    """What labels of one kind have in common: a, b and c; v1 and v20; Alice and Bob."""
    if is_number(label):
        return "number"
    if len(label) <= 2 and label.isalpha():
        return "letter"
    return re.sub(r"[0-9]++", "0", label) if re.search("[0-9]", label) else "name"


def could_be_vertex(text: str, vertices: Collection[str]) -> bool:
    """Whether a lone word could name one more vertex among these. If so it is never skipped as a title."""
    if text in vertices or is_number(text):
        return True
    if _TITLE_WORDS.search(text) or " " in text and not any(" " in label for label in vertices):
        return False
    return _shape(text) == "letter" or _shape(text) in set(map(_shape, vertices))


def lone_word(line: int, text: str) -> InputError:
    return InputError(
        f"line {line}: {text[:40]!r} can be an isolated vertex, so that the graph is not connected; "
        "if it is a title, start the line with #"
    )


def title_rows(table: Table) -> int:
    """How many rows at the top are no data, and share no vertex with those below."""
    rows = list(table.rows[: 2 * SAMPLE])
    for k, row in enumerate(rows[:_MOST_TITLES]):
        cells = [cell for cell in row.cells if cell]
        below = [other for other in rows[k + 1 :] if len(filled(other)) > 1]
        if not below or row.holds_data or len(cells) > 2 and all(map(is_number, cells[1:])):
            return k
        # The next row may be a title too, so it counts only if it is like this one or is all numbers.
        vertices = {cell for other in below[len(below) > 3 :] for cell in other.cells[:2]}
        vertices |= set(below[0].cells[:2]) if len(cells) == 2 or below[0].is_numeric else set()
        numeric = all(other.is_numeric or integer_labels(other.cells[:2]) for other in below[len(below) // 2 :])
        is_worded = bool(_TITLE_WORDS.search(cells[0]))
        if numeric and is_worded and len(cells) == 2 and not any(cells[0] in other.cells for other in below):
            continue  # such as "Graph 1"
        shaped = len(cells) == 2 or len(cells) == 3 and (is_number(cells[2]) or cells[2].startswith("{"))
        shared = vertices & set(cells[:2] if shaped or len(cells) == 3 else cells[:1])
        if shared or shaped and not numeric and not cells[-1].endswith(":"):
            return k
        if len(cells) == len(filled(below[-1])) and any(map(is_number, cells)) and not is_worded:
            return k  # a row like the others, with a word in it
        if len(cells) == 1 and len(filled(below[-1])) <= 3 and could_be_vertex(cells[0], vertices):
            raise lone_word(row.line, cells[0])
    return _MOST_TITLES
