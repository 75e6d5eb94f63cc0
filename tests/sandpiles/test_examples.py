"""The worked examples of the primer, with the values that it prints (and its misprints corrected)."""

from fractions import Fraction

import pytest
import sympy
from sympy import Matrix

import bridge
from bridge import InputError, LatticeIdeal, Sandpile
from tests.support import graph


def words(text):
    return {tuple(map(int, word)) for word in text.split()}


def test_the_first_figure():
    G = graph("primer-figure-1")
    assert G.reduced_laplacian() == Matrix([[4, -2, -3], [-1, 4, -1], [-3, -1, 5]])
    assert set(G.recurrents()) == words(
        "334 333 324 234 332 323 233 314 224 134 322 223 133 304 214 124 034 123 033 204 114"
    )
    assert (2 * G.maximal_stable()).stabilize() == (2, 0, 4) and G.configuration([4, 6, 4]).stabilize() == G.identity()
    assert (G.postulation(), [G.hilbert_function(d) for d in range(6)]) == (4, [1, 4, 10, 17, 21, 21])


def test_stable_but_not_superstable():
    c = Sandpile.from_family("complete:3").configuration([1, 1])
    assert c.is_stable() and not c.is_superstable() and c.can_fire([1, 1]) and c.fire_script([1, 1]) == (0, 0)
    assert not c.can_fire([1, 0]) and not c.can_fire([0, 0]) and c.fire(0) == (-1, 2)


def test_the_cycle_of_a_triangle():
    spaces = bridge.cycles_and_cuts(Sandpile.from_family("complete:3"))
    assert spaces.edges == ((0, 1), (0, 2), (1, 2)) and spaces.cycles == ((1, -1, 1),)


def test_six_points():
    I = LatticeIdeal([[2, 0, 0], [0, 3, 0], [1, 1, -1]])
    x, y, z = I.symbols
    assert set(I.groebner_basis().to_sympy()) == {x**2 - 1, x * y - z, x * z - y, y**2 - z**2, y * z**2 - 1, z**3 - x}
    assert len(set(bridge.zeros(I))) == 6 and bridge.is_cayley_bacharach(I)


def test_toppling_polynomials_and_a_graph_with_the_same_lattice():
    G = graph("primer-toppling-example")
    x, y, z = G.toppling_ideal().symbols
    assert [t.to_sympy() for t in bridge.toppling_polynomials(G)] == [x**2 - y * z, y**2 - x, z**3 - y**2]
    assert bridge.burning_binomial(G).to_sympy() == y * z**2 - 1
    H = Sandpile.from_lattice((-G.reduced_laplacian().T).tolist())
    assert H.group_order() == 7 and LatticeIdeal(H.toppling_ideal().vectors) == LatticeIdeal(G.toppling_ideal().vectors)


def test_the_bad_sink():
    G = graph("primer-bad-sink")
    x, y = G.homogeneous_toppling_ideal().symbols
    assert G.toppling_ideal().groebner_basis().to_sympy() == [x**2 - 1]
    assert G.with_sink(0).toppling_ideal().groebner_basis().to_sympy() == [y**3 - 1]
    assert G.homogeneous_toppling_ideal().groebner_basis().to_sympy() == [x - y]
    assert not bridge.is_sink_redundant(G) and G.is_complete_intersection() and not bridge.is_completely_wired(G)
    assert bridge.completely_wired_graph(G.homogeneous_toppling_ideal()) == Sandpile({0: [1]})


def test_the_gorenstein_graph():
    G = graph("primer-gorenstein")
    table = G.homogeneous_toppling_ideal().multigraded_betti_table()
    degrees = {1: "0101 0110 1010 1100 0011", 2: "1011 1101 1110 2010 0111", 3: "1022"}
    assert all(table[i, D] == 1 for i, text in degrees.items() for D in words(text))
    D = G.divisor([1, 0, 1, 1])
    assert set(D.linear_system()) == words("1011 0120 3000 0201")
    assert D.support_complex().facets == ((0, 2, 3), (1, 2), (1, 3)) and D.support_complex().homology() == {1: 1}


def test_genus_two():
    G = graph("primer-genus-two")
    x, y = sympy.symbols("x y")
    assert bridge.tutte_polynomial(G) == sympy.expand(x + 2 * x**2 + x**3 + (1 + 2 * x) * y + y**2)
    assert set(G.superstables()) == words("000 100 010 001 110 101 020 002")
    assert set(G.recurrents()) == words("122 022 112 121 012 021 102 120")
    assert set(bridge.zero_angles(G)) == {(Fraction(j, 2) % 1, Fraction(-j, 8) % 1, Fraction(j, 8)) for j in range(8)}
    table = G.homogeneous_toppling_ideal().multigraded_betti_table()
    assert all(table[3, D] == 1 and G.divisor(D).is_minimally_alive() for D in words("0122 0212 1022 1202"))
    D = G.divisor([1, 0, 2, 1])
    assert set(D.linear_system()) == words("1021 2200 0202 0310") and D.support_complex().homology() == {1: 2}
    partitions = bridge.connected_partitions(G, 3)
    assert sorted(bridge.partition_graph(G, P).h_vector() for P in partitions) == [(1, 2, 1), *[(1, 2, 2)] * 4]


def test_the_wiring():
    G = bridge.wire(Sandpile({"s1": []}), Sandpile({"v2": ["s2"], "v3": ["s2"]}), {"v2": 1, "v3": 1})
    assert bridge.restricted_laplacian(G)[:, [1, 2, 0]] == Matrix([[0, 0, 2], [1, 0, -1], [0, 1, -1], [-1, -1, 0]])
    assert bridge.is_completely_wired(G)
    with pytest.raises(InputError, match="empty linear system"):
        bridge.wire(Sandpile({"a": {"b": 5}}), Sandpile({"s": []}), {"a": 1, "s": 1})


def test_the_projective_plane_has_homology_only_modulo_two():
    from bridge.sandpiles.simplicial import SimplicialComplex

    triangles = words("012 023 034 045 015 124 235 134 245 135")
    plane = SimplicialComplex._of(tuple(range(6)), [sum(1 << v for v in t) for t in triangles])
    assert (plane.homology(), plane.homology(2), plane.homology(2**89 - 1)) == ({}, {1: 1, 2: 1}, {})


@pytest.mark.parametrize(
    "function",
    [
        bridge.genus,
        bridge.canonical_divisor,
        bridge.tutte_polynomial,
        bridge.planar_dual,
        bridge.cycles_and_cuts,
        bridge.cut_basis,
        bridge.acyclic_orientations,
        bridge.nonspecial_divisors,
        bridge.connected_partitions,
        lambda G: G.divisor({}).rank(),
    ],
)
def test_the_error_names_the_hypothesis(function):
    with pytest.raises(InputError, match="needs an undirected graph, but 0 -> 1 has weight 1 and 1 -> 0 has weight 2"):
        function(graph("primer-figure-1"))


def test_enumerations_are_lazy():
    G = Sandpile.from_family("complete:40")
    assert next(G.superstables()).degree == 0 and next(G.recurrents()) == G.maximal_stable()
    for listing in bridge.acyclic_orientations, bridge.zero_angles, bridge.script_basis, bridge.connected_partitions:
        assert next(listing(G)) is not None
    assert next(iter(G.divisor([100] * 40).linear_system())).degree == 4000
    assert sum(Sandpile.from_family("complete:12").h_vector()) == 12**10  # Cayley's formula


def test_one_vertex():
    G = Sandpile({"s": []})
    D = G.divisor([3])
    assert (G.invariant_factors(), G.group_order(), G.identity(), G.h_vector(), G.postulation()) == ((), 1, (), (1,), 0)
    assert G.h_vector(backend="combinatorial") == bridge.merino_h_vector(G) == bridge.laplacian_kernel(G) == (1,)
    assert list(G.recurrents()) == list(bridge.zeros(G)) == list(bridge.minimal_recurrents(G)) == [()]
    assert (D.rank(), list(D.linear_system()), bridge.class_group(G), bridge.genus(G)) == (3, [(3,)], (0,), 0)
    assert bridge.socle(G) == (bridge.macaulay_dual_form(G),) == (bridge.tutte_polynomial(G),) == (1,)
    assert bridge.is_completely_wired(G) and bridge.is_cayley_bacharach(G) and G.is_gorenstein("python")
    assert bridge.group_generators(G) == bridge.toppling_polynomials(G) == tuple(bridge.cut_basis(G)) == ()
    assert G.identity().order() == len(bridge.planar_dual(G).vertices) == len(Sandpile.from_lattice([]).vertices) == 1
