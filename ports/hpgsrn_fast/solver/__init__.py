"""The heuristics behind `solve` and `path`, none of which is in the paper.

`run` drives the `stages`. They choose a `working_set` of columns, and try the `moves` on it.
"""
