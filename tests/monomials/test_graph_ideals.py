"""The ideals of a simple graph: the known cases, what they are made of, and what they refuse."""

import pickle
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given

from bridge import (
    Ideal,
    InputError,
    LimitError,
    Sandpile,
    binomial_edge_ideal,
    cover_ideal,
    cut_ideal,
    edge_ideal,
    edge_ring_ideal,
    load,
    save,
    stanley_reisner_ideal,
)
from tests.monomials.support import GRAPH_IDEALS, graph_of, graphs, height, length

KINDS = {
    "edge": edge_ideal,
    "cover": cover_ideal,
    "binomial edge": binomial_edge_ideal,
    "edge ring": edge_ring_ideal,
    "cut": cut_ideal,
}
SMALL = [name for name, case in GRAPH_IDEALS.items() if not case.get("large")]


def known(name):
    case = GRAPH_IDEALS[name]
    if "facets" in case:
        return stanley_reisner_ideal(case["facets"], case["characteristic"])
    return KINDS[case["kind"]](graph_of(case), case["characteristic"]) ** case["power"]


@pytest.mark.parametrize("name", SMALL)
def test_a_known_table(name, backend):
    assert known(name).betti_table(backend).to_json() == GRAPH_IDEALS[name]["betti"]


@pytest.mark.parametrize("name", GRAPH_IDEALS)
def test_a_known_table_and_its_invariants_by_auto(name):
    case = GRAPH_IDEALS[name]
    table = known(name).betti_table(check=not case.get("large"))
    assert table.to_json() == case["betti"]
    assert (known(name).regularity(), known(name).projective_dimension()) == (height(table), length(table))
    if case["kind"] in ("edge", "cover", "Stanley-Reisner"):
        assert known(name).betti_table("combinatorial") == table


def texts(polynomials):
    return sorted(map(str, polynomials))


def test_variables_follow_the_vertices_or_the_edges():
    G = nx.Graph()
    G.add_nodes_from(["c", "lone", "a", "b"])
    G.add_edges_from([("c", "a"), ("a", "b")])
    assert edge_ideal(G).variables == cover_ideal(G).variables == ("c", "lone", "a", "b")
    assert texts(edge_ideal(G).minimal_generators()) == ["a*b", "c*a"]
    assert binomial_edge_ideal(G).variables[3:5] == ("x_b", "y_c")
    assert edge_ring_ideal([(3, 1), (0, 1), (2, 0)]).variables == ("e3_1", "e0_1", "e2_0")
    assert cut_ideal([("a", "b"), ("b", "c")]).variables == ("q", "q_a", "q_b", "q_a_b")


@pytest.mark.parametrize("make", KINDS.values())
def test_each_way_to_give_a_graph(make):
    path = nx.path_graph(3)
    ways = [path, path.edges, [(0, 1), (1, 2)], [[0, 1], [1, 2]], nx.to_dict_of_lists(path), Sandpile(path, sink=0)]
    ways += [nx.DiGraph(path), nx.MultiGraph(path), [(0, 1, 1), (1, 2, 1.0)]]
    assert all(make(G) == make(path) for G in ways)


@pytest.mark.parametrize("make", KINDS.values())
@pytest.mark.parametrize(
    "G, cause",
    [
        ([(0, 1), (1, 1)], "loop at 1"),
        (nx.Graph([("a", "a")]), "loop at 'a'"),
        ([(0, 1, 2)], "from 0 to 1 has weight 2"),
        ([(0, 1, 0.5)], "weight of the edge from 0 to 1"),
        (nx.karate_club_graph(), "weight 4"),
        ([(0, 1), (1, 2), (1, 0)], "from 1 to 0 is repeated"),
        (nx.MultiGraph([(0, 1), (0, 1)]), "from 0 to 1 is repeated"),
        (Sandpile.from_family("cycle:2"), "weight 2"),
        (nx.DiGraph([(0, 1), (1, 0), (1, 2)]), "from 1 to 2 has a direction"),
        (Sandpile(nx.DiGraph([(0, 1)])), "direction"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "matrix"),
        ([], "empty"),
    ],
)
def test_what_a_simple_graph_cannot_hold_is_named(make, G, cause):
    with pytest.raises(InputError, match=cause):
        make(G)


def test_a_graph_without_edges():
    G = nx.empty_graph(3)
    for make in edge_ideal, binomial_edge_ideal, edge_ring_ideal:
        assert dict(make(G).betti_table()) == {(0, 0): 1} and make(G).regularity() == 0
    assert (edge_ideal(G).depth(), edge_ideal(G).is_cohen_macaulay(), cover_ideal(G).dimension()) == (3, True, -1)
    assert cut_ideal(G).betti_table().totals == (1, 3, 3, 1)  # all four cuts are empty


@pytest.mark.parametrize("make, G", [(cut_ideal, nx.path_graph(200)), (edge_ring_ideal, nx.complete_graph(60))])
def test_too_many_variables_are_refused(make, G):
    with pytest.raises(LimitError, match="variables"):
        make(G)


def test_the_cuts_of_small_graphs():
    """Sturmfels and Sullivant, examples 1.1 and 1.2."""
    assert dict(cut_ideal(nx.complete_graph(4)).betti_table()) == {(0, 0): 1, (1, 4): 1}
    assert cut_ideal(nx.cycle_graph(4)).betti_table().totals == (1, 3, 3, 1)


@given(graphs(most=7))
def test_the_dimension_of_an_edge_ring_counts_the_bipartite_components(G):
    """Villarreal, Monomial Algebras, the rank of the incidence matrix."""
    bipartite = sum(nx.is_bipartite(G.subgraph(part)) for part in nx.connected_components(G))
    assert edge_ring_ideal(G).dimension() == len(G) - bipartite


@given(graphs())
def test_covers_and_non_faces_by_networkx(G):
    independent = list(nx.find_cliques(nx.complement(G)))
    assert set(cover_ideal(G).exponents) == {tuple(int(v not in face) for v in G) for face in independent}
    assert stanley_reisner_ideal(independent) == edge_ideal(G)


def test_the_ideal_of_a_support_complex_has_all_vertices_of_the_graph():
    complex = Sandpile.from_family("cycle:4").divisor([1, 1, 0, 0]).support_complex()
    I = stanley_reisner_ideal(complex)
    assert len(I.variables) == 4
    for face in (face for size in range(1, 5) for face in combinations(range(4), size)):
        assert ("*".join(f"x{v}" for v in face) in I) == (face not in complex)
    assert stanley_reisner_ideal(
        Sandpile.from_family("cycle:4").divisor([-1, 0, 0, 0]).support_complex()
    ).exponents == ((0, 0, 0, 0),)


def test_facets_of_each_kind():
    assert stanley_reisner_ideal([{"v10", "v2"}, {"v1"}]).variables == ("v1", "v2", "v10")
    assert stanley_reisner_ideal([("b", "a"), ("a",), ("c",)]).variables == ("b", "a", "c")
    assert stanley_reisner_ideal([range(3)]).exponents == ()
    for facets, cause in ("abc", "list of sets"), (["ab"], "a facet is"), ([[1, 1, 0]], "twice"), ([[[1]]], "hashable"):
        with pytest.raises(InputError, match=cause):
            stanley_reisner_ideal(facets)


def test_a_binomial_edge_ideal_keeps_its_grading(tmp_path, backend):
    """A path's minors are a regular sequence."""
    I = binomial_edge_ideal(nx.path_graph(3))
    expected = {(0, (0,) * 5): 1, (1, (1, 1, 0, 1, 1)): 1, (1, (0, 1, 1, 1, 1)): 1, (2, (1, 2, 1, 2, 2)): 1}
    table = I.multigraded_betti_table(backend)
    assert table.by_multidegree() == expected and dict(table.betti_table()) == {(0, 0): 1, (1, 2): 2, (2, 4): 1}
    assert I.betti_number(2, (1, 2, 1, 2, 2), backend) == 1 and I.hilbert_function(1, backend) == 6
    save(I.free_resolution(backend), tmp_path / "saved.json")
    saved = load(tmp_path / "saved.json")
    assert saved.ideal == I == pickle.loads(pickle.dumps(I)) and saved.verify().ok
    assert (I**2).grading == (1,) * 6 and len(next(iter((I**2).multigraded_betti_table(backend)))[1]) == 5


def test_that_grading_is_not_the_one_of_its_matrix_alone():
    I = binomial_edge_ideal([(0, 1)])
    doubled = Ideal(I.generators, grading=[[1, 0, 1, 0], [0, 1, 0, 1], [1, 1, 0, 0], [0, 0, 1, 1]])
    assert doubled != I
    with pytest.raises(InputError, match="different rings"):
        I + doubled
