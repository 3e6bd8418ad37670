"""The record of a loss: its formulas, its constants, and the data that it takes."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

import hpgsrn
from hpgsrn.model.losses import real_or_nan
from hpgsrn.numerics.arithmetic import Array, Number


class KnownLoss:
    """A loss f as the checks see it. A subclass states what is known of one kind of loss.

    This class itself stands for a reader's loss, of which only its own methods are known.
    A constant is None where it is unknown.
    """

    name = "custom"
    build: Callable[..., hpgsrn.Loss]
    """The class of the loss. It is built from the responses b, and keeps them as `b`."""
    responses: Literal["reals", "signs", "counts"] = "reals"
    """What b holds: any numbers, −1 and +1, or 0, 1, 2 and so on."""
    is_quadratic = False
    """If so, b may be in any unit, and problems are drawn at many scales of b."""
    is_offered = False
    """Whether `--loss` and a trace's header accept the name."""

    lipschitz: float | None = None
    """Of ∇f."""
    hessian_lipschitz: float | None = None
    infimum: float | None = None
    term_size: float = 0
    """The size of terms that a plain formula may cancel: the 1 of log(1 + ·) or of 1 − p."""

    enclose: Callable[..., tuple[Array, Array]] | None = None
    """For `certify`, and only if f is a sum of convex terms, one for each z_i. Given z as Arb's
    intervals and b, it returns the first and the second derivative of each term."""

    def __init__(self, loss: Any) -> None:
        self.loss = loss
        if self.lipschitz is None:
            self.lipschitz = loss.lipschitz

    def value(self, z: Array) -> Number:
        return real_or_nan(self.loss.value, z)

    def gradient(self, z: Array) -> Any:
        return real_or_nan(self.loss.gradient, z, z.shape)

    def hessian(self, z: Array) -> Any:
        return real_or_nan(self.loss.hessian, z, z.shape)

    def offset(self, z: Array) -> Number:
        """What the loss adds to z before it is evaluated."""
        return 0

    def constants(self, z: Array, radius: Number) -> tuple[Number | None, Number | None]:
        """Lipschitz constants of ∇f and ∇²f within `radius` of z."""
        return self.lipschitz, self.hessian_lipschitz

    def on_level_set(self, level: Number) -> tuple[Array, Number]:
        """For {f ≤ level}: a z whose `constants` are the set's largest, and a bound on ‖∇f‖.

        Where the constants are global, neither matters.
        """
        return np.zeros(1), 0

    @property
    def has_constants(self) -> bool:
        """Whether enough is known to evaluate the constants in the paper's proofs."""
        return self.infimum is not None and None not in self.constants(np.zeros(1), 0)
