"""The real engines print seeded random rings and ideals in every way that they can, and we read them back.

The expected polynomials are those that were drawn. The expected term order is that in which the engine itself lists
the terms of a sum of many monomials."""

import json
import os
import random
import re
import subprocess
import sys
from fractions import Fraction
from importlib.metadata import distributions
from itertools import combinations_with_replacement
from typing import NamedTuple

import pytest

from bridge import InputError
from bridge.algebra.polynomials import tidy
from bridge.ideals.notation.texts import PlainList, ideals_in, marked_notations
from tests.support import any_build, build, missing, program, session

SEEDS = range(int(os.environ.get("FIRST_SEED", 0)), int(os.environ.get("LAST_SEED", 40)))


class Drawn(NamedTuple):
    names: list  # plain
    spelled: list  # as the engine takes them
    p: int
    generators: list

    def texts(self):
        def term(exponents, c):
            powers = (f"{name}^{e}" for name, e in zip(self.spelled, exponents) if e)
            return "*".join([f"({c})", *powers, f"{self.spelled[0]}^0"])

        return ["+".join(term(*pair) for pair in f.items()) for f in self.generators]


def drawn(seeded, variables, has_monomials=False):
    spelled = seeded.choice(variables).split()
    names = [re.sub(r"_?\(([0-9,]+)\)", lambda m: "_" + m[1].replace(",", "_"), name) for name in spelled]
    p = seeded.choice([0, 0, 0, 2, 3, 101, 32003])
    numbers = [1, 1, -1, -1, 2, -3, 12, 10**11 + 3] + [
        Fraction(1, 2),
        Fraction(-3, 4),
        Fraction(-22, 7),
        Fraction(5, 123),
    ] * (not p)

    def polynomial():
        sizes = [1] if has_monomials else [1, 2, 2, 3, 8]
        monomials = [
            tuple(seeded.choice([0, 0, 0, 1, 1, 2, 3, 11]) for _ in names) for _ in range(seeded.choice(sizes))
        ]
        return tidy({exponents: 1 if has_monomials else seeded.choice(numbers) for exponents in monomials}, p)

    generators = [f for f in (polynomial() for _ in range(seeded.choice([1, 2, 3, 6]))) if f and any(map(any, f))]
    return Drawn(names, spelled, p, generators or [{(1,) * len(names): 1}])


def read(text):
    [ideal] = ideals_in(text, marked_notations(text) or [PlainList])
    return ideal


def assert_same(text, case, in_any_order=False):
    try:
        ideal = read(text)
    except (InputError, ValueError) as error:
        raise AssertionError(f"{error}\n{text}") from None
    assert (list(ideal.ring.names), ideal.ring.characteristic) == (case.names, case.p), text
    arranged = (lambda polynomials: sorted(sorted(f.items()) for f in polynomials)) if in_any_order else list
    assert arranged(ideal.generators) == arranged(case.generators), text
    return ideal


def probes(size):
    """All monomials of degree at most 3."""
    chosen = (c for d in range(4) for c in combinations_with_replacement(range(size), d))
    return [tuple(c.count(v) for v in range(size)) for c in chosen]


def probe_text(case):
    return case._replace(generators=[dict.fromkeys(probes(len(case.names)), 1)]).texts()[0]


def assert_order(ring, descending, text):
    ours = sorted(probes(len(ring.names)), key=lambda e: ring.ring.rank_under(ring.order_rows, e), reverse=True)
    assert ours == list(map(tuple, descending)), text


def weights(seeded, size):
    return [seeded.randint(1, 4) for _ in range(size)]


def braces(value):
    return json.dumps(value).replace("[", "{").replace("]", "}")


# Macaulay2

M2_VARIABLES = [
    "a b c d e",
    "x y z w",
    "x_0 x_1 x_2 x_3",
    "x_9 x_10 x_11 t",
    "p_(1,1) p_(1,2) p_(2,1) p_(2,2)",
    "x1 x2 x3 e1",
    "alpha beta u v",
    "u_1 u_2 v_1 v_2 w'",
]
M2_WAYS = ["I", "gens I", "I_*", "toString I", "toExternalString I", "toString gens I", "toExternalString gens I"]
M2_WAYS += ["netList I_*", "transpose gens I", "describe I", "toString I_*"]


def m2_ring(seeded, case):
    size = len(case.names)
    degrees = seeded.choice(
        [
            [],
            [],
            [[w] for w in weights(seeded, size)],
            [[w, seeded.randint(0, 12)] for w in weights(seeded, size)],
            [[v % 2, 1 - v % 2] for v in range(size)],
        ]
    )
    orders = [
        "Lex",
        "GLex",
        f"{{2, {size - 2}}}",
        "Eliminate 2",
        "{Lex => 1, GRevLex => 2}",
        "{Weights => {0,3,1}, Lex}",
    ]
    options = [f"Degrees => {braces(degrees)}"] * bool(degrees)
    options += seeded.choice(
        [[], [f"MonomialOrder => {seeded.choice(orders)}"], [f"Weights => {braces(weights(seeded, size))}"]]
    )
    rows = tuple(zip(*degrees))
    field = f"ZZ/{case.p}" if case.p else "QQ"
    return f"{field}[{', '.join(case.spelled + options)}]", () if rows == ((1,) * size,) else rows


@pytest.fixture(params=["macaulay2-path", "macaulay2-wheel"], scope="module")
def m2_sessions(request):
    """For each seed, the case, its degrees, and each command's part of an interactive session."""
    cases, commands = [], []
    for seed in SEEDS:
        seeded = random.Random(seed)
        case = drawn(seeded, M2_VARIABLES, has_monomials=seed % 5 == 0)
        ring, degrees = m2_ring(seeded, case)
        own = {"ring": f"R = {ring}", "typed": f"I = ideal({', '.join(case.texts())})", "computed": "J = identity I"}
        shown = ["describe R", "toExternalString R", *M2_WAYS]
        own |= {way: way for way in shown} | {f"print {way}": f"print({way})" for way in shown}
        own |= {"order": f"print toString exponents({probe_text(case)})"}
        commands += ["clearAll", f"printWidth = {seeded.choice([0, 40, 47, 60, 79, 120])};", *own.values()]
        cases.append((case, degrees, list(own)))
    done = subprocess.run(
        [build(request.param).executable, "-q", "--no-readline", "--no-tty", "--silent"],
        input="\n".join(commands) + "\n",
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert "error" not in done.stderr, done.stderr
    parts = iter(re.split(r"(?m)^(?=i[0-9]+ : )", done.stdout)[1:])
    return [(case, degrees, dict(zip(["", "", *keys], parts))) for case, degrees, keys in cases]


def output_of(part):
    return part.partition("\n")[2]


def is_cut_unclearly(text):
    """A matrix's row whose cuts can be read in two ways is refused."""
    try:
        read(text)
    except InputError as error:
        return "one polynomial may end or go on" in str(error)
    return False


@pytest.mark.parametrize("way", M2_WAYS)
def test_macaulay2s_ideals(way, m2_sessions):
    unclear = 0
    for case, _, parts in m2_sessions:
        texts = [
            parts["ring"] + parts["typed"] + parts[way],
            parts["describe R"] + parts[way],
            output_of(parts["toExternalString R"]) + output_of(parts[way]),
            output_of(parts["print describe R"]).rstrip("\n") + "\n" + output_of(parts[f"print {way}"]),
            parts["ring"] + parts[f"print {way}"],
        ]
        for text in texts:
            for saved in text, re.sub(r"(?m) +$", "", text):
                if is_cut_unclearly(saved):
                    unclear += 1
                else:
                    assert_same(saved, case)
    assert unclear <= len(m2_sessions) // 2 * (way == "gens I")


def test_macaulay2s_rings(m2_sessions):
    for case, degrees, parts in m2_sessions:
        order = json.loads(output_of(parts["order"]).replace("{", "[").replace("}", "]"))
        rings = [parts[way] for way in ("ring", "describe R", "toExternalString R")]
        for text in [ring + parts["computed"] for ring in rings] + [
            output_of(parts[f"print {way}"]) + output_of(parts["print I"])
            for way in ("describe R", "toExternalString R")
        ]:
            ring = assert_same(text, case).ring
            assert ring.degrees == degrees, text
            assert_order(ring, order, text)


def test_input_means_what_it_means_to_macaulay2(tmp_path):
    """Seeded statements change the rings that the variables belong to, and what the names stand for."""
    seeded, start = random.Random(0), "R = QQ[x,y]\nS = ZZ/5[x,y,MonomialOrder=>Lex]\nf = x\n"
    statements = [
        "T = R",
        "U := R",
        "use R",
        "use S",
        "R;",
        "ZZ/7[y,x]",
        "V := ZZ/3[x,y]",
        "x = x + y",
        "f = y^2\n- x",
        "f = 3",
    ]
    ideals = [
        "ideal(x+y^2, 8*y)",
        "monomialIdeal(x+y^2)",
        "ideal x + y + x^2",
        "ideal(f*x)",
        '(ideal "x+2y2")^2*ideal y',
    ]
    texts = [f"{start}{chr(10).join(seeded.sample(statements, 3))}\nI = {seeded.choice(ideals)}" for _ in range(80)]
    files = {f"{k}.m2": text for k, text in enumerate(texts)}
    code = """
        ringOf = I -> (if char ring I == 0 then "QQ" else "ZZ/" | char ring I) | toString new Array from gens ring I;
        show1 = name -> print(try (load name; ringOf I | "; " | toString ideal gens I) else "none");
    """ + "".join(f'x = symbol x; y = symbol y; show1 "{name}";\n' for name in files)
    outputs = session(any_build("macaulay2"), tmp_path, code, **files).splitlines()
    compared = [(text, read(output)) for text, output in zip(texts, outputs, strict=True) if output != "none"]
    for text, theirs in compared:
        ours = read(text)
        assert ours.ring.ring == theirs.ring.ring, text
        assert {frozenset(f.items()) for f in ours.generators} == {frozenset(f.items()) for f in theirs.generators}, (
            text
        )
    assert len(compared) > len(texts) // 2


# Singular

SINGULAR_VARIABLES = ["x y z w", "a b c d e f", "x(1) x(2) x(3) x(10)", "p(1)(1) p(1)(2) p(2)(1) t", "x1 x2 x3 yy"]
SINGULAR_WAYS = ["I;", "print(I);", "string(I);", 'print(I, "%l");', 'print(I, "%2l");', "matrix(I);", "type I;"]
SINGULAR_WAYS += ["list(I);", 'write("", I);']


def singular_order(seeded, size):
    w = weights(seeded, size)
    listed = ",".join(map(str, w))
    matrix = w + [int(u == v) for u in range(size - 1) for v in range(size)]
    plain = ["dp", "dp", "Dp", "lp", "(dp(2),lp)", "(c,lp(1),Dp(2),dp)", "(a(0,3,1),dp)", "(dp,C)"]
    weighted = [f"wp({listed})", f"Wp({listed})", f"M({','.join(map(str, matrix))})"]
    order = seeded.choice(plain + weighted)
    return order, (tuple(w),) if order in weighted and set(w) != {1} else ()


def singular_prints(name, commands):
    """The output of each."""
    script = "".join(f'{command}\n"@";\n' for command in commands)
    done = subprocess.run([build(name).executable, "-q", "-t", "--no-rc"], input=script, capture_output=True, text=True)
    return done.stdout.split("@\n")[:-1]


@pytest.mark.parametrize("name", ["singular-path", "singular-wheel"])
def test_singulars_rings_and_ideals(name):
    for seed in SEEDS:
        seeded = random.Random(seed)
        case = drawn(seeded, SINGULAR_VARIABLES, has_monomials=seed % 5 == 0)
        order, degrees = singular_order(seeded, len(case.names))
        ring = f"ring r = {case.p}, ({','.join(case.spelled)}), {order};"
        typed = f"ideal I = {', '.join(case.texts())};"
        settings = f"pagewidth = {seeded.choice([40, 80, 200])};" + "short = 0;" * (seed % 3 == 0)
        listing = f"poly probe = {probe_text(case)}; int k; for (k = 1; k <= size(probe); k++) {{ leadexp(probe[k]); }}"
        _, terms, *outputs = singular_prints(
            name, [ring + typed + settings, listing, "r;", "print(r);", "string(r);", *SINGULAR_WAYS]
        )
        descending = [json.loads(f"[{line}]") for line in terms.split()]
        for way, output in zip(SINGULAR_WAYS, outputs[3:]):
            if way == "type I;" and max(map(len, case.names)) > 1:  # it leaves out * and ^ even then
                with pytest.raises(InputError, match="runs long names"):
                    read(outputs[0] + output)
                continue
            texts = [described + output for described in outputs[:3]] + [f"{ring}\n{output}"]
            texts += [
                f"> {ring}\n> {typed}\n> {way}\n{output}",
                f"> r;\n{outputs[0]}> ideal I = simplify(J, 2);\n> {way}\n{output}",
            ]
            texts += [output + outputs[0]] if way == "I;" else []
            for text in texts:
                found = assert_same(text, case).ring
                assert found.degrees == degrees, text
                assert_order(found, descending, text)


@pytest.mark.parametrize("name", ["singular-path", "singular-wheel"])
def test_input_means_what_it_means_to_singular(name):
    """Its short monomials and its fractions are single words, which a power or a division takes whole."""
    seeded = random.Random(0)
    atoms = ["x", "2x", "xy", "3x2e", "1/2y", "2/3", "e2", "2e3", "2e", "(x+2y)", "f", "5", "x2y3"]

    def expression():
        factors = (seeded.choice(atoms) + seeded.choice(["", "", "^2", "**3"]) for _ in range(4))
        return "x+" + "".join(factor + seeded.choice(["*", "+", "-", " - "]) for factor in factors) + "3"

    start = "ring r = 0, (x, y, e), dp; poly f = x - e;"
    expressions = [expression() for _ in range(300)] + ["x/2/3", "x*2/3^2", "2e-3", "2e+3", "x2/3", "-x^2", "(x+y)/2"]
    outputs = singular_prints(name, [start, *(f"string({text});" for text in expressions)])[1:]
    for text, output in zip(expressions, outputs, strict=True):
        if "?" not in output:
            assert read(f"{start} ideal I = {text};").generators == read(f"{start} ideal I = {output};").generators, (
                text
            )
    assert sum("?" in output for output in outputs) < len(outputs) // 2


# Sage, gfan and Frobby

SAGE = """
import json, sys
from sage.all__sagemath_singular import *
from sage.repl.preparse import preparse_file
for code in json.load(sys.stdin):
    names = dict(globals())
    exec(preparse_file(code), names)
    I = names["I"]
    order = [list(map(int, m.exponents()[0])) for m in names["probe"].monomials()]
    print(json.dumps([str(I), str(I.ring()), str(I.gens()), order]))
"""


def test_sages_rings_and_ideals():
    installed = {distribution.name for distribution in distributions()}
    if not {"passagemath-singular", "passagemath-repl"} <= installed:
        missing("Sage")
    cases = []
    for seed in SEEDS:
        seeded = random.Random(seed)
        case = drawn(seeded, ["x y z", "a b c d e", "x0 x1 x2", "x_1 x_2 alpha"])
        size, listed, field = len(case.names), ",".join(case.names), f"GF({case.p})" if case.p else "QQ"
        orders = ["'lex'", "'deglex'", "'degrevlex'", "'invlex'", f"'lex(1),degrevlex({size - 1})'"]
        orders += [f"TermOrder('{kind}', {tuple(weights(seeded, size))})" for kind in ("wdegrevlex", "wdeglex")]
        order = seeded.choice(orders)
        ring = seeded.choice(
            [
                f"R.<{listed}> = {field}[]",
                f"R.<{listed}> = PolynomialRing({field}, {size}, order={order})",
                f"R = PolynomialRing({field}, '{listed}', order={order}); {listed} = R.gens()",
                f"R, ({listed}) = PolynomialRing({field}, {size}, {case.names}, order={order}).objgens()",
            ]
        )
        generators = ", ".join(case.texts())
        ideal = seeded.choice(["R.ideal([%s])", "R.ideal(%s)", "ideal(%s)", "Ideal([%s])", "R * [%s]", "(%s,) * R"])
        cases.append((case, f"{ring}\nI = {ideal % generators}\n"))
    codes = json.dumps([f"{code}probe = {probe_text(case)}\n" for case, code in cases])
    done = subprocess.run([sys.executable, "-c", SAGE], input=codes, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    for (case, code), line in zip(cases, done.stdout.splitlines(), strict=True):
        shown, ring, generators, order = json.loads(line)
        assert_order(assert_same(code, case).ring, order, code)
        prompts = "".join(f"sage: {command}\n" for command in code.splitlines())
        for text in shown, f"{ring}\n{generators}", f"{prompts}sage: I\n{shown}", f"sage: J = K.radical(); J\n{shown}":
            assert_same(text, case)


def test_gfans_lists():
    for seed in SEEDS:
        case = drawn(random.Random(seed), ["a b c d", "x1 x2 x3", "u vv w"])
        ring = f"{f'Z/{case.p}Z' if case.p else 'Q'}[{','.join(case.names)}]"
        case = case._replace(
            generators=[{e: c for e, c in f.items() if abs(c) < 10**9} or {min(f): 1} for f in case.generators]
        )
        terms = [
            "".join(
                f"{'-' if c < 0 else '+'}{abs(c)}" + "".join(f"*{x}^{k}" for x, k in zip(case.names, e) if k)
                for e, c in f.items()
            )
            for f in case.generators
        ]
        given = f"{ring}{{{', '.join(terms)}}}"
        printed = subprocess.run(
            [program("gfan"), "_substitute"], input=given + ring, capture_output=True, text=True
        ).stdout
        assert_same(given, case)
        assert_same(printed if printed.lstrip()[0] != "{" else f"{ring}\n{printed}", case)


@pytest.mark.parametrize("format", ["m2", "singular", "cocoa4", "monos", "newmonos", "4ti2"])
def test_frobbys_formats(format):
    for seed in SEEDS[:15]:
        case = drawn(random.Random(seed), ["a b c d", "x1 x2 x10", "u vv w"], has_monomials=True)
        monomials = ("*".join(f"{x}^{k}" for x, k in zip(case.names, min(f)) if k) for f in case.generators)
        given = f"vars {', '.join(case.names)};\n[{', '.join(monomials)}];\n"
        command = [program("frobby"), "transform", "-oformat", format]
        printed = subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout
        assert_same(printed, case._replace(p=0 if format in ("m2", "singular", "cocoa4") else None))
