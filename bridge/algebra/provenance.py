"""Who computed a value, and how it was checked."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Provenance:
    """`script` is the text that an engine ran, or None; `checks` names the checks that the value passed."""

    backend: str = ""
    version: str = ""
    seconds: float = 0.0
    script: str | None = field(default=None, repr=False)
    checks: tuple[str, ...] = ()

    def __str__(self) -> str:
        checks = f"; checked: {', '.join(self.checks)}" if self.checks else ""
        return f"{self.backend} {self.version}, {self.seconds:.3f} s{checks}"

    def to_json(self, script: bool = False) -> dict[str, object]:
        data = {"backend": self.backend, "version": self.version, "seconds": self.seconds, "checks": list(self.checks)}
        return data | {"script": self.script} if script else data
