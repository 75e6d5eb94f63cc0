"""The census and the engines under what macOS, Windows, Lustre and NFS do. Each is simulated here, on Linux."""

import builtins
import errno
import fcntl
import json
import os
import select
import socket
import subprocess
import sys

import psutil
import pytest

from bridge import InputError, Sandpile, run_census
from bridge.backends.engines import pool
from bridge.census.streams import lines_of
from tests.support import any_build, program, sandpile

GRAPHS = ["cycle:3", "cycle:4", "no graph"]


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def run_script(folder, text):
    (folder / "script.py").write_text(text)
    return subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True, timeout=120)


def test_a_script_without_a_main_guard_where_workers_are_spawned(tmp_path):
    done = run_script(
        tmp_path,
        "import sys, loky, psutil\nfrom bridge import run_census\nsys.platform = 'darwin'\nprint('started')\n"
        "run_census(['cycle:3', 'cycle:4'], 'out.jsonl', compute='group', jobs=2)\n",
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "started\n", "")
    assert [line["invariant_factors"] for line in lines(tmp_path / "out.jsonl")] == [[3], [4]]


def test_the_users_own_spawning_executor_stops_with_the_true_cause(tmp_path):
    done = run_script(
        tmp_path,
        """
import concurrent.futures, multiprocessing, threading, time
from bridge import run_census

class SlowToClose(concurrent.futures.ProcessPoolExecutor):
    def submit(self, *call):
        future = super().submit(*call)
        future.add_done_callback(lambda _: time.sleep(0.5))  # holds up the pool's thread once the pool has broken
        return future

try:
    run_census(["cycle:3"], "out.jsonl", executor=SlowToClose(1, multiprocessing.get_context("spawn")))
finally:
    if __name__ == "__main__":
        print([thread.name for thread in threading.enumerate()])
""",
    )
    assert done.stdout == "['MainThread']\n", "a pool that closes while Python exits can print an error after ours"
    assert done.returncode and "__main__" in done.stderr.splitlines()[-1] and not (tmp_path / "out.jsonl").exists()


@pytest.fixture(params=["Lustre", "NFS", "Windows"])
def without_flock(request, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS if request.param == "Lustre" else errno.ENOLCK, "not supported")

    def unless_open(function):
        def guarded(*paths):
            in_use = {file.path for file in psutil.Process().open_files() if ".lock" not in file.path}
            if in_use & set(map(os.path.realpath, paths)):  # filelock has code of its own for the true Windows
                raise PermissionError(errno.EACCES, "the file is in use")
            function(*paths)

        return guarded

    monkeypatch.setattr(fcntl, "flock", refuse)
    if request.param == "Windows":
        monkeypatch.setitem(sys.modules, "fcntl", None)
        monkeypatch.setattr(os, "replace", unless_open(os.replace))
        monkeypatch.setattr(os, "unlink", unless_open(os.unlink))


def test_without_flock_a_census_runs_retries_and_keeps_others_out(without_flock, tmp_path):
    path = tmp_path / "out.jsonl"

    def inputs():
        yield from GRAPHS
        with pytest.raises(InputError, match="another census"):
            run_census(GRAPHS, path)

    assert run_census(inputs(), path).errors == 1
    assert run_census(GRAPHS, path, retry_failed=True).computed == 1
    assert list(tmp_path.iterdir()) == [path] and len(lines(path)) == 3


def test_a_dead_census_leaves_no_claim_that_counts_unless_it_ran_elsewhere(without_flock, tmp_path):
    path, claim = tmp_path / "out.jsonl", tmp_path / ".out.jsonl.lock"
    run_script(tmp_path, "import filelock, os\nheld = filelock.SoftFileLock('.out.jsonl.lock').acquire()\nos._exit(1)")
    left = claim.read_text()
    claim.write_text(left.replace(socket.gethostname(), "another-node"))
    with pytest.raises(InputError, match="another machine.*remove"):
        run_census(GRAPHS, path)
    claim.write_text(left)
    assert run_census(GRAPHS, path).computed == 3


def test_a_census_that_has_lost_its_claim_stops(without_flock, tmp_path):
    def inputs():
        (tmp_path / ".out.lock").unlink()
        yield from GRAPHS

    with pytest.raises(InputError, match="another census"):
        run_census(inputs(), tmp_path / "out")


def test_input_is_read_without_select(monkeypatch, tmp_path):
    monkeypatch.delattr(select, "select")
    (tmp_path / "input").write_text("Bw\nCr\n")
    with (
        subprocess.Popen(["cat", tmp_path / "input"], stdout=subprocess.PIPE) as cat,
        open(tmp_path / "input", "rb") as file,
    ):
        for stream in cat.stdout, file:
            assert [line for line in lines_of(stream) if isinstance(line, str) and line] == ["Bw", "Cr"]


def test_engines_run_without_proc_or_poll(monkeypatch):
    def without_proc(path, *arguments, real=open, **keywords):
        if str(path).startswith("/proc"):
            raise FileNotFoundError(path)
        return real(path, *arguments, **keywords)

    pool.close_all()
    monkeypatch.setattr(builtins, "open", without_proc)
    monkeypatch.delattr(select, "poll")
    assert Sandpile.from_family("cycle:3").h_vector(any_build("singular")) == (1, 2)


def generate(*pipeline):
    text = ""
    for name, *flags in map(str.split, pipeline):
        text = subprocess.check_output([program(f"nauty-{name}"), *flags], input=text, text=True)
    return text


@pytest.mark.parametrize(
    ("ours", "format", "plain"),
    [
        (["geng -cq 5", "copyg -iq"], [], ["geng -cq 5"]),
        (["geng -cq 4", "directg -Tq"], ["--format", "directg"], ["geng -cq 4", "directg -q"]),
        (["geng -cq 4", "multig -Tq -m1"], ["--format", "multig"], ["geng -cq 4"]),
    ],
)
def test_nautys_other_forms_give_the_same_census(ours, format, plain, tmp_path):
    sandpile("census", "-", "-o", tmp_path / "a", *format, input=generate(*ours))
    sandpile("census", "-", "-o", tmp_path / "b", input=generate(*plain))
    first, second = ([line.get("betti") for line in lines(tmp_path / name)] for name in "ab")
    assert first == second and any(first)


def test_multig_keeps_its_multiplicities(tmp_path):
    run_census(["3 3  0 1 2 0 2 1 1 2 1"], tmp_path / "a", compute="group", format="multig")
    assert lines(tmp_path / "a")[0]["invariant_factors"] == [5]  # ab + bc + ca spanning trees
