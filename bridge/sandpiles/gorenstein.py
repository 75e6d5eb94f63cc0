"""The Artinian reduction A = S / (I_h(G) + sink's variable), its socle, and Macaulay's dual form.

A has dimension 0 or 1 in each divisor class, so everything here is about monomials: a monomial is zero in A exactly if
its normal form holds the sink's variable.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial, prod
from typing import Any

from bridge.errors import InputError
from bridge.integers import Vector
from bridge.limits import require
from bridge.sandpiles.sandpile import Sandpile, graph_of


def artinian_reduction(G: Sandpile) -> tuple[Any, ...]:
    """A Gröbner basis of the ideal of A, as SymPy polynomials: the sink's variable, then those of I_h(G) without it."""
    sink = graph_of(G).sink
    ideal = G.homogeneous_toppling_ideal()
    variable = ideal.symbols[sink]
    return (variable, *(binomial.to_sympy().subs(variable, 0) for binomial in ideal.groebner_basis()))


def _socle_exponents(G: Sandpile) -> Iterator[Vector]:
    graph = graph_of(G)
    ideal = G.homogeneous_toppling_ideal()
    require("list_length", prod(ideal.invariant_factors()), "the Artinian reduction has dimension {}")
    rewriter = ideal.groebner_basis()._rewriter
    stack = [((0,) * len(graph), 0)]
    while stack:
        monomial, first = stack.pop()
        above = [(*monomial[:v], monomial[v] + 1, *monomial[v + 1 :]) for v in graph.nonsink]
        stack += [(m, k) for k, m in enumerate(above) if k >= first and rewriter.is_normal(m)]
        if all(rewriter.normal_form(m)[graph.sink] for m in above):
            yield monomial


def socle(G: Sandpile) -> tuple[Any, ...]:
    """Monomials that form a basis of the socle of A. There is exactly one if G is Gorenstein."""
    exponents = list(_socle_exponents(G))
    ring = G.homogeneous_toppling_ideal()._problem.ring
    return tuple(map(ring.sympy_monomial, sorted(exponents, key=ring.rank_of)))


def macaulay_dual_form(G: Sandpile) -> Any:
    """The form that is annihilated exactly by the ideal of A, each variable acting as differentiation by itself.

    It is the sum of x^E / E! over the linear system of the socle's monomial, scaled to integer coefficients.
    """
    from sympy import Add

    graph_of(G)
    if not G.is_gorenstein():
        raise InputError("Macaulay's dual form needs a Gorenstein graph, and this one is not Gorenstein")
    ideal = G.homogeneous_toppling_ideal()
    top = factorial(ideal.regularity())
    system = G.divisor(next(_socle_exponents(G))).linear_system()
    form = Add(*(top // prod(map(factorial, E)) * ideal._problem.ring.sympy_monomial(E) for E in system))
    return form.as_content_primitive()[1]
