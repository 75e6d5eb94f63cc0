"""Monomial ideals by Hochster's formula (Miller and Sturmfels, Combinatorial Commutative Algebra, corollary 5.12).

Polarization makes the ideal square-free, and so that of the non-faces of a simplicial complex. Homology is reduced, and
its *degree* is here its dimension plus 1. So the complex of the empty set alone has homology in degree 0, degrees add
in a join, and the subcomplex on a set W with homology in degree d adds to the Betti number β(|W| - d, W), in row d.

`complexes` has the subcomplexes and the rules that make them smaller, and `homology` their homology. `branching` and
`sweep` add that up to a table. `extremes` finds the depth and the regularity without one.
"""
