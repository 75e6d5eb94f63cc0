"""Simplicial complexes on a graph's vertices, and their reduced homology."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

from bridge.graphs.subsets import members
from bridge.ideals.arguments import checked_characteristic
from bridge.limits import require
from bridge.text import Typeset, abridged, latex_text, plain


@dataclass(frozen=True, repr=False)
class SimplicialComplex(Typeset):
    """A complex on some of `vertices`. A face is a tuple of labels in vertex order; `in` takes them in any order."""

    vertices: tuple[Hashable, ...]
    _facets: tuple[int, ...]

    @classmethod
    def _of(cls, vertices: tuple[Hashable, ...], faces: Iterable[int]) -> SimplicialComplex:
        facets: list[int] = []
        for face in sorted(set(faces), reverse=True):
            if all(face & ~facet for facet in facets):
                facets.append(face)
        return cls(vertices, tuple(sorted(facets, key=lambda facet: list(members(facet)))))

    @property
    def facets(self) -> tuple[tuple[Hashable, ...], ...]:
        return tuple(tuple(self.vertices[v] for v in members(facet)) for facet in self._facets)

    def dimension(self) -> int:
        """-1 if the empty set is the only face, and -2 if there is no face at all."""
        return max((facet.bit_count() for facet in self._facets), default=-1) - 1

    def _faces(self, size: int) -> list[tuple[int, ...]]:
        require("list_length", sum(2 ** facet.bit_count() for facet in self._facets), "the complex has up to {} faces")
        return sorted({face for facet in self._facets for face in combinations(members(facet), size)})

    def faces(self) -> Iterator[tuple[Hashable, ...]]:
        """All faces by ascending size, from the empty one."""
        sizes = range(self.dimension() + 2)
        return (tuple(self.vertices[v] for v in face) for size in sizes for face in self._faces(size))

    def __contains__(self, face: Iterable[Hashable]) -> bool:
        wanted = set(face)
        return any(wanted <= set(facet) for facet in self.facets)

    def homology(self, characteristic: int = 0) -> dict[int, int]:
        """The non-zero dimensions of reduced homology over the prime field, by degree.

        By Hochster's formula, degree i - 1 of a divisor's support complex is the Betti number β(i, D).
        """
        from flint import fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat

        p = checked_characteristic(characteristic)
        # The star of a vertex is contractible, so the faces outside it have the same homology, and are far fewer.
        apex = max(range(len(self.vertices)), key=lambda v: sum(2 ** f.bit_count() for f in self._facets if f >> v & 1))
        star = [facet for facet in self._facets if facet >> apex & 1]
        outside = SimplicialComplex(self.vertices, tuple(facet for facet in self._facets if facet not in star))
        levels = [
            [face for face in outside._faces(size) if all(any(not f >> v & 1 for v in face) for f in star)]
            for size in range(outside.dimension() + 2)
        ]
        ranks = [0]
        for rows, columns in zip(levels, levels[1:]):
            require("list_length", len(rows) * len(columns), "this homology needs a matrix of {} entries")
            place, boundary = {face: k for k, face in enumerate(rows)}, fmpz_mat(len(rows), len(columns))
            for j, face in enumerate(columns):
                for k in range(len(face)):
                    i = place.get(face[:k] + face[k + 1 :])
                    if i is not None:
                        boundary[i, j] = (-1) ** k
            ranks.append((fmpz_mod_mat(boundary, fmpz_mod_ctx(p)) if p else boundary).rank() if rows and columns else 0)
        ranks.append(0)
        dimensions = (len(level) - ranks[size] - ranks[size + 1] for size, level in enumerate(levels))
        return {size - 1: int(dimension) for size, dimension in enumerate(dimensions) if dimension}

    def to_json(self) -> dict[str, object]:
        """Facets as lists of vertex positions."""
        return {"facets": [list(members(facet)) for facet in self._facets]}

    def __repr__(self) -> str:
        facets = abridged(self.facets, lambda facet: "{" + ", ".join(map(plain, facet)) + "}")
        return f"complex with facets {', '.join(facets)}" if facets else "complex with no faces"

    def _latex(self, most: int) -> str:
        facets = abridged(
            self.facets, lambda facet: r"\{" + ", ".join(map(latex_text, facet)) + r"\}", most, latex=True
        )
        return rf"\langle {', '.join(facets)} \rangle"
