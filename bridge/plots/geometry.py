"""Measuring a drawing of a graph with straight edges. A point is a complex number."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridge.execution.work import checkpoint

Points = NDArray[Any]  # one for each vertex
Edges = NDArray[Any]  # a row of two vertices for each

SHARE_OF_SPACING = 0.32  # of the least distance between vertices, that a vertex's radius may be
MARGIN = 1.35  # in radii, at which an edge passes a vertex


def on_circle(count: int, radius: float = 1, turn: float = 0) -> Points:
    """Clockwise from the top, after that share of a step."""
    return radius * 1j * np.exp(-2j * np.pi * (np.arange(count) + turn) / count)


def extent(points: Points) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag)))


def spacing(points: Points) -> float:
    """The least distance between two different points."""
    distances = np.abs(points[:, None] - points)
    return float(distances[distances > 0].min()) if distances.any() else 1.0


def from_segments(points: Points, tails: Points, heads: Points) -> tuple[Points, Points]:
    """For each point and segment, the way from the segment's nearest point to it; and how far along that one is."""
    ways, offsets = heads - tails, points[:, None] - tails
    along = np.clip((offsets / np.where(ways == 0, 1, ways)).real, 0, 1)
    return offsets - along * ways, along


def gaps(points: Points, edges: Edges) -> Points:
    """The distance of each vertex from each edge; infinite for the edge's own ends."""
    distances = np.abs(from_segments(points, points[edges[:, 0]], points[edges[:, 1]])[0])
    distances[edges.T, np.arange(len(edges))] = np.inf
    return distances


def legibility(points: Points, edges: Edges) -> float:
    """The radius that the vertices can have, as a share of the picture's size."""
    if len(np.unique(points)) < len(points):
        return 0
    radius = min(SHARE_OF_SPACING * spacing(points), gaps(points, edges).min(initial=np.inf) / MARGIN)
    return float(radius / (extent(points) or 1))


def crossings(points: Points, edges: Edges) -> int:
    """The pairs of edges that cross between their ends."""
    checkpoint(steps=len(edges) ** 2 // 100)
    tails, heads = points[edges[:, 0]], points[edges[:, 1]]
    sides = np.sign(((points[:, None] - tails) * (heads - tails).conj()).imag).astype(np.int8)
    sides[edges.T, np.arange(len(edges))] = 0
    is_parted = sides[edges[:, 0]] * sides[edges[:, 1]] < 0
    return int((is_parted & is_parted.T).sum()) // 2
