"""Rings and ideals as people type them. Each expected ideal is written out by hand, and goes through SymPy."""

import json
import pickle
import warnings

import pandas as pd
import pytest
from sympy import sympify

from bridge import (
    Ideal,
    InputError,
    LatticeIdeal,
    LimitError,
    MonomialIdeal,
    load,
    read_ideal,
    read_lattice_ideal,
    read_sandpile,
    save,
)
from tests.support import CASES, sandpile

FILES = CASES / "ideal-files"


@pytest.fixture
def file(tmp_path):
    def write(text, name="input"):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / name

    return write


def quietly(path, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read_ideal(path, **options)


def assert_is(ideal, variables, generators, p=0):
    """The same generators, and not only the same ideal."""
    assert (ideal.variables, ideal.characteristic) == (tuple(variables.split()), p)
    expected = Ideal(list(sympify(f"[{generators}]", dict(zip(ideal.variables, ideal.symbols)))), p, ideal.variables)
    if all(len(f.terms) == 1 for f in expected.generators):
        assert isinstance(ideal, MonomialIdeal) and ideal <= expected <= ideal
    else:
        assert {frozenset(f.terms) for f in ideal.generators} == {frozenset(f.terms) for f in expected.generators}


@pytest.mark.parametrize("case", json.loads((FILES / "expected.json").read_text()), ids=lambda case: case["file"])
def test_the_known_files(case):
    if "refusal_names" in case:
        with pytest.raises(InputError, match="|".join(case["refusal_names"])):
            read_ideal(FILES / case["file"])
        return
    I = read_ideal(FILES / case["file"])
    assert (I.characteristic, len(I.variables)) == (case["characteristic"], case["variable_count"])
    assert I.betti_table().to_json() == case["betti"]


CONICS = [
    "R = QQ[x,y,z]; I = ideal(x^2-y*z, y^2+x*z);",
    "R = QQ[x..z]\nI = ideal {x^2-y*z,\n  y^2 +\n  x*z}",
    "kk = QQ\nS := kk[vars(23..25)] -- three\n-* a\nblock *-\nf = x^2-y*z; g = y^2+x*z\nI = ideal(f,g)\nbetti res I",
    'needsPackage "Depth"\nQQ[x,y,z]\nideal "x2-yz,y2+xz"',
    "R = QQ[x,y,z]\nL = {x^2-y*z, y^2+x*z}\nI = ideal L\nC = res I\nprint betti C",
    "R = QQ[x,y,z]\nL = {x^2, y*z, y^2+x*z}\nI = ideal(L_0 - L#1, L_2)",
    "R = QQ[x,y,z]\nM = matrix{{x^2-y*z, y^2+x*z}}\nI = ideal M",
    "R = QQ[x,y,z]\nI = ideal(x^2-y*z)\nI = I + ideal(y^2+x*z)",
    "R = QQ[x,y,z]\nI = ideal(x^2-y*z) + (y^2+x*z)",
    "R = QQ[x,y,z]\nn = 2\nf_1 = R_0^n - R_1*R_2\nf_2 = y^(n+1-1)+1_R*x*z\nI = ideal(f_1, f_2, 0_R)",
    "R = QQ[x,y,z]\nS = ZZ/5[a,b]\nI = ideal(x^2-y*z, y^2+x*z)",
    "R = QQ[x,y,z]\nS = ZZ/5[x,y]\nuse R\nI = ideal(x^2-y*z, y^2+x*z)\nJ = I",
    "R = QQ(monoid[x,y,z])\nbetti res ideal((x^2-y*z, y^2+x*z))",
    "R = QQ[x,y,z]\n(f, g) = (x^2-y*z, y^2+x*z)\nI = ideal(f, g)\n<< dim I << endl",
    "ring r=0,(x,y,z),dp; poly f, g = var(1)^2-yz, y2+xz; ideal I = (f, g);",
    "R.<x,y,z> = QQ[]\nf, g = x^2-y*z, y^2+x*z\nI = R.ideal(f, g)",
    "f1 = x^2-y*z,\nf2 = y^2+x*z",
    "R = QQ[x,y,z]\nx^2-y*z\ny^2+x*z",
    "R = QQ[x,y,z]\nI[1]=x2-yz\nI[2]=y2+xz",
    "i1 : R = QQ[x,y,z];\n\ni2 : I = ideal(x^2-y*z,\n          y^2+x*z);\n\no2 : Ideal of R\n\ni3 : dim I\n\no3 = 1\n",
    "ideal(x^2-y*z, y^2+x*z)\nR = QQ[x,y,z]",
    "ring r=0,(x,y,z),dp;ideal i=x2-yz,y2+xz;",
    'LIB "all.lib"; option(redSB);\nring r = 0,\n (x,y,z), (dp); /* a\n b */ poly f = x2\n - yz; // c\nideal I = f, y^2+x*z;',
    'ring r = QQ[x,y,z]; ideal I; I[1] = x2-yz; I[2] = y2+xz; resolution F = mres(I,0); print(betti(F),"betti");',
    "int p = 0; ring r = p,(x,y,z),dp; ideal I = x2-yz; I = I, y**2+xz; std(I); quit;",
    "ring r = (QQ),(x,y,z),(dp(3),C); poly f = x2-yz; ring s = 5,(x,y),lp; poly f = x; setring r; ideal I = f,y2+xz;",
    "> ring r=0,(x,y,z),dp;\n> ideal I=x2-yz,\n. y2+xz;\n> I;\nI[1]=x2-yz\nI[2]=y2+xz\n> quit;\nAuf Wiedersehen.",
    "STDIN   1> ring r=0,(x,y,z),dp;\nSTDIN   2> ideal I=x2-yz,\nSTDIN   3. y2+xz;\n",
    "R.<x,y,z> = QQ[]\nI = R.ideal(x^2-y*z, y**2+x*z)  # two\nprint(I.dimension())",
    "from sage.all import *\nR = PolynomialRing(QQ, 3, 'xyz')\n(x, y, z) = R.gens()\nI = Ideal([x^2 \\\n - y*z, y^2+x*z])",
    "R = QQ['x,y,z']; R.inject_variables()\nL = [x^2-y*z, y^2+x*z]\nI = L*R\nI.groebner_basis()",
    "K = RationalField()\nR = PolynomialRing(K, names=('x','y','z'))\nv = R.gens()\nI = R*(v[0]^2-v[1]*R.2, R.gen(1)^2+v[0]*v[2])",
    "R = PolynomialRing(QQ, 'x,y,z')\nI = R.ideal(['x^2-y*z', R('y^2+x*z'), R(0), R.zero()])",
    "sage: R.<x,y,z> = QQ[]\nsage: I = ideal(x^2-y*z,\n....:   y^2+x*z); I\nIdeal (x^2 - y*z, y^2 + x*z) of Multivariate Polynomial Ring in x, y, z over Rational Field",
    "Use R ::= QQ[x,y,z]; -- a ring\nF := x^2-y*z; I := Ideal(F, y^2+x*z); GBasis(I);",
    "R ::= QQ[x,y,z], DegRevLex; use R; I := ideal(R, [x^2-y*z, y^2+x*z]);",
    "Use Q[x,y,z];\nI := Ideal(x^2-yz, y^2+xz);",
    'using Oscar\nR, (a, b, c) = polynomial_ring(QQ, ["x", "y", "z"])\nI = ideal([a^2 - b*c,\n  b^2 + a*c, zero(R)])',
    "julia> R, v = QQ[:x, :y, :z];\n\njulia> I = ideal(R, [v[1]^2 - v[2]*v[3], v[2]^2 + 2//2*v[1]*v[3]])\nIdeal generated by\n  x^2 - y*z\n  x*z + y^2",
    'Q := RationalField();\nP<x,y,z> := PolynomialRing(Q, 3, "grevlex");\nI := ideal<P | x^2-y*z,\n y^2+x*z\n>;',
    "> P<x,y,z> := PolynomialRing(Rationals(), 3);\n> I := Ideal([P.1^2-y*z,\n>   y^2+x*z, P!0]);\n> Dimension(I);\n1 [ 3 ]",
    "Q[x,y,z]\n{xx-yz,\ny2+xz}",
    "x^2-y*z\n\ny^2+x*z\n",
    "# two conics\nx^2 -\n y*z,\ny^2\n + x*z\n",
    "[x**2 - y*z, y**2 + x*z]",
    "I = (x^2 − y·z, y^2 + x·z)",
    "<x^{2}-y*z, y^(2)+x*z>",
    "['x^2-y*z', 'y^2+x*z']",
    '"x^2-y*z";"y^2+x*z";;',
    "x^2-y*z\ty^2+x*z",
    "{{x^2-y*z, y^2+x*z}}",
]
DOUBTFUL_CONICS = [
    ("x2-yz,y2+xz", "short notation"),
    ("x^2-yz\ny^2+xz", "side by side"),
    ("I[1]=x2-yz\nI[2]=y2+xz", "short notation"),
    ("Two conics\nR = QQ[x,y,z]\nideal(x^2-y*z, y^2+x*z)", "title"),
    ("Example 3.1\n\ngenerators\nx^2-y*z\ny^2+x*z", "title"),
    ("R = QQ[x,y,z]\nf = x^2-y*z\n  - z^2\nI = ideal(f, y^2+x*z)", "line 3 is a statement of its own"),
    ("R = QQ[x,y,z]\nI = ideal(x^2-y*z, y^2+x*z)\nend--\nI = radical I", "after end on line 3"),
    ("o4 = ideal(x^2-y*z, y^2+x*z)\n\no4 : Ideal of S", "the ring S is not in the file"),
]


@pytest.mark.parametrize("text", CONICS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_one_ideal_in_many_spellings(text, encoding, file):
    saved = (text.replace("\n", "\r\n") if encoding == "utf-16" else text).encode(encoding)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_is(read_ideal(file(saved)), "x y z", "x**2-y*z, y**2+x*z")


@pytest.mark.parametrize(("text", "words"), DOUBTFUL_CONICS)
def test_a_doubtful_reading_warns(text, words, file):
    with pytest.warns(UserWarning, match=words):
        assert_is(read_ideal(file(text)), "x y z", "x**2-y*z, y**2+x*z")


@pytest.mark.parametrize("text", CONICS + [text for text, _ in DOUBTFUL_CONICS])
def test_text_that_holds_a_polynomial_is_no_graph(text, file):
    with pytest.raises(InputError, match="not a graph"):
        read_sandpile(file(text))


OTHERS = [
    ("n = 3; R = ZZ/(2^5-1)[x_1..x_n]; ideal(x_1*x_n - x_(n-1)^2 + 32)", "x_1 x_2 x_3", "x_1*x_3-x_2**2+1", 31),
    ("R = GF(7)[a_1..b_2]; ideal(a_2 + 1/2*b_1)", "a_1 a_2 b_1 b_2", "a_2+4*b_1", 7),
    ("R = QQ[x1..x3, vars 52]; ideal(x1..x2, x0+x3)", "x1 x2 x3 x0", "x1, x2, x0+x3", 0),
    ('R = QQ[x_1..x_2,a]; ideal "x[1]2a-2/3(a+x[2])3"', "x_1 x_2 a", "x_1**2*a-2*(a+x_2)**3/3", 0),
    ("R = QQ[a,b]; m = ideal vars R; m = m^2 * ideal(a)", "a b", "a**3, a**2*b, a*b**2", 0),
    ("R = QQ[a,b]; ideal(1_R)", "a b", "1", 0),
    ("R = QQ[a,b]; ideal()", "a b", "", 0),
    ("R = QQ[a,b,MonomialOrder=>Lex]; monomialIdeal(a+b^2)", "a b", "a", 0),
    ("R = QQ[a,b,Degrees=>{3,1}]; monomialIdeal(a+b^2)", "a b", "a", 0),
    ("R = QQ[a,b]; monomialIdeal(a+b^2)", "a b", "b**2", 0),
    ("R = QQ[a,b]; b = 3; ideal(a-b)", "a b", "a-3", 0),
    ("ring r; ideal I = 2x^2+y, xy^2-1/2z;", "x y z", "4*x**2+y, x**2*y**2-z/2", 32003),
    ("int n=2; ring r=5,(x(n..1),y(1..2)(1)),dp; ideal I=x(n)+y(n)(1);", "x_2 x_1 y_1_1 y_2_1", "x_2+y_2_1", 5),
    ("ring r=0,(x,y,x2),dp; ideal I=x2+x3;", "x y x2", "x2+x**3", 0),
    ("R = PolynomialRing(GF(5), 'x', 2); I = R.ideal(x0+x1)", "x0 x1", "x0+x1", 5),
    ("R.<x,y> = QQ[]\nS = PolynomialRing(GF(2), 'x,y')\nI = ideal(x+2*y)", "x y", "x+2*y", 0),
    ("use ZZ/(7)[x[1..2,1..2]]; I := ideal(x[1,2]+x[2,1]);", "x_1_1 x_1_2 x_2_1 x_2_2", "x_1_2+x_2_1", 7),
    (
        "R, x, y = polynomial_ring(GF(3), :x => 0:1, :y => (1:2, 1:2))\nideal(x[1]+y[1,2])",
        "x_0 x_1 y_1_1 y_2_1 y_1_2 y_2_2",
        "x_0+y_1_2",
        3,
    ),
    ("P<[x]> := PolynomialRing(GF(5), 2); I := ideal<P | x[1]+x[2]>;", "x_1 x_2", "x_1+x_2", 5),
    ("Z/7Z[a,b]{aab+8b3}", "a b", "a**2*b+b**3", 7),
    ("ideal(ac-b^2, bd-c^2)", "a b c d", "a*c-b**2, b*d-c**2", 0),
    ("ideal(ab,bc,cd)", "a b c d", "a*b, b*c, c*d", 0),
    ("x_1x_2+x_{3}^2", "x_1 x_2 x_3", "x_1*x_2+x_3**2", 0),
    ("ideal(penny^5+nickel)", "nickel penny", "penny**5+nickel", 0),
    ("ab*cd+ef^2", "ab cd ef", "ab*cd+ef**2", 0),
    ("cubic\nideal(a*c+b^2)", "a b c", "a*c+b**2", 0),
    ("ideal(res*dim+x^2)", "dim res x", "res*dim+x**2", 0),
    ("QQ[a..d]\ngens I\n| b2+ac |", "a b c d", "b**2+a*c", 0),
    ("R = QQ[Variables=>2]; ideal(p_0+p_1)^2", "p_0 p_1", "(p_0+p_1)**2", 0),
    ("I[1]=ab+cd", "a b c d", "a*b+c*d", 0),
    ("ring r=0,(x,y),dp; poly f=x; ring s=0,(x,y),dp; poly f=y; setring r; ideal I=f;", "x y", "x", 0),
    ("ring r=0,(x,y),dp; def t=r; poly f=x; ring s=0,(x,y),dp; poly f=y; setring t; ideal I=f;", "x y", "x", 0),
    ("mu^2+nu", "mu nu", "mu**2+nu", 0),
    ("x10*x2+x1^2", "x1 x2 x10", "x10*x2+x1**2", 0),
    ("a*b\nb*c\nc", "a b c", "a*b, c", 0),
    ("x^2+y\n-y^2+x", "x y", "x**2+y, x-y**2", 0),
]


@pytest.mark.parametrize(("text", "variables", "generators", "p"), OTHERS)
def test_other_rings_and_ideals(text, variables, generators, p, file):
    assert_is(quietly(file(text)), variables, generators, p)


REFUSED = [
    ("R = QQ[x,y]\n\nI = minors(2, M)", "line 3: minors.*evaluate"),
    ("R = QQ[x,y]\nI = ideal(x*y)\nI = saturate I", "line 3: saturate.*evaluate"),
    ("R = QQ[x,y]\nI = ideal(x*y)\nbetti res radical I", "line 3: radical"),
    ("R = QQ[x,y]\nI = ideal(x*y) : x", "line 2: the operation :"),
    ("R = QQ[x,y]\nI = ideal(x^2 // x)", "line 2"),
    ("R = QQ[x,y]\nI = ideal apply(3, i -> x^i)", "line 2: the loop with apply"),
    ("R = QQ[x,y]\nI = ideal for i to 3 list x^i", "line 2: the loop with for"),
    ("R = QQ[x,y]\nI = ideal(x+y)\nJ = monomialIdeal I", "line 3: the initial ideal"),
    ("R = QQ[x,y]\nI = ideal(x+y)\nG = gens gb I\nJ = ideal G", "line [34]"),
    ("R = QQ[x,y]\nS = R/ideal(x^2)\nI = ideal(y)", "line 2: a quotient ring.*evaluate"),
    ("R = QQ[x,y]\nS = R[t]\nI = ideal(t)", "line 2: a ring whose coefficients"),
    ("R = GF(9)[x,y]\nI = ideal(x)", "line 1: an extension field.*evaluate"),
    ("R = GF(3,2)[x,y]\nI = ideal(x)", "extension field"),
    ("K = toField(QQ[a]/(a^2+1))\nR = K[x]\nI = ideal(x)", "line 1: an extension field"),
    ("R = ZZ/6[x]\nI = ideal(x)", "6 is not prime"),
    ("R = RR[x]\nI = ideal(x)", "RR"),
    ("R = QQ[x,y,SkewCommutative=>true]\nI = ideal(x)", "SkewCommutative"),
    ("R = QQ[x,y,Degrees=>{1,-1}]\nI = ideal(x)", "positive"),
    ("R = QQ[x,x]\nI = ideal(x)", "twice"),
    ("R = QQ[a..d]\nI = ideal(ac-b^2)", r"line 2: ac is not a variable.*a\*c"),
    ("R = QQ[x]\nS = QQ[y]\nI = ideal(x*y)", "line 3: this mixes"),
    ("R = QQ[x]\nI = ideal(0.5*x)", "decimal"),
    ("R = ZZ/2[x]\nI = ideal(x/2)", "divides by 0"),
    ("R = QQ[x,y]\nI = ideal(x,\ny", "line 3"),
    ("R = QQ[x,y]", "no ideal"),
    ("R = QQ[x,y]\nM = matrix{{x,y},{y,x^2}}", "no ideal"),
    ('R = QQ[x,y]\nload "more.m2"\nI = ideal(x)', "line 2: load"),
    ("monomialIdeal(a*b-c*d)", "declare"),
    ("ideal(ac-b*d)", "ac can be one variable or the product"),
    ("I[1]=x2-x3", "variable or a power"),
    ("I[1]=x*y\nI[3]=y^2", "not numbered"),
    (
        "i1 : R = QQ[x,y]/(x^2)\n\no1 = R\n\no1 : QuotientRing\n\ni2 : I = ideal(x*y)\n\no2 = ideal(x*y)\n\no2 : Ideal of R",
        "quotient",
    ),
    ("i1 : R = QQ[x,y];\n\ni2 : I = ideal(x*y);\n\ni3 : J = radical I;\n", "line 5: radical"),
    ("i1 : R = QQ[x,y];\n\ni2 : I = ideal(x*y)\nstdio:2:1:(3): error: oops\n", "shows an error"),
    ("     QQ[x..y]\no1 = --------\n         2\n        x\n\no2 = ideal(x*y)\n\no2 : Ideal of R", "quotient"),
    (
        "o2 = ideal(x*y)\n\n              QQ[x..y]\no2 : Ideal of --------\n                  2\n                 x",
        "quotient",
    ),
    ("   ZZ\n   --[x..y]\n    2\n--------------\n  2\n(x , x*y + y)\nideal(x*y)", "quotient"),
    ("ring r=0,(x,y),dp;\nqring q=std(x2);\nideal I=y;", "line 2: a quotient ring"),
    ("ring r=(0,a),(x,y),dp; ideal I=x;", "extension field"),
    ("ring r=32004,(x,y),dp; ideal I=x;", "not prime"),
    ("ring r=0,(x,y),dp;\nideal I=maxideal(2);", "line 2: maxideal"),
    ("ring r=0,(x,y),dp;ideal I=x;\nI=std(I);", "line 2: std"),
    ("ring r=0,(x,y),dp;ideal I;\nfor(int i=1;i<3;i++){I[i]=x^i;}", "line 2: the loop with for"),
    ("ring r=0,(x,y),dp;ideal I=x;I=I+xy-y;", "the operation -"),
    ("ring r=0,(x,y),dp;ideal I=1 / 2*x+y;", "drops the remainder"),
    (
        "// coefficients: QQ\n// number of vars : 1\n//   block 1 : ordering dp\n//   : names x\n// quotient ring from ideal\n_[1]=x2\nI[1]=x",
        "quotient",
    ),
    (
        "// coefficients: ZZ/3[a]/(a2+1)\n// number of vars : 1\n//   block 1 : ordering dp\n//   : names x\nI[1]=x",
        "extension",
    ),
    ("R.<x,y> = QQ[]\nI = R.ideal([x^i for i in range(3)])", "line 2: the loop with for"),
    ("R.<x,y> = QQ[]\nI = R.ideal(x*y).radical()", "line 2: radical"),
    ("R.<x,y> = QQ[]\nL = [x]\nL.append(y)\nI = R.ideal(L)", "line 3: append"),
    ("R.<x,y> = QQ[]\nL = [x]\nL[0] = y\nI = R.ideal(L)", "line 3"),
    ("R.<x,y> = QQ[]\nS.<a,b> = R.quotient(x^2)\nI = S.ideal(a)", "line 2: a quotient ring"),
    ("K.<a> = GF(4)\nR.<x,y> = K[]\nI = R.ideal(x)", "line 1: an extension field"),
    ("R.<x,y> = PolynomialRing(QQ, order='negdegrevlex')\nI = R.ideal(x)", "negdegrevlex"),
    ("Ideal (x) of Multivariate Polynomial Ring in x, y over Finite Field in a of size 2^2", "extension field"),
    (
        "Ideal (xbar) of Quotient of Multivariate Polynomial Ring in x, y over Rational Field by the ideal (x^2)",
        "quotient",
    ),
    ("use R ::= QQ[x,y]; I := radical(ideal(x^2));", "radical"),
    ("R, (x,y) = polynomial_ring(QQ, [:x,:y])\nA, p = quo(R, ideal([x]))", "line 2: a quotient ring"),
    ("P<x,y> := PolynomialRing(GF(2,3), 2); I := ideal<P|x>;", "extension field"),
    ("P<x,y> := PolynomialRing(Rationals(), 2);\nQ<a,b> := quo<P|x^2>;", "line 2: a quotient ring"),
    ("x^2+y\n+z", "line 2: this can be a polynomial, or the rest"),
    ("x^2+y\n   -z", "line 2: this can be a polynomial, or the rest"),
    (" 2\nx  + y*z", "only numbers"),
    ("x^2 y*z", "line 1"),
    ("i1 : S = ZZ/2[x,y];\n\ni2 : I\n\no2 = ideal(x + 2y)\n\no2 : Ideal of R\n", "the ring R is not in the file"),
    ("ring r=0,(x,y),dp;ideal I=1/0*x;", "divides by 0"),
    ("ring r=0,(x,y),();ideal I=x;", "no order"),
    ("x²x3", "variable or a power"),
    ("o2 = | x_1x_2\n     --------\n     x_3 |", "its size is missing"),
    ("y = x^2\nz = x^3", "equation"),
    ("x^2\ny*z\ntotal", "line 3: total is a word"),
    ("//   block 1 : ordering dp\n//   : names x y\nI[1]=x*y", "line 1: the description of the ring is not whole"),
    ("x²+y", "write a power"),
    ("0 1\n1 2\n2 0\n1 3", "graph"),
]


@pytest.mark.parametrize(("text", "words"), REFUSED)
def test_what_is_not_read_is_named(text, words, file):
    with pytest.raises(InputError, match=words):
        quietly(file(text))


WITH_DEGREES = [
    ("R = QQ[x,y,z,Degrees=>{2,1,3}]; ideal(x*y-2*z+y^3)", (2, 1, 3), (1, 1, 0)),
    (
        "w = {2,1,3}; R = QQ[x,y,z,Degrees=>w,MonomialOrder=>{Weights=>{0,0,1}}]; ideal(x*y-2*z+y^3)",
        (2, 1, 3),
        (0, 0, 1),
    ),
    ("intvec w = 2,1,3; ring r=0,(x,y,z),wp(w); ideal I=xy-2z+y3;", (2, 1, 3), (1, 1, 0)),
    ("ring r=0,(x,y,z),lp; ideal I=xy-2z+y3;", None, (1, 1, 0)),
    ("ring r=0,(x,y,z),dp; ideal I=xy-2z+y3;", None, (0, 3, 0)),
    ("use QQ[x,y,z], Lex; I := ideal(x*y-2*z+y^3);", None, (1, 1, 0)),
    ("Use R ::= QQ[x,y,z], Weights(2,1,3); I := Ideal(x*y-2*z+y^3);", (2, 1, 3), (1, 1, 0)),
    ("P<x,y,z> := PolynomialRing(Rationals(), 3); I := ideal<P|x*y-2*z+y^3>;", None, (1, 1, 0)),  # lex by default
    ("P<x,y,z> := PolynomialRing(Rationals(), [2,1,3]); I := ideal<P|x*y-2*z+y^3>;", (2, 1, 3), (1, 1, 0)),
    ("R, (x,y,z) = graded_polynomial_ring(QQ, [:x,:y,:z]; weights=[2,1,3])\nideal([x*y-2z+y^3])", (2, 1, 3), (1, 1, 0)),
]


@pytest.mark.parametrize(("text", "grading", "lead"), WITH_DEGREES)
def test_the_ring_settles_the_degrees_and_the_order(text, grading, lead, file, tmp_path):
    I = read_ideal(file(text))
    save(I, tmp_path / "saved.json")
    for same in (
        I,
        pickle.loads(pickle.dumps(I)),
        load(tmp_path / "saved.json").ideal,
        read_ideal(tmp_path / "saved.json"),
    ):
        assert (same.grading, same.groebner_basis("python")[0].lead) == (grading, lead)
    assert (I * I).groebner_basis("python")[0].lead == tuple(2 * exponent for exponent in lead)


@pytest.mark.parametrize(
    "ring",
    [
        "R = QQ[a..d, Degrees=>{2:{1,0},2:{0,1}}]",
        "R, (a,b,c,d) = graded_polynomial_ring(QQ, [:a,:b,:c,:d], [1 1 0 0; 0 0 1 1])",
        "R, (a,b,c,d) = graded_polynomial_ring(QQ, [:a,:b,:c,:d], [[1,0],[1,0],[0,1],[0,1]])",
    ],
)
def test_multidegrees(ring, file):
    """The Koszul complex on forms of degrees (1, 1) and (2, 0)."""
    table = read_ideal(file(f"{ring}\nI = ideal(a*c+b*d, a^2+b^2)")).multigraded_betti_table().by_multidegree()
    assert table == {(0, (0, 0)): 1, (1, (1, 1)): 1, (1, (2, 0)): 1, (2, (3, 1)): 1}
    with pytest.warns(UserWarning, match="graded by their sums"):
        assert read_ideal(file(f"{ring}\nI = ideal(a+c)")).grading == (1, 1, 1, 1)


def test_the_characteristic(file):
    assert_is(read_ideal(file("2*x+y^2, 3*x+y"), characteristic=2), "x y", "y**2, x+y", 2)
    with pytest.raises(InputError, match="has characteristic 7, not 5"):
        read_ideal(FILES / "input.sage", characteristic=5)
    with pytest.raises(InputError, match="modulo 2"):
        read_ideal(file("x^2+1/2*y"), characteristic=2)


def test_one_of_several_ideals_is_chosen(file):
    path = file("R = QQ[x,y]\nI = ideal(x^2)\nJ = I + ideal(y)\nideal(y^3)\nI = ideal(x*y)")
    with pytest.raises(InputError, match=r"1 \(I, line 2\), J \(line 3\), 3 \(line 4\), 4 \(I, line 5\) with --name"):
        read_ideal(path)
    with pytest.raises(InputError, match="no one ideal is named 'I'"):
        read_ideal(path, name="I")
    assert [read_ideal(path, name=name).exponents for name in ("J", 3, "4")] == [((0, 1), (2, 0)), ((0, 3),), ((1, 1),)]
    assert json.loads(sandpile("invariants", path, "--name", "J", "--json").stdout)["degree"] == 2


@pytest.mark.parametrize("text", ["x^2,y\nx*y,y^3", "{x^2,y}\n{x*y}", "Q[x,y]{{x2,y},{xy}}", "I[1]=x^2\nI[1]=x*y"])
def test_several_lists_are_several_ideals(text, file):
    with pytest.raises(InputError, match="several ideals, 2 in all"):
        read_ideal(file(text))


def test_binomials_mean_their_lattice_ideal_and_say_so():
    """Two quadrics are a complete intersection, and their saturation is the twisted cubic."""
    path = FILES / "one-line.m2"
    with pytest.warns(UserWarning, match="made the ideal larger.*--ideal given"):
        assert read_lattice_ideal(path).betti_table().totals == (1, 3, 2)
    for command in "betti", "ideal", "hilbert", "invariants", "resolve", "script":
        done = sandpile(command, path, "--json")
        assert "--ideal given" in done.stderr and "--ideal given" in json.loads(done.stdout)["input_warnings"][0]
    done = sandpile("betti", path, "--ideal", "given", "--json", "--check")
    assert json.loads(done.stdout)["betti"] == [[0, 0, 1], [1, 2, 2], [2, 4, 1]]
    assert not done.stderr and "input_warnings" not in json.loads(done.stdout)


def test_no_warning_where_nothing_changes(file):
    for path in file("ideal(a*c-b^2, b*d-c^2, a*d-b*c)"), FILES / "input.sage":
        done = sandpile("betti", path, "--json")
        assert done.returncode == 0 and not done.stderr and "input_warnings" not in done.stdout
    with pytest.raises(InputError, match="use read_ideal"):
        read_lattice_ideal(FILES / "input.sage")


@pytest.mark.parametrize("source", ["cycle:4", CASES / "inputs" / "house.dot", CASES / "inputs" / "twisted-cubic.lat"])
def test_only_an_ideal_is_given(source):
    done = sandpile("betti", source, "--ideal", "given")
    assert done.returncode == 2 and ("graph" in done.stderr or "lattice" in done.stderr)


@pytest.mark.parametrize("suffix", ["to_macaulay2", "to_singular"])
def test_our_own_exports_are_read_back(suffix, file):
    I = Ideal(["x0^2 + 2/3*x1", "x0*x2 - x1^2"], grading=[1, 2, 3])
    assert read_ideal(file(getattr(I, suffix)())) == I
    cubic = LatticeIdeal.from_kernel([[1, 1, 1, 1], [0, 1, 2, 3]], 5)
    assert read_lattice_ideal(file(getattr(cubic.groebner_basis(), suffix)())) == cubic


@pytest.mark.filterwarnings("ignore:.*title")
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a-b\nb-c\nc-a", {}),
        ("us-ca,us-ny\nus-ny,us-tx\nus-tx,us-ca", {}),
        ("The graph C_3^1\n0 1\n1 2\n2 0\n0 1", {}),
        ("# R = QQ[x,y]; I = ideal(x^2)\na b\nb c\nc a", {}),
        ('graph { "x^2" -- "x*y"; "x*y" -- "y^2"; }', {}),
        ('{"x^2": ["x*y"], "x*y": ["x^2", "y^2"], "y^2": ["x*y"]}', {}),
        ("x^2,x*y\nx*y,y^2", {"format": "edges"}),
        ('{"edges": [["x^2", "x*y"], ["x*y", "y^2"]]}', {}),
        ('[("x^2", "x*y"), ("x*y", "y^2")]', {}),
        ("Na+ K+\nK+ Cl-\nCl- Na+", {}),
    ],
)
def test_graphs_that_look_a_little_like_polynomials(text, options, file):
    assert len(read_sandpile(file(text), **options).vertices) == 3


@pytest.mark.parametrize(
    "text", ["x^2-y*z y^2-x*z", "x-y,y-z", "ac-bd,ad-bc", "ac-b2\nbd-c2", "x^2 y\ny z", "ring r=0,(x,y),dp;"]
)
def test_polynomials_that_look_a_little_like_graphs(text, file):
    with pytest.raises(InputError) as refusal:
        read_sandpile(file(text))
    assert "no sink" not in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "R = QQ[x_1..x_1000000000]; ideal(x_1)",
        "ring r = 0, x(1..900)(1..900), dp; ideal I = 1;",
        "R = QQ[a..z]; ideal((a+b+c+d+e+f)^1000)",
        "R = QQ[x]; I = ideal(x, x+1); I = I^100000",
        "R = QQ[x]; f = 2^1000;" + "f = f*f;" * 40 + "ideal(f*x)",
        "R = QQ[x]; f = x^1000;" + "f = f*f;" * 40 + "ideal(f)",
        "R = QQ[x]; L = {x};" + "L = {L,L,L,L};" * 40 + "ideal L",
        "R = QQ[x,Degrees=>{999:999:999:1}]; ideal(x)",
        "R = QQ[x]; ideal(" + "(" * 5000 + "x" + ")" * 5001,
        "R = QQ[x]; ideal(" + "{" * 5000 + "x" + "}" * 5000 + ")",
        "R = QQ[x]; ideal(x^" + "(1^" * 5000 + "1" + ")" * 5001,
        "R = QQ[x]; " + "ideal(" * 5000 + "x" + ")" * 5000,
        "R = QQ[x]; " + "ideal " * 5000 + "x",
    ],
    ids=lambda text: text[:50],
)
def test_past_a_limit(text, file):
    with pytest.raises(LimitError):
        read_ideal(file(text))


def test_a_long_matrix_of_frobbys(file):
    """Its row of names lies past the part of a file by which the format is told."""
    rows = [(k, 20_000 - k) for k in range(20_000)]
    I = read_ideal(file("20000 2\n" + "".join(f" {a} {b}\n" for a, b in rows) + " u v\n"))
    assert (I.variables, I.exponents) == (("u", "v"), tuple(rows))


def test_a_workbook_of_polynomials_is_no_graph(tmp_path):
    pd.DataFrame([["x^2-y", "x*y"]]).to_excel(tmp_path / "a.xlsx", header=False, index=False)
    with pytest.raises(InputError, match="hold polynomials"):
        read_sandpile(tmp_path / "a.xlsx")


def test_sages_dig6(file):
    """It is nauty's digraph6 without the first character. These are directed cycles, and one arc."""
    for marked in "&BP_", "&AW", "&AO":
        assert read_sandpile(file(marked[1:])) == read_sandpile(file(marked))
    assert "Sage's dig6" in sandpile("info", "BP_").stdout
    with pytest.raises(InputError, match="dig6"):
        read_sandpile(file("BP_x"), format="dig6")


@pytest.mark.parametrize("text", ["a,b\n#REF!,c\nb,c", "a;b\nb;#N/A\nb;c", '0 1\n"#DIV/0!" 2\n1 2', "x^2\n#NAME?\ny^2"])
def test_a_spreadsheets_error_is_no_comment(text, file):
    with pytest.raises(InputError, match="spreadsheet's error"):
        read_sandpile(file(text))
