"""Rings and ideals as the engines take and print them: one grammar for each notation. Nothing here runs a text."""
