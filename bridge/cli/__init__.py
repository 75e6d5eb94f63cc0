"""The `sandpile` command: the table of commands, and the exit status of each error."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import TYPE_CHECKING

from bridge.cli import plain_line
from bridge.cli.parameters import parameters_of
from bridge.common.errors import BridgeError, CrossCheckError, InputError

if TYPE_CHECKING:
    import typer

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


def _command(name: str) -> Callable[..., None]:
    return getattr(import_module(f"bridge.cli.{_COMMANDS[name][0]}"), name)


def _application(names: Iterable[str]) -> typer.Typer:
    from bridge.cli.full_line import application

    return application({name: (_command(name), _COMMANDS[name][1]) for name in names})


def __getattr__(name: str) -> typer.Typer:
    """`app` has all the commands."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _application(_COMMANDS)


def _run(words: list[str]) -> None:
    """A run loads only the command that it names."""
    named = [word for word in words[:1] if word in _COMMANDS]
    values = plain_line.values_of(words[1:], parameters_of(_command(*named))) if named else None
    if values is None:
        _application(named or _COMMANDS)(prog_name="sandpile")
    else:
        _command(*named)(**values)
        sys.exit(0)  # as Typer does


def main() -> None:
    # On its way out Python would search all of Matplotlib's or Numba's objects for cycles, which takes up to a second
    # past the deadline. Every file of ours is closed by then.
    atexit.register(gc.freeze)
    sys.set_int_max_str_digits(0)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _run(sys.argv[1:])
    except BridgeError as error:
        message = " ".join(str(error).splitlines()).replace(
            "use its homogenize() instead", "use --ideal homogenized, which is homogenize()"
        )
        print(f"error: {message}", file=sys.stderr)
        sys.exit(1 if isinstance(error, CrossCheckError) else 2 if isinstance(error, InputError) else 3)
    except MemoryError:
        print("error: out of memory", file=sys.stderr)
        sys.exit(3)
    except BrokenPipeError:  # the reader has gone, and what is left to flush must go nowhere
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
