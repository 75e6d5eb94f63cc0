"""The ideals that backends are asked about.

All work on an ideal splits at its reduced Gröbner basis in grevlex by weighted degree. Getting that basis depends on
the kind of ideal. What comes after it needs only the basis and the `classes`. No other module asks which kind a problem
is: a route asks for the property of `Problem` that it needs.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from math import comb
from typing import Any, ClassVar, Self

from bridge.algebra import binomial_edges, export
from bridge.algebra.gradings import ClassGrading, MatrixGrading
from bridge.algebra.groebner import GroebnerBasis
from bridge.algebra.lattice import Lattice
from bridge.algebra.polynomials import Frozen, Terms, frozen
from bridge.algebra.quotient import Quotient
from bridge.algebra.rewriting import positive_part
from bridge.algebra.ring import Ring
from bridge.common.concurrency import cached_property
from bridge.common.integers import Vector
from bridge.common.pickling import Pickled
from bridge.graphs.cuts import cut_vectors
from bridge.graphs.multigraph import Multigraph

# A dense form has so many terms, and one in so many of all monomials. Minors, which are not generic, have fewer.
_DENSE_TERMS, _DENSE_SHARE = 10, 20


@dataclass(frozen=True)
class Problem(Pickled, ABC):
    ring: Ring

    # Whether the ideal holds every difference of two monomials of one class, and nothing else. Then no monomial is a
    # zero divisor, and the codimension is the rank of the lattice of the classes.
    is_saturated: ClassVar[bool]
    # Whether it is given by any polynomials. Its classes are then those of the grading that the user has stated.
    is_general: ClassVar[bool] = False

    @property
    def generators(self) -> Sequence[Frozen]:
        """Not for a saturated ideal, whose generators must be asked for."""
        assert self.known_basis is not None
        return self.known_basis.elements()

    @property
    def is_unit(self) -> bool:
        """Whether a generator is a number, as one must be if a graded ideal is the whole ring."""
        return False

    @property
    def is_monomial(self) -> bool:
        """Whether it is given as an ideal of monomials."""
        return False

    @property
    def suits_hochster(self) -> bool:
        """Whether it is a list of monomials. A parking ideal's are not listed without need."""
        return self.undirected_graph is None and self.is_monomial

    @property
    def edges_of_minors(self) -> list[binomial_edges.Edge] | None:
        """Those of the graph whose binomial edge ideal it is, if its generators show that."""
        return None

    @property
    def may_be_generic(self) -> bool:
        """Whether it is given by dense forms over the rationals, whose basis would have long coefficients."""
        return False

    @property
    def unit_basis(self) -> GroebnerBasis:
        return GroebnerBasis(self.ring, [(0,) * len(self.ring)], [()])

    @property
    @abstractmethod
    def known_basis(self) -> GroebnerBasis | None:
        """If there is none, a backend finds it: from the generators, or by saturating the lattice of the classes."""

    @property
    @abstractmethod
    def of_classes(self) -> LatticeProblem:
        """The lattice ideal that has the same classes."""

    @property
    def classes(self) -> Quotient:
        """The ideal's grading: the group whose `key` names each monomial's class."""
        return self.of_classes.lattice.quotient

    @property
    def finest_lattice(self) -> Lattice:
        """The smallest one modulo which the ideal is homogeneous."""
        return self.of_classes.lattice

    def rows_to_export(self, multigraded: bool) -> Sequence[Vector]:
        """The matrix of the multidegrees that Macaulay2 is to get, if any."""
        return export.rows_to_export(self.of_classes.lattice, False, multigraded) if multigraded else ()

    @abstractmethod
    def class_grading(self, basis: GroebnerBasis) -> ClassGrading:
        """That grading, as the values hold it. `basis` is the ideal's."""

    @abstractmethod
    def knowing(self, basis: GroebnerBasis) -> Self:
        """The same problem, for which a basis need not be found again: that of the ideal `of_classes`, or a general
        ideal's own."""

    @property
    def undirected_graph(self) -> Multigraph | None:
        """The graph whose connected partitions give the Betti numbers, if there is one."""
        return None

    @abstractmethod
    def _definition(self) -> object:
        """What decides the answers, besides the ring."""

    @cached_property
    def key(self) -> frozenset[object]:
        """Under which answers are kept. It needs no normal form, unlike `==`; and as a set it is hashed only once."""
        return frozenset([(self.ring, self._definition())])


@dataclass(frozen=True)
class LatticeProblem(Problem):
    """A lattice ideal. If `graph` is given, the lattice is spanned by the columns of its Laplacian."""

    lattice: Lattice
    graph: Multigraph | None = None
    _found: GroebnerBasis | None = field(default=None, compare=False)

    is_saturated = True

    @property
    def known_basis(self) -> GroebnerBasis | None:
        return self._found

    @property
    def of_classes(self) -> LatticeProblem:
        return self

    def class_grading(self, basis: GroebnerBasis) -> ClassGrading:
        return ClassGrading(self.ring, self.lattice, tuple(sorted(basis.vectors)))

    def knowing(self, basis: GroebnerBasis) -> LatticeProblem:
        return replace(self, _found=basis)

    def _definition(self) -> object:
        return self.lattice.generators, self.lattice.matrix

    @property
    def undirected_graph(self) -> Multigraph | None:
        return self.graph if self.graph is not None and self.graph.is_undirected else None

    @property
    def dimension(self) -> int:
        return len(self.ring) - self.lattice.rank

    def homogenized(self, variable: str, place: int) -> LatticeProblem:
        """The homogenization by a new least variable, inserted at `place`."""
        ring = self.ring
        return LatticeProblem(
            replace(
                ring,
                variables=(*ring.variables[:place], variable, *ring.variables[place:]),
                grading=(1,) * (len(ring) + 1),
                order=(*(v + (v >= place) for v in ring.order), place),
            ),
            self.lattice.homogenized(place),
        )

    def with_least(self, variables: list[int]) -> LatticeProblem:
        """The same ideal, with these as its least variables."""
        ring, graph = self.ring, self.graph
        if graph is not None and len(variables) == 1 and (graph.is_undirected or graph.sink == variables[0]):
            graph = graph.with_sink(variables[0])
            return LatticeProblem(replace(ring, order=graph.sandpile_order), self.lattice, graph)
        order = (*(v for v in ring.order if v not in variables), *variables)
        return LatticeProblem(replace(ring, order=order), self.lattice)


@dataclass(frozen=True)
class BasisProblem(Problem):
    """A graded ideal that is given by its reduced basis. The basis of the ideal `of_classes` finds each class's least
    monomial, and is filled in when a question needs it."""

    given: GroebnerBasis | None
    class_basis: tuple[Vector, ...] = ()

    is_saturated = False

    @property
    def known_basis(self) -> GroebnerBasis:
        assert self.given is not None
        return self.given

    @property
    def is_unit(self) -> bool:
        return self.given is not None and self.given.is_unit

    @cached_property
    def is_monomial(self) -> bool:
        return not any(self.known_basis.tails)

    @cached_property
    def of_classes(self) -> LatticeProblem:
        return LatticeProblem(self.ring, Lattice(self.known_basis.differences(), len(self.ring)))

    def class_grading(self, basis: GroebnerBasis) -> ClassGrading:
        return ClassGrading(self.ring, self.of_classes.lattice, tuple(sorted(self.class_basis)), basis)

    def knowing(self, basis: GroebnerBasis) -> Self:
        return replace(self, class_basis=basis.vectors)

    def _definition(self) -> object:
        return self.given or self.undirected_graph

    @classmethod
    def _restored(cls, **state: Any) -> Self:
        if "vectors" in state:  # as version 1 has it
            state["given"] = GroebnerBasis.of_vectors(state["ring"], state.pop("vectors"))
        return cls(**state | {"given": None} if "graph" in state else state)


@dataclass(frozen=True)
class ParkingProblem(BasisProblem):
    """The parking ideal of an undirected graph. Its table is that of the toppling ideal (Mohammadi and Shokrieh;
    Manjunath, Schreyer and Wilmes), and is counted without the generators, which are listed only when needed."""

    graph: Multigraph | None = None

    @cached_property
    def known_basis(self) -> GroebnerBasis:
        assert self.graph is not None
        monomials = (self.graph.without_sink(positive_part(cut)) for cut in cut_vectors(self.graph))
        return GroebnerBasis.of_vectors(self.ring, sorted(monomials))

    @property
    def undirected_graph(self) -> Multigraph | None:
        return self.graph


@dataclass(frozen=True)
class GeneratedProblem(Problem):
    """The ideal of some polynomials, none of them 0. `matrix` is the grading that the user has stated, by rows; a list
    of weights is one row."""

    polynomials: tuple[Frozen, ...]
    matrix: tuple[Vector, ...] | None = None
    _found: GroebnerBasis | None = field(default=None, compare=False)

    is_saturated, is_general = False, True

    @classmethod
    def of(cls, ring: Ring, generators: Iterable[Terms], matrix: tuple[Vector, ...] | None = None) -> GeneratedProblem:
        """Zeros and repeats are left out."""
        rank_of = cache(lambda exponents: ring.rank_of(exponents, weighted=True))
        return cls(ring, tuple(dict.fromkeys(frozen(f, rank_of) for f in generators if f)), matrix)

    @property
    def generators(self) -> Sequence[Frozen]:
        return self.polynomials

    @property
    def is_unit(self) -> bool:
        return any(not any(f[0][0]) for f in self.polynomials)

    @property
    def known_basis(self) -> GroebnerBasis | None:
        return self._found

    @cached_property
    def of_classes(self) -> LatticeProblem:
        rows = self.matrix or (self.ring.weights,)
        return LatticeProblem(self.ring, Lattice.kernel(rows, len(self.ring)).as_kernel_of(rows))

    @cached_property
    def edges_of_minors(self) -> list[binomial_edges.Edge] | None:
        return binomial_edges.edges_of(self.ring, self.polynomials)

    @property
    def may_be_generic(self) -> bool:
        def is_dense(f: Frozen) -> bool:
            return len(f) >= _DENSE_TERMS and len(f) * _DENSE_SHARE >= comb(len(ring) + sum(f[0][0]) - 1, len(ring) - 1)

        ring, forms = self.ring, self.polynomials
        return not ring.characteristic and ring.is_standard and bool(forms) and all(map(is_dense, forms))

    @property
    def finest_lattice(self) -> Lattice:
        assert self._found is not None
        return Lattice(self._found.differences(), len(self.ring))

    def rows_to_export(self, multigraded: bool) -> Sequence[Vector]:
        return export.rows_to_export(self.of_classes.lattice, True, multigraded) if self.matrix else ()

    def class_grading(self, basis: GroebnerBasis) -> ClassGrading:
        return MatrixGrading(self.ring, self.of_classes.lattice, (), basis)

    def knowing(self, basis: GroebnerBasis) -> GeneratedProblem:
        return replace(self, _found=basis)

    def _definition(self) -> object:
        return self.polynomials, self.matrix

    def _state(self) -> dict[str, Any]:
        return {"ring": self.ring, "polynomials": self.polynomials, "matrix": self.matrix}
