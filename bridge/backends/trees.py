"""The total weight of a graph's spanning trees into its sink, which is the order of its group (Kirchhoff)."""

from __future__ import annotations

from collections.abc import Callable

from bridge.algebra import matrices
from bridge.algebra.quotient import Quotient
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph
from bridge.routes.plan import follow
from bridge.routes.route import Facts
from bridge.routes.sand import DETERMINANT_VERTICES, GROUP_ORDER


def group_of(graph: Multigraph) -> Quotient:
    return Quotient(graph.reduced_columns(), len(graph) - 1, is_finite=True)


def tree_weight(graph: Multigraph, group: Callable[[Multigraph], Quotient] = group_of) -> int:
    """`group` may have the graph's group at hand."""
    facts = Facts(vertices=len(graph))
    if 1 < len(graph) <= DETERMINANT_VERTICES:
        facts = facts._replace(size=sum(map(len, graph.links)), largest_entry=max(graph.losses))
    ways = {"determinant": lambda: _determinant(graph), "structure": lambda: group(graph).torsion_order}
    return follow("order of the group", GROUP_ORDER, facts, ways)


def _determinant(graph: Multigraph) -> int:
    rows = []
    for v in graph.nonsink:
        checkpoint(steps=1 + len(graph.links[v]) // 20)
        row = [0] * len(graph)
        for u, weight in graph.links[v].items():
            row[u] = -weight
        row[v] = graph.losses[v]
        del row[graph.sink]
        rows.append(row)
    return matrices.determinant(rows)
