"""The ideals of simple graphs against the engines' best scripts, and duals and primes against Frobby.

Ours runs on one core here. Each time includes making the ideal from the graph.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean

import algebra
import baselines
import networkx as nx
from kinds import scattered
from timing import PATHS, Run, call, program, start_of

from bridge import MonomialIdeal, binomial_edge_ideal, cover_ideal, edge_ideal, parking_ideal

CASES = json.loads((Path(__file__).parents[1] / "tests" / "cases" / "graph-ideals.json").read_text())
CAP = 5  # seconds for a script, which is hundreds of times as long as any of these tables takes us
LOOP = 50  # graphs that are drawn from all connected ones
# The engines time each table themselves, since their start would drown the shortest. Singular sorts the leading terms.
SCRIPTS = {
    "Singular sorted fres": (
        "singular",
        'system("--ticks-per-sec", 1000000); option(noredefine); int i; int j; int start = rtimer;\n'
        "ring R = 0, (VARIABLES), dp; ideal I = GENERATORS; I = std(I);\n"
        + baselines.SORTED_FRES
        + 'printf("seconds %se-6", rtimer - start);\n'
        + baselines.SINGULAR_PRINT.removesuffix("quit;\n"),
    ),
    "M2 minimalBetti": (
        "macaulay2",
        "R = ZZ/32003[VARIABLES]; timed = elapsedTiming minimalBetti ideal(GENERATORS); B = timed#1;\n"
        'print("seconds " | toString timed#0);\n' + baselines.M2_PRINT,
    ),
}
SMALL = 1  # second, below which a script is run again with a first round, as ours has


@contextmanager
def one_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def ours(function, summary=lambda table: table.to_json()):
    """A new fork is slow to touch each page of memory, so it has a first round. No value of that is kept."""

    def warm():
        function()
        return ()

    with one_core():
        return call(function, summary, warm)


def scripted(name, ideals, cap):
    """The seconds and the table of each ideal, from one process."""
    (engine, template), text = SCRIPTS[name], ""
    for ideal in ideals:
        generators = ", ".join(map(str, getattr(ideal, "generators", None) or ideal.minimal_generators()))
        text += template.replace("VARIABLES", ",".join(ideal.variables)).replace("GENERATORS", generators)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script").write_text(text)
        run = program(baselines.command(engine, PATHS[engine], "script"), cap + 2 * start_of(engine), folder)
    found = []
    for word, *numbers in map(str.split, filter(None, (run.answer or "").splitlines())):
        if word == "seconds":
            found.append((float(numbers[0]), []))
        elif word == "betti":
            found[-1][1].append(list(map(int, numbers)))
    return found


def best_script(ideals):
    best = Run(CAP, 0, None, "either engine")
    for name in SCRIPTS:
        found = scripted(name, ideals, min(CAP, best.seconds + SMALL))
        if found and found[0][0] < SMALL:
            found = scripted(name, [ideals[0], *ideals], CAP + SMALL)[1:]
        seconds = sum(seconds for seconds, _ in found)
        if found and seconds < best.seconds:
            best = Run(seconds, 0, [sorted(table) for _, table in found], name)
    return best


def both(make, graphs):
    own = ours(lambda: [make(graph).betti_table() for graph in graphs], lambda tables: [t.to_json() for t in tables])
    script = best_script(list(map(make, graphs)))
    assert script.answer in (None, own.answer)
    return own, script


def summarized(title, make, graphs):
    rows = [(name, *both(make, [graph])) for name, graph in graphs.items()]
    rows.sort(key=lambda row: row[2].seconds / row[1].seconds)
    for word, (name, own, script) in ("worst", rows[0]), ("best", rows[-1]):
        yield f"{title}, {word} ratio: {name}", own, script
    own_mean, mean = (geometric_mean(row[side].seconds for row in rows) for side in (1, 2))
    is_capped = any(script.answer is None for _, _, script in rows)
    yield (
        f"{title}, geometric mean of {len(rows)}",
        Run(own_mean, 0, ()),
        Run(mean, 0, None if is_capped else (), "the best"),
    )


def drawn(sizes, chances):
    return {f"G({n}, {p})": nx.gnp_random_graph(n, p, seed=n + int(100 * p)) for n in sizes for p in chances}


def edge_ideals():
    for case in (case for case in CASES if case.get("large")):
        run = ours(lambda case=case: edge_ideal(list(map(tuple, case["edges"]))).betti_table())
        assert run.answer == case["betti"]
        yield f"table, {case['name']}", run, None
    yield from summarized("edge ideals", edge_ideal, drawn(range(16, 21), (0.15, 0.3, 0.5, 0.8)))
    yield from summarized("cover ideals", cover_ideal, drawn((20, 28, 36), (0.15, 0.3, 0.5)))
    named = {f"{name} {n}": getattr(nx, f"{name}_graph")(n) for name in ("cycle", "complete") for n in (7, 8)}
    yield from summarized(
        "binomial edge ideals", binomial_edge_ideal, drawn((7, 8), (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)) | named
    )
    for size in 7, 8:
        codes = random.Random(size).sample(subprocess.check_output(["nauty-geng", "-cq", str(size)]).split(), LOOP)
        runs = both(binomial_edge_ideal, list(map(nx.from_graph6_bytes, codes)))
        yield f"binomial edge ideals, a loop over {LOOP} connected graphs on {size} vertices", *runs
    for name, graph in {"the 7×7 grid": nx.grid_2d_graph(7, 7), "G(50, 0.3)": nx.gnp_random_graph(50, 0.3, 1)}.items():
        run = ours(lambda graph=graph: (edge_ideal(graph).regularity(), edge_ideal(graph).depth()), list)
        yield f"regularity and depth, {name}", run, None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(subprocess.check_output(["nauty-geng", "-cq", "9"]))
        fresh = 'rm -f out*; exec "$@"', "sh", sys.executable, "-m", "bridge", "census", "in", "-o", "out"
        run = program(["sh", "-c", *fresh, "--ideal", "edge", "--jobs", 2], 600, folder)
    assert "261080 computed" in run.answer and " 0 errors" in run.answer
    yield "census of the tables of the 261,080 graphs on nine vertices, on two cores", run, None


def of_one_degree(size, count, degree):
    chance = random.Random(1)
    cuts = (sorted(chance.randrange(degree) for _ in range(size - 1)) for _ in range(count))
    return MonomialIdeal([[b - a for a, b in zip([0, *cut], [*cut, degree])] for cut in cuts])


def frobby(action, exponents):
    """A whole process, told that the generators are minimal. The answer is the number of results."""
    with tempfile.TemporaryDirectory() as folder:
        rows = [(len(exponents), len(exponents[0])), *exponents]
        Path(folder, "in").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        run = program(["sh", "-c", f"exec frobby {action} -minimal -oformat m2 < in > out"], algebra.CAP, folder)
        count = Path(folder, "out").read_text().count(",\n") + 1
    return run._replace(answer=None if run.answer is None else count, name=f"frobby {action}")


def duals():
    ideals = {
        "edges of the 40-cycle": edge_ideal(nx.cycle_graph(40)),
        "edges of G(60, 0.2)": edge_ideal(nx.gnp_random_graph(60, 0.2, 1)),
        "covers of the 30-cycle": cover_ideal(nx.cycle_graph(30)),
        "cube of the Petersen graph's edges": edge_ideal(nx.petersen_graph()) ** 3,
        "sixth power of the 12-cycle's edges": edge_ideal(nx.cycle_graph(12)) ** 6,
        "parking ideal of K9": MonomialIdeal(parking_ideal(nx.complete_graph(9)).exponents),
        "parking ideal of K10": MonomialIdeal(parking_ideal(nx.complete_graph(10)).exponents),
        "80 generic monomials in 10 variables": MonomialIdeal(scattered(10, 80, 30_000)),
        "500 monomials with exponents below 10": MonomialIdeal(scattered(10, 500, 10)),
        "5,000 monomials of one degree in 4 variables": of_one_degree(4, 5000, 10**4),
        "20,000 monomials of one degree in 2 variables": of_one_degree(2, 20_000, 10**6),
    }
    questions = {
        "dual": ("alexdual", lambda ideal: ideal.alexander_dual().exponents),
        "associated primes": ("assoprimes", MonomialIdeal.associated_primes),
    }
    for name, ideal in ideals.items():
        for title, (action, question) in questions.items():
            own, baseline = ours(lambda: question(ideal), len), frobby(action, ideal.exponents)  # noqa: B023
            assert baseline.answer in (None, own.answer), (name, title, baseline.answer, own.answer)
            yield f"{title}, {name}", own, baseline
