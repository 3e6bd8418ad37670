"""A fast port of hpgsrn, for the least-squares and logistic losses in float64.

`iterate` is Algorithm 3.2, and the oracle holds it to that. `solve` and `path` add heuristics that
choose the columns, so they end at other local minimisers than the reference does.
"""

from .api import Step, iterate, path, solve

__all__ = ["Step", "iterate", "path", "solve"]
