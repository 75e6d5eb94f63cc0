"""The usual drawings of the named graphs. A graph is known by its edges, wherever it came from."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import combinations
from math import comb, isqrt, sqrt
from typing import NamedTuple

import networkx
import numpy as np

from bridge.common.errors import InputError
from bridge.execution.work import checkpoint
from bridge.graphs import families
from bridge.graphs.multigraph import Multigraph
from bridge.plots.geometry import Points, on_circle

_RENUMBERED_VERTICES = 32  # up to which a graph is known under any numbering; the test can take long on larger ones
_FRAME_GAP = 0.8  # between a region and the frame that stands for its sink, in edge lengths


class Frame(NamedTuple):
    """A polygon around a region, that stands for the sink."""

    corners: Points
    feet: dict[int, list[complex]]  # for each vertex beside it, the ends of its edges on the nearest sides


def _grid(rows: int, columns: int) -> Points:
    return np.array([complex(j, -i) for i in range(rows) for j in range(columns)])


def _around_a_hub(n: int) -> Points:
    return np.append(on_circle(n - 1), 0)


def _prism(n: int) -> Points:
    turn, inner = 0.5 * (n % 2 == 0), 0.36 if n == 3 else max(0.5, 1 - 5 / n)
    return np.concatenate([on_circle(n, 1, turn), on_circle(n, inner, turn)])


def _bipartite(m: int, n: int) -> Points:
    """With two vertices on one side it is planar, and they go above and below the others."""
    row, height = np.arange(n) - (n - 1) / 2, max(1.5, n / 2.5)
    return np.concatenate([[1j * height, -1j * height] if m == 2 else np.arange(m) - (m - 1) / 2 + 1j * height, row])


def _hypercube(d: int) -> Points:
    """The 4-cube is seen along a diagonal, and a larger one has a row for each number of ones."""
    if d == 4:
        return np.array([sum(np.exp(1j * np.pi * k / 4) for k in range(4) if v >> k & 1) for v in range(16)], complex)
    filled, points = [0] * (d + 1), []
    for v in range(2**d):
        row = v.bit_count()
        points.append(complex(filled[row] - (comb(d, row) - 1) / 2, row * comb(d, d // 2) / d))
        filled[row] += 1
    return np.array(points)


def _rings(*rings: tuple[list[int], float, float]) -> Points:
    """Each has its vertices clockwise, its radius, and its turn."""
    points = np.zeros(sum(len(vertices) for vertices, _, _ in rings), complex)
    for vertices, radius, turn in rings:
        points[vertices] = on_circle(len(vertices), radius, turn)
    return points


_SINGLE: dict[str, Callable[[], Points]] = {
    "complete:4": lambda: _around_a_hub(4),
    "diamond": lambda: np.array([-1.4, 1j, -1j, 1.4]),
    "house": lambda: np.array([0, 1, 1j, 1 + 1j, 0.5 + 1.75j]),
    "octahedron": lambda: _rings(([0, 1, 2], 1, 0), ([5, 4, 3], 0.27, 1.5)),
    "petersen": lambda: np.concatenate([on_circle(5), on_circle(5, 0.52)]),
    "heawood": lambda: on_circle(14),
    "pappus": lambda: on_circle(18),
    "dodecahedron": lambda: _dodecahedron(),
    "icosahedron": lambda: _icosahedron(),
}


def _dodecahedron() -> Points:
    """From the outer pentagon inwards."""
    graph = networkx.dodecahedral_graph()
    rings = [[0, 1, 2, 3, 19]]
    rings.append([next(u for u in graph[v] if u not in rings[0]) for v in rings[0]])
    rings.append([min(networkx.common_neighbors(graph, rings[1][k - 1], rings[1][k])) for k in range(5)])
    rings.append([next(u for u in graph[v] if u not in rings[1]) for v in rings[2]])
    return _rings(*zip(rings, (1, 0.68, 0.5, 0.24), (0, 0, -0.5, -0.5)))


def _icosahedron() -> Points:
    """From the outer triangle inwards. Each inner vertex is known by the outer ones that it is joined to."""
    graph, outer = networkx.icosahedral_graph(), [0, 1, 5]

    def joined_to(*some: int) -> int:
        return next(v for v in graph if v not in outer and set(graph[v]) & set(outer) == set(some))

    beside_one, beside_two = list(map(joined_to, outer)), [joined_to(outer[k - 1], outer[k]) for k in range(3)]
    opposite = [max(graph, key=networkx.shortest_path_length(graph, v).get) for v in outer]
    return _rings((outer, 1, 0), (beside_one, 0.42, 0), (beside_two, 0.36, -0.5), (opposite, 0.14, 1.5))


def _kneser(n: int, k: int) -> Points:
    """On a circle, each subset in the direction of its mean when the n elements lie on a circle."""
    means = np.round(on_circle(n)[list(combinations(range(n), k))].sum(axis=1), 9)
    turns = np.round(-np.angle(means / 1j) / (2 * np.pi), 6) % 1
    order = sorted(range(len(means)), key=lambda v: (turns[v], round(abs(means[v]), 6)))
    return _rings((order, 1, 0))


def _candidates(n: int) -> Iterator[tuple[str, Callable[[], Points]]]:
    """Names of graphs that may have so many vertices. Of two names for one graph, the earlier is preferred."""
    yield from _SINGLE.items()
    yield f"path:{n}", lambda: _grid(1, n)
    yield f"cycle:{n}", lambda: on_circle(n, turn=-0.5 * (n % 2 == 0))
    yield f"star:{n}", lambda: _around_a_hub(n)
    yield f"wheel:{n}", lambda: _around_a_hub(n)
    yield f"prism:{n // 2}", lambda: _prism(n // 2)
    yield f"hypercube:{n.bit_length() - 1}", lambda: _hypercube(n.bit_length() - 1)
    yield f"paley:{n}", lambda: on_circle(n)
    for k in range(2, n.bit_length()):
        for m in range(2 * k + 1, isqrt(2 * n) + 2 * k):
            if comb(m, k) == n and (m, k) != (5, 2):  # that is Petersen's, which has a layout of its own
                yield f"kneser:{m},{k}", partial(_kneser, m, k)
    for rows in range(2, n - 1):
        yield f"bipartite:{rows}x{n - rows}", partial(_bipartite, rows, n - rows)
        for name in ("grid", "torus", "rook") * (n % rows == 0):
            yield f"{name}:{rows}x{n // rows}", partial(_grid, rows, n // rows)


def _skeleton_of(name: str, size: int, edges: int) -> networkx.Graph | None:
    """If there is such a graph, and it has these sizes."""
    with suppress(InputError):
        if ":" not in name or families.counts_of(name) == (size, edges):
            checkpoint()
            graph = networkx.Graph({v: list(heads) for v, heads in enumerate(families.family_graph(name).links)})
            return graph if (len(graph), len(graph.edges)) == (size, edges) else None
    return None


def named_layouts(skeleton: networkx.Graph) -> Iterator[Points]:
    """Those that suit a simple graph on 0, 1, ..., the best first. A circulant is drawn on a circle."""
    sizes = len(skeleton), len(skeleton.edges)
    alike = [(graph, layout) for name, layout in _candidates(sizes[0]) if (graph := _skeleton_of(name, *sizes))]
    for graph, layout in alike:
        if all(skeleton.has_edge(*edge) for edge in graph.edges):
            yield layout()
    if all(skeleton.has_edge((u + 1) % sizes[0], (v + 1) % sizes[0]) for u, v in skeleton.edges):
        yield on_circle(sizes[0])
    for graph, layout in alike:
        if sizes[0] <= _RENUMBERED_VERTICES and networkx.faster_could_be_isomorphic(graph, skeleton):
            checkpoint()
            if image := networkx.vf2pp_isomorphism(skeleton, graph):
                yield layout()[[image[v] for v in range(sizes[0])]]


def framed_layout(graph: Multigraph) -> tuple[Points, Frame] | None:
    """For a region of a lattice inside its sink, which sits on a corner of the frame."""
    for name, cells, outwards in _regions(len(graph) - 1):
        if families.counts_of(name) == (len(graph), graph.total_weight) and families.family_graph(name) == graph:
            heights = (cells[:, None] * outwards.conj()).real
            reach = heights.max(axis=0) + _FRAME_GAP
            feet = {
                v: [cells[v] + _FRAME_GAP * way for way in outwards[np.isclose(heights[v] + _FRAME_GAP, reach)]]
                for v in graph.links[graph.sink]
            }
            earlier, earlier_reach = np.roll(outwards, 1), np.roll(reach, 1)
            corners = 1j * (reach * earlier - earlier_reach * outwards) / (earlier.conj() * outwards).imag
            return np.append(cells, corners[0]), Frame(corners, feet)
    return None


def _regions(size: int) -> Iterator[tuple[str, Points, Points]]:
    """The names of those with so many cells, with the cells, and the outward directions of the frame's sides."""
    for rows in range(1, size + 1):
        if size % rows == 0 and size > 1:
            yield f"sinkgrid:{rows}x{size // rows}", _grid(rows, size // rows), on_circle(4, turn=1)
    if (side := isqrt(2 * size)) > 1:
        cells = [complex(j - i / 2, -i * sqrt(3) / 2) for i in range(side) for j in range(i + 1)]
        yield f"triangular:{side}", np.array(cells), on_circle(3, turn=0.5)
    if order := isqrt(size // 2):
        widths = *range(1, order + 1), *range(order, 0, -1)
        cells = [complex(j, -i) for i, width in enumerate(widths) for j in range(-width, width)]
        yield f"aztec:{order}", np.array(cells), on_circle(4, turn=0.5)
