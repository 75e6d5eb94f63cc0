"""The scripts that a practised user would write by hand. They use nothing of the library.

Each saturates the binomials one variable at a time, last variable (the sink) first, and prints one line
`betti i j count` for each Betti number.
"""

_M2 = """R = {field}[{variables}];
I = ideal({binomials});
scan(reverse gens R, v -> I = saturate(I, v));
"""
M2_PRINT = 'scan(pairs B, (k, b) -> print("betti " | toString k#0 | " " | toString k#2 | " " | toString b));\n'
_SINGULAR = """LIB "elim.lib";
ring R = 0, ({variables}), dp;
ideal I = {binomials};
int i; int j; list L;
for (i = nvars(R); i > 0; i--) {{ L = sat(I, var(i)); I = L[1]; }}
I = std(I);
"""
SINGULAR_PRINT = """for (i = 1; i <= ncols(B); i++) { for (j = 1; j <= nrows(B); j++) {
  if (B[j, i] != 0) { printf("betti %s %s %s", i - 1, i + j - 2, B[j, i]); } } }
quit;
"""
# The quickest that we know: the last variable is a non-zero-divisor, and fres likes its leads sorted.
_ARTINIAN = "I = subst(I, var(nvars(R)), 0);\n"
SORTED_FRES = """ideal LI = lead(I);
ring P = 0, x(1..nvars(R)), lp; intvec places = sortvec(fetch(R, LI)); setring R;
ideal J = I[places]; attrib(J, "isSB", 1);
intmat B = betti(fres(J, 0));
"""
# name -> (engine, whether it has the maps, field, the rest of the script)
SCRIPTS = {
    "M2 res": ("macaulay2", True, "QQ", "B = betti res I;\n" + M2_PRINT),
    "M2 minimalBetti": ("macaulay2", False, "ZZ/32003", "B = minimalBetti I;\n" + M2_PRINT),
    "Singular fres": ("singular", False, "", "intmat B = betti(fres(I, 0));\n" + SINGULAR_PRINT),
    "Singular minres": ("singular", True, "", "intmat B = betti(minres(lres(I, 0)));\n" + SINGULAR_PRINT),
    "Singular Artinian fres": ("singular", False, "", _ARTINIAN + SORTED_FRES + SINGULAR_PRINT),
    "Singular sorted fres": ("singular", False, "", SORTED_FRES + SINGULAR_PRINT),
}
# In the order in which they run, each with the script whose time it has to beat.
RIVALS = {
    "Singular Artinian fres": None,
    "M2 res": None,
    "Singular fres": "Singular Artinian fres",
    "M2 minimalBetti": "M2 res",
    "Singular minres": "M2 res",
}


def laplacian_vectors(adjacency):
    return [[sum(row) * (i == j) - w for j, w in enumerate(row)] for i, row in enumerate(adjacency)]


def script(name, vectors, is_saturated=False, weights=None):
    """A vector without a negative entry is a monomial."""

    def monomial(exponents):
        return "*".join(f"x{i}^{e}" for i, e in enumerate(exponents) if e > 0)

    engine, _, field, rest = SCRIPTS[name]
    lines = (_M2 if engine == "macaulay2" else _SINGULAR).splitlines(keepends=True)
    start = "".join(line for line in lines if not (is_saturated and "sat" in line)).format(
        field=field,
        variables=",".join(f"x{i}" for i in range(len(vectors[0]))),
        binomials=", ".join("-".join(filter(None, map(monomial, (v, [-e for e in v])))) for v in vectors if any(v)),
    )
    if weights and max(weights) > 1:
        listed = ",".join(map(str, weights))
        start = start.replace("];", f",Degrees=>{{{listed}}}];", 1) if field else start.replace("dp;", f"wp({listed});")
    return start + rest


def command(engine, executable, path):
    return [executable, "--script", path] if engine == "macaulay2" else [executable, "-q", "-t", "--no-rc", path]
