"""One question, start to finish: what the ideal knows already, the answer, and its second opinion."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from bridge.algebra.binomial import BinomialBasis
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.polynomial_basis import PolynomialBasis
from bridge.algebra.polynomials import Frozen
from bridge.algebra.provenance import Origin, Provenance, note, stamped
from bridge.algebra.resolution import Resolution
from bridge.backends.checks import Fault
from bridge.backends.choice import BACKENDS, Choice, checked, is_auto, named
from bridge.backends.problems import Problem
from bridge.backends.questions import (
    Basis,
    FreeResolution,
    GeneralBasis,
    Operation,
    Question,
    Resolving,
    Series,
    Table,
    Value,
    generic,
)
from bridge.backends.questions.general import basis_behind
from bridge.backends.questions.question import require_same
from bridge.common.errors import BridgeError, CrossCheckError
from bridge.common.version import VERSION
from bridge.execution.limits import require
from bridge.ideals.basis_proof import prove_basis
from bridge.ideals.exactness import failures_of
from bridge.ideals.finding import Finder, Found, facts_of
from bridge.routes.backends import BINOMIAL_EDGE_TABLE, GENERAL_OPINION, SECOND_OPINION
from bridge.routes.plan import Declined, Ways, follow, routes_taken
from bridge.routes.questions import GENERAL_SERIES
from bridge.routes.route import Facts

# What an ideal knows, by the key of the problem and by the question. A problem may be another than the ideal's own,
# such as its homogenization.
Known = dict[tuple[object, Question[Any]], Found]


class Asker:
    """One call's choice of backend and of checking, for the several questions that its answer may need.

    With "auto" and no check, the ideal's `known` answers are used and added to, apart from the large ones that name
    classes. A named backend, or a check, works everything out anew, and remembers it for this call only.
    """

    def __init__(self, backend: Choice = "auto", check: bool = False, known: Known | None = None) -> None:
        if not is_auto(backend):
            named(backend)  # a misspelt name is an error even if a theorem answers
        self.backend, self.check, self.is_free = backend, check, is_auto(backend) and not check
        self._of_ideal = {} if known is None else known
        self._known = self._of_ideal if self.is_free else {}

    def __call__(self, problem: Problem, question: Question[Value]) -> Value:
        question = question.about(problem)
        if question.is_derived:
            is_unit = question.needs_grading and problem.is_unit
            return question.of_unit_ideal(problem) if is_unit else question.derive(problem, self)
        return self.keeping(problem, question, partial(self._find, problem, question))

    def basis(self, problem: Problem) -> GroebnerBasis:
        basis = problem.known_basis or self._basis_view(problem)._basis
        assert basis is not None
        return basis

    def _basis_view(self, problem: Problem) -> BinomialBasis:
        """The kernels find no basis of general polynomials, and start from the fallback's."""
        question = Basis().about(problem)
        if problem.is_general and not is_auto(self.backend) and named(self.backend).name == "compiled":
            return self.keeping(problem, question, partial(Asker("python", self.check)._find, problem, question))
        return self(problem, question)

    def note_basis(self, problem: Problem, elements: Sequence[Frozen], provenance: Provenance) -> None:
        """Of a general ideal that was made from its reduced basis."""
        provenance = replace(provenance, _origin=Origin(problem, GeneralBasis.method))
        view = PolynomialBasis._viewing(GroebnerBasis.of_elements(problem.ring, elements))
        self._known[problem.key, GeneralBasis()] = Found(stamped(view, provenance), provenance)

    def knows(self, problem: Problem, question: Question[Any]) -> bool:
        return (problem.key, question) in self._known

    def keeping(self, problem: Problem, question: Question[Value], find: Callable[[], Found]) -> Value:
        found = self._known.get((problem.key, question)) or find()
        if not question.names_classes:
            self._known[problem.key, question] = found
        note(found.provenance)
        return found.value

    def _find(self, problem: Problem, question: Question[Any]) -> Found:
        origin = Origin(problem, question.method, getattr(question, "order_rows", ()))
        if question.needs_grading and problem.is_unit:
            value = question.trimmed(question.of_unit_ideal(problem))
            provenance = Provenance("python", VERSION, route="unit ideal")
        elif self.is_free and problem.edges_of_minors is not None and question == Table():
            value, provenance = self._table_of_minors(problem)
        elif self.is_free and question == Series() and problem.may_be_generic:
            value, provenance = self._series_of_dense_forms(problem)
        elif problem.is_general and self._starts_from_basis(problem, question):
            value, provenance = self._from_basis(problem, question)
        else:
            value, provenance = find(self._prepared(problem, question), question, self.backend, self.check)
        provenance = replace(provenance, _origin=origin)
        return Found(stamped(value, provenance), provenance)

    def _from_basis(self, problem: Problem, question: Question[Any]) -> Found:
        view = self._basis_view(problem)
        assert view._basis is not None
        value, provenance = find(problem.knowing(view._basis), question, self.backend, self.check)
        return Found(value, _after_basis(provenance, view.provenance))

    def _series_of_dense_forms(self, problem: Problem) -> Found:
        def by_a_prime() -> Found:
            series = Asker()(generic.modulo_a_prime(problem), Series())
            if not generic.is_least(series, problem):
                raise Declined("the forms are not generic")
            return Found(series, replace(series.provenance, route=f"one prime, {series.provenance.route}"))

        ways: Ways[Found] = {"one prime": by_a_prime, "basis": partial(self._from_basis, problem, Series())}
        with routes_taken():
            return follow(Series.title, GENERAL_SERIES, Facts(is_known=self.knows(problem, GeneralBasis())), ways)

    def _table_of_minors(self, problem: Problem) -> Found:
        ways = {
            "compiled": partial(_finder.if_taken, problem, Table(), "compiled"),
            "any polynomials": partial(self._from_basis, problem, Table()),
        }
        with routes_taken():
            return follow(Table.title, BINOMIAL_EDGE_TABLE, Facts(vertices=len(problem.ring) // 2), ways)

    def _starts_from_basis(self, problem: Problem, question: Question[Any]) -> bool:
        """So that "auto" may choose another backend for the basis than for the rest, and a check confirms each half."""
        if isinstance(question, GeneralBasis | Operation):
            return self.is_free and self.knows(problem, GeneralBasis())
        return is_auto(self.backend) or self.check

    def _prepared(self, problem: Problem, question: Question[Any]) -> Problem:
        if problem.is_saturated:
            if self.is_free and (basis := self._known.get((problem.key, Basis()))):
                return problem.knowing(basis.value._basis)
        elif not problem.is_general and question.names_classes and problem.of_classes.lattice.generators:
            return problem.knowing(Asker(known=self._of_ideal).basis(problem.of_classes))
        return problem


def _after_basis(provenance: Provenance, of_basis: Provenance) -> Provenance:
    confirmed = [f"basis {name}" for name in of_basis.checks if name == "verified" or name.startswith("agrees")]
    return replace(
        provenance,
        seconds=provenance.seconds + of_basis.seconds,
        checks=(*confirmed, *provenance.checks),
        route=f"{provenance.route}, basis by {of_basis.backend}",
    )


_finder = Finder(Asker)


def find(problem: Problem, question: Question[Any], backend: Choice = "auto", check: bool = False) -> Found:
    """Without a look at what is known, or a word in the record."""
    try:
        if is_auto(backend):
            found = _finder.by_plan(problem, question)
        else:
            found = _finder.by_named(problem, question, checked(backend, problem, question))
    except CrossCheckError as error:
        if check:
            with suppress(BridgeError):
                error.answers["python"] = stamped(*_finder.by_backend(problem, question, named("python")))
        raise
    if not check:
        return found
    checks = (*found.provenance.checks, *_second_opinion(problem, question, found))
    return Found(found.value, replace(found.provenance, checks=checks))


def _second_opinion(problem: Problem, question: Question[Any], found: Found) -> list[str]:
    value, first = stamped(*found), found.provenance.backend
    asked, expected = question.confirmation(value)
    if first == "combinatorial" and isinstance(question, Table) and problem.suits_hochster:
        what = "no independent check is in reach: it would need the resolution, which has {} generators"
        require("resolution", sum(value.values()), what, "The answer itself can be had without the check.")

    def by_backend(name: str) -> list[str]:
        second = stamped(*_finder.if_taken(problem, asked, name))
        if difference := asked.difference(expected, second, first, name):
            message = f"the backends disagree on the {question.title}: {difference}"
            raise CrossCheckError(message, {first: value, name: second})
        return [f"agrees with {name}"]

    ways: dict[str, Callable[[], list[str]]] = {name: partial(by_backend, name) for name in BACKENDS if name != first}
    ways["proof"] = partial(_by_proof_alone, problem, question, value, first)
    routes = GENERAL_OPINION if problem.is_general else SECOND_OPINION
    with routes_taken():
        checks = follow(f"check of the {question.title}", routes, facts_of(problem, asked), ways)
    return checks + _proof(problem, value) if isinstance(value, Resolution) and "verified" not in checks else checks


def _by_proof_alone(problem: Problem, question: Question[Any], value: Any, who: str) -> list[str]:
    """Only the fallback reaches this ideal. Its resolution is proved, and the answer must follow from that."""
    try:
        if question.reduces_to is not None:
            proved = question.derive(problem, Asker("python", check=True))
            require_same(value, proved)
            return list(proved.provenance.checks)
        if isinstance(question, GeneralBasis):
            prove_basis(basis_behind(value), list(map(dict, problem.generators)))
            return ["verified"]
        part = replace(question.part, corner_only=False) if isinstance(question, Resolving) else FreeResolution().part
        resolution = value if isinstance(value, Resolution) else Asker("python")(problem, FreeResolution(part))
        passed = _proof(problem, resolution)
        question.check_against(value, resolution, problem)
    except Fault as fault:
        raise CrossCheckError(f"the answer of {who} failed a check: {fault}") from None
    return passed


def _proof(problem: Problem, resolution: Resolution) -> list[str]:
    failures = failures_of(problem, resolution._maps, resolution._part, resolution._grading.ideal_basis)
    if failures:
        raise CrossCheckError(f"the resolution from {resolution.provenance.backend} is wrong: {'; '.join(failures)}")
    return ["verified"]
