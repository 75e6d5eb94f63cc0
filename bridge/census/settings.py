"""What a census is asked to do, as it goes to every worker."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

from bridge.backends.backend import Backend
from bridge.backends.choice import is_auto, named
from bridge.census.columns import key_of
from bridge.census.keeping import Keep
from bridge.common.errors import InputError
from bridge.execution.limits import current_limits
from bridge.files.parsed import Options
from bridge.graphs import conversion
from bridge.sandpiles.ideals.kinds import Wanted

OF_READING = ("characteristic", "lattice", "sink", "directed", "format", "kernel", "ideal", "power", "symbolic_power")


@dataclass(frozen=True)
class Settings:
    compute: tuple[str, ...]
    backend: str | Backend
    compare: tuple[str | Backend, ...] | None
    check: bool
    characteristic: int
    lattice: bool
    sink: Hashable | None
    directed: bool | None
    timeout: float | None
    format: str | None = None
    kernel: bool = False
    functions: dict[str, bytes] = field(default_factory=dict)  # the user's own, pickled by value
    ideal: str | None = None
    tally: bool = False
    keep: Keep | None = None
    definitions: dict[str, str] = field(default_factory=dict)  # of the functions
    on_change: str = "stop"
    power: int | None = None
    symbolic_power: int | None = None
    limits: dict[str, int | None] = field(default_factory=current_limits)

    def options(self) -> dict[str, object]:
        """What decides the values, and so must not change on resuming. The timeout and the limits may."""
        later = {"kernel": self.kernel, "ideal": self.ideal, "tally": self.tally, "keep": self.keep and self.keep.name}
        powers = {"power": self.power, "symbolic_power": self.symbolic_power}
        return (
            {
                "compute": list(self.compute),
                "backend": "auto" if is_auto(self.backend) else named(self.backend).name,
                "compare": None if self.compare is None else [named(backend).name for backend in self.compare],
                "check": self.check,
                "characteristic": self.characteristic,
                "lattice": self.lattice,
                "sink": None if self.sink is None else conversion.label_to_json(self.sink),
                "directed": self.directed,
                "format": self.format,
            }
            | {name: value for name, value in later.items() if value}
            | {name: k for name, k in powers.items() if k is not None}
        )

    @property
    def reading(self) -> Options:
        options = Options(self.format, self.directed, self.lattice, kernel=self.kernel)
        return replace(options, as_written=self.ideal == "given", simple=self.wanted.is_of_simple_graph)

    @property
    def wanted(self) -> Wanted:
        return Wanted(self.ideal, self.power, self.symbolic_power)

    def key_of(self, column: str) -> str:
        """In a line. The user's own column has its name there, even if a built-in one has that name too."""
        return column if column in self.functions else key_of(column)

    @property
    def is_search(self) -> bool:
        """Whether only some of the lines, or their counts, are wanted."""
        return self.tally or self.keep is not None

    def inheriting(self, options: dict[str, Any]) -> Settings:
        """With the way in which an earlier census read its inputs, since its columns are taken over."""
        mine = self.options()
        inherited: dict[str, Any] = {}
        for name in OF_READING:
            old, own = options.get(name), mine.get(name)
            if own != old and own is not None and (own or name in ("sink", "directed", "power", "symbolic_power")):
                raise InputError(f"the source is a census in which {name} was {old!r}, and it cannot become {own!r}")
            inherited[name] = getattr(self, name) if old is None else conversion.label_from_json(old)
        return replace(self, **inherited)
