"""The ideals of a graph, and what the primer proves of them."""
