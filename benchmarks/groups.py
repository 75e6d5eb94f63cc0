"""Cokernels against the Smith forms of FLINT and PARI, and the groups of large graphs. Each function yields rows."""

import random
import time
from functools import partial

import flint
import networkx as nx
import numpy as np
from timing import Run, call

from bridge import Sandpile, cokernel
from bridge.execution.apart import apart

CAP = 20  # seconds, after which a baseline is stopped
PARI_STACK = 2**32  # bytes


def _family(name):
    return Sandpile.from_family(name).to_networkx()


def _laplacian(graph):
    return nx.laplacian_matrix(graph).toarray()


def _reduced(graph):
    return _laplacian(graph)[1:, 1:]


def _incidence(name):
    return nx.incidence_matrix(_family(name)).toarray().astype(int)


def _weighted(graph, least=2, most=9):
    seeded = random.Random(0)
    nx.set_edge_attributes(graph, {edge: seeded.randint(least, most) for edge in graph.edges}, "weight")
    return graph


def _triple_cover(graph):
    seeded = random.Random(0)
    shifts = {edge: seeded.randrange(3) for edge in graph.edges}
    return nx.Graph(((u, k), (v, (k + shift) % 3)) for (u, v), shift in shifts.items() for k in range(3))


def _random(shape, most=9):
    return np.random.default_rng(0).integers(-most, most + 1, shape)


MATRICES = {
    **{
        name: lambda name=name: _reduced(_family(name))
        for name in (
            "hypercube:8",
            "sinkgrid:20x20",
            "torus:16x16",
            "rook:12x12",
            "kneser:10,3",
            "paley:197",
            "prism:100",
            "circulant:200,1,7,30",
            "complete:200",
            "wheel:200",
        )
    },
    "a random cubic graph, 300 vertices": lambda: _reduced(nx.random_regular_graph(3, 300, 0)),
    "the same with weights, 100 vertices": lambda: _reduced(_weighted(nx.random_regular_graph(3, 100, 0))),
    "half of all edges, 200 vertices": lambda: _reduced(nx.gnp_random_graph(200, 0.5, 0)),
    "the whole Laplacian of that": lambda: _laplacian(nx.gnp_random_graph(200, 0.5, 0)),
    "signless Laplacian, hypercube:7": lambda: abs(_laplacian(_family("hypercube:7"))),
    "adjacency matrix, hypercube:8": lambda: nx.to_numpy_array(_family("hypercube:8"), dtype=int),
    "incidence matrix, torus:20x20": lambda: _incidence("torus:20x20"),
    "random entries, 100×100": lambda: _random((100, 100)),
    "random entries, 200×400": lambda: _random((200, 400)),
    "random entries, 400×200": lambda: _random((400, 200)),
    "random entries of 60 bits, 100×100": lambda: _random((100, 100), 2**60),
    "a product of rank 50, 100×100": lambda: _random((100, 50), 2) @ _random((50, 100), 3),
    "small: hypercube:6": lambda: _reduced(_family("hypercube:6")),
    "small: complete:60": lambda: _reduced(_family("complete:60")),
    "small: random entries, 60×200": lambda: _random((60, 200)),
    "small: incidence matrix, complete:30": lambda: _incidence("complete:30"),
    "small: random entries of 60 bits, 40×40": lambda: _random((40, 40), 2**60),
    "small: random entries, 10×10": lambda: _random((10, 10)),
}


def _by_flint(rows):
    matrix = flint.fmpz_mat(rows)
    start, form = time.perf_counter(), matrix.snf()
    seconds = time.perf_counter() - start
    return seconds, [int(form[k, k]) if k < len(rows[0]) else 0 for k in range(len(rows))]


def _by_pari(rows):
    import cypari2

    pari = cypari2.Pari(PARI_STACK)
    matrix = pari.matrix(len(rows), len(rows[0]), [x for row in rows for x in row])
    start, factors = time.perf_counter(), matrix.matsnf()
    return time.perf_counter() - start, [int(d) for d in factors][::-1]


def _baseline(name, smith, rows):
    """The Smith form alone is timed, without making the matrix. It runs in a process that the cap can end."""
    run = call(partial(apart, partial(smith, rows), ""), cap=CAP)
    if run.answer is None:
        return Run(CAP, 0, None, name)
    seconds, diagonal = run.answer
    return Run(seconds, 0, tuple(d for d in diagonal if d != 1), name)


def groups():
    for name, build in MATRICES.items():
        rows = build().tolist()
        ours = call(partial(cokernel, rows), prepare=_warm)
        for baseline in _baseline("FLINT", _by_flint, rows), _baseline("PARI", _by_pari, rows):
            assert baseline.answer in (None, ours.answer), name
            yield name if baseline.name == "FLINT" else "", ours, baseline


def _warm():
    """A forked process is slow at first, while it copies each page that it touches."""
    cokernel(_random((30, 30)))
    return ()


LARGE = {
    "a random cubic graph": lambda: nx.random_regular_graph(3, 2000, 0),
    "a random graph of degree 10": lambda: nx.random_regular_graph(10, 2000, 0),
    "a random cubic graph with weights from 2 to 9": lambda: _weighted(nx.random_regular_graph(3, 2000, 0)),
    "the 45×45 grid with weights up to 100": lambda: _weighted(nx.grid_2d_graph(45, 45), 1, 100),
    "a random tree with weights up to 1,000": lambda: _weighted(nx.random_labeled_tree(2000, seed=0), 1, 1000),
    "a triple cover of a random graph of degree 6": lambda: _triple_cover(nx.random_regular_graph(6, 667, 0)),
    "preferential attachment": lambda: nx.barabasi_albert_graph(2000, 3, 0),
    "a small world": lambda: nx.connected_watts_strogatz_graph(2000, 6, 0.1, seed=0),
    "the 12×13×13 grid": lambda: nx.grid_graph([12, 13, 13]),
    **{name: partial(_family, name) for name in ("torus:45x45", "circulant:2000,1,30,451", "kneser:13,6")},
}


def large_groups():
    for d in 11, 12:
        cube = partial(Sandpile.from_family, f"hypercube:{d}")
        yield f"Sylow 2-subgroup, hypercube:{d}", call(lambda cube=cube: cube().sylow_factors(2)), None
        yield f"whole group, hypercube:{d}", call(lambda cube=cube: cube().invariant_factors()), None
    for name, build in LARGE.items():
        yield f"whole group, {name}", call(Sandpile.invariant_factors, prepare=lambda b=build: [Sandpile(b())]), None
