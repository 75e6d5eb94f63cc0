"""The options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Annotated

from bridge.backends.choice import BACKENDS
from bridge.cli.output import warn
from bridge.cli.parameters import Argument, Option
from bridge.common.errors import InputError
from bridge.execution.limits import DEFAULTS, set_limits
from bridge.files.tokens import whole_number
from bridge.ideals.orders import OWN_ORDER
from bridge.sandpiles.ideals import kinds

IDEALS = kinds.NAMES
ABOUT_IDEALS = ("--backend", "--ideal", "--power", "--symbolic-power", "--characteristic")


def formats() -> Iterable[str]:
    from bridge.files.reading import FORMATS

    return FORMATS


Source = Annotated[
    str,
    Argument(metavar="SOURCE", help="A file, - for standard input, a graph6 string, or a family: complete:5."),
]
Backend = Annotated[
    str | None,
    Option(metavar="NAME", help=f"auto (default), {', '.join(BACKENDS)}.", choices=lambda: ["auto", *BACKENDS]),
]
Compare = Annotated[
    list[str] | None,
    Option(metavar="NAME,NAME", help="The backends to compare.", choices=lambda: BACKENDS),
]
Sink = Annotated[str | None, Option(metavar="LABEL", help="The sink. Default: the last vertex that all can reach.")]
Directed = Annotated[bool | None, Option("--directed/--undirected", help="How to read a file that leaves it open.")]
Lattice = Annotated[bool, Option("--lattice", help="The rows generate a lattice.")]
Kernel = Annotated[bool, Option("--kernel", help="The lattice is the kernel of the file's matrix.")]
Format = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="Default: found from the content. {}.",
        choices=formats,
    ),
]
Weight = Annotated[str | None, Option(metavar="NAME", help="The column or attribute that holds the weights, or none.")]
Ideal = Annotated[
    str | None,
    Option(
        "--ideal",
        metavar="KIND",
        help=f"homogeneous for I_h(G) (default), toppling for I(G), homogenized for I(G)^h, {', '.join(IDEALS[3:-1])}; "
        "given for a file's ideal as it is written.",
        choices=lambda: IDEALS,
    ),
]
Power = Annotated[int | None, Option(metavar="K", help="That power of the ideal.")]
SymbolicPower = Annotated[int | None, Option(metavar="K", help="That symbolic power of a monomial ideal.")]
Name = Annotated[str | None, Option(metavar="NAME", help="One of a file's several ideals, by its name or place.")]
MaxLength = Annotated[int | None, Option(metavar="I", help="Only the first steps of the resolution.")]
MaxDegree = Annotated[int | None, Option(metavar="D", help="Only the generators up to this degree.")]
TermOrder = Annotated[
    str | None,
    Option(metavar="ORDER", help="grevlex, lex, grlex, or weights as in 3,1,2;0,1,0. Default: the file's, or grevlex."),
]
Characteristic = Annotated[int | None, Option(metavar="P", help="0 or a prime. Default: the source's own, or 0.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", help="Give up after this long.")]
Check = Annotated[bool, Option("--check", help="Confirm the answer by an independent computation.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object, with every value in full.")]
Verbose = Annotated[bool, Option("--verbose", help="Say on standard error which routes are tried, and why.")]
Latex = Annotated[bool, Option("--latex", help="Print LaTeX.")]
Limit = Annotated[
    list[str] | None,
    Option(
        metavar="NAME=VALUE",
        help=f"Change a limit; none lifts it. {', '.join(DEFAULTS)}.",
        choices=lambda: DEFAULTS,
    ),
]


def report_ignored(given: Mapping[str, object], where: str) -> None:
    """A line on standard error for each of these options that was given. `given` has their values by flag."""
    for flag, value in given.items():
        if value is not None and value is not False:
            warn(f"{flag} has no effect {where}")


def apply_limits(settings: list[str] | None) -> None:
    for setting in settings or ():
        match = re.fullmatch(r"([\w-]+)=(?:none|([0-9][0-9_]*(?:e[0-9]{1,2})?))", setting.lower())
        if not match:
            raise InputError(f"write a limit as NAME=NUMBER or NAME=none, not {setting!r}")
        set_limits(**{match[1].replace("-", "_"): match[2] and int(Decimal(match[2].replace("_", "")))})  # type: ignore[arg-type]


def split_names(values: list[str] | None) -> list[str] | None:
    return [name.strip() for value in values for name in value.split(",")] if values else None


def integers(text: str, what: str) -> list[int]:
    return [whole_number(word, 0, what) for word in text.strip("[]() ").replace(",", " ").split()]


def term_order(text: str | None) -> str | list[list[int]]:
    if text is None:
        return OWN_ORDER
    if text.isalpha():
        return text
    return [integers(row, "a weight of the term order") for row in re.split(r";|\], *\[", text)]
