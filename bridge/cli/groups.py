"""The group command."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import prod
from typing import Annotated

from bridge.cli import options
from bridge.cli.output import number, numbers
from bridge.cli.parameters import Option
from bridge.cli.request import Request, with_source
from bridge.cli.values import DIVISOR_HELP, divisor_of
from bridge.common.text import Typeset
from bridge.ideals.arguments import checked_prime
from bridge.sandpiles.checking.groups import check_order
from bridge.sandpiles.group.reports import factors_of
from bridge.sandpiles.ideals.kinds import with_a_sink
from bridge.sandpiles.sandpile import graph_of


class _Sum(Typeset):
    """Cyclic groups, with equal ones taken together."""

    def __init__(self, factors: Sequence[int]) -> None:
        self._counts = Counter(factors)

    def __str__(self) -> str:
        terms = []
        for order, count in self._counts.items():
            cyclic = f"Z/{number(order)}" if order else "Z"
            terms.append(cyclic if count == 1 else f"({cyclic})^{count}" if order else f"Z^{count}")
        return " x ".join(terms) or "trivial"

    def _latex(self, most: int) -> str:
        terms = []
        for order, count in self._counts.items():
            digits = str(order) if number(order).isdecimal() else rf"\text{{{number(order)}}}"
            terms.append(r"\mathbf{Z}" + (f"_{{{digits}}}" if order else "") + (f"^{{{count}}}" if count > 1 else ""))
        return r" \oplus ".join(terms) or "0"


@with_source(without=options.ABOUT_IDEALS)
def group(
    request: Request,
    sylow: Annotated[int | None, Option(metavar="P", help="Only the Sylow subgroup of this prime.")] = None,
    divisor: Annotated[
        str | None, Option(metavar="DIVISOR", help=f"Also the order of this divisor of degree 0: {DIVISOR_HELP}")
    ] = None,
) -> None:
    """The sandpile group, or one of its Sylow subgroups. With --lattice, Z^n modulo the rows of any integer matrix.

    Example: sandpile group hypercube:6 --sylow 2
    """
    with request.working():
        p = None if sylow is None else checked_prime(sylow)
        D = None if divisor is None else divisor_of(request.graph, divisor)
        order = None if D is None else D.order()
        factors = factors_of(with_a_sink(request.subject), p, request.check)
        if request.check and D is not None and order is not None:
            check_order(graph_of(request.graph), D, order)
    finite = [d for d in factors if d]
    data: dict[str, object]
    parts: list[tuple[str, object]]
    if p is None:
        data = {"invariant_factors": list(factors)}
        parts = [("group", _Sum(factors)), ("invariant factors", numbers(factors))]
    else:
        data = {"p": p, "sylow_factors": list(factors), "p_rank": len(finite)}
        parts = [(f"Sylow {p}-subgroup", _Sum(factors)), (f"{p}-rank", len(finite))]
    of_what = "sylow_order" if p else "group_order" if len(finite) == len(factors) else "torsion_order"
    for name, value in (of_what, prod(finite)), ("divisor_order", order):
        if value is not None:
            data[name] = value
            parts.append((name.replace("_", " ").replace("sylow", "subgroup"), number(value)))
    request.show(parts, lambda: data)
