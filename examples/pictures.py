"""Make the README's pictures:  python examples/pictures.py docs/images"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from bridge import Sandpile, draw_betti_table, draw_grid

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")

figure = Figure((4.8, 4), layout="constrained")
draw_grid(Sandpile.from_family("sinkgrid:200x200").identity(), ax=figure.subplots())
figure.savefig(folder / "identity.png", dpi=110)

figure = Figure((5.6, 4), layout="constrained")
draw_betti_table(Sandpile.from_family("dodecahedron").homogeneous_toppling_ideal().betti_table(), figure.subplots())
figure.savefig(folder / "betti.png", dpi=110)
