"""The smallest covers of some sets, which are bit masks: the sets of the fewest bits that meet each of them.

For the supports of some monomials these are the minimal primes of least height. The search takes a common bit or rules
it out, and gives a branch up if too many of the sets that are left are disjoint.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from functools import reduce
from operator import or_

from bridge.execution.limits import require_of_route
from bridge.execution.work import checkpoint
from bridge.graphs.subsets import members
from bridge.routes.algorithms import COVERS
from bridge.routes.plan import follow
from bridge.routes.route import Facts

_SLICE = 5_000_000  # of the kernel's steps
_KERNEL_STEPS_IN_STEP = 700
_SAMPLE = 24  # of the smallest sets, which are enough to tell which bit is common


def smallest_size(sets: Collection[int]) -> int:
    """None of the sets is empty.

    >>> smallest_size([0b0011, 0b0110, 0b1100])
    2
    """
    return _covers(sets, min(len(sets), reduce(or_, sets, 0).bit_count()), wants_all=False)[0].bit_count()


def all_of_size(sets: Collection[int], smallest: int) -> list[int]:
    """
    >>> sorted(all_of_size([0b0011, 0b0110, 0b1100], 2))
    [5, 6, 10]
    """
    return _covers(sets, smallest, wants_all=True)


def _covers(sets: Collection[int], most: int, wants_all: bool) -> list[int]:
    if not sets:
        return [0]
    ways = {"python": lambda: _search(sets, most, wants_all), "compiled": lambda: _by_kernel(sets, most, wants_all)}
    return follow("smallest covers", COVERS, Facts(kind="covers", size=len(sets)), ways)


def _require_room(count: int) -> None:
    require_of_route("list_length", count, "the ideal has over {} minimal primes of the least height")


def _search(sets: Collection[int], most: int, wants_all: bool) -> list[int]:
    found: list[int] = []
    waiting = [(0, list(sets))]  # the bits that are chosen, and the sets that they do not meet
    while waiting:
        chosen, unmet = waiting.pop()
        checkpoint("smallest covers", len(found), steps=3 + len(unmet) // 3)
        if forced := reduce(or_, [s for s in unmet if not s & s - 1], 0):
            chosen, unmet = chosen | forced, [s for s in unmet if not s & forced]
        unmet.sort(key=int.bit_count)
        if chosen.bit_count() + _packing(unmet) > most:
            continue
        if unmet:
            checkpoint(steps=5 + sum(map(int.bit_count, unmet[:_SAMPLE])) // 4)
            tally = Counter(place for s in unmet[:_SAMPLE] for place in members(s))
            bit = 1 << max(tally, key=tally.__getitem__)
            waiting += (chosen, [s & ~bit for s in unmet]), (chosen | bit, [s for s in unmet if not s & bit])
        elif wants_all:
            found.append(chosen)
            _require_room(len(found))
        else:
            found, most = [chosen], chosen.bit_count() - 1
    return found


def _packing(sets: list[int]) -> int:
    used = count = 0
    for s in sets:
        if not s & used:
            used, count = used | s, count + 1
    return count


def _by_kernel(sets: Collection[int], most: int, wants_all: bool) -> list[int]:
    from bridge.kernels import covers
    from bridge.kernels.arrays import as_masks, as_words, grown
    from bridge.kernels.runtime import DONE, NEEDS_ROOM, NEEDS_SCRATCH

    state, status = covers.new_search(as_words(sets, max(sets).bit_length() // 64 + 1), most, wants_all), None
    while status != DONE:
        before = int(state.counts.steps)
        status = covers.search(state, _SLICE)
        count = int(state.counts.found)
        checkpoint("smallest covers", count, steps=(int(state.counts.steps) - before) // _KERNEL_STEPS_IN_STEP)
        _require_room(count)
        if status == NEEDS_ROOM:
            state = state._replace(found=grown(state.found))
        elif status == NEEDS_SCRATCH:
            state = state._replace(rows=grown(state.rows))
    return as_masks(state.found[:count])
