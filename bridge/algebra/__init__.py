"""Immutable algebraic values, shared by every backend."""
