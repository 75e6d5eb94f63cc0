"""Markov bases of lattices without a grading (Charalambous, Thoma and Vladoiu, Minimal generating sets of lattice
ideals).

Call a variable a unit if some non-negative vector of the lattice has it. Take a primitive such vector u that has all
units, and extend it to a basis of the sublattice that is supported on them. Since x^u - 1 makes those variables
invertible, that basis generates the sublattice's ideal. Forgetting the units leaves a graded lattice, whose minimal
generators may be lifted in any way. No generating set is smaller than these two together.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from operator import mul

from bridge.algebra import matrices
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.cone import Cone, primitive
from bridge.algebra.congruence import first_missing, sides_of
from bridge.algebra.lattice import Lattice, combination, independent_places, positive_vector
from bridge.algebra.provenance import Origin, Provenance, note
from bridge.algebra.ring import Ring
from bridge.backends.problems import LatticeProblem, Problem
from bridge.backends.questions.bases import Basis, Binomials, Generators
from bridge.backends.questions.question import Ask
from bridge.common.errors import CrossCheckError
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint, giving_up_after
from bridge.routes.budgets import STEPS_TO_CHECK


@dataclass(frozen=True)
class Markov(Binomials):
    name, title = "markov_basis", "Markov basis"
    word, column, template = "markov", name, Generators.name
    needs_grading, needs_lattice = False, True

    def derive(self, problem: Problem, ask: Ask) -> BinomialBasis:
        problem = problem.of_classes
        ring, basis = problem.ring, problem.lattice.basis
        if ring.grading is not None:
            return ask(problem, Generators())
        ray = _widest_ray(basis)
        kept = [v for v in range(len(ring)) if not ray[v]]
        echelon, on_units = _split(basis, kept)
        generators = ask(_restricted(ring, echelon, kept), Generators())
        lifts = [_shortened(_lifted(vector, echelon, kept), on_units) for vector in generators.vectors]
        moves = BinomialBasis._oriented([*_making_units(on_units, ray), *lifts], ring)
        provenance = _proved(moves, problem, ask, generators.provenance) if ask.check else generators.provenance
        return replace(moves, provenance=replace(provenance, _origin=Origin(problem, self.name)))


def _widest_ray(basis: Sequence[Vector]) -> Vector:
    """A non-negative vector of the lattice's span that has all units."""
    size = len(basis[0])
    if len(basis) == size:
        return (1,) * size
    active = independent_places(basis, range(size))
    cone, total = Cone(basis, active), [0] * size
    for v in range(size):
        if v not in active:
            cone.constrain(v)
    undecided = set(range(size))
    while undecided:
        is_bounded, certificate = cone.maximize(min(undecided))
        undecided -= {v for v in range(size) if certificate[v]}
        if not is_bounded:
            total = [a + b for a, b in zip(total, certificate)]
    return tuple(total)


def _split(basis: Sequence[Vector], kept: Sequence[int]) -> tuple[list[Vector], list[Vector]]:
    """A new basis in two parts: vectors that are in echelon form at the kept places, and short ones that are 0
    there."""
    if not kept:
        return [], list(basis)
    change = matrices.hermite_and_transform([[vector[v] for v in kept] for vector in basis])[1]
    vectors = matrices.product(change, basis)
    count = sum(any(vector[v] for v in kept) for vector in vectors)
    return vectors[:count], matrices.reduced(vectors[count:])


def _restricted(ring: Ring, vectors: Iterable[Vector], kept: list[int]) -> LatticeProblem:
    lattice = Lattice(([vector[v] for v in kept] for vector in vectors), len(kept))
    names, order = tuple(ring.variables[v] for v in kept), tuple(kept.index(v) for v in ring.order if v in kept)
    return LatticeProblem(Ring(names, ring.characteristic, lattice.positive_grading(), order), lattice)


def _lifted(image: Vector, echelon: Sequence[Vector], kept: Sequence[int]) -> Vector:
    """A vector of the lattice that has these entries at the kept places."""
    lift = [0] * len(echelon[0])
    for row in echelon:
        k, v = next((k, v) for k, v in enumerate(kept) if row[v])
        times = (image[k] - lift[v]) // row[v]
        lift = [a + times * b for a, b in zip(lift, row)]
    return tuple(lift)


def _shortened(vector: Vector, steps: Sequence[Vector]) -> Vector:
    """Multiples of the steps are taken off for as long as that makes the vector shorter."""
    before = None
    while vector != before:
        checkpoint(steps=len(steps) * len(vector) // 4)
        before = vector
        for step in steps:
            overlap, length = sum(map(mul, vector, step)), sum(map(mul, step, step))
            if 2 * abs(overlap) > length:
                times = (2 * overlap + length) // (2 * length)
                vector = tuple([a - times * b for a, b in zip(vector, step)])
    return vector


def _making_units(basis: Sequence[Vector], ray: Vector) -> list[Vector]:
    """Another basis of the same lattice, whose binomials make a unit of each variable of the ray."""
    places = independent_places(basis, range(len(ray)))
    square = [[vector[v] for vector in basis] for v in places]
    positive = positive_vector(basis, places, ray)
    coefficients = primitive([x for (x,) in matrices.solve(square, [[positive[v]] for v in places])[0]])
    first = combination(coefficients, basis)
    # The rows of this change take the coefficients to (1, 0, 0, ...), so its inverse has them as its first column.
    change = matrices.hermite_and_transform([[c] for c in coefficients])[1]
    completion = matrices.transposed(matrices.solve(change, matrices.identity(len(basis)))[0])[1:]
    others = matrices.reduced([combination(column, basis) for column in completion])
    others = [_shortened(vector, [first, *others[:k]]) for k, vector in enumerate(others)]
    units, before = _units([first]), None
    while first != before:  # it need not stay positive, if the others make up for it
        before = first
        for step in others:
            shorter = _shortened(first, [step])
            if shorter != first and _units([shorter, *others]) == units:
                first = shorter
    return [first, *others]


def _units(moves: Sequence[Vector]) -> set[int]:
    """The variables that these binomials make invertible: once those on one side are, so are those on the other."""
    sides = [[{v for v, e in enumerate(side) if e} for side in sides_of(move)] for move in moves]
    units: set[int] = set()
    while gained := [a | b for a, b in sides if (a <= units) != (b <= units)]:
        checkpoint(steps=len(sides))
        units = units.union(*gained)
    return units


def _proved(moves: BinomialBasis, problem: LatticeProblem, ask: Ask, provenance: Provenance) -> Provenance:
    """Shows without the theorem that the moves generate the ideal: they join the sides of a whole Gröbner basis."""
    proof = Provenance(unchecked=("that the moves generate the ideal (it takes too long)",))
    size = len(problem.ring)
    with giving_up_after(STEPS_TO_CHECK):
        basis = ask(problem.homogenized("", size), Basis()).vectors
        wanted = [sides_of(vector[:size]) for vector in basis]
        is_inside = all(vector in problem.lattice for vector in moves.vectors)
        if not is_inside or first_missing(list(map(sides_of, moves.vectors)), wanted, problem.ring):
            raise CrossCheckError("the Markov basis does not generate the ideal")
        proof = Provenance(checks=("generates",))
    note(proof)
    return replace(provenance, checks=provenance.checks + proof.checks, unchecked=proof.unchecked)
