"""Lattice ideals, and the checks on their answers."""
