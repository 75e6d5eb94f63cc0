"""`verify`: prove that given matrices are the minimal free resolution of an ideal."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bridge.algebra.part import Part
from bridge.algebra.resolution import Differential, Resolution
from bridge.algebra.ring import Coefficient, Ring
from bridge.common.errors import InputError
from bridge.common.integers import Vector
from bridge.common.pickling import Pickled
from bridge.execution.work import checkpoint, time_limit
from bridge.ideals.exactness import failures_of
from bridge.ideals.generation import Refuted
from bridge.ideals.graded_ideal import GradedIdeal, problem_of
from bridge.ideals.polynomials import terms_of

if TYPE_CHECKING:
    import sympy

METHOD = "Hilbert series of the images, from leading terms; exact arithmetic, no step is probabilistic"


@dataclass(frozen=True, repr=False)
class VerificationReport(Pickled):
    """True in an `if` exactly when `ok` is."""

    failures: tuple[str, ...]
    method: str = METHOD
    _part: Part = Part()
    _claim: str = "a minimal free resolution"

    @property
    def ok(self) -> bool:
        return not self.failures

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        verdict = "verified: this is" if self.ok else "rejected: this is not"
        what = "" if self._part.is_whole else f"the part with {self._part} of "
        lines = [
            f"{verdict} {what}{self._claim} of the ideal",
            *(f"- {failure}" for failure in self.failures),
        ]
        return "\n".join([*lines, f"method: {self.method}"])

    def to_json(self) -> dict[str, object]:
        data: dict[str, object] = {"ok": self.ok, "failures": list(self.failures), "method": self.method}
        return data if self._part.is_whole else data | {"part": self._part.to_json()}


def verify(
    ideal: GradedIdeal, maps: Resolution | str | Iterable[sympy.Matrix | Differential], timeout: float | None = None
) -> VerificationReport:
    """Check that the maps are homogeneous, minimal, a complex and exact, and that the first generates the ideal.

    `maps` is a resolution, or a list of SymPy matrices in `ideal.symbols` whose first is the row of generators, or the
    text that Macaulay2 or Singular wrote for one. Of a part of a resolution it proves the same within the part's
    bounds, and the report says so.

    `timeout` is in seconds.

    >>> from sympy import Matrix
    >>> I = LatticeIdeal([[1, -1, 0], [0, 1, -1]])
    >>> x, y, z = I.symbols
    >>> verify(I, [Matrix([[x - y, y - z]]), Matrix([z - y, x - y])]).ok
    True
    >>> verify(I, [Matrix([[x - y, y - z]]), x * Matrix([z - y, x - y])]).failures
    ('the complex is not exact at F1: the kernel of d1 is too large in degree 2',)
    """
    from bridge.ideals.engine_maps import maps_in  # with the engines' grammars, which other checks do not need

    problem = problem_of(ideal, "verifying a resolution")
    if not isinstance(maps, Resolution | Iterable) or hasattr(maps, "shape"):
        raise InputError("the maps must be a resolution, a list of SymPy matrices, or the text that an engine wrote")
    with time_limit(timeout):
        try:
            maps = maps_in(maps, problem.ring) if isinstance(maps, str) else maps
        except Refuted as fault:
            return VerificationReport((str(fault),))
        differentials = []
        for i, matrix in enumerate(maps._maps if isinstance(maps, Resolution) else maps, 1):
            if not isinstance(matrix, Differential) and not hasattr(matrix, "todok"):
                raise InputError(f"map {i} is a {type(matrix).__name__}; it must be a SymPy matrix")
            try:
                differentials.append(matrix if isinstance(matrix, Differential) else _from_sympy(matrix, problem.ring))
            except InputError as error:
                return VerificationReport((f"d{i} is not a matrix over the ideal's ring: {error}",))
        part, basis = (maps._part, maps._grading.ideal_basis) if isinstance(maps, Resolution) else (Part(), None)
        if basis and basis.leads and len(basis.ring) != len(problem.ring):
            sizes = f"the resolution is in {len(basis.ring)} variables, but the ideal is in {len(problem.ring)}"
            return VerificationReport((sizes,))
        method = METHOD if part.is_whole else f"{METHOD}; proved only for the part with {part}"
        return VerificationReport(tuple(failures_of(problem, differentials, part, basis)), method, part)


def _from_sympy(matrix: sympy.Matrix, ring: Ring) -> Differential:
    known: dict[sympy.Expr, dict[Vector, Coefficient]] = {}
    terms = []
    for (row, column), entry in matrix.todok().items():
        if entry not in known:
            checkpoint()
            known[entry] = terms_of(entry, ring)
        terms += [(row, column, exponents, c) for exponents, c in known[entry].items()]
    return Differential._of(ring, matrix.shape, terms)
