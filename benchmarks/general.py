"""Bases and tables of general ideals, beside hand-written engine scripts; and the fallback beside SymPy."""

import os
import tempfile
from pathlib import Path

import baselines
import sympy
import timing
from systems import commuting, cyclic, katsura, minors, permanents, pfaffians, power, random_forms

from bridge import Ideal, Macaulay2, Singular

CAP, P = 20, 32003
FACTOR, SLACK = 1.5, 0.3  # a row is behind if it takes over so many times the script's time, plus so many seconds

_SINGULAR = 'system("--ticks-per-sec", 1000); int began = rtimer;\n'
_SINGULAR += "option(redSB); option(redTail); ring r = {p}, ({variables}), {order}; ideal I = {generators};{power}\n"
_SIZE = 'print("answer " + string(size(G)));'
_TOTALS = (
    'intmat B = betti({}); string s = "answer"; int i; int j; int t;\n'
    "for (j = 1; j <= ncols(B); j++) {{ t = 0; for (i = 1; i <= nrows(B); i++) {{ t = t + B[i, j]; }}\n"
    '  if (t > 0) {{ s = s + " " + string(t); }} }} print(s);'
)
_MACAULAY2 = "R = {field}[{variables}, MonomialOrder => {order}]; I = ideal({generators});{power}\n"
_COLUMNS = 'print("answer " | toString numcols G)'
_TALLY = (
    "B = {}; totals = apply(pdim B + 1, i -> sum(keys B, k -> if k#0 == i then B#k else 0));\n"
    'print demark(" ", prepend("answer", totals / toString))'
)
BASES = {
    "Singular groebner": f"ideal G = groebner(I); {_SIZE}",
    "M2 F4": f'G = groebnerBasis(I, Strategy => "F4"); {_COLUMNS}',
    "Singular std": f"ideal G = std(I); {_SIZE}",
    "Singular sba": f"ideal G = interred(sba(I)); {_SIZE}",
    "Singular slimgb": f"ideal G = slimgb(I); {_SIZE}",
    "M2 gb": f"G = gens gb I; {_COLUMNS}",
}
TABLES = {
    "M2 minimalBetti": _TALLY.format("minimalBetti I"),
    "Singular fres": _TOTALS.format("fres(std(I), 0)"),
    "M2 res": _TALLY.format("betti res I"),
    "Singular res": _TOTALS.format("res(I, 0)"),
}

# The system, the characteristic, and the question: a term order, or the table.
KINDS = {
    "cyclic 6": (cyclic(6), 0, "grevlex"),
    "cyclic 7": (cyclic(7), P, "grevlex"),
    "cyclic 6, lex": (cyclic(6), 0, "lex"),
    "Katsura 7": (katsura(7), 0, "grevlex"),
    "Katsura 9": (katsura(9), P, "grevlex"),
    "Katsura 6, lex": (katsura(6), P, "lex"),
    "3-minors of 5×6": (minors(3, 5, 6), 0, "grevlex"),
    "3-permanents of 3×5": (permanents(3, 3, 5), 0, "grevlex"),
    "7 random quadrics in 7 variables": (random_forms(7, [2] * 7), 0, "grevlex"),
    "10 random quadrics in 10 variables": (random_forms(10, [2] * 10), P, "grevlex"),
    "cube of the 2-minors of 3×4": (power(minors(2, 3, 4), 3), 0, "grevlex"),
    "2-minors of 3×5": (minors(2, 3, 5), 0, "table"),
    "2-minors of 4×4": (minors(2, 4, 4), P, "table"),
    "2-permanents of 3×4": (permanents(2, 3, 4), 0, "table"),
    "4-Pfaffians of 7×7": (pfaffians(7), P, "table"),
    "commuting 3×3 matrices": (commuting(3), 0, "table"),
    "7 random quadrics in 5 variables": (random_forms(5, [2] * 7), 0, "table"),
    "7 random quadrics in 6 variables": (random_forms(6, [2] * 7), 0, "table"),
    "8 random cubics in 6 variables": (random_forms(6, [3] * 8), P, "table"),
    "4 random cubics in 7 variables": (random_forms(7, [3] * 4), P, "table"),
    "square of the 2-minors of 3×4": (power(minors(2, 3, 4), 2), 0, "table"),
    "square of 4 random quadrics in 6 variables": (power(random_forms(6, [2] * 4), 2), P, "table"),
    "square of 3 random cubics in 7 variables": (power(random_forms(7, [3] * 3), 2), P, "table"),
}
AGAINST_SYMPY = {
    "cyclic 5": (cyclic(5), 0, "grevlex"),
    "cyclic 4, lex": (cyclic(4), 0, "lex"),
    "Katsura 5": (katsura(5), 0, "grevlex"),
    "Katsura 3, lex": (katsura(3), P, "lex"),
    "3-minors of 3×5": (minors(3, 3, 5), 0, "grevlex"),
    "2-permanents of 3×4": (permanents(2, 3, 4), 0, "grevlex"),
    "5 random quadrics in 5 variables": (random_forms(5, [2] * 5), P, "grevlex"),
    "square of the 2-minors of 3×3": (power(minors(2, 3, 3), 2), 0, "grevlex"),
}


def _title(name, p, question):
    return f"{'table' if question == 'table' else 'basis'}: {name}{' mod p' * bool(p)}"


def _script(name, code, system, p, question, cap):
    """Its whole time, and the time that the engine reports once it is running."""
    engine, (n, generators, *k) = "singular" if name.startswith("Singular") else "macaulay2", system
    orders = ("lp", "Lex") if question == "lex" else ("dp", "GRevLex")
    head = (_SINGULAR if engine == "singular" else _MACAULAY2).format(
        p=p,
        field=f"ZZ/{p}" if p else "QQ",
        variables=",".join(f"x{v}" for v in range(n)),
        order=orders[engine == "macaulay2"],
        generators=",\n".join(generators),
        power=f" I = I^{k[0]};" if k else "",
    )
    with tempfile.TemporaryDirectory() as folder:
        text = f'print("seconds " | toString first elapsedTiming({head}{code}))'
        if engine == "singular":
            text = f'{head}{code} print("seconds " + string(rtimer - began) + "e-3"); quit;'
        Path(folder, "script").write_text(text)
        start = timing.start_of(engine)
        run = timing.program(baselines.command(engine, timing.PATHS[engine], "script"), cap + start, folder)
    words = next((line.split()[1:] for line in (run.answer or "").splitlines() if line.startswith("answer")), None)
    if words is None or "?" in run.answer:
        return []
    printed = run.answer.split()
    run = run._replace(answer=tuple(map(int, words)), name=name)
    return [(run, run._replace(seconds=max(0.001, float(printed[-1]))))]


def _best_scripts(system, p, question):
    """The quickest as a whole process, and the quickest once running."""
    runs = []
    for name, code in (TABLES if question == "table" else BASES).items():
        if name != "M2 F4" or p:
            runs += _script(name, code, system, p, question, min([CAP, *(whole.seconds for whole, _ in runs)]))
    none = timing.Run(CAP, 0, None, "every script")
    return [min((pair[k] for pair in runs), key=lambda run: run.seconds, default=none) for k in (0, 1)]


def _ours(system, p, question, backend="auto", prepare=lambda: ()):
    def ask():
        ideal = Ideal(system[1], p, [f"x{v}" for v in range(system[0])])
        ideal = ideal ** system[2] if system[2:] else ideal
        if question == "table":
            return ideal.betti_table(backend).totals
        return (len(ideal.groebner_basis(backend, term_order=question)),)

    return timing.call(ask, prepare=prepare, cap=2 * CAP)


def start_engines():
    """Two processes of Singular, since two of its algorithms may race."""
    with Singular()._process(), Singular()._process(), Macaulay2()._process():
        return ()


def general(kinds=KINDS):
    os.environ.update({f"SANDPILE_{name.upper()}": path for name, path in timing.PATHS.items()})
    starting = []
    for name, (system, p, question) in kinds.items():
        whole, running = _best_scripts(system, p, question)
        ours = _ours(system, p, question, prepare=start_engines)
        assert running.answer in (None, ours.answer), name
        yield _title(name, p, question), ours, running
        starting.append((_title(name, p, question), _ours(system, p, question), whole))
    title, ours, whole = max(starting, key=lambda row: row[1].seconds - FACTOR * row[2].seconds)
    behind = [row for row in starting if row[1].seconds > FACTOR * row[2].seconds + SLACK]
    yield f"with the engines' start, {len(behind)} are behind; the least margin is in the {title}", ours, whole


def fallback():
    for name, (system, p, question) in AGAINST_SYMPY.items():
        symbols = sympy.symbols(f"x0:{system[0]}")
        expressions = (Ideal(system[1], 0, symbols) ** sum(system[2:] or [1])).generators.to_sympy()
        field = {"modulus": p} if p else {"domain": "QQ"}

        def by_sympy(method, expressions=expressions, symbols=symbols, question=question, field=field):
            return (len(sympy.groebner(expressions, *symbols, order=question, method=method, **field)),)

        runs = [timing.call(lambda m=m: by_sympy(m))._replace(name=f"SymPy {m}") for m in ("buchberger", "f5b")]
        ours, best = _ours((system[0], expressions), p, question, "python"), min(runs, key=lambda run: run.seconds)
        yield timing.compared(_title(name, p, question), ours, best, best.name)
