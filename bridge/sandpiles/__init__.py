"""The objects of the primer, one module a topic."""
