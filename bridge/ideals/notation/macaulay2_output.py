"""Where Macaulay2's outputs stand in a text: under their labels in a session, or bare as `print` leaves them."""

from __future__ import annotations

import re
from dataclasses import dataclass

from bridge.common.errors import InputError
from bridge.execution.work import checkpoint
from bridge.ideals.notation.nets import FRAME, RULE, on_one_line
from bridge.ideals.notation.rings import quotient_ring
from bridge.ideals.notation.scope import at_line

LABEL = re.compile(r"( *+o[0-9]++ )([=:]) ")
_STARTS = re.compile(r"(?:monomialI|i)deal\b|\{|QQ\[|GF |-{2,}+\[|\+-|\|")
_CELL = re.compile(r"\{(?:[^{}]|\{[^{}]*+\})*+\}|[^\s{]++|\{")
_QUOTIENT_RING = re.compile(r"(?m)^ *+(?:QQ|GF [0-9]++|-{2,}+)\[.*\] *+\n(?:[ 0-9,]*+\n)?-{5,}+ *+\n.*?\w")
_SECOND_DIMENSION = re.compile(r"(?m)^(?: [ 0-9,]*+(?:\{.*)?| *+ZZ| *+-{5,}+|\+-.*|(?:\{[-0-9, ]*+\} *+)?\|.*) *+$")


@dataclass
class Output:
    """`value` and `kind` are the rows of the value and of its type, without the labels. `line` is that of the label."""

    line: int
    value: list[str]
    kind: list[str]
    has_quotient_ring: bool = False  # which is printed as a fraction


def labelled_outputs(lines: list[str], first_line: int) -> list[Output]:
    labels = [(k, found) for k, line in enumerate(lines) if (found := LABEL.match(line))]
    tops = [_top_of(lines, k, len(found[0]), found[2]) for k, found in labels]
    outputs: list[Output] = []
    for (k, found), top, end in zip(labels, tops, [*tops[1:], len(lines)]):
        margin = len(found[0])
        if any(line[:margin].strip() for j, line in enumerate(lines[top:end], top) if j != k):
            raise InputError(f"line {first_line + k}: the rows of this output are not aligned as Macaulay2 prints them")
        rows = "\n".join(line[margin:].rstrip() for line in lines[top:end]).strip("\n").split("\n")
        if found[2] == "=" or not outputs or outputs[-1].kind:
            outputs.append(Output(first_line + k, rows if found[2] == "=" else [], []))
        if found[2] == ":":
            outputs[-1].kind.extend(rows)
        is_over_a_bar = re.search(r"-{5,}+(?![-\[])", lines[k]) and any("[" in line for line in lines[top:k])
        outputs[-1].has_quotient_ring |= bool(is_over_a_bar)
    return outputs


def _top_of(lines: list[str], label: int, margin: int, sign: str) -> int:
    """The first row of the output whose label is on that line. A blank line parts it from the one before, unless an
    editor has removed that."""
    top = label
    while top and lines[top - 1].strip() and not lines[top - 1][:margin].strip():
        top -= 1
    if not top or not lines[top - 1].strip():
        return top
    may_be_raised = sign == "=" or re.search(r"--|Matrix", lines[label])
    return label - 1 if top < label and may_be_raised and re.fullmatch(r"[ 0-9Z]*+", lines[label - 1]) else label


def with_bare_outputs_flat(text: str) -> str:
    """Each output without a label is put on its first line. The other lines keep their numbers."""
    if not _SECOND_DIMENSION.search(text):
        return text
    if quotient := _QUOTIENT_RING.search(text):
        raise at_line(text.count("\n", 0, quotient.start()) + 1, quotient_ring())
    lines, k = text.split("\n"), 0
    while k < len(lines):
        checkpoint("reading", k, len(lines))
        start, stop = _extent(lines, k) if _STARTS.match(lines[k]) else (k, k + 1)
        if stop - start > 1 or FRAME.match(lines[k]) and lines[k][0] == "{":
            try:
                flat = on_one_line(lines[start:stop])
            except InputError as error:
                raise at_line(k + 1, error) from None
            lines[start:stop] = [flat if j == k else "" for j in range(start, stop)]
        k = stop
    return "\n".join(lines)


def _extent(lines: list[str], baseline: int) -> tuple[int, int]:
    """The first line of the output on that line, and the one after its last."""

    def line(k: int) -> str:
        return lines[k] if 0 <= k < len(lines) else ""

    main, stop = line(baseline), baseline + 1
    if FRAME.match(main):
        while FRAME.match(line(stop)):
            stop += 1
        return baseline, stop
    start, depth = baseline - ("{" not in line(baseline - 1) and _belongs_to(line(baseline - 1), main)), 0
    while True:
        depth += main.count("(") - main.count(")")
        while _belongs_to(line(stop), main) and (stop == baseline + 1 or "{" in line(stop)):
            is_followed = _STARTS.match(line(stop + 1)) and not FRAME.match(line(stop + 1)) and "{" not in line(stop)
            if is_followed and main[0] != "-" and _belongs_to(line(stop), line(stop + 1)):
                raise InputError(f"line {stop + 1} can belong to the line above or to the one below; add a blank line")
            stop += 1
        stop += depth > 0 and not line(stop).strip() and bool(RULE.fullmatch(line(stop + 1)))
        if depth <= 0 or not RULE.fullmatch(line(stop)):
            return start, min(stop, len(lines))
        baseline = stop + 1 + bool(re.fullmatch("[ 0-9]*+", line(stop + 1)))  # that of the next piece
        main, stop = line(baseline), baseline + 1


def _belongs_to(row: str, main: str) -> bool:
    """Whether all that the row has stands at a fraction's bar, under the top of a column, or in the gap that is left
    for it after a variable."""
    for cell in _CELL.finditer(row):
        start, stop = cell.span()
        under, is_number = main[start:stop], bool(re.fullmatch("[0-9][0-9,]*+|ZZ", cell[0]))
        is_after_a_name = bool(re.fullmatch(r"[\w']", main[start - 1 : start]))
        is_in_a_gap = not under.strip() and main[stop : stop + 1] not in ("+", "-") and is_after_a_name
        is_in_a_column = cell[0][0] == under[:1] == "{" and start > 0
        if not is_in_a_column and not (is_number and (under == "-" * len(cell[0]) or is_in_a_gap)):
            return False
    return bool(row.strip())
