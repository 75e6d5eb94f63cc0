"""The routes from one question about an ideal to others, whose answers settle it."""

from __future__ import annotations

from bridge.common.errors import LimitError, RouteLimitError
from bridge.routes.backends import LAST_RESORT
from bridge.routes.budgets import SHARE_OF_RIVAL, SHARE_OF_WAY_BACK
from bridge.routes.route import Facts, Route, Routes

_LONG_RESOLUTION = 10  # the codimension from which dividing by parameters may be quicker than resolving
_STEPS_TO_RESOLVE, _STEPS_OF_SYZYGY = 30_000, 2  # that resolving is sure to take: to start, and for each generator


def _can_divide(facts: Facts) -> bool:
    return facts.is_standard


def _dividing_may_win(facts: Facts) -> bool:
    return _can_divide(facts) and facts.codimension >= _LONG_RESOLUTION and not facts.is_known


GENERAL_SERIES: Routes = (
    Route("one prime", "the forms are dense, and may be generic", lambda facts: not facts.is_known),
    Route("basis", "it serves every ideal"),
)
_LOW_STEPS = 10_000  # for the low degrees of a basis in Python, before an engine is asked for all of it
_LOW_DEGREES = Route("low degrees", "the higher ones do not matter", lambda facts: not facts.is_known)
MEMBERSHIP: Routes = (
    _LOW_DEGREES._replace(estimate=lambda _: _LOW_STEPS, is_trial=True),
    Route("whole basis", "it serves every polynomial", rival="low degrees", gives_way_on=(LimitError,)),
    _LOW_DEGREES,
)
AFFINE_BASIS: Routes = (
    Route("moves", "it avoids a far larger basis", rival="homogenization", share=lambda _: SHARE_OF_WAY_BACK),
    Route("homogenization", "it serves every term order"),
)
COHEN_MACAULAY: Routes = (
    Route(
        "parameters",
        "the resolution is long",
        condition=_dividing_may_win,
        estimate=lambda facts: _STEPS_TO_RESOLVE + _STEPS_OF_SYZYGY * facts.count_generators(),
        is_trial=True,
    ),
    Route("resolving", "it serves every ring", rival="parameters", share=_dividing_may_win, gives_way_on=(LimitError,)),
    Route("parameters", "the resolution is refused", _can_divide),
)
# The search for covers takes long on a narrow ideal with many of them, such as a long cycle's, whose series is quick.
_BY_COVERS = Route("covers", "they need no series", rival="series", gives_way_on=(RouteLimitError,))
_BY_SERIES = Route("series", "it serves every ideal")
HEIGHT: Routes = (_BY_COVERS._replace(share=lambda _: SHARE_OF_RIVAL), _BY_SERIES)
_NARROW = 1.2  # leads for each variable, up to which the series falls apart soon, as a tree's does
_LOW_DIMENSION = 4  # above which a cone is seldom simplicial, and finding that out takes longer
DEGREE: Routes = (
    Route("corners", "the cone may be simplicial", lambda facts: facts.dimension <= _LOW_DIMENSION),
    _BY_COVERS._replace(
        condition=lambda f: f.size > _NARROW * (f.dimension + f.codimension), share=lambda _: 2 * SHARE_OF_RIVAL
    ),
    _BY_SERIES._replace(rival="covers", share=lambda _: SHARE_OF_WAY_BACK, gives_way_on=(LimitError,)),
    _BY_COVERS._replace(reason="the series is refused", rival=""),
)
_STEPS_OF_GLANCE = 300  # for each generator, to polarize and to look for facets of different sizes
_BY_LINKS = Route("links", "they need no table", lambda f: f.has_rule, rival="resolving", gives_way_on=(LimitError,))
EXTREME: Routes = (  # the regularity, the projective dimension and the Cohen-Macaulay test
    Route(
        "links",
        "two facets may differ in size",
        condition=lambda facts: facts.is_test and not facts.has_rule,
        estimate=lambda facts: _STEPS_OF_GLANCE * facts.size,
        is_trial=True,
        gives_way_on=(LimitError,),
    ),
    Route(
        "components",
        "the leads may be nested",
        rival="resolving",
        share=lambda _: SHARE_OF_RIVAL,
        gives_way_on=(LimitError,),
    ),
    _BY_LINKS._replace(share=lambda _: SHARE_OF_RIVAL),
    Route(
        "resolving",
        "a power has many links",
        rival="links",
        share=lambda _: SHARE_OF_RIVAL,
        gives_way_on=(LimitError,),
    ),
    LAST_RESORT._replace(name="links"),
)
BETTI_NUMBER: Routes = (
    Route("hochster", "one class is enough", estimate=lambda _: 0, rival="resolving", gives_way_on=(LimitError,)),
    Route("resolving", "it serves every ideal"),
)
