"""Reading files of many generators. The baseline is the engine, which reads its own file."""

import random
import sys
import tempfile
from pathlib import Path

import baselines
from timing import PATHS, compared, program

SIZES = (25_000, 100_000)
NAMES = [f"x{k}" for k in range(20)]


def generators(count, terms):
    seeded = random.Random(count)
    monomials = ("*".join(f"{x}^{seeded.randint(2, 9)}" for x in seeded.sample(NAMES, 4)) for _ in range(count * terms))
    return ["+".join(f"{k + 2}*" * (k > 0) + next(monomials) for k in range(terms)) for _ in range(count)]


def named_first(polynomials):
    named = "".join(f"f{k} = {f};\n" for k, f in enumerate(polynomials))
    return f"{M2_RING}{named}I = ideal({','.join(f'f{k}' for k in range(len(polynomials)))});\n"


M2_RING, SINGULAR_RING = f"R = QQ[{','.join(NAMES)}];\n", f"ring r = 0, ({','.join(NAMES)}), dp;\n"
M2, SINGULAR = "macaulay2", "singular"
COUNT = {M2: "print numgens I;", SINGULAR: "size(I); quit;"}
# For each kind: the terms of a generator, the file's text, and the engine that can read it.
KINDS = {
    "Macaulay2, one line": (3, lambda fs: f"{M2_RING}I = ideal({','.join(fs)});\n", M2),
    "Macaulay2, named first": (3, named_first, M2),
    "Macaulay2, monomials": (1, lambda fs: M2_RING + "I = monomialIdeal(" + ",\n".join(fs) + ");\n", M2),
    "Singular, a line each": (3, lambda fs: SINGULAR_RING + "ideal I = " + ",\n".join(fs) + ";\n", SINGULAR),
    "Singular, printed": (3, lambda fs: "".join(f"I[{k}]={f}\n" for k, f in enumerate(fs, 1)), None),
    "plain list": (3, "\n".join, None),
}
AT_BOTH_SIZES = ("Macaulay2, one line", "plain list")


def ideal_files():
    with tempfile.TemporaryDirectory() as folder:
        path, script = Path(folder, "ideal"), Path(folder, "script")
        for kind, (terms, text_of, engine) in KINDS.items():
            for size in SIZES if kind in AT_BOTH_SIZES else SIZES[-1:]:
                text, count = text_of(generators(size, terms)), "I.generators" if terms > 1 else "I.exponents"
                path.write_text(text)
                code = f"import bridge; I = bridge.read_ideal({str(path)!r}); print(len({count}))"
                question, ours = f"{size:,} generators: {kind}", program([sys.executable, "-c", code], 300)
                if engine is None:
                    yield question, ours, None
                    continue
                script.write_text(text + COUNT[engine])
                peer = program(baselines.command(engine, PATHS[engine], script), 300)
                yield compared(question, ours, peer, {M2: "Macaulay2", SINGULAR: "Singular"}[engine])
