"""The questions whose answer is another ideal of the same ring, given by its reduced basis in grevlex by weighted
degree.

The engines use their own commands. For a backend without one, each comes down to bases in elimination orders (Cox,
Little and O'Shea, Ideals, Varieties, and Algorithms, sections 3.1, 4.3 and 4.4).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import sub

from bridge.algebra import polynomials
from bridge.algebra.polynomial_basis import PolynomialBasis
from bridge.algebra.polynomials import Frozen, Terms
from bridge.algebra.ring import Ring
from bridge.backends.checks import CheckedBasis, Fault, check_holds, require_reduced
from bridge.backends.problems import GeneratedProblem, Problem
from bridge.backends.questions.general import GeneralBasis, Polynomials, basis_behind
from bridge.backends.questions.question import Ask
from bridge.common.integers import Vector


@dataclass(frozen=True)
class Operation(Polynomials):
    needs_grading, reduces_to = False, GeneralBasis
    other: tuple[Frozen, ...] = ()  # the generators of the second ideal, if there is one

    def has_rule_for(self, problem: Problem) -> bool:
        return all(len(f) == 1 for f in (*problem.generators, *self.other))

    def derive(self, problem: Problem, ask: Ask) -> PolynomialBasis:
        steps = _Steps(problem.ring, ask)
        found = self.by_elimination(steps, list(map(dict, problem.generators)), list(map(dict, self.other)))
        return ask(GeneratedProblem.of(problem.ring, found), GeneralBasis())

    def by_elimination(self, steps: _Steps, own: list[Terms], other: list[Terms]) -> list[Terms]:
        """Generators of the result."""
        raise NotImplementedError

    def check(self, value: PolynomialBasis, basis: CheckedBasis) -> list[str]:
        require_reduced(basis_behind(value))
        return []


@dataclass(frozen=True)
class Intersection(Operation):
    name = "intersection"

    def by_elimination(self, steps: _Steps, own: list[Terms], other: list[Terms]) -> list[Terms]:
        return steps.intersection(own, other)


@dataclass(frozen=True)
class Quotient(Operation):
    name = "quotient"

    def by_elimination(self, steps: _Steps, own: list[Terms], other: list[Terms]) -> list[Terms]:
        return steps.common([steps.quotient(own, g) for g in other])

    def check(self, value: PolynomialBasis, basis: CheckedBasis) -> list[str]:
        return super().check(value, basis) + check_holds(basis_behind(value), basis.problem.generators)


@dataclass(frozen=True)
class Saturation(Quotient):
    name = "saturation"

    def by_elimination(self, steps: _Steps, own: list[Terms], other: list[Terms]) -> list[Terms]:
        return steps.common([steps.saturation(own, g) for g in other])


@dataclass(frozen=True)
class Elimination(Operation):
    name, title = "eliminate", "elimination"
    places: tuple[int, ...] = ()

    def by_elimination(self, steps: _Steps, own: list[Terms], other: list[Terms]) -> list[Terms]:
        return steps.free_of(self.places, own, steps.ring)

    def check(self, value: PolynomialBasis, basis: CheckedBasis) -> list[str]:
        if any(exponents[v] for f in value._elements for exponents, _ in f for v in self.places):
            raise Fault("a variable that was to be eliminated is still there")
        return super().check(value, basis)


OPERATIONS: dict[str, type[Operation]] = {kind.name: kind for kind in (Intersection, Quotient, Saturation, Elimination)}


class _Steps:
    """On lists of generators. `_wider` is the ring with a further variable t, which comes last and is the greatest."""

    def __init__(self, ring: Ring, ask: Ask) -> None:
        self.ring, self._ask, self._p = ring, ask, ring.characteristic
        self._wider = Ring((*ring.variables, ""), self._p, None, (len(ring), *ring.order))
        self._one: Terms = {(0,) * len(ring): 1}

    def _basis(self, generators: Iterable[Terms], ring: Ring, first_row: Vector) -> list[Terms]:
        return basis_behind(self._ask(GeneratedProblem.of(ring, generators), GeneralBasis((first_row,)))).polynomials()

    def free_of(self, places: Sequence[int], generators: Iterable[Terms], ring: Ring) -> list[Terms]:
        basis = self._basis(generators, ring, tuple(int(v in places) for v in range(len(ring))))
        return [f for f in basis if not any(exponents[v] for exponents in f for v in places)]

    def _free_of_t(self, generators: Iterable[Terms]) -> list[Terms]:
        found = self.free_of([len(self.ring)], generators, self._wider)
        return [{exponents[:-1]: c for exponents, c in f.items()} for f in found]

    def _less_t_times(self, f: Terms, g: Terms) -> Terms:
        """f - t g."""
        return polynomials.tidy({(*e, 0): c for e, c in f.items()} | {(*e, 1): -c for e, c in g.items()}, self._p)

    def intersection(self, left: list[Terms], right: list[Terms]) -> list[Terms]:
        """The part of t I + (1 - t) J that is free of t."""
        return self._free_of_t([*(self._less_t_times({}, f) for f in left), *(self._less_t_times(g, g) for g in right)])

    def common(self, ideals: list[list[Terms]]) -> list[Terms]:
        return reduce(self.intersection, ideals) if ideals else [self._one]

    def quotient(self, generators: list[Terms], g: Terms) -> list[Terms]:
        return [polynomials.exact_quotient(f, g, self._p) for f in self.intersection(generators, [g])]

    def saturation(self, generators: list[Terms], g: Terms) -> list[Terms]:
        """The part of I + (1 - t g) that is free of t. A monomial's variables are taken one by one."""
        if len(g) > 1:
            return self._inverting(generators, g)
        for v in (v for v, exponent in enumerate(next(iter(g))) if exponent):
            variable = tuple(int(u == v) for u in range(len(self.ring)))
            if self.ring.grading is None:
                generators = self._inverting(generators, {variable: 1})
            else:  # if the term with the least power of the variable leads, it is enough to divide (Bayer)
                basis = self._basis(generators, self.ring, tuple(-e for e in variable))
                generators = [_without_factor(f, variable) for f in basis]
        return generators

    def _inverting(self, generators: list[Terms], g: Terms) -> list[Terms]:
        return self._free_of_t([*(self._less_t_times(f, {}) for f in generators), self._less_t_times(self._one, g)])


def _without_factor(f: Terms, variable: Vector) -> Terms:
    times = min(exponents[variable.index(1)] for exponents in f)
    factor = [times * e for e in variable]
    return {tuple(map(sub, exponents, factor)): c for exponents, c in f.items()}
