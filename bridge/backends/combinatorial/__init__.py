"""Counting rules for undirected graphs. They need no Gröbner basis."""
