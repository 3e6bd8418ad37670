"""Losses that cancel the penalty, so that F is a chosen function P wherever no entry is under 1.

That plants a limit whose set of minimisers and KL exponent are known. f = P − λΣ s(z_i), where s is
|t|^q from 1 on, and below it the even quartic that joins it twice differentiably.
"""

import math
from abc import abstractmethod
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number, arithmetic_of

from ..ball import Ball
from .record import KnownLoss


class CancellingLoss(hpgsrn.Loss):
    """P and its gradient vanish at `centre`."""

    def __init__(self, centre: Any, lam: float, q: float) -> None:
        self.centre = np.array(centre, dtype=float)
        self.lam, self.q, self.size = lam, q, len(centre)

    @abstractmethod
    def P(self, z: Array, order: int) -> Any:
        """P, its gradient or its Hessian."""

    def value(self, z: Array) -> Number:
        return self.P(z, 0) - self._cancelled(z, 0).sum()

    def gradient(self, z: Array) -> Array:
        return np.asarray(self.P(z, 1) - self._cancelled(z, 1))

    def hessian(self, z: Array) -> Array:
        return np.asarray(self.P(z, 2) - np.diag(self._cancelled(z, 2)))

    def _cancelled(self, z: Array, order: int) -> Array:
        """λs, or a derivative of it, at each entry."""
        lam, q = map(arithmetic_of(z).number, (self.lam, self.q))
        b, c = q * (4 - q) / 4, q * (q - 2) / 8

        def s(t: Number) -> Number:
            if abs(t) >= 1:
                factors = 1, q, q * (q - 1)
                return abs(t) ** q / t**order * factors[order]
            if order == 0:
                return 1 - b - c + b * t**2 + c * t**4
            if order == 1:
                return 2 * b * t + 4 * c * t**3
            return 2 * b + 12 * c * t**2

        return np.array([lam * s(t) for t in z])


class PlantedLoss(CancellingLoss):
    """P is a polynomial in the linear forms in the rows of `forms`, with known constants."""

    name: str
    power: int
    """F grows with this power of the distance to its minimisers: KL exponent 1 − 1/power."""

    def __init__(self, forms: Any, centre: Any, lam: float, q: float) -> None:
        super().__init__(centre, lam, q)
        self.forms = np.array(forms, dtype=float)

    @abstractmethod
    def bounds(self, z: Array, radius: float) -> tuple[float, float]:
        """On the second and third derivatives of P, within `radius` of z."""

    @abstractmethod
    def minimiser_near(self, z: Array) -> Array: ...

    @abstractmethod
    def distance(self, z: Array) -> Ball:
        """From the set of minimisers, apart from rounding."""

    @abstractmethod
    def kl_constant(self, height: float) -> float:
        """A c with ‖∇P‖ ≥ c·P^(1 − 1/power) wherever P ≤ height, or 0 if none is known."""


class KnownPlanted(KnownLoss):
    def __init__(self, loss: PlantedLoss) -> None:
        super().__init__(loss)
        self.name = loss.name
        self.term_size = loss.lam * (1 + loss.centre.max())

    def constants(self, z: Array, radius: Number) -> tuple[Number, Number]:
        second, third = self.loss.bounds(z.astype(float), float(radius))
        lam = self.loss.lam
        return second + 2 * lam, third + 3 * lam  # |s″| ≤ 2 and |s‴| ≤ 3.


class Valley(PlantedLoss):
    """P is a sum of squares of the forms in z − centre, but the last has the even `power`."""

    name = "planted valley"

    def __init__(self, forms: Any, centre: Any, lam: float, q: float, power: int) -> None:
        super().__init__(forms, centre, lam, q)
        self.power = power
        self._powers = [2] * (len(centre) - 1) + [power]

    def P(self, z: Array, order: int) -> Any:
        forms = self.forms
        pairs = zip(forms @ (z - self.centre), self._powers, strict=True)
        terms = np.array([math.perm(p, order) * t ** (p - order) for t, p in pairs])
        if order == 0:
            return terms.sum()
        if order == 1:
            return forms.T @ terms
        return forms.T * terms @ forms

    def bounds(self, z: Array, radius: float) -> tuple[float, float]:
        p, last = self.power, self.forms[-1]
        norm = float(np.linalg.norm(last))
        t = abs(last @ (z - self.centre)) + norm * radius
        second = 2 * (self.forms[:-1] ** 2).sum() + p * (p - 1) * t ** (p - 2) * norm**2
        return second, p * (p - 1) * (p - 2) * t ** (p - 3) * norm**3

    def minimiser_near(self, z: Array) -> Array:
        return arithmetic_of(z).array(self.centre)

    def kl_constant(self, height: float) -> float:
        """With P = a + b for the last term b, ‖∇P‖² ≥ σmin(forms)²(4a + p²b^m), m = 2 − 2/p.

        Here a^m ≤ a·height^(m−1), and a^m + b^m ≥ P^m/2^(m−1).
        """
        p, m = self.power, 2 - 2 / self.power
        least_factor = min(4 / height ** (m - 1), p**2)
        sigma_min = np.linalg.svd(self.forms, compute_uv=False)[-1]
        return float(sigma_min * math.sqrt(least_factor / 2 ** (m - 1)))

    def direction(self, like: Array) -> Array:
        """Along the valley: the last form is 1 on it, and the others are 0."""
        arithmetic = arithmetic_of(like)
        return arithmetic.solve(*map(arithmetic.array, (self.forms, np.eye(len(like))[-1])))

    def distance(self, z: Array) -> Ball:
        return Ball(((z - self.centre) ** 2).sum() ** 0.5)


class Ellipsoid(PlantedLoss):
    """P = (‖Wz‖² − ‖W·centre‖²)²/4 for W = forms: a manifold of minimisers."""

    name = "planted manifold"
    power = 2

    def __init__(self, forms: Any, centre: Any, lam: float, q: float) -> None:
        super().__init__(forms, centre, lam, q)
        gram = self.forms.T @ self.forms
        self.Q = (gram + gram.T) / 2
        self._level = self.centre @ self.Q @ self.centre
        self._Q_norm = float(np.linalg.norm(self.Q, 2))

    def P(self, z: Array, order: int) -> Any:
        normal = self.Q @ z
        c = z @ normal - self._level
        if order == 0:
            return c**2 / 4
        if order == 1:
            return normal * c
        return 2 * np.outer(normal, normal) + self.Q * c

    def bounds(self, z: Array, radius: float) -> tuple[float, float]:
        normal = float(np.linalg.norm(self.Q @ z)) + self._Q_norm * radius
        c = abs(z @ self.Q @ z - self._level) + 2 * normal * radius
        return 2 * normal**2 + self._Q_norm * c, 6 * self._Q_norm * normal

    def minimiser_near(self, z: Array) -> Array:
        return np.asarray(z * (self._level / (z @ (self.Q @ z))) ** 0.5)

    def kl_constant(self, height: float) -> float:
        """‖∇P‖ = 2‖Qz‖√P, and ‖Qz‖² ≥ λmin(Q)·zᵀQz ≥ λmin(Q)(level − 2√P)."""
        innermost = max(self._level - 2 * math.sqrt(height), 0)
        return 2 * math.sqrt(np.linalg.eigvalsh(self.Q)[0] * innermost)

    def distance(self, z: Array) -> Ball:
        """Newton's estimate. The quadric's own term moves the root by at most 4η, if η ≤ 1/4."""
        normal = self.Q @ z
        slope = 2 * (normal @ normal) ** 0.5
        estimate = abs(z @ normal - self._level) / slope
        eta = self._Q_norm * estimate / slope
        return Ball(estimate, 4 * eta * estimate if eta <= 0.25 else np.inf)


class Trough(CancellingLoss):
    """P = |s|^p + STIFFNESS·‖v‖²/2 + w⁴ ± w², which has the KL exponent θ = 1 − 1/p at `centre`.

    Of z − centre, s is the part along `direction`, w is one more entry, and v is the rest. The
    term in w² is w²/2 at a minimiser, and −ζw²/2 at a saddle. From w = 0, a run keeps w = 0.
    """

    CENTRE, STIFFNESS = 4, 1e6

    def __init__(self, theta: float, direction: Any, zeta: float) -> None:
        super().__init__([self.CENTRE] * (len(direction) + 1), lam=1, q=0.5)
        self.theta, self.direction, self.zeta = theta, direction, zeta

    def axis(self, like: Array) -> Array:
        along = arithmetic_of(like).array([*self.direction, 0])
        return np.asarray(along / (along @ along) ** 0.5)

    def P(self, z: Array, order: int) -> Any:
        p, bend = 1 / (1 - arithmetic_of(z).number(self.theta)), -self.zeta or 1
        offset, axis, last = z - self.centre, self.axis(z), np.eye(len(z))[-1]
        s, w = offset @ axis, offset[-1]
        v = offset - axis * s - last * w
        if order == 0:
            return abs(s) ** p + self.STIFFNESS * (v @ v) / 2 + w**4 + bend * w**2 / 2
        flat = p * abs(s) ** (p - 2)
        if order == 1:
            return axis * (flat * s) + v * self.STIFFNESS + last * (4 * w**3 + bend * w)
        along, aside = np.outer(axis, axis), np.diag(last)
        across = np.eye(len(z)) - along - aside
        return along * ((p - 1) * flat) + across * self.STIFFNESS + aside * (12 * w**2 + bend)
