"""The table of routes: each way to a result, with its name, its condition and an estimate of its work.

A condition says where a route is right, so a test can force the route on a small input. An estimate says where it is
quick. It counts the steps of `work.checkpoint`, each about a microsecond of Python, beyond those that every route needs
to write the result down. Estimates are rough, and are set to cross where the routes' measured times do.

No choice depends on a clock, so a question takes the same route on a busy machine as on an idle one. The exception is
an engine, whose steps can only be told by waiting. A choice does depend on what the process has done before: see
`execution.ledger`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from math import inf
from typing import NamedTuple

from bridge.common.errors import BackendError, BackendUnavailableError, LimitError, RouteLimitError
from bridge.execution.ledger import LOADING_STEPS, ledger


class Facts(NamedTuple):
    """What conditions and estimates go by. A caller gives those that its routes use."""

    kind: Hashable = None  # pieces of work of one kind share the ledger's memory of Python's tries
    has_rule: bool = False  # whether a theorem on graphs gives the result directly
    is_resolving: bool = False  # whether the resolution is needed, and not only the basis
    is_part: bool = False  # whether only a part of the resolution is wanted
    is_known: bool = False  # whether the ideal has its Betti table already, or the group its factors
    has_vectors: bool = False  # whether the basis is of monomials and differences of two
    is_standard: bool = False  # whether every variable has degree 1
    is_first_basis: bool = False  # whether the basis in grevlex is wanted, of any polynomials
    is_whole_table: bool = False  # whether the table by degree is wanted, and all of it
    has_fractions: bool = False  # whether the basis has any
    terms_of_element: float = 0  # of the basis, on average
    is_macaulay2_running: bool = False  # so that it needs no second to start
    characteristic: int = 0
    degree: int = 0  # the highest of a generator
    codimension: int = 0  # or a bound on it
    largest_entry: int = 0  # of a vector; of a graph, the greatest weight or degree
    weight_ratio: int = 1  # of the least variable to the lightest
    quotient_ratio: float = 1 / 4  # of the Koszul route's standard monomials to the leads; for a lattice, a guess
    size: int = 0  # the grains to drop, a divisor's degree, the exponents of some monomials, or a group's core
    count_generators: Callable[[], int] = int  # of the resolution, at the least; it takes work, and so is a function
    vertices: int = 0
    genus: int = 0
    steps_by_subsets: float = inf  # of a sum over the subsets of a graph's vertices
    steps_by_frontier: float = inf  # of the same sum in a sweep over its edges


class Route(NamedTuple):
    name: str
    reason: str  # for the log
    condition: Callable[[Facts], bool] = lambda _: True
    estimate: Callable[[Facts], float] = lambda _: inf  # if it cannot be foreseen, the route comes last
    is_trial: bool = False  # a trial comes first, and is given up after its estimate
    rival: str = ""  # a route that takes turns with this one
    share: Callable[[Facts], float] = lambda _: 1  # of this route's steps that the rival gets
    racers: tuple[Route, ...] = ()  # of which the first that can runs beside this one, if this one is slow
    head_start: int = 100_000  # the steps after which it counts as slow; most questions are over by then
    most_steps: float = inf  # after which it is given up, although it is no trial
    gives_way_on: tuple[type[Exception], ...] = ()  # errors that need not hold for the other routes
    report: Callable[[Facts, int, bool], None] | None = None  # is told its steps, and whether it gave the result


Routes = tuple[Route, ...]  # for one piece of work; of equal estimates the earlier is tried first

STEPS_TO_CHECK = 20_000_000  # for a check by plain search, if no deadline says otherwise: some twenty seconds
_SHARE_OF_RIVAL = 0.25  # it starts afresh each time, so in all it takes up to twice that
_SHARE_OF_WAY_BACK = 0.1  # for a route that is rarely the quicker one
_SETUP_STEPS = 1000  # what loaded kernels need to make their arrays, and so Python's first try once they are at hand
_SETUP_TO_RESOLVE = 4000  # the same for a resolution, where each level of the frame has arrays of its own
_SEARCH_STEPS = LOADING_STEPS // 2  # for one search in Python; one that is not done by then tends to be far from done
_OF_A_BACKEND = (BackendUnavailableError, BackendError, RouteLimitError)  # missing, crashed, or at a limit of its own


# Python or the kernels


def _until_loading_pays(patience: Callable[[Facts], int]) -> Route:
    return Route(
        "python",
        "it may be done before the kernels would be loaded",
        condition=lambda facts: not ledger.kernels_are_at_hand and patience(facts) > 0,
        estimate=lambda facts: max(_SETUP_STEPS, min(patience(facts), ledger.steps_before_loading)),
        is_trial=True,
        report=lambda facts, steps, has_answered: ledger.charge(steps - _SETUP_STEPS),
    )


def _setup_steps(facts: Facts) -> int:
    return _SETUP_TO_RESOLVE if facts.is_resolving else _SETUP_STEPS


def _first_try(is_small: Callable[[Facts], bool]) -> Route:
    """Once the kernels are at hand, and unless that has kept failing for this kind of work."""
    return Route(
        "python",
        "the work may be short",
        condition=lambda facts: ledger.kernels_are_at_hand and is_small(facts) and ledger.tries_at(facts.kind).is_due(),
        estimate=lambda facts: min(_setup_steps(facts) + ledger.tries_at(facts.kind).kernel_steps, LOADING_STEPS),
        is_trial=True,
        report=lambda facts, steps, has_answered: ledger.tries_at(facts.kind).note_python(steps, has_answered),
    )


_KERNELS = Route(
    "compiled",
    "the work is large",
    estimate=lambda _: max(_SETUP_STEPS, ledger.steps_before_loading),
    gives_way_on=_OF_A_BACKEND,
)
_PYTHON = Route("python", "it has no limits")

# Who answers a question about an ideal. Below the small rank, the fallback is often done before the kernels' arrays are
# made. From the large rank on it hardly ever beats their loading.
_SMALL_RANK, _LARGE_RANK = 7, 12
_REFEREE_STEPS = 15_000  # that a second opinion may take in the fallback, although the kernels are at hand
HEAVY_ENTRY = 1000  # from which the fallback may win, since it leaps over long reductions that the kernels walk


def _patience(facts: Facts) -> int:
    return LOADING_STEPS if facts.codimension < _LARGE_RANK else LOADING_STEPS // 10


_COMBINATORIAL = Route(
    "combinatorial", "a counting rule applies", lambda facts: facts.has_rule, lambda _: 0, gives_way_on=_OF_A_BACKEND
)
BACKEND: Routes = (  # for binomials and monomials "auto" starts no engine
    _COMBINATORIAL,
    _until_loading_pays(lambda facts: 0 if facts.has_rule else _patience(facts)),
    _first_try(lambda facts: facts.codimension < _SMALL_RANK and not facts.has_rule),
    _KERNELS._replace(condition=lambda facts: facts.largest_entry < HEAVY_ENTRY),
    _KERNELS._replace(  # either may be far ahead, so Python's next first try lasts as long as the kernels took
        condition=lambda facts: facts.largest_entry >= HEAVY_ENTRY,
        rival="python",
        share=lambda _: _SHARE_OF_RIVAL,
        report=lambda facts, steps, has_answered: ledger.tries_at(facts.kind).note_kernels(steps),
    ),
    _PYTHON,
)
# Hochster's formula is far ahead on a graph's ideal. On other monomials it is so only if they overlap little.
_LAST_RESORT_STEPS = 3_000_000  # before the refusal of a resolution is passed on
_LAST_RESORT = Route(
    "combinatorial", "the resolution is refused", most_steps=_LAST_RESORT_STEPS, gives_way_on=(LimitError,)
)
MONOMIAL_TABLE: Routes = (
    _COMBINATORIAL._replace(reason="the monomials are a graph's edges"),
    *(route for route in BACKEND if route.is_trial),
    _KERNELS._replace(
        rival="combinatorial", share=lambda _: _SHARE_OF_RIVAL, gives_way_on=(*_OF_A_BACKEND, LimitError)
    ),
    _LAST_RESORT,
    _PYTHON,
)
SECOND_OPINION: Routes = (  # the fallback is the referee, so it comes first if it is quick
    _until_loading_pays(_patience),
    Route(
        "python",
        "the ideal is small",
        condition=lambda facts: ledger.kernels_are_at_hand and facts.codimension < _SMALL_RANK,
        estimate=lambda _: _REFEREE_STEPS,
        is_trial=True,
    ),
    _COMBINATORIAL,
    _KERNELS,
    *(
        Route(name, "it is independent", gives_way_on=_OF_A_BACKEND)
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
_SMALL_DEGREE = 100  # below which the special algorithms are known to hold their exponents


def _engine(name: str, reason: str, condition: Callable[[Facts], bool] = lambda _: True) -> Route:
    return Route(name, reason, condition, gives_way_on=_OF_A_BACKEND)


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


GENERAL_BASIS: Routes = (  # and the minimal generators, and arithmetic
    _COMBINATORIAL,
    _SHORT_TRY._replace(condition=lambda facts: not facts.has_rule),
    _F4._replace(
        condition=lambda facts: facts.is_macaulay2_running and _F4.condition(facts),
        racers=(_SINGULAR,),
        head_start=_LONG_HEAD_START,
    ),
    _SLIM._replace(
        condition=lambda facts: facts.characteristic > 0 and _SLIM.condition(facts), racers=(_F4, _SINGULAR)
    ),
    _SINGULAR._replace(racers=(_MACAULAY2, _SLIM), head_start=2 * _SLIM.head_start),
    _MACAULAY2._replace(racers=(_F4,)),
    _PYTHON,
)
GENERAL_RESOLUTION: Routes = (
    Route("complete intersection", "the generators may be a regular sequence", is_trial=True),
    _SHORT_TRY._replace(
        estimate=lambda _: _SETUP_TO_RESOLVE if ledger.kernels_are_at_hand else _ENGINE_STEPS,
        report=lambda facts, steps, has_answered: ledger.charge(steps - _SETUP_STEPS),
    ),
    _SINGULAR._replace(
        reason="it may be done before the kernels would be loaded",
        condition=lambda facts: not ledger.kernels_are_at_hand and not facts.has_fractions,
        estimate=lambda _: ledger.steps_before_loading,
        is_trial=True,
        report=lambda facts, steps, has_answered: ledger.charge(steps),
    ),
    _KERNELS._replace(
        reason="it may be done before Macaulay2 would have started",
        condition=lambda facts: _is_dense(facts) and not facts.is_macaulay2_running,
        estimate=lambda _: _DENSE_STEPS,
        is_trial=True,
    ),
    _MINIMAL_BETTI._replace(condition=_is_dense, estimate=lambda _: 0),
    _KERNELS._replace(condition=lambda facts: not facts.has_fractions, racers=(_MINIMAL_BETTI, _SINGULAR)),
    Route("modular", "it avoids long coefficients", lambda facts: not facts.characteristic, gives_way_on=_OF_A_BACKEND),
    _SINGULAR._replace(racers=(_MACAULAY2,)),
    _MACAULAY2,
    _PYTHON,
)
# Those who resolve one graph's ideal mostly go on to others, so the second question loads the kernels.
_LOOP_VERTICES = 5  # of a binomial edge ideal, from which they would have saved milliseconds
_FEW_VERTICES = 12  # up to which no such resolution is refused
BINOMIAL_EDGE_TABLE: Routes = (
    _KERNELS._replace(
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
    _KERNELS,
    _SINGULAR,
    _MACAULAY2,
    _PYTHON,
    Route("proof", "no other backend can answer"),
)

# How a backend answers it. Each offers the routes that it has.
_STEPS_OF_GENERATOR = 40  # of Schreyer's frame, which has at least 2^codimension of them
_FRAME_RANK = 12  # up to which a frame gives the Hilbert series sooner than splitting the leads does
_KOSZUL_SETUP_STEPS = 10_000  # to find the quotient; half the frame's work makes up for that from codimension 9 on
_EVEN_RATIO = 1 / 2  # the quotient ratio at which the two draw level, on edge ideals and on random cubics
_UNEVEN = 4  # how much heavier than the lightest variable the least one may be, before another order pays
_SHARE_OF_TRUNCATION = 0.5  # it starts afresh each time, so in all it takes as many steps as counting


def _frame_steps(facts: Facts) -> float:
    return _STEPS_OF_GENERATOR << min(facts.codimension, 64)  # which is beyond all reach, and fits a float


SERIES: Routes = (
    Route("frame", "few variables occur in the leads", estimate=_frame_steps),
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
    share = 1 if facts.genus <= _NARROW_GENUS * facts.vertices else _SHARE_OF_WAY_BACK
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
    _KERNELS._replace(
        name="sweep",
        reason="the subsets can be listed",
        condition=lambda facts: facts.vertices <= MOST_SWEPT,
        gives_way_on=(BackendUnavailableError, LimitError),
    ),
    Route("branching", "it serves every graph"),
)
_FEW_EXPONENTS = 200  # of the generators, up to which Python may be done before the kernel's arrays are made
DUALITY: Routes = (
    _until_loading_pays(lambda _: _SEARCH_STEPS),
    _first_try(lambda facts: facts.size < _FEW_EXPONENTS),
    _KERNELS,
    _PYTHON,
)
GENERATORS: Routes = (  # the basis grows with the weight of the least variable
    Route("lightest last", "the least variable is heavy", estimate=lambda _: _UNEVEN * _SETUP_STEPS),
    Route("own order", "no variable is much lighter", estimate=lambda facts: facts.weight_ratio * _SETUP_STEPS),
)

# Which other questions are asked for an answer.
_LONG_RESOLUTION = 10  # the codimension from which dividing by parameters may be quicker than resolving
_STEPS_TO_RESOLVE, _STEPS_OF_SYZYGY = 30_000, 2  # that resolving is sure to take: to start, and for each generator


def _can_divide(facts: Facts) -> bool:
    return facts.is_standard and facts.has_vectors


def _dividing_may_win(facts: Facts) -> bool:
    return _can_divide(facts) and facts.codimension >= _LONG_RESOLUTION and not facts.is_known


AFFINE_BASIS: Routes = (
    Route("moves", "it avoids a far larger basis", rival="homogenization", share=lambda _: _SHARE_OF_WAY_BACK),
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
_BY_LINKS = Route("links", "they need no table", lambda f: f.has_rule, rival="resolving", gives_way_on=(LimitError,))
EXTREME: Routes = (  # a monomial ideal's regularity, projective dimension and Cohen-Macaulay test
    _BY_LINKS._replace(share=lambda _: _SHARE_OF_RIVAL),
    Route(
        "resolving",
        "a power has many links",
        rival="links",
        share=lambda _: _SHARE_OF_RIVAL,
        gives_way_on=(LimitError,),
    ),
    _LAST_RESORT._replace(name="links"),
)
BETTI_NUMBER: Routes = (
    Route("hochster", "one class is enough", estimate=lambda _: 0, rival="resolving", gives_way_on=(LimitError,)),
    Route("resolving", "it serves every ideal"),
)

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
    _until_loading_pays(lambda facts: LOADING_STEPS if facts.vertices < _LOADING_VERTICES else 0),
    _first_try(lambda facts: facts.vertices < ARRAY_VERTICES),
    _KERNELS._replace(rival="python", share=lambda facts: _SHARE_OF_RIVAL if facts.vertices < ARRAY_VERTICES else 0),
    _PYTHON,
)
# The time of toppling the whole graph grows with the weight, and that of toppling by parts with its logarithm. But the
# parts are slow if most sand that leaves a heavy edge comes back to it, as on a long path.
_PARTS = Route("parts", "a few edges are very heavy", rival="whole", share=lambda _: _SHARE_OF_RIVAL)
HEAVY_EDGES: Routes = (
    _PARTS._replace(estimate=lambda _: _PARTING_WEIGHT),
    _PARTS._replace(name="whole", reason="no edge is very heavy", estimate=lambda f: f.largest_entry, rival="parts"),
)
GRID_IDENTITY: Routes = (
    _KERNELS._replace(name="grid", reason="it needs neither the edges nor the script"),
    Route("toppling", "it serves every graph"),
)
AVALANCHES: Routes = (
    _KERNELS._replace(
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
    _until_loading_pays(lambda facts: 0 if facts.has_rule else _SEARCH_STEPS),
    _first_try(lambda facts: not facts.has_rule),
    _KERNELS,
    _PYTHON,
)
GONALITY: Routes = (  # the kernels go on where Python stops, and need no setup
    _until_loading_pays(lambda _: _SEARCH_STEPS)._replace(report=lambda facts, steps, _: ledger.charge(steps)),
    _KERNELS,
    _PYTHON,
)
