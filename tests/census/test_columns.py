import json
import subprocess
import sys

import pytest

from bridge import InputError, read_sandpile, run_census
from tests.support import ROOT, program, sandpile

DGON = "a triangle\n3 3\n0 1\n1 2\n0 2\n\n7\n3 2\n0 1\n1 2\nbanana\n2 3\n0 1\n0 1\n1 0\n"


def column(path, name):
    return [json.loads(line).get(name) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_exception_in_a_users_function_costs_one_line(jobs, tmp_path):
    path = tmp_path / "out"
    compute = ["gonality", "degree", {"share": lambda G: 12 // (len(G.vertices) - 4)}]
    assert run_census([f"complete:{n}" for n in (3, 4, 5)], path, compute=compute, jobs=jobs).errors == 1
    assert column(path, "share") == [-12, None, 12] and column(path, "error_type")[1] == "ZeroDivisionError"
    # K_n has gonality n - 1, and n^(n - 2) spanning trees.
    assert column(path, "gonality")[::2] == [2, 4] and column(path, "degree")[::2] == [3, 125]


@pytest.mark.parametrize("compute", [{"index": len}, lambda G: 1, {"size": 3}, "gonalty"])
def test_a_bad_column_is_refused_before_the_file_is_made(compute, tmp_path):
    with pytest.raises(InputError):
        run_census(["house"], tmp_path / "out", compute=compute)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("text", [DGON, "\ufeff" + DGON.replace("\n", "\r\n").rstrip()])
def test_dgon_files(text, tmp_path):
    source, path = tmp_path / "in", tmp_path / "out"
    source.write_bytes(text.encode())
    assert sandpile("census", source, "-o", path, "--format", "dgon", "--compute", "gonality,group").returncode == 0
    assert column(path, "gonality") == [2, 1, 2] and column(path, "invariant_factors") == [[3], [], [3]]
    with pytest.raises(InputError, match="census"):
        read_sandpile(source, "dgon")


@pytest.mark.parametrize(
    ("script", "size", "words"),
    # 21 connected graphs on five vertices, and 199 weakly connected digraphs on four (OEIS A001349, A003085).
    [("wilmes_compiled", "5", "21 of 21 graphs agree"), ("characteristic_census", "4", "199 digraphs")],
)
def test_the_scripts_behind_the_results(script, size, words, tmp_path):
    program("nauty-geng")
    command = [sys.executable, ROOT / "examples" / f"{script}.py", size, tmp_path / "out"]
    assert words in subprocess.check_output(command, text=True)
