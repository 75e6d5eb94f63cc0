import json
import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge import (
    BackendTimeoutError,
    InputError,
    Sandpile,
    canonical_divisor,
    class_group,
    genus,
    gonality,
    gonality_divisor,
    gonality_sequence,
    group_generators,
    monodromy_pairing,
    subdivide,
    weierstrass_gaps,
    weierstrass_points,
)
from bridge.graphs.symmetry import orbits
from bridge.kernels import gonality as kernels
from bridge.routes.plan import forcing
from bridge.sandpiles.divisors import gonality_search, narrowing, ranks
from bridge.sandpiles.divisors.linear_systems import reduced
from tests.support import adjacencies

CASES = {case["name"]: case for case in json.loads((Path(__file__).parents[1] / "cases/gonality.json").read_text())}


def case(name):
    return Sandpile(nx.MultiGraph(map(tuple, CASES[name]["edges"])))


def random_graph(seeded, n, weights=(0, 0, 1, 1, 1, 2)):
    edges = [(u, v) for v in range(n) for u in range(v + 1) for _ in range(seeded.choice(weights))]
    return Sandpile(nx.MultiGraph([*edges, *((seeded.randrange(v), v) for v in range(1, n))]))


def effective(G, degree):
    return (G.divisor(Counter(chosen)) for chosen in combinations_with_replacement(G.vertices, degree))


def brute_force_gonalities(G, most):
    """By the definition: a class has rank r + 1 if taking away any one chip leaves a class of rank r."""
    rank_of, found = {}, []
    for degree in range(most + 1):
        for D in {E.q_reduced() for E in effective(G, degree)}:
            rank_of[D] = 1 + min(rank_of.get((D - {v: 1}).q_reduced(), -1) for v in G.vertices)
        found += [degree] * (max(rank_of.values()) - len(found))
    return found


@pytest.mark.parametrize("name", CASES)
def test_the_known_cases(name):
    D = gonality_divisor(case(name))
    assert D.degree == CASES[name]["gonality"] and D.is_effective()
    assert all(D.q_reduced(v).at(v) > 0 for v in D.to_dict())


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_all_ranks_by_brute_force_on_kernels(seed, monkeypatch):
    seeded = random.Random(seed)
    G = random_graph(seeded, seeded.randint(2, 6), (0, 0, 0, 1, 1, 2))
    if seed % 2:  # with bounds, symmetry, parts and pauses
        monkeypatch.setattr(gonality_search, "_QUICK", 1)
    expected = brute_force_gonalities(G, 8)
    for rank, degree in enumerate(expected, 1):
        D = gonality_divisor(G, rank)
        assert (D.degree, D.rank(), D.is_effective()) == (degree, rank, True)
    sequence = gonality_sequence(G)
    assert len(sequence) == genus(G) and list(sequence[: len(expected)]) == expected[: len(sequence)]


@pytest.mark.slow
def test_symmetry_and_parts_change_nothing_on_kernels(monkeypatch):
    monkeypatch.setattr(gonality_search, "_QUICK", 1)
    graphs = [nx.circulant_graph(n, steps) for n in (9, 12, 13) for steps in ([1, 2], [1, 3], [1, 4], [1, 2, 4])]
    for G in map(Sandpile, [*graphs, nx.heawood_graph(), nx.wheel_graph(12), nx.complete_bipartite_graph(5, 6)]):
        for rank in 1, 2:
            search, degree = gonality_search.Searches(G._graph, 30), gonality(G, rank)
            arrays = kernels.graph_of(G._graph.links, 0, 30)
            whole = kernels.new_search(arrays, kernels.reduced_goal(arrays, rank), degree - 1, degree)
            assert kernels.search(whole, 10**12) == kernels.FOUND and whole.progress.degree == degree
            assert search.first(rank, degree - 1) is None and G.divisor(search.first(rank, degree)).rank() == rank


def test_orbits():
    # The stabilizer of a vertex has three orbits in the Petersen graph, and the Frucht graph has no symmetry.
    assert sorted(Counter(orbits(Sandpile.from_family("petersen")._graph, 0)).values()) == [1, 3, 6]
    assert len(set(orbits(Sandpile(nx.frucht_graph())._graph, 0))) == 12


def test_published_values():
    # Cools and Panizzut for complete graphs; van Dobben de Bruyn, Smit and van der Wegen for the tricycle.
    assert gonality_sequence(Sandpile.from_family("complete:6")) == (5, 6, 10, 11, 12, 15, 16, 17, 18, 20)
    assert [gonality(subdivide(case("tricycle"), parts)) for parts in (1, 2)] == [6, 5]
    names = "complete:40", "bipartite:12x30", "path:300", "cycle:300", "complete:1", "grid:4x30"
    assert [gonality(Sandpile.from_family(name)) for name in names] == [39, 12, 1, 2, 1, 4]
    assert gonality(Sandpile({0: {1: 10**30}, 1: {0: 10**30}}), 3) == 6


def test_a_timeout_reports_bounds():
    gonality(Sandpile.from_family("petersen"))
    with pytest.raises(BackendTimeoutError, match=r"at least \d+ and at most \d+") as caught:
        gonality(Sandpile.from_family("hypercube:6"), timeout=1)
    error = pickle.loads(pickle.dumps(caught.value))
    (low, high), D = error.bounds, error.divisor
    assert 1 < low <= 32 <= high == D.degree and all(D.q_reduced(v).at(v) > 0 for v in range(64))


def test_a_search_from_the_users_divisor():
    G = Sandpile.from_family("grid:12x12")
    row = G.divisor(dict.fromkeys(range(12), 1))
    with pytest.raises(BackendTimeoutError) as caught:
        gonality(G, timeout=1, start=row)
    assert caught.value.bounds[1] == 12 and caught.value.divisor == row
    G = Sandpile.from_family("petersen")
    best = gonality_divisor(G)
    for start in best, best.fire_script({0: 5}), best + {0: 1}, [1] * 10, {0: 10**30}, canonical_divisor(G):
        assert gonality(G, start=start) == 4 and gonality_divisor(G, start=start).is_effective()
    for start, rank in ({0: 4}, 1), ({0: 1, 1: -1}, 1), ({0: -9}, 1), (best, 2), ({0: 7}, 3):
        with pytest.raises(InputError, match="must have rank"):
            gonality(G, rank, start=start)


def test_the_search_from_above_improves_the_divisor(monkeypatch):
    monkeypatch.setattr(narrowing, "_SHARE_FROM_ABOVE", 10**9)
    monkeypatch.setattr(gonality_search, "_QUICK", 1)
    monkeypatch.setattr(gonality_search, "COMPLETION", 10**4)
    for name, cuts in ("tricycle", 0), ("grid6x6", 32), ("cubic30", 3):
        monkeypatch.setattr(gonality_search, "_CUTS", cuts)
        D = gonality_divisor(case(name))
        assert (D.degree, D.rank()) == (CASES[name]["gonality"], 1)


def test_a_cut_of_a_grid_has_positive_rank():
    G = Sandpile.from_family("grid:6x9")
    cuts = list(map(G.divisor, gonality_search.along_cuts(G._graph)))
    assert {D.degree for D in cuts} == {6, 9} and all(D.rank() == 1 for D in cuts[:5])


def test_small_graphs_by_their_bounds_and_by_the_search():
    graphs = [Sandpile(G) for G in nx.graph_atlas_g()[2::3] if nx.is_connected(G)]
    graphs += [random_graph(random.Random(seed), 10, [0, 0, 1]) for seed in range(30)]
    for G in graphs:
        simple = Sandpile(nx.Graph((u, v) for u, v in G.to_networkx().edges if u != v))
        D = gonality_divisor(simple)
        assert D.rank() == 1 and D.degree == gonality(simple, start=[1] * len(D))
    for G in graphs[::25]:
        with forcing("python"):
            plain = gonality_divisor(G)
        with forcing("compiled"):
            assert gonality_divisor(G) == plain


def test_bad_input():
    with pytest.raises(InputError, match="undirected"):
        gonality(Sandpile({0: [1]}))
    for call in (lambda G: gonality(G, -1), lambda G: gonality(G, 1.5), lambda G: subdivide(G, 0)):
        with pytest.raises(InputError):
            call(Sandpile.from_family("cycle:3"))


@pytest.mark.parametrize("seed", range(40))
def test_ranks_and_their_witnesses_on_kernels(seed):
    seeded = random.Random(seed)
    G = random_graph(seeded, 4) if seed % 4 else Sandpile.from_family(f"complete:{seed % 3 + 3}")
    D = G.divisor([seeded.randint(-1, 4) for _ in G.vertices])
    rank, witness = D.rank(), D.rank_witness()
    assert witness.is_effective() and witness.degree == rank + 1 and not (D - witness).is_winnable()
    assert rank < 0 or all((D - E).is_winnable() for E in effective(G, rank))
    G = random_graph(seeded, 7) if seed % 4 else Sandpile.from_family("complete:8")
    D = G.divisor([seeded.randint(1, 5) for _ in G.vertices])
    start = reduced(G._graph, D)
    if D.is_winnable():
        for found in ranks._search_on_kernels(G._graph, start), ranks._search(G._graph, start):
            assert sum(found) == D.rank() + 1 and min(found) >= 0 and not (D - found).is_winnable()


def test_five_chips_on_each_vertex_of_k14():
    # It is 5 times a line on a plane curve, whose rank is 5 * 8 / 2.
    assert Sandpile.from_family("complete:14").divisor([5] * 14).rank() == 20


@given(adjacencies(), st.lists(st.integers(-6, 6), min_size=10, max_size=10))
def test_scripts_and_coordinates(rows, numbers):
    G, n = Sandpile.from_adjacency(rows), len(rows)
    D, script = G.divisor(numbers[:n]), numbers[5 : 5 + n]
    for other in D.fire_script(script), G.divisor([*script[:-1], D.degree - sum(script[:-1])]), G.divisor(script):
        found = D.script_to(other)
        assert (found is not None) == D.is_equivalent(other) == (D.coordinates() == other.coordinates())
        assert found is None or D.fire_script(found) == other
        added = zip(D.coordinates(), other.coordinates(), class_group(G), strict=True)
        assert (D + other).coordinates() == tuple((a + b) % d if d else a + b for a, b, d in added)


def test_weierstrass_values_in_sages_manual():
    D = Sandpile.from_family("cycle:4").divisor([2, 0, 0, 0])
    assert [weierstrass_gaps(D, v) for v in range(4)] == [(1, 3), (1, 2), (1, 3), (1, 2)]
    assert weierstrass_points(canonical_divisor(Sandpile.from_family("house"))) == (4,)


@pytest.mark.parametrize("seed", range(10))
def test_weierstrass_gaps_by_their_definition(seed):
    seeded = random.Random(seed)
    G = random_graph(seeded, 4)
    D = G.divisor([seeded.randint(-1, 5) for _ in G.vertices])
    for v in G.vertices:
        gaps = tuple(k for k in range(1, 25) if (D - {v: k}).rank() < (D - {v: k - 1}).rank())
        assert weierstrass_gaps(D, v) == gaps
        assert (v in weierstrass_points(D)) == (gaps != tuple(range(1, len(gaps) + 1)))


def test_the_monodromy_pairing():
    # On an edge it is the effective resistance, which in an edge-transitive graph is (vertices - 1) / edges.
    G = Sandpile.from_family("petersen")
    edge = G.divisor({0: 1, 1: -1})
    assert monodromy_pairing(edge, edge.fire(3, 7)) == Fraction(9, 15)
    for c in group_generators(G):
        D = G.divisor([*c, -c.degree])
        assert monodromy_pairing(D, edge) == monodromy_pairing(edge, D) and monodromy_pairing(c.order() * D, edge) == 0
    with pytest.raises(InputError, match="degree 0"):
        monodromy_pairing(edge, canonical_divisor(G))
