"""Where the vertices of a graph go."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import chain
from typing import Any, NamedTuple

import networkx
import numpy as np

from bridge.common.errors import InputError
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.plots.geometry import Edges, Points, crossings, extent, gaps, legibility, on_circle
from bridge.plots.named_layouts import Frame, framed_layout, named_layouts
from bridge.plots.plane_layouts import plane_layout

_FEW_VERTICES, _RANDOM_TRIES = 30, 8  # up to which so many random layouts are tried too
_LEAST_SPACING, _SPREADING_ROUNDS = 0.8, 60  # as a share of an even spacing; and the rounds that nearly reach it
_AMPLE_GAP = 0.4  # between a vertex and an edge, in edge lengths, at which a drawing needs no improving


class Layout(NamedTuple):
    points: Points
    edges: Edges  # each pair of neighbours once, but for those that end on the frame
    is_plane: bool = False  # whether straight edges have no crossing, and pass no vertex
    frame: Frame | None = None


def _skeleton(graph: Multigraph) -> tuple[networkx.Graph, Edges]:
    """Without directions, weights and loops."""
    pairs = sorted({(min(u, v), max(u, v)) for u, heads in enumerate(graph.links) for v in heads})
    skeleton = networkx.empty_graph(len(graph))
    skeleton.add_edges_from(pairs)
    return skeleton, np.array(pairs, int).reshape(-1, 2)


def given_layout(graph: Multigraph, positions: Any) -> Layout:
    """From the user's points, by label or in vertex order."""
    if not isinstance(positions, Mapping):
        if not hasattr(positions, "__len__") or hasattr(positions, "iloc") or len(positions) != len(graph):
            raise InputError(f"the positions must be a dict by label, or a list of {len(graph)} points")
        positions = dict(zip(graph.labels, positions))
    points = np.zeros(len(graph), complex)
    for v, label in enumerate(graph.labels):
        if label not in positions:
            raise InputError(f"there is no position for the vertex {label!r}")
        try:
            x, y = map(float, positions[label])
        except (TypeError, ValueError, OverflowError):
            x = y = np.nan
        if isinstance(positions[label], str) or not np.isfinite([x, y]).all():
            raise InputError(f"the position of the vertex {label!r} must be two numbers, not {positions[label]!r}")
        points[v] = complex(x, y)
    return Layout(points, _skeleton(graph)[1])


@lru_cache(maxsize=2)
def layout_of(graph: Multigraph) -> Layout:
    """The usual drawing of a named graph or a lattice; or else one without crossings, if there is any."""
    skeleton, edges = _skeleton(graph)
    if framed := framed_layout(graph):
        return Layout(framed[0], edges[edges[:, 1] != graph.sink], True, framed[1])
    is_planar = networkx.is_planar(skeleton)
    for points in chain(_by_labels(graph, edges), named_layouts(skeleton)):
        if not is_planar or _is_plane(points, edges):
            return Layout(points, edges, is_planar)
    proposals = _proposals(skeleton)
    first, length = proposals[0], np.abs(np.diff(proposals[0][edges])).mean()
    if is_planar and _is_plane(first, edges) and gaps(first, edges).min() >= _AMPLE_GAP * length:
        return Layout(_levelled(first, edges), edges, True)
    if is_planar:
        return Layout(_levelled(plane_layout(skeleton, edges, proposals), edges), edges, True)
    spread = (_spread(points, edges) for points in proposals)
    best = max(spread, key=lambda points: legibility(points, edges) / (1 + crossings(points, edges)))
    return Layout(_levelled(best, edges), edges)


def _spread(points: Points, edges: Edges) -> Points:
    """Vertices that crowd one another move apart."""
    least = _LEAST_SPACING * min(np.median(np.abs(np.diff(points[edges]))), extent(points) / np.sqrt(len(points)))
    points = points + least / 100 * on_circle(len(points))  # which parts those that lie on one another
    for _ in range(_SPREADING_ROUNDS):
        checkpoint("laying out the graph", steps=len(points) ** 2 // 50)
        apart = points[:, None] - points
        lengths = np.abs(apart) + least * np.eye(len(points))
        points = points + (apart / lengths * np.maximum(0, least - lengths)).sum(axis=1) / 3
    return points


def _is_plane(points: Points, edges: Edges) -> bool:
    return legibility(points, edges) > 1e-9 and not crossings(points, edges)


def _by_labels(graph: Multigraph, edges: Edges) -> Iterator[Points]:
    """Labels that are pairs of integers are rows and columns, if that draws a piece of the square lattice."""
    labels: Any = graph.labels
    if not all(
        type(cell) is tuple and [type(x) for x in cell] == [int, int] and max(map(abs, cell)) < 2**30 for cell in labels
    ):
        return
    points = np.array([complex(j, -i) for i, j in labels])
    if np.array_equal(np.argwhere(np.triu(np.abs(points[:, None] - points) == 1)), edges):
        yield points


def _proposals(skeleton: networkx.Graph) -> list[Points]:
    """The first keeps distances in the graph as well as it can (Kamada and Kawai)."""
    size = len(skeleton)
    checkpoint("laying out the graph")
    layouts = [networkx.kamada_kawai_layout(skeleton)]
    if size <= _FEW_VERTICES:
        layouts += [networkx.spring_layout(skeleton, seed=seed) for seed in range(_RANDOM_TRIES)]
    proposals = [np.array([complex(*places[v]) for v in range(size)]) for places in layouts]
    if networkx.is_tree(skeleton):
        proposals.append(_tree(skeleton))
    return [*proposals, on_circle(size)] if size <= _FEW_VERTICES else proposals


def _tree(tree: networkx.Graph) -> Points:
    """Rings around the centre, with the leaves at equal angles."""
    root = networkx.center(tree)[0]
    below, depth = networkx.dfs_successors(tree, root), networkx.shortest_path_length(tree, root)
    leaves = [v for v in networkx.dfs_preorder_nodes(tree, root) if v not in below]
    angle = {v: 2 * np.pi * k / len(leaves) for k, v in enumerate(leaves)}
    for v in networkx.dfs_postorder_nodes(tree, root):
        if v in below:
            angle[v] = (angle[below[v][0]] + angle[below[v][-1]]) / 2
    return np.array([depth[v] * np.exp(1j * angle[v]) for v in range(len(tree))])


def _levelled(points: Points, edges: Edges) -> Points:
    """Turned so that an edge is level, and the picture as low as that allows."""
    ways = np.diff(points[edges]).ravel()
    turns = [abs(way) / way for way in ways if way]
    turned = points * min(turns, key=lambda turn: round(float(np.ptp((points * turn).imag)), 4))
    is_top_heavy = turned.imag.mean() > (turned.imag.max() + turned.imag.min()) / 2
    return -turned if is_top_heavy else turned
