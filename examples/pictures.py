"""Make the pictures of the README and the docs:  python examples/pictures.py docs/images"""

import sys
from pathlib import Path

import networkx as nx
from matplotlib.figure import Figure

from bridge import Sandpile, draw_betti_table, draw_graph, draw_grid, gonality_divisor

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")

figure = Figure((4.8, 4), layout="constrained")
draw_grid(Sandpile.from_family("sinkgrid:200x200").identity(), ax=figure.subplots())
figure.savefig(folder / "identity.png", dpi=110)

figure = Figure((5.6, 4), layout="constrained")
draw_betti_table(Sandpile.from_family("dodecahedron").homogeneous_toppling_ideal().betti_table(), figure.subplots())
figure.savefig(folder / "betti.png", dpi=110)

figure = Figure((12, 3), layout="constrained")
multigraph = [(0, 1, 2), (1, 2, 3), (2, 3), (3, 0, 2), (0, 4), (2, 4)]
graphs = Sandpile.from_family("petersen"), Sandpile(nx.frucht_graph()), Sandpile.from_family("torus:3x4")
*axes, last = figure.subplots(1, 4)
for G, ax in zip(graphs, axes):
    draw_graph(G, gonality_divisor(G), ax)
draw_graph(multigraph, [3, -1, 0, 2, -2], last)
figure.savefig(folder / "divisors.png", dpi=110)
