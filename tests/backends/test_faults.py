"""Engines that hang, die or talk nonsense. Stand-in programs appear only where no real engine shows the fault."""

import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from bridge import (
    BackendError,
    BackendTimeoutError,
    BackendUnavailableError,
    LatticeIdeal,
    Macaulay2,
    Sandpile,
    Singular,
)
from bridge.backends.engines import discovery, pool
from tests.support import GRAPHS, SANDPILE, any_build, engines_under, eventually, ideal, is_alive, tampered

SLOW = Sandpile.from_family("complete:9").homogeneous_toppling_ideal()


@pytest.fixture(autouse=True)
def no_idle_engines():
    pool.close_all()


def answers(backend, name="house"):
    return ideal(name).betti_table(backend=backend).to_json() == GRAPHS[name]["betti"]


def script(folder, text):
    path = folder / "engine"
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def busy_engine(pid=None):
    """An engine that has started, has been given the question about SLOW, and has worked on it for a while."""

    def is_asked(process):
        with suppress(OSError, psutil.Error):
            return "x8" in Path(process.cwd(), "question").read_text()

    process = eventually(lambda: list(filter(is_asked, engines_under(pid))), 60)[0]
    before = process.cpu_times().user
    eventually(lambda: process.cpu_times().user > before + 0.2, 60)
    return process


def test_a_timeout_leaves_nothing_running(backend):
    assert answers(backend)
    with pytest.raises(BackendTimeoutError, match="timed out after 0.5 s") as caught:
        SLOW.free_resolution(backend=backend, timeout=0.5)
    assert isinstance(caught.value, TimeoutError) and not psutil.Process().children()
    assert answers(backend)


@pytest.mark.parametrize(
    "question",
    [
        ideal("grid7x7").betti_table,
        ideal("grid5x5").groebner_basis,
        SLOW.multigraded_betti_table,
        LatticeIdeal.from_kernel([[10**9 + k**7 for k in range(14)]]).minimal_generators,
    ],
)
def test_the_built_in_backends_time_out(question):
    with pytest.raises(BackendTimeoutError):
        question(timeout=0.2)


def test_an_engine_killed_in_mid_answer(engine):
    threading.Thread(target=lambda: busy_engine().kill()).start()
    with pytest.raises(BackendError, match="killed by SIGKILL") as caught:
        SLOW.free_resolution(backend=engine, timeout=100)
    assert "x8" in caught.value.script and answers(engine)


@pytest.mark.parametrize(("how", "words"), [(signal.SIGSEGV, "SIGSEGV|signal 11"), (signal.SIGINT, "[Ii]nterrupt")])
def test_an_engine_that_handles_a_signal_itself(engine, how, words):
    threading.Thread(target=lambda: busy_engine().send_signal(how)).start()
    with pytest.raises(BackendError, match=words):
        SLOW.free_resolution(backend=engine, timeout=60)
    assert not psutil.Process().children()


def test_macaulay2_stuck_in_its_crash_handler(tmp_path):
    """What 1.26.06 prints before it deadlocks. It does so now and then when out of memory, never on demand."""
    stuck = script(tmp_path, r"printf '%s\n' '-- SIGSEGV' '-* stack trace, pid: 1'; sleep 600")
    with pytest.raises(BackendUnavailableError, match="reported an error: -- SIGSEGV"):
        answers(Macaulay2(stuck))
    assert not psutil.Process().children(recursive=True)


def test_an_engine_killed_while_idle_is_replaced(engine):
    assert answers(engine)
    engines_under()[0].kill()
    assert answers(engine)


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's memory")
def test_an_engine_out_of_memory(engine):
    assert answers(engine)
    process = engines_under()[0]
    process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data,) * 2)
    with pytest.raises(BackendError) as caught:
        SLOW.free_resolution(backend=engine, timeout=100)
    assert not isinstance(caught.value, BackendTimeoutError) and not is_alive(process) and answers(engine)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_engine_outlives_python(engine, how, tmp_path):
    environment = os.environ | {f"SANDPILE_{engine.name.upper()}": engine.executable, "TMPDIR": str(tmp_path)}
    command = [*SANDPILE, "resolve", "complete:9", "--backend", engine.name]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as parent:
        busy_engine(parent.pid)
        family = psutil.Process(parent.pid).children(recursive=True)
        parent.send_signal(how)
        assert parent.wait(20) == (130 if how == signal.SIGINT else -9) and b"Traceback" not in parent.stderr.read()
    assert eventually(lambda: not any(map(is_alive, family)) and not list(tmp_path.iterdir()))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("kill -ILL $$", "SIGILL"),
        ("echo no licence; exit 4", "status 4.*no licence"),
        ("sleep 600", "did not answer"),
        ("yes", "did not answer"),
    ],
)
def test_a_program_that_does_not_start(text, words, tmp_path, monkeypatch):
    monkeypatch.setattr(discovery, "START_SECONDS", 1)
    monkeypatch.setenv("SANDPILE_SINGULAR", str(script(tmp_path, text)))
    with pytest.raises(BackendUnavailableError, match=f"SANDPILE_SINGULAR.*{words}"):
        answers("singular")
    assert not psutil.Process().children(recursive=True)


def test_a_timeout_covers_start_up(tmp_path):
    with pytest.raises(BackendTimeoutError):
        ideal("house").betti_table(backend=Singular(script(tmp_path, "trap '' INT TERM HUP; sleep 600")), timeout=0.3)


def test_a_broken_copy_on_the_path_is_passed_over(tmp_path, monkeypatch):
    from tests.support import build

    wheel = build("singular-wheel").executable
    script(tmp_path, "kill -ILL $$").rename(tmp_path / "Singular")
    monkeypatch.setenv("PATH", str(tmp_path))
    path, passed_over = Singular()._location()
    assert path == wheel and "SIGILL" in passed_over[0] and answers("singular")


def test_a_banner_does_no_harm(engine, tmp_path):
    banner = "printf '\\033[1mWelcome\\033[0m \\377\\ni1 : \\n> end\\n'"
    assert answers(type(engine)(script(tmp_path, f'{banner}; exec "{engine.executable}" "$@"')))


@pytest.mark.parametrize(
    ("edit", "words"),
    [('/^write(reply, "end")/d', "no end marker"), ("s/fres(J, 0)/nonsense(J)/", "reported an error")],
)
def test_a_cut_reply_and_an_error_inside_singular(edit, words, tmp_path):
    with pytest.raises(BackendError, match=words):
        answers(Singular(tampered(tmp_path, edit)))


def test_odd_folders_and_init_files(engine, tmp_path, monkeypatch):
    home = tmp_path / 'it\'s a "folder" $(x) é'
    (home / ".Macaulay2").mkdir(parents=True)
    (home / ".Macaulay2" / "init.m2").write_text("exit 7\n")
    (home / ".singularrc").write_text("quit;\n")
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("TMPDIR", str(home))
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.chdir(home)
    assert answers(engine)


def test_threads_ask_at_once(engine):
    with ThreadPoolExecutor(3) as threads:
        assert all(threads.map(lambda name: answers(engine, name), list(GRAPHS) * 2))


def test_forked_workers_get_their_own_engines(engine):
    assert answers(engine)
    [mine] = engines_under()
    with multiprocessing.get_context("fork").Pool(2) as workers:
        assert all(workers.starmap(answers, [(engine, name) for name in GRAPHS]))
    assert answers(engine) and engines_under() == [mine]


@pytest.mark.parametrize("name", ["singular", "macaulay2"])
def test_memory_and_files_stay_flat_over_2000_questions(name, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    engine, me, samples, seen = any_build(name), psutil.Process(), [], set()
    for k in range(2000):
        assert len(LatticeIdeal([[k + 1, -k, -1]]).groebner_basis(backend=engine)) == 1
        if k % 50 == 40:
            [process] = engines_under()
            seen.add(process.pid)
            samples.append(
                (me.memory_info().rss, process.memory_info().rss, me.num_fds(), len(list(tmp_path.rglob("*"))))
            )
    early, late = ([max(column) for column in zip(*half)] for half in (samples[:20], samples[20:]))
    assert late[0] < early[0] + 10**7 and late[1] < 1.3 * early[1] and late[2:] == early[2:]
    assert len(seen) <= 10


def test_importing_starts_nothing_and_loads_nothing_heavy():
    heavy = {"sympy", "networkx", "numpy", "flint", "jinja2", "pexpect"}
    code = f"import sys; from bridge import *; print(*{heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""
