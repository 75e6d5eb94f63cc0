"""The `sandpile` command: the table of commands, and the exit status of each error."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from bridge.cli import algebra, census, checking, divisors, drawing, sand
from bridge.cli.output import say
from bridge.errors import BridgeError, CrossCheckError, InputError
from bridge.version import VERSION

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    sand.info,
    sand.stabilize,
    algebra.ideal,
    algebra.hilbert,
    algebra.invariants,
    algebra.betti,
    algebra.resolve,
    divisors.divisor,
    divisors.gonality,
    checking.check,
    checking.script,
    checking.verify,
    checking.engines,
    drawing.draw,
    census.census,
):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"sandpile-bridge {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Sandpiles and lattice ideals: Groebner bases, Hilbert series and free resolutions, cross-checked.

    Example: sandpile betti complete:5
    """


def main() -> None:
    sys.set_int_max_str_digits(0)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="sandpile")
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
