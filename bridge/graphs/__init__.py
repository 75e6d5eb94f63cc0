"""Weighted multigraphs with a sink, and the elementary algorithms on them."""
