"""Numba functions: arrays in and arrays out. They know nothing of our classes, and importing one loads Numba.

A kernel allocates nothing. It does a bounded slice of work and returns a status, so that its caller can obey deadlines,
watch memory and grow arrays. It tests its integers, and returns OVERFLOW where they would not fit.
"""
