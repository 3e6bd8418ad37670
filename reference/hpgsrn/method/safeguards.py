"""What makes every loop end in finite precision. None of it alters a step."""

from collections.abc import Generator, Iterable, Iterator
from itertools import takewhile

import numpy as np

from ..model.functions import Functions
from ..numerics.arithmetic import Array, Number, arithmetic_of
from ..numerics.vectors import norm_inf
from ..outcomes import Breakdown, Status
from .step import Step

MAX_TRIALS = 100_000
"""Enough for a factor of 1.001 to cross Section 5's whole range of μ."""
PATIENCE = 20
"""F falls on every exact step, so this many in a row without a new low are rounding noise."""


def trials() -> Iterable[int]:
    """0, 1, 2, ... for a line search."""
    return range(MAX_TRIALS)


def trials_that_move(u: Array, d: Array, beta: Number) -> Iterable[int]:
    """0, 1, 2, ... for as long as u + β^m·d differs from u."""
    return takewhile(lambda m: (u + beta**m * d != u).any(), trials())


def resolution(mu: Number, x: Array) -> Number:
    """The smallest μ‖x − x̄‖∞ that rounding can tell from zero."""
    return mu * (arithmetic_of(x).eps * norm_inf(x))


def guarded(
    functions: Functions, steps: Iterator[Step], epsilon: Number = 0
) -> Generator[Step, None, Status]:
    """Pass the steps on until they end or stop making progress, and return the reason."""
    lowest, idle = np.inf, 0
    while idle < PATIENCE:
        try:
            # A trial point may overflow; it is then rejected like any other.
            with np.errstate(all="ignore"):
                step = next(steps)
                objective = functions.F(step.x_next)
        except Breakdown as breakdown:
            return breakdown.status
        if not functions.arithmetic.is_finite(objective):
            return Status.NON_FINITE
        yield step
        if step.kind == "stop":
            # A μ̄ so large that x̄ rounds to x passes (S2) anywhere.
            trusted = resolution(step.mu_bar, step.x) <= epsilon
            return Status.CONVERGED if trusted else Status.STALLED
        lowest, idle = (objective, 0) if objective < lowest else (lowest, idle + 1)
    return Status.STALLED
