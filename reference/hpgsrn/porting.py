"""What a port in Python shares with the reference, so that both refuse and advise alike."""

from .numerics.arithmetic import Array, Matrix, frozen
from .numerics.lanczos import lowest_ritz_value
from .section5.advice import warn_if_doubtful
from .section5.driver import MAX_ITERATIONS, Callback
from .section5.stopping import STEP_FRACTION
from .validation import (
    real_vector,
    require_between,
    require_count,
    require_nonnegative,
    require_unmasked,
)

__all__ = [
    "MAX_ITERATIONS",
    "STEP_FRACTION",
    "Array",
    "Callback",
    "Matrix",
    "frozen",
    "lowest_ritz_value",
    "real_vector",
    "require_between",
    "require_count",
    "require_nonnegative",
    "require_unmasked",
    "warn_if_doubtful",
]
