"""Ctrl-C is a KeyboardInterrupt wherever it falls among Python's locks, queues and futures, and never a hang."""

import signal
import subprocess
import sys

import pytest

from bridge.execution.work import holding_ctrl_c
from tests.support import ROOT

# The call is made again and again, and Ctrl-C comes a few lines later each time, until the call has finished before it.
DRIVER = """
import concurrent.futures._base, faulthandler, itertools, os, queue, signal, sys, threading
from bridge import run_census
from bridge.execution import threads
from bridge.census.streams import lines_of

FILES = threading.__file__, queue.__file__, concurrent.futures._base.__file__
STRIDE = 5  # fewer lines than `wait` holds its locks for
threads.usable_threads = lambda: 2
parent = os.getpid()

def piped():
    far, near = os.pipe()
    os.write(near, b"cycle:3\\n"), os.close(near)
    return open(far, "rb")

def interrupting(frame, event, argument):
    global lines_left
    if frame.f_code.co_filename in FILES and os.getpid() == parent:
        lines_left -= event == "line"
        if event == "line" and lines_left == 0:
            signal.raise_signal(signal.SIGINT)
        return interrupting

for lines in itertools.count(1, STRIDE):
    lines_left, path = lines, f"{sys.argv[2]}/{lines}"
    faulthandler.dump_traceback_later(30, exit=True)
    sys.settrace(interrupting)
    try:
        exec(sys.argv[1])
        sys.settrace(None)
    except KeyboardInterrupt:
        sys.settrace(None)
    else:
        break
assert lines_left > 0, "Ctrl-C was lost"
print(lines)
"""
CALLS = {
    "census": "run_census(['cycle:3', 'cycle:4'], path, compute='group', jobs=1)",
    "threads": "threads.in_threads(abs, [1, 2, 3], '')",
    "pipe": "list(lines_of(piped()))",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_at_any_line(name, tmp_path):
    command = [sys.executable, "-c", DRIVER, CALLS[name], tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=200)
    assert done.returncode == 0 and int(done.stdout) > 50, done.stderr


@pytest.mark.parametrize("presses", [1, 3])
def test_a_held_ctrl_c_is_not_lost_and_a_second_is_not_held(presses):
    survived = []
    with pytest.raises(KeyboardInterrupt), holding_ctrl_c():
        for press in range(presses):
            signal.raise_signal(signal.SIGINT)
            survived.append(press)
    assert survived == [0] and signal.getsignal(signal.SIGINT) is signal.default_int_handler


DURING_A_FORK = """
import os, signal, psutil
from bridge.execution.apart import apart

os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGINT))
try:
    apart(int, "")
except KeyboardInterrupt:
    print("interrupted, leaving", psutil.Process().children())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_during_a_fork():
    """Python drops what a fork's hooks raise, and the logging module has such hooks."""
    done = subprocess.run([sys.executable, "-c", DURING_A_FORK], capture_output=True, text=True, cwd=ROOT, timeout=60)
    assert (done.stdout, done.stderr) == ("interrupted, leaving []\n", "")
