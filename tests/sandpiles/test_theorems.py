"""The primer's theorems on random graphs, against the brute force of tests/oracles.py."""

from collections import Counter
from itertools import combinations, product
from math import prod

import networkx as nx
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Matrix

import bridge
from bridge import InputError, LatticeIdeal, Sandpile
from tests import oracles
from tests.support import adjacencies

digraphs = adjacencies(most=4, least=2)
undirected = adjacencies(directed=False, most=5, heaviest=2, least=2)
small_undirected = adjacencies(directed=False, most=4, heaviest=2, least=2)
vectors = st.lists(st.integers(-3, 5), min_size=5, max_size=5)
make = Sandpile.from_adjacency


def reduced_columns(rows):
    return [column[:-1] for column in oracles.laplacian_columns(rows)[:-1]]


@given(digraphs, vectors)
def test_the_recurrents_are_the_critical_group(rows, values):
    G, key, recurrents = make(rows), oracles.class_key(reduced_columns(rows)), oracles.recurrents(rows)
    assert sorted(G.recurrents()) == sorted(recurrents) and len(recurrents) == G.group_order()
    c = G.configuration(values[: len(rows) - 1])
    r = c.equivalent_recurrent()
    assert r in recurrents and key(r) == key(c) == key(c.equivalent_superstable()) and c.is_equivalent(r)
    assert c.is_recurrent() == (c in recurrents) and c.is_equivalent(0 * c) == (not any(key(c)))
    assert r.stable_add(G.identity()) == r and r.stable_add(c.inverse()) == G.identity()
    assert c.order() == next(k for k in range(1, len(recurrents) + 1) if not any(key(k * c)))
    generators = bridge.group_generators(G)
    sums = (sum((k * g for k, g in zip(ks, generators)), 0 * c) for ks in product(*map(range, G.invariant_factors())))
    assert len(set(map(key, sums))) == len(recurrents) and tuple(g.order() for g in generators) == G.invariant_factors()


@given(digraphs)
def test_zero_is_recurrent_exactly_when_every_cycle_meets_the_sink(rows):
    G = make(rows)
    acyclic = nx.is_directed_acyclic_graph(nx.DiGraph(G.to_networkx()).subgraph(G.vertices[:-1]))
    assert G.configuration({}).is_recurrent() == acyclic == (G.group_order() == prod(map(sum, rows[:-1])))


@settings(max_examples=40)
@given(adjacencies(most=4, heaviest=2, least=2))
def test_burning_duality_and_the_groebner_basis_from_scripts(rows):
    G = make(rows)
    b, script, I = G.burning_configuration(), G.burning_script(), G.toppling_ideal()
    assume(prod(k + 1 for k in script) < 200)
    below = [s for s in product(*(range(k + 1) for k in script)) if any(s)]
    columns = Matrix(reduced_columns(rows)).T
    assert [s for s in below if min(s) >= 1 and min(columns * Matrix(s)) >= 0] == [script]
    assert all(oracles.stabilize(rows, b + c) == (c, script) for c in oracles.recurrents(rows))
    assert (10**6 * b).stabilize() == G.identity()
    changes = [list(columns * Matrix(s)) for s in below]
    stable = product(*(range(sum(row)) for row in rows[:-1]))
    superstables = {c for c in stable if not any(all(x >= y for x, y in zip(c, change)) for change in changes)}
    assert set(G.superstables()) == superstables == {tuple(G.configuration(r).dual()) for r in oracles.recurrents(rows)}
    assert all(bridge.is_parking_function(G, f) and f[-1] == -1 for f in bridge.parking_functions(G))
    assert Counter(map(sum, superstables)) == dict(enumerate(G.h_vector()))
    assert all(I.normal_form(m) == m for m in bridge.normal_basis(G))
    leads = [t.lead for t in bridge.script_basis(G)]
    assert all(t.to_sympy() in I for t in bridge.script_basis(G)) and {g.lead for g in I.groebner_basis()} <= set(leads)


@settings(max_examples=25)
@given(digraphs)
def test_toppling_polynomials_and_the_burning_binomial_generate(rows):
    G = make(rows)
    I = G.toppling_ideal()
    generators = [t.to_sympy() for t in (*bridge.toppling_polynomials(G), bridge.burning_binomial(G))]
    expected = sympy.groebner(generators, *(I.symbols[v] for v in I.order), order="grevlex")
    assert set(expected.exprs) == set(I.groebner_basis().to_sympy())


@given(digraphs)
def test_change_of_sink(rows):
    G, L = make(rows), Matrix(oracles.laplacian_columns(rows))
    trees = tuple(L.minor(v, v) for v in range(len(rows)))
    kernel = bridge.laplacian_kernel(G)
    assert bridge.spanning_tree_weights(G) == trees and kernel == tuple(t // sympy.gcd(trees) for t in trees)
    assert G.group_order() == kernel[-1] * prod(bridge.class_group(G)[:-1]) and bridge.class_group(G)[-1] == 0
    same = G.toppling_ideal().homogenize().groebner_basis() == G.homogeneous_toppling_ideal().groebner_basis()
    assert bridge.is_sink_redundant(G) == same
    assert bridge.is_eulerian(G) == all(sum(row) == sum(column) for row, column in zip(rows, zip(*rows)))


@given(adjacencies(directed=False, most=6))
def test_the_group_from_any_sink_from_cycles_and_cuts_and_from_the_dual(rows):
    G = make(rows)
    assert G.with_sink(0).invariant_factors() == bridge.cycles_and_cuts(G).invariant_factors() == G.invariant_factors()
    if nx.is_planar(G.to_networkx()):
        dual = bridge.planar_dual(G)
        edges = G.to_networkx().size("weight")
        assert dual.invariant_factors() == G.invariant_factors()
        assert dual.to_networkx().size("weight") == edges == len(rows) + len(dual.vertices) - 2  # Euler's formula


@given(
    st.integers(1, 4).flatmap(
        lambda n: st.lists(st.lists(st.integers(-30, 30), min_size=n, max_size=n), min_size=n, max_size=n)
    )
)
def test_every_lattice_of_full_rank_is_a_graphs(basis):
    assume(Matrix(basis).det())
    G, key = Sandpile.from_lattice(basis), oracles.class_key(basis)
    assert G.group_order() == abs(Matrix(basis).det())
    assert not any(any(key(column)) for column in G.reduced_laplacian().T.tolist())


@given(undirected)
def test_orientations_cuts_and_the_last_betti_number(rows):
    G = make(rows)
    edges = [(u, v) for u, v in combinations(range(len(rows)), 2) if rows[u][v]]
    choices = (frozenset(arcs) for arcs in product(*([(u, v), (v, u)] for u, v in edges)))
    expected = [
        O
        for O in choices
        if {v for _, v in O} == set(G.vertices[:-1]) and nx.is_directed_acyclic_graph(nx.DiGraph(list(O)))
    ]
    assert Counter(bridge.acyclic_orientations(G)) == Counter(expected)
    maximal = sorted(c for c in G.superstables() if c.degree == bridge.genus(G))
    assert (
        sorted(bridge.superstable_of_orientation(G, O) for O in expected)
        == maximal
        == sorted(bridge.maximal_superstables(G))
    )
    assert {bridge.orientation_of_superstable(G, c) for c in maximal} == set(expected)
    assert all(c.is_recurrent() and not (c - {0: 1}).is_recurrent() for c in bridge.minimal_recurrents(G))
    assert all(D.is_nonspecial() for D in bridge.nonspecial_divisors(G))
    table = G.homogeneous_toppling_ideal().multigraded_betti_table(backend="python")
    alive = list(bridge.minimally_alive_divisors(G))
    assert table.totals[-1] == len(alive) and all(
        D.is_minimally_alive() and table[len(rows) - 1, D] == 1 for D in alive
    )
    assert not (alive[0] + {0: 1}).is_minimally_alive() and not (alive[0] - {0: 1}).is_alive()
    assert [g.lead for g in bridge.cut_basis(G)] == [
        g.lead for g in G.toppling_ideal().groebner_basis(backend="python")
    ]


@settings(max_examples=30)
@given(undirected)
def test_wilmes_formula(rows):
    G = make(rows)
    counts = Counter()
    for partition in bridge.connected_partitions(G):
        counts[len(partition) - 1] += len(list(bridge.minimal_recurrents(bridge.partition_graph(G, partition))))
    assert counts == dict(enumerate(G.homogeneous_toppling_ideal().betti_table(backend="python").totals))
    assert len(list(bridge.connected_partitions(G, 2))) == counts[1]


@settings(max_examples=30)
@given(small_undirected)
def test_tutte_and_merino(rows):
    G = make(rows)
    multigraph = nx.MultiGraph(
        [(u, v) for u, row in enumerate(rows) for v, w in enumerate(row[: u + 1]) for _ in range(w)]
    )
    assert bridge.tutte_polynomial(G) == sympy.expand(nx.tutte_polynomial(multigraph))
    assert bridge.merino_h_vector(G) == G.h_vector(backend="python")


@settings(max_examples=30)
@given(adjacencies(most=4, heaviest=2, least=2))
def test_zeros(rows):
    G = make(rows)
    for I in G.toppling_ideal(), G.homogeneous_toppling_ideal():
        points = set(bridge.zero_angles(I))
        assert len(points) == sum(I.h_vector())
        assert all(
            sum(t * x for t, x in zip(point, v)) % 1 == 0 for point in points for v in I.groebner_basis().vectors
        )
    assert all(
        abs(complex(a) - b) < 1e-9 for p, q in zip(bridge.zeros(G), bridge.numerical_zeros(G)) for a, b in zip(p, q)
    )
    assert bridge.is_cayley_bacharach(G)


@given(adjacencies(most=4, heaviest=2), vectors, st.sampled_from([0, 2]))
def test_linear_systems_and_hochster(rows, values, p):
    G = make(rows)
    D = G.divisor(values[: len(rows)])
    expected = oracles.linear_system(rows, D)
    assert sorted(D.linear_system()) == sorted(expected) and bool(D.linear_system()) == bool(expected)
    assert all(E in D.linear_system() for E in list(expected)[:3]) and D + {0: 1} not in D.linear_system()
    key, reduced = oracles.class_key(oracles.laplacian_columns(rows)), D.q_reduced()
    assert key(reduced) == key(D) and G.configuration(reduced[:-1]).is_superstable()
    assert not expected or reduced[-1] == max(E[-1] for E in expected)
    assert D.fire(G.sink).q_reduced() == reduced and D.is_equivalent(D.fire(0, -3))
    assert {k + 1: b for k, b in D.support_complex().homology(p).items()} == oracles.hochster(expected, p)


@given(small_undirected, vectors)
def test_rank_and_riemann_roch(rows, values):
    G = make(rows)
    D = G.divisor(values[: len(rows)])
    assert D.rank() == oracles.rank(rows, D)
    left, right = bridge.riemann_roch(G, D)
    assert left == right == D.rank() - oracles.rank(rows, bridge.canonical_divisor(G) - D)
    assert G.with_sink(0).configuration(D.q_reduced(0)[1:]).is_superstable()


@given(digraphs)
def test_gorenstein_three_ways_and_macaulays_form(rows):
    G = make(rows)
    I = G.homogeneous_toppling_ideal()
    totals = I.betti_table(backend="python").totals
    assert len(totals) == len(rows) and len(bridge.socle(G)) == totals[-1]
    assert (
        G.is_gorenstein() == (totals[-1] == 1) == (I.h_vector() == I.h_vector()[::-1]) >= G.is_complete_intersection()
    )
    if G.is_gorenstein():
        form = sympy.Poly(bridge.macaulay_dual_form(G), *I.symbols)
        assert form.total_degree() == len(I.h_vector()) - 1 and form != 0
        for f in bridge.artinian_reduction(G):
            assert sum(c * form.diff(*enumerate(m)) for m, c in sympy.Poly(f, *I.symbols).terms()) == 0


@given(undirected)
def test_loopy_trees(rows):
    G = make(rows)
    is_tree = sum(rows[u][v] > 0 for u, v in combinations(range(len(rows)), 2)) == len(rows) - 1
    assert bridge.is_loopy_tree(G) == G.is_gorenstein("python") == G.is_complete_intersection("python") == is_tree


def wired_by_definition(out, sink):
    for source, size in product(out, range(len(out) - 1)):
        for others in combinations(out.keys() - {source, sink}, size):
            part = {source, *others}
            crossing = {u for u in out for v in out[u] if (u in part) != (v in part)}
            if source != sink and crossing == {source}:
                first, second = {v: out[v] for v in others} | {source: {}}, {v: out[v] for v in out.keys() - part}
                rows = [[first[u].get(v, 0) for v in first] for u in first]
                divisor = [sum(out[source].values()) * (v == source) - out[source].get(v, 0) for v in first]
                if (
                    oracles.linear_system(rows, divisor)
                    and wired_by_definition(first, source)
                    and wired_by_definition(second, sink)
                ):
                    return True
    return len(out) == 1


@settings(max_examples=150)
@given(adjacencies(most=5, heaviest=2, loops=False, least=2))
def test_wired_graphs_are_the_complete_intersections(rows):
    rows[-1] = [0] * len(rows)
    G, out = make(rows), {u: {v: w for v, w in enumerate(row) if w} for u, row in enumerate(rows)}
    I = G.homogeneous_toppling_ideal()
    assert bridge.is_completely_wired(G) == wired_by_definition(out, G.sink) <= G.is_complete_intersection()
    try:
        H = bridge.completely_wired_graph(I)
    except InputError:
        assert not G.is_complete_intersection()
    else:
        assert bridge.is_completely_wired(H) and bridge.is_mixed_dominating(list(zip(*I.minimal_generators().vectors)))
        assert LatticeIdeal(H.laplacian().T) == LatticeIdeal(I.vectors)


@settings(max_examples=300)
@given(
    st.integers(1, 4).flatmap(
        lambda n: st.lists(st.lists(st.integers(-1, 1), min_size=n, max_size=n), min_size=1, max_size=5)
    )
)
def test_mixed_dominating_by_definition(rows):
    subsets = (chosen for k in range(1, len(rows) + 1) for chosen in combinations(rows, k))
    mixed_square = any(sum(min(c) < 0 < max(c) for c in zip(*chosen)) >= len(chosen) for chosen in subsets)
    assert bridge.is_mixed_dominating(rows) != mixed_square
