"""Each route of the table is forced on small inputs, and must give what the fallback or plain toppling does."""

import logging
from itertools import combinations, product

import networkx as nx
import pytest

from bridge import (
    Ideal,
    LatticeIdeal,
    MonomialIdeal,
    Sandpile,
    avalanches,
    binomial_edge_ideal,
    cokernel,
    edge_ideal,
    gonality,
    parking_ideal,
    tutte_polynomial,
)
from bridge.backends.combinatorial.covers import smallest_size
from bridge.execution.ledger import ledger
from bridge.graphs import families
from bridge.routes import algorithms, backends, questions, sand
from bridge.routes.plan import forcing
from bridge.routes.route import Route
from tests import oracles
from tests.support import any_build, sandpile

# The six-vertex projective plane, whose table depends on the field (Reisner).
FACETS = [{*map(int, f)} for f in ["012", "023", "034", "045", "015", "124", "235", "134", "245", "135"]]
PLANE = [[int(v in face) for v in range(6)] for face in combinations(range(6), 3) if set(face) not in FACETS]

GRAPHS = [lambda name=name: Sandpile.from_family(name).homogeneous_toppling_ideal() for name in ("house", "wheel:4")]
CURVES = [
    lambda: LatticeIdeal.from_kernel([[1] * 5, range(5)]),
    lambda: LatticeIdeal.from_kernel([[5, 7, 9, 11]], characteristic=3),
    lambda: LatticeIdeal([[2, -2, 0], [0, 3, -3]]),
]
QUARTIC = lambda: LatticeIdeal.from_kernel([[1, 1, 1, 1], [0, 1, 3, 4]])  # noqa: E731
GIVEN = [
    lambda: MonomialIdeal(PLANE),
    lambda: MonomialIdeal(PLANE, characteristic=2),
    lambda: MonomialIdeal([[2, 1, 0], [0, 3, 1], [1, 0, 2]], grading=[1, 2, 3]),
    lambda: parking_ideal(Sandpile.from_family("house")),
    lambda: LatticeIdeal.from_kernel([[6, 7, 8, 15]]).tangent_cone(),
]
PETERSEN = lambda: edge_ideal(nx.petersen_graph())  # noqa: E731
MINORS = lambda: binomial_edge_ideal(nx.house_graph())  # noqa: E731
AFFINE = [lambda: LatticeIdeal([[3, -1, 0], [1, 1, 2]]), lambda: LatticeIdeal.from_kernel([[3, 4, 5]])]
ALL = [*GRAPHS, *CURVES, QUARTIC, *GIVEN]
TABLES, SERIES = ["betti_table", "multigraded_betti_table"], ["hilbert_series", "multigraded_hilbert_series"]
PART = {"max_length": 2, "max_degree": 5}

# (table, route): the backend, the ideals, the questions and their keywords
ON_IDEALS = {
    ("BACKEND", "combinatorial"): ("auto", GRAPHS, [*TABLES, *SERIES, "groebner_basis"], {}),
    ("BACKEND", "python"): ("auto", ALL, ["betti_table"], {}),
    ("BACKEND", "compiled"): ("auto", ALL, ["betti_table", "minimal_generators"], {}),
    **{
        ("MONOMIAL_TABLE", name): ("auto", GIVEN[:3], ["betti_table"], {})
        for name in ("combinatorial", "python", "compiled")
    },
    **{
        ("SUM_OVER_SUBSETS", name): ("combinatorial", [PETERSEN], ["betti_table"], {})
        for name in ("branching", "sweep")
    },
    ("TABLE", "minors"): ("compiled", [MINORS], ["betti_table"], {}),
    ("SERIES", "frame"): ("compiled", ALL, SERIES, {}),
    ("SERIES", "dense splitting"): ("compiled", ALL, ["hilbert_series"], {}),
    ("SERIES", "splitting"): ("compiled", ALL, SERIES, {}),
    ("TABLE", "counting"): ("combinatorial", GRAPHS, ["betti_table"], PART),
    ("TABLE", "partitions"): ("combinatorial", GRAPHS, ["multigraded_betti_table"], {}),
    ("TABLE", "truncation"): ("combinatorial", GRAPHS, TABLES, PART),
    ("TABLE", "koszul"): ("compiled", [*GRAPHS, *CURVES, *GIVEN], TABLES, {}),
    ("TABLE", "frame"): ("compiled", ALL, TABLES, {}),
    ("SUM_OVER_A_GRAPH", "subsets"): ("combinatorial", GRAPHS, ["betti_table"], {}),
    ("SUM_OVER_A_GRAPH", "frontier"): ("combinatorial", GRAPHS, ["betti_table"], {}),
    ("GENERATORS", "lightest last"): ("compiled", CURVES, ["minimal_generators"], {}),
    ("GENERATORS", "own order"): ("compiled", CURVES, ["minimal_generators"], {}),
    ("AFFINE_BASIS", "moves"): ("auto", AFFINE, ["groebner_basis"], {}),
    ("AFFINE_BASIS", "homogenization"): ("auto", AFFINE, ["groebner_basis"], {}),
}


@pytest.mark.parametrize("entry", ON_IDEALS, ids="-".join)
def test_a_route_to_a_value_on_kernels(entry):
    backend, ideals, asked, keywords = ON_IDEALS[entry]
    for ideal in ideals:
        for question in asked:
            with forcing(entry[1]):
                value = getattr(ideal(), question)(backend, **keywords)
            assert entry[1] in value.provenance.route.split(", ")
            assert value == getattr(ideal(), question)("python", **keywords)


def rows_of(graph):
    return nx.to_numpy_array(graph, dtype=int).tolist()


def stabilized(graph, heavy=1):
    """By the route, and by plain toppling."""
    rows = rows_of(graph)
    rows[0][1] = rows[1][0] = heavy
    pile = [(sum(row) + 3) * (v % 3 == 0) for v, row in enumerate(rows[:-1])]
    return tuple(Sandpile.from_adjacency(rows).configuration(pile).stabilize()), plainly_stable(rows, pile)


def plainly_stable(rows, pile):
    return oracles.stabilize(rows, pile)[0]


def identity():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(families, "_ARRAY_EDGES", 0)  # so that a small grid counts as a large one
        G = Sandpile.from_family("sinkgrid:13x12")
    twice = 2 * G.maximal_stable()
    return G.identity(), (twice - twice.stabilize()).stabilize()  # equivalent to 0, and reached from the maximum


def dropped():
    rows = rows_of(nx.wheel_graph(5))
    G = Sandpile.from_adjacency(rows)
    run = avalanches(G.maximal_stable(), 30, seed=1)
    pile = [x + list(run.vertex).count(v) for v, x in enumerate(G.maximal_stable())]
    return tuple(run.last), plainly_stable(rows, pile)


def ranks(graph):
    rows, divisors = rows_of(graph), [(2, 0, 0, 0, 0), (1, 1, 1, 0, 0), (3, -1, 2, 0, 1)]
    return [Sandpile.from_adjacency(rows).divisor(D).rank() for D in divisors], [
        oracles.rank(rows, D) for D in divisors
    ]


def cohen_macaulay():
    ideals = [QUARTIC, lambda: LatticeIdeal.from_kernel([[1] * 6, [0, 1, 2, 0, 1, 3], [0, 0, 0, 1, 2, 2]]), permanents]
    return [I().is_cohen_macaulay() for I in ideals], [I().is_cohen_macaulay("python") for I in ideals]


def betti_numbers():
    expected = QUARTIC().multigraded_betti_table("python")
    return {(i, D): QUARTIC().betti_number(i, D) for i, D in expected}, dict(expected)


def extremes():
    return [I().depth() for I in GIVEN[:3]], [I().depth("python") for I in GIVEN[:3]]


def regularities():
    ideals = [QUARTIC, lambda: MonomialIdeal(["x^2", "x*y^3", "x*y^2*z^4"])]
    return [I().regularity() for I in ideals], [I().regularity("python") for I in ideals]


def degrees(*ideals):
    return [(I().dimension(), I().degree()) for I in ideals], [
        (I().dimension("python"), I().degree("python")) for I in ideals
    ]


def generic_series():
    I = Ideal(["(a + 2*b + 3*c + 4*d)^2", "(a - b + 5*c + 7*d)^3"])
    return I.hilbert_series().numerator, {0: 1, 2: -1, 3: -1, 5: 1}  # of a complete intersection


def members():
    I = Ideal(["x^2 - y*z", "x*y - z^2"])
    return ["y^2*z - x*z^2" in I, "y^3" in I], [True, False]


def change():
    """There are 292 ways to change a dollar."""
    return Ideal(["0"], variables="a b c d e", grading=[1, 5, 10, 25, 50]).hilbert_function(100), 292


def minors():
    ledger.note_kernels_loaded()
    return MINORS().betti_table(), MINORS().betti_table("python")


def covers():
    """The Petersen graph has 15 maximal independent sets."""
    return len(PETERSEN().alexander_dual().exponents), 15


def tutte():
    return tutte_polynomial(nx.house_graph()).as_expr().expand(), nx.tutte_polynomial(nx.house_graph()).expand()


# (table, route): a function that gives the value, and then the same from elsewhere
ON_THE_REST = {
    **{("COHEN_MACAULAY", name): cohen_macaulay for name in ("parameters", "resolving")},
    **{("EXTREME", name): extremes for name in ("links", "resolving")},
    ("EXTREME", "components"): regularities,
    **{
        (table, name): lambda: degrees(PETERSEN, GIVEN[2])
        for table in ("HEIGHT", "DEGREE")
        for name in ("covers", "series")
    },
    ("DEGREE", "corners"): lambda: degrees(QUARTIC),
    **{("COVERS", name): lambda: (smallest_size([0b011, 0b110, 0b101]), 2) for name in ("python", "compiled")},
    **{("GENERAL_SERIES", name): generic_series for name in ("one prime", "basis")},
    **{("MEMBERSHIP", name): members for name in ("low degrees", "whole basis")},
    **{("COEFFICIENT", name): change for name in ("halving", "cones")},
    **{
        ("GROUP_ORDER", name): lambda: (Sandpile.from_family("complete:6").group_order(), 6**4)
        for name in ("determinant", "structure")
    },
    **{("BINOMIAL_EDGE_TABLE", name): minors for name in ("compiled", "any polynomials")},
    **{("DUALITY", name): covers for name in ("python", "compiled")},
    **{("BETTI_NUMBER", name): betti_numbers for name in ("hochster", "resolving")},
    **{("SUM_OVER_A_GRAPH", name): tutte for name in ("subsets", "frontier")},
    **{("TOPPLING", name): lambda: stabilized(nx.wheel_graph(60)) for name in ("python", "compiled")},
    **{("HEAVY_EDGES", name): lambda: stabilized(nx.wheel_graph(151), 5000) for name in ("parts", "whole")},
    **{("GRID_IDENTITY", name): identity for name in ("grid", "toppling")},
    **{("AVALANCHES", name): dropped for name in ("python", "compiled")},
    **{("SIDE_OF_RANK", name): lambda: ranks(nx.wheel_graph(5)) for name in ("direct", "duality")},
    **{("RANK", name): lambda: ranks(nx.complete_graph(5)) for name in ("complete graph", "python", "compiled")},
    **{("GROUP", name): lambda: (cokernel([[2, 4], [6, 8]]), (2, 4)) for name in ("hermite", "primes")},
    **{("SYLOW", name): lambda: (cokernel([[6, 0], [0, 4]], 2), (2, 4)) for name in ("whole group", "one prime")},
    # The gonality of an m by n grid is the lesser of the two (van Dobben de Bruyn and Gijswijt).
    **{("GONALITY", name): lambda: (gonality(Sandpile.from_family("grid:4x5")), 4) for name in ("python", "compiled")},
}


@pytest.mark.parametrize("entry", ON_THE_REST, ids="-".join)
def test_a_route_to_a_number_or_to_sand(entry, caplog):
    with caplog.at_level(logging.INFO, "bridge.plan"), forcing(entry[1]):
        value, expected = ON_THE_REST[entry]()
    assert value == expected
    assert f"trying {entry[1]}, since it is forced" in caplog.text


SECOND_OPINIONS = ["python", "combinatorial", "compiled", "4ti2", "singular", "macaulay2", "proof"]


@pytest.mark.parametrize("name", SECOND_OPINIONS)
def test_each_second_opinion(name):
    if name in ("4ti2", "singular", "macaulay2"):
        any_build("singular" if name == "4ti2" else name)
    with forcing(name):
        basis = GRAPHS[0]().groebner_basis("compiled" if name == "python" else "python", check=True)
    assert basis.provenance.checks == ("verified" if name == "proof" else f"agrees with {name}",)


def permanents(p=0):
    return Ideal(["a*e + b*d", "a*f + c*d", "b*f + c*e"], p)


def basis(p=0):
    return lambda backend: Ideal(["x^2 + y*z - 3", "2*x*y - z", "y^3 + x*z^2"], p).groebner_basis(backend)


# (table, route): what gives the value on a backend
ON_GENERAL_IDEALS = {
    **{("GENERAL_BASIS", name): basis() for name in ("python", "singular", "macaulay2")},
    **{("GENERAL_BASIS", name): basis(101) for name in ("f4", "slim")},
    ("GENERAL_BASIS", "combinatorial"): lambda backend: Ideal(["x^2", "y*z"]).quotient("x*y", backend).groebner_basis(),
    **{
        ("GENERAL_RESOLUTION", name): lambda backend: permanents().multigraded_betti_table(backend)
        for name in ("python", "compiled", "modular", "singular", "macaulay2")
    },
    ("GENERAL_RESOLUTION", "minimal betti"): lambda backend: permanents(101).betti_table(backend),
    ("GENERAL_RESOLUTION", "complete intersection"): lambda backend: Ideal(["x^2 + y*z", "y^3"]).betti_table(backend),
}
GENERAL_OPINIONS = ["combinatorial", "python", "compiled", "singular", "macaulay2", "proof"]


@pytest.mark.parametrize("entry", ON_GENERAL_IDEALS, ids="-".join)
def test_a_route_for_any_polynomials(entry):
    if (engine := backends.ALGORITHMS.get(entry[1], entry[1])) in ("singular", "macaulay2"):
        any_build(engine)
    with forcing(entry[1]):
        value = ON_GENERAL_IDEALS[entry]("auto")
    assert entry[1] in value.provenance.route.split(", ") and value == ON_GENERAL_IDEALS[entry]("python")


@pytest.mark.parametrize("p, route", [(101, "macaulay2, minimal betti"), (2**31 - 1, "macaulay2"), (0, "macaulay2")])
def test_a_named_engine_takes_its_better_algorithm_where_that_works(p, route):
    table = permanents(p).betti_table(any_build("macaulay2"))
    assert table.provenance.route == route and table == permanents(p).betti_table("python")


@pytest.mark.parametrize("name", GENERAL_OPINIONS)
def test_each_second_opinion_on_any_polynomials(name):
    if name in ("singular", "macaulay2"):
        any_build(name)
    first, I = any_build("singular") if name == "python" else "python", Ideal(["x^2", "x*y"])
    with forcing(name, "proof"):
        value = (I.betti_table if name == "compiled" else I.groebner_basis)(first, check=True)
    assert value.provenance.checks[-1] == ("verified" if name == "proof" else f"agrees with {name}")


def test_no_route_is_left_out():
    table = vars(backends) | vars(algorithms) | vars(questions) | vars(sand)
    tables = {name: value for name, value in table.items() if name.isupper() and type(value) is tuple}
    listed = [(name, route) for name, value in tables.items() for route in value if isinstance(route, Route)]
    routes = {(name, one.name) for name, route in listed for one in (route, *route.racers)}
    opinions = [*product(["SECOND_OPINION"], SECOND_OPINIONS), *product(["GENERAL_OPINION"], GENERAL_OPINIONS)]
    assert routes == {*ON_IDEALS, *ON_GENERAL_IDEALS, *ON_THE_REST, *opinions, ("OF_NAMED_ENGINE", "minimal betti")}


def test_a_monomial_ideal_takes_the_koszul_route_where_its_quotient_is_small():
    def route(graph):
        return (
            MonomialIdeal([[int(v in e) for v in graph] for e in graph.edges]).betti_table("compiled").provenance.route
        )

    assert (route(nx.complete_graph(12)), route(nx.cycle_graph(12))) == ("compiled, koszul", "compiled, frame")


def test_the_command_names_the_route():
    assert '"route": "combinatorial, counting, ' in sandpile("betti", "house", "--json").stdout
