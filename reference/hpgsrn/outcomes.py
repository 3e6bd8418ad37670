"""The ways a call can end."""

from enum import StrEnum


class InputError(ValueError):
    """A `ValueError` for an argument or a file that is unusable. The message names the cause."""


class SolverWarning(UserWarning):
    """A solver returned, but probably not what you wanted. The message suggests a remedy.

    `solve` warns in these cases:

    - The result is all zeros. Either λ is too large, or the line search found no way out of 0.
    - `tol` is loose: it is above 1% of the largest entry of the gradient of f(Ax) at 0.
    - The result is no local minimiser, since the Hessian on its support is indefinite.
    - One more column alone would lower F by over 5%, as happens when the columns' units differ.
      Only the three most promising columns are tried.
    - The gradient or Hessian of your own loss is over 0.1% off its finite differences. They are
      compared at the last iterate, along one direction.
    """


class Status(StrEnum):
    """Why a run ended. Each member equals its string, so `status == "converged"` works.

    Attributes
    ----------
    CONVERGED : "converged"
        The tolerance was met. A saddle point or a poor local minimiser can meet it too.
    ITERATION_LIMIT : "iteration-limit"
        `max_iterations` steps were taken.
    STALLED : "stalled"
        The tolerance was not met, and the working precision resolves no further step. In float64
        that can happen once the gradient is about 1e-8 of its scale. A run also stalls if the
        gradient of your own loss is wrong.
    NON_FINITE : "non-finite"
        F, a derivative or ‖A‖² overflowed or was NaN.
    """

    CONVERGED = "converged"
    ITERATION_LIMIT = "iteration-limit"
    STALLED = "stalled"
    NON_FINITE = "non-finite"


class Breakdown(ArithmeticError):
    """A step cannot be completed. Callers see only its status."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status
