"""The commands as an application of Typer, for help, completion and any line that is not plainly right."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

import typer

from bridge.cli.output import say
from bridge.cli.parameters import Argument, Parameter, parameters_of
from bridge.common.version import VERSION


def application(commands: Mapping[str, tuple[Callable[..., None], str]]) -> typer.Typer:
    """Each command comes with its summary."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_root)
    for name, (command, summary) in commands.items():
        app.command(name, short_help=summary)(_for_typer(command))
    return app


def _for_typer(command: Callable[..., None]) -> Callable[..., None]:
    def run(**values: Any) -> None:
        command(**values)

    parameters = [
        inspect.Parameter(p.name, inspect.Parameter.KEYWORD_ONLY, default=p.default, annotation=_annotation(p))
        for p in parameters_of(command)
    ]
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return run


def _annotation(parameter: Parameter) -> Any:
    declared = parameter.declared
    settings: dict[str, Any] = {"metavar": declared.metavar, "help": declared.help, "hidden": declared.is_hidden}
    if declared.choices is not None:
        words = list(declared.choices())
        settings |= {"help": declared.help.replace("{}", ", ".join(words)), "autocompletion": _completing(words)}
    if isinstance(declared, Argument):
        return Annotated[parameter.annotation, typer.Argument(**settings)]
    return Annotated[parameter.annotation, typer.Option(*parameter.flags, min=declared.min, **settings)]


def _completing(words: Iterable[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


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
