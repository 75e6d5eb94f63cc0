"""A census notices that the user's function has changed, and only that."""

import json
import os
import subprocess
import sys
from importlib import import_module

import pytest

from bridge import InputError, run_census
from bridge.census.definitions import definition_of
from tests.support import any_build

CYCLES = [f"cycle:{n}" for n in range(3, 8)]

# Each is a program that defines f, with two things to put in the place of VALUE.
EDITS = [
    ("f = lambda G: G.x VALUE 1", "+", "-"),
    ("f = lambda G: G.VALUE", "x", "y"),
    ("f = lambda G: G in VALUE", "(1, 2)", "(1, 3)"),
    ("f = lambda G: G in VALUE", "{'a', 'b', 'c'}", "{'a', 'b', 'd'}"),
    ("f = lambda G: VALUE", "1", "1.0"),
    ("f = lambda G, k=VALUE: k", "1", "2"),
    ("k = VALUE\nf = lambda G: [k for _ in G]", "{'a': [10**5000]}", "{'a': [10**5000 + 1]}"),
    ("def make(k): return lambda G: k\nf = make(VALUE)", "1", "2"),
    ("def g(n): return g(n - 1) if n else VALUE\ndef f(G): return g(3)", "1", "2"),
    ("from functools import cache\n@cache\ndef g(n): return VALUE\ndef f(G): return g(3)", "1", "2"),
    ("from contextlib import contextmanager\n@contextmanager\ndef g(): yield VALUE\ndef f(G): g()", "1", "2"),
    ("from functools import partial\nf = partial(max, VALUE)", "1", "2"),
    ("from operator import itemgetter\nf = itemgetter(VALUE)", "1", "2"),
    ("from math import VALUE as g\nf = lambda G: g(G)", "floor", "ceil"),
    ("class C:\n  def __call__(self, G): return self.g()\n  def g(self): return VALUE\nf = C()", "1", "2"),
    ("class C:\n  @staticmethod\n  def g(): return VALUE\nf = lambda G: C.g()", "1", "2"),
    ("from dataclasses import dataclass\n@dataclass\nclass C:\n  k: int\n  def g(s): pass\nf = C(VALUE).g", "1", "2"),
    ("from enum import Enum\nclass C(Enum):\n  A = VALUE\nf = lambda G: C.A", "1", "2"),
    ("import re\nk = re.compile(VALUE)\nf = lambda G: k", "'a'", "'b'"),
    ("import numpy\nk = numpy.zeros(5000); k[2500] = VALUE\nf = lambda G: k", "1", "2"),
    ("import networkx\nk = networkx.path_graph(VALUE)\nf = lambda G: k", "3", "4"),
    ("from sympy import *\nk = (Symbol('x') + Symbol('y')) ** VALUE\nf = lambda G: k", "3", "4"),
    ("import bridge\nk = bridge.LatticeIdeal([[VALUE, -1]]).betti_table()\nf = lambda G: k", "2", "3"),
    ("import bridge\nk = bridge.Sandpile.from_family('cycle:VALUE')\nf = lambda G: k", "4", "3"),
]
PRINT_DEFINITIONS = """
import json, sys
from bridge.census.definitions import definition_of
for program in json.load(sys.stdin):
    exec(program, space := {"__name__": "__main__"})
    print(definition_of(space["f"], b""))
"""


def test_every_edit_is_seen_and_another_process_sees_none():
    def definitions(seed, prefix):
        programs = [prefix + text.replace("VALUE", value) for text, *values in EDITS for value in values]
        environment = os.environ | {"PYTHONHASHSEED": seed}
        command = [sys.executable, "-c", PRINT_DEFINITIONS]
        return subprocess.check_output(command, input=json.dumps(programs), text=True, env=environment).split()

    found = definitions("1", "")
    assert [edit for edit, one, other in zip(EDITS, found[::2], found[1::2], strict=True) if one == other] == []
    assert definitions("2", "# moved down\n\nunused = 1\n") == found


def test_docstrings_and_caches_are_no_change():
    def defined(text):
        exec(f"import networkx\nk = networkx.path_graph(3)\n{text}", space := {"__name__": "__main__"})
        return definition_of(space["f"], b"")

    plain = defined("def f(G):\n  return len(k) + 1")
    assert plain == defined('def f(G):\n  "Why."\n  # how\n  return len(k) + 1\nk.edges, networkx.diameter(k)')


@pytest.mark.parametrize(
    "text",
    [
        "import own_tools\ndef f(G): return own_tools.g()",
        "from own_tools import g\ndef f(G): return g()",
        "import functools, json\nfrom own_tools import g\n@functools.wraps(json.dumps)\ndef f(G): return g()",
        "def f(G):\n  from own_tools import g\n  return g()",
    ],
)
def test_the_users_own_modules_count_as_far_as_they_are_used(text, tmp_path, monkeypatch):
    def defined(tools):
        (tmp_path / "own_tools.py").write_text(tools)
        try:
            return definition_of(import_module("own_columns").f, b"")
        finally:
            del sys.modules["own_tools"], sys.modules["own_columns"]

    (tmp_path / "own_columns.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    first = defined("K = 1\ndef g(): return K")
    assert first == defined("K = 1\ndef other(): pass\ndef g(): return K") != defined("K = 22\ndef g(): return K")


def column(path, name):
    return [json.loads(line).get(name) for line in path.read_text().splitlines()]


def times(factor):
    return {"mine": lambda G: factor * len(G.vertices)}


def test_a_changed_column_stops_continues_or_is_recomputed(tmp_path):
    def run(count, factor, **options):
        return run_census(CYCLES[:count], path, compute=["group", times(factor)], check=True, jobs=1, **options)

    path = tmp_path / "out"
    run(2, 1)
    before = path.read_bytes()
    with pytest.raises(InputError, match="'mine'.*has changed.*recompute.*continue"):
        run(4, 10)
    assert path.read_bytes() == before
    assert run(3, 10, on_change="continue").computed == 1 and run(4, 10).computed == 1
    assert column(path, "mine") == [3, 4, 50, 60]
    assert run(5, 10, on_change="recompute").computed == 3 and run(5, 10, on_change="recompute").computed == 0
    assert column(path, "mine") == [30, 40, 50, 60, 70] and column(path, "invariant_factors")[0] == [3]
    assert column(path, "provenance")[0]["checks"] == ["the group"] and list(tmp_path.iterdir()) == [path]


def test_a_stopped_recomputation_is_not_resumed_under_yet_another_definition(tmp_path):
    def stopping():
        while not (tmp_path / ".out.retry").exists() or not (tmp_path / ".out.retry").stat().st_size:
            yield "cycle:3"
        raise KeyboardInterrupt

    path = tmp_path / "out"
    run_census(["cycle:3"] * 3, path, compute=times(1), jobs=1)
    with pytest.raises(KeyboardInterrupt):
        run_census(stopping(), path, compute=times(2), jobs=1, on_change="recompute")
    assert column(path, "mine") == [3] * 3
    run_census(["cycle:3"] * 3, path, compute=times(3), jobs=1, on_change="recompute")
    assert column(path, "mine") == [9] * 3


def test_a_census_as_a_source_is_held_to_its_definitions(tmp_path):
    def derive(source, target, compute, **options):
        with (tmp_path / source).open() as stream:
            run_census(stream, tmp_path / target, compute=compute, jobs=1, **options)

    run_census(CYCLES[:2], tmp_path / "a", compute=times(1), jobs=1)
    derive("a", "b", "group")
    with pytest.raises(InputError, match="'mine'.*source"):
        derive("b", "c", times(2))
    derive("b", "c", times(2), on_change="recompute")
    assert column(tmp_path / "c", "mine") == [6, 8]


@pytest.mark.parametrize("tally", [False, True])
@pytest.mark.parametrize("changed", ["keep", "column"])
def test_a_changed_search(changed, tally, tmp_path):
    def run(count, wanted, **options):
        sizes, factor = (wanted, 1) if changed == "keep" else ((12, 24), 12 // wanted[0])
        options |= {"compute": times(factor), "keep": lambda line: line["mine"] in sizes, "tally": tally, "jobs": 1}
        run_census(CYCLES[:count], tmp_path / "out", **options)
        return column(tmp_path / "out", "input")

    assert run(2, (3, 6)) == ["cycle:3"]
    with pytest.raises(InputError, match="has changed.*recompute.*continue"):
        run(5, (4,))
    assert run(3, (4,), on_change="continue") == run(5, (4,)) == ["cycle:3"]
    assert run(5, (4,), on_change="recompute") == ["cycle:4"]


def test_files_without_definitions_resume(tmp_path):
    """As release 0.3.0 wrote them."""

    def run(name, count, **options):
        return run_census(CYCLES[:count], tmp_path / name, compute=times(1), jobs=1, **options).computed

    run("all", 2), run("some", 2, keep=lambda line: line["mine"] > 3)
    for path in tmp_path / "all", tmp_path / "some.progress":
        records = list(map(json.loads, path.read_text().splitlines()))
        for record in records:
            del record.get("provenance", record)["definitions"]
            record.pop("keep", None)
        path.write_text("".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records))
    with pytest.raises(InputError, match="has changed"):
        run("some", 3, keep=lambda line: line["mine"] > 4)
    assert run("all", 3) == run("some", 3, keep=lambda line: line["mine"] > 3) == 1
    assert run("all", 3, on_change="recompute") == 2


def test_a_line_names_the_engine_that_a_function_ran_under_a_timeout(tmp_path):
    engine = any_build("singular")
    run_census(["cycle:3"], tmp_path / "out", compute={"h": lambda G: G.h_vector(engine)}, timeout=60, jobs=1)
    assert column(tmp_path / "out", "provenance")[0]["backend"] == "singular"
