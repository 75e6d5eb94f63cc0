"""The rules of docs/development.md that a test can hold."""

import ast
import logging
import pickle
import pickletools
import re
from graphlib import TopologicalSorter

import pytest

from bridge import InputError, LatticeIdeal, Sandpile, cross_check, verify
from bridge.backends.questions import QUESTIONS
from bridge.common.errors import IntegerLimitError
from bridge.common.pickling import VERSION, restore
from bridge.execution.work import checkpoint
from bridge.routes.plan import follow
from bridge.routes.route import Facts, Route
from tests.record_release import samples
from tests.support import ROOT, sandpile


def test_no_imports_run_in_a_circle():
    graph = pytest.importorskip("grimp").build_graph("bridge", cache_dir=None)
    imports = {
        module: graph.find_modules_directly_imported_by(module) for module in graph.modules if module != "bridge"
    }
    assert len(list(TopologicalSorter(imports).static_order())) >= len(imports)


def test_no_module_looks_into_the_name_bridge():
    """It may be a user's own file."""
    pattern = re.compile(r"^ *(from bridge import|import bridge\.)", re.MULTILINE)
    assert [path.name for path in (ROOT / "bridge").rglob("*.py") if pattern.search(path.read_text())] == []


def calls_of(name):
    for path in (ROOT / "bridge").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == name:
                yield path.name, node.args


def test_no_range_hides_a_condition():
    assert [name for name, bounds in calls_of("range") if any(isinstance(b, ast.IfExp) for b in bounds)] == []


def test_no_module_asks_which_kind_of_ideal_it_holds():
    """But for an ideal's own `==`, and for two functions that take an ideal or something else."""
    kinds = re.compile(r"(Lattice|Basis|Monomial|Parking)(Ideal|Problem)")
    askers = {name for name, (_, kind) in calls_of("isinstance") if kinds.search(ast.unparse(kind))}
    assert askers == {"lattice_ideal.py", "basis_ideal.py", "zeros.py", "wiring.py"}


@pytest.mark.parametrize("kind", QUESTIONS, ids=lambda kind: kind.name)
def test_a_declared_question_has_its_method_and_its_templates(kind):
    I = LatticeIdeal([[1, -2, 1]])
    assert getattr(I, kind.name)("python") == getattr(I, kind.name)("compiled")
    assert I.script(kind.name, "singular") and I.script(kind.name, "macaulay2")
    assert kind.name in (ROOT / "docs" / "api.md").read_text()


def test_a_pickle_names_one_function_of_ours():
    G = Sandpile.from_family("house")
    I, D = G.homogeneous_toppling_ideal(), G.divisor([2, 0, 0, 0, 0])
    values = [*samples().values(), G, I, G.toppling_ideal(), D, D.linear_system(), D.support_complex()]
    values += [I.hilbert_series(), I.groebner_basis()[0], verify(I, I.free_resolution()), cross_check(I, ["python"])]
    data = pickle.dumps(values, protocol=2)
    names = {name for code, name, _ in pickletools.genops(data) if code.name == "GLOBAL" and "bridge" in name}
    assert names == {"bridge.pickling restore"} and list(map(repr, pickle.loads(data))) == list(map(repr, values))
    with pytest.raises(InputError, match="newer release"):
        restore(VERSION + 1, "Part", {})


def test_the_plan_tells_why(caplog):
    def slow():
        while True:
            checkpoint()

    def narrow():
        raise IntegerLimitError("too wide")

    routes = (
        Route("sure", "it is left"),
        Route("narrow", "it is fast", estimate=lambda _: 5, gives_way_on=(IntegerLimitError,)),
        Route("wrong", "it never is", condition=lambda _: False, estimate=lambda _: 0),
        Route("slow", "it may do", estimate=lambda _: 1000, is_trial=True),
    )
    ways = {"slow": slow, "narrow": narrow, "wrong": lambda: "wrong", "sure": lambda: "sure"}
    with caplog.at_level(logging.INFO, "bridge.plan"):
        assert follow("work", routes, Facts(), ways) == "sure"
    assert "slow has used its steps" in caplog.text and "narrow gives way: too wide" in caplog.text
    assert "answered by combinatorial, counting" in sandpile("betti", "house", "--verbose").stderr


@pytest.mark.parametrize(("general", "shortcut"), [(10**3, 10**9), (10**9, 10**3), (10**3, 10**3), (10**4, 10**2)])
def test_taking_turns_costs_a_small_factor(general, shortcut):
    spent = []

    def work(rounds):
        for _ in range(rounds):
            spent.append(checkpoint(steps=1000))
        return rounds

    routes = Route("general", "it is sure", rival="shortcut"), Route("shortcut", "it may do")
    ways = {"general": lambda: work(general), "shortcut": lambda: work(shortcut)}
    assert follow("work", routes, Facts(), ways) == min(general, shortcut)
    assert len(spent) <= 6 * min(general, shortcut)
