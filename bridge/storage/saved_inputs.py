"""What a saved result is about: its ideal, and perhaps a graph or a matrix that the ideal comes from."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from bridge.algebra import binomial_edges, polynomials
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.lattice import Lattice
from bridge.algebra.polynomials import Terms
from bridge.algebra.rewriting import is_monomial
from bridge.algebra.ring import Ring
from bridge.backends.problems import GeneratedProblem
from bridge.common.errors import InputError
from bridge.common.integers import Vector, matrix, vector
from bridge.graphs import conversion
from bridge.ideals.arguments import checked_characteristic, checked_matrix, checked_order, listed_variables
from bridge.ideals.basis_ideal import ideal_with_basis
from bridge.ideals.generation import is_complete
from bridge.ideals.graded_ideal import problem_of, ring_of, stated_grading_of
from bridge.ideals.lattice_ideal import (
    AnyIdeal,
    LatticeIdeal,
    closure_of,
    ideal_of,
    ideal_with,
    lattice_problem_of,
    with_own_order,
)
from bridge.sandpiles.sandpile import Sandpile, graph_of, sandpile_of
from bridge.storage import saved_maps


def ideal_to_json(ideal: AnyIdeal) -> dict[str, object]:
    ring, problem = ring_of(ideal), problem_of(ideal)
    own: dict[str, object]
    if problem.is_general:
        stated = stated_grading_of(ideal)
        own = {
            "polynomials": list(map(polynomials.to_json, problem.generators)),
            "matrix": stated and list(map(list, stated)),
        }
    elif problem.known_basis is None:
        own = {"vectors": list(map(list, problem.of_classes.lattice.generators))}
    else:
        own = {"basis": list(map(list, problem.known_basis.vectors))}
    return own | {
        "variables": list(ring.names),
        "characteristic": ring.characteristic,
        "grading": None if ring.grading is None else list(ring.grading),
        "order": list(ring.order),
    }


def ideal_from_json(data: Mapping[str, Any]) -> AnyIdeal:
    of_ring = data["characteristic"], data["variables"], data["grading"], data["order"]
    if "polynomials" in data:
        return _general_ideal(data)
    if "basis" not in data:
        return LatticeIdeal(data["vectors"], *of_ring)
    vectors = sorted(vector(v, "a basis vector", len(data["variables"])) for v in data["basis"])
    ring = ring_of(LatticeIdeal([v for v in vectors if not is_monomial(v)], *of_ring))
    basis = GroebnerBasis.of_vectors(ring, vectors)
    for k, element in enumerate(vectors):  # every backend takes the basis as it is
        is_oriented = ring.grading is not None and ring.oriented(element, weighted=True) == element
        if not is_oriented or not basis.is_reduced_at(k):
            raise InputError("its ideal's basis is not reduced")
    if any(basis.tails) and not is_complete(basis):
        raise InputError("its ideal's basis is no Gröbner basis")
    return ideal_with_basis(basis)


def polynomials_from_json(data: Iterable[Any], ring: Ring) -> list[Terms]:
    found = []
    for f in data:
        terms = {saved_maps.exponents_of(e, ring): saved_maps.coefficient_of(c, ring) for e, c in f}
        if not terms or len(terms) < len(f):
            raise InputError("it has a polynomial without terms, or with a monomial twice")
        found.append(polynomials.tidy(terms, ring.characteristic))
    return found


def _general_ideal(data: Mapping[str, Any]) -> AnyIdeal:
    names = listed_variables(data["variables"])
    ring = Ring(names, checked_characteristic(data["characteristic"]), None, checked_order(data["order"], len(names)))
    generators = polynomials_from_json(data["polynomials"], ring)
    stated = None if data["matrix"] is None else checked_matrix(data["matrix"], generators, ring)
    weights = None if data["grading"] is None else checked_matrix(data["grading"], generators, ring)[0]
    is_by_letter = stated == binomial_edges.grading(len(names) // 2) and weights == (1,) * len(names)
    if stated is not None and weights != tuple(map(sum, zip(*stated))) and not is_by_letter:
        raise InputError("its degrees are not those of its matrix")
    return ideal_with(GeneratedProblem.of(replace(ring, grading=weights), generators, stated))


def _ways_from(sandpile: Sandpile) -> Iterator[Callable[[int], LatticeIdeal]]:
    """Each of the graph's lattice ideals, by the characteristic."""
    yield sandpile.homogeneous_toppling_ideal
    yield lambda p: sandpile.toppling_ideal(p).homogenize()
    yield sandpile.toppling_ideal


def _belongs(ideal: AnyIdeal, sandpile: Sandpile) -> bool:
    """An ideal with monomials can come from a graph in many ways, so only its variables are compared."""
    own = (way(0) for way in _ways_from(sandpile))
    if problem_of(ideal).is_saturated:
        return any(lattice_problem_of(ideal).lattice == lattice_problem_of(other).lattice for other in own)
    return any(ideal.variables == other.variables for other in own)


def to_json(ideal: AnyIdeal, sandpile: Sandpile | None) -> dict[str, object]:
    if sandpile is not None and not _belongs(ideal, sandpile_of(graph_of(sandpile))):
        raise InputError("the value is not that of an ideal of this graph")
    return {
        "ideal": ideal_to_json(ideal),
        "matrix": lattice_problem_of(ideal).lattice.matrix if problem_of(ideal).is_saturated else None,
        "graph": None if sandpile is None else sandpile.to_json(),
    }


def from_json(data: Mapping[str, Any]) -> tuple[AnyIdeal, Sandpile | None]:
    ideal = ideal_from_json(data["ideal"])
    sandpile = None if data["graph"] is None else sandpile_of(conversion.from_json(data["graph"]))
    if sandpile is not None and not _belongs(ideal, sandpile):
        raise InputError("its ideal is not one of its graph's")
    if data.get("matrix") is not None:
        rows, problem = matrix(data["matrix"], "the matrix"), lattice_problem_of(ideal)
        if Lattice.kernel(rows, len(rows[0])) != problem.lattice:
            raise InputError("its lattice is not the kernel of its matrix")
        ideal = ideal_of(replace(problem, lattice=problem.lattice.as_kernel_of(rows)))
    return ideal, sandpile


def closure_to_json(ideal: AnyIdeal) -> dict[str, object] | None:
    """A toppling ideal's homogenization, in which the sink has its own place."""
    closure = closure_of(ideal)
    return None if closure is None else {"ideal": ideal_to_json(ideal_of(closure[0])), "place": closure[1]}


def completed(ideal: AnyIdeal, order_rows: tuple[Vector, ...], data: Mapping[str, Any] | None) -> AnyIdeal:
    """With what only an ideal that was saved alone keeps: its own term order, and that homogenization."""
    if data is not None:
        own, wider, place = lattice_problem_of(ideal), lattice_problem_of(ideal_from_json(data["ideal"])), data["place"]
        if place not in range(len(wider.ring)) or wider.lattice != own.lattice.homogenized(place):
            raise InputError("its homogenization is not that of its ideal")
        ideal = ideal_of(own, (wider, place))
    return with_own_order(ideal, order_rows)


def in_characteristic(data: Mapping[str, Any], p: int) -> dict[str, Any]:
    """Rational coefficients can be taken modulo a prime, but residues mean nothing in another field."""
    if "polynomials" in data and data["characteristic"] not in (0, p):
        raise InputError(
            f"the ideal's coefficients are residues modulo {data['characteristic']}, and have no other field"
        )
    if "polynomials" in data and data["characteristic"] != p:
        ring = Ring(tuple(data["variables"]), 0, None, ())
        residues = (polynomials.tidy(f, p) for f in polynomials_from_json(data["polynomials"], ring))
        data = {**data, "polynomials": [polynomials.to_json(tuple(f.items())) for f in residues if f]}
    return {**data, "characteristic": p}


def changed(
    ideal: AnyIdeal, graph: Sandpile | None, sink: Hashable | None, characteristic: int | None
) -> tuple[AnyIdeal, Sandpile | None]:
    """With another sink or characteristic, if one is given."""
    p = checked_characteristic(ideal.characteristic if characteristic is None else characteristic)
    problem = problem_of(ideal)
    if sink is not None and (graph is None or not problem.is_saturated):
        raise InputError("the file holds an ideal that has no sink to change")
    if graph is not None and problem.is_saturated:
        moved = graph if sink is None else graph.with_sink(conversion.label_named(graph.vertices, sink))
        for old, new in zip(_ways_from(graph), _ways_from(moved)):
            if old(ideal.characteristic) == ideal:
                return new(p), moved
        graph = moved
    if problem.is_general:
        return ideal_from_json(in_characteristic(ideal_to_json(ideal), p)), graph
    ring, given = replace(problem.ring, characteristic=p), problem.known_basis
    if given is None:
        return ideal_of(replace(problem.of_classes, ring=ring)), graph
    return ideal_with_basis(GroebnerBasis.of_vectors(ring, given.vectors)), graph
