"""Ideals with their rings, as the engines take and print them; and matrices whose kernel is meant."""

import json
import subprocess

import numpy as np
import pytest
from sympy import sympify

from bridge import InputError, LatticeIdeal, read_lattice_ideal
from tests.support import program, sandpile

CURVE = "b^2-a*c,c^2-b*d,a*d-b*c"  # the twisted cubic, which is also graded by 2, 3, 4, 5
SINGULAR_ORDERS = ["dp", "Dp", "lp", "wp(2,3,4,5)", "Wp(2,3,4,5)", "(dp(2),lp(2))", "(a(0,3,1),dp)", "(c,dp(1),dp(3))"]
MACAULAY2_OPTIONS = [
    "MonomialOrder=>Lex",
    "MonomialOrder=>GLex",
    "Degrees=>{2,3,4,5}",
    "MonomialOrder=>{1,3}",
    "MonomialOrder=>Eliminate 2",
    "Degrees=>{2,3,4,5},MonomialOrder=>{Weights=>{0,3,1},Lex=>2}",
]


def printed(name, code):
    command = [program(name), *(["-q"] if name == "Singular" else ["--script", "/dev/stdin"])]
    return subprocess.run(command, input=code, capture_output=True, text=True, check=True).stdout


def read(folder, text, **options):
    (folder / "ideal").write_text(text)
    return read_lattice_ideal(folder / "ideal", **options)


def leads(I):
    return {binomial.lead for binomial in I.groebner_basis()}


def exponents(text):
    return {sympify(word).as_poly(*sympify("a,b,c,d")).monoms()[0] for word in text.strip(" {}\n").split(",")}


@pytest.mark.parametrize("order", SINGULAR_ORDERS)
def test_singulars_orders(order, tmp_path):
    declared = f"ring r=7,(a,b,c,d),{order};\nideal i={CURVE};\n"
    expected = exponents(printed("Singular", declared + "short=0;option(redSB);string(lead(std(i)));"))
    for text in declared, printed("Singular", declared + "r;i;"):
        I = read(tmp_path, text)
        assert leads(I) == expected and I.characteristic == 7
        assert I.grading == ((2, 3, 4, 5) if "2,3" in order else (1, 1, 1, 1))


@pytest.mark.parametrize("options", MACAULAY2_OPTIONS)
def test_macaulay2s_orders(options, tmp_path):
    declared = f"R=ZZ/5[a..d,{options}]\nI=ideal({CURVE})\n"
    shown = "print toString flatten entries leadTerm I\nprint toExternalString R\nprint toExternalString I\n"
    expected, external = printed("M2", declared + shown).split("\n", 1)
    for text in declared, external:
        I = read(tmp_path, text)
        assert leads(I) == exponents(expected) and I.characteristic == 5
        assert I.grading == ((2, 3, 4, 5) if "Degrees" in options else (1, 1, 1, 1))


@pytest.mark.parametrize("variables", ["a..d", "x_1..x_4", "x_(1,1)..x_(2,2)"])
@pytest.mark.parametrize("shown", ["gens I", "toString gens I", "toExternalString I", "toExternalString gens I"])
def test_what_macaulay2_prints(variables, shown, tmp_path):
    text = printed("M2", f"R=QQ[{variables}]\nI=ideal(R_1^2-R_0*R_2,R_2^2-R_1*R_3,R_0*R_3-R_1*R_2)\nprint({shown})")
    expected = LatticeIdeal.from_kernel([[1, 1, 1, 1], [0, 1, 2, 3]]).groebner_basis()
    assert read(tmp_path, f"R=QQ[{variables}]\n{text}").groebner_basis() == expected


def test_sages_ideal(tmp_path):
    I = read(tmp_path, "Ideal (y^2 - x*z) of Multivariate Polynomial Ring in z, y, x over Finite Field of size 3")
    assert (I.variables, I.characteristic, I.degree()) == (("z", "y", "x"), 3, 2)


@pytest.mark.parametrize(
    ("ring", "named"),
    [
        ("ring r=0,(a,b,c,d),ds;", "ds"),
        ("ring r=(0,t),(a,b,c,d),dp;", "coefficients"),
        ("R=ZZ[a..d]", "ZZ"),
        ("R=QQ[a..d,SkewCommutative=>true]", "SkewCommutative"),
        ("R=QQ[a..d,Degrees=>{{1,0},{1,1},{1,2}}]", "degrees"),
        ("R=QQ[a..d,MonomialOrder=>RevLex]", "RevLex"),
    ],
)
def test_a_ring_that_cannot_be_honoured_is_named(ring, named, tmp_path):
    with pytest.raises(InputError, match=named):
        read(tmp_path, f"{ring}\nideal({CURVE})")


@pytest.mark.parametrize(
    "text",
    [
        "4 5 7",
        "1 3\n4 5 7",
        "matrix{{4,5,7}}",
        "[[4, 5, 7]]",
        "intmat A[1][3]=4,5,7;",
        "[4 5 7]",
        "%%MatrixMarket matrix array integer general\n1 3\n4\n5\n7",
        "\\begin{pmatrix}4&5&7\\end{pmatrix}",
    ],
)
def test_the_kernel_of_any_matrix(text, tmp_path):
    assert read(tmp_path, text, kernel=True).betti_table() == LatticeIdeal.from_kernel([[4, 5, 7]]).betti_table()


def test_a_refusal_offers_both_ideals(tmp_path):
    np.save(tmp_path / "a.npy", [[1, 1, 1, 1], [0, 1, 2, 3]])
    refusal = sandpile("betti", tmp_path / "a.npy").stderr
    assert "--kernel" in refusal and "--lattice" in refusal
    assert json.loads(sandpile("hilbert", tmp_path / "a.npy", "--kernel", "--json").stdout)["h_vector"] == [1, 2]
