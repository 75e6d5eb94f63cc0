"""The budgets that all routes share, and the choice between Python and the kernels."""

from __future__ import annotations

from collections.abc import Callable

from bridge.common.errors import BackendError, BackendUnavailableError, RouteLimitError
from bridge.execution.ledger import LOADING_STEPS, ledger
from bridge.routes.route import Facts, Route

STEPS_TO_CHECK = 20_000_000  # for a check by plain search, if no deadline says otherwise: some twenty seconds
SHARE_OF_RIVAL = 0.25  # it starts afresh each time, so in all it takes up to twice that
SHARE_OF_WAY_BACK = 0.1  # for a route that is rarely the quicker one
SETUP_STEPS = 1000  # what loaded kernels need to make their arrays, and so Python's first try once they are at hand
SETUP_TO_RESOLVE = 4000  # the same for a resolution, where each level of the frame has arrays of its own
SEARCH_STEPS = LOADING_STEPS // 2  # for one search in Python; one that is not done by then tends to be far from done
OF_A_BACKEND = (BackendUnavailableError, BackendError, RouteLimitError)  # missing, crashed, or at a limit of its own


def until_loading_pays(patience: Callable[[Facts], int]) -> Route:
    return Route(
        "python",
        "it may be done before the kernels would be loaded",
        condition=lambda facts: not ledger.kernels_are_at_hand and patience(facts) > 0,
        estimate=lambda facts: max(SETUP_STEPS, min(patience(facts), ledger.steps_before_loading)),
        is_trial=True,
        report=lambda facts, steps, has_answered: ledger.charge(steps - SETUP_STEPS),
    )


def _setup_steps(facts: Facts) -> int:
    return SETUP_TO_RESOLVE if facts.is_resolving else SETUP_STEPS


def first_try(is_small: Callable[[Facts], bool]) -> Route:
    """Once the kernels are at hand, and unless that has kept failing for this kind of work."""
    return Route(
        "python",
        "the work may be short",
        condition=lambda facts: ledger.kernels_are_at_hand and is_small(facts) and ledger.tries_at(facts.kind).is_due(),
        estimate=lambda facts: min(_setup_steps(facts) + ledger.tries_at(facts.kind).kernel_steps, LOADING_STEPS),
        is_trial=True,
        report=lambda facts, steps, has_answered: ledger.tries_at(facts.kind).note_python(steps, has_answered),
    )


KERNELS = Route(
    "compiled",
    "the work is large",
    estimate=lambda _: max(SETUP_STEPS, ledger.steps_before_loading),
    gives_way_on=OF_A_BACKEND,
)
PYTHON = Route("python", "it has no limits")
