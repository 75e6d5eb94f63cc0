"""Gonality, against a compiled brute force. Each function yields rows for run.py."""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import brute_force
import networkx as nx
from timing import call, compared, program

import bridge

CASES = json.loads((Path(__file__).parents[1] / "tests" / "cases" / "gonality.json").read_text())


def _on_nine_vertices(prepare, search):
    """The time of the search alone, and how often each gonality occurs."""
    counts, seconds = Counter(), 0
    for line in subprocess.check_output(["nauty-geng", "-cq", "9"]).split():
        graph = prepare(nx.from_graph6_bytes(line))
        start = time.perf_counter()
        counts[search(graph)] += 1
        seconds += time.perf_counter() - start
    return seconds, [counts[k] for k in range(1, 9)]


def gonality():
    brute_force.gonality(nx.petersen_graph())
    for case in CASES:
        if case["brute_force_seconds"] > 0.1:
            graph = nx.MultiGraph(map(tuple, case["edges"]))
            ours = call(lambda graph=graph: bridge.gonality(bridge.Sandpile(graph)))
            assert ours.answer == case["gonality"]
            name = f"brute force (recorded: {case['brute_force_seconds']} s)"
            yield compared(f"gonality, {case['name']}", ours, call(lambda g=graph: brute_force.gonality(g)), name)
    ways = (bridge.Sandpile, bridge.gonality), (brute_force.arrays, lambda arrays: brute_force._gonality(*arrays))
    runs = [call(lambda way=way: _on_nine_vertices(*way)) for way in ways]
    ours, plain = (run._replace(seconds=run.answer[0], answer=run.answer[1]) for run in runs)
    assert ours.answer == [47, 1832, 14016, 60814, 118682, 64049, 1639, 1]
    yield compared("the 261,080 graphs on nine vertices", ours, plain, "brute force")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(subprocess.check_output(["nauty-geng", "-cq", "9"]))
        fresh = ["sh", "-c", 'rm -f out*; exec "$@"', "sh", sys.executable, "-m", "bridge", "census", "in", "-o", "out"]
        census = program([*fresh, "--compute", "gonality", "--tally", "--jobs", 1], 300, folder)
        tally = [json.loads(line) for line in Path(folder, "out").read_text().splitlines()]
    counts = [line["count"] for line in sorted(tally, key=lambda line: line["gonality"])]
    yield compared("the same by `sandpile census`, on one core", census._replace(answer=counts), plain, "brute force")
