"""The proof that some matrices are the minimal free resolution of a lattice ideal. All arithmetic is exact.

The first row generates I if its ideal J lies in I, holds the binomials of a lattice basis, and is saturated. The last
means that for each variable, a grevlex basis with that variable last has no lead that it divides. In
dimension one the least variable is enough, if J has the degree of I: then J is unmixed, and nothing is left to differ.

In a complex, HS(im d_(i+1)) <= HS(F_i) - HS(im d_i), with equality exactly where it is exact at F_i. Leading terms
bound the left side from below, so reaching the right side proves exactness. By Nakayama's lemma it is enough to do this
with the last variable set to zero, since that variable is no zero divisor on S/J.

Of a part, the same is proved within its bounds. If those leave out generators, the Hilbert series of I comes from some
other generating set, which is proved to be one in the same way. The last map of a part has no next one to show a spare
column by a unit, so its columns are shown to be needed directly.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import count

from bridge.algebra.binomial import negative_part, positive_part
from bridge.algebra.degree import class_count, standard_count
from bridge.algebra.lattice import Lattice
from bridge.algebra.numerators import Polynomial, add_shifted
from bridge.algebra.packing import ROW_BITS, ROW_MASK, Packing
from bridge.algebra.part import Part
from bridge.algebra.resolution import Coefficient, Column, Differential
from bridge.algebra.ring import Ring
from bridge.ideals.polynomials import in_field
from bridge.ideals.submodule import Submodule, TooNarrow
from bridge.integers import Vector
from bridge.work import checkpoint, without_cycle_collection

# Columns of (row, monomial, coefficient). Few monomials occur, so each is a place in one list of exponent vectors.
Matrix = list[list[tuple[int, int, Coefficient]]]


class _Refuted(Exception):
    """A fault after which the later steps have no meaning."""


def failures_of(
    ring: Ring, lattice: Lattice, maps: Sequence[Differential], part: Part, basis: Sequence[Vector] = ()
) -> list[str]:
    """Empty exactly if the maps are that part of a minimal free resolution. `basis` is said to generate the ideal.

    Rows and columns are counted from 0."""
    failures: list[str] = []
    with without_cycle_collection():
        try:
            matrices, monomials = _matrices(ring, maps)
            highest = _highest_degree(matrices, list(map(ring.degree, monomials)), failures)
            top = max([highest, *(ring.degree(positive_part(v)) for v in lattice.basis)])
            _require_complex(ring, matrices, monomials, Packing(ring.order, top))
            generators = [{monomials[m]: c for _, m, c in column} for first in matrices[:1] for column in first]
            if not part.holds(len(matrices), highest):
                raise _Refuted(f"the maps go beyond the part with {part}")
            if part.max_degree is not None or part.max_length == 0:
                _require_members(ring, lattice, generators)
                generators = [{positive_part(v): 1, negative_part(v): -1} for v in basis]
                top = max([top, *(ring.degree(positive_part(v)) for v in basis)])
            while True:
                try:
                    top = 2 * top + 1
                    series = _require_generation(ring, lattice, generators, top)
                    _require_exact(ring, matrices, monomials, Packing(ring.order, top), series, part)
                    break
                except TooNarrow:
                    continue
        except _Refuted as fault:
            failures.append(str(fault))
    return failures


def _matrices(ring: Ring, maps: Sequence[Differential]) -> tuple[list[Matrix], list[Vector]]:
    matrices: list[Matrix] = []
    places: dict[Vector, int] = defaultdict(count().__next__)
    rank, p = 1, ring.characteristic
    for i, d in enumerate(maps, 1):
        checkpoint("reading the maps", i, len(maps))
        if len(d._ring) != len(ring):
            raise _Refuted(f"d{i} is in {len(d._ring)} variables, but the ideal is in {len(ring)}")
        if d.shape[0] != rank:
            raise _Refuted(f"the shapes do not fit: d{i} has {d.shape[0]} rows, but F{i - 1} has rank {rank}")
        rank = d.shape[1]
        columns: Matrix = [[] for _ in range(rank)]
        for row, column, exponents, c in d.terms():
            if p and isinstance(c, Fraction):
                if c.denominator % p == 0:
                    raise _Refuted(f"d{i} has the coefficient {c}, which is not defined modulo {p}")
                c = in_field(c, p)
            c = c % p if p else c
            if c:
                columns[column].append((row, places[exponents], c))
        matrices.append(columns)
    return matrices, list(places)


def _highest_degree(matrices: list[Matrix], degree: list[int], failures: list[str]) -> int:
    """Also checks that the maps are homogeneous, and notes constant entries."""
    degrees, top = [0], 0
    for i, columns in enumerate(matrices, 1):
        checkpoint("degrees", i, len(matrices))
        found = [{degrees[row] + degree[m] for row, m, _ in column} for column in columns]
        for k, options in enumerate(found):
            if not options:
                raise _Refuted(f"column {k} of d{i} is zero, so the complex is not minimal or not exact")
            if len(options) > 1:
                raise _Refuted(f"d{i} is not homogeneous: column {k} has terms of degrees {sorted(options)}")
        units = ((row, k) for k, column in enumerate(columns) for row, m, _ in column if not degree[m])
        if 0 in degree and (unit := next(units, None)):
            failures.append(f"the entry {unit} of d{i} is a unit, so the complex is not minimal")
        degrees = [options.pop() for options in found]
        top = max([top, *degrees])
    return top


def _require_complex(ring: Ring, matrices: list[Matrix], monomials: list[Vector], packing: Packing) -> None:
    packed, p = [packing.pack(exponents) << ROW_BITS for exponents in monomials], ring.characteristic
    for i in range(1, len(matrices)):
        before = [[(packed[m] | row, c) for row, m, c in column] for column in matrices[i - 1]]
        for k, column in enumerate(matrices[i]):
            if not k & 255:
                checkpoint(f"composing d{i} and d{i + 1}", k, len(matrices[i]))
            image: dict[int, Coefficient] = {}
            for row, m, factor in column:
                shift = packed[m]
                for term, c in before[row]:
                    term += shift
                    image[term] = image.get(term, 0) + factor * c
            if any(c % p for c in image.values()) if p else any(image.values()):
                raise _Refuted(f"d{i} and d{i + 1} do not compose to zero: column {k} of their product is not 0")


def _require_members(ring: Ring, lattice: Lattice, generators: list[dict[Vector, Coefficient]]) -> None:
    p = ring.characteristic
    for k, column in enumerate(generators):
        sums: dict[Vector, Coefficient] = defaultdict(int)
        for exponents, c in column.items():
            sums[lattice.quotient.key(exponents)] += c
        if any(c % p if p else c for c in sums.values()):
            raise _Refuted(f"d1 does not generate the ideal: its entry {k} is not in the ideal")


def _require_generation(
    ring: Ring, lattice: Lattice, generators: list[dict[Vector, Coefficient]], bound: int
) -> Polynomial:
    """Returns the Hilbert numerator of the ideal."""
    _require_members(ring, lattice, generators)
    series: Polynomial | None = None
    for done, last in enumerate(reversed(ring.order)):
        checkpoint("generation", done, len(ring))
        packing = Packing([*(v for v in ring.order if v != last), last], bound)
        ideal = Submodule(ring, packing, [0])
        short = ideal.grow([{packing.pack(e) << ROW_BITS: c for e, c in f.items()} for f in generators], series)
        assert short is None, "an ideal has one Hilbert series in every order"
        if series is None:
            series = dict(ideal.series())
            for v in lattice.basis:
                if not ideal.holds_binomial(v):
                    raise _Refuted(f"d1 does not generate the ideal: it misses the binomial of the vector {v}")
        if any(packing.unpack(lead >> ROW_BITS)[last] for lead, _ in ideal.rows.get(0, ())):
            raise _Refuted(f"d1 does not generate the ideal: its own ideal is not saturated in {ring.names[last]}")
        if lattice.rank == len(ring) - 1:
            quotient = {0: 1}
            add_shifted(quotient, series, 0, -1)
            if standard_count(quotient, ring) == class_count(lattice, ring):
                break
    return series or {}


def _require_exact(
    ring: Ring, matrices: list[Matrix], monomials: list[Vector], packing: Packing, image: Polynomial, part: Part
) -> None:
    """`image` starts as the numerator of im d_1."""
    packed = {m: packing.pack(e) << ROW_BITS for m, e in enumerate(monomials) if not e[ring.order[-1]]}
    backwards = Packing(ring.order[::-1], packing.field)
    lex = cache(lambda monomial: -backwards.pack(packing.unpack(monomial)))
    bases, offsets = [0], [0]  # for each row of the next map, its term 1 * e; and the offsets by the rows' new numbers
    for i, matrix in enumerate([*matrices, []], 1):
        checkpoint("exactness", i, len(matrices) + 1)
        columns: list[Column] = [
            {packed[m] + bases[row]: c for row, m, c in column if m in packed} for column in matrix
        ]
        if not part.holds_length(i):
            return
        module, is_last = Submodule(ring, packing, offsets), i == part.max_length
        if i > 1 or not part.is_whole:
            short = module.grow(columns, image, part.max_degree, pairs_first=is_last)
            if short is not None and i == 1:
                raise _Refuted(f"d1 does not generate the ideal in degree {short}")
            if short is not None:
                raise _Refuted(
                    f"the complex is not exact at F{i - 1}: the kernel of d{i - 1} is too large in degree {short}"
                )
            if is_last and module.spare:
                raise _Refuted(f"the complex is not minimal: a column of d{i} is a combination of the others")
        if not all(columns):
            raise _Refuted(
                f"the complex is not exact or not minimal at F{i}: {ring.names[ring.order[-1]]} divides a column"
            )
        # Any order would do. Schreyer's makes the next map's columns nearly a Gröbner basis as they stand.
        leads = [min(column) for column in columns]
        ranking = sorted(range(len(leads)), key=lambda k: (leads[k] & ROW_MASK, lex(leads[k] >> ROW_BITS)))
        offsets, bases = [leads[k] >> ROW_BITS for k in ranking], [0] * len(leads)
        for place, k in enumerate(ranking):
            bases[k] = offsets[place] << ROW_BITS | place
        kernel = dict(Counter(map(module.degree, offsets)))
        add_shifted(kernel, image, 0, -1)
        image = kernel
