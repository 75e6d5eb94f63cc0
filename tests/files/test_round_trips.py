"""Random graphs and lattices, written by real programs. Each reads back the same or is refused, damaged or not."""

import json
import random
import re
import subprocess
import warnings
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy

from bridge import InputError, LatticeIdeal, read_lattice_ideal, read_sandpile
from tests.support import any_build, program

pytestmark = pytest.mark.filterwarnings("ignore")


def random_graph(seed, directed, heaviest):
    seeded = random.Random(seed)
    n = seeded.choice([2, 3, 3, 4, 4, 5, 6, 9, 31])
    G = nx.empty_graph(n, nx.DiGraph if directed else nx.Graph)
    pairs = [(u, seeded.randrange(u + 1, n)) for u in range(n - 1)]
    pairs += [tuple(seeded.sample(range(n), 2)) for _ in range(seeded.randrange(2 * n))]
    G.add_weighted_edges_from((u, v, seeded.randint(1, heaviest)) for u, v in pairs)
    return G


def arcs(G, first=0):
    """The weight of each arc, between the vertices' numbers."""
    weights = Counter()
    for u, v, w in G.to_directed().edges(data="weight", default=1):
        weights[int(u) - first, int(v) - first] += w
    return weights


def array(G):
    return nx.to_numpy_array(G, dtype=int)


def text(write):
    return lambda value, path: path.write_text(write(value))


def into_stream(write):
    def save(value, path):
        with open(path, "wb") as stream:
            write(stream, value)

    return save


def multigraph(G):
    M = nx.empty_graph(G, nx.MultiDiGraph if G.is_directed() else nx.MultiGraph)
    M.add_edges_from((u, v) for u, v, w in G.edges(data="weight") for _ in range(w))
    return M


MATRIX_WRITERS = {
    "savetxt": lambda A, path: np.savetxt(path, A),
    "savetxt csv": lambda A, path: np.savetxt(path, A, "%d", ";"),
    "npy": into_stream(np.save),
    "npz": into_stream(np.savez_compressed),
    "sparse npz": into_stream(lambda stream, A: scipy.sparse.save_npz(stream, scipy.sparse.csr_array(A))),
    "mtx": into_stream(lambda stream, A: scipy.io.mmwrite(stream, scipy.sparse.coo_array(A))),
    "dense mtx": into_stream(scipy.io.mmwrite),
    "numpy repr": text(repr),
    "numpy str": text(str),
    "lists": text(lambda A: json.dumps(A.tolist())),
    "pandas csv": lambda A, path: pd.DataFrame(A).to_csv(path),
    "pandas print": text(lambda A: pd.DataFrame(A).to_string()),
    "pandas xlsx": into_stream(lambda stream, A: pd.DataFrame(A).to_excel(stream, engine="openpyxl")),
    "sympy repr": text(lambda A: repr(sympy.Matrix(A))),
    "sympy latex": text(lambda A: sympy.latex(sympy.Matrix(A))),
    "sympy mathematica": text(lambda A: sympy.mathematica_code(sympy.Matrix(A))),
    "sympy maple": text(lambda A: sympy.printing.maple_code(sympy.Matrix(A))),
    "sympy octave": text(lambda A: sympy.octave_code(sympy.Matrix(A))),
    "sympy julia": text(lambda A: sympy.julia_code(sympy.Matrix(A))),
}
GRAPH_WRITERS = {name: lambda G, path, write=write: write(array(G), path) for name, write in MATRIX_WRITERS.items()} | {
    "gexf": nx.write_gexf,
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "pajek": nx.write_pajek,
    "node-link": text(lambda G: json.dumps(nx.node_link_data(G, edges="edges"))),
    "edge view": text(lambda G: repr(G.edges(data=True))),
    "multi-edge view": text(lambda G: repr(multigraph(G).edges)),
    "dict of dicts": text(lambda G: repr(nx.to_dict_of_dicts(G))),
    "multigraph's dicts": text(lambda G: repr(nx.to_dict_of_dicts(multigraph(G)))),
}
# These do not say whether the graph is directed, so the reader is told.
LIST_WRITERS = {
    "edgelist": nx.write_edgelist,
    "weighted edgelist": nx.write_weighted_edgelist,
    "adjlist": lambda G, path: nx.write_adjlist(multigraph(G), path),
    "multiline adjlist": nx.write_multiline_adjlist,
    "pandas edges": lambda G, path: nx.to_pandas_edgelist(G).to_csv(path),
    "pandas printed edges": text(lambda G: nx.to_pandas_edgelist(G).to_string()),
    "xlsx edges": into_stream(
        lambda stream, G: nx.to_pandas_edgelist(G).to_excel(stream, index=False, engine="openpyxl")
    ),
}


def outcome(read):
    """The value and whether it came with a warning; None for a refusal."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return read(), bool(caught)
        except InputError:
            return None, False


def assert_damage_is_noticed(path, read, labels_are_free=False):
    """Each word in turn becomes nonsense. Where any word can name a vertex, a warning counts as noticing."""
    try:
        words = re.split(r"([\w.]+)", path.read_text())
    except UnicodeDecodeError:
        return
    expected = outcome(read)[0]
    for k in range(1, len(words), 2):
        path.write_text("".join([*words[:k], "zq9", *words[k + 1 :]]))
        value, warned = outcome(read)
        assert value in (None, expected) or warned and labels_are_free, path.read_text()


@pytest.mark.parametrize("writer", GRAPH_WRITERS | LIST_WRITERS)
def test_graphs(writer, tmp_path):
    path, refused = tmp_path / "input", 0
    for seed in range(40):
        G = random_graph(seed, directed=seed % 2, heaviest=1 + seed % 3)
        (GRAPH_WRITERS | LIST_WRITERS)[writer](G, path)
        told = {"directed": G.is_directed()} if writer in LIST_WRITERS else {}
        found = outcome(lambda told=told: arcs(read_sandpile(path, **told).to_networkx()))[0]
        assert found in (None, arcs(G)), path.read_bytes()
        refused += found is None and len(G) > 3 and G.size() > 3
    assert not refused


@pytest.mark.parametrize("writer", [*MATRIX_WRITERS, "weighted edgelist", "pandas edges", "multi-edge view"])
def test_damaged_graphs(writer, tmp_path):
    G, path = nx.house_graph(), tmp_path / "input"
    nx.set_edge_attributes(G, 2, "weight")
    (GRAPH_WRITERS | LIST_WRITERS)[writer](G, path)
    assert_damage_is_noticed(path, lambda: read_sandpile(path), labels_are_free=writer not in MATRIX_WRITERS)


@pytest.mark.parametrize("writer", MATRIX_WRITERS)
def test_lattices(writer, tmp_path):
    path, seeded = tmp_path / "input", np.random.default_rng(0)
    for k in range(25):
        A = seeded.integers(-3, 4, (seeded.integers(1, 5), seeded.integers(2, 7)))
        MATRIX_WRITERS[writer](A, path)
        found = outcome(lambda: read_lattice_ideal(path))[0]
        assert found == LatticeIdeal(A) or found is None and min(A.shape) < 3, path.read_bytes()
        if k < 4:
            assert_damage_is_noticed(path, lambda: read_lattice_ideal(path))


@pytest.mark.parametrize(
    "flags", ["", "-a", "-A", "-c", "-d", "-e", "-H", "-M", "-W", "-WL", "-ML", "-b", "-G", "-y", "-at", "-At", "-dt"]
    + ["-o1", "-eo1", "-l20", "-cl20", "-el20", "-q", "-qa", "-qA", "-qe", "-qat"],
)  # fmt: skip
def test_all_that_listg_prints(flags, tmp_path):
    path = tmp_path / "input"
    for seed in range(30):
        G = random_graph(seed, directed=seed % 3 == 0 and flags in ("", "-a", "-c", "-d", "-e", "-M", "-G"), heaviest=1)
        if G.is_directed():
            G.add_edge(len(G) - 1, 0)  # arcs that all look forward cannot be told from edges
            code = f"n={len(G)} d g " + ";".join(" ".join(map(str, G[v])) for v in G) + ".\n"
            code = subprocess.check_output([program("nauty-dretog"), "-zq"], input=code, text=True)
        else:
            code = nx.to_graph6_bytes(G, header=False).decode()
        path.write_text(subprocess.check_output([program("nauty-listg"), *flags.split()], input=code, text=True))
        H = outcome(lambda: read_sandpile(path).to_networkx())[0]
        assert len(G) <= 3 if H is None else arcs(H, min(H)) == arcs(G), path.read_text()
    path.write_text(subprocess.check_output([program("nauty-listg"), *flags.split()], input=code * 2, text=True))
    assert outcome(lambda: read_sandpile(path))[0] is None


def test_graph6_and_sparse6_as_networkx_writes_them(tmp_path):
    for seed in range(200):
        G = random_graph(seed, False, 3) if seed % 2 else nx.path_graph(2 + seed // 2)
        M = multigraph(G) if seed % 2 else G
        for graph, write in (M, nx.write_sparse6), (nx.Graph(M), nx.write_graph6):
            write(graph, tmp_path / "input")
            assert arcs(read_sandpile(tmp_path / "input").to_networkx()) == arcs(graph)


def test_what_the_engines_print(tmp_path):
    A, path = np.random.default_rng(1).integers(-12, 13, (3, 5)), tmp_path / "input"
    rows = ",".join("{" + ",".join(map(str, row)) + "}" for row in A)
    forms = "; ".join(f'print {form} A; print "CUT"' for form in ("net", "toString", "tex", "toString entries"))
    (tmp_path / "m2").write_text(f"A = matrix {{{rows}}}; {forms}")
    printed = subprocess.check_output([any_build("macaulay2").executable, "--script", tmp_path / "m2"], text=True)
    script = f'intmat A[3][5] = {",".join(map(str, A.flat))}; A; "CUT"; print(A); "CUT"; quit;'
    printed += subprocess.check_output([any_build("singular").executable, "-q"], input=script, text=True)
    outputs = printed.split("CUT\n")[:-1]
    assert len(outputs) == 6
    for output in outputs:
        path.write_text(output)
        assert read_lattice_ideal(path) == LatticeIdeal(A), output
