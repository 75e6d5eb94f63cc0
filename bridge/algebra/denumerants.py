"""One coefficient of a sparse numerator over the product of 1 - q^w, at a degree that may be huge.

Each term of the numerator asks in how many ways a number is a sum of the weights w. That is NP-hard. Halving the degree
takes time in proportion to the weights. Counting by cones takes time by their digits, but exponential in their number.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from math import comb, factorial, gcd, prod
from operator import add, mul
from typing import Any

from bridge.algebra import matrices
from bridge.algebra.lattice import Lattice
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.routes.algorithms import COEFFICIENT
from bridge.routes.plan import follow
from bridge.routes.route import Facts

Terms = Sequence[tuple[int, int]]  # each has a number that is to be a sum of the weights, and a coefficient

_TERMS_IN_STEP = 8
_SPARSEST = 8  # numbers for each term, up to which a list of all of them is the quicker


def weighted_count(terms: Terms, weights: Sequence[int]) -> int:
    """The sum of each coefficient times the number of ways to write its number, which is not negative.

    >>> weighted_count([(100, 1)], [1, 5, 10, 25, 50])  # to change a dollar
    292
    """
    common, top = gcd(*weights), max(number for number, _ in terms)
    terms = [(number // common, c) for number, c in terms if number % common == 0]
    weights = [w // common for w in weights if w <= top]
    if not terms or not weights:
        return sum(c for number, c in terms if not number)
    if gcd(*weights) > 1:
        return weighted_count(terms, weights)
    if max(weights) == 1:
        return sum(c * comb(number + len(weights) - 1, number) for number, c in terms)
    ways = {"halving": partial(_by_halving, terms, weights), "cones": partial(_by_cones, terms, weights)}
    others = len(weights) - max(Counter(weights).values())
    facts = Facts(size=min(top, sum(weights)), terms=len(terms), codimension=others)
    return follow("Hilbert function", COEFFICIENT, facts, ways)


def _by_halving(terms: Terms, weights: list[int]) -> int:
    """Bostan and Mori's method. A factor 1 + q^w for each odd w makes the denominator a polynomial in q^2. Then only
    the even numbers matter, and there are about as many of those as the sum of the weights."""
    left = dict(terms)
    while any(left):
        top, least = max(left), min(left)
        if top - least + sum(weights) < _SPARSEST * len(left):
            return _by_halving_densely([left.get(number, 0) for number in range(top, least - 1, -1)], top, weights)
        weights = [w for w in weights if w <= top]
        for w in weights:
            if w % 2:
                checkpoint("Hilbert function", steps=1 + len(left) // 4)
                require("list_length", 2 * len(left), "the Hilbert function at this degree needs {} terms")
                for number, c in list(left.items()):
                    if number >= w:
                        left[number - w] = left.get(number - w, 0) + c
        left = {number // 2: c for number, c in left.items() if c and number % 2 == 0}
        weights = [w if w % 2 else w // 2 for w in weights]
    return left.get(0, 0)


def _by_halving_densely(coefficients: list[int], top: int, weights: list[int]) -> int:
    """The same on a list, for the numbers from `top` down."""
    while top:
        weights = [w for w in weights if w <= top]
        for w in weights:
            if w % 2:
                checkpoint("Hilbert function", steps=1 + (len(coefficients) + w) // 20)
                require("list_length", len(coefficients) + w, "the Hilbert function at this degree needs {} terms")
                coefficients += [0] * w
                coefficients[w:] = map(add, coefficients[w:], coefficients)
        coefficients = coefficients[top % 2 : top + 1 : 2]
        weights, top = [w if w % 2 else w // 2 for w in weights], top // 2
    return sum(coefficients[:1])


def _by_cones(terms: Terms, weights: list[int]) -> int:
    """Barvinok's method. The ways are the lattice points x of a simplex, and the sum of exp(τ l(x)) over them is that
    over the cones at its corners (Brion). Each of those is a signed sum of unimodular cones, whose sums are geometric
    series. The same cones serve all terms.

    The commonest weight becomes the first coordinate alone, so that a point counts as often as that can be shared out.
    This is a polynomial in l(x) = x[0]. A default grading has few other weights.
    """
    [(commonest, repeats)] = Counter(weights).most_common(1)
    weights = [commonest, *(w for w in weights if w != commonest)]
    basis = Lattice.kernel([weights], len(weights)).generators
    one = matrices.hermite_and_transform([[w] for w in weights])[1][0]
    walls = matrices.transposed(basis)  # the points for the number t are t * one + y * basis, for integer vectors y
    cones = []
    for corner in range(len(weights)):
        near = walls[:corner] + walls[corner + 1 :]
        apex, below = matrices.solve(near, [[-x] for k, x in enumerate(one) if k != corner])  # y there, for t = 1
        for sign, normals, inverse in _unimodular_cones(near):
            heights = [sum(a * b for a, (b,) in zip(normal, apex)) for normal in normals]
            cones.append((sign, matrices.product(matrices.transposed(inverse), basis), heights, below))
            require("list_length", len(cones) * len(basis) ** 2, "the Hilbert function at this degree needs {} numbers")
    flat = (ray for _, rays, _, _ in cones for ray in rays if not ray[0])
    radix = 2 * max((abs(x) for ray in flat for x in ray), default=0) + 1  # so that its powers are orthogonal to none
    sums = _ConeSums(terms, repeats, len(basis), (0, *(radix**k for k in range(len(basis)))))
    return int(sum(sign * sums.over(one, rays, heights, below) for sign, rays, heights, below in cones))


def _unimodular_cones(normals: list[Vector]) -> Iterator[tuple[int, list[Vector], list[Vector]]]:
    """Each with its sign, its normals and their inverse. A short vector takes the place of each normal in turn, which
    lowers the index. What that leaves out holds whole lines, and so has the sum 0."""
    waiting, identity = [(1, normals)], matrices.identity(len(normals))
    while waiting:
        sign, normals = waiting.pop()
        checkpoint("Hilbert function", steps=20 * len(normals) ** 2)
        inverse, below = matrices.solve(normals, identity)
        if below == 1:
            yield sign, normals, inverse
            continue
        residues = ([(x + below // 2) % below - below // 2 for x in row] for row in matrices.reduced(inverse))
        shares = min(filter(any, residues), key=lambda row: sum(map(abs, row)))
        shares = shares if max(shares) > 0 else [-x for x in shares]
        short = tuple([sum(map(mul, shares, column)) // below for column in zip(*normals)])
        for k, share in enumerate(shares):
            if share:
                waiting.append((sign if share > 0 else -sign, [*normals[:k], short, *normals[k + 1 :]]))


class _ConeSums:
    """A ray along which x[0] is constant has no geometric series. So l(x) is x[0] + δ m(x), for a form m that
    changes along each such ray, and each cone gives the term of its sum that is constant in δ.

    A series in τ and δ is held as one in δ alone, with a high power of δ for τ.
    """

    def __init__(self, terms: Terms, repeats: int, dimension: int, form: Vector) -> None:
        from flint import fmpq, fmpq_poly

        self._numbers, self._coefficients = zip(*terms)
        self._form, self._dimension, self._length = form, dimension, repeats + dimension  # the last is that in τ
        sharings = prod((fmpq_poly([k, 1]) / k for k in range(1, repeats)), start=fmpq_poly([1]))
        self._of_powers = [c * factorial(k) for k, c in enumerate(sharings.coeffs())]
        self._todd = [fmpq.bernoulli(k) / factorial(k) for k in range(self._length)]

    def over(self, one: Vector, rays: list[Vector], heights: list[int], below: int) -> Any:
        """For the number t, the cone starts at t * one and ceil(t * height / below) steps along each ray."""
        pole = sum(not ray[0] for ray in rays)  # its order in δ
        width = pole * (self._dimension + 1) + 1
        size = len(self._numbers) * (3 * len(rays) + self._length) * (pole + 1)
        checkpoint("Hilbert function", steps=10 * self._length * len(rays) + size // _TERMS_IN_STEP)
        moves = [self._numbers, *([-(-t * height // below) for t in self._numbers] for height in heights)]
        firsts = [vector[0] for vector in (one, *rays)]
        seconds = [sum(map(mul, self._form, vector)) for vector in (one, *rays)]
        series = self._of_starts(_combined(firsts, moves), _combined(seconds, moves) if pole else [], pole, width)
        for first, second in zip(firsts[1:], seconds[1:]):
            series *= self._of_ray(first, second, pole, width)
        return sum(c * series[(self._dimension + k) * width + pole] for k, c in enumerate(self._of_powers))

    def _of_starts(self, firsts: list[int], seconds: list[int], pole: int, width: int) -> Any:
        """The sum of each coefficient times exp(τ (first + δ second))."""
        from flint import fmpq, fmpq_poly

        series, times_seconds = [fmpq(0)] * (self._length * width), list(self._coefficients)
        for i in range(pole + 1):
            values = times_seconds
            for j in range(i, self._length):
                series[j * width + i] = fmpq(sum(values), factorial(i) * factorial(j - i))
                values = list(map(mul, values, firsts)) if j + 1 < self._length else []
            times_seconds = list(map(mul, times_seconds, seconds))
        return fmpq_poly(series)

    def _of_ray(self, first: int, second: int, pole: int, width: int) -> Any:
        """τ / (1 - exp(τ (first + δ second))); times δ if the first is 0."""
        from flint import fmpq, fmpq_poly

        series = [fmpq(0)] * (self._length * width)
        for j, todd in enumerate(self._todd):
            if first:  # the power j - 1 of first + δ second
                term = -todd * fmpq(first) ** (j - 1)
                for i in range(pole + 1):
                    series[j * width + i], term = term, term * (j - 1 - i) * second / (first * (i + 1))
            elif j <= pole:
                series[j * width + j] = -todd * fmpq(second) ** (j - 1)
        return fmpq_poly(series)


def _combined(factors: list[int], lists: list[Sequence[int]]) -> list[int]:
    total = [0] * len(lists[0])
    for factor, values in zip(factors, lists):
        total = [a + factor * b for a, b in zip(total, values)]
    return total
