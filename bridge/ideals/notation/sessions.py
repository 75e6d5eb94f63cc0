"""Text copied from an engine's session: commands after prompts, and what the engine printed for them.

A command that the grammar understands is read, and its output only repeats it. Of any other command the output is read
in its place, if it shows a ring or an ideal. What such a command may have changed is unknown from then on.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from bridge.algebra.scanning import Scanner
from bridge.common.errors import InputError, LimitError
from bridge.execution.work import checkpoint
from bridge.ideals.notation.script import Script

_BANNER = re.compile(r"Macaulay2, version|SINGULAR|SageMath|Magma V|Documentation: https|CoCoA")
_ENGINE_ERROR = re.compile(r"(?m)^(?:\S*+ ?error:|   \? |\w*Error\b|Traceback|ERROR|.*?Runtime error|stdio:.*error)")
# A command that only shows what a name stands for.
_SHOWN = re.compile(
    r"""\s*+(?:(?:print|describe|toString|toExternalString|string)[ (]++|write\("", *+)*+(\w++)[ ,"%l2)]*+;?\s*+"""
)
_INDENT = 5  # of the further lines of a command where outputs have labels, as in Macaulay2


@dataclass
class _Exchange:
    """A command without its prompts, and its output. `line` is that of the command."""

    line: int
    typed: list[str] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)
    has_prompt: bool = False


def is_session(script: Script, head: str) -> bool:
    return any(re.search(f"(?m)^(?:{mark.pattern})", head) for mark in (script.prompt, script.label) if mark)


def _has_label(script: Script, line: str) -> bool:
    return bool(script.label and script.label.match(line))


def read_session(script: Script, text: str) -> None:
    first_error: InputError | None = None
    unexplained: InputError | None = None  # from a command whose result no output has shown yet
    for exchange in _exchanges(script, text):
        typed, shown = "\n".join(exchange.typed), "\n".join(exchange.shown)
        shown_line = exchange.line + len(exchange.typed)
        if _ENGINE_ERROR.search(shown):
            raise InputError(f"line {shown_line}: the session shows an error, so a command may not have taken effect")
        error = _read_command(script, typed, exchange.line)
        if error is None and typed.strip():
            continue
        first_error = first_error or error
        printed = _SHOWN.fullmatch(typed)
        defined = script.forget_what_may_change(typed, error) if error is not None and not printed else []
        latest = next(reversed(script.entries), None)
        is_explained = script.printed(shown, shown_line, defined[-1] if defined else printed[1] if printed else "")
        if error is not None and not printed:
            script.doubt(f"the command on line {exchange.line} was not read" + ", but its output was" * is_explained)
        added = next(reversed(script.entries), None)
        if added is not latest and added and (added.is_ideal or not any(other.is_ideal for other in script.entries)):
            unexplained = None
        elif not is_explained and (defined or exchange.has_prompt and not shown.strip()):
            unexplained = unexplained or error
    if error := unexplained or (None if script.entries else script.output_fault or first_error):
        raise error


def _read_command(script: Script, typed: str, line: int) -> InputError | None:
    """The error, if it is not understood. A polynomial by itself is only shown."""
    printed = _SHOWN.fullmatch(typed)
    if printed and printed[1] not in script.values and printed[1] not in script.keywords:
        return InputError(f"line {line}: {printed[1][:40]} is not defined")
    script.is_command = True
    try:
        script.read(typed, line)
    except LimitError:
        raise
    except InputError as error:
        return error
    finally:
        script.is_command = False
    return None


def _exchanges(script: Script, text: str) -> list[_Exchange]:
    """What stands before the first prompt is a banner, an output, or a command that has lost its prompt."""
    assert script.prompt is not None
    lines = text.split("\n")
    first = next((k for k, line in enumerate(lines) if script.prompt.match(line)), len(lines))
    exchanges = _before_the_prompts(script, lines[:first])
    depth, is_open = 0, False
    for number, line in enumerate(lines[first:], first + 1):
        checkpoint("reading", number, len(lines))
        prompt = script.prompt.match(line)
        mark = prompt or script.continuation and script.continuation.match(line)
        if prompt and not is_open:
            exchanges.append(_Exchange(number, has_prompt=True))
            depth = 0
        elif not prompt and not _goes_on(script, exchanges[-1], line, is_open, has_mark=bool(mark)):
            exchanges[-1].shown.append(line)
            is_open = False
            continue
        typed = line[mark.end() :] if mark else line
        exchanges[-1].typed.append(typed)
        depth, is_open = _state_after(script, typed, depth, is_open)
    return exchanges


def _before_the_prompts(script: Script, lines: list[str]) -> list[_Exchange]:
    if _BANNER.search("\n".join(lines)):
        return []
    labels = [k for k, line in enumerate(lines) if _has_label(script, line)]
    if not labels:
        return [_Exchange(1, script.prepared("\n".join(lines)).split("\n"))]
    top = labels[0]
    while top and lines[top - 1][:_INDENT].isspace():
        top -= 1
    return [_Exchange(1, lines[:top]), _Exchange(top + 1, [], lines[top:])]


def _goes_on(script: Script, exchange: _Exchange, line: str, is_open: bool, has_mark: bool) -> bool:
    """Whether a line without the prompt is more of the command."""
    if exchange.shown or _has_label(script, line):
        return False
    if script.continuation is not None:
        return has_mark or is_open and script.lines_matter
    is_indented = line[:_INDENT].isspace() and bool(re.search(r"[^\s0-9,Z]", line))
    return is_open and script.lines_matter or is_indented and script.label is not None


def _state_after(script: Script, line: str, depth: int, is_open: bool) -> tuple[int, bool]:
    """How many brackets are open, and whether the command must go on."""
    scanner, last_kind, last = Scanner(line, script.tokens), "", ""
    while scanner.kind != "end":
        last_kind, last = scanner.kind, scanner.take()
    depth += scanner.depth
    if not last:
        return depth, is_open
    if script.lines_matter:
        return depth, depth > 0 or last_kind == "sign" and last not in ")]};"
    return depth, depth > 0 or last not in (";", "}")
