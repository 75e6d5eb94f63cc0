"""Toppling, and the configurations that it singles out."""
