"""Generators and Gröbner bases of the toppling ideal I(G), as the theory gives them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from bridge.algebra.binomial import Binomial, BinomialBasis, negative_part, positive_part
from bridge.algebra.ring import Ring
from bridge.backends.combinatorial.cuts import cut_vectors
from bridge.graphs.multigraph import Multigraph
from bridge.integers import boxed
from bridge.sandpiles.ideals import affine_ring
from bridge.sandpiles.linear_systems import kernel
from bridge.sandpiles.sandpile import Sandpile, graph_of


def _binomial(graph: Multigraph, ring: Ring, script: Sequence[int]) -> Binomial:
    change = graph.without_sink(graph.fired([0] * len(graph), graph.padded(script)))
    return Binomial(negative_part(change), positive_part(change), ring)


def toppling_polynomials(G: Sandpile) -> tuple[Binomial, ...]:
    """One for each vertex other than the sink. With `burning_binomial` they generate I(G)."""
    graph = graph_of(G)
    ring = affine_ring(graph)
    return tuple(_binomial(graph, ring, [int(u == v) for u in graph.nonsink]) for v in graph.nonsink)


def burning_binomial(G: Sandpile) -> Binomial:
    """x^b - 1 for the minimal burning configuration b."""
    return _binomial(graph_of(G), affine_ring(graph_of(G)), G.burning_script())


def is_sink_redundant(G: Sandpile) -> bool:
    """Whether the sink's column is an integer combination of the others; that is, whether I(G)^h = I_h(G)."""
    graph = graph_of(G)
    return kernel(graph)[graph.sink] == 1


def script_basis(G: Sandpile) -> Iterator[Binomial]:
    """The Gröbner basis of I(G) with one binomial for each non-zero script up to the minimal burning script."""
    graph = graph_of(G)
    ring = affine_ring(graph)
    return (_binomial(graph, ring, script) for script in boxed([k + 1 for k in G.burning_script()]) if any(script))


def cut_basis(G: Sandpile) -> BinomialBasis:
    """The minimal Gröbner basis of I(G): each binomial fires one side of a cut whose two sides are connected."""
    graph = graph_of(G, "the Gröbner basis from cuts")
    return BinomialBasis._of(map(graph.without_sink, cut_vectors(graph)), affine_ring(graph))


def normal_basis(G: Sandpile) -> Iterator[Any]:
    """The monomials that no leading term of I(G) divides, as SymPy expressions: those of the superstables."""
    return map(affine_ring(graph_of(G)).sympy_monomial, G.superstables())
