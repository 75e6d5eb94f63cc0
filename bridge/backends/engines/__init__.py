"""Macaulay2 and Singular: render a script, run it, parse the reply."""
