"""Brute force from the definitions, on adjacency matrices whose last vertex is the sink. Nothing here uses bridge."""

from itertools import combinations, product

from sympy import GF, QQ, ZZ, Matrix
from sympy.matrices.normalforms import hermite_normal_form
from sympy.polys.matrices import DomainMatrix


def laplacian_columns(rows):
    return [[sum(row) * (u == v) - w for v, w in enumerate(row)] for u, row in enumerate(rows)]


def stabilize(rows, chips):
    """One firing at a time."""
    chips, odometer = list(chips), [0] * len(chips)
    while unstable := [v for v, c in enumerate(chips) if c >= sum(rows[v])]:
        v = unstable[0]
        odometer[v] += 1
        chips[v] -= sum(rows[v])
        chips = [c + w for c, w in zip(chips, rows[v])]
    return tuple(chips), tuple(odometer)


def recurrents(rows):
    """Everything that adding grains to the maximal stable configuration leads to."""
    found = [tuple(sum(row) - 1 for row in rows[:-1])]
    seen = set(found)
    for c in found:
        for v in range(len(c)):
            if (following := stabilize(rows, [x + (u == v) for u, x in enumerate(c)])[0]) not in seen:
                seen.add(following)
                found.append(following)
    return seen


def class_key(vectors):
    """A function that is constant exactly on the classes modulo the vectors, from SymPy's Hermite form."""
    basis = [list(map(int, column)) for column in hermite_normal_form(Matrix(vectors).T).T.tolist()]

    def key(vector):
        for column in reversed(basis):
            place = max(i for i, x in enumerate(column) if x)
            times = vector[place] // column[place]
            vector = [a - times * b for a, b in zip(vector, column)]
        return tuple(vector)

    return key


def monomials(weights, degree):
    if not weights:
        return [()] * (degree == 0)
    return [
        (e, *rest) for e in range(degree // weights[0] + 1) for rest in monomials(weights[1:], degree - e * weights[0])
    ]


def fibres(vectors, weights, degree):
    key, classes = class_key(vectors), {}
    for monomial in monomials(weights, degree):
        classes.setdefault(key(monomial), []).append(monomial)
    return list(classes.values())


def linear_system(rows, divisor):
    key = class_key(laplacian_columns(rows))
    return {E for E in monomials([1] * len(rows), sum(divisor)) if key(E) == key(divisor)}


def rank(rows, divisor):
    key, ones = class_key(laplacian_columns(rows)), [1] * len(rows)
    k = 0
    while True:
        effective = {key(E) for E in monomials(ones, sum(divisor) - k)}
        if any(key([a - b for a, b in zip(divisor, E)]) not in effective for E in monomials(ones, k)):
            return k - 1
        k += 1


def hochster(fibre, p=0):
    """β(i, class) for each i, as reduced homology of the complex of supports."""
    supports = {tuple(v for v, e in enumerate(monomial) if e) for monomial in fibre}
    if not supports or supports != {()} and set.intersection(*map(set, supports)):
        return {}
    faces = [sorted({f for s in supports for f in combinations(s, k)}) for k in range(max(map(len, supports)) + 1)]
    ranks = [0]
    for low, high in zip(faces, faces[1:]):
        rows = [[sum((-1) ** k for k in range(len(g)) if g[:k] + g[k + 1 :] == f) for g in high] for f in low]
        ranks.append(DomainMatrix.from_list(rows, ZZ).convert_to(GF(p) if p else QQ).rank())
    ranks.append(0)
    return {i: b for i, level in enumerate(faces) if (b := len(level) - ranks[i] - ranks[i + 1])}


def tree_product(weights):
    """The Betti table of a complete intersection with these degrees: the Koszul complex."""
    table = {}
    for chosen in product((0, 1), repeat=len(weights)):
        key = sum(chosen), sum(w for w, c in zip(weights, chosen) if c)
        table[key] = table.get(key, 0) + 1
    return table
