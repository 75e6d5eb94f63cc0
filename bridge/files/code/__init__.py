"""Graphs and matrices pasted from a program. Nothing is evaluated."""
