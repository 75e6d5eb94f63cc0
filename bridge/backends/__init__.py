"""Independent ways to answer a question about a lattice ideal."""
