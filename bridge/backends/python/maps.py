"""The maps of the minimal resolution, kept short.

A syzygy has a term for each step of a division. With huge weights the number of steps depends on the basis and on the
choice among divisors: it is a handful or it is huge. So a few choices are tried, each only while its columns are short.
"""

from __future__ import annotations

from contextlib import suppress

from bridge.algebra.lattice import Lattice
from bridge.algebra.part import Part
from bridge.algebra.resolution import Differential
from bridge.algebra.ring import Ring
from bridge.backends.python.minimize import minimal_maps
from bridge.backends.python.saturation import one_step_basis
from bridge.backends.python.schreyer import LongColumn, Schreyer
from bridge.integers import Vector

_SHORT = 1000  # terms of a column


def resolve(lattice: Lattice, ring: Ring, basis: list[Vector], part: Part) -> tuple[Differential, ...]:
    if max(map(max, basis), default=0) > _SHORT:
        for chosen in filter(None, [basis, one_step_basis(lattice, ring, basis)]):
            for by_degree in False, True:
                with suppress(LongColumn):
                    return minimal_maps(
                        Schreyer(chosen, ring, part, by_degree=by_degree, longest=_SHORT), ring, lattice
                    )
    return minimal_maps(Schreyer(basis, ring, part), ring, lattice)
