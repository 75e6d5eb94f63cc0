"""On how few vertices can the Betti table of an edge ideal depend on the characteristic, and for which graphs?

    python examples/edge_ideal_torsion.py 11

By Hochster's formula it does so exactly if the independent sets of an induced subgraph have torsion in their homology.
Let G be a smallest graph with such torsion. For a vertex v, its homology is an extension of a free group by the
cokernel of the map from the homology of v's link to that of v's deletion. So for each v that map is not 0 in some
dimension above 0, and:

- G is connected, and has no leaf, since deleting a leaf's neighbour leaves a cone;
- each link has homology in a dimension above 0. So it has at least four vertices, and none without a neighbour;
- no neighbour of v has all its other neighbours among those of v, since the link would contract within the deletion.

nauty lists the graphs with such degrees, NumPy tests the neighbourhoods, and the library tests the links. Smith forms
then find the torsion of those that are left, at every prime at once. Both engines confirm the tables of each find.
"""

import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import combinations, permutations

import networkx as nx
import numpy as np
from flint import fmpz, fmpz_mat

from bridge import edge_ideal

SMALLEST_LINK = 4
PIECES = 200  # of nauty's list on eleven vertices, each of which fits in memory


def neighbourhoods(lines, size):
    """A row for each vertex, with its neighbours in each graph as a bit mask."""
    codes = np.ascontiguousarray(lines.T) - np.uint8(ord("?"))
    masks = np.zeros((size, len(lines)), np.uint16)
    for place, (v, u) in enumerate(zip(*np.tril_indices(size, -1))):
        is_edge = (codes[1 + place // 6] >> 5 - place % 6 & 1).astype(np.uint16)
        masks[u] |= is_edge << int(v)
        masks[v] |= is_edge << int(u)
    return masks


def has_no_dominated_vertex(masks):
    passes = np.ones(masks.shape[1], bool)
    for u, v in permutations(range(len(masks)), 2):
        passes &= masks[u] & ~(masks[v] | np.uint16(1 << v)) != 0
    return passes


@cache
def has_higher_homology(size, edges):
    """Above dimension 0. `edges` has a bit for each pair of vertices."""
    graph = nx.empty_graph(size)
    graph.add_edges_from(pair for place, pair in enumerate(combinations(range(size), 2)) if edges >> place & 1)
    ideal = edge_ideal(graph)
    return any(ideal.betti_number(size - row, [1] * size) for row in range(2, size // 2 + 1))


def has_rich_link(masks, rank):
    """Whether the link of each graph's vertex of that rank, by descending degree, has such homology."""
    size, graphs = len(masks), np.arange(masks.shape[1])
    adjacent = masks.T[:, :, None] >> np.arange(size, dtype=np.uint16) & 1
    vertex = np.argsort(adjacent.sum(axis=2), axis=1)[:, -1 - rank]
    outside = adjacent[graphs, vertex] | (np.arange(size) == vertex[:, None])
    members, sizes = np.argsort(outside, axis=1, kind="stable"), size - outside.sum(axis=1)
    passes = np.zeros(len(graphs), bool)
    for count in np.unique(sizes).tolist():
        chosen = np.flatnonzero(sizes == count)
        pairs = enumerate(combinations(members[chosen, :count].T, 2))
        edges = sum(adjacent[chosen, us, vs].astype(np.int64) << place for place, (us, vs) in pairs)
        passes[chosen] = [has_higher_homology(count, code) for code in edges.tolist()]
    return passes


def torsion_primes(graph):
    faces = {}
    for face in nx.enumerate_all_cliques(nx.complement(graph)):
        faces.setdefault(len(face), []).append(tuple(sorted(face)))
    primes = set()
    for size in range(3, len(faces) + 1):
        signs = ({side: (-1) ** k for k, side in enumerate(combinations(face, size - 1))} for face in faces[size])
        smith = fmpz_mat([[sign.get(side, 0) for side in faces[size - 1]] for sign in signs]).snf()
        primes |= {int(p) for entry in smith.entries() if entry > 1 for p, _ in fmpz(entry).factor()}
    return sorted(primes)


def search(size, pieces, piece):
    """How many graphs pass each test, and those with torsion."""
    command = ["nauty-geng", "-cq", "-d2", f"-D{size - 1 - SMALLEST_LINK}", str(size), f"{piece}/{pieces}"]
    text = subprocess.run(command, capture_output=True, check=True).stdout
    lines = np.frombuffer(text, np.uint8).reshape(-1, 2 + (size * (size - 1) // 2 + 5) // 6)
    counts = Counter({"have those degrees": len(lines)})
    lines = lines[has_no_dominated_vertex(neighbourhoods(lines, size))]
    counts["have those neighbourhoods"] = len(lines)
    for rank in range(size):
        lines = lines[has_rich_link(neighbourhoods(lines, size), rank)]
    counts["have those links"] = len(lines)
    codes = [line.tobytes().strip() for line in lines]
    return counts, [(code, primes) for code in codes if (primes := torsion_primes(nx.from_graph6_bytes(code)))]


def report(code, primes):
    graph = nx.from_graph6_bytes(code)
    tables = {p: edge_ideal(graph, p).betti_table() for p in (0, *primes)}
    engines = (
        edge_ideal(graph, p).betti_table(name) == tables[p] for p in tables for name in ("macaulay2", "singular")
    )
    changes = {p: sorted(tables[p].items() - tables[0].items()) for p in primes}
    print(code.decode(), f"{len(graph.edges)} edges", changes, "confirmed" if all(engines) else "NOT CONFIRMED")


def main(largest):
    """A connected graph without a leaf has a degree of at least 2, so no smaller one has those degrees."""
    for size in range(SMALLEST_LINK + 3, largest + 1):
        pieces, total, finds = PIECES if size > 10 else 1, Counter(), []
        with ProcessPoolExecutor() as workers:
            for counts, found in workers.map(partial(search, size, pieces), range(pieces)):
                total.update(counts)
                finds += found
        passed = ", ".join(f"{count:,} {test}" for test, count in total.items())
        print(f"{size} vertices: {passed}, {len(finds)} have torsion", flush=True)
        for find in sorted(finds):
            report(*find)
        if finds:  # on more vertices, a graph with torsion need not be a smallest one
            break


if __name__ == "__main__":
    main(int(sys.argv[1]))
