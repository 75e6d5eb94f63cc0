"""What may stand above the data: a title, which is no vertex, edge or damaged row; or names that a program made up."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from bridge.common.errors import InputError
from bridge.files.bare.cells import SAMPLE, Row, Table, filled
from bridge.files.parsed import BY_NETWORKX, Options
from bridge.files.tokens import integer_labels, is_number

MOST_TITLES = 12
_TITLE_WORDS = re.compile(
    r"(?i)\b(?:\w*graphs?|edges?|edgelist|arcs|links|network|matrix|adjacency|laplacian|lattice|vectors|weights|"
    r"neighbou?rs|list|table|data|sheet[0-9]*+|figure|fig|example|title|untitled|export)\b"
)
_SETTING = re.compile(r"(?i)format *+[=:]|^data *+: *+$|^[*@$<]\w|^\[\w++\]$")  # as in the header of some format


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
    return _shape(text) == "letter" or is_like(text, vertices)


def is_like(text: str, vertices: Iterable[str]) -> bool:
    """Whether it is a letter among letters, a word among words, or numbered as one of them is."""
    return _shape(text) in map(_shape, vertices)


def is_next_vertex(name: str, rows: Sequence[Row]) -> bool:
    """Whether the name of a column, such as u or V1, goes with the vertices below it. A word never counts."""
    return _shape(name) != "name" and is_like(name, (cell for row in rows for cell in row.cells[:2]))


def lone_word(line: int, text: str) -> InputError:
    return InputError(
        f"line {line}: {text[:40]!r} can be an isolated vertex, so that the graph is not connected; "
        "if it is only a title, and not the keyword of some format, remove it"
    )


def counts_rows(rows: Sequence[Row]) -> bool:
    """Whether the first column numbers the rows, from 0 as pandas does or from 1 as R does."""
    firsts = [row.cells[0] for row in rows[:SAMPLE]]
    return any(firsts == [str(k) for k in range(start, start + len(firsts))] for start in (0, 1))


def with_corner(table: Table) -> Table:
    """R and pandas put nothing above the names of the rows, so their header is one cell short. This fills it."""
    if len(table.rows) < 2:
        return table
    header, body = table.rows[0], table.rows[1:]
    if any(len(row.cells) != len(header.cells) + 1 for row in body[:SAMPLE]):
        return table
    text = table.first_lines.get(header.line, "")
    is_printed = text.startswith(" ") and counts_rows(body)
    is_quoted = text.startswith('"') and table.first_lines.get(body[0].line, "").startswith('"')
    if header.is_numeric and not is_printed:
        return table
    if is_printed or is_quoted and table.separator == " " or len(header.cells) > 2 or counts_rows(body) and is_quoted:
        return replace(table, rows=[Row(header.line, ["", *header.cells]), *body])
    return table


def without_default_names(table: Table, options: Options) -> Table:
    """Without the names that R (V1, V2, ...) or pandas (0, 1, ...) makes up. Those of pandas label a square matrix."""
    for rest in map(with_corner, under_titles(table)):
        names, body = rest.rows[0].cells, replace(rest, rows=rest.rows[1:], pasted=True)
        has_corner = not names[0]
        numbers = [re.sub("^[VX]", "", name) for name in names[has_corner:]]
        from_r = numbers == [str(k + 1) for k in range(len(numbers))] and not any(map(is_number, names))
        from_r = from_r and not any(names[-1] in row.cells for row in body.sample())
        from_r = from_r and not (options.simple and is_next_vertex(names[-1], body.sample()))
        from_pandas = (
            has_corner and names[1:] == [str(k) for k in range(len(numbers))] and len(body.rows) != len(numbers)
        )
        if body.rows and len(numbers) > 1 and (from_r or from_pandas) and (not has_corner or counts_rows(body.rows)):
            return body.without_first_column() if has_corner else body
    return table


def is_sentence(table: Table) -> bool:
    """Whether the first row is the words of a title, and not cells."""
    return table.separator == " " and bool(_TITLE_WORDS.search(" ".join(table.rows[0].cells)))


def under_titles(table: Table, most: int = 6) -> Iterator[Table]:
    """The table from each row on that could be a header: one with only titles above it."""
    for count, row in enumerate([] if table.pasted else table.rows[:most]):
        yield table.without(count)
        if row.holds_data or _SETTING.search(" ".join(filled(row))):
            return


def without_titles(table: Table) -> Table:
    count = 0 if table.pasted else _title_rows(table)
    if count >= len(table.rows):
        raise InputError("the file holds no graph: no line is an edge or a row of numbers")
    for row in table.rows[:count]:
        if _SETTING.search(" ".join(filled(row))):
            raise InputError(f"line {row.line}: this is the header of a format that is not known here; {BY_NETWORKX}")
    return table.without(count)


def _title_rows(table: Table) -> int:
    """How many rows at the top are no data, and share no vertex with those below."""
    rows = list(table.rows[: 2 * SAMPLE])
    for k, row in enumerate(rows[:MOST_TITLES]):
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
    return MOST_TITLES
