"""Seeded, generated programs. The expected value is what the plain engine prints for the same text."""

import random
import re
import subprocess
import warnings

from sympy import ImmutableMatrix, expand, sympify

from bridge import BackendError, LatticeIdeal
from tests.support import session

I = LatticeIdeal.from_kernel([[3, 4, 5]])
PROGRAMS = 100


def expression(rng, atoms, signs, wrappers, depth):
    """Mostly without brackets, so that only the engine's own precedence gives it a meaning."""
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(atoms)
    left, right = (expression(rng, atoms, signs, wrappers, depth - 1) for _ in range(2))
    if rng.random() < 0.35:
        return rng.choice(wrappers).format(left, right)
    gap = rng.choice(["", " "])
    return f"{left}{gap}{rng.choice(signs)}{gap}{right}"


def singular_program(rng):
    def made(atoms=("1", "2", "3", "0", "7", "n", "1/2", "x0", "x1", "f", "v", "v[2]", "v[1..3]", "m", "I[1]")):
        signs = ["+", "+", "- ", "*", "*", "/", "^", "**", " div ", " mod ", ":", "..", "<", "==", " and ", ","]
        wrappers = ["({})", " -{}", "!{}", "list({}, {})", "intvec({})", "ideal({}, 0, {})", "g({})", "size({})"]
        return expression(rng, atoms, signs, wrappers, rng.randint(1, 2))

    steps = [
        f"def d = {made('123n')}; // d; }}\n",
        "for (int k = 1; k <= 3; k++) { v[k] = v[k]*n - k; }",
        "if (n > 2) { f = f^2; }\nelse { n--; }",
        'string s = "a;\\"}"; /* ; */',
    ]
    start = "int n = 3; intvec v = 1,2,3; intmat m[2][2] = 1,2,3,4; poly f = x0 - 2/3;\nproc g(def a) { return(a+1); }"
    return " ".join([start, *rng.sample(steps, rng.randint(0, 2)), 'print("VALUE");', made()])


def leaves(value):
    is_nested = isinstance(value, tuple | ImmutableMatrix)
    return [leaf for item in value for leaf in leaves(item)] if is_nested else [sympify(value)]


def printed_by_singular(singular, code):
    """The numbers and polynomials that it prints, in order; or None after an error or an overflow."""
    command = [singular.executable, "-q", "-t", "--no-rc"]
    text = f"{I.to_singular()}{code};\nquit;\n"
    printed = subprocess.run(command, input=text, capture_output=True, text=True, timeout=60).stdout
    if re.search(r"   \? |(?i:overflow)", printed):
        return None
    bare = re.sub(r"// \*\*.*|\[\d+\]:|\w+\[[\d,]+\]=", "", printed.partition("VALUE")[2])
    return [sympify(leaf) for leaf in re.findall(r"[^\s,]+", bare)]


def test_singular_programs(singular):
    rng, compared = random.Random(1), 0
    for code in [singular_program(rng) for _ in range(PROGRAMS)]:
        try:
            with warnings.catch_warnings(action="ignore"):
                found = leaves(I.evaluate(code, singular))
        except BackendError:
            found = None
        assert found == printed_by_singular(singular, code), code
        compared += found is not None
    assert compared > PROGRAMS // 3


def macaulay2_program(rng):
    atoms = ["1", "2", "3", "0", "7", "n", "x0", "x1", "f", "I_0", "L", "L#1", "2^70"]
    signs = ["+", "+", "- ", "*", "*", "//", "%", "==", ","]
    wrappers = ["({})", " -({})", "{{{}, {}}}", "[{}]", "({})^2", "({})/3", "g({})", "ideal({}, 0, {})"]
    steps = ["for k to 2 do n = n*k + 1;", "if n > 2 then f = f^2 else n = 0; -- ;\n", 's = "a;\\"}\\\\"; -* ; *-']
    start = "n = 3; L = {1, 2, 3}; f = x0 - 2/3\ng = a -> a + a;"
    return " ".join([start, *rng.sample(steps, rng.randint(0, 2))]), expression(rng, atoms, signs, wrappers, 2)


def as_nested(printed):
    """Macaulay2's text of a value, with each kind of list as a Python list."""
    lists = re.sub(r"\bideal ?(\([^()]*(?:\([^()]*\)[^()]*)*\))", lambda m: f"[{m[1][1:-1]}]", printed)
    return sympify(lists.translate(str.maketrans("{}", "[]")))


def normal(value):
    return [normal(item) for item in value] if isinstance(value, list | tuple) else expand(sympify(value))


def test_macaulay2_programs(macaulay2, tmp_path):
    rng = random.Random(1)
    programs = [macaulay2_program(rng) for _ in range(PROGRAMS)]
    typed = "".join(f'{steps}\nprint(try toString({last}) else "failed")\n' for steps, last in programs)
    printed = session(macaulay2, tmp_path, I.to_macaulay2() + typed).splitlines()
    valid = [(f"{steps}\n{last}", text) for (steps, last), text in zip(programs, printed) if text != "failed"]
    assert len(printed) == PROGRAMS and len(valid) > PROGRAMS // 3
    for code, text in valid:
        assert normal(I.evaluate(code, macaulay2)) == normal(as_nested(text)), code
