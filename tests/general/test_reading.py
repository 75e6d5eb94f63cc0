"""Polynomials as text and as SymPy's: what is read, what is refused, and the limits."""

import re
from random import Random

import pytest
import sympy
from sympy.abc import x, y, z

from bridge import BridgeError, Ideal, InputError, LimitError, MonomialIdeal, set_limits, time_limit


def read(text, p=0):
    return sympy.Add(*Ideal([text], p, "x y z").generators.to_sympy())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2/3*x^2-y*z", sympy.Rational(2, 3) * x**2 - y * z),
        ("-x**2 + - y", -(x**2) - y),
        ("x/2/3*y", x * y / 6),
        ("2x^2y - 3(x + 1)", 2 * x**2 * y - 3 * x - 3),
        ("(x+y)^(2) \N{MINUS SIGN} x^{2}\r\n", 2 * x * y + y**2),
        ("-2^2*x^0", -4),
        ("(x - y/2 + 3*z^2)^7", ((x - y / 2 + 3 * z**2) ** 7).expand()),
        ("x - x", 0),
        ("1" + "0" * 5000 + "*x", 10**5000 * x),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_text_means_what_it_says(text, expected):
    assert read(text) == expected


def test_coefficients_lie_in_the_field():
    assert read("(x + y)^5 + z/2 + 10", 5) == x**5 + y**5 - 2 * z
    for f in "x/5", x / 5:
        with pytest.raises(InputError, match="modulo 5"):
            Ideal([f], 5)
    with pytest.raises(InputError, match=r"GF\(7\)"):
        Ideal([sympy.Poly(x + 8, modulus=7)])
    with pytest.raises(InputError, match="characteristic 7"):
        Ideal(Ideal(["x + 8"], 7).groebner_basis())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.5*x", "decimal"),
        ("1e3*x", "decimal"),
        ("x^-1", "exponent"),
        ("x^y", "exponent"),
        ("x^(1/2)", "bracket"),
        ("x^2^3", "power of a power"),
        ("1/2x", "what is divided"),
        ("x/y", "only by a number"),
        ("x/0", "divides by 0"),
        ("x y", "character 3"),
        ("x, y", "as a list"),
        ("x = y", "f - "),
        ("xy", "xy is not a variable"),
        ("x²", "not a variable"),
        ("(x", "text ends"),
        ("", "text ends"),
        ("__import__('os').mkdir('made')", "not a variable"),
    ],
)
def test_text_that_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "given", [[x / y], [sympy.sqrt(2) * x], [0.5 * x], [sympy.sin(x)], [[1, 2]], [None], None, ["x²"]]
)
def test_what_is_no_polynomial(given):
    with pytest.raises(InputError):
        Ideal(given)


def test_variables_by_default_and_their_spellings():
    assert Ideal(["x10 + x2", y * x, "E + I*pi"]).variables == ("E", "I", "pi", "x", "x2", "x10", "y")
    assert str(Ideal(["x_(1,2) + x[1,2] + x_{1,2} + x(1)(2)"]).generators) == "4*x_1_2"
    assert Ideal(Ideal(["b"], variables="c b a").groebner_basis()).variables == ("c", "b", "a")
    positive = sympy.Symbol("x", positive=True)
    assert Ideal([positive, "x*y"]).symbols == (positive, y)
    assert MonomialIdeal(["x*y", "y^2"]).exponents == ((0, 2), (1, 1))


@pytest.mark.parametrize(
    "ask",
    [
        lambda: Ideal(["(x+y+z)^100000"]),
        lambda: Ideal([(x + y + z) ** 100000]),
        lambda: Ideal(["((x+y+z)^60)^60"]),
        lambda: Ideal(["(x+y+z)^100*(x+y-z)^100"]),
        lambda: Ideal(["7^999999999*x"]),
        lambda: Ideal(["x^1" + "0" * 30]),
        lambda: Ideal(["(x^1000000)^1000000"]),
        lambda: Ideal([x ** (10**30)]),
        lambda: Ideal(["(" * 100_000 + "x" + ")" * 100_000]),
        lambda: Ideal(["9" * 1_000_000]),
        lambda: (x + y + z) ** 100000 in Ideal(["x", "y", "z"]),
        lambda: Ideal(["x + y", "z"]) ** 100000,
        lambda: Ideal(["x + y"]) ** 10**30,
        lambda: MonomialIdeal(["x", "y"]) ** 100000,
    ],
)
def test_a_limit_refuses(ask):
    with time_limit(20), pytest.raises(LimitError, match="limit of"):
        ask()


def test_within_the_limits_and_without_them():
    assert len(Ideal(["(x+y+z)^100"]).generators[0].terms) == 5151
    assert read("(" * 150 + "x" + ")" * 150) == x
    with set_limits(degree=None):
        assert Ideal([f"x^{10**30} - y", "x*y"]).groebner_basis().to_sympy() == [y**2, x * y, x ** (10**30) - y]


def test_any_text_gives_a_value_or_a_refusal():
    draw, pieces = Random(0), [*"xyz+-*/^()  0123._,[]{}'", "**", "x_", "(1,2)", "é"]
    for _ in range(5000):
        text = "".join(draw.choices(pieces, k=draw.randint(1, 9)))
        try:
            ideal = Ideal([text])
        except BridgeError:
            continue
        assert Ideal(map(str, ideal.generators), 0, ideal.variables).generators == ideal.generators, text


@pytest.mark.parametrize("p", [0, 3])
@pytest.mark.parametrize(
    "text", ["3*x^2*y*x - y^0+ 007*x1", "-x - -y*2 +x^3*y^10", "x*(2*y - x)^2-12*y*x1^2 ", "6*x+3*y"]
)
def test_plain_terms_are_read_as_the_grammar_reads_them(text, p):
    """Spaces around each sign keep the terms from being plain."""
    spaced = text.replace("*", " * ").replace("^", " ^ ") + " + 0"
    spaced = re.sub(r"[xy]1?", r"(\g<0>)", spaced)
    assert list(Ideal([text], p, "x y x1").generators) == list(Ideal([spaced], p, "x y x1").generators)
