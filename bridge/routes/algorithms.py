"""The routes within a backend. Each backend offers those that it has."""

from __future__ import annotations

from bridge.common.errors import BackendUnavailableError, LimitError
from bridge.execution.ledger import LOADING_STEPS, ledger
from bridge.routes.budgets import (
    KERNELS,
    PYTHON,
    SEARCH_STEPS,
    SETUP_STEPS,
    SHARE_OF_RIVAL,
    SHARE_OF_WAY_BACK,
    first_try,
    until_loading_pays,
)
from bridge.routes.route import Facts, Route, Routes

_STEPS_OF_GENERATOR = 40  # of Schreyer's frame, which has at least 2^codimension of them
_FRAME_RANK = 12  # up to which a frame gives the Hilbert series sooner than splitting the leads does
_DENSE_DEGREE = 2**16  # of the lcm of the leads, below which the kernel may hold every coefficient of a numerator
_DEGREES_OF_RANK = 60  # of that lcm, for each variable of a frame that draws level with the kernel
_KOSZUL_SETUP_STEPS = 10_000  # to find the quotient; half the frame's work makes up for that from codimension 9 on
_EVEN_RATIO = 1 / 2  # the quotient ratio at which the two draw level, on edge ideals and on random cubics
_UNEVEN = 4  # how much heavier than the lightest variable the least one may be, before another order pays
_SHARE_OF_TRUNCATION = 0.5  # it starts afresh each time, so in all it takes as many steps as counting


def _frame_steps(facts: Facts) -> float:
    return _STEPS_OF_GENERATOR << min(facts.codimension, 64)  # which is beyond all reach, and fits a float


SERIES: Routes = (
    Route("frame", "few variables occur in the leads", estimate=_frame_steps),
    Route(
        "dense splitting",
        "the degrees are low",
        condition=lambda facts: facts.degree < _DENSE_DEGREE,
        estimate=lambda facts: _STEPS_OF_GENERATOR << min(_FRAME_RANK, facts.degree // _DEGREES_OF_RANK),
    ),
    Route("splitting", "it needs only the leads", estimate=lambda _: _STEPS_OF_GENERATOR << _FRAME_RANK),
)
TABLE: Routes = (
    Route(
        "counting",
        "the table of an undirected graph is a count",
        estimate=lambda _: 0,
        rival="truncation",
        share=lambda _: _SHARE_OF_TRUNCATION,
        gives_way_on=(LimitError,),
    ),
    Route("partitions", "the generators are oriented partitions", lambda facts: not facts.is_part, lambda _: 0),
    Route("truncation", "the generators of a part can be listed", lambda facts: facts.is_part),
    Route("minors", "a term fits in a word", lambda facts: not facts.is_part, lambda _: 0),
    Route(
        "koszul",
        "the quotient by a regular sequence of variables may be small",
        condition=lambda facts: facts.has_vectors,
        estimate=lambda facts: _KOSZUL_SETUP_STEPS + _frame_steps(facts) * facts.quotient_ratio / _EVEN_RATIO,
    ),
    Route("frame", "it serves every basis", estimate=_frame_steps),
)
SUM_OVER_A_GRAPH: Routes = (  # for the Betti numbers or the Tutte polynomial of a 2-connected block
    Route("subsets", "the graph is dense", estimate=lambda facts: facts.steps_by_subsets),
    Route("frontier", "the graph is narrow", estimate=lambda facts: facts.steps_by_frontier),
)
SUBSETS_IN_STEP = 128  # of the kernel's sweep
MOST_SWEPT = 30  # vertices, whose subsets take 2 GB
_STEPS_OF_VERTEX = 150  # that branching takes at the least
_LOOP_STEPS = 10_000  # of one graph, after which the next one finds the kernels loaded
_NARROW_GENUS = 1.0  # for each vertex, up to which branching may well beat the sweep


def _steps_to_branch(facts: Facts) -> float:
    """As long as the sweep would take, with its loading; or a little of that if the graph has many cycles."""
    steps = (1 << facts.vertices) // SUBSETS_IN_STEP
    share = 1 if facts.genus <= _NARROW_GENUS * facts.vertices else SHARE_OF_WAY_BACK
    return share * (steps + max(0, ledger.steps_before_loading))


SUM_OVER_SUBSETS: Routes = (  # Hochster's formula for the edge ideal of a connected graph
    Route(
        "branching",
        "the graph may be narrow",
        condition=lambda f: f.vertices <= MOST_SWEPT and _steps_to_branch(f) > _STEPS_OF_VERTEX * f.vertices,
        estimate=_steps_to_branch,
        is_trial=True,
        report=lambda facts, steps, _: ledger.charge(LOADING_STEPS if steps > _LOOP_STEPS else steps),
    ),
    KERNELS._replace(
        name="sweep",
        reason="the subsets can be listed",
        condition=lambda facts: facts.vertices <= MOST_SWEPT,
        gives_way_on=(BackendUnavailableError, LimitError),
    ),
    Route("branching", "it serves every graph"),
)
_FEW_EXPONENTS = 200  # of the generators, up to which Python may be done before the kernel's arrays are made
DUALITY: Routes = (
    until_loading_pays(lambda _: SEARCH_STEPS),
    first_try(lambda facts: facts.size < _FEW_EXPONENTS),
    KERNELS,
    PYTHON,
)
_FEW_SETS = 60  # up to which the same holds for their covers
COVERS: Routes = (
    until_loading_pays(lambda _: SEARCH_STEPS),
    first_try(lambda facts: facts.size < _FEW_SETS),
    KERNELS,
    PYTHON,
)
# Halving goes by the sum of the weights. In those units, the cones take so many times as long for each further weight,
# and twice as long with so many terms as with one.
_GROWTH_OF_CONES, _TERMS_OF_CONE = 5, 60
_HALVING = Route("halving", "the weights are light", rival="cones", gives_way_on=(LimitError,))
COEFFICIENT: Routes = (  # of a Hilbert series
    _HALVING._replace(estimate=lambda facts: facts.size, share=lambda _: SHARE_OF_RIVAL),
    _HALVING._replace(
        name="cones",
        reason="the weights are heavy",
        estimate=lambda f: _GROWTH_OF_CONES ** (2 + f.codimension) * (1 + f.terms // _TERMS_OF_CONE),
        rival="halving",
        share=lambda _: SHARE_OF_WAY_BACK,
    ),
)
GENERATORS: Routes = (  # the basis grows with the weight of the least variable
    Route("lightest last", "the least variable is heavy", estimate=lambda _: _UNEVEN * SETUP_STEPS),
    Route("own order", "no variable is much lighter", estimate=lambda facts: facts.weight_ratio * SETUP_STEPS),
)
