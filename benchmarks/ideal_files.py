"""The time to read files of many generators, and how it grows. The baseline is the engine reading its own file."""

import random
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from bridge import read_ideal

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
M2, SINGULAR = ["M2", "--script"], ["Singular", "-q", "--no-rc"]
# For each kind: the terms of a generator, the file's text, and the engine that can read it.
KINDS = {
    "Macaulay2, one line": (3, lambda fs: f"{M2_RING}I = ideal({','.join(fs)});\n", M2),
    "Macaulay2, named first": (3, named_first, M2),
    "Macaulay2, monomials": (1, lambda fs: M2_RING + "I = monomialIdeal(" + ",\n".join(fs) + ");\n", M2),
    "Singular, a line each": (3, lambda fs: SINGULAR_RING + "ideal I = " + ",\n".join(fs) + ";\nquit;\n", SINGULAR),
    "Singular, printed": (3, lambda fs: "".join(f"I[{k}]={f}\n" for k, f in enumerate(fs, 1)), None),
    "plain list": (3, "\n".join, None),
}


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def engine_seconds(command, path):
    try:
        return f"{seconds(lambda: subprocess.run([*command, path], capture_output=True, check=True, timeout=120)):.1f}"
    except subprocess.TimeoutExpired:
        return "over 120"
    except subprocess.CalledProcessError:
        return "fails"


def main():
    print(f"| file | MB | {SIZES[0]:,}, s | {SIZES[1]:,}, s | the engine on {SIZES[1]:,}, s |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ideal"
        for kind, (terms, text_of, command) in KINDS.items():
            times = []
            for size in SIZES:
                path.write_text(text_of(generators(size, terms)))
                times.append(f"{seconds(lambda: read_ideal(path)):.1f}")
            baseline = engine_seconds(command, path) if command and shutil.which(command[0]) else ""
            print(f"| {kind} | {path.stat().st_size / 1e6:.0f} | {' | '.join(times)} | {baseline} |", flush=True)


if __name__ == "__main__":
    main()
