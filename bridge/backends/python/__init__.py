"""The pure-Python fallback. It works from the lattice alone."""
