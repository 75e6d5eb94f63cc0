"""Multidegrees, parts, term orders, moves and invariants, against brute force, SymPy, 4ti2 and whole resolutions."""

import json
import subprocess
import warnings
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge import Differential, InputError, LatticeIdeal, LimitError, Sandpile, load, read_lattice_ideal, save, verify
from bridge.algebra.binomial import as_4ti2
from bridge.ideals.lattice_ideal import lattice_of
from tests import oracles
from tests.backends.test_scripts import expression, printed_table
from tests.support import adjacencies, any_build, ideal, lattices, program, sandpile

QUARTIC = LatticeIdeal.from_kernel([[4, 3, 1, 0], [0, 1, 3, 4]], variables="a b c d")
BUILT_IN = ["python", "compiled"]
BOUNDS = [(0, None), (1, None), (2, None), (9, None), (None, 0), (None, 3), (None, 4), (2, 4), (3, 5)]


def veronese(d):
    return LatticeIdeal.from_kernel(np.array([e for e in product(range(d + 1), repeat=3) if sum(e) == d]).T)


def test_the_quartics_generators_lie_where_papers_put_them(tmp_path):
    save(QUARTIC.free_resolution(), tmp_path / "saved")
    for table in QUARTIC.multigraded_betti_table(), load(tmp_path / "saved").resolution.multigraded_betti_table():
        assert {d for i, d in table.by_multidegree() if i == 1} == {(4, 4), (9, 3), (6, 6), (3, 9)}
        assert "(9, 3)" in str(table) and "(9, 3)" in table.to_latex()


@given(lattices(), st.data())
def test_a_multidegree_names_a_class(vectors, data):
    I, key = LatticeIdeal(vectors), oracles.class_key(vectors)
    points = data.draw(st.lists(st.tuples(*[st.integers(-2, 2)] * len(vectors[0])), min_size=8, max_size=8))
    points += [tuple(a + b for a, b in zip(points[0], vectors[0]))]
    assert (
        len({(I.multidegree(u), key(u)) for u in points})
        == len(set(map(key, points)))
        == len(set(map(I.multidegree, points)))
    )


@pytest.mark.parametrize("name", ["house", "digraph-1", "cyclic-ten-characteristic-2", "semigroup-3-4-5"])
def test_the_class_graded_series_is_the_alternating_sum(name, backend):
    I, expected = ideal(name), Counter()
    for (i, divisor), count in I.multigraded_betti_table().items():
        expected[divisor] += (-1) ** i * count
    for chosen in backend, "auto":
        series = I.multigraded_hilbert_series(chosen, check=True)
        assert series.numerator == {divisor: c for divisor, c in expected.items() if c}
        assert series.by_multidegree() == {I.multidegree(divisor): c for divisor, c in series.numerator.items()}


def assert_parts_are_parts(I, backend, bounds=BOUNDS):
    whole = I.multigraded_betti_table("python")
    degree = {divisor: sum(w * e for w, e in zip(I.grading, divisor)) for _, divisor in whole}
    for length, top in bounds:
        given = {"max_length": length, "max_degree": top}
        expected = {
            (i, D): b
            for (i, D), b in whole.items()
            if i <= (99 if length is None else length) and degree[D] <= (999 if top is None else top)
        }
        F, table = I.free_resolution(backend, **given), I.multigraded_betti_table(backend, **given)
        assert dict(table) == expected and F.multigraded_betti_table() == table != whole
        assert I.betti_table(backend, **given) == table.betti_table() and verify(I, F).ok


@pytest.mark.parametrize("name", ["house", "digraph-1", "rational-quartic-not-cohen-macaulay"])
def test_parts_on_every_backend(name, backend):
    assert_parts_are_parts(ideal(name), backend)


@settings(max_examples=30)
@given(st.booleans().flatmap(adjacencies), lattices(graded=True), st.sampled_from(["auto", *BUILT_IN]))
def test_parts_of_random_ideals(rows, vectors, backend):
    for I in Sandpile.from_adjacency(rows).homogeneous_toppling_ideal(), LatticeIdeal(vectors):
        assert_parts_are_parts(I, backend, BOUNDS[1::2])
        table = I.multigraded_betti_table()
        for i, divisor in list(table)[-3:]:
            assert [I.betti_number(k, divisor, backend) for k in (i, i + 1)] == [
                table.get((k, divisor), 0) for k in (i, i + 1)
            ]
        assert all(I.betti_number(i, j, backend) == b for (i, j), b in list(table.betti_table().items())[-3:])


def test_a_part_is_never_taken_for_the_whole(tmp_path):
    I = ideal("house")
    table, F = I.betti_table(max_length=2, max_degree=3), I.free_resolution(max_length=2)
    assert "only the part" in str(table) and "only the part" in table.to_latex() and "?" in str(table)
    with pytest.raises(InputError, match="not known"):
        table.get((3, 5), 0)
    save(F, tmp_path / "part")
    report = load(tmp_path / "part").verify()
    assert (
        report.ok
        and "the part with i <= 2" in str(report)
        and load(tmp_path / "part").resolution.to_json() == F.to_json()
    )
    assert not verify(I, F.to_sympy()).ok
    with pytest.raises(LimitError, match="max_length"):
        Sandpile.from_family("grid:4x4").homogeneous_toppling_ideal().free_resolution()


@pytest.mark.parametrize("bounds", [{"max_length": 2}, {"max_degree": 4}, {"max_length": 1}])
def test_a_wrong_part_is_rejected(bounds):
    I = ideal("house")
    F = I.free_resolution(**bounds)
    *maps, last = F._maps
    (rows, columns), terms = last.shape, list(last.terms())
    fewer = Differential._of(last._ring, (rows, columns - 1), [t for t in terms if t[1] < columns - 1])
    more = Differential._of(
        last._ring, (rows, columns + 1), terms + [(r, columns, e, c) for r, k, e, c in terms if not k]
    )
    assert not verify(I, replace(F, _maps=(*maps, fewer))).ok and not verify(I, replace(F, _maps=(*maps, more))).ok


def test_parts_of_what_is_out_of_reach():
    # Castryck, Cools, Demeyer and Lemmens, arXiv:1606.08181; and the grid's table by counting.
    assert veronese(6).betti_table(max_length=3).totals == (1, 315, 4950, 41850)
    assert veronese(6).betti_number(25, 27) == 10  # the interior points of the triangle
    grid = Sandpile.from_family("grid:4x4").homogeneous_toppling_ideal()
    assert grid.free_resolution(max_length=2).ranks == grid.betti_table().totals[:3]


def by_sympy(I, order):
    generators = I.groebner_basis().to_sympy()
    return (
        {frozenset([f, -f]) for f in sympy.groebner(generators, *I.symbols, order=order).exprs} if generators else set()
    )


@settings(max_examples=40)
@given(lattices(most=4), st.sampled_from(["lex", "grlex"]), st.sampled_from(BUILT_IN))
def test_named_orders_are_sympys(vectors, order, backend):
    I = LatticeIdeal(vectors)
    basis = I.groebner_basis(backend, term_order=order).to_sympy()
    assert {frozenset([f, -f]) for f in basis} == by_sympy(I, order)
    assert all(sympy.LC(f, *I.symbols, order=order) == 1 for f in basis)


@pytest.mark.parametrize("order", ["lex", "grlex", [[3, -1, 0, 2]], [[0, 0, 0, 1], [5, 1, 1, 0]]])
def test_orders_on_the_engines(order, engine, four_ti_two):
    for I in QUARTIC, LatticeIdeal.from_kernel([[3, 5, 7, 8]], 7), LatticeIdeal([[1, 2, -1, 0], [2, 0, 0, 1]]):
        expected = I.groebner_basis("python", term_order=order)
        assert I.groebner_basis(engine, term_order=order) == I.groebner_basis(four_ti_two, term_order=order) == expected


@given(
    st.lists(st.integers(1, 9), min_size=3, max_size=4), st.lists(st.integers(-5, 5), min_size=4), st.integers(0, 12)
)
def test_a_normal_form_solves_the_integer_program(sizes, costs, count):
    I, costs = LatticeIdeal.from_kernel([sizes]), costs[: len(sizes)]
    [best] = sympy.Poly(I.normal_form(I.symbols[0] ** count, term_order=costs), *I.symbols).monoms()
    options = oracles.monomials(sizes, sizes[0] * count)
    assert best in options and np.dot(best, costs) == min(np.dot(option, costs) for option in options)


def test_an_order_that_is_no_well_order_is_refused():
    I = LatticeIdeal([[1, 1, 0], [0, 1, -2]])
    assert I.groebner_basis(term_order=[[-1, 5, 1]])  # every monomial equivalent to 1 still costs more than 1
    with pytest.raises(InputError, match="no well-order"):
        I.groebner_basis(term_order=[[-2, 1, 0]])


def test_binomials_are_saturated_and_anything_else_is_named():
    a, b, c, d = sympy.symbols("a b c d")
    with pytest.warns(UserWarning, match="saturation"):
        assert LatticeIdeal.from_binomials([b * c - a * d, a * (b**3 - a**2 * c)]) == QUARTIC
    for f in a + b, a - 2 * b, a - b + c, a * b:
        with pytest.raises(InputError, match="not a difference of two monomials") as refusal:
            LatticeIdeal.from_binomials([a - b, f])
        assert str(f) in str(refusal.value)


@pytest.mark.parametrize(
    "m2_names, singular_names", [("a..e", "a,b,c,d,e"), ("x_8..x_12", "x(8..12)"), ("x0,x1,x2,x3,x4",) * 2]
)
def test_ideals_as_the_engines_print_them(m2_names, singular_names, tmp_path):
    I, path = LatticeIdeal.from_kernel([[11, 13, 127, 131, 150]]), tmp_path / "ideal"

    def listed(variable):
        sides = [
            ["*".join(f"{variable(v)}^{e}" for v, e in enumerate(m)) for m in (f.lead, f.trail)]
            for f in I.groebner_basis()
        ]
        return ",".join(map("-".join, sides))

    def output(command, script):
        return subprocess.run(command, input=script, capture_output=True, text=True, check=True).stdout

    m2 = f"R = QQ[{m2_names}]; I = ideal({listed(lambda v: f'R_{v}')});\n"
    (tmp_path / "m2").write_text(m2 + 'print toString I; print "CUT"; print I; print "CUT"; print wrap(60, "-", net I)')
    texts = output([any_build("macaulay2").executable, "--script", tmp_path / "m2"], "").split("CUT\n")
    session = output(
        [any_build("macaulay2").executable, "--silent", "-q", "--no-readline", "--print-width", "70"], m2 + "I\n"
    )
    singular = (
        f'ring r = 0, ({singular_names}), dp; ideal I = {listed(lambda v: f"var({v + 1})")}; I; "CUT"; short = 0; I;'
    )
    texts += [
        session[session.index("i3 :") :],
        *output([any_build("singular").executable, "-q"], singular).split("CUT\n"),
    ]
    for text in texts:
        path.write_text(text)
        with warnings.catch_warnings(action="ignore"):
            assert LatticeIdeal(read_lattice_ideal(path).vectors) == I, text


def test_a_file_keeps_its_ring(tmp_path):
    for text in "R = ZZ/7[z,y,x,w]\nI = ideal(x^2 - y*z)", "ring r = 7, (z,y,x,w), dp;\nideal I = x2-yz;":
        (tmp_path / "a").write_text(text)
        assert read_lattice_ideal(tmp_path / "a") == LatticeIdeal([[1, 1, -2, 0]], 7, "z y x w")
    for text, words in ("ideal(x^2 - y, x + y + 1)", r"x \+ y \+ 1 is not"), ("ideal(x - y) + ideal(z)", "z is not"):
        (tmp_path / "a").write_text(text)
        with pytest.raises(InputError, match=words):
            read_lattice_ideal(tmp_path / "a")


@settings(max_examples=30)
@given(lattices(most=4), st.sampled_from(BUILT_IN))
def test_a_markov_basis_generates_and_none_can_be_dropped(vectors, backend):
    I = LatticeIdeal(vectors)
    moves = I.markov_basis(backend).to_sympy()

    def generated(some):
        return {frozenset([f, -f]) for f in sympy.groebner(some, *I.symbols, order="grevlex").exprs} if some else set()

    assert generated(moves) == by_sympy(I, "grevlex")
    assert all(generated(moves[:k] + moves[k + 1 :]) != generated(moves) for k in range(len(moves)))


@settings(max_examples=25)
@given(lattices(), st.sampled_from(BUILT_IN))
def test_a_graver_basis_is_4ti2s(tmp_path_factory, vectors, backend):
    I, folder = LatticeIdeal([*vectors, [1, -1] + [0] * (len(vectors[0]) - 2)]), tmp_path_factory.mktemp("graver")
    (folder / "a.lat").write_text(as_4ti2(lattice_of(I).basis, len(vectors[0])))
    subprocess.run([program("4ti2-graver"), "-q", "a"], cwd=folder, check=True, capture_output=True)
    theirs, ours = (
        [tuple(map(int, line.split())) for line in text.splitlines()]
        for text in ((folder / "a.gra").read_text(), I.graver_basis(backend).to_4ti2())
    )
    assert ours[0] == theirs[0] and all(v in theirs or tuple(-x for x in v) in theirs for v in ours[1:])


def test_large_graver_bases():
    # 4ti2's counts.
    cells = list(product(range(3), repeat=3))
    margins = [[int(c[:k] + c[k + 1 :] == m) for c in cells] for k in range(3) for m in product(range(3), repeat=2)]
    assert len(LatticeIdeal.from_kernel(margins).graver_basis()) == 795
    assert len(LatticeIdeal.from_kernel([[1] * 10, range(1, 11)]).graver_basis()) == 1830


def test_the_hilbert_function_at_any_degree():
    # Sylvester: ab - a - b is the last gap of the semigroup of a and b.
    for a, b in (5001, 5002), (10**9 + 7, 10**12 + 39):
        I = LatticeIdeal.from_kernel([[a, b]])
        assert [I.hilbert_function(d) for d in (a * b - a - b, a * b - a - b + 1, a, a - 1, -1)] == [0, 1, 1, 0, 0]
    assert LatticeIdeal.from_kernel([[6, 9, 20]]).hilbert_function(10**12) == 1


@given(lattices(graded=True, most=4), st.integers(0, 9))
def test_the_hilbert_function_counts_classes(vectors, degree):
    I = LatticeIdeal(vectors)
    assert I.hilbert_function(degree) == len(oracles.fibres(vectors, I.grading, degree))


@settings(max_examples=150)
@given(
    lattices(graded=True, most=6) | st.sampled_from([QUARTIC.vectors, veronese(2).vectors]),
    st.sampled_from(["auto", "python"]),
)
def test_invariants_are_those_of_the_whole_resolution(vectors, backend):
    I = LatticeIdeal(vectors)
    totals, size, q = I.betti_table().totals, len(I.order), sympy.Symbol("q")
    codimension = size - I.dimension()
    assert (I.projective_dimension(backend), I.depth(backend)) == (len(totals) - 1, size - len(totals) + 1)
    assert I.is_cohen_macaulay(backend) == (len(totals) - 1 == codimension)
    assert I.is_gorenstein(backend) == (totals[codimension:] == (1,))
    assert I.is_complete_intersection(backend) == ((*totals, 0)[1] == codimension)
    numerator = sum(c * q**d for d, c in I.hilbert_series().numerator.items())
    assert I.degree(backend) == sympy.cancel(numerator / (1 - q) ** codimension).subs(q, 1)


def test_the_new_scripts(engine, tmp_path):
    def run(question, **keywords):
        (tmp_path / "script").write_text(QUARTIC.script(question, engine.name, **keywords))
        flags = ["--script"] if engine.name == "macaulay2" else ["-q"]
        return subprocess.check_output(
            [engine.executable, *flags, "script"], cwd=tmp_path, text=True, input=""
        ).splitlines()

    I = LatticeIdeal(QUARTIC.vectors)
    for question, keywords in ("markov_basis", {}), ("graver_basis", {}), ("groebner_basis", {"term_order": "lex"}):
        expected = getattr(I, question)(**keywords).to_sympy()
        assert {frozenset([f, -f]) for f in map(expression, run(question, **keywords))} == {
            frozenset([f, -f]) for f in expected
        }
    top, bottom = (expression(line.split(":")[1]) for line in run("multigraded_hilbert_series"))
    assert sympy.cancel(top / bottom - I.multigraded_hilbert_series().to_sympy()) == 0
    for bounds in {"max_length": 1}, {"max_degree": 4}, {"max_length": 2, "max_degree": 2}:
        note, *lines = run("betti_table", **bounds)
        assert "only the part" in note and printed_table(lines) == dict(I.betti_table(**bounds))


@pytest.mark.slow
def test_the_commands(tmp_path):
    (tmp_path / "q.mat").write_text("2 4\n4 3 1 0\n0 1 3 4\n")

    def run(command, *options):
        assert sandpile(command, tmp_path / "q.mat", *options, "--latex").stdout.count("\\[")
        return json.loads(sandpile(command, tmp_path / "q.mat", *options, "--json", "--check").stdout)

    assert run("ideal", "--graver", "-o", tmp_path / "q.gra")["graver_basis"] == QUARTIC.graver_basis().to_json()
    assert (tmp_path / "q.gra").read_text() == QUARTIC.graver_basis().to_4ti2()
    assert (
        run("ideal", "--term-order", "3,0,0,1;0,1,0,0")["groebner_basis"]
        == QUARTIC.groebner_basis(term_order=[[3, 0, 0, 1], [0, 1, 0, 0]]).to_json()
    )
    assert [9, 3] in run("hilbert", "--multigraded")["multigraded_hilbert_series"]["multidegrees"]
    assert run("hilbert", "--at", 10**12)["value"] == 4 * 10**12 + 1  # a rational curve of degree 4
    assert run("betti", "--max-length", 1, "--multigraded")["part"] == {"max_length": 1, "max_degree": None}
    assert run("resolve", "--max-degree", 3)["ranks"] == [1, 4] and run("betti", "--entry", "2:4")["betti_number"] == 4
    assert [run("invariants")[key] for key in ("degree", "depth", "cohen_macaulay")] == [4, 1, False]
