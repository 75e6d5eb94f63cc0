"""Radicals, closures, duals, symbolic powers and primes, against the known cases, brute force and theorems."""

from functools import reduce
from itertools import product
from operator import and_

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from bridge import (
    BackendTimeoutError,
    InputError,
    LimitError,
    MonomialIdeal,
    cover_ideal,
    edge_ideal,
    set_limits,
    time_limit,
)
from bridge.routes.plan import forcing
from tests.monomials.support import OPERATIONS, graphs, holds, lcm, minimal_in_box, monomial_ideals

ROUTES = pytest.mark.parametrize("route", ["python", "compiled"])


@ROUTES
@pytest.mark.parametrize("name", OPERATIONS)
def test_a_known_case(name, route):
    case = OPERATIONS[name]
    I = MonomialIdeal(case["monomials"])
    with forcing(route):
        found = {
            "radical": I.radical().exponents,
            "alexander_dual": I.alexander_dual().exponents,
            "square_closure": (I**2).integral_closure().exponents,
            "associated_primes_of_cube": (I**3).associated_primes(),
            "symbolic_cube": I.symbolic_power(3).exponents,
        }
    for key in found.keys() & case.keys():
        assert found[key] == tuple(map(tuple, case[key])), key


@ROUTES
@given(I=monomial_ideals())
def test_duals_and_primes_by_brute_force_on_kernels(route, I):
    """A divisor m of the lcm is in the dual exactly if lcm / m is outside the ideal (Miller and Sturmfels, proposition
    5.23). An associated prime is a quotient by a monomial."""
    top, primes = lcm(I), set()
    for m in product(*(range(e + 1) for e in top)):
        prime = tuple(v for v in range(len(m)) if holds(I.exponents, (*m[:v], m[v] + 1, *m[v + 1 :])))
        if not holds(I.exponents, [m[v] if v in prime else top[v] for v in range(len(m))]):
            primes.add(prime)
    with forcing(route):
        outside = lambda m: not holds(I.exponents, [a - b for a, b in zip(top, m)])  # noqa: E731
        assert I.alexander_dual().exponents == minimal_in_box(top, outside)
        assert I.associated_primes() == tuple(sorted(primes))
        assert I.minimal_primes() == tuple(sorted(p for p in primes if not any(set(q) < set(p) for q in primes)))


@pytest.mark.parametrize(
    "size, count, highest", [(3, 300, 10**4), (8, 25, 10**25), (70, 12, 1), (7, 150, 4), (1, 2, 9)]
)
def test_both_searches_agree_on_larger_ideals_on_kernels(size, count, highest):
    from random import Random

    chance = Random(size)
    rows = [
        [chance.randint(1, highest) * (chance.random() < 6 / (size + 2)) for _ in range(size)] for _ in range(count)
    ]
    if size == 3:  # in one degree, so that none divides another
        rows = [[a, b, 2 * highest - a - b] for a, b, _ in rows]
    I, duals = MonomialIdeal([row for row in rows if any(row)][: 5 if size == 70 else None]), []
    for route in "python", "compiled":
        with forcing(route):
            duals.append((I.alexander_dual().exponents, I.associated_primes()))
    assert duals[0] == duals[1] and all(duals[0])


def test_the_covers_of_a_cycle_are_counted_by_perrins_numbers():
    perrin = [3, 0, 2]
    while len(perrin) <= 30:
        perrin.append(perrin[-2] + perrin[-3])
    covers = cover_ideal(nx.cycle_graph(30))
    assert len(covers.exponents) == perrin[30] and covers.alexander_dual() == edge_ideal(nx.cycle_graph(30))


@given(monomial_ideals(most=3, highest=4))
def test_the_closure_by_scipys_linear_programs(I):
    columns = np.array(I.exponents).T

    def is_inside(m):
        return holds(I.exponents, m) or -linprog(-np.ones(columns.shape[1]), columns, m).fun > 1 - 1e-7

    assert I.integral_closure().exponents == minimal_in_box(lcm(I), is_inside)


def test_closures_by_theorems():
    maximal = MonomialIdeal(["x", "y", "z", "w"])
    assert MonomialIdeal(["x^9", "y^9", "z^9", "w^9"]).integral_closure() == maximal**9
    big = 10**30  # the midpoint is the only other lattice point of the edge
    assert MonomialIdeal([[2 * big, 0], [0, 2]]).integral_closure().exponents == ((0, 2), (big, 1), (2 * big, 0))
    # An edge ideal is normal unless two odd cycles are apart; their product is then integral (Simis, Vasconcelos and
    # Villarreal).
    cube = edge_ideal(nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))) ** 3
    assert set(cube.integral_closure().exponents) - set(cube.exponents) == {(1,) * 6}
    assert (edge_ideal(nx.wheel_graph(7)) ** 3).integral_closure() == edge_ideal(nx.wheel_graph(7)) ** 3


@given(monomial_ideals(most=4, highest=2), st.integers(1, 3))
def test_a_symbolic_power_by_saturations(I, k):
    others = ([name for v, name in enumerate(I.variables) if v not in prime] for prime in I.minimal_primes())
    assert I.symbolic_power(k) == reduce(and_, ((I**k).saturation("*".join(names) or "1") for names in others))


@given(graphs(most=7).filter(nx.number_of_edges))
def test_symbolic_powers_are_ordinary_exactly_for_bipartite_graphs(G):
    """Simis, Vasconcelos and Villarreal; for covers, Herzog, Hibi and Trung. An odd cycle of length 2k - 1 shows in the
    power k."""
    I, J = edge_ideal(G), cover_ideal(G)
    assert all(I.symbolic_power(k) == I**k for k in (1, 2, 3, 4)) == nx.is_bipartite(G) == (J.symbolic_power(2) == J**2)


@given(monomial_ideals(most=4, weighted=True, characteristics=(0, 5)))
def test_a_polarization_is_square_free_and_keeps_the_table(I):
    P = I.polarization()
    assert max(map(max, P.exponents)) == 1 and P.betti_table("python") == I.betti_table("python")
    assert P.polarization() == P.radical() == P and P.characteristic == I.characteristic
    assert I.radical().exponents == minimal_in_box((1,) * len(lcm(I)), lambda m: holds(I.exponents, [9 * e for e in m]))


def test_new_variables_take_no_name_that_is_there():
    assert MonomialIdeal(["x^2*x_1", "y"]).polarization().variables == ("x_1_", "x_2", "x_1", "y")


def test_the_zero_ideal_and_the_unit_ideal():
    zero, unit = MonomialIdeal([], variables="x y"), MonomialIdeal([[0, 0]], variables="x y")
    assert (zero.alexander_dual(), unit.alexander_dual(), zero.symbolic_power(0)) == (unit, zero, unit)
    assert (zero.associated_primes(), zero.minimal_primes(), unit.associated_primes()) == (((),), ((),), ())
    for I in zero, unit:
        assert I.radical() == I.integral_closure() == I.polarization() == I.symbolic_power(2) == I


def test_refusals_and_deadlines():
    with pytest.raises(InputError, match="negative"):
        edge_ideal([(0, 1)]).symbolic_power(-1)
    with pytest.raises(LimitError, match="variables"):
        MonomialIdeal([[10**9]]).polarization()
    with set_limits(resolution=100), pytest.raises(LimitError, match="dual has over"):
        cover_ideal(nx.cycle_graph(30))
    slow = [
        lambda: cover_ideal(nx.cycle_graph(70)),
        MonomialIdeal(["x^9999", "y^9999", "z^9999"]).integral_closure,
        lambda: edge_ideal(nx.cycle_graph(25)).symbolic_power(5),
    ]
    for work in slow:
        with pytest.raises(BackendTimeoutError), time_limit(0.2):
            work()
