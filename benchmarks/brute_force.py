"""Gonality and rank by brute force, compiled. For the gonality it tries every reduced divisor with a chip on vertex 0,
and for a rank every set of chips that could be removed, both by ascending degree.

It uses nothing of the library.
"""

import numpy as np
from numba import njit


@njit(cache=True)
def _burn(starts, heads, chips, source, heat, order):
    """Dhar's fire. Returns how many vertices burn; those have a heat above their chips."""
    heat[:] = 0
    heat[source], order[0], done, size = chips[source] + 1, source, 0, 1
    while done < size:
        v = order[done]
        done += 1
        for arc in range(starts[v], starts[v + 1]):
            u = heads[arc]
            heat[u] += 1
            if heat[u] == chips[u] + 1:
                order[size] = u
                size += 1
    return size


@njit(cache=True)
def _has_positive_rank(starts, heads, divisor, chips, heat, order, unburnt):
    n = len(divisor)
    chips[:] = divisor
    for v in range(n):
        while not divisor[v] and not chips[v]:
            if _burn(starts, heads, chips, v, heat, order) == n:
                return False
            for u in range(n):
                unburnt[u] = heat[u] <= chips[u]
            for u in range(n):
                if unburnt[u]:
                    for arc in range(starts[u], starts[u + 1]):
                        if not unburnt[heads[arc]]:
                            chips[u] -= 1
                            chips[heads[arc]] += 1
    return True


@njit(cache=True)
def _gonality(starts, heads):
    n = len(starts) - 1
    divisor, chips, heat, order, unburnt = np.zeros((5, n), np.int64)
    for degree in range(1, n + 1):
        places = np.zeros(degree, np.int64)  # of the chips, ascending; the first stays on 0
        while True:
            divisor[:] = 0
            for v in places:
                divisor[v] += 1
            is_reduced = _burn(starts, heads, divisor, 0, heat, order) == n
            if is_reduced and _has_positive_rank(starts, heads, divisor, chips, heat, order, unburnt):
                return degree
            k = degree - 1
            while k and places[k] == n - 1:
                k -= 1
            if not k:
                break
            places[k:] = places[k] + 1
    return n


@njit(cache=True)
def _borrow(starts, heads, chips):
    """Until only vertex 0 is in debt."""
    v = 1
    while v < len(chips):
        if chips[v] < 0:
            chips[v] += starts[v + 1] - starts[v]
            for arc in range(starts[v], starts[v + 1]):
                chips[heads[arc]] -= 1
            v = 0
        v += 1


@njit(cache=True)
def rank(starts, heads, divisor):
    n = len(divisor)
    left = np.zeros((max(divisor.sum(), 0) + 2, n), np.int64)  # the reduced divisor after so many removals
    chips, heat, order = left[0], np.zeros(n, np.int64), np.zeros(n, np.int64)
    chips[:] = divisor
    _borrow(starts, heads, chips)
    while _burn(starts, heads, chips, 0, heat, order) < n:
        unburnt = heat <= chips
        for u in np.flatnonzero(unburnt):
            for arc in range(starts[u], starts[u + 1]):
                chips[u] -= 1
                chips[heads[arc]] += 1
    if chips[0] < 0:
        return -1
    for count in range(1, len(left)):
        places, k = np.zeros(count, np.int64), 0  # of the chips that are removed, ascending
        while k >= 0:
            for j in range(k, count):
                left[j + 1] = left[j]
                left[j + 1, places[j]] -= 1
                _borrow(starts, heads, left[j + 1])
            if left[count, 0] < 0:
                return count - 1
            k = count - 1
            while k >= 0 and places[k] == n - 1:
                k -= 1
            places[max(k, 0) :] = places[max(k, 0)] + 1
    return -1


def arrays(graph):
    """From a networkx graph on 0, 1, ...."""
    near = [[u for _, u in graph.edges(v)] for v in range(len(graph))]
    return np.cumsum([0, *map(len, near)]), np.array([u for heads in near for u in heads], np.int64)


def gonality(graph):
    return _gonality(*arrays(graph))
