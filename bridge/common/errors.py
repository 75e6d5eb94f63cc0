"""Every error that the library raises on purpose."""

from typing import Any


class BridgeError(Exception):
    """The base of all errors of this library."""


class InputError(BridgeError, ValueError):
    """The input is malformed, or fails a hypothesis of the question."""


class LimitError(InputError):
    """The input is past a stated limit of the library or of an engine."""


class RouteLimitError(LimitError):
    """The input is past a limit of one route, which another route need not have."""


class IntegerLimitError(RouteLimitError):
    """A number would not fit the machine integers of a kernel or an engine."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message or "this is past the compiled backend's machine integers; the python backend has no such limit"
        )


class BackendUnavailableError(BridgeError):
    """A backend that the question needs is not installed, or does not start."""


class BackendError(BridgeError):
    """A backend failed. `script` is what it was sent, and `output` is what it printed."""

    def __init__(self, message: str, script: str | None = None, output: str | None = None) -> None:
        super().__init__(message)
        self.script = script
        self.output = output


class BackendTimeoutError(BackendError, TimeoutError):
    """No answer came within the time allowed."""

    bounds: tuple[int, int] | None = None
    """After a search for gonality, the least and the greatest value that are still possible."""

    divisor: Any = None
    """After a search for gonality, the best `Divisor` that was found. Its degree is the upper bound."""

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.script, self.output), {"bounds": self.bounds, "divisor": self.divisor}


class CrossCheckError(BridgeError):
    """An answer failed a check, or two backends disagree. `answers` holds what each backend gave, by its name."""

    def __init__(self, message: str, answers: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.answers = answers or {}


for _error in [value for value in globals().values() if isinstance(value, type) and issubclass(value, BridgeError)]:
    _error.__module__ = "bridge.errors"  # tracebacks show this path, and users' doctests hold tracebacks
