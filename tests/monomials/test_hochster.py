"""Hochster's formula, against resolutions, dense matrices and theorems."""

import time
from math import comb

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge import (
    BackendTimeoutError,
    CrossCheckError,
    LimitError,
    MonomialIdeal,
    cover_ideal,
    edge_ideal,
    set_limits,
    stanley_reisner_ideal,
)
from bridge.backends.combinatorial.hochster import answers, extremes
from bridge.backends.combinatorial.hochster.complexes import FlagComplexes, GeneralComplexes
from bridge.backends.combinatorial.hochster.homology import Homology
from bridge.execution.work import giving_up_after
from bridge.routes.plan import forcing
from tests.monomials.support import (
    GRAPH_IDEALS,
    PLANE,
    forests,
    graph_of,
    graphs,
    height,
    homology,
    induced_matching_number,
    length,
    monomial_ideals,
)

FIELDS = st.sampled_from([0, 2, 3])
TORSION = graph_of(next(case for case in GRAPH_IDEALS.values() if case["characteristic"] == 2 and "edges" in case))


def invariants(I):
    """By the links alone."""
    with forcing("links"):
        return I.regularity(), I.projective_dimension(), I.is_cohen_macaulay()


def invariants_of(table, I):
    return height(table), length(table), length(table) == len(I.variables) - I.dimension("python")


@given(graphs(most=12), FIELDS)
def test_a_graph_by_each_route_and_on_kernels(G, p):
    expected = edge_ideal(G, p).betti_table("compiled")
    for route in "branching", "sweep":
        with forcing(route):
            assert edge_ideal(G, p).betti_table("combinatorial") == expected
    assert invariants(edge_ideal(G, p)) == invariants_of(expected, edge_ideal(G, p))


@given(graphs(most=11).filter(nx.number_of_edges), FIELDS)
def test_a_cover_ideal_through_its_graph(G, p):
    expected = cover_ideal(G, p).betti_table("compiled")
    assert cover_ideal(G, p).betti_table("combinatorial") == expected
    assert invariants(cover_ideal(G, p)) == invariants_of(expected, cover_ideal(G, p))


def test_only_all_covers_are_taken_for_a_cover_ideal():
    covers = cover_ideal(nx.cycle_graph(9))
    assert "dual" in covers.betti_table("combinatorial").provenance.route
    fewer = MonomialIdeal(covers.exponents[1:])
    assert fewer.betti_table("combinatorial") == fewer.betti_table("python")


@given(monomial_ideals(most=6, characteristics=(0, 2), weighted=True) | monomial_ideals(most=9, highest=1))
def test_any_monomials_agree_with_the_fallback(I):
    fine = I.multigraded_betti_table("python")
    table, expected = fine.betti_table(), invariants_of(fine.betti_table(), I)
    assert I.betti_table("combinatorial") == table
    with forcing("links"):
        assert (I.projective_dimension(), I.is_cohen_macaulay()) == expected[1:]
    assert I.regularity() == expected[0]
    if max(I.grading) == 1:
        assert invariants(I.polarization()) == expected
    with forcing("hochster"):
        for i, degree in list(fine)[-4:]:
            assert [I.betti_number(k, degree) for k in (i, i + 1)] == [fine[i, degree], fine.get((i + 1, degree), 0)]
            assert I.betti_number(i, [e + 9 for e in degree]) == 0


@given(graphs(most=11), FIELDS)
def test_the_rules_and_the_sparse_matrices_agree_with_dense_ones(G, p):
    flag = FlagComplexes([sum(1 << u for u in G[v]) for v in G])
    assert Homology(flag, p)(flag.whole) == Homology(flag, p).by_matrices(flag.whole) == homology(G, p)
    if min(degree for _, degree in G.degree):
        general = GeneralComplexes(1 << u | 1 << v for u, v in G.edges)
        assert Homology(general, p)(general.whole) == Homology(general, p).by_matrices(general.whole) == homology(G, p)


@pytest.mark.parametrize("p", [0, 2, 3])
@pytest.mark.parametrize(
    "G",
    [TORSION, nx.disjoint_union(TORSION, nx.path_graph(3)), nx.line_graph(nx.complete_graph(6)), nx.paley_graph(13)],
    ids=["a projective plane", "its suspension", "matchings", "Paley"],
)
def test_graphs_that_the_rules_do_not_settle_on_kernels(G, p):
    G = nx.Graph(G)
    expected = edge_ideal(G, p).betti_table("compiled")
    for route in "branching", "sweep":
        with forcing(route):
            assert edge_ideal(G, p).betti_table("combinatorial") == expected
    assert invariants(edge_ideal(G, p)) == invariants_of(expected, edge_ideal(G, p))
    assert cover_ideal(G, p).betti_table("combinatorial") == cover_ideal(G, p).betti_table("compiled")


def test_torsion_of_order_three():
    """The matchings of K7 have Z/3 as their first homology group (Bouc), and 20 spheres of dimension 2."""
    G = nx.line_graph(nx.complete_graph(7))
    top = {p: [edge_ideal(G, p).betti_number(21 - d, [1] * 21) for d in (2, 3)] for p in (0, 2, 3)}
    assert top == {0: [0, 20], 2: [0, 20], 3: [1, 21]}
    assert (edge_ideal(G).depth(), edge_ideal(G, 3).depth()) == (3, 2)


def test_a_link_can_be_more_regular_than_the_deletion():
    assert invariants(MonomialIdeal(["a*b*c*d*e"])) == (4, 1, True)


def test_the_projective_plane_is_cohen_macaulay_except_in_characteristic_two():
    """Reisner."""
    assert [invariants(stanley_reisner_ideal(PLANE, p)) for p in (0, 2, 3)] == [
        (2, 3, True),
        (3, 4, False),
        (2, 3, True),
    ]


@given(graphs(most=14).filter(nx.number_of_edges))
def test_froebergs_theorem(G):
    """The resolution is linear exactly if the complement is chordal."""
    assert (
        (edge_ideal(G).regularity() == 1)
        == (height(edge_ideal(G).betti_table()) == 1)
        == nx.is_chordal(nx.complement(G))
    )


@given(monomial_ideals(most=8, highest=1, characteristics=(0, 2)))
def test_the_theorems_of_terai_and_of_eagon_and_reiner(I):
    table = I.alexander_dual().betti_table("python")
    assert I.projective_dimension() == height(table) + 1
    assert I.is_cohen_macaulay() == (len({j - i for i, j in table if i}) == 1)


@given(forests(most=22))
def test_the_regularity_of_a_forest_is_its_induced_matching_number(G):
    """Zheng."""
    assert edge_ideal(G).regularity() == height(edge_ideal(G).betti_table()) == induced_matching_number(G)


@given(forests(most=7), st.integers(2, 3))
def test_the_regularity_of_the_powers_of_a_forest(G, k):
    """Beyarslan, Hà and Trung."""
    expected = 2 * k + induced_matching_number(G) - 2
    assert (edge_ideal(G) ** k).regularity() == invariants((edge_ideal(G) ** k).polarization())[0] == expected


@pytest.mark.parametrize("n", [59, 60, 61, 200])
def test_long_cycles_and_paths(n):
    """Jacques, Betti numbers of graph ideals."""
    cycle, path = edge_ideal(nx.cycle_graph(n)), edge_ideal(nx.path_graph(n))
    assert (cycle.regularity(), cycle.depth(), cycle.is_cohen_macaulay()) == ((n + 1) // 3, (n + 1) // 3, False)
    assert (path.regularity(), path.depth()) == ((n + 1) // 3, (n + 2) // 3)
    if n < 100:
        entries = ((i, j) for j in range(1, n) for i in range(1, j) if j <= 2 * i and n - 2 * (j - i) > 0)
        rest = lambda i, j: n - 2 * (j - i)  # noqa: E731
        expected = {(i, j): n * comb(j - i, 2 * i - j) * comb(rest(i, j), j - i) // rest(i, j) for i, j in entries}
        table = cycle.betti_table()
        assert {key: count for key, count in table.items() if 0 < key[1] < n} == {
            k: c for k, c in expected.items() if c
        }


def test_betti_numbers_past_a_machine_word():
    """Of complete and of complete bipartite graphs (Jacques)."""
    table = edge_ideal(nx.complete_graph(80)).betti_table()
    assert dict(table) == {(0, 0): 1} | {(i, i + 1): i * comb(80, i + 1) for i in range(1, 80)}
    table = edge_ideal(nx.complete_bipartite_graph(35, 40)).betti_table()
    assert table.totals[1:] == tuple(comb(75, k) - comb(35, k) - comb(40, k) for k in range(2, 76))


@pytest.mark.parametrize("long_chain", [0, 50])
def test_invariants_do_not_wait_for_the_table(long_chain, monkeypatch):
    """With a whisker at each vertex a graph is Cohen-Macaulay, and its regularity is the core's independence number
    (Villarreal; Woodroofe)."""
    monkeypatch.setattr(extremes, "_LONG_CHAIN", long_chain)
    core = nx.gnp_random_graph(24, 0.4, 1)
    I = edge_ideal([*core.edges, *((v, v + 24) for v in core)])
    with giving_up_after(3_000_000) as budget:
        found = I.regularity(), I.depth(), I.is_cohen_macaulay()
    assert budget.spent < 3_000_000 and found == (max(map(len, nx.find_cliques(nx.complement(core)))), 24, True)


def test_a_part_and_a_refused_resolution_take_the_formula_too():
    I = edge_ideal(nx.cycle_graph(45))
    assert I.betti_number(30, 45) == 2 and I.betti_table(max_length=25).totals == I.betti_table().totals[:26]
    paths = MonomialIdeal([[int(k <= v < k + 3) for v in range(80)] for k in range(78)])
    assert length(paths.betti_table()) == 40  # 2(n - d)/(t + 1) for n = 80, t = 3 and d = 0 (He and Van Tuyl)


def test_a_check_resolves_the_ideal_or_says_that_it_cannot(monkeypatch):
    assert edge_ideal(nx.petersen_graph()).betti_table(check=True).provenance.checks[0] in (
        "agrees with python",
        "agrees with compiled",
    )
    for question in "betti_table", "regularity", "depth":
        with pytest.raises(LimitError, match="no independent check is in reach"):
            getattr(edge_ideal(nx.cycle_graph(36)), question)(check=True)
    monkeypatch.setattr(answers, "_product", lambda left, right: {key: 2 * count for key, count in right.items()})
    for question in "betti_table", "regularity":
        with pytest.raises(CrossCheckError):
            getattr(edge_ideal(nx.petersen_graph()), question)(check=True)


@pytest.mark.parametrize("n, question", [(28, "betti_table"), (45, "betti_table"), (150, "regularity"), (150, "depth")])
def test_a_deadline_stops_it(n, question):
    I = edge_ideal(nx.gnp_random_graph(n, 0.2, 1))
    with forcing("sweep"):
        edge_ideal(nx.path_graph(3)).betti_table()
    start = time.monotonic()
    with pytest.raises(BackendTimeoutError):
        getattr(I, question)(timeout=0.2)
    assert time.monotonic() - start < 5


def test_too_many_subcomplexes_are_refused():
    with set_limits(resolution=1000), pytest.raises(LimitError, match="subcomplexes"):
        edge_ideal(nx.gnp_random_graph(40, 0.3, 1)).betti_table()
