"""How a command declares its parameters: as annotations, which both ways of reading a command line go by."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from types import NoneType, UnionType
from typing import Any, NamedTuple, get_args


class Option:
    """Without `flags`, it has the one that is made from the parameter's name. A flag with a slash has a second
    spelling for False. `choices` are the words that a shell completes, and fill the braces in the `help`. They are a
    function, since listing them may need modules that the command itself does not."""

    def __init__(
        self,
        *flags: str,
        help: str,
        metavar: str | None = None,
        min: int | None = None,
        choices: Callable[[], Iterable[str]] | None = None,
    ) -> None:
        self.flags, self.help, self.metavar, self.min, self.choices = flags, help, metavar, min, choices
        self.is_hidden = False


class Argument(Option):
    """One that goes by its place."""


class Parameter(NamedTuple):
    name: str
    annotation: Any  # without the declaration
    declared: Option
    default: Any

    @property
    def kind(self) -> Any:
        """The type of a value that is given."""
        kinds = get_args(self.annotation) if isinstance(self.annotation, UnionType) else [self.annotation]
        return next(kind for kind in kinds if kind is not NoneType)

    @property
    def is_required(self) -> bool:
        return self.default is inspect.Parameter.empty

    @property
    def flags(self) -> tuple[str, ...]:
        return self.declared.flags or ("--" + self.name.replace("_", "-"),)


def parameters_of(command: Callable[..., None]) -> list[Parameter]:
    found = []
    for parameter in inspect.signature(command, eval_str=True).parameters.values():
        annotation, declared = get_args(parameter.annotation)
        found.append(Parameter(parameter.name, annotation, declared, parameter.default))
    return found
