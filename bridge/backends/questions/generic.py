"""The Hilbert series of forms over the rationals that behave as random ones do, from a basis modulo a prime.

Modulo a prime the Hilbert function is no smaller. And no forms of the same degrees have one that is lexicographically
below the series of a complete intersection, cut off where it stops being positive (Fröberg, An inequality for Hilbert
series of graded algebras). So if the prime gives that series, the rationals do.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import takewhile

from bridge.algebra.polynomials import in_integers, tidy
from bridge.algebra.series import HilbertSeries
from bridge.backends.problems import GeneratedProblem, Problem

_PRIME = 32003  # modulo which every backend is at its quickest


def modulo_a_prime(problem: Problem) -> Problem:
    ring = replace(problem.ring, characteristic=_PRIME)
    return GeneratedProblem.of(ring, (tidy(in_integers(dict(f))[0], _PRIME) for f in problem.generators))


def is_least(series: HilbertSeries, problem: Problem) -> bool:
    """Whether the series is Fröberg's bound for the degrees of these generators. The ring is graded by ones."""
    numerator = Counter({0: 1})
    for f in problem.generators:
        numerator.subtract({degree + sum(f[0][0]): c for degree, c in numerator.items()})
    bound, size = HilbertSeries._of(numerator, problem.ring.weights), len(problem.ring)
    if len(problem.generators) <= size or series._codimension() < size:
        return series == bound
    values = series._h_vector(size)
    return values == tuple(takewhile((0).__lt__, bound.coefficients(len(values) + 1)))
