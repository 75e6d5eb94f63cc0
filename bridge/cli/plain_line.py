"""Reading a command line that is plainly right, which spares loading Typer: that takes as long as a small question.

Any other line is left to Typer, which has the help, the messages and the rarer spellings.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bridge.cli.parameters import Argument, Parameter


def values_of(words: Sequence[str], parameters: Sequence[Parameter]) -> dict[str, Any] | None:
    """By the parameters' names. None if the line is not plain."""
    try:
        given = _given(words, parameters)
    except ValueError:
        return None
    if any(parameter.is_required and parameter.name not in given for parameter in parameters):
        return None
    return {parameter.name: parameter.default for parameter in parameters} | given


def _given(words: Sequence[str], parameters: Sequence[Parameter]) -> dict[str, Any]:
    places = [parameter for parameter in parameters if isinstance(parameter.declared, Argument)]
    flags = {
        spelling: (parameter, not is_second)
        for parameter in parameters
        if parameter not in places
        for flag in parameter.flags
        for is_second, spelling in enumerate(flag.split("/"))
    }
    given: dict[str, Any] = {}
    waiting = list(reversed(words))
    while waiting:
        word = waiting.pop()
        flag, _, value = word.partition("=")
        if word in flags and flags[word][0].kind is bool:
            given[flags[word][0].name] = flags[word][1]
        elif word in flags and waiting:
            _take(waiting.pop(), flags[word][0], given)
        elif flag in flags and flag.startswith("--") and flags[flag][0].kind is not bool and value:
            _take(value, flags[flag][0], given)
        elif places and (word == "-" or not word.startswith("-")):
            _take(word, places[0] if places[0].kind == list[str] else places.pop(0), given)
        else:
            raise ValueError(word)
    return given


def _take(word: str, parameter: Parameter, given: dict[str, Any]) -> None:
    if parameter.kind == list[str]:
        given.setdefault(parameter.name, []).append(word)
        return
    if parameter.kind is not str and not (word.isascii() and word.replace(".", "", 1).isdigit()):
        raise ValueError(word)
    given[parameter.name] = parameter.kind(word)
    if parameter.declared.min is not None and given[parameter.name] < parameter.declared.min:
        raise ValueError(word)
