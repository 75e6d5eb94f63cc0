"""Tables, resolutions and toric ideals, against hand-written scripts. Each function yields rows for run.py."""

import json
import random
import sys
import tempfile
from functools import cache, partial
from itertools import product
from pathlib import Path

import baselines
import networkx as nx
import timing
from timing import ENGINES, PATHS, Run, call, once_running, program

from bridge import (
    LatticeIdeal,
    Sandpile,
    load,
    parking_ideal,
    save,
    skeleton_ideal,
    verify,
)

CASES = json.loads((Path(__file__).parents[1] / "tests" / "cases" / "benchmarks.json").read_text())
GRAPHS = {case["name"]: case["adjacency"] for case in CASES}
KNOWN = {case["name"]: case["betti"] for case in CASES}
LARGE = json.loads((Path(__file__).parents[1] / "tests" / "cases" / "large.json").read_text())
CAP = 20.0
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
    return best_of(runs)


def best_of(runs):
    return min(runs, key=lambda run: (run.answer is None, run.has_crashed, run.seconds))


def _label(name):
    is_counted = name not in GRAPHS or Sandpile.from_adjacency(GRAPHS[name]).is_undirected()
    return name + ", by a counting formula" * is_counted


def tables():
    for name in "K7", "cube", "K8", "petersen", "digraph8", "digraph9", *RANDOM:
        yield f"Betti table, {_label(name)}", ours(name), once_running(fastest(name))
    for name in BEYOND:
        yield f"Betti table, {_label(name)}", ours(name), None


def from_the_shell():
    for name in "K8", "random6-1", "digraph8", "digraph9":
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "graph").write_text("".join(" ".join(map(str, row)) + "\n" for row in GRAPHS[name]))
            run = timing.command("betti", "graph", "--json", folder=folder)
            first = "import bridge; bridge.read_sandpile('graph').homogeneous_toppling_ideal().betti_table()"
            in_python = program([sys.executable, "-c", first], CAP, folder)
        assert json.loads(run.answer)["betti"] == ours(name).answer
        yield f"`sandpile betti`, {_label(name)}", run, fastest(name)
    yield "a Python program that asks only for that table", in_python, fastest(name)


def resolutions():
    for name in "K7", "K8", "petersen", "digraph9":
        yield f"maps, {name}", ours(name, maps=True), once_running(fastest(name, maps=True))
    proof = call(lambda F: verify(ideal("K7"), F), bool, lambda: [ideal("K7").free_resolution()])
    assert proof.answer
    yield "verify, K7", proof, None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "saved.json")
        yield "save, petersen", call(lambda F: save(F, path), bool, lambda: [ideal("petersen").free_resolution()]), None
        yield "load, petersen", call(lambda: load(path), bool), None


def loading():
    """The engine's own computation is stopped once it has taken twelve times as long."""
    F, vectors = ideal("K8").free_resolution(), baselines.laplacian_vectors(GRAPHS["K8"])
    for script, text in ("M2 res", F.to_macaulay2()), ("Singular minres", F.to_singular() + "quit;"):
        engine = baselines.SCRIPTS[script][0]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "F").write_text(text)
            run = program(baselines.command(engine, PATHS[engine], "F"), 300, folder)
        assert run.answer is not None
        yield f"loading K8's resolution into {engine}", run, timing.script(script, vectors, min(300, 12 * run.seconds))


def engines():
    for engine, name in product(ENGINES, ["K7", "digraph9"]):
        yield f"Betti table on {engine}, {name}", ours(name, False, engine), fastest(name, False, engine)
    for engine in ENGINES:
        yield f"maps on {engine}, K7", ours("K7", True, engine), fastest("K7", True, engine)
    for name, backend in product(["K7", "digraph9"], ["python", "compiled"]):
        yield f"Betti table on {backend}, {name}", ours(name, backend=backend), once_running(fastest(name))

    small = [G for G in nx.graph_atlas_g()[3:53] if nx.is_connected(G)]
    batch = [nx.to_numpy_array(small[k % len(small)], dtype=int).tolist() for k in range(500)]
    ideals = (Sandpile.from_adjacency(rows).homogeneous_toppling_ideal() for rows in batch)
    run = call(lambda: [I.betti_table(ENGINES["macaulay2"]).to_json() for I in ideals])
    sample = [timing.script("M2 res", baselines.laplacian_vectors(rows), CAP) for rows in batch[:30:6]]
    assert [each.answer for each in sample] == run.answer[:30:6]
    each = Run(100 * sum(r.seconds for r in sample), sample[0].megabytes, True, "a process each, scaled from 5")
    yield "500 small graphs on macaulay2", run, each
    ideals = (Sandpile.from_adjacency(rows).homogeneous_toppling_ideal() for rows in batch)
    own = call(lambda: [I.evaluate("betti res I", ENGINES["macaulay2"]).to_json() for I in ideals])
    assert own.answer == run.answer
    yield "the same by `evaluate`", own, each


def _large_ideal(case):
    if "matrix" in case:
        return LatticeIdeal.from_kernel(case["matrix"])
    return Sandpile.from_adjacency(case["adjacency"]).homogeneous_toppling_ideal()


def toric():
    for case in (case for case in LARGE if "generators" in case):
        run = call(lambda case=case: _large_ideal(case).minimal_generators(), len)
        markov = timing.four_ti_two("markov", {"mat": case["matrix"]}, 100)
        assert run.answer == len(markov.answer) == case["generators"], case["name"]
        yield f"generators, {case['name']}", run, markov
    matrix = next(case["matrix"] for case in LARGE if case["name"] == "3x3x4")
    run = call(lambda: LatticeIdeal.from_kernel(matrix).graver_basis(), lambda basis: timing.up_to_sign(basis.vectors))
    yield timing.compared("Graver basis, 3x3x4", run, timing.four_ti_two("graver", {"mat": matrix}, 100), "4ti2-graver")


def _against_scripts(make, names):
    """Our table, and the quickest script's. A script is handed the minimal generators, and gets half the usual cap."""
    run, I, runs = call(lambda: make().betti_table().to_json()), make(), []
    vectors = [[vector[v] for v in I.order] for vector in I.minimal_generators().vectors]
    for name in names:
        cap = min([CAP / 2, *(other.seconds + 1 for other in runs if other.answer)])
        runs.append(timing.script(name, vectors, cap, is_saturated=True, weights=[I.grading[v] for v in I.order]))
        assert runs[-1].answer in (None, run.answer), name
    return run, best_of(map(once_running, runs))


def large_tables():
    for case in (case for case in LARGE if "betti" in case):
        run, baseline = _against_scripts(partial(_large_ideal, case), ["Singular Artinian fres", "M2 minimalBetti"])
        assert run.answer == case["betti"], case["name"]
        yield f"Betti table, {case['name']}", run, baseline


def monomials():
    segre = next(case for case in LARGE if case["name"] == "Segre 4x5")
    makers = {
        "2-skeleton ideal of K9": lambda: skeleton_ideal(Sandpile.from_family("complete:9"), 2),
        "parking ideal of digraph9": lambda: parking_ideal(Sandpile.from_adjacency(GRAPHS["digraph9"])),
        "initial ideal of Segre 4x5": lambda: _large_ideal(segre).initial_ideal(),
    }
    for name, make in makers.items():
        yield f"Betti table, {name}", *_against_scripts(make, ["Singular sorted fres", "M2 minimalBetti", "M2 res"])


def start_up():
    def python(*arguments):
        return program([sys.executable, *arguments], CAP)

    yield "`import bridge`", python("-c", "import bridge"), None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "edges.txt").write_text("0 1\n1 2\n2 0\n2 3\n")
        Path(folder, "ideal.sing").write_text("ring r = 0, (x, y, z), dp; ideal I = x2 - 2yz, y2 + xz + z2, xyz;")
        for line in "betti complete:5", "group edges.txt", "gonality petersen", "invariants ideal.sing":
            yield f"`sandpile {line}`", timing.command(*line.split(), folder=folder), None
        cold = ["env", f"NUMBA_CACHE_DIR={folder}", sys.executable, Path(__file__).with_name("warm_up.py")]
        yield "compiling every kernel, once after an install", program(cold, 200), None


def plot(path):
    from matplotlib.figure import Figure

    figure = Figure((6.4, 4), layout="constrained")
    ax = figure.subplots()
    curves = {
        "fastest hand-written script": {n: once_running(fastest(f"K{n}")) for n in (5, 7, 8)},
        "ours, with maps": {n: ours(f"K{n}", maps=True) for n in range(3, 9)},
        "ours, Betti table by a counting formula": {n: ours(f"K{n}") for n in range(3, 17)},
    }
    for label, runs in curves.items():
        ax.semilogy(list(runs), [run.seconds for run in runs.values()], "o-", label=label)
    ax.set(xlabel="vertices of the complete graph", ylabel="seconds")
    ax.grid(alpha=0.3)
    ax.legend()
    figure.savefig(path, dpi=110)
