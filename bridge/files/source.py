"""What a file holds, once it has been read."""

from __future__ import annotations

from typing import NamedTuple

from bridge.ideals.lattice_ideal import AnyIdeal
from bridge.sandpiles.ideals.kinds import Subject


class Source(NamedTuple):
    """`notes` has the format, and then remarks on how it was read. `ideal` is that of a saved result, whose `subject`
    is its graph if it has one."""

    subject: Subject
    notes: list[str]
    ideal: AnyIdeal | None = None
