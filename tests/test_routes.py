"""No route is without a way back, and what no route can do is refused at once."""

import inspect
import random
import sys
from itertools import combinations
from math import comb

import networkx as nx
import pytest

from bridge import (
    LatticeIdeal,
    LimitError,
    MonomialIdeal,
    Sandpile,
    avalanches,
    connected_partitions,
    gonality,
    set_limits,
)
from bridge.algebra import generic_section
from bridge.algebra.provenance import recording
from bridge.backends.compiled import koszul, schreyer
from bridge.backends.problems import BasisProblem
from bridge.backends.questions import cohen_macaulay
from bridge.common.errors import RouteLimitError
from bridge.execution.ledger import LOADING_STEPS, ledger
from bridge.execution.work import giving_up_after
from bridge.ideals.asking import Asker
from bridge.kernels import store


@pytest.fixture
def new_process(monkeypatch):
    """As far as the plan can tell."""
    monkeypatch.setattr(store, "_loaded", {})
    for name, value in vars(type(ledger)()).items():
        monkeypatch.setattr(ledger, name, value)


def curve(n):
    return LatticeIdeal.from_kernel([[1] * n, range(n)])


def edge_ideal(G, characteristic=0):
    return MonomialIdeal([[int(v in edge) for v in G] for edge in G.edges], characteristic)


def squares(n):
    return MonomialIdeal([[2 * (u == v) for v in range(n)] for u in range(n)])


def within(steps, work):
    with giving_up_after(steps):
        return work()
    pytest.fail(f"it took over {steps} steps")


LOOPS = {
    "tables": lambda: edge_ideal(nx.complete_graph(11)).betti_table(),
    "bases": lambda: LatticeIdeal.from_kernel([[131, 257, 389, 521, 653, 787, 911]]).groebner_basis(),
    "ranks": lambda: Sandpile.from_family("bipartite:4x4").divisor([1] * 8).rank(),
    "gonalities": lambda: gonality(Sandpile.from_family("grid:4x4")),
    "identities": lambda: Sandpile(nx.random_regular_graph(4, 100, seed=1)).identity(),
    "avalanches": lambda: avalanches(Sandpile.from_family("sinkgrid:5x5").maximal_stable(), 500, seed=1),
}


@pytest.mark.parametrize("kind", LOOPS)
def test_a_loop_loads_the_kernels_and_one_question_does_not(kind, new_process):
    with giving_up_after(5 * LOADING_STEPS):
        LOOPS[kind]()
        assert not store._loaded
        while not store._loaded:
            LOOPS[kind]()
    assert store._loaded


def test_questions_that_are_cut_off_count_towards_loading_too(new_process):
    """As under a short timeout, which a budget stands in for."""
    answers = []
    for _ in range(100):
        with giving_up_after(8000):
            answers.append(LatticeIdeal.from_kernel([[131, 257, 389, 521, 653, 787, 911, 977]]).minimal_generators())
    assert answers and answers[-1].provenance.backend == "compiled"


def test_a_loop_of_tiny_questions_stays_in_python(new_process):
    with recording() as record:
        for _ in range(3000):
            LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]]).betti_table()
    assert record.summary().backend == "python" and not store._loaded


def test_once_the_kernels_are_loaded_a_loop_stops_trying_python(new_process, caplog):
    ledger.note_kernels_loaded()
    with caplog.at_level("INFO", "bridge.plan"):
        for _ in range(50):
            LOOPS["bases"]()
    assert 0 < caplog.text.count("Groebner basis: trying python") < 10


@pytest.mark.parametrize("n", [26, 40])
def test_a_truncated_table_of_a_long_resolution(n):
    """By Eagon and Northcott, step i has i C(n - 1, i + 1) generators, of degree i + 1."""
    expected = {(0, 0): 1, (1, 2): comb(n - 1, 2), (2, 3): 2 * comb(n - 1, 3)}
    assert dict(curve(n).betti_table(max_degree=3)) == expected
    assert curve(n).betti_number(2, 3) == expected[2, 3] and curve(n).betti_number(12, 3) == 0


def test_the_koszul_route_hands_over_to_the_frame(monkeypatch):
    with set_limits(counting_steps=1000):
        monkeypatch.setattr(koszul.Koszul, "_pivots", None)
        assert curve(12).betti_table("compiled").totals == (1, *(i * comb(11, i + 1) for i in range(1, 11)))
        with set_limits(resolution=2000), pytest.raises(LimitError, match="Koszul"):
            curve(12).betti_table("compiled")


def test_a_limit_of_the_kernels_hands_over_to_python(monkeypatch):
    def refuse(*_):
        raise RouteLimitError("too long a syzygy")

    ledger.note_kernels_loaded()
    monkeypatch.setattr(schreyer, "filled", refuse)
    assert squares(8).betti_table().totals == tuple(comb(8, i) for i in range(9))


def test_a_part_of_a_graphs_table_does_not_wait_for_the_count():
    chance = random.Random(1)
    I = Sandpile([(u, v, chance.randint(1, 300)) for u, v in combinations(range(12), 2)]).homogeneous_toppling_ideal()
    assert within(5_000_000, lambda: I.betti_table(max_length=1)).totals == (1, 2**11 - 1)  # one for each cut


@pytest.mark.parametrize("characteristic", [0, 2, 3])
def test_the_depth_of_a_sphere_costs_no_more_than_its_table(characteristic):
    """The flag sphere that is the suspension of an 11-gon. Spheres are Cohen-Macaulay (Reisner)."""
    sphere = nx.full_join(nx.cycle_graph(11), nx.empty_graph([11, 12]))
    ledger.note_kernels_loaded()
    assert within(500_000, edge_ideal(nx.complement(sphere), characteristic).depth) == 3


def test_parameters_go_on_alone_if_the_resolution_is_refused(monkeypatch):
    attempts = []

    def late(*arguments, real=generic_section.proves_cohen_macaulay):
        attempts.append(1)
        if len(attempts) == 1:
            raise LimitError("not yet")
        return real(*arguments)

    monkeypatch.setattr(BasisProblem, "suits_hochster", False)
    monkeypatch.setattr(generic_section, "proves_cohen_macaulay", late)
    problem = edge_ideal(nx.complement(nx.cycle_graph(32)))._problem  # of a circle, which is Cohen-Macaulay
    assert cohen_macaulay.verdict(problem, Asker()) and len(attempts) == 2


@pytest.mark.parametrize(
    "question",
    [
        lambda: squares(40).betti_table("compiled"),
        lambda: squares(40).betti_table("python", max_length=20),
        lambda: squares(40).multigraded_betti_table(max_degree=40),
        lambda: squares(22).free_resolution(),
        lambda: edge_ideal(nx.star_graph(40)).multigraded_betti_table(),
        lambda: edge_ideal(nx.path_graph(80)).regularity("compiled"),
        lambda: (
            Sandpile([(u, v, 99 + u * v**3) for u, v in combinations(range(11), 2)])
            .homogeneous_toppling_ideal()
            .free_resolution()
        ),
        lambda: curve(70).betti_table(max_length=12),
    ],
)
def test_a_huge_resolution_is_refused_at_once(question):
    with pytest.raises(LimitError, match="the resolution has"):
        within(1_000_000, question)


def test_what_needs_no_such_resolution_is_answered():
    I = squares(40)  # resolved by the Koszul complex
    assert I.betti_table(max_length=2).totals == I.betti_table(max_degree=4).totals == (1, 40, 780)
    assert I.is_gorenstein() and I.regularity() == 40


@pytest.mark.parametrize("backend", ["python", "compiled"])
def test_the_series_of_a_long_path_needs_no_deep_stack(backend, shallow_stack):
    """A path on n vertices has C(n - k + 1, k) independent sets of size k, each with C(d - 1, k - 1) monomials."""
    n, d = 200, 60
    series = edge_ideal(nx.path_graph(n)).hilbert_series(backend)
    assert series.coefficient(d) == sum(comb(n - k + 1, k) * comb(d - 1, k - 1) for k in range(1, d + 1))


def test_the_partitions_of_a_long_path_need_no_deep_stack(shallow_stack):
    assert next(connected_partitions(nx.path_graph(300))) == tuple((v,) for v in range(300))


@pytest.fixture
def shallow_stack():

    squares(2).hilbert_series("compiled"), squares(2).hilbert_series("python")
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 100)
    yield
    sys.setrecursionlimit(usual)


@pytest.mark.parametrize("row", [[4, 6], [6, 10, 14], [9, 15, 21], [3, 5]])
def test_a_fibre_is_of_the_number_that_was_asked_for(row):
    I, found = LatticeIdeal.from_kernel([row]), {(0,) * len(row)}
    for _ in range(20):
        found |= {(*u[:v], u[v] + 1, *u[v + 1 :]) for u in found for v in range(len(row))}
    for number in range(-2, 45):
        assert set(I.fibre(number)) == {u for u in found if sum(a * x for a, x in zip(row, u)) == number}
