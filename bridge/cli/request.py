"""A command's SOURCE with the shared options: reading it, and printing an answer in the style asked for."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, TypeVar

from bridge.algebra.provenance import Provenance
from bridge.backends.choice import is_auto, named
from bridge.cli import options
from bridge.cli.output import say, say_json
from bridge.errors import InputError
from bridge.files.parsed import Options
from bridge.files.reading import read_source
from bridge.graphs import conversion, families
from bridge.ideals.arguments import checked_characteristic
from bridge.ideals.lattice_ideal import LatticeIdeal
from bridge.progress import show_progress
from bridge.sandpiles.sandpile import Sandpile
from bridge.text import Typeset, latex_array, latex_text
from bridge.work import check_timeout, time_limit

Result = TypeVar("Result")

_LATEX_ITEMS = 500


@dataclass
class Request:
    source: options.Source
    backend: options.Backend = "auto"
    sink: options.Sink = None
    directed: options.Directed = None
    lattice: options.Lattice = False
    format: options.Format = None
    weight: options.Weight = None
    kind: options.Ideal = "homogeneous"
    characteristic: options.Characteristic = 0
    timeout: options.Timeout = None
    check: options.Check = False
    json: options.Json = False
    latex: options.Latex = False
    limit: options.Limit = None

    def __post_init__(self) -> None:
        options.apply_limits(self.limit)
        check_timeout(self.timeout)
        checked_characteristic(self.characteristic)
        for name in self.backend.split(","):
            if not is_auto(name):
                named(name)
        if self.kind not in options.IDEALS:
            raise InputError(f"there is no ideal {self.kind!r}; choose from {', '.join(options.IDEALS)}")
        if self.json and self.latex:
            raise InputError("choose one of --json and --latex")

    @property
    def is_family(self) -> bool:
        return not os.path.isfile(self.source) and families.is_family(self.source)

    @cached_property
    def _read(self) -> tuple[Sandpile | LatticeIdeal, str]:
        if self.is_family:
            if self.lattice:
                raise InputError(f"{self.source} is a graph, so --lattice does not apply")
            graph = Sandpile.from_family(self.source)
            if self.sink is not None:
                graph = graph.with_sink(conversion.label_named(graph.vertices, self.sink))
            return graph, str(graph)
        if self.source != "-" and not os.path.lexists(os.path.expanduser(self.source)):
            raise InputError(f"{self.source!r} is neither a file nor a family ({', '.join(families.EXAMPLES)})")
        reading = Options(self.format, self.directed, self.lattice, self.weight)
        subject, notes = read_source(self.source, reading, self.sink, self.characteristic)
        return subject, f"{subject} ({'; '.join(notes)})"

    @property
    def subject(self) -> Sandpile | LatticeIdeal:
        return self._read[0]

    @property
    def heading(self) -> str:
        return self._read[1]

    @property
    def graph(self) -> Sandpile:
        if not isinstance(self.subject, Sandpile):
            raise InputError("this needs a graph, but the source is a lattice")
        return self.subject

    @cached_property
    def ideal(self) -> LatticeIdeal:
        if self.kind == "homogeneous" and isinstance(self.subject, Sandpile):
            return self.subject.homogeneous_toppling_ideal(self.characteristic)
        given = self.subject if self.kind != "toppling" else self.graph
        affine = given.toppling_ideal(self.characteristic) if isinstance(given, Sandpile) else given
        return affine.homogenize() if self.kind == "homogenized" else affine

    @contextmanager
    def working(self) -> Iterator[None]:
        with show_progress(), time_limit(self.timeout):
            yield

    def ask(self, question: Callable[..., Result], *arguments: object, **keywords: object) -> Result:
        return question(*arguments, backend=self.backend, check=self.check, **keywords)

    def start(self, parts: Sequence[tuple[str, object]]) -> Callable[[str, object], None]:
        """Show these parts now, and return what shows one more. JSON waits for `show`."""
        if self.json:
            return lambda caption, value: None
        self.show(parts, dict)
        return lambda caption, value: say(_as_latex(caption, value) if self.latex else _as_text(caption, value))

    def show(
        self,
        parts: Sequence[tuple[str, object]],
        data: Callable[[], Mapping[str, object]],
        provenance: Provenance | None = None,
    ) -> None:
        """`parts` are (caption, value) for text and LaTeX; `data` is called only for JSON."""
        if self.json:
            say_json({"source": self.heading, **data(), **({"provenance": provenance.to_json()} if provenance else {})})
            return
        comment = "% " if self.latex else ""
        say(comment + self.heading)
        for caption, value in parts:
            say(_as_latex(caption, value) if self.latex else _as_text(caption, value))
        if provenance:
            checks = f"; checked: {', '.join(provenance.checks)}" if provenance.checks else ""
            say(f"{comment}computed by {provenance.backend} {provenance.version}{checks}")


def _as_text(caption: str, value: object) -> str:
    text = str(value)
    if not caption:
        return text
    return f"{caption}:\n{text}" if "\n" in text else f"{caption}: {text}"


def _as_latex(caption: str, value: object) -> str:
    body = value._latex(_LATEX_ITEMS) if isinstance(value, Typeset) else _latex_lines(str(value))
    heading = f"{latex_text(caption + ':')}\\quad\n" if caption else ""
    return f"\\[\n{heading}{body}\n\\]"


def _latex_lines(text: str) -> str:
    lines = [latex_text(line.strip()) for line in text.splitlines()]
    return lines[0] if len(lines) == 1 else latex_array("l", lines)


def with_source(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a function of a Request and its own options into a command with the shared options too."""
    shared = list(inspect.signature(Request, eval_str=True).parameters.values())
    own = list(inspect.signature(command, eval_str=True).parameters.values())[1:]

    @wraps(command)
    def run(**values: Any) -> None:
        command(Request(**{p.name: values.pop(p.name) for p in shared}), **values)

    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (shared[0], *own, *shared[1:])]
    del run.__wrapped__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run
