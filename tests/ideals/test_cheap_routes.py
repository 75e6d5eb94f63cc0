"""The routes that spare a series or a resolution, against brute force, theorems and the fallback's tables."""

import random
from collections import Counter
from itertools import combinations, combinations_with_replacement
from math import comb

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge import (
    BackendTimeoutError,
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
from bridge.algebra.generic_section import proves_cohen_macaulay
from bridge.backends.combinatorial import covers
from bridge.backends.compiled import numerators
from bridge.kernels import numerators as kernel
from bridge.routes.plan import forcing
from tests.support import adjacencies, lattices

monomials = st.integers(1, 5).flatmap(
    lambda n: st.lists(st.lists(st.integers(0, 3), min_size=n, max_size=n).filter(any), min_size=1, max_size=8)
)
points = st.sets(st.tuples(st.integers(0, 3), st.integers(0, 2)), min_size=4, max_size=8)


def invariants(I, *backend):
    questions = I.dimension, I.degree, I.depth, I.regularity, I.is_cohen_macaulay
    return [question(*backend) for question in questions]


def by_the_table(I):
    table, n = I.betti_table("python"), len(I.variables)
    depth, dimension = n + 1 - len(table.totals), I.dimension("python")
    return [dimension, I.degree("python"), depth, max(j - i for i, j in table), depth == dimension]


@pytest.mark.parametrize("route", ["python", "compiled"])
@given(sets=st.sets(st.integers(1, 2**9 - 1), min_size=1, max_size=14), spread=st.sampled_from([1, 9, 21]))
def test_smallest_covers_by_brute_force(route, sets, spread):
    """Spreading the bits takes them into further words, and onto the sign bit."""

    def moved(mask):
        return sum(1 << spread * k for k in range(9) if mask >> k & 1)

    every = [moved(mask) for mask in range(2**9) if all(mask & s for s in sets)]
    least = min(map(int.bit_count, every))
    with forcing(route):
        assert covers.smallest_size(list(map(moved, sets))) == least
        assert sorted(covers.all_of_size(list(map(moved, sets)), least)) == [c for c in every if c.bit_count() == least]


def test_the_dimension_of_an_edge_ideal_is_the_independence_number():
    graph = nx.gnm_random_graph(70, 500, seed=1)
    assert edge_ideal(graph).dimension() == nx.max_weight_clique(nx.complement(graph), None)[1]


def test_many_smallest_covers_leave_the_degree_to_the_series():
    """A cover takes two vertices of each triangle."""
    I = edge_ideal(nx.disjoint_union_all([nx.complete_graph(3)] * 20 + [nx.complete_graph(8)] * 10))
    assert (I.dimension(timeout=60), I.degree(timeout=60)) == (30, 3**20 * 8**10)


@given(monomials, st.sampled_from([1, 7, 40]))
def test_dense_splitting_by_inclusion_and_exclusion(rows, scale):
    """Taylor's resolution gives the numerator."""
    generators = [[scale * e + (e > 0) * k for e in row] for k, row in enumerate(rows)]
    generators, weights = MonomialIdeal(generators).exponents, range(1, 6)
    expected = Counter()
    for size in range(len(generators) + 1):
        for chosen in combinations(generators, size):
            expected[sum(w * max(column) for w, column in zip(weights, zip(*chosen)))] += (-1) ** size
    assert numerators.numerator(generators, weights, is_dense=True) == {d: c for d, c in expected.items() if c}


def test_dense_splitting_in_short_slices_and_little_memory(monkeypatch):
    monkeypatch.setattr(numerators, "_SLICE", 20)
    monkeypatch.setattr(kernel, "_FIRST_MEMORY", 64)
    monkeypatch.setattr(kernel, "_MOST_MEMORY", 512)
    draw = random.Random(0)
    I = MonomialIdeal([[draw.randrange(30) for _ in range(6)] for _ in range(60)])
    assert numerators.numerator(I.exponents, [1] * 6, is_dense=True) == I.hilbert_series("python").numerator


@pytest.mark.parametrize("n", [40, 64, 66, 130])
def test_numerators_whose_coefficients_outgrow_a_word(n):
    """The n-cycle has n / (n - k) * C(n - k, k) independent sets of k vertices."""

    def numerator(faces):
        total = Counter()
        for k, count in enumerate(faces):
            total.update({k + j: (-1) ** j * count * comb(n - k, j) for j in range(n - k + 1)})
        return {d: c for d, c in total.items() if c}

    faces = [n * comb(n - k, k) // (n - k) for k in range(n // 2 + 1)]
    assert edge_ideal(nx.cycle_graph(n)).hilbert_series("compiled").numerator == numerator(faces)
    variables = MonomialIdeal([[int(u == v) for u in range(n)] for v in range(n)])
    assert variables.hilbert_series("compiled").numerator == numerator([1])


def test_an_overflow_in_the_kernel_is_noticed(monkeypatch):
    monkeypatch.setattr(numerators, "_WIDEST", 1000)
    I = edge_ideal(nx.cycle_graph(110))
    assert I.hilbert_series("compiled") == I.hilbert_series("python")


@pytest.mark.parametrize("route", ["covers", "components", "auto"])
@given(rows=monomials, is_weighted=st.booleans())
def test_invariants_of_monomials(route, rows, is_weighted):
    I = MonomialIdeal(rows, grading=range(1, len(rows[0]) + 1) if is_weighted else None)
    with forcing(route, "resolving"):
        assert invariants(I) == by_the_table(I)


@pytest.mark.parametrize("seed", range(4))
def test_a_borel_fixed_ideal_in_any_order_of_its_variables(seed):
    """Eliahou and Kervaire: the highest degree gives the regularity, and the last variable the length."""
    order = random.Random(seed).sample(range(14), 14)
    low = [c for c in combinations_with_replacement(range(12), 3) if c[0] < 2]
    high = combinations_with_replacement(range(9), 6)
    I = MonomialIdeal([[c.count(v) for v in order] for c in (*low, *high)])
    assert (I.regularity(timeout=30), I.depth(timeout=30), I.dimension()) == (5, 2, 5)


@given(
    st.lists(
        st.dictionaries(
            st.sampled_from(list(combinations_with_replacement("abcd", 2))), st.integers(1, 3), min_size=1, max_size=3
        ),
        min_size=2,
        max_size=4,
    ),
    st.sampled_from([0, 2, 101]),
)
def test_invariants_of_any_forms(forms, p):
    I = Ideal(["+".join(f"{c}*{u}*{v}" for (u, v), c in f.items()) for f in forms], p, "a b c d")
    assert invariants(I) == by_the_table(I)


def test_nested_leads_count_only_in_the_order_of_the_variables():
    """These leads have a chain of primes that passes over b, and a lower depth than the ideal."""
    I = Ideal(["2*a^3 + c*d + f", "a*d + d^2", "a^2*d^2"], 32003, "a b c d e f", [1, 2, 2, 1, 2, 3])
    assert I.depth() == I.depth("python") == 3


@pytest.mark.parametrize("seed", range(6))
def test_square_free_leads_have_the_extent_of_their_ideal(seed):
    I = binomial_edge_ideal(nx.gnp_random_graph(6, 0.5, seed))
    with forcing("links"):
        assert invariants(I) == by_the_table(I)


@given(
    st.one_of(
        points.map(lambda found: [[1] * len(found), *zip(*found)]),
        st.sets(st.integers(0, 15), min_size=3, max_size=6).map(lambda found: [[1] * len(found), list(found)]),
    )
)
def test_invariants_of_toric_rings(matrix):
    assert invariants(LatticeIdeal.from_kernel(matrix)) == by_the_table(LatticeIdeal.from_kernel(matrix))


@given(lattices(graded=True, most=4))
def test_the_degree_of_a_lattice_with_weights_and_torsion(vectors):
    assert LatticeIdeal(vectors).degree() == LatticeIdeal(vectors).degree("python")


def test_a_curve_has_its_degree_without_a_basis():
    inner = random.Random(0).sample(range(1, 10**9), 30)
    assert LatticeIdeal.from_kernel([[1] * 33, [*inner, 0, 1, 10**9]]).degree(timeout=30) == 10**9


@given(adjacencies(directed=False, least=2))
def test_invariants_of_an_undirected_graph(rows):
    G = Sandpile.from_adjacency(rows)
    for I in G.homogeneous_toppling_ideal(), parking_ideal(G):
        assert invariants(I) == by_the_table(I)


def test_a_large_graph_needs_no_table():
    """Cayley's formula, and the genus."""
    G = Sandpile.from_family("complete:30")
    assert invariants(parking_ideal(G)) == [0, 30**28, 0, comb(29, 2), True]
    assert invariants(G.homogeneous_toppling_ideal()) == [1, 30**28, 1, comb(29, 2), True]


@given(points, st.sampled_from([0, 2, 32003]))
def test_a_generic_section_proves_only_what_the_table_says(found, p):
    I = LatticeIdeal.from_kernel([[1] * len(found), *zip(*found)], p)
    basis, h_vector = I.groebner_basis()._basis, I.h_vector()
    is_proved = min(h_vector) > 0 and proves_cohen_macaulay(basis.elements(), basis.ring, h_vector, len(I.vectors))
    assert is_proved == (len(I.betti_table("python").totals) - 1 == len(I.vectors)) or p == 2 and not is_proved


@pytest.mark.parametrize("p, expected", [(0, True), (2, False)])
def test_parameters_respect_the_field(p, expected):
    """The projective plane on six vertices (Reisner). Its h-vector is positive in either case."""
    facets = ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135"]
    others = [face for face in combinations("012345", 3) if "".join(face) not in facets]
    I = MonomialIdeal([[int(v in face) for v in "012345"] for face in others], p)
    assert proves_cohen_macaulay(I._problem.generators, I._problem.ring, I.h_vector(), 3) == expected


def test_a_positive_h_vector_is_not_enough():
    """Among the graphs on six vertices."""
    failures = 0
    for graph in nx.graph_atlas_g()[100:208]:
        I = edge_ideal(graph)
        if graph.number_of_edges() and min(h_vector := I.h_vector()) > 0:
            is_proved = proves_cohen_macaulay(I._problem.generators, I._problem.ring, h_vector, 6 - I.dimension())
            assert is_proved == I.is_cohen_macaulay("python")
            failures += not is_proved
    assert failures


def test_normal_rings_whose_resolutions_are_out_of_reach():
    """A cycle's cut ring is normal (Ohsugi). So is an edge ring in which any two disjoint odd cycles are joined by an
    edge (Ohsugi and Hibi), as here, where the graph lacks only a cycle's edges. Hochster's theorem applies."""
    assert cut_ideal(nx.cycle_graph(6)).is_cohen_macaulay(timeout=60)
    assert edge_ring_ideal(nx.complement(nx.cycle_graph(9))).is_cohen_macaulay(timeout=60)


def dense_forms(size, degrees):
    draw, names = random.Random(0), [f"x{v}" for v in range(size)]
    terms = (combinations_with_replacement(names, degree) for degree in degrees)
    return ["+".join(f"{draw.randint(1, 9)}*{'*'.join(m)}" for m in monomials) for monomials in terms]


@pytest.mark.parametrize("degrees", [[2, 3], [2] * 4, [2] * 6, [2, 2, 2, 3, 3, 3]])
def test_generic_forms_need_no_basis_over_the_rationals(degrees):
    I = Ideal(dense_forms(4, degrees))
    assert I.hilbert_series().provenance.route.startswith("one prime")
    assert I.hilbert_series() == I.hilbert_series("python")


def test_forms_that_are_special_only_modulo_the_prime():
    f, g = dense_forms(4, [2, 2])
    I = Ideal([f, f"{f} + 32003*({g})"])
    assert I.degree() == 4 and not I.hilbert_series().provenance.route.startswith("one prime")
    assert Ideal([f, g, f"{f} + {g}", *dense_forms(4, [3, 3, 3])]).dimension() == 0


def test_membership_needs_only_the_low_degrees():
    forms = dense_forms(12, [2] * 11)
    I = Ideal(forms)
    member = f"x0*({forms[0]}) - 2*x5*({forms[7]})"
    with forcing("low degrees"):
        assert member in I and f"{member} + x1^3" not in I and f"{member} + {forms[1]}" in I and "1" not in I
        assert "0" in I


@given(st.lists(st.tuples(*[st.integers(0, 200)] * 2), min_size=1, max_size=6))
def test_one_membership_after_another(exponents):
    """Exponents outgrow the codes that earlier divisions have left. Modulo this ideal, y is x^2."""
    I = Ideal(["x^2 - y"])
    for a, b in exponents:
        assert f"x^{a}*y^{b} - x^{a + 2 * b}" in I and f"x^{a}*y^{b} - x^{a + b + 1000}" not in I


def test_the_series_of_a_large_cover_ideal():
    """Its numerator is 1 less that of the edge ideal at 1 - q (Alexander inversion)."""
    graph = nx.gnp_random_graph(30, 0.2, 1)
    of_edges, of_covers = (make(graph).hilbert_series().numerator for make in (edge_ideal, cover_ideal))
    for q in range(2, 34):
        assert sum(c * q**d for d, c in of_covers.items()) == 1 - sum(c * (1 - q) ** d for d, c in of_edges.items())


@pytest.mark.parametrize("question", ["dimension", "degree", "hilbert_series"])
def test_the_searches_keep_a_deadline(question):
    I = edge_ideal(nx.gnp_random_graph(250, 0.05, 1))
    with pytest.raises(BackendTimeoutError):
        getattr(I, question)(timeout=0.5)
