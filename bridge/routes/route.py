"""What the table of routes holds: each way to a result, with its name, its condition and an estimate of its work.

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


class Facts(NamedTuple):
    """What conditions and estimates go by. A caller gives those that its routes use."""

    kind: Hashable = None  # pieces of work of one kind share the ledger's memory of Python's tries
    has_rule: bool = False  # whether a theorem on graphs gives the result directly
    is_resolving: bool = False  # whether the resolution is needed, and not only the basis
    is_part: bool = False  # whether only a part of the resolution is wanted
    is_test: bool = False  # whether the question is only if the ring is Cohen-Macaulay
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
    dimension: int = 0
    codimension: int = 0  # or a bound on it
    largest_entry: int = 0  # of a vector; of a graph, the greatest weight or degree
    weight_ratio: int = 1  # of the least variable to the lightest
    quotient_ratio: float = 1 / 4  # of the Koszul route's standard monomials to the leads; for a lattice, a guess
    size: int = 0  # the grains to drop, a divisor's degree, a group's core, or how much is given
    terms: int = 0  # of a Hilbert numerator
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
