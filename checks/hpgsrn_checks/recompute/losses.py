"""The losses again, written apart from the reference's, with the constants that claims need."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number, arithmetic_of

from .planted import PlantedLoss


@dataclass(frozen=True)
class KnownLoss:
    """A loss as the checks evaluate it. A constant is None where it is unknown."""

    name: str
    value: Callable[[Array], Number]
    gradient: Callable[[Array], Any]
    hessian: Callable[[Array], Any]
    lipschitz: float | None
    hessian_lipschitz: float | None = None
    infimum: float | None = None
    term_size: float = 0
    """The size of terms that a plain formula may cancel: the 1 of log(1 + ·) or of 1 − p."""
    local: Callable[[Array, Number], tuple[Number, Number]] | None = None
    """Where the two Lipschitz constants are not global: their values within a radius of z."""
    on_level_set: Callable[[Number], tuple[Array, Number]] | None = None
    """For {f ≤ level}: a z whose `local` constants are the set's largest, and a bound on ‖∇f‖."""

    offset: Callable[[Array], Number] = lambda z: 0
    """What the loss adds to z before it is evaluated."""

    def constants(self, z: Array, radius: Number) -> tuple[Number | None, Number | None]:
        """Lipschitz constants of ∇f and ∇²f on a ball."""
        return self.local(z, radius) if self.local else (self.lipschitz, self.hessian_lipschitz)


class RobustLoss(hpgsrn.SmoothLoss):
    """Σ log(1 + (z_i − b_i)²), or with `radial` log(1 + ‖z − b‖²). Both are nonconvex.

    Along any line each term is log(c + t²) with c ≥ 1, whose second derivative is at most 2 and
    whose third is at most 3/2 + √2 in size.
    """

    def __init__(self, b: Any, *, radial: bool) -> None:
        self.name = "radial" if radial else "cauchy"
        b = np.asarray(b, dtype=np.float64)

        def squares(z: Array) -> Array:
            return np.asarray(((z - b) ** 2).sum(keepdims=True) if radial else (z - b) ** 2)

        def hessian(z: Array) -> Any:
            outer = np.outer(z - b, z - b) if radial else squares(z)
            identity = np.eye(len(z)) if radial else 1
            return 2 * identity / (1 + squares(z)) - 4 * outer / (1 + squares(z)) ** 2

        super().__init__(
            lambda z: arithmetic_of(z).apply("log1p", squares(z)).sum(),
            lambda z: 2 * (z - b) / (1 + squares(z)),
            hessian,
            lipschitz=2,
        )


class PoissonLoss(hpgsrn.SmoothLoss):
    """Σ exp(z_i) − b_i z_i + b_i², for counts b. Its gradient is only locally Lipschitz.

    As bz ≤ exp(z)/2 + b², each term is at least exp(z_i)/2.
    """

    def __init__(self, b: Any) -> None:
        self.b = b = np.asarray(b, dtype=np.float64)

        def exp(z: Array) -> Array:
            return arithmetic_of(z).apply("exp", z)

        super().__init__(lambda z: (exp(z) + b * (b - z)).sum(), lambda z: exp(z) - b, exp)

    def local(self, z: Array, radius: Number) -> tuple[Number, Number]:
        # The cap avoids overflow. It lowers the constant, which only makes a claim harder to meet.
        bound = math.exp(min(z.max() + radius, 200)) * (1 + 1e-12)
        return bound, bound

    def on_level_set(self, level: Number) -> tuple[Array, Number]:
        return np.array([math.log(2 * level)]), 2 * level + np.linalg.norm(self.b)


def known(loss: hpgsrn.Loss) -> KnownLoss:
    """Our own formulas for Section 5's losses. Any other is defined by its own methods."""
    if type(loss) is hpgsrn.LeastSquares:
        return _least_squares(loss.b)
    if type(loss) is hpgsrn.Logistic:
        return _logistic(loss.b)
    methods = loss.value, loss.gradient, loss.hessian
    if isinstance(loss, RobustLoss):
        return KnownLoss(loss.name, *methods, 2, 1.5 + math.sqrt(2), 0)
    if isinstance(loss, PoissonLoss):
        terms = 1 + loss.b.max() ** 2
        return KnownLoss("poisson", *methods, None, None, 0, terms, loss.local, loss.on_level_set)
    if isinstance(loss, PlantedLoss):
        return KnownLoss(loss.name, *methods, None, term_size=loss.term_size, local=loss.local)
    if isinstance(loss, hpgsrn.ModelLoss):
        base, heaviest = known(loss.base), loss.weights.max()
        third = base.hessian_lipschitz and (
            None if loss.intercept else base.hessian_lipschitz * heaviest
        )
        terms = base.term_size * heaviest
        return KnownLoss(
            base.name, *methods, loss.lipschitz, third, 0, terms, offset=loss.intercept_at
        )
    return KnownLoss("custom", *methods, loss.lipschitz)


def _least_squares(b: Array) -> KnownLoss:
    return KnownLoss(
        "least-squares",
        lambda z: ((b - z) ** 2).sum() / 2,
        lambda z: z - b,
        lambda z: np.ones(len(b)),
        lipschitz=1,
        hessian_lipschitz=0,
        infimum=0,
    )


def _logistic(b: Array) -> KnownLoss:
    def sigmoid(t: Array) -> Any:
        return 1 / (1 + arithmetic_of(t).apply("exp", -t)) if t.dtype == object else expit(t)

    def value(z: Array) -> Number:
        if z.dtype == object:
            return -arithmetic_of(z).apply("log", sigmoid(b * z)).sum()
        return np.logaddexp(0, -b * z).sum()

    return KnownLoss(
        "logistic",
        value,
        lambda z: -b * sigmoid(-b * z),
        lambda z: sigmoid(z) * sigmoid(-z),
        lipschitz=0.25,
        hessian_lipschitz=1 / (6 * math.sqrt(3)),
        infimum=0,
        term_size=1,
    )
