"""Checks on reduced divisors, ranks and gonality. One side of each has a certificate, and the other needs a search."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm
from operator import sub

from bridge.common.concurrency import cached_property
from bridge.common.integers import Vector
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.checking.inspection import checking, confirm, left_out
from bridge.sandpiles.checking.plain import PlainGraph
from bridge.sandpiles.checking.sand import is_recurrent
from bridge.sandpiles.divisors import linear_systems, ranks
from bridge.sandpiles.dynamics import toppling

_SEVERAL_SUPERSTABLES = "on this digraph a class holds several superstables"


class DivisorChecks:
    def __init__(self, graph: Multigraph) -> None:
        self._graph = graph

    @cached_property
    def _plain(self) -> PlainGraph:
        return PlainGraph(self._graph)

    def reduced_form(self, divisor: Sequence[int], reduced: Sequence[int], script: Sequence[int]) -> None:
        """It is winnable exactly if the reduced form is effective."""
        with checking("the reduced form and its script"):
            self._confirm_reduced(divisor, reduced, script)
        if self._has_several_superstables():
            left_out("that the reduced form has the most on the sink", _SEVERAL_SUPERSTABLES)

    def script_between(self, divisor: Sequence[int], other: Sequence[int], script: Sequence[int] | None) -> None:
        if script is not None:
            with checking("the script to the other divisor"):
                confirm(self._plain.fired(divisor, script) == list(other), "it leads to another divisor")
        elif sum(divisor) == sum(other) and self._has_several_superstables():
            left_out("that the two are not equivalent", _SEVERAL_SUPERSTABLES)
        else:
            with checking("that the two are not equivalent"):
                confirm(self._reduced(divisor) != self._reduced(other), "they have one reduced form")

    def pairing(self, divisor: Sequence[int], other: Sequence[int], value: Fraction) -> None:
        with checking("the pairing"):
            solution = toppling.solve_exactly(self._graph, self._graph.without_sink(other))
            scale = lcm(*(q for _, q in solution))
            script = self._graph.padded([p * scale // q for p, q in solution])
            confirm(not any(self._plain.fired([scale * x for x in other], script)), "its rational script is wrong")
            confirm(Fraction(sum(a * b for a, b in zip(divisor, script)), scale) % 1 == value, "it has another value")

    def rank(self, divisor: Sequence[int], witness: Sequence[int]) -> None:
        with checking("the rank's upper bound"):
            self._confirm_witness(divisor, witness)
        with checking("the rank's lower bound"):
            confirm(self._has_rank(divisor, sum(witness) - 1), "a plain search finds a smaller witness")

    def weierstrass(self, divisor: Sequence[int], rank: int, gaps: dict[int, Sequence[int]]) -> None:
        """`gaps` has those of each Weierstrass point, by its position."""
        with checking("the Weierstrass points and gaps"):
            for v in range(self._plain.size):

                def less(chips: int, v: int = v) -> list[int]:
                    return [x - chips * (u == v) for u, x in enumerate(divisor)]

                confirm(self._has_rank(less(rank + 1), 0) == (v in gaps), f"the vertex in position {v} is misjudged")
                for passed, gap in enumerate(gaps.get(v, ())):
                    witness = ranks.witness(self._graph, less(gap))
                    self._confirm_witness(less(gap), witness)
                    is_gap = sum(witness) == rank - passed and self._has_rank(less(gap - 1), rank - passed)
                    confirm(is_gap, f"{gap} is no gap in position {v}")

    def gonality(self, divisor: Sequence[int], rank: int, degree: int) -> None:
        with checking("the gonality's upper bound"):
            self._confirm_attains(divisor, rank, degree)
        with checking("the gonality's lower bound"):
            self._confirm_none_below(rank, degree)

    def search(self, found: Sequence[int] | None, degree: int, rank: int, is_free: bool) -> None:
        """`found` is an effective divisor of that degree and rank, or None for the claim that there is none."""
        if found is None:
            with checking(f"that degree {degree} has no such divisor"):
                example = next(self._plain_locus(degree, rank, is_free), None)
                confirm(example is None, f"{example} is one")
        else:
            with checking("the divisor's rank"):
                confirm(min(found) >= 0 and (max(found) <= 1 or not is_free), "it is not of the kind that was sought")
                self._confirm_attains(found, rank, degree)

    def locus(self, divisors: Sequence[Sequence[int]], degree: int, rank: int, is_free: bool) -> None:
        with checking("the locus"):
            expected = sorted(set(self._plain_locus(degree, rank, is_free)))
            confirm(sorted(map(tuple, divisors)) == expected, f"a plain search finds {len(expected)} other classes")

    def _plain_locus(self, degree: int, rank: int, is_free: bool) -> Iterator[Vector]:
        """The reduced divisors. That of a multiplicity-free one may come more than once."""
        size = self._plain.size
        candidates = self._plain.reduced_divisors(degree, rank)
        if is_free:
            supports = combinations(range(size), degree) if 0 <= degree <= size else ()
            candidates = (self._reduced([int(v in support) for v in range(size)]) for support in supports)
        return (divisor for divisor in candidates if self._plain.has_rank(divisor, rank))

    def gonality_sequence(self, degrees: Sequence[int], divisor_of_rank: Callable[[int], Sequence[int]]) -> None:
        with checking("the sequence's upper bounds"):
            for rank, degree in enumerate(degrees, 1):
                self._confirm_attains(divisor_of_rank(rank), rank, degree)
        with checking("the sequence's lower bounds"):
            for rank, degree in enumerate(degrees, 1):
                self._confirm_none_below(rank, degree)

    def _confirm_attains(self, divisor: Sequence[int], rank: int, degree: int) -> None:
        confirm(sum(divisor) == degree and self._has_rank(divisor, rank), f"the divisor does not have rank {rank}")

    def _confirm_none_below(self, rank: int, degree: int) -> None:
        """A divisor of that rank has at least so many chips on the sink once it is reduced."""
        for smaller in self._plain.reduced_divisors(degree - 1, rank):
            confirm(not self._plain.has_rank(smaller, rank), f"{list(smaller)} has rank {rank} and a smaller degree")

    def _has_several_superstables(self) -> bool:
        return linear_systems.kernel(self._graph)[self._plain.sink] > 1

    def _confirm_reduced(self, divisor: Sequence[int], reduced: Sequence[int], script: Sequence[int] | None) -> None:
        plain = self._plain
        confirm(script is not None and plain.fired(divisor, script) == list(reduced), "the script leads elsewhere")
        confirm(is_recurrent(self._graph, plain, list(map(sub, plain.most, reduced))), "the result is not superstable")

    def _reduced(self, divisor: Sequence[int]) -> Vector:
        reduced = linear_systems.reduced(self._graph, divisor)
        script = linear_systems.script_taking(self._graph, list(map(sub, divisor, reduced)))
        self._confirm_reduced(divisor, reduced, script)
        return tuple(reduced)

    def _confirm_witness(self, divisor: Sequence[int], witness: Sequence[int]) -> None:
        confirm(min(witness) >= 0, "the witness is not effective")
        confirm(not self._has_rank(list(map(sub, divisor, witness)), 0), "the divisor less its witness is winnable")

    def _has_rank(self, divisor: Sequence[int], rank: int) -> bool:
        """By Riemann-Roch, the rank exceeds that of K - D by deg D + 1 - g. The smaller one is searched for."""
        plain = self._plain
        excess = sum(divisor) + plain.size - sum(plain.loss) // 2
        if excess > 0:
            divisor, rank = [loss - 2 - x for loss, x in zip(plain.loss, divisor)], rank - excess
        return plain.has_rank(self._reduced(divisor), rank)
