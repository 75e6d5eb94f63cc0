"""Values into the engines, and the engines' own resolutions back."""

import json
import re

import pytest

from bridge import InputError, LatticeIdeal, MonomialIdeal, Sandpile, verify
from bridge.backends.questions import QUESTIONS
from bridge.common.errors import IntegerLimitError
from bridge.common.templates import reserved_names
from tests.support import any_build, sandpile, session

AWKWARD = ['"; quit; --', "pi", "ring", "x0"]
IDEALS = {
    "graph": Sandpile(
        {"I": {"R": 2, "π": 1}, "R": {"π": 1, "s": 3}, "π": {"I": 1, "s": 1}}
    ).homogeneous_toppling_ideal(),
    "semigroup": LatticeIdeal.from_kernel([[5, 7, 9, 11]], 3, AWKWARD, order=[2, 0, 3, 1]),
    "monomials": MonomialIdeal([[2, 1, 0], [0, 1, 1], [1, 0, 3]], 2, grading=[2, 1, 3]),
    "zero": LatticeIdeal([[0, 0]]),
}
BETTI_M2 = 'scan(sort pairs betti F, (key, b) -> print demark(" ", {key#0, key#2, b} / toString));\n'
BETTI_SINGULAR = """intmat B = betti(F, 0); int i; int j;
for (i = 1; i <= ncols(B); i++) { for (j = 1; j <= nrows(B); j++) {
  if (B[j, i] != 0) { printf("%s %s %s", i - 1, i + j - 2, B[j, i]); } } }
"""


@pytest.mark.parametrize("name", IDEALS)
def test_a_resolution_is_defined_and_harms_nothing(name, engine, tmp_path):
    F = IDEALS[name].free_resolution()
    if engine.name == "macaulay2":
        code = 'R = 1; x0 = 2; d = 3; load "value"; assert(R + d == 4); assert isHomogeneous F;\n'
        code += "scan(length F, i -> assert(prune HH_(i + 1) F == 0));\n" + BETTI_M2
        printed = session(engine, tmp_path, code, value=F.to_macaulay2())
    else:
        code = 'int R = 1; < "value"; if (R != 1) { ERROR("harmed"); }\nfor (int k = 1; k < size(F); k++) {\n'
        code += "if (size(reduce(syz(F[k]), std(F[k + 1]))) + size(reduce(F[k + 1], std(syz(F[k])))))"
        code += ' { ERROR("inexact"); } }\n'
        printed = session(engine, tmp_path, code + BETTI_SINGULAR, value=F.to_singular())
    assert [list(map(int, line.split())) for line in printed.splitlines()] == F.betti_table().to_json()


@pytest.mark.parametrize("order", ["grevlex", "lex", [3, 0, 1, 5]])
@pytest.mark.parametrize("matrix", [[[5, 7, 9, 11]], [[1, -2, 3, -1]]])
def test_a_basis_is_one_in_its_rings_order(order, matrix, engine, tmp_path):
    G = LatticeIdeal.from_kernel(matrix, 7).groebner_basis(term_order=order)
    if engine.name == "macaulay2":
        text, code = G.to_macaulay2("mine"), 'load "value"; print toString flatten entries leadTerm gens gb mine'
    else:
        text, code = G.to_singular("mine"), '< "value"; string(simplify(lead(std(mine)), 1));'
    leads = set(re.findall(r"[\w*^]+", session(engine, tmp_path, code, value=text)))
    assert leads == {str(binomial).split(" - ")[0] for binomial in G}


@pytest.mark.parametrize("name", ["x1", "a b", "I; quit", "", 3])
def test_a_name_is_no_code(name):
    with pytest.raises(InputError, match="name"):
        IDEALS["graph"].to_singular(name)


@pytest.mark.parametrize(
    ("method", "name"),
    [("to_macaulay2", name) for name in ["res", "ZZ", "if", "Complex", "path", "Polynomial"]]
    + [("to_singular", name) for name in ["res", "std", "ring", "basering", "quit", "hilb", "Top"]],
)
def test_a_reserved_name_is_refused(method, name):
    I = IDEALS["graph"]
    for value in I, I.groebner_basis(), I.free_resolution():
        with pytest.raises(InputError, match=f"keeps the name {name}"):
            getattr(value, method)(name)


def test_we_know_the_engines_own_names(engine, tmp_path):
    if engine.name == "macaulay2":
        suffix, code = "m2", '"names" << demark(",", flatten apply(dictionaryPath, keys)) << close;'
    else:
        suffix, code = "sing", 'write("names", string(reservedNameList()), string(names(Top)));'
    session(engine, tmp_path, code)
    names = set(filter(str.isalnum, re.split("[,\n]", (tmp_path / "names").read_text())))
    assert len(names) > 200 and not set(filter(str.isascii, names)) - reserved_names(suffix)


@pytest.mark.parametrize("weight", [10**6, -(10**6)])
def test_weights_at_macaulay2s_limit(weight, engine, tmp_path):
    """2147 * 10^6 < 2^31 < 2148 * 10^6."""
    fits, too_heavy = (LatticeIdeal([[e, -e]]).groebner_basis(term_order=[weight, 0]) for e in (2147, 2148))
    lead = "x0" if weight > 0 else "x1"
    if engine.name == "macaulay2":
        with pytest.raises(IntegerLimitError, match="weighs 2,148,000,000"):
            too_heavy.to_macaulay2()
        assert session(engine, tmp_path, fits.to_macaulay2() + "print toString leadMonomial G_0") == f"{lead}^2147\n"
    else:
        assert session(engine, tmp_path, too_heavy.to_singular() + "leadmonom(G[1]);") == f"{lead}^2148\n"


def test_a_loaded_script_leaves_its_answer_and_nothing_else(engine, tmp_path):
    graded, affine = LatticeIdeal.from_kernel([[3, 4, 5]], 5), LatticeIdeal([[2, -1, 1], [1, 3, 0]])
    scripts = [graded.script(name, engine) for name in {kind.word for kind in QUESTIONS}]
    scripts += [affine.script("ideal", engine, term_order="lex"), affine.script("markov", engine)]
    scripts.append(graded.script("resolve", engine, max_length=1))
    files = {f"script{k}": script for k, script in enumerate(scripts)}
    if engine.name == "macaulay2":
        code = "R = 1; J = 2; G = 3; d = 4; x0 = 5;\nbefore = set userSymbols();\n"
        each = 'load "{}"; assert(R + J + G + d == 10 and sandpileAnswer =!= null);\n'
        each += "assert(ring sandpileIdeal === sandpileRing);\n"
        end = (
            'print toString select(toList(set userSymbols() - before), s -> not match("^x[0-9]|^before", toString s));'
        )
    else:
        code = "ring R = 0, t, dp; int weights = 2; int topDegree = 3; string before = string(option(get));\n"
        code += 'string known = string(names()) + "known now added";\n'
        each = '< "{}"; if (!defined(sandpileAnswer) || size(sandpileIdeal) < 2) {{ ERROR("undefined"); }}\n'
        end = 'setring R; if (weights + topDegree != 5 || before != string(option(get))) { ERROR("harmed"); }\n'
        end += 'list now = names(); string added = "sandpileAnswer";\n'
        end += 'for (int k = 1; k <= size(now); k++) { if (!find(known, now[k])) { added = added + " " + now[k]; } }'
        end += "print(added);"
    last = session(engine, tmp_path, code + "".join(map(each.format, files)) + end, **files).splitlines()[-1]
    left = set(re.findall(r"\w+", last))
    assert {"sandpileAnswer"} <= left <= {"sandpileAnswer", "sandpileIdeal", "sandpileRing"}


def engines_own(engine, folder, variables, p=0):
    """Its resolution of the rational quartic, in another basis, written by the line that the docs give."""
    a, b, c, d = variables
    ideal = f"2*{b}*{c}-2*{a}*{d}, {c}^3-{b}*{d}^2+{a}*({b}*{c}-{a}*{d}), {a}*{c}^2-{b}^2*{d}, 3*{b}^3-3*{a}^2*{c}"
    if engine.name == "macaulay2":
        code = f"R = {f'ZZ/{p}' if p else 'QQ'}[{a},{b},{c},{d}]; F = res ideal({ideal});\n"
        code += '"F.txt" << toExternalString ring F << endl << toString apply(length F, i -> F.dd_(i + 1)) << close;'
    else:
        code = f"ring R = {p}, ({a},{b},{c},{d}), dp; resolution F = mres(ideal({ideal}), 0);\n"
        code += 'write(":w F.txt", basering, print(list(F), "%l"));'
    session(engine, folder, code)
    return (folder / "F.txt").read_text()


QUARTIC = [[1, 1, 1, 1], [0, 1, 3, 4]]


@pytest.mark.parametrize("style", range(3))
def test_an_engines_resolution_is_verified(style, engine, tmp_path):
    indexed = [f"y_({k},1)" if engine.name == "macaulay2" else f"y({k})" for k in range(4)]
    variables, p = [("zawb", 0), (["x1", "x2", "x3", "x4"], 7), (indexed, 0)][style]
    text = engines_own(engine, tmp_path, variables, p)
    assert verify(LatticeIdeal.from_kernel(QUARTIC, p), text).ok
    assert "characteristic" in verify(LatticeIdeal.from_kernel(QUARTIC, 11), text).failures[0]


def test_faults_are_named(engine, tmp_path):
    text, I = engines_own(engine, tmp_path, "abcd"), LatticeIdeal.from_kernel(QUARTIC)
    before, _, after = text.rpartition("-")
    assert "sign" in verify(I, f"{before} {after}" if before[-1] in "{( " else f"{before}+{after}").failures[0]
    maps = list(re.finditer(r", matrix ?\{\{.*?\}\}|,module\(.*?\)\)", text, re.DOTALL))
    for gone in maps[:2]:
        assert "missing" in verify(I, text.replace(gone[0], "")).failures[0]
    assert "another ideal" in verify(LatticeIdeal.from_kernel([[1, 1, 1, 1], [0, 1, 2, 5]]), text).failures[0]


@pytest.mark.parametrize("name", ["graph", "semigroup", "monomials"])
def test_what_our_scripts_print_is_verified(name, engine, tmp_path):
    assert verify(IDEALS[name], session(engine, tmp_path, IDEALS[name].script("resolve", engine))).ok


def test_as_singular_shows_a_list(tmp_path):
    code = "ring R = 0, (x, y, z), (c, dp); list F = mres(ideal(x2 - yz, y2 - xz, z2 - xy), 0); F;"
    text = session(any_build("singular"), tmp_path, code)
    assert verify(LatticeIdeal([[2, -1, -1], [-1, 2, -1]], variables="x y z"), text).ok


@pytest.mark.parametrize("text", ["", "hello", "{matrix {{x0, x1}, {x0}}}", "list(ideal(x0+*x1))"])
def test_text_that_is_no_resolution(text):
    with pytest.raises(InputError):
        verify(IDEALS["zero"], text)


@pytest.mark.slow
def test_on_the_command_line(tmp_path):
    assert sandpile("resolve", "wheel:5", "-o", tmp_path / "F.sing").returncode == 0
    session(any_build("singular"), tmp_path, '< "F.sing"; write(":w F.txt", basering, print(list(F), "%l"));')
    assert sandpile("verify", tmp_path / "F.txt", "--source", "wheel:5").returncode == 0
    assert sandpile("verify", tmp_path / "F.txt", "--source", "complete:5").returncode == 1
    done = sandpile("evaluate", "wheel:5", "mult(std(I))", "--backend", "singular", "--json")
    assert json.loads(done.stdout)["value"] == 45  # its spanning trees
