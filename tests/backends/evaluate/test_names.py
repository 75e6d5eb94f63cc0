"""The user's own names in the user's code."""

import pytest
from sympy import Matrix

from bridge import LatticeIdeal
from tests.backends.evaluate.support import NO_WARNINGS, either

pytestmark = NO_WARNINGS
CUBIC = [[1, 1, 1, 1], [0, 1, 2, 3]]
I = LatticeIdeal.from_kernel(CUBIC, variables="a b c d", order=[3, 1, 0, 2])
a, b, c, d = I.symbols


@pytest.mark.parametrize(
    ("macaulay2", "singular", "expected"),
    [
        ("a*b - d", None, a * b - d),
        ("a*x1 - x3", None, a * b - d),
        ('poly "a2b-3c"', "a2b-3c", a**2 * b - 3 * c),
        ('value "a*x1"', 'execute("poly f = a*x1;"); f', a * b),
        ("toString(a*b)", "string(a*b)", "b*a"),
        ("toString S_0", "string(var(1))", "x3"),
        ("a_S", "subst(b, b, a)", a),
        ("a = 3; a + 1", "int a = 3; a + 1", 4),
        ("a = 3; a*b", "int a = 3; a*b", 3 * b),
        ("a := 3; a*b*x2", "int j, a; a = 3; a*b*x2", 3 * b * c),
        ("f = a -> a + 1; f(2)*a", "proc f(int a) { return(a + 1); } f(2)*a", 3 * a),
        ("f = (a, b) -> a; f(2, 1)*a*x1", "proc f(int a, int b) { return(a); } f(2, 1)*a*x1", 2 * a * b),
        ("QQ[a_1, a_2]; toString a_2, b", 'int a(1..2); a(2) = 5; "a_2", b', ("a_2", b)),
        ("f = {a => 1} >> o -> n -> o.a + n; f(2)*b", "def a = std(I); (dim(a) + 1)*b", 3 * b),
        ("numgens(S ** QQ[c]), #unique gens(S ** QQ[c])", "ring T = 0, c, dp; def U = S + T; nvars(U), 5", (5, 5)),
        ("T = QQ[a]; use S; a*b", "ring T = 0, a, dp; setring S; a*b", a * b),
        (
            "T = QQ[a..f]; sub(vars S, T)",
            "ring T = 0, (a, b, c, d), lp; setring S; ideal M = maxideal(1); setring T; matrix(imap(S, M))",
            Matrix([[d, b, a, c]]),
        ),
    ],
)
def test_own_names(macaulay2, singular, expected, engine):
    assert either(engine, macaulay2, singular, I) == expected


def test_indexed_and_foreign_names(engine):
    J = LatticeIdeal.from_kernel(CUBIC, variables=["y_1", "y_1_2", "z(1)", "α"])
    first, second, third, fourth = J.symbols
    other = fourth if engine.name == "macaulay2" else third
    assert either(engine, "y_1*y_(1,2)*α", "y_1*y_1_2*z(1)", J) == first * second * other
    assert either(engine, "x0*y_(1,2)*α", "x0*y_1_2*z(1)", J) == first * second * other


def test_a_shifted_name_keeps_its_meaning_and_warns(engine):
    J = LatticeIdeal.from_kernel(CUBIC, variables="x1 x2 x3 x4", order=[3, 1, 0, 2])
    x1, x2, _, x4 = J.symbols
    way_out = "S_2" if engine.name == "macaulay2" else "var(3)"
    with pytest.warns(UserWarning, match="x1 is your variable 'x2'") as caught:
        assert either(engine, "x1*x4", ideal=J) == x2 * x4
    assert f"type {way_out}," in str(caught[0].message) and either(engine, way_out, ideal=J) == x1
    assert either(engine, "x1 = 3; x1*x4", "int x1 = 3; x1*x4", J) == 3 * x4
    with pytest.warns(UserWarning, match="x3 is your variable 'x4'"):
        assert either(engine, "toString S_0", "string(var(1))", J) == "x3"


def test_names_that_are_taken_warn(engine):
    J = LatticeIdeal([[1, -1, 0, 0]], variables="S I newline R")
    assert either(engine, "R", ideal=J) == J.symbols[3]
    with pytest.warns(UserWarning, match="I is the ideal"):
        assert either(engine, "numgens I", "size(I)", J) == 1
    with pytest.warns(UserWarning, match="newline is a name of its own"):
        assert either(engine, "newline", ideal=J) == "\n"


def test_a_map_by_name_that_misses_warns(engine):
    with pytest.warns(UserWarning, match="calls your variable a x0"):
        found = either(engine, "f = x0; sub(f, QQ[a, b])", "poly f = x0; ring T = 0, (a, b), dp; imap(S, f)", I)
    assert found == 0


def test_a_short_power_that_is_a_position_warns(singular):
    J = LatticeIdeal([[1, -2, 1]], variables="x y z")
    with pytest.warns(UserWarning, match=r"type x\^2"):
        assert J.evaluate("x2", singular) == J.symbols[2]
