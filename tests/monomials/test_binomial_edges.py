"""The known basis and the kernel for binomial edge ideals, against the fallback and theorems."""

from math import comb

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge import Ideal, binomial_edge_ideal
from bridge.backends.compiled import minors
from bridge.routes.plan import forcing
from tests.monomials.support import graphs
from tests.support import any_build


@given(graphs(most=7, least=2), st.sampled_from([0, 2, 3]))
def test_admissible_paths_give_buchbergers_basis(G, p):
    assert binomial_edge_ideal(G, p).groebner_basis("combinatorial") == binomial_edge_ideal(G, p).groebner_basis(
        "python"
    )


@given(graphs(most=6, least=2), st.sampled_from([0, 2, 3, 2**31 - 1]))
def test_both_routes_on_kernels_agree_with_the_fallback(G, p):
    expected = binomial_edge_ideal(G, p).betti_table("python")
    for route in "minors", "frame":
        with forcing(route):
            table = binomial_edge_ideal(G, p).betti_table("compiled")
        assert table == expected and (route in table.provenance.route or not G.edges)


@pytest.mark.parametrize("n, seed", [(8, 1), (8, 2), (9, 3)])
def test_larger_graphs_agree_with_singular(n, seed):
    I = binomial_edge_ideal(nx.gnp_random_graph(n, 0.5, seed))
    assert I.betti_table("compiled") == I.betti_table(any_build("singular"))


@pytest.mark.parametrize("n", [10, 11])
def test_a_complete_graph_has_the_eagon_northcott_complex(n):
    """Ten vertices fill the kernel's words, and eleven go to the frame."""
    expected = {(0, 0): 1} | {(i, i + 1): i * comb(n, i + 1) for i in range(1, n)}
    assert dict(binomial_edge_ideal(nx.complete_graph(n)).betti_table("compiled")) == expected


def test_the_kernel_starts_again_with_more_room_and_then_hands_over(monkeypatch):
    totals = (1, 7, 27, 70, 119, 126, 70, 14)  # of the 7-cycle, by Zafar and Zahid's formula
    for rooms, route in ((64, 256, 4096), "minors"), ((64, 256), "frame"):
        monkeypatch.setattr(minors, "_ROOMS", rooms)
        table = binomial_edge_ideal(nx.cycle_graph(7)).betti_table("compiled")
        assert table.totals == totals and route in table.provenance.route


@pytest.mark.parametrize(
    "third, is_minor",
    [("3*x0*y2 - 3*x2*y0", True), ("x0*y2 + x2*y0", False), ("x0*y2 - x1*y0", False), ("x0*y0 - x2*y2", False)],
)
def test_minors_are_known_however_they_are_written_and_nothing_else_is(third, is_minor):
    I = Ideal(["x0*y1 - x1*y0", "x2*y1 - x1*y2", third])
    table = I.betti_table("compiled")
    assert table == I.betti_table("python") and ("minors" in table.provenance.route) == is_minor
    assert I.groebner_basis() == I.groebner_basis("python")
