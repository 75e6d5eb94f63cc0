"""Checks on the structure of a group Z^n / relations, by elimination in Python's integers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import gcd, prod

from bridge.execution.limits import require_memory
from bridge.execution.work import checkpoint, foresee
from bridge.graphs.multigraph import Multigraph
from bridge.sandpiles.checking.inspection import checking, confirm
from bridge.sandpiles.checking.plain import PlainGraph
from bridge.sandpiles.checking.sylow import parts_below
from bridge.sandpiles.dynamics import toppling

Relation = dict[int, int]  # the non-zero coefficients, by generator

_RANK_PRIME = 2**61 - 1  # modulo which a rank is the true one, unless it divides an invariant factor


def check_sandpile_group(graph: Multigraph, factors: Sequence[int], order: int | None = None) -> None:
    with checking("the group"):
        confirm(order in (None, prod(factors)), "its order is not the product of its invariant factors")
        confirm_sandpile_group(graph, None, factors)


def check_class_group(graph: Multigraph, factors: Sequence[int]) -> None:
    """`factors` are those of the torsion."""
    with checking("the class group"):
        plain = PlainGraph(graph)
        is_balanced = not any(plain.fired([0] * plain.size, [1] * plain.size))  # then the sink's firing adds nothing
        _confirm_factors(
            _firings(plain, plain.others if is_balanced else range(plain.size)), plain.size - 1, factors, 0
        )


def check_lattice(
    vectors: Sequence[Sequence[int]], size: int, factors: Sequence[int], dimension: int, grading: Sequence[int] | None
) -> None:
    with checking("the torsion and the dimension"):
        _confirm_factors([{k: x for k, x in enumerate(v) if x} for v in vectors], size, factors, dimension)
    if grading is not None:
        with checking("the grading"):
            degrees = (sum(w * x for w, x in zip(grading, v)) for v in vectors)
            confirm(all(w > 0 for w in grading) and not any(degrees), "it is not positive, or not homogeneous")


def check_order(graph: Multigraph, divisor: Sequence[int], order: int) -> None:
    with checking("the order of the divisor"):
        confirm_order(graph, divisor, order, with_sink=True)


def confirm_sandpile_group(graph: Multigraph, p: int | None, factors: Sequence[int]) -> None:
    plain = PlainGraph(graph)
    confirm_cokernel(_firings(plain, plain.others), plain.size - 1, p, factors)


def confirm_cokernel(relations: Sequence[Mapping[int, int]], size: int, p: int | None, factors: Sequence[int]) -> None:
    """`factors` are the invariant factors or their p-parts, and then a 0 for each free factor."""
    finite, free = [d for d in factors if d], list(factors).count(0)
    if p is None:
        _confirm_factors(relations, size, finite, free)
        return
    matrix = _dense(relations)
    parts = parts_below(matrix, p, p * max(finite, default=1))
    found = [part for part in parts if part > 1], size - len(parts)
    confirm(found == (finite, free), f"plain elimination gives the factors {found[0]}, and {found[1]} larger or free")
    if len(parts) < min(size, len(relations)):
        rank = len(parts_below(matrix, _RANK_PRIME, _RANK_PRIME))
        confirm(rank <= len(parts), f"plain elimination gives the free rank {size - rank}")


def confirm_order(graph: Multigraph, chips: Sequence[int], order: int, with_sink: bool) -> None:
    """`chips` has an entry for each vertex. `with_sink` says whether the sink may fire too."""
    plain = PlainGraph(graph)
    if with_sink and any(plain.fired([0] * plain.size, [1] * plain.size)):
        # As a further relation, an element divides the order of the group by its own.
        relations = _firings(plain, range(plain.size))
        element = {v: chips[v] for v in plain.others if chips[v]}
        whole, rest = (prod(_factors(some, plain.size - 1)[0]) for some in (relations, [*relations, element]))
        confirm(whole == order * rest, f"plain elimination gives the order {whole // rest}")
        return
    # Only one script takes that multiple away. If it has a factor in common with the order, a smaller multiple will do.
    script = graph.padded([p * order // q for p, q in toppling.solve_exactly(graph, graph.without_sink(chips))])
    left = plain.fired([order * x for x in chips], script)
    confirm(order > 0 and not any(left[v] for v in plain.others), f"{order} times it is not equivalent to 0")
    confirm(gcd(order, *script) == 1, f"a smaller multiple than {order} is equivalent to 0")


def _firings(plain: PlainGraph, vertices: Iterable[int]) -> list[Relation]:
    """Without the sink's entry."""
    firings = ({v: plain.loss[v]} | {head: -weight for head, weight in plain.arcs[v]} for v in vertices)
    return [{v: x for v, x in firing.items() if x and v != plain.sink} for firing in firings]


def _confirm_factors(relations: Sequence[Mapping[int, int]], size: int, factors: Sequence[int], free: int) -> None:
    found = _factors(relations, size)
    confirm(found == (list(factors), free), f"plain elimination gives the factors {found[0]} and free rank {found[1]}")


def _dense(relations: Sequence[Mapping[int, int]]) -> list[list[int]]:
    """With a column for each generator that occurs."""
    generators = sorted({generator for relation in relations for generator in relation})
    foresee(len(relations) * len(generators) // 10)
    require_memory(8 * len(relations) * len(generators))
    rows = []
    for relation in relations:
        checkpoint("checking the group", steps=1 + len(generators) // 20)
        rows.append([relation.get(generator, 0) for generator in generators])
    return rows


def _factors(relations: Sequence[Mapping[int, int]], size: int) -> tuple[list[int], int]:
    """The invariant factors above 1, and the free rank."""
    rest, eliminated = _without_unit_pivots(relations)
    matrix = _dense(rest)
    orders = _cyclic_orders(matrix, max(map(len, matrix), default=0))
    for i in range(len(orders)):  # Z/a + Z/b is Z/gcd + Z/lcm
        for j in range(i + 1, len(orders)):
            common = gcd(orders[i], orders[j])
            orders[i], orders[j] = common, orders[i] // common * orders[j]
    return [order for order in orders if order > 1], size - eliminated - len(orders)


def _without_unit_pivots(relations: Sequence[Mapping[int, int]]) -> tuple[list[Relation], int]:
    """A relation with a coefficient ±1 expresses a generator. Returns the others, and the number of generators gone."""
    rest, eliminated = [dict(relation) for relation in relations if relation], 0
    while True:
        checkpoint("checking the group", eliminated, steps=len(rest))
        rest.sort(key=len)
        pivots = ((k, g) for k, relation in enumerate(rest) for g, x in relation.items() if abs(x) == 1)
        place, generator = next(pivots, (-1, -1))
        if place < 0:
            return rest, eliminated
        pivot = rest.pop(place)
        for relation in rest:
            if generator in relation:
                checkpoint(steps=len(pivot))
                times = relation[generator] * pivot[generator]
                for g, x in pivot.items():
                    if value := relation.pop(g, 0) - times * x:
                        relation[g] = value
        rest, eliminated = list(filter(None, rest)), eliminated + 1


def _determinant(square: list[list[int]]) -> int:
    """Up to its sign, by Bareiss's elimination."""
    previous = 1
    while square:
        top = next((row for row in square if row[0]), None)
        if top is None:
            return 0
        checkpoint("checking the group", steps=len(square) ** 2)
        others = [row for row in square if row is not top]
        square = [[(a * top[0] - b * row[0]) // previous for a, b in zip(row[1:], top[1:])] for row in others]
        previous = top[0]
    return abs(previous)


def _cyclic_orders(matrix: list[list[int]], width: int) -> list[int]:
    """The orders of finite cyclic groups whose sum is the torsion, one for each unit of the matrix's rank.

    Euclid's algorithm clears the first column, and the matrix is transposed, until the corner stands alone. Where the
    group is finite, its order is a relation for each generator, which keeps the entries small.
    """
    modulus = _determinant(matrix) if len(matrix) == width else 0
    orders = []
    while matrix := [row for row in matrix if any(row)]:
        while len(leading := sorted((row for row in matrix if row[0]), key=lambda row: abs(row[0]))) > 1:
            for row in leading[1:]:
                checkpoint("checking the group", steps=len(row))
                times = row[0] // leading[0][0]
                row[:] = [a - times * b for a, b in zip(row, leading[0])]
                if modulus:
                    row[1:] = [a % modulus for a in row[1:]]
        others = [row for row in matrix if not row[0]]
        if leading and any(a % leading[0][0] for a in leading[0]):
            corner, *tail = leading[0]
            matrix = [list(column) for column in zip([corner, *(a % corner for a in tail)], *others)]
        else:
            orders += [gcd(row[0], modulus) for row in leading]
            matrix = [row[1:] for row in others]
    return orders + [modulus] * (width - len(orders) if modulus else 0)
