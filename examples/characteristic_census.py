"""Does the Betti table of an unweighted digraph ever depend on the characteristic? Compare 0 and 2.

    python examples/characteristic_census.py 6 six.jsonl

It takes every weakly connected digraph on that many vertices from nauty, and keeps those that have a sink. I_h(G)
depends only on the Laplacian lattice, so each lattice is computed once. Any find is confirmed on both engines.
"""

import json
import subprocess
import sys
from collections import Counter

from flint import fmpz_mat

from bridge import LatticeIdeal, run_census


def lattices(size, tally):
    """The distinct Laplacian lattices, each as its Hermite basis."""
    command = f"nauty-geng -cq {size} | nauty-directg -Tq"
    seen = set()
    with subprocess.Popen(command, shell=True, stdout=subprocess.PIPE) as nauty:
        for line in nauty.stdout:
            ends = list(map(int, line.split()))[2:]
            firings = [0] * size * size
            for tail, head in zip(ends[::2], ends[1::2]):
                firings[tail * size + tail] += 1
                firings[tail * size + head] -= 1
            hermite = tuple(map(int, fmpz_mat(size, size, firings).hnf().entries()))
            rows = [hermite[k * size : (k + 1) * size] for k in range(size - 1)]
            tally["digraphs"] += 1
            if any(rows[-1]):  # the Laplacian has corank 1 exactly if all vertices reach a common one
                tally["with a sink"] += 1
                if hermite not in seen:
                    seen.add(hermite)
                    yield rows


def table(rows, characteristic, backend="auto"):
    return LatticeIdeal(rows, characteristic).betti_table(backend)


def depends(ideal):
    return table(ideal.vectors, 0) != table(ideal.vectors, 2)


def main(size, path, jobs=None):
    tally = Counter()
    summary = run_census(lattices(size, tally), path, compute={"depends": depends}, lattice=True, jobs=jobs)
    print(f"{tally['digraphs']:,} digraphs, {tally['with a sink']:,} with a sink, {summary.total:,} lattices")
    print(summary)
    with open(path) as lines:
        finds = [line["input"] for line in map(json.loads, lines) if line.get("depends")]
    print(f"the table depends on the characteristic for {len(finds)} of the lattices")
    for rows in finds:
        agree = all(table(rows, p, engine) == table(rows, p) for p in (0, 2) for engine in ("macaulay2", "singular"))
        print(rows, table(rows, 0).totals, table(rows, 2).totals, "confirmed" if agree else "NOT CONFIRMED")
    return summary.errors


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), sys.argv[2], int(sys.argv[3]) if sys.argv[3:] else None))
