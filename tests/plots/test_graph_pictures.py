"""Pictures of graphs. Crossings are found exactly, in what Matplotlib was given; and TikZ is compiled."""

import random
import re
import subprocess
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy.spatial import Delaunay

from bridge import InputError, Sandpile, draw_graph, to_tikz
from bridge.plots.axes import COLOURS
from tests.support import program, sandpile


def drawn(G, values=None, positions=None):
    """The axis, the places of the vertices, and the lines."""
    G = Sandpile.from_family(G) if isinstance(G, str) else Sandpile(G)
    ax = draw_graph(G, values, Figure().subplots(), positions)
    *dots, lines = ax.collections
    return ax, [tuple(dot.get_offsets()[0]) for dot in dots], lines.get_segments()


def side(a, b, c):
    (ax, ay), (bx, by), (cx, cy) = (map(Fraction, point) for point in (a, b, c))
    return np.sign((bx - ax) * (cy - ay) - (by - ay) * (cx - ax))


def crossing_count(lines):
    pieces = [(k, a, b) for k, line in enumerate(lines) for a, b in zip(line.tolist(), line[1:].tolist())]
    return sum(
        j != k and side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (j, a, b), (k, c, d) in combinations(pieces, 2)
    )


def least_gap(points, lines):
    """Between a line and a vertex that it does not end at, as a share of the picture's width."""
    gaps = []
    for line in lines:
        fine = np.concatenate([np.linspace(a, b, 200) for a, b in zip(line, line[1:])])
        gaps += [np.hypot(*(fine - p).T).min() for p in points if p not in map(tuple, line[[0, -1]])]
    return min(gaps, default=np.inf) / np.ptp(points, axis=0).max()


def triangulation(n, seed):
    triangles = Delaunay(np.random.default_rng(seed).random((n, 2))).simplices.tolist()
    return nx.Graph(pair for triangle in triangles for pair in combinations(triangle, 2))


PLANAR = [
    *["cube", "octahedron", "dodecahedron", "icosahedron", "house", "diamond", "complete:4", "complete:3", "path:2"],
    *["prism:7", "wheel:9", "star:6", "grid:3x5", "rook:2x3", "rook:1x4", "bipartite:5x2", "circulant:10,1,2"],
    *["hypercube:3", "paley:5", "sinkgrid:2x3", "sinkgrid:1x4", "triangular:3", "aztec:2"],
    *[nx.frucht_graph(), nx.tutte_graph(), nx.balanced_tree(3, 3), nx.windmill_graph(3, 4), triangulation(40, 0)],
    *[G for G in nx.graph_atlas_g()[30::40] if nx.is_connected(G) and nx.is_planar(G)],
]


@pytest.mark.parametrize("graph", PLANAR, ids=str)
def test_a_planar_graph_has_no_crossing(graph):
    _, points, lines = drawn(graph)
    assert crossing_count(lines) == 0 and least_gap(points, lines) > 0.015


def test_the_usual_layouts():
    def radii(graph):
        points = np.array(drawn(graph)[1])
        return len({round(r, 6) for r in np.hypot(*(points - points.mean(axis=0)).T)})

    assert [radii(name) for name in ("paley:13", "paley:9", "circulant:12,1,3", "kneser:7,2")] == [1, 1, 1, 1]
    assert radii("prism:5") == radii("petersen") == radii("kneser:5,2") == radii(nx.wheel_graph(8)) == 2
    assert crossing_count(drawn("petersen")[2]) == 5  # those of the pentagram
    for name in "torus:3x4", "rook:3x4":
        _, points, lines = drawn(name)
        assert points == [(j, -i) for i in range(3) for j in range(4)] and least_gap(points, lines) > 0.05


def test_parallel_edges_are_apart_and_cross_nothing():
    ax, _, lines = drawn([(0, 1, 3), (1, 2, 2), (2, 0), (2, 3, 40)])
    assert len({tuple(line[len(line) // 2]) for line in lines}) == 7 and crossing_count(lines) == 0
    assert "40" in [text.get_text() for text in ax.texts]


def test_debt_is_marked():
    ax, _, _ = drawn("path:3", [2, 0, -3])
    assert [to_hex(dot.get_facecolor()[0]) for dot in ax.collections[:3]] == [
        COLOURS[kind][0] for kind in ("chips", "empty", "debt")
    ]
    assert "−3" in [text.get_text() for text in ax.texts]


def test_the_users_positions():
    places = [(0, 5), (1, 5), (2, 5)]
    for positions in places, np.array(places), dict(enumerate(places)):
        _, points, lines = drawn("cycle:3", positions=positions)
        assert points == places and least_gap(points, lines) > 0.02
    assert drawn("cycle:3", positions=[(1, 1)] * 3)[1] == [(1, 1)] * 3
    for wrong, cause in (
        (places[:2], "3 points"),
        ({0: (0, 0)}, "vertex 1"),
        ([*places[:2], (1, np.nan)], "two numbers"),
    ):
        with pytest.raises(InputError, match=cause):
            drawn("cycle:3", positions=wrong)


@pytest.mark.parametrize(
    "text",
    [
        "a 0 0\nb 2 0\nc 1 0.5\n",
        ",y,x\nc,0.5,1\na,0,0\nb,0,2\n",
        "vertex;x;y\r\na;0;0\r\nb;2;0\r\nc;1;0,5\r\n",
        "note,x,y,label\nleft,0,0,a\nright,2,0,b\ntop,1,0.5,c\n",
        "0 0\n2e0 0\n1 .5\n",
        '{"b": [2, 0], "a": [0, 0], "c": [1, 0.5]}',
    ],
)
def test_positions_from_a_file(text, tmp_path):
    (tmp_path / "edges").write_text("a b\nb c\nc a\n")
    (tmp_path / "places").write_text(text)
    assert sandpile("draw", "edges", "--positions", "places", "-o", "a.tex", cwd=tmp_path).returncode == 0
    expected = to_tikz([("a", "b"), ("b", "c"), ("c", "a")], positions=[(0, 0), (2, 0), (1, 0.5)])
    assert (tmp_path / "a.tex").read_text() == expected


def compiled(folder, name):
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=100)
    assert run.returncode == 0, run.stdout[-2000:]
    log = (folder / name).with_suffix(".log").read_text()
    assert "(1 page" in log and "Missing character" not in log
    return log


def test_tikz_compiles_alone_and_inside_a_document_whatever_the_labels(tmp_path):
    signs = [*map(chr, range(32, 127)), *"éőßøαΩλ水😀₂−\n\t"]
    labels = ["".join(signs[k : k + 9]) for k in range(0, len(signs), 9)] + [r"\typeout{RAN}", r"}\end{document}"]
    seeded = random.Random(0)
    G = Sandpile({u: {v: seeded.choice([1, 2, 10**30]) for v in (u, labels[k - 1])} for k, u in enumerate(labels)})
    text = to_tikz(G, [seeded.randint(-20, 20) for _ in labels])
    assert text.isascii() and len(re.findall(r"\\node\[vertex", text)) == len(labels)
    (tmp_path / "figure.tex").write_text(text)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}"
        r"\resizebox{3cm}{!}{\input{figure}}\resizebox{3cm}{!}{\input{figure}}\typeout{GOES ON}\end{document}"
    )
    assert "RAN" not in compiled(tmp_path, "figure.tex") and "GOES ON" in compiled(tmp_path, "paper.tex")


def test_the_command_writes_tikz(tmp_path):
    assert sandpile("draw", "sinkgrid:2x2", "--configuration", "identity", "-o", "a.tex", cwd=tmp_path).returncode == 0
    compiled(tmp_path, "a.tex")
    refused = sandpile("draw", "cube", "--picture", "betti", "-o", "b.tex", cwd=tmp_path)
    assert refused.returncode == 2 and "only a graph" in refused.stderr
