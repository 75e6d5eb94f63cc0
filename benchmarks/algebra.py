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

from bridge import BackendTimeoutError, LatticeIdeal, LimitError, Sandpile, load, save, verify

CASES = json.loads((Path(__file__).parents[1] / "tests" / "cases" / "benchmarks.json").read_text())
GRAPHS = {case["name"]: case["adjacency"] for case in CASES}
KNOWN = {case["name"]: case["betti"] for case in CASES}
LARGE = json.loads((Path(__file__).parents[1] / "tests" / "cases" / "large.json").read_text())
CAP = 30.0
BEYOND = ["icosahedron", "K14", "heawood", "tesseract", "pappus", "dodecahedron", "wheel30", "grid6x6", "grid7x7"]


def random_digraph(n, seed):
    seeded = random.Random(seed)
    while True:
        rows = [[seeded.choice([0, 0, 1, 2]) * (u != v and u < n - 1) for v in range(n)] for u in range(n)]
        if len(nx.ancestors(nx.DiGraph({u: [v for v in range(n) if rows[u][v]] for u in range(n)}), n - 1)) == n - 1:
            return rows


RANDOM = {f"random{n}-{seed}": random_digraph(n, seed) for n in (6, 7, 8) for seed in (1, 2)}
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
    """The quickest known first. Each other script is stopped once one that answers the same question has done
    better."""
    runs, vectors = {}, baselines.laplacian_vectors(GRAPHS[name])
    for script, rival in baselines.RIVALS.items():
        runs[script] = timing.script(script, vectors, runs[rival].seconds if rival else CAP)
        assert runs[script].answer in (None, ours(name).answer), (name, script)
    return runs


def fastest(name, maps=False, engine=None):
    kinds = {script: baselines.SCRIPTS[script] for script in scripts(name)}
    runs = [scripts(name)[s] for s, kind in kinds.items() if (kind[1] or not maps) and engine in (None, kind[0])]
    return min(runs, key=lambda run: (run.answer is None, run.seconds))


def tables():
    for name in "K7", "cube", "K8", "petersen", "digraph8", "digraph9", *RANDOM:
        yield f"Betti table, {name}", ours(name), fastest(name)
    for name in BEYOND:
        yield f"Betti table, {name}", ours(name), None


def resolutions():
    for name in "K7", "K8", "petersen", "digraph9":
        yield f"maps, {name}", ours(name, maps=True), fastest(name, maps=True)
    yield "maps on compiled, digraph9", ours("digraph9", True, "compiled"), _named("digraph9", True, "python")
    for backend in "combinatorial", "compiled":
        proof = call(lambda F: verify(ideal("K7"), F), bool, lambda b=backend: [ideal("K7").free_resolution(b)])
        assert proof.answer
        yield f"verify, K7 from {backend}", proof, ours("K7", True, backend)._replace(name="computing it")
    computing = ours("petersen", maps=True)._replace(name="computing it")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "saved.json")
        yield (
            "save, petersen",
            call(lambda F: save(F, path), bool, lambda: [ideal("petersen").free_resolution()]),
            computing,
        )
        yield "load, petersen", call(lambda: load(path), bool), computing


def _named(name, maps, backend):
    return ours(name, maps, backend)._replace(name=f"our {backend} backend")


def engines():
    for engine, name in product(ENGINES, ["K7", "digraph9"]):
        yield f"Betti table on {engine}, {name}", ours(name, False, engine), fastest(name, False, engine)
    for engine in ENGINES:
        yield f"maps on {engine}, K7", ours("K7", True, engine), fastest("K7", True, engine)
    for name, backend in product(["K7", "digraph9"], ["python", "compiled"]):
        yield f"Betti table on {backend}, {name}", ours(name, backend=backend), _named(name, False, "singular")

    small = [G for G in nx.graph_atlas_g()[3:53] if nx.is_connected(G)]
    batch = [nx.to_numpy_array(small[k % len(small)], dtype=int).tolist() for k in range(500)]
    ideals = (Sandpile.from_adjacency(rows).homogeneous_toppling_ideal() for rows in batch)
    run = call(lambda: [I.betti_table(ENGINES["macaulay2"]).to_json() for I in ideals])
    sample = [timing.script("M2 res", baselines.laplacian_vectors(rows), CAP) for rows in batch[:30:6]]
    assert [each.answer for each in sample] == run.answer[:30:6]
    each = Run(100 * sum(r.seconds for r in sample), sample[0].megabytes, True, "a process each, scaled from 5")
    yield "500 small graphs on macaulay2", run, each


def _large_ideal(case):
    if "matrix" in case:
        return LatticeIdeal.from_kernel(case["matrix"])
    return Sandpile.from_adjacency(case["adjacency"]).homogeneous_toppling_ideal()


def toric():
    for case in (case for case in LARGE if "generators" in case):
        run = call(lambda case=case: _large_ideal(case).minimal_generators(), len)
        with tempfile.TemporaryDirectory() as folder:
            lines = [(len(case["matrix"]), len(case["matrix"][0])), *case["matrix"]]
            Path(folder, "a.mat").write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
            markov = program(["4ti2-markov", "-q", "a"], 100, folder)
            count = int(Path(folder, "a.mar").read_text().split()[0])
        assert run.answer == count == case["generators"], case["name"]
        yield f"generators, {case['name']}", run, markov._replace(name="4ti2-markov", answer=count)


def large_tables():
    def table(case, backend):
        try:
            return _large_ideal(case).betti_table(backend, CAP).to_json()
        except (BackendTimeoutError, LimitError):
            return None

    quartic = next(case for case in LARGE if case["name"] == "Veronese 2,4")
    engine = timing.script("M2 minimalBetti", list(_large_ideal(quartic).minimal_generators().vectors), 4 * CAP)
    assert engine.answer in (None, quartic["betti"])
    for case in (case for case in LARGE if "betti" in case):
        run = call(lambda case=case: table(case, "auto"))
        baseline = engine._replace(name="M2 minimalBetti on Veronese 2,4")
        if "fallback" in case["from"]:
            baseline = call(lambda case=case: table(case, "python"))._replace(name="our python backend")
        assert run.answer == case["betti"], case["name"]
        yield f"Betti table, {case['name']}", run, baseline


def start_up():
    def python(*arguments):
        return program([sys.executable, *arguments], CAP)

    peer = python("-c", "import networkx")._replace(name="import networkx")
    yield "`import bridge`", python("-c", "import bridge"), peer
    starting = program([PATHS["macaulay2"], "--script", "/dev/null"], CAP)._replace(name="starting Macaulay2")
    yield "`sandpile betti complete:5`", python("-m", "bridge", "betti", "complete:5"), starting
    yield "`sandpile gonality petersen`", python("-m", "bridge", "gonality", "petersen"), starting
    with tempfile.TemporaryDirectory() as folder:
        cold = ["env", f"NUMBA_CACHE_DIR={folder}", sys.executable, Path(__file__).with_name("warm_up.py")]
        yield "compiling every kernel, once after an install", program(cold, 200), None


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
