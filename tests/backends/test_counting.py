"""The two counting rules, each forced, against listing the oriented partitions one by one."""

from collections import Counter
from itertools import permutations
from math import comb, factorial

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st
from sympy.functions.combinatorial.numbers import stirling
from sympy.utilities.iterables import multiset_partitions

from bridge import Sandpile
from bridge.backends.combinatorial.dense import count_dense
from bridge.backends.combinatorial.frontier import count_along, rehearse
from bridge.graphs.sweep import plan
from tests.support import adjacencies


def by_definition(rows):
    graph, n, table = (
        nx.Graph((u, v) for u, row in enumerate(rows) for v, w in enumerate(row) if w),
        len(rows),
        Counter(),
    )
    for blocks in multiset_partitions(n):
        if all(nx.is_connected(graph.subgraph(block)) for block in blocks):
            between = {
                (a, b): sum(rows[u][v] for u in A for v in B)
                for a, A in enumerate(blocks)
                for b, B in enumerate(blocks)
            }
            orientations = {
                frozenset((a, b) for k, b in enumerate(order) for a in order[:k] if between[a, b])
                for order in permutations(range(len(blocks)))
            }
            for arcs in orientations:
                if {b for _, b in arcs} == set(range(1, len(blocks))):
                    table[len(blocks) - 1, sum(between[arc] for arc in arcs)] += 1
    return table


@given(adjacencies(directed=False, most=6, least=2, loops=False), st.sampled_from([1, 1, 10**15]))
def test_both_rules_count_oriented_partitions(rows, scale):
    rows = [[w + scale * (w > 1) for w in row] for row in rows]
    links = Sandpile.from_adjacency(rows)._graph.links
    steps = plan(links)
    total = rehearse(links, steps, lambda cost: True)[1]
    assert count_dense(links) == count_along(links, steps, total) == by_definition(rows)


def test_complete_graphs_count_chains_of_subsets():
    # The primer's last corollary to Wilmes's formula: k! S(n, k + 1).
    table = Sandpile.from_family("complete:16").homogeneous_toppling_ideal().betti_table()
    assert table.totals == tuple(factorial(k) * stirling(16, k + 1) for k in range(16))


def test_long_cycles():
    # k + 1 arcs make a cycle, which has k such orientations.
    table = Sandpile.from_family("cycle:200").homogeneous_toppling_ideal().betti_table()
    assert table.totals == (1, *(k * comb(200, k + 1) for k in range(1, 200)))
