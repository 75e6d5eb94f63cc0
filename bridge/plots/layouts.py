"""Where the vertices of a graph go."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import networkx
import numpy as np

from bridge.common.errors import InputError
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.plots.geometry import Edges, Points, crossings, gaps, legibility, on_circle
from bridge.plots.named_layouts import Frame, framed_layout, is_round, named_layout
from bridge.plots.plane_layouts import plane_layout

_FEW_VERTICES, _RANDOM_TRIES = 30, 8  # up to which so many random layouts are tried too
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
    points = _by_labels(graph, edges)
    if points is None:
        points = named_layout(skeleton) if len(graph) > 1 else np.zeros(1, complex)
    if points is not None:
        return Layout(points, edges, _is_plane(points, edges))
    if is_round(skeleton) and not networkx.is_planar(skeleton):
        return Layout(on_circle(len(graph)), edges)
    proposals = _proposals(skeleton)
    first, length = proposals[0], np.abs(np.diff(proposals[0][edges])).mean()
    if _is_plane(first, edges) and gaps(first, edges).min() >= _AMPLE_GAP * length:
        return Layout(_levelled(first, edges), edges, True)
    if (points := plane_layout(skeleton, edges, proposals)) is not None:
        return Layout(_levelled(points, edges), edges, True)
    best = max(proposals, key=lambda points: legibility(points, edges) / (1 + crossings(points, edges)))
    return Layout(_levelled(best, edges), edges)


def _is_plane(points: Points, edges: Edges) -> bool:
    return len(edges) < 3 * len(points) and legibility(points, edges) > 1e-9 and not crossings(points, edges)


def _by_labels(graph: Multigraph, edges: Edges) -> Points | None:
    """Labels that are pairs of integers are rows and columns, if that draws a piece of the square lattice."""
    labels: Any = graph.labels
    if not all(
        type(cell) is tuple and [type(x) for x in cell] == [int, int] and max(map(abs, cell)) < 2**30 for cell in labels
    ):
        return None
    points = np.array([complex(j, -i) for i, j in labels])
    return points if len(edges) and (np.abs(np.diff(points[edges])) == 1).all() else None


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
