"""Following the table of routes: which are tried for a piece of work, in what order, and for how many steps.

The logger `bridge.plan` tells of each choice, at level INFO.
"""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from math import inf
from typing import Any, TypeVar

from bridge.common.errors import BackendTimeoutError, BackendUnavailableError, LimitError
from bridge.execution.ledger import ledger
from bridge.execution.work import Watcher, giving_up_after, watched_by
from bridge.routes.racing import first_to_finish
from bridge.routes.route import Facts, Route, Routes

Result = TypeVar("Result")
Ways = Mapping[str, Callable[[], Result]]  # the function that takes each route, by its name
Names = dict[str, None]  # of routes, in order and each once

log = logging.getLogger("bridge.plan")

_FIRST_TURN = 30_000  # steps of a route, before which no rival is worth setting up

_forced: ContextVar[tuple[str, ...]] = ContextVar("forced", default=())
_taken: ContextVar[Names | None] = ContextVar("taken", default=None)


class Declined(Exception):
    """A route has found, on a closer look, that it does not apply."""


@contextmanager
def forcing(*names: str) -> Iterator[None]:
    """For tests and benchmarks. Where any of these routes applies, only they are tried, in this order."""
    token = _forced.set(names)
    try:
        yield
    finally:
        _forced.reset(token)


@contextmanager
def routes_taken() -> Iterator[Names]:
    """Those that gave a result within the block, the outer ones first. No block around this one is told of them."""
    names: Names = {}
    token = _taken.set(names)
    try:
        yield names
    finally:
        _taken.reset(token)


def note_routes(*names: str) -> None:
    if (taken := _taken.get()) is not None:
        taken.update(dict.fromkeys(names))


def in_order(routes: Routes, facts: Facts, offered: Container[str]) -> list[Route]:
    """Those whose conditions hold: the trials, and then the others by their estimates."""
    usable = [route for route in routes if route.name in offered and route.condition(facts)]
    racers = (racer for route in usable for racer in route.racers if racer.name in offered and racer.condition(facts))
    forcible = [*usable, *racers] if _forced.get() else []
    if forced := [route for name in _forced.get() for route in forcible if route.name == name and not route.is_trial]:
        return [route._replace(reason="it is forced", rival="", racers=()) for route in forced]
    return usable if len(usable) < 2 else sorted(usable, key=lambda r: -inf if r.is_trial else r.estimate(facts))


def follow(work: str, routes: Routes, facts: Facts, ways: Ways[Result]) -> Result:
    """The result of the first route that gives one. If each declines or gives way, the last error is raised.

    >>> from bridge.routes.algorithms import SERIES
    >>> ways = {"frame": lambda: "by the frame", "splitting": lambda: "by splitting"}
    >>> follow("series", SERIES, Facts(codimension=3), ways), follow("series", SERIES, Facts(codimension=30), ways)
    ('by the frame', 'by splitting')
    """
    failure: Exception | None = None
    objection = "no condition holds"
    usable = in_order(routes, facts, ways)
    for route in usable:
        log.info("%s: trying %s, since %s", work, route.name, route.reason)
        if route.rival and not (route.share(facts) and any(other.name == route.rival for other in usable)):
            route = route._replace(rival="")
        try:
            outcome = _within_budget(route, facts, ways)
        except Declined as reason:
            log.info("%s: %s gives way: %s", work, route.name, objection := str(reason) or "it does not apply")
        except BackendTimeoutError:
            raise
        except route.gives_way_on as error:
            log.info("%s: %s gives way: %s", work, route.name, error)
            failure = error.with_traceback(None)  # which would keep that route's memory
            if route.name == "compiled" and isinstance(error, BackendUnavailableError):
                ledger.note_kernels_missing()
        else:
            if outcome is not None:
                result, names = outcome
                log.info("%s: answered by %s", work, ", ".join(names))
                note_routes(*names)
                return result
            log.info("%s: %s has used its steps", work, route.name)
    raise failure or BackendUnavailableError(f"no route gives the {work}: {objection}")


def _within_budget(route: Route, facts: Facts, ways: Ways[Result]) -> tuple[Result, Names] | None:
    """None if a trial has used its steps."""
    if not route.is_trial and route.report is None and route.most_steps == inf:
        return _taking_turns(route, facts, ways)
    outcome = None
    with giving_up_after(route.estimate(facts) if route.is_trial else route.most_steps) as budget:
        try:
            outcome = _taking_turns(route, facts, ways)
        finally:  # work that a deadline has cut off was done all the same
            if route.report is not None:
                route.report(facts, budget.spent, outcome is not None)
    return outcome


def _take(name: str, ways: Ways[Result]) -> tuple[Result, Names]:
    """The result, and the routes to it: this one, and those that it took in turn."""
    token = _taken.set(names := {name: None})
    try:
        return ways[name](), names
    finally:
        _taken.reset(token)


def _taking_turns(route: Route, facts: Facts, ways: Ways[Result]) -> tuple[Result, Names]:
    if route.racers:
        first, second = partial(_take, route.name, ways), partial(_racing, route.racers, facts, ways)
        return first_to_finish(first, second, route.head_start)
    if not route.rival:
        return _take(route.name, ways)
    turns = _Turns(route.rival, ways, route.share(facts))
    try:
        with watched_by(turns):
            return _take(route.name, ways)
    except _Overtaken as overtaken:
        whose, outcome = overtaken.args
        if whose is not turns:
            raise
        return outcome


def _racing(racers: Routes, facts: Facts, ways: Ways[Result]) -> tuple[Result, Names]:
    with routes_taken() as names:
        return follow("race", racers, facts, ways), names


class _Overtaken(Exception):
    """A rival has finished."""


class _Turns(Watcher):
    """Each time that a route has doubled its work, it waits while its rival starts afresh, with `share` times that many
    steps. So a wrong guess about the input costs a small factor, whichever way it goes."""

    def __init__(self, rival: str, ways: Ways[Any], share: float) -> None:
        self._rival, self._ways, self._share = rival, ways, share
        self._spent, self._next_turn = 0, _FIRST_TURN
        self._thread, self._is_counting = threading.get_ident(), True

    def see(self, stage: str, done: int, total: int | None, steps: int) -> None:
        if not self._is_counting:
            return
        self._spent += steps
        if self._spent >= self._next_turn and threading.get_ident() == self._thread:
            self._next_turn, self._is_counting = 2 * self._spent, False
            with suppress(Declined, LimitError):  # after which the rival gets no further turn
                with giving_up_after(self._share * self._spent):
                    raise _Overtaken(self, _take(self._rival, self._ways))
                self._is_counting = True
