"""The routes for sand, groups and divisors."""

from __future__ import annotations

from math import inf

from bridge.execution.ledger import LOADING_STEPS, ledger
from bridge.routes.budgets import KERNELS, PYTHON, SEARCH_STEPS, SHARE_OF_RIVAL, first_try, until_loading_pays
from bridge.routes.route import Facts, Route, Routes

# Sand, by the number of vertices.
ALGEBRA_VERTICES = 30  # up to which lattice reduction is quick on the whole graph, and the kernels gain little
ARRAY_VERTICES = 150  # from which NumPy and floating point pay
_LOADING_VERTICES = 1500  # from which the kernels are worth loading
_TRAPPING_DEGREE = 100  # the out-degree from which sand may be trapped in a part of a larger graph
_PARTING_WEIGHT = 2**16  # about where toppling by parts draws level, on grids and on random regular graphs
_LOADING_DROPS = 20_000  # grains times vertices, from which avalanches are worth loading the kernels
_FEWEST_DROPS = 10  # that are worth the kernels' arrays
_STEPS_OF_DROP, _VERTICES_IN_STEP = 8, 5  # one grain in Python takes these steps, and one for every so many vertices
_LARGEST_DEGREE = 2**24  # that the kernels for avalanches hold


def _steps_of_drops(grains: int, facts: Facts) -> int:
    return grains * (_STEPS_OF_DROP + facts.vertices // _VERTICES_IN_STEP)


def _drops_worth_kernels(facts: Facts) -> int:
    worth_loading = _LOADING_DROPS // facts.vertices + 1
    return min(_FEWEST_DROPS, worth_loading) if ledger.kernels_are_at_hand else worth_loading


def share_of_algebra(vertices: int, largest_degree: int) -> int:
    """The steps of algebra for each step of toppling in Python, when toppling drags on."""
    if vertices <= ALGEBRA_VERTICES:
        return 20
    return 1 if largest_degree >= _TRAPPING_DEGREE else 0


TOPPLING: Routes = (  # on a small graph the kernels take turns with Python, which leaps over runs that repeat
    until_loading_pays(lambda facts: LOADING_STEPS if facts.vertices < _LOADING_VERTICES else 0),
    first_try(lambda facts: facts.vertices < ARRAY_VERTICES),
    KERNELS._replace(rival="python", share=lambda facts: SHARE_OF_RIVAL if facts.vertices < ARRAY_VERTICES else 0),
    PYTHON,
)
# The time of toppling the whole graph grows with the weight, and that of toppling by parts with its logarithm. But the
# parts are slow if most sand that leaves a heavy edge comes back to it, as on a long path.
_PARTS = Route("parts", "a few edges are very heavy", rival="whole", share=lambda _: SHARE_OF_RIVAL)
HEAVY_EDGES: Routes = (
    _PARTS._replace(estimate=lambda _: _PARTING_WEIGHT),
    _PARTS._replace(name="whole", reason="no edge is very heavy", estimate=lambda f: f.largest_entry, rival="parts"),
)
GRID_IDENTITY: Routes = (
    KERNELS._replace(name="grid", reason="it needs neither the edges nor the script"),
    Route("toppling", "it serves every graph"),
)
AVALANCHES: Routes = (
    KERNELS._replace(
        condition=lambda facts: facts.largest_entry < _LARGEST_DEGREE,
        estimate=lambda facts: _steps_of_drops(_drops_worth_kernels(facts), facts),
    ),
    Route(
        "python",
        "there are few grains",
        estimate=lambda facts: _steps_of_drops(facts.size, facts),
        report=lambda facts, steps, has_answered: ledger.charge(_steps_of_drops(facts.size - _FEWEST_DROPS, facts)),
    ),
)

# Groups, by the generators that are left in the core.
_SMALL_CORE = 32  # up to which Hermite forms are mostly quicker than work modulo primes
_MANY_GENERATORS = 1000  # from which the whole group has long numbers, however small its core is
GROUP: Routes = (
    Route("hermite", "the core is small", estimate=lambda facts: facts.size),
    Route("primes", "its entries do not swell", estimate=lambda _: _SMALL_CORE),
)
DETERMINANT_VERTICES = 2000  # up to which a determinant takes under a minute
_WORK_OF_ARC = 4000  # for the structure, in the determinant's units; it is right for random graphs
_HEAVIEST_DEGREE = 2**40  # so that the determinant is sure to be within the limits
GROUP_ORDER: Routes = (
    Route(
        "determinant",
        "the graph is small or dense",
        condition=lambda facts: 0 < facts.largest_entry < _HEAVIEST_DEGREE,
        estimate=lambda facts: facts.vertices**3,
    ),
    Route("structure", "a sparse graph has a small core", estimate=lambda facts: _WORK_OF_ARC * facts.size),
)
SYLOW: Routes = (
    Route(
        "whole group",
        "it is known or small",
        estimate=lambda facts: 0 if facts.is_known else facts.size if facts.vertices < _MANY_GENERATORS else inf,
    ),
    Route("one prime", "it needs no long numbers", estimate=lambda _: _SMALL_CORE),
)

# Divisors. A search for a rank grows with the degree, and that of K - D is 2g - 2 less that of D.
SIDE_OF_RANK: Routes = (
    Route("direct", "the degree is below the genus", estimate=lambda facts: facts.size),
    Route("duality", "K - D has the smaller rank", estimate=lambda facts: 2 * facts.genus - 2 - facts.size),
)
RANK: Routes = (
    Route("complete graph", "a greedy rule applies", lambda facts: facts.has_rule, lambda _: 0),
    until_loading_pays(lambda facts: 0 if facts.has_rule else SEARCH_STEPS),
    KERNELS,  # whose arrays take less time than one divisor does in Python
    PYTHON,
)
GONALITY: Routes = (  # the kernels go on where Python stops, and need no setup
    until_loading_pays(lambda _: SEARCH_STEPS)._replace(report=lambda facts, steps, _: ledger.charge(steps)),
    KERNELS,
    PYTHON,
)
