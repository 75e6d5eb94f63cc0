"""The table of routes, and the plan that follows it.

The table has four parts: `backends`, `algorithms`, `questions` and `sand`. Its entries are described in `route`.
"""
