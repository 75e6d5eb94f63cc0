"""The Tutte polynomial, and Merino's identity.

T(x, y) sums (x - 1)^(components - 1) (y - 1)^nullity over all edge sets. Edges are decided one at a time, and a state
records how the chosen ones join up the frontier; a block is named after its member that leaves the frontier last. On
a dense graph, whose frontier is wide, a sum over subsets of the vertices is quicker.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from math import factorial, inf, prod
from typing import TYPE_CHECKING

from bridge.common.integers import Vector
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.graphs.subsets import Links, blocks, twin_classes
from bridge.graphs.sweep import Step, plan
from bridge.routes.algorithms import SUM_OVER_A_GRAPH
from bridge.routes.plan import follow
from bridge.routes.route import Facts
from bridge.sandpiles.sandpile import Sandpile, graph_of, of_a_graph

if TYPE_CHECKING:
    import flint
    import sympy


# A narrow frontier is always quick. Each further vertex in it multiplies the states by about the growth.
_NARROW, _GROWTH, _STEPS_OF_STATE = 6, 3.2, 10
_MOST_VERTICES, _BITS_IN_STEP = 22, 20_000  # for listing subsets; and the bits that are added in one step


def _loopless_tutte(graph: Multigraph) -> dict[tuple[int, int], int]:
    from flint import fmpz_mpoly_ctx

    ring = fmpz_mpoly_ctx.get(("x", "y"), "lex")
    size = len(graph) * sum(graph.losses) // 4
    require("list_length", size, "the Tutte polynomial has up to {} terms")
    product = ring.constant(1)
    for links in blocks(graph.links):
        steps = plan(links)
        width = max(accumulate(len(step.joining) - len(step.leaving) for step in steps)) + 1
        facts = Facts(
            steps_by_subsets=_steps_by_subsets(links) if width > _NARROW else inf,
            steps_by_frontier=_STEPS_OF_STATE * len(steps) * _GROWTH**width,
        )
        ways = {
            "subsets": partial(_by_subsets, links, ring),
            "frontier": partial(_by_frontier, links, steps, ring, size),
        }
        product *= follow("Tutte polynomial", SUM_OVER_A_GRAPH, facts, ways)
    return {(int(i), int(j)): int(c) for (i, j), c in product.to_dict().items()}


def _by_frontier(links: Links, steps: Sequence[Step], ring: flint.fmpz_mpoly_ctx, size: int) -> flint.fmpz_mpoly:
    x, y = ring.gens()
    names = {v: chr(k) for k, v in enumerate(v for step in steps for v in step.leaving)}
    frontier: list[int] = []
    states = {"": ring.constant(1)}
    for done, ((u, v), joining, leaving) in enumerate(steps, 1):
        require("list_length", len(states) * size // 20, "the Tutte polynomial needs a table of about {} numbers")
        frontier += joining
        a, b, added = frontier.index(u), frontier.index(v), "".join(names[w] for w in joining)
        staying = [k for k, w in enumerate(frontier) if w not in leaving]
        closing = y ** links[u][v]
        merging = (closing - 1) / (y - 1)
        following: dict[str, flint.fmpz_mpoly] = {}
        for state, value in states.items():
            checkpoint()
            state = state + added
            low, high = sorted((state[a], state[b]))
            moves = (
                [(state, value * closing)]
                if low == high
                else [(state, value), (state.replace(low, high), value * merging)]
            )
            for state, value in moves:
                finished = sum(names[w] in state for w in leaving) - (done == len(steps))
                if finished:
                    value *= (x - 1) ** finished
                key = "".join([state[k] for k in staying])
                following[key] = following.get(key, 0) + value
        states, frontier = following, [frontier[k] for k in staying]
    return states[""]


def _digits(links: Links) -> tuple[int, int]:
    """The bits of a number of partitions, and how many numbers of edges there can be."""
    return factorial(len(links)).bit_length(), sum(sum(heads.values()) for heads in links) // 2 + 1


def _steps_by_subsets(links: Links) -> float:
    if len(links) > _MOST_VERTICES:
        return inf
    sums = prod(2 ** (len(group) + 1) - 1 for group in twin_classes(links))
    return sums * (1 + len(links) * prod(_digits(links)) / _BITS_IN_STEP) + 10 * 2 ** len(links)


def _by_subsets(links: Links, ring: flint.fmpz_mpoly_ctx) -> flint.fmpz_mpoly:
    """Count the partitions of the vertices by their blocks k and the edges e inside those. Each adds y^e q (q - 1) ...
    (q - k + 1) to the sum over all colourings by q = (x - 1)(y - 1) colours, which is (x - 1)(y - 1)^n T(x, y).

    A table of counts is one integer, with a digit for each k and e. Twins are interchangeable, so only the sets that
    fill each class of twins from the front are worked out."""
    require("counting_steps", int(_steps_by_subsets(links)), "the Tutte polynomial takes about {} steps")
    (bits, edges), size = _digits(links), 1 << len(links)
    twins = {v: group for group in (*twin_classes(links), [len(links) - 1]) for v in group}
    shifts, fronts, tables = [bits * edges] * size, [0] * size, [1] * size
    for subset in range(1, size):
        v = subset.bit_length() - 1
        rest = subset ^ 1 << v
        shifts[subset] = shifts[rest] + bits * sum([w for u, w in links[v].items() if rest >> u & 1])
        fronts[subset] = fronts[rest] | 1 << next(u for u in twins[v] if not fronts[rest] >> u & 1)
        if fronts[subset] != subset:
            tables[subset] = tables[fronts[subset]]
        elif subset < size // 2 or subset == size - 1:  # the last vertex's block is taken first
            total, others = 1 << shifts[subset], rest
            while others:
                total += tables[others] << shifts[subset ^ others]
                others = (others - 1) & rest
                if not others & 1023:
                    checkpoint("counting by subsets", subset, size, steps=1000)
            tables[subset] = total
    (x, y), colourings, falling = ring.gens(), ring.constant(0), ring.constant(1)
    for k in range(1, len(links) + 1):
        falling *= (x - 1) * (y - 1) - (k - 1)
        counts = {(0, e): tables[-1] >> bits * (k * edges + e) & (1 << bits) - 1 for e in range(edges)}
        colourings += falling * ring.from_dict(counts)
    return colourings / ((x - 1) * (y - 1) ** len(links))


@of_a_graph
def tutte_polynomial(G: Sandpile) -> sympy.Expr:
    """In the SymPy symbols x and y. A weight counts as parallel edges, and each loop is a factor y.

    `G` is an undirected `Sandpile`.

    >>> tutte_polynomial(Sandpile.from_family("cycle:3"))
    x**2 + x + y
    """
    from sympy import Add, symbols

    graph = graph_of(G, "the Tutte polynomial")
    x, y = symbols("x y")
    loops = sum(graph.degrees) - sum(graph.losses)
    return Add(*(c * x**i * y ** (j + loops) for (i, j), c in _loopless_tutte(graph).items()))


@of_a_graph
def merino_h_vector(G: Sandpile) -> Vector:
    """The coefficients of T(1, y) without loops, from the top down. Merino's theorem says that this is the h-vector.

    `G` is an undirected `Sandpile`.

    >>> merino_h_vector(Sandpile.from_family("complete:4"))
    (1, 3, 6, 6)
    """
    terms = _loopless_tutte(graph_of(G, "Merino's identity"))
    values = [0] * (max(j for _, j in terms) + 1)
    for (_, j), c in terms.items():
        values[-1 - j] += c
    return tuple(values)
