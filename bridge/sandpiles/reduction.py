"""Toppling with the help of algebra: where heavy edges make it slow, a normal form finds the least script."""

from __future__ import annotations

from functools import partial

from bridge.errors import BackendTimeoutError, LimitError
from bridge.graphs import firing
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.ideals import toppling_ideal
from bridge.work import checkpoint, time_limit


def _least_script(graph: Multigraph, state: list[int], seconds: float) -> list[int]:
    """The script to the recurrent configuration, whose dual is the normal form of the state's dual."""
    dual = graph.without_sink([top - c for top, c in zip(firing.maximal_stable(graph), state)])
    ideal = toppling_ideal(graph)
    order = ideal._problem.lattice.quotient.torsion_order
    try:
        with time_limit(seconds):
            normal = ideal.groebner_basis()._rewriter.normal_form([x % order for x in dual])
    except (BackendTimeoutError, LimitError):
        checkpoint()  # the caller's own deadline may be the one that passed
        return []
    return [p for p, _ in firing.solve_exactly(graph, [a - b for a, b in zip(normal, dual)])]


stabilize = partial(firing.stabilize, shortcut=_least_script)
recurrent_in_class = partial(firing.recurrent_in_class, shortcut=_least_script)
superstable_in_class = partial(firing.superstable_in_class, shortcut=_least_script)
burning = partial(firing.burning, shortcut=_least_script)
