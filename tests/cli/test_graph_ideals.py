"""The ideals of a simple graph, and powers, on the command line and in a census."""

import json
import subprocess

import networkx as nx
import pytest

from bridge import InputError, Sandpile, cover_ideal, edge_ideal, run_census
from bridge.census import in_bulk
from tests.monomials.support import GRAPH_IDEALS, graph_of
from tests.support import program

OF_GRAPHS = [name for name, case in GRAPH_IDEALS.items() if "edges" in case and not case.get("large")]
COLUMNS = ["betti", "depth", "projective_dimension", "cohen_macaulay", "regularity"]


def graph6(graph):
    return nx.to_graph6_bytes(graph, header=False).decode().strip()


def lines(path):
    return list(map(json.loads, path.read_text().splitlines()))


@pytest.mark.parametrize("name", OF_GRAPHS)
def test_a_known_table(run, name):
    case = GRAPH_IDEALS[name]
    options = (
        "--ideal",
        case["kind"].replace(" ", "-"),
        "--power",
        case["power"],
        "--characteristic",
        case["characteristic"],
    )
    status, out, _ = run("betti", graph6(graph_of(case)), *options, "--json")
    assert status == 0 and json.loads(out)["betti"] == case["betti"]


@pytest.mark.parametrize(
    "write", [nx.write_graphml, nx.write_gml, nx.write_adjlist, nx.write_pajek, nx.write_sparse6, nx.write_gexf]
)
def test_a_file_may_have_several_components_and_lone_vertices(run, tmp_path, write):
    G = nx.disjoint_union_all([nx.cycle_graph(5), nx.empty_graph(1), nx.path_graph(2)])
    write(G, tmp_path / "graph")
    status, out, _ = run("invariants", tmp_path / "graph", "--ideal", "edge", "--undirected", "--json")
    assert status == 0 and [json.loads(out)[key] for key in ("dimension", "depth", "regularity")] == [4, 4, 3]


@pytest.mark.parametrize(
    "text, format, variables",
    [
        ("a b\nd\nb c\n", "edges", "a b d c"),
        ("1 2\n2 3\n0\n2\n", "edges", "x0 x1 x2 x3"),
        ("from,to\na,b\nd,\nb,c\n", "edges", "a b c d"),
        ("5 2\n1 2\n2 4\n", "counted-edges", "x1 x2 x3 x4 x5"),
        ("5 2\n0 2\n2 4\n", "counted-edges", "x0 x1 x2 x3 x4"),
        ("4 2\n1 2\n3 4\n", "counted-edges", "x1 x2 x3 x4"),
        ("Left Right\na b\nb c\n", "edges", "Left Right a b c"),
        ("a b\nb c\nEnd here\n", "edges", "a b c End here"),
        ("a -- b\nb -- c\nEnd\n", "arrows", "a b c End"),
        ("a b\nu v\nc d\n", "edges", "a b u v c d"),
        ("u v {}\nw x {}\n", "edges", "u v w x"),
        ("3\n0 1\n1 2\n2 0\n", "counted-edges", "x0 x1 x2"),
        ("V1 V2\nV3 V4\n", "edges", "V1 V2 V3 V4"),
        ("node1,node2\nnode3,node4\n", "edges", "node1 node2 node3 node4"),
    ],
)
def test_a_line_that_may_be_no_lone_vertex_or_edge_needs_its_format_named(run, tmp_path, text, format, variables):
    (tmp_path / "graph").write_text(text)
    status, _, error = run("ideal", tmp_path / "graph", "--ideal", "edge")
    assert status == 2 and f"--format {format}" in " ".join(error.split())
    out = run("ideal", tmp_path / "graph", "--ideal", "edge", "--format", format, "--json")[1]
    assert json.loads(out)["variables"] == variables.split()


@pytest.mark.parametrize(
    "text, first_line",
    [
        ("0 1\n2 3\n", "4 vertices, 2 edges"),  # as a matrix it has weights
        ("a -- b\nc\nd\ne\n", "5 vertices, 1 edge"),
        ("X1 X2\nX3 X4\nX5 X6\n", "6 vertices, 3 edges"),
        ("u v\n1 2\n3 4\n5 6\n", "6 vertices, 3 edges"),
        ("x,y\na,b\nb,c\n", "5 vertices, 3 edges (CSV edge list; line 1 meets no other edge"),
        ("5 2\n\n3\n2 5\n\n3\n", "5 vertices, 2 edges (METIS"),
    ],
)
def test_a_reading_need_not_be_connected(run, tmp_path, text, first_line):
    (tmp_path / "graph").write_text(text)
    assert run("betti", tmp_path / "graph", "--ideal", "edge")[1].startswith(f"simple graph, {first_line}")


def test_a_count_that_is_no_plain_integer_is_not_that_of_metis(run, tmp_path):
    (tmp_path / "graph").write_text("5.0 2\n\n3\n2 5\n\n3\n")
    status, _, error = run("betti", tmp_path / "graph", "--ideal", "edge", "--format", "metis")
    assert status == 2 and "METIS file has the counts" in " ".join(error.split())


def test_the_edges_of_a_file_keep_their_order(run, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to\nc,d\na,b\nd,a\nb,c\n")
    out = run("ideal", tmp_path / "edges.csv", "--ideal", "edge-ring", "--json")[1]
    assert json.loads(out)["variables"] == ["e_c_d", "e_a_b", "e_d_a", "e_b_c"]


@pytest.mark.parametrize(
    "text, cause, remedy",
    [
        ("from,to\na,b\nb,b\n", "loop at 'b'", None),
        ("from,to,weight\na,b,1\nb,c,3\n", "weight 3", ["--weight", "none"]),
        ("digraph { a -> b; b -> c }", "direction", ["--undirected"]),
    ],
)
def test_a_loop_a_weight_or_a_direction_is_named(run, tmp_path, text, cause, remedy):
    (tmp_path / "graph").write_text(text)
    status, _, error = run("betti", tmp_path / "graph", "--ideal", "cover")
    assert status == 2 and cause in " ".join(error.split())
    if remedy:
        out = run("betti", tmp_path / "graph", "--ideal", "edge", "--json", *remedy)[1]
        assert json.loads(out)["betti"] == [[0, 0, 1], [1, 2, 2], [2, 3, 1]]


def test_powers_of_other_ideals_and_what_they_refuse(run, tmp_path):
    (tmp_path / "ideal.txt").write_text("x*y\ny*z\nx*z\n")
    out = run("betti", tmp_path / "ideal.txt", "--symbolic-power", 2, "--json")[1]
    assert json.loads(out)["betti"] == [[0, 0, 1], [1, 3, 1], [1, 4, 3], [2, 5, 3]]  # xyz and the three squares
    assert json.loads(run("betti", "path:2", "--power", 3, "--json")[1])["betti"] == [[0, 0, 1], [1, 3, 1]]
    for options, cause in [
        (["--symbolic-power", 2], "monomial ideal"),
        (["--ideal", "edge", "--power", -1], "negative"),
        (["--ideal", "edge", "--power", 2, "--symbolic-power", 2], "choose one"),
    ]:
        status, _, error = run("betti", "house", *options)
        assert status == 2 and cause in error
    assert "needs a graph" in run("betti", tmp_path / "ideal.txt", "--ideal", "edge")[2]
    assert "--sink has no effect" in run("betti", "house", "--ideal", "edge", "--sink", 0)[2]
    assert "--power has no effect" in run("info", "house", "--power", 2)[2]


@pytest.mark.parametrize("kind", ["edge", "binomial-edge", "edge-ring"])
def test_a_resolution_of_a_power_is_saved_and_proved(run, tmp_path, kind):
    options, path = ["--ideal", kind, "--power", 2], tmp_path / "saved.json"
    assert run("resolve", "cycle:4", *options, "-o", path)[0] == run("verify", path)[0] == 0
    assert run("verify", path, "--source", "cycle:4", *options)[0] == 0
    assert run("verify", path, "--source", "cycle:4", "--ideal", kind)[0] == 1


def test_a_census_takes_each_kind_of_input(tmp_path):
    G = nx.disjoint_union_all([nx.cycle_graph(3), nx.empty_graph(1), nx.path_graph(2)])
    nx.write_graphml(G, tmp_path / "graph.graphml")
    inputs = [G, graph6(G), nx.to_dict_of_lists(G), nx.to_numpy_array(G, dtype=int), nx.to_pandas_adjacency(G)]
    inputs += [tmp_path / "graph.graphml", "cycle:3", Sandpile.from_family("cycle:3"), nx.Graph([(0, 0)])]
    compute = {"betti": None, "group": None, "size": lambda I: len(I.variables)}
    run_census(inputs, tmp_path / "out", compute=compute, ideal="cover", symbolic_power=2, jobs=1)
    *apart, family, sandpile, loop = lines(tmp_path / "out")
    expected = cover_ideal(G).symbolic_power(2).betti_table("python").to_json()
    assert all((line["betti"], line["size"]) == (expected, 6) and "not connected" in line["error"] for line in apart)
    assert family["invariant_factors"] == sandpile["invariant_factors"] == [3] and "loop" in loop["error"]

    run_census(tmp_path / "out", tmp_path / "more", compute="regularity", jobs=1)  # which inherits the ideal
    assert lines(tmp_path / "more")[0]["regularity"] == max(j - i for i, j, _ in expected)
    with pytest.raises(InputError, match="symbolic_power"):
        run_census(inputs, tmp_path / "out", compute=compute, ideal="cover", symbolic_power=3, jobs=1)


@pytest.mark.parametrize("p", [0, 2])
def test_tables_in_bulk_are_those_of_each_graph_on_kernels(tmp_path, monkeypatch, p):
    """With all graphs on six vertices, one that the rules do not settle, and a line that is no graph."""
    monkeypatch.setattr(in_bulk, "_TABLES", in_bulk._TABLES._replace(first_index=0))
    torsion = next(case for case in GRAPH_IDEALS.values() if case["characteristic"] == 2 and "edges" in case)
    codes = subprocess.run([program("nauty-geng"), "-q", "6"], capture_output=True, text=True).stdout.split()
    codes += [graph6(graph_of(torsion)), "E!!!"]
    run_census(codes, tmp_path / "out", compute=COLUMNS, ideal="edge", characteristic=p, jobs=1)
    *found, broken = lines(tmp_path / "out")
    assert "graph6" in broken["error"] and found[0]["provenance"]["route"] == "combinatorial, hochster, sweep"
    for line in found:
        I = edge_ideal(nx.from_graph6_bytes(line["input"].encode()), p)
        questions = I.betti_table, I.depth, I.projective_dimension, I.is_cohen_macaulay, I.regularity
        table, *numbers = (question("compiled") for question in questions)
        assert [line[column] for column in COLUMNS] == [table.to_json(), *numbers]

    tallies = []
    for backend in "auto", "combinatorial":  # in bulk, and one by one
        run_census(codes, tmp_path / backend, compute=COLUMNS, ideal="edge", backend=backend, tally=True, jobs=1)
        tallies.append((tmp_path / backend).read_text())
    assert tallies[0] == tallies[1]
