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
from bridge.common.errors import BridgeError, CrossCheckError, InputError
from bridge.common.version import VERSION

# Each command, with its module and its summary in the list of commands, where 64 characters fit on a line.
_COMMANDS = {
    "info": ("sand", "The sandpile group, identity and burning configuration."),
    "group": ("groups", "The sandpile group, a Sylow subgroup, or a cokernel."),
    "stabilize": ("sand", "Topple a pile of sand until it is stable."),
    "ideal": ("algebra", "The ideal's Groebner, Markov or Graver basis."),
    "hilbert": ("algebra", "The Hilbert series, h-vector and Hilbert function."),
    "invariants": ("algebra", "The dimension, degree, depth, regularity and the like."),
    "betti": ("algebra", "The Betti table of S/I, in Macaulay2's layout."),
    "resolve": ("algebra", "The minimal free resolution of S/I."),
    "divisor": ("divisors", "A divisor's reduced form, class and rank."),
    "gonality": ("gonality", "The gonality, or the divisors of a degree and a rank."),
    "check": ("checking", "Ask every usable backend the same questions, and compare."),
    "script": ("checking", "A stand-alone Macaulay2 or Singular script for a question."),
    "evaluate": ("checking", "Run your own Macaulay2 or Singular code on the ideal."),
    "verify": ("checking", "Prove a resolution, or confirm another saved value."),
    "engines": ("checking", "Which backends can run here, and why any cannot."),
    "draw": ("drawing", "A picture of a graph, sand, a table, a complex or zeros."),
    "census": ("census", "The same questions for many graphs, one JSON line each."),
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
        module, summary = _COMMANDS[name]
        application.command(short_help=summary)(getattr(import_module(f"bridge.cli.{module}"), name))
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
    """Sandpiles and polynomial ideals: Groebner bases, Hilbert series and free resolutions, cross-checked.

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
