"""A ring as a text declares it: the field, the variables, the degrees and the term order."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bridge.algebra.parsing import INDICES
from bridge.algebra.ring import Ring
from bridge.common.concurrency import cached_property
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.ideals.arguments import checked_characteristic
from bridge.ideals.orders import is_well_order

INDEX = rf"(?:_[0-9]++|_?\({INDICES}\)|_\{{{INDICES}\}}|\[{INDICES}\])"
_HIGHEST_ROOT = 64  # that is tried, to tell the size of a finite field from a mistake
_FIELD_BITS = 256  # of the largest size for which that is done


@dataclass(frozen=True)
class DeclaredRing:
    """`characteristic` is None if the text declares no ring. `degrees` are the rows of the grading, and are empty for
    all ones. `order_rows` are the weights of the term order, and are empty for plain grevlex."""

    names: tuple[str, ...]
    characteristic: int | None = None
    degrees: tuple[Vector, ...] = ()
    order_rows: tuple[Vector, ...] = ()
    is_order_sure: bool = True  # among monomials of different multidegrees too

    @cached_property
    def ring(self) -> Ring:
        """To calculate in."""
        return Ring(self.names, self.characteristic or 0, None, tuple(range(len(self.names))))

    @property
    def weights(self) -> Vector | None:
        """The plain degrees, if any are declared."""
        return tuple(map(sum, zip(*self.degrees))) if self.degrees else None

    @cached_property
    def compact(self) -> re.Pattern[str]:
        """The pattern of one variable among others that stand beside it."""
        stems = {stem_of(name): stem_of(name) != name for name in self.names}
        spellings = [re.escape(stem) + f"{INDEX}++" for stem, is_indexed in stems.items() if is_indexed]
        spellings += [re.escape(name) for name in self.names if stem_of(name) == name]
        return re.compile("|".join(sorted(spellings, key=len, reverse=True)) or "(?!)")


def stem_of(name: str) -> str:
    """
    >>> stem_of("x_1_2"), stem_of("x1")
    ('x', 'x1')
    """
    parts = name.split("_")
    while len(parts) > 1 and parts[-1].isdigit():
        parts.pop()
    return "_".join(parts)


def computed(what: str) -> InputError:
    return InputError(
        f"{what} is not read: a file is never run, so what it computes is unknown. Have the engine print the ideal, "
        "or give the code to evaluate"
    )


def unsupported_ring(what: str) -> InputError:
    return InputError(
        f"{what} is not read: ideals here lie in a polynomial ring over QQ or a prime field. To work in another ring, "
        "give the code to evaluate"
    )


def quotient_ring() -> InputError:
    return unsupported_ring("a quotient ring")


def prime_field(size: int) -> int:
    """The characteristic of the field with so many elements."""
    if 1 < size < 2**_FIELD_BITS:
        from flint import fmpz

        if any(fmpz(size).root(k) ** k == size for k in range(2, _HIGHEST_ROOT)):
            raise unsupported_ring(f"an extension field, or another ring with {size} elements,")
    if not size:
        raise unsupported_ring("the ring of integers ZZ, as coefficients,")
    return checked_characteristic(size)


def require_few(count: int) -> None:
    require("variables", count, "the ring has {} variables")


def declared(
    names: Sequence[str], characteristic: int, order: Order | None = None, degrees: Iterable[Sequence[int]] = ()
) -> DeclaredRing:
    """`degrees` has the degree of each variable, as a list. Without an `order` the ring has plain grevlex."""
    require_few(len(names))
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise InputError(f"the ring has the variable {name} twice")
    columns = list(degrees)
    if columns and (len(columns) != len(names) or len(set(map(len, columns))) > 1):
        raise InputError(f"the ring's degrees must be one for each of its {len(names)} variables, all of one length")
    for name, column in zip(names, columns):
        if sum(column) < 1:
            shown = column[0] if len(column) == 1 else f"{tuple(column)}, whose sum is its plain degree"
            raise InputError(f"the ring's degrees must be positive, but {name} has {shown}")
    rows = tuple(zip(*columns))
    return DeclaredRing(
        tuple(names), characteristic, () if rows == ((1,) * len(names),) else rows, order.finished() if order else ()
    )


class Order:
    """A term order that is built block by block. `left` variables are in no block yet."""

    def __init__(self, size: int) -> None:
        require_few(size)
        self._size, self.left = size, size
        self._rows: list[tuple[int, Sequence[int]]] = []  # each with the zeros before it

    def add_weights(self, weights: Sequence[int], skip: int = 0) -> None:
        """For the variables that are left, but for the first `skip` of them."""
        if skip + len(weights) > self.left:
            raise InputError("the ring's order has more weights than there are variables")
        require("basis_entries", len(self._rows) * self._size, "the ring's order has at least {} weights")
        if weights:
            self._rows.append((self._size - self.left + skip, weights))

    def add_block(self, kind: str, weights: Sequence[int]) -> None:
        """`kind` is grevlex, grlex, lex, or invlex, which is lex from the last variable on."""
        size = len(weights)
        self.add_weights(weights if kind in ("grevlex", "grlex") else [])
        places = {"grevlex": range(size - 1, 0, -1), "invlex": range(size - 1, -1, -1)}.get(kind, range(size))
        for place in places:
            self.add_weights([-1 if kind == "grevlex" else 1], skip=place)
        self.left -= size

    def add_matrix(self, rows: Sequence[Sequence[int]]) -> None:
        for row in rows:
            self.add_weights(row)
        self.left -= len(rows)

    def ones(self, count: int | None = None) -> list[int]:
        """The weights of a plain block of so many variables; by default, of all that are left."""
        if count is not None and not 0 <= count <= self.left:
            raise InputError(f"the ring's order has a block of {count} variables, where {self.left} are left")
        return [1] * (self.left if count is None else count)

    def finished(self) -> tuple[Vector, ...]:
        grevlex = Order(self._size)
        grevlex.add_block("grevlex", grevlex.ones())
        if self._rows == grevlex._rows and not self.left:
            return ()
        rows = tuple((*[0] * before, *row, *[0] * (self._size - before - len(row))) for before, row in self._rows)
        if self.left or not is_well_order(rows):
            raise InputError("the ring's order must cover every variable, and put each above 1")
        return rows


def one_block(kind: str, weights: Sequence[int]) -> Order:
    order = Order(len(weights))
    order.add_block(kind, list(weights))
    return order
