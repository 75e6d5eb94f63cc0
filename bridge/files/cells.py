"""Text as rows of cells, with the separator found from the text."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from bridge.errors import InputError
from bridge.files.decoding import content_lines
from bridge.files.tokens import is_number


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_numeric(self) -> bool:
        return all(map(is_number, filter(None, self.cells)))

    @property
    def holds_data(self) -> bool:
        """Such a row is never passed over as a title."""
        cells = list(filter(None, self.cells))
        return self.is_numeric or 2 * sum(map(is_number, cells)) > max(2, len(cells))


@dataclass
class Table:
    """A `pasted` table came in brackets, so it has no title and no labels."""

    rows: list[Row]
    separator: str = " "
    pasted: bool = False
    notes: list[str] = field(default_factory=list)

    def without(self, count: int, why: str = "a title") -> Table:
        notes = [f"line {row.line} skipped as {why}" for row in self.rows[:count]]
        return Table(self.rows[count:], self.separator, self.pasted, self.notes + notes)


def _separator(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"|\{.*\}|\([^()]*\)', "x", line) for line in lines[-200:]]
    for separator in "\t;,|":
        # A separator that only ends lines separates nothing, and neither does a decimal comma.
        using = [line for line in bare if separator in line.strip(f" \t{separator}" if separator != "|" else " \t|")]
        if not using or 2 * len(using) < len([line for line in bare if line.strip(f" \t{separator}")]):
            continue
        cells = [cell.split() for line in using for cell in line.split(separator)]
        spaced_numbers = sum(len(words) > 1 and all(map(is_number, words)) for words in cells)
        if separator == "," and all(re.fullmatch(r"\s*\S+\s+(\S+\s+)*[-+−]?[0-9]+,[0-9]+\s*", line) for line in using):
            if all(
                line.split()[-1].count(",") == 1 and (line.count(",") > 1 or len(line.split()) > 2) for line in using
            ):
                continue
        if separator == "\t" and (
            2 * spaced_numbers >= len(using) or any(" " in s.strip() and "\t" not in s for s in bare[3:])
        ):
            return " "
        return separator
    return " "


def _split(number: int, line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r"\s#.*", "", line).strip().rstrip(",;").strip("|")
        return [word.strip('"') for word in re.findall(r'"[^"]*"|\{.*\}|\([^()]*\)(?!\S)|\S+', line)]
    line, attributes = re.fullmatch(r"(.*?)((?<![\"'])\{[^\"]*\}\s*)?", line, re.DOTALL).groups()  # type: ignore[union-attr]
    line = re.sub(r"\s#\s[^\"]*$", "", line.strip(" |") if separator == "|" else line)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except (csv.Error, StopIteration):
        raise InputError(f"line {number}: cannot split this line into cells") from None
    if attributes and cells:
        cells[-1] += attributes
    return [re.sub(r"^(?:='(.*)'|=\"(.*)\"|'(.*)')$", lambda m: m[m.lastindex or 0], cell.strip()) for cell in cells]


def _records(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Lines, with a quoted cell that holds a line break put back together."""
    records: list[tuple[int, str]] = []
    for number, line in lines:
        if (
            records
            and records[-1][1].count('"') % 2
            and re.search(r'(^|[,;\t])"[^"]*$', records[-1][1].replace('""', ""))
        ):
            records[-1] = records[-1][0], f"{records[-1][1]}\n{line}"
            if number - records[-1][0] > 20:
                raise InputError(f"line {records[-1][0]}: this quotation mark is never closed")
        else:
            records.append((number, line))
    return records


def split_table(text: str) -> Table:
    lines = content_lines(text)
    if re.search(r"(?m)^o[0-9]+ = \|", text):  # a Macaulay2 session: only the lines between bars are the matrix
        lines = [(number, line[line.index("|") :]) for number, line in lines if line.count("|") == 2]
    if lines and (hint := re.fullmatch(r'(?i)\s*"?sep=([,;\t|])"?[,;\s]*', lines[0][1])):
        separator, lines = hint[1], lines[1:]
    else:
        separator = _separator([line for _, line in lines])
    rows = [Row(number, _split(number, line, separator)) for number, line in _records(lines)]
    # A label may start with a comment sign, if it is seen further along some other line.
    if marked := {cell for row in rows for cell in row.cells[1:] if cell.startswith(("#", "%"))}:
        for number, line in enumerate(text.split("\n"), 1):
            if line.startswith(("#", "%")) and line.split(separator)[0] in marked:
                rows.append(Row(number, _split(number, line, separator)))
        rows.sort()
    rows = [row for row in rows if not all(re.fullmatch(r"|:?[-=]{3,}:?", cell) for cell in row.cells)]
    width = max((k + 1 for row in rows for k, cell in enumerate(row.cells) if cell), default=0)
    start = min((next(k for k, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return Table([Row(row.line, row.cells[start:width]) for row in rows], separator)


def filled(row: Row) -> list[str]:
    """The cells up to the last that is not empty."""
    cells = list(row.cells)
    while cells and not cells[-1]:
        cells.pop()
    return cells
