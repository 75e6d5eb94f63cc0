"""OSCAR's simple declarations.

ring    = ("polynomial_ring" | "graded_polynomial_ring"), "(", field, ",", variables, [",", weights], ")"
        | field, "[", names, "]"
target  = the ring's name, and for each list of variables either one name or a tuple of them
operand = "ideal", "(", [ring's name, ","], items, ")"
"""

from __future__ import annotations

import re
from itertools import product
from math import prod
from typing import Any, NamedTuple

from bridge.algebra.parsing import Term, plain_name
from bridge.algebra.polynomials import Terms
from bridge.algebra.scanning import lexicon
from bridge.common.errors import InputError
from bridge.ideals.notation.rings import (
    DeclaredRing,
    declared,
    one_block,
    prime_field,
    quotient_ring,
    require_few,
    unsupported_ring,
)
from bridge.ideals.notation.scope import Field, Generators, variables_of
from bridge.ideals.notation.script import LINE_COMMENT, Script

_CONSTRUCTORS = ("polynomial_ring", "graded_polynomial_ring", "PolynomialRing", "GradedPolynomialRing")
_QUERIES = "println print show groebner_basis free_resolution betti_table minimal_betti_table dim codim degree gens"
_TARGETS = re.compile(r"\(?\w++ *+,[\w ,()]*+=(?![=>])")
_MATRIX = re.compile(r"\[((?:\s*+-?[0-9]{1,99}\s*+;?)++)\]")


class _Family(NamedTuple):
    """Variables with one stem, as in :x => 1:3. `sizes` has the number of values of each index."""

    names: list[str]
    sizes: tuple[int, ...]


class Oscar(Script):
    title = "OSCAR"
    tokens = lexicon(
        comment=rf"#=(?s:.*?)(?:=#|\Z)|#.*|(?<![^\n])[ \t]*+(?:using|import) [^\n;]*+|{LINE_COMMENT}",
        signs="=>|//|==",
        string=r'"[^"\n]*+"',
    )
    ring_mark = re.compile(
        rf"(?m)(?:^|[;>])[ \t(]*+\w++ *+,[\w ,()]*+= *+"
        rf"(?:(?:{'|'.join(_CONSTRUCTORS)})\(|(?:QQ|GF\(\w++\)|\w++)\[[:\"])"
    )
    ideal_mark = ring_mark
    constructors = frozenset(["ideal"])
    queries = frozenset(_QUERIES.split())
    keywords = constructors | queries
    lines_matter, division = True, ("/", "//")
    prompt = re.compile(r" *+julia>(?: |$)")

    def statement(self) -> None:
        scanner, found = self.scanner, self.scanner.sees(_TARGETS)
        if found is None:
            return super().statement()
        name, *targets = re.findall(r"\([^()]*+\)|\w++", found[0].removeprefix("("))
        scanner.take_up_to(found.end() - 1)
        self.expect("=")
        ring, families = self._ring()
        self.end_statement()
        if len(targets) != len(families):
            raise self.fault("each list of the ring's variables needs one name, or one tuple of names")
        self.values[name] = ring = self.declare(ring, binds=False)
        start = 0
        for target, family in zip(targets, families):
            self._bind(target, family, ring, start)
            start += len(family.names)

    def _bind(self, target: str, family: _Family, ring: DeclaredRing, start: int) -> None:
        """A family's own indices may start anywhere, but its array's start at 1."""
        stop, names = start + len(family.names), re.findall(r"\w++", target)
        if target[0] == "(" and len(names) != len(family.names):
            raise self.fault(f"{len(names)} names cannot take {len(family.names)} variables")
        if target[0] != "(" and len(family.sizes) == 1:
            self.values[target] = Generators(ring, self.variables_as_list(ring).polynomials[start:stop], False)
            return
        if target[0] != "(":
            self.values.pop(target, None)
            names = _by_columns(target, [range(1, size + 1) for size in family.sizes]) if family.sizes else names
        self.values |= zip(names, variables_of(ring)[start:stop])

    def field(self) -> Field | None:
        scanner = self.scanner
        if scanner.word == "QQ" and scanner.next_word() != "(" and scanner.accept("QQ"):
            return Field(0)
        if not scanner.accept("GF"):
            return None
        size, *rest = self.listed(self.data) or [0]
        if not isinstance(size, int) or rest not in ([], [1]):
            raise unsupported_ring("an extension field")
        return Field(prime_field(size))

    def _ring(self) -> tuple[DeclaredRing, list[_Family]]:
        scanner = self.scanner
        if scanner.word == "quo":
            raise quotient_ring()
        constructor = scanner.accept(*_CONSTRUCTORS)
        if not constructor:
            p = self.coefficients()
            given, weights = [self.listed(self.data)], None
        else:
            self.expect("(")
            p = self.coefficients()
            given, weights = self._arguments(is_graded="raded" in constructor)
        families = _families(given)
        names = [name for family in families for name in family.names]
        degrees = [weight if isinstance(weight, list) else [weight] for weight in weights or ()]
        if not all(isinstance(entry, int) for degree in degrees for entry in degree):
            raise self.fault("the ring's weights must be integers")
        order = one_block("grevlex", [degree[0] for degree in degrees]) if set(map(len, degrees)) == {1} else None
        return declared(names, p, order, degrees), families

    def _arguments(self, is_graded: bool) -> tuple[list[Any], Any]:
        """The variables, and the weights if there are any."""
        scanner, given, weights = self.scanner, list[Any](), None
        while scanner.accept(",", ";") and scanner.word != ")":
            option = scanner.word if scanner.next_word() == "=" else ""
            if option not in ("", "weights", "cached"):
                raise unsupported_ring(f"a ring with the option {option[:40]}")
            if option:
                scanner.take(), scanner.take()
            value = scanner.accept("true", "false") if option == "cached" else self.data()
            is_numbers = isinstance(value, list) and all(isinstance(entry, int | list) for entry in value)
            if is_graded and is_numbers and given:
                weights = value
            elif not option:
                given.append(value)
            elif option == "weights":
                raise self.fault("only a graded ring takes weights, which must be integers")
        self.expect(")")
        return given, weights

    def data(self, depth: int = 0) -> Any:
        scanner = self.scanner
        if (matrix := scanner.sees(_MATRIX)) and len(matrix[1].split()) > 1:
            rows = [list(map(int, re.findall("-?[0-9]++", row))) for row in re.split("[;\n]", matrix[1]) if row.strip()]
            if len(set(map(len, rows))) > 1:
                raise self.fault("the rows of this matrix differ in length")
            scanner.take_up_to(matrix.end())
            return list(map(list, zip(*rows)))
        value = self.name() if scanner.accept(":") else super().data(depth)
        if isinstance(value, int) and scanner.accept(":"):
            return range(value, self.integer(depth) + 1)
        return (value, self.data(depth + 2)) if scanner.accept("=>") else value

    def named(self, depth: int) -> Term | Terms:
        scanner = self.scanner
        if scanner.word in ("one", "zero") and scanner.next_word() == "(":
            constant, _ = scanner.take(), scanner.take()
            if not isinstance(ring := self.value_ahead(), DeclaredRing):
                raise self.unexpected("the name of a ring")
            self.need(ring)
            scanner.take()
            self.expect(")")
            return Term(int(constant == "one"))
        if scanner.word == "QQ" and scanner.next_word() == "(":  # as in QQ(1//2)
            scanner.take()
            return self.atom(depth + 1)
        return super().named(depth)


def _families(given: list[Any]) -> list[_Family]:
    if given and isinstance(given[0], int) and len(given) <= 2:
        require_few(given[0])
        stem = str(given[1]) if given[1:] else "x"
        return [_checked([f"{stem}{k}" for k in range(1, given[0] + 1)], (given[0],))]
    families = []
    for value in given:
        if isinstance(value, tuple):
            ranges = value[1] if isinstance(value[1], list) else [value[1]]
            if not all(isinstance(indices, range) and indices.start >= 0 for indices in ranges):
                raise InputError("the indices of the ring's variables must be ranges such as 1:3")
            require_few(prod(max(1, indices.stop - indices.start) for indices in ranges))
            families.append(_checked(_by_columns(str(value[0]), ranges), tuple(map(len, ranges))))
        else:
            families.append(_checked(value, (len(value),)) if isinstance(value, list) else _checked([value], ()))
    return families


def _checked(given: list[Any], sizes: tuple[int, ...]) -> _Family:
    names = [plain_name(name) if isinstance(name, str) else "" for name in given]
    if not all(name.isidentifier() for name in names):
        raise InputError("the ring's variables must be names")
    return _Family(names, sizes)


def _by_columns(stem: str, ranges: list[range]) -> list[str]:
    """In Julia the first index runs fastest."""
    return ["_".join(map(str, (stem, *reversed(indices)))) for indices in product(*reversed(ranges))]
