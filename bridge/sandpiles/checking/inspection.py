"""Running one check: it passes, fails, or is named as left out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from bridge.algebra.provenance import Provenance, note
from bridge.common.errors import BackendTimeoutError, CrossCheckError, LimitError
from bridge.execution.work import giving_up_after, seconds_left, time_limit
from bridge.routes.budgets import STEPS_TO_CHECK

_LEAST_SECONDS = 1e-3


@contextmanager
def checking(claim: str) -> Iterator[None]:
    """Record the claim as checked if the block runs to its end, and as unchecked if that takes too long.

    Under a deadline it gets half of the time that is left, so that later checks have some too.
    """
    left = seconds_left()
    reason = "it takes too long; a timeout sets how long to try"
    try:
        with (
            time_limit(left and max(left / 2, _LEAST_SECONDS)),
            giving_up_after(STEPS_TO_CHECK if left is None else inf),
        ):
            yield
            reason = ""
    except CrossCheckError as error:
        raise CrossCheckError(f"the check of {claim} failed: {error}") from None
    except BackendTimeoutError:
        reason = "the time ran out"
    except LimitError:
        reason = "it is past a limit"
    if reason:
        left_out(claim, reason)
    else:
        note(Provenance(checks=(claim,)))


def left_out(claim: str, reason: str) -> None:
    note(Provenance(unchecked=(f"{claim} ({reason})",)))


def confirm(condition: object, fault: str) -> None:
    if not condition:
        raise CrossCheckError(fault)
