"""Macaulay2's output in two dimensions, put on one line.

It prints exponents above their line and indices below it, a fraction around a bar of dashes, and a multidegree as a
column. A long output is cut into pieces, with a rule of dashes between them.

>>> flattened(["       1 2", "ideal (-x , y )", "       3 1   2"], 1)
'ideal ((1/3)*x_1^2, y_2)'
"""

from __future__ import annotations

import re
from itertools import groupby
from typing import NamedTuple

from bridge.common.errors import InputError
from bridge.execution.work import checkpoint
from bridge.ideals.notation.rings import quotient_ring

RULE = re.compile(r" *+-{5,}+ *+")
FRAME = re.compile(r"\+-|(?:\{[-0-9, ]*+\} *+)?\|")  # of a table, or of a matrix after the degree of its row
_BASELINE = re.compile(r"[^\s0-9,Z]|Z(?<!ZZ)(?!Z)|(?<![0-9]),")  # what no row of exponents, indices or numerators has
_SPECIAL = re.compile(r" ++|-++|\{")
_SOFT_SHARE = 3  # Macaulay2 cuts at a gap, unless the piece would then be under a third of the width


class Net(NamedTuple):
    """Rows that lie above each other. At the `joints`, two pieces met that may have had a space between them."""

    rows: list[str]
    baseline: int
    joints: list[int]


def _layout_fault() -> InputError:
    return InputError("cannot follow the layout of this output; have Macaulay2 print it with toString")


def glued(lines: list[str]) -> Net:
    """The pieces side by side."""
    width = max((len(line.rstrip()) for line in lines if RULE.fullmatch(line)), default=0)
    pieces = [[row.rstrip() for row in rows] for is_rule, rows in groupby(lines, _is_rule) if not is_rule]
    baselines = [0] * len(pieces) if _is_framed(pieces[0]) else list(map(_baseline_of, pieces))
    above = max(baselines)
    height = max(above + len(piece) - baseline for piece, baseline in zip(pieces, baselines))
    rows: list[list[str]] = [[] for _ in range(height)]
    joints, column = [], 0
    for piece, baseline, following in zip(pieces, baselines, [*pieces[1:], None]):
        checkpoint("reading", column)
        is_cut = following is not None and _may_be_torn(piece, following, width)
        size = max(map(len, piece)) + (not is_cut)
        for k, row in enumerate(rows):
            row.append((piece[k - above + baseline] if 0 <= k - above + baseline < len(piece) else "").ljust(size))
        column += size
        joints += [column] if is_cut else []
    return Net(list(map("".join, rows)), above, joints)


def _is_rule(line: str) -> bool:
    return bool(RULE.fullmatch(line))


def _is_framed(piece: list[str]) -> bool:
    """A matrix or a table, whose pieces all start at its top."""
    return bool(FRAME.match(piece[0]))


def _baseline_of(piece: list[str]) -> int:
    filled = [k for k, row in enumerate(piece) if row]
    marked = filled if len(filled) == 1 else [k for k in filled if _BASELINE.search(piece[k])]
    if not marked:
        raise _layout_fault()
    return marked[0]


def _may_be_torn(piece: list[str], following: list[str], width: int) -> bool:
    """Whether it may end where the output had no space. Macaulay2 cuts at the last gap that it finds; without one,
    after the last sign; and without that, at the full width."""
    rows, size = [row.ljust(width) for row in piece], max(map(len, piece))
    if any(all(" " in row[k - 1 : k + 1] for row in rows) for k in range(width // _SOFT_SHARE + 1, size)):
        return False
    next_word = re.match(r"[A-Za-z0-9]*+", following[0])
    ends_in_a_sign = len(piece) == 1 and not piece[0][-1:].isalnum()
    return size == width or ends_in_a_sign and next_word is not None and size + len(next_word[0]) >= width


def flattened(rows: list[str], baseline: int) -> str:
    """Every character of the other rows must have its place in the result."""
    width = max(map(len, rows))
    grid = [row.ljust(width + 1) for row in rows]
    main = grid[baseline]
    above = grid[baseline - 1] if baseline else " " * len(main)
    below = grid[baseline + 1] if baseline + 1 < len(grid) else " " * len(main)
    pieces: list[str] = []
    place = placed = 0  # the next column, and the characters taken from other rows
    while found := _SPECIAL.search(main, place):
        checkpoint("reading", place, width)
        start, stop = found.span()
        if found[0] == "{" and below[start] == "{":
            stop = _end_of_column(main, start)
            cells = [row[start + 1 : stop - 1].strip() for row in grid[baseline:] if row[start] == "{"]
            text, taken = "{" + ",".join(cells) + "}", "{}".join(cells[1:]) + "{}"
        else:
            upper, lower = above[start:stop].strip(), below[start:stop].strip()
            text, taken = _with_neighbours(found[0], upper, lower), upper + lower
            text += "*" if taken and main[stop : stop + 1].isalpha() else ""
        pieces += main[place:start], text
        place, placed = stop, placed + len(taken.replace(" ", ""))
    if placed != sum(len(row) - row.count(" ") for row in grid) - (len(main) - main.count(" ")):
        raise quotient_ring() if RULE.fullmatch(main) else _layout_fault()
    return re.sub(r"(?<![\w'])([0-9]++)(?=[A-Za-z])", r"\1*", "".join(pieces)).rstrip()


def _end_of_column(main: str, start: int) -> int:
    depth = 0
    for brace in re.compile("[{}]").finditer(main, start):
        depth += 1 if brace[0] == "{" else -1
        if not depth:
            return brace.end()
    raise _layout_fault()


def _with_neighbours(run: str, upper: str, lower: str) -> str:
    """A run of spaces or dashes, with what stands above and below it."""
    if not upper and not lower:
        return run
    if run[0] == "-":
        if not lower.isdigit() or not (upper.isdigit() or upper == "ZZ"):
            raise (
                quotient_ring()
                if "[" in upper + lower or len(run) > max(len(upper), len(lower)) + 1
                else _layout_fault()
            )
        return "-" * (len(run) - max(len(upper), len(lower))) + f"({upper}/{lower})"
    if run[0] != " " or upper and not upper.isdigit():
        raise _layout_fault()
    index = lower if lower.isalnum() else f"({lower.strip('{}')})"
    return f"_{index}" * bool(lower) + f"^{upper}" * bool(upper) + " " * (len(run) > max(len(upper), len(lower)))


def _is_wrapped_string(lines: list[str]) -> bool:
    """A string is wrapped without rules."""
    starts_with_fraction = bool(re.fullmatch(r"[0-9Z]++ *+", lines[0]))
    is_flush = all(line[:1].strip() and not _is_rule(line) for line in lines)
    return len(lines) > 1 and is_flush and not starts_with_fraction and not _is_framed(lines)


def on_one_line(lines: list[str]) -> str:
    """An output as Macaulay2's input: a table and a matrix of one column become lists. A matrix of one row keeps its
    bars, with a ? at each place where a space may have been lost."""
    if _is_wrapped_string(lines):
        return "".join(map(str.rstrip, lines))
    net = glued(lines)
    rows = [row for row in net.rows if row.strip()]
    if rows[0].startswith("+-"):
        cells = [list(cell) for is_edge, cell in groupby(rows, lambda row: row[0] == "+") if not is_edge]
        inner = [[row.strip().removeprefix("|").removesuffix("|") for row in cell] for cell in cells]
        return "{" + ", ".join(flattened(cell, _baseline_of(cell)) for cell in inner) + "}"
    if not _is_framed(rows):
        return flattened(net.rows, net.baseline)
    if len(rows) > 1:
        if any(len(re.sub(r"^\{[^{}]*+\}|\|", "", line).split()) > 1 for line in lines):
            raise InputError("a matrix of several rows and columns is no list of generators")
        return "| " + " ".join("".join(row.partition("|")[2].split()).removesuffix("|") for row in rows) + " |"
    edges = [0, *net.joints, len(rows[0])]
    row = "?".join(rows[0][start:stop] for start, stop in zip(edges, edges[1:]))
    return row[row.index("|") :].rstrip()
