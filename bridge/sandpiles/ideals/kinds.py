"""The ideals that can be asked for by name, of a graph or of a lattice's ideal."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple, cast

from bridge.backends.choice import Choice
from bridge.common.errors import InputError
from bridge.graphs.multigraph import Multigraph
from bridge.graphs.simple import SimpleGraph
from bridge.ideals.arguments import checked_power
from bridge.ideals.basis_ideal import MonomialIdeal
from bridge.ideals.general_ideal import Ideal
from bridge.ideals.graded_ideal import problem_of
from bridge.ideals.lattice_ideal import AnyIdeal, with_lattice
from bridge.ideals.orders import OWN_ORDER, TermOrder
from bridge.sandpiles.ideals import of_simple_graphs
from bridge.sandpiles.ideals.monomials import parking_ideal, skeleton_ideal
from bridge.sandpiles.sandpile import Sandpile, sandpile_of

_OF_SIMPLE_GRAPHS: dict[str, Callable[[Any, int], AnyIdeal]] = {
    "edge": of_simple_graphs.edge_ideal,
    "cover": of_simple_graphs.cover_ideal,
    "binomial-edge": of_simple_graphs.binomial_edge_ideal,
    "edge-ring": of_simple_graphs.edge_ring_ideal,
    "cut": of_simple_graphs.cut_ideal,
}
_OF_SANDPILES = ("homogeneous", "toppling", "homogenized", "parking", "skeleton:K", "initial", "tangent-cone")
NAMES = (*_OF_SANDPILES, *_OF_SIMPLE_GRAPHS, "given")

Subject = Sandpile | SimpleGraph | AnyIdeal  # what a source holds


class Wanted(NamedTuple):
    """The options that name an ideal. One that was not given is None."""

    kind: str | None = None
    power: int | None = None
    symbolic_power: int | None = None

    def require_valid(self) -> None:
        if self.kind is not None and not re.fullmatch("|".join(NAMES).replace("K", "[0-9]{1,9}"), str(self.kind)):
            raise InputError(f"there is no ideal {self.kind!r}; choose from {', '.join(NAMES)}")
        if self.power is not None and self.symbolic_power is not None:
            raise InputError("choose one of --power and --symbolic-power")
        checked_power(self.power or 0)
        checked_power(self.symbolic_power or 0, "the symbolic power")

    @property
    def is_of_simple_graph(self) -> bool:
        return self.kind in _OF_SIMPLE_GRAPHS

    def raised(self, ideal: AnyIdeal) -> AnyIdeal:
        """To the power, if there is one."""
        if self.symbolic_power is None:
            return ideal if self.power is None else ideal**self.power
        if not problem_of(ideal).is_monomial:
            raise InputError("a symbolic power needs a monomial ideal, such as an edge ideal or a cover ideal")
        return cast(MonomialIdeal, ideal).symbolic_power(self.symbolic_power)


def with_a_sink(subject: Subject) -> Sandpile | AnyIdeal:
    """A graph that was read as a simple one, for a question about its sand."""
    if isinstance(subject, SimpleGraph):
        return sandpile_of(Multigraph.from_edges(subject.labels, subject.labelled_edges(), False, None))
    return subject


def ideal_named(
    kind: str | None,
    subject: Subject,
    characteristic: int,
    backend: Choice = "auto",
    check: bool = False,
    term_order: TermOrder = OWN_ORDER,
) -> AnyIdeal:
    """The initial ideal and the tangent cone are those of the usual ideal, and need a Gröbner basis of it."""
    name, _, k = (kind or "homogeneous").partition(":")
    if name in _OF_SIMPLE_GRAPHS:
        if not isinstance(subject, Sandpile | SimpleGraph):
            raise InputError(f"the {name} ideal needs a graph, but the source is a lattice or an ideal")
        return _OF_SIMPLE_GRAPHS[name](subject, characteristic)
    subject = with_a_sink(subject)
    if name in ("toppling", "parking", "skeleton"):
        if not isinstance(subject, Sandpile):
            raise InputError(f"the {name} ideal needs a graph, but the source is a lattice or an ideal")
        if name == "toppling":
            return subject.toppling_ideal(characteristic)
        return skeleton_ideal(subject, int(k), characteristic) if k else parking_ideal(subject, characteristic)
    if name == "given":
        if isinstance(subject, Sandpile):
            raise InputError("the given ideal is the one that a file writes out, but the source is a graph")
        return subject
    if name == "homogenized" and isinstance(subject, Sandpile):
        return subject.toppling_ideal(characteristic).homogenize()
    usual = subject.homogeneous_toppling_ideal(characteristic) if isinstance(subject, Sandpile) else subject
    if name == "homogeneous":
        return usual
    if name == "initial":
        return usual.initial_ideal(backend, None, check, term_order=term_order)
    if problem_of(usual).is_general:
        return (cast(Ideal, usual).homogenize if name == "homogenized" else cast(Ideal, usual).tangent_cone)(
            backend, None, check
        )
    usual = with_lattice(usual, f"the ideal {name!r} is made from a lattice ideal, but the source has monomials")
    return usual.homogenize() if name == "homogenized" else usual.tangent_cone(backend, None, check)
