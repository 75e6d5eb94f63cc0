"""The largest digraph and contingency table that finish in ten minutes, with the limits on size lifted.

python benchmarks/reach.py digraph 10 11 12        Betti tables of the benchmark's random digraphs
python benchmarks/reach.py table 3x3x6 3x4x5       Markov bases of three-way tables with all two-way margins fixed
"""

import sys
from itertools import combinations, product
from math import prod

import warm_up
from algebra import random_digraph
from timing import call

from bridge import BackendTimeoutError, LatticeIdeal, LimitError, Sandpile, set_limits

SECONDS = 600


def digraph(vertices):
    ideal = Sandpile.from_adjacency(random_digraph(int(vertices), 1)).homogeneous_toppling_ideal()
    return f"Betti numbers that add up to {sum(ideal.betti_table(timeout=SECONDS).totals):,}"


def table(shape):
    sizes = [int(size) for size in shape.split("x")]
    cells = list(product(*map(range, sizes)))
    margins = [
        [int((cell[i], cell[j]) == place) for cell in cells]
        for i, j in combinations(range(3), 2)
        for place in product(range(sizes[i]), range(sizes[j]))
    ]
    return (
        f"{len(LatticeIdeal.from_kernel(margins).minimal_generators(timeout=SECONDS)):,} moves on {prod(sizes)} cells"
    )


def attempt(question, size):
    try:
        with set_limits(resolution=None, basis_entries=None):
            return question(size)
    except (BackendTimeoutError, LimitError) as error:
        return str(error)


if __name__ == "__main__":
    warm_up.main()
    for size in sys.argv[2:]:
        run = call(attempt, prepare=lambda size=size: ({"digraph": digraph, "table": table}[sys.argv[1]], size))
        print(f"{size}: {run.answer}; {run.seconds:.0f} s, {run.megabytes:.0f} MB", flush=True)
