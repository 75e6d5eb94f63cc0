"""Default gradings of wide matrices, and Hilbert functions at huge degrees."""

import random
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge import LatticeIdeal
from bridge.algebra.cone import farkas, primitive
from bridge.algebra.denumerants import weighted_count
from bridge.algebra.lattice import Lattice, _wide_hermite
from bridge.routes.plan import forcing

matrices = st.integers(2, 12).flatmap(
    lambda n: st.lists(st.tuples(*[st.sampled_from([0, 0, 1, 2, 2, 3, 6, 35, -1])] * n), min_size=1, max_size=3)
)


@given(matrices)
def test_the_hermite_basis_of_a_kernel_as_flint_finds_it(matrix):
    assert _wide_hermite(matrix) == Lattice.kernel(matrix, len(matrix[0])).hermite


@given(matrices)
def test_default_gradings_are_those_of_the_dense_simplex_method(matrix):
    lattice = Lattice.kernel(matrix, len(matrix[0]))
    if lattice.generators:
        is_graded, solution = farkas(lattice.hermite, [-sum(row) for row in lattice.hermite])
        expected = tuple(primitive([x + solution[-1] for x in solution[:-1]])) if is_graded else None
        assert lattice.positive_grading() == expected


def test_a_wide_matrix_keeps_its_default_grading():
    """The weights are those of the dense simplex method."""
    draw = random.Random(1)
    grading = LatticeIdeal.from_kernel([[draw.randint(0, 1000) for _ in range(400)] for _ in range(3)]).grading
    assert (grading[:3], min(grading)) == ((62355379, 137284511, 43756618), 3237688)


@pytest.mark.parametrize("route", ["halving", "cones"])
@given(
    weights=st.lists(st.integers(1, 40), min_size=1, max_size=4),
    repeats=st.integers(0, 4),
    terms=st.dictionaries(st.integers(0, 300), st.integers(-5, 5), min_size=1, max_size=4),
)
def test_coefficients_by_expanding_the_series(route, weights, repeats, terms):
    weights, values = weights + weights[:1] * repeats, [1] + [0] * 300
    for w in weights:
        for degree in range(w, 301):
            values[degree] += values[degree - w]
    with forcing(route):
        assert weighted_count(list(terms.items()), weights) == sum(c * values[t] for t, c in terms.items())


def test_huge_weights_by_listing_the_heavy_variables():
    light, heavy, heavier, degree = 1_000_003, 3_000_000_019, 7_000_000_001, 10**12
    rests = (degree - a * heavy - b * heavier for a in range(degree // heavy + 1) for b in range(degree // heavier + 1))
    some = [degree - rest % light for rest in rests if rest >= 0][::5000]
    for number in some:
        rests = (number - a * heavy - b * heavier for a in range(334) for b in range(143))
        expected = sum(comb(rest // light + 3, 3) for rest in rests if rest >= 0 and rest % light == 0)
        assert weighted_count([(number, 1)], [light] * 4 + [heavy, heavier]) == expected > 0


def test_a_huge_degree_under_a_default_grading():
    """Halving takes minutes at 10^12, and can confirm a lower degree."""
    I = LatticeIdeal.from_kernel([[241, 310, 105, 738], [405, 490, 158, 92]])
    assert max(I.grading) > 10**5 and I.hilbert_function(10**12, timeout=20) > 0
    with forcing("halving"):
        expected = I.hilbert_function(300 * sum(I.grading))
    with forcing("cones"):
        assert I.hilbert_function(300 * sum(I.grading)) == expected > 0
