"""Schreyer's free resolution from a reduced Gröbner basis of binomials.

The *frame* comes first, from leading terms alone. Generators with their lead in one row are siblings; a generator's
children are the minimal generators of (leads of its later siblings) : (its lead). A child's column is then the record
of dividing its multiple of the parent's column by the columns of that level.

A term m e is stored with the monomial m * total(e), where total(e) is the product of the leads down to F_0. In this
form the Schreyer order is the order of the integers, reversed. Every lead has coefficient 1, so the columns are
integral and serve every characteristic. The remainder of each division is known to be zero, so a term that no lead
divides is dropped as it appears. Columns are computed only when asked for.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import groupby

from bridge.algebra.binomial import negative_part, positive_part
from bridge.algebra.packing import ROW_BITS, ROW_MASK, Packing
from bridge.algebra.resolution import Column
from bridge.algebra.ring import Ring
from bridge.integers import Vector
from bridge.limits import require
from bridge.work import checkpoint

Divisors = list[tuple[int, int]]  # (guards - lead, generator) for the leads in one row, last first
Tail = list[tuple[int, int, Divisors]]  # (term - lead, coefficient, divisors of its row), for rows that have leads


class Schreyer:
    """`leads[k][i]` is the leading term of generator i of F_k, a term of F_(k-1).

    With `constants_only`, the variables that occur in no lead are set to zero. They form a regular sequence, so the
    constant entries stay as they are and most other terms vanish.
    """

    def __init__(self, basis: Sequence[Vector], ring: Ring, constants_only: bool = False) -> None:
        lcm = positive_part(map(max, zip(*basis)))
        self.packing = Packing(ring.order, ring.degree(lcm) // min(ring.weights, default=1))
        self._ring, self._guards = ring, self.packing.guards << ROW_BITS
        pack = self.packing.pack
        trails = {pack(positive_part(v)): negative_part(v) for v in basis}
        self.leads = [[0], [m << ROW_BITS for m in self._in_sibling_order(list(trails))]]
        self._build_frame()
        self._divisors = [self._divisors_by_row(k) for k in range(1, len(self.leads))]
        self._tails: list[list[Tail | None]] = [[None] * len(level) for level in self.leads]
        self._columns: list[list[Column | None]] = [[None] * len(level) for level in self.leads]
        for i, lead in enumerate(self.leads[1] if basis else ()):
            trail = trails[lead >> ROW_BITS]
            vanishes = constants_only and any(e and not top for e, top in zip(trail, lcm))
            self._columns[1][i] = {lead: 1} if vanishes else {lead: 1, pack(trail) << ROW_BITS: -1}

    def totals(self, k: int) -> list[int]:
        return [lead >> ROW_BITS for lead in self.leads[k]]

    def _in_sibling_order(self, monomials: list[int]) -> list[int]:
        """Descending lexicographic order, which takes one more variable out of the leads at each level."""
        unpack, order = self.packing.unpack, self._ring.order
        return sorted(monomials, key=lambda m: [-e for e in map(unpack(m).__getitem__, order)])

    def _build_frame(self) -> None:
        packing, size = self.packing, 1 + len(self.leads[1])
        known: dict[tuple[int, ...], list[list[int]]] = {}  # families of siblings recur, up to a common factor
        while self.leads[-1]:
            above, current = self.leads[-2:]
            level: list[int] = []
            i = 0
            for row, group in groupby(current, ROW_MASK.__and__):
                siblings = tuple([(lead >> ROW_BITS) - (above[row] >> ROW_BITS) for lead in group])
                if siblings not in known:
                    known[siblings] = []
                    for place, monomial in enumerate(siblings, 1):
                        checkpoint("resolution frame", size + len(level))
                        colon = packing.minimal(packing.quotients(siblings[place:], monomial))
                        known[siblings].append([m << ROW_BITS for m in self._in_sibling_order(colon)])
                for children in known[siblings]:
                    if children:
                        parent = current[i] - row + i
                        level += [parent + child for child in children]
                    i += 1
                if not row & 255:
                    checkpoint("resolution frame", size + len(level))
                    # The frame is often a few times the size of the minimal resolution that the limit speaks of.
                    require("resolution", (size + len(level)) // 3, "the resolution is heading past {} generators")
            size += len(level)
            self.leads.append(level)
        self.leads.pop()

    def _divisors_by_row(self, k: int) -> list[Divisors]:
        rows: list[Divisors] = [[] for _ in self.leads[k - 1]]
        for i, lead in reversed(list(enumerate(self.leads[k]))):
            rows[lead & ROW_MASK].append((self._guards - lead, i))
        return rows

    def _tail(self, k: int, i: int) -> Tail:
        lead, rows = self.leads[k][i], self._divisors[k - 1]
        tail = [
            (t - lead, c, found) for t, c in self.column(k, i).items() if (found := rows[t & ROW_MASK]) and t != lead
        ]
        self._tails[k][i] = tail
        return tail

    def column(self, k: int, i: int) -> Column:
        """The image of generator i of F_k, lead first."""
        if (column := self._columns[k][i]) is not None:
            return column
        guards, tails, p = self._guards, self._tails[k - 1], self._ring.characteristic
        lead = self.leads[k][i]
        reducer = lead & ROW_MASK
        row = self.leads[k - 1][reducer] & ROW_MASK
        term = lead - reducer + row
        # The parent's lead reappears, to be cancelled by the last sibling that divides it.
        sibling = next(j for offset, j in self._divisors[k - 2][row] if (term + offset) & guards == guards)
        column, pending, heap, factor = {lead: 1}, {term: 1}, [(term, sibling)], 1
        while True:
            tail = tails[reducer]
            for step, c, divisors in self._tail(k - 1, reducer) if tail is None else tail:
                new = term + step
                for offset, j in divisors:
                    if (new + offset) & guards == guards:
                        if new in pending:
                            pending[new] += factor * c
                        else:
                            pending[new] = factor * c
                            heappush(heap, (new, j))
                        break
            while heap:
                term, reducer = heappop(heap)
                factor = -pending[term]
                if factor % p if p else factor:
                    break
            else:
                self._columns[k][i] = column
                return column
            column[term & ~ROW_MASK | reducer] = factor
            if not len(column) & 1023:
                checkpoint()

    def all_columns(self) -> list[list[Column]]:
        """The columns of every level; level 0 has none."""
        levels: list[list[Column]] = [[]]
        done, total = 0, sum(map(len, self.leads))
        for k in range(1, len(self.leads)):
            level: list[Column] = []
            for start in range(0, len(self.leads[k]), 64):
                checkpoint("syzygies", done + start, total)
                level += [self.column(k, i) for i in range(start, min(start + 64, len(self.leads[k])))]
            self._tails[k - 1] = []
            levels.append(level)
            done += len(level)
        return levels
