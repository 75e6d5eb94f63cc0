"""What a backend is asked, and what it gives back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

from bridge.algebra.betti import ClassGrading
from bridge.algebra.lattice import Lattice
from bridge.algebra.ring import Ring
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector

Question = Literal["groebner_basis", "hilbert_series", "betti_table", "multigraded_betti_table", "free_resolution"]
RESOLVING = ("betti_table", "multigraded_betti_table", "free_resolution")


@dataclass(frozen=True)
class Problem:
    """A lattice ideal. If `graph` is given, the lattice is spanned by the columns of its Laplacian.

    Backends only see graded problems, and their Gröbner basis is the reduced one in grevlex by weighted degree. An
    ideal without a grading is homogenized first.
    """

    ring: Ring
    lattice: Lattice
    graph: Multigraph | None = None

    def homogenized(self, variable: Any, place: int) -> Problem:
        """The homogenization by a new least variable, inserted at `place`."""
        ring = self.ring
        return Problem(
            replace(
                ring,
                variables=(*ring.variables[:place], variable, *ring.variables[place:]),
                grading=(1,) * (len(ring) + 1),
                order=(*(v + (v >= place) for v in ring.order), place),
            ),
            self.lattice.homogenized(place),
        )

    def class_grading(self, basis: list[Vector]) -> ClassGrading:
        return ClassGrading.of(self.ring, self.lattice, basis)


@dataclass(frozen=True)
class Answer:
    """The value asked for. An engine adds the Gröbner basis that it came from, for the cheap checks."""

    value: Any
    version: str
    basis: list[Vector] | None = None
    script: str | None = None


class Backend(ABC):
    """A way to answer questions. `name` is how users ask for it."""

    name: ClassVar[str]

    def objection(self, problem: Problem, question: Question) -> str | None:
        """Why this backend has no method for the question, if so."""
        return None

    @abstractmethod
    def version(self) -> str:
        """Raises BackendUnavailableError if the backend cannot run."""

    @abstractmethod
    def solve(self, problem: Problem, question: Question) -> Answer: ...

    def _is_same_as(self, other: Backend) -> bool:
        """Whether asking both would be hearing one voice twice."""
        return type(self) is type(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"
