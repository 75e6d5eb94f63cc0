"""The output of a command that gives several answers about the divisors of one graph."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from bridge.cli.output import number, numbers
from bridge.cli.request import Request
from bridge.common.text import abridged, plain
from bridge.graphs.conversion import label_to_json
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.sandpile import Sandpile


class Report:
    """Each answer is printed when it is known, so that a timeout loses none. The checks come after all of them."""

    def __init__(self, request: Request, G: Sandpile) -> None:
        self._request = request
        self._checks: list[Callable[[], None]] = []
        self._data: dict[str, Any] = {"vertices": list(map(label_to_json, G.vertices))}
        self._say: Callable[[str, object], None] = request.start([("vertices", ", ".join(abridged(G.vertices, plain)))])

    def add(self, name: str, value: Any, text: str | None = None) -> None:
        """With an empty text, it is in the JSON only."""
        self._data[name] = list(value) if isinstance(value, Divisor) else value
        if text is None and isinstance(value, Divisor | tuple):
            text = numbers(value)
        elif text is None:
            text = "none" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)
        if text:
            self._say(name.replace("_", " "), text)

    def add_one_of(self, name: str, caption: str, divisor: Divisor) -> None:
        """A further entry of the list that was added under this name."""
        self._data[name].append(list(divisor))
        self._say(caption, ", ".join(map(number, divisor)))

    def to_check(self, check: Callable[..., None], *arguments: object) -> None:
        self._checks.append(partial(check, *arguments))

    def finish(self) -> None:
        for check in self._checks if self._request.check else ():
            check()
        self._request.finish(lambda: self._data)
