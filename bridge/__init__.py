"""The algebra of sandpiles and lattice ideals, with cross-checked answers. Only `__all__` is public."""

from bridge.algebra.betti import BettiTable, MultigradedBettiTable
from bridge.algebra.binomial import Binomial, BinomialBasis
from bridge.algebra.resolution import Differential, Resolution
from bridge.algebra.series import HilbertSeries
from bridge.backends.engines.macaulay2 import Macaulay2
from bridge.backends.engines.singular import Singular
from bridge.census.run import run_census
from bridge.errors import (
    BackendError,
    BackendTimeoutError,
    BackendUnavailableError,
    BridgeError,
    CrossCheckError,
    InputError,
    LimitError,
)
from bridge.files.reading import read_lattice_ideal, read_sandpile
from bridge.files.saved import load, save
from bridge.ideals.cross_check import cross_check
from bridge.ideals.lattice_ideal import LatticeIdeal
from bridge.ideals.verify import verify
from bridge.limits import current_limits, set_limits
from bridge.plots.algebra import draw_betti_table, draw_complex, draw_zeros
from bridge.plots.graphs import draw_graph, draw_grid
from bridge.sandpiles.configuration import Configuration
from bridge.sandpiles.divisor import Divisor
from bridge.sandpiles.gorenstein import artinian_reduction, macaulay_dual_form, socle
from bridge.sandpiles.group import (
    cycles_and_cuts,
    group_generators,
    is_eulerian,
    is_parking_function,
    laplacian_kernel,
    parking_functions,
    planar_dual,
    spanning_tree_weights,
)
from bridge.sandpiles.orientations import (
    acyclic_orientations,
    maximal_superstables,
    minimal_recurrents,
    minimally_alive_divisors,
    nonspecial_divisors,
    orientation_of_superstable,
    superstable_of_orientation,
)
from bridge.sandpiles.partitions import connected_partitions, partition_graph
from bridge.sandpiles.riemann_roch import canonical_divisor, class_group, genus, maximal_stable_divisor, riemann_roch
from bridge.sandpiles.sandpile import Sandpile
from bridge.sandpiles.toppling import (
    burning_binomial,
    cut_basis,
    is_sink_redundant,
    normal_basis,
    script_basis,
    toppling_polynomials,
)
from bridge.sandpiles.tutte import merino_h_vector, tutte_polynomial
from bridge.sandpiles.wiring import (
    completely_wired_graph,
    is_completely_wired,
    is_loopy_tree,
    is_mixed_dominating,
    restricted_laplacian,
    wire,
)
from bridge.sandpiles.zeros import is_cayley_bacharach, numerical_zeros, zero_angles, zeros
from bridge.version import VERSION

__version__ = VERSION

__all__ = [
    "BackendError",
    "BackendTimeoutError",
    "BackendUnavailableError",
    "BettiTable",
    "Binomial",
    "BinomialBasis",
    "BridgeError",
    "Configuration",
    "CrossCheckError",
    "Differential",
    "Divisor",
    "HilbertSeries",
    "InputError",
    "LatticeIdeal",
    "LimitError",
    "Macaulay2",
    "MultigradedBettiTable",
    "Resolution",
    "Sandpile",
    "Singular",
    "acyclic_orientations",
    "artinian_reduction",
    "burning_binomial",
    "canonical_divisor",
    "class_group",
    "completely_wired_graph",
    "connected_partitions",
    "cross_check",
    "current_limits",
    "cut_basis",
    "cycles_and_cuts",
    "draw_betti_table",
    "draw_complex",
    "draw_graph",
    "draw_grid",
    "draw_zeros",
    "genus",
    "group_generators",
    "is_cayley_bacharach",
    "is_completely_wired",
    "is_eulerian",
    "is_loopy_tree",
    "is_mixed_dominating",
    "is_parking_function",
    "is_sink_redundant",
    "laplacian_kernel",
    "load",
    "macaulay_dual_form",
    "maximal_stable_divisor",
    "maximal_superstables",
    "merino_h_vector",
    "minimal_recurrents",
    "minimally_alive_divisors",
    "nonspecial_divisors",
    "normal_basis",
    "numerical_zeros",
    "orientation_of_superstable",
    "parking_functions",
    "partition_graph",
    "planar_dual",
    "read_lattice_ideal",
    "read_sandpile",
    "restricted_laplacian",
    "riemann_roch",
    "run_census",
    "save",
    "script_basis",
    "set_limits",
    "socle",
    "spanning_tree_weights",
    "superstable_of_orientation",
    "toppling_polynomials",
    "tutte_polynomial",
    "verify",
    "wire",
    "zero_angles",
    "zeros",
]
