import io

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import bridge
from bridge import InputError, Sandpile, draw_grid
from tests.support import graph, ideal, sandpile


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.subplots()
    figure.savefig(io.BytesIO(), format="png")


def texts(ax):
    return sorted(text.get_text() for text in ax.texts if text.get_text().strip())


def test_a_graph_shows_labels_weights_and_grains_as_text(ax):
    G = Sandpile({r"$\oops{$": {"s": 7}, "s": {}})
    assert texts(bridge.draw_graph(G, [5], ax)) == [r"$\oops{$", "5", "7", "s"]


def test_a_grid_is_an_image(ax):
    identity = Sandpile.from_family("sinkgrid:3x3").identity()
    assert bridge.draw_grid(identity, ax=ax).images[0].get_array().tolist() == [[2, 1, 2], [1, 0, 1], [2, 1, 2]]
    with pytest.raises(InputError, match="shape"):
        bridge.draw_grid([1, 2, 3], ax=ax)


def test_a_heat_map_shows_each_number(ax):
    assert texts(bridge.draw_betti_table(ideal("twisted-cubic").betti_table(), ax)) == ["1", "2", "3"]


def test_a_heat_map_has_its_negative_columns(ax):
    bridge.draw_betti_table(bridge.BettiTable._of({(-2, -3): 2, (-1, -2): 3, (0, 0): 1}), ax)
    assert texts(ax) == ["1", "2", "3"] and ax.get_xlim() == (-2.5, 0.5)


def test_a_complex_shows_its_edges_and_triangle(ax):
    bridge.draw_complex(graph("primer-genus-two").divisor([1, 0, 2, 1]).support_complex(), ax)
    assert (len(ax.lines), len(ax.patches)) == (6, 1)


def test_each_zero_is_a_dot(ax):
    assert len(bridge.draw_zeros(graph("primer-genus-two"), ax).collections[0].get_offsets()) == 8


@pytest.mark.parametrize(
    "options",
    [
        ["sinkgrid:4x6"],
        ["house", "--configuration", "identity"],
        ["house", "--picture", "complex", "--divisor", "0=2,4=1"],
    ],
)
@pytest.mark.slow
def test_the_command(options, tmp_path):
    assert sandpile("draw", *options, "-o", tmp_path / "a.png").returncode == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def cells(values, *arguments):
    return draw_grid(values, *arguments, ax=Figure().subplots()).images[0].get_array().tolist()


def numbered(G):
    return G.configuration(range(len(G.vertices) - 1))


def test_a_grid_takes_its_shape_from_the_graph():
    assert np.shape(cells(Sandpile.from_family("sinkgrid:4x16").identity())) == (4, 16)
    assert cells(numbered(Sandpile.from_family("grid:2x3"))) == [[0, 1, 2], [3, 4, None]]
    assert cells(numbered(Sandpile.from_family("triangular:2"))) == [[None, 0, 0, None], [1, 1, 2, 2]]
    assert cells(numbered(Sandpile.from_family("aztec:2")))[:2] == [[None, 0, 1, None], [2, 3, 4, 5]]
    torus = nx.grid_2d_graph(3, 4, periodic=True)
    for G in Sandpile(torus, sink=(1, 1)), Sandpile(nx.convert_node_labels_to_integers(torus), sink=5):
        assert cells(numbered(G)) == cells(numbered(G), (3, 4)) == [[0, 1, 2, 3], [4, None, 5, 6], [7, 8, 9, 10]]
    assert cells(np.ma.masked_equal([[1, 2], [3, 9]], 9)) == [[1, 2], [3, None]]
    with pytest.raises(InputError, match="no grid"):
        cells(Sandpile.from_family("petersen").identity())
