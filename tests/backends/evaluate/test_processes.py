"""The processes in which the user's own code runs: errors, deadlines, and what one call leaves to the next."""

import json

import pytest

from bridge import BackendError, BackendTimeoutError, InputError, LatticeIdeal, run_census
from bridge.backends.engines.pool import close_all
from tests.backends.evaluate.support import NO_WARNINGS, either
from tests.backends.evaluate.support import SEMIGROUP as I
from tests.support import any_build, engines_under, eventually

pytestmark = NO_WARNINGS


def test_libraries_twice(engine):
    """x^6 = y^6 has four components over the rationals, for the cyclotomic factors."""
    for _ in range(2):
        code = (
            'loadPackage "Depth"\n(#primaryDecomposition I, depth(S^1/I))',
            'LIB "primdec.lib"; size(primdecGTZ(I)), 1',
        )
        assert either(engine, *code, LatticeIdeal([[6, -6]])) == (4, 1)


@pytest.mark.parametrize("line", ["saturate(I, 1, 2, 3);", "1 +* );"])
def test_an_error_shows_its_line(line, engine):
    with pytest.raises(BackendError, match="line 3 of the code") as caught:
        either(engine, f"n = 1;\n\n{line}\nn", f"int n = 1;\n\n{line}\nn")
    assert line in str(caught.value)


def test_an_error_in_a_procedure_shows_the_line_of_its_call(singular):
    with pytest.raises(BackendError, match="div. by 0; line 6 of the code: int k"):
        I.evaluate("proc f(int n)\n{\n  return(1 div n);\n}\n\nint k = f(0);\nk", singular)


@pytest.mark.parametrize("code", ["int n = 3", "int n; n = 3;", "ideal J", "if (1) { 2; }"])
def test_code_that_ends_in_no_expression(code, singular):
    with pytest.raises(BackendError, match="must end in an expression"):
        I.evaluate(code, singular)


def test_a_crash_is_called_one(singular):
    """Plain Singular 4.3.1 and 4.4.1 crash in `lres` on this ideal, and then report that `#` is not defined."""
    with pytest.raises(BackendError, match="crashed with signal .*line 1 of the code"):
        LatticeIdeal.from_kernel([[6, 9, 20]]).evaluate("res(I, 0)", singular)
        pytest.skip("this release of Singular does not crash here")


def test_code_cannot_spoil_a_later_question(engine):
    assert either(engine, 'print "error: ?"; I = 3; S = 4; x0 = 5; gradedRing = 6', 'print("? no"); kill I; 6') == 6
    with pytest.raises(BackendError):
        either(engine, "exit 0", "quit; 1")
    either(engine, "degree Ideal := J -> 99; 1", "degBound = 1; 1")
    assert either(engine, "degree x0", "intvec(deg(x0))") == (3,)
    assert I.betti_table(engine) == I.betti_table("python")


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("if class count === Symbol then count = 0; count = count + 1", 1),
        ("before := ZZ.?mark; ZZ.mark = 1; before", False),
        ('before := fileExists "note"; "note" << 1 << close; before', False),
    ],
)
def test_the_same_code_starts_afresh(code, expected, macaulay2):
    assert [I.evaluate(code, macaulay2) for _ in range(3)] == [expected] * 3


def test_random_numbers_repeat(engine):
    code = "random(10^9), random(10^9)", "random(1, 10^9), random(1, 10^9)"
    first = either(engine, *code)
    close_all()
    assert first == either(engine, *code) and first[0] != first[1]


def test_tasks_have_their_threads(macaulay2):
    code = "t = schedule(() -> 3); while not isReady t do nanosleep(10^7); taskResult t"
    assert I.evaluate(code, macaulay2, timeout=30) == 3


def test_a_package_that_starts_tasks_has_its_threads(macaulay2):
    """Of the 2 by 2 minors of a generic 3 by 3 matrix there are 9."""
    code = 'needsPackage "FastMinors"; numgens recursiveMinors(2, genericMatrix(QQ[t_1..t_9], 3, 3), Threads => 2)'
    assert I.evaluate(code, macaulay2, timeout=60) == 9


def test_a_timeout_leaves_no_engine(engine):
    close_all()
    with pytest.raises(BackendTimeoutError):
        either(engine, "while true do 1", "while (1) { } 1", timeout=3)
    assert eventually(lambda: not engines_under())


@pytest.mark.parametrize(
    ("code", "backend"), [("1", "auto"), ("1", "python"), ("", "singular"), (1, "singular"), ("1\0", "singular")]
)
def test_bad_arguments(code, backend):
    with pytest.raises(InputError):
        I.evaluate(code, backend)


def test_as_a_column(tmp_path):
    engine = any_build("singular")
    column = {"trees": lambda G: G.homogeneous_toppling_ideal().evaluate("mult(std(I)), I[1] * 0", engine)}
    run_census(["complete:4", "cycle:5"], tmp_path / "out", compute=column, jobs=1, timeout=60)
    assert [json.loads(line)["trees"] for line in (tmp_path / "out").open()] == [[16, 0], [5, 0]]
