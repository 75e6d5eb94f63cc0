"""Macaulay2's rings.

field   = "QQ" | "ZZ", "/", prime | "GF", prime
ring    = field, ["monoid"], "[", {variables | option}, "]"
option  = ("Degrees" | "MonomialOrder" | "Weights" | "Heft" | one that changes no answer), "=>", value
"""

from __future__ import annotations

from dataclasses import replace
from operator import mul
from typing import Any, NamedTuple

from bridge.algebra.parsing import require_shallow
from bridge.common.errors import InputError
from bridge.execution.limits import require
from bridge.ideals.notation.rings import DeclaredRing, Order, declared, prime_field, require_few, unsupported_ring
from bridge.ideals.notation.scope import Data, Field
from bridge.ideals.notation.script import Script
from bridge.ideals.notation.variables import numbered_by_macaulay2, range_at, variables_at, with_indices

_IDLE_OPTIONS = ("DegreeRank", "MonomialSize", "Position")  # they change no answer
_OPTIONS = ("Degrees", "MonomialOrder", "Weights", "Heft", *_IDLE_OPTIONS)
_LISTING = ("toList", "splice", "VerticalList")
_OTHER_COEFFICIENTS = ("RR", "CC", "frac", "toField")
_BLOCKS = {"Lex": "lex", "GLex": "grlex", "GRevLex": "grevlex"}
_MOST_REPEATED = 1_000_000  # entries that one n:x makes; a grading of the most variables by as many rows


class _Word(NamedTuple):
    """As in Lex, Lex => 2 or Eliminate 2."""

    name: str
    value: Any = None


def field_at(script: Script) -> Field | None:
    scanner = script.scanner
    if scanner.word.partition("_")[0] in _OTHER_COEFFICIENTS:
        kind = "an extension field, made by" if scanner.word == "toField" else "a ring with the coefficients"
        raise unsupported_ring(f"{kind} {scanner.word[:40]},")
    if scanner.accept("QQ"):
        return Field(0)
    if scanner.accept("ZZ"):
        return Field(prime_field(script.integer(read=script.power) if scanner.accept("/") else 0))
    if not scanner.accept("GF"):
        return None
    if not scanner.accept("("):
        return Field(prime_field(script.integer(read=script.power)))
    size = script.integer()
    if scanner.accept(",") and not scanner.accept("1"):
        raise unsupported_ring("an extension field")
    script.expect(")")
    return Field(prime_field(size))


def ring_at(script: Script, field: Field, needs_degrees: bool = True) -> DeclaredRing | None:
    """Unless it `needs_degrees`, it is read for its field and its variables alone."""
    scanner = script.scanner
    is_enclosed = scanner.word == "(" and scanner.next_word() == "monoid" and scanner.accept("(")
    if not scanner.accept("monoid") and scanner.word != "[":
        return None
    names: list[str] = []
    options: dict[str, list[Any]] = {}

    def part() -> None:
        if scanner.next_word() != "=>":
            names.extend(_variables(script))
            require_few(len(names))
        elif scanner.accept("Variables"):
            script.expect("=>")
            names.extend(with_indices(["p"], [range(max(0, script.integer()))]))
        elif scanner.word in _OPTIONS:
            option, _ = scanner.take(), scanner.take()
            options[option] = _items(script, 0)
        else:
            raise unsupported_ring(f"a ring with the option {scanner.word[:40]}")

    script.listed(part)
    if is_enclosed:
        script.expect(")")
    return _with_options(names, field, options if needs_degrees else {})


def _variables(script: Script) -> list[str]:
    scanner = script.scanner
    scanner.accept("symbol")
    if scanner.word != "vars" or scanner.next_word() in (",", "]"):
        return variables_at(script)
    scanner.take()
    ranges = script.listed(lambda: range_at(script)) if scanner.word in "({" else [range_at(script)]
    require_few(sum(map(len, ranges)))
    return [numbered_by_macaulay2(k) for numbers in ranges for k in numbers if numbers.step > 0]


def _items(script: Script, depth: int) -> list[Any]:
    """One value; or all those of a sequence, which join the list that it stands in."""
    require_shallow(depth)
    scanner, known = script.scanner, script.value_ahead()
    if isinstance(known, Data):
        return [script.data()]
    if scanner.accept(*_LISTING):
        inner = _items(script, depth + 1)
        return inner if len(inner) == 1 and isinstance(inner[0], list) else [inner]
    if scanner.word in ("{", "("):
        is_list = scanner.word == "{"
        inner = [item for items in script.listed(lambda: _items(script, depth + 1)) for item in items]
        return [inner] if is_list else inner
    if scanner.kind == "name" and known is None:
        word = scanner.take()
        if word not in (*_BLOCKS, *_OPTIONS, "Eliminate", "ProductOrder", "Up", "Down"):
            raise unsupported_ring(f"a ring with {word[:40]} among its options")
        has_value = scanner.accept("=>") or scanner.word not in (",", "}", ")", "]")
        return [_Word(word, _items(script, depth + 1) if has_value else None)]
    first = script.integer(depth)
    if scanner.accept(".."):
        last = script.integer(depth)
        require_few(last - first + 1)
        return list(range(first, last + 1))
    if not scanner.accept(":"):
        return [first]
    require_few(first)
    repeated = _items(script, depth + 1)
    if first * _size(repeated) > _MOST_REPEATED:
        require("variables", first * _size(repeated), "the ring's options repeat {} numbers")
    return max(first, 0) * repeated


def _size(value: Any) -> int:
    return 1 + sum(map(_size, value)) if isinstance(value, list | tuple) else 1


def _flat(value: Any) -> list[Any]:
    return [inner for item in value for inner in _flat(item)] if isinstance(value, list) else [value]


def _integers(value: Any, what: str) -> list[int]:
    numbers = _flat(value)
    if not all(isinstance(number, int) for number in numbers):
        raise InputError(f"the ring's {what} must be integers")
    return numbers


def _with_options(names: list[str], field: Field, options: dict[str, list[Any]]) -> DeclaredRing:
    given = options.get("Degrees", [[1] * len(names)])
    listed = given[0] if len(given) == 1 and isinstance(given[0], list) else given
    degrees = [_integers(degree, "Degrees") for degree in listed]
    ring = declared(names, field.characteristic, None, degrees or [[]] * len(names))
    weights, is_sure = _hefts(degrees, _integers(options.get("Heft", []), "Heft"))
    order = Order(len(names))
    for row in _rows(options.get("Weights", [])):
        order.add_weights(row)
    for part in _flat(options.get("MonomialOrder", [])):
        _add_part(order, _Word("GRevLex", [part]) if isinstance(part, int) else part, weights, is_sure)
    _add_grevlex(order, order.left, weights, is_sure)
    return replace(ring, order_rows=order.finished(), is_order_sure=is_sure)


def _rows(value: list[Any]) -> list[list[int]]:
    """The option Weights has one row, or a list of rows."""
    rows = (
        value[0] if value and isinstance(value[0], list) and all(isinstance(row, list) for row in value[0]) else [value]
    )
    return [_integers(row, "Weights") for row in rows]


def _hefts(degrees: list[list[int]], heft: list[int]) -> tuple[list[int], bool]:
    """The weights by which GRevLex compares, and whether they are surely those that Macaulay2 takes.

    Without a Heft, it takes the first entries of the degrees if those are positive. Otherwise it finds a combination
    of the entries, which is their sum if each degree has a single 1."""
    if heft:
        return [sum(map(mul, heft, degree)) for degree in degrees], True
    if all(degree[0] > 0 for degree in degrees):
        return [degree[0] for degree in degrees], True
    return list(map(sum, degrees)), all(sum(map(abs, degree)) == 1 for degree in degrees)


def _add_part(order: Order, part: Any, weights: list[int], is_sure: bool) -> None:
    if not isinstance(part, _Word) or part.name not in (
        *_BLOCKS,
        *_IDLE_OPTIONS,
        "Weights",
        "Eliminate",
        "ProductOrder",
    ):
        raise InputError("the ring's MonomialOrder has a part that is no order")
    if part.name in _IDLE_OPTIONS:
        return
    numbers = _integers(part.value or [], "MonomialOrder")
    size = len(order.ones(numbers[0] if numbers else None)) if part.name != "Weights" and _is_one_number(part) else 0
    if part.name == "Weights" or part.name == "Eliminate":
        order.add_weights(numbers if part.name == "Weights" else order.ones(size))
    elif part.name == "ProductOrder":
        for count in numbers:
            _add_grevlex(order, len(order.ones(count)), weights, is_sure)
    elif part.name == "GRevLex" and not _is_one_number(part):
        order.add_block("grevlex", numbers)
    elif part.name == "GRevLex":
        _add_grevlex(order, size, weights, is_sure)
    elif _is_one_number(part):
        order.add_block(_BLOCKS[part.name], order.ones(size))
    else:
        raise InputError(f"the ring's order {part.name} takes one number")


def _is_one_number(part: _Word) -> bool:
    """Or none."""
    return part.value is None or len(part.value) == 1 and isinstance(part.value[0], int)


def _add_grevlex(order: Order, size: int, weights: list[int], is_sure: bool) -> None:
    if not is_sure and 0 < size < len(weights):
        raise InputError("with these Degrees, the blocks of the ring's order depend on its Heft; give that option too")
    order.add_block("grevlex", weights[len(weights) - order.left :][:size])
