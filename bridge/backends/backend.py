"""What a backend is: a name, and one function for each question that it takes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

from bridge.algebra.export import EngineRing
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.polynomials import Frozen
from bridge.algebra.ring import Ring
from bridge.backends.problems import Problem
from bridge.backends.questions import Question, Value
from bridge.backends.questions.question import NAMES, Posed
from bridge.common.errors import InputError
from bridge.common.version import VERSION

Function = TypeVar("Function", bound=Callable[..., Any])


class Functions(dict[str, Callable[..., Any]]):
    """A backend's functions, by the name of the question that each answers. As a decorator it adds one."""

    def __call__(self, function: Function) -> Function:
        assert function.__name__ in NAMES, f"no question is named {function.__name__}"
        self[function.__name__] = function
        return function


@dataclass(frozen=True)
class Answer(Generic[Value]):
    """The value asked for. An engine adds its script, and the Gröbner basis that it used, for the cheap checks."""

    value: Value
    version: str
    basis: GroebnerBasis | None = None
    script: str | None = None


class Bound(NamedTuple):
    """A value that the user's code gets under a name. `content` has the number, or the polynomial, or the ideal's
    generators, or the list's items as further such values."""

    kind: Literal["integer", "polynomial", "ideal", "list"]
    content: Any


class Subject(NamedTuple):
    """The ideal on which the user's own code runs. Its bases are found only when they are called for."""

    target: EngineRing
    generators: Callable[[], Sequence[Frozen]]
    known_basis: Callable[[], Sequence[Frozen] | None]  # in the target's term order, if it comes cheaply
    values: Mapping[str, Bound]

    @property
    def ring(self) -> Ring:
        return self.target.ring


class Evaluated(NamedTuple):
    value: object
    warnings: list[str]


class Backend:
    """A way to answer questions. `name` is how users ask for it."""

    name: ClassVar[str]
    _functions: ClassVar[Mapping[str, Callable[..., Any]]]
    _algorithm = ""  # one of `routes.backends.ALGORITHMS`, in place of the usual one

    def objection(self, problem: Problem, question: Question[Value]) -> str | None:
        """Why this backend cannot answer the question about the problem, or None if it can."""
        if self._takes(question) or question.reduces_to is not None and self._takes(question.reduces_to()):
            return None
        return f"the {self.name} backend has no method for the {question.title}"

    def version(self) -> str:
        """The version of the program that answers. Raises BackendUnavailableError if it cannot run."""
        return VERSION

    def solve(self, problem: Problem, question: Question[Value]) -> Answer[Value]:
        """The unchecked answer to the question about the problem. Users pass this object as a `backend` instead."""
        return Answer(self._functions[question.name](problem, question), VERSION)

    def _takes(self, question: Question[Value]) -> bool:
        return question.name in self._functions

    def _by_algorithm(self, algorithm: str) -> Backend:
        """The same backend, with another of its algorithms."""
        return self

    def _is_running(self) -> bool:
        """Whether a process of this program is waiting for a question."""
        return False

    def _counts(self, question: Question[Value]) -> bool:
        """Whether it answers a question about the resolution without building one."""
        return False

    def _script(self, posed: Posed, multigraded: bool) -> str | None:
        """A stand-alone script that prints the answer, if this backend is a program that runs any."""
        return None

    def _evaluate(self, code: str, subject: Subject) -> Evaluated:
        """The value of the user's own code."""
        raise InputError("code is evaluated by an engine: name the backend macaulay2 or singular")

    def _location(self) -> tuple[str | None, list[str]]:
        """The program in use, if there is one; and why other candidates were passed over."""
        return None, []

    def _is_same_as(self, other: Backend) -> bool:
        """Whether asking both would be hearing one voice twice."""
        return type(self) is type(other)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"
