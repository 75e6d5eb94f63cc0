"""Gonality by brute force, compiled: try every reduced divisor with a chip on vertex 0, by ascending degree.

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


def arrays(graph):
    """From a networkx graph on 0, 1, ...."""
    near = [[u for _, u in graph.edges(v)] for v in range(len(graph))]
    return np.cumsum([0, *map(len, near)]), np.array([u for heads in near for u in heads], np.int64)


def gonality(graph):
    return _gonality(*arrays(graph))
