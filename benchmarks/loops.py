"""Loops of small questions, each loop in a new process: `auto` against the better of the two backends that it has."""

import sys

from timing import program

CAP = 30
LOOP = """
import random, sys, time, zlib
import networkx as nx
from bridge import LatticeIdeal, MonomialIdeal
chance = random.Random(1)
def curve(n):
    return LatticeIdeal.from_kernel([[1] * n, chance.sample(range(20), n)])
def semigroup(n, most):
    return LatticeIdeal.from_kernel([chance.sample(range(most // 10, most), n)])
def edge_ideal(n):
    graph = nx.gnp_random_graph(n, 0.4, chance)
    return MonomialIdeal([[int(v in edge) for v in graph] for edge in graph.edges])
start = time.perf_counter()
answers = [{question}(sys.argv[1]).to_json() for _ in range({count})]
print(time.perf_counter() - start, zlib.crc32(str(answers).encode()))
"""
QUESTIONS = {
    "tables of curves in 4 variables": ("curve(4).betti_table", [1000]),
    "tables of curves in 6 variables": ("curve(6).betti_table", [100, 1000]),
    "tables of edge ideals on 13 vertices": ("edge_ideal(13).betti_table", [3, 10, 200]),
    "bases of semigroups of 7 generators": ("semigroup(7, 900).groebner_basis", [10, 30, 300]),
    "generators of semigroups of 4 generators up to 10^5": ("semigroup(4, 10**5).minimal_generators", [500]),
}


def timed(question, count, backend):
    run = program([sys.executable, "-c", LOOP.format(question=question, count=count), backend], CAP)
    if run.answer is None:
        return run._replace(name=backend)
    seconds, digest = run.answer.split()
    return run._replace(seconds=float(seconds), answer=digest, name=backend)


def loops():
    for name, (question, counts) in QUESTIONS.items():
        for count in counts:
            ours = timed(question, count, "auto")
            named = [timed(question, count, backend) for backend in ("python", "compiled")]
            better = min(named, key=lambda run: run.seconds)
            assert ours.answer == better.answer
            yield f"{count:,} {name}", ours, better
