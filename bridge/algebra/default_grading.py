"""The positive weights that a lattice gets by default.

They are 1 + x, for the solution x >= 0 that the first phase of the simplex method reaches with Bland's rule, on the
Hermite basis. Users' degrees depend on them, so the order of the pivots must stay as it is. The basis of a matrix's
kernel has few entries in each row, however wide it is, and so have the equations here.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

from bridge.algebra.cone import primitive
from bridge.common.integers import Vector
from bridge.execution.work import checkpoint

Equation = dict[int, int]  # the coefficients other than 0 by unknown, and at _VALUE the other side
_VALUE = -1


def orthogonal_weights(hermite: Sequence[Vector]) -> Vector | None:
    """None if no positive weights are orthogonal to these rows.

    >>> orthogonal_weights([(1, 1, -3)]), orthogonal_weights([(1, 1, 0)])
    ((2, 1, 1), None)
    """
    size = len(hermite[0])
    # Each equation is kept under the unknown that it is solved for. At first that is a shortfall, which has a number
    # after the unknowns and is not written down, since it never returns. The sum of the shortfalls is made least.
    equations = {size + k: _equation(row) for k, row in enumerate(hermite)}
    summed: Counter[int] = Counter()
    for equation in equations.values():
        summed.update(equation)
    total: Equation = {v: a for v, a in summed.items() if a}
    while total.get(_VALUE):
        entering = min((v for v, a in total.items() if a > 0 and v != _VALUE), default=None)
        if entering is None:
            return None
        holding = [solved for solved, equation in equations.items() if entering in equation]
        checkpoint("default grading", steps=(size + len(equations)) // 8)
        walls = (solved for solved in holding if equations[solved][entering] > 0)
        leaving = min(walls, key=lambda solved: (_value(equations[solved], entering), solved))
        pivot = equations[entering] = equations.pop(leaving)
        for solved in holding:
            if solved != leaving:
                equations[solved] = _without(entering, equations[solved], pivot)
        total = _without(entering, total, pivot)
    weights = [1 + _value(equations[v], v) if v in equations else Fraction(1) for v in range(size)]
    scale = lcm(*(w.denominator for w in weights))
    return tuple(primitive([int(w * scale) for w in weights]))


def _equation(row: Vector) -> Equation:
    """That 1 + x is orthogonal to the row, with a value that is not negative."""
    sign = -1 if sum(row) > 0 else 1
    return {v: sign * a for v, a in [*enumerate(row), (_VALUE, -sum(row))] if a}


def _value(equation: Equation, unknown: int) -> Fraction:
    return Fraction(equation.get(_VALUE, 0), equation[unknown])


def _without(unknown: int, equation: Equation, pivot: Equation) -> Equation:
    """A positive multiple of the equation, less one of the pivot."""
    checkpoint(steps=3 + (len(equation) + len(pivot)) // 4)
    scale, times = pivot[unknown], equation[unknown]
    result = dict(equation) if scale == 1 else {v: scale * a for v, a in equation.items()}
    for v, a in pivot.items():
        if entry := result.pop(v, 0) - times * a:
            result[v] = entry
    common = gcd(*result.values())
    return {v: a // common for v, a in result.items()} if common > 1 else result
