"""Wilmes's formula against both engines, class-graded tables included, on every connected graph of a given size.

    python examples/wilmes_census.py 7 seven.jsonl

Run it again to resume. The exit status is 0 only if all three backends answered alike on every graph.
"""

import argparse
import sys

import networkx as nx

from bridge import run_census

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("vertices", type=int, choices=range(1, 8))
    parser.add_argument("output")
    arguments = parser.parse_args()
    graphs = (G for G in nx.graph_atlas_g() if len(G) == arguments.vertices and nx.is_connected(G))
    summary = run_census(
        (nx.to_graph6_bytes(G, header=False) for G in graphs),
        arguments.output,
        compare=["combinatorial", "singular", "macaulay2"],
    )
    print(summary)
    sys.exit(1 if summary.errors or summary.disagreements else 0)
