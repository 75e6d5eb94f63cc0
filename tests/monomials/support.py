"""Small random inputs, and brute force that shares nothing with the library."""

import json
from collections import Counter
from itertools import combinations, product

import networkx as nx
from flint import fmpz_mat, nmod_mat
from hypothesis import strategies as st

from bridge import MonomialIdeal
from tests.support import CASES

GRAPH_IDEALS = {case["name"]: case for case in json.loads((CASES / "graph-ideals.json").read_text())}
OPERATIONS = {case["name"]: case for case in json.loads((CASES / "monomial-operations.json").read_text())}
PLANE = [tuple(map(int, f)) for f in ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135"]]


def graph_of(case):
    graph = nx.empty_graph(case["vertices"])
    graph.add_edges_from(case["edges"])
    return graph


@st.composite
def graphs(draw, most=8, least=1):
    n = draw(st.integers(least, most))
    return nx.gnp_random_graph(n, draw(st.sampled_from([0.2, 0.35, 0.5, 0.8])), draw(st.integers(0, 10**6)))


@st.composite
def forests(draw, most=12):
    """With at least one edge."""
    graph = nx.empty_graph(n := draw(st.integers(2, most)))
    graph.add_edges_from((v, draw(st.integers(0, v - 1))) for v in range(1, n) if v == 1 or draw(st.integers(0, 5)))
    return graph


@st.composite
def monomial_ideals(draw, most=5, highest=3, characteristics=(0,), weighted=False):
    """Neither zero nor the unit ideal."""
    n = draw(st.integers(1, most))
    monomial = st.lists(st.sampled_from([0, 0, *range(1, highest + 1)]), min_size=n, max_size=n).filter(any)
    grading = draw(st.lists(st.integers(1, 3), min_size=n, max_size=n)) if weighted and draw(st.booleans()) else None
    p = draw(st.sampled_from(characteristics))
    return MonomialIdeal(draw(st.lists(monomial, min_size=1, max_size=8)), p, grading=grading)


def holds(generators, monomial):
    return any(all(a <= b for a, b in zip(g, monomial)) for g in generators)


def minimal_in_box(top, is_inside):
    inside = set(filter(is_inside, product(*(range(e + 1) for e in top))))
    below = lambda m: ((*m[:v], e - 1, *m[v + 1 :]) for v, e in enumerate(m))  # noqa: E731
    return tuple(sorted(m for m in inside if inside.isdisjoint(below(m))))


def lcm(I):
    return tuple(map(max, zip(*I.exponents)))


def homology(graph, p=0):
    """Of the independent sets, by the size of a face, from dense boundary matrices."""
    faces = {0: [()]}
    for clique in nx.enumerate_all_cliques(nx.complement(graph)):
        faces.setdefault(len(clique), []).append(tuple(sorted(clique)))
    ranks = Counter()
    for size in range(1, len(faces)):
        rows = []
        for face in faces[size]:
            signs = {side: (-1) ** k for k, side in enumerate(combinations(face, size - 1))}
            rows.append([signs.get(side, 0) for side in faces[size - 1]])
        ranks[size] = (nmod_mat(rows, p) if p else fmpz_mat(rows)).rank()
    return {size: rank for size in faces if (rank := len(faces[size]) - ranks[size] - ranks[size + 1])}


def induced_matching_number(graph):
    return max(map(len, nx.find_cliques(nx.complement(nx.power(nx.line_graph(graph), 2)))), default=0)


def length(table):
    return max(i for i, _ in table)


def height(table):
    return max(j - i for i, j in table)
