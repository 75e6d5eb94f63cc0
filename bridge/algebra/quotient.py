"""A finitely generated abelian group Z^n / relations: its invariant factors, and coordinates in its cyclic factors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import gcd, lcm, prod
from operator import mul

from bridge.algebra import matrices
from bridge.algebra.presentation import Presentation, Relation
from bridge.algebra.solutions import Square
from bridge.common.concurrency import cached_property
from bridge.common.integers import Vector, extended_gcd
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.routes.plan import follow
from bridge.routes.route import Facts
from bridge.routes.sand import GROUP, SYLOW

Structure = tuple[list[int], int]  # the orders of cyclic factors, and the rank of the relations of the core

# For the limit `smith_steps`, whose steps are those of Hermite forms.
_MODULAR_GAIN, _LONG_GAIN = 800, 4  # how much quicker the work modulo primes is, and that modulo a long number
_SYLOW_GAIN = 100  # the same for elimination in floating point
_STEPS_OF_ENTRY = 100  # of the table of all generators in the core, in Python's integers


def p_parts(factors: Sequence[int], p: int) -> list[int]:
    """The greatest power of p in each, where that is above 1."""
    return [gcd(d, pow(p, d.bit_length(), d)) for d in factors if d % p == 0]


class Quotient:
    """Z^size modulo sparse relations, each a mapping from generator to coefficient. A caller who knows that the group
    `is_finite` saves the proof of that."""

    def __init__(self, relations: Sequence[Relation], size: int, is_finite: bool = False) -> None:
        self.size, self._is_finite = size, is_finite
        self._presentation = Presentation(relations, size)
        self._core = self._presentation.core

    def _require(self, steps: float, instead: str = "Its Sylow subgroups and the identity do not need it.") -> None:
        require("smith_steps", steps, "the structure of this group takes about {} steps", instead)

    def _require_exact_core(self, is_modular: bool) -> None:
        width, words = len(self._core), self._presentation.minor_bits // 64 + 1
        if is_modular:  # numbers that are longer than the matrix is wide take most of the time, and gain little
            steps = width**2 * words * (width / _MODULAR_GAIN + max(0, words - width) / _LONG_GAIN)
        else:
            steps = width**2 * words * (width + words)
        self._require(steps + _STEPS_OF_ENTRY * self.size * width)

    @property
    def _facts(self) -> Facts:
        return Facts(size=len(self._core))

    def _diagonalize(self, track: bool) -> tuple[list[int], list[Vector]]:
        """The diagonal of U R V, with 0 for each free factor, and the columns of V if they are tracked. Row and column
        Hermite forms take turns until the matrix is diagonal (Kannan and Bachem)."""
        self._require_exact_core(is_modular=False)
        width = len(self._core)
        change = matrices.identity(width) if track else []
        rows: matrices.Rows = self._presentation.rows
        while rows:
            columns = matrices.transposed(matrices.hermite(rows))
            if track:
                columns, step = matrices.hermite_and_transform(columns)
                change = matrices.product(step, change)
            else:
                columns = matrices.hermite(columns)
            rows = matrices.transposed(columns)
            if all(not x or i == j for i, row in enumerate(rows) for j, x in enumerate(row)):
                break
        return [row[i] for i, row in enumerate(rows)] + [0] * (width - len(rows)), change

    def _by_hermite(self) -> Structure:
        diagonal = [d for d in self._diagonalize(track=False)[0] if d]
        factors = sorted(d for d in diagonal if d > 1)
        for i in range(len(factors)):
            checkpoint(steps=len(factors))
            for j in range(i + 1, len(factors)):
                common = gcd(factors[i], factors[j])
                factors[i], factors[j] = common, factors[i] // common * factors[j]
        return [d for d in factors if d > 1], len(diagonal)

    def _by_primes(self) -> Structure:
        from bridge.algebra import large_smith

        self._require_exact_core(is_modular=True)
        return large_smith.invariant_factors(self._presentation, self._is_finite)

    @cached_property
    def _structure(self) -> Structure:
        return follow("group", GROUP, self._facts, {"hermite": self._by_hermite, "primes": self._by_primes})

    @cached_property
    def invariant_factors(self) -> Vector:
        """Of the torsion: the factors above 1, each dividing the next."""
        return tuple(self._structure[0])

    def _sylow_of_whole(self, p: int) -> Structure:
        factors, rank = self._structure
        return p_parts(factors, p), rank

    def _sylow_alone(self, p: int) -> Structure:
        from bridge.algebra import large_smith

        width = len(self._core)
        self._require(width**2 * len(self._presentation.rest) // _SYLOW_GAIN + self.size * width, instead="")
        return large_smith.sylow_factors(self._presentation, p, self._is_finite)

    def cyclic_factors(self, p: int | None = None) -> Vector:
        """The invariant factors above 1, or their p-parts above 1; and then a 0 for each free factor."""
        if p is None:
            factors, rank = self._structure
        else:
            ways = {"whole group": partial(self._sylow_of_whole, p), "one prime": partial(self._sylow_alone, p)}
            facts = self._facts._replace(is_known="_structure" in vars(self), vertices=self.size)
            factors, rank = follow("Sylow subgroup", SYLOW, facts, ways)
        return (*factors, *[0] * (len(self._core) - rank))

    def orders(self, vectors: Sequence[Sequence[int]]) -> list[int]:
        """Of these vectors' classes, in a finite group."""
        if self._is_finite and self._core and len(self._presentation.rest) == len(self._core):
            return self._square.denominators([self._presentation.written_in_core(vector) for vector in vectors])
        return [lcm(*(d // gcd(d, x) for (d, _), x in zip(self.coordinates, self.key(vector)))) for vector in vectors]

    @cached_property
    def _square(self) -> Square:
        """The relations of the core, as columns."""
        self._require_exact_core(is_modular=True)
        return Square(matrices.transposed(self._presentation.rows))

    @property
    def torsion_order(self) -> int:
        return prod(self.invariant_factors)

    @cached_property
    def _smith(self) -> tuple[list[int], list[list[int]]]:
        """The orders of the cyclic factors (each torsion one dividing the next, then 0s), and the columns of V."""
        orders, change = self._diagonalize(track=True)
        forms = [list(row) for row in change]
        for i in range(len(orders)):
            for j in range(i + 1, len(orders)):
                a, b = orders[i], orders[j]
                if a and b % a:
                    # With s a + t b = g, a unimodular change takes Z/a + Z/b to Z/g + Z/(ab/g).
                    g, s, t = extended_gcd(a, b)
                    forms[i], forms[j] = (
                        [x + y for x, y in zip(forms[i], forms[j])],
                        [s * a // g * y - t * b // g * x for x, y in zip(forms[i], forms[j])],
                    )
                    orders[i], orders[j] = g, a // g * b
        return orders, forms

    @cached_property
    def coordinates(self) -> list[tuple[int, Vector]]:
        """(order, linear form on Z^size) for each non-trivial cyclic factor; the order of a free factor is 0."""
        result = []
        for order, form in zip(*self._smith):
            if order != 1:
                values = (sum(map(mul, form, self._presentation.in_core[g])) for g in range(self.size))
                result.append((order, tuple(x % order if order else x for x in values)))
        return result

    def key(self, vector: Sequence[int]) -> Vector:
        """The vector's coordinates in the cyclic factors: equal keys mean equal classes."""
        return tuple([sum(map(mul, f, vector)) % d if d else sum(map(mul, f, vector)) for d, f in self.coordinates])

    def generators(self) -> list[Vector]:
        """One vector for each entry of `coordinates`, that generates its factor."""
        orders, forms = self._smith
        if not orders:
            return []
        inverse = matrices.solve(matrices.transposed(forms), matrices.identity(len(forms)))[0]
        in_core = (dict(zip(self._core, row)) for order, row in zip(orders, inverse) if order != 1)
        return [tuple(entries.get(g, 0) for g in range(self.size)) for entries in in_core]
