"""The examples in the README, the docs and examples/ run, and the pages name everything that is public."""

import doctest
import inspect
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path
from types import FunctionType, SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import bridge
from bridge.common.concurrency import cached_property
from bridge.execution.limits import DEFAULTS
from bridge.files.reading import FORMATS
from tests.support import ROOT, any_build, program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples(page):
    any_build("singular"), any_build("macaulay2")
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    result = doctest.DocTestRunner().run(test)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
@pytest.mark.slow
def test_command_examples(page):
    for command, expected in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "console"))):
        if command.startswith("nauty"):
            program("nauty-geng")
        for engine in re.findall(r"\b(M2|Singular) -", command):
            program(engine)
        done = subprocess.run(command, shell=True, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done
        assert doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS), done.stdout


def test_ci_runs_the_readmes_commands():
    assert all(command.strip() in (ROOT / ".ci" / "run").read_text() for command in blocks(PAGES[0], "sh"))


def test_the_pages_are_complete_and_their_links_lead_somewhere():
    reference = "".join((ROOT / "docs" / name).read_text() for name in ("api.md", "primer.md"))
    assert [name for name in bridge.__all__ if not re.search(rf"`{name}\b", reference)] == []
    assert all(
        f"`{name}` | {value:,} |" in (ROOT / "docs" / "limits.md").read_text() for name, value in DEFAULTS.items()
    )
    assert all(f"`{name}`" in (ROOT / "docs" / "formats.md").read_text() for name in FORMATS)
    links = [page.parent / link for page in PAGES for link in re.findall(r"\]\(([^)#]+)", page.read_text())]
    assert [link for link in links if not link.exists()] == []


def test_the_genus_two_example_prints_the_primers_values():
    text = subprocess.check_output([sys.executable, ROOT / "examples" / "genus_two.py"], text=True)
    for line in "[x^2 - y*z, y^3 - x*z, z^3 - x*y, y*z - 1]", "S^1 <- S^6 <- S^9 <- S^4 <- 0", "homology {1: 2}", "= 9":
        assert line in text


@pytest.mark.slow
def test_the_pictures_example():
    subprocess.run([sys.executable, ROOT / "examples" / "pictures.py"], check=True)
    assert sorted(os.listdir()) == ["betti.png", "divisors.png", "identity.png"]


def public_members(kind):
    """Those that this library defines."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("bridge.")]
    members = {name: value for base in reversed(ours) for name, value in vars(base).items() if name[0] != "_"}
    routines = property | cached_property | classmethod | FunctionType
    return {name: getattr(kind, name) for name, value in members.items() if isinstance(value, routines)}


def test_every_public_name_has_a_docstring_and_what_users_call_has_an_example():
    lacking = []
    for name in bridge.__all__:
        value = getattr(bridge, name)
        is_central = name in ("Sandpile", "LatticeIdeal", "Configuration", "Divisor")
        entries = [(name, value, is_central or not isinstance(value, type))]
        if isinstance(value, type):
            entries += [(f"{name}.{member}", part, is_central) for member, part in public_members(value).items()]
        for title, part, needs_example in entries:
            text = (part.__doc__ if needs_example else inspect.getdoc(part)) or ""
            if not text or needs_example and ">>> " not in text:
                lacking.append(title)
    assert lacking == []


def test_a_function_that_is_called_as_a_method_is_pointed_to():
    with pytest.raises(AttributeError, match=r"function genus\(G\)"):
        bridge.Sandpile.from_family("house").genus()


def test_a_public_docstring_names_each_parameter():
    values = [getattr(bridge, name) for name in bridge.__all__]
    members = [member for value in values if isinstance(value, type) for member in public_members(value).values()]
    lacking = [
        (function.__qualname__, parameter)
        for function in filter(inspect.isroutine, values + members)
        if not isinstance(function, cached_property)
        for parameter in inspect.signature(function).parameters.keys() - {"self"}
        if not re.search(rf"\b{parameter}\b", inspect.getdoc(function).partition(">>>")[0])
    ]
    assert lacking == []


@pytest.mark.slow
def test_the_parking_example(tmp_path):
    program("nauty-directg"), any_build("singular"), any_build("macaulay2")
    text = subprocess.check_output([sys.executable, ROOT / "examples" / "parking_tables.py", "4", "out"], text=True)
    assert text.startswith("2 of ") and "4 vertices, 6 arcs: 1" in text  # the script has both engines confirm it


@pytest.mark.slow
def test_the_tally_example():
    bridge.run_census(["C~", "Cr", "C~"], "tally", compute="group", tally=True, jobs=1)
    text = subprocess.check_output([sys.executable, ROOT / "examples" / "check_tally.py", "tally", "9"], text=True)
    assert text == "2 of 2 groups agree with SymPy\n"


@pytest.mark.slow
def test_the_example_of_pairs_prints_the_documented_rows():
    program("nauty-geng")
    text = subprocess.check_output([sys.executable, ROOT / "examples" / "edge_ideal_pairs.py", "7", "out"], text=True)
    assert text in (ROOT / "docs" / "results.md").read_text()
    # Fröberg's theorem: the regularity is 1 exactly if the complement is chordal.
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 7 and nx.is_connected(graph)]
    linear = sum(nx.is_chordal(nx.complement(graph)) for graph in graphs)
    assert sum(map(int, re.findall(r":\*\* (\d+)", text.splitlines()[-1]))) == linear


@pytest.mark.slow
def test_the_torsion_example_finds_none_on_nine_vertices_and_would_find_katzmans_graphs():
    program("nauty-geng")
    script = ROOT / "examples" / "edge_ideal_torsion.py"
    assert subprocess.check_output([sys.executable, script, "9"], text=True).count(", 0 have torsion") == 3
    example = SimpleNamespace(**runpy.run_path(str(script)))
    codes = re.findall(r'b"(J\S+)"', (ROOT / "docs" / "results.md").read_text())
    masks = example.neighbourhoods(np.array([list(code.encode()) for code in codes], np.uint8), 11)
    assert example.has_no_dominated_vertex(masks).all()
    assert all(example.has_rich_link(masks, rank).all() for rank in range(11))
    # Katzman (2006): four graphs, each at the prime 2.
    assert [example.torsion_primes(nx.from_graph6_bytes(code.encode())) for code in codes] == [[2]] * 4
