"""Objects from pandas, NumPy, SciPy and igraph keep their meaning."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from bridge import Configuration, Divisor, InputError, LatticeIdeal, Sandpile

HOUSE = nx.relabel_nodes(nx.house_graph(), dict(enumerate("abcde")))
G = Sandpile(HOUSE)


def test_a_table_goes_by_its_labels():
    table = nx.to_pandas_adjacency(HOUSE, dtype=int)
    assert Sandpile.from_adjacency(table[list("cebad")]) == G and G.group_order() == 11  # the house's spanning trees
    assert Sandpile.from_adjacency(table, sink=0) == Sandpile.from_adjacency(table, sink="a") == G.with_sink("a")
    with pytest.raises(InputError, match="labelled"):
        Sandpile.from_adjacency(table.rename(columns={"a": "z"}))
    rows = pd.DataFrame({"y": [-2], "x": [1], "z": [1]})
    assert LatticeIdeal(rows, variables="x y z") == LatticeIdeal([[1, -2, 1]], variables="x y z")
    assert LatticeIdeal(pd.DataFrame({"a": [2**60 + 1], "b": [-1.0]})).vectors == ((2**60 + 1, -1),)


def test_a_series_goes_by_its_labels():
    assert G.configuration(pd.Series({"d": 4, "a": 1, "c": 3, "b": 2})) == (1, 2, 3, 4)
    assert G.configuration(pd.Series([1, 2, 3, 4])) == (1, 2, 3, 4)
    assert pd.Series({"d": 4}) + G.configuration([1, 1, 1, 1]) == G.configuration([1, 1, 1, 5])
    assert Sandpile({2: [1], 1: [0, 2], 0: [1]}).divisor(pd.Series([5, 6, 7])).to_dict() == {0: 5, 1: 6, 2: 7}


def test_arithmetic_with_numpy_is_exact():
    D, c = Divisor(G, [4, 0, 0, 0, -4]), Configuration(G, [2**63 - 1, 0, 0, 1])
    for value, expected in [
        (np.int64(2**62) * D, G.divisor([2**64, 0, 0, 0, -(2**64)])),
        (np.ones(4, dtype=np.int64) + c, G.configuration([2**63, 1, 1, 2])),
        (np.full(4, -2) - c, G.configuration([-(2**63) - 1, -2, -2, -3])),
        ([1, 1, 1, 1] + c, G.configuration([2**63, 1, 1, 2])),
        (sum([D, D]), 2 * D),
    ]:
        assert type(value) is type(expected) and value == expected
    assert np.abs(D).tolist() == [4, 0, 0, 0, 4] and np.sum(D) == 0 and (np.full(5, 0.5) * D)[0] == 2
    assert D <= D <= 2 * D and D >= (4, 0, 0, 0, -5) and not D > D


def test_labels_and_positions_are_kept_apart():
    c = G.with_sink("b").configuration([1, 2, 3, 4])
    assert (c.at("c"), c[2]) == (2, 3)
    with pytest.raises(TypeError, match=r"\.at\('a'\)"):
        c["a"]
    with pytest.raises(InputError, match="another graph or sink"):
        G.configuration(c)
    reordered = Sandpile({v: list(HOUSE[v]) for v in "edcba"}, sink="b")
    assert reordered.configuration(c) == (4, 3, 2, 1)


def test_a_grid_takes_a_table():
    table = np.arange(6).reshape(2, 3)
    assert Sandpile.from_family("sinkgrid:2x3").configuration(table) == tuple(range(6))
    assert Sandpile(nx.grid_2d_graph(2, 3)).divisor(table).at((1, 0)) == 3
    with pytest.raises(InputError, match="shape"):
        Sandpile.from_family("sinkgrid:3x2").configuration(table)


def test_other_libraries_are_taken_or_refused_with_the_line_that_converts_them():
    sparse, other = nx.to_scipy_sparse_array(HOUSE), igraph.Graph.Famous("house")
    assert Sandpile.from_adjacency(scipy.sparse.dok_array(sparse)) == Sandpile(nx.house_graph())
    assert Sandpile.from_adjacency(other.get_adjacency()).group_order() == 11
    for given, line in (sparse.todok(), "from_adjacency"), (other, r"Sandpile\(G.to_networkx\(\)\)"):
        with pytest.raises(InputError, match=line):
            Sandpile(given)
    assert Sandpile(other.to_networkx()).group_order() == 11
