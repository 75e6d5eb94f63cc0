"""The groups that the command and a census report, for a graph or a lattice, with their checks."""

from __future__ import annotations

from bridge.common.integers import Vector
from bridge.ideals.lattice_ideal import AnyIdeal, lattice_of, with_lattice
from bridge.sandpiles.checking import groups
from bridge.sandpiles.checking.inspection import checking
from bridge.sandpiles.divisor import jacobian
from bridge.sandpiles.divisors.riemann_roch import class_group
from bridge.sandpiles.sandpile import Sandpile, graph_of


def factors_of(subject: Sandpile | AnyIdeal, p: int | None, check: bool) -> Vector:
    """Of the sandpile group, or of Z^n modulo the lattice, with a 0 for each free factor; or their p-parts."""
    claim = "the group" if p is None else f"the Sylow {p}-subgroup"
    if not isinstance(subject, Sandpile):
        lattice = lattice_of(with_lattice(subject, "a group needs a graph or a lattice, and this is no lattice ideal"))
        factors = lattice.quotient.cyclic_factors(p)
        if check:
            with checking(claim):
                relations = [{k: x for k, x in enumerate(vector) if x} for vector in lattice.generators]
                groups.confirm_cokernel(relations, lattice.size, p, factors)
        return factors
    factors = subject.invariant_factors() if p is None else subject.sylow_factors(p)
    if check:
        with checking(claim):
            groups.confirm_sandpile_group(graph_of(subject), p, factors)
    return factors


def cokernel_of(subject: Sandpile | AnyIdeal, check: bool) -> Vector:
    """Of a graph's whole Laplacian, or of a lattice's generators."""
    if not isinstance(subject, Sandpile):
        return factors_of(subject, None, check)
    factors = class_group(subject)
    if check:
        groups.check_class_group(graph_of(subject), factors[:-1])
    return factors


def vertex_orders(G: Sandpile, check: bool) -> list[int]:
    """For each vertex v, the order of the divisor v - sink."""
    graph = graph_of(G)
    divisors = [G.divisor({label: 1}) - {G.sink: 1} for label in G.vertices]
    orders = jacobian(graph).orders(list(map(graph.without_sink, divisors)))
    if check:
        with checking("the orders of the divisors"):
            for divisor, order in zip(divisors, orders):
                groups.confirm_order(graph, divisor, order, with_sink=True)
    return orders
