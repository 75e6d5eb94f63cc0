"""Tallies, kept lines, columns that fail alone, and a census as a source."""

import json
import os
import signal
import subprocess
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from sympy import ZZ, Matrix
from sympy.matrices.normalforms import invariant_factors

from bridge import InputError, run_census
from bridge.census import in_bulk, search, tally
from bridge.census.columns import BUILT_IN, key_of
from bridge.census.keeping import checked_keep
from bridge.census.settings import Settings
from tests.support import SANDPILE, eventually, program, sandpile

ATLAS = [nx.to_graph6_bytes(G, header=False).decode().strip() for G in nx.graph_atlas_g()[2:209]]  # up to six vertices


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def by_sympy(line):
    laplacian = Matrix(nx.laplacian_matrix(nx.from_graph6_bytes(line.encode())).toarray().tolist())[:-1, :-1]
    return [int(d) for d in invariant_factors(laplacian, domain=ZZ) if d != 1]


def test_the_kernel_against_sympy():
    settings = Settings(("group",), "auto", None, False, 0, False, None, None, None)
    for n in range(2, 17):
        graphs = [nx.gnp_random_graph(n, p / 10, seed=n) for p in range(2, 11)]
        codes = [nx.to_graph6_bytes(G, header=False).decode().strip() for G in graphs]
        for G, code, found in zip(graphs, codes, in_bulk._groups(in_bulk._adjacency(codes, n)[0], settings)):
            factors = found and found.values["invariant_factors"]
            assert factors == by_sympy(code) if factors is not None else n > 11 or not nx.is_connected(G)


@pytest.mark.parametrize("first_for_kernel", [0, 10**9])
def test_a_tally_counts_the_lines_of_a_census(first_for_kernel, tmp_path, monkeypatch):
    whole = run_census(ATLAS, tmp_path / "all", compute="group", jobs=1)
    monkeypatch.setattr(in_bulk, "_GROUPS", in_bulk._GROUPS._replace(first_index=first_for_kernel))
    summary = run_census(ATLAS, tmp_path / "tally", compute="group", tally=True, jobs=2)
    good = [line for line in lines(tmp_path / "all") if "error" not in line]
    counts = Counter(str(line["invariant_factors"]) for line in good)
    firsts = {str(line["invariant_factors"]): line["input"] for line in reversed(good)}
    found = {str(line["invariant_factors"]): (line["count"], line["input"]) for line in lines(tmp_path / "tally")}
    assert found == {key: (counts[key], firsts[key]) for key in counts}
    assert (summary.total, summary.errors, summary.results) == (207, whole.errors, len(counts))
    assert len(lines(tmp_path / "tally.errors")) == whole.errors == 207 - 142  # OEIS A001349


SEARCHES = [{"tally": True}, {"keep": lambda line: len(line["invariant_factors"]) > 1}]


@pytest.mark.parametrize("options", SEARCHES)
def test_a_stop_at_every_write_loses_nothing(options, tmp_path, monkeypatch):
    """A stop leaves each file as it is at that moment, so every call that changes one is made to be the last."""

    class Killed(BaseException):
        pass

    def run(name):
        summary = run_census(ATLAS[:60], tmp_path / name, compute="group", jobs=1, **options)
        found = [(line["input"], line.get("count")) for line in lines(tmp_path / name)]
        return found, [line["index"] for line in lines(tmp_path / f"{name}.errors")], summary.errors, summary.results

    def dying(call):
        def counted(*arguments):
            if (left := calls.pop()) == 0:
                raise Killed
            calls.append(left - 1)
            return call(*arguments)

        return counted

    expected = run("whole")
    monkeypatch.setattr(search, "_SECONDS_BETWEEN_MARKS", 0)
    monkeypatch.setattr(search, "_SHARE_OF_MARKS", 10**9)
    for allowed in range(16):
        calls = [allowed]
        with monkeypatch.context() as patch, pytest.raises(Killed):
            patch.setattr(os, "fsync", dying(os.fsync))
            patch.setattr(os, "replace", dying(os.replace))
            run(f"cut{allowed}")
        assert run(f"cut{allowed}") == expected


@pytest.mark.slow
def test_a_killed_tally_resumes(tmp_path):
    (tmp_path / "in").write_bytes(subprocess.check_output([program("nauty-geng"), "-cq", "9"]))
    command = ["census", tmp_path / "in", "-o", tmp_path / "out", "--compute", "group", "--tally", "--json"]
    with subprocess.Popen([*SANDPILE, *map(str, command)]) as process:
        assert eventually(lambda: (tmp_path / "out").exists() and (tmp_path / "out").stat().st_size, 90)
        process.send_signal(signal.SIGKILL)
    assert json.loads(sandpile(*command).stdout)["computed"] < 261080
    counts = [line["count"] for line in lines(tmp_path / "out")]
    assert (len(counts), sum(counts)) == (76953, 261080)  # OEIS A395521 and A001349


@pytest.mark.parametrize("options", SEARCHES)
def test_what_does_not_fit_is_left_alone(options, tmp_path):
    def run(inputs, **more):
        return run_census(inputs, tmp_path / "out", **{"compute": "group", "jobs": 1, **options, **more})

    run(ATLAS[:50])
    assert run(ATLAS[:70]).computed == 20
    before = (tmp_path / "out").read_bytes()
    for inputs, more in (
        (ATLAS[1:], {}),
        (ATLAS[:60], {}),
        (ATLAS, {"check": True}),
        (ATLAS, {"tally": False, "keep": None}),
    ):
        with pytest.raises(InputError):
            run(inputs, **more)
    assert (tmp_path / "out").read_bytes() == before
    (tmp_path / "out").write_text("my notes\n")
    with pytest.raises(InputError, match="left as it is"):
        run(ATLAS)
    (tmp_path / "out").unlink()
    assert run(ATLAS[5:9]).computed == 4 and len(lines(tmp_path / "out.errors")) < 4


@pytest.mark.slow
def test_keep_on_the_command_line(tmp_path):
    """The gonality of K_n is n - 1, and that of a cycle is 2."""
    graphs = "cycle:5\ncomplete:5\ncomplete:4\nB?\ncomplete:7\n"
    done = sandpile("census", "-", "-o", tmp_path / "out", "--keep", "gonality>=4", input=graphs)
    assert [(line["index"], line["gonality"]) for line in lines(tmp_path / "out")] == [(1, 4), (4, 6)]
    assert "1 error" in done.stdout and "out.errors" in done.stdout
    assert sandpile("census", "-", "-o", tmp_path / "bad", "--keep", "__import__('os')", input=graphs).returncode == 2


@pytest.mark.slow
def test_on_dask(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", protocol="tcp", dashboard_address=None
    ) as cluster:
        options = {"compute": "group", "scheduler": cluster.scheduler_address, **SEARCHES[0], **SEARCHES[1]}
        run_census(["complete:4", "cycle:4", "complete:4"], tmp_path / "out", **options)
    assert [(line["invariant_factors"], line["count"]) for line in lines(tmp_path / "out")] == [([4, 4], 2)]


def test_a_column_fails_alone(tmp_path):
    columns = ["gonality", "group", {"a": lambda G: 1 // 0, "b": lambda G: len(G.vertices)}]
    assert run_census(["grid:12x12"], tmp_path / "out", compute=columns, timeout=2, jobs=1).errors == 1
    [line] = lines(tmp_path / "out")
    assert line["b"] == 144 and line["invariant_factors"] and line["column_errors"].keys() == {"gonality", "a"}
    assert line["gonality_bounds"][0] <= 12 <= line["gonality_bounds"][1]  # a grid's is its shorter side


def test_an_old_census_as_a_source(tmp_path):
    inputs = ["cycle:4", {0: {1: 10**30}, 1: {0: 10**30}}, "B?"]
    run_census(inputs, tmp_path / "old", compute=["group", {"mine": lambda G: "old"}], sink=0, characteristic=2, jobs=1)
    with (tmp_path / "old").open() as old:
        compute = ["degree", {"mine": lambda G: "new", "sink": lambda G: G.sink}]
        run_census(old, tmp_path / "new", compute=compute, jobs=1, on_change="continue")
    cycle, heavy, broken = lines(tmp_path / "new")
    assert (cycle["input"], cycle["invariant_factors"], cycle["mine"], cycle["sink"]) == ("cycle:4", [4], "old", 0)
    assert heavy["degree"] == str(10**30) and "error" in broken and cycle["options"]["characteristic"] == 2
    with (tmp_path / "old").open() as old, pytest.raises(InputError, match="characteristic"):
        run_census(old, tmp_path / "other", characteristic=3)


def degrees_of(G):
    return Counter(degree for _, degree in G.to_networkx().to_undirected().degree)


def test_a_tally_counts_equal_values_together(tmp_path):
    graphs = [G for G in nx.graph_atlas_g() if len(G) == 6 and nx.is_connected(G)]
    columns = {
        "degrees": degrees_of,
        "nested": lambda G: [{"all": degrees_of(G)}, 1.0 if len(degrees_of(G)) % 2 else 1],
    }
    assert run_census(graphs, tmp_path / "out", compute=columns, tally=True).results == 68  # OEIS A007721
    assert run_census(graphs * 2, tmp_path / "out", compute=columns, tally=True).results == 68
    assert sum(line["count"] for line in lines(tmp_path / "out")) == 2 * 112


def test_a_released_tally_with_equal_values_apart_is_joined(tmp_path, monkeypatch):
    def run():
        columns = {"both": lambda G: dict.fromkeys("ab" if len(G.vertices) == 3 else "ba", 0)}
        return run_census(["cycle:3", "cycle:4"], tmp_path / "out", compute=columns, tally=True, jobs=1).results

    with monkeypatch.context() as patch:
        patch.setattr(tally, "_in_one_form", lambda value: value)
        assert run() == 2
    assert run() == 1 and lines(tmp_path / "out")[0]["count"] == 2


def test_keep_cannot_alter_a_line(tmp_path):
    def meddle(line):
        for value in line.values():
            if isinstance(value, list | dict):
                value.clear()
        return True

    run_census([{0: [1], 1: [0]}, "complete:4"], tmp_path / "out", compute="group", keep=meddle, jobs=1)
    first, second = lines(tmp_path / "out")
    assert first["input"] and first["options"] and second["invariant_factors"] == [4, 4]


@pytest.mark.parametrize(
    "keep", ["group==3", "group!=3", "group==[2,3]", "group==[1,3]", "gonality==[3]", 'degree=="3"', "betti==[1,3,2]"]
)
def test_a_comparison_that_cannot_tell_inputs_apart_is_refused(keep, tmp_path):
    with pytest.raises(InputError, match="keep compares"):
        run_census(["cycle:3"], tmp_path / "out", compute="group,gonality,degree,betti", keep=keep)
    assert not list(tmp_path.iterdir())


def test_each_columns_sample_has_the_form_of_its_values(tmp_path):
    columns = [*BUILT_IN, "sylow_3"]
    run_census(["cycle:3"], tmp_path / "out", compute=columns, compare=["python", "combinatorial"], jobs=1)
    [line] = lines(tmp_path / "out")
    for column in columns:
        assert checked_keep(f"{column}=={json.dumps(line[key_of(column)])}").passes(line)


def test_comparisons_with_long_integers_fractions_and_own_columns(tmp_path):
    def kept(keep, **options):
        (tmp_path / "out").unlink(missing_ok=True)
        inputs = ["cycle:4", {0: {1: 10**30}, 1: {0: 10**30}}]
        return run_census(inputs, tmp_path / "out", keep=keep, jobs=1, **options).results

    assert kept(f'degree=="{10**30}"', compute="degree") == 1
    assert kept("Half==2", compute={"Half": lambda G: Fraction(len(G.vertices), 2)}) == 1
    assert kept("group==4", compute={"group": lambda G: len(G.vertices)}) == 1
    with pytest.warns(UserWarning, match="with a number, but for every input it was a list"):
        assert kept("mine==4", compute={"mine": lambda G: [4]}) == 0
