"""What a census does about values that an earlier definition of a function gave: stop, recompute, or continue."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from bridge.census.inputs import Item
from bridge.census.settings import Settings
from bridge.census.streams import WAITING
from bridge.common.errors import InputError

CHOICES = ("stop", "recompute", "continue")


def changed_columns(earlier: Mapping[str, str | None], settings: Settings) -> list[str]:
    """A definition that was not recorded is None. That is a change only if the user would recompute."""
    return [
        name
        for name, definition in settings.definitions.items()
        if name in earlier and earlier[name] != definition and (earlier[name] or settings.on_change == "recompute")
    ]


def stop_if_changed(earlier: Mapping[str, str | None], settings: Settings, where: str) -> None:
    for name in changed_columns(earlier, settings):
        stop_for(f"the column {name!r}", earlier[name], settings.definitions[name], settings, where)


def stop_for(what: str, earlier: str | None, now: str, settings: Settings, where: str) -> None:
    if settings.on_change != "stop":
        return
    fault = f"the function for {what}, or a value that it uses, has changed since {where} was written"
    python = (earlier or now).partition(":")[0]
    if python != now.partition(":")[0]:
        fault = f"{where} was written under Python {python}, so the function for {what} may have changed unseen"
    raise InputError(
        f'{fault}. Pass on_change="recompute" to compute what is there again, or on_change="continue" to keep it and '
        "go on with the new definition"
    )


def without_changed(item: Item, settings: Settings) -> Item:
    """The input, without the values of earlier definitions if those are to be computed again."""
    if not item.known or settings.on_change != "recompute":
        return item
    changed = changed_columns(item.definitions, settings)
    return item._replace(known={key: value for key, value in item.known.items() if key not in changed})


def from_source(work: Iterable[Any], settings: Settings) -> Iterator[Any]:
    """The same inputs, which may be the lines of an earlier census."""
    for item in work:
        if item is not WAITING and item.known:
            stop_if_changed(item.definitions, settings, "the census that is the source")
            item = without_changed(item, settings)
        yield item
