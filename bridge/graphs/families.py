"""Named graphs, such as `complete:5` and `petersen`. Sizes are checked before anything is built."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate, chain, combinations, product
from math import comb, gcd
from typing import NamedTuple

from bridge.common.errors import InputError
from bridge.execution.limits import require
from bridge.execution.work import checkpoint
from bridge.graphs.multigraph import Multigraph

Pairs = Iterable[tuple[int, int]]

_SMALLER = "A smaller member of the family would work."
_ARRAY_EDGES = 50_000  # edges from which a graph is held in arrays


class _Family(NamedTuple):
    example: str
    least: int
    vertices: Callable[..., int]
    edges: Callable[..., int]
    pairs: Callable[..., Pairs]
    fault: Callable[..., str] = lambda *sizes: ""  # why these sizes make no such graph
    is_open: bool = False  # whether the last size may be followed by more


def _path(n: int) -> Pairs:
    return ((v, v + 1) for v in range(n - 1))


def _cycle(n: int) -> Pairs:
    return ((v, (v + 1) % n) for v in range(n))


def _wheel(n: int) -> Pairs:
    return [*_cycle(n - 1), *((v, n - 1) for v in range(n - 1))]


def _grid(m: int, n: int) -> Pairs:
    rows = (zip(range(v, v + n - 1), range(v + 1, v + n)) for v in range(0, m * n, n))
    return chain(chain.from_iterable(rows), zip(range((m - 1) * n), range(n, m * n)))


def _sink_grid(m: int, n: int) -> Pairs:
    sides = range(n), range((m - 1) * n, m * n), range(0, m * n, n), range(n - 1, m * n, n)
    return chain(_grid(m, n), ((v, m * n) for side in sides for v in side))


def _region(rows: Sequence[range], steps: Sequence[tuple[int, int]]) -> Pairs:
    """The points (i, j) with j in rows[i], joined by the steps and their opposites. All outside is the sink."""
    starts = [0, *accumulate(map(len, rows))]
    for i, row in enumerate(rows):
        for v, j in enumerate(row, starts[i]):
            for down, across in steps:
                for k, column in (i + down, j + across), (i - down, j - across):
                    if not (0 <= k < len(rows) and column in rows[k]):
                        yield v, starts[-1]
                    elif (k, column) > (i, j):
                        yield v, starts[k] + column - rows[k].start


def _triangular(n: int) -> Pairs:
    return _region([range(i + 1) for i in range(n)], [(0, 1), (1, 0), (1, 1)])


def _aztec(n: int) -> Pairs:
    return _region([range(-k, k) for k in (*range(1, n + 1), *range(n, 0, -1))], [(0, 1), (1, 0)])


def _hypercube(d: int) -> Pairs:
    return ((v, v | 1 << k) for v in range(1 << d) for k in range(d) if not v >> k & 1)


def _bipartite(m: int, n: int) -> Pairs:
    return product(range(m), range(m, m + n))


def _torus(m: int, n: int) -> Pairs:
    return chain(_grid(m, n), ((v, v + n - 1) for v in range(0, m * n, n)), ((v, v + (m - 1) * n) for v in range(n)))


def _rook(m: int, n: int) -> Pairs:
    lines = [*(range(v, v + n) for v in range(0, m * n, n)), *(range(v, m * n, n) for v in range(n))]
    return chain.from_iterable(combinations(line, 2) for line in lines)


def _prism(n: int) -> Pairs:
    return chain(_cycle(n), ((u + n, v + n) for u, v in _cycle(n)), ((v, v + n) for v in range(n)))


def _subset_count(n: int, k: int) -> int:
    """Or a number that is past every limit, where the true one would take long to find."""
    return comb(n, min(k, n - k, 64))


def _kneser(n: int, k: int) -> Pairs:
    number = {subset: v for v, subset in enumerate(combinations(range(n), k))}
    for subset, v in number.items():
        checkpoint()
        later = [x for x in range(subset[0] + 1, n) if x not in subset]
        yield from ((v, number[other]) for other in combinations(later, k))


def _kneser_edges(n: int, k: int) -> int:
    return _subset_count(n, k) * _subset_count(n - k, k) // 2 if n > k else 0


def _kneser_fault(n: int, k: int) -> str:
    return "" if k == 1 or n > 2 * k else f"subsets of size {k} make a connected graph only among {2 * k + 1} or more"


def _distinct_steps(n: int, steps: Sequence[int]) -> list[int]:
    return sorted({min(step % n, -step % n) for step in steps})


def _circulant(n: int, *steps: int) -> Pairs:
    """A step of half the way round joins each pair once."""
    for step in _distinct_steps(n, steps):
        starts = range(step) if 2 * step == n else range(n)
        yield from ((v, (v + step) % n) for v in starts)


def _circulant_edges(n: int, *steps: int) -> int:
    return sum(step if 2 * step == n else n for step in _distinct_steps(n, steps))


def _circulant_fault(n: int, *steps: int) -> str:
    if n < 2:
        return "it needs at least 2 vertices"
    if loops := [step for step in steps if step % n == 0]:
        return f"a step of {loops[0]} leads from each of the {n} vertices to itself"
    common = gcd(n, *steps)
    return f"{common} divides {n} and every step, so the graph is not connected" if common > 1 else ""


def _paley(q: int) -> Pairs:
    """The field is Z/p[x] modulo the first irreducible monic polynomial. A vertex's digits in base p are its
    coefficients, and the polynomials are counted through in the same way."""
    from flint import fmpz, nmod_poly

    [(p, power)] = [(int(prime), times) for prime, times in fmpz(q).factor()]
    elements = [nmod_poly([v // p**k % p for k in range(power)], p) for v in range(q)]
    monic = (nmod_poly([0] * power + [1], p) + tail for tail in elements)
    modulus = next(f for f in monic if f.factor()[1] == [(f, 1)])

    def number(element: nmod_poly) -> int:
        return sum(int(digit) * p**k for k, digit in enumerate(element.coeffs()))

    squares = [elements[v] for v in sorted({number(x * x % modulus) for x in elements[1:]})]
    for u, x in enumerate(elements):
        checkpoint(steps=q)
        yield from ((u, v) for square in squares if u < (v := number(x + square)))


def _paley_fault(q: int) -> str:
    from flint import fmpz

    return "" if q % 4 == 1 and len(fmpz(q).factor()) == 1 else "its order must be a prime power that is 1 modulo 4"


_FAMILIES = {
    "complete": _Family("5", 1, lambda n: n, lambda n: n * (n - 1) // 2, lambda n: combinations(range(n), 2)),
    "path": _Family("4", 1, lambda n: n, lambda n: n - 1, _path),
    "cycle": _Family("8", 2, lambda n: n, lambda n: n, _cycle),
    "star": _Family("5", 1, lambda n: n, lambda n: n - 1, lambda n: ((v, n - 1) for v in range(n - 1))),
    "wheel": _Family("6", 4, lambda n: n, lambda n: 2 * n - 2, _wheel),
    "hypercube": _Family("3", 0, lambda d: 2 ** min(d, 64), lambda d: d * 2 ** min(d, 64) // 2, _hypercube),
    "bipartite": _Family("2x3", 1, lambda m, n: m + n, lambda m, n: m * n, _bipartite),
    "grid": _Family("3x3", 1, lambda m, n: m * n, lambda m, n: 2 * m * n - m - n, _grid),
    "sinkgrid": _Family("3x3", 1, lambda m, n: m * n + 1, lambda m, n: 2 * m * n + m + n, _sink_grid),
    "triangular": _Family("4", 1, lambda n: n * (n + 1) // 2 + 1, lambda n: 3 * n * (n + 3) // 2, _triangular),
    "aztec": _Family("2", 1, lambda n: 2 * n * (n + 1) + 1, lambda n: 4 * n * (n + 2), _aztec),
    "torus": _Family("4x5", 3, lambda m, n: m * n, lambda m, n: 2 * m * n, _torus),
    "rook": _Family("4x4", 1, lambda m, n: m * n, lambda m, n: m * n * (m + n - 2) // 2, _rook),
    "prism": _Family("5", 3, lambda n: 2 * n, lambda n: 3 * n, _prism),
    "kneser": _Family("7,3", 1, _subset_count, _kneser_edges, _kneser, _kneser_fault),
    "paley": _Family("13", 5, lambda q: q, lambda q: q * (q - 1) // 4, _paley, _paley_fault),
    "circulant": _Family("12,1,3", 0, lambda n, *_: n, _circulant_edges, _circulant, _circulant_fault, is_open=True),
}
# Numbered as in networkx. Each word is an edge, whose ends are digits in base 20.
_SINGLE = {
    "cube": "01 03 04 12 17 23 26 35 45 47 56 67",
    "diamond": "01 02 12 13 23",
    "dodecahedron": "01 0j 0a 12 18 23 26 34 3j 45 4h 56 5f 67 78 7e 89 9a 9d ab bc bi cd cg de ef fg gh hi ij",
    "heawood": "01 0d 05 12 1a 23 27 34 3c 45 49 56 67 6b 78 89 8d 9a ab bc cd",
    "house": "01 02 13 23 24 34",
    "icosahedron": "01 05 07 08 0b 12 15 16 18 23 26 28 29 34 36 39 3a 45 46 4a 4b 56 5b 78 79 7a 7b 89 9a ab",
    "octahedron": "01 02 03 04 12 13 15 24 25 34 35 45",
    "pappus": "01 0h 05 12 18 23 2d 34 3a 45 4f 56 67 6b 78 7e 89 9a 9g ab bc cd ch de ef fg gh",
    "petersen": "01 04 05 12 16 23 27 34 38 49 57 58 68 69 79",
}
EXAMPLES = [f"{name}:{family.example}" for name, family in _FAMILIES.items()] + list(_SINGLE)


def is_family(text: str) -> bool:
    return text.lower().partition(":")[0] in _FAMILIES.keys() | _SINGLE.keys()


def is_whole_name(text: str) -> bool:
    """Whether it has a size too, where the family needs one. A bare word such as "torus" may be a title."""
    return is_family(text) and text.lower() not in _FAMILIES


def sizes_of(text: str) -> list[int]:
    """The sizes in a name such as `grid:3x4`, checked against the family's form."""
    name, _, given = text.lower().partition(":")
    family = _FAMILIES[name]
    parts = re.split("[x×,]", given)
    has_all = len(parts) > 1 if family.is_open else len(parts) == len(re.split("[x,]", family.example))
    if not has_all or not all(re.fullmatch("[0-9]{1,30}", p) for p in parts):
        raise InputError(f"cannot read the size in {text!r}; write it like {name}:{family.example}")
    if min(map(int, parts)) < family.least:
        raise InputError(f"{text} is too small: the size of a {name} graph is at least {family.least}")
    if fault := family.fault(*map(int, parts)):
        raise InputError(f"there is no graph {text}: {fault}")
    return list(map(int, parts))


def counts_of(text: str) -> tuple[int, int]:
    """The vertices and the edges of a graph with a name such as `grid:3x4`, without building it."""
    family, sizes = _FAMILIES[text.partition(":")[0]], sizes_of(text)
    return family.vertices(*sizes), family.edges(*sizes)


def family_graph(text: str, sink: Hashable | None = None) -> Multigraph:
    """The named graph, on the vertices 0, 1, ...; grids are numbered row by row, and a hub comes last."""
    if not isinstance(text, str) or not is_family(text):
        raise InputError(f"there is no family {text!r}; the families are {', '.join(EXAMPLES)}")
    name = text.lower().partition(":")[0]
    if name in _SINGLE:
        if ":" in text:
            raise InputError(f"{name} is a single graph, and takes no size")
        pairs: Pairs = [(int(u, 20), int(v, 20)) for u, v in map(tuple, _SINGLE[name].split())]
        count = 1 + max(map(max, pairs))
    else:
        family, sizes = _FAMILIES[name], sizes_of(text)
        count = family.vertices(*sizes)
        if family.edges(*sizes) >= _ARRAY_EDGES:
            large = _large_graph(text, family, sizes)
            return large if sink is None else large.with_sink(large.position(sink))
        _require_size(text, family, sizes)
        pairs = family.pairs(*sizes)
    return Multigraph.from_edges(range(count), ((u, v, 1) for u, v in pairs), directed=False, sink=sink)


def _require_size(text: str, family: _Family, sizes: list[int]) -> None:
    require("vertices", family.vertices(*sizes), text + " has {} vertices", _SMALLER)
    require("edges", family.edges(*sizes), text + " has {} edges", _SMALLER)


def _large_graph(text: str, family: _Family, sizes: list[int]) -> Multigraph:
    from bridge.graphs.large import SinkGrid, graph_of_pairs

    def whole() -> Multigraph:
        _require_size(text, family, sizes)
        return graph_of_pairs(family.vertices(*sizes), family.pairs(*sizes))

    if family.pairs is not _sink_grid:
        return whole()
    require("vertices", family.vertices(*sizes) // 4, text + " has {} vertices in each quarter", _SMALLER)
    return SinkGrid(sizes[0], sizes[1], lambda: whole().arcs)
