"""The description of a ring that Singular prints in comments, turned into the ring's declaration."""

from __future__ import annotations

import re

from bridge.common.errors import InputError
from bridge.ideals.notation.rings import quotient_ring, unsupported_ring
from bridge.ideals.notation.scope import at_line

_FIELD = r" *+// *+(?:coefficients|characteristic) *+:"
DESCRIPTION = re.compile(rf"^(?:{_FIELD}| *+// ++block ++[0-9]++ : ordering)")  # a line that only a description has
# Up to the first line that is no comment, starts another ring, or heads an ideal.
_WHOLE = re.compile(
    rf"(?m)(?:^polynomial ring, .*+\n)?{DESCRIPTION.pattern}.*+(?:\n(?!{_FIELD}| *+// \w++ ideal *+$) *+//.*+)*+"
)
_BLOCK = re.compile(r"ordering (\w++)\s++// *+: names ++(.*+)((?:\s++// *+: weights .*+)*+)")


def with_rings_declared(text: str, first_line: int = 1) -> str:
    """The other lines keep their numbers."""

    def declaration(description: re.Match[str]) -> str:
        try:
            return _declaration(description[0]) + "\n" * description[0].count("\n")
        except InputError as error:
            raise at_line(first_line + text.count("\n", 0, description.start()), error) from None

    return _WHOLE.sub(declaration, text)


def _declaration(description: str) -> str:
    field = re.search(rf"{_FIELD} *+(\S++)", description)
    if "quotient ring" in description:
        raise quotient_ring()
    if re.search("parameter|minpoly", description) or field and re.search(r"\[|\((?![0-9])", field[1]):
        raise unsupported_ring("an extension field")
    if re.search("noncommutative|letterplace", description):
        raise unsupported_ring("a ring that is not commutative")
    names, orders = list[str](), list[str]()
    for kind, listed, weights in _BLOCK.findall(description):
        names += listed.split() if kind != "a" else []
        orders.append(f"{kind}({','.join(re.findall('-?[0-9]++', weights)) or len(listed.split())})")
    if not field or not re.search(rf"number of vars *+: *+{len(names)}\b", description):
        raise InputError("the description of the ring is not whole; declare the ring, as in ring r = 0, (x, y), dp;")
    return f"ring basering = {field[1]}, ({','.join(names)}), ({','.join(orders)});"
