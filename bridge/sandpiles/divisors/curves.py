"""A graph as a curve: Weierstrass points, and the pairing on its Jacobian."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction

from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.dynamics import toppling


def _graph_under(D: Divisor, what: str) -> Multigraph:
    if not isinstance(D, Divisor):
        raise InputError(f"expected a Divisor, not a {type(D).__name__}; make one with G.divisor(values)")
    D._graph.require_undirected(what)
    return D._graph


def weierstrass_gaps(D: Divisor, vertex: Hashable) -> Vector:
    """The numbers k for which D - k v has a lower rank than D - (k - 1) v, where v is the vertex with this label.

    There are rank + 1 of them. The graph must be undirected.

    >>> weierstrass_gaps(Sandpile.from_family("cycle:4").divisor([2, 0, 0, 0]), 0)
    (1, 3)
    """
    graph = _graph_under(D, "a Weierstrass gap")
    graph.position(vertex)
    rank = D.rank()
    require("list_length", rank + 1, "there are {} gaps")
    taken = max(0, D.degree - 2 * graph.genus + 1)  # down to degree 2g - 1, each chip counts
    gaps = list(range(1, taken + 1))
    while len(gaps) <= rank:
        checkpoint()
        taken += 1
        if (D - {vertex: taken}).rank() < rank - len(gaps):
            gaps.append(taken)
    return tuple(gaps)


def weierstrass_points(D: Divisor) -> tuple[Hashable, ...]:
    """The labels of the vertices whose gaps are not 1, 2, ..., rank + 1. For a graph's own, D is its canonical divisor.

    >>> weierstrass_points(canonical_divisor(Sandpile.from_family("house")))
    (4,)
    """
    graph, rank = _graph_under(D, "a Weierstrass point"), D.rank()
    return tuple(label for label in graph.labels if (D - {label: rank + 1}).is_winnable())


def monodromy_pairing(D: Divisor, E: Divisor) -> Fraction:
    """D times a rational script that takes E away, modulo 1. Both have degree 0, on one undirected graph. The pairing
    is symmetric and perfect, and depends only on the classes.

    >>> D = Sandpile.from_family("cycle:5").divisor([1, 0, 0, 0, -1])
    >>> monodromy_pairing(D, D)
    Fraction(4, 5)
    """
    graph, E = _graph_under(D, "the monodromy pairing"), D._like(E)
    if D.degree or E.degree:
        raise InputError(f"the monodromy pairing needs divisors of degree 0, not of degrees {D.degree} and {E.degree}")
    script = toppling.solve_exactly(graph, graph.without_sink(E))
    return sum((Fraction(d * p, q) for d, (p, q) in zip(graph.without_sink(D), script)), Fraction(0)) % 1
