"""The ways a call can end."""

from enum import StrEnum


class InputError(ValueError):
    """An argument or a file is unusable. The message names the cause."""


class SolverWarning(UserWarning):
    """A solver returned, but probably not what the caller was after."""


class Status(StrEnum):
    """Why a run ended."""

    CONVERGED = "converged"
    ITERATION_LIMIT = "iteration-limit"
    STALLED = "stalled"
    """The working precision cannot resolve a further step, and the tolerance is not met."""
    NON_FINITE = "non-finite"


class Breakdown(ArithmeticError):
    """A pass cannot be completed. Callers see only its status."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status
