"""Exact linear programming: is a vector a non-negative combination of others?"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from bridge.work import checkpoint


def farkas(rows: Sequence[Sequence[int]], target: Sequence[int]) -> tuple[bool, list[int]]:
    """One of the two certificates of Farkas's lemma for the matrix A with these rows, in integers.

    (True, [*w, d]): w >= 0, d > 0 and A w = d * target.   (False, y): y A >= 0 and y . target < 0.

    This is the first phase of the simplex method, with Bland's rule and fraction-free pivots.
    """
    m, n = len(rows), len(rows[0])
    signs = [-1 if b < 0 else 1 for b in target]
    tableau = [
        [sign * a for a in row] + [int(i == k) for k in range(m)] + [sign * b]
        for i, (row, b, sign) in enumerate(zip(rows, target, signs))
    ]
    tableau.append([sum(column) for column in zip(*tableau)])
    basis, scale = list(range(n, n + m)), 1
    while tableau[m][-1] and (enter := next((j for j in range(n) if tableau[m][j] > 0), None)) is not None:
        checkpoint()
        leave, *others = sorted((i for i in range(m) if tableau[i][enter] > 0), key=basis.__getitem__)
        for i in others:
            if tableau[i][-1] * tableau[leave][enter] < tableau[leave][-1] * tableau[i][enter]:
                leave = i
        pivot_row, pivot = tableau[leave], tableau[leave][enter]
        for i, row in enumerate(tableau):
            if i != leave:
                factor = row[enter]
                tableau[i] = [(pivot * a - factor * b) // scale for a, b in zip(row, pivot_row)]
        basis[leave], scale = enter, pivot
    if tableau[m][-1]:
        return False, primitive([-sign * y for sign, y in zip(signs, tableau[m][n:])])
    values = {j: row[-1] for j, row in zip(basis, tableau)}
    return True, primitive([values.get(j, 0) for j in range(n)] + [scale])


def primitive(vector: Sequence[int]) -> list[int]:
    divisor = gcd(*vector) or 1
    return [x // divisor for x in vector]
