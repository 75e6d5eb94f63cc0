"""Which projective dimensions and regularities do the edge ideals of connected graphs have, and how often?

    python examples/edge_ideal_pairs.py 10 pairs

It tallies the graphs from nauty for each number of vertices up to that one, into a file of its own in the folder. The
first graph of each pair is then confirmed by resolving its ideal. Both numbers are those of S/I.
"""

import json
import subprocess
import sys
from pathlib import Path

import networkx as nx

from bridge import edge_ideal, run_census

COLUMNS = "projective_dimension", "regularity"


def counts(size, path):
    with subprocess.Popen(["nauty-geng", "-cq", str(size)], stdout=subprocess.PIPE) as nauty:
        summary = run_census(nauty.stdout, path, compute=COLUMNS, ideal="edge", tally=True)
    assert not summary.errors, summary
    found = {}
    for line in map(json.loads, path.read_text().splitlines()):
        pair = tuple(line[column] for column in COLUMNS)
        table = edge_ideal(nx.from_graph6_bytes(line["input"].encode())).betti_table("python")
        assert pair == (max(i for i, _ in table), max(j - i for i, j in table)), line
        found[pair] = line["count"]
    return found


def main(largest, folder):
    folder.mkdir(exist_ok=True)
    print("| vertices | graphs | projective dimension: graphs of regularity 1, 2, ... |\n|--:|--:|---|")
    for size in range(2, largest + 1):
        found, cells = counts(size, folder / f"{size}.jsonl"), []
        for length in sorted({length for length, _ in found}):
            highest = max(regularity for other, regularity in found if other == length)
            cells.append(f"**{length}:** " + ", ".join(str(found.get((length, r), 0)) for r in range(1, highest + 1)))
        print(f"| {size} | {sum(found.values()):,} | {'; '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]))
