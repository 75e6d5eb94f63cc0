"""Divisors, the census and reading. Each function yields rows for run.py."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
from timing import call, compared, program

from bridge import Sandpile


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
        yield compared(f"50 q-reductions, {name}", mine, peer, "chipfiring")
        mine = call(lambda chips=chips, ours=ours: ours(chips).rank())
        peer = call(lambda chips=chips, theirs=theirs: chipfiring.rank(theirs(chips), optimized=True).rank)
        yield compared(f"rank in degree 12, {name}", mine, peer, "chipfiring")
    pile = call(lambda: Sandpile.from_family("petersen").configuration({0: 10**18}).stabilize(), list)
    yield "10^18 grains on the Petersen graph", pile, None
    yield "h-vector, K12", call(lambda: Sandpile.from_family("complete:12").h_vector()), None
    yield "rank of five chips on each vertex of K14", call(lambda: _rank("complete:14", [5] * 14)), None
    yield "rank of three chips on each vertex of K8,8", call(lambda: _rank("bipartite:8x8", [3] * 16)), None


def _rank(name, chips):
    return Sandpile.from_family(name).divisor(chips).rank()


FLINT_LOOP = """
import collections, flint
pairs, counts = [(i, j) for j in range(9) for i in range(j)], collections.Counter()
for line in open("in", "rb"):
    bits, L = "".join(f"{code - 63:06b}" for code in line.strip()[1:]), [[0] * 9 for _ in range(9)]
    for (i, j), bit in zip(pairs, bits):
        if bit == "1":
            L[i][j] = L[j][i] = -1; L[i][i] += 1; L[j][j] += 1
    form = flint.fmpz_mat([row[:8] for row in L[:8]]).snf()
    counts[tuple(int(form[k, k]) for k in range(8))] += 1
print(len(counts))
"""


def census():
    eight, nine = (subprocess.check_output(["nauty-geng", "-cq", n], text=True) for n in "89")
    drawn = (nx.gnp_random_graph(10, 0.5, seed) for seed in range(2400))
    ten = "".join([nx.to_graph6_bytes(G, header=False).decode() for G in drawn if nx.is_connected(G)][:2000])

    def run(lines, *options):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in").write_text(lines)
            fresh = 'rm -f out*; exec "$@"', "sh", sys.executable, "-m", "bridge", "census", "in", "-o", "out"
            result = program(["sh", "-c", *fresh, "--jobs", 2, *options], 3600, folder)
            loop = program([sys.executable, "-c", FLINT_LOOP], 300, folder) if options else None
        assert f"{len(lines.split())} computed" in result.answer and " 0 errors" in result.answer
        assert loop is None or f"\n{loop.answer.strip()} lines" in result.answer
        return result, loop and loop._replace(name="a FLINT loop, on one core")

    yield "tally of the groups of the 261,080 graphs on nine vertices", *run(nine, "--compute", "group", "--tally")
    yield "Betti tables of the 11,117 graphs on eight vertices", *run(eight)
    yield "Betti tables of 2,000 random graphs on ten vertices", *run(ten)


def reading():
    seeded, n = random.Random(0), 250_000
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        with path.open("w") as file:
            for u in range(n):
                file.writelines(f"{u} {(u + step) % n}\n" for step in [1, *seeded.sample(range(2, n // 2), 3)])
        programs = (
            f"import bridge; print(len(bridge.read_sandpile({str(path)!r}).vertices))",
            f"import networkx; print(len(networkx.read_edgelist({str(path)!r}, nodetype=int)))",
        )
        ours, peer = (program([sys.executable, "-c", text], 120) for text in programs)
    yield compared("a list of a million edges", ours, peer, "networkx")
