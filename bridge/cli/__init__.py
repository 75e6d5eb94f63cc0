"""The `sandpile` command: the table of commands, and the exit status of each error."""

from __future__ import annotations

import atexit
import gc
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from bridge.cli.output import say
from bridge.errors import BridgeError, CrossCheckError, InputError
from bridge.version import VERSION

# Each command, with its module.
_COMMANDS = {
    "info": "sand",
    "stabilize": "sand",
    "ideal": "algebra",
    "hilbert": "algebra",
    "invariants": "algebra",
    "betti": "algebra",
    "resolve": "algebra",
    "divisor": "divisors",
    "gonality": "divisors",
    "check": "checking",
    "script": "checking",
    "evaluate": "checking",
    "verify": "checking",
    "engines": "checking",
    "draw": "drawing",
    "census": "census",
}


def _application(commands: Iterable[str]) -> typer.Typer:
    """Loading every command would take a fifth of a small question's time, so a run has only the one that it names."""
    application = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    application.callback()(_root)
    for name in commands:
        application.command()(getattr(import_module(f"bridge.cli.{_COMMANDS[name]}"), name))
    return application


def __getattr__(name: str) -> typer.Typer:
    """`app` has all the commands."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _application(_COMMANDS)


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"sandpile-bridge {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Sandpiles and lattice ideals: Groebner bases, Hilbert series and free resolutions, cross-checked.

    Example: sandpile betti complete:5
    """


def main() -> None:
    # On its way out Python would search all of Matplotlib's or Numba's objects for cycles, which takes up to a second
    # past the deadline. Every file of ours is closed by then.
    atexit.register(gc.freeze)
    sys.set_int_max_str_digits(0)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _application([word for word in sys.argv[1:2] if word in _COMMANDS] or _COMMANDS)(prog_name="sandpile")
    except BridgeError as error:
        message = " ".join(str(error).splitlines()).replace(
            "use its homogenize() instead", "use --ideal homogenized, which is homogenize()"
        )
        print(f"error: {message}", file=sys.stderr)
        sys.exit(1 if isinstance(error, CrossCheckError) else 2 if isinstance(error, InputError) else 3)
    except MemoryError:
        print("error: out of memory", file=sys.stderr)
        sys.exit(3)
    except KeyboardInterrupt:
        sys.exit(130)
