"""The order of the group and the rank of divisors, on many kinds of graphs; and questions under heavy weights."""

import random

import brute_force
import flint
import networkx as nx
import numpy as np
from kinds import connected, scattered
from questions import summarized
from timing import call

from bridge import LatticeIdeal, Sandpile


def _weighted(graph):
    draw = random.Random(1)
    nx.set_edge_attributes(graph, {edge: draw.randint(1, 1000) for edge in graph.edges}, "weight")
    return graph


ORDERS = {
    "G(500, 0.5)": lambda: connected(500, 0.5, 1),
    "G(900, 0.5)": lambda: connected(900, 0.5, 1),
    "G(400, 0.05)": lambda: connected(400, 0.05, 1),
    "G(150, 0.3) with weights": lambda: list(map(_weighted, connected(150, 0.3, 1))),
    "K300": lambda: [nx.complete_graph(300)],
    "the 9-cube": lambda: [nx.hypercube_graph(9)],
    "the 25×25 grid": lambda: [nx.grid_2d_graph(25, 25)],
    "a random cubic graph on 600 vertices": lambda: [nx.random_regular_graph(3, 600, 1)],
    "500 graphs on 12 vertices": lambda: connected(12, 0.4, 500),
    "200 graphs on 30 vertices": lambda: connected(30, 0.3, 200),
    "100 graphs on 60 vertices": lambda: connected(60, 0.5, 100),
}
# The graphs, the divisors on each, and their degree for the genus g.
RANKS = {
    "500 of degree g − 1 on 12 vertices": (lambda: connected(12, 0.4, 50), 10, lambda g: g - 1),
    "500 of degree g − 1 on as many graphs": (lambda: connected(12, 0.4, 500), 1, lambda g: g - 1),
    "500 of degree g − 1 on 8 vertices": (lambda: connected(8, 0.5, 50), 10, lambda g: g - 1),
    "500 of degree g / 2 on 14 vertices": (lambda: connected(14, 0.4, 50), 10, lambda g: g // 2),
    "200 of degree g + 3 on 12 vertices": (lambda: connected(12, 0.4, 20), 10, lambda g: g + 3),
    "100 of degree g − 1 on 24 vertices": (lambda: connected(24, 0.25, 10), 10, lambda g: g - 1),
    "100 of degree g − 1 on the 6×6 grid": (lambda: [nx.grid_2d_graph(6, 6)], 100, lambda g: g - 1),
    "100 of degree g − 1 on K10": (lambda: [nx.complete_graph(10)], 100, lambda g: g - 1),
    "20 of degree g − 1 on K7,7": (lambda: [nx.complete_bipartite_graph(7, 7)], 20, lambda g: g - 1),
    "20 of degree g on 100 vertices": (lambda: [nx.random_regular_graph(3, 100, 1)], 20, lambda g: g),
    "one of degree 2g − 4 on the dodecahedron": (lambda: [nx.dodecahedral_graph()], 1, lambda g: 2 * g - 4),
}


def _order_row(kind):
    graphs = ORDERS[kind]()
    matrices = [nx.laplacian_matrix(graph).toarray()[1:, 1:].tolist() for graph in graphs]
    own = call(lambda piles: [G.group_order() for G in piles], prepare=lambda: [list(map(Sandpile, graphs))])
    return kind, own, call(lambda: [int(flint.fmpz_mat(rows).det()) for rows in matrices])._replace(name="FLINT det")


def _rank_row(kind):
    make, count, degree = RANKS[kind]
    draw, graphs = random.Random(0), list(map(nx.convert_node_labels_to_integers, make()))

    def divisor(graph):
        chips = draw.choices(range(len(graph)), k=degree(graph.number_of_edges() - len(graph) + 1))
        return np.bincount(np.array(chips, int), minlength=len(graph))

    divisors = [[divisor(graph) for _ in range(count)] for graph in graphs]
    lists, arrays = [[D.tolist() for D in some] for some in divisors], list(map(brute_force.arrays, graphs))
    own = call(
        lambda piles: [G.divisor(D).rank() for G, some in zip(piles, lists) for D in some],
        prepare=lambda: [list(map(Sandpile, graphs))],
    )
    peer = call(lambda: [brute_force.rank(*edges, D) for edges, some in zip(arrays, divisors) for D in some])
    return kind, own, peer._replace(name="brute force")


def graph_questions():
    brute_force.rank(*brute_force.arrays(nx.path_graph(2)), np.ones(2, np.int64))  # which compiles it
    yield from summarized("order", list(map(_order_row, ORDERS)))
    yield from summarized("rank", list(map(_rank_row, RANKS)))


def heavy_weights():
    yield (
        "`from_kernel`, 3×400 entries below 1,000",
        call(lambda: LatticeIdeal.from_kernel(scattered(400, 3, 1000)).grading),
        None,
    )
    for rows, columns, highest in (2, 5, 1000), (3, 6, 30), (6, 8, 20), (5, 8, 20), (5, 9, 20):
        ideal = LatticeIdeal.from_kernel(scattered(columns, rows, highest))
        run = call(lambda ideal=ideal: ideal.hilbert_function(10**12), cap=60)
        yield (
            f"`hilbert_function(10**12)`, {rows}×{columns} below {highest:,}, weights to {max(ideal.grading):,}",
            run,
            None,
        )
