"""Cokernels, Sylow subgroups and orders, against PARI's recorded answers, FLINT's Smith form, and theorems."""

import json
import random
from collections import Counter
from math import comb, gcd, prod

import flint
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st

from bridge import BackendTimeoutError, CrossCheckError, InputError, LimitError, Sandpile, cokernel
from bridge.algebra import solutions
from bridge.algebra.modular_smith import diagonal_modulo
from bridge.algebra.quotient import Quotient
from bridge.routes.plan import forcing
from bridge.sandpiles.configuration import sandpile_group
from tests.support import CASES, adjacencies

GROUPS = json.loads((CASES / "groups.json").read_text())
ROUTES = [("hermite", "whole group"), ("primes", "one prime")]
LARGE_PRIMES = 2411, 1000003, 2**61 - 1


def smith(rows):
    """By FLINT's own Smith form, which the library does not use for this."""
    form = flint.fmpz_mat(rows).snf()
    diagonal = [abs(int(form[k, k])) if k < len(rows[0]) else 0 for k in range(len(rows))]
    return tuple(d for d in diagonal if d != 1)


def p_parts(factors, p):
    return tuple(d and p ** sympy.multiplicity(p, d) for d in factors if d % p == 0)


@pytest.mark.parametrize("routes", ROUTES, ids="-".join)
@pytest.mark.parametrize("case", GROUPS, ids=lambda case: case["name"])
def test_the_known_groups(case, routes):
    sandpile_group.cache_clear()
    G = Sandpile(case["edges"]) if "edges" in case else None
    with forcing(*routes):
        for p, factors in case["sylow"].items():
            found = G.sylow_factors(int(p), check=True) if G else cokernel(case["matrix"], int(p), check=True)
            assert list(found) == factors
        assert list(G.invariant_factors() if G else cokernel(case["matrix"], check=True)) == case["invariant_factors"]


def disguised(diagonal, height, width, seeded):
    """A matrix with that diagonal, after random operations on its rows and columns."""
    matrix = np.zeros((height, width), object)
    matrix[range(len(diagonal)), range(len(diagonal))] = diagonal
    for side in [matrix, matrix.T] * 3:
        for k in range(len(side)):
            other = seeded.randrange(len(side))
            side[k] += seeded.choice([-2, -1, 1, 3]) * (other != k) * side[other]
    return matrix.tolist()


@pytest.mark.parametrize("routes", ROUTES, ids="-".join)
@given(st.integers(1, 7), st.integers(1, 7), st.randoms(use_true_random=False))
def test_any_shape_and_rank(routes, height, width, seeded):
    pieces = [0, 1, 1, 2, 3, 4, 12, 2**40, *LARGE_PRIMES]
    diagonal = [seeded.choice(pieces) * seeded.choice(pieces[1:]) for _ in range(min(height, width))]
    rows = disguised(diagonal, height, width, seeded)
    expected = smith(rows)
    with forcing(*routes):
        assert cokernel(rows, check=True) == expected
        for p in 2, 3, 5, *LARGE_PRIMES:
            assert cokernel(rows, p, check=True) == p_parts(expected, p)


@pytest.mark.parametrize("shape", [(150, 150), (140, 170), (170, 140)])
@pytest.mark.parametrize(
    "chain",
    [
        [2] * 60 + [6] * 30 + [6 * 2**30] * 2,
        [2411 * 1000003] * 3 + [2411**2 * 1000003 * 7],
        [2417] * 30 + [2417 * 1000003] * 25 + [2417 * 1000003 * 2411] * 20,
    ],
)
@pytest.mark.parametrize("free", [0, 3])
def test_a_large_matrix_of_known_factors(shape, chain, free):
    rank = min(shape) - free
    rows = disguised([1] * (rank - len(chain)) + chain, *shape, random.Random(rank))
    expected = (*chain, *[0] * (shape[0] - rank))
    assert cokernel(rows) == expected
    for p in 2, 2411, 1000003:
        assert cokernel(rows, p) == p_parts(expected, p)


@pytest.mark.parametrize("modulus", [6, 360, 2411 * 2417 * 2423])
def test_a_modulus_with_several_primes(modulus):
    first, *_, last = sympy.primefactors(modulus)
    rows = np.diag([first, modulus // first ** sympy.multiplicity(first, modulus), last, 0]).tolist()
    expected = [gcd(int(flint.fmpz_mat(rows).snf()[k, k]), modulus) for k in range(4)]
    assert diagonal_modulo(np.array(rows), modulus, "") == [d for d in expected if d < modulus]


def test_unlucky_choices_cost_only_time(monkeypatch):
    first = next(solutions.word_primes())
    with forcing("primes", "one prime"):
        assert cokernel([[first, 0, 0], [0, 2, 0], [0, 0, 0]]) == (2 * first, 0)
        assert cokernel([[first, 0, 0], [0, 2**30, 0], [0, 0, 0]], 2) == (2**30, 0)
        monkeypatch.setattr(solutions.Square, "denominators", lambda self, targets: [1])
        assert cokernel(np.diag([2411, 2411, 2411 * 6])) == (2411, 2411, 2411 * 6)


def test_the_sharper_bound_is_one():
    seeded = np.random.default_rng(0)
    for rows in seeded.integers(-9, 9, (60, 60)).tolist(), disguised([5] * 12, 12, 12, random.Random(1)):
        bits = abs(int(flint.fmpz_mat(rows).det())).bit_length()
        assert bits <= solutions._sharp_bits(rows) <= bits + 4


@given(adjacencies(most=8, heaviest=4))
def test_the_sylow_subgroups_make_up_the_group(rows):
    G = Sandpile.from_adjacency(rows)
    with forcing("one prime"):
        parts = {p: G.sylow_factors(p) for p in {2, *sympy.primefactors(G.group_order())}}
    assert all(factors == p_parts(G.invariant_factors(), p) for p, factors in parts.items())
    assert prod(map(prod, parts.values())) == G.reduced_laplacian().det()


def test_the_eleven_cube():
    """Bai (2003): 2^(n-1) - 1 factors, of which 2^(n-2) - 2^⌊(n-2)/2⌋ are Z/2; and the odd part is that of the sum of
    (Z/k)^C(n, k). The order is Kirchhoff's, from the eigenvalues 2k."""
    G = Sandpile.from_family("hypercube:11")
    even = G.sylow_factors(2)
    assert (len(even), even.count(2)) == (1023, 2**9 - 2**4)
    assert Counter(G.sylow_factors(3)) == {3: comb(11, 3) + comb(11, 6), 9: comb(11, 9)}
    assert G.group_order() == prod((2 * k) ** comb(11, k) for k in range(1, 12)) // 2**11
    assert p_parts(G.invariant_factors(), 2) == even


@pytest.mark.parametrize("name", ["torus:16x17", "circulant:301,1,20,77", "kneser:9,3", "paley:81", "rook:7x8"])
def test_the_order_and_the_full_laplacian_of_a_larger_graph(name):
    G = Sandpile.from_family(name)
    laplacian = nx.laplacian_matrix(G.to_networkx())
    assert G.group_order() == flint.fmpz_mat(laplacian.toarray()[1:, 1:].tolist()).det()
    assert cokernel(laplacian) == (*G.invariant_factors(), 0)


@pytest.mark.parametrize("heaviest", [12, 3000, 10**7])
def test_a_weighted_tree_is_the_sum_of_its_edges(heaviest):
    """The group of a graph is the sum of those of its blocks, and an edge of weight w has Z/w."""
    seeded = random.Random(heaviest)
    choices = [seeded.randint(2, heaviest) for _ in range(12)]
    edges = [(v, seeded.randrange(v), seeded.choice(choices)) for v in range(1, 150)]
    G, weights = Sandpile(edges), [w for _, _, w in edges]
    for p in sympy.primefactors(prod(choices)):
        assert G.sylow_factors(p) == p_parts(G.invariant_factors(), p) == tuple(sorted(p_parts(weights, p)))
    assert G.group_order() == prod(weights)


@pytest.mark.parametrize("modulus", [2**5, 6, 2411 * 2417, 2**70])
@pytest.mark.parametrize("shape", [(90, 90), (100, 80)])
def test_a_sparse_matrix_modulo_a_number(shape, modulus):
    seeded = np.random.default_rng(1)
    matrix = seeded.choice([2, 3, -4, 5, 2411], shape) * (seeded.random(shape) < 0.035)
    factors = Quotient([{j: int(x) for j, x in enumerate(row) if x} for row in matrix], shape[1])._diagonalize(False)[0]
    parts = [  # the Hermite route's diagonal is in no order, so it is compared prime by prime
        (sorted(gcd(d, p**k) for d in factors if gcd(d, p**k) > 1), p**k) for p, k in sympy.factorint(modulus).items()
    ]
    found = diagonal_modulo(matrix, modulus, "")
    found += [modulus] * (shape[1] - len(found))
    assert all([gcd(d, power) for d in found if gcd(d, power) > 1] == part for part, power in parts)


def test_each_kind_of_matrix():
    rows = [[2, 0], [4, 6], [0, 0]]
    twice = scipy.sparse.coo_array((np.array([100, 100, 3, -3], np.int8), ([0, 0, 1, 1], [0, 0, 1, 1])))
    kinds = np.array, sympy.Matrix, sympy.SparseMatrix, pd.DataFrame, flint.fmpz_mat, scipy.sparse.csr_matrix
    assert {cokernel(kind(rows)) for kind in kinds} == {cokernel(np.array(rows, float))} == {(2, 6, 0)}
    assert cokernel(twice) == (200, 0) and cokernel([]) == () and cokernel(np.zeros((2, 0))) == (0, 0)
    assert cokernel(2 * scipy.sparse.eye_array(3, dtype=int)) == (2, 2, 2)
    assert cokernel(scipy.sparse.eye_array(50_000, 49_999, dtype=int)) == (0,)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: cokernel([[1, 2], [3]]), "ragged"),
        (lambda: cokernel(scipy.sparse.csr_array([[0, 0.5]])), "entry 2 of row 1"),
        (lambda: cokernel(flint.nmod_mat([[1]], 5)), "must be an integer"),
        (lambda: cokernel([[2]], 4), "4 is not prime"),
        (lambda: cokernel([[2]], 0), "0 is not prime"),
        (lambda: Sandpile.from_family("cube").sylow_factors(-2), "not prime"),
        (lambda: Sandpile.from_family("cube").divisor({0: 1}).order(), "infinite order"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_deadline_and_a_limit():
    with pytest.raises(BackendTimeoutError):
        Sandpile.from_family("hypercube:12").sylow_factors(2, timeout=0.2)
    with pytest.raises(LimitError, match="smith_steps"):
        Sandpile.from_family("hypercube:15").sylow_factors(2)


@given(adjacencies(most=4), st.lists(st.integers(-3, 3), min_size=4, max_size=4))
def test_an_order_is_the_first_multiple_that_is_zero(rows, chips):
    G, some = Sandpile.from_adjacency(rows), chips[: len(rows) - 1]
    for element in G.divisor([*some, -sum(some)]), G.configuration(some):
        order, zero = element.order(check=True), 0 * element
        assert (order * element).is_equivalent(zero)
        assert not any((order // p * element).is_equivalent(zero) for p in sympy.primefactors(order))


@pytest.mark.parametrize("wrong", [(2, 0), (2, 2, 0), (2, 8, 0), (4, 0), (2, 0, 0), (2, 4), (2, 4, 4)])
def test_the_check_finds_wrong_factors(wrong, monkeypatch):
    monkeypatch.setattr(Quotient, "cyclic_factors", lambda self, p: wrong)
    for p in None, 2:
        with pytest.raises(CrossCheckError):
            cokernel([[2, 2, 0], [2, 6, 0], [4, 8, 0]], p, check=True)


@pytest.mark.parametrize("graph", [nx.cycle_graph(6), {0: {1: 6}, 1: {0: 12}}])
@pytest.mark.parametrize("wrong", [3, 12])
def test_the_check_finds_a_wrong_order(graph, wrong, monkeypatch):
    D = Sandpile(graph).divisor({0: 1, 1: -1})
    assert D.order(check=True) == 6
    monkeypatch.setattr(Quotient, "orders", lambda self, vectors: [wrong])
    with pytest.raises(CrossCheckError):
        D.order(check=True)
