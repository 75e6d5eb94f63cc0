"""Gröbner bases and minimal generators by project-and-lift (Hemmecke and Malkin, arXiv:math/0508359).

`moves` always generates the ideal of the lattice projected to the active variables. The others return one at a time,
the least variable last. One that is unbounded on the cone needs only a vector that shows so. Any other needs a Gröbner
basis, and leaves a grading that makes more variables bounded, which spares most pairs from then on.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import gcd, lcm
from operator import mul
from struct import iter_unpack

import numpy as np

from bridge.algebra.cone import Cone, primitive
from bridge.algebra.general_buchberger import reduced_basis
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.lattice import Lattice, independent_places, positive_vector
from bridge.algebra.ring import Ring
from bridge.backends.compiled.completing import Completion
from bridge.backends.problems import LatticeProblem, Problem
from bridge.common.errors import IntegerLimitError
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint
from bridge.kernels.arrays import Array
from bridge.kernels.runtime import LARGEST
from bridge.routes.algorithms import GENERATORS
from bridge.routes.plan import follow
from bridge.routes.route import Facts

_HASH_BITS = 20
_HEAVIEST_CERTIFICATE = 1024  # weight of a grading that is found on the way, beyond which degrees might overflow


def as_array(rows: Sequence[Sequence[int]], size: int, bound: int = 2**62) -> Array:
    with suppress(OverflowError):
        array = np.array(rows, dtype=np.int64).reshape(len(rows), size)
        if array.max(initial=0) <= bound and array.min(initial=0) >= -bound:
            return array
    raise IntegerLimitError


def as_vectors(array: Array) -> tuple[Vector, ...]:
    if array.dtype != np.int64 or not array.size:
        return tuple(map(tuple, array.tolist()))
    return tuple(iter_unpack(f"{array.shape[1]}q", array.tobytes()))  # in half the time


def vectors_of(problem: Problem) -> Array:
    """Of the reduced basis in grevlex by weighted degree, one a row."""
    if problem.known_basis is None:
        return saturate(problem.of_classes.lattice, problem.ring)
    return as_array(problem.known_basis.vectors, len(problem.ring), LARGEST)


def basis_of(problem: Problem) -> GroebnerBasis:
    """The kernels complete only binomials."""
    if problem.is_general and problem.known_basis is None:
        return reduced_basis(list(map(dict, problem.generators)), problem.ring)
    return problem.known_basis or GroebnerBasis.of_vectors(problem.ring, as_vectors(vectors_of(problem)))


def _bound(ring: Ring) -> int:
    """Of an entry, so that plain degrees fit in 31 bits, and weighted ones and hashes in 63."""
    return min(2**30 // len(ring), 2**61 // (len(ring) * max(ring.weights)))


def saturate(lattice: Lattice, ring: Ring) -> Array:
    """The reduced basis of a graded lattice ideal in grevlex by weighted degree, one vector a row."""
    if not lattice.generators:
        return np.zeros((0, len(ring)), np.int64)
    *others, least = ring.order
    size, bound = len(ring), _bound(ring)
    if lattice.is_eulerian_laplacian(least):
        return _lift(as_array(lattice.generators, size, bound), others, least, [0] * size, ring, is_last=True)
    active = independent_places(lattice.basis, others)
    first_active, inner = list(active), positive_vector(lattice.basis, active)
    moves = as_array([*lattice.basis, inner], size, bound)
    waiting = [v for v in others if v not in active]
    grading, cone = [0] * size, Cone(lattice.basis, active) if waiting else None
    gradings: dict[int, Vector] = {}  # for each waiting variable that is known to be bounded, which it then stays
    while cone and waiting:
        checkpoint("lifting variables", len(others) - len(waiting), len(others))
        may_be_unbounded = [v for v in waiting if v not in gradings]
        new, ray = _unbounded_by_a_move(moves, active, may_be_unbounded) if may_be_unbounded else (None, ())
        is_move = new is not None
        for v in may_be_unbounded if new is None else ():
            is_bounded, certificate = cone.maximize(v)
            if not is_bounded:
                new, ray = v, certificate
                break
            gradings[v] = certificate
        if new is not None and not any(grading):  # the cone has an inside, where short vectors are found by rounding
            inner = _tilted(inner, ray, new)
            if not is_move:
                aim = tuple(x * (v in active or v == new) for v, x in enumerate(inner))
                inner = positive_vector(lattice.basis, first_active, aim)
                moves = np.vstack([moves, as_array([inner], size, bound)])
        elif new is not None and not is_move:
            moves = np.vstack([moves, as_array([_least_multiple(ray, lattice)], size, bound)])
        if new is None:
            new = waiting[int(np.count_nonzero(moves[:, waiting], axis=0).argmin())]
            moves = _lift(moves, active, new, grading, ring, is_last=False)
            grading = [a + b for a, b in zip(grading, gradings[new])]
        cone.constrain(new)
        active.append(new)
        waiting.remove(new)
    return _lift(moves, others, least, grading, ring, is_last=True)


def _unbounded_by_a_move(moves: Array, active: list[int], waiting: list[int]) -> tuple[int | None, Vector]:
    """Such a variable, if there is one, and the move."""
    on_active = moves.take(active, axis=1)
    rays = np.vstack([moves[on_active.min(axis=1) >= 0], -moves[on_active.max(axis=1) <= 0]])
    new = next((v for v in waiting if (rays[:, v] > 0).any()), None)
    return new, () if new is None else tuple(rays[rays[:, new].argmax()].tolist())


def _tilted(inner: Vector, ray: Vector, new: int) -> Vector:
    """A vector inside the cone, moved along the ray until it is positive at the new variable too."""
    if inner[new] > 0:
        return inner
    return tuple(primitive([ray[new] * x + (1 - 2 * inner[new]) * step for x, step in zip(inner, ray)]))


def _least_multiple(vector: Vector, lattice: Lattice) -> Vector:
    """That lies in the lattice."""
    key = lattice.quotient.key(vector)
    times = lcm(*(order // gcd(order, x) for (order, _), x in zip(lattice.quotient.coordinates, key) if order))
    return tuple(times * x for x in vector)


def _lift(moves: Array, active: list[int], new: int, grading: list[int], ring: Ring, is_last: bool) -> Array:
    """The basis on the active variables in the order that favours the new one; then, unless it is the last, low degree;
    then reverse lexicographic."""
    variables = active[::-1]
    layout = [*variables, *sorted(set(range(len(ring))).difference(active))]
    laid_out = moves.take(layout, axis=1)
    on_active = laid_out[:, : len(active)]
    order_rows = [moves[:, new]] if is_last else [moves[:, new], -on_active.sum(axis=1)]
    heaviest = max(_HEAVIEST_CERTIFICATE, *ring.weights)
    is_graded = all(0 < grading[v] <= heaviest for v in active)
    weights = np.array([(grading if is_graded else ring.weights)[v] for v in variables], dtype=np.int64)
    sizes = np.abs(on_active) @ weights
    order = np.argsort(sizes, kind="stable")
    inputs = np.column_stack([*order_rows, laid_out]).take(order, axis=0)
    turns = sizes[order] // 2 if is_graded else np.full(len(moves), -1)
    run = Completion(inputs, len(order_rows), weights, [grading[v] > 0 for v in variables], _bound(ring))
    run.complete(turns)
    return run.vectors(run.living(), len(order_rows) + np.argsort(layout))


def in_order(basis: Array, ring: Ring, order_rows: Sequence[Vector]) -> Array:
    """The reduced basis in the order that goes by the rows and then by plain grevlex, from a generating set."""
    if not len(basis):
        return basis
    rows, variables = as_array([*order_rows, (1,) * len(ring)], len(ring), 2**30), list(ring.order[::-1])
    basis, weights = ascending(basis, ring), np.array(ring.weights, dtype=np.int64)
    is_graded = ring.grading is not None
    inputs = np.column_stack([-basis @ rows.T, basis[:, variables]])
    run = Completion(inputs, len(rows), weights[variables], [is_graded] * len(ring), _bound(ring))
    run.complete(np.maximum(basis, 0) @ weights if is_graded else np.full(len(basis), -1))
    return run.vectors(run.living(), len(rows) + np.argsort(variables))


def ascending(basis: Array, ring: Ring) -> Array:
    leads = np.maximum(basis, 0)
    return basis[np.lexsort([*(-leads[:, v] for v in ring.order), leads @ np.array(ring.weights)])]


def class_hashes(lattice: Lattice, modulus: int) -> Array:
    """A linear form that is 0 on the lattice, modulo the modulus, and tells most classes apart."""
    forms = lattice.matrix or [form for order, form in lattice.quotient.coordinates if not order]
    factors = [pow(48271, 5 * k, 2**61 - 1) for k in range(1, len(forms) + 1)]
    return np.array([sum(map(mul, factors, column)) % modulus for column in zip(*forms)], dtype=np.int64)


def minimal_generators(problem: LatticeProblem) -> Array:
    """Of the reduced basis in ascending order, the elements that the earlier ones do not generate.

    The basis grows with the weight of the least variable. Where that is heavy, generators are first found with the
    lightest one last, and the basis in the ring's own order is needed only up to their degrees.
    """
    ring, lattice, weights = problem.ring, problem.lattice, problem.ring.weights

    def with_lightest_last() -> Array:
        other = replace(ring, order=tuple(sorted(ring.order, key=lambda v: -weights[v])))
        return _needed(_needed(saturate(lattice, other), other, lattice), ring, None)

    ways = {"own order": lambda: _needed(vectors_of(problem), ring, lattice), "lightest last": with_lightest_last}
    ratio = weights[ring.order[-1]] // min(weights) if lattice.generators else 1
    return follow("minimal generators", GENERATORS, Facts(weight_ratio=ratio), ways)


def _needed(moves: Array, ring: Ring, lattice: Lattice | None) -> Array:
    """The basis is built degree by degree, and what is new in each move is kept, fully reduced. If the moves are the
    whole basis of a `lattice`, a pair matters only in a fibre that holds one of them."""
    if not len(moves):
        return moves
    moves, variables = ascending(moves, ring), list(ring.order[::-1])
    weights, leads = np.array(ring.weights, dtype=np.int64), np.maximum(moves, 0)
    run = Completion(moves[:, variables], 0, weights[variables], [True] * len(ring), _bound(ring))
    if lattice is not None:
        hashes = class_hashes(lattice, 2**_HASH_BITS)
        wanted = np.zeros(2**_HASH_BITS, np.bool_)
        wanted[leads @ hashes % len(wanted)] = True
        run.keep_to_fibres(hashes[variables], wanted)
    run.stop_above(leads[-1] @ weights)
    kept = run.complete(leads @ weights)
    return run.vectors(kept[kept >= 0], np.argsort(variables))
