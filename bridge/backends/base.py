"""What a backend is given, what it gives back, and its methods: one for each question."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from bridge.algebra.betti import BettiTable, ClassGrading, MultigradedBettiTable
from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.class_series import MultigradedHilbertSeries
from bridge.algebra.lattice import Lattice
from bridge.algebra.resolution import Resolution
from bridge.algebra.ring import Ring
from bridge.algebra.series import HilbertSeries
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector

if TYPE_CHECKING:
    from bridge.backends import questions

Value = TypeVar(
    "Value",
    bound=BinomialBasis | HilbertSeries | MultigradedHilbertSeries | BettiTable | MultigradedBettiTable | Resolution,
)


@dataclass(frozen=True)
class Problem:
    """A lattice ideal. If `graph` is given, the lattice is spanned by the columns of its Laplacian.

    Backends only see graded problems, and their Gröbner basis is the reduced one in grevlex by weighted degree. An
    ideal without a grading is homogenized first.
    """

    ring: Ring
    lattice: Lattice
    graph: Multigraph | None = None

    @property
    def is_undirected(self) -> bool:
        return self.graph is not None and self.graph.is_undirected

    def homogenized(self, variable: str, place: int) -> Problem:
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

    def class_grading(self, basis: Iterable[Vector]) -> ClassGrading:
        return ClassGrading.of(self.ring, self.lattice, basis)


@dataclass(frozen=True)
class Answer(Generic[Value]):
    """The value asked for. An engine adds the Gröbner basis that it came from, for the cheap checks."""

    value: Value
    version: str
    basis: list[Vector] | None = None
    script: str | None = None


class Backend(ABC):
    """A way to answer questions. `name` is how users ask for it. It overrides the methods of those that it takes."""

    name: ClassVar[str]

    def objection(self, problem: Problem, question: questions.Question[Value]) -> str | None:
        """Why this backend has no method for the question, if so."""
        if not question.is_taken_by(self):
            return f"the {self.name} backend has no method for the {question.title}"
        return None

    @abstractmethod
    def version(self) -> str:
        """The version of the program that answers. Raises BackendUnavailableError if it cannot run."""

    def solve(self, problem: Problem, question: questions.Question[Value]) -> Answer[Value]:
        """The unchecked answer. To ask a question, pass this object as its `backend`."""
        return question.method_of(self)(problem, question)

    def _groebner_basis(self, problem: Problem, question: questions.Basis) -> Answer[BinomialBasis]:
        raise NotImplementedError

    def _minimal_generators(self, problem: Problem, question: questions.Generators) -> Answer[BinomialBasis]:
        raise NotImplementedError

    def _hilbert_series(self, problem: Problem, question: questions.Series) -> Answer[HilbertSeries]:
        raise NotImplementedError

    def _multigraded_hilbert_series(
        self, problem: Problem, question: questions.ClassSeries
    ) -> Answer[MultigradedHilbertSeries]:
        raise NotImplementedError

    def _betti_table(self, problem: Problem, question: questions.Table) -> Answer[BettiTable]:
        raise NotImplementedError

    def _multigraded_betti_table(
        self, problem: Problem, question: questions.ClassTable
    ) -> Answer[MultigradedBettiTable]:
        raise NotImplementedError

    def _free_resolution(self, problem: Problem, question: questions.Maps) -> Answer[Resolution]:
        raise NotImplementedError

    def _counts(self, question: questions.Question[Value]) -> bool:
        """Whether it answers a question about the resolution without building one."""
        return False

    def _script(self, problem: Problem, question: questions.Question[Value], affine: Sequence[int] = ()) -> str | None:
        """A stand-alone script that prints the answer, if this backend is a program that runs any."""
        return None

    def _location(self) -> tuple[str | None, list[str]]:
        """The program in use, if there is one; and why other candidates were passed over."""
        return None, []

    def _is_same_as(self, other: Backend) -> bool:
        """Whether asking both would be hearing one voice twice."""
        return type(self) is type(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"
