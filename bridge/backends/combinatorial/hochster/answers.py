"""The answers about a monomial ideal, each from the complex that suits it."""

from __future__ import annotations

from collections import Counter
from functools import reduce
from operator import le

from bridge.algebra.betti import BettiTable
from bridge.backends.combinatorial.hochster.branching import Counts, OverLinks, OverSubsets
from bridge.backends.combinatorial.hochster.complexes import FlagComplexes, bits
from bridge.backends.combinatorial.hochster.extremes import Extremes
from bridge.backends.combinatorial.hochster.homology import Homology
from bridge.backends.combinatorial.hochster.polarized import Polarized, flag_complexes
from bridge.backends.duality import lcm_of
from bridge.backends.problems import Problem
from bridge.backends.questions import Extreme, OneBettiNumber
from bridge.common.errors import RouteLimitError
from bridge.common.integers import Vector
from bridge.execution.limits import require, require_of_route
from bridge.execution.work import checkpoint
from bridge.routes.algorithms import SUM_OVER_SUBSETS
from bridge.routes.plan import follow, note_routes
from bridge.routes.route import Facts


def _generators(problem: Problem) -> tuple[Vector, ...]:
    assert problem.known_basis is not None
    note_routes("hochster")
    return problem.known_basis.leads


def betti_table(problem: Problem) -> BettiTable:
    """The table of a sum of ideals in separate variables is the product of theirs."""
    ideal = Polarized(_generators(problem), problem.ring)
    factors = [{(0, 0): 1, (degree, degree - 1): 1} for degree in ideal.lone_degrees]
    if ideal.graph is not None and ideal.is_standard:
        whole = FlagComplexes(ideal.graph)
        factors += [_of_connected_graph(ideal.graph, part, ideal.characteristic) for part in whole.factors(whole.whole)]
    elif ideal.is_standard and ideal.covered_graph is not None:
        note_routes("dual")
        graph = flag_complexes(ideal.covered_graph)
        size, links = len(ideal.powers), OverLinks(graph, ideal.characteristic).counts(graph.whole)
        factors.append({(0, 0): 1} | {(size - k, size - k - d - 1): count for (k, d), count in links.items()})
    elif ideal.non_faces:
        require_of_route("list_length", sum(ideal.degrees) ** 2, "Hochster's formula needs room for {} Betti numbers")
        note_routes("branching")
        complexes, degrees = ideal.complexes()
        factors.append(OverSubsets(complexes, ideal.characteristic, degrees).counts(complexes.whole))
    return BettiTable._of({(j - row, j): count for (j, row), count in reduce(_product, factors, {(0, 0): 1}).items()})


def _product(left: Counts, right: Counts) -> Counts:
    product: Counter[tuple[int, int]] = Counter()
    for (j, row), count in left.items():
        checkpoint(steps=len(right))
        require("resolution", len(product), "the Betti table has over {} entries")
        for (other_j, other_row), times in right.items():
            product[j + other_j, row + other_row] += count * times
    return product


def _of_connected_graph(graph: list[int], vertices: int, p: int) -> Counts:
    if vertices.bit_count() < len(graph):
        place = {v: 1 << k for k, v in enumerate(bits(vertices))}
        graph = [sum(map(place.__getitem__, bits(graph[v.bit_length() - 1]))) for v in place]

    genus = sum(map(int.bit_count, graph)) // 2 - len(graph) + 1

    def by_branching() -> Counts:
        complexes = flag_complexes(graph)
        return OverSubsets(complexes, p, [1] * len(graph)).counts(complexes.whole)

    def by_sweep() -> Counts:
        from bridge.backends.combinatorial.hochster.sweep import swept

        return swept(graph, p)

    ways = {"branching": by_branching, "sweep": by_sweep}
    return follow("sum over the subsets", SUM_OVER_SUBSETS, Facts(vertices=len(graph), genus=genus), ways)


def extreme(problem: Problem, question: Extreme) -> int:
    """Polarization keeps the projective dimension. That of S/I is 1 more than the regularity of the dual's quotient,
    and the other way round (Terai). A variable that is a generator by itself adds 1 to it."""
    ideal = Polarized(_generators(problem), problem.ring)
    if question.which == "regularity" and not ideal.is_standard:
        raise RouteLimitError("the links give the regularity only if the polarization's variables all have degree 1")
    is_dual = ideal.graph is None and ideal.covered_graph is not None
    note_routes(*["dual"] * is_dual)
    complexes = flag_complexes(ideal.covered_graph or ()) if is_dual else ideal.complexes()[0]
    extremes, vertices = Extremes(complexes, ideal.characteristic), len(ideal.powers)
    if question.which == "regularity":
        regularity = vertices - extremes.depth() - 1 if is_dual else extremes.regularity()
        return regularity + sum(degree - 1 for degree in ideal.lone_degrees)
    if question.which == "projective_dimension":
        return (extremes.regularity() + 1 if is_dual else vertices - extremes.depth()) + len(ideal.lone_degrees)
    return extremes.regularity() == 1 if is_dual else extremes.is_cohen_macaulay()


def one_betti_number(problem: Problem, question: OneBettiNumber) -> int:
    """Only the generators that divide the monomial count, and it must be their least common multiple."""
    dividing = [g for g in _generators(problem) if all(map(le, g, question.exponents))]
    if lcm_of(dividing, len(problem.ring)) != question.exponents:
        return 0
    ideal = Polarized(dividing, problem.ring)
    complexes = ideal.complexes()[0]
    ranks = Homology(complexes, ideal.characteristic)(complexes.whole)
    return ranks.get(len(ideal.powers) + len(ideal.lone_degrees) - question.i, 0)
