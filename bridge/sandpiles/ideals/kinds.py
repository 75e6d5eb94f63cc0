"""The ideals that can be asked for by name, of a graph or of a lattice's ideal."""

from __future__ import annotations

import re
from typing import cast

from bridge.backends.choice import Choice
from bridge.common.errors import InputError
from bridge.ideals.general_ideal import Ideal
from bridge.ideals.graded_ideal import problem_of
from bridge.ideals.lattice_ideal import AnyIdeal, with_lattice
from bridge.ideals.orders import OWN_ORDER, TermOrder
from bridge.sandpiles.ideals.monomials import parking_ideal, skeleton_ideal
from bridge.sandpiles.sandpile import Sandpile

NAMES = ("homogeneous", "toppling", "homogenized", "parking", "skeleton:K", "initial", "tangent-cone", "given")


def require_known(kind: str | None) -> None:
    if kind is not None and not re.fullmatch("|".join(NAMES).replace("K", "[0-9]{1,9}"), str(kind)):
        raise InputError(f"there is no ideal {kind!r}; choose from {', '.join(NAMES)}")


def ideal_named(
    kind: str | None,
    subject: Sandpile | AnyIdeal,
    characteristic: int,
    backend: Choice = "auto",
    check: bool = False,
    term_order: TermOrder = OWN_ORDER,
) -> AnyIdeal:
    """The initial ideal and the tangent cone are those of the usual ideal, and need a Gröbner basis of it."""
    name, _, k = (kind or "homogeneous").partition(":")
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
