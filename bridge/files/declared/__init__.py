"""Formats that declare themselves, one module each."""
