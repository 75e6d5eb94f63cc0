"""Wilmes's formula against the compiled backend, class by class, on every connected graph of a given size.

    python examples/wilmes_compiled.py 8 eight.jsonl

It needs nauty. Run it again to resume. The exit status is 0 only if the two agree on every graph.
"""

import json
import subprocess
import sys

from bridge import run_census


def compare(G):
    """The formula counts oriented partitions; the compiled backend resolves the lattice, and never sees the graph."""
    ideal = G.homogeneous_toppling_ideal()
    counted, resolved = ideal.multigraded_betti_table("combinatorial"), ideal.multigraded_betti_table("compiled")
    return {"agree": counted == resolved, "entries": len(counted)}


def main(size, path, jobs=None):
    graphs = subprocess.check_output(["nauty-geng", "-cq", str(size)], text=True).split()
    summary = run_census(graphs, path, compute={"wilmes": compare}, jobs=jobs)
    with open(path) as lines:
        results = [line["wilmes"] for line in map(json.loads, lines) if "wilmes" in line]
    agreeing = sum(result["agree"] for result in results)
    print(summary)
    print(f"{agreeing:,} of {len(graphs):,} graphs agree, on {sum(r['entries'] for r in results):,} non-zero entries")
    return agreeing != len(graphs)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), sys.argv[2], int(sys.argv[3]) if sys.argv[3:] else None))
