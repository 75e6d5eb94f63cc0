"""Readers for graph and lattice files, and saved results."""
