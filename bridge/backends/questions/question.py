"""What the declaration of a question says."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar, get_args, get_origin

from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.resolution import Resolution
from bridge.backends.checks import CheckedBasis, Fault
from bridge.backends.problems import Problem
from bridge.common.errors import BackendUnavailableError, InputError

Value = TypeVar("Value")


class Ask(Protocol):
    """Asks further questions with the user's choice of backend and of checking."""

    @property
    def check(self) -> bool: ...

    @property
    def is_free(self) -> bool:
        """Whether any sound route will do, a theorem included."""

    def __call__(self, problem: Problem, question: Question[Value]) -> Value: ...

    def basis(self, problem: Problem) -> GroebnerBasis:
        """In grevlex by weighted degree."""

    def knows(self, problem: Problem, question: Question[Any]) -> bool:
        """Whether the answer is at hand."""


class Posed(NamedTuple):
    """What a stand-alone script works on. It sets the variables in `affine` to 1 in the end."""

    problem: Problem
    question: Question[Any]
    affine: Sequence[int] = ()


QUESTIONS: list[type[Question[Any]]] = []  # in the order of their declarations, which is that of a census's columns
NAMES: set[str] = set()  # of those, and of the questions that are not listed


@dataclass(frozen=True)
class Question(Generic[Value]):
    """A subclass with a `name` declares one question. Its fields are the parameters, and `Value` is the type of its
    answer. docs/development.md has a worked example."""

    name: ClassVar[str]  # of the ideal's method, and of each backend's function
    title: ClassVar[str]  # in messages
    method: ClassVar[str]  # of the ideal, if not the name
    is_listed: ClassVar[bool] = True  # in QUESTIONS, as one that can be put to an ideal with no more said
    word: ClassVar[str] = ""  # for `sandpile script --question`, if not the name
    column: ClassVar[str] = ""  # in a census, if it is one
    template: ClassVar[str] = ""  # of the engines' scripts, if not the name
    needs_grading: ClassVar[bool] = True
    needs_lattice: ClassVar[bool] = False
    names_classes: ClassVar[bool] = False  # whether the answer shows each class by its least monomial, and so is large
    is_compared: ClassVar[bool] = False  # whether `cross_check` asks it
    reduces_to: ClassVar[type[Question[Any]] | None] = None  # what `derive` asks of a backend that lacks a function

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "name" in vars(cls):
            cls.title = vars(cls).get("title", cls.name.replace("_", " "))
            cls.method = vars(cls).get("method", cls.name)
            NAMES.add(cls.name)
            if cls.is_listed:
                QUESTIONS.append(cls)

    @classmethod
    def answer_type(cls) -> type:
        """The class that the declaration gives for `Value`."""
        (declared,) = get_args(cls.__orig_bases__[0])  # type: ignore[attr-defined]
        return get_origin(declared) or declared

    @property
    def is_derived(self) -> bool:
        """Whether it always goes by `derive`, so that no backend has a function for it."""
        return type(self).derive is not Question.derive and self.reduces_to is None

    def derive(self, problem: Problem, ask: Ask) -> Value:
        """The answer, from those to other questions."""
        raise BackendUnavailableError(f"the {self.title} does not follow from other questions")

    def about(self, problem: Problem) -> Question[Any]:
        """The question in the form that this problem takes."""
        return self

    def has_rule_for(self, problem: Problem) -> bool:
        """Whether the combinatorial backend has a rule for it, although the ideal is no sandpile graph's."""
        return False

    def of_unit_ideal(self, problem: Problem) -> Value:
        """No backend is asked a graded question about the unit ideal."""
        raise InputError(f"the {self.title} is not defined for the unit ideal, since S/I is 0")

    def posed(self, problem: Problem) -> Posed:
        return Posed(problem, self)

    def trimmed(self, value: Value) -> Value:
        """Just what was asked for, from a backend's answer, which may hold more."""
        return value

    def difference(self, one: Value, other: Value, first: str, second: str) -> str | None:
        """What differs between the answers of the backends `first` and `second`."""
        return None if one == other else f"it is {one} by {first} but {other} by {second}"

    def check(self, value: Value, basis: CheckedBasis) -> list[str]:
        """Hold an engine's answer against its own basis. Returns the names of the checks passed, or raises Fault."""
        return []

    def check_alone(self, value: Value, problem: Problem) -> list[str]:
        """The same for an engine's answer that comes without a basis."""
        return []

    def check_against(self, value: Value, proved: Resolution, problem: Problem) -> None:
        """Raise Fault unless the answer follows from a resolution that has been proved."""
        raise BackendUnavailableError(f"no second backend can confirm the {self.title} here, and it has no proof")

    def confirmation(self, value: Value) -> tuple[Question[Any], object]:
        """What a second backend is asked in order to confirm this answer, and what it must then say."""
        return self, value


def require_same(claimed: object, proved: object) -> None:
    if claimed != proved:
        raise Fault("it is not what the proved resolution gives")
