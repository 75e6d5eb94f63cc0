"""The named graphs, against networkx's generators and theorems on their groups."""

import networkx as nx
import pytest

from bridge import InputError, LimitError, Sandpile, run_census
from bridge.graphs import families

SAME_AS = {
    "torus:4x5": lambda: nx.grid_2d_graph(4, 5, periodic=True),
    "torus:3x3": lambda: nx.grid_2d_graph(3, 3, periodic=True),
    "rook:3x4": lambda: nx.cartesian_product(nx.complete_graph(3), nx.complete_graph(4)),
    "rook:1x4": lambda: nx.complete_graph(4),
    "prism:5": lambda: nx.circular_ladder_graph(5),
    "kneser:7,3": lambda: nx.kneser_graph(7, 3),
    "kneser:7,2": lambda: nx.kneser_graph(7, 2),
    "kneser:2,1": lambda: nx.complete_graph(2),
    "kneser:1,1": lambda: nx.complete_graph(1),
    "paley:13": lambda: nx.circulant_graph(13, [1, 3, 4]),
    "circulant:12,1,3": lambda: nx.circulant_graph(12, [1, 3]),
    "circulant:8,1,4": lambda: nx.circulant_graph(8, [1, 4]),
    "circulant:9,1,8,10,2": lambda: nx.circulant_graph(9, [1, 2]),
}


@pytest.mark.parametrize("name", SAME_AS)
def test_a_family_is_networkxs_graph_in_sorted_order(name):
    expected = nx.convert_node_labels_to_integers(SAME_AS[name](), ordering="sorted")
    G = Sandpile.from_family(name)
    assert {(u, v, w) for u, v, w in G.to_networkx().edges(data="weight")} == {(*sorted(e), 1) for e in expected.edges}
    family, sizes = families._FAMILIES[name.partition(":")[0]], families.sizes_of(name)
    assert (family.vertices(*sizes), family.edges(*sizes)) == (len(expected), len(expected.edges))


@pytest.mark.parametrize("q", [5, 9, 25, 29, 49, 81, 125])
def test_a_paley_graph_is_a_conference_graph(q):
    graph = Sandpile.from_family(f"paley:{q}").to_networkx()
    assert nx.intersection_array(graph) == ([(q - 1) // 2, (q - 1) // 4], [1, (q - 1) // 4])


@pytest.mark.parametrize(
    "name, cause",
    [
        ("torus:2x5", "at least 3"),
        ("torus:4", "torus:4x5"),
        ("rook:0x3", "at least 1"),
        ("prism:2", "at least 3"),
        ("kneser:6,3", "connected"),
        ("kneser:3,5", "connected"),
        ("kneser:7", "kneser:7,3"),
        ("paley:7", "1 modulo 4"),
        ("paley:21", "prime power"),
        ("circulant:12", "circulant:12,1,3"),
        ("circulant:12,2,4", "not connected"),
        ("circulant:12,1,12", "to itself"),
        ("circulant:12,0", "to itself"),
        ("circulant:0,1", "at least 2"),
    ],
)
def test_parameters_that_make_no_graph(name, cause):
    with pytest.raises(InputError, match=cause):
        Sandpile.from_family(name)


@pytest.mark.parametrize("name", ["kneser:1000000000,1000000", "paley:1000033", "rook:1000x1000", "torus:9999x9999"])
def test_a_huge_member_is_refused_before_it_is_built(name):
    with pytest.raises(LimitError):
        Sandpile.from_family(name)


def test_a_family_s_bare_name_does_not_cut_a_file_into_lines(tmp_path):
    (tmp_path / "in.txt").write_text("prism\n0 1 1\n1 0 1\n1 1 0\n\ntorus\n0 2\n2 0\n")
    summary = run_census(tmp_path / "in.txt", tmp_path / "out.jsonl", compute="group", jobs=1)
    assert summary.total == 2


@pytest.mark.parametrize(
    "name, generator",
    [
        *((name, name) for name in ("diamond", "heawood", "house", "pappus", "petersen")),
        *((f"{stem}hedron", f"{stem}hedral") for stem in ("octa", "dodeca", "icosa")),
        ("cube", "cubical"),
    ],
)
def test_single_graphs_are_numbered_as_in_networkx(name, generator):
    graph = getattr(nx, f"{generator}_graph")()
    assert nx.to_dict_of_lists(Sandpile.from_family(name).to_networkx()).keys() == set(graph)
    assert set(map(frozenset, Sandpile.from_family(name).to_networkx().edges())) == set(map(frozenset, graph.edges()))
