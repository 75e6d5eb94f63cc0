"""Sublattices of Z^n. Nothing is computed until it is asked for, since the counting rules need none of it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import Any, Final

from bridge.algebra import matrices
from bridge.algebra.cone import farkas, primitive
from bridge.algebra.default_grading import orthogonal_weights
from bridge.algebra.quotient import Quotient
from bridge.common.concurrency import cached_property
from bridge.common.integers import Vector
from bridge.common.pickling import Pickled
from bridge.execution.work import checkpoint

_WIDE = 80  # columns from which FLINT's dense Hermite form and reduction take longer than many a question


class Lattice(Pickled):
    """The span of `generators` in Z^size. Two lattices are equal if they hold the same vectors.

    `rank` spares computing it. `matrix` is the matrix whose kernel it is, if it was given as one.
    """

    def __init__(
        self,
        generators: Iterable[Sequence[int]],
        size: int,
        rank: int | None = None,
        matrix: Sequence[Vector] | None = None,
    ) -> None:
        self.generators: Final = tuple(tuple(v) for v in generators if any(v))
        self.size: Final = size
        self.matrix: Final = None if matrix is None else tuple(matrix)
        self._known_rank: Final = rank
        self._corners: dict[Vector, list[int] | None] = {}

    @classmethod
    def kernel(cls, matrix: Sequence[Sequence[int]], size: int) -> Lattice:
        """All integer vectors that the matrix sends to 0."""
        if not matrix or not size:
            return cls(matrices.identity(size), size)
        if size >= max(_WIDE, 4 * len(matrix)):
            return cls(vectors := _wide_kernel(matrix), size, len(vectors))
        hermite, transform = matrices.hermite_and_transform(matrices.transposed(matrix))
        return cls(
            vectors := matrices.reduced([u for h, u in zip(hermite, transform) if not any(h)]), size, len(vectors)
        )

    @cached_property
    def hermite(self) -> tuple[Vector, ...]:
        """The basis in Hermite normal form, which depends on the lattice alone."""
        if self.matrix and self.size >= max(_WIDE, 4 * len(self.matrix)):
            return _wide_hermite(self.matrix)
        rows: list[Vector] = []
        # FLINT is slow on very tall matrices, so the generators go in a few at a time.
        step = 2 * self.size + 16
        for start in range(0, len(self.generators), step):
            rows = matrices.hermite([*rows, *self.generators[start : start + step]])
        return tuple(rows)

    @cached_property
    def basis(self) -> list[Vector]:
        """An LLL-reduced basis."""
        return matrices.reduced(self.generators if len(self.generators) == self.rank else self.hermite)

    @cached_property
    def rank(self) -> int:
        return matrices.rank(self.generators) if self._known_rank is None else self._known_rank

    @cached_property
    def quotient(self) -> Quotient:
        """The group Z^size / lattice."""
        return Quotient([{i: x for i, x in enumerate(v) if x} for v in self.generators], self.size)

    @cached_property
    def degree_rows(self) -> Sequence[Vector]:
        """The matrix that gives the multidegrees, apart from their torsion."""
        return Lattice.kernel(self.generators, self.size).hermite if self.matrix is None else self.matrix

    def multidegree(self, vector: Sequence[int]) -> Vector:
        """The matrix times the vector; without one, coordinates in the Hermite basis of the gradings, then residues."""
        free = tuple([sum(map(mul, row, vector)) for row in self.degree_rows])
        if self.matrix is not None:
            return free
        return free + self.quotient.key(vector)[: len(self.quotient.invariant_factors)]

    def vector_of(self, multidegree: Vector) -> Vector | None:
        """One that the matrix sends there, if any does."""
        found = matrices.coefficients_of(multidegree, matrices.transposed(self.degree_rows))
        return found[0] if found is not None and found[1] == 1 else None

    def __contains__(self, vector: Sequence[int]) -> bool:
        return not any(self.quotient.key(vector))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lattice) or self.size != other.size:
            return False
        return self.generators == other.generators or self.hermite == other.hermite

    def __hash__(self) -> int:
        return hash((self.size, self.hermite))

    def _state(self) -> dict[str, Any]:
        return {"generators": self.generators, "size": self.size, "rank": self._known_rank, "matrix": self.matrix}

    @classmethod
    def _restored(cls, **state: Any) -> Lattice:
        return cls(**state)

    def is_graded_by(self, weights: Sequence[int]) -> bool:
        return not any(sum(map(mul, weights, v)) for v in self.generators)

    def is_eulerian_laplacian(self, sink: int) -> bool:
        """Whether the generators are the firings of a connected Eulerian graph. Their binomials then generate the ideal
        once the sink's variable is a unit; and unlike a reduced basis they lie near the Gröbner basis, however uneven
        their entries are."""
        firers = sorted(tuple(v for v, x in enumerate(vector) if x > 0) for vector in self.generators)
        if firers != [(v,) for v in range(self.size)] or any(map(sum, zip(*self.generators))):
            return False
        firings = {vector.index(max(vector)): vector for vector in self.generators}
        units, waiting = [sink], set(range(self.size)) - {sink}
        for u in units:  # a variable is a unit as soon as that of a vertex with an edge to it is
            reached = {v for v in waiting if firings[u][v]}
            units += reached
            waiting -= reached
        return not waiting

    def positive_grading(self) -> Vector | None:
        """Positive weights orthogonal to the lattice, all ones if they do. They depend on the lattice alone."""
        if self.is_graded_by([1] * self.size):
            return (1,) * self.size
        if self.rank == self.size:
            return None
        if self.rank == self.size - 1:  # the one line that is orthogonal to it
            line = primitive(matrices.null_vector(self.generators))
            return tuple(map(abs, line)) if min(line) > 0 or max(line) < 0 else None
        return orthogonal_weights(self.hermite)

    def corners(self, weights: Sequence[int]) -> list[int] | None:
        """The lightest variable on each extreme ray of the cone of multidegrees, if that cone is simplicial. Those
        variables are then a system of parameters."""
        if (key := tuple(weights)) not in self._corners:
            self._corners[key] = self._find_corners(weights)
        return self._corners[key]

    def _find_corners(self, weights: Sequence[int]) -> list[int] | None:
        left, corners = sorted(range(self.size), key=lambda v: -weights[v]), []
        is_of_rows = self.matrix is not None and len(self.matrix) == self.size - self.rank
        forms = self.degree_rows if is_of_rows else [form for order, form in self.quotient.coordinates if not order]
        if len(forms) == 2:  # the columns over their weights lie on a line
            form = next(row for row in forms if any(x * weights[0] != row[0] * w for x, w in zip(row, weights)))
            ends = [end(reversed(left), key=lambda v: Fraction(form[v], weights[v])) for end in (min, max)]
            return [v for v in left if v in ends]
        for v in list(left):
            rest = [u for u in left if u != v]
            if rest and farkas([[form[u] for u in rest] for form in forms], [form[v] for form in forms])[0]:
                left = rest
            else:
                corners.append(v)
            if len(corners) > len(forms):
                return None
        return corners

    def as_kernel_of(self, matrix: Sequence[Vector]) -> Lattice:
        return Lattice(self.generators, self.size, self._known_rank, matrix)

    def homogenized(self, place: int) -> Lattice:
        """The lattice with a new coordinate at `place` that brings each vector's sum to 0."""
        return Lattice(((*v[:place], -sum(v), *v[place:]) for v in self.generators), self.size + 1, self._known_rank)


def _wide_kernel(matrix: Sequence[Sequence[int]]) -> list[Vector]:
    """Row by row, by Euclid's algorithm on the row's values at the vectors so far. Each is reduced by the next smaller
    one, so with many vectors the quotients are mostly 1, and the vectors stay short and sparse.

    >>> _wide_kernel([[2, 3, 4]])
    [(-2, 0, 1), (1, 2, -2)]
    """
    size = len(matrix[0])
    vectors: list[dict[int, int]] = [{v: 1} for v in range(size)]
    for row in matrix:
        pending = [(sum(row[v] * x for v, x in vector.items()), vector) for vector in vectors]
        vectors = []
        while pending:
            checkpoint(steps=10 * len(pending))
            vectors += [vector for value, vector in pending if not value]
            pending = sorted((pair for pair in pending if pair[0]), key=lambda pair: (abs(pair[0]), len(pair[1])))
            if len(pending) == 1:
                break
            for k in range(len(pending) - 1, 0, -1):
                (value, vector), (smaller, other) = pending[k], pending[k - 1]
                times = (2 * value + smaller) // (2 * smaller)
                entries = ((v, vector.get(v, 0) - times * other.get(v, 0)) for v in vector.keys() | other.keys())
                pending[k] = value - times * smaller, {v: x for v, x in entries if x}
    return [tuple([vector.get(v, 0) for v in range(size)]) for vector in vectors]


def _wide_hermite(matrix: Sequence[Vector]) -> tuple[Vector, ...]:
    """Of the kernel. The last few columns mostly generate all others. Then each of those others has a row with a 1 at
    its own place, and no more entries but at the last few."""
    columns, size = matrices.transposed(matrix), len(matrix[0])
    span, count = Lattice(columns, len(matrix)).hermite, 2 * len(matrix)
    while Lattice(columns[-count:], len(matrix)).hermite != span:
        count *= 2
    first = max(0, size - count)
    # The rows that start with 0 for each row of the matrix are the kernel of the last columns.
    last = matrices.hermite(
        [(*column, *unit) for column, unit in zip(columns[first:], matrices.identity(size - first))]
    )
    pivots = [next(k for k, x in enumerate(row) if x) for row in last]
    rows = []
    for v in range(first):
        checkpoint(steps=len(last) * len(last[0]) // 4)
        rest = [*columns[v], *[0] * (size - first)]
        for pivot, row in zip(pivots, last):
            if times := rest[pivot] // row[pivot]:
                rest = [a - times * b for a, b in zip(rest, row)]
        rows.append((*[0] * v, 1, *[0] * (first - v - 1), *rest[len(matrix) :]))
    return (*rows, *((*[0] * first, *row[len(matrix) :]) for row in last[len(span) :]))


def positive_vector(basis: Sequence[Vector], places: Sequence[int], ray: Vector | None = None) -> Vector:
    """A short combination of the basis that is positive at `places`, where the basis forms an invertible matrix; or,
    given a non-negative `ray` in its span, wherever that is positive."""
    aim = [[1 if ray is None else ray[v]] for v in places]
    wanted = places if ray is None else [v for v, x in enumerate(ray) if x]
    direction, q = matrices.solve([[vector[v] for vector in basis] for v in places], aim)
    q *= max(x for (x,) in aim)
    scale = 1
    while True:
        # Rounding moves the exact solution by a bounded amount, however large the scale.
        coefficients = [(2 * scale * p + q) // (2 * q) for (p,) in direction]
        vector = combination(coefficients, basis)
        if all(vector[v] > 0 for v in wanted):
            return vector
        scale *= 2


def combination(coefficients: Sequence[int], vectors: Sequence[Vector]) -> Vector:
    return tuple(sum(map(mul, coefficients, column)) for column in zip(*vectors))


def independent_places(basis: Sequence[Vector], candidates: Sequence[int]) -> list[int]:
    """The first candidates at which the basis has independent columns."""
    if len(candidates) == len(basis):
        return list(candidates)
    return [candidates[k] for k in matrices.independent_columns([[v[i] for i in candidates] for v in basis])]
