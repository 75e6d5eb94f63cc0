"""Each question about an ideal, on many kinds of ideals, beside the quickest of the peers' scripts.

Both sides start from an ideal that has been made and knows nothing else. The engines time themselves, and get a lattice
ideal's minimal generators for free.
"""

import os
import random
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import baselines
import general
import timing
from kinds import KINDS, P
from timing import Run

from bridge import BridgeError, time_limit

CAP = 5  # seconds for either side
FACTOR, ALLOWANCE = (
    2,
    0.1,
)  # a kind is behind if it takes so many times as long, with so many seconds added to each side
SHORTEST = 1e-4  # seconds that a time counts as at the least, so that a mean does not hang on the clock's ticks
FIRST_ROUND = 0.1  # seconds
MEMBERS = 100  # polynomials that are tested, among all ideals of a kind

OURS = {
    "dimension": lambda ideal, _: ideal.dimension(),
    "degree": lambda ideal, _: ideal.degree(),
    "Hilbert series": lambda ideal, _: sum(map(abs, ideal.hilbert_series().numerator.values())),
    "depth": lambda ideal, _: ideal.depth(),
    "regularity": lambda ideal, _: ideal.regularity(),
    "Cohen–Macaulay test": lambda ideal, _: int(ideal.is_cohen_macaulay()),
    "membership": lambda ideal, tested: sum(f in ideal for f in tested),
}


class Script(NamedTuple):
    """`code` is timed. `answers` has an expression for each question that it settles."""

    name: str
    code: str
    answers: dict


_SIZE = "bigintvec h = hilb(std(I), 1); bigint t = 0; for (i = 1; i <= size(h); i++) { t = t + absValue(h[i]); }"
_TRIMMED = (
    "int last = 0; int low = 0; for (i = 1; i <= ncols(B); i++) { for (j = 1; j <= nrows(B); j++) {\n"
    "  if (B[j, i] != 0) { last = i - 1; low = max(low, j - 1); } } }"
)
SCRIPTS = [
    Script("Singular dim", "int d = dim(std(I));", {"dimension": "d"}),
    Script("M2 dim", "d = dim I", {"dimension": "d"}),
    Script("Singular hilb", _SIZE, {"Hilbert series": "t"}),
    Script("M2 poincare", "t = sum(listForm poincare I, term -> abs last term)", {"Hilbert series": "t"}),
    Script("Singular mult", "int d = mult(std(I));", {"degree": "d"}),
    Script("M2 degree", "d = degree I", {"degree": "d"}),
    Script(
        "Singular fres",
        f"I = std(I);\n{baselines.SORTED_FRES}{_TRIMMED}",
        {"depth": "nvars(R) - last", "regularity": "low", "Cohen–Macaulay test": "nvars(R) - last == dim(I)"},
    ),
    Script(
        "M2 minimalBetti",
        "B = minimalBetti ideal gens I",
        {
            "depth": "numgens R - pdim B",
            "regularity": "regularity B",
            "Cohen–Macaulay test": "if pdim B == codim I then 1 else 0",
        },
    ),
    Script("Singular regIdeal", "int r = regIdeal(I);", {"regularity": "r - 1"}),
    Script(
        "Singular depthIdeal",
        "int d = depthIdeal(I);",
        {"depth": "d", "Cohen–Macaulay test": "d == dim(std(I))"},
    ),
    Script(
        "Singular reduce",
        "ideal T = TESTED; int t = ncols(T) - size(reduce(T, std(I)));",
        {"membership": "t"},
    ),
    Script("M2 %", "t = number({TESTED}, f -> f % I == 0)", {"membership": "t"}),
]
_SINGULAR_START = (
    'LIB "mregular.lib"; system("--ticks-per-sec", 1000000); option(noredefine); int i; int j; int began;\n'
)


@cache
def _inputs(kind):
    """The variables, the characteristic, the generators and the polynomials to test, for each ideal."""
    ideals, draw, inputs = KINDS[kind](), random.Random(0), []
    for ideal in ideals:
        names, tested = ideal.variables, []
        generators = list(map(str, getattr(ideal, "generators", None) or ideal.minimal_generators()))
        for k in range(max(2, MEMBERS // len(ideals))):
            member = "+".join(f"{draw.choice(names)}*({draw.choice(generators)})" for _ in range(2))
            tested.append(member + f"+{draw.choice(names)}*{draw.choice(names)}^2" * (k % 2))
        inputs.append((names, ideal.characteristic, generators, tested))
    return inputs


def _text(script, names, p, generators, tested):
    code, variables, listed = script.code.replace("TESTED", ",".join(tested)), ",".join(names), ",\n".join(generators)
    if script.name.startswith("Singular"):
        shown = "".join(f' + " " + string({answer})' for answer in script.answers.values())
        return (
            f"ring R = {p}, ({variables}), dp; ideal I = {listed}; began = rtimer;\n{code}\n"
            f'print("answer " + string(rtimer - began) + "e-6"{shown});\n'
        )
    field = f"ZZ/{p or P}" if p or "minimalBetti" in code else "QQ"
    kind = "ideal" if any(sign in listed for sign in "+-") else "monomialIdeal"
    shown = "".join(f' | " " | toString({answer})' for answer in script.answers.values())
    start = f"R = {field}[{','.join(f'symbol {name}' for name in names)}]; I = {kind}({listed});\n"
    return f'{start}seconds = first elapsedTiming({code});\nprint("answer " | toString seconds{shown});\n'


def _scripted(script, kind, cap):
    """A run for each question that the script settles within the cap."""
    engine = "singular" if script.name.startswith("Singular") else "macaulay2"
    text = "".join(_text(script, *given) for given in _inputs(kind))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script").write_text(f"{_SINGULAR_START}{text}quit;" if engine == "singular" else text)
        to_read = 1.5 * timing.start_of(engine) + len(text) * 3e-6 + len(_inputs(kind)) / 100 * (engine != "singular")
        run = timing.program(baselines.command(engine, timing.PATHS[engine], "script"), cap + to_read, folder, tries=1)
    lines = [line.split()[1:] for line in (run.answer or "").splitlines() if line.startswith("answer")]
    if len(lines) < len(_inputs(kind)) or "?" in run.answer or "overflow" in run.answer:
        return {}
    seconds, *columns = zip(*lines)
    seconds = sum(map(float, seconds))
    return {q: Run(seconds, 0, list(map(int, column)), script.name) for q, column in zip(script.answers, columns)}


def _by_frobby(kind):
    """Its whole process is timed, so it is run on single ideals only."""
    [ideal, *others] = KINDS[kind]()
    if others or not hasattr(ideal, "exponents"):
        return {}
    with tempfile.TemporaryDirectory() as folder:
        rows = [(len(ideal.exponents), len(ideal.variables)), *ideal.exponents]
        Path(folder, "in").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        dimension, series = (
            timing.program(["sh", "-c", f"exec frobby {action} < in"], CAP, folder)
            for action in ("dimension", "hilbert -minimal -univariate -oformat 4ti2")
        )
    assert not dimension.has_crashed and not series.has_crashed, kind
    runs = {}
    if dimension.answer is not None:
        runs["dimension"] = Run(dimension.seconds, 0, [int(dimension.answer)], "frobby dimension")
    if series.answer is not None:
        terms = [line.split() for line in series.answer.splitlines()[1:]]
        size = sum(abs(int(term[0])) for term in terms if len(term) == 2 and term[1].isdigit())
        runs["Hilbert series"] = Run(series.seconds, 0, [size], "frobby hilbert")
    return runs


@cache
def best_peers(kind):
    best = {question: Run(CAP, 0, None, "every script") for question in OURS} | _by_frobby(kind)
    for script in SCRIPTS:
        for question, run in _scripted(script, kind, max(best[q].seconds for q in script.answers)).items():
            best[question] = min(best[question], run, key=lambda run: run.seconds)
    return best


def ours(kind, question):
    tested = [given[-1] for given in _inputs(kind)]

    def prepare():
        """A new fork is slow to touch each page of memory, so it has a short first round, on other copies."""
        ideals = KINDS[kind]()
        with suppress(BridgeError), time_limit(FIRST_ROUND):
            OURS[question](ideals[0], tested[0])
        if hasattr(ideals[0], "generators"):
            general.start_engines()
        return [KINDS[kind]()]

    return timing.call(lambda ideals: list(map(OURS[question], ideals, tested)), prepare=prepare, cap=CAP)


def _allowed(row):
    return (row[2].seconds + ALLOWANCE) / (row[1].seconds + ALLOWANCE)


def summarized(question, rows):
    """Of the kinds that either side finishes: each that is behind, or else the worst; and the geometric means."""
    for kind, own, peer in rows:
        assert None in (own.answer, peer.answer) or own.answer == peer.answer, (question, kind)
        print(f"  {question}, {kind}: {own.seconds:.4f} against {peer.seconds:.4f} by {peer.name}", flush=True)
    rows = sorted((row for row in rows if row[1].answer is not None or row[2].answer is not None), key=_allowed)
    behind = [row for row in rows if _allowed(row) < 1 / FACTOR]
    for kind, own, peer in behind or rows[:1]:
        yield f"{question}, {'behind' if behind else 'worst'}: {kind}", own, peer
    capped = None if any(peer.answer is None for _, _, peer in rows) else ()
    for words, added in ("", 0), (", with the allowance", ALLOWANCE):
        own, peer = (geometric_mean(max(row[side].seconds, SHORTEST) + added for row in rows) for side in (1, 2))
        yield f"{question}, mean of {len(rows)}{words}", Run(own, 0, ()), Run(peer, 0, capped, "the best")


def questions():
    os.environ.update({f"SANDPILE_{name.upper()}": path for name, path in timing.PATHS.items()})
    for question in OURS:
        yield from summarized(question, [(kind, ours(kind, question), best_peers(kind)[question]) for kind in KINDS])
