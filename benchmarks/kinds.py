"""Kinds of ideals: large ones alone, and small ones by the hundred. Each call makes the same list anew."""

import random
from itertools import combinations

import networkx as nx
import systems

from bridge import (
    Ideal,
    LatticeIdeal,
    MonomialIdeal,
    Sandpile,
    binomial_edge_ideal,
    cover_ideal,
    cut_ideal,
    edge_ideal,
    edge_ring_ideal,
    parking_ideal,
)

P = 32003


def _monomial(variables, size):
    return tuple(variables.count(v) for v in range(size))


def monomials(size, count, degree, seed=1):
    draw = random.Random(seed)
    return [_monomial(draw.choices(range(size), k=degree), size) for _ in range(count)]


def square_free(size, count, degree, seed=1):
    draw = random.Random(seed)
    return [_monomial(draw.sample(range(size), degree), size) for _ in range(count)]


def scattered(size, count, highest, seed=1):
    draw = random.Random(seed)
    return [[draw.randrange(highest) for _ in range(size)] for _ in range(count)]


def borel_fixed(size, degree, count, seed=1):
    """All monomials that come from a few by moving to earlier variables."""
    found = set(waiting := [*monomials(size, count, degree, seed), _monomial([0] * (degree - 1) + [size - 1], size)])
    for u in waiting:
        for v in (v for v in range(1, size) if u[v]):
            if (moved := (*u[: v - 1], u[v - 1] + 1, u[v] - 1, *u[v + 1 :])) not in found:
                found.add(moved)
                waiting.append(moved)
    return sorted(found)


def connected(size, chance, count):
    drawn = (nx.gnp_random_graph(size, chance, seed) for seed in range(100 * count))
    return [graph for graph, _ in zip(filter(nx.is_connected, drawn), range(count))]


def general(system, p=0):
    return Ideal(system[1], p, [f"x{v}" for v in range(system[0])])


def curve(points, degree, seed):
    inner = sorted(random.Random(seed).sample(range(1, degree), points - 2))
    return LatticeIdeal.from_kernel([[1] * points, [0, *inner, degree]])


def trinomials(size, count, seed):
    draw = random.Random(seed)
    terms = [f"x{a}*x{b}" for a, b in combinations(range(size), 2)]
    return size, ["{}+2*{}-{}".format(*draw.sample(terms, 3)) for _ in range(count)]


def _powers(size, exponent):
    return [_monomial([v] * exponent, size) for v in range(size)]


KINDS = {
    "300 quintic monomials in 30 variables": lambda: [MonomialIdeal(monomials(30, 300, 5))],
    "100 square-free cubics in 20 variables": lambda: [MonomialIdeal(square_free(20, 100, 3))],
    "200 generic monomials in 7 variables": lambda: [MonomialIdeal(scattered(7, 200, 100))],
    "an Artinian monomial ideal in 9 variables": lambda: [MonomialIdeal(monomials(9, 150, 5) + _powers(9, 6))],
    "a Borel-fixed ideal in 14 variables": lambda: [MonomialIdeal(borel_fixed(14, 5, 3))],
    "paths of 3 vertices in the 40-cycle": lambda: [
        MonomialIdeal([_monomial([v, (v + 1) % 40, (v + 2) % 40], 40) for v in range(40)])
    ],
    "edges of a graph with 60 vertices and 261 edges": lambda: [edge_ideal(nx.gnm_random_graph(60, 261, 1))],
    "edges of G(100, 0.1)": lambda: [edge_ideal(nx.gnp_random_graph(100, 0.1, 1))],
    "edges of a tree on 300 vertices": lambda: [edge_ideal(nx.random_labeled_tree(300, seed=1))],
    "edges of the 9×9 grid": lambda: [edge_ideal(nx.grid_2d_graph(9, 9))],
    "covers of G(40, 0.1)": lambda: [cover_ideal(connected(40, 0.1, 1)[0])],
    "cube of the edges of G(12, 0.3)": lambda: [edge_ideal(connected(12, 0.3, 1)[0]) ** 3],
    "2,000 monomials of degree 10 in 12 variables": lambda: [MonomialIdeal(monomials(12, 2000, 10))],
    "edges of G(20, 0.3)": lambda: [edge_ideal(nx.gnp_random_graph(20, 0.3, 1))],
    "square of the edges of G(13, 0.3)": lambda: [edge_ideal(connected(13, 0.3, 1)[0]) ** 2],
    "covers of G(36, 0.15)": lambda: [cover_ideal(connected(36, 0.15, 1)[0])],
    "parking ideal of G(10, 0.6)": lambda: [parking_ideal(connected(10, 0.6, 1)[0])],
    "300 edge ideals on 9 vertices": lambda: list(map(edge_ideal, connected(9, 0.4, 300))),
    "300 ideals of 8 quartic monomials": lambda: [MonomialIdeal(monomials(6, 8, 4, seed)) for seed in range(300)],
    "cut ideal of the 6-cycle": lambda: [cut_ideal(nx.cycle_graph(6))],
    "edge ring of G(11, 0.5)": lambda: [edge_ring_ideal(connected(11, 0.5, 1)[0])],
    "a monomial curve of degree 200 in 9-space": lambda: [curve(10, 200, 1)],
    "a toric ideal of 13 points in 3-space": lambda: [LatticeIdeal.from_kernel([[1] * 13, *scattered(13, 3, 5)])],
    "toppling ideal of the Petersen graph": lambda: [Sandpile.from_family("petersen").homogeneous_toppling_ideal()],
    "200 monomial curves in 4-space": lambda: [curve(5, 20, seed) for seed in range(200)],
    "3-minors of 4×6": lambda: [general(systems.minors(3, 4, 6))],
    "3-minors of 6×7": lambda: [general(systems.minors(3, 6, 7), P)],
    "4-minors of 6×6": lambda: [general(systems.minors(4, 6, 6))],
    "3-permanents of 3×5": lambda: [general(systems.permanents(3, 3, 5))],
    "8 random cubics in 6 variables": lambda: [general(systems.random_forms(6, [3] * 8), P)],
    "12 quadratic trinomials in 12 variables": lambda: [general(trinomials(12, 12, 1), P)],
    "4-Pfaffians of 8×8": lambda: [general(systems.pfaffians(8), P)],
    "2-permanents of 3×5": lambda: [general(systems.permanents(2, 3, 5))],
    "commuting 3×3 matrices": lambda: [general(systems.commuting(3))],
    "5 random cubics in 8 variables": lambda: [general(systems.random_forms(8, [3] * 5), P)],
    "9 random quadrics in 7 variables": lambda: [general(systems.random_forms(7, [2] * 9))],
    "square of the 2-minors of 3×4": lambda: [general(systems.minors(2, 3, 4)) ** 2],
    "binomial edge ideal of G(10, 0.4)": lambda: [binomial_edge_ideal(connected(10, 0.4, 1)[0])],
    "200 ideals of 4 quadratic trinomials": lambda: [general(trinomials(5, 4, seed), P) for seed in range(200)],
}
