"""A command's SOURCE with the shared options: reading it, and printing an answer in the style asked for."""

from __future__ import annotations

import inspect
import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, replace
from functools import wraps
from typing import Annotated, Any, TypeVar, get_args

from bridge.algebra.provenance import Provenance, Record, checks_in_words, recording
from bridge.backends.choice import is_auto, named
from bridge.cli import options
from bridge.cli.output import say, say_json, warn
from bridge.common.concurrency import cached_property
from bridge.common.errors import InputError
from bridge.common.text import Typeset, abridged_latex, latex_array, latex_text
from bridge.execution.progress import show_progress
from bridge.execution.work import check_timeout, time_limit
from bridge.files.parsed import Doubt, Ignored, Options
from bridge.files.source import Source
from bridge.graphs import conversion, families
from bridge.graphs.simple import SimpleGraph
from bridge.ideals.arguments import checked_characteristic
from bridge.ideals.lattice_ideal import AnyIdeal
from bridge.sandpiles.ideals import kinds
from bridge.sandpiles.ideals.of_simple_graphs import simple_graph_of
from bridge.sandpiles.sandpile import Sandpile

Result = TypeVar("Result")

_LATEX_ITEMS = 500


@dataclass
class Request:
    """An option that was not given is None, or False."""

    source: options.Source
    backend: options.Backend = None
    sink: options.Sink = None
    directed: options.Directed = None
    lattice: options.Lattice = False
    kernel: options.Kernel = False
    format: options.Format = None
    weight: options.Weight = None
    kind: options.Ideal = None
    characteristic: options.Characteristic = None
    timeout: options.Timeout = None
    check: options.Check = False
    json: options.Json = False
    latex: options.Latex = False
    limit: options.Limit = None
    verbose: options.Verbose = False
    name: options.Name = None
    power: options.Power = None
    symbolic_power: options.SymbolicPower = None

    def __post_init__(self) -> None:
        options.apply_limits(self.limit)
        if self.verbose:
            logging.basicConfig(format="%(message)s")
            logging.getLogger("bridge").setLevel(logging.INFO)
        check_timeout(self.timeout)
        checked_characteristic(self.characteristic or 0)
        for name in self.chosen_backend.split(","):
            if not is_auto(name):
                named(name)
        self._wanted.require_valid()
        if self.lattice and self.kernel:
            raise InputError("choose one of --lattice and --kernel")
        if self.json and self.latex:
            raise InputError("choose one of --json and --latex")
        self._record = Record()
        self._initial_order: str | None = None

    def shared_options(self, flags: Iterable[str]) -> dict[str, object]:
        return {flag: getattr(self, _field_of(flag)) for flag in flags}

    @property
    def _wanted(self) -> kinds.Wanted:
        return kinds.Wanted(self.kind, self.power, self.symbolic_power)

    @property
    def chosen_backend(self) -> str:
        return "auto" if self.backend is None else self.backend

    @property
    def is_family(self) -> bool:
        return not os.path.isfile(self.source) and families.is_family(self.source)

    @cached_property
    def _read(self) -> Source:
        found = self._as_read()
        if not self._wanted.is_of_simple_graph or not isinstance(found.subject, Sandpile | SimpleGraph):
            return found
        options.report_ignored({"--sink": self.sink}, f"on the {self.kind} ideal")
        return found._replace(subject=simple_graph_of(found.subject))

    def _as_read(self) -> Source:
        if self.is_family:
            return self._family()
        from bridge.files.declared import graph6
        from bridge.files.reading import read_source

        if self.source != "-" and not os.path.lexists(os.path.expanduser(self.source)):
            if graph6.is_word(self.source):
                return self._graph6()
            examples = ", ".join(families.EXAMPLES)
            raise InputError(f"{self.source!r} is neither a file nor a family ({examples}), nor a graph6 string")
        reading = Options(self.format, self.directed, self.lattice, self.weight, kernel=self.kernel)
        reading = replace(
            reading, as_written=self.kind == "given", name=self.name, simple=self._wanted.is_of_simple_graph
        )
        found = read_source(self.source, reading, self.sink, self.characteristic)
        for note in found.notes:
            if (
                isinstance(note, Ignored)
                or isinstance(note, Doubt)
                and not isinstance(found.subject, Sandpile | SimpleGraph)
            ):
                warn(note)
        return found._replace(notes=[note for note in found.notes if not isinstance(note, Ignored)])

    def _refuse_options_of_lattices(self) -> None:
        if self.lattice or self.kernel:
            raise InputError(
                f"{self.source} is a graph, so {'--lattice' if self.lattice else '--kernel'} does not apply"
            )

    def _graph6(self) -> Source:
        from bridge.files.declared import graph6
        from bridge.files.reading import build

        self._refuse_options_of_lattices()
        other_format = None if self.format == "graph6" else self.format
        options.report_ignored(
            {"--format": other_format, "--weight": self.weight, "--name": self.name}, "on a graph6 string"
        )
        found = graph6.read_line(self.source, 0)
        reading = Options(directed=self.directed, simple=self._wanted.is_of_simple_graph)
        return Source(build(found, reading, self.sink), [f"{found.format} string"])

    def _family(self) -> Source:
        self._refuse_options_of_lattices()
        graph = Sandpile.from_family(self.source)
        options.report_ignored(self.shared_options(["--format", "--weight", "--directed", "--name"]), "on a family")
        if self.sink is not None:
            graph = graph.with_sink(conversion.label_named(graph.vertices, self.sink))
        return Source(graph, [])

    @property
    def subject(self) -> kinds.Subject:
        return self._read.subject

    @property
    def heading(self) -> str:
        notes = self._read.notes
        return f"{self.subject} ({'; '.join(notes)})" if notes else str(self.subject)

    @property
    def about_the_source(self) -> dict[str, object]:
        """The keys with which each result in JSON starts."""
        doubts = [note for note in self._read.notes if isinstance(note, Doubt)]
        return {"source": self.heading} | ({"input_warnings": doubts} if doubts else {})

    @property
    def graph(self) -> Sandpile:
        graph = kinds.with_a_sink(self.subject)
        if not isinstance(graph, Sandpile):
            raise InputError("this needs a graph, but the source is a lattice or an ideal")
        return graph

    @cached_property
    def ideal(self) -> AnyIdeal:
        return self._wanted.raised(self._named_ideal())

    def _named_ideal(self) -> AnyIdeal:
        """A saved file stands for the ideal that it holds, unless --ideal asks for another one of its graph."""
        held = self._read.ideal
        if held is not None and self.kind in (None, "given"):
            return held
        if not isinstance(self.subject, Sandpile):
            options.report_ignored({"--ideal homogeneous": self.kind == "homogeneous"}, "on a lattice")
        characteristic = self.characteristic or 0 if held is None else held.characteristic
        order = options.term_order(self._initial_order)
        return kinds.ideal_named(self.kind, self.subject, characteristic, self.chosen_backend, self.check, order)

    def take_term_order(self, text: str | None) -> str | None:
        """With --ideal initial the term order is that ideal's. Returns what is left for the command itself."""
        self._initial_order = text if self.kind == "initial" else None
        return None if self.kind == "initial" else text

    @contextmanager
    def working(self) -> Iterator[None]:
        """Under the timeout, with a progress bar, and keeping a record of who computed and what was checked."""
        with show_progress(), time_limit(self.timeout), recording() as self._record:
            yield

    def ask(self, question: Callable[..., Result], *arguments: object, **keywords: object) -> Result:
        return question(*arguments, backend=self.chosen_backend, check=self.check, **keywords)

    def start(self, parts: Sequence[tuple[str, object]]) -> Callable[[str, object], None]:
        """Show these parts now, and return what shows one more. JSON waits for `show`."""
        if self.json:
            return lambda caption, value: None
        self._show_parts(parts)
        return lambda caption, value: say(_as_latex(caption, value) if self.latex else _as_text(caption, value))

    def show(
        self,
        parts: Sequence[tuple[str, object]],
        data: Callable[[], Mapping[str, object]],
        provenance: Provenance | None = None,
    ) -> None:
        """`parts` are (caption, value) for text and LaTeX; `data` is called only for JSON. `provenance` is that of the
        value, if the answer is one value."""
        if not self.json:
            self._show_parts(parts)
        self.finish(data, provenance)

    def finish(self, data: Callable[[], Mapping[str, object]], provenance: Provenance | None = None) -> None:
        """The end of the output: all of it in JSON, or the line on who computed it."""
        origin = provenance or self._record.summary(was_to_check=self.check)
        if self.json:
            say_json({**self.about_the_source, **data(), "provenance": origin.to_json()})
        elif provenance or self.check:
            say(f"{self._comment}computed by {origin.backend} {origin.version}{checks_in_words(origin)}")

    @property
    def _comment(self) -> str:
        return "% " if self.latex else ""

    def _show_parts(self, parts: Sequence[tuple[str, object]]) -> None:
        say(self._comment + self.heading)
        for caption, value in parts:
            say(_as_latex(caption, value) if self.latex else _as_text(caption, value))


def _as_text(caption: str, value: object) -> str:
    text = str(value)
    if not caption:
        return text
    return f"{caption}:\n{text}" if "\n" in text else f"{caption}: {text}"


def _as_latex(caption: str, value: object) -> str:
    body = abridged_latex(value, _LATEX_ITEMS) if isinstance(value, Typeset) else _latex_lines(str(value))
    heading = f"{latex_text(caption + ':')}\\quad\n" if caption else ""
    return f"\\[\n{heading}{body}\n\\]"


def _latex_lines(text: str) -> str:
    lines = [latex_text(line.strip()) for line in text.splitlines()]
    return lines[0] if len(lines) == 1 else latex_array("l", lines)


def _field_of(flag: str) -> str:
    return "kind" if flag == "--ideal" else flag.removeprefix("--").replace("-", "_")


def _hidden(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, option = get_args(parameter.annotation)
    option = copy(option)
    option.is_hidden = True
    return parameter.replace(annotation=Annotated[kind, option])


def with_source(without: Sequence[str] = ()) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Turn a function of a Request and its own options into a command with the shared options too.

    `without` has the flags that it has no use for. They are accepted with a warning, and left out of its help.
    """
    unused = list(map(_field_of, without))
    shared = list(inspect.signature(Request, eval_str=True).parameters.values())
    shared = [_hidden(parameter) if parameter.name in unused else parameter for parameter in shared]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        own = list(inspect.signature(command, eval_str=True).parameters.values())[1:]

        @wraps(command)
        def run(**values: Any) -> None:
            request = Request(**{p.name: values.pop(p.name) for p in shared})
            options.report_ignored(request.shared_options(without), f"on {command.__name__}")
            command(replace(request, **{p.name: p.default for p in shared if p.name in unused}), **values)

        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (shared[0], *own, *shared[1:])]
        del run.__wrapped__
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate
