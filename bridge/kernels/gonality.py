"""The search for a divisor of a given rank and degree on an undirected graph.

Only divisors that are reduced at the base vertex, and have `rank` chips there, need be tried. The search adds chips to
such a divisor D. If D cannot bring a chip to v, then a fire from v burns its v-reduced form C. Chips that cure this
must stop the fire: some w gets at least (edges to vertices that burnt before w) - C(w) of them. So the search branches
on w, and caps in later branches what the earlier ones covered.

Two things keep the branches few. Vertices whose cap cannot stop the fire burn first, and make no branch. And since the
sum is to be reduced at the base, all that fired together with the base burns once the base does.

The caps make the branches disjoint. So a search that goes on past its first divisor lists each once. Without the
demand that the sum be reduced, and with a cap of 1, the same search finds multiplicity-free divisors.

On a 4-cycle with base 0, one chip cannot move, so degree 1 fails. In degree 2 a second chip is added:

>>> cycle = graph_of([{1: 1, 3: 1}, {0: 1, 2: 1}, {1: 1, 3: 1}, {0: 1, 2: 1}], base=0, heaviest=2)
>>> state = new_search(cycle, reduced_goal(cycle, rank=1), lowest=1, highest=2)
>>> search(state, 1000) == FOUND, int(state.progress.degree), divisor_found(state)
(True, 2, [2, 0, 0, 0])
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from bridge.kernels.arrays import Counters, Ints, IntTable, zeros
from bridge.kernels.runtime import DONE, PAUSED, helper, inlined, kernel

FOUND = -1  # what `search` returns besides DONE and PAUSED
_REACHES = -1  # in place of the number of vertices that burnt
_NO_BRANCHES = 1 << 60  # the cost of the branches while no fire has shown any
_NO_CAP = 1 << 39  # on the chips of a vertex
_BURNT = -(1 << 40)  # the heat of a vertex that has just caught fire; it stays below half of this
_FRESH, _EXAMINING = -2, -1  # in place of a node's next branch
_NO_DEPTH = 1 << 60  # in place of the depth of a node that has the rank
_SHARED_DEPTH = 4  # the subtrees at this depth are dealt out among the parts, since there are then many of them
# A branch that uses up k chips has a smaller subtree, and is taken to cost a quarter for each, down to 1.
_BRANCH_COST, _MOST_QUARTERS = 4096, 6


class Graph(NamedTuple):
    """The edges at v are at starts[v] : starts[v + 1] of `heads` and `weights`."""

    starts: Ints
    heads: Ints
    weights: Ints
    distance: Ints  # from the base
    base: int


class Goal(NamedTuple):
    """The divisors that are sought."""

    rank: int
    root: Ints  # the chips that all of them have
    cap: int  # the most chips that a vertex may get besides
    is_reduced: bool  # whether they are reduced at the base
    lists_all: bool  # of exactly the degree; else the first one will do, and may have fewer chips


class Fire(NamedTuple):
    """The latest fire. Each array has an entry for each vertex."""

    heat: Ints  # the weight of its edges to burnt vertices, less its chips
    order: Ints  # the vertices in the order in which they burnt
    needs: Ints  # the chips with which it would have stopped the fire; 0 if it is no branch
    allowed: Ints  # the most chips that it may still get
    with_base: Ints  # 1 if it has so far fired whenever the base did
    matters: Ints  # 1 if it helped to light the base


class Path(NamedTuple):
    """The nodes of the search tree, from the root to the current one. Each array has a row for each depth."""

    chips: IntTable  # the divisor, by vertex
    cap: IntTable  # the most chips that each vertex may get below this node
    reached: IntTable  # 1 for a vertex to which the divisor is known to bring a chip
    branch_vertex: IntTable  # branch k gives branch_chips[k] chips to branch_vertex[k]
    branch_chips: IntTable
    branch_count: Ints
    next_branch: Ints
    chips_left: Ints  # that are still to be placed


class Removals(NamedTuple):
    """The test of the current divisor's rank, with a row for each level from 0 to the rank."""

    forms: IntTable  # row j is effective, and equivalent to the divisor less j chips
    next_turn: Ints  # which vertex to try next at each level


class Progress(Counters):
    degree: int  # that is being tried
    highest: int  # the last degree to try
    depth: int  # of the current node; -1 between two degrees
    ranked_depth: int  # of the first node on the path that has the rank
    level: int  # of the current removal
    cheapest: int  # the cost of the best branches so far at the current node
    tickets: int  # the nodes seen at the shared depth
    fires: int  # in this call


class Search(NamedTuple):
    graph: Graph
    goal: Goal
    orbit: Ints  # alike for vertices that a symmetry exchanges while it fixes the base
    part: int  # this search takes the subtrees whose ticket is `part` modulo `parts`
    parts: int
    fire: Fire
    path: Path
    removals: Removals
    progress: Progress


def graph_of(links: Sequence[Mapping[int, int]], base: int, heaviest: int) -> Graph:
    """No divisor of degree up to `heaviest` fires across a heavier edge, so weights are cut off just above that."""
    distance, queue = {base: 0}, [base]
    for v in queue:
        for u in links[v]:
            if u not in distance:
                distance[u] = distance[v] + 1
                queue.append(u)
    return Graph(
        starts=np.array([0, *accumulate(map(len, links))], np.int64),
        heads=np.array([u for heads in links for u in heads], np.int64),
        weights=np.array([w if w <= heaviest else heaviest + 1 for heads in links for w in heads.values()], np.int64),
        distance=np.array([distance[v] for v in range(len(links))], np.int64),
        base=base,
    )


def reduced_goal(graph: Graph, rank: int, lists_all: bool = False) -> Goal:
    root = np.zeros(len(graph.distance), np.int64)
    root[graph.base] = rank
    return Goal(rank, root, _NO_CAP, True, lists_all)


def goal_above(root: Sequence[int], rank: int, cap: int, lists_all: bool = False) -> Goal:
    return Goal(rank, np.array(root, np.int64), cap, False, lists_all)


def new_search(
    graph: Graph, goal: Goal, lowest: int, highest: int, orbit: Ints | None = None, part: int = 0, parts: int = 1
) -> Search:
    size, depths = len(graph.distance), highest - int(goal.root.sum()) + 2
    orbit = np.arange(size) if orbit is None else orbit
    fire = Fire._make(np.zeros((len(Fire._fields), size), np.int64))
    path = Path(*zeros((5, depths, size)), *np.zeros((3, depths), np.int64))
    removals = Removals(zeros((goal.rank + 1, size)), np.zeros(goal.rank + 1, np.int64))
    progress = Progress.new(degree=lowest - 1, highest=highest, depth=-1)
    return Search(graph, goal, orbit, part, parts, fire, path, removals, progress)


def divisor_found(state: Search) -> list[int]:
    return state.path.chips[state.progress.depth].tolist()


@inlined
def _is_burnt(heat: int) -> bool:
    return heat < _BURNT // 2


@helper
def _is_reduced(graph: Graph, fire: Fire, chips: Ints) -> bool:
    """Dhar's test: a fire from the base reaches every vertex."""
    heat, order = fire.heat, fire.order
    for v in range(len(chips)):
        heat[v] = -chips[v]
    order[0], heat[graph.base] = graph.base, _BURNT
    passed, burnt = 0, 1
    while passed < burnt:
        v = order[passed]
        passed += 1
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            u = graph.heads[arc]
            heat[u] += graph.weights[arc]
            if heat[u] > 0:
                order[burnt], heat[u] = u, _BURNT
                burnt += 1
    return burnt == len(chips)


@inlined
def _light(fire: Fire, v: int, needs: int, burnt: int) -> int:
    """Returns the new number of burnt vertices."""
    fire.order[burnt], fire.needs[v], fire.heat[v] = v, needs, _BURNT
    return burnt + 1


@inlined
def _hottest(graph: Graph, fire: Fire) -> int:
    """Of the vertices that would burn as they stand, one that needs many chips and is near the base; or -1."""
    chosen, best = -1, _BURNT
    for v in range(len(fire.heat)):
        score = fire.heat[v] - graph.distance[v] if fire.heat[v] > 0 else _BURNT
        if score > best:
            chosen, best = v, score
    return chosen


@helper
def _burn(graph: Graph, fire: Fire, chips: Ints, source: int, stops_at_base: bool) -> int:
    """Returns how many vertices burnt; negated if the fire was stopped at the base."""
    for v in range(len(chips)):
        fire.heat[v] = -chips[v]
    passed, burnt = 0, _light(fire, source, fire.allowed[source] > 0, 0)
    while True:
        # First all that no allowed number of chips could save.
        while passed < burnt:
            v = fire.order[passed]
            passed += 1
            if v == graph.base:
                if stops_at_base:
                    return -passed
                for u in range(len(chips)):
                    if fire.with_base[u] and not _is_burnt(fire.heat[u]):
                        burnt = _light(fire, u, 0, burnt)
            for arc in range(graph.starts[v], graph.starts[v + 1]):
                u = graph.heads[arc]
                fire.heat[u] += graph.weights[arc]
                if fire.heat[u] > fire.allowed[u]:
                    burnt = _light(fire, u, 0, burnt)
        # Then one that more chips could have saved, which is a branch.
        chosen = _hottest(graph, fire)
        if chosen < 0:
            return burnt
        burnt = _light(fire, chosen, fire.heat[chosen], burnt)


@inlined
def _fire_the_unburnt(graph: Graph, fire: Fire, chips: Ints) -> None:
    for u in range(len(chips)):
        if _is_burnt(fire.heat[u]):
            fire.with_base[u] = 0
            continue
        for arc in range(graph.starts[u], graph.starts[u + 1]):
            if _is_burnt(fire.heat[graph.heads[arc]]):
                chips[u] -= graph.weights[arc]
                chips[graph.heads[arc]] += graph.weights[arc]


@inlined
def _drop_idle_branches(graph: Graph, fire: Fire, burnt: int) -> None:
    """A vertex that did not help to light the last one is no branch."""
    for k in range(burnt):
        fire.matters[fire.order[k]] = 0
    fire.matters[fire.order[burnt - 1]] = 1
    for k in range(burnt - 1, -1, -1):
        v = fire.order[k]
        if fire.matters[v]:
            for arc in range(graph.starts[v], graph.starts[v + 1]):
                fire.matters[graph.heads[arc]] = 1
        else:
            fire.needs[v] = 0


@helper
def _reach(graph: Graph, fire: Fire, progress: Progress, chips: Ints, v: int, is_reduced: bool) -> int:
    """Fire towards v, in place. Returns _REACHES, or else the number of vertices in the fire that shows why not.

    If the chips are reduced at the base, all will burn once the base does, so the first fire stops there.
    """
    for u in range(len(chips)):
        fire.with_base[u] = is_reduced
    progress.fires += 1
    while not chips[v]:
        burnt = _burn(graph, fire, chips, v, is_reduced)
        progress.fires += 1
        if burnt == len(chips):
            return burnt
        if burnt < 0:
            _drop_idle_branches(graph, fire, -burnt)
            return -burnt
        _fire_the_unburnt(graph, fire, chips)
        is_reduced = False
    return _REACHES


@inlined
def _keep_branches_if_cheaper(fire: Fire, path: Path, progress: Progress, burnt: int) -> None:
    depth, cost = progress.depth, 0
    for k in range(burnt):
        needs = fire.needs[fire.order[k]]
        if needs:
            cost += 1 + (_BRANCH_COST >> 2 * min(needs, _MOST_QUARTERS))
    if cost >= progress.cheapest:
        return
    count = 0
    for k in range(burnt - 1, -1, -1):
        v = fire.order[k]
        if fire.needs[v]:
            path.branch_vertex[depth, count], path.branch_chips[depth, count] = v, fire.needs[v]
            count += 1
    path.branch_count[depth], progress.cheapest = count, cost
    if path.chips_left[depth] == 1:  # the last chip has to be among the branches of every fire
        for v in range(len(fire.allowed)):
            fire.allowed[v] = 0
        for k in range(count):
            fire.allowed[path.branch_vertex[depth, k]] = 1


@inlined
def _examine(state: Search, budget: int) -> bool:
    """Look for chips whose removal the node's divisor cannot make up for, and note the branches. False for a pause.

    Level 0 goes through the vertices twice. The first pass looks for the cheapest branches among all vertices that get
    no chip. Only if all get one does the second pass remove chips, each at a vertex no earlier than the last.
    """
    graph, fire, path, removals, progress = state.graph, state.fire, state.path, state.removals, state.progress
    size, rank, reached = len(fire.heat), state.goal.rank, path.reached[progress.depth]
    while progress.fires < budget:
        level = progress.level
        turn = removals.next_turn[level]
        if turn >= size and level > 0:
            progress.level -= 1
            continue
        if turn >= size and (progress.cheapest < _NO_BRANCHES or rank == 1 or turn == 2 * size):
            return True
        removals.next_turn[level] += 1
        v = turn if turn < size else turn - size
        is_first_pass = level == 0 and turn < size
        is_known_to_reach = is_first_pass and reached[v] > 0
        has_its_last_chip = level == rank - 1 and removals.forms[level, v] > 0
        if is_known_to_reach or has_its_last_chip:
            continue
        chips = removals.forms[level + 1]
        for u in range(size):
            chips[u] = removals.forms[level, u]
        burnt = _reach(graph, fire, progress, chips, v, level == 0 and state.goal.is_reduced)
        if burnt != _REACHES:
            _keep_branches_if_cheaper(fire, path, progress, burnt)
            if level > 0 or progress.cheapest == 0:
                return True
        elif is_first_pass:
            for u in range(size):
                reached[u] |= chips[u] > 0
        elif level + 1 < rank:
            chips[v] -= 1
            removals.next_turn[level + 1], progress.level = v, level + 1
    return False


@inlined
def _start_next_degree(goal: Goal, path: Path, progress: Progress) -> None:
    progress.depth, progress.degree = 0, progress.degree + 1
    path.chips_left[0], path.next_branch[0] = progress.degree, _FRESH
    for v in range(len(goal.root)):
        path.chips[0, v], path.cap[0, v], path.reached[0, v] = goal.root[v], goal.cap, goal.root[v] > 0
        path.chips_left[0] -= goal.root[v]


@inlined
def _branch_everywhere(path: Path, depth: int, base: int) -> None:
    """Below a node that has the rank, any chips will do. The base comes last, and so takes all that are left."""
    count = 0
    if path.chips_left[depth] > 0:
        for v in range(path.chips.shape[1]):
            if v != base:
                path.branch_vertex[depth, count], path.branch_chips[depth, count] = v, 1
                count += 1
        path.branch_vertex[depth, count], path.branch_chips[depth, count] = base, path.chips_left[depth]
        count += 1
    path.branch_count[depth], path.next_branch[depth] = count, 0


@inlined
def _start_examining(fire: Fire, path: Path, removals: Removals, progress: Progress) -> None:
    depth = progress.depth
    for v in range(len(fire.allowed)):
        removals.forms[0, v] = path.chips[depth, v]
        fire.allowed[v] = min(path.cap[depth, v], path.chips_left[depth])
    removals.next_turn[0], progress.level, progress.cheapest = 0, 0, _NO_BRANCHES
    path.next_branch[depth] = _EXAMINING


@inlined
def _make_child(path: Path, orbit: Ints, depth: int, w: int, chips: int) -> None:
    """The node with these chips more at w. Later branches give w fewer; at the root, all of its orbit too."""
    child = depth + 1
    for v in range(len(orbit)):
        path.chips[child, v] = path.chips[depth, v]
        path.cap[child, v] = path.cap[depth, v]
        path.reached[child, v] = path.reached[depth, v]
        is_covered = orbit[v] == orbit[w] if depth == 0 else v == w
        if is_covered:
            path.cap[depth, v] = min(path.cap[depth, v], chips - 1)
    path.chips[child, w] += chips
    path.cap[child, w] -= chips
    path.reached[child, w] = 1
    path.chips_left[child], path.next_branch[child] = path.chips_left[depth] - chips, _FRESH


@kernel
def search(state: Search, budget: int) -> int:
    """Go on for so many fires. After FOUND, see `divisor_found`. DONE rules out all degrees up to the highest."""
    return go_on(state, budget)


@helper
def go_on(state: Search, budget: int) -> int:
    graph, goal, fire, path, progress = state.graph, state.goal, state.fire, state.path, state.progress
    progress.fires = 0
    while progress.depth >= 0 or progress.degree < progress.highest:
        if progress.fires >= budget:
            return PAUSED
        if progress.depth < 0:
            _start_next_degree(goal, path, progress)
        depth = progress.depth
        # Find the node's branches. A divisor without any has the rank, and so have all below it.
        if path.next_branch[depth] == _FRESH and goal.rank > 0 and (depth == 0 or progress.ranked_depth >= depth):
            progress.ranked_depth = _NO_DEPTH
            _start_examining(fire, path, state.removals, progress)
        if path.next_branch[depth] == _EXAMINING:
            if not _examine(state, budget):
                return PAUSED
            if progress.cheapest < _NO_BRANCHES:
                path.next_branch[depth] = 0
        if path.next_branch[depth] < 0:
            progress.ranked_depth = min(progress.ranked_depth, depth)
            _branch_everywhere(path, depth, graph.base)
            if path.chips_left[depth] == 0 or not goal.lists_all:
                return FOUND
        # Take the next branch, or go back up.
        branch = path.next_branch[depth]
        if branch == path.branch_count[depth]:
            progress.depth -= 1
            continue
        path.next_branch[depth] += 1
        w, chips = path.branch_vertex[depth, branch], path.branch_chips[depth, branch]
        if chips > path.cap[depth, w]:
            continue
        _make_child(path, state.orbit, depth, w, chips)
        if depth + 1 == _SHARED_DEPTH:
            progress.tickets += 1
            if progress.tickets % state.parts != state.part:
                continue
        progress.fires += 1
        if not goal.is_reduced or _is_reduced(graph, fire, path.chips[depth + 1]):
            progress.depth += 1
    return DONE
