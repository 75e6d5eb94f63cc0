"""The routes to a backend: who answers a question about an ideal, and who gives the second opinion."""

from __future__ import annotations

from collections.abc import Callable

from bridge.common.errors import LimitError
from bridge.execution.ledger import LOADING_STEPS, ledger
from bridge.routes.budgets import (
    KERNELS,
    OF_A_BACKEND,
    PYTHON,
    SETUP_STEPS,
    SETUP_TO_RESOLVE,
    SHARE_OF_RIVAL,
    first_try,
    until_loading_pays,
)
from bridge.routes.route import Facts, Route, Routes

# Below the small rank, the fallback is often done before the kernels' arrays are
# made. From the large rank on it hardly ever beats their loading.
_SMALL_RANK, _LARGE_RANK = 7, 12
_REFEREE_STEPS = 15_000  # that a second opinion may take in the fallback, although the kernels are at hand
HEAVY_ENTRY = 1000  # from which the fallback may win, since it leaps over long reductions that the kernels walk


def _patience(facts: Facts) -> int:
    return LOADING_STEPS if facts.codimension < _LARGE_RANK else LOADING_STEPS // 10


_COMBINATORIAL = Route(
    "combinatorial", "a counting rule applies", lambda facts: facts.has_rule, lambda _: 0, gives_way_on=OF_A_BACKEND
)
BACKEND: Routes = (  # for binomials and monomials "auto" starts no engine
    _COMBINATORIAL,
    until_loading_pays(lambda facts: 0 if facts.has_rule else _patience(facts)),
    first_try(lambda facts: facts.codimension < _SMALL_RANK and not facts.has_rule),
    KERNELS._replace(condition=lambda facts: facts.largest_entry < HEAVY_ENTRY),
    KERNELS._replace(  # either may be far ahead, so Python's next first try lasts as long as the kernels took
        condition=lambda facts: facts.largest_entry >= HEAVY_ENTRY,
        rival="python",
        share=lambda _: SHARE_OF_RIVAL,
        report=lambda facts, steps, has_answered: ledger.tries_at(facts.kind).note_kernels(steps),
    ),
    PYTHON,
)
# Hochster's formula is far ahead on a graph's ideal. On other monomials it is so only if they overlap little.
_LAST_RESORT_STEPS = 3_000_000  # before the refusal of a resolution is passed on
LAST_RESORT = Route(
    "combinatorial", "the resolution is refused", most_steps=_LAST_RESORT_STEPS, gives_way_on=(LimitError,)
)
MONOMIAL_TABLE: Routes = (
    _COMBINATORIAL._replace(reason="the monomials are a graph's edges"),
    *(route for route in BACKEND if route.is_trial),
    KERNELS._replace(rival="combinatorial", share=lambda _: SHARE_OF_RIVAL, gives_way_on=(*OF_A_BACKEND, LimitError)),
    LAST_RESORT,
    PYTHON,
)
SECOND_OPINION: Routes = (  # the fallback is the referee, so it comes first if it is quick
    until_loading_pays(_patience),
    Route(
        "python",
        "the ideal is small",
        condition=lambda facts: ledger.kernels_are_at_hand and facts.codimension < _SMALL_RANK,
        estimate=lambda _: _REFEREE_STEPS,
        is_trial=True,
    ),
    _COMBINATORIAL,
    KERNELS,
    *(
        Route(name, "it is independent", gives_way_on=OF_A_BACKEND)
        for name in ("4ti2", "python", "singular", "macaulay2")
    ),
    Route("proof", "no other backend can answer"),
)

# Who answers about any polynomials. Each algorithm of the engines is far ahead of the others on some inputs, and
# nothing tells in advance on which. So two of them race.
ALGORITHMS = {"slim": "singular", "f4": "macaulay2", "minimal betti": "macaulay2"}
_ENGINE_STEPS = 15_000  # what the round trip to an engine is worth
_SMALL_PRIME = 2**15  # below which Macaulay2's linear algebra works
_DENSE_TERMS, _DENSE_STEPS = 10, 150_000  # of an element of a dense basis; and of the kernels' try at one
_LONG_HEAD_START = 1_000_000  # of a route that seldom loses, since a race slows both sides
_CROWD = 8  # generators for each variable
_SMALL_DEGREE = 100  # below which the special algorithms are known to hold their exponents


def _engine(name: str, reason: str, condition: Callable[[Facts], bool] = lambda _: True) -> Route:
    return Route(name, reason, condition, gives_way_on=OF_A_BACKEND)


def _is_plain(facts: Facts) -> bool:
    return facts.is_standard and facts.degree < _SMALL_DEGREE


def _suits_matrices(facts: Facts) -> bool:
    return _is_plain(facts) and 0 < facts.characteristic < _SMALL_PRIME


_SHORT_TRY = Route("python", "the work may be short", estimate=lambda _: _ENGINE_STEPS, is_trial=True)
_SINGULAR, _MACAULAY2 = _engine("singular", "it starts at once"), _engine("macaulay2", "it is an engine")
_F4 = _engine("f4", "it reduces by matrices", lambda facts: facts.is_first_basis and _suits_matrices(facts))
_SLIM = _engine("slim", "it keeps polynomials short", lambda facts: facts.is_first_basis and _is_plain(facts))
_MINIMAL_BETTI = _engine("minimal betti", "it reduces by matrices", lambda f: f.is_whole_table and _suits_matrices(f))


def _is_dense(facts: Facts) -> bool:
    """Then the kernels, which divide term by term, would only take a core from Macaulay2's matrices."""
    return facts.terms_of_element > _DENSE_TERMS and _MINIMAL_BETTI.condition(facts)


def _is_crowded(facts: Facts) -> bool:
    """So many generators, as minors are, tend to be nearly a basis, and Singular's plain algorithm confirms it best."""
    return facts.size > _CROWD * facts.codimension


GENERAL_BASIS: Routes = (  # and the minimal generators, and arithmetic
    _COMBINATORIAL,
    _SHORT_TRY._replace(condition=lambda facts: not facts.has_rule),
    _F4._replace(
        condition=lambda facts: facts.is_macaulay2_running and _F4.condition(facts) and not _is_crowded(facts),
        racers=(_SINGULAR,),
        head_start=_LONG_HEAD_START,
    ),
    _SLIM._replace(
        condition=lambda facts: facts.characteristic > 0 and _SLIM.condition(facts) and not _is_crowded(facts),
        racers=(_F4, _SINGULAR),
    ),
    _SINGULAR._replace(racers=(_MACAULAY2, _SLIM), head_start=2 * _SLIM.head_start),
    _MACAULAY2._replace(racers=(_F4,)),
    PYTHON,
)
GENERAL_RESOLUTION: Routes = (
    Route("complete intersection", "the generators may be a regular sequence", is_trial=True),
    _SHORT_TRY._replace(
        estimate=lambda _: SETUP_TO_RESOLVE if ledger.kernels_are_at_hand else _ENGINE_STEPS,
        report=lambda facts, steps, has_answered: ledger.charge(steps - SETUP_STEPS),
    ),
    _SINGULAR._replace(
        reason="it may be done before the kernels would be loaded",
        condition=lambda facts: not ledger.kernels_are_at_hand and not facts.has_fractions,
        estimate=lambda _: ledger.steps_before_loading,
        is_trial=True,
        report=lambda facts, steps, has_answered: ledger.charge(steps),
    ),
    KERNELS._replace(
        reason="it may be done before Macaulay2 would have started",
        condition=lambda facts: _is_dense(facts) and not facts.is_macaulay2_running,
        estimate=lambda _: _DENSE_STEPS,
        is_trial=True,
    ),
    _MINIMAL_BETTI._replace(condition=_is_dense, estimate=lambda _: 0),
    KERNELS._replace(condition=lambda facts: not facts.has_fractions, racers=(_MINIMAL_BETTI, _SINGULAR)),
    Route("modular", "it avoids long coefficients", lambda facts: not facts.characteristic, gives_way_on=OF_A_BACKEND),
    _SINGULAR._replace(racers=(_MACAULAY2,)),
    _MACAULAY2,
    PYTHON,
)
# Those who resolve one graph's ideal mostly go on to others, so the second question loads the kernels.
_LOOP_VERTICES = 5  # of a binomial edge ideal, from which they would have saved milliseconds
_FEW_VERTICES = 12  # up to which no such resolution is refused
BINOMIAL_EDGE_TABLE: Routes = (
    KERNELS._replace(
        reason="the basis is known",
        condition=lambda facts: ledger.kernels_are_at_hand and facts.vertices <= _FEW_VERTICES,
    ),
    Route(
        "any polynomials",
        "the kernels are not loaded",
        report=lambda facts, steps, _: ledger.charge(LOADING_STEPS if facts.vertices >= _LOOP_VERTICES else 0),
    ),
)
OF_NAMED_ENGINE: Routes = (_MINIMAL_BETTI,)  # on dense forms `res` takes up to a thousand times as long
GENERAL_OPINION: Routes = (
    _COMBINATORIAL,
    _SHORT_TRY._replace(estimate=lambda _: LOADING_STEPS),
    KERNELS,
    _SINGULAR,
    _MACAULAY2,
    PYTHON,
    Route("proof", "no other backend can answer"),
)
