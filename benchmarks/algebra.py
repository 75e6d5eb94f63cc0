"""Tables, resolutions and toric ideals, against hand-written scripts. Each function yields rows for run.py."""

import json
import random
import sys
import tempfile
from functools import cache
from itertools import product
from pathlib import Path

import baselines
import networkx as nx
import timing
from timing import ENGINES, PATHS, Run, call, program

from bridge import LatticeIdeal, Sandpile, verify

CASES = json.loads((Path(__file__).parents[1] / "tests" / "cases" / "benchmarks.json").read_text())
GRAPHS = {case["name"]: case["adjacency"] for case in CASES}
KNOWN = {case["name"]: case["betti"] for case in CASES}
CAP = 100.0
BEYOND = ["icosahedron", "K14", "heawood", "tesseract", "pappus", "dodecahedron", "wheel30", "grid6x6", "grid7x7"]


def _random_digraph(n, seed):
    seeded = random.Random(seed)
    while True:
        rows = [[seeded.choice([0, 0, 1, 2]) * (u != v and u < n - 1) for v in range(n)] for u in range(n)]
        if len(nx.ancestors(nx.DiGraph({u: [v for v in range(n) if rows[u][v]] for u in range(n)}), n - 1)) == n - 1:
            return rows


RANDOM = {f"random{n}-{seed}": _random_digraph(n, seed) for n in (6, 7, 8) for seed in (1, 2)}
GRAPHS |= RANDOM | {f"K{n}": [[int(u != v) for v in range(n)] for u in range(n)] for n in range(3, 17)}


def ideal(name):
    return Sandpile.from_adjacency(GRAPHS[name]).homogeneous_toppling_ideal()


@cache
def ours(name, maps=False, backend="auto"):
    chosen = ENGINES.get(backend, backend)
    if maps:
        run = call(lambda: ideal(name).free_resolution(chosen), lambda F: F.betti_table().to_json())
    else:
        run = call(lambda: ideal(name).betti_table(chosen), lambda table: table.to_json())
    assert run.answer == KNOWN.setdefault(name, run.answer), name
    return run


@cache
def scripts(name):
    """The four usual scripts. Each is stopped once one that it competes with has done better."""
    runs, vectors = {}, baselines.laplacian_vectors(GRAPHS[name])
    rivals = {
        "Singular fres": ["M2 res"],
        "M2 minimalBetti": ["M2 res"],
        "Singular minres": [] if name in ("K7", "digraph9") else ["M2 res"],
    }
    for script in baselines.USUAL:
        cap = min([CAP, *(runs[rival].seconds for rival in rivals.get(script, ()))])
        runs[script] = timing.script(script, vectors, max(cap, 25) if name == "digraph9" else cap)
        assert runs[script].answer in (None, ours(name).answer), (name, script)
    return runs


def fastest(name, maps=False, engine=None):
    kinds = {script: baselines.SCRIPTS[script] for script in scripts(name)}
    runs = [scripts(name)[s] for s, kind in kinds.items() if (kind[1] or not maps) and engine in (None, kind[0])]
    return min(runs, key=lambda run: (run.seconds, run.answer is None))


def tables():
    for name in "K7", "cube", "K8", "petersen":
        yield f"Betti table, {name}", ours(name), fastest(name), 100
    for name in BEYOND:
        baseline = scripts("K8")["M2 res"]._replace(name="M2 res on K8")
        yield f"Betti table, {name}", ours(name), baseline, 1 if name == "grid7x7" else 5
    for name in "digraph8", "digraph9", *RANDOM:
        yield f"Betti table, {name}", ours(name), fastest(name), 2 if name == "digraph9" else 1
    for name in "K7", "K8", "digraph8", "digraph9":
        run = timing.script("Singular Artinian fres", baselines.laplacian_vectors(GRAPHS[name]), CAP / 2)
        assert run.answer in (None, KNOWN[name])
        yield f"Betti table, {name}", ours(name), run, None


def resolutions():
    for name, target in ("K7", 5), ("K8", 20), ("petersen", 10), ("digraph9", None):
        yield f"maps, {name}", ours(name, maps=True), fastest(name, maps=True), target
    for name in "K7", "K8", "petersen":
        yield f"maps on python, {name}", ours(name, True, "python"), fastest(name, maps=True), None
    for backend in "combinatorial", "python", *ENGINES:
        chosen = ENGINES.get(backend, backend)
        proof = call(lambda F: verify(ideal("K7"), F), bool, lambda b=chosen: [ideal("K7").free_resolution(b)])
        assert proof.answer
        yield f"verify, K7 from {backend}", proof, ours("K7", True, backend)._replace(name="computing it"), 1 / 4


def engines():
    for engine, name, maps in product(ENGINES, ["K7", "digraph9"], [False, True]):
        question = f"{'maps' if maps else 'Betti table'} on {engine}, {name}"
        yield question, ours(name, maps, engine), fastest(name, maps, engine), 1 / 2.5 if maps else 1 / 1.2
    for name in "K7", "digraph8", "digraph9":
        singular = ours(name, backend="singular")._replace(name="our Singular backend")
        yield f"Betti table on python, {name}", ours(name, backend="python"), singular, None
    command = [sys.executable, "-m", "bridge", "resolve", "complete:7", "--backend", "macaulay2"]
    run = program(["env", f"SANDPILE_MACAULAY2={PATHS['macaulay2']}", *command], CAP)
    assert "3360" in run.answer
    yield "`sandpile resolve complete:7 --backend macaulay2`", run, scripts("K7")["M2 res"], 1 / 3

    small = [G for G in nx.graph_atlas_g()[3:53] if nx.is_connected(G)]
    batch = [nx.to_numpy_array(small[k % len(small)], dtype=int).tolist() for k in range(500)]
    ideals = (Sandpile.from_adjacency(rows).homogeneous_toppling_ideal() for rows in batch)
    run = call(lambda: [I.betti_table(ENGINES["macaulay2"]).to_json() for I in ideals])
    sample = [timing.script("M2 res", baselines.laplacian_vectors(rows), CAP) for rows in batch[:30:6]]
    assert [each.answer for each in sample] == run.answer[:30:6]
    each = Run(100 * sum(r.seconds for r in sample), sample[0].megabytes, True, "a process each, scaled from 5")
    yield "500 small graphs on macaulay2", run, each, 10


def toric():
    cells, margins = list(product(range(3), repeat=3)), list(product(range(3), repeat=2))
    matrices = {"3x3x3 tables": [[int(c[:k] + c[k + 1 :] == m) for c in cells] for k in range(3) for m in margins]}
    for n in range(5, 9):
        matrices[f"semigroup of {n}"] = [sorted(random.Random(n).sample(range(10**4, 10**6), n))]
    for name, matrix in matrices.items():
        run = call(lambda matrix=matrix: LatticeIdeal.from_kernel(matrix).minimal_generators("python"), len)
        I = LatticeIdeal.from_kernel(matrix)
        rivals = [timing.script(script, I.vectors, CAP / 10, I.grading) for script in ("M2 saturate", "Singular sat")]
        with tempfile.TemporaryDirectory() as folder:
            lines = [(len(matrix), len(matrix[0])), *matrix]
            Path(folder, "a.mat").write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
            markov = program(["4ti2-markov", "-q", "a"], CAP, folder)
            count = int(Path(folder, "a.mar").read_text().split()[0])
        assert run.answer == count and all(rival.answer in (None, count) for rival in rivals), name
        yield f"generators, {name}", run, min(rivals, key=lambda r: (r.seconds, r.answer is None)), 1
        yield f"generators, {name}", run, markov._replace(name="4ti2-markov", answer=count), 1 / 100


def start_up():
    def python(*arguments):
        return program([sys.executable, *arguments], CAP)

    yield (
        "`import bridge`",
        python("-c", "import bridge"),
        python("-c", "import networkx")._replace(name="import networkx"),
        1,
    )
    starting = program([PATHS["macaulay2"], "--script", "/dev/null"], CAP)._replace(name="starting Macaulay2")
    yield "`sandpile betti complete:5`", python("-m", "bridge", "betti", "complete:5"), starting, 1


def plot(path):
    from matplotlib.figure import Figure

    figure = Figure((6.4, 4), layout="constrained")
    ax = figure.subplots()
    curves = {
        "fastest hand-written script": {n: fastest(f"K{n}") for n in range(3, 9)},
        "ours, with maps": {n: ours(f"K{n}", maps=True) for n in range(3, 9)},
        "ours, Betti table": {n: ours(f"K{n}") for n in range(3, 17)},
    }
    for label, runs in curves.items():
        ax.semilogy(list(runs), [run.seconds for run in runs.values()], "o-", label=label)
    ax.set(xlabel="vertices of the complete graph", ylabel="seconds")
    ax.grid(alpha=0.3)
    ax.legend()
    figure.savefig(path, dpi=110)
