"""Toppling, groups, divisors and the census. Each function yields rows for run.py."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

import networkx as nx
from timing import call, program

from bridge import Sandpile


def _identity_one_at_a_time(n):
    """The primer's formula, firing one vertex at a time, as often as it can."""
    around = [
        [v + d for d, ok in ((-n, v >= n), (n, v < n * n - n), (-1, v % n), (1, (v + 1) % n)) if ok]
        for v in range(n * n)
    ]

    def stabilize(grains):
        unstable = [v for v in range(n * n) if grains[v] > 3]
        while unstable:
            following = []
            for v in unstable:
                times, grains[v] = divmod(grains[v], 4)
                for u in around[v]:
                    if grains[u] < 4 <= grains[u] + times:
                        following.append(u)
                    grains[u] += times
            unstable = following
        return grains

    return stabilize([6 - x for x in stabilize([6] * (n * n))])


def _compared(question, ours, baseline, name, target):
    assert ours.answer == baseline.answer, question
    return question, ours, baseline._replace(name=name), target


def groups():
    import flint

    def grid(n):
        return Sandpile.from_family(f"sinkgrid:{n}x{n}")

    ours, naive = call(lambda: grid(100).identity(), list), call(lambda: _identity_one_at_a_time(100))
    yield _compared("identity, 100x100 grid", ours, naive, "one vertex at a time", 20)
    yield "identity, 300x300 grid", call(lambda: grid(300).identity(), len), None, None
    pile = call(lambda: Sandpile.from_family("petersen").configuration({0: 10**18}).stabilize(), list)
    yield "10^18 grains on the Petersen graph", pile, None, None
    dense = flint.fmpz_mat([list(map(int, row)) for row in grid(20).reduced_laplacian().tolist()])
    smith = call(dense.snf, lambda form: tuple(int(form[k, k]) for k in range(400) if form[k, k] > 1))
    yield _compared(
        "invariant factors, 20x20 grid", call(lambda: grid(20).invariant_factors()), smith, "FLINT, dense", 5
    )
    yield "invariant factors, 50x50 grid", call(lambda: grid(50).invariant_factors(), len), None, None
    yield "h-vector, K12", call(lambda: Sandpile.from_family("complete:12").h_vector()), None, None


def divisors():
    import chipfiring

    for name, graph in ("dodecahedron", nx.dodecahedral_graph()), ("4x5 grid", nx.grid_2d_graph(4, 5)):
        graph = nx.relabel_nodes(graph, {v: f"v{k:02}" for k, v in enumerate(graph)})
        seeded = random.Random(0)
        debts = [{v: seeded.randint(-10, 12) for v in graph} for _ in range(50)]
        chips = {v: int(k < 12) for k, v in enumerate(graph)}

        def theirs(values, graph=graph):
            return chipfiring.CFDivisor(
                chipfiring.CFGraph(set(graph), [(u, v, 1) for u, v in graph.edges]), list(values.items())
            )

        def ours(values, graph=graph):
            return Sandpile(graph, sink="v00").divisor(values)

        mine = call(lambda debts=debts, ours=ours: [ours(D).q_reduced().to_dict() for D in debts])
        peer = call(
            lambda debts=debts, theirs=theirs: [chipfiring.q_reduction(theirs(D), "v00") for D in debts],
            lambda reduced: [D.to_dict()["degrees"] for D in reduced],
        )
        yield _compared(f"50 q-reductions, {name}", mine, peer, "chipfiring", 1)
        mine = call(lambda chips=chips, ours=ours: ours(chips).rank())
        peer = call(lambda chips=chips, theirs=theirs: chipfiring.rank(theirs(chips), optimized=True).rank)
        yield _compared(f"rank in degree 12, {name}", mine, peer, "chipfiring", 1)


def census():
    eight = subprocess.run(["nauty-geng", "-cq", "8"], capture_output=True, text=True, check=True).stdout

    drawn = (nx.gnp_random_graph(10, 0.5, seed) for seed in range(6000))
    ten = "".join([nx.to_graph6_bytes(G, header=False).decode() for G in drawn if nx.is_connected(G)][:5000])

    def run(lines, jobs):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in").write_text(lines)
            result = program(
                [sys.executable, "-m", "bridge", "census", "in", "-o", "out", "--jobs", jobs], 3600, folder
            )
        assert f"{len(lines.split())} computed" in result.answer and " 0 errors" in result.answer
        return result

    # Taking turns, so that a change in the machine's speed falls on both alike.
    turns = [(run(eight, 2), run(eight, 1)) for _ in range(5)]
    two, one = (runs[0]._replace(seconds=mean(r.seconds for r in runs)) for runs in zip(*turns))
    yield "census of 11,117 graphs, two workers", two, one._replace(name="one worker"), 1.7
    yield "census of 111,170 graphs, two workers", run(eight * 10, 2), None, None
    yield "census of 5,000 random graphs on ten vertices, two workers", run(ten, 2), None, None
