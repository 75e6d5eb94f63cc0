"""The user's own engine code."""

import json
from fractions import Fraction

import pytest
from sympy import Matrix

from bridge import BackendError, BackendTimeoutError, InputError, LatticeIdeal, Sandpile, run_census
from bridge.backends.engines.pool import close_all
from tests.support import any_build, build, engines_under, eventually

I = LatticeIdeal.from_kernel([[3, 4, 5]], variables=['"; quit;', "pi", "x0"], order=[2, 0, 1])
x, y, z = I.symbols


def either(engine, macaulay2, singular, ideal=I, timeout=None):
    return ideal.evaluate(macaulay2 if engine.name == "macaulay2" else singular, engine, timeout)


def test_values(engine):
    found = either(
        engine,
        'f = x0^2/3 - x2;\n{2^70, -1/2, "a\\n\\"é\\"\\nend", (1, {}), f, ideal(x0, x1),'
        " matrix {{x0, 1}}, degree x1, 0_S}",
        'poly f = (x0^2)/3 - x2; list L = 1, list(); // so\nlist(bigint(2)^70, -1/2, "a\n\\"é\\"\nend", L, f,'
        " ideal(x0, x1), matrix(ideal(x0, 1)), intvec(deg(x1)), poly(0));",
    )
    assert found == (2**70, Fraction(-1, 2), 'a\n"é"\nend', (1, ()), x**2 / 3 - z, (x, y), Matrix([[x, 1]]), (4,), 0)


def test_libraries_twice(engine):
    """x^6 = y^6 has four components over the rationals, for the cyclotomic factors."""
    for _ in range(2):
        code = (
            'needsPackage "Depth"\n(#primaryDecomposition I, depth(S^1/I))',
            'LIB "primdec.lib"; size(primdecGTZ(I)), 1',
        )
        assert either(engine, *code, LatticeIdeal([[6, -6]])) == (4, 1)


@pytest.mark.parametrize("name", ["macaulay2-path", "macaulay2-wheel"])
def test_a_tally_and_a_boolean(name):
    assert I.evaluate("betti res I, isPrime I", build(name)) == (I.betti_table(), True)


@pytest.mark.parametrize(
    ("macaulay2", "singular", "named"), [("S", "S", "Ring|ring"), ("(QQ[t])_0", "ring T = 0, t, dp; t", "another ring")]
)
def test_a_value_without_a_form(macaulay2, singular, named, engine):
    with pytest.raises(InputError, match=f"({named}).*string"):
        either(engine, macaulay2, singular)


@pytest.mark.parametrize("line", ["saturate(I, 1, 2, 3);", "1 +* );"])
def test_an_error_shows_its_line(line, engine):
    with pytest.raises(BackendError, match="line 3 of the code") as caught:
        either(engine, f"n = 1;\n\n{line}\nn", f"int n = 1;\n\n{line}\nn")
    assert line in str(caught.value)


@pytest.mark.parametrize("name", ["singular-path", "singular-wheel"])
def test_wrapping_is_an_error(name):
    star = Sandpile({v: {3: 2000} for v in range(3)}).homogeneous_toppling_ideal()
    wrapping = ["2^40", "int n = 100000; n * n", "2147483647 + 1", "2^40 * x0", "int(bigint(2)^40)", "mult(std(I))"]
    wrapping += ["int k = 2147483647; k++; k", "int k = -2147483647; k--; k--; k"]
    for code in [*wrapping, "intvec v = 1, 2^30; 4 * v", "proc f(int n) { return(n**50); } f(3)"]:
        with pytest.raises(BackendError, match="overflow"):
            star.evaluate(code, build(name))


@pytest.mark.parametrize("name", ["singular-path", "singular-wheel"])
def test_guarded_arithmetic_means_the_same(name):
    code = """int s; intvec v = 1..2+1;
    for (int k = 1; k <= 3; k++) { if (k mod 2 == 1) { s = s + v[k]*2 - -1; } else { s = s - 2^k div 3; } }
    if (s < 0) { s = 0; }
    else { s++; }
    ring T = (0, a), (u(1..2)), dp; minpoly = a^2 + 1; map f = S, u(1), u(2), 1;
    list(s, -2^2, 7 - 2 - 1, "1 + 2;" + "}", size(f(I)), string(a*a), 2*v, mult(std(ideal(u(1)^2, u(2)^3))))"""
    assert I.evaluate(code, build(name)) == (10, -4, 4, "1 + 2;}", 3, "-1", (2, 4, 6), 6)


def test_code_cannot_spoil_a_later_question(engine):
    assert either(engine, 'print "error: ?"; I = 3; S = 4; x0 = 5; gradedRing = 6', 'print("? no"); kill I; 6') == 6
    with pytest.raises(BackendError):
        either(engine, "exit 0", "quit; 1")
    either(engine, "degree Ideal := J -> 99; 1", "degBound = 1; 1")
    assert either(engine, "degree x0", "intvec(deg(x0))") == (3,)
    assert I.betti_table(engine) == I.betti_table("python")


def test_the_same_code_starts_afresh():
    code = "if class count === Symbol then count = 0; count = count + 1"
    assert [I.evaluate(code, any_build("macaulay2")) for _ in range(2)] == [1, 1]


def test_a_timeout_leaves_no_engine(engine):
    close_all()
    with pytest.raises(BackendTimeoutError):
        either(engine, "while true do 1", "while (1) { } 1", timeout=3)
    assert eventually(lambda: not engines_under())


@pytest.mark.parametrize(("code", "backend"), [("1", "auto"), ("1", "python"), ("", "singular"), (1, "singular")])
def test_bad_arguments(code, backend):
    with pytest.raises(InputError):
        I.evaluate(code, backend)


def test_as_a_column(tmp_path):
    engine = any_build("singular")
    column = {"trees": lambda G: G.homogeneous_toppling_ideal().evaluate("mult(std(I)), I[1] * 0", engine)}
    run_census(["complete:4", "cycle:5"], tmp_path / "out", compute=column, jobs=1, timeout=60)
    assert [json.loads(line)["trees"] for line in (tmp_path / "out").open()] == [[16, 0], [5, 0]]
