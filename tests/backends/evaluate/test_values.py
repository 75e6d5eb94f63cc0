"""A value of every type. The expected values are what the plain engines print for the same code."""

import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from sympy import Matrix, Rational

from bridge import BackendError, BackendTimeoutError, InputError, LimitError
from tests.backends.evaluate.support import NO_WARNINGS, either
from tests.backends.evaluate.support import SEMIGROUP as I
from tests.support import any_build, sandpile, session

pytestmark = NO_WARNINGS
x, y, z = I.symbols

SINGULAR = {
    "intvec v = 1,2,3; intvec(2*v[1..3])": (2, 4, 6),
    "3*1/2": Fraction(3, 2),
    "1:3+1": (2, 2, 2),
    "!0+1": 2,
    "-2^40": -(2**40),
    "bigint(2)^70": 2**70,
    "number(4)/2": 2,
    '"a\n\\"é\\"\nend"': 'a\n"é"\nend',
    "(x0^2)/3 - x2": x**2 / 3 - z,
    "jacob(x0*x1)": (0, y, x),  # the ring lists x2, x0, x1
    "ideal(0)": (0,),
    "ideal(x0, 0, 0)": (x, 0, 0),
    "module(0, [x0, 0, 1])": Matrix([[0, x], [0, 0], [0, 1]]),
    "[x0, 2]": Matrix([x, 2]),
    "matrix(ideal(x0, 0))": Matrix([[x, 0]]),
    "intmat(intvec(1, -2, 3, 4), 2, 2)": Matrix([[1, -2], [3, 4]]),
    "bigintmat B[1][2] = 1, bigint(3)^50; B": Matrix([[1, 3**50]]),
    "list()": (),
    "list(list(), 1)": ((), 1),
}
MACAULAY2 = {
    "2^70": 2**70,
    "-1/2": Fraction(-1, 2),
    "4/2": 2,
    "1 == 2": False,
    '"a\\n\\"é\\"\\nend"': 'a\n"é"\nend',
    "x0^2/3 - x2": x**2 / 3 - z,
    "0_S": 0,
    "3_(ZZ/7)": 3,
    "ideal(0_S, x0, 0)": (0, x, 0),
    "monomialIdeal x1": (y,),
    "matrix {{x0, 1/2}}": Matrix([[x, Rational(1, 2)]]),
    "matrix {{1, -2}}": Matrix([[1, -2]]),
    "map(S^0, S^2, 0)": Matrix(0, 2, []),
    "vector {x0, 0}": (x, 0),
    "[(), 1..2]": ((), (1, 2)),
    "betti res I": I.betti_table(),
}


def test_each_type_alone_and_nested(engine):
    for code, expected in (MACAULAY2 if engine.name == "macaulay2" else SINGULAR).items():
        steps, semicolon, last = code.rpartition("; ")
        nested = either(engine, f"{{0, {{{code}}}}}", f"{steps}{semicolon}list(0, list({last}));")
        assert (either(engine, code), nested) == (expected, (0, (expected,))), code


def test_a_resolution_keeps_its_zeros(singular):
    assert I.evaluate("list L = ideal(x0, 0, x1); resolution r = L; r", singular)[0] == (x, 0, y)


def test_long_coefficients(engine):
    found = either(engine, "3^10000*x0 - 1/7^6000, 10^700", "bigint(3)^10000*x0 - 1/number(7)^6000, bigint(10)^700")
    is_right = found == (3**10000 * x - Rational(1, 7**6000), 10**700)  # which pytest could not print
    assert is_right


@pytest.mark.parametrize("code", ["betti dual res I", "betti((res I)[1])", "betti((res I)[7])"])
def test_negative_columns(code, macaulay2, tmp_path):
    printed = session(macaulay2, tmp_path, f"{I.to_macaulay2()}print {code}")
    table = I.evaluate(code, macaulay2)
    assert str(table).split() == printed.split() and sorted(table.totals) == [1, 2, 3]


@pytest.mark.parametrize(
    ("macaulay2", "singular", "named"),
    [
        ("S", "S", "Ring|ring"),
        ("(QQ[t])_0", "ring T = 0, t, dp; t", "another ring"),
        ("x0/x1", "ring T = (0, x0), x1, dp; x0*x1", "another ring"),
        ("(GF(4, Variable => x0))_0", "ring T = (4, x0), x1, dp; x0*x1", "GF|another ring"),
        ("matrix {{1.0000001, 2.9999999}}", "ring T = real, x0, dp; matrix(ideal(1.0000001))", "RR|real"),
        ("CC[x0]; {1.0000001*x0}", "ring T = complex, x0, dp; list(x0)", "CC|real"),
        (
            "QQ[x0, x1, SkewCommutative => true]; x0*x1",
            "ring T = 0, (x0, x1), dp; def A = nc_algebra(-1, 0); setring A; x0*x1",
            "Skew|noncommutative",
        ),
        ("{1, null}", "list L; L[2] = 1; L[1]", "nothing"),
        ('substring(0, 1, "é")', 'string s = "é"; s[1]', "UTF-8"),
    ],
)
def test_a_value_without_a_form(macaulay2, singular, named, engine):
    with pytest.raises(InputError, match=named):
        either(engine, macaulay2, singular)


@pytest.mark.parametrize(
    "code",
    ["R = S ** S; R_0 - R_3", "R = S[x0]; R_0 * R_1", "R = QQ[x0][x0]/(x0^2); {x1, matrix {{R_0 - R_1}}}"],
)
def test_two_variables_of_one_name_are_not_taken_for_one(code, macaulay2):
    with pytest.raises(InputError, match="another ring"):
        I.evaluate(code, macaulay2)


def test_a_tower_of_rings_whose_names_differ(macaulay2):
    assert I.evaluate("R = QQ[x0][x1]/(x1^2); x0 * x1", macaulay2) == x * y


def test_a_tally_with_fractions(macaulay2):
    code = "(1/2) * new BettiTally from {(0, {0}, 0) => 2, (1, {2}, 2) => 3}"
    with pytest.raises(InputError, match="3/2, which is no integer; take its pairs"):
        I.evaluate(code, macaulay2)
    assert sorted(I.evaluate(f"pairs({code})", macaulay2)) == [((0, (0,), 0), 1), ((1, (2,), 2), Fraction(3, 2))]
    assert dict(I.evaluate(f"2 * ({code})", macaulay2)) == {(0, 0): 2, (1, 2): 3}


def test_deep_lists(engine):
    code = "L = {{}}; for k to {0} do L = {{L}}; L", "list L; for (int k = 0; k <= {0}; k++) {{ L = list(L); }} L"
    value, depth = either(engine, *(text.format(400) for text in code)), 0
    while value:
        value, depth = value[0], depth + 1
    assert depth == 401
    with pytest.raises(LimitError, match="deep"):
        either(engine, *(text.format(2000) for text in code))


def test_deep_brackets(engine):
    """Singular's own parser gives up on them."""
    code = "(" * 2000 + "1" + ")" * 2000
    if engine.name == "macaulay2":
        assert either(engine, code) == 1
    else:
        with pytest.raises(BackendError, match="too deep"):
            either(engine, code)


def test_a_long_number_is_read_in_time():
    is_right = I.evaluate("bigint(10)^2000000", any_build("singular"), timeout=10) == 10**2000000
    assert is_right


def test_reading_stops_at_the_deadline_in_any_thread():
    """Singular writes these 490,000 terms at once, and SymPy takes far over the deadline for them."""
    code = "((x0^700 - 1) / (x0 - 1)) * ((x1^700 - 1) / (x1 - 1))"
    with ThreadPoolExecutor() as pool, pytest.raises(BackendTimeoutError, match="reading the value"):
        pool.submit(I.evaluate, code, any_build("singular"), 4).result()


def test_the_command_stops_writing_at_the_deadline():
    any_build("singular")
    start = time.monotonic()
    done = sandpile("evaluate", "cycle:3", "bigint(10)^9000000", "--backend", "singular", "--timeout", 3)
    assert (done.returncode, "timed out" in done.stderr) == (3, True) and time.monotonic() - start < 60
