"""What a newcomer tries first."""

import inspect
import json
import os
import subprocess
import sys
from collections.abc import Iterator

import networkx as nx
import pytest

import bridge
import sandpile_bridge
from bridge import InputError, Sandpile
from tests.support import sandpile

EDGES = [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)]
FURTHER_ARGUMENTS = {
    "brill_noether_locus": [2, 1],
    "find_divisor": [2],
    "is_parking_function": [[0, 0, 0, -1]],
    "orientation_of_superstable": [[0, 1, 1]],
    "partition_graph": [[[0, 1], [2, 3]]],
    "random_recurrent": [1],
    "riemann_roch": [[1, 0, 0, 0]],
    "skeleton_ideal": [1],
    "subdivide": [2],
    "superstable_of_orientation": [[(3, 0), (3, 2), (0, 2), (0, 1), (2, 1)]],
}
OF_A_GRAPH = [
    name
    for name in bridge.__all__
    if inspect.isfunction(getattr(bridge, name))
    and next(iter(inspect.signature(getattr(bridge, name)).parameters), "") in ("G", "source")
]


def test_both_names_give_the_same_objects():
    assert sandpile_bridge.__all__ == bridge.__all__ and sandpile_bridge.__version__ == bridge.__version__
    assert all(getattr(sandpile_bridge, name) is getattr(bridge, name) for name in bridge.__all__)


USE = """
import pickle, sys
import sandpile_bridge as sb
G = pickle.loads(pickle.dumps(sb.Sandpile.from_family("complete:4")))
print(G.homogeneous_toppling_ideal().betti_table("compiled", check=True).totals)
for sys.platform in sys.platform, "darwin":
    print(sb.run_census([G], sys.platform, compute=["gonality", {"g": lambda G: sb.genus(G)}], jobs=1).errors)
"""
USED = "(1, 7, 12, 6)\n0\n0\n"  # the primer's example of K4
OWN = "print('mine')\nplan = errors = 7\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("own", "script", "printed"),
    [
        (OWN, USE + "import bridge\nprint(bridge.plan)", USED + "mine\n7\n"),
        (OWN, "import bridge" + USE + "print(bridge.plan)", "mine\n" + USED + "7\n"),
        (USE, None, USED),
    ],
    ids=["imported after", "imported before", "the script itself"],
)
def test_beside_a_users_own_bridge_py(own, script, printed, tmp_path):
    (tmp_path / "bridge.py").write_text(own)
    (tmp_path / "script.py").write_text(script or "")
    command = [sys.executable, "script.py" if script else "bridge.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=200)
    assert (done.stdout, done.stderr) == (printed, "")


@pytest.mark.parametrize("name", OF_A_GRAPH)
def test_a_function_of_a_graph_takes_networkx_or_edges(name):
    def value(graph):
        try:
            found = getattr(bridge, name)(graph, *FURTHER_ARGUMENTS.get(name, ()))
        except InputError as error:
            assert name in ("macaulay_dual_form", "restricted_laplacian"), error  # this graph fails their hypotheses
            return str(error)
        if name.startswith("draw"):
            pytest.importorskip("matplotlib.pyplot").close(found.figure)
            return len(found.get_children())
        return list(found) if isinstance(found, Iterator) else found

    assert value(Sandpile(nx.Graph(EDGES))) == value(nx.Graph(EDGES)) == value(EDGES) == value(iter(EDGES))


def test_numbered_vertices_ascend_as_in_a_file():
    assert Sandpile([(2, 0), (0, 1)]).vertices == (0, 1, 2) and Sandpile([("c", 0), (0, 1)]).vertices == ("c", 0, 1)


def test_the_spellings_of_a_list_of_edges():
    """A triangle with weights a, b and c has ab + bc + ca spanning trees."""
    G = nx.Graph([(0, 1, {"weight": 2}), (1, 2), (2, 0)])
    twice = [(0, 1), (1, 0), (1, 2), (2, 0)]
    for edges in G.edges, G.edges(data=True), twice, list(map(list, twice)), [(0, 1, 2), (1, 2), {2, 0}]:
        assert Sandpile(edges).group_order() == 5 and bridge.genus(G=edges) == 2


@pytest.mark.parametrize(
    "given",
    [
        [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
        [(0, 1, 1), (1, 0, 1), (1, 1, 0)],
        [[0, 2], [1, 0]],
        nx.DiGraph(EDGES).edges,
        nx.MultiGraph(EDGES).edges,
        list(nx.MultiGraph(EDGES).edges),
        list(nx.Graph(EDGES).to_directed().edges),
        ["ab", "bc"],
        [1, 2],
        [],
    ],
)
def test_what_may_not_be_a_list_of_edges_is_refused(given):
    with pytest.raises(InputError):
        bridge.genus(given)


@pytest.mark.slow
def test_a_graph6_string_is_a_source(tmp_path):
    def group(source):
        return json.loads(sandpile("info", source, "--json", cwd=tmp_path).stdout)["invariant_factors"]

    sparse = nx.to_sparse6_bytes(nx.cycle_graph(5), header=False).decode().strip()
    assert (group("C~"), group(sparse), group("&BP_")) == ([4, 4], [5], [])  # K4, C5 and a directed triangle
    assert sandpile("census", "C~", "-o", tmp_path / "out").stdout.startswith("1 input")
    assert "neither a file" in sandpile("info", "Edge", cwd=tmp_path).stderr
    (tmp_path / "C~").write_text("Bw")
    assert group("C~") == [3]


def test_no_summary_in_the_help_is_cut_off():
    lines = sandpile("--help", env=os.environ | {"COLUMNS": "80"}).stdout.partition("Commands:\n")[2].splitlines()
    assert len(lines) >= 16 and all(line.endswith(".") and not line.endswith("...") for line in lines)
