"""Timing a Python call or a program: wall-clock seconds and peak memory, the best of three for quick ones."""

import gc
import os
import pickle
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import baselines

from bridge import BackendTimeoutError, LimitError, Macaulay2, Singular, time_limit
from bridge.backends.engines.discovery import wheel_programs
from bridge.backends.engines.pool import close_all

# The wheels' builds are the newer and quicker ones.
ENGINES = {
    "macaulay2": Macaulay2(next(iter(wheel_programs("M2")), None)),
    "singular": Singular(next(iter(wheel_programs("Singular")), None)),
}
PATHS = {name: engine._location()[0] for name, engine in ENGINES.items()}
VERSIONS = {name: engine.version() for name, engine in ENGINES.items()}
close_all()


class Run(NamedTuple):
    """`answer` is None if the run reached its cap, or if it has crashed."""

    seconds: float
    megabytes: float
    answer: Any
    name: str = ""
    has_crashed: bool = False


def _best(once, tries=3):
    runs = [once()]
    if runs[0].seconds < 1.5:
        runs += [once() for _ in range(tries - 1)]
    return min(runs, key=lambda run: run.seconds)


def _megabytes(usage):
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def call(function, summary=lambda value: value, prepare=lambda: (), cap=None):
    """Each run has a forked process of its own: modules are loaded, but no value and no engine is left from before."""

    def once():
        reading, writing = os.pipe()
        gc.collect()  # or one that is due would fall into the timed call
        if not (child := os.fork()):
            try:
                arguments = prepare()
                start = time.perf_counter()
                try:
                    with time_limit(cap):
                        value = function(*arguments)
                    outcome = time.perf_counter() - start, summary(value)
                except (BackendTimeoutError, LimitError):
                    outcome = cap, None
                with open(writing, "wb") as pipe:
                    pickle.dump(outcome, pipe)
            except BaseException:
                sys.excepthook(*sys.exc_info())
            finally:
                close_all()
                os._exit(0)
        os.close(writing)
        with open(reading, "rb") as pipe:
            seconds, answer = pickle.load(pipe)
        return Run(seconds, _megabytes(os.wait4(child, 0)[2]), answer)

    return _best(once)


# A process inherits its parent's peak memory, so programs are started from a small Python that reports theirs.
_LAUNCHER = """
import os, signal, sys, time
start = time.perf_counter()
child = os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ)
def stop(*_):
    try:
        os.kill(child, 9)
    except ProcessLookupError:  # it ended just then
        pass
signal.signal(signal.SIGALRM, stop)
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))
_, status, usage = os.wait4(child, 0)
signal.setitimer(signal.ITIMER_REAL, 0)
print("\\n", time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), status)
"""


def program(command, cap, folder=None, tries=3):
    def once():
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, str(cap), *map(str, command)]
        done = subprocess.run(launcher, cwd=folder, input="", capture_output=True, text=True, check=True)
        output, _, report = done.stdout.rstrip().rpartition("\n")
        seconds, megabytes, status = map(float, report.split())
        return Run(min(seconds, cap), megabytes, None if status else output, has_crashed=status and seconds < cap)

    return _best(once, tries)


def script(name, vectors, cap, **ring):
    """A hand-written script. Its answer is the Betti table."""
    engine = baselines.SCRIPTS[name][0]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script").write_text(baselines.script(name, vectors, **ring))
        run = program(baselines.command(engine, PATHS[engine], "script"), cap, folder)
    lines = [line.split() for line in (run.answer or "").splitlines() if line.startswith("betti")]
    if not lines or "?" in run.answer:
        return run._replace(answer=None, name=name, has_crashed=run.seconds < cap)
    return run._replace(answer=sorted([int(word) for word in line[1:]] for line in lines), name=name)


@cache
def start_of(engine):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script").write_text("quit;" * (engine == "singular"))
        return program(baselines.command(engine, PATHS[engine], "script"), 30, folder).seconds


def once_running(run):
    """A script's run without the time that its engine takes to start, to be set against a call in a running Python."""
    return run._replace(seconds=max(0.001, run.seconds - start_of(baselines.SCRIPTS[run.name][0])))


def command(*arguments, cap=300, folder=None):
    return program([sys.executable, "-m", "bridge", *arguments], cap, folder)


def compared(question, ours, baseline, name):
    assert ours.answer == baseline.answer, question
    return question, ours, baseline._replace(name=name)


def four_ti_two(tool, files, cap, precision="64"):
    """`files` has the rows of each input by its ending. The answer is the vectors, one of each ± pair."""
    with tempfile.TemporaryDirectory() as folder:
        for ending, rows in files.items():
            lines = [(len(rows), len(rows[0])), *rows]
            Path(folder, f"a.{ending}").write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
        run = program([f"4ti2-{tool}", "-q", "-p", precision, "a"], cap, folder)._replace(name=f"4ti2-{tool}")
        if run.answer is None:
            return run
        lines = Path(folder, f"a.{tool[:3]}").read_text().splitlines()[1:]
    return run._replace(answer=up_to_sign(tuple(map(int, line.split())) for line in lines))


def up_to_sign(vectors):
    return {max(tuple(vector), tuple(-x for x in vector)) for vector in vectors}
