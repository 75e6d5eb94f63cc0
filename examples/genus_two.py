"""The genus-two example of Perkinson, Perlman and Wilmes, from start to finish:  python examples/genus_two.py"""

import bridge

G = bridge.Sandpile({"x": ["y", "z"], "y": ["x", "z", "s"], "z": ["x", "y", "s"], "s": ["y", "z"]})
print(G, "of genus", bridge.genus(G))
print("invariant factors of the group:", G.invariant_factors())

print("\ntoppling ideal:", [*bridge.toppling_polynomials(G), bridge.burning_binomial(G)])
I = G.homogeneous_toppling_ideal()
print("homogeneous toppling ideal:", list(I.minimal_generators()))
print("it is the homogenization:", bridge.is_sink_redundant(G))

print("\nzeros:", *bridge.zeros(G), sep="\n  ")
print("normal basis:", list(bridge.normal_basis(G)))
print("superstables:", [tuple(c) for c in G.superstables()])
print("recurrents:", [tuple(c) for c in G.recurrents()])

print("\nh-vector:", G.h_vector(), "with postulation number", G.postulation())
print("Hilbert function:", [G.hilbert_function(d) for d in range(4)])
print("Tutte polynomial:", bridge.tutte_polynomial(G))
print("h-vector by Merino's theorem:", bridge.merino_h_vector(G))

F = I.free_resolution(check=True)
print(f"\n{F}\n{F.multigraded_betti_table()}")
print("minimal recurrents:", [tuple(c) for c in bridge.minimal_recurrents(G)])
print("the last degrees are minimally alive:", all(G.divisor(D).is_minimally_alive() for D in F.degrees(3)))

D = G.divisor({"x": 1, "z": 2, "s": 1})
print(f"\nlinear system of {D}: {D.linear_system()}")
print(D.support_complex(), "and reduced homology", D.support_complex().homology())
print("Betti number by the resolution:", F.multigraded_betti_table()[2, D])

tops = [bridge.partition_graph(G, partition).h_vector()[-1] for partition in bridge.connected_partitions(G, 3)]
print("\nWilmes's formula for the second Betti number:", " + ".join(map(str, tops)), "=", sum(tops))
