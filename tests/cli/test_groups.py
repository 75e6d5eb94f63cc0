"""The group command, and the census's columns of groups. The values are from tests/cases/groups.json or by hand."""

import json

import networkx as nx
import pytest

from bridge import CrossCheckError, InputError, Sandpile, run_census
from bridge.algebra.quotient import Quotient
from bridge.sandpiles.group import reports
from tests.support import sandpile


def answer(*arguments):
    return json.loads(sandpile("group", *arguments, "--json", "--check").stdout)


def test_a_group_and_a_sylow_subgroup():
    whole, part = answer("paley:13"), answer("paley:13", "--sylow", 13)
    assert (whole["invariant_factors"], whole["group_order"]) == ([3, 39, 39, 39, 39, 39], 3 * 39**5)
    assert (part["sylow_factors"], part["p_rank"], part["sylow_order"]) == ([13] * 5, 5, 13**5)
    assert part["provenance"]["checks"] == ["the Sylow 13-subgroup"]
    assert "group: Z/3 x (Z/39)^5\n" in sandpile("group", "paley:13").stdout
    assert r"\mathbf{Z}_{3} \oplus \mathbf{Z}_{39}^{5}" in sandpile("group", "paley:13", "--latex").stdout
    assert "Sylow 2-subgroup: trivial" in sandpile("group", "paley:13", "--sylow", 2).stdout


def test_a_matrix_and_a_divisor(tmp_path):
    (tmp_path / "m.txt").write_text("2 0 0\n0 -6 0\n")
    found = answer(tmp_path / "m.txt", "--lattice")
    assert (found["invariant_factors"], found["torsion_order"]) == ([2, 6, 0], 12)
    assert answer(tmp_path / "m.txt", "--lattice", "--sylow", 3)["sylow_factors"] == [3, 0]
    assert answer("cycle:6", "--divisor", "0=1,2=-1")["divisor_order"] == 3
    assert "order: 3\n" in sandpile("divisor", "cycle:6", "0=1,2=-1", "--check").stdout
    refused = sandpile("group", "cube", "--sylow", 6)
    assert refused.returncode == 2 and "6 is not prime" in refused.stderr


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_the_columns(tmp_path):
    columns = "sylow:3,sylow2,cokernel,divisor_orders"
    run_census(["cycle:6"], tmp_path / "a", compute=columns, check=True, jobs=1)
    [line] = lines(tmp_path / "a")
    assert (line["sylow_2"], line["sylow_3"], line["cokernel"]) == ([2], [3], [6, 0])
    assert line["divisor_orders"] == [6, 3, 2, 3, 6, 1] and len(line["provenance"]["checks"]) == 4
    run_census([[[2, 0, 0], [0, 6, 0]]], tmp_path / "b", compute="cokernel,sylow_2,group", lattice=True, jobs=1)
    [line] = lines(tmp_path / "b")
    assert (line["cokernel"], line["sylow_2"], line["invariant_factors"]) == ([2, 6, 0], [2, 2], [2, 6])


@pytest.mark.parametrize(
    "options, cause",
    [({"compute": "sylow_4"}, "not prime"), ({"compute": "sylow"}, "sylow_2"), ({"keep": "sylow_2==[6]"}, "powers")],
)
def test_a_column_that_makes_no_sense(options, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        run_census(["cycle:6"], tmp_path / "a", jobs=1, **options)


def test_many_small_graphs_at_once(tmp_path):
    graphs = [G for G in nx.graph_atlas_g()[2:] if nx.is_connected(G)] * 3
    given = [nx.to_graph6_bytes(G, header=False).decode().strip() for G in graphs]
    run_census(given, tmp_path / "a", compute="sylow_2,gonality", jobs=1)
    run_census(given, tmp_path / "b", compute="sylow_2,gonality", jobs=1, keep="sylow_2==[2,2]")
    found = {line["index"]: line for line in lines(tmp_path / "a")}
    assert found[len(given) - 1]["provenance"]["backend"] == "compiled"
    assert all(found[k]["sylow_2"] == list(Sandpile(G).sylow_factors(2)) for k, G in enumerate(graphs))
    assert len(lines(tmp_path / "b")) == sum(line["sylow_2"] == [2, 2] for line in found.values()) > 0


def test_the_columns_checks_can_fail(monkeypatch):
    G = Sandpile.from_family("cycle:6")
    monkeypatch.setattr(Quotient, "cyclic_factors", lambda self, p: (4,))
    monkeypatch.setattr(Quotient, "orders", lambda self, vectors: [6] * 6)
    for wrong in lambda: reports.factors_of(G, 2, True), lambda: reports.vertex_orders(G, True):
        with pytest.raises(CrossCheckError):
            wrong()
