"""Divisors of a given degree and rank, against the recorded brute force, the definition, and Riemann-Roch."""

import json
import random
from itertools import combinations, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridge import (
    BackendTimeoutError,
    CrossCheckError,
    InputError,
    LimitError,
    Sandpile,
    brill_noether_locus,
    canonical_divisor,
    find_divisor,
    genus,
    time_limit,
)
from bridge.routes.plan import forcing
from bridge.sandpiles.checking.divisors import DivisorChecks
from bridge.sandpiles.divisors import gonality_search
from tests.sandpiles.test_gonality import random_graph
from tests.support import CASES, adjacencies, sandpile

LOCI = json.loads((CASES / "loci.json").read_text())


@pytest.mark.parametrize("side", ["direct", "duality"])
@pytest.mark.parametrize("case", LOCI, ids=lambda case: case["name"])
def test_the_known_loci(case, side):
    G = Sandpile(case["edges"])
    assert G.divisor({0: 1, 1: -1}).order(check=True) == case["order_of_first_minus_second"]
    for known in case["loci"]:
        degree, rank = known["degree"], known["rank"]
        with forcing(side):
            locus, D = list(brill_noether_locus(G, degree, rank)), find_divisor(G, degree, rank)
        assert len(locus) == len(set(locus)) == known["classes"]
        assert D.q_reduced() in locus and D.is_effective() if locus else D is None
        assert (find_divisor(G, degree, rank, multiplicity_free=True) is not None) == known["multiplicity_free"]


@pytest.mark.parametrize("seed", range(16))
def test_every_degree_and_rank_by_the_rank_of_each_class(seed, monkeypatch):
    seeded = random.Random(seed)
    n = seeded.randint(1, 6)
    G = random_graph(seeded, n, (0, 0, 0, 1, 1, 2)) if n > 1 else Sandpile({0: []})
    G = G.with_sink(seeded.choice(G.vertices))
    if seed % 2:  # with symmetry, parts and pauses
        monkeypatch.setattr(gonality_search, "_QUICK", 1)
        monkeypatch.setattr(gonality_search, "_SLICE", 1)
    for degree in range(-1, min(2 * genus(G) + 2, 8)):
        classes = [G.divisor(c.to_dict() | {G.sink: degree - c.degree}) for c in G.superstables()]
        ranks = {D: D.rank() for D in classes}
        supports = combinations(G.vertices, degree) if degree >= 0 else ()
        free = {G.divisor(dict.fromkeys(support, 1)).q_reduced() for support in supports}
        for rank in range(-1, 4):
            expected = {D for D in classes if ranks[D] >= rank}
            assert sorted(brill_noether_locus(G, degree, rank)) == sorted(expected)
            assert sorted(brill_noether_locus(G, degree, rank, multiplicity_free=True)) == sorted(expected & free)
            for is_free, possible in (False, {D for D in expected if D.is_effective()}), (True, expected & free):
                D = find_divisor(G, degree, rank, multiplicity_free=is_free)
                assert D.q_reduced() in possible and min(D) >= 0 if possible else D is None
                assert not (is_free and D) or max(D) <= 1


@given(adjacencies(directed=False, least=3, heaviest=2), st.integers(0, 8), st.integers(0, 2))
def test_riemann_roch_pairs_the_loci(rows, degree, rank):
    G = Sandpile.from_adjacency(rows)
    K, g = canonical_divisor(G), genus(G)
    with forcing("direct"):
        dual = brill_noether_locus(G, 2 * g - 2 - degree, rank - degree + g - 1)
        assert sorted((K - D).q_reduced() for D in brill_noether_locus(G, degree, rank)) == sorted(dual)


def test_a_huge_locus_is_lazy_and_a_deadline_stops_it():
    G = Sandpile.from_family("grid:5x8")
    assert [D.rank() > 0 for D in islice(brill_noether_locus(G, 9, 1), 3)] == [True] * 3
    with pytest.raises(BackendTimeoutError), time_limit(0.3):
        list(brill_noether_locus(G, 15, 1))
    with pytest.raises(BackendTimeoutError):
        find_divisor(Sandpile.from_family("hypercube:6"), 25, timeout=0.3)


def test_extremes_and_bad_input():
    heavy = Sandpile([(0, 1, 10**30)])
    assert find_divisor(heavy, 10**20, 5).degree == 10**20 and find_divisor(heavy, 5, 10**20) is None
    with pytest.raises(LimitError):
        next(brill_noether_locus(heavy, 10**20, 5))
    for call in find_divisor, brill_noether_locus:
        with pytest.raises(InputError, match="undirected"):
            call({0: [1]}, 2, 1)
        with pytest.raises(InputError, match="the degree"):
            call([(0, 1)], 2.5, 1)


def test_the_checks_can_fail():
    G = Sandpile.from_family("complete:4")
    checks, locus = DivisorChecks(G._graph), list(brill_noether_locus(G, 3, 1))
    for wrong in (
        lambda: checks.search(None, 3, 1, False),
        lambda: checks.search(None, 3, 1, True),
        lambda: checks.search([2, 1, 0, 0], 3, 1, False),
        lambda: checks.search([3, 0, 0, 0], 3, 1, True),
        lambda: checks.locus(locus[1:], 3, 1, False),
        lambda: checks.locus([*locus, locus[0]], 3, 1, False),
    ):
        with pytest.raises(CrossCheckError):
            wrong()


def answer(*arguments):
    return json.loads(sandpile("gonality", *arguments, "--json", "--check").stdout)


def test_the_command():
    # The prism's counts are in loci.json.
    assert answer("prism:3", "--degree", 2)["divisor"] is None
    found = answer("prism:3", "--degree", 4, "--all")
    assert found["classes"] == len(found["locus"]) == 21 and "the locus" in found["provenance"]["checks"]
    assert answer("prism:3", "--all", "--start", "1,1,1,1,0,0")["classes"] == 1
    free = answer("prism:3", "--multiplicity-free")
    assert (free["multiplicity_free_gonality"], max(free["divisor"])) == (3, 1)
    assert sandpile("gonality", "prism:3", "--degree", 3, "--sequence").returncode == 2


def test_after_a_timeout_the_command_prints_a_divisor_to_start_from():
    late = sandpile("gonality", "hypercube:6", "--timeout", 2, "--json")
    found = json.loads(late.stdout)
    assert late.returncode == 3 and sum(found["divisor"]) == found["gonality_bounds"][1] and "gonality" not in found
    again = sandpile("gonality", "hypercube:6", "--timeout", 2, "--start", ",".join(map(str, found["divisor"])))
    assert again.returncode == 3 and "divisor: " in again.stdout
