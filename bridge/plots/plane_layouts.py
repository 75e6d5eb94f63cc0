"""Drawing a planar graph without crossings, and with as much room as can be found for its vertices.

A first drawing comes from Tutte's springs. Then vertices and edges push one another apart, and no step is long enough
to take a vertex across an edge (as in Bertault's PrEd).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import networkx
import numpy as np

from bridge.execution.work import checkpoint
from bridge.plots.geometry import Edges, Points, crossings, from_segments, legibility, on_circle

_OUTER_FACES = 4  # that are tried, the longest first
_FEW_PAIRS = 3000  # of a vertex and an edge, up to which more than the best first drawing is improved
_MOST_ROUNDS, _PAIRS_IN_ALL = 400, 40_000_000  # of the pushing; the second keeps a large graph to a few seconds
_RING_WEIGHT = 0.1  # of the springs that keep a face open, against the graph's own
_FINEST = 1e-7  # the legibility below which floating point cannot be trusted to keep edges apart
_SAFE_SHARE = 0.3  # of a gap, that each side may move; below a half, the two never meet
_VERTEX_PUSH, _EDGE_PUSH = 0.6, 0.06  # against the pull of an edge, such that edges come out about 1 long


def plane_layout(graph: networkx.Graph, edges: Edges, proposals: Sequence[Points]) -> Points:
    """Of a planar graph. The proposals are drawings that may have crossings."""
    embedding = networkx.check_planarity(graph)[1]

    def usable(drawings: Sequence[Points]) -> list[Points]:
        plane = [points for points in drawings if legibility(points, edges) > _FINEST and not crossings(points, edges)]
        return sorted(plane, key=lambda points: -legibility(points, edges))

    faces = sorted(_faces(embedding), key=len, reverse=True)
    starts = usable(proposals)[:2] + usable([_by_springs(edges, faces, k) for k in range(len(faces))[:_OUTER_FACES]])
    on_grid = networkx.combinatorial_embedding_to_pos(embedding)  # which is never too fine, and seldom handsome
    starts.append(np.array([complex(*on_grid[v]) for v in range(len(graph))]))
    if len(graph) * len(edges) > _FEW_PAIRS:
        starts = usable(starts)[:2]
    return usable([*starts, *(_pushed_apart(points, edges) for points in starts)])[0]


def _faces(embedding: networkx.PlanarEmbedding) -> Iterator[list[int]]:
    passed: set[tuple[int, int]] = set()
    for arc in embedding.edges:
        if arc not in passed:
            yield embedding.traverse_face(*arc, mark_half_edges=passed)


def _by_springs(edges: Edges, faces: list[list[int]], outer: int) -> Points:
    """Each vertex is at a mean of its neighbours. That has no crossing in a triangulation with a convex boundary, so
    each face gets a ring of new vertices around a centre, and the outer face's ring is held on a circle."""
    from scipy.sparse import coo_array, csgraph
    from scipy.sparse.linalg import spsolve

    checkpoint()
    size = count = int(edges.max()) + 1
    springs = [(u, v, 1.0) for u, v in edges.tolist()]
    for face in [*faces[:outer], *faces[outer + 1 :], faces[outer]]:
        ring = range(count + 1, count + 1 + len(face))
        for k, new in enumerate(ring):
            springs += [(new, other, _RING_WEIGHT) for other in (face[k], face[k - 1], ring[k - 1], count)]
        count = ring.stop
    held = np.arange(count) >= ring.start
    tails, heads, weights = zip(*springs)
    adjacency = coo_array((weights, (tails, heads)), shape=(count, count))
    laplacian = csgraph.laplacian(adjacency + adjacency.T).tocsr()
    pull = -laplacian[~held][:, held] @ on_circle(len(ring), turn=-0.5)
    return np.asarray(spsolve(laplacian[~held][:, ~held].astype(complex).tocsc(), pull))[:size]


def _pushed_apart(points: Points, edges: Edges) -> Points:
    """Each vertex moves by its force over its stiffness. Edges pull as springs do, and the pushes fall off steeply."""
    size, (tails, heads) = len(points), edges.T
    points = points / np.abs(points[tails] - points[heads]).mean()

    def at_ends(of_tails: Points, of_heads: Points) -> Points:
        total = np.zeros(size, of_tails.dtype)
        np.add.at(total, tails, of_tails)
        np.add.at(total, heads, of_heads)
        return total

    for _ in range(min(_MOST_ROUNDS, _PAIRS_IN_ALL // (size * len(edges)))):
        checkpoint("laying out the graph", steps=50 + size * len(edges) // 20)
        # Edges pull their ends together. A long one pulls no harder, since an outer face needs some.
        ways = points[heads] - points[tails]
        tension = 1 / np.maximum(1, np.abs(ways))
        force, stiffness = at_ends(tension * ways, -tension * ways), at_ends(tension, tension)
        # Vertices push one another.
        apart = points[:, None] - points
        push = _VERTEX_PUSH / (apart.real**2 + apart.imag**2 + np.diag(np.full(size, np.inf))) ** 2
        force, stiffness = force + (push * apart).sum(axis=1), stiffness + 3 * push.sum(axis=1)
        # Edges and vertices push one another.
        apart, along = from_segments(points, points[tails], points[heads])
        squares = apart.real**2 + apart.imag**2
        squares[edges.T, np.arange(len(edges))] = np.inf
        push = _EDGE_PUSH / (squares * squares * squares)
        pushes = push * apart
        on_heads, stiff_heads = (along * pushes).sum(axis=0), (along * push).sum(axis=0)
        force += pushes.sum(axis=1) - at_ends(pushes.sum(axis=0) - on_heads, on_heads)
        stiffness += 5 * (push.sum(axis=1) + at_ends(push.sum(axis=0) - stiff_heads, stiff_heads))
        # No vertex and no end of an edge goes far into any gap of its own.
        room = squares.min(axis=1)
        np.minimum.at(room, edges.T, squares.min(axis=0)[None].repeat(2, axis=0))
        steps, longest = force / stiffness, _SAFE_SHARE * np.sqrt(np.minimum(room, 1))
        points = points + steps * longest / np.maximum(np.abs(steps), longest)
    return points
