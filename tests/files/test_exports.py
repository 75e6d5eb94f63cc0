"""What other programs print and save. The samples' values were computed without this library."""

import json
import warnings

import networkx as nx
import pytest

from bridge import InputError, LatticeIdeal, LimitError, Sandpile, read_lattice_ideal, read_sandpile, set_limits
from tests.support import CASES, sandpile

EXPORTS = {case["file"]: case for case in json.loads((CASES / "exports" / "expected.json").read_text())}
REFUSED_AS = {
    "bipartite.txt": "bipartite KONECT",
    "foreign.txt": "sparse matrix",
    "isolated.lst": "not connected",
    "lattice-function.txt": "NullSpace",
    "lattice-normaliz.in": "Normaliz",
    "several.lst": "several graphs",
}
ARCS = [(1, 2), (2, 3), (3, 1), (1, 4), (3, 4)]
CUBIC = LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]])


@pytest.fixture
def file(tmp_path):
    def write(text, name="input"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def edges_of(G):
    return sorted((str(u), str(v), w) for u, v, w in G.to_networkx().to_directed().edges(data="weight"))


@pytest.mark.filterwarnings("ignore:.*taken as undirected")
@pytest.mark.parametrize("name", EXPORTS)
def test_the_samples(name):
    case, path = EXPORTS[name], CASES / "exports" / name
    read = read_lattice_ideal if "lattice" in case else read_sandpile
    if name in REFUSED_AS:
        assert case.get("may_refuse") or "refused_because" in case
        with pytest.raises(InputError, match=REFUSED_AS[name]):
            read(path)
    elif "lattice" in case:
        assert read(path) == LatticeIdeal(case["lattice"])
    else:
        G = read(path, **case.get("options", {}))
        found = len(G.vertices), not G.is_undirected(), G.to_networkx().size("weight"), G.group_order()
        assert found == (case["vertices"], case["directed"], case["edges"], case["group_order"])


@pytest.mark.parametrize(
    "text",
    [
        "% asym unweighted\n% 5 4 4\n1 2 1 1000\n2 3 1 1001\n3 1 1 1002\n1 4 1 1003\n3 4 1 1004\n",
        "sage: G = DiGraph({1: [2, 4], 2: [3], 3: [1, 4]})\nsage: G\nDigraph on 4 vertices\n",
        ">>> import networkx as nx\n>>> G = nx.DiGraph([(1, 2), (2, 3),\n...   (3, 1), (1, 4), (3, 4)])\n",
        "nx.from_edgelist([(1, 2), (2, 3), (3, 1), (1, 4), (3, 4)], create_using=nx.DiGraph)",
        "Graph(edges=[(1, 2), (2, 3), (3, 1), (1, 4), (3, 4)], directed=True)",
        "OutEdgeView([(1, 2), (2, 3), (3, 1), (1, 4), (3, 4)])",
        "OutMultiEdgeDataView([(1, 2, 0, {}), (2, 3, 0, {}), (3, 1, 0, {}), (1, 4, 0, {}), (3, 4, 0, {})])",
        "i3 : D = digraph {{1,2},{2,3},{3,1},{1,4},{3,4}}",
        "digraph({{1,{2,4}},{2,{3}},{3,{1,4}},{4,{}}})",
        "o2 = Digraph{1 => {2, 4}}\n             2 => {3}\n             3 => {1, 4}\n             4 => {}\n\no2 : Digraph",
        "In[1]:= Graph[{DirectedEdge[1, 2], 2 -> 3, 3 \\[DirectedEdge] 1, 1 -> 4, 3 -> 4}, VertexLabels -> Automatic]",
        "Digraph<4 | [1,2], [2,3], [3,1], [1,4], [3,4]>;",
        "G := Graph(4, {[1,2], [2,3], [3,1], [1,4], [3,4]}):",
        "*Vertices 4\n*Arcslist\n1 2 4\n2 3\n3 1 4\n",
        '/* a\n b */ digraph <x<b>y</b>> { subgraph s {1} 1 -> 2 -> 3 [weight=""]; 3 -> 1; subgraph s {3} -> 4 }',
    ],
)
def test_a_declared_direction_is_obeyed(text, file):
    assert edges_of(read_sandpile(file(text))) == edges_of(Sandpile(nx.DiGraph(ARCS)))


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><graph edgedefault="directed"><node id="1"/><node id="2"/><node id="3"/>'
        '<edge source="1" target="2" directed="false"/><edge source="2" target="3"/></graph></graphml>',
        '<gexf><graph><nodes><node id="1"/><node id="2"/><node id="3"/></nodes><edges>'
        '<edge source="1" target="2"/><edge source="2" target="3" type="directed"/></edges></graph></gexf>',
        "*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3 1 c Red\n",
        "digraph { 1 -> 2 [dir=none]; 2 -> 3 }",
        "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n",
    ],
)
def test_mixed_directions(text, file):
    assert edges_of(read_sandpile(file(text))) == [("1", "2", 1), ("2", "1", 1), ("2", "3", 1)]


@pytest.mark.parametrize(
    "text",
    [
        "matrix(c(1, 0, -2, 1, 1, -2, 0, 1), nrow = 2)",
        "A <- matrix(c(1, -2, 1, 0,\n 0, 1, -2, 1), ncol = 4, byrow = TRUE)",
        "structure(c(1L, 0L, -2L, 1L, 1L, -2L, 0L, 1L), dim = c(2L, 4L))",
        "rbind(c(1, -2, 1, 0), c(0, 1, -2, 1))",
        "M := Matrix(Integers(), 2, 4, [1,-2,1,0, 0,1,-2,1]);",
        "sage: matrix(ZZ, 2, [1,-2,1,0, 0,1,-2,1])",
        "> intmat A[2][4] = 1,-2,1,0,0,1,-2,1;",
        '"V1" "V2" "V3" "V4"\n"1" 1 -2 1 0\n"2" 0 1 -2 1\n',
        '"","V1","V2","V3","V4"\n"1",1,-2,1,0\n"2",0,1,-2,1\n',
        "     [,1] [,2] [,3]\n[1,]    1   -2    1\n[2,]    0    1   -2\n     [,4]\n[1,]    0\n[2,]    1\n",
        "$$A = \\left(\\!\\begin{array}{rrrr} 1 & {-2} & 1 & 0 \\\\ 0 & 1 & -2 & 1 \\\\ \\end{array}\\!\\right)$$",
        "i2 : transpose gens ker A\n\no2 = | 1 -2 1  0 |\n     | 0 1  -2 1 |\n\n              2       4\no2 : Matrix ZZ  <-- ZZ\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*(title|only the output)")
def test_a_lattice_keeps_its_shape(text, file):
    assert read_lattice_ideal(file(text)) == CUBIC


@pytest.mark.parametrize(
    ("text", "name", "words"),
    [
        ("1 4\n1 1 1 1\n", "a.cost", "costs"),
        ("1 4\n1 1 1 1\n", "a.sign", "signs"),
        ("transpose matrix {{1,-2},{0,1}}", "a", "transpose"),
        ("matrix(GF(2), [[1,0],[0,1]])", "a", "ring"),
        ("np.array([[1,-1],[0,2]]).T", "a", "after the closing"),
        ("Matrix(2, [1,-1,0,0,1,-1])", "a", "both its sizes"),
        ("\\begin{pmatrix} 1 & -1 \\\\ 0 & 2 \\end{pmatrix}^T", "a", "may change"),
        ("0,1,2\n1,-2,1\n", "a", "pandas"),
        ("[1, -2, 1,\n 2, 0, -2]", "a", "can be rows"),
    ],
)
def test_what_is_no_lattice_is_named(text, name, words, file):
    with pytest.raises(InputError, match=words):
        read_lattice_ideal(file(text, name))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("z\na b\nb c\nc a\n", "isolated"),
        ("Carol\nAlice -> Bob\nBob -> Dave\n", "isolated"),
        ("x:\na: b\nb: a\n", "not connected"),
        ("3\n0 1\n1 2\n2 0\n", "--format"),
        ("3\n1 2\n2 4\n4 1\n1 2\n", "isolated"),
        ("5 4\n1 2\n2 3\n3 4\n4 1\n", "counted-edges"),
        ("# Undirected graph\n# Nodes: 4 Edges: 2\n1 2\n2 3\n", "not connected"),
        ("[(1, 2, 0), (1, 2, 1), (2, 3, 0), (2, 3, 1)]", "keys"),
        ("Graph([(1, 2), (2, 1), (2, 3)])", "multiedges"),
        ("Graph([(1, 2), (2, 3)], complement=True)", "complement"),
        ("graph {a -- b}\ngraph {a -- c}", "several graphs"),
        ("Graph([(1, 2)])\nGraph([(1, 3)])", "several graphs"),
        ("0 1 1\n1 0 1\n1 1 0\n\n0 1 0\n1 0 1\n0 1 0\n", "several graphs"),
        ("from to\n1 1 2\n2 2 3\n3 3 1\n", "numbers the rows"),
    ],
)
def test_what_is_not_one_graph_is_refused(text, words, file):
    with pytest.raises(InputError, match=words):
        read_sandpile(file(text))


def test_a_doubt_is_in_the_first_line_or_is_a_warning(file):
    path = file("1 2\n2 3\n# 3 1\n% a remark\n3 4\n")
    with pytest.warns(UserWarning, match="line 3 looks like an edge"):
        assert read_sandpile(path).group_order() == 1
    done = sandpile("info", path)
    assert "line 3 looks like an edge" in done.stdout.splitlines()[0] and not done.stderr
    with warnings.catch_warnings(action="error"):
        read_sandpile(file("# a remark\n1 2\n2 3\n3 4\n"))


def test_a_long_list_reads_like_a_short_one(file):
    G = nx.gnm_random_graph(500, 6000, seed=1)
    nx.set_edge_attributes(G, {edge: 1 + sum(edge) % 3 for edge in G.edges}, "weight")
    lines = [f"{u},{v},{w}" for u, v, w in G.edges(data="weight")]
    for text in "\n".join(lines), "Title\n,from,to,weight,\n" + "\n".join(f",{line}," for line in lines):
        with warnings.catch_warnings(action="ignore"):
            assert read_sandpile(file(text)) == Sandpile(G)
    with pytest.raises(InputError, match="line 3001"):
        read_sandpile(file("\n".join([*lines[:3000], "1,2,3,4", *lines[3000:]])))


def test_a_limit_is_met_before_the_rest_is_read(file):
    with set_limits(vertices=1500), pytest.raises(LimitError, match="at least 2,048 vertices"):
        read_sandpile(file("".join(f"{k} {k + 1}\n" for k in range(5000)) + "a b c d e\n" + "1 2\n" * 500))
    with set_limits(edges=44), pytest.raises(LimitError, match="45 edges"):
        read_sandpile(file(nx.to_graph6_bytes(nx.complete_graph(10)).decode()))
